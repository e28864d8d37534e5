//! A project's output, ready to be drawn from any side.

use std::path::Path;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec3Swizzles};

use super::globe::Planet;
use super::{clouds, sky, water};
use crate::cache::Key;
use crate::compile::{self, Elements, Network, Subject};
use crate::document::Beyond;
use crate::eval::{EvalError, Evaluator, Field, NonFinite, PATCH_SIDE, Region, Scatter};
use crate::task::Task;

/// What a picture shows of each pixel. `shaders/frame.wgsl` has the same numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum Channel {
    /// The finished picture
    #[default]
    Lit = 0,
    /// The materials' own colours
    Albedo = 1,
    /// East, north and up as red, green and blue
    Normal = 2,
    Roughness = 3,
    /// The albedo under a plain hillshade, for colours that must match a legend
    Chart = 4,
    /// The distance from the eye, with a line at each power of ten
    Depth = 5,
    /// How much air lies before the land, from none in blue to an optical depth of 3 in white
    OpticalDepth = 6,
    /// The tiles of the surface cache, coloured by level
    CacheTiles = 7,
    /// The blocks of the mesh, coloured by level
    Levels = 8,
    Wireframe = 9,
    /// The mesh's estimated error, from none in blue to the tolerance in white
    Error = 10,
    /// The steps that the ray marcher takes, from none in blue to 400 in white
    Steps = 11,
}

impl Channel {
    /// Whether the geometry stage alone gives it.
    pub(super) fn is_of_geometry(self) -> bool {
        self as u32 >= Self::Levels as u32
    }
}

/// Mirrors `Sun` in `node-library/common/4-light.wgsl`, as does `Film` its own.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Sun {
    pub direction: Vec3,
    pub radius: f32,
    pub color: Vec3,
}

impl Sun {
    /// Rounded, so that raising the sun leaves it the same.
    pub fn bearing(&self) -> Vec2 {
        (self.direction.xz().normalize_or(Vec2::X) * 4096.0).round()
    }
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Film {
    pub exposure: f32,
    pub adaptation: f32,
    pub contrast: f32,
    pub saturation: f32,
    pub warmth: f32,
}

/// Mirrors `Marcher` in `node-library/common/4-scene.wgsl`, where each member is explained.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Marcher {
    pub least: f32,
    pub by_distance: f32,
    pub by_height: f32,
    pub halvings: f32,
    pub steps: f32,
    pub reach: f32,
}

#[derive(Clone)]
pub(super) enum Ground {
    Terrain(Arc<Field>),
    /// A plane and a ball, for a material with this period.
    Swatch(f32),
}

impl Ground {
    /// Of its heights.
    pub fn key(&self) -> Key {
        match self {
            Self::Terrain(shape) => shape.key,
            Self::Swatch(_) => Key::of(()),
        }
    }

    /// A swatch has three periods each way, on which a seam or a repeat would show.
    pub fn extent(&self) -> Vec2 {
        match self {
            Self::Terrain(shape) => shape.world.extent().into(),
            Self::Swatch(period) => Vec2::splat(3.0 * period),
        }
    }

    pub fn is_cut(&self) -> bool {
        !matches!(self, Self::Terrain(shape) if shape.world.beyond != Beyond::Cut)
    }

    /// Of its heights and its edges.
    pub fn whole_key(&self) -> Key {
        Key::of((self.key(), self.extent().to_array().map(f32::to_bits), self.is_cut()))
    }
}

#[derive(Clone)]
pub struct Scene {
    pub(super) ground: Ground,
    /// A Surface, or the Material of a swatch.
    pub(super) surface: Arc<Field>,
    pub(super) lighting: Arc<Field>,
    /// Whether the lighting asks for means over the footprint, whose tables are made only then.
    pub(super) is_filtered: bool,
    pub(super) sun: Sun,
    pub(super) sky: sky::Settings,
    pub(super) film: Film,
    pub(super) channel: Channel,
    pub(super) water: Option<(Arc<Field>, water::Settings)>,
    pub(super) clouds: Option<(Arc<Field>, clouds::Settings)>,
    /// The forest and the rocks.
    pub(super) scatters: Vec<Scatter>,
    /// Without one, the land is a mesh.
    pub(super) marcher: Option<Marcher>,
    /// With one, the terrain is its charts.
    pub(super) planet: Option<Planet>,
    moves: bool,
    /// In seconds.
    pub(super) time: f64,
}

