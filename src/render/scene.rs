//! A project's output, ready to be drawn from any side.
//!
//! Wires that vary over the land stay fields, to be called by the passes. Those that hold for the whole world, such as
//! the sun and the film, are evaluated once, at the origin.

use std::path::Path;
use std::sync::Arc;

use bytemuck::Pod;
use glam::Vec3;

use super::channel::Channel;
use super::settings::{CloudSettings, Film, MarcherSettings, PlanetSettings, Sun, WaterSettings};
use super::sky::SkySettings;
use super::terrain::HeightSource;
use crate::cache::ContentKey;
use crate::compile::{self, Network, OptionalElements, SceneSubject};
use crate::eval::{EvalError, Evaluator, Field, NonFinite, PATCH_SIDE, SampleRegion, ScatterField};
use crate::task::Task;

#[derive(Clone)]
pub struct Scene {
    pub ground: HeightSource,
    /// A Surface, or the Material of a swatch.
    pub surface: Arc<Field>,
    pub lighting: Arc<Field>,
    /// Whether the lighting asks for means over the footprint, whose tables are made only then.
    pub is_filtered: bool,
    pub sun: Sun,
    pub sky: SkySettings,
    pub film: Film,
    pub channel: Channel,
    pub water: Option<(Arc<Field>, WaterSettings)>,
    pub clouds: Option<(Arc<Field>, CloudSettings)>,
    /// The forest and the rocks.
    pub scatters: Vec<ScatterField>,
    /// Without one, the land is a mesh.
    pub marcher: Option<MarcherSettings>,
    /// With one, the terrain is its charts.
    pub planet: Option<PlanetSettings>,
    moves: bool,
    /// In seconds.
    pub time: f64,
}

impl Scene {
    pub fn new(
        evaluator: &mut Evaluator,
        network: &Network,
        mut picture: compile::SceneWires,
        channel: Channel,
        folder: &Path,
        task: &Task,
    ) -> Result<Arc<Self>, EvalError> {
        let mut network = network.clone();
        let is_swatch = matches!(picture.subject, SceneSubject::Swatch { .. });
        let marcher = match picture.elements.marcher.take() {
            _ if is_swatch => None,
            None if channel == Channel::Steps || picture.planet.is_some() => Some(network.default_marcher()?),
            _ if channel.is_of_geometry() && channel != Channel::Steps && picture.planet.is_none() => None,
            marcher => marcher,
        };
        // Only the lit picture shows the others.
        picture.elements = OptionalElements {
            marcher,
            ..if channel == Channel::Lit { picture.elements } else { OptionalElements::NONE }
        };
        network.wrap_planet(&mut picture)?;
        network.place_scatters(&mut picture)?;

        let compile::SceneWires { subject, lighting, sun, sky, film, elements, planet } = picture;
        let [shape_wire, _] = subject.wires();
        let round = planet.iter().flat_map(|it| [&it.radius, &it.sharpness, &it.air_height]);
        let wires =
            subject.wires().into_iter().chain([lighting, sun, sky, film]).chain(elements.iter().chain(round).cloned());
        let mut fields = evaluator.prepare_all(&network, &Vec::from_iter(wires), folder, task)?.into_iter();
        let mut next = || fields.next().expect("there is a field for each wire");
        let [shape, surface, lighting, sun, sky, film] = [(); 6].map(|()| next());
        let elements = elements.map(|_| next());
        let planet = planet.map(|_| [(); 3].map(|()| next()));

        let task = &task.quiet();
        let ground = match is_swatch {
            true => HeightSource::Swatch(at_origin::<f32>(evaluator, &shape, task)?.clamp(1e-2, 1e6)),
            false => {
                let overview = SampleRegion::spanning(shape.world.extent(), [PATCH_SIDE as u32; 2]);
                let found = NonFinite::among(&evaluator.sample_region(&shape, overview, task)?, overview);
                evaluator.report_non_finite(&network, &shape_wire, (found, "of the height"), folder, task)?;
                HeightSource::Terrain(shape)
            }
        };
        let sun: Sun = at_origin(evaluator, &sun, task)?;
        let planet = planet.map(|fields| {
            let [radius, sharpness, air_height] = fields.map(|field| at_origin(evaluator, &field, task));
            Ok::<_, EvalError>(PlanetSettings::new(radius?, sharpness?, air_height?))
        });
        let scatters = elements.scatters().map(|field| ScatterField::new(evaluator, field.clone(), task));
        Ok(Arc::new(Self {
            ground,
            surface,
            is_filtered: lighting.accesses_any_member(&["mean_normal", "mean_sunlight"]),
            lighting,
            sun: Sun { direction: sun.direction.normalize_or(Vec3::Y), radius: sun.radius.clamp(1e-5, 1.0), ..sun },
            scatters: scatters.collect::<Result<_, _>>()?,
            sky: at_origin(evaluator, &sky, task)?,
            film: at_origin(evaluator, &film, task)?,
            channel,
            moves: elements.is_animated(),
            water: with_settings(evaluator, elements.water, task)?,
            clouds: with_settings(evaluator, elements.clouds, task)?,
            marcher: with_settings(evaluator, elements.marcher, task)?.map(|(_, settings)| settings),
            planet: planet.transpose()?,
            time: 0.0,
        }))
    }

