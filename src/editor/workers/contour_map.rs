//! Draws the land from above as a topographic map: hillshading, water and contour lines.

use std::sync::Arc;

use eframe::egui::{self, Color32, ColorImage, Pos2, Rgba, TextureHandle, TextureOptions};
use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::sampled_map::MapRegion;
use crate::editor::theme::round_step;
use crate::eval::RasterRecord;
use crate::raster::Grid;

/// Every so many contours, one is heavier and has labels.
const INDEX_EVERY: f32 = 5.0;
/// Each square of this many samples has one label at most.
const LABEL_SQUARE: usize = 170;
const LAND: [Rgba; 2] = [Rgba::from_rgb(0.17, 0.22, 0.13), Rgba::from_rgb(0.5, 0.45, 0.38)];
const WATER: [Rgba; 2] = [Rgba::from_rgb(0.13, 0.27, 0.38), Rgba::from_rgb(0.04, 0.11, 0.22)];

pub struct ContourMap {
    pub region: MapRegion,
    heights: Grid,
    /// The metres between contours.
    pub interval: f32,
    /// Places on the heavier contours, with their heights.
    pub labels: Vec<(Pos2, f32)>,
    pub image: ColorImage,
    pub texture: TextureHandle,
    /// Those of the raster nodes behind it.
    pub records: Vec<(Arc<str>, RasterRecord)>,
}

impl ContourMap {
    /// `water` holds the water's level at each of the heights, if the scene has any.
    pub(super) fn new(
        ctx: &egui::Context,
        region: MapRegion,
        heights: Grid,
        water: Option<Grid>,
        records: Vec<(Arc<str>, RasterRecord)>,
    ) -> Self {
        let [low, high] = heights.range();
        let interval = round_step(((high - low) / 30.0).max(1e-4 * region.area.width()));
        let spacing = heights.spacing(region.area.size().into());
        let width = heights.width();
        let to_sun = Vec3::new(-0.5, 0.7, -0.5).normalize();
        let color = |cell: usize| {
            let height = heights[cell];
            let gradient = Vec2::from(heights.gradient(cell % width, cell / width, spacing));
            let sunlit = Vec3::new(-gradient.x, 1.0, -gradient.y).normalize().dot(to_sun).max(0.0);
            let depth = water.as_ref().map_or(0.0, |levels| levels[cell] - height);
            let ground = match depth > 0.0 {
                true => egui::lerp(WATER[0]..=WATER[1], depth / (depth + interval)),
                false => egui::lerp(LAND[0]..=LAND[1], (height - low) / (high - low).max(1e-9)) * (0.4 + 0.9 * sunlit),
            };
            // Contours are a pixel or so wide, and fade where they would crowd together.
            let rise = (gradient.length() * spacing[0]).max(1e-12);
            let ink = |interval: f32, half_width: f32| {
                let away = (height - (height / interval).round() * interval).abs() / rise;
                let is_sloping = f32::from(rise > 1e-4 * interval);
                (half_width + 0.5 - away).clamp(0.0, 1.0) * (interval / rise / 2.0 - 1.0).clamp(0.0, 1.0) * is_sloping
            };
            let ink = (0.4 * ink(interval, 0.45)).max(0.68 * ink(INDEX_EVERY * interval, 0.7));
            let inked = ground * (1.0 - ink * if depth > 0.0 { 0.4 } else { 1.0 });
            Color32::from(Rgba::from_rgb(inked.r(), inked.g(), inked.b()))
        };
        let pixels = (0..heights.cells().len()).into_par_iter().with_min_len(4096).map(color).collect();
        let image = ColorImage::new(heights.size(), pixels);
        let texture = ctx.load_texture("contour map", image.clone(), TextureOptions::LINEAR);
        let labels = labels(&heights, INDEX_EVERY * interval).into_iter().map(|(cell, height)| {
            (region.area.min + egui::Vec2::from(heights.position(cell, spacing).to_array()), height)
        });
        Self { region, interval, labels: labels.collect(), heights, image, texture, records }
    }

    pub fn height_at(&self, place: Vec2) -> f32 {
        let share = (Pos2::from(place.to_array()) - self.region.area.min) / self.region.area.size();
        let [columns, rows] = self.heights.size().map(|count| count as f32 - 1.0);
        self.heights.bilinear(share.x * columns, share.y * rows)
    }
}

/// In each square of the map, the crossing of a contour that is nearest to its middle.
fn labels(heights: &Grid, interval: f32) -> Vec<(usize, f32)> {
    const REACH: usize = LABEL_SQUARE / 3;
    let middles = |count: usize| (LABEL_SQUARE / 2..count.saturating_sub(REACH + 1)).step_by(LABEL_SQUARE);
    let mut found = Vec::new();
    for (x, y) in middles(heights.height()).flat_map(|y| middles(heights.width()).map(move |x| (x, y))) {
        let step = |column: usize, row: usize| (heights[[column, row]] / interval).floor();
        let near = (y - REACH..y + REACH).flat_map(|row| (x - REACH..x + REACH).map(move |column| (column, row)));
        let crossings = near.filter(|&(column, row)| step(column, row) != step(column + 1, row + 1));
        if let Some(at) = crossings.min_by_key(|(column, row)| column.abs_diff(x).pow(2) + row.abs_diff(y).pow(2)) {
            let height = step(at.0, at.1).max(step(at.0 + 1, at.1 + 1)) * interval;
            found.push((at.1 * heights.width() + at.0, height));
        }
    }
    found
}
