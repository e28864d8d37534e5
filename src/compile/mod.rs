//! From a document to WGSL, in stages that each have a type of their own:
//!
//! | stage | gives | |
//! |---|---|---|
//! | `check` | [`Checked`] | every problem, and the type of every wire |
//! | `expand` | [`Network`] | groups opened out, and over-sampled inputs marked for caching |
//! | `plan` | [`Plan`] | the passes, cut at rasters and caches |
//! | `lower` | [`Program`] | one pass, as functions in single-assignment form |
//! | `emit` | `Shader` | the only stage that builds text |
//!
//! No stage recurses along wires, so a chain of any length is safe, and none depends on the order of
//! nodes in the file or their places on the canvas.

mod check;
mod cost;
mod dress;
mod emit;
mod expand;
mod lower;
mod marked;
mod network;
mod picture;
mod plan;
mod problem;
mod program;
mod regions;
mod scope;
mod stack;
mod staging;
mod standalone;
mod values;

#[cfg(test)]
mod tests;

pub use check::{Checked, check};
pub use dress::{Dress, LEGEND, layer_color};
pub use emit::emit_live;
pub use expand::{expand, expand_into};
pub use marked::Marked;
pub use network::{Exposure, FileUse, Network, Port, Wire};
pub use picture::{Elements, OUTPUT_KINDS, Picture, Subject};
pub use plan::{Plan, RasterStep, Step, StepId};
pub use problem::{CompileError, Issue, Problem, Severity};
pub use program::{Program, Slot};
pub use scope::{CheckedNode, Feed};
pub use staging::is_slow;
pub use standalone::{Standalone, standalone};
pub use values::{NEAR_ROWS, pack_values};
