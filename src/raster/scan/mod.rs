//! Reads a scanned PBR material, a set of tiling images, into the mipmapped texels that a shader samples. It also finds
//! the material's features (stones, bricks), so that a blend can keep or drop each whole.
//!
//! Unlike a grid of elevations, an image's samples are the centres of its pixels, and it wraps.

// From the ground up. A module uses only those in the paragraphs above its own.

mod wrapping;

mod normals;
mod segmentation;

mod feature_map;
mod file_names;

mod mipmaps;

#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

pub use file_names::EXTENSIONS;
pub use normals::NormalMapConvention;

use super::decoded_image::DecodedImage;
use super::error::{ImportError, RasterNote};
use super::{Grid, import};
use crate::task::{Cancelled, Task};
use feature_map::FeatureMap;
use file_names::{MapRole, TextureSetFiles};
use mipmaps::{MaterialChannels, MipLevel};

/// Features are segmented on a grid no finer than this.
const FEATURE_SIDE: usize = 1024;
/// The share of a height map at either end that is left out of its range.
const OUTLIER_SHARE: f32 = 0.002;

#[derive(Debug, thiserror::Error)]
pub enum ScanError {
    #[error(transparent)]
    File(#[from] ImportError),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

pub struct ScanOptions {
    /// The normal map's convention, or `None` to detect it.
    pub convention: Option<NormalMapConvention>,
    /// An ID map to use in place of the set's own.
    pub id_map: Option<PathBuf>,
    /// The depth of a joint that parts two stones, as a share of the height's range.
    pub separation: f32,
    /// Larger pictures are reduced to this side, or the power of two below it.
    pub resolution: usize,
}

pub struct ScannedMaterial {
    /// The mip levels, the finest first. Each is square, with a power of two for its side.
    pub levels: Vec<MipLevel>,
    /// The tile's length from north to south over its width.
    pub aspect: f32,
    pub feature_size: f32,
    pub feature_share: f32,
    pub notes: Vec<RasterNote>,
}

/// The files that make up the set at `path`, which is one of them or their folder.
pub fn files(path: &Path) -> Result<Vec<PathBuf>, ImportError> {
    Ok(find(path)?.maps.into_values().collect())
}

fn find(path: &Path) -> Result<TextureSetFiles, ImportError> {
    file_names::find(path).map_err(|cause| cause.at(path))
}

/// Reads one map. Heights also come as TIFFs of one float or signed channel, which only the elevation reader takes.
fn read_map(path: &Path) -> Result<DecodedImage, ImportError> {
    let as_elevation = || Some(DecodedImage::from_grid(&import::read(path, &Default::default()).ok()?.grid));
    DecodedImage::read(path).or_else(|cause| as_elevation().ok_or_else(|| cause.at(path)))
}

impl ScannedMaterial {
    pub fn read(path: &Path, options: &ScanOptions, task: &Task) -> Result<Self, ScanError> {
        let mut set = find(path)?;
        set.maps.extend(options.id_map.clone().map(|path| (MapRole::Ids, path)));
        let open = |roles: &[MapRole]| {
            let Some((role, path)) = roles.iter().find_map(|role| set.maps.get_key_value(role)) else {
                return Ok(None);
            };
            task.progress("Reading textures", set.maps.range(..role).count() as f32 / set.maps.len() as f32)?;
            Ok::<_, ScanError>(Some((*role, read_map(path)?)))
        };

        // The first map sets the size. The others are brought to it, and one is held at a time.
        let first = open(&Vec::from_iter(set.maps.keys().copied()))?;
        let [width, length] = first.as_ref().map_or([1; 2], |(_, picture)| picture.size);
        let side = width.max(length).next_power_of_two().min(1 << options.resolution.ilog2());
        let aspect = length as f32 / width as f32;
        let constant = |value: f32| Grid::new(side, vec![value; side * side]);
        let colour = first.filter(|(role, _)| *role == MapRole::Albedo);
        let albedo = [0, 1, 2].map(|channel| {
            colour.as_ref().map_or_else(|| constant(0.18), |(_, picture)| picture.linear_channel(channel, side))
        });
        drop(colour);

        let mut remarks = Vec::new();
        let height = open(&[MapRole::Height, MapRole::Bump])?
            .map(|(_, picture)| stretch_contrast(picture.data_channel(0, side)));
        let normal = match (open(&[MapRole::Normal])?, &height) {
            (Some((_, picture)), _) => {
                let channels = [0, 1, 2].map(|channel| picture.data_channel(channel, side));
                let red_green = [&channels[0], &channels[1]];
                let found = options.convention.or_else(|| normals::convention_by_height(red_green, height.as_ref()?));
                let convention =
                    found.or(set.named_convention).unwrap_or_else(|| normals::convention_by_curl(red_green));
                let name = if convention == NormalMapConvention::OpenGl { "OpenGL" } else { "DirectX" };
                if options.convention.is_none() {
                    remarks.push(RasterNote::Guess(format!("its normals are read as {name}'s")));
                }
                normals::decoded(&channels, convention)
            }
            (None, Some(height)) => normals::of_height(height, aspect),
            (None, None) => [constant(0.0), constant(0.0)],
        };
        let grey = |roles: &[MapRole], packed_in: usize, absent: f32| {
            Ok::<_, ScanError>(match open(roles)? {
                Some((MapRole::Packed, picture)) => picture.data_channel(packed_in, side),
                Some((MapRole::Gloss, picture)) => picture.data_channel(0, side).map(|gloss| 1.0 - gloss),
                Some((_, picture)) => picture.data_channel(0, side),
                None => constant(absent),
            })
        };
        let occlusion = grey(&[MapRole::Occlusion, MapRole::Packed], 0, 1.0)?;
        let roughness = grey(&[MapRole::Roughness, MapRole::Packed, MapRole::Gloss], 1, 0.85)?;
        let metallic = grey(&[MapRole::Metallic, MapRole::Packed], 2, 0.0)?;

        let feature_side = side.min(FEATURE_SIDE);
        let labels = match (open(&[MapRole::Ids])?, &height) {
            (Some((_, picture)), _) => Some(segmentation::by_colour(&picture.id_colours(feature_side), feature_side)),
            (None, Some(height)) => {
                task.progress("Finding stones", 0.0)?;
                let coarse = |grid: &Grid| {
                    Grid::from_fn([feature_side; 2], |x, y| grid[[x, y].map(|at| at * side / feature_side)])
                };
                Some(segmentation::by_height(&coarse(height), &albedo.each_ref().map(coarse), options.separation))
            }
            (None, None) => None,
        };
        let features = labels.map_or_else(FeatureMap::none, |labels| FeatureMap::from_labels(&labels, feature_side));
        // Crevices are dark, so brightness is a fair stand-in for height in a blend.
        let height = height.unwrap_or_else(|| stretch_contrast(albedo[1].clone()));
        let levels = MaterialChannels { albedo, height, normal, roughness, occlusion, metallic }.levels(&features);
        Ok(Self { levels, aspect, feature_size: features.size, feature_share: features.share, notes: remarks })
    }

    pub fn bytes(&self) -> usize {
        self.levels.iter().flatten().map(|texels| size_of_val(&texels[..])).sum()
    }
}

/// Stretches the values to fill 0 to 1, since scans use any part of their range. A constant map becomes 0.5.
fn stretch_contrast(grid: Grid) -> Grid {
    let mut sample: Vec<f32> = grid.cells().iter().copied().step_by((grid.cells().len() / 100_000) | 1).collect();
    sample.sort_by(f32::total_cmp);
    let outliers = (OUTLIER_SHARE * sample.len() as f32) as usize;
    let low = sample[outliers];
    let high = sample[sample.len() - 1 - outliers];
    grid.map(|cell| if high > low { ((cell - low) / (high - low)).clamp(0.0, 1.0) } else { 0.5 })
}
