//! What the classifier is told about each pixel (Kuenlin 2018, chapter 4), as one byte for each feature.

use clap::ValueEnum;
use glam::Vec3;
use palette::{FromColor, Hsl, LinSrgb, Srgb, Xyz};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::super::error::{LandError, refuse};
use super::super::place::Place;
use super::texture::{self, mean_around};
use crate::raster::Grid;
use crate::task::Task;

/// At the peak of a classification with every group of features, besides the place itself.
const BYTES_PER_PIXEL: u64 = 130;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Group {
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

impl Group {
    pub const ALL: [Self; 8] =
        [Self::Rgb, Self::Hsl, Self::Xyz, Self::Glcm, Self::Hog, Self::Lbp, Self::Height, Self::Slope];

    pub fn title(self) -> &'static str {
        ["RGB", "HSL", "XYZ", "GLCM", "HOG", "LBP", "Height", "Slope"][self as usize]
    }

    fn planes(self, place: &Place, grey: &Grid) -> Vec<Grid> {
        let of_pixels = |convert: &(dyn Fn(usize) -> Vec3 + Sync)| {
            let all: Vec<Vec3> = (0..place.is_known.len()).into_par_iter().map(convert).collect();
            [0, 1, 2].map(|axis| Grid::new(grey.width(), all.iter().map(|it| it[axis]).collect()))
        };
        let linear = |pixel: usize| LinSrgb::from(place.color_at(pixel).to_array());
        let with_means = |planes: &[Grid], radii: &[usize]| {
            let means = radii
                .iter()
                .flat_map(|&radius| planes.iter().map(move |plane| mean_around(&mean_around(plane, radius), radius)));
            Vec::from_iter(planes.iter().cloned().chain(means))
        };
        match self {
            Self::Rgb => with_means(&place.color.each_ref().map(|channel| channel.map(f32::sqrt)), &[1, 6]),
            Self::Hsl => {
                // The hue is an angle, so it is given with the saturation as a point of a disc.
                let disc =
                    |hsl: Hsl| (glam::Vec2::from_angle(hsl.hue.into_radians()) * hsl.saturation).extend(hsl.lightness);
                let planes = of_pixels(&|pixel| disc(Hsl::from_color(Srgb::from_linear(linear(pixel)))));
                let [hue, saturation] = [f32::atan2, f32::hypot].map(|join| planes[1].zip(&planes[0], join));
                [vec![hue, saturation], with_means(&planes, &[1, 3, 10])].concat()
            }
            Self::Xyz => of_pixels(&|pixel| <[f32; 3]>::from(Xyz::from_color(linear(pixel))).into()).into(),
            Self::Glcm => texture::co_occurrence(grey),
            Self::Hog => texture::oriented_gradients(grey),
            Self::Lbp => texture::binary_patterns(grey),
            Self::Height => {
                let above = [3, 16]
                    .map(|radius| place.height.zip(&mean_around(&place.height, radius), |own, around| own - around));
                [vec![place.height.clone()], above.into()].concat()
            }
            Self::Slope => {
                let planes = of_pixels(&|pixel| place.normal_at(pixel).with_y(place.slope_at(pixel)));
                [with_means(&planes[1..2], &[5]), vec![planes[0].clone(), planes[2].clone()]].concat()
            }
        }
    }
}

/// How a feature becomes a byte: the number of these edges that it exceeds. They are its quantiles where it was learnt.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Scale {
    pub group: Group,
    pub edges: Vec<f32>,
}

impl Scale {
    fn of(group: Group, plane: &Grid, is_known: &[bool]) -> Self {
        let known = plane.cells().iter().zip(is_known).filter(|(value, is_known)| **is_known && value.is_finite());
        let mut values = Vec::from_iter(known.map(|(value, _)| *value).step_by(is_known.len() / 20_000 * 2 + 1));
        values.sort_by(f32::total_cmp);
        let mut edges = Vec::from_iter((1..256).filter_map(|edge| values.get(values.len() * edge / 256).copied()));
        edges.dedup();
        Self { group, edges }
    }

    fn byte(&self, value: f32) -> u8 {
        self.edges.partition_point(|edge| *edge < value) as u8
    }
}

pub struct Features {
    pub scales: Vec<Scale>,
    /// Pixel by pixel.
    bytes: Vec<u8>,
}

impl Features {
    pub fn new(place: &Place, groups: &[Group], task: &Task) -> Result<Self, LandError> {
        Self::scaled(place, groups, |_, group, plane| Ok(Scale::of(group, plane, &place.is_known)), task)
    }

    /// As a model has learnt them.
    pub fn like(place: &Place, scales: &[Scale], task: &Task) -> Result<Self, LandError> {
        let unlike = || LandError::Refused("the model's features are not those that this version works out".into());
        let scale = |index: usize, group, _: &Grid| {
            scales.get(index).filter(|it| it.group == group).cloned().ok_or_else(unlike)
        };
        let features = Self::scaled(place, &Vec::from_iter(scales.iter().map(|it| it.group)), scale, task)?;
        if features.count() == scales.len() { Ok(features) } else { Err(unlike()) }
    }

    fn scaled(
        place: &Place,
        groups: &[Group],
        scale: impl Fn(usize, Group, &Grid) -> Result<Scale, LandError>,
        task: &Task,
    ) -> Result<Self, LandError> {
        place.check_memory("classifying an image", BYTES_PER_PIXEL, task)?;
        let width = place.size()[0];
        let grey = Grid::from_fn(place.size(), |x, y| {
            place.color_at(y * width + x).dot(Vec3::new(0.2126, 0.7152, 0.0722)).sqrt()
        });
        let (mut scales, mut planes) = (Vec::new(), Vec::<Vec<u8>>::new());
        for group in Group::ALL.into_iter().filter(|group| groups.contains(group)) {
            task.progress("Working out features", group as usize as f32 / Group::ALL.len() as f32)?;
            for plane in group.planes(place, &grey) {
                let scale = scale(scales.len(), group, &plane)?;
                planes.push(plane.cells().par_iter().map(|&value| scale.byte(value)).collect());
                scales.push(scale);
            }
        }
        if scales.is_empty() {
            return refuse("at least one group of features is needed");
        }
        let mut bytes = vec![0; scales.len() * place.is_known.len()];
        bytes
            .par_chunks_mut(scales.len())
            .enumerate()
            .for_each(|(pixel, own)| own.iter_mut().zip(&planes).for_each(|(byte, plane)| *byte = plane[pixel]));
        Ok(Self { scales, bytes })
    }

    pub fn count(&self) -> usize {
        self.scales.len()
    }

    pub fn of(&self, pixel: usize) -> &[u8] {
        &self.bytes[pixel * self.count()..][..self.count()]
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}
