//! Resolves the artist's export choices against the preset's defaults, and checks that the result can be baked.

use std::collections::BTreeSet;

use glam::DVec2;

use super::error::{ExportError, refuse};
use super::presets::{HeightmapGeometry, ImportSetting};
use crate::document::{ExportSettings, ExportTarget, HeightFormat, MapKind, MeshFormat, NormalConvention, World};
use crate::raster::check_size;

/// A sample's index must be exact in an `f32`, halves included.
const MAX_SAMPLES: u64 = 1 << 23;
/// A mesh needs all of its tile in memory.
const MAX_MESH_SAMPLES: u64 = 8193 * 8193;

/// The settings of a map set, with every default filled in.
#[derive(Clone, Debug)]
pub struct MapSetSettings {
    pub target: ExportTarget,
    /// The number of samples in one tile.
    pub size: [u32; 2],
    /// Columns and rows. Without them there is one tile, whose files have no numbers in their names.
    pub tiles: Option<[u32; 2]>,
    pub maps: BTreeSet<MapKind>,
    pub height_format: HeightFormat,
    /// The heights in metres at the ends of 16 bits. `None` leaves it to the land's own lowest and highest.
    pub height_range: Option<[f64; 2]>,
    pub normals: NormalConvention,
    pub mesh: Option<MeshFormat>,
    /// How far the mesh may lie above or below any sample, in metres.
    pub mesh_error: f64,
    pub world: World,
    /// Whether the maps are of a tileable material, and not of a terrain.
    pub is_swatch: bool,
}

impl MapSetSettings {
    pub fn new(chosen: &ExportSettings, world: World, is_swatch: bool) -> Self {
        let target = chosen.preset;
        let preset = target.preset();
        let tiles = chosen.tiles.filter(|_| !is_swatch);
        let tile_count = tiles.unwrap_or([1; 2]);
        let tile = World { size: [0, 1].map(|axis| world.size[axis] / f64::from(tile_count[axis].max(1))), ..world };
        let default_size = match preset.terrain_sizes.iter().find(|&&side| side > 1000) {
            _ if is_swatch => [1024; 2],
            Some(&side) => [side; 2],
            None => tile.grid_size(1025),
        };
        let size = chosen.size.unwrap_or(default_size);
        let cell = [0, 1].map(|axis| tile.size[axis] / f64::from(size[axis].max(2) - 1));
        // An eighth of a cell, to one significant figure.
        let default_mesh_error = format!("{:.0e}", cell[0].max(cell[1]) / 8.0).parse().unwrap_or(1.0);
        let default_height_format = if is_swatch { HeightFormat::Png } else { preset.height_formats[0] };
        Self {
            target,
            size,
            tiles,
            maps: chosen.maps.clone().unwrap_or_else(|| target.default_maps()),
            height_format: chosen.height_format.unwrap_or(default_height_format),
            height_range: if is_swatch { Some([0.0, 1.0]) } else { chosen.range },
            normals: chosen.normals.unwrap_or(preset.default_normals),
            mesh: chosen.mesh.or(preset.default_mesh).filter(|_| !is_swatch),
            mesh_error: chosen.mesh_error.unwrap_or(default_mesh_error),
            world,
            is_swatch,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.maps.is_empty() && self.mesh.is_none()
    }

    /// The number of samples in all the tiles together, which share their edges.
    pub fn total_size(&self) -> [u64; 2] {
        let tiles = self.tiles.unwrap_or([1; 2]);
        [0, 1].map(|axis| u64::from(self.size[axis].saturating_sub(1)) * u64::from(tiles[axis]) + 1)
    }

    /// The distance between a terrain's samples, in metres.
    pub fn spacing(&self) -> DVec2 {
        DVec2::from(self.world.size) / DVec2::from(self.total_size().map(|count| (count.max(2) - 1) as f64))
    }

    /// Whether heights are written as 16-bit integers, which need a range.
    pub fn has_integer_heights(&self) -> bool {
        self.maps.contains(&MapKind::Height) && matches!(self.height_format, HeightFormat::Png | HeightFormat::Raw)
    }

    /// Fails if the map set cannot be made, or if the engine could not read it. Otherwise it gives any warning.
    pub fn check(&self) -> Result<Option<String>, ExportError> {
        let [width, height] = self.size;
        check_size(width, height)?;
        if width.min(height) < 2 || self.tiles.is_some_and(|tiles| tiles.contains(&0)) {
            return refuse("a set of maps needs at least 2 samples and 1 tile each way");
        }
        if self.total_size().iter().any(|&count| count > MAX_SAMPLES) {
            return refuse(format!("the tiles together are over the limit of {MAX_SAMPLES} samples each way"));
        }
        if self.mesh.is_some() && u64::from(width) * u64::from(height) > MAX_MESH_SAMPLES {
            return refuse("a mesh is made from at most 8193 x 8193 samples; use tiles for more");
        }
        if !(self.mesh_error >= 0.0 && self.mesh_error.is_finite()) {
            return refuse("the mesh's error must be 0 m or more");
        }
        if self.height_range.is_some_and(|[low, high]| !(low < high && (high - low).is_finite())) {
            return refuse("the range of heights must go from low to high");
        }
        let Some(heightmap) = self.heightmap() else { return Ok(None) };
        let preset = self.target.preset();
        if !preset.height_formats.contains(&self.height_format) {
            let format = format!("{:?}", self.height_format).to_uppercase();
            return refuse(format!("{} cannot read heights as {format}", preset.title));
        }
        (preset.check_size)(&heightmap)
    }

    /// Lists what to type into the engine. `height_range` is the range that 16-bit heights were given.
    pub(super) fn import_settings(&self, height_range: Option<[f64; 2]>) -> Vec<ImportSetting> {
        let Some(heightmap) = self.heightmap() else { return Vec::new() };
        (self.target.preset().import_settings)(&heightmap, height_range)
    }

    /// The names of a tile's mesh files, with the main one first.
    pub(super) fn mesh_files(&self, tile_suffix: &str) -> Vec<String> {
        let extensions = self.mesh.iter().flat_map(|format| format.writer().extensions);
        extensions.map(|extension| format!("terrain{tile_suffix}.{extension}")).collect()
    }

    pub(super) fn mesh_embeds_textures(&self) -> bool {
        self.mesh.is_some_and(|format| format.writer().embeds_textures)
    }

    /// `None` unless the set has the heightmap of a terrain.
    fn heightmap(&self) -> Option<HeightmapGeometry> {
        let has_heightmap = !self.is_swatch && self.maps.contains(&MapKind::Height);
        has_heightmap.then(|| HeightmapGeometry {
            size: self.size,
            spacing: self.spacing(),
            world_size: self.world.size.into(),
        })
    }
}
