//! Lookup tables of the light in a planet's atmosphere, by the sun's elevation and the altitude, for `atmosphere.wgsl`.
//!
//! The air is the Earth's, shrunk by the same factor in every length, so that it is as deep to the eye.

use std::f32::consts::PI;

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use crate::gpu::Gpu;
use crate::render::settings::PlanetSettings;
use crate::render::sky::{AIR_HEIGHT, Atmosphere, Medium, TOP, direction, to_half_floats};

/// The tables are indexed by the signed root of the sine of the sun's elevation, and by the root of the altitude.
const SIZE: [usize; 2] = [97, 24];

/// Its layers are the sunlight, multiple scattering, the sky's irradiance, and the sky's radiance overhead and low
/// down.
pub fn atmosphere_tables(gpu: &Gpu, medium: Medium, planet: &PlanetSettings) -> wgpu::TextureView {
    let atmosphere = Atmosphere::new(Medium { radius: planet.radius * AIR_HEIGHT / planet.air_height, ..medium });
    let cell = |index: usize| {
        let root = 2.0 * (index % SIZE[0]) as f32 / (SIZE[0] - 1) as f32 - 1.0;
        let rise = root * root.abs();
        let altitude = TOP * ((index / SIZE[0]) as f32 / (SIZE[1] - 1) as f32).powi(2);
        let sun = Vec3::new((1.0 - rise * rise).max(0.0).sqrt(), rise, 0.0);
        let ring = |elevation: f32| {
            let towards = [0.25, 0.75].map(|turn| direction(Vec2::new(PI * turn, elevation)));
            towards.map(|it| atmosphere.radiance(altitude, it, sun, it.dot(sun))).iter().sum::<Vec3>() / 2.0
        };
        let [low, middle, high] = [0.1, 0.45, 1.1].map(ring);
        let skylight = PI * (0.07 * low + 0.43 * middle + 0.5 * high);
        [atmosphere.sunlight(altitude, rise), atmosphere.multiple_scattering(altitude, rise), skylight, high, low]
            .map(|it| PI * it)
    };
    let cells: Vec<[Vec3; 5]> = (0..SIZE[0] * SIZE[1]).into_par_iter().map(cell).collect();
    let layers: [_; 5] =
        std::array::from_fn(|layer| to_half_floats(&Vec::from_iter(cells.iter().map(|cell| cell[layer]))));
    gpu.layers_of("planet atmosphere", SIZE.map(|count| count as u32), wgpu::TextureFormat::Rgba16Float, &layers)
}
