//! Turns wires into fields, by running the raster steps behind them that have no result yet.
//!
//! Each step has a content key, a hash of its code, its values and the keys upstream. The plan is walked backwards, and
//! stops at any raster whose key is cached.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::field::TiledSource;
use super::kernel::PipelineCache;
use super::operations::{self, RasterProduct};
use super::sampling::GRID;
use super::texture_sets::TextureSetBindings;
use super::tile_pool::{Tile, TilePool};
use super::{EvalError, Field, RasterCache, RasterRecord};
use crate::cache::{Cache, ContentKey, SharedCache};
use crate::compile::{Network, Plan, Program, RasterStep, Severity, Slot, SlotData, Step, StepId, Wire, pack_values};
use crate::document::{EdgeMode, Type, World};
use crate::gpu::{Gpu, Resources};
use crate::raster::layout::LineTable;
use crate::raster::{ScannedMaterial, SplinePyramid};
use crate::task::Task;

const TILE_BUDGET: usize = 128 << 20;

pub struct Evaluator {
    pub gpu: Gpu,
    pub(super) pipelines: PipelineCache,
    pub(super) tile_pool: TilePool,
    pub(super) tiles: SharedCache<Tile>,
    /// The uploaded values of the fields that were run last.
    pub(super) values: Cache<Resources>,
    /// The uploaded textures of the last few lists of scanned sets.
    pub(super) scan_arrays: SharedCache<TextureSetBindings>,
    pub raster_cache: RasterCache,
    /// The records of the raster nodes behind the wires that were last prepared, by node.
    pub records: Vec<(Arc<str>, RasterRecord)>,
    /// While it is set, a raster that is not at hand and could be [drafted](Self::draft_of) is an error.
    pub skips_slow_rasters: bool,
    /// Set while wires are prepared only to find where values stop being finite.
    pub(super) is_bisecting: bool,
    operations_run: usize,
}

/// The work done so far that a cache could have saved.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct EvalStatistics {
    pub pipelines_built: usize,
    pub operations_run: usize,
    /// Building those pipelines, and running each for the first time, which is when some drivers compile.
    pub compiling: Duration,
}

/// What a program reads through one of its slots.
pub enum SlotResource {
    Layer(Arc<SplinePyramid>),
    Line(LineTable),
    Cache(Arc<Field>),
    Scan(Arc<ScannedMaterial>),
}

#[derive(Clone)]
enum StepResult {
    Field(Arc<Field>),
    Raster(ContentKey, RasterProduct),
}

impl Evaluator {
    #[cfg(any(test, feature = "benchmarks"))]
    pub fn new(gpu: Gpu) -> Self {
        Self::sharing(gpu, RasterCache::new(None))
    }

    pub fn sharing(gpu: Gpu, products: RasterCache) -> Self {
        Self {
            tile_pool: TilePool::new(&gpu),
            gpu,
            pipelines: PipelineCache::new(),
            tiles: SharedCache::new(TILE_BUDGET),
            values: Cache::new(32),
            scan_arrays: SharedCache::new(3),
            raster_cache: products,
            records: Vec::new(),
            skips_slow_rasters: false,
            is_bisecting: false,
            operations_run: 0,
        }
    }

    /// An evaluator for another thread, on the same device. The two share their pipelines and their results, and its
    /// work is counted apart.
    pub fn fork(&self) -> Self {
        Self {
            pipelines: self.pipelines.clone(),
            tiles: self.tiles.clone(),
            scan_arrays: self.scan_arrays.clone(),
            ..Self::sharing(self.gpu.counted_apart(), self.raster_cache.clone())
        }
    }

    pub fn statistics(&self) -> EvalStatistics {
        EvalStatistics {
            pipelines_built: self.pipelines.built,
            operations_run: self.operations_run,
            compiling: self.pipelines.compiling,
        }
    }

    /// `folder` is where the project's paths start.
    pub fn prepare<const N: usize>(
        &mut self,
        network: &Network,
        wires: [Wire; N],
        folder: &Path,
        task: &Task,
    ) -> Result<[Arc<Field>; N], EvalError> {
        let fields = self.prepare_all(network, &wires, folder, task)?;
        Ok(std::array::from_fn(|index| fields[index].clone()))
    }

    pub fn prepare_all(
        &mut self,
        network: &Network,
        wires: &[Wire],
        folder: &Path,
        task: &Task,
    ) -> Result<Vec<Arc<Field>>, EvalError> {
        Ok(self.run(network, Plan::new(network, wires), folder, task)?.iter().map(StepResult::field).collect())
    }

