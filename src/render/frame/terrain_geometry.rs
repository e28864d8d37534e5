//! The shape of the terrain in one view: a quadtree of mesh blocks, or a planet's sphere.

use std::sync::Arc;

use glam::Vec2;

use crate::render::planet::PlanetGeometry;
use crate::render::terrain::{TerrainBounds, TerrainQuadtree};

#[derive(Clone)]
pub enum TerrainGeometry {
    Flat(Arc<TerrainQuadtree>),
    Planet(PlanetGeometry),
}

impl TerrainGeometry {
    pub fn quadtree(&self) -> Option<&Arc<TerrainQuadtree>> {
        if let Self::Flat(land) = self { Some(land) } else { None }
    }

    pub fn bounds(&self) -> TerrainBounds {
        match *self {
            Self::Flat(ref land) => land.bounds,
            Self::Planet(PlanetGeometry { radius, range }) => {
                TerrainBounds { extent: Vec2::splat(radius), range, is_cut: false, ball_radius: 0.0 }
            }
        }
    }

    /// How far the ground goes from the origin.
    pub fn reach(&self) -> f32 {
        self.quadtree().map_or(self.bounds().extent.x, |land| land.reach())
    }

    /// A height that no ground reaches, with room for peaks that lie between the samples.
    pub fn ceiling(&self) -> f32 {
        let [low, high] = self.bounds().range;
        let high =
            self.quadtree().map_or(high, |land| land.nodes.iter().map(|node| node.block.range[1]).fold(high, f32::max));
        high + 0.15 * (high - low) + 1e-5 * self.bounds().extent.x
    }
}
