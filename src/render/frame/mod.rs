//! One frame: what is prepared for its view, and the list of passes that draw it.

// From the ground up. A module uses only those in the paragraphs above its own.

mod terrain_geometry;

mod prepared_view;

mod passes;
mod view_cache;

#[cfg(test)]
mod tests;

pub use passes::{Frame, FrameRenderer};
pub use prepared_view::PreparedView;
pub use terrain_geometry::TerrainGeometry;
pub use view_cache::{MAX_TILE_SIDE, RenderRequest, ViewCache};
