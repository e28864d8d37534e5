//! [`StudyArea`]: an image and its elevation, co-registered on one grid. That is the image's grid, cropped to where the
//! two overlap. The elevation is reprojected onto it bicubically, after a blur if it is the finer of the two.

use std::path::{Path, PathBuf};

use glam::{DVec2, Vec2, Vec3};
use rayon::prelude::*;

use super::error::{LandCoverError, refuse};
use super::imagery;
use super::reprojection::{CellMapping, centre_on_earth, inherit_crs};
use crate::files::ProtectedInputs;
use crate::memory;
use crate::raster::import::{self, Elevation};
use crate::raster::{self, GeoPlacement, Grid, RasterFormat, RasterLayout, RasterNote};
use crate::task::Task;

const MAX_PIXELS: usize = 1 << 26;
const MIN_PIXELS: usize = 64;
/// The longer side in metres, for an elevation file that does not say how large it is.
const ASSUMED_SIDE: f32 = 16_000.0;
/// The height of white in metres, for an elevation file that holds shades.
const ASSUMED_RELIEF: f32 = 1500.0;

#[derive(Clone)]
pub struct StudyArea {
    /// Linear red, green and blue. Where either file has no data they are filled in.
    pub color: [Grid; 3],
    /// In metres.
    pub height: Grid,
    /// Whether both files have data at each pixel.
    pub has_data: Vec<bool>,
    /// The size of a pixel in metres, east and south.
    pub cell: Vec2,
    pub latitude: Option<f32>,
    pub placement: Option<GeoPlacement>,
    /// The elevation file, if it covers just this ground and can be used as it is.
    pub height_file: Option<PathBuf>,
    /// What was guessed on the way.
    pub notes: Vec<String>,
    /// The files that were read, which no result may replace.
    pub inputs: ProtectedInputs,
    /// The size of the image before it was cropped.
    image_size: [usize; 2],
    /// The column and row of that image at which the crop begins.
    crop_origin: [usize; 2],
}

/// A raster's size, and where it lies if it says.
struct RasterFrame<'a> {
    size: [usize; 2],
    placement: Option<&'a GeoPlacement>,
}

impl<'a> RasterFrame<'a> {
    fn new(size: [usize; 2], placement: Option<&'a GeoPlacement>) -> Self {
        Self { size, placement }
    }
}

/// Finds where the image's pixels lie in the raster at `path`. Unless both are georeferenced, they must have the same
/// shape.
fn align(image: RasterFrame<'_>, raster: RasterFrame<'_>, path: &Path) -> Result<CellMapping, LandCoverError> {
    let RasterFrame { size, placement: own } = image;
    let RasterFrame { size: other_size, placement: other } = raster;
    let shape = |[width, height]: [usize; 2]| width as f32 / height as f32;
    let reason = match own.zip(other) {
        Some((own, other)) => match CellMapping::between(own, other) {
            Ok(mapping) => return Ok(mapping),
            Err(reason) => reason.to_string(),
        },
        None if (shape(size) / shape(other_size) - 1.0).abs() < 0.02 => {
            return Ok(CellMapping::stretching(size, other_size));
        }
        None => format!(
            "they do not both say where they lie, and their shapes differ ({} x {} and {} x {})",
            other_size[0], other_size[1], size[0], size[1]
        ),
    };
    refuse(format!("{} cannot be aligned with the image: {reason}", path.display()))
}

fn no_overlap_error(path: &Path, own: Option<&GeoPlacement>, other: Option<&GeoPlacement>) -> LandCoverError {
    let describe = |point: DVec2| {
        let north_south = if point.y < 0.0 { 'S' } else { 'N' };
        let east_west = if point.x < 0.0 { 'W' } else { 'E' };
        format!("{:.3}°{north_south} {:.3}°{east_west}", point.y.abs(), point.x.abs())
    };
    let middles = other.and_then(centre_on_earth).zip(own.and_then(centre_on_earth));
    let detail = middles
        .map(|(other, own)| format!(": it lies around {}, and the image around {}", describe(other), describe(own)));
    LandCoverError::Refused(format!("{} does not overlap the image{}", path.display(), detail.unwrap_or_default()))
}

/// The first and last corners of the bounding box of the cells that are not NaN.
fn data_bounds(grid: &Grid) -> Option<[[usize; 2]; 2]> {
    let width = grid.width();
    let cells = (0..grid.cells().len()).into_par_iter().filter(|&cell| !grid.cells()[cell].is_nan());
    cells.map(|cell| [[cell % width, cell / width]; 2]).reduce_with(|a, b| {
        [[0, 1].map(|axis| a[0][axis].min(b[0][axis])), [0, 1].map(|axis| a[1][axis].max(b[1][axis]))]
    })
}