    /// A copy of the network in which the slow rasters that are not at hand are coarse. So an edit downstream of an
    /// erosion is drafted on the real erosion.
    pub fn draft_of(&self, network: &Network, folder: &Path) -> Network {
        let nodes = (0..network.nodes.len()).filter(|&node| network.nodes[node].definition.operation.is_some());
        let plan = Plan::for_rasters(network, nodes.clone());
        let keys = keys(network, &plan.steps, folder);
        let missing = nodes.zip(&plan.results).filter(|(_, id)| self.raster_cache.get(keys[id]).is_none());
        network.with_draft_rasters(missing.map(|(node, _)| node))
    }

    /// Computes what lies behind slots that are raster layers, caches or scanned sets.
    pub fn resources(
        &mut self,
        network: &Network,
        slots: &[Slot],
        folder: &Path,
        task: &Task,
    ) -> Result<Vec<SlotResource>, EvalError> {
        let resource = |(slot, done): (&Slot, StepResult)| match (slot, done) {
            (Slot::Layer { layer, .. }, StepResult::Raster(_, RasterProduct::Layers(layers))) => {
                SlotResource::Layer(layers[*layer].clone())
            }
            (Slot::Line { line, .. }, StepResult::Raster(_, RasterProduct::Lines(lines))) => {
                SlotResource::Line(lines[*line].clone())
            }
            (_, StepResult::Raster(_, RasterProduct::Scan(scan))) => SlotResource::Scan(scan),
            (_, done) => SlotResource::Cache(done.field()),
        };
        Ok(slots.iter().zip(self.run(network, Plan::for_slots(network, slots), folder, task)?).map(resource).collect())
    }

    fn run(&mut self, network: &Network, plan: Plan, folder: &Path, task: &Task) -> Result<Vec<StepResult>, EvalError> {
        let Plan { steps, results } = plan;
        let keys = keys(network, &steps, folder);
        let raster = |(id, step): (&StepId, &Step)| match step {
            Step::Raster(raster) => Some((raster.clone(), keys[id])),
            Step::Field(..) => None,
        };
        let mut rasters: Vec<(RasterStep, ContentKey)> = steps.iter().filter_map(raster).collect();
        rasters.dedup_by(|(a, a_key), (b, b_key)| a.owner == b.owner && a_key == b_key);
        // Working backwards, a raster that is cached needs nothing behind it. Each step that is
        // needed notes its last reader, after which its result can go.
        let mut done = HashMap::new();
        let mut last_reader: HashMap<StepId, Option<StepId>> = results.iter().map(|&id| (id, None)).collect();
        let mut to_run = BTreeMap::new();
        for (id, step) in steps.into_iter().rev() {
            if !last_reader.contains_key(&id) {
                continue;
            }
            if let Step::Raster(_) = step
                && let Some(product) = self.raster_cache.get(keys[&id])
            {
                done.insert(id, StepResult::Raster(keys[&id], product));
            } else {
                step.dependencies().into_iter().for_each(|need| _ = last_reader.entry(need).or_insert(Some(id)));
                to_run.insert(id, step);
            }
        }
        self.check_steps(to_run.values(), network.checked.world, task)?;
        for (id, step) in to_run {
            let needs = step.dependencies();
            let result = match step {
                Step::Field(program, ty) => StepResult::Field(Arc::new(field(network, program, ty, keys[&id], &done))),
                Step::Raster(raster) => {
                    let fields: Vec<Arc<Field>> = raster.fields.iter().map(|id| done[id].field()).collect();
                    // A result from the disk hides the steps behind it, and with them their warnings.
                    let records = rasters.iter().filter_map(|(_, key)| self.raster_cache.record(*key));
                    let is_sound = !records.into_iter().any(|record| record.had_non_finite());
                    // Each output of a raster node is a step of its own, and the first does the work for all.
                    let product =
                        self.raster_cache.clone().get_or_make(keys[&id], &raster.owner, is_sound, task, || {
                            let made = operations::run(self, &raster, &fields, network.checked.world, folder, task)?;
                            self.operations_run += 1;
                            Ok(made)
                        })?;
                    StepResult::Raster(keys[&id], product)
                }
            };
            done.insert(id, result);
            needs.iter().filter(|need| last_reader[need] == Some(id)).for_each(|need| _ = done.remove(need));
        }
        self.gather_records(network, &rasters, folder, task)?;
        Ok(results.iter().map(|id| done[id].clone()).collect())
    }

