//! Turns wires into fields, by running the raster steps behind them that have no result yet.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;

use super::field::Stored;
use super::kernel::Pipelines;
use super::operations::{self, Product};
use super::pool::{Pool, Tile};
use super::sampling::GRID;
use super::{Cache, EvalError, Field, Gpu, Key};
use crate::compile::{Network, Plan, Program, RasterStep, Slot, Step, StepId, Wire, pack_values};
use crate::document::Type;
use crate::raster::Remark;
use crate::task::Task;

const RASTER_BUDGET: usize = 512 << 20;
const SCAN_BUDGET: usize = 1 << 30;
const TILE_BUDGET: usize = 128 << 20;

pub struct Evaluator {
    pub gpu: Gpu,
    pub(super) pipelines: Pipelines,
    pub(super) pool: Pool,
    pub(super) tiles: Cache<Tile>,
    /// For the last few lists of scanned sets.
    pub(super) scan_arrays: Cache<wgpu::BindGroup>,
    rasters: Cache<Product>,
    /// Apart from the rasters, so that neither crowds the other out.
    scans: Cache<Product>,
    remembered: Cache<Vec<Remark>>,
    /// What there is to say of the files behind the wires that were last prepared, by node.
    pub remarks: Vec<(Arc<str>, Remark)>,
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
    Raster(Key, Product),
}

impl Evaluator {
    pub fn new(gpu: Gpu) -> Self {
        Self {
            pool: Pool::new(&gpu),
            gpu,
            pipelines: Pipelines::new(),
            tiles: Cache::new(TILE_BUDGET),
            scan_arrays: Cache::new(3),
            rasters: Cache::new(RASTER_BUDGET),
            scans: Cache::new(SCAN_BUDGET),
            remembered: Cache::new(1024),
            remarks: Vec::new(),
            operations_run: 0,
        }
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
        let owner = |(id, step): (&StepId, &Step)| {
            if let Step::Raster(raster) = step { Some((raster.owner.clone(), keys[id])) } else { None }
        };
        let mut owners: Vec<(Arc<str>, Key)> = steps.iter().filter_map(owner).collect();
        owners.dedup();
        // Working backwards, a raster that is cached needs nothing behind it. Each step that is
        // needed notes its last reader, after which its result can go.
        let mut done = HashMap::new();
        let mut last_reader: HashMap<StepId, Option<StepId>> = results.iter().map(|&id| (id, None)).collect();
        let mut to_run = BTreeMap::new();
        for (id, step) in steps.into_iter().rev() {
            if !last_reader.contains_key(&id) {
                continue;
            }
            if let Some(product) = self.product(keys[&id]) {
                done.insert(id, Done::Raster(keys[&id], product));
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
        let remarks = |(owner, key): (Arc<str>, Key)| {
            self.remembered.get(key).into_iter().flatten().map(move |remark| (owner.clone(), remark))
        };
        self.remarks = owners.into_iter().flat_map(remarks).collect();
        Ok(std::array::from_fn(|index| done[&results[index]].field()))
    }

    fn product(&mut self, key: Key) -> Option<Product> {
        self.rasters.get(key).or_else(|| self.scans.get(key))
    }

    fn raster(
        &mut self,
        step: &RasterStep,
        key: Key,
        done: &HashMap<StepId, Done>,
        folder: &Path,
        task: &Task,
    ) -> Result<Product, EvalError> {
        // Each output of a raster node is a step of its own, and the first has done the work for all.
        if let Some(product) = self.product(key) {
            return Ok(product);
        }
        let fields: Vec<Arc<Field>> = step.fields.iter().map(|id| done[id].field()).collect();
        let (product, remarks) = operations::run(self, step, &fields, folder, task)?;
        self.remembered.insert(key, remarks, 1);
        self.operations_run += 1;
        let (cache, bytes) = match &product {
            Product::Layers(layers) => (&mut self.rasters, layers.iter().map(|layer| layer.bytes()).sum()),
            Product::Scan(scan) => (&mut self.scans, scan.bytes()),
        };
        Ok(cache.insert(key, product, bytes))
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
    let (mut stored, mut scans) = (Vec::new(), Vec::new());
    for (slot, behind) in program.slots.iter().filter_map(|slot| Some((slot, &done[&StepId::behind(slot)?]))) {
        match (slot, behind) {
            (Slot::Layer { layer, .. }, Done::Raster(key, Product::Layers(layers))) => {
                stored.push(Stored::Layer(Key::of((key, layer)), layers[*layer].clone()))
            }
            (_, Done::Raster(key, Product::Scan(scan))) => scans.push((*key, scan.clone())),
            (_, behind) => stored.push(Stored::Cache(behind.field())),
        }
    }
    let depth = stored
        .iter()
        .map(|stored| if let Stored::Cache(inner) = stored { inner.depth + 1 } else { 0 })
        .max()
        .unwrap_or(0);
    Field {
        key,
        ty,
        world: network.checked.world,
        program,
        library: network.checked.library.clone(),
        stored,
        scans,
        depth,
    }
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
