//! Reads a folder of web map (XYZ) tiles, `ZOOM/COLUMN/ROW.png`, as one mosaic in Web Mercator. Of several zoom levels,
//! the finest is read.

use std::f64::consts::TAU;
use std::path::{Path, PathBuf};

use glam::{DAffine2, DVec2, UVec2};

use super::bands::Bands;
use super::georeference::{EQUATORIAL_RADIUS, Georeference, MapUnits};
use super::source_file::{EXTENSIONS, SourceFile, extension};
use crate::raster::error::{ImportFailure, check_import_size};
use crate::raster::geo_placement::GeoKeys;
use crate::raster::{GeoPlacement, Grid};

struct TileMosaic {
    /// Their columns and rows are counted from the north-west tile.
    tiles: TilePaths,
    /// The first tile, which sets the size and depth of all.
    first_tile: Bands,
    placement: GeoPlacement,
}

/// The entries of a folder that are named by a number.
fn numbered_entries(folder: &Path) -> Result<Vec<(u32, PathBuf)>, ImportFailure> {
    let number = |path: &Path| path.file_stem()?.to_str()?.split('@').next()?.parse().ok();
    let paths = folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, ImportFailure>>()?;
    let mut found = Vec::from_iter(paths.into_iter().filter_map(|path| Some((number(&path)?, path))));
    found.sort();
    Ok(found)
}

fn tiles_of(zoom: &Path) -> Result<TilePaths, ImportFailure> {
    let mut tiles = Vec::new();
    for (column, folder) in numbered_entries(zoom)?.into_iter().filter(|(_, path)| path.is_dir()) {
        let files = numbered_entries(&folder)?
            .into_iter()
            .filter(|(_, path)| path.is_file() && EXTENSIONS.contains(&&*extension(path)));
        tiles.extend(files.map(|(row, path)| (UVec2::new(column, row), path)));
    }
    Ok(tiles)
}

/// The tiles of one zoom, by column and row.
type TilePaths = Vec<(UVec2, PathBuf)>;

/// The finest zoom level that has tiles. The folder may be that of one level, or hold several.
fn finest_zoom(folder: &Path) -> Result<Option<(u32, TilePaths)>, ImportFailure> {
    let own = folder.canonicalize()?.file_name().and_then(|name| name.to_str()?.parse().ok());
    let zooms = own.map(|zoom| (zoom, folder.into())).into_iter().chain(numbered_entries(folder)?.into_iter().rev());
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
    let Ok(Some((zoom, tiles))) = finest_zoom(folder) else { return Vec::new() };
    let source = |(index, path): (UVec2, PathBuf)| {
        let name = format!("{zoom}/{}/{}", index.x, path.file_name().unwrap_or_default().display());
        SourceFile { path, name }
    };
    tiles.into_iter().map(source).collect()
}

impl TileMosaic {
    fn open(folder: &Path, read: impl Fn(&Path) -> Result<Bands, ImportFailure>) -> Result<Self, ImportFailure> {
        let no_tiles =
            || ImportFailure::Layout("it is a folder, and holds no map tiles named ZOOM/COLUMN/ROW.png".into());
        let (zoom, tiles) = finest_zoom(folder)?.ok_or_else(no_tiles)?;
        let indices = tiles.iter().map(|(index, _)| *index);
        let first = indices.clone().fold(UVec2::MAX, UVec2::min);
        let last = indices.fold(UVec2::MIN, UVec2::max);
        if last.max_element() >> zoom != 0 {
            return Err(ImportFailure::Layout(format!("zoom {zoom} has no tile {}/{}", last.x, last.y)));
        }
        let first_tile = read(&tiles[0].1)?;
        let side = UVec2::from(first_tile.channels[0].size().map(|count| count as u32));
        let size = (last - first + 1).saturating_mul(side);
        check_import_size(size.x, size.y)?;
        let circumference = TAU * EQUATORIAL_RADIUS;
        let down = DVec2::new(1.0, -1.0);
        let span = circumference / f64::from(1u32 << zoom);
        let step = span / side.as_dvec2() * down;
        let to_map = DAffine2::from_scale_angle_translation(
            step,
            0.0,
            (first.as_dvec2() * span - circumference / 2.0) * down + step / 2.0,
        );
        let placement = GeoPlacement { to_map, size: size.into(), keys: GeoKeys::web_mercator(), is_in_metres: false };
        Ok(Self {
            tiles: tiles.into_iter().map(|(index, path)| (index - first, path)).collect(),
            first_tile,
            placement,
        })
    }
}

pub(super) fn placement(
    folder: &Path,
    read: impl Fn(&Path) -> Result<Bands, ImportFailure>,
) -> Result<GeoPlacement, ImportFailure> {
    Ok(TileMosaic::open(folder, read)?.placement)
}

/// Reads the whole mosaic. Missing tiles have no data.
pub(super) fn read(
    folder: &Path,
    read: impl Fn(&Path) -> Result<Bands, ImportFailure>,
) -> Result<Bands, ImportFailure> {
    let TileMosaic { tiles, first_tile, placement } = TileMosaic::open(folder, &read)?;
    let [width, height] = placement.size.map(|count| count as usize);
    let side = first_tile.channels[0].size();
    let mut channels = vec![Grid::new(width, vec![f32::NAN; width * height])];
    for (index, path) in tiles {
        let tile = read(&path).map_err(|cause| ImportFailure::Layout(cause.at(&path).to_string()))?;
        if (tile.channels[0].size(), tile.white) != (side, first_tile.white) {
            return Err(ImportFailure::Layout(format!(
                "{} differs in size or depth from the other tiles",
                path.display()
            )));
        }
        // A tile that happens to be grey may have been saved so.
        while channels.len() < tile.channels.len() {
            channels.push(channels[0].clone());
        }
        for (whole, part) in channels.iter_mut().zip(tile.channels.iter().cycle()) {
            for (line, row) in
                whole.cells_mut().chunks_mut(width).skip(index.y as usize * side[1]).zip(part.cells().chunks(side[0]))
            {
                line[index.x as usize * side[0]..][..side[0]].copy_from_slice(row);
            }
        }
    }
    let [dx, _, _, dy, _, top] = placement.to_map.to_cols_array();
    let georeference =
        Georeference { step: [dx, dy], top: top - dy / 2.0, units: MapUnits::WebMercator, height_unit: None };
    Ok(Bands { georeference: Some(georeference), ..Bands::new(channels, first_tile.white) })
}
