//! Runs each of a terrain's rivers through meander migration or braiding, and draws the result.

use super::braids::Braid;
use super::channels::{ChannelCanvas, RiverMaps};
use super::migration::Meander;
use super::valleys::{RiverPoint, RiverSource, Valleys};
use crate::raster::Grid;
use crate::raster::drainage::Drainage;
use crate::raster::falloff::smoothstep;
use crate::task::{Cancelled, Task};

/// The steps of migration at an age of 1, and how many of them pass between two records of the river's course.
const MIGRATION_STEPS: f32 = 1200.0;
const STEPS_PER_RECORD: usize = 4;
/// A point bar stays bare for this many steps.
const BARE_STEPS: f32 = 60.0;

pub struct AlluvialRivers {
    /// The catchment in m² at which a river starts, and its width and depth there in metres.
    pub source_area: f32,
    pub width: f32,
    pub depth: f32,
    /// Ground less than this many metres above its river is valley floor.
    pub floor_height: f32,
    pub sea_level: f32,
    pub seed: u32,
}

impl AlluvialRivers {
    /// `age` is 0 for a river that has not yet moved, and 1 for one that has cut off many loops.
    pub fn meander(&self, heights: &Grid, extent: [f32; 2], age: f32, task: &Task) -> Result<RiverMaps, Cancelled> {
        let Some(valleys) = self.valleys(heights, extent, task)? else { return Ok(without_rivers(heights, extent)) };
        let steps = (age * MIGRATION_STEPS) as usize;
        let mut canvas = ChannelCanvas::new(&valleys);
        let mut courses: Vec<Vec<RiverPoint>> = Vec::new();
        let mut oxbows = Vec::new();
        for (number, line) in valleys.rivers.iter().enumerate() {
            let joined = reaching_moved_river(line, &valleys.rivers[..number], &courses);
            let mut meander = Meander::new(&valleys, &joined, self.seed.wrapping_add(number as u32));
            for step in 0..steps {
                meander.step();
                if step % STEPS_PER_RECORD == 0 {
                    let done = (number as f32 + step as f32 / steps as f32) / valleys.rivers.len() as f32;
                    task.progress("Meandering", 0.3 + 0.6 * done)?;
                    meander.cut_off();
                    canvas.sweep(&meander.line, 1.0 - step as f32 / steps as f32);
                }
            }
            let Meander { mut line, oxbows: own, .. } = meander;
            line.truncate(canvas.confluence(&line).map_or(line.len(), |index| index + 1));
            canvas.sweep(&line, 0.0);
            canvas.draw(&line, &canvas.levels_along(&line), false);
            courses.push(line);
            oxbows.extend(own.into_iter().rev());
        }
        for lake in oxbows.iter().map(|cut_off| silted(cut_off)) {
            // A lake that a river has since run into has been filled in.
            if !canvas.touches(&lake) {
                let level = lake.iter().fold(f32::MAX, |lowest, point| lowest.min(valleys.level_at(point.position)));
                canvas.draw(&lake, &vec![level; lake.len()], true);
            }
        }
        let bare = (BARE_STEPS / steps.max(1) as f32).min(0.5);
        Ok(canvas.finish(heights, extent, 0.8 * self.depth, |age| smoothstep(bare, 0.5 * bare, age)))
    }

    /// The belt of gravel is `belt_widths` times as wide as a single channel would be.
    pub fn braid(
        &self,
        heights: &Grid,
        extent: [f32; 2],
        belt_widths: f32,
        threads: usize,
        task: &Task,
    ) -> Result<RiverMaps, Cancelled> {
        let Some(valleys) = self.valleys(heights, extent, task)? else { return Ok(without_rivers(heights, extent)) };
        let mut canvas = ChannelCanvas::new(&valleys);
        for (number, line) in valleys.rivers.iter().enumerate() {
            task.progress("Braiding", 0.3 + 0.6 * number as f32 / valleys.rivers.len() as f32)?;
            let seed = self.seed.wrapping_add(1000 * number as u32);
            let Braid { belt, threads } = Braid::new(&valleys, line, belt_widths, 2 * threads, seed);
            canvas.sweep(&belt, 0.3);
            let levels = canvas.levels_along(&belt);
            // Every other thread is an abandoned one, which is only a dry trough in the gravel.
            for (number, thread) in threads.iter().enumerate() {
                canvas.sweep(thread, 0.02 * (number % 2) as f32);
                if number % 2 == 0 {
                    canvas.draw(thread, &levels, false);
                }
            }
        }
        Ok(canvas.finish(heights, extent, 0.4 * self.depth, |_| 1.0))
    }

    fn valleys(&self, heights: &Grid, extent: [f32; 2], task: &Task) -> Result<Option<Valleys>, Cancelled> {
        task.progress("Finding the valley floors", 0.0)?;
        let spacing = heights.spacing(extent);
        let drainage = Drainage::new(heights, spacing, self.sea_level, self.seed);
        // A river that drained less than this would be one of a countless number, all side by side.
        let area = self.source_area.max(100.0 * self.width.max(spacing[0]).powi(2));
        let source = RiverSource { area, width: self.width, depth: self.depth };
        let surface = heights.map(|height| height.max(self.sea_level));
        let mut valleys = Valleys::find(&surface, &drainage, spacing, &source, self.floor_height, task)?;
        if let Some(valleys) = &mut valleys {
            valleys.floors = valleys.floors.zip(heights, |floor, height| floor * f32::from(height > self.sea_level));
        }
        Ok(valleys)
    }
}

fn without_rivers(heights: &Grid, extent: [f32; 2]) -> RiverMaps {
    let none = Grid::filled(heights.size(), 0.0);
    RiverMaps {
        height: heights.clone(),
        level: heights.clone(),
        bank_distance: Grid::filled(heights.size(), extent[0].hypot(extent[1])),
        bars: none.clone(),
        flood_plain: none.clone(),
        oxbows: none,
    }
}

/// A tributary's line, carried on to where the river that it joined now runs. `before` and `now` are the earlier
/// rivers.
fn reaching_moved_river(line: &[RiverPoint], before: &[Vec<RiverPoint>], now: &[Vec<RiverPoint>]) -> Vec<RiverPoint> {
    let end = line[line.len() - 1];
    let distance = |point: &RiverPoint| point.position.distance(end.position);
    let is_joined = |river: &&Vec<RiverPoint>| river.iter().any(|point| distance(point) < 3.0 * point.width);
    let courses = before.iter().zip(now).filter(|(river, _)| is_joined(river)).flat_map(|(_, course)| course);
    let nearest = courses.min_by(|a, b| distance(a).total_cmp(&distance(b)));
    line.iter().copied().chain(nearest.map(|point| RiverPoint { position: point.position, ..end })).collect()
}

/// What is left of a cut-off loop once silt has plugged its ends.
fn silted(cut_off: &[RiverPoint]) -> Vec<RiverPoint> {
    let middle = &cut_off[cut_off.len() / 5..cut_off.len() - cut_off.len() / 5];
    let tapered = |(index, point): (usize, &RiverPoint)| {
        let fullness = 0.25 + 0.65 * (std::f32::consts::PI * index as f32 / middle.len() as f32).sin().max(0.0).sqrt();
        RiverPoint { width: fullness * point.width, depth: 0.6 * fullness * point.depth, ..*point }
    };
    middle.iter().enumerate().map(tapered).collect()
}
