//! Computes the features of each pixel (Kuenlin 2018, chapter 4): colour, texture and terrain, some at several scales.
//! Each is quantised to one byte by its own quantiles.

use clap::ValueEnum;
use glam::Vec3;
use palette::{FromColor, Hsl, LinSrgb, Srgb, Xyz};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::texture::{self, box_mean};
use crate::landcover::error::{LandCoverError, refuse};
use crate::landcover::study_area::StudyArea;
use crate::raster::Grid;
use crate::task::Task;

/// Peak memory of a classification with every group of features, besides the study area itself.
const BYTES_PER_PIXEL: u64 = 130;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum FeatureGroup {
    /// Red, green and blue, of the pixel and around it
    Rgb,
    /// Hue, saturation and lightness, of the pixel and around it
    Hsl,
    /// CIE XYZ
    Xyz,
    /// Texture, from the grey-level co-occurrence matrix
    Glcm,
    /// Texture, from the histogram of oriented gradients
    Hog,
    /// Texture, from local binary patterns
    Lbp,
    /// The altitude, and the height above the ground around
    Height,
    /// How steep the ground is, and which way it faces
    Slope,
}

impl FeatureGroup {
    pub const ALL: [Self; 8] =
        [Self::Rgb, Self::Hsl, Self::Xyz, Self::Glcm, Self::Hog, Self::Lbp, Self::Height, Self::Slope];

    pub fn title(self) -> &'static str {
        ["RGB", "HSL", "XYZ", "GLCM", "HOG", "LBP", "Height", "Slope"][self as usize]
    }

    fn planes(self, area: &StudyArea, grey: &Grid) -> Vec<Grid> {
        let of_pixels = |convert: &(dyn Fn(usize) -> Vec3 + Sync)| {
            let all: Vec<Vec3> = (0..area.has_data.len()).into_par_iter().map(convert).collect();
            [0, 1, 2].map(|axis| Grid::new(grey.width(), all.iter().map(|each| each[axis]).collect()))
        };
        let linear = |pixel: usize| LinSrgb::from(area.color_at(pixel).to_array());
        let with_means = |planes: &[Grid], radii: &[usize]| {
            let means = radii
                .iter()
                .flat_map(|&radius| planes.iter().map(move |plane| box_mean(&box_mean(plane, radius), radius)));
            Vec::from_iter(planes.iter().cloned().chain(means))
        };
        match self {
            Self::Rgb => with_means(&area.color.each_ref().map(|channel| channel.map(f32::sqrt)), &[1, 6]),
            Self::Hsl => {
                // The hue is an angle, so it is given with the saturation as a point of a disc.
                let disc =
                    |hsl: Hsl| (glam::Vec2::from_angle(hsl.hue.into_radians()) * hsl.saturation).extend(hsl.lightness);
                let planes = of_pixels(&|pixel| disc(Hsl::from_color(Srgb::from_linear(linear(pixel)))));
                let [hue, saturation] = [f32::atan2, f32::hypot].map(|join| planes[1].zip(&planes[0], join));
                [vec![hue, saturation], with_means(&planes, &[1, 3, 10])].concat()
            }
            Self::Xyz => of_pixels(&|pixel| <[f32; 3]>::from(Xyz::from_color(linear(pixel))).into()).into(),
            Self::Glcm => texture::glcm_features(grey),
            Self::Hog => texture::hog_features(grey),
            Self::Lbp => texture::lbp_features(grey),
            Self::Height => {
                let above =
                    [3, 16].map(|radius| area.height.zip(&box_mean(&area.height, radius), |own, around| own - around));
                [vec![area.height.clone()], above.into()].concat()
            }
            Self::Slope => {
                let planes = of_pixels(&|pixel| area.normal_at(pixel).with_y(area.slope_at(pixel)));
                [with_means(&planes[1..2], &[5]), vec![planes[0].clone(), planes[2].clone()]].concat()
            }
        }
    }
}

