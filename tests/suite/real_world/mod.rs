//! Tests `orogen fit`, `dress` and `classify` on a synthetic place whose truth is known, and on a real one.

mod classify;
mod dress;
mod fit;
mod safety;

use std::path::Path;

use glam::{Vec2, Vec3};
use image::{GrayImage, Luma, RgbImage};

use crate::support::ScratchFolder;

const SIDE: u32 = 192;
const CELL: f32 = 20.0;
/// Forest below 1000 m and red earth above, with pale rock on slopes of over 30°.
const COLORS: [Vec3; 3] = [Vec3::new(0.04, 0.08, 0.03), Vec3::new(0.3, 0.14, 0.08), Vec3::new(0.45, 0.43, 0.4)];

fn height_at(x: f32, y: f32) -> f32 {
    1000.0
        + 170.0 * (x / 13.0 + (y / 29.0).sin()).sin() * (y / 17.0).cos()
        + 60.0 * (x / 7.0 - y / 5.0).sin()
        + 1.2 * (x - y)
}

fn normal_at(x: u32, y: u32) -> Vec3 {
    let [x, y] = [x as f32, y as f32];
    Vec3::new(height_at(x - 1.0, y) - height_at(x + 1.0, y), 2.0 * CELL, height_at(x, y - 1.0) - height_at(x, y + 1.0))
        .normalize()
}

fn cover_class_at(x: u32, y: u32) -> usize {
    if normal_at(x, y).y.acos().to_degrees() > 30.0 { 2 } else { usize::from(height_at(x as f32, y as f32) > 1000.0) }
}

fn srgb_code(linear: f32) -> u8 {
    (255.0 * palette::Srgb::<f32>::from_linear(palette::LinSrgb::new(linear, 0.0, 0.0)).red).round() as u8
}

/// `dem.asc`, and `rgb.png` under a sun at 135° and 50° up that leaves level ground its own colour.
fn synthetic_place(painted: impl Fn(u32, u32) -> Option<Vec3>) -> ScratchFolder {
    let row = |y: u32| Vec::from_iter((0..SIDE).map(|x| height_at(x as f32, y as f32).to_string())).join(" ");
    let rows = Vec::from_iter((0..SIDE).map(row)).join("\n");
    let folder = ScratchFolder::with(&[(
        "dem.asc",
        &format!("ncols {SIDE}\nnrows {SIDE}\nxllcorner 500000\nyllcorner 5000000\ncellsize {CELL}\n{rows}\n"),
    )]);
    let rise = Vec2::from_angle(50f32.to_radians());
    let sun = Vec3::new(rise.x / 2f32.sqrt(), rise.y, rise.x / 2f32.sqrt());
    let lit = |x, y| {
        painted(x, y)
            .unwrap_or(COLORS[cover_class_at(x, y)] * (0.25 + normal_at(x, y).dot(sun).max(0.0)) / (0.25 + sun.y))
    };
    RgbImage::from_fn(SIDE, SIDE, |x, y| lit(x, y).to_array().map(srgb_code).into())
        .save(folder.path("rgb.png"))
        .unwrap();
    folder
}

fn save_codes(path: &Path, side: u32, code: impl Fn(u32, u32) -> u8) {
    GrayImage::from_fn(side, side, |x, y| Luma([code(x, y)])).save(path).unwrap();
}

/// Whether a pixel is kept for testing, on a chessboard whose squares are 64 pixels. The others are for training.
fn is_held_out(x: u32, y: u32) -> bool {
    (x / 64 + y / 64) % 2 == 1
}
