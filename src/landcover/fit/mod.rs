//! Fits layers to a picture: its colours are sorted into surface types, and each type gets a curve over each of five
//! quantities that any terrain has.

mod clusters;
mod curves;
mod graph;
mod quantities;

use std::path::{Path, PathBuf};

use fastrand::Rng;

use super::color::{Lab, quantile};
use super::error::{LandError, refuse};
use super::place::Place;
use super::shading::Sunlight;
use crate::files::{self, OutputFolder};
use crate::raster::{Format, Grid};
use crate::task::Task;
pub use clusters::{SurfaceType, nearest};
use quantities::Quantities;

pub const TYPE_LIMITS: [usize; 2] = [1, 12];
const MOST_SAMPLES: usize = 60_000;
/// At the peak, besides the place itself.
const BYTES_PER_PIXEL: u64 = 50;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    pub keeps_shading: bool,
    /// White below this altitude is cloud.
    pub snow_line: Option<f32>,
}

/// A pixel to learn from.
struct Sample {
    color: Lab,
    quantities: [f32; quantities::COUNT],
}

/// All that is worked out before the types are chosen.
pub struct Survey {
    pub place: Place,
    /// Without the sun's shading, unless that is kept.
    pub albedo: [Grid; 3],
    pub sun: Sunlight,
    samples: Vec<Sample>,
}

/// Fails if writing a project for this place to `path` would replace one of its inputs.
pub fn check_outputs(place: &Place, path: &Path) -> Result<(), LandError> {
    place.inputs.check(path)?;
    if place.height_file.is_none() {
        place.inputs.check(&aligned_height_file(path))?;
    }
    Ok(())
}

fn aligned_height_file(project: &Path) -> PathBuf {
    project.with_file_name(format!("{}-height.tif", project.file_stem().unwrap_or_default().to_string_lossy()))
}

impl Survey {
    /// Nothing is learnt where the mask is not zero.
    pub fn new(mut place: Place, mask: Option<&Path>, options: &Options, task: &Task) -> Result<Self, LandError> {
        place.check_memory("fitting an image", BYTES_PER_PIXEL, task)?;
        mask.into_iter().for_each(|path| place.add_input("the mask", path));
        let mask = mask.map(|path| place.codes_of(path)).transpose()?;
        let is_excluded = |pixel: usize| mask.as_ref().is_some_and(|mask| mask.cells()[pixel].abs() > 0.0);
        let is_usable =
            Vec::from_iter((0..place.is_known.len()).map(|pixel| place.is_known[pixel] && !is_excluded(pixel)));

        task.progress("Finding the sun", 0.1)?;
        let sun = Sunlight::of(&place, &is_usable);
        let (albedo, is_lit) =
            if options.keeps_shading { (place.color.clone(), is_usable.clone()) } else { sun.removed_from(&place) };
        task.progress("Working out the climate", 0.4)?;
        let quantities = Quantities::of(&place, &task.quiet())?;

        let mut pixels = Vec::from_iter(
            (0..is_usable.len() as u32).filter(|&pixel| is_usable[pixel as usize] && is_lit[pixel as usize]),
        );
        Rng::with_seed(2).shuffle(&mut pixels);
        let sample = |pixel: usize| {
            let is_cloud = options
                .snow_line
                .is_some_and(|line| place.height.cells()[pixel] < line && Lab::of(place.color_at(pixel)).is_white());
            let color = Lab::of(albedo.each_ref().map(|channel| channel.cells()[pixel]).into());
            (!is_cloud).then(|| Sample { color, quantities: quantities.at(&place, pixel) })
        };
        let samples = Vec::from_iter(pixels.into_iter().filter_map(|pixel| sample(pixel as usize)).take(MOST_SAMPLES));
        if samples.len() < 50 {
            return refuse(format!(
                "only {} pixels are left to learn from, after the mask, the clouds and the shadows",
                samples.len()
            ));
        }
        Ok(Self { place, albedo, sun, samples })
    }

    /// Of the pixels that are learnt from.
    pub fn colors(&self) -> impl Iterator<Item = Lab> + Clone {
        self.samples.iter().map(|sample| sample.color)
    }

    /// Without a count, there are as many as differ clearly, up to seven.
    pub fn centres(&self, count: Option<usize>) -> Vec<Lab> {
        clusters::centres(&Vec::from_iter(self.colors().take(12_000)), count)
    }

    /// One for each centre, in the same order.
    pub fn types(&self, centres: &[Lab]) -> Vec<SurfaceType> {
        let kinds = Vec::from_iter(self.colors().map(|color| nearest(centres, color)));
        let of_kind = |kind: usize| {
            let own =
                || self.samples.iter().zip(&kinds).filter(move |(_, own)| **own == kind).map(|(sample, _)| sample);
            let slope = quantile(own().map(|sample| sample.quantities[quantities::SLOPE]), 0.5);
            SurfaceType::new(
                centres[kind],
                &Vec::from_iter(own().map(|sample| sample.color)),
                self.samples.len(),
                slope,
            )
        };
        (0..centres.len()).map(of_kind).collect()
    }

    /// If the elevation file cannot be used as it is, an aligned copy is written beside the project.
    pub fn write_project(&self, types: &[SurfaceType], path: &Path, task: &Task) -> Result<(), LandError> {
        check_outputs(&self.place, path)?;
        let copy = aligned_height_file(path);
        if self.place.height_file.is_none() {
            let name = copy.file_name().unwrap_or_default().to_string_lossy().into();
            OutputFolder::write_recorded(files::folder_of(path), &[name], &self.place.inputs, task, || {
                self.place.write(&copy, Format::Tiff, &[&self.place.height])
            })?;
        }
        let height_file = files::reference(files::folder_of(path), self.place.height_file.as_ref().unwrap_or(&copy));

        // The commonest is the ground, and the rarest lies on top.
        let mut types = Vec::from_iter(types.iter().filter(|it| it.share > 0.0));
        types.sort_by(|a, b| b.share.total_cmp(&a.share));
        let centres = Vec::from_iter(types.iter().map(|it| it.centre));
        let kinds = Vec::from_iter(self.colors().map(|color| nearest(&centres, color)));
        let quantities = Vec::from_iter(self.samples.iter().map(|sample| sample.quantities));
        let document = graph::write(self, &height_file, &types, &curves::learn(&quantities, &kinds, &types));
        Ok(files::write_text(path, &document.to_string())?)
    }
}
