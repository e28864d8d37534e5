//! Reads the baked ground, and any water on it, at places in the world.

use glam::Vec2;

use crate::raster::Grid;

/// The water's level where there is none. `DRY` in the shaders' `9-line.wgsl` is the same.
pub const DRY: f32 = -1e4;

#[derive(Clone, Copy)]
pub struct Ground<'a> {
    pub heights: &'a Grid,
    /// The level of the rivers and lakes that are there already, or [`DRY`].
    pub water: Option<&'a Grid>,
    pub sea_level: Option<f32>,
    pub extent: [f32; 2],
}

impl<'a> Ground<'a> {
    pub fn dry(heights: &'a Grid, extent: [f32; 2]) -> Self {
        Self { heights, water: None, sea_level: None, extent }
    }

    /// The longer side of a cell, in metres.
    pub fn cell_size(&self) -> f32 {
        Vec2::from(self.heights.spacing(self.extent)).max_element()
    }

    /// A place's fractional column and row, held within the grid.
    pub fn cell_at(&self, place: Vec2) -> Vec2 {
        let last = Vec2::from(self.heights.size().map(|count| count as f32 - 1.0));
        (place / Vec2::from(self.extent) + 0.5).clamp(Vec2::ZERO, Vec2::ONE) * last
    }

    pub fn place_of(&self, cell: usize) -> Vec2 {
        self.heights.position(cell, self.heights.spacing(self.extent)) - 0.5 * Vec2::from(self.extent)
    }

    pub fn height_at(&self, place: Vec2) -> f32 {
        let cell = self.cell_at(place);
        self.heights.bilinear(cell.x, cell.y)
    }

    /// The tangent of the slope, measured over `step` metres.
    pub fn slope_at(&self, place: Vec2, step: f32) -> f32 {
        let rise = |axis: Vec2| self.height_at(place + 0.5 * step * axis) - self.height_at(place - 0.5 * step * axis);
        rise(Vec2::X).hypot(rise(Vec2::Y)) / step
    }

    /// The level of the water that covers a place, if any does.
    pub fn water_at(&self, place: Vec2) -> Option<f32> {
        let height = self.height_at(place);
        // A river may be narrower than a cell, and so be missing from the heights though its level is there.
        let inland = self.inland_level(place).filter(|&level| level > height - 0.5 * self.cell_size());
        inland.into_iter().chain(self.sea_level.filter(|&level| level > height)).reduce(f32::max)
    }

    /// Bilinear interpolation among the corners that have water.
    fn inland_level(&self, place: Vec2) -> Option<f32> {
        let water = self.water?;
        let cell = self.cell_at(place);
        let mut sum = 0.0;
        let mut total = 0.0;
        for corner in [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(|offset| cell.floor() + offset) {
            let level =
                water[[(corner.x as usize).min(water.width() - 1), (corner.y as usize).min(water.height() - 1)]];
            if level > 0.5 * DRY {
                let weight = f64::from((1.0 - (cell - corner).abs()).element_product());
                sum += weight * f64::from(level);
                total += weight;
            }
        }
        (total >= 0.5).then(|| (sum / total) as f32)
    }
}
