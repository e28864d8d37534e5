//! Scanned materials: a set of tiling pictures, read into the texels that a shader samples.
//!
//! Unlike a grid of elevations, a picture's samples are the centres of its pixels, and it wraps.

mod features;
mod levels;
mod names;
mod normals;
mod segment;

#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

pub use names::EXTENSIONS;

use super::error::{Cause, ImportError, Remark};
use super::picture::Picture;
use super::{Grid, import};
use crate::task::{Cancelled, Task};
use features::Features;
use levels::{Channels, Level};
use names::{Role, Set};

/// Stones are told apart on a grid no finer than this.
const FEATURE_SIDE: usize = 1024;
/// The share of a height map at either end that is left out of its range.
const OUTLIERS: f32 = 0.002;

#[derive(Debug, thiserror::Error)]
pub enum ScanError {
    #[error(transparent)]
    File(#[from] ImportError),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// Which way a normal map's green points: up the picture in OpenGL, and down it in DirectX.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Convention {
    OpenGl,
    DirectX,
}

pub struct Options {
    /// `None` to find it out.
    pub convention: Option<Convention>,
    /// In place of the set's own.
    pub id_map: Option<PathBuf>,
    /// The depth of a joint that parts two stones, as a share of the height's range.
    pub separation: f32,
    /// Larger pictures are reduced to this side, or the power of two below it.
    pub resolution: usize,
}

pub struct Scan {
    /// The finest first. Each is square, with a power of two for its side.
    pub levels: Vec<Level>,
    /// The tile's length from north to south over its width.
    pub aspect: f32,
    pub feature_size: f32,
    pub feature_share: f32,
    pub remarks: Vec<Remark>,
}

/// The files that make up the set at `path`, which is one of them or their folder.
pub fn files(path: &Path) -> Result<Vec<PathBuf>, ImportError> {
    Ok(find(path)?.maps.into_values().collect())
}

fn find(path: &Path) -> Result<Set, ImportError> {
    names::find(path).map_err(|cause| cause.at(path))
}

/// Heights also come as TIFFs of one float or signed channel, which only the reader of elevations takes.
fn picture(path: &Path) -> Result<Picture, ImportError> {
    let as_elevation = || Some(Picture::of_grid(&import::read(path, &Default::default()).ok()?.grid));
    Picture::read(path).or_else(|cause| as_elevation().ok_or_else(|| cause.at(path)))
}

impl Scan {
    pub fn read(path: &Path, options: &Options, task: &Task) -> Result<Self, ScanError> {
        let mut set = find(path)?;
        set.maps.extend(options.id_map.clone().map(|path| (Role::Ids, path)));
        let open = |roles: &[Role]| {
            let Some((role, path)) = roles.iter().find_map(|role| set.maps.get_key_value(role)) else {
                return Ok(None);
            };
            task.progress("Reading textures", set.maps.range(..role).count() as f32 / set.maps.len() as f32)?;
            Ok::<_, ScanError>(Some((*role, picture(path)?)))
        };

        // The first map sets the size. The others are brought to it, and one is held at a time.
        let first = open(&Vec::from_iter(set.maps.keys().copied()))?;
        let [width, length] = first.as_ref().map_or([1; 2], |(_, picture)| picture.size);
        let side = width.max(length).next_power_of_two().min(1 << options.resolution.ilog2());
        let aspect = length as f32 / width as f32;
        let even = |value: f32| Grid::new(side, vec![value; side * side]);
        let colour = first.filter(|(role, _)| *role == Role::Albedo);
        let albedo = [0, 1, 2]
            .map(|channel| colour.as_ref().map_or_else(|| even(0.18), |(_, picture)| picture.light(channel, side)));
        drop(colour);

        let mut remarks = Vec::new();
        let height = open(&[Role::Height, Role::Bump])?.map(|(_, picture)| stretched(picture.data(0, side)));
        let normal = match (open(&[Role::Normal])?, &height) {
            (Some((_, picture)), _) => {
                let channels = [0, 1, 2].map(|channel| picture.data(channel, side));
                let leaning = [&channels[0], &channels[1]];
                let found = options.convention.or_else(|| normals::convention_by_height(leaning, height.as_ref()?));
                let convention = found.or(set.named_convention).unwrap_or_else(|| normals::convention_by_curl(leaning));
                let name = if convention == Convention::OpenGl { "OpenGL" } else { "DirectX" };
                remarks.extend(
                    options.convention.is_none().then(|| Remark::Guess(format!("its normals are read as {name}'s"))),
                );
                normals::decoded(&channels, convention)
            }
            (None, Some(height)) => normals::of_height(height, aspect),
            (None, None) => [even(0.0), even(0.0)],
        };
        let grey = |roles: &[Role], packed_in: usize, absent: f32| {
            Ok::<_, ScanError>(match open(roles)? {
                Some((Role::Packed, picture)) => picture.data(packed_in, side),
                Some((Role::Gloss, picture)) => picture.data(0, side).map(|gloss| 1.0 - gloss),
                Some((_, picture)) => picture.data(0, side),
                None => even(absent),
            })
        };
        let occlusion = grey(&[Role::Occlusion, Role::Packed], 0, 1.0)?;
        let roughness = grey(&[Role::Roughness, Role::Packed, Role::Gloss], 1, 0.85)?;
        let metallic = grey(&[Role::Metallic, Role::Packed], 2, 0.0)?;

        let across = side.min(FEATURE_SIDE);
        let labels = match (open(&[Role::Ids])?, &height) {
            (Some((_, picture)), _) => Some(segment::by_colour(&picture.codes(across), across)),
            (None, Some(height)) => {
                task.progress("Finding stones", 0.0)?;
                let coarse = |grid: &Grid| Grid::from_fn([across; 2], |x, y| grid[[x, y].map(|at| at * side / across)]);
                Some(segment::by_height(&coarse(height), &albedo.each_ref().map(coarse), options.separation))
            }
            (None, None) => None,
        };
        let features = labels.map_or_else(Features::none, |labels| Features::of(&labels, across));
        // Crevices are dark, so brightness is a fair stand-in for height in a blend.
        let height = height.unwrap_or_else(|| stretched(albedo[1].clone()));
        let levels = Channels { albedo, height, normal, roughness, occlusion, metallic }.levels(&features);
        Ok(Self { levels, aspect, feature_size: features.size, feature_share: features.share, remarks })
    }

