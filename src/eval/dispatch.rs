//! Runs a kernel over a field, and feeds it tiles until it misses none.

use std::collections::HashMap;
use std::ops::Range;
use std::time::{Duration, Instant};

use bytemuck::{Pod, Zeroable};
use wgpu::{BindingResource, BufferUsages, TextureFormat};

use super::field::Stored;
use super::pool::{Request, TILE_APRON, TILE_SIDE, TILE_STRIDE, Tile, TileName};
use super::sampling::{Patch, TILING_GRID};
use super::{EvalError, Evaluator, Field, Kernel, scans};
use crate::cache::Key;
use crate::compile::{NEAR_ROWS, Slot, pack_values};
use crate::document::Beyond;
use crate::gpu::Gpu;
use crate::gpu::GpuError;
use crate::raster::{Grid, local_coefficients};
use crate::task::Task;

const MAX_REQUESTS: usize = 2048;
const ROWS_ACROSS: usize = 2048;

/// Mirrors `Feedback` in `shaders/tiles.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Feedback {
    cut_short: u32,
    claimed: [u32; MAX_REQUESTS],
    requests: [Request; MAX_REQUESTS],
}

/// Cuts a job into slices that each hold the GPU briefly, so that it can be cancelled, and so that
/// the desktop stays smooth and never resets the driver.
pub struct Pace {
    per_slice: usize,
    most: usize,
}

impl Pace {
    const SLICE: Duration = Duration::from_millis(60);

    pub fn new(first: usize, most: usize) -> Self {
        Self { per_slice: first, most }
    }

    pub fn run(
        &mut self,
        count: usize,
        doing: &str,
        task: &Task,
        mut slice: impl FnMut(Range<usize>) -> Result<(), EvalError>,
    ) -> Result<(), EvalError> {
        let mut start = 0;
        while start < count {
            task.progress(doing, start as f32 / count as f32)?;
            let (length, began) = (self.per_slice.min(count - start), Instant::now());
            match slice(start..start + length) {
                Err(EvalError::Scattered) if length > 1 => self.most = length / 2,
                Err(error) => return Err(error),
                Ok(()) => start += length,
            }
            let room = Self::SLICE.div_duration_f32(began.elapsed());
            self.per_slice =
                ((length as f32 * room) as usize).clamp(self.per_slice / 2, self.per_slice * 4).clamp(1, self.most);
        }
        Ok(())
    }
}

