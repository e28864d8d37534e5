//! Turns wires into fields, by running the raster steps behind them that have no result yet.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;

use super::field::Stored;
use super::kernel::Pipelines;
use super::operations::{self, Layers};
use super::pool::{Pool, Tile};
use super::sampling::GRID;
use super::{Cache, EvalError, Field, Gpu, Key};
use crate::compile::{Network, Plan, Program, RasterStep, Slot, Step, StepId, Wire, pack_values};
use crate::document::Type;
use crate::task::Task;

const RASTER_BUDGET: usize = 512 << 20;
const TILE_BUDGET: usize = 128 << 20;

pub struct Evaluator {
    pub gpu: Gpu,
    pub(super) pipelines: Pipelines,
    pub(super) pool: Pool,
    pub(super) tiles: Cache<Tile>,
    rasters: Cache<Arc<Layers>>,
    operations_run: usize,
}

/// The work done so far that a cache could have saved.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Effort {
    pub pipelines_built: usize,
    pub operations_run: usize,
}

#[derive(Clone)]
enum Done {
    Field(Arc<Field>),
    Raster(Key, Arc<Layers>),
}

impl Evaluator {
    pub fn new(gpu: Gpu) -> Self {
        let (tiles, rasters) = (Cache::new(TILE_BUDGET), Cache::new(RASTER_BUDGET));
        Self { pool: Pool::new(&gpu), gpu, pipelines: Pipelines::new(), tiles, rasters, operations_run: 0 }
    }

    pub fn effort(&self) -> Effort {
        Effort { pipelines_built: self.pipelines.built, operations_run: self.operations_run }
    }

    /// `folder` is where the project's paths start.
    pub fn prepare<const N: usize>(
        &mut self,
        network: &Network,
        wires: [Wire; N],
        folder: &Path,
        task: &Task,
    ) -> Result<[Arc<Field>; N], EvalError> {
        let Plan { steps, results } = Plan::new(network, &wires);
        let mut keys = HashMap::new();
        for (id, step) in &steps {
            keys.insert(*id, key(network, step, &keys, folder));
        }
        // Working backwards, a raster that is cached needs nothing behind it. Each step that is
        // needed notes its last reader, after which its result can go.
        let mut done = HashMap::new();
        let mut last_reader: HashMap<StepId, Option<StepId>> = results.iter().map(|&id| (id, None)).collect();
        let mut to_run = BTreeMap::new();
        for (id, step) in steps.into_iter().rev() {
            if !last_reader.contains_key(&id) {
                continue;
            }
            if let Some(layers) = self.rasters.get(keys[&id]) {
                done.insert(id, Done::Raster(keys[&id], layers));
            } else {
                step.needs().into_iter().for_each(|need| _ = last_reader.entry(need).or_insert(Some(id)));
                to_run.insert(id, step);
            }
        }
        for (id, step) in to_run {
            let needs = step.needs();
            let result = match step {
                Step::Field(program, ty) => Done::Field(Arc::new(field(network, program, ty, keys[&id], &done))),
                Step::Raster(raster) => Done::Raster(keys[&id], self.raster(&raster, keys[&id], &done, folder, task)?),
            };
            done.insert(id, result);
            needs.iter().filter(|need| last_reader[need] == Some(id)).for_each(|need| _ = done.remove(need));
        }
        Ok(std::array::from_fn(|index| done[&results[index]].field()))
    }

    fn raster(
        &mut self,
        step: &RasterStep,
        key: Key,
        done: &HashMap<StepId, Done>,
        folder: &Path,
        task: &Task,
    ) -> Result<Arc<Layers>, EvalError> {
        // Each output of a raster node is a step of its own, and the first has done the work for all.
        if let Some(layers) = self.rasters.get(key) {
            return Ok(layers);
        }
        let fields: Vec<Arc<Field>> = step.fields.iter().map(|id| done[id].field()).collect();
        let layers = operations::run(self, step, &fields, folder, task)?;
        self.operations_run += 1;
        let bytes = layers.iter().map(|layer| layer.bytes()).sum();
        Ok(self.rasters.insert(key, Arc::new(layers), bytes))
    }
}

impl Done {
    fn field(&self) -> Arc<Field> {
        match self {
            Self::Field(field) => field.clone(),
            Self::Raster(..) => unreachable!("a plan reads rasters only through layers"),
        }
    }
}

fn field(network: &Network, program: Program, ty: Type, key: Key, done: &HashMap<StepId, Done>) -> Field {
    let stored = |slot: &Slot| {
        Some(match (slot, &done[&StepId::behind(slot)?]) {
            (Slot::Layer { layer, .. }, Done::Raster(key, layers)) => {
                Stored::Layer(Key::of((key, layer)), layers[*layer].clone())
            }
            (_, done) => Stored::Cache(done.field()),
        })
    };
    let stored: Vec<Stored> = program.slots.iter().filter_map(stored).collect();
    let depth = stored
        .iter()
        .map(|stored| if let Stored::Cache(inner) = stored { inner.depth + 1 } else { 0 })
        .max()
        .unwrap_or(0);
    Field { key, ty, world: network.checked.world, program, library: network.checked.library.clone(), stored, depth }
}

fn key(network: &Network, step: &Step, earlier: &HashMap<StepId, Key>, folder: &Path) -> Key {
    let upstream: Vec<Key> = step.needs().iter().map(|id| earlier[id]).collect();
    let world = network.checked.world;
    match step {
        Step::Field(program, ty) => {
            let layer = |slot: &Slot| [if let Slot::Layer { layer, .. } = slot { *layer as u32 } else { 0 }; 4];
            let source = GRID.around(program, *ty, &network.checked.library);
            Key::of((source.text(), pack_values(program, world, layer), upstream))
        }
        Step::Raster(raster) => Key::of((operations::key(raster, world, folder), upstream)),
    }
}
