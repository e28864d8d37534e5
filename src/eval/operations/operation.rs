//! The trait that each raster operation implements, with what it is given and what it returns.
//!
//! An operation names its fields and its layers. Those names are checked against its signature on every run, so a
//! disagreement with the RON fails the test that runs every operation.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::settings::{OperationSettings, StoredPath};
use crate::compile::{Issue, Problem, RasterStep};
use crate::document::{DocumentPart, World};
use crate::eval::EvalError;
use crate::files;
use crate::raster::import::{self, SourceFile};
use crate::raster::layout::{Line, LineTable};
use crate::raster::{Grid, ImportError, RasterNote, ScannedMaterial, SplinePyramid};
use crate::task::Task;

/// A raster operation, implemented on its settings struct. Only one that reads files needs the provided methods.
pub trait RunOperation: OperationSettings {
    /// The growth of the process's peak resident memory from a grid of 256² to one of 2048² or 4096², rounded up.
    /// It is 0 for an operation that reads files: only a file's header gives its size, so the reader checks for itself.
    const BYTES_PER_CELL: u64;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError>;

    /// All the files that it reads for one of its paths.
    fn source_files(path: &Path) -> Vec<SourceFile> {
        import::sources(path)
    }

    /// Checks quickly that a file exists and has a known format.
    fn probe(path: &Path) -> Result<(), ImportError> {
        import::probe(path)
    }

    /// Reads its files through, for `orogen check`, and returns what is doubtful about them.
    fn check_contents(&self, _files: &StepFiles<'_>) -> Result<Vec<RasterNote>, Box<Problem>> {
        Ok(Vec::new())
    }
}

pub struct OperationContext<'a> {
    pub files: StepFiles<'a>,
    /// The baked fields, in the order of the operation's signature.
    pub fields: Vec<Grid>,
    pub world: World,
    pub task: &'a Task,
}

impl OperationContext<'_> {
    /// The baked fields. The names must be those of the operation's signature, in its order, with a colour's three
    /// times for its red, green and blue.
    pub fn fields<const N: usize>(&self, names: [&str; N]) -> [&Grid; N] {
        let operation = self.files.step.operation;
        let channels = |name: &String| operation.type_of(name).components().unwrap_or(1);
        let grids = operation.fields().iter().flat_map(|name| std::iter::repeat_n(name, channels(name)));
        assert_eq!(Vec::from_iter(grids), names, "the fields of {operation}");
        std::array::from_fn(|index| &self.fields[index])
    }

    /// The ground that each grid spans, in metres.
    pub fn extent(&self) -> [f32; 2] {
        self.files.step.span(self.world).extent()
    }

    /// A length in cells, along each axis of a grid.
    pub fn metres_in_cells(&self, grid: &Grid, metres: f32) -> [f32; 2] {
        grid.spacing(self.extent()).map(|spacing| metres / spacing)
    }
}

/// Finds the files of one step, and reports their errors on the ports that name them.
pub struct StepFiles<'a> {
    pub step: &'a RasterStep,
    /// Where the project's relative paths start.
    pub folder: &'a Path,
}

impl StepFiles<'_> {
    pub fn resolve(&self, port: &str, StoredPath(stored): &StoredPath) -> Result<PathBuf, Box<Problem>> {
        if stored.is_empty() {
            return Err(self.problem(port, Issue::NoFile).into());
        }
        Ok(files::resolve(self.folder, stored))
    }

    pub fn failure(&self, port: &str, error: impl Display) -> Box<Problem> {
        self.problem(port, Issue::Failed(error.to_string())).into()
    }

    pub fn problem(&self, port: &str, issue: Issue) -> Problem {
        Problem::at(&self.step.owner, DocumentPart::Value(port.into()), issue)
    }
}

pub struct OperationOutput {
    pub data: OperationData,
    /// Warnings and guesses, for the artist.
    pub remarks: Vec<RasterNote>,
}

pub enum OperationData {
    Layers(Vec<(&'static str, Grid)>),
    /// The tables, and the line of the first.
    Lines(Vec<(&'static str, LineTable)>, Arc<Line>),
    TextureSet(Arc<ScannedMaterial>),
}

/// An operation's result in the form that shaders sample and caches keep.
#[derive(Clone)]
pub enum RasterProduct {
    /// In the order of the operation's signature.
    Layers(Vec<Arc<SplinePyramid>>),
    Lines(Vec<LineTable>),
    Scan(Arc<ScannedMaterial>),
}

impl OperationOutput {
    /// The names must be those of the operation's signature, in its order.
    pub fn layers<const N: usize>(layers: [(&'static str, Grid); N]) -> Self {
        Self { data: OperationData::Layers(layers.into()), remarks: Vec::new() }
    }

    /// As [`Self::layers`]. `line` is the one that the artist drew, as it was fitted.
    pub fn lines<const N: usize>(tables: [(&'static str, LineTable); N], line: Line) -> Self {
        let remarks = line.warning.iter().cloned().map(RasterNote::Warning).collect();
        Self { data: OperationData::Lines(tables.into(), line.into()), remarks }
    }
}

impl OperationData {
    pub fn into_product(self, step: &RasterStep) -> RasterProduct {
        let operation = step.operation;
        assert_eq!(operation.gives_texture_set(), matches!(self, Self::TextureSet(_)), "the result of {operation}");
        match self {
            Self::TextureSet(scan) => RasterProduct::Scan(scan),
            Self::Lines(tables, _) => {
                let (names, tables): (Vec<&str>, _) = tables.into_iter().unzip();
                assert_eq!(operation.lines(), names, "the lines of {operation}");
                RasterProduct::Lines(tables)
            }
            Self::Layers(layers) => {
                let names = Vec::from_iter(layers.iter().map(|&(name, _)| name));
                assert_eq!(operation.layers(), names, "the layers of {operation}");
                RasterProduct::Layers(layers.into_iter().map(|(_, grid)| Arc::new(SplinePyramid::new(grid))).collect())
            }
        }
    }
}
