//! Decodes a normal map, or derives one from the height map, with x east and y south. Whether a map follows OpenGL's or
//! DirectX's convention is detected by correlating it with the height's gradient, or else by its curl.

use glam::Vec3;

use super::wrapping::wrapped;
use crate::raster::Grid;

/// A correlation weaker than this says nothing about which way green points.
const MIN_CORRELATION: f64 = 0.05;
/// Without a normal map, the height is scaled to this root-mean-square slope, which is typical of stony ground.
const TYPICAL_SLOPE: f64 = 0.45;

/// Which way a normal map's green points: up the picture in OpenGL, and down it in DirectX.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NormalMapConvention {
    OpenGl,
    DirectX,
}

/// The east and south parts of unit normals.
pub type NormalMap = [Grid; 2];

fn slopes(grid: &Grid, x: usize, y: usize) -> [f64; 2] {
    let at = |dx, dy| f64::from(wrapped(grid, [x, y], [dx, dy]));
    [(at(1, 0) - at(-1, 0)) / 2.0, (at(0, 1) - at(0, -1)) / 2.0]
}

/// The uncentred correlation of two quantities over the square, from −1 to 1.
fn correlation(side: usize, pair: impl Fn(usize, usize) -> [f64; 2]) -> f64 {
    let pairs = (0..side * side).step_by((side * side / 200_000) | 1).map(|index| pair(index % side, index / side));
    let [both, first, second] = pairs.fold([0.0; 3], |[ab, aa, bb], [a, b]| [ab + a * b, aa + a * a, bb + b * b]);
    both / (first * second).sqrt().max(1e-30)
}

/// A normal leans away from rising ground. Green is south in DirectX, so there it falls as red does:
/// comparing the two also holds for a height map that is upside down.
pub fn convention_by_height([red, green]: [&Grid; 2], height: &Grid) -> Option<NormalMapConvention> {
    let with_slope = |channel: &Grid, axis: usize| {
        correlation(height.width(), |x, y| [f64::from(channel[[x, y]]) - 0.5, slopes(height, x, y)[axis]])
    };
    let east = with_slope(red, 0);
    let south = with_slope(green, 1);
    let agree = if east > MIN_CORRELATION { south > 0.0 } else { south < 0.0 };
    (south.abs() > MIN_CORRELATION).then_some(if agree {
        NormalMapConvention::DirectX
    } else {
        NormalMapConvention::OpenGl
    })
}

/// The slopes of a real surface have no curl, so only one sign of green can be right.
pub fn convention_by_curl([red, green]: [&Grid; 2]) -> NormalMapConvention {
    let curl_correlation = correlation(red.width(), |x, y| [slopes(red, x, y)[1], slopes(green, x, y)[0]]);
    if curl_correlation > MIN_CORRELATION { NormalMapConvention::DirectX } else { NormalMapConvention::OpenGl }
}

/// Decodes a normal map. Blue is reconstructed from the other two channels where it is missing, as in two-channel maps.
pub fn decoded([red, green, blue]: &[Grid; 3], convention: NormalMapConvention) -> NormalMap {
    let south = if convention == NormalMapConvention::DirectX { 1.0 } else { -1.0 };
    let normal = |at: [usize; 2]| {
        let [x, y, z] = [red, green, blue].map(|channel| 2.0 * channel[at] - 1.0);
        let z = if z > 0.0 { z } else { (1.0 - x * x - y * y).max(0.0).sqrt() };
        Vec3::new(x, south * y, z).normalize_or(Vec3::Z)
    };
    [0, 1].map(|axis| Grid::from_fn(red.size(), |x, y| normal([x, y])[axis]))
}

/// Derives normals from a height map. `aspect` is the tile's length from north to south over its width.
pub fn of_height(height: &Grid, aspect: f32) -> NormalMap {
    let side = height.width();
    let slope = |x, y| {
        let [east, south] = slopes(height, x, y);
        [east, south / f64::from(aspect)]
    };
    let squares = (0..side * side).flat_map(|index| slope(index % side, index / side)).map(|slope| slope * slope);
    let scale = TYPICAL_SLOPE / (squares.sum::<f64>() / (side * side) as f64).sqrt().max(1e-9);
    let normal = |x, y| {
        let [east, south] = slope(x, y).map(|slope| -(slope * scale) as f32);
        Vec3::new(east, south, 1.0).normalize()
    };
    [0, 1].map(|axis| Grid::from_fn([side; 2], |x, y| normal(x, y)[axis]))
}