impl StudyArea {
    pub fn open(height_path: &Path, image_path: &Path, task: &Task) -> Result<Self, LandCoverError> {
        task.progress("Reading", 0.0)?;
        let (elevation, image) =
            rayon::join(|| import::read(height_path, &Default::default()), || imagery::read(image_path));
        let Elevation {
            grid: mut heights,
            cell_size,
            tile_cell_size,
            metres_per_unit: unit,
            white_level: white,
            notes: remarks,
            ..
        } = elevation?;
        let imagery::Imagery { color, placement, guess } = image?;
        let image_size = color[0].size();
        let source = heights.size();
        if image_size[0] * image_size[1] > MAX_PIXELS {
            return refuse(format!(
                "{} has more than the limit of 2^26 ({MAX_PIXELS}) pixels; cut it into parts",
                image_path.display()
            ));
        }
        let mut notes = Vec::from_iter(
            remarks.into_iter().map(|(RasterNote::Guess(text) | RasterNote::Warning(text))| text).chain(guess),
        );
        let height_placement = import::placement_of(height_path, source)?;
        let image_frame = RasterFrame::new(image_size, placement.as_ref());
        let mapping = align(image_frame, RasterFrame::new(source, height_placement.as_ref()), height_path)?;
        if placement.is_none() || height_placement.is_none() {
            notes.push("the files do not both say where they lie, so they are taken to cover the same ground".into());
        }

        task.progress("Aligning", 0.5)?;
        let nearest = mapping.resample_nearest(&heights, image_size);
        let [crop_origin, last] = data_bounds(&nearest)
            .ok_or_else(|| no_overlap_error(height_path, placement.as_ref(), height_placement.as_ref()))?;
        let size = [0, 1].map(|axis| last[axis] + 1 - crop_origin[axis]);
        let crop = |grid: &Grid| Grid::from_fn(size, |x, y| grid[[crop_origin[0] + x, crop_origin[1] + y]]);
        let mut color = color.each_ref().map(crop);
        let is_known = Vec::from_iter(
            color[0].cells().iter().zip(crop(&nearest).cells()).map(|(red, height)| !(red + height).is_nan()),
        );
        if size[0].min(size[1]) < 4 || is_known.iter().filter(|is_known| **is_known).count() < MIN_PIXELS {
            return refuse(format!(
                "{} and the image share fewer than {MIN_PIXELS} pixels that have data",
                height_path.display()
            ));
        }
        color.par_iter_mut().for_each(raster::fill_voids);

        // One pixel's step across and down, measured in the elevation's cells at the middle of the crop.
        let [x, y] = [0, 1].map(|axis| crop_origin[axis] + size[axis] / 2);
        let steps = [mapping.at(x + 1, y), mapping.at(x, y + 1)].map(|next| next - mapping.at(x, y));
        let source_cell = cell_size.or(tile_cell_size).map(|cell| DVec2::from(cell).as_vec2()).unwrap_or_else(|| {
            notes.push(format!(
                "the elevation does not say how large it is, so it is taken to be {ASSUMED_SIDE} m across"
            ));
            Vec2::splat(ASSUMED_SIDE / source[0].max(source[1]) as f32)
        });
        let scale = white.map_or(unit, |white| {
            notes.push(format!("the elevation holds shades, not heights, so white is taken as {ASSUMED_RELIEF} m"));
            ASSUMED_RELIEF / white
        });
        raster::fill_voids(&mut heights);
        // An elevation that is finer than the image is low-passed first, or it would alias.
        let deviation = 0.5 * (steps[0].length_squared() - 1.0).max(0.0).sqrt();
        let heights = if deviation > 0.3 { raster::blur(&heights, [deviation; 2], &task.quiet())? } else { heights };

        // The file can be used as it is if three of its corners fall on the image's.
        let far = Vec2::from(source.map(|count| (count - 1) as f32));
        let ends = [
            ([0, 0], Vec2::ZERO),
            ([image_size[0] - 1, image_size[1] - 1], far),
            ([image_size[0] - 1, 0], far * Vec2::X),
        ];
        let is_same_ground =
            ends.iter().all(|&([x, y], end)| mapping.at(x, y).distance(end) < steps[0].length().max(1.0));
        let placement = placement.map(|own| inherit_crs(own, height_placement.as_ref())).or_else(|| {
            let step = DVec2::from([0, 1].map(|axis| source[axis] as f64 / image_size[axis] as f64));
            height_placement
                .map(|placement| placement.resampled(step / 2.0 - 0.5, step, image_size.map(|count| count as u32)))
        });
        let placement = placement.map(|placement| {
            placement.resampled(crop_origin.map(|at| at as f64).into(), DVec2::ONE, size.map(|count| count as u32))
        });
        let mut inputs = ProtectedInputs::default();
        inputs.add("the elevation", import::sources(height_path));
        inputs.add("the image", import::sources(image_path));
        Ok(Self {
            inputs,
            color,
            height: crop(&mapping.resample_bicubic(&heights, image_size)).map(|height| height * scale),
            has_data: is_known,
            cell: steps.map(|step| (step * source_cell).length().max(1e-4)).into(),
            latitude: placement.as_ref().and_then(centre_on_earth).map(|middle| middle.y as f32),
            placement,
            height_file: (is_same_ground && size == image_size && white.is_none()).then(|| height_path.into()),
            notes,
            image_size,
            crop_origin,
        })
    }

