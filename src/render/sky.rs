//! A clear sky for a given sun: its colours, and the light that reaches the ground.
//!
//! Single scattering by air and haze is integrated through a round atmosphere, with ozone, and
//! with an even term in place of the later bounces. Above the air, sunlight has an irradiance of π.

use std::f32::consts::PI;

use glam::{Vec2, Vec3};
use half::f16;
use rayon::prelude::*;

use crate::gpu::Gpu;

/// Columns turn from the sun to its opposite. Rows rise from the horizon, closest together there.
const TABLE: [usize; 2] = [48, 32];

const EARTH_RADIUS: f32 = 6_360e3;
const AIR_DEPTH: f32 = 80e3;
const VIEWER_ALTITUDE: f32 = 800.0;

/// Per metre at sea level, for red, green and blue.
const AIR: Vec3 = Vec3::new(5.8e-6, 13.5e-6, 33.1e-6);
const OZONE: Vec3 = Vec3::new(0.65e-6, 1.88e-6, 0.085e-6);
const HAZE: f32 = 17e-6;
const HAZE_FORWARDNESS: f32 = 0.76;

/// The share of light that is scattered again, evenly.
const LATER_BOUNCES: f32 = 1.0;
const GROUND_ALBEDO: Vec3 = Vec3::new(0.16, 0.15, 0.11);

pub struct Sky {
    pub table: wgpu::TextureView,
    /// The irradiance on a plane facing the sun.
    pub sunlight: Vec3,
    /// The sky's irradiance on level ground, and how it grows as the ground tips towards the sun.
    pub skylight: [Vec3; 2],
    /// The irradiance from lit ground on a plane that faces it.
    pub bounce: Vec3,
    /// Makes up for most of the light that is lost as the sun sinks, as an eye would.
    pub exposure: f32,
}

impl Sky {
    /// `sin_elevation` places the sun.
    pub fn new(gpu: &Gpu, sin_elevation: f32) -> Self {
        let sun = Vec3::new((1.0 - sin_elevation.powi(2)).max(0.0).sqrt(), sin_elevation, 0.0);
        let [columns, rows] = TABLE;
        let angles = |index: usize| {
            let across = Vec2::new(
                (index % columns) as f32 / (columns - 1) as f32,
                (index / columns) as f32 / (rows - 1) as f32,
            );
            (across * across * Vec2::new(PI, PI / 2.0), across)
        };
        let direction =
            |angles: Vec2| Vec3::new(angles.x.cos() * angles.y.cos(), angles.y.sin(), angles.x.sin() * angles.y.cos());
        let radiances: Vec<Vec3> =
            (0..columns * rows).into_par_iter().map(|index| radiance(direction(angles(index).0), sun)).collect();

        let (mut level, mut tipped, mut total) = (Vec3::ZERO, Vec3::ZERO, 0.0);
        for (index, &radiance) in radiances.iter().enumerate() {
            let (angles, across) = angles(index);
            let (towards, solid_angle) = (direction(angles), across.x * across.y * angles.y.cos());
            level += radiance * towards.y * solid_angle;
            tipped += radiance * towards.x * solid_angle / 2.0;
            total += solid_angle / (2.0 * PI);
        }
        let skylight = [level / total, tipped / total];
        let sunlight = PI * transmittance(Vec3::Y * (EARTH_RADIUS + VIEWER_ALTITUDE), sun);
        let on_ground = skylight[0] + sunlight * sin_elevation.max(0.0);
        let brightness = (skylight[0] + sunlight * (0.15 + sin_elevation.max(0.0))).dot(Vec3::new(0.21, 0.72, 0.07));
        let texels: Vec<[f16; 4]> =
            radiances.iter().map(|radiance| radiance.extend(1.0).to_array().map(f16::from_f32)).collect();
        Self {
            table: gpu.texture_of(TABLE.map(|count| count as u32), wgpu::TextureFormat::Rgba16Float, &texels),
            sunlight,
            skylight,
            bounce: on_ground * GROUND_ALBEDO,
            exposure: 3.3 / brightness.max(0.05).powf(0.7),
        }
    }
}

/// Scattering by air and by haze, and all extinction, per metre at a point measured from the Earth's centre.
fn medium(point: Vec3) -> (Vec3, f32, Vec3) {
    let altitude = (point.length() - EARTH_RADIUS).max(0.0);
    let (air, haze) = (AIR * (-altitude / 8000.0).exp(), HAZE * (-altitude / 3000.0).exp());
    let ozone = OZONE * (1.0 - (altitude - 25e3).abs() / 15e3).max(0.0);
    (air, haze, air + 1.1 * haze + ozone)
}

/// The middles and lengths of the steps from a point to space. They are shortest where they start.
fn steps(from: Vec3, direction: Vec3, count: u8) -> impl Iterator<Item = (Vec3, f32)> {
    let along = from.dot(direction);
    let length = (along * along - from.length_squared() + (EARTH_RADIUS + AIR_DEPTH).powi(2)).max(0.0).sqrt() - along;
    let at = move |step: f32| length * (step / f32::from(count)).powi(2);
    (0..count).map(f32::from).map(move |step| (from + direction * at(step + 0.5), at(step + 1.0) - at(step)))
}

fn transmittance(from: Vec3, direction: Vec3) -> Vec3 {
    let along = from.dot(direction).min(0.0);
    let lowest = (from.length_squared() - along * along).max(0.0).sqrt() - EARTH_RADIUS;
    let depth: Vec3 = steps(from, direction, 8).map(|(point, length)| medium(point).2 * length).sum();
    (-depth).exp() * (1.0 + lowest / 4000.0).clamp(0.0, 1.0)
}

fn radiance(direction: Vec3, sun: Vec3) -> Vec3 {
    let (cosine, g) = (direction.dot(sun), HAZE_FORWARDNESS);
    let air_phase = 3.0 / (16.0 * PI) * (1.0 + cosine * cosine);
    let haze_phase = (1.0 - g * g) / (4.0 * PI * (1.0 + g * g - 2.0 * g * cosine).powf(1.5));
    // Light that bounces again has mostly come from high up, where it is still blue.
    let diffuse =
        transmittance(Vec3::Y * (EARTH_RADIUS + 12e3), sun) * Vec3::new(0.42, 0.7, 1.12) * LATER_BOUNCES / (4.0 * PI);
    let diffuse = diffuse * (0.25 + 2.0 * sun.y).clamp(0.0, 1.0);
    let (mut seen, mut through) = (Vec3::ZERO, Vec3::ONE);
    for (point, length) in steps(Vec3::Y * (EARTH_RADIUS + VIEWER_ALTITUDE), direction, 16) {
        let (air, haze, extinction) = medium(point);
        let scattered = transmittance(point, sun) * (air * air_phase + haze * haze_phase) + diffuse * (air + haze);
        let passed = (-extinction * length).exp();
        seen += through * scattered * (1.0 - passed) / extinction;
        through *= passed;
    }
    PI * seen
}