/// How a feature becomes a byte: the number of these edges that it exceeds. They are its quantiles where it was learnt.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct FeatureQuantiser {
    pub group: FeatureGroup,
    pub edges: Vec<f32>,
}

impl FeatureQuantiser {
    fn from_quantiles(group: FeatureGroup, plane: &Grid, is_known: &[bool]) -> Self {
        let known = plane.cells().iter().zip(is_known).filter(|(value, is_known)| **is_known && value.is_finite());
        let mut values = Vec::from_iter(known.map(|(value, _)| *value).step_by(is_known.len() / 20_000 * 2 + 1));
        values.sort_by(f32::total_cmp);
        let mut edges = Vec::from_iter((1..256).filter_map(|edge| values.get(values.len() * edge / 256).copied()));
        edges.dedup();
        Self { group, edges }
    }

    fn quantise(&self, value: f32) -> u8 {
        self.edges.partition_point(|edge| *edge < value) as u8
    }
}

pub struct FeatureStack {
    pub quantisers: Vec<FeatureQuantiser>,
    /// All the features of one pixel, and then those of the next.
    bytes: Vec<u8>,
}

impl FeatureStack {
    pub fn new(area: &StudyArea, groups: &[FeatureGroup], task: &Task) -> Result<Self, LandCoverError> {
        let fit = |_, group, plane: &Grid| Ok(FeatureQuantiser::from_quantiles(group, plane, &area.has_data));
        Self::compute(area, groups, fit, task)
    }

    /// Computes the features with the quantisers that a model was trained with.
    pub fn with_quantisers(
        area: &StudyArea,
        quantisers: &[FeatureQuantiser],
        task: &Task,
    ) -> Result<Self, LandCoverError> {
        let mismatch =
            || LandCoverError::Refused("the model's features are not those that this version works out".into());
        let quantiser = |index: usize, group, _: &Grid| {
            quantisers.get(index).filter(|each| each.group == group).cloned().ok_or_else(mismatch)
        };
        let features = Self::compute(area, &Vec::from_iter(quantisers.iter().map(|each| each.group)), quantiser, task)?;
        if features.count() == quantisers.len() { Ok(features) } else { Err(mismatch()) }
    }

    fn compute(
        area: &StudyArea,
        groups: &[FeatureGroup],
        quantiser: impl Fn(usize, FeatureGroup, &Grid) -> Result<FeatureQuantiser, LandCoverError>,
        task: &Task,
    ) -> Result<Self, LandCoverError> {
        area.check_memory("classifying an image", BYTES_PER_PIXEL, task)?;
        let width = area.size()[0];
        let grey = Grid::from_fn(area.size(), |x, y| {
            area.color_at(y * width + x).dot(Vec3::new(0.2126, 0.7152, 0.0722)).sqrt()
        });
        let mut quantisers = Vec::new();
        let mut planes = Vec::<Vec<u8>>::new();
        for group in FeatureGroup::ALL.into_iter().filter(|group| groups.contains(group)) {
            task.progress("Working out features", group as usize as f32 / FeatureGroup::ALL.len() as f32)?;
            for plane in group.planes(area, &grey) {
                let quantiser = quantiser(quantisers.len(), group, &plane)?;
                planes.push(plane.cells().par_iter().map(|&value| quantiser.quantise(value)).collect());
                quantisers.push(quantiser);
            }
        }
        if quantisers.is_empty() {
            return refuse("at least one group of features is needed");
        }
        let mut bytes = vec![0; quantisers.len() * area.has_data.len()];
        bytes
            .par_chunks_mut(quantisers.len())
            .enumerate()
            .for_each(|(pixel, own)| own.iter_mut().zip(&planes).for_each(|(byte, plane)| *byte = plane[pixel]));
        Ok(Self { quantisers, bytes })
    }

    pub fn count(&self) -> usize {
        self.quantisers.len()
    }

    pub fn at(&self, pixel: usize) -> &[u8] {
        &self.bytes[pixel * self.count()..][..self.count()]
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}