    pub fn bytes(&self) -> usize {
        self.levels.iter().flatten().map(|texels| size_of_val(&texels[..])).sum()
    }
}

/// To fill 0 to 1, since scans use any part of their range. A level one is 0.5.
fn stretched(grid: Grid) -> Grid {
    let mut sample: Vec<f32> = grid.cells().iter().copied().step_by((grid.cells().len() / 100_000) | 1).collect();
    sample.sort_by(f32::total_cmp);
    let outliers = (OUTLIERS * sample.len() as f32) as usize;
    let (low, high) = (sample[outliers], sample[sample.len() - 1 - outliers]);
    grid.map(|cell| if high > low { ((cell - low) / (high - low)).clamp(0.0, 1.0) } else { 0.5 })
}

/// The cell at an offset from another. The side is a power of two.
fn wrapped(grid: &Grid, at: [usize; 2], offset: [isize; 2]) -> f32 {
    grid[[0, 1].map(|axis| at[axis].wrapping_add_signed(offset[axis]) & (grid.width() - 1))]
}

/// The cells west, east, north and south of one, by index.
fn neighbours(cell: usize, side: usize) -> [usize; 4] {
    let (row, all) = (cell & !(side - 1), side * side - 1);
    [
        row | cell.wrapping_sub(1) & (side - 1),
        row | (cell + 1) & (side - 1),
        cell.wrapping_sub(side) & all,
        (cell + side) & all,
    ]
}
