//! Reads files that are nothing but samples. An SRTM tile's name and length give its layout and position. A RAW file's
//! layout is guessed, by trying each width, sample type and byte order and taking the smoothest result.

use std::path::Path;

use glam::DAffine2;

use super::bands::Bands;
use super::georeference::{Georeference, MapUnits};
use super::source_file::extension;
use crate::raster::error::{ImportFailure, check_import_size};
use crate::raster::geo_placement::GeoKeys;
use crate::raster::{GeoPlacement, Grid, RasterNote};

/// A guessed grid is at most this many times as long as it is wide.
const MAX_ASPECT: usize = 16;
/// Land is never so rough that neighbours differ by this share of what distant cells do. Misread bytes are.
const MAX_ROUGHNESS: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RawSampleType {
    U8,
    U16,
    I16,
    F32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ByteOrder {
    Little,
    Big,
}

/// The layout of a RAW file. A setting that is `None` is guessed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RawLayout {
    pub width: Option<usize>,
    pub sample: Option<RawSampleType>,
    pub order: Option<ByteOrder>,
}

/// The bytes of a file, viewed through one candidate layout.
#[derive(Clone, Copy)]
struct RawView<'a> {
    bytes: &'a [u8],
    sample: RawSampleType,
    order: ByteOrder,
    width: usize,
}

impl RawSampleType {
    fn bytes(self) -> usize {
        match self {
            Self::U8 => 1,
            Self::U16 | Self::I16 => 2,
            Self::F32 => 4,
        }
    }
}

impl RawView<'_> {
    fn count(&self) -> usize {
        self.bytes.len() / self.sample.bytes()
    }

    fn at(&self, index: usize) -> f32 {
        let bytes = self.bytes[index * self.sample.bytes()..][..self.sample.bytes()].iter();
        let append = |bits: u32, &byte: &u8| bits << 8 | u32::from(byte);
        let bits = if self.order == ByteOrder::Big { bytes.fold(0, append) } else { bytes.rfold(0, append) };
        match self.sample {
            RawSampleType::U8 | RawSampleType::U16 => bits as f32,
            RawSampleType::I16 => f32::from(bits as u16 as i16),
            RawSampleType::F32 => f32::from_bits(bits),
        }
    }

    /// The typical difference between cells this far apart. Averaging square roots lets every pair count, and not only
    /// the few that wrap round.
    fn difference(&self, apart: usize) -> f64 {
        self.difference_from((0..self.count().saturating_sub(apart)).step_by((self.count() / 20_000) | 1), apart)
    }

    fn difference_from(&self, pairs: impl Iterator<Item = usize> + Clone, apart: usize) -> f64 {
        let difference =
            |index| Some(f64::from(self.at(index)) - f64::from(self.at(index + apart))).filter(|by| by.abs() < 1e6);
        let sum: f64 = pairs.clone().map(|index| difference(index).map_or(1e6, f64::abs).sqrt()).sum();
        (sum / pairs.count().max(1) as f64).powi(2)
    }

    /// The difference between neighbours along rows and down columns, over that between cells a third of the file
    /// apart.
    fn roughness(&self) -> [f64; 2] {
        let distant = self.difference(self.count() / 3 + self.width / 3);
        // Floats in the wrong order are of every size, nearly all of them absurd.
        let is_implausible = |index: usize| !(1e-12..1e6).contains(&self.at(index).abs()) && self.at(index) != 0.0;
        // Signed numbers read as unsigned leap from end to end wherever the land crosses zero.
        let wraps_around = |index: usize| (self.at(index) - self.at(index.saturating_sub(1))).abs() > 40_000.0;
        let probes = (0..self.count()).step_by((self.count() / 20_000) | 1);
        let share = |test: &dyn Fn(usize) -> bool| {
            probes.clone().filter(|&index| test(index)).count() as f64 / probes.clone().count() as f64
        };
        let penalty = 0.4 * share(&is_implausible)
            + if self.sample == RawSampleType::F32 { 0.0 } else { 10.0 * share(&wraps_around) };
        [1, self.width].map(|apart| self.difference(apart) / distant.max(1e-30) + penalty)
    }

    /// Whether the land breaks off at the end of each row, as it does only if the width is right.
    fn has_row_breaks(&self) -> bool {
        let ends = (self.width - 1..self.count() - 1).step_by(self.width);
        self.difference_from(ends, 1) > 3.0 * self.difference(1)
    }

    fn grid(&self) -> Result<Grid, ImportFailure> {
        let size = [self.width, self.count() / self.width];
        let [width, height] = size.map(|count| u32::try_from(count).unwrap_or(u32::MAX));
        check_import_size(width, height)?;
        Ok(Grid::from_fn(size, |x, y| self.at(y * self.width + x)))
    }
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, ImportFailure> {
    let side = (path.metadata()?.len() / 4).isqrt();
    check_import_size(side as u32, side as u32)?;
    Ok(std::fs::read(path)?)
}

