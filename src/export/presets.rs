//! What each engine wants, and the settings that follow from the artist's choices.

use std::collections::BTreeSet;

use glam::DVec2;

use super::job::{ExportError, refuse};
use crate::document::{Export, HeightFormat, MapKind, MeshFormat, Normals, Target, World};
use crate::raster::check_size;

/// A sample's index must be exact in an `f32`, halves included.
const MAX_SAMPLES: u64 = 1 << 23;
/// A mesh needs all of its tile in memory.
const MAX_MESH_SAMPLES: u64 = 8193 * 8193;

impl Target {
    pub fn title(self) -> &'static str {
        match self {
            Self::Plain => "Plain files",
            Self::Unreal => "Unreal Engine",
            Self::Unity => "Unity",
            Self::Godot => "Godot Terrain3D",
            Self::Gltf => "glTF",
        }
    }

    /// The sides of the square terrains that it is made for. Empty if any size will do.
    pub fn sides(self) -> &'static [u32] {
        match self {
            Self::Unreal => &[127, 253, 505, 1009, 2017, 4033, 8129],
            Self::Unity => &[33, 65, 129, 257, 513, 1025, 2049, 4097],
            _ => &[],
        }
    }

    /// The usual one first.
    pub fn height_formats(self) -> &'static [HeightFormat] {
        use HeightFormat::{Exr, Png, Raw, Tif};
        match self {
            Self::Plain | Self::Gltf => &[Tif, Png, Raw, Exr],
            Self::Unreal => &[Png, Raw],
            Self::Unity => &[Raw],
            Self::Godot => &[Exr, Raw],
        }
    }

    pub fn maps(self) -> BTreeSet<MapKind> {
        use MapKind::*;
        let own: &[MapKind] = match self {
            Self::Plain => &[Height, Roughness, Occlusion, Metallic, Orm, Weights, Splat],
            Self::Unreal => &[Height, Orm, Weights],
            Self::Unity => &[Height, Occlusion, Splat],
            Self::Godot => &[Height, Splat],
            Self::Gltf => &[Orm],
        };
        own.iter().copied().chain([Albedo, Normal, Marked]).collect()
    }

    /// The code that would stand for the top of the range. Unreal puts the middle at 32,768.
    pub(super) fn top_code(self) -> f64 {
        if self == Self::Unreal { 65536.0 } else { 65535.0 }
    }
}

/// Settings with nothing left open.
#[derive(Clone, Debug)]
pub struct Recipe {
    pub target: Target,
    /// Of one tile.
    pub size: [u32; 2],
    pub tiles: Option<[u32; 2]>,
    pub maps: BTreeSet<MapKind>,
    pub height_format: HeightFormat,
    pub range: Option<[f64; 2]>,
    pub normals: Normals,
    pub mesh: Option<MeshFormat>,
    pub mesh_error: f64,
    pub world: World,
    /// It is of a material that tiles, and not of a terrain.
    pub is_swatch: bool,
}

