//! A picture of a place and its elevation, on one grid: that of the picture, as far as the two overlap.

use std::path::{Path, PathBuf};

use glam::{DVec2, Vec2, Vec3};
use rayon::prelude::*;

use super::error::{LandError, refuse};
use super::imagery;
use super::projection::{Mapping, middle_of, on_map_of};
use crate::files::Inputs;
use crate::memory;
use crate::raster::import::{self, Elevation};
use crate::raster::{self, Format, Grid, Layout, Placement, Remark};
use crate::task::Task;

const MOST_PIXELS: usize = 1 << 26;
const FEWEST_PIXELS: usize = 64;
/// For files that say neither how large nor how high they are: the longer side, and the relief, in metres.
const GUESSES: [f32; 2] = [16_000.0, 1500.0];

#[derive(Clone)]
pub struct Place {
    /// Linear red, green and blue. Where either file has no data they are filled in.
    pub color: [Grid; 3],
    /// In metres.
    pub height: Grid,
    /// Whether both files have data at each pixel.
    pub is_known: Vec<bool>,
    /// In metres east and south.
    pub cell: Vec2,
    pub latitude: Option<f32>,
    pub placement: Option<Placement>,
    /// The elevation file, if it covers just this ground and can be used as it is.
    pub height_file: Option<PathBuf>,
    /// What was guessed on the way.
    pub notes: Vec<String>,
    /// The files that it and what is learnt from it were read from, which no result may replace.
    pub inputs: Inputs,
    /// The whole picture's size, and where in it this begins.
    whole: [usize; 2],
    corner: [usize; 2],
}

/// Where the cells of one file lie in another. Files that do not both say must have the same shape.
fn mapping(
    (size, own): ([usize; 2], Option<&Placement>),
    (other_size, other): ([usize; 2], Option<&Placement>),
    path: &Path,
) -> Result<Mapping, LandError> {
    let shape = |[width, height]: [usize; 2]| width as f32 / height as f32;
    let reason = match own.zip(other) {
        Some((own, other)) => match Mapping::between(own, other) {
            Ok(mapping) => return Ok(mapping),
            Err(reason) => reason,
        },
        None if (shape(size) / shape(other_size) - 1.0).abs() < 0.02 => {
            return Ok(Mapping::stretching(size, other_size));
        }
        None => format!(
            "they do not both say where they lie, and their shapes differ ({} x {} and {} x {})",
            other_size[0], other_size[1], size[0], size[1]
        ),
    };
    refuse(format!("{} cannot be aligned with the image: {reason}", path.display()))
}

fn apart(path: &Path, own: Option<&Placement>, other: Option<&Placement>) -> LandError {
    let said = |place: DVec2| {
        format!(
            "{:.3}°{} {:.3}°{}",
            place.y.abs(),
            if place.y < 0.0 { 'S' } else { 'N' },
            place.x.abs(),
            if place.x < 0.0 { 'W' } else { 'E' }
        )
    };
    let middles = other.and_then(middle_of).zip(own.and_then(middle_of));
    let detail =
        middles.map(|(other, own)| format!(": it lies around {}, and the image around {}", said(other), said(own)));
    LandError::Refused(format!("{} does not overlap the image{}", path.display(), detail.unwrap_or_default()))
}

