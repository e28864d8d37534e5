//! The heights of the land that the viewport is showing, for placing handles and profiles on it.

use std::sync::Arc;

use glam::Vec2;

use super::workers::ContourMap;
use crate::render::TerrainQuadtree;

#[derive(Clone, Default)]
pub enum GroundHeights {
    /// Nothing has been drawn yet, so it is taken as level at 0.
    #[default]
    Unknown,
    Mesh(Arc<TerrainQuadtree>),
    Map(Arc<ContourMap>),
}

impl GroundHeights {
    /// Past the edge of what is known, it is the height at that edge.
    pub fn at(&self, place: Vec2) -> f32 {
        match self {
            Self::Unknown => 0.0,
            Self::Mesh(land) => {
                let place = land.bounds.nearest(place);
                land.height_at(place.x, place.y).unwrap_or(land.bounds.range[0])
            }
            Self::Map(map) => map.height_at(place),
        }
    }
}
