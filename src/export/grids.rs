//! The one texture that holds every grid of an exported shader. `compile/shaders/standalone.wgsl` gives its layout.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::ktx::{Texels, Texture};
use crate::eval::{EvalError, Evaluator, Field, Region};
use crate::raster::{Grid, Pyramid, local_coefficients};
use crate::task::Task;

/// The largest side that every WebGPU device allows.
const SIDE: usize = 8192;
const ENTRY: usize = 256;
/// A cache's finest level has up to this many samples across the world, and it reaches this share beyond each edge.
const CACHE_SAMPLES: f32 = 2048.0;
const CACHE_MARGIN: f32 = 0.125;

/// A grid at every scale.
pub struct Stack {
    source: Source,
    pub levels: RangeInclusive<i32>,
}

enum Source {
    Layer(Arc<Pyramid>),
    /// Over this extent around the origin, and repeating after this period.
    Cache(Arc<Field>, [f32; 2], [f32; 2]),
}

impl Stack {
    pub fn of_layer(pyramid: Arc<Pyramid>) -> Self {
        Self { levels: 0..=pyramid.levels().len() as i32 - 1, source: Source::Layer(pyramid) }
    }

    /// `period` is that of a material that repeats, which is then all that is needed of it.
    pub fn of_cache(field: Arc<Field>, period: Option<f32>) -> Self {
        let extent = period.map_or(field.world.extent(), |period| [period; 2]);
        let level = |samples: f32| (extent[0].max(extent[1]) / samples).log2().ceil() as i32;
        Self {
            levels: level(CACHE_SAMPLES)..=level(0.25),
            source: Source::Cache(field, extent, [period.unwrap_or(0.0); 2]),
        }
    }

    fn channels(&self) -> usize {
        if let Source::Cache(field, ..) = &self.source { field.channels() } else { 1 }
    }

    /// The first cell of a level and its size, with room for all that is read past the edges.
    fn window(&self, level: i32) -> ([i32; 2], [usize; 2]) {
        let ends = |axis: usize| match &self.source {
            Source::Layer(pyramid) => {
                let count = pyramid.levels()[level as usize].size()[axis] as i32;
                (-(count / 32 + 7), count + count / 32 + 7)
            }
            Source::Cache(_, extent, _) => {
                let reach = ((0.5 + CACHE_MARGIN) * extent[axis] / 2f32.powi(level)) as i32 + 6;
                (-reach, reach)
            }
        };
        ([ends(0).0, ends(1).0], [0, 1].map(ends).map(|(first, end)| (end - first) as usize))
    }

    fn rows(&self) -> usize {
        let rows = |level| self.window(level).1.iter().product::<usize>().div_ceil(SIDE);
        self.channels() * self.levels.clone().map(rows).sum::<usize>()
    }

    /// For each channel.
    fn coefficients(&self, level: i32, evaluator: &mut Evaluator, task: &Task) -> Result<Vec<Vec<f32>>, EvalError> {
        let (first, size) = self.window(level);
        let (field, period) = match &self.source {
            Source::Layer(pyramid) => return Ok(vec![pyramid.part(level as usize, first.map(|at| at as isize), size)]),
            Source::Cache(field, _, period) => (field, *period),
        };
        let (step, channels) = (2f32.powi(level), self.channels());
        let region = Region {
            first: first.map(|at| at as f32),
            step: [step; 2],
            size: size.map(|it| it as u32),
            footprint: step,
            period,
        };
        let samples = evaluator.sample_region(field, region, task)?;
        let plane = |channel: usize| Grid::new(size[0], samples[channel..].iter().step_by(channels).copied().collect());
        Ok((0..channels).map(|channel| local_coefficients(&plane(channel)).cells().to_vec()).collect())
    }
}

/// Leaves out the finest levels of the largest stacks until all fit. `None` if they cannot.
pub fn texture(stacks: &mut [Stack], evaluator: &mut Evaluator, task: &Task) -> Result<Option<Texture>, EvalError> {
    let directory_rows = (ENTRY * stacks.iter().map(Stack::channels).sum::<usize>()).div_ceil(SIDE);
    while directory_rows + stacks.iter().map(Stack::rows).sum::<usize>() > SIDE {
        let reducible = stacks.iter_mut().filter(|stack| stack.levels.start() < stack.levels.end());
        let Some(largest) = reducible.max_by_key(|stack| stack.rows()) else { return Ok(None) };
        largest.levels.next();
    }
    let (mut numbers, mut entry) = (vec![0.0; directory_rows * SIDE], 0);
    for stack in stacks.iter() {
        let [width, height] = if let Source::Layer(pyramid) = &stack.source { pyramid.size() } else { [0; 2] };
        let head = [width as f32, height as f32, *stack.levels.start() as f32, *stack.levels.end() as f32];
        for (index, level) in stack.levels.clone().enumerate() {
            let (first, size) = stack.window(level);
            for (channel, cells) in stack.coefficients(level, evaluator, task)?.into_iter().enumerate() {
                let record =
                    [(numbers.len() / SIDE) as f32, size[0] as f32, size[1] as f32, first[0] as f32, first[1] as f32];
                let own = &mut numbers[entry + channel * ENTRY..];
                own[..head.len()].copy_from_slice(&head);
                own[head.len() + index * record.len()..][..record.len()].copy_from_slice(&record);
                numbers.extend(cells);
                numbers.resize(numbers.len().next_multiple_of(SIDE), 0.0);
            }
        }
        entry += stack.channels() * ENTRY;
    }
    let (size, levels) =
        ([SIDE, numbers.len() / SIDE].map(|count| count as u32), vec![bytemuck::cast_slice(&numbers).to_vec()]);
    Ok(Some(Texture { format: Texels::Float, size, layers: None, levels }))
}
