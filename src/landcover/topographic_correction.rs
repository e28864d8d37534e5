//! Topographic correction: estimates the sun that lit an image, and divides its shading out.
//!
//! The model is Lambertian with an ambient term, as in the C-correction. The light on a slope is taken to be `ambient +
//! max(normal · sun, 0)`. Neighbouring pixels are mostly of one material, so the best sun is the one that leaves the
//! least difference between them. It is found by pattern search.

use fastrand::Rng;
use glam::{Vec2, Vec3, Vec3Swizzles};
use rayon::prelude::*;

use super::study_area::StudyArea;
use crate::raster::{Grid, horizon};

/// How many pairs of nearby pixels are compared.
const PAIRS: usize = 6000;

#[derive(Clone, Copy, Debug)]
pub struct SunEstimate {
    /// In degrees, clockwise from north and up from the horizon.
    pub azimuth: f32,
    pub elevation: f32,
    /// The sky's light over the sun's, for red, green and blue.
    pub ambient: Vec3,
}

/// An image with its shading removed.
pub struct CorrectedImage {
    /// The colours as they would be on level ground.
    pub albedo: [Grid; 3],
    /// Whether each pixel is lit well enough to trust its albedo.
    pub is_lit: Vec<bool>,
}

/// Two nearby pixels.
struct PixelPair {
    normals: [Vec3; 2],
    /// The logarithm of the ratio of their colours.
    log_ratio: Vec3,
}

fn direction(azimuth: f32, elevation: f32) -> Vec3 {
    let bearing = Vec2::from_angle(azimuth.to_radians());
    let rise = Vec2::from_angle(elevation.to_radians());
    Vec3::new(bearing.y * rise.x, rise.y, -bearing.x * rise.x)
}

/// A robust loss: the square root keeps edges between materials from counting much. `guess` is the azimuth, the
/// elevation and the logarithm of the ambient light.
fn loss(pairs: &[PixelPair], guess: Vec3, channels: Vec3) -> f32 {
    let sun = direction(guess.x, guess.y);
    let ambient = guess.z.exp();
    let light = |normal: Vec3| ambient + normal.dot(sun).max(0.0);
    let residual =
        |&PixelPair { normals: [a, b], log_ratio }: &PixelPair| log_ratio.dot(channels) - (light(a) / light(b)).ln();
    pairs.iter().map(|pair| (residual(pair).abs() + 0.02).sqrt()).sum()
}

/// Pattern search: moves to the best of the 26 points around, and halves the steps when none is better.
fn pattern_search(mut guess: Vec3, mut steps: Vec3, loss: impl Fn(Vec3) -> f32 + Sync) -> Vec3 {
    const LIMITS: [Vec3; 2] = [Vec3::new(-360.0, 8.0, -3.5), Vec3::new(720.0, 85.0, 5.0)];
    for _ in 0..60 {
        let around = (0..27)
            .into_par_iter()
            .map(|at| Vec3::from([at % 3, at / 3 % 3, at / 9].map(|offset| offset as f32 - 1.0)));
        let tried: Vec<(f32, Vec3)> = around
            .map(|offset| (guess + offset * steps).clamp(LIMITS[0], LIMITS[1]))
            .map(|candidate| (loss(candidate), candidate))
            .collect();
        let best = tried.iter().fold(tried[13], |best, next| if next.0 < best.0 { *next } else { best }).1;
        steps *= if best == guess { 0.5 } else { 1.0 };
        guess = best;
        if steps.z < 0.01 {
            break;
        }
    }
    guess
}

impl SunEstimate {
    /// Estimates the sun from those pixels that are usable.
    pub fn estimate(area: &StudyArea, is_usable: &[bool]) -> Self {
        let mut random = Rng::with_seed(1);
        let mut pair = |_| {
            let first = random.usize(..is_usable.len());
            let second = area
                .height
                .beside(first, [(); 2].map(|()| random.isize(-5..=5)))
                .filter(|&second| is_usable[first] && is_usable[second])?;
            let [a, b] = [first, second].map(|pixel| area.color_at(pixel) + 1e-3);
            let normals = [first, second].map(|pixel| area.normal_at(pixel));
            (normals[0].distance(normals[1]) > 0.02).then(|| PixelPair { normals, log_ratio: (a / b).ln() })
        };
        let pairs = Vec::from_iter((0..100 * PAIRS).filter_map(&mut pair).take(PAIRS));
        // On real land a low sun with much sky light fits about as well as a high one with little. Most images have a
        // high one, so a weak prior favours that.
        let grey_loss = |guess: Vec3| {
            loss(&pairs, guess, Vec3::splat(1.0 / 3.0)) * (1.0 + 0.01 * ((guess.y - 50.0) / 20.0).powi(2))
        };
        // With no evidence for any sun the first start wins, whose light is so flat that it changes nothing.
        let starts =
            (0..24).flat_map(|turn| [-1.5, 0.0, 1.5].map(|ambient| Vec3::new(15.0 * turn as f32, 45.0, ambient)));
        let start = [Vec3::new(150.0, 45.0, 5.0)]
            .into_iter()
            .chain(starts)
            .map(|candidate| (grey_loss(candidate), candidate))
            .min_by(|a, b| a.0.total_cmp(&b.0));
        let best = pattern_search(start.map_or(Vec3::ZERO, |(_, guess)| guess), Vec3::new(8.0, 8.0, 0.5), grey_loss);
        let ambient = Vec3::AXES.map(|channel| {
            let tried = (-10..=10).map(|step| best.z + 0.08 * step as f32).map(|candidate| {
                (loss(&pairs, best.with_z(candidate), channel) + 1e-3 * (candidate - best.z).abs(), candidate)
            });
            tried.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(best.z, |(_, candidate)| candidate).exp()
        });
        Self { azimuth: best.x.rem_euclid(360.0), elevation: best.y, ambient: ambient.into() }
    }

    /// Divides this sun's shading out of the area's colours.
    pub fn remove_shading(&self, area: &StudyArea) -> CorrectedImage {
        let sun = direction(self.azimuth, self.elevation);
        let horizon_slopes = horizon(&area.height, area.extent(), sun.xz().into());
        let facing = Grid::from_fn(area.size(), |x, y| area.normal_at(y * area.size()[0] + x).dot(sun).max(0.0));
        let corrected = |channel: usize| {
            let ambient = self.ambient[channel];
            area.color[channel]
                .zip(&facing, |light, facing| (light * ((ambient + sun.y) / (ambient + facing)).min(5.0)).min(1.0))
        };
        let rise = self.elevation.to_radians().tan();
        let is_flat_light = self.ambient.min_element() > 5.0;
        let is_lit = facing
            .cells()
            .iter()
            .zip(horizon_slopes.cells())
            .map(|(&facing, &horizon)| is_flat_light || facing > 0.1 && horizon < rise);
        CorrectedImage { albedo: [0, 1, 2].map(corrected), is_lit: is_lit.collect() }
    }
}
