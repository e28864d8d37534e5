//! Reads a satellite or aerial image as linear reflectance. It guesses whether the codes are sRGB or a sensor's linear
//! values, and masks the black collar around the scene by flood fill.

use std::path::Path;

use super::error::{LandCoverError, refuse};
use super::statistics::quantile;
use crate::raster::import::{self, StoredRaster};
use crate::raster::{GeoPlacement, Grid, linear_from_srgb};

/// What the brightest half percent of a scene is taken to reflect, where its codes do not say.
const BRIGHT_REFLECTANCE: f32 = 0.6;

pub struct Imagery {
    /// Linear red, green and blue, with NaN where there is no data.
    pub color: [Grid; 3],
    pub placement: Option<GeoPlacement>,
    /// What was guessed about its codes.
    pub guess: Option<String>,
}

pub fn read(path: &Path) -> Result<Imagery, LandCoverError> {
    let StoredRaster { mut channels, white, placement } = import::read_stored(path)?;
    if channels.len() < 3 {
        return refuse(format!("{} has one band, and the image needs red, green and blue", path.display()));
    }
    mask_collar(&mut channels, if white == Some(255.0) { 3.0 } else { 0.0 });
    let stride = channels[0].cells().len() / 100_000 + 1;
    let bright = quantile(channels.iter().flat_map(|channel| channel.cells().iter().copied().step_by(stride)), 0.995);
    // A satellite's own product is linear, and uses a small part of its 16 bits.
    let is_raw = white.map_or(bright > 1.5, |white| white > 255.0 && bright < 0.3 * white);
    let table = white.filter(|_| !is_raw).map(|white| {
        Vec::from_iter((0..=white as u32).map(|code| linear_from_srgb(f64::from(code as f32 / white)) as f32))
    });
    let to_reflectance = |code: f32| match &table {
        Some(table) if !code.is_nan() => table[(code + 0.5) as usize],
        _ if is_raw => (code * BRIGHT_REFLECTANCE / bright.max(1e-9)).clamp(0.0, 1.0),
        _ => code.clamp(0.0, 1.0),
    };
    let guess = is_raw.then(|| {
        format!("the image's codes are taken as linear, with {bright} as a reflectance of {BRIGHT_REFLECTANCE}")
    });
    Ok(Imagery { color: [0, 1, 2].map(|channel| channels[channel].map(to_reflectance)), placement, guess })
}

/// Black that reaches the picture's edge is its collar, and has no data. So has a pixel that lacks any channel.
fn mask_collar(channels: &mut [Grid], darkest: f32) {
    let first = &channels[0];
    let is_black = |cell: usize| channels.iter().all(|channel| channel.cells()[cell] <= darkest);
    let mut is_void = Vec::from_iter(
        (0..first.cells().len()).map(|cell| channels.iter().any(|channel| channel.cells()[cell].is_nan())),
    );
    let mut front = Vec::from_iter((0..is_void.len()).filter(|&cell| first.is_on_edge(cell)));
    while let Some(cell) = front.pop() {
        if !is_void[cell] && is_black(cell) {
            is_void[cell] = true;
            front.extend(first.around(cell).filter(|&next| !is_void[next]));
        }
    }
    for channel in channels {
        for (cell, _) in channel.cells_mut().iter_mut().zip(&is_void).filter(|(_, is_void)| **is_void) {
            *cell = f32::NAN;
        }
    }
}
