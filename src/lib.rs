//! Orogen turns a node graph into terrain: a WGSL shader, baked maps and pictures.
//!
//! ```no_run
//! use orogen::{Engine, Project};
//!
//! let mut project = Project::open("valley.ron")?;
//! project.set("hills.seed=7")?;
//! for problem in project.check() {
//!     eprintln!("{problem}");
//! }
//! println!("{}", project.compile()?);
//!
//! let mut engine = Engine::new()?;
//! engine.bake(&project, "hills", [1024, 1024])?.save("hills.tif")?;
//! engine.render(&project, [1280, 720])?.save("valley.png")?;
//! # Ok::<(), orogen::Error>(())
//! ```
//!
//! With Mesa's software driver, set `GALLIVM_PERF=nopt` in the environment: without it, a large
//! graph can take minutes to compile. The `orogen` program does so itself.

// Undo, picking and the like belong to their own modules, and only the editor calls them.
#![cfg_attr(not(feature = "editor"), allow(dead_code, unused_imports))]

// From the ground up. A module uses only those in the paragraphs above its own.

mod cache;
mod memory;
mod task;
mod text;

mod files;
mod logging;

mod document;
mod gpu;
mod raster;
mod wgsl;

mod library;

mod compile;

mod eval;

mod render;

mod export;
mod landcover;

mod project;
mod starter;

mod contact_sheet;
mod engine;

#[cfg(feature = "editor")]
mod platform;

#[cfg(feature = "editor")]
mod editor;

#[cfg(feature = "benchmarks")]
mod benchmarks;

mod cli;

#[cfg(test)]
mod test_support;

#[cfg(feature = "benchmarks")]
#[doc(hidden)]
pub use benchmarks::{ViewportBenchmark, classifier_times, unvalidated_shader};
pub use cli::main as command_line;
pub use compile::Severity;
#[cfg(feature = "benchmarks")]
#[doc(hidden)]
pub use editor::editor_for_benchmarks;
pub use engine::{Engine, Map, Picture, Shot};
pub use project::{Diagnostic, Error, Project};
pub use render::{Channel, Preset};
