//! The threads that evaluate the graph: one renders the viewport, one answers the panels' queries, and others run
//! background jobs.
//!
//! On a graphics card the viewport's thread uses the window's device, so that its pictures need no copy. Otherwise each
//! has a device of its own, so that a long compile cannot stall the window or another thread. They share the results of
//! raster nodes. A driver's reset may take all their devices and the window's too, which `window` deals with.

mod background_job;
mod contour_map;
mod export_job;
mod panic_guard;
mod preview;
mod queries;
mod query_worker;
mod render_worker;
mod sampled_map;
mod thumbnail;
mod wire_path;

pub use background_job::BackgroundJob;
pub use contour_map::ContourMap;
pub use export_job::export;
pub use preview::{PreviewParams, PreviewProgress, ViewportPreview};
pub use queries::{GraphQueries, QueryResult};
pub use query_worker::Thumbnail;
pub use render_worker::{QualitySettings, RenderMode};
pub use sampled_map::{MapRegion, SampledMap, legend_color};
pub use wire_path::WirePath;