impl Recipe {
    pub fn new(settings: &Export, world: World, is_swatch: bool) -> Self {
        let target = settings.preset;
        let tiles = settings.tiles.filter(|_| !is_swatch);
        let of_tile = World {
            size: [0, 1].map(|axis| world.size[axis] / f64::from(tiles.map_or(1, |it| it[axis].max(1)))),
            ..world
        };
        let usual = match target.sides().iter().find(|&&side| side > 1000) {
            _ if is_swatch => [1024; 2],
            Some(&side) => [side; 2],
            None => of_tile.grid_size(1025),
        };
        let size = settings.size.unwrap_or(usual);
        let cell = [0, 1].map(|axis| of_tile.size[axis] / f64::from(size[axis].max(2) - 1));
        Self {
            target,
            size,
            tiles,
            maps: settings.maps.clone().unwrap_or_else(|| target.maps()),
            height_format: settings.height_format.unwrap_or(if is_swatch {
                HeightFormat::Png
            } else {
                target.height_formats()[0]
            }),
            range: if is_swatch { Some([0.0, 1.0]) } else { settings.range },
            normals: settings.normals.unwrap_or(if target == Target::Unreal {
                Normals::DirectX
            } else {
                Normals::OpenGl
            }),
            mesh: settings.mesh.or((target == Target::Gltf).then_some(MeshFormat::Glb)).filter(|_| !is_swatch),
            mesh_error: settings
                .mesh_error
                .unwrap_or_else(|| format!("{:.0e}", cell[0].max(cell[1]) / 8.0).parse().unwrap_or(1.0)),
            world,
            is_swatch,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.maps.is_empty() && self.mesh.is_none()
    }

    /// The samples in all the tiles together, which share their edges.
    pub fn whole_size(&self) -> [u64; 2] {
        let tiles = self.tiles.unwrap_or([1; 2]);
        [0, 1].map(|axis| u64::from(self.size[axis].saturating_sub(1)) * u64::from(tiles[axis]) + 1)
    }

    /// The metres between a terrain's samples.
    pub fn spacing(&self) -> DVec2 {
        DVec2::from(self.world.size) / DVec2::from(self.whole_size().map(|count| (count.max(2) - 1) as f64))
    }

    /// `suffix` follows the stem of a tile's files.
    pub(super) fn mesh_files(&self, suffix: &str) -> Vec<String> {
        let extensions: &[&str] = match self.mesh {
            Some(MeshFormat::Glb) => &["glb"],
            Some(MeshFormat::Obj) => &["obj", "mtl"],
            None => &[],
        };
        extensions.iter().map(|extension| format!("terrain{suffix}.{extension}")).collect()
    }

    pub fn has_whole_heights(&self) -> bool {
        self.maps.contains(&MapKind::Height) && matches!(self.height_format, HeightFormat::Png | HeightFormat::Raw)
    }

    /// Fails if it cannot be made, or if the engine could not read it. Gives any warning.
    pub fn check(&self) -> Result<Option<String>, ExportError> {
        let ([width, height], title) = (self.size, self.target.title());
        check_size(width, height)?;
        if width.min(height) < 2 || self.tiles.is_some_and(|tiles| tiles.contains(&0)) {
            return refuse("a set of maps needs at least 2 samples and 1 tile each way");
        }
        if self.whole_size().iter().any(|&count| count > MAX_SAMPLES) {
            return refuse(format!("the tiles together are over the limit of {MAX_SAMPLES} samples each way"));
        }
        if self.mesh.is_some() && u64::from(width) * u64::from(height) > MAX_MESH_SAMPLES {
            return refuse("a mesh is made from at most 8193 x 8193 samples; use tiles for more");
        }
        if !(self.mesh_error >= 0.0 && self.mesh_error.is_finite()) {
            return refuse("the mesh's error must be 0 m or more");
        }
        if self.range.is_some_and(|[low, high]| !(low < high && (high - low).is_finite())) {
            return refuse("the range of heights must go from low to high");
        }
        if self.is_swatch || !self.maps.contains(&MapKind::Height) {
            return Ok(None);
        }
        if !self.target.height_formats().contains(&self.height_format) {
            return refuse(format!(
                "{title} cannot read heights as {}",
                format!("{:?}", self.height_format).to_uppercase()
            ));
        }
        let (sides, spacing) = (self.target.sides(), self.spacing());
        let nearest =
            sides.iter().min_by_key(|side| side.abs_diff(width.max(height))).filter(|&&side| self.size != [side; 2]);
        match (self.target, nearest) {
            (Target::Unity, Some(side)) => {
                refuse(format!("{title} takes only squares of 2^n + 1 samples, from 33 to 4097; the nearest is {side}"))
            }
            (_, Some(side)) => Ok(Some(format!(
                "{title} will pad or resample {width} x {height} samples; the nearest size that it takes as it is is {side}"
            ))),
            (Target::Godot, _) if (spacing.x / spacing.y - 1.0).abs() > 2e-3 => {
                let rows = (f64::from(height - 1) * spacing.y / spacing.x).round() + 1.0;
                Ok(Some(format!(
                    "{title} has square cells, and would stretch these; a size of {width}x{rows} keeps the shape"
                )))
            }
            _ => Ok(None),
        }
    }

    /// What to type into the engine: its own labels, and the numbers for them. `range` is that of 16-bit heights.
    pub(super) fn numbers(&self, range: Option<[f64; 2]>) -> Vec<(&'static str, Vec<f64>)> {
        let (spacing, half) = (self.spacing(), DVec2::from(self.world.size) / 2.0);
        let tile = spacing * DVec2::from(self.size.map(|count| f64::from(count - 1)));
        match (self.target, range) {
            _ if self.is_swatch || !self.maps.contains(&MapKind::Height) => Vec::new(),
            (Target::Unreal, Some([low, high])) => vec![
                ("Location", vec![0.0, 0.0, 50.0 * (low + high)]),
                ("Scale", vec![100.0 * spacing.x, 100.0 * spacing.y, (high - low) * 100.0 / 512.0]),
            ],
            (Target::Unity, Some([low, high])) => vec![
                ("Resolution", vec![self.size[0].into()]),
                ("Terrain Size", vec![tile.x, high - low, tile.y]),
                ("Position", vec![-half.x, low, half.y - tile.y]),
            ],
            (Target::Godot, _) => {
                let of_raw =
                    range.map(|range| [("R16 Range", range.to_vec()), ("R16 Size", self.size.map(f64::from).to_vec())]);
                let own = [("Vertex Spacing", vec![spacing.x]), ("Import Position", vec![-half.x, -half.y])];
                own.into_iter().chain(of_raw.into_iter().flatten()).collect()
            }
            _ => Vec::new(),
        }
    }
}
