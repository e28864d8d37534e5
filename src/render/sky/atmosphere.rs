//! Rayleigh, Mie and ozone scattering in a spherical atmosphere, through lookup tables (after Hillaire 2020).
//!
//! One table holds the optical depth out to space. Another holds the light that has been scattered more than once,
//! which is taken to be the same in all directions. Above the air, sunlight has an irradiance of 1.

use std::f32::consts::PI;

use glam::{Vec2, Vec3};
use rayon::prelude::*;

pub const EARTH_RADIUS: f32 = 6_360e3;
pub const TOP: f32 = 90e3;

/// Rayleigh scattering per metre at sea level, for red, green and blue.
pub const AIR: Vec3 = Vec3::new(5.8e-6, 13.5e-6, 33.1e-6);
pub const AIR_HEIGHT: f32 = 8000.0;
const OZONE: Vec3 = Vec3::new(0.65e-6, 1.88e-6, 0.085e-6);
/// `sky/aerial_perspective.wgsl` has these three as well. Most of what haze scatters goes into a forward lobe, and the
/// rest evenly.
const HAZE_ALBEDO: f32 = 0.97;
const HAZE_ANISOTROPY: f32 = 0.72;
const HAZE_ISOTROPY: f32 = 0.3;

/// What the air is made of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Medium {
    /// The densities of air and ozone, as shares of the Earth's.
    pub air: f32,
    pub ozone: f32,
    /// Scattering per metre at sea level, and the rise over which it thins to 1/e.
    pub haze: f32,
    pub haze_height: f32,
    /// The albedo of the ground far around.
    pub ground: Vec3,
    pub radius: f32,
}

impl Medium {
    /// Scattering by air and by haze, and all extinction, per metre.
    pub fn at(&self, altitude: f32) -> (Vec3, f32, Vec3) {
        let air = AIR * self.air * (-altitude / AIR_HEIGHT).exp();
        let haze = self.haze * (-altitude / self.haze_height).exp();
        let ozone = OZONE * self.ozone * (1.0 - (altitude - 25e3).abs() / 15e3).max(0.0);
        (air, haze, air + haze / HAZE_ALBEDO + ozone + 1e-12)
    }
}

/// The shares of scattered light that air and haze send into a unit of solid angle, by the cosine of its turn.
pub fn phases(cosine: f32) -> [f32; 2] {
    let g = HAZE_ANISOTROPY;
    let lobe = (1.0 - g * g) / (1.0 + g * g - 2.0 * g * cosine).powf(1.5);
    [0.75 * (1.0 + cosine * cosine), lobe + (1.0 - lobe) * HAZE_ISOTROPY].map(|phase| phase / (4.0 * PI))
}

/// The sine of the horizon's elevation, which is negative.
pub fn horizon(radius: f32, altitude: f32) -> f32 {
    -(altitude * (2.0 * radius + altitude)).sqrt() / (radius + altitude)
}

struct LookupTable {
    size: [usize; 2],
    cells: Vec<Vec3>,
}

impl LookupTable {
    /// Both coordinates run from 0 to 1.
    fn new(size: [usize; 2], cell: impl Fn(Vec2) -> Vec3 + Sync) -> Self {
        let at = |index: usize| Vec2::new((index % size[0]) as f32, (index / size[0]) as f32);
        let last = at(size[0] * size[1] - 1);
        Self { size, cells: (0..size[0] * size[1]).into_par_iter().map(|index| cell(at(index) / last)).collect() }
    }

    fn at(&self, place: Vec2) -> Vec3 {
        let last = Vec2::from(self.size.map(|count| (count - 1) as f32));
        let place = (place * last).clamp(Vec2::ZERO, last - 1e-3);
        let first = place.y as usize * self.size[0] + place.x as usize;
        let share = place.fract();
        let along = |first: usize| self.cells[first].lerp(self.cells[first + 1], share.x);
        along(first).lerp(along(first + self.size[0]), share.y)
    }
}

/// A line of sight, from an altitude out to space or down to the ground.
#[derive(Clone, Copy)]
struct Ray {
    /// The planet's.
    radius: f32,
    altitude: f32,
    /// The sine of its elevation.
    rise: f32,
}

impl Ray {
    fn meets_ground(&self) -> bool {
        self.rise < horizon(self.radius, self.altitude)
    }

    fn altitude_at(&self, distance: f32) -> f32 {
        // Worked out from r² − R², since the radii themselves would swamp it.
        let start = self.altitude * (2.0 * self.radius + self.altitude);
        let excess = start + distance * (distance + 2.0 * (self.radius + self.altitude) * self.rise);
        (excess / (self.radius + (self.radius * self.radius + excess).sqrt())).max(0.0)
    }

    /// The middles and lengths of its steps through the air. They are shortest where it is lowest.
    fn steps(&self, count: u8) -> impl Iterator<Item = (f32, f32)> {
        let turn = -(self.radius + self.altitude) * self.rise;
        let half_chord = |level: f32| {
            (turn * turn + (level - self.altitude) * (2.0 * self.radius + level + self.altitude)).max(0.0).sqrt()
        };
        let start = (turn - half_chord(TOP)).max(0.0);
        let end = if self.meets_ground() { turn - half_chord(0.0) } else { turn + half_chord(TOP) }.max(start);
        let lowest = turn.max(start).min(end);
        let before = (lowest - start).sqrt();
        let after = (end - lowest).sqrt();
        let at = move |step: u8| {
            let root = (before + after) * f32::from(step) / f32::from(count) - before;
            lowest + root * root.abs()
        };
        (0..count).map(move |step| (0.5 * (at(step) + at(step + 1)), at(step + 1) - at(step)))
    }
}

