//! Compiles a document to WGSL, in stages that each have a type of their own:
//!
//! | stage | gives | |
//! |---|---|---|
//! | `check` | [`CheckedProject`] | every problem, and the type of every wire |
//! | `expand` | [`Network`] | groups inlined, and over-sampled inputs marked for caching |
//! | `plan` | [`Plan`] | the passes, cut at rasters and caches |
//! | `lower` | [`Program`] | one pass, as functions in single-assignment form |
//! | `emit` | `Shader` | the only stage that builds text |
//!
//! No stage recurses along wires, so a chain of any length is safe, and none depends on the order of
//! nodes in the file or their places on the canvas.

// From the ground up. A module uses only those in the paragraphs above its own.

mod node;
mod problem;

mod checked;
mod fan_out;
mod program;

mod check_graph;
mod network;
mod pack_values;

mod check;
mod emit;
mod inlining;
mod layer_stack;
mod map_outputs;

mod append;
mod expand;
mod lower;
mod scene;

mod plan;
mod preview;
mod standalone;

mod draft_rasters;
mod scene_setup;

#[cfg(test)]
mod tests;

pub use check::check;
pub use checked::{CheckedNode, CheckedProject, ResolvedInput};
pub use emit::emit_live;
pub use expand::{expand, expand_into};
pub use map_outputs::MapOutputWire;
pub use network::{FileUse, Network};
pub use node::{ExposedParameter, NetworkPort, Wire};
pub use pack_values::{SlotData, UNIFORM_ROWS, pack_values};
pub use plan::{Plan, RasterStep, Step, StepId};
pub use preview::{LEGEND_RAMP, PreviewOverride, layer_color};
pub use problem::{CompileError, Issue, Problem, Severity};
pub use program::{Program, Slot};
pub use scene::{OptionalElements, SceneSubject, SceneWires};
pub use standalone::{StandaloneShader, standalone};
