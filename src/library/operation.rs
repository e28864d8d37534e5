//! The operations on whole grids that a raster node can name. `gpu::operations` carries them out.

use serde::Deserialize;

use crate::document::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
pub enum Operation {
    Heightmap,
    Blur,
    /// Reads a texture set, which the node's WGSL receives as a `Scan` parameter.
    Scan,
}

impl Operation {
    /// The Float inputs that are baked to grids for it, at the node's `resolution`.
    pub fn fields(self) -> &'static [&'static str] {
        match self {
            Self::Heightmap | Self::Scan => &[],
            Self::Blur => &["source"],
        }
    }

    /// The inputs that it reads as values. No wire can enter them.
    pub fn settings(self) -> &'static [(&'static str, Type)] {
        match self {
            Self::Heightmap => &[("path", Type::File)],
            Self::Blur => &[("radius", Type::Float), ("resolution", Type::Int)],
            Self::Scan => &[
                ("path", Type::File),
                ("normals", Type::Choice),
                ("id_map", Type::File),
                ("separation", Type::Float),
                ("resolution", Type::Int),
            ],
        }
    }

    /// The grids that it gives, which the node's WGSL receives as `Raster` parameters.
    pub fn layers(self) -> &'static [&'static str] {
        match self {
            Self::Heightmap => &["heights", "voids"],
            Self::Blur => &["blurred"],
            Self::Scan => &[],
        }
    }

    /// Whether this setting may be an optional input.
    pub fn can_lack(self, setting: &str) -> bool {
        (self, setting) == (Self::Scan, "id_map")
    }

    pub fn consumes(self, input: &str) -> bool {
        self.fields().contains(&input) || self.settings().iter().any(|&(name, _)| name == input)
    }
}
