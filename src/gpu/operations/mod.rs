//! What each raster operation does: from a node's settings and baked fields to the calls in `raster`.

mod content;
mod import;
mod land;

use std::path::Path;
use std::sync::Arc;

pub use import::examine;

use super::{EvalError, Evaluator, Field, Key};
use crate::compile::RasterStep;
use crate::document::World;
use crate::files;
use crate::library::{Literal, Operation};
use crate::raster::{Grid, Pyramid, Remark, Scan, brush, scan};
use crate::task::Task;
use content::content_of;

#[derive(Clone)]
pub enum Product {
    /// In the order of the operation's layers.
    Layers(Vec<Arc<Pyramid>>),
    Scan(Arc<Scan>),
}

/// Covers all that the step depends on besides its fields.
pub fn key(step: &RasterStep, world: World, folder: &Path) -> Key {
    let setting = |(_, setting): &(_, Literal)| match setting {
        Literal::File(stored) => {
            let path = files::resolve(folder, stored);
            let beside = match step.operation {
                Operation::Scan => scan::files(&path).unwrap_or_default(),
                _ => vec![path.with_extension("prj")],
            };
            Key::of(beside.into_iter().chain([path]).map(|path| content_of(&path)).collect::<Vec<_>>())
        }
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
) -> Result<(Product, Vec<Remark>), EvalError> {
    let size = world.grid_size(step.whole("resolution").unsigned_abs());
    let (grids, remarks) = match step.operation {
        Operation::Scan => return import::scanned(step, folder, task),
        Operation::Paint => {
            let size = size.map(|count| count as usize);
            (brush::painted(step.strokes("strokes"), size, world.extent(), task)?.into(), Vec::new())
        }
        _ if fields.is_empty() => {
            task.progress("Reading a file", 0.0)?;
            import::grids(step, folder)?
        }
        _ => {
            let grids: Vec<Grid> =
                fields.iter().map(|field| evaluator.grid(field, size, task)).collect::<Result<_, _>>()?;
            (land::grids(step, &grids, world.extent(), task)?, Vec::new())
        }
    };
    Ok((Product::Layers(grids.into_iter().map(|grid| Arc::new(Pyramid::new(grid))).collect()), remarks))
}
