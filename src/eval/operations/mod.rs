//! What each raster operation does: from a node's settings and baked fields to the calls in `raster`.

mod content;
mod import;
mod land;
mod memory;

use std::path::Path;
use std::sync::Arc;

pub use content::source_files;
pub use import::examine;
pub use memory::check_memory;

use super::sampling::finite_grid;
use super::{EvalError, Evaluator, Field, NonFinite, Region};
use crate::cache::Key;
use crate::compile::RasterStep;
use crate::document::World;
use crate::files;
use crate::library::{Literal, Operation};
use crate::raster::{Pyramid, Remark, Scan, brush};
use crate::task::Task;
use content::content_key;

#[derive(Clone)]
pub enum Product {
    /// In the order of the operation's layers.
    Layers(Vec<Arc<Pyramid>>),
    Scan(Arc<Scan>),
}

/// What a run gives.
pub struct Outcome {
    pub product: Product,
    pub remarks: Vec<Remark>,
    /// For each of the operation's fields.
    pub non_finite: Vec<NonFinite>,
}

/// Covers all that the step depends on besides its fields.
pub fn key(step: &RasterStep, world: World, folder: &Path) -> Key {
    let setting = |(_, setting): &(_, Literal)| match setting {
        Literal::File(stored) => content_key(step.operation, &files::resolve(folder, stored)),
        other => Key::of(format!("{other:?}")),
    };
    let extent = (!step.operation.is_setting("path")).then(|| world.size.map(f64::to_bits));
    let settings: Vec<_> = step.settings.iter().map(|named| (named.0, setting(named))).collect();
    Key::of((step.operation, settings, extent))
}

pub fn run(
    evaluator: &mut Evaluator,
    step: &RasterStep,
    fields: &[Arc<Field>],
    world: World,
    folder: &Path,
    task: &Task,
) -> Result<Outcome, EvalError> {
    let mut non_finite = Vec::new();
    let size = world.grid_size(step.whole("resolution").unsigned_abs());
    let (grids, remarks) = match step.operation {
        Operation::Scan => {
            let (product, remarks) = import::scanned(step, folder, task)?;
            return Ok(Outcome { product, remarks, non_finite });
        }
        Operation::Paint => {
            let size = size.map(|count| count as usize);
            (brush::painted(step.strokes("strokes"), size, world.extent(), task)?.into(), Vec::new())
        }
        _ if fields.is_empty() => {
            task.progress("Reading a file", 0.0)?;
            import::grids(step, folder)?
        }
        _ => {
            let region = Region::spanning(world.extent(), size);
            let mut grids = Vec::new();
            for field in fields {
                let samples = evaluator.sample_region(field, region, task)?;
                non_finite.push(NonFinite::among(&samples, region));
                grids.push(finite_grid(samples, region));
            }
            (land::grids(step, &grids, world.extent(), task)?, Vec::new())
        }
    };
    let product = Product::Layers(grids.into_iter().map(|grid| Arc::new(Pyramid::new(grid))).collect());
    Ok(Outcome { product, remarks, non_finite })
}
