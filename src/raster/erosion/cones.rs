//! Lays a given volume of sediment as a cone around an apex, over any ground.
//!
//! A cell is covered once the apex stands above the cell's ground plus the cone's fall to it. Cells are flooded from a
//! priority queue in that order until the volume is spent, so the cone is round, has a crisp edge and holds exactly
//! what it was given. Where it would spill over a pass or down a slope steeper than itself, it stops and takes less.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::raster::Grid;

pub struct Cone {
    pub apex: usize,
    /// The tangent of its slope at the apex.
    pub slope: f32,
    /// The distance in metres at which its slope has halved, which makes its profile concave.
    pub flattening: f32,
    /// In m³.
    pub volume: f32,
    /// The highest that the apex may stand.
    pub ceiling: f32,
}

pub struct LaidCone {
    /// In m³.
    pub volume: f32,
    /// That of a disc with the area that it covers, in metres.
    pub radius: f32,
}

/// Keeps its buffers from one cone to the next.
pub struct ConeBuilder {
    spacing: [f32; 2],
    /// The number of the last cone that reached each cell.
    reached_by: Vec<u32>,
    count: u32,
    /// The ordered bits of the apex's height at which a cell is covered, above the cell's index.
    queue: BinaryHeap<Reverse<u64>>,
    /// Each covered cell, with that height.
    covered: Vec<(u32, f32)>,
}

impl ConeBuilder {
    pub fn new(ground: &Grid, spacing: [f32; 2]) -> Self {
        let reached_by = vec![0; ground.cells().len()];
        Self { spacing, reached_by, count: 0, queue: BinaryHeap::new(), covered: Vec::new() }
    }

    /// The cone stops growing once it reaches a cell that `is_sink`.
    pub fn lay(&mut self, ground: &mut Grid, cone: &Cone, is_sink: impl Fn(usize) -> bool) -> LaidCone {
        let cell_area = self.spacing[0] * self.spacing[1];
        let apex = ground.position(cone.apex, self.spacing);
        let base = ground[cone.apex];
        let headroom = cone.ceiling - base;
        let budget = f64::from(cone.volume / cell_area);
        self.count += 1;
        self.reached_by[cone.apex] = self.count;
        self.covered.clear();
        self.queue.clear();
        self.queue.push(entry(0.0, cone.apex));

        // Heights are measured from the ground at the apex.
        let mut level = 0.0;
        let mut sum = 0.0;
        let mut count_below_level = 0;
        loop {
            let next = self.queue.pop().map(unpacked);
            let threshold = next.map_or(f32::MAX, |(threshold, _)| threshold);
            if threshold >= level {
                count_below_level = self.covered.len();
                let affordable =
                    if count_below_level == 0 { f64::MAX } else { (budget + sum) / count_below_level as f64 };
                level = threshold.min(affordable as f32).min(headroom);
                if level < threshold {
                    break;
                }
            }
            let Some((threshold, cell)) = next.filter(|&(_, cell)| !is_sink(cell)) else { break };
            self.covered.push((cell as u32, threshold));
            sum += f64::from(threshold);
            // The ground has fallen away beneath the cone, by more than there is left to fill.
            if f64::from(level) * self.covered.len() as f64 - sum > budget {
                break;
            }
            for neighbour in ground.around(cell) {
                if std::mem::replace(&mut self.reached_by[neighbour], self.count) != self.count {
                    let distance = ground.position(neighbour, self.spacing).distance(apex);
                    let fall =
                        cone.slope * distance * (1.0 + 0.5 * distance / cone.flattening).recip().mul_add(0.75, 0.25);
                    self.queue.push(entry(ground[neighbour] - base + fall, neighbour));
                }
            }
        }

        let mut depths = 0.0;
        for &(cell, threshold) in &self.covered[..count_below_level] {
            let depth = (level - threshold).max(0.0);
            ground[cell as usize] += depth;
            depths += depth;
        }
        LaidCone {
            volume: depths * cell_area,
            radius: (count_below_level as f32 * cell_area / std::f32::consts::PI).sqrt(),
        }
    }
}

fn entry(threshold: f32, cell: usize) -> Reverse<u64> {
    let bits = threshold.to_bits();
    let ordered = if bits >> 31 == 0 { bits | 1 << 31 } else { !bits };
    Reverse(u64::from(ordered) << 32 | cell as u64)
}

fn unpacked(Reverse(entry): Reverse<u64>) -> (f32, usize) {
    let ordered = (entry >> 32) as u32;
    (f32::from_bits(if ordered >> 31 == 1 { ordered & !(1 << 31) } else { !ordered }), entry as u32 as usize)
}
