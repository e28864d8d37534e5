//! How the land shelters itself from the wind and from the sun (Dachsbacher, Bolch and Stamminger 2006, §3).

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use super::{Grid, blur, horizon};
use crate::task::{Cancelled, Task};

/// In kW/m², above the air.
const SOLAR_CONSTANT: f32 = 1.368;
const AXIAL_TILT: f32 = 23.44f32.to_radians();
const HOURS_IN_A_YEAR: f32 = 8766.0;
/// The sky is cut into this many sectors, each with one skyline, and each sector into bands of half a degree.
const SECTORS: usize = 36;
const BANDS: usize = 180;

/// East and south, for an angle clockwise from north.
fn compass(bearing: f32) -> Vec2 {
    Vec2::new(bearing.sin(), -bearing.cos())
}

/// The height that the air follows, which is smoothed over `reach` metres; and its slope into the wind,
/// or in the lee of higher ground the slope up to that, negated. `wind` is the bearing that it comes from.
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
        let upwind = compass(wind.to_radians() + veer);
        let skyline = horizon(&smooth, extent, upwind.into());
        exposure = Grid::from_fn(heights.size(), |x, y| {
            let rise = -upwind.dot(smooth.gradient(x, y, spacing).into());
            let shelter = skyline[[x, y]].max(-rise);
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
        sun_paths(latitude.to_radians(), clearness).iter().enumerate().filter(|(_, above)| above[0].1 > 0.0)
    {
        task.progress("Following the sun", sector as f32 / SECTORS as f32)?;
        let towards = compass(TAU * (sector as f32 + 0.5) / SECTORS as f32);
        let skyline = horizon(heights, extent, towards.into());
        let seen = |x: usize, y: usize| {
            let gradient = Vec2::from(heights.gradient(x, y, spacing));
            let band = skyline[[x, y]].max(gradient.dot(towards)).max(0.0).atan() / (TAU / 4.0) * BANDS as f32;
            let (lower, upper) = (above[(band as usize).min(BANDS - 1)], above[(band as usize + 1).min(BANDS)]);
            let normal = Vec3::new(-gradient.x, 1.0, -gradient.y).normalize();
            (normal.dot(lower.0.lerp(upper.0, band.fract())).max(0.0), lower.1 + band.fract() * (upper.1 - lower.1))
        };
        energy = Grid::from_fn(heights.size(), |x, y| energy[[x, y]] + seen(x, y).0);
        hours = Grid::from_fn(heights.size(), |x, y| hours[[x, y]] + seen(x, y).1);
    }
    Ok([energy, hours])
}

/// For each sector, and each band's lower edge: the sum of the sun's direction times its energy while it
/// stands above that, and the hours. The light on any slope is then one dot product.
fn sun_paths(latitude: f32, clearness: f32) -> Vec<[(Vec3, f32); BANDS + 1]> {
    const DAYS: usize = 73;
    const MOMENTS: usize = 720;
    let hours = HOURS_IN_A_YEAR / (DAYS * MOMENTS) as f32;
    // To the pole of the sky, and to where its equator crosses the meridian.
    let (pole, noon) =
        (Vec3::new(0.0, latitude.sin(), -latitude.cos()), Vec3::new(0.0, latitude.cos(), latitude.sin()));
    let mut sectors = vec![[(Vec3::ZERO, 0.0); BANDS + 1]; SECTORS];
    for (day, moment) in (0..DAYS).flat_map(|day| (0..MOMENTS).map(move |moment| (day, moment))) {
        let declination = (AXIAL_TILT.sin() * (TAU * (day as f32 + 0.5) / DAYS as f32).sin()).asin();
        let (sin, cos) = (TAU * (moment as f32 + 0.5) / MOMENTS as f32).sin_cos();
        let sun = pole * declination.sin() + (noon * cos - Vec3::X * sin) * declination.cos();
        if sun.y > 0.0 {
            let sector = (sun.x.atan2(-sun.z).rem_euclid(TAU) / TAU * SECTORS as f32) as usize % SECTORS;
            let (light, time) =
                &mut sectors[sector][((sun.y.min(1.0).asin() / (TAU / 4.0) * BANDS as f32) as usize).min(BANDS - 1)];
            // At the horizon the air is 38 times as thick as overhead.
            *light += sun * SOLAR_CONSTANT * clearness.powf((1.0 / sun.y).min(38.0)) * hours;
            *time += hours;
        }
    }
    for bands in &mut sectors {
        (0..BANDS)
            .rev()
            .for_each(|band| bands[band] = (bands[band].0 + bands[band + 1].0, bands[band].1 + bands[band + 1].1));
    }
    sectors
}
