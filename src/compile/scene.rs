//! Gathers the wires that enter the project's output node, which describe the scene to render.

use super::node::InputSource;
use super::{CompileError, Issue, Network, Wire};
use crate::document::Type;
use crate::library::Role;

pub struct SceneWires {
    pub subject: SceneSubject,
    pub lighting: Wire,
    pub sun: Wire,
    pub sky: Wire,
    pub film: Wire,
    pub elements: OptionalElements<Wire>,
    /// Set if the terrain is to be wrapped on a sphere.
    pub planet: Option<PlanetWires>,
}

pub struct PlanetWires {
    pub radius: Wire,
    pub sharpness: Wire,
    pub air_height: Wire,
}

/// The optional parts of a scene: what lies on and above the terrain, and the ray marcher that can draw it.
#[derive(Clone)]
pub struct OptionalElements<T> {
    pub water: Option<T>,
    pub clouds: Option<T>,
    pub forest: Option<T>,
    pub rocks: Option<T>,
    pub marcher: Option<T>,
}

impl<T> OptionalElements<T> {
    pub const NONE: Self = Self { water: None, clouds: None, forest: None, rocks: None, marcher: None };

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        [&self.water, &self.clouds, &self.forest, &self.rocks, &self.marcher].into_iter().flatten()
    }

    /// Converts each element, in the order of [`Self::iter`].
    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> OptionalElements<U> {
        let Self { water, clouds, forest, rocks, marcher } = self;
        let [water, clouds, forest, rocks, marcher] =
            [water, clouds, forest, rocks, marcher].map(|it| it.map(&mut change));
        OptionalElements { water, clouds, forest, rocks, marcher }
    }

    /// The forest and the rocks.
    pub fn scatters(&self) -> impl Iterator<Item = &T> {
        self.forest.iter().chain(&self.rocks)
    }

    /// Whether the picture changes with time.
    pub fn is_animated(&self) -> bool {
        self.water.is_some() || self.clouds.is_some()
    }
}

pub enum SceneSubject {
    /// The shape is a Float, or a Surface of which only the height matters.
    Terrain { shape: Wire, surface: Wire },
    /// A material on its own, which repeats after `period` metres.
    Swatch { material: Wire, period: Wire },
}

impl SceneSubject {
    /// A terrain's shape and surface, or a swatch's period and material.
    pub fn wires(&self) -> [Wire; 2] {
        let (Self::Terrain { shape, surface } | Self::Swatch { period: shape, material: surface }) = self;
        [shape.clone(), surface.clone()]
    }
}

impl SceneWires {
    pub fn of(network: &Network) -> Result<Self, CompileError> {
        let Some(output) = network.checked.outputs().next() else {
            // An output whose definition cannot be read is a fault to report, not an absence.
            let unread = Role::SCENE_OUTPUTS
                .iter()
                .find_map(|role| network.checked.kinds.get(role.kind())?.lookup.issue.clone());
            return Err(unread.map_or(CompileError::NoOutput, CompileError::NoSuchOutput));
        };
        let role = network.checked.nodes()[output].role().unwrap_or(Role::TerrainOutput);
        let wires = network.wires(output)?;
        let wire = |port: &str, ty: Type| {
            let missing = || Issue::UnknownInput {
                kind: role.kind().into(),
                port: port.into(),
                hint: format!(" that is a {ty}"),
            };
            let found = wires.iter().find(|(name, wire)| *name == port && wire.ty == ty);
            found.map(|(_, wire)| wire.clone()).ok_or_else(|| CompileError::NoSuchOutput(missing()))
        };
        let subject = if role != Role::MaterialOutput {
            let surface = wire("surface", Type::Surface)?;
            SceneSubject::Terrain { shape: network.shape_of(&surface), surface }
        } else {
            SceneSubject::Swatch { material: wire("material", Type::Material)?, period: wire("period", Type::Float)? }
        };
        let element = |port, ty| wire(port, ty).ok().filter(|wire| wire.source != InputSource::Nothing);
        let planet = || {
            let [radius, sharpness, air_height] =
                ["radius", "sharpness", "air_height"].map(|port| wire(port, Type::Float));
            Ok::<_, CompileError>(PlanetWires { radius: radius?, sharpness: sharpness?, air_height: air_height? })
        };
        Ok(Self {
            subject,
            planet: (role == Role::PlanetOutput).then(planet).transpose()?,
            elements: OptionalElements {
                water: element("water", Type::Water),
                clouds: element("clouds", Type::Clouds),
                forest: element("forest", Type::Scatter),
                rocks: element("rocks", Type::Scatter),
                marcher: element("marcher", Type::Marcher),
            },
            lighting: wire("lighting", Type::Lighting)?,
            sun: wire("sun", Type::Sun)?,
            sky: wire("sky", Type::Sky)?,
            film: wire("film", Type::Film)?,
        })
    }
}
