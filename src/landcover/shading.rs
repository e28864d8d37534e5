//! Finds the sun that lit a picture, and takes its shading out.
//!
//! The light on a slope is `ambient + max(normal · sun, 0)`. Neighbouring pixels are mostly of one material, so the
//! best sun is the one that leaves the least difference between them.

use fastrand::Rng;
use glam::{Vec2, Vec3, Vec3Swizzles};
use rayon::prelude::*;

use super::place::Place;
use crate::raster::{Grid, horizon};

const PAIRS: usize = 6000;

#[derive(Clone, Copy, Debug)]
pub struct Sunlight {
    /// In degrees, clockwise from north and up from the horizon.
    pub azimuth: f32,
    pub elevation: f32,
    /// The sky's light over the sun's, for red, green and blue.
    pub ambient: Vec3,
}

/// The normals of two pixels, and the logarithm of the ratio of their colours.
type Pair = ([Vec3; 2], Vec3);

fn direction(azimuth: f32, elevation: f32) -> Vec3 {
    let (bearing, rise) = (Vec2::from_angle(azimuth.to_radians()), Vec2::from_angle(elevation.to_radians()));
    Vec3::new(bearing.y * rise.x, rise.y, -bearing.x * rise.x)
}

/// `guess` is the azimuth, the elevation and the logarithm of the ambient light. The root keeps edges from counting much.
fn misfit(pairs: &[Pair], guess: Vec3, channels: Vec3) -> f32 {
    let (sun, ambient) = (direction(guess.x, guess.y), guess.z.exp());
    let light = |normal: Vec3| ambient + normal.dot(sun).max(0.0);
    pairs.iter().map(|&([a, b], ratio)| ((ratio.dot(channels) - (light(a) / light(b)).ln()).abs() + 0.02).sqrt()).sum()
}

/// Walks downhill along each axis in turn, in steps that halve.
fn refined(mut guess: Vec3, mut steps: Vec3, misfit: impl Fn(Vec3) -> f32 + Sync) -> Vec3 {
    const LIMITS: [Vec3; 2] = [Vec3::new(-360.0, 8.0, -3.5), Vec3::new(720.0, 85.0, 5.0)];
    for _ in 0..60 {
        let around =
            (0..27).into_par_iter().map(|at| Vec3::from([at % 3, at / 3 % 3, at / 9].map(|way| way as f32 - 1.0)));
        let tried: Vec<(f32, Vec3)> =
            around.map(|way| (guess + way * steps).clamp(LIMITS[0], LIMITS[1])).map(|it| (misfit(it), it)).collect();
        let best = tried.iter().fold(tried[13], |best, next| if next.0 < best.0 { *next } else { best }).1;
        steps *= if best == guess { 0.5 } else { 1.0 };
        guess = best;
        if steps.z < 0.01 {
            break;
        }
    }
    guess
}

impl Sunlight {
    /// From those pixels that are usable.
    pub fn of(place: &Place, is_usable: &[bool]) -> Self {
        let mut random = Rng::with_seed(1);
        let mut pair = |_| {
            let first = random.usize(..is_usable.len());
            let second = place
                .height
                .beside(first, [(); 2].map(|()| random.isize(-5..=5)))
                .filter(|&second| is_usable[first] && is_usable[second])?;
            let ([a, b], normals) = (
                [first, second].map(|pixel| place.color_at(pixel) + 1e-3),
                [first, second].map(|pixel| place.normal_at(pixel)),
            );
            (normals[0].distance(normals[1]) > 0.02).then(|| (normals, (a / b).ln()))
        };
        let pairs = Vec::from_iter((0..100 * PAIRS).filter_map(&mut pair).take(PAIRS));
        // On real land a low sun with much sky light fits about as well as a high one with little. Most pictures have a high one.
        let grey = |guess: Vec3| {
            misfit(&pairs, guess, Vec3::splat(1.0 / 3.0)) * (1.0 + 0.01 * ((guess.y - 50.0) / 20.0).powi(2))
        };
        // With no evidence for any sun, the first stands, which changes nothing.
        let starts =
            (0..24).flat_map(|turn| [-1.5, 0.0, 1.5].map(|ambient| Vec3::new(15.0 * turn as f32, 45.0, ambient)));
        let start = [Vec3::new(150.0, 45.0, 5.0)]
            .into_iter()
            .chain(starts)
            .map(|it| (grey(it), it))
            .min_by(|a, b| a.0.total_cmp(&b.0));
        let best = refined(start.map_or(Vec3::ZERO, |(_, guess)| guess), Vec3::new(8.0, 8.0, 0.5), grey);
        let ambient = Vec3::AXES.map(|channel| {
            let tried = (-10..=10)
                .map(|step| best.z + 0.08 * step as f32)
                .map(|it| (misfit(&pairs, best.with_z(it), channel) + 1e-3 * (it - best.z).abs(), it));
            tried.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(best.z, |(_, it)| it).exp()
        });
        Self { azimuth: best.x.rem_euclid(360.0), elevation: best.y, ambient: ambient.into() }
    }

    /// The colours as they would be on level ground, and whether each pixel is lit well enough to trust that.
    pub fn removed_from(&self, place: &Place) -> ([Grid; 3], Vec<bool>) {
        let sun = direction(self.azimuth, self.elevation);
        let skyline = horizon(&place.height, place.extent(), sun.xz().into());
        let facing = Grid::from_fn(place.size(), |x, y| place.normal_at(y * place.size()[0] + x).dot(sun).max(0.0));
        let level = |channel: usize| {
            let ambient = self.ambient[channel];
            place.color[channel]
                .zip(&facing, |light, facing| (light * ((ambient + sun.y) / (ambient + facing)).min(5.0)).min(1.0))
        };
        let (rise, is_flat_light) = (self.elevation.to_radians().tan(), self.ambient.min_element() > 5.0);
        let is_lit = facing
            .cells()
            .iter()
            .zip(skyline.cells())
            .map(|(&facing, &skyline)| is_flat_light || facing > 0.1 && skyline < rise);
        ([0, 1, 2].map(level), is_lit.collect())
    }
}
