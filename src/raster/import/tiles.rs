//! A folder of a web map's tiles, `ZOOM/COLUMN/ROW.png`, as one raster. Of several zooms, the closest is read.

use std::f64::consts::TAU;
use std::path::{Path, PathBuf};

use glam::{DAffine2, DVec2, UVec2};

use super::georeference::{EQUATORIAL_RADIUS, Georeference, Units};
use super::{Bands, Cause, EXTENSIONS, Grid, Placement, SourceFile, extension};
use crate::raster::error::check_import_size;
use crate::raster::placement::GeoKeys;

struct Mosaic {
    /// By column and row, from the north-west one.
    tiles: Tiles,
    /// The first of them.
    sample: Bands,
    placement: Placement,
}

/// The entries of a folder that are named by a number.
fn numbered(folder: &Path) -> Result<Vec<(u32, PathBuf)>, Cause> {
    let number = |path: &Path| path.file_stem()?.to_str()?.split('@').next()?.parse().ok();
    let paths = folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, Cause>>()?;
    let mut found = Vec::from_iter(paths.into_iter().filter_map(|path| Some((number(&path)?, path))));
    found.sort();
    Ok(found)
}

fn tiles_of(zoom: &Path) -> Result<Tiles, Cause> {
    let mut tiles = Vec::new();
    for (column, folder) in numbered(zoom)?.into_iter().filter(|(_, path)| path.is_dir()) {
        let files = numbered(&folder)?
            .into_iter()
            .filter(|(_, path)| path.is_file() && EXTENSIONS.contains(&&*extension(path)));
        tiles.extend(files.map(|(row, path)| (UVec2::new(column, row), path)));
    }
    Ok(tiles)
}

/// The tiles of one zoom, by column and row.
type Tiles = Vec<(UVec2, PathBuf)>;

/// The closest zoom that has tiles. The folder may be that of one zoom, or hold them.
fn closest_zoom(folder: &Path) -> Result<Option<(u32, Tiles)>, Cause> {
    let own = folder.canonicalize()?.file_name().and_then(|name| name.to_str()?.parse().ok());
    let zooms = own.map(|zoom| (zoom, folder.into())).into_iter().chain(numbered(folder)?.into_iter().rev());
    for (zoom, path) in zooms.filter(|(zoom, path)| *zoom <= 30 && path.is_dir()) {
        let tiles = tiles_of(&path)?;
        if !tiles.is_empty() {
            return Ok(Some((zoom, tiles)));
        }
    }
    Ok(None)
}

/// The tiles that are read, each named by its zoom, column and row.
pub(super) fn sources(folder: &Path) -> Vec<SourceFile> {
    let Ok(Some((zoom, tiles))) = closest_zoom(folder) else { return Vec::new() };
    let source = |(place, path): (UVec2, PathBuf)| {
        let name = format!("{zoom}/{}/{}", place.x, path.file_name().unwrap_or_default().display());
        SourceFile { path, name }
    };
    tiles.into_iter().map(source).collect()
}

impl Mosaic {
    fn of(folder: &Path, read: impl Fn(&Path) -> Result<Bands, Cause>) -> Result<Self, Cause> {
        let no_tiles = || Cause::Layout("it is a folder, and holds no map tiles named ZOOM/COLUMN/ROW.png".into());
        let (zoom, tiles) = closest_zoom(folder)?.ok_or_else(no_tiles)?;
        let places = tiles.iter().map(|(place, _)| *place);
        let first = places.clone().fold(UVec2::MAX, UVec2::min);
        let last = places.fold(UVec2::MIN, UVec2::max);
        if last.max_element() >> zoom != 0 {
            return Err(Cause::Layout(format!("zoom {zoom} has no tile {}/{}", last.x, last.y)));
        }
        let sample = read(&tiles[0].1)?;
        let side = UVec2::from(sample.channels[0].size().map(|count| count as u32));
        let size = (last - first + 1).saturating_mul(side);
        check_import_size(size.x, size.y)?;
        let (round, down) = (TAU * EQUATORIAL_RADIUS, DVec2::new(1.0, -1.0));
        let span = round / f64::from(1u32 << zoom);
        let step = span / side.as_dvec2() * down;
        let to_map = DAffine2::from_scale_angle_translation(
            step,
            0.0,
            (first.as_dvec2() * span - round / 2.0) * down + step / 2.0,
        );
        let placement = Placement { to_map, size: size.into(), keys: GeoKeys::web_mercator(), is_in_metres: false };
        Ok(Self { tiles: tiles.into_iter().map(|(place, path)| (place - first, path)).collect(), sample, placement })
    }
}

pub(super) fn placement(folder: &Path, read: impl Fn(&Path) -> Result<Bands, Cause>) -> Result<Placement, Cause> {
    Ok(Mosaic::of(folder, read)?.placement)
}

/// Missing tiles have no data.
pub(super) fn read(folder: &Path, read: impl Fn(&Path) -> Result<Bands, Cause>) -> Result<Bands, Cause> {
    let Mosaic { tiles, sample, placement } = Mosaic::of(folder, &read)?;
    let ([width, height], side) = (placement.size.map(|count| count as usize), sample.channels[0].size());
    let mut channels = vec![Grid::new(width, vec![f32::NAN; width * height])];
    for (place, path) in tiles {
        let tile = read(&path).map_err(|cause| Cause::Layout(cause.at(&path).to_string()))?;
        if (tile.channels[0].size(), tile.white) != (side, sample.white) {
            return Err(Cause::Layout(format!("{} differs in size or depth from the other tiles", path.display())));
        }
        // A tile that happens to be grey may have been saved so.
        while channels.len() < tile.channels.len() {
            channels.push(channels[0].clone());
        }
        for (whole, part) in channels.iter_mut().zip(tile.channels.iter().cycle()) {
            for (line, row) in
                whole.cells_mut().chunks_mut(width).skip(place.y as usize * side[1]).zip(part.cells().chunks(side[0]))
            {
                line[place.x as usize * side[0]..][..side[0]].copy_from_slice(row);
            }
        }
    }
    let [dx, _, _, dy, _, top] = placement.to_map.to_cols_array();
    let place = Georeference { step: [dx, dy], top: top - dy / 2.0, units: Units::WebMercator, height_unit: None };
    Ok(Bands { place: Some(place), ..Bands::new(channels, sample.white) })
}
