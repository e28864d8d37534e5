//! What each raster operation does.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{EvalError, Evaluator, Field, Key};
use crate::compile::{Issue, Problem, RasterStep};
use crate::document::{Part, World};
use crate::files;
use crate::library::{Literal, Operation};
use crate::raster::{self, Grid, Pyramid};
use crate::task::Task;

/// In the order of [`Operation::layers`].
pub type Layers = Vec<Arc<Pyramid>>;

/// Covers all that the step depends on besides its fields.
pub fn key(step: &RasterStep, world: World, folder: &Path) -> Key {
    let stamp = |path: PathBuf| path.metadata().ok().map(|file| (path, file.len(), file.modified().ok()));
    let setting = |setting: &Literal| match setting {
        Literal::File(stored) => Key::of(stamp(files::resolve(folder, stored))),
        other => Key::of(format!("{other:?}")),
    };
    let extent = (!step.fields.is_empty()).then(|| world.size.map(f64::to_bits));
    Key::of((step.operation, step.settings.iter().map(setting).collect::<Vec<_>>(), extent))
}

pub fn run(
    evaluator: &mut Evaluator,
    step: &RasterStep,
    fields: &[Arc<Field>],
    folder: &Path,
    task: &Task,
) -> Result<Layers, EvalError> {
    let grids = match (step.operation, &step.settings[..], fields) {
        (Operation::Heightmap, [Literal::File(stored)], []) => {
            task.progress("Reading elevation", 0.0)?;
            let failed = |issue| Problem::at(&step.owner, Part::Value("path".into()), issue);
            if stored.is_empty() {
                return Err(failed(Issue::NoFile).into());
            }
            heightmap(
                raster::read(&files::resolve(folder, stored))
                    .map_err(|error| failed(Issue::Failed(error.to_string())))?,
            )
        }
        (Operation::Blur, [Literal::Numbers(_, [radius, ..]), Literal::Int(resolution)], [source]) => {
            let grid = evaluator.grid(source, source.world.grid_size(resolution.unsigned_abs()), task)?;
            let deviation = grid.spacing(source.world.extent()).map(|spacing| radius / spacing);
            vec![raster::blur(&grid, deviation, task)?]
        }
        _ => unreachable!("a definition's ports are checked against its operation"),
    };
    Ok(grids.into_iter().map(|grid| Arc::new(Pyramid::new(grid))).collect())
}

fn heightmap(raster::Elevation { mut grid, unit, .. }: raster::Elevation) -> Vec<Grid> {
    let size = if grid.cells().iter().any(|cell| cell.is_nan()) { grid.size() } else { [1, 1] };
    let voids = Grid::from_fn(size, |x, y| f32::from(grid[[x, y]].is_nan()));
    raster::fill_voids(&mut grid);
    grid.cells_mut().iter_mut().for_each(|cell| *cell *= unit);
    vec![grid, voids]
}
