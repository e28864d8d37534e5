//! The threads that evaluate the graph: one draws the viewport, one answers the panels' questions, and others do chores.
//!
//! Each has a GPU device of its own, so that a long compile cannot stall the window or another. They share the results
//! of raster nodes. A driver's reset may take all their devices and the window's too, which `window` deals with.

mod chart;
mod chore;
mod drawing;
mod exporting;
mod preview;
mod probes;
mod probing;
mod thumbnail;

use std::panic::{AssertUnwindSafe, catch_unwind};

pub use chart::{Chart, Window, legend_color};
pub use chore::Chore;
pub use drawing::{Detail, Look};
pub use exporting::export;
pub use preview::{Preview, Subject};
pub use probes::Probes;
pub use probing::Thumbnail;

use crate::compile::{self, CompileError, Network, Wire};
use crate::eval::EvalError;
use crate::gpu::GpuError;

/// A wire anywhere in a project.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Spot {
    /// The path to the node that it lies within. It is empty in the project's own graph.
    pub within: Vec<String>,
    pub link: String,
}

impl Spot {
    /// The wire, and a copy of the network that holds it.
    fn find(&self, network: &Network) -> Result<(Network, Wire), CompileError> {
        if self.within.is_empty() {
            return Ok((network.clone(), network.wire(&self.link)?));
        }
        let network = compile::expand_into(network.checked.clone(), &self.within.join("/"));
        network.inner_wire(&self.link).map(|wire| (network, wire))
    }
}

/// wgpu panics in some calls on a device that has been lost. That must cost a picture, and not the artist's work.
fn guarded<T>(work: impl FnOnce() -> Result<T, EvalError>) -> Result<T, EvalError> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(GpuError::Device(text.unwrap_or("it gave no reason").into()).into())
    })
}
