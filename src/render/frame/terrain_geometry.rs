//! The shape of the terrain in one view: a quadtree of mesh blocks, or a planet's sphere.

use std::sync::Arc;

use glam::Vec2;

use crate::render::planet::Globe;
use crate::render::terrain::{Land, TerrainBounds};

#[derive(Clone)]
pub enum Footing {
    Land(Arc<Land>),
    Globe(Globe),
}

impl Footing {
    pub fn land(&self) -> Option<&Arc<Land>> {
        if let Self::Land(land) = self { Some(land) } else { None }
    }

    pub fn outline(&self) -> TerrainBounds {
        match *self {
            Self::Land(ref land) => land.outline,
            Self::Globe(Globe { radius, range }) => {
                TerrainBounds { extent: Vec2::splat(radius), range, is_cut: false, ball_radius: 0.0 }
            }
        }
    }

    /// How far the ground goes from the origin.
    pub fn reach(&self) -> f32 {
        self.land().map_or(self.outline().extent.x, |land| land.reach())
    }

    /// A height that no ground reaches, with room for peaks that lie between the samples.
    pub fn ceiling(&self) -> f32 {
        let [low, high] = self.outline().range;
        let high =
            self.land().map_or(high, |land| land.nodes.iter().map(|node| node.block.range[1]).fold(high, f32::max));
        high + 0.15 * (high - low) + 1e-5 * self.outline().extent.x
    }
}
