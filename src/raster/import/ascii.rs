//! Reads ESRI's ASCII grid: a few `key value` lines, and then the cells from the north-west. Units come from the `.prj`
//! file beside it, or are guessed.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use glam::DAffine2;

use super::bands::Bands;
use super::georeference::{FOOT, Georeference, MapUnits};
use crate::files;
use crate::raster::error::{ImportFailure, check_import_size};
use crate::raster::geo_placement::GeoKeys;
use crate::raster::{GeoPlacement, Grid, RasterNote};

const KEYS: [&str; 10] =
    ["ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "cellsize", "dx", "dy", "nodata_value"];

/// What ESRI takes for no data in a file that does not say.
const NO_DATA: f64 = -9999.0;
/// No survey has cells this fine in metres, and no useful grid has them much coarser in degrees.
const LARGEST_IN_DEGREES: f64 = 0.09;

pub(super) fn has_signature(bytes: &[u8]) -> bool {
    let letters: Vec<u8> = bytes.iter().filter(|byte| byte.is_ascii_alphabetic()).map(u8::to_ascii_lowercase).collect();
    letters.starts_with(b"ncols") || letters.starts_with(b"nrows")
}

pub(super) fn read(path: &Path) -> Result<Bands, ImportFailure> {
    let text = files::decode(&std::fs::read(path)?)
        .map_err(|line| ImportFailure::damaged(format!("line {line} is not text")))?
        .text;
    let mut words = (1..)
        .zip(text.lines())
        .flat_map(|(line, text)| text.split_whitespace().map(move |word| (line, word)))
        .peekable();
    let mut header = HashMap::new();
    while let Some((line, key)) =
        words.next_if(|(_, word)| word.starts_with(char::is_alphabetic) && parse_number(word).is_none())
    {
        let key = key.to_lowercase();
        if !KEYS.contains(&&*key) {
            return Err(not_understood(line, &key));
        }
        let (line, word) = words.next().ok_or_else(ImportFailure::truncated)?;
        header.insert(key, parse_number(word).ok_or_else(|| not_understood(line, word))?);
    }
    let count = |key: &str| {
        let count = header.get(key).filter(|count| **count >= 1.0 && count.fract() == 0.0);
        count
            .map(|&count| count as u32)
            .ok_or_else(|| ImportFailure::damaged(format!("its header needs a whole number for {key}")))
    };
    let width = count("ncols")?;
    let height = count("nrows")?;
    check_import_size(width, height)?;

    let no_data = header.get("nodata_value").copied().unwrap_or(NO_DATA) as f32;
    let cell = |(line, word)| parse_number(word).map(|cell| cell as f32).ok_or_else(|| not_understood(line, word));
    let cells = words.map(cell).map(|cell| cell.map(|cell| if cell == no_data { f32::NAN } else { cell }));
    let cells: Vec<f32> = cells.collect::<Result<_, _>>()?;
    let expected = width as usize * height as usize;
    if cells.len() != expected {
        let fault = if cells.len() < expected { "the file is cut short" } else { "the header is wrong" };
        return Err(ImportFailure::Layout(format!("{fault}: it holds {} cells, not {width} x {height}", cells.len())));
    }
    let mut bands = Bands::new(vec![Grid::new(width as usize, cells)], None);

    let either = |a: &str, b: &str| header.get(a).or(header.get(b)).copied();
    if let (Some(dx), Some(dy)) = (either("dx", "cellsize"), either("dy", "cellsize")) {
        let [west, south] =
            [either("xllcorner", "xllcenter"), either("yllcorner", "yllcenter")].map(Option::unwrap_or_default);
        let top = south + dy * f64::from(height);
        let could_be_degrees = dx < LARGEST_IN_DEGREES && west.abs() <= 360.0 && south >= -90.1 && top <= 90.1;
        let projection = projection_files(path).iter().find_map(|file| files::read_text(file).ok());
        let units = projection.as_deref().and_then(projection_units).unwrap_or_else(|| {
            let (units, name) =
                if could_be_degrees { (MapUnits::Degrees, "degrees") } else { (MapUnits::Metres(1.0), "metres") };
            bands.notes.push(RasterNote::Guess(format!(
                "with no .prj file beside it, its cell size is taken to be in {name}"
            )));
            units
        });
        bands.georeference = Some(Georeference { step: [dx, -dy], top, units, height_unit: None });
        let inset = |key: &str| if header.contains_key(key) { 0.5 } else { 0.0 };
        let first = [west + dx * inset("xllcorner"), top + dy * (inset("yllcorner") - 1.0)];
        bands.placement = Some(GeoPlacement {
            to_map: DAffine2::from_cols_array_2d(&[[dx, 0.0], [0.0, -dy], first]),
            size: [width, height],
            keys: projection.as_deref().and_then(GeoKeys::from_well_known_text).unwrap_or_default(),
            is_in_metres: false,
        });
    }
    Ok(bands)
}

/// Parses a number. Some programs write the decimal comma of their country.
fn parse_number(word: &str) -> Option<f64> {
    word.parse().or_else(|_| word.replace(',', ".").parse()).ok()
}

fn not_understood(line: usize, word: &str) -> ImportFailure {
    ImportFailure::damaged(format!(
        "line {line}: {:?} is neither a number nor a known key",
        word.chars().take(30).collect::<String>()
    ))
}

/// Where a grid's `.prj` may be.
pub(super) fn projection_files(grid: &Path) -> [PathBuf; 2] {
    ["prj", "PRJ"].map(|extension| grid.with_extension(extension))
}

/// Reads the units from the text of a `.prj`, which is well-known text (WKT) or ArcInfo's older form.
fn projection_units(text: &str) -> Option<MapUnits> {
    let text = text.to_lowercase();
    let last_unit = &text[text.rfind("unit")?..];
    Some(match () {
        () if text.contains("auxiliary_sphere") || text.contains("pseudo-mercator") => MapUnits::WebMercator,
        () if text.trim_start().starts_with("geog") || text.contains("geographic") && !text.contains("proj") => {
            MapUnits::Degrees
        }
        () if last_unit.split_whitespace().nth(1) == Some("dd") => MapUnits::Degrees,
        () if last_unit.contains("foot") || last_unit.contains("feet") => MapUnits::Metres(FOOT),
        () => MapUnits::Metres(1.0),
    })
}
