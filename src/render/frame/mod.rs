//! One frame: what is prepared for its view, and the passes that draw it.

// From the ground up. A module uses only those in the paragraphs above its own.

mod terrain_geometry;

mod prepared_view;

mod elements;
mod view_cache;

mod passes;

#[cfg(test)]
mod tests;

#[cfg(test)]
pub use passes::Geometry;
pub use passes::{Frame, SharedRenderers};
pub use prepared_view::PreparedView;
pub use terrain_geometry::TerrainGeometry;
pub use view_cache::{MAX_TILE_SIDE, RenderRequest, ViewCache};
