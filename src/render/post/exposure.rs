//! Automatic exposure, from the light that is metered in the picture.
//!
//! A reading is kept as stops above or below the light on open ground. A change of the sun or the sky therefore takes
//! effect at once, and only the view's own part, such as a move into shade, is smoothed over time.

use std::time::Instant;

use glam::{Vec2, Vec3};

use crate::render::settings::{Film, Sun};

/// The light of a clear noon, at which adapting changes nothing, and the exposure for it.
const NOON: f32 = 3.0;
const NOON_EXPOSURE: f32 = 1.32;
/// The least light that the film adapts to.
const DARKEST: f32 = 0.015;
/// A reading counts for no more than this many stops below open ground, and above it.
const STOP_LIMITS: [f32; 2] = [-4.5, 2.5];
/// The stops that a warmth of 1 adds to each channel, and the warmth that the air gives the sun, which is taken back.
const WARM: Vec3 = Vec3::new(0.3, 0.0, -0.45);
const DAYLIGHT_WARMTH: f32 = 0.3;
/// The time in which a moving camera's exposure goes most of the way to its reading.
const ADAPTATION_SECONDS: f32 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exposure {
    /// The luminance of the light on open ground.
    open_light: f32,
    /// The picture's light against that.
    pub stops: f32,
}

impl Exposure {
    /// For a picture as bright as open ground under this light, or as a clear noon if that is not known.
    pub fn new(open_light: Option<f32>) -> Self {
        Self { open_light: open_light.unwrap_or(NOON).max(DARKEST), stops: 0.0 }
    }

    /// What light is multiplied by to be stored. It brings open ground to the level of a clear noon.
    pub fn pre_exposure(&self) -> f32 {
        NOON / self.open_light
    }

    /// The exposure, after the film has adapted to the metered light.
    pub fn adapted(&self, film: &Film) -> f32 {
        NOON_EXPOSURE * (NOON / (self.open_light * self.stops.exp2()).max(DARKEST)).powf(film.adaptation)
    }

    /// What the light of a white sun is multiplied by: the sun's colour, the exposure and the white balance.
    pub fn gain(&self, sun: &Sun, film: &Film) -> Vec3 {
        sun.color * self.adapted(film) * (film.exposure + WARM * (film.warmth - DAYLIGHT_WARMTH)).exp2()
    }

    /// The stops of the meter's readings. Their root mean square follows the highlights, so that sunlit ground does not
    /// burn out for the sake of the shade beside it.
    pub fn stops_of(readings: &[Vec2]) -> f32 {
        let sum: Vec2 = readings.iter().filter(|reading| reading.is_finite()).sum();
        let stops = ((sum.x / sum.y).sqrt() / NOON).log2();
        if stops.is_nan() { 0.0 } else { stops.clamp(STOP_LIMITS[0], STOP_LIMITS[1]) }
    }
}

/// Follows the readings of a moving camera smoothly.
#[derive(Default)]
pub struct ExposureAdaptation {
    reading: Option<f32>,
    /// The stops of the last frame that was drawn with a reading, and when that was.
    shown: Option<(f32, Instant)>,
}

impl ExposureAdaptation {
    pub fn take_reading(&mut self, stops: f32) {
        self.reading = Some(stops);
    }

    /// Goes at least this share of the way to the last reading, and gives the stops for a frame.
    pub fn advance(&mut self, least_share: f32) -> f32 {
        let Some(reading) = self.reading else { return 0.0 };
        let stops = self.shown.map_or(reading, |(shown, then)| {
            let share = (then.elapsed().as_secs_f32() / ADAPTATION_SECONDS).clamp(0.02, 0.15).max(least_share);
            if share < 1.0 { shown + (reading - shown) * share } else { reading }
        });
        self.shown = Some((stops, Instant::now()));
        stops
    }
}
