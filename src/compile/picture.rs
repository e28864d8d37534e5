//! The wires that make the picture.

use super::network::Source;
use super::{CompileError, Issue, Network, Wire};
use crate::document::Type;

const TERRAIN: &str = "output/terrain";
const PLANET: &str = "output/planet";
const MATERIAL: &str = "output/material";
pub const OUTPUT_KINDS: [&str; 3] = [TERRAIN, PLANET, MATERIAL];

pub struct Picture {
    pub subject: Subject,
    pub lighting: Wire,
    pub sun: Wire,
    pub sky: Wire,
    pub film: Wire,
    pub elements: Elements<Wire>,
    /// Set if the terrain is to be wrapped on a sphere.
    pub planet: Option<Planet>,
}

pub struct Planet {
    pub radius: Wire,
    pub sharpness: Wire,
    pub air_height: Wire,
}

/// What the world has besides its ground, and another way to draw that.
#[derive(Clone)]
pub struct Elements<T> {
    pub water: Option<T>,
    pub clouds: Option<T>,
    pub forest: Option<T>,
    pub rocks: Option<T>,
    pub marcher: Option<T>,
}

impl<T> Elements<T> {
    pub const NONE: Self = Self { water: None, clouds: None, forest: None, rocks: None, marcher: None };

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        [&self.water, &self.clouds, &self.forest, &self.rocks, &self.marcher].into_iter().flatten()
    }

    /// In the order of [`Self::iter`].
    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> Elements<U> {
        let Self { water, clouds, forest, rocks, marcher } = self;
        let [water, clouds, forest, rocks, marcher] =
            [water, clouds, forest, rocks, marcher].map(|it| it.map(&mut change));
        Elements { water, clouds, forest, rocks, marcher }
    }

    /// The forest and the rocks.
    pub fn scatters(&self) -> impl Iterator<Item = &T> {
        self.forest.iter().chain(&self.rocks)
    }

    /// Whether the picture changes with time.
    pub fn any_move(&self) -> bool {
        self.water.is_some() || self.clouds.is_some()
    }
}

pub enum Subject {
    /// The shape is a Float, or a Surface of which only the height matters.
    Terrain { shape: Wire, surface: Wire },
    /// A material on its own, which repeats after `period` metres.
    Swatch { material: Wire, period: Wire },
}

impl Subject {
    /// What gives its form, and what covers that: the shape and the surface, or the period and the material.
    pub fn wires(&self) -> [Wire; 2] {
        let (Self::Terrain { shape, surface } | Self::Swatch { period: shape, material: surface }) = self;
        [shape.clone(), surface.clone()]
    }
}

impl Picture {
    pub fn of(network: &Network) -> Result<Self, CompileError> {
        let Some(output) = network.checked.outputs().next() else {
            // An output whose definition cannot be read is a fault to report, not an absence.
            let unread = OUTPUT_KINDS.iter().find_map(|&kind| network.checked.kinds.get(kind)?.lookup.1.clone());
            return Err(unread.map_or(CompileError::NoOutput, CompileError::NoSuchOutput));
        };
        let kind = network.checked.nodes()[output].definition.as_ref().map_or(TERRAIN, |definition| &definition.kind);
        let wires = network.wires(output)?;
        let wire = |port: &str, ty: Type| {
            let missing =
                || Issue::UnknownInput { kind: kind.into(), port: port.into(), hint: format!(" that is a {ty}") };
            let found = wires.iter().find(|(name, wire)| *name == port && wire.ty == ty);
            found.map(|(_, wire)| wire.clone()).ok_or_else(|| CompileError::NoSuchOutput(missing()))
        };
        let subject = if kind != MATERIAL {
            let surface = wire("surface", Type::Surface)?;
            Subject::Terrain { shape: network.shape_of(&surface), surface }
        } else {
            Subject::Swatch { material: wire("material", Type::Material)?, period: wire("period", Type::Float)? }
        };
        let element = |port, ty| wire(port, ty).ok().filter(|wire| wire.source != Source::Nothing);
        let planet = || {
            let [radius, sharpness, air_height] =
                ["radius", "sharpness", "air_height"].map(|port| wire(port, Type::Float));
            Ok::<_, CompileError>(Planet { radius: radius?, sharpness: sharpness?, air_height: air_height? })
        };
        Ok(Self {
            subject,
            planet: (kind == PLANET).then(planet).transpose()?,
            elements: Elements {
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
