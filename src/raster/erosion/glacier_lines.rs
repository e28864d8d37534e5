//! The flow lines of glaciers, by the balance flux: snow gathers above the snow line and melts below it, and the
//! surplus flows down the valleys. The flux sets each glacier's width and how deep it wears its bed.

use glam::{FloatExt, Vec2};

use super::multigrid::level_sizes;
use crate::raster::drainage::Drainage;
use crate::raster::stream_lines::{smooth_line, stream_lines};
use crate::raster::{Grid, blur};
use crate::task::{Cancelled, Task};

/// Ice flows over a grid of this many cells along the longer side, whatever the resolution.
const FLOW_CELLS: usize = 192;
/// Snowfall is greatest from this share of the relief above the snow line.
const FULL_SNOWFALL: f32 = 0.15;
/// How fast a glacier melts with depth below the snow line, against how fast it grows above it.
const ABLATION: f32 = 0.75;
/// The least flux that makes a glacier, as the side of a square under full snowfall, against the longer side.
const SMALLEST_GLACIER: f32 = 0.022;
/// With fewer, a trough would be ribbed.
const POINTS_PER_CELL: usize = 3;

#[derive(Clone, Copy)]
pub struct FlowPoint {
    pub position: Vec2,
    /// The height of the valley's floor before the ice deepened it, but with the cirque cut back at its head.
    pub floor: f32,
    /// Of the glacier that cut the valley, in metres.
    pub half_width: f32,
    /// The half-width that its flux alone would give it, which falls to 0 at its snout.
    pub vigour: f32,
    /// Of what is left of it today.
    pub present_half_width: f32,
}

impl FlowPoint {
    fn towards(&self, other: &Self, share: f32) -> Self {
        Self {
            position: self.position.lerp(other.position, share),
            floor: self.floor.lerp(other.floor, share),
            half_width: self.half_width.lerp(other.half_width, share),
            vigour: self.vigour.lerp(other.vigour, share),
            present_half_width: self.present_half_width.lerp(other.present_half_width, share),
        }
    }
}

pub struct GlacierClimate {
    /// The heights above which snow lasts: when the valleys were cut, and today.
    pub snow_lines: [f32; 2],
    pub relief: f32,
    pub sea_level: f32,
    /// A factor on every glacier's width.
    pub width: f32,
    pub seed: u32,
}

impl GlacierClimate {
    /// Points along the middle of every glacier, a small part of its width apart.
    pub fn flow_points(
        &self,
        heights: &Grid,
        snowfall: &Grid,
        extent: [f32; 2],
        task: &Task,
    ) -> Result<Vec<FlowPoint>, Cancelled> {
        let size = level_sizes(heights.size(), FLOW_CELLS)[0];
        // Ice is too thick to follow small bends, which is what truncates the spurs.
        let ground = blur(&heights.resized(size), [1.5; 2], &task.quiet())?;
        let spacing = ground.spacing(extent);
        let drainage = Drainage::new(&ground, spacing, f32::MIN, self.seed);
        let floors = drainage.breached(&heights.resized(size), |_, _| 0.0);
        let snowfall = snowfall.resized(size);
        let side = extent[0].max(extent[1]);
        let [past, present] = self.snow_lines.map(|line| self.flux(&ground, &drainage, &snowfall, line, extent));
        let least = (SMALLEST_GLACIER * side).powi(2);
        // A glacier keeps its name down to its snout, where its flux dwindles again.
        let mut is_glacier = Vec::from_iter(past.cells().iter().map(|&flux| flux > least));
        for (cell, to) in drainage.downstream() {
            is_glacier[to] |= is_glacier[cell] && past[to] > 0.0;
        }

        let mut points = Vec::new();
        for line in stream_lines(&drainage, &past, |cell| is_glacier[cell]) {
            let smoothed = |value: &dyn Fn(usize) -> f32| {
                // The last cell belongs to the glacier that this one joins.
                let own = &line[..(line.len() - 1).max(1)];
                let mut values = Vec::from_iter(own.iter().chain(own.last()).map(|&cell| value(cell)));
                smooth_line(&mut values, 12);
                values
            };
            let vigours = smoothed(&|cell| self.half_width(past[cell], side));
            // A glacier thins towards its snout, but hardly narrows.
            let half_widths = vigours.iter().scan(0f32, |widest, &own| {
                *widest = widest.max(own);
                Some(own.max(0.85 * *widest))
            });
            let present_half_widths = smoothed(&|cell| self.half_width(present[cell], side));
            let floors = smoothed(&|cell| {
                let steps = (0.9 * self.half_width(past[cell], side) / spacing[0]) as usize;
                floors[(0..steps).fold(cell, |cell, _| drainage.receiver(cell))]
            });
            let mut positions = Vec::from_iter(line.iter().map(|&cell| ground.position(cell, spacing)));
            smooth_line(&mut positions, 24);
            let own = Vec::from_iter(positions.iter().zip(half_widths).enumerate().map(
                |(index, (&position, half_width))| {
                    let present_half_width = present_half_widths[index];
                    FlowPoint { position, floor: floors[index], half_width, vigour: vigours[index], present_half_width }
                },
            ));
            for [from, to] in own.array_windows() {
                points.extend((0..POINTS_PER_CELL).map(|part| from.towards(to, part as f32 / POINTS_PER_CELL as f32)));
            }
        }
        Ok(points)
    }

    /// Widths grow as the fourth root of the flux.
    fn half_width(&self, flux: f32, side: f32) -> f32 {
        0.1 * self.width * side.sqrt() * flux.sqrt().sqrt()
    }

    /// The ice that passes through each cell, as the area in m² that would gather it under full snowfall.
    fn flux(&self, ground: &Grid, drainage: &Drainage, snowfall: &Grid, snow_line: f32, extent: [f32; 2]) -> Grid {
        let spacing = ground.spacing(extent);
        let balances = ground.map(|height| (height - snow_line) / (FULL_SNOWFALL * self.relief).max(f32::MIN_POSITIVE));
        let mut flux =
            balances.zip(snowfall, |balance, snow| balance.clamp(0.0, 1.0) * snow.max(0.0) * spacing[0] * spacing[1]);
        for (cell, to) in drainage.downstream().filter(|(cell, to)| cell != to) {
            let calving = f32::from(ground[cell] <= self.sea_level);
            let melting = ABLATION * (-balances[cell]).clamp(0.0, 4.0) + calving;
            let surface = 2.0 * self.half_width(flux[cell], extent[0].max(extent[1])) * drainage.flow_length(cell, to);
            flux[to] += (flux[cell] - melting * surface).max(0.0);
        }
        flux
    }
}
