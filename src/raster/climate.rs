//! Wind and sun exposure of a heightmap (Dachsbacher, Bolch and Stamminger 2006, §3).
//!
//! Both come from horizon angles. Wind shelter is the slope up to the upwind horizon. Annual insolation sums the sun's
//! path over a year into a table by azimuth and elevation, which each cell reads at its own horizon.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use super::{Grid, blur, horizon};
use crate::task::{Cancelled, Task};

/// In kW/m², above the air.
const SOLAR_CONSTANT: f32 = 1.368;
const AXIAL_TILT: f32 = 23.44f32.to_radians();
const HOURS_IN_A_YEAR: f32 = 8766.0;
/// The sky is cut into azimuth sectors, each with one horizon angle, and each sector into elevation bands of half a
/// degree.
const SECTORS: usize = 36;
const BANDS: usize = 180;

/// The sunlight from one part of the sky, summed over a year.
#[derive(Clone, Copy, Default)]
struct Insolation {
    /// The direction to the sun times its energy, in kWh/m².
    energy: Vec3,
    hours: f32,
}

/// The unit vector, east and south, of a bearing in radians clockwise from north.
fn bearing_vector(bearing: f32) -> Vec2 {
    Vec2::new(bearing.sin(), -bearing.cos())
}

/// Returns two grids. The first is the height that the air follows, which is smoothed over `reach` metres. The second
/// is its slope into the wind or, in the lee of higher ground, minus the slope up to that ground. `wind` is the bearing
/// in degrees that the wind comes from.
pub fn wind_exposure(
    heights: &Grid,
    extent: [f32; 2],
    wind: f32,
    reach: f32,
    task: &Task,
) -> Result<[Grid; 2], Cancelled> {
    let spacing = heights.spacing(extent);
    let deviation = spacing.map(|spacing| reach / spacing);
    let smooth = blur(heights, deviation, task)?;
    let mut exposure = smooth.map(|_| 0.0);
    // The wind veers, so a shadow has soft sides.
    for (veer, share) in [(-0.35, 0.25), (0.0, 0.5), (0.35, 0.25)] {
        task.progress("Following the wind", veer + 0.5)?;
        let upwind = bearing_vector(wind.to_radians() + veer);
        let horizon_slopes = horizon(&smooth, extent, upwind.into());
        exposure = Grid::from_fn(heights.size(), |x, y| {
            let rise = -upwind.dot(smooth.gradient(x, y, spacing).into());
            let shelter = horizon_slopes[[x, y]].max(-rise);
            exposure[[x, y]] + share * if shelter > 0.0 { -shelter } else { rise.min(-shelter) }
        });
    }
    Ok([smooth, exposure])
}

/// The direct sunlight on each square metre of ground in a year, in kWh, and the hours for which the sun is seen.
/// `clearness` is the share of its light that gets through the air from straight above.
pub fn sun_exposure(
    heights: &Grid,
    extent: [f32; 2],
    latitude: f32,
    clearness: f32,
    task: &Task,
) -> Result<[Grid; 2], Cancelled> {
    let spacing = heights.spacing(extent);
    let [mut energy, mut hours] = [(); 2].map(|()| heights.map(|_| 0.0));
    for (sector, above) in
        insolation_table(latitude.to_radians(), clearness).iter().enumerate().filter(|(_, above)| above[0].hours > 0.0)
    {
        task.progress("Following the sun", sector as f32 / SECTORS as f32)?;
        let towards = bearing_vector(TAU * (sector as f32 + 0.5) / SECTORS as f32);
        let horizon_slopes = horizon(heights, extent, towards.into());
        let visible = |x: usize, y: usize| {
            let gradient = Vec2::from(heights.gradient(x, y, spacing));
            let band = horizon_slopes[[x, y]].max(gradient.dot(towards)).max(0.0).atan() / (TAU / 4.0) * BANDS as f32;
            let lower = above[(band as usize).min(BANDS - 1)];
            let upper = above[(band as usize + 1).min(BANDS)];
            let normal = Vec3::new(-gradient.x, 1.0, -gradient.y).normalize();
            let energy = normal.dot(lower.energy.lerp(upper.energy, band.fract())).max(0.0);
            let hours = lower.hours + band.fract() * (upper.hours - lower.hours);
            (energy, hours)
        };
        energy = Grid::from_fn(heights.size(), |x, y| energy[[x, y]] + visible(x, y).0);
        hours = Grid::from_fn(heights.size(), |x, y| hours[[x, y]] + visible(x, y).1);
    }
    Ok([energy, hours])
}

/// For each sector and each band, the year's sunlight from above that band's lower edge. The light on any slope is then
/// one dot product.
fn insolation_table(latitude: f32, clearness: f32) -> Vec<[Insolation; BANDS + 1]> {
    const DAYS: usize = 73;
    const TIMES_OF_DAY: usize = 720;
    let hours = HOURS_IN_A_YEAR / (DAYS * TIMES_OF_DAY) as f32;
    // The directions to the celestial pole, and to where the celestial equator crosses the meridian.
    let pole = Vec3::new(0.0, latitude.sin(), -latitude.cos());
    let noon = Vec3::new(0.0, latitude.cos(), latitude.sin());
    let mut sectors = vec![[Insolation::default(); BANDS + 1]; SECTORS];
    for (day, time) in (0..DAYS).flat_map(|day| (0..TIMES_OF_DAY).map(move |time| (day, time))) {
        let declination = (AXIAL_TILT.sin() * (TAU * (day as f32 + 0.5) / DAYS as f32).sin()).asin();
        let (sin, cos) = (TAU * (time as f32 + 0.5) / TIMES_OF_DAY as f32).sin_cos();
        let sun = pole * declination.sin() + (noon * cos - Vec3::X * sin) * declination.cos();
        if sun.y > 0.0 {
            let sector = (sun.x.atan2(-sun.z).rem_euclid(TAU) / TAU * SECTORS as f32) as usize % SECTORS;
            let band = ((sun.y.min(1.0).asin() / (TAU / 4.0) * BANDS as f32) as usize).min(BANDS - 1);
            let insolation = &mut sectors[sector][band];
            // At the horizon the air is 38 times as thick as overhead.
            insolation.energy += sun * SOLAR_CONSTANT * clearness.powf((1.0 / sun.y).min(38.0)) * hours;
            insolation.hours += hours;
        }
    }
    for bands in &mut sectors {
        for band in (0..BANDS).rev() {
            let above = bands[band + 1];
            bands[band].energy += above.energy;
            bands[band].hours += above.hours;
        }
    }
    sectors
}
