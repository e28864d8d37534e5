//! Turns a file's stored numbers into heights: decodes colour encodings, marks no-data values as voids, and finds the
//! unit. Whatever has to be guessed is recorded as a note.

use std::path::Path;

use serde::Serialize;

use super::bands::Bands;
use super::georeference::{FOOT, MapUnits, tile_cell_size};
use super::headerless::RawLayout;
use crate::raster::Grid;
use crate::raster::error::{ImportFailure, RasterNote};

/// No height is this large. Programs round ±f32::MAX in many ways when they write it as "no data".
const MAX_MAGNITUDE: f32 = 1e30;
/// What programs write for no data, often without saying so.
const NO_DATA_VALUES: [f32; 5] = [-32768.0, -32767.0, 32767.0, -9999.0, -99999.0];
/// Heights in metres, from the deepest trench to the highest peak, with a margin.
const EARTH_HEIGHTS: std::ops::Range<f32> = -11_500.0..9_500.0;

/// How a colour holds a height.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum HeightEncoding {
    Brightness,
    Terrarium,
    TerrainRgb,
}

/// How to read an elevation file. A setting that is `None` is read from the file, or guessed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ElevationOptions {
    pub encoding: Option<HeightEncoding>,
    pub is_in_feet: Option<bool>,
    pub layout: RawLayout,
}

pub struct Elevation {
    /// The cells as stored, or decoded from their colours, north first. Voids are NaN.
    pub grid: Grid,
    /// The size of a cell in metres along x and z, if the file says.
    pub cell_size: Option<[f64; 2]>,
    /// The size of a cell that the file's name implies, if it is a tile of a web map.
    pub tile_cell_size: Option<[f64; 2]>,
    /// The metres that a stored value of 1 stands for.
    pub metres_per_unit: f32,
    /// The code for white, when the cells are shades of a picture or lie from 0 to 1, and are not heights.
    pub white_level: Option<f32>,
    /// Whether its cells are whole numbers up to 255.
    pub is_8_bit: bool,
    pub notes: Vec<RasterNote>,
}

/// What `orogen info` reports. The statistics are of the valid cells, as stored.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ElevationSummary {
    pub width: usize,
    pub height: usize,
    pub cell_size_m: Option<[f64; 2]>,
    pub void_cells: usize,
    pub min: Option<f64>,
    pub max: Option<f64>,
    pub mean: Option<f64>,
}

impl HeightEncoding {
    fn decode(self, [red, green, blue]: [f32; 3]) -> f32 {
        match self {
            Self::Brightness => 0.2126 * red + 0.7152 * green + 0.0722 * blue,
            Self::Terrarium => 256.0 * red + green + blue / 256.0 - 32768.0,
            Self::TerrainRgb => (f64::from(65536.0 * red + 256.0 * green + blue) / 10.0 - 10_000.0) as f32,
        }
    }

    fn decode_grid(self, channels: &[Grid]) -> Grid {
        Grid::from_fn(channels[0].size(), |x, y| self.decode([0, 1, 2].map(|channel| channels[channel][[x, y]])))
    }
}

impl Elevation {
    pub(super) fn from_bands(
        Bands { channels, white, georeference, notes: mut remarks, .. }: Bands,
        path: &Path,
        options: &ElevationOptions,
    ) -> Result<Self, ImportFailure> {
        let (mut grid, encoding) = to_single_channel(channels, white, options.encoding, &mut remarks)?;
        let is_encoded = encoding.is_some_and(|encoding| encoding != HeightEncoding::Brightness);
        for cell in grid.cells_mut().iter_mut().filter(|cell| cell.abs() > MAX_MAGNITUDE) {
            *cell = f32::NAN;
        }
        if white.is_none() {
            clear_no_data(&mut grid, &mut remarks);
        }
        let [low, high] = grid.range();
        let is_coarse = white == Some(255.0) && !is_encoded;
        let white = match white {
            Some(white) => (georeference.is_none() && !is_encoded).then_some(white),
            // Resampling can leave a normalised map a little beyond its ends.
            None => (low > -0.02 && high < 1.02 && low < high).then_some(1.0),
        };

        let map_units = georeference.as_ref().map(|georeference| georeference.units);
        let unit = match (
            options.is_in_feet,
            georeference.as_ref().and_then(|georeference| georeference.height_unit),
            map_units,
        ) {
            (Some(true), ..) => FOOT,
            (None, Some(stated), _) => stated,
            (None, None, Some(MapUnits::Metres(size))) if (size / FOOT - 1.0).abs() < 1e-3 => {
                remarks.push(RasterNote::Guess("its map is in feet, so its heights are taken to be too".into()));
                size
            }
            _ => 1.0,
        };
        Ok(Self {
            cell_size: georeference.and_then(|georeference| georeference.cell_size(grid.height())),
            tile_cell_size: is_encoded.then(|| tile_cell_size(path, grid.width())).flatten(),
            metres_per_unit: unit as f32,
            grid,
            white_level: white,
            is_8_bit: is_coarse,
            notes: remarks,
        })
    }

