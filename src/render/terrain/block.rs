//! A square block of the terrain's mesh, with an estimate of its geometric error.
//!
//! Blocks of level n have cells of 2ⁿ metres, and are anchored to the world. Each holds heights twice as fine as its
//! vertices, from which its error is estimated before it is ever split (after Li et al. 2021).

use glam::{DVec2, IVec2, Vec2, Vec3, Vec3Swizzles};

use crate::eval::PATCH_SIDE;
use crate::raster::HeightMoments;

/// The cells along a side. With this many, four blocks and a sample around them fit in one of the evaluator's patches.
pub const CELLS: usize = 15;
/// A block is tested for occlusion in this many patches each way.
pub const PATCHES: usize = 3;
/// The steps between its heights along a side, which has one more height beyond each end.
pub const STEPS: usize = 2 * CELLS;
const HEIGHTS_PER_SIDE: usize = STEPS + 3;

/// A cell's deviation about its own plane is no bound on its error. With this factor on a block's worst cell, more
/// than 99% of pixels lie within the tolerance, as `mesh_tests.rs` measures.
const ERROR_PER_DEVIATION: f64 = 1.8;

pub struct Block {
    pub level: i32,
    /// In blocks from the origin.
    pub coords: IVec2,
    heights: [[f32; HEIGHTS_PER_SIDE]; HEIGHTS_PER_SIDE],
    /// The lowest and highest that the ground is likely to be.
    pub range: [f32; 2],
    /// How far the ground is likely to lie from the mesh, in metres and square to it.
    pub error: f32,
    /// The same straight up or down.
    pub vertical_error: f32,
    /// The least and the greatest of its cells' rise per metre, east and south.
    gradients: [Vec2; 2],
    /// The highest of its heights in each patch, row by row.
    pub patch_tops: [f32; PATCHES * PATCHES],
}

impl Block {
    /// The four blocks from `first` on, row by row, out of a patch that starts one step before them.
    pub fn siblings(level: i32, first: IVec2, patch: &[f32]) -> [Self; 4] {
        [[0, 0], [1, 0], [0, 1], [1, 1]].map(|[east, south]| {
            let row = |z| std::array::from_fn(|x| patch[(south * STEPS + z) * PATCH_SIDE + east * STEPS + x]);
            Self::new(level, first + IVec2::new(east as i32, south as i32), std::array::from_fn(row))
        })
    }

    fn new(level: i32, coords: IVec2, heights: [[f32; HEIGHTS_PER_SIDE]; HEIGHTS_PER_SIDE]) -> Self {
        let moments = HeightMoments::new([HEIGHTS_PER_SIDE; 2], |x, z| heights[z][x]);
        let step = 2f64.powi(level - 1);
        let mut error = 0f32;
        let mut vertical_error = 0f32;
        let mut gradients = [Vec2::MAX, Vec2::MIN];
        for cell in 0..CELLS * CELLS {
            let fit = moments.fit_plane([cell % CELLS, cell / CELLS].map(|at| 2 * at + 1), 3);
            let vertical = ERROR_PER_DEVIATION * fit.deviation;
            let slope = DVec2::from(fit.gradient) / step;
            gradients = [gradients[0].min(slope.as_vec2()), gradients[1].max(slope.as_vec2())];
            vertical_error = vertical_error.max(vertical as f32);
            error = error.max((vertical / slope.extend(1.0).length()) as f32);
        }
        let widen = |[low, high]: [f32; 2], &height: &f32| [low.min(height), high.max(height)];
        let [low, high] = heights.as_flattened().iter().fold([f32::MAX, f32::MIN], widen);
        let range = [low - 1.4 * vertical_error, high + 1.4 * vertical_error];
        let patch_tops = std::array::from_fn(|patch| {
            let [columns, rows] =
                [patch % PATCHES, patch / PATCHES].map(|at| at * STEPS / PATCHES + 1..(at + 1) * STEPS / PATCHES + 2);
            heights[rows].iter().flat_map(|row| &row[columns.clone()]).copied().fold(f32::MIN, f32::max)
        });
        Self { level, coords, heights, range, error, vertical_error, gradients, patch_tops }
    }

