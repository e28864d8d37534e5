//! The laws of each erosion, on seeded random land and on shapes whose result is known.

mod amplification;
mod coast;
mod debris;
mod glaciers;
mod hydraulic;

use std::time::Instant;

use glam::Vec2;

use super::*;
use crate::raster::Grid;
use crate::raster::drainage::Drainage;
use crate::raster::hash::hash_to_unit;
use crate::raster::noise::fractal_noise;
use crate::task::Task;

const NO_SEA: f32 = f32::MIN;

struct TestLand {
    heights: Grid,
    hardness: Grid,
    mask: Grid,
    rain: Grid,
    extent: [f32; 2],
}

impl TestLand {
    fn new(heights: Grid, side: f32) -> Self {
        let extent = [side, side * (heights.height() - 1) as f32 / (heights.width() - 1) as f32];
        let [hardness, mask, rain] = [0.0, 1.0, 1.0].map(|value| Grid::filled(heights.size(), value));
        Self { heights, hardness, mask, rain, extent }
    }

    /// A square whose heights are a function of the metres east and south of its middle.
    fn shaped(samples: usize, side: f32, height: impl Fn(Vec2) -> f32 + Sync) -> Self {
        let place = |x: usize, y: usize| (Vec2::new(x as f32, y as f32) / (samples - 1) as f32 - 0.5) * side;
        Self::new(Grid::from_fn([samples; 2], |x, y| height(place(x, y))), side)
    }

    fn hills(samples: usize, side: f32, amplitude: f32, seed: u32) -> Self {
        Self::new(fractal_noise([samples; 2], [side; 2], side / 4.0, 6, seed).map(|noise| amplitude * noise), side)
    }

    /// Hills in a world of 100 m to 1,000 km, with a relief of a thousandth to a third of that, at any altitude.
    fn random(seed: u32) -> Self {
        let side = log_uniform(100.0, 1e6, seed, 0);
        let size = [97, 49 + (48.0 * hash_to_unit(1, seed)) as usize];
        let amplitude = side * log_uniform(5e-4, 0.15, seed, 2);
        let altitude = amplitude * 20.0 * (hash_to_unit(3, seed) - 0.5);
        let noise = fractal_noise(size, [96.0, size[1] as f32], 24.0, 5, seed);
        Self::new(noise.map(|noise| altitude + amplitude * noise), side)
    }

    fn fields(&self) -> ErosionFields<'_> {
        let Self { heights, hardness, mask, rain, extent } = self;
        ErosionFields { heights, hardness, mask, rain, extent: *extent }
    }

    fn spacing(&self) -> [f32; 2] {
        self.heights.spacing(self.extent)
    }

    fn relief(&self) -> f32 {
        let [lowest, highest] = self.heights.range();
        highest - lowest
    }

    /// The height below which this share of the land lies.
    fn quantile(&self, share: f32) -> f32 {
        let mut sorted = self.heights.cells().to_vec();
        sorted.sort_by(f32::total_cmp);
        sorted[(share * sorted.len() as f32) as usize]
    }
}

fn log_uniform(low: f32, high: f32, seed: u32, index: usize) -> f32 {
    low * (high / low).powf(hash_to_unit(index, seed))
}

fn rms_difference(a: &Grid, b: &Grid) -> f32 {
    a.zip(b, |a, b| (a - b) * (a - b)).mean().sqrt()
}

/// The mean of a grid, weighted by another.
fn mean_within(grid: &Grid, weights: &Grid) -> f32 {
    grid.zip(weights, |value, weight| value * weight).mean() / weights.mean()
}

/// The area in m² that drains through each cell.
fn catchments(heights: &Grid, spacing: [f32; 2]) -> (Drainage, Grid) {
    let drainage = Drainage::new(heights, spacing, NO_SEA, 77);
    let areas = drainage.accumulate(vec![spacing[0] * spacing[1]; heights.cells().len()]);
    (drainage, Grid::new(heights.width(), areas))
}

/// The slope of the least-squares line through some points.
fn fitted_slope(points: &[Vec2]) -> f32 {
    let mean = points.iter().sum::<Vec2>() / points.len() as f32;
    let moments: Vec2 = points.iter().map(|point| (point.x - mean.x) * (point - mean)).sum();
    moments.y / moments.x
}

/// Ground only moves down: there is never more of it above any level than there was.
fn assert_obeys_gravity(land: &TestLand, maps: &ErosionMaps, case: &str) {
    let [lowest, highest] = land.heights.range();
    let tolerance = 1e-5 * (highest.abs().max(lowest.abs()) + land.relief());
    assert!(maps.height.range()[1] <= highest, "{case}: above the highest input");
    assert!(maps.height.range()[0] >= lowest - tolerance, "{case}: below the lowest input");
    for level in (0..20).map(|step| lowest + land.relief() * step as f32 / 20.0) {
        let [before, after] =
            [&land.heights, &maps.height].map(|grid| grid.map(|height| (height - level).max(0.0)).mean());
        assert!(after <= before + tolerance, "{case}: {after} m above {level} m on average, from {before}");
    }
    assert!(maps.wear.range()[0] >= 0.0 && maps.deposit.range()[0] >= 0.0, "{case}");
    let accounted = land.heights.with_cells(|cell| land.heights[cell] - maps.wear[cell] + maps.deposit[cell]);
    assert!(accounted.zip(&maps.height, |a, b| (a - b).abs()).range()[1] <= tolerance, "{case}: unaccounted");
}

fn cancelled() -> Task {
    let task = Task::default();
    task.cancel_at(Instant::now());
    task
}

#[test]
fn a_cone_of_sediment_on_level_ground_has_the_height_that_its_volume_gives() {
    let mut ground = Grid::filled([101; 2], 7.0);
    let cone = cones::Cone { apex: 50 * 102, slope: 0.5, flattening: f32::MAX, volume: 1e5, ceiling: f32::MAX };
    let laid = cones::ConeBuilder::new(&ground, [2.0; 2]).lay(&mut ground, &cone, |_| false);
    let top = (3.0 * 1e5 * 0.25 / std::f32::consts::PI).cbrt();
    let exact = TestLand::shaped(101, 200.0, |at| 7.0 + (top - 0.5 * at.length()).max(0.0));
    assert!(rms_difference(&ground, &exact.heights) < 0.01 && (laid.volume / 1e5 - 1.0).abs() < 1e-3);
}
