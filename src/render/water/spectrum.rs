//! The waves of a sea that a steady wind has fully raised: the spectrum of Pierson and Moskowitz, as Kuenlin (2018,
//! §11.3) samples it. Each wave has the energy of its own band of frequencies.

use std::f32::consts::{PI, TAU};

use bytemuck::{Pod, Zeroable};
use glam::Vec2;

use crate::render::settings::WaterSettings;

const GRAVITY: f32 = 9.81;
const ALPHA: f32 = 8.1e-3;
const BETA: f32 = 0.74;
/// `water/spectrum.wgsl` has this too.
const WAVES: usize = 96;
/// Below this length in metres, surface tension takes over from gravity.
const SHORTEST: f32 = 0.03;

/// These two mirror those in `water/spectrum.wgsl`, where each member is explained.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Wave {
    number: Vec2,
    amplitude: f32,
    phase: f32,
    variance: f32,
    breaking_variance: f32,
    length: f32,
    breaks: f32,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct WaveSpectrum {
    downwind: Vec2,
    time: f32,
    peak: f32,
    height: f32,
    along: f32,
    breaking: f32,
    foam: f32,
    level: f32,
    padding: [f32; 3],
    waves: [Wave; WAVES],
}

impl WaveSpectrum {
    /// Phases are worked out here for the place under the eye, in doubles, so that ripples stay true far from the
    /// origin.
    pub fn new(settings: &WaterSettings, eye: Vec2, time: f64) -> Self {
        let wind = settings.wind.clamp(0.1, 100.0);
        let spread = settings.spread.clamp(0.0, 1.0);
        let downwind = Vec2::from_angle(settings.wind_from.to_radians()).perp();
        let frequency_of = |length: f32| (TAU * GRAVITY / length).sqrt();
        let peak = TAU * wind * wind / (GRAVITY * (0.8 * BETA).sqrt());
        // The spectrum's integral up to a frequency.
        let total = ALPHA * wind.powi(4) / (4.0 * BETA * GRAVITY * GRAVITY);
        let energy_above = |length: f32| -total * (-BETA * (GRAVITY / (wind * frequency_of(length))).powi(4)).exp_m1();
        // The bands are narrowest among the long waves, which are seen alone from afar.
        let longest = 2.4 * peak;
        let shortest = SHORTEST.min(0.2 * peak);
        let length_at = |index: f32| longest * (shortest / longest).powf((index / WAVES as f32).powf(1.25));

        let mut waves = [Wave::zeroed(); WAVES];
        let mut sums = [0.0; 4];
        for (index, wave) in waves.iter_mut().enumerate().rev() {
            let [along_band, turn, start] = [0.754_877_7, 0.618_034, 0.414_213_6]
                .map(|step| ((index * index % 97 + index) as f32 * step + 0.5).fract());
            let turn = (0.1 * turn + index as f32 * 0.618_034).fract();
            let length = length_at(index as f32 + along_band);
            let energy = energy_above(length_at(index as f32)) - energy_above(length_at(index as f32 + 1.0));
            // Short waves stray farther from the wind than long ones.
            let stray = spread * PI * (0.55 + 0.45 * (1.0 - length / peak).max(0.0));
            let side = 2.0 * turn - 1.0;
            let direction = downwind.rotate(Vec2::from_angle(stray * side * (0.5 + 0.5 * side.abs())));
            let number = direction * TAU / length;
            let breaks = f32::from(length > peak / 24.0);
            let variance = energy * number.length_squared();
            let own = [variance, variance * breaks, variance * direction.dot(downwind).powi(2), energy];
            sums = std::array::from_fn(|at| sums[at] + own[at]);
            let phase =
                number.as_dvec2().dot(eye.as_dvec2()) - f64::from(frequency_of(length)) * time + f64::from(TAU * start);
            let phase = phase.rem_euclid(std::f64::consts::TAU) as f32;
            *wave = Wave {
                number,
                amplitude: (2.0 * energy).sqrt(),
                phase,
                variance: sums[0],
                breaking_variance: sums[1],
                length,
                breaks,
            };
        }
        // The share of the sea under whitecaps (Monahan and O'Muircheartaigh 1980).
        let white = (3.84e-6 * wind.powf(3.41) * settings.foam).clamp(1e-12, 0.5);
        let breaking = (sums[1] + 2.5e-3).sqrt() * (1.0 / white - 1.0).ln() / 2.0;
        let height = 4.0 * sums[3].sqrt();
        let along = sums[2] / sums[0];
        Self {
            downwind,
            time: time as f32,
            peak,
            height,
            along,
            breaking,
            foam: settings.foam.max(0.0),
            level: settings.level,
            padding: [0.0; 3],
            waves,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wgsl::struct_layout::assert_layout;

    #[test]
    fn the_spectrum_has_the_shaders_layout() {
        let files = [include_str!("spectrum.wgsl")];
        assert_layout!(Wave, "Wave", files; number, amplitude, phase, variance, breaking_variance, length, breaks);
        assert_layout!(
            WaveSpectrum, "WaveSpectrum", files;
            downwind, time, peak, height, along, breaking, foam, level, waves,
        );
    }
}
