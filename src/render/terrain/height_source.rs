//! What gives the terrain its heights: the graph's height wire, or the flat plane of a material's swatch.

use std::sync::Arc;

use glam::Vec2;

use crate::cache::ContentKey;
use crate::document::EdgeMode;
use crate::eval::Field;

#[derive(Clone)]
pub enum HeightSource {
    Terrain(Arc<Field>),
    /// A plane and a ball, for a material with this period.
    Swatch(f32),
}

impl HeightSource {
    /// The content key of its heights.
    pub fn key(&self) -> ContentKey {
        match self {
            Self::Terrain(shape) => shape.key,
            Self::Swatch(_) => ContentKey::of(()),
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
        !matches!(self, Self::Terrain(shape) if shape.world.beyond != EdgeMode::Cut)
    }

    /// The content key of its heights and its edges.
    pub fn whole_key(&self) -> ContentKey {
        ContentKey::of((self.key(), self.extent().to_array().map(f32::to_bits), self.is_cut()))
    }
}
