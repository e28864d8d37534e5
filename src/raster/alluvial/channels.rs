//! Draws rivers' lines into a heightmap: their channels, and the flood plain that they have planed around them.

use glam::{FloatExt, Vec2};

use super::valleys::{RiverPoint, Valleys};
use crate::raster::falloff::smoothstep;
use crate::raster::{Grid, signed_distance};

/// The tangents of the slopes of a channel's banks, and of the bluffs at a flood plain's edge.
const BANK_SLOPE: f32 = 0.35;
const BLUFF_SLOPE: f32 = 0.5;
/// How far from its bank a channel is drawn, in its widths.
const BANK_REACH: f32 = 1.5;
/// The age of ground that no river has swept.
const UNSWEPT: f32 = f32::MAX;

pub struct RiverMaps {
    pub height: Grid,
    /// Of the water in the nearest channel.
    pub level: Grid,
    /// To the nearest bank, in metres, and negative in the water. It is true only near a channel.
    pub bank_distance: Grid,
    /// Masks of the bare bars, of all the ground that the rivers have swept, and of the oxbow lakes.
    pub bars: Grid,
    pub flood_plain: Grid,
    pub oxbows: Grid,
}

/// The nearest channel to a cell.
#[derive(Clone, Copy)]
struct NearestChannel {
    bank_distance: f32,
    half_width: f32,
    level: f32,
    depth: f32,
    is_oxbow: bool,
}

pub struct ChannelCanvas<'a> {
    valleys: &'a Valleys,
    nearest: Vec<Option<NearestChannel>>,
    /// How long ago a river last ran over each cell, from 0 for today to 1 for the beginning.
    ages: Grid,
}

impl<'a> ChannelCanvas<'a> {
    pub fn new(valleys: &'a Valleys) -> Self {
        let ages = Grid::filled(valleys.levels.size(), UNSWEPT);
        Self { valleys, nearest: vec![None; ages.cells().len()], ages }
    }

    /// Calls `visit` with each cell within `margin` widths of a line's bank, its distance from that bank, and the
    /// nearest place on one of the line's segments, as that segment's index and the share of it.
    fn visit_near(valleys: &Valleys, line: &[RiverPoint], margin: f32, mut visit: impl FnMut(usize, f32, usize, f32)) {
        let [width, height] = valleys.levels.size();
        let spacing = Vec2::from(valleys.spacing);
        for (index, [from, to]) in line.array_windows().enumerate() {
            let reach = (0.5 + margin) * from.width.max(to.width) + 3.0 * margin.clamp(0.2, 1.0) * spacing.x;
            let first = ((from.position.min(to.position) - reach) / spacing).ceil().as_usizevec2();
            let end = ((from.position.max(to.position) + reach) / spacing).as_usizevec2() + 1;
            let along = to.position - from.position;
            for y in first.y..end.y.min(height) {
                for x in first.x..end.x.min(width) {
                    let offset = Vec2::new(x as f32, y as f32) * spacing - from.position;
                    let share = (offset.dot(along) / along.length_squared().max(1e-12)).clamp(0.0, 1.0);
                    let distance = offset.distance(share * along);
                    if distance < reach {
                        visit(y * width + x, distance - 0.5 * from.width.lerp(to.width, share), index, share);
                    }
                }
            }
        }
    }

    /// Records that a river ran along this line, this long ago.
    pub fn sweep(&mut self, line: &[RiverPoint], age: f32) {
        Self::visit_near(self.valleys, line, 0.0, |cell, _, _, _| self.ages[cell] = self.ages[cell].min(age));
    }

    fn nearest_at(&self, position: Vec2) -> Option<NearestChannel> {
        let last = Vec2::from(self.ages.size().map(|count| (count - 1) as f32));
        let cell = (position / Vec2::from(self.valleys.spacing)).round().clamp(Vec2::ZERO, last).as_usizevec2();
        self.nearest[cell.y * self.ages.width() + cell.x]
    }

    /// The first of a line's points that lies in running water that has already been drawn.
    pub fn confluence(&self, line: &[RiverPoint]) -> Option<usize> {
        line.iter()
            .position(|point| self.nearest_at(point.position).is_some_and(|it| it.bank_distance < 0.0 && !it.is_oxbow))
    }