    /// The scene at a time in seconds. If nothing in it moves it stays as it is, and so is not drawn again.
    pub fn at(self: &Arc<Self>, time: f64) -> Arc<Self> {
        if self.moves { Arc::new(Self { time, ..Self::clone(self) }) } else { self.clone() }
    }

    /// The content key of all that casts shadows or receives them.
    pub fn shadow_key(&self) -> ContentKey {
        ContentKey::of((self.ground.whole_key(), self.water.as_ref().map(|(field, _)| field.key)))
    }

    /// Scenes with the same key give the same pictures.
    pub fn key(&self) -> ContentKey {
        ContentKey::of((self.content_key(), self.time.to_bits()))
    }

    /// Scenes with the same key differ at most in their time.
    pub fn content_key(&self) -> ContentKey {
        let numbers = [bytemuck::bytes_of(&self.sun), bytemuck::bytes_of(&self.sky), bytemuck::bytes_of(&self.film)];
        let clouds = self.clouds.as_ref().map(|(field, _)| field.key);
        ContentKey::of((
            self.shadow_key(),
            self.surface.key,
            self.lighting.key,
            numbers,
            self.channel,
            clouds,
            Vec::from_iter(self.scatters.iter().map(|scatter| scatter.field.key)),
            (self.marcher.as_ref().map(bytemuck::bytes_of), self.planet.as_ref().map(bytemuck::bytes_of)),
        ))
    }

    /// Whether its surface can come from the surface cache, whose tiles lie on flat land.
    pub fn can_cache_surface(&self) -> bool {
        self.planet.is_none() && matches!(self.ground, HeightSource::Terrain(_)) && !self.channel.is_of_geometry()
    }

    /// Scenes with the same key have the same ground and materials.
    pub fn surface_key(&self) -> ContentKey {
        self.surface.key
    }
}

/// The value of a wire that holds for the whole world.
fn at_origin<T: Pod>(evaluator: &mut Evaluator, field: &Field, task: &Task) -> Result<T, EvalError> {
    let mut numbers = evaluator.sample(field, [1, 1], task)?;
    numbers.iter_mut().filter(|number| !number.is_finite()).for_each(|number| *number = 0.0);
    Ok(bytemuck::pod_read_unaligned(bytemuck::cast_slice(&numbers)))
}

fn with_settings<T: Pod>(
    evaluator: &mut Evaluator,
    field: Option<Arc<Field>>,
    task: &Task,
) -> Result<Option<(Arc<Field>, T)>, EvalError> {
    field.map(|field| at_origin(evaluator, &field, task).map(|settings| (field, settings))).transpose()
}