impl Evaluator {
    /// The kernel may be run several times, so it must not build on what it wrote before.
    pub fn dispatch(
        &mut self,
        field: &Field,
        kernel: &'static Kernel,
        resources: &[BindingResource<'_>],
        workgroups: [u32; 3],
        task: &Task,
    ) -> Result<(), EvalError> {
        let gpu = self.gpu.clone();
        // Too many sets are refused here, before a long compile.
        let (scan_keys, scans): (Vec<Key>, Vec<_>) = field.distinct_scans().into_iter().unzip();
        let scans = match self.scan_arrays.get(Key::of(&scan_keys)) {
            None if !scans.is_empty() => {
                Some(self.scan_arrays.insert(Key::of(&scan_keys), scans::bind(&gpu, &scans)?, 1))
            }
            known => known,
        };
        let (began, built) = (Instant::now(), self.pipelines.built);
        let pipeline = self.pipelines.get(&gpu, field, kernel)?;
        let mut compiling_since = (self.pipelines.built > built).then_some(began);
        let own = gpu.bind(&pipeline.get_bind_group_layout(1), resources);
        let channels: Vec<(&Stored, usize)> = field
            .stored
            .iter()
            .flat_map(|stored| (0..stored.channels()).map(move |channel| (stored, channel)))
            .collect();
        let channel_keys: Vec<(Key, usize)> =
            channels.iter().map(|(stored, channel)| (stored.key(), *channel)).collect();
        // Holding every tile asked for so far means that each round gains on the last.
        let mut held = HashMap::new();
        loop {
            let ids = self.pool.admit(&gpu, &channel_keys, &held).ok_or(EvalError::Scattered)?;
            let (near, far) = values(&gpu, field, &ids, &scan_keys);
            let feedback = gpu.buffer(size_of::<Feedback>(), BufferUsages::STORAGE | BufferUsages::COPY_SRC);
            let [far, pages, atlas] = [&far, &self.pool.pages, &self.pool.atlas].map(BindingResource::TextureView);
            let host = gpu.bind(
                &pipeline.get_bind_group_layout(0),
                &[near.as_entire_binding(), far, pages, atlas, feedback.as_entire_binding()],
            );

            let mut encoder = gpu.device.create_command_encoder(&Default::default());
            let mut pass = encoder.begin_compute_pass(&Default::default());
            pass.set_pipeline(&pipeline);
            pass.set_bind_group(0, &host, &[]);
            pass.set_bind_group(1, &own, &[]);
            scans.iter().for_each(|scans| pass.set_bind_group(2, scans, &[]));
            pass.dispatch_workgroups(workgroups[0], workgroups[1], workgroups[2]);
            drop(pass);
            gpu.queue.submit([encoder.finish()]);

            let feedback: Vec<Feedback> = gpu.read(&feedback)?;
            self.pipelines.compiling += compiling_since.take().map_or(Duration::ZERO, |began| began.elapsed());
            let Feedback { cut_short, claimed, requests, .. } = &feedback[0];
            if let Some(blamed_loop) = cut_short.checked_sub(1) {
                return Err(kernel.overrun(field, blamed_loop));
            }
            let mut wanted: HashMap<Key, (&Stored, Vec<TileName>)> = HashMap::new();
            for (_, request) in claimed.iter().zip(requests).filter(|(claimed, _)| **claimed != 0) {
                let Some(&(stored, channel)) =
                    ids.iter().position(|&id| id == request.id()).map(|index| &channels[index])
                else {
                    continue;
                };
                let name = TileName {
                    source: stored.key(),
                    channel,
                    level: request.level(),
                    tile: request.tile,
                    period: request.period,
                };
                wanted.entry(name.source).or_insert((stored, Vec::new())).1.push(name);
            }
            if wanted.is_empty() {
                return Ok(());
            }
            let before = held.len();
            for (stored, names) in wanted.into_values() {
                self.fetch(stored, &names, &mut held, &task.quiet())?;
            }
            if held.len() == before {
                return Err(GpuError::Device("a shader cannot find the tiles that it was given".into()).into());
            }
        }
    }

    /// Adds these tiles of one source to `held`.
    fn fetch(
        &mut self,
        stored: &Stored,
        names: &[TileName],
        held: &mut HashMap<TileName, Tile>,
        task: &Task,
    ) -> Result<(), EvalError> {
        let corner = |name: &TileName| {
            name.tile.map(|at| at as isize * TILE_STRIDE as isize - TILE_APRON as isize - stored.stagger() as isize)
        };
        let field = match stored {
            Stored::Cache(field) => field,
            Stored::Layer(_, pyramid) => {
                held.extend(
                    names
                        .iter()
                        .map(|name| (*name, pyramid.part(name.level as usize, corner(name), [TILE_SIDE; 2]).into())),
                );
                return Ok(());
            }
        };
        // One evaluation gives every channel of a tile.
        let channels = field.channels();
        let mut unmade = Vec::new();
        for name in names.iter().flat_map(|name| (0..channels).map(|channel| TileName { channel, ..*name })) {
            match self.tiles.get(Key::of(name)) {
                Some(tile) => _ = held.insert(name, tile),
                None if unmade.contains(&TileName { channel: 0, ..name }) => {}
                None => unmade.push(TileName { channel: 0, ..name }),
            }
        }
        // Neighbours are made together, since they read the same tiles further up.
        unmade.sort_by_key(|name| (name.level, name.tile));
        let patch = |index: usize| {
            let (name, step) = (&unmade[index], 2f32.powi(unmade[index].level));
            Patch::new(corner(name).map(|at| at as f32), [step; 2], step, name.period.map(f32::from_bits))
        };
        let mut made = Vec::new();
        self.patches(field, (&TILING_GRID, channels), unmade.len(), patch, task, |index, samples| {
            for channel in 0..channels {
                let plane = Grid::new(TILE_SIDE, samples[channel..].iter().step_by(channels).copied().collect());
                made.push((TileName { channel, ..unmade[index] }, Tile::from(local_coefficients(&plane).cells())));
            }
        })?;
        for (name, tile) in made {
            held.insert(name, self.tiles.insert(Key::of(name), tile, size_of::<[f32; TILE_SIDE * TILE_SIDE]>()));
        }
        Ok(())
    }
}

/// The values, as `shaders/values.wgsl` reads them. A cache's row holds its channels' ids and its
/// stagger; a layer's, its id, size, last level and rule; a scan's, its place in `scan_keys`.
fn values(gpu: &Gpu, field: &Field, ids: &[u32], scan_keys: &[Key]) -> (wgpu::Buffer, wgpu::TextureView) {
    let (mut stored, mut ids) = (field.stored.iter(), ids.iter().copied());
    let mut scans = field.scans.iter().filter_map(|(key, _)| scan_keys.iter().position(|known| known == key));
    let mut tiled = || match stored.next() {
        Some(Stored::Layer(_, pyramid)) => {
            let [width, height] = pyramid.size().map(|count| count as u32);
            [
                ids.next().unwrap_or(0),
                width,
                height,
                pyramid.levels().len() as u32 - 1 + 256 * u32::from(field.world.beyond == Beyond::Mirror),
            ]
        }
        Some(cache) => {
            let [x, y, z] =
                [0, 1, 2].map(|channel| if channel < cache.channels() { ids.next().unwrap_or(0) } else { 0 });
            [x, y, z, cache.stagger()]
        }
        None => [0; 4],
    };
    let mut rows = pack_values(&field.program, field.world, |slot| match slot {
        Slot::Scan(_) => [scans.next().unwrap_or(0) as u32; 4],
        _ => tiled(),
    });
    let lines = rows.len().div_ceil(ROWS_ACROSS).max(1);
    rows.resize(lines * ROWS_ACROSS, [0; 4]);
    let far = gpu.texture_of([ROWS_ACROSS as u32, lines as u32], TextureFormat::Rgba32Uint, &rows);
    (gpu.buffer_of(&rows[..NEAR_ROWS], BufferUsages::UNIFORM), far)
}