    /// Refuses the whole plan before any of it runs.
    fn check_steps<'a>(
        &self,
        steps: impl Iterator<Item = &'a Step>,
        world: World,
        task: &Task,
    ) -> Result<(), EvalError> {
        let mut has_slow_step = false;
        for step in steps {
            let Step::Raster(raster) = step else { continue };
            has_slow_step |= raster.is_slow();
            match operations::check_memory(raster, world) {
                Some(problem) if problem.severity() == Severity::Error => return Err(problem.into()),
                Some(problem) => task.warn(problem.to_string()),
                None => {}
            }
        }
        if self.skips_slow_rasters && has_slow_step { Err(EvalError::NotReady) } else { Ok(()) }
    }

    fn gather_records(
        &mut self,
        network: &Network,
        rasters: &[(RasterStep, ContentKey)],
        folder: &Path,
        task: &Task,
    ) -> Result<(), EvalError> {
        self.records.clear();
        for (raster, key) in rasters {
            let Some(record) = self.raster_cache.record(*key) else { continue };
            for (field, found) in raster.fields.iter().zip(&record.non_finite).filter(|(_, found)| found.count > 0) {
                let what = format!("that enter {:?}", raster.owner);
                self.report_non_finite(network, &field.wire(network), (*found, &what), folder, task)?;
            }
            self.records.push((raster.owner.clone(), record));
        }
        Ok(())
    }
}

impl StepResult {
    fn field(&self) -> Arc<Field> {
        match self {
            Self::Field(field) => field.clone(),
            Self::Raster(..) => unreachable!("a plan reads rasters only through layers"),
        }
    }
}

fn field(network: &Network, program: Program, ty: Type, key: ContentKey, done: &HashMap<StepId, StepResult>) -> Field {
    let mut tiled_sources = Vec::new();
    let mut lines = Vec::new();
    let mut scans = Vec::new();
    for (slot, behind) in program.slots.iter().filter_map(|slot| Some((slot, &done[&StepId::for_slot(slot)?]))) {
        match (slot, behind) {
            (Slot::Layer { layer, .. }, StepResult::Raster(key, RasterProduct::Layers(layers))) => {
                tiled_sources.push(TiledSource::Layer(ContentKey::of((key, layer)), layers[*layer].clone()))
            }
            (Slot::Line { line, .. }, StepResult::Raster(_, RasterProduct::Lines(all))) => {
                lines.push(all[*line].clone())
            }
            (_, StepResult::Raster(key, RasterProduct::Scan(scan))) => scans.push((*key, scan.clone())),
            (_, behind) => tiled_sources.push(TiledSource::Cache(behind.field())),
        }
    }
    let depth = tiled_sources
        .iter()
        .map(|tiled_sources| if let TiledSource::Cache(inner) = tiled_sources { inner.depth + 1 } else { 0 })
        .max()
        .unwrap_or(0);
    Field {
        key,
        ty,
        world: network.checked.world,
        program,
        library: network.checked.library.clone(),
        tiled_sources,
        lines,
        scans,
        depth,
    }
}

/// For each step, a hash of all that its result depends on.
pub(super) fn keys(network: &Network, steps: &BTreeMap<StepId, Step>, folder: &Path) -> HashMap<StepId, ContentKey> {
    let mut keys = HashMap::new();
    for (id, step) in steps {
        keys.insert(*id, key(network, step, &keys, folder));
    }
    keys
}

fn key(network: &Network, step: &Step, earlier: &HashMap<StepId, ContentKey>, folder: &Path) -> ContentKey {
    let upstream: Vec<ContentKey> = step.dependencies().iter().map(|id| earlier[id]).collect();
    let world = network.checked.world;
    match step {
        Step::Field(program, ty) => {
            let layer = |slot: &Slot| match *slot {
                Slot::Layer { layer, .. } | Slot::Line { line: layer, .. } => {
                    SlotData::Handle([layer as u32, (world.beyond == EdgeMode::Mirror).into(), 0, 0])
                }
                _ => SlotData::Handle([0; 4]),
            };
            let source = GRID.link_with(program, *ty, &network.checked.library);
            // Other kernels call shared helpers that this one does not, and a user's library may have replaced them.
            let replaced_helpers = network.checked.library.replaced_helpers_hash();
            ContentKey::of((source.text(), pack_values(program, world, layer), upstream, replaced_helpers))
        }
        Step::Raster(raster) => ContentKey::of((operations::key(raster, world, folder), upstream)),
    }
}