    pub fn summary(&self) -> ElevationSummary {
        let valid = || self.grid.cells().iter().filter(|cell| !cell.is_nan()).map(|&cell| f64::from(cell));
        let count = valid().count();
        ElevationSummary {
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

/// Reduces the channels to one. Also returns the encoding, if that took all three.
fn to_single_channel(
    mut channels: Vec<Grid>,
    white: Option<f32>,
    encoding: Option<HeightEncoding>,
    remarks: &mut Vec<RasterNote>,
) -> Result<(Grid, Option<HeightEncoding>), ImportFailure> {
    let is_like_red = |other: &Grid| {
        channels[0].cells().iter().zip(other.cells()).all(|(red, other)| red.to_bits() == other.to_bits())
    };
    let is_unused = |other: &Grid| other.cells().iter().all(|cell| *cell == 0.0 || cell.is_nan());
    // Many programs save grey as three equal channels, and some use red alone.
    let is_grey = channels[1..].iter().all(is_like_red);
    let is_red = channels[1..].iter().all(is_unused) && channels[0].range() != [128.0; 2];
    match encoding {
        Some(encoding) if channels.len() == 3 => Ok((encoding.decode_grid(&channels), Some(encoding))),
        Some(HeightEncoding::Terrarium | HeightEncoding::TerrainRgb) => {
            Err(ImportFailure::Layout("it has one channel, and that encoding needs three".into()))
        }
        _ if is_grey || is_red => Ok((channels.swap_remove(0), None)),
        _ => {
            let tried = [(HeightEncoding::Terrarium, "Terrarium"), (HeightEncoding::TerrainRgb, "Terrain-RGB")]
                .into_iter()
                .filter(|_| white == Some(255.0));
            let mut candidates = tried.map(|(encoding, name)| (encoding.decode_grid(&channels), encoding, name));
            let (grid, encoding, name) =
                candidates.find(|(grid, ..)| could_be_earth(grid)).ok_or(ImportFailure::Colour)?;
            remarks.push(RasterNote::Guess(format!("its colours are read as {name} heights")));
            Ok((grid, Some(encoding)))
        }
    }
}

/// Whether these could be real heights. Tiles have a few wild cells, so it is enough that nearly all are possible.
fn could_be_earth(grid: &Grid) -> bool {
    let known = || grid.cells().iter().filter(|cell| !cell.is_nan());
    100 * known().filter(|cell| !EARTH_HEIGHTS.contains(cell)).count() <= known().count()
}

/// Makes voids of undeclared no-data values. One is kept if the ground comes near it, as the sea bed does to -9999.
fn clear_no_data(grid: &mut Grid, remarks: &mut Vec<RasterNote>) {
    for marker in NO_DATA_VALUES.into_iter().filter(|marker| grid.cells().contains(marker)).collect::<Vec<_>>() {
        if !grid.cells().iter().any(|cell| !NO_DATA_VALUES.contains(cell) && (cell - marker).abs() < 500.0) {
            for cell in grid.cells_mut().iter_mut().filter(|cell| **cell == marker) {
                *cell = f32::NAN;
            }
            remarks.push(RasterNote::Guess(format!("cells of {marker} are taken to be voids")));
        }
    }
}