pub struct Atmosphere {
    pub medium: Medium,
    /// The optical depth to space, by the root of the sun's rise above the horizon, and the root of the altitude.
    depths: LookupTable,
    /// Indexed by the signed root of the sun's rise, and the root of the altitude.
    multiple_scattering_table: LookupTable,
}

/// The light that is scattered into a ray.
#[derive(Default)]
struct InScattering {
    light: Vec3,
    /// The share of an even light all around that it would gather.
    share: Vec3,
}

impl Atmosphere {
    pub fn new(medium: Medium) -> Self {
        let depths = LookupTable::new([64, 32], |place| {
            let altitude = TOP * place.y * place.y;
            let level = horizon(medium.radius, altitude);
            let ray = Ray { radius: medium.radius, altitude, rise: level + (1.0 - level) * place.x * place.x };
            ray.steps(32).map(|(distance, length)| medium.at(ray.altitude_at(distance)).2 * length).sum()
        });
        let mut atmosphere =
            Self { medium, depths, multiple_scattering_table: LookupTable::new([2, 2], |_| Vec3::ZERO) };
        atmosphere.multiple_scattering_table = LookupTable::new([65, 14], |place| {
            let root = 2.0 * place.x - 1.0;
            atmosphere.integrate_multiple_scattering(TOP * place.y * place.y, root * root.abs())
        });
        atmosphere
    }

    /// The share of the sun's light that reaches an altitude. `rise` is the sine of the sun's elevation.
    pub fn sunlight(&self, altitude: f32, rise: f32) -> Vec3 {
        let above = rise - horizon(self.medium.radius, altitude);
        let place =
            Vec2::new((above / (1.0 - horizon(self.medium.radius, altitude))).max(0.0).sqrt(), (altitude / TOP).sqrt());
        // The sun's disc takes half a degree to set.
        (-self.depths.at(place)).exp() * (0.5 + above / 0.009).clamp(0.0, 1.0)
    }

    /// The mean radiance there of all the light that has been scattered or reflected already.
    pub fn multiple_scattering(&self, altitude: f32, rise: f32) -> Vec3 {
        self.multiple_scattering_table
            .at(Vec2::new(0.5 + 0.5 * rise.abs().sqrt().copysign(rise), (altitude / TOP).sqrt()))
    }

    /// The sky's radiance in a direction above the horizon. `turn` is the cosine that its phases are taken at.
    pub fn radiance(&self, altitude: f32, direction: Vec3, sun: Vec3, turn: f32) -> Vec3 {
        self.gather(altitude, direction, sun, phases(turn), 28).light
    }

    /// Each further scattering keeps the same share of the last, so all of them sum as a geometric series.
    fn integrate_multiple_scattering(&self, altitude: f32, rise: f32) -> Vec3 {
        const RINGS: u8 = 8;
        let sun = Vec3::new((1.0 - rise * rise).max(0.0).sqrt(), rise, 0.0);
        let level = horizon(self.medium.radius, altitude);
        let mut sum = InScattering::default();
        // Rings of directions above and below the horizon, closest together there, where the light changes most.
        for (ring, pole) in (0..RINGS).flat_map(|ring| [(f32::from(ring), 1.0), (f32::from(ring), -1.0)]) {
            let rise_at = |ring: f32| level + (pole - level) * (ring / f32::from(RINGS)).powi(2);
            let y = 0.5 * (rise_at(ring) + rise_at(ring + 1.0));
            let weight = (rise_at(ring + 1.0) - rise_at(ring)).abs() / 6.0;
            for bearing in [1.0, 3.0, 5.0].map(|sixths| Vec2::from_angle(sixths * PI / 6.0) * (1.0 - y * y).sqrt()) {
                let gathered = self.gather(altitude, Vec3::new(bearing.x, y, bearing.y), sun, [0.25 / PI; 2], 14);
                sum.light += gathered.light * weight;
                sum.share += gathered.share * weight;
            }
        }
        sum.light / (1.0 - sum.share).max(Vec3::splat(0.02))
    }

    fn gather(
        &self,
        altitude: f32,
        direction: Vec3,
        sun: Vec3,
        [by_air, by_haze]: [f32; 2],
        steps: u8,
    ) -> InScattering {
        let ray = Ray { radius: self.medium.radius, altitude, rise: direction.y };
        let sun_rise_at = |distance: f32, there: f32| {
            ((self.medium.radius + altitude) * sun.y + distance * direction.dot(sun)) / (self.medium.radius + there)
        };
        let mut sum = InScattering::default();
        let mut through = Vec3::ONE;
        let mut end = 0.0;
        for (distance, length) in ray.steps(steps) {
            let there = ray.altitude_at(distance);
            let (air, haze, extinction) = self.medium.at(there);
            let rise = sun_rise_at(distance, there);
            let passed = (-extinction * length).exp();
            // Thin air would lose all its digits in 1 − passed.
            let kept = Vec3::select(
                passed.cmpgt(Vec3::splat(0.99)),
                length * 0.5 * (1.0 + passed),
                (1.0 - passed) / extinction,
            );
            let direct = self.sunlight(there, rise) * (air * by_air + haze * by_haze);
            sum.light += through * kept * (direct + self.multiple_scattering(there, rise) * (air + haze));
            sum.share += through * kept * (air + haze);
            through *= passed;
            end = distance + length / 2.0;
        }
        if ray.meets_ground() {
            let rise = sun_rise_at(end, 0.0);
            sum.light += through * self.medium.ground / PI * self.sunlight(0.0, rise) * rise.max(0.0);
        }
        sum
    }
}