    /// The level of the water at each of a line's points. It never rises downstream, and it meets any river that the
    /// line ends in.
    pub fn levels_along(&self, line: &[RiverPoint]) -> Vec<f32> {
        let joined = line.last().and_then(|end| self.nearest_at(end.position));
        let lowest = joined.filter(|it| it.bank_distance < 0.0).map_or(f32::MIN, |it| it.level);
        let falling = line.iter().scan(f32::MAX, |level, point| {
            *level = level.min(self.valleys.level_at(point.position));
            Some(level.max(lowest))
        });
        falling.collect()
    }

    pub fn draw(&mut self, line: &[RiverPoint], levels: &[f32], is_oxbow: bool) {
        Self::visit_near(self.valleys, line, BANK_REACH, |cell, bank_distance, index, share| {
            if self.nearest[cell].is_none_or(|known| bank_distance < known.bank_distance) {
                let point = line[index].towards(&line[index + 1], share);
                let level = levels[index].lerp(levels[index + 1], share);
                let half_width = 0.5 * point.width;
                self.nearest[cell] =
                    Some(NearestChannel { bank_distance, half_width, level, depth: point.depth, is_oxbow });
            }
        });
    }

    /// Whether any of a line's points lies within a width of water that has been drawn.
    pub fn touches(&self, line: &[RiverPoint]) -> bool {
        line.iter().any(|point| self.nearest_at(point.position).is_some_and(|it| it.bank_distance < point.width))
    }

    /// Cuts what has been drawn into the ground. The flood plain stands `freeboard` metres above the water, and
    /// `bareness` gives the share of bare gravel on it at each age.
    pub fn finish(
        self,
        heights: &Grid,
        extent: [f32; 2],
        freeboard: f32,
        bareness: impl Fn(f32) -> f32 + Sync,
    ) -> RiverMaps {
        let Self { valleys, nearest, ages } = self;
        let cell_size = valleys.spacing[0];
        let outside = signed_distance(&ages.map(|age| f32::from(age != UNSWEPT)), extent, 0.5);
        let bank_distance = heights.with_cells(|cell| {
            let distant = outside[cell].max(0.0) + 3.0 * cell_size;
            nearest[cell].map_or(distant, |it| it.bank_distance.min(distant))
        });
        let level = heights.with_cells(|cell| nearest[cell].map_or(valleys.levels[cell], |it| it.level));
        let height = heights.with_cells(|cell| {
            // Each flood leaves a ridge along the inside of a bend, and new ground lies lower than old.
            let age = ages[cell].min(1.0);
            let scrolls = (0.45 + 0.55 * smoothstep(0.0, 0.3, age)) * (1.0 + 0.25 * (90.0 * age).sin());
            let plain = valleys.levels[cell] + freeboard * scrolls;
            let beyond = outside[cell].max(0.0);
            // Both slopes steepen with distance, so that they meet any ground near the river.
            let bluff = BLUFF_SLOPE * beyond * (1.0 + beyond / (8.0 * cell_size + 20.0 * freeboard));
            let planed = heights[cell].clamp(plain - 0.3 * bluff, plain + bluff);
            let ground = heights[cell].lerp(planed, smoothstep(0.0, 0.3, valleys.floors[cell]));
            let Some(NearestChannel { bank_distance, half_width, level, depth, .. }) = nearest[cell] else {
                return ground;
            };
            if bank_distance < 0.0 {
                let across = 1.0 + bank_distance / half_width;
                return level - depth * (1.0 - across * across);
            }
            let reach = 2.0 * BANK_REACH * half_width + 2.0 * cell_size;
            let bank = ground.clamp(
                level + 0.02 * bank_distance,
                level + BANK_SLOPE * bank_distance * (1.0 + 2.0 * bank_distance / reach),
            );
            bank.lerp(ground, smoothstep(0.5 * reach, reach, bank_distance))
        });
        let flood_plain = outside.map(|distance| smoothstep(cell_size, -cell_size, distance));
        let bars = heights
            .with_cells(|cell| if ages[cell] == UNSWEPT { 0.0 } else { bareness(ages[cell]) * flood_plain[cell] });
        let oxbows = heights.with_cells(|cell| f32::from(nearest[cell].is_some_and(|it| it.is_oxbow)));
        RiverMaps { height, level, bank_distance, bars, flood_plain, oxbows }
    }
}