impl Place {
    pub fn open(height_path: &Path, image_path: &Path, task: &Task) -> Result<Self, LandError> {
        task.progress("Reading", 0.0)?;
        let (elevation, image) =
            rayon::join(|| import::read(height_path, &Default::default()), || imagery::read(image_path));
        let (
            Elevation { grid: mut heights, cell_size, tile_cell_size, unit, white, remarks, .. },
            imagery::Imagery { color, placement, guess },
        ) = (elevation?, image?);
        let (whole, source) = (color[0].size(), heights.size());
        if whole[0] * whole[1] > MOST_PIXELS {
            return refuse(format!(
                "{} has more than the limit of 2^26 ({MOST_PIXELS}) pixels; cut it into parts",
                image_path.display()
            ));
        }
        let mut notes =
            Vec::from_iter(remarks.into_iter().map(|(Remark::Guess(text) | Remark::Warning(text))| text).chain(guess));
        let height_placement = import::placement_of(height_path, source)?;
        let mapping = mapping((whole, placement.as_ref()), (source, height_placement.as_ref()), height_path)?;
        if placement.is_none() || height_placement.is_none() {
            notes.push("the files do not both say where they lie, so they are taken to cover the same ground".into());
        }

        task.progress("Aligning", 0.5)?;
        let nearest = mapping.nearest(&heights, whole);
        let known = |cell: &usize| !nearest.cells()[*cell].is_nan();
        let places =
            (0..whole[0] * whole[1]).into_par_iter().filter(known).map(|cell| [[cell % whole[0], cell / whole[0]]; 2]);
        let bounds = places.reduce_with(|a, b| {
            [[0, 1].map(|axis| a[0][axis].min(b[0][axis])), [0, 1].map(|axis| a[1][axis].max(b[1][axis]))]
        });
        let [corner, last] = bounds.ok_or_else(|| apart(height_path, placement.as_ref(), height_placement.as_ref()))?;
        let size = [0, 1].map(|axis| last[axis] + 1 - corner[axis]);
        let cut = |grid: &Grid| Grid::from_fn(size, |x, y| grid[[corner[0] + x, corner[1] + y]]);
        let mut color = color.each_ref().map(cut);
        let is_known = Vec::from_iter(
            color[0].cells().iter().zip(cut(&nearest).cells()).map(|(red, height)| !(red + height).is_nan()),
        );
        if size[0].min(size[1]) < 4 || is_known.iter().filter(|is_known| **is_known).count() < FEWEST_PIXELS {
            return refuse(format!(
                "{} and the image share fewer than {FEWEST_PIXELS} pixels that have data",
                height_path.display()
            ));
        }
        color.par_iter_mut().for_each(raster::fill_voids);

        // The elevation's cells for one of the picture's, in the middle of it.
        let [x, y] = [0, 1].map(|axis| corner[axis] + size[axis] / 2);
        let steps = [mapping.at(x + 1, y), mapping.at(x, y + 1)].map(|next| next - mapping.at(x, y));
        let source_cell = cell_size.or(tile_cell_size).map(|cell| DVec2::from(cell).as_vec2()).unwrap_or_else(|| {
            notes.push(format!(
                "the elevation does not say how large it is, so it is taken to be {} m across",
                GUESSES[0]
            ));
            Vec2::splat(GUESSES[0] / source[0].max(source[1]) as f32)
        });
        let scale = white.map_or(unit, |white| {
            notes.push(format!("the elevation holds shades, not heights, so white is taken as {} m", GUESSES[1]));
            GUESSES[1] / white
        });
        raster::fill_voids(&mut heights);
        let deviation = 0.5 * (steps[0].length_squared() - 1.0).max(0.0).sqrt();
        let heights = if deviation > 0.3 { raster::blur(&heights, [deviation; 2], &task.quiet())? } else { heights };

        let far = Vec2::from(source.map(|count| (count - 1) as f32));
        let ends = [([0, 0], Vec2::ZERO), ([whole[0] - 1, whole[1] - 1], far), ([whole[0] - 1, 0], far * Vec2::X)];
        let is_same_ground =
            ends.iter().all(|&([x, y], end)| mapping.at(x, y).distance(end) < steps[0].length().max(1.0));
        let placement = placement.map(|own| on_map_of(own, height_placement.as_ref())).or_else(|| {
            let step = DVec2::from([0, 1].map(|axis| source[axis] as f64 / whole[axis] as f64));
            height_placement.map(|it| it.resampled(step / 2.0 - 0.5, step, whole.map(|count| count as u32)))
        });
        let placement = placement
            .map(|it| it.resampled(corner.map(|at| at as f64).into(), DVec2::ONE, size.map(|count| count as u32)));
        let mut inputs = Inputs::default();
        inputs.add("the elevation", import::sources(height_path));
        inputs.add("the image", import::sources(image_path));
        Ok(Self {
            inputs,
            color,
            height: cut(&mapping.smooth(&heights, whole)).map(|height| height * scale),
            is_known,
            cell: steps.map(|step| (step * source_cell).length().max(1e-4)).into(),
            latitude: placement.as_ref().and_then(middle_of).map(|middle| middle.y as f32),
            placement,
            height_file: (is_same_ground && size == whole && white.is_none()).then(|| height_path.into()),
            notes,
            whole,
            corner,
        })
    }

    pub fn add_input(&mut self, role: &str, path: &Path) {
        self.inputs.add(role, import::sources(path));
    }

    /// Fails if a job that takes so much for each pixel cannot fit in memory.
    pub(super) fn check_memory(&self, job: &str, bytes_per_pixel: u64, task: &Task) -> Result<(), LandError> {
        let warning = memory::check_grid(job, self.size().map(|side| side as u32), bytes_per_pixel)?;
        warning.into_iter().for_each(|warning| task.warn(warning));
        Ok(())
    }

    pub fn size(&self) -> [usize; 2] {
        self.height.size()
    }

    /// In metres, from the first pixel to the last.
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

    /// In degrees.
    pub fn slope_at(&self, pixel: usize) -> f32 {
        self.normal_at(pixel).y.min(1.0).acos().to_degrees()
    }

    /// The codes of another file at each pixel, or NaN. A colour's code is its three bytes.
    pub fn codes_of(&self, path: &Path) -> Result<Grid, LandError> {
        let import::Codes { mut channels, placement, white } = import::read_codes(path)?;
        if let [red, green, blue] = &channels[..] {
            let byte = |code: f32| (code * 255.0 / white.unwrap_or(255.0)).round();
            let is_grey = [green, blue]
                .iter()
                .all(|other| red.cells().iter().zip(other.cells()).all(|(a, b)| a.to_bits() == b.to_bits()));
            let packed = |x, y| 65536.0 * byte(red[[x, y]]) + 256.0 * byte(green[[x, y]]) + byte(blue[[x, y]]);
            channels[0] = if is_grey { red.clone() } else { Grid::from_fn(red.size(), packed) };
        }
        let (source, own) = (&channels[0], self.placement.as_ref());
        let codes = match own.zip(placement.as_ref()) {
            Some(_) => {
                mapping((self.size(), own), (source.size(), placement.as_ref()), path)?.nearest(source, self.size())
            }
            None => {
                let whole = mapping((self.whole, None), (source.size(), None), path)?.nearest(source, self.whole);
                Grid::from_fn(self.size(), |x, y| whole[[self.corner[0] + x, self.corner[1] + y]])
            }
        };
        let has_data = |grid: &Grid| grid.cells().iter().any(|code| !code.is_nan());
        if has_data(source) && !has_data(&codes) { Err(apart(path, own, placement.as_ref())) } else { Ok(codes) }
    }

    /// Writes a raster that lies as this does.
    pub(super) fn write(&self, path: &Path, format: Format, channels: &[&Grid]) -> Result<(), LandError> {
        let ([width, height], placement) = (self.size(), self.placement.clone());
        let layout = Layout { size: [width as u32, height as u32], channels: channels.len(), format, placement };
        let row = |y: usize| (0..width).flat_map(|x| channels.iter().map(move |channel| channel[[x, y]])).collect();
        Ok(raster::write_rows(path, &layout, (0..height).map(row))?)
    }
}