    /// Whether any part of it could be turned away from a direction. Only such ground casts shadows, or hides anything.
    pub fn may_face_away_from(&self, towards: Vec3) -> bool {
        let [least, most] = self.gradients.map(|gradient| gradient * towards.xz());
        least.max(most).element_sum() + 2.0 * self.vertical_error / self.cell() > towards.y
    }

    /// 2 to the power of its level, which is made from bits because `powi` is a slow call.
    pub fn cell(&self) -> f32 {
        f32::from_bits(((self.level + 127) as u32) << 23)
    }

    pub fn side(&self) -> f32 {
        CELLS as f32 * self.cell()
    }

    /// Its north-west corner, in metres.
    pub fn corner(&self) -> Vec2 {
        self.coords.as_vec2() * self.side()
    }

    /// A place in the world, in cells from the corner.
    pub fn to_cells(&self, place: Vec2) -> Vec2 {
        ((place - self.corner()) / self.cell()).clamp(Vec2::ZERO, Vec2::splat(CELLS as f32))
    }

    /// The bilinear height at a position in cells.
    pub fn height_at(&self, cells: Vec2) -> f32 {
        let first = (2.0 * cells).as_usizevec2() + 1;
        let share = (2.0 * cells).fract();
        let along = |row: &[f32; HEIGHTS_PER_SIDE]| row[first.x] + (row[first.x + 1] - row[first.x]) * share.x;
        let north = along(&self.heights[first.y]);
        let south = along(&self.heights[first.y + 1]);
        north + (south - north) * share.y
    }

    pub fn vertex_height(&self, column: usize, row: usize) -> f32 {
        self.heights[2 * row + 1][2 * column + 1]
    }

    /// The height on its triangles, whose diagonals run from north-east to south-west.
    pub fn mesh_height_at(&self, cells: Vec2) -> f32 {
        let first = cells.floor().min(Vec2::splat(CELLS as f32 - 1.0));
        let share = cells - first;
        let first = first.as_usizevec2();
        let vertex = |east: usize, south: usize| self.vertex_height(first.x + east, first.y + south);
        let (base, east, south) = match share.element_sum() < 1.0 {
            true => (vertex(0, 0), share.x, share.y),
            false => (vertex(1, 1), 1.0 - share.y, 1.0 - share.x),
        };
        base + (vertex(1, 0) - base) * east + (vertex(0, 1) - base) * south
    }

    /// A Catmull-Rom spline through its heights along the line `z`, as a function of x. Both are in metres.
    pub fn section(&self, z: f32) -> impl Fn(f32) -> f32 {
        let corner = self.corner();
        let density = 2.0 / self.cell();
        let (first, weights) = catmull_rom((z - corner.y) * density);
        let row: [f32; HEIGHTS_PER_SIDE] =
            std::array::from_fn(|x| through([0, 1, 2, 3].map(|tap| self.heights[first + tap][x]), weights));
        move |x| {
            let (first, weights) = catmull_rom((x - corner.x) * density);
            through([0, 1, 2, 3].map(|tap| row[first + tap]), weights)
        }
    }
}

/// The first of the four heights around a place in steps, and the weights of the first, third and fourth.
#[inline]
fn catmull_rom(steps: f32) -> (usize, [f32; 3]) {
    let first = (steps as usize).min(STEPS - 1);
    let t = steps - first as f32;
    let before = -0.5 * t * (1.0 - t) * (1.0 - t);
    (first, [before, t * t * (3.0 - 2.0 * t) - before, -0.5 * t * t * (1.0 - t)])
}

/// Four heights, weighted and summed as differences, so that high ground keeps its fine slopes. The result
/// stays between the middle two, or a cliff would grow a lip that lengthened its shadow.
#[inline]
fn through([a, b, c, d]: [f32; 4], weights: [f32; 3]) -> f32 {
    (b + (weights[0] * (a - b) + weights[1] * (c - b) + weights[2] * (d - b))).max(b.min(c)).min(b.max(c))
}
