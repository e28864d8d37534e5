//! The operations on whole grids that a raster node can name. `gpu::operations` carries them out.

use serde::Deserialize;

use crate::document::Type::{self, Bool, Choice, File, Float, Int, Strokes, Vec2};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
pub enum Operation {
    Heightmap,
    Map,
    Image,
    /// Reads a texture set, which the node's WGSL receives as a `Scan` parameter.
    Scan,
    Paint,
    Blur,
    Extremes,
    Distance,
    Occlusion,
    Hydraulic,
    Thermal,
    Snow,
    Flow,
    Lakes,
    Rivers,
    Wind,
    Sun,
}

type Names = &'static [&'static str];
type Settings = &'static [(&'static str, Type)];

impl Operation {
    /// Its fields, its settings besides a resolution, and its layers.
    #[rustfmt::skip]
    fn ports(self) -> (Names, Settings, Names) {
        match self {
            Self::Heightmap => (&[], &[("path", File), ("range", Vec2), ("units", Choice), ("encoding", Choice),
                ("deterrace", Bool), ("despike", Bool), ("width", Int), ("samples", Choice), ("byte_order", Choice)],
                &["heights", "voids"]),
            Self::Map => (&[], &[("path", File), ("range", Vec2)], &["values", "voids"]),
            Self::Image => (&[], &[("path", File), ("colors", Choice)], &["red", "green", "blue", "voids"]),
            Self::Scan => (&[], &[("path", File), ("normals", Choice), ("id_map", File), ("separation", Float),
                ("resolution", Int)], &[]),
            Self::Paint => (&[], &[("strokes", Strokes), ("resolution", Int)], &["keep", "add"]),
            Self::Blur => (&["source"], &[("radius", Float)], &["blurred"]),
            Self::Extremes => (&["source"], &[], &["least", "most"]),
            Self::Distance => (&["mask"], &[("threshold", Float)], &["distances"]),
            Self::Occlusion => (&["height"], &[("radius", Float)], &["openness"]),
            Self::Hydraulic => (&["height", "hardness", "mask"], &[("strength", Float), ("gully_size", Float),
                ("steepest", Float), ("deposition", Float), ("fan_slope", Float), ("sea_level", Float), ("seed", Int)],
                &["heights", "flow", "wear", "deposit"]),
            Self::Thermal => (&["height", "depth"], &[("talus", Float)], &["heights", "scree"]),
            Self::Snow => (&["height", "snowfall"], &[("repose", Float), ("drift", Float)], &["depths"]),
            Self::Flow => (&["height", "rain"], &[], &["log_areas", "wetness"]),
            Self::Lakes => (&["height"], &[("fullness", Float), ("smallest", Float)], &["levels", "depths"]),
            Self::Rivers => (&["height"], &[("catchment", Float), ("width", Float), ("depth", Float), ("banks", Float),
                ("sea_level", Float)], &["heights", "levels", "distances"]),
            Self::Wind => (&["height"], &[("wind", Float), ("smoothing", Float)], &["heights", "exposure"]),
            Self::Sun => (&["height"], &[("latitude", Float), ("clearness", Float)], &["energy", "hours", "relative"]),
        }
    }

    /// The Float inputs that are baked to grids for it, at the node's `resolution`. Its WGSL may read them too.
    pub fn fields(self) -> Names {
        self.ports().0
    }

    /// The inputs that it reads as values. No wire can enter them.
    pub fn settings(self) -> impl Iterator<Item = (&'static str, Type)> {
        let (fields, settings, _) = self.ports();
        settings.iter().copied().chain((!fields.is_empty()).then_some(("resolution", Int)))
    }

    /// The grids that it gives, which the node's WGSL receives as `Raster` parameters.
    pub fn layers(self) -> Names {
        self.ports().2
    }

    pub fn is_setting(self, input: &str) -> bool {
        self.settings().any(|(name, _)| name == input)
    }
}
