//! What an export is given, and what it has to say.

use std::fmt;
use std::path::{Path, PathBuf};

use glam::DVec2;

use crate::compile::{CompileError, Network, Picture};
use crate::eval::{EvalError, Region};
use crate::files::{self, FileError, Inputs};
use crate::library::Operation;
use crate::raster::{ImportError, Placement, TooManyCells, import};
use crate::task::{Cancelled, Task};

#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub network: &'a Network,
    /// Where the project's paths start.
    pub folder: &'a Path,
    /// The project's.
    pub name: &'a str,
    /// The files that no output may replace.
    pub inputs: &'a Inputs,
    pub task: &'a Task,
}

#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    #[error(transparent)]
    Eval(#[from] EvalError),
    #[error(transparent)]
    Compile(#[from] CompileError),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    Import(#[from] ImportError),
    #[error(transparent)]
    TooLarge(#[from] TooManyCells),
    #[error("{0}")]
    Refused(String),
}

impl From<Cancelled> for ExportError {
    fn from(cancelled: Cancelled) -> Self {
        Self::Eval(cancelled.into())
    }
}

pub(super) fn refuse<T>(reason: impl Into<String>) -> Result<T, ExportError> {
    Err(ExportError::Refused(reason.into()))
}

/// A warning, if the picture has more than the ground that an export holds.
pub(super) fn left_out(Picture { elements, planet, .. }: &Picture, has_placements: bool) -> Option<String> {
    let parts = [
        (planet.is_some(), "the planet's curve"),
        (elements.water.is_some(), "the water"),
        (elements.clouds.is_some(), "the clouds"),
        (elements.forest.is_some() && !has_placements, "the forest"),
        (elements.rocks.is_some() && !has_placements, "the rocks"),
    ];
    let parts = Vec::from_iter(parts.into_iter().filter(|(is_there, _)| *is_there).map(|(_, name)| name));
    (!parts.is_empty()).then(|| format!("this is the ground alone, without {}", parts.join(" or ")))
}

#[derive(Clone, Debug, Default)]
pub struct Report {
    pub folder: PathBuf,
    pub files: usize,
    /// Tiles that an earlier run had finished.
    pub skipped: usize,
    /// Labels and values: what was made, and what to type into the engine.
    pub figures: Vec<(String, String)>,
    /// Where the export differs from what the artist might expect.
    pub warnings: Vec<String>,
}

impl Report {
    pub fn summary(&self) -> String {
        let count = |count: usize, thing: &str| format!("{count} {thing}{}", if count == 1 { "" } else { "s" });
        let skipped = if self.skipped > 0 {
            format!(", and skipped {}", count(self.skipped, "finished tile"))
        } else {
            String::new()
        };
        format!("Exported {} to {}{skipped}", count(self.files, "file"), self.folder.display())
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.figures.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
        self.figures.iter().try_for_each(|(label, value)| writeln!(f, "{label:width$}  {value}"))
    }
}

/// An imported file that says where the world lies on the Earth.
#[derive(Debug)]
pub(super) struct Anchor {
    placement: Placement,
    /// The metres that the file covers.
    extent: DVec2,
}

impl Anchor {
    /// The first heightmap that says. One that cannot be read is either not used, or is reported where it is.
    pub fn of(job: Job<'_>) -> Option<Self> {
        let world = job.network.checked.world.extent();
        job.network.files().filter(|file| file.operation == Operation::Heightmap).find_map(|file| {
            let placement = import::placement(&files::resolve(job.folder, file.stored)).ok()??;
            let extent =
                [0, 1].map(|axis| f64::from(if file.size[axis] > 0.0 { file.size[axis] } else { world[axis] }));
            Some(Self { placement, extent: extent.into() })
        })
    }

    /// `spacing` is the region's step, without its rounding.
    pub fn place(&self, region: &Region, spacing: DVec2) -> Placement {
        let cells = DVec2::from(self.placement.size.map(|count| f64::from(count.max(2) - 1)));
        let step = spacing / self.extent * cells;
        self.placement.resampled(DVec2::from(region.first.map(f64::from)) * step + cells / 2.0, step, region.size)
    }
}
