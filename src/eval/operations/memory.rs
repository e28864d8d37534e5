//! How much memory each raster operation needs.

use crate::compile::{Issue, Problem, RasterStep};
use crate::document::{Part, World};
use crate::library::Operation;
use crate::memory;

/// The growth of the process's peak resident memory from a grid of 256² to one of 2048² or 4096², rounded up.
fn bytes_per_cell(operation: Operation) -> u64 {
    match operation {
        // The readers check for themselves, since only a file's header gives its size.
        Operation::Heightmap | Operation::Map | Operation::Image | Operation::Scan => 0,
        Operation::Extremes => 4,
        Operation::Distance | Operation::Occlusion => 16,
        Operation::Blur | Operation::Paint => 20,
        Operation::Lakes => 24,
        Operation::Snow | Operation::Wind => 28,
        Operation::Flow | Operation::Sun => 32,
        Operation::Thermal => 40,
        Operation::Hydraulic => 76,
        Operation::Rivers => 88,
    }
}

/// An error if the step cannot fit in memory, and a warning if it is large.
pub fn check_memory(step: &RasterStep, world: World) -> Option<Problem> {
    let size = world.grid_size(step.whole("resolution").unsigned_abs());
    let issue = match memory::check_grid("a grid", size, bytes_per_cell(step.operation)) {
        Ok(warning) => Issue::Doubtful(warning?),
        Err(error) => Issue::Failed(format!("{error}; lower the resolution")),
    };
    Some(Problem::at(&step.owner, Part::Value("resolution".into()), issue))
}
