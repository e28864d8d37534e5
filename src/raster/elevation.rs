//! Elevation files: recognised by their content, whatever they are called.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::{Grid, TooManyCells, png, tiff};

/// What a file dialog should offer.
pub const EXTENSIONS: [&str; 3] = ["tif", "tiff", "png"];

#[derive(Debug, thiserror::Error)]
#[error("cannot read {path}: {cause}")]
pub struct ImportError {
    path: PathBuf,
    cause: Cause,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Cause {
    #[error("{}", explain(.0))]
    Io(#[from] io::Error),
    #[error("it is neither a GeoTIFF nor a PNG file")]
    UnknownFormat,
    #[error("the file is damaged or unsupported ({0})")]
    Damaged(String),
    #[error("it is a colour picture, and heights need one grey channel")]
    Colour,
    #[error(transparent)]
    TooLarge(#[from] TooManyCells),
}

pub(super) fn explain(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => "the file is cut short".into(),
        io::ErrorKind::NotFound => "there is no such file".into(),
        _ => error.to_string(),
    }
}

pub struct Elevation {
    /// The cells as stored, north first. Voids are NaN.
    pub grid: Grid,
    /// In metres along x and z, if the file says.
    pub cell_size: Option<[f64; 2]>,
    /// The size of a stored 1 in metres: 1 unless the file says otherwise.
    pub unit: f32,
    /// The code for white, when the cells are shades of a picture rather than heights.
    pub white: Option<f32>,
}

/// What `orogen info` reports. The statistics are of the valid cells, as stored.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Summary {
    pub width: usize,
    pub height: usize,
    pub cell_size_m: Option<[f64; 2]>,
    pub void_cells: usize,
    pub min: Option<f64>,
    pub max: Option<f64>,
    pub mean: Option<f64>,
}

impl Elevation {
    pub fn summary(&self) -> Summary {
        let valid = || self.grid.cells().iter().filter(|cell| !cell.is_nan()).map(|&cell| f64::from(cell));
        let count = valid().count();
        Summary {
            width: self.grid.width(),
            height: self.grid.height(),
            cell_size_m: self.cell_size,
            void_cells: self.grid.cells().len() - count,
            min: valid().reduce(f64::min),
            max: valid().reduce(f64::max),
            mean: (count > 0).then(|| valid().sum::<f64>() / count as f64),
        }
    }
}

type Reader = fn(BufReader<File>) -> Result<Elevation, Cause>;

pub fn read(path: &Path) -> Result<Elevation, ImportError> {
    open(path).and_then(|(reader, file)| reader(file)).map_err(|cause| ImportError { path: path.into(), cause })
}

/// Checks that the file is there and of a known format, without reading its cells.
pub fn probe(path: &Path) -> Result<(), ImportError> {
    open(path).map(drop).map_err(|cause| ImportError { path: path.into(), cause })
}

fn open(path: &Path) -> Result<(Reader, BufReader<File>), Cause> {
    let mut file = BufReader::new(File::open(path)?);
    let reader: Reader = match file.fill_buf()? {
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => tiff::read,
        [0x89, b'P', b'N', b'G', ..] => png::read,
        [] => return Err(Cause::Io(io::Error::other("the file is empty"))),
        _ => return Err(Cause::UnknownFormat),
    };
    Ok((reader, file))
}

/// The height in a pixel of grey or of red, green and blue, perhaps followed by alpha. Many programs
/// save grey as three equal channels. A transparent pixel is a void.
#[inline]
pub(super) fn grey(pixel: &[f32], alpha: bool) -> Result<f32, Cause> {
    match pixel {
        [.., 0.0] if alpha => Ok(f32::NAN),
        [red, green, blue, ..] if red.to_bits() != green.to_bits() || red.to_bits() != blue.to_bits() => {
            Err(Cause::Colour)
        }
        _ => Ok(pixel[0]),
    }
}
