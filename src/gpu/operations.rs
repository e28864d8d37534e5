//! What each raster operation does.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{EvalError, Evaluator, Field, Key};
use crate::compile::{Issue, Problem, RasterStep};
use crate::document::{Part, World};
use crate::files;
use crate::library::{Literal, Operation};
use crate::raster::scan::{self, Convention, ScanError};
use crate::raster::{self, Grid, Pyramid, Scan};
use crate::task::Task;

#[derive(Clone)]
pub enum Product {
    /// In the order of [`Operation::layers`].
    Layers(Vec<Arc<Pyramid>>),
    Scan(Arc<Scan>),
}

/// Covers all that the step depends on besides its fields.
pub fn key(step: &RasterStep, world: World, folder: &Path) -> Key {
    let stamp = |path: PathBuf| path.metadata().ok().map(|file| (path, file.len(), file.modified().ok()));
    let setting = |setting: &Option<Literal>| match setting {
        Some(Literal::File(stored)) => {
            let path = files::resolve(folder, stored);
            let set = (step.operation == Operation::Scan).then(|| scan::files(&path).unwrap_or_default());
            Key::of(set.into_iter().flatten().chain([path]).map(stamp).collect::<Vec<_>>())
        }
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
) -> Result<Product, EvalError> {
    let failed = |port: &str, issue| EvalError::from(Problem::at(&step.owner, Part::Value(port.into()), issue));
    let file = |port: &str, stored: &str| {
        if stored.is_empty() { Err(failed(port, Issue::NoFile)) } else { Ok(files::resolve(folder, stored)) }
    };
    let grids = match (step.operation, &step.settings[..], fields) {
        (Operation::Heightmap, [Some(Literal::File(stored))], []) => {
            task.progress("Reading elevation", 0.0)?;
            heightmap(
                raster::read(&file("path", stored)?)
                    .map_err(|error| failed("path", Issue::Failed(error.to_string())))?,
            )
        }
        (
            Operation::Scan,
            [
                Some(Literal::File(stored)),
                Some(Literal::Choice(normals)),
                id_map,
                Some(Literal::Numbers(_, [separation, ..])),
                Some(Literal::Int(resolution)),
            ],
            [],
        ) => {
            let conventions = [("opengl", Convention::OpenGl), ("directx", Convention::DirectX)];
            let options = scan::Options {
                convention: conventions
                    .into_iter()
                    .find(|(word, _)| **word == **normals)
                    .map(|(_, convention)| convention),
                id_map: if let Some(Literal::File(stored)) = id_map { Some(file("id_map", stored)?) } else { None },
                separation: *separation,
                resolution: (*resolution).max(1) as usize,
            };
            return match Scan::read(&file("path", stored)?, &options, task) {
                Ok(scan) => Ok(Product::Scan(scan.into())),
                Err(ScanError::Cancelled(cancelled)) => Err(cancelled.into()),
                Err(ref error @ ScanError::File(ref path, _)) => {
                    let port = if options.id_map.as_ref() == Some(path) { "id_map" } else { "path" };
                    Err(failed(port, Issue::Failed(error.to_string())))
                }
            };
        }
        (Operation::Blur, [Some(Literal::Numbers(_, [radius, ..])), Some(Literal::Int(resolution))], [source]) => {
            let grid = evaluator.grid(source, source.world.grid_size(resolution.unsigned_abs()), task)?;
            let deviation = grid.spacing(source.world.extent()).map(|spacing| radius / spacing);
            vec![raster::blur(&grid, deviation, task)?]
        }
        _ => unreachable!("a definition's ports are checked against its operation"),
    };
    Ok(Product::Layers(grids.into_iter().map(|grid| Arc::new(Pyramid::new(grid))).collect()))
}

fn heightmap(raster::Elevation { mut grid, unit, .. }: raster::Elevation) -> Vec<Grid> {
    let size = if grid.cells().iter().any(|cell| cell.is_nan()) { grid.size() } else { [1, 1] };
    let voids = Grid::from_fn(size, |x, y| f32::from(grid[[x, y]].is_nan()));
    raster::fill_voids(&mut grid);
    grid.cells_mut().iter_mut().for_each(|cell| *cell *= unit);
    vec![grid, voids]
}
