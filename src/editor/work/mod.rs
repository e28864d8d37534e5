//! The threads that evaluate the graph: one draws the viewport, one answers the panels' questions, and others do chores.
//!
//! Each has a GPU device of its own, so that a long compile cannot stall the window or another. They share the results
//! of raster nodes. A driver's reset may take all their devices and the window's too, which `window` deals with.

mod chart;
mod chore;
mod drawing;
mod exporting;
mod panic_guard;
mod preview;
mod probes;
mod probing;
mod thumbnail;
mod wire_path;

pub use chart::{Chart, Window, legend_color};
pub use chore::Chore;
pub use drawing::{Detail, Look};
pub use exporting::export;
pub use preview::{Preview, PreviewProgress, Subject};
pub use probes::{ProbeResult, Probes};
pub use probing::Thumbnail;
pub use wire_path::Spot;