pub(super) fn read_srtm(path: &Path) -> Result<Bands, ImportFailure> {
    let bytes = read_bytes(path)?;
    let count = bytes.len() / 2;
    // Far from the equator, one-second tiles have half the columns.
    let (width, rows) = if count == 1801 * 3601 { (1801, 3601) } else { (count.isqrt(), count.isqrt()) };
    if 2 * width * rows != bytes.len() || width < 2 {
        return Err(ImportFailure::Layout(format!(
            "the file is cut short: its {} bytes make no square tile",
            bytes.len()
        )));
    }
    let grid = RawView { bytes: &bytes, sample: RawSampleType::I16, order: ByteOrder::Big, width }.grid()?;
    let mut bands = Bands::new(vec![grid.map(|cell| if cell == -32768.0 { f32::NAN } else { cell })], None);
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
    let corner = corner_from_name(&name);
    let south = corner.map(|[_, south]| south).unwrap_or_else(|| {
        bands
            .notes
            .push(RasterNote::Guess("its name is not like N42E001, so it is taken to lie at the equator".into()));
        -0.5
    });
    let step = [1.0 / (width - 1) as f64, -1.0 / (rows - 1) as f64];
    bands.georeference =
        Some(Georeference { step, top: south + 1.0 - step[1] / 2.0, units: MapUnits::Degrees, height_unit: Some(1.0) });
    bands.placement = corner.map(|[west, south]| GeoPlacement {
        to_map: DAffine2::from_cols_array(&[step[0], 0.0, 0.0, step[1], west, south + 1.0]),
        size: [width as u32, rows as u32],
        keys: GeoKeys::wgs_84(),
        is_in_metres: false,
    });
    Ok(bands)
}

/// The longitude and latitude of the south-west corner, from a name such as `N42E001`.
fn corner_from_name(name: &str) -> Option<[f64; 2]> {
    let degrees = |text: &[u8], positive: u8| {
        let size = str::from_utf8(&text[1..]).ok()?.parse::<u8>().ok()?;
        Some(f64::from(size) * if text[0] == positive { 1.0 } else { -1.0 })
    };
    name.as_bytes().windows(7).find_map(|window| match window {
        [b'N' | b'S', b'0'..=b'8', _, b'E' | b'W', ..] => {
            Some([degrees(&window[3..], b'E')?, degrees(&window[..3], b'N')?])
        }
        _ => None,
    })
}

/// Of all the layouts that the settings and the length allow, takes the one in which the land is smoothest.
pub(super) fn read_raw(path: &Path, layout: RawLayout) -> Result<Bands, ImportFailure> {
    let bytes = &read_bytes(path)?[..];
    let samples = match (layout.sample, extension(path).as_str()) {
        (Some(sample), _) => vec![sample],
        (_, "r8") => vec![RawSampleType::U8],
        (_, "r16") => vec![RawSampleType::U16, RawSampleType::I16],
        (_, "r32") => vec![RawSampleType::F32],
        _ => vec![RawSampleType::U16, RawSampleType::I16, RawSampleType::F32, RawSampleType::U8],
    };
    let orders = layout.order.map_or(vec![ByteOrder::Little, ByteOrder::Big], |order| vec![order]);
    let mut best: Option<(f64, RawView<'_>)> = None;
    for sample in samples.into_iter().filter(|sample| bytes.len().is_multiple_of(sample.bytes())) {
        let count = bytes.len() / sample.bytes();
        let likely = (count / MAX_ASPECT).isqrt().max(2)..=(count * MAX_ASPECT).isqrt().min(count / 2);
        let widths = layout.width.map_or(likely, |width| width..=width).filter(|width| count.is_multiple_of(*width));
        for view in widths.flat_map(|width| orders.iter().map(move |&order| RawView { bytes, sample, order, width })) {
            let [along, down] = view.roughness();
            // Any length can be cut into rows somehow, so an oblong must prove itself by rows that match, and that end.
            let is_given = layout.width.is_some() || view.width * view.width == count;
            let is_land = || down < MAX_ROUGHNESS && view.has_row_breaks();
            // Earlier readings are the usual ones, and a later one must be clearly better.
            let score = (along + down) * if is_given { 1.0 } else { 2.0 };
            if (is_given || is_land()) && best.is_none_or(|(least, _)| score < 0.9 * least) {
                best = Some((score, view));
            }
        }
    }
    let (_, view) = best.ok_or_else(|| {
        ImportFailure::Layout(match layout.width {
            Some(width) => format!("its {} bytes make no whole number of rows of {width} samples", bytes.len()),
            None => format!(
                "its {} bytes make no grid that looks like land: it is cut short, or its width must be set",
                bytes.len()
            ),
        })
    })?;
    let (white, name) = match view.sample {
        RawSampleType::U8 => (Some(255.0), "8-bit"),
        RawSampleType::U16 => (Some(65535.0), "unsigned 16-bit"),
        RawSampleType::I16 => (None, "signed 16-bit"),
        RawSampleType::F32 => (None, "32-bit float"),
    };
    let mut bands = Bands::new(vec![view.grid()?], white);
    if layout.width.is_none() || layout.sample.is_none() || layout.order.is_none() {
        let [width, height] = bands.channels[0].size();
        let order = if view.order == ByteOrder::Big { "big" } else { "little" };
        bands.notes.push(RasterNote::Guess(format!("it is read as {width} x {height} {name} samples, {order}-endian")));
    }
    Ok(bands)
}
