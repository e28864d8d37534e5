//! Fits surface layers to an image (Dachsbacher, Bolch and Stamminger 2006, §5).
//!
//! The image's colours are clustered into surface types, and each type gets a response curve over each of five
//! predictors that any terrain has: altitude, slope, sun exposure, rainfall and temperature.

// From the ground up. A module uses only those in the paragraphs above its own.

mod clustering;
mod predictors;

mod response_curves;

mod project;

use std::path::{Path, PathBuf};

use fastrand::Rng;

use super::color::Lab;
use super::error::{LandCoverError, refuse};
use super::statistics::quantile;
use super::study_area::StudyArea;
use super::topographic_correction::{CorrectedImage, SunEstimate};
use crate::files::{self, OutputFolder};
use crate::raster::{Grid, RasterFormat};
use crate::task::Task;
pub use clustering::{SurfaceType, nearest_centre};
use predictors::PredictorGrids;

pub const TYPE_LIMITS: [usize; 2] = [1, 12];
const MAX_SAMPLES: usize = 60_000;
/// Peak memory, besides the study area itself.
const BYTES_PER_PIXEL: u64 = 50;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct FitOptions {
    pub keeps_shading: bool,
    /// White below this altitude is cloud.
    pub snow_line: Option<f32>,
}

/// A pixel to learn from.
struct PixelSample {
    color: Lab,
    predictors: [f32; predictors::COUNT],
}

/// An image made ready for fitting: its sun, its albedo, and a sample of its pixels with their predictors.
pub struct ImageAnalysis {
    pub area: StudyArea,
    /// The colours without the sun's shading, unless that is kept.
    pub albedo: [Grid; 3],
    pub sun: SunEstimate,
    samples: Vec<PixelSample>,
}

/// Fails if writing a project for this area to `path` would replace one of its inputs.
pub fn check_outputs(area: &StudyArea, path: &Path) -> Result<(), LandCoverError> {
    area.inputs.check(path)?;
    if area.height_file.is_none() {
        area.inputs.check(&aligned_height_file(path))?;
    }
    Ok(())
}

fn aligned_height_file(project: &Path) -> PathBuf {
    project.with_file_name(format!("{}-height.tif", project.file_stem().unwrap_or_default().to_string_lossy()))
}

impl ImageAnalysis {
    /// Nothing is learnt where the mask is not zero.
    pub fn new(
        mut area: StudyArea,
        mask: Option<&Path>,
        options: &FitOptions,
        task: &Task,
    ) -> Result<Self, LandCoverError> {
        area.check_memory("fitting an image", BYTES_PER_PIXEL, task)?;
        if let Some(path) = mask {
            area.add_input("the mask", path);
        }
        let mask = mask.map(|path| area.resample_codes(path)).transpose()?;
        let is_excluded = |pixel: usize| mask.as_ref().is_some_and(|mask| mask.cells()[pixel].abs() > 0.0);
        let is_usable =
            Vec::from_iter((0..area.has_data.len()).map(|pixel| area.has_data[pixel] && !is_excluded(pixel)));

        task.progress("Finding the sun", 0.1)?;
        let sun = SunEstimate::estimate(&area, &is_usable);
        let CorrectedImage { albedo, is_lit } = if options.keeps_shading {
            CorrectedImage { albedo: area.color.clone(), is_lit: is_usable.clone() }
        } else {
            sun.remove_shading(&area)
        };
        task.progress("Working out the climate", 0.4)?;
        let predictors = PredictorGrids::new(&area, &task.quiet())?;

        let mut pixels = Vec::from_iter(
            (0..is_usable.len() as u32).filter(|&pixel| is_usable[pixel as usize] && is_lit[pixel as usize]),
        );
        Rng::with_seed(2).shuffle(&mut pixels);
        let sample = |pixel: usize| {
            let is_cloud = options.snow_line.is_some_and(|line| {
                area.height.cells()[pixel] < line && Lab::from_linear(area.color_at(pixel)).is_white()
            });
            let color = Lab::from_linear(albedo.each_ref().map(|channel| channel.cells()[pixel]).into());
            (!is_cloud).then(|| PixelSample { color, predictors: predictors.at(&area, pixel) })
        };
        let samples = Vec::from_iter(pixels.into_iter().filter_map(|pixel| sample(pixel as usize)).take(MAX_SAMPLES));
        if samples.len() < 50 {
            return refuse(format!(
                "only {} pixels are left to learn from, after the mask, the clouds and the shadows",
                samples.len()
            ));
        }
        Ok(Self { area, albedo, sun, samples })
    }

    /// The colours of the sampled pixels.
    pub fn colors(&self) -> impl Iterator<Item = Lab> + Clone {
        self.samples.iter().map(|sample| sample.color)
    }

    /// The centres of the colour clusters. Without a count, there are as many as differ clearly, up to seven.
    pub fn centres(&self, count: Option<usize>) -> Vec<Lab> {
        clustering::centres(&Vec::from_iter(self.colors().take(12_000)), count)
    }

    /// A surface type for each centre, in the same order.
    pub fn types(&self, centres: &[Lab]) -> Vec<SurfaceType> {
        let assignments = Vec::from_iter(self.colors().map(|color| nearest_centre(centres, color)));
        let type_of = |cluster: usize| {
            let own = || {
                self.samples.iter().zip(&assignments).filter(move |(_, own)| **own == cluster).map(|(sample, _)| sample)
            };
            let slope = quantile(own().map(|sample| sample.predictors[predictors::SLOPE]), 0.5);
            SurfaceType::new(
                centres[cluster],
                &Vec::from_iter(own().map(|sample| sample.color)),
                self.samples.len(),
                slope,
            )
        };
        (0..centres.len()).map(type_of).collect()
    }

    /// Fits the curves, and writes the project. If the elevation file cannot be used as it is, an aligned copy is
    /// written beside it.
    pub fn write_project(&self, types: &[SurfaceType], path: &Path, task: &Task) -> Result<(), LandCoverError> {
        check_outputs(&self.area, path)?;
        let copy = aligned_height_file(path);
        if self.area.height_file.is_none() {
            let name = copy.file_name().unwrap_or_default().to_string_lossy().into();
            OutputFolder::write_recorded(files::folder_of(path), &[name], &self.area.inputs, task, || {
                self.area.write(&copy, RasterFormat::Tiff, &[&self.area.height])
            })?;
        }
        let height_file =
            files::stored_reference(files::folder_of(path), self.area.height_file.as_ref().unwrap_or(&copy));

        // The commonest is the ground, and the rarest lies on top.
        let mut types = Vec::from_iter(types.iter().filter(|surface| surface.share > 0.0));
        types.sort_by(|a, b| b.share.total_cmp(&a.share));
        let centres = Vec::from_iter(types.iter().map(|surface| surface.centre));
        let assignments = Vec::from_iter(self.colors().map(|color| nearest_centre(&centres, color)));
        let predictors = Vec::from_iter(self.samples.iter().map(|sample| sample.predictors));
        let rules = response_curves::fit_rules(&predictors, &assignments, &types);
        let document = project::build(&self.area, &self.sun, &height_file, &types, &rules);
        Ok(files::write_text(path, &document.to_string())?)
    }
}