impl Scene {
    pub fn new(
        evaluator: &mut Evaluator,
        network: &Network,
        mut picture: compile::Picture,
        channel: Channel,
        folder: &Path,
        task: &Task,
    ) -> Result<Arc<Self>, EvalError> {
        let (mut network, is_swatch) = (network.clone(), matches!(picture.subject, Subject::Swatch { .. }));
        let marcher = match picture.elements.marcher.take() {
            _ if is_swatch => None,
            None if channel == Channel::Steps || picture.planet.is_some() => Some(network.plain_marcher()?),
            _ if channel.is_of_geometry() && channel != Channel::Steps && picture.planet.is_none() => None,
            marcher => marcher,
        };
        // Only the lit picture shows the others.
        picture.elements =
            Elements { marcher, ..if channel == Channel::Lit { picture.elements } else { Elements::NONE } };
        network.wrap(&mut picture)?;
        network.plant(&mut picture)?;

        let compile::Picture { subject, lighting, sun, sky, film, elements, planet } = picture;
        let [shape_wire, _] = subject.wires();
        let round = planet.iter().flat_map(|it| [&it.radius, &it.sharpness, &it.air_height]);
        let wires =
            subject.wires().into_iter().chain([lighting, sun, sky, film]).chain(elements.iter().chain(round).cloned());
        let mut fields = evaluator.prepare_all(&network, &Vec::from_iter(wires), folder, task)?.into_iter();
        let mut next = || fields.next().expect("there is a field for each wire");
        let [shape, surface, lighting, sun, sky, film] = [(); 6].map(|()| next());
        let (elements, planet) = (elements.map(|_| next()), planet.map(|_| [(); 3].map(|()| next())));

        let task = &task.quiet();
        let ground = match is_swatch {
            true => Ground::Swatch(at_origin::<f32>(evaluator, &shape, task)?.clamp(1e-2, 1e6)),
            false => {
                let overview = Region::spanning(shape.world.extent(), [PATCH_SIDE as u32; 2]);
                let found = NonFinite::among(&evaluator.sample_region(&shape, overview, task)?, overview);
                evaluator.report_non_finite(&network, &shape_wire, (found, "of the height"), folder, task)?;
                Ground::Terrain(shape)
            }
        };
        let sun: Sun = at_origin(evaluator, &sun, task)?;
        let planet = planet.map(|fields| {
            let [radius, sharpness, air_height] = fields.map(|field| at_origin(evaluator, &field, task));
            Ok::<_, EvalError>(Planet::new(radius?, sharpness?, air_height?))
        });
        let scatters = elements.scatters().map(|field| Scatter::new(evaluator, field.clone(), task));
        Ok(Arc::new(Self {
            ground,
            surface,
            is_filtered: lighting.mentions(".mean_normal") || lighting.mentions(".mean_sunlight"),
            lighting,
            sun: Sun { direction: sun.direction.normalize_or(Vec3::Y), radius: sun.radius.clamp(1e-5, 1.0), ..sun },
            scatters: scatters.collect::<Result<_, _>>()?,
            sky: at_origin(evaluator, &sky, task)?,
            film: at_origin(evaluator, &film, task)?,
            channel,
            moves: elements.any_move(),
            water: with_settings(evaluator, elements.water, task)?,
            clouds: with_settings(evaluator, elements.clouds, task)?,
            marcher: with_settings(evaluator, elements.marcher, task)?.map(|(_, settings)| settings),
            planet: planet.transpose()?,
            time: 0.0,
        }))
    }

    /// One in which nothing moves stays as it is, and so is not drawn again.
    pub fn at(self: &Arc<Self>, time: f64) -> Arc<Self> {
        if self.moves { Arc::new(Self { time, ..Self::clone(self) }) } else { self.clone() }
    }

    /// Of all that casts shadows or catches them.
    pub(super) fn shade_key(&self) -> Key {
        Key::of((self.ground.whole_key(), self.water.as_ref().map(|(field, _)| field.key)))
    }

    /// Scenes with the same key give the same pictures.
    pub fn key(&self) -> Key {
        let numbers = [bytemuck::bytes_of(&self.sun), bytemuck::bytes_of(&self.sky), bytemuck::bytes_of(&self.film)];
        let clouds = self.clouds.as_ref().map(|(field, _)| field.key);
        Key::of((
            self.shade_key(),
            self.surface.key,
            self.lighting.key,
            numbers,
            self.channel,
            clouds,
            Vec::from_iter(self.scatters.iter().map(|scatter| scatter.field.key)),
            (self.marcher.as_ref().map(bytemuck::bytes_of), self.planet.as_ref().map(bytemuck::bytes_of)),
            self.time.to_bits(),
        ))
    }

    /// Scenes with the same key have the same ground and materials.
    pub fn surface_key(&self) -> Key {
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
