//! Horizon angles and sky-view factors of a heightmap, from which cast shadows and sky light are computed.
//!
//! Parallel lines are swept across the grid while the upper convex hull of the ground behind is kept, so the exact
//! horizon costs amortised constant time a sample.

use std::f32::consts::TAU;

use rayon::prelude::*;

use super::Grid;
use crate::task::{Cancelled, Task};

/// The slope given where no land lies in the direction looked in: far below any sun.
const NO_HORIZON: f32 = -10.0;

/// For each sample, the slope (rise over run) up to the horizon when looking `towards` (x, z).
pub fn horizon(heights: &Grid, extent: [f32; 2], towards: [f32; 2]) -> Grid {
    horizon_within(heights, extent, towards, &|_, _| Vec::new())
}

/// The land outside a grid. Given a fractional column and row on its edge, and a unit direction, it lists the
/// distances and heights that lie that way, nearest first.
pub type Surroundings<'a> = dyn Fn([f32; 2], [f32; 2]) -> Vec<(f32, f32)> + Sync + 'a;

/// Like [`horizon`], for a grid that is part of a larger terrain.
pub fn horizon_within(heights: &Grid, extent: [f32; 2], towards: [f32; 2], beyond: &Surroundings<'_>) -> Grid {
    sweep(heights, extent, towards, beyond, extend_hull)
}

/// For each sample, the height above which a light is seen that lies `towards` (x, z), at this slope. It is never
/// below the ground.
pub fn shadow_tops_within(
    heights: &Grid,
    extent: [f32; 2],
    towards: [f32; 2],
    slope: f32,
    beyond: &Surroundings<'_>,
) -> Grid {
    // Only the point whose shadow lies highest is kept.
    sweep(heights, extent, towards, beyond, |casters, distance, height| {
        let top = casters.last().map_or(height, |caster| caster.height - slope * (distance - caster.distance));
        if height >= top {
            casters.clear();
            casters.push(HullPoint { distance, height });
        }
        top.max(height)
    })
}

/// Visits the ground along parallel lines, away from the direction `towards`. `visit` is given the points that it has
/// kept on this line, and the next distance and height.
fn sweep(
    heights: &Grid,
    extent: [f32; 2],
    towards: [f32; 2],
    beyond: &Surroundings<'_>,
    visit: impl Fn(&mut Vec<HullPoint>, f32, f32) -> f32 + Sync,
) -> Grid {
    let towards = towards.map(|part| part / towards[0].hypot(towards[1]));
    let spacing = heights.spacing(extent);
    let step = [towards[0] / spacing[0], towards[1] / spacing[1]];
    let (major, minor) = if step[0].abs() >= step[1].abs() { (0, 1) } else { (1, 0) };
    let length = heights.size()[major];
    let breadth = heights.size()[minor];
    let shear = step[minor] / step[major];
    let run = spacing[major].hypot(shear * spacing[minor]);
    let drift = shear * (length - 1) as f32;
    let first_line = (-drift.max(0.0)).floor();
    let line_count = breadth + drift.abs() as usize + 3;

    let mut swept = vec![NO_HORIZON; line_count * length];
    swept.par_chunks_mut(length).enumerate().for_each_init(Vec::new, |hull, (line, results)| {
        hull.clear();
        for travelled in 0..length {
            let along = if step[major] > 0.0 { length - 1 - travelled } else { travelled };
            let across = first_line + line as f32 + shear * along as f32;
            if across < -1.0 || across > breadth as f32 {
                continue;
            }
            let near = (across.max(0.0) as usize).min(breadth.saturating_sub(2));
            let at = |across| heights[if major == 0 { [along, across] } else { [across, along] }];
            let height = at(near) + (at((near + 1).min(breadth - 1)) - at(near)) * (across - near as f32);
            if hull.is_empty() {
                let edge = if major == 0 { [along as f32, across] } else { [across, along as f32] };
                for (distance, height) in beyond(edge, towards).into_iter().rev() {
                    visit(hull, travelled as f32 * run - distance, height);
                }
            }
            results[along] = visit(hull, travelled as f32 * run, height);
        }
    });
    Grid::from_fn(heights.size(), |x, y| {
        let (along, across) = if major == 0 { (x, y) } else { (y, x) };
        let line = (across as f32 - shear * along as f32 - first_line).max(0.0);
        let near = line as usize * length + along;
        swept[near] + (swept[near + length] - swept[near]) * (line - (line as usize) as f32)
    })
}

/// A point of the ground along a swept line, in metres.
#[derive(Clone, Copy)]
struct HullPoint {
    distance: f32,
    height: f32,
}

/// Adds a point to the hull of the ground passed so far, and returns its slope back to that hull.
#[inline]
fn extend_hull(hull: &mut Vec<HullPoint>, distance: f32, height: f32) -> f32 {
    while let [.., far, near] = hull[..]
        && (far.height - height) * (distance - near.distance) >= (near.height - height) * (distance - far.distance)
    {
        hull.pop();
    }
    let slope = hull.last().map_or(NO_HORIZON, |crest| (crest.height - height) / (distance - crest.distance));
    hull.push(HullPoint { distance, height });
    slope
}

/// The sky-view factor: the share of a uniform sky's light that would reach level ground at each sample.
pub fn sky_view(heights: &Grid, extent: [f32; 2], directions: usize, task: &Task) -> Result<Grid, Cancelled> {
    sky_view_within(heights, extent, directions, &|_, _| Vec::new(), task)
}

/// Like [`sky_view`], for a grid that is part of a larger terrain.
pub fn sky_view_within(
    heights: &Grid,
    extent: [f32; 2],
    directions: usize,
    beyond: &Surroundings<'_>,
    task: &Task,
) -> Result<Grid, Cancelled> {
    let mut open = Grid::from_fn(heights.size(), |_, _| 0.0);
    for direction in 0..directions {
        task.progress("Lighting the land", direction as f32 / directions as f32)?;
        // A quarter step keeps every line off the grid's axes, where errors would line up.
        let (sin, cos) = (TAU * (direction as f32 + 0.25) / directions as f32).sin_cos();
        for (sum, slope) in open.cells_mut().iter_mut().zip(horizon_within(heights, extent, [cos, sin], beyond).cells())
        {
            // Above a horizon at angle h lies cos²h of the cosine-weighted light.
            *sum += 1.0 / (1.0 + slope.max(0.0).powi(2)) / directions as f32;
        }
    }
    Ok(open)
}