    pub fn add_input(&mut self, role: &str, path: &Path) {
        self.inputs.add(role, import::sources(path));
    }

    /// Fails if a job that takes so much for each pixel cannot fit in memory.
    pub(super) fn check_memory(&self, job: &str, bytes_per_pixel: u64, task: &Task) -> Result<(), LandCoverError> {
        let warning = memory::check_grid(job, self.size().map(|side| side as u32), bytes_per_pixel)?;
        if let Some(warning) = warning {
            task.warn(warning);
        }
        Ok(())
    }

    pub fn size(&self) -> [usize; 2] {
        self.height.size()
    }

    /// The size in metres, from the first pixel to the last.
    pub fn extent(&self) -> [f32; 2] {
        [0, 1].map(|axis| self.cell[axis] * (self.size()[axis] - 1) as f32)
    }

    pub fn color_at(&self, pixel: usize) -> Vec3 {
        self.color.each_ref().map(|channel| channel.cells()[pixel]).into()
    }

    pub fn normal_at(&self, pixel: usize) -> Vec3 {
        let [east, south] = self.height.gradient(pixel % self.size()[0], pixel / self.size()[0], self.cell.into());
        Vec3::new(-east, 1.0, -south).normalize()
    }

    /// The slope in degrees.
    pub fn slope_at(&self, pixel: usize) -> f32 {
        self.normal_at(pixel).y.min(1.0).acos().to_degrees()
    }

    /// Resamples another file's codes to each pixel, by nearest neighbour, with NaN where it has none. A colour's code
    /// is its three bytes.
    pub fn resample_codes(&self, path: &Path) -> Result<Grid, LandCoverError> {
        let import::StoredRaster { mut channels, placement, white } = import::read_stored(path)?;
        if let [red, green, blue] = &channels[..] {
            let byte = |code: f32| (code * 255.0 / white.unwrap_or(255.0)).round();
            let is_grey = [green, blue]
                .iter()
                .all(|other| red.cells().iter().zip(other.cells()).all(|(a, b)| a.to_bits() == b.to_bits()));
            let packed = |x, y| 65536.0 * byte(red[[x, y]]) + 256.0 * byte(green[[x, y]]) + byte(blue[[x, y]]);
            channels[0] = if is_grey { red.clone() } else { Grid::from_fn(red.size(), packed) };
        }
        let source = &channels[0];
        let own = self.placement.as_ref();
        let codes = match own.zip(placement.as_ref()) {
            Some(_) => {
                let frame = RasterFrame::new(source.size(), placement.as_ref());
                align(RasterFrame::new(self.size(), own), frame, path)?.resample_nearest(source, self.size())
            }
            None => {
                let mapping =
                    align(RasterFrame::new(self.image_size, None), RasterFrame::new(source.size(), None), path)?;
                let uncropped = mapping.resample_nearest(source, self.image_size);
                Grid::from_fn(self.size(), |x, y| uncropped[[self.crop_origin[0] + x, self.crop_origin[1] + y]])
            }
        };
        let has_data = |grid: &Grid| grid.cells().iter().any(|code| !code.is_nan());
        if has_data(source) && !has_data(&codes) {
            Err(no_overlap_error(path, own, placement.as_ref()))
        } else {
            Ok(codes)
        }
    }

    /// Writes a raster with this area's size and georeferencing.
    pub(super) fn write(&self, path: &Path, format: RasterFormat, channels: &[&Grid]) -> Result<(), LandCoverError> {
        let [width, height] = self.size();
        let placement = self.placement.clone();
        let layout = RasterLayout { size: [width as u32, height as u32], channels: channels.len(), format, placement };
        let row = |y: usize| (0..width).flat_map(|x| channels.iter().map(move |channel| channel[[x, y]])).collect();
        Ok(raster::write_rows(path, &layout, (0..height).map(row))?)
    }
}
