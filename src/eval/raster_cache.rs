//! Caches the results of raster nodes, in memory and on disk.
//!
//! They live on the CPU, so evaluators on other threads and devices can share them. If two want the same result at
//! once, one computes it and the other waits.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::operations::{Outcome, Product};
use super::{DiskCache, EvalError, NonFinite};
use crate::cache::{Cache, Key};
use crate::raster::{Grid, Pyramid, Remark};
use crate::task::Task;

const RASTER_BUDGET: usize = 512 << 20;
const SCAN_BUDGET: usize = 1 << 30;
/// What is made more quickly than this is not worth a file.
const WORTH_KEEPING: Duration = Duration::from_millis(100);

#[derive(Clone)]
pub struct Products {
    store: Arc<Mutex<RasterStore>>,
    pub disk: Option<DiskCache>,
}

/// What is remembered of a run, for longer than its result.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct Record {
    pub remarks: Vec<Remark>,
    pub took: Duration,
    /// The non-finite samples in each of the operation's input fields. A result that had any is not kept on disk, so
    /// every run warns of them.
    #[serde(skip)]
    pub non_finite: Vec<NonFinite>,
}

impl Record {
    pub(super) fn had_non_finite(&self) -> bool {
        self.non_finite.iter().any(|found| found.count > 0)
    }
}

struct RasterStore {
    rasters: Cache<Product>,
    /// Apart from the rasters, so that neither crowds the other out.
    scans: Cache<Product>,
    records: Cache<Record>,
    /// What is being made now, and for which of the project's nodes.
    running: Vec<(Key, Arc<str>)>,
}

impl RasterStore {
    fn get(&mut self, key: Key) -> Option<Product> {
        self.rasters.get(key).or_else(|| self.scans.get(key))
    }
}

impl Products {
    pub fn new(disk: Option<DiskCache>) -> Self {
        let rasters = Cache::new(RASTER_BUDGET);
        let scans = Cache::new(SCAN_BUDGET);
        let store = RasterStore { rasters, scans, records: Cache::new(1024), running: Vec::new() };
        Self { store: Arc::new(Mutex::new(store)), disk }
    }

    /// The nodes that are being computed.
    pub fn running(&self) -> Vec<Arc<str>> {
        self.store().running.iter().map(|(_, owner)| owner.clone()).collect()
    }

    /// From memory, or else from the disk.
    pub(super) fn get(&self, key: Key) -> Option<Product> {
        let in_memory = self.store().get(key);
        in_memory.or_else(|| {
            let (layers, record) = deserialize(&self.disk.as_ref()?.read(key)?)?;
            Some(self.keep(key, Product::Layers(layers), record))
        })
    }

    pub(super) fn record(&self, key: Key) -> Option<Record> {
        self.store().records.get(key)
    }

    /// The product: kept, made by another thread or process while this one waits, or else made now.
    pub(super) fn get_or_make(
        &self,
        key: Key,
        owner: &Arc<str>,
        may_keep_on_disk: bool,
        task: &Task,
        make: impl FnOnce() -> Result<Outcome, EvalError>,
    ) -> Result<Product, EvalError> {
        loop {
            let mut store = self.store();
            if let Some(product) = store.get(key) {
                return Ok(product);
            }
            if store.running.iter().all(|(running, _)| *running != key) {
                store.running.push((key, owner.clone()));
                break;
            }
            drop(store);
            task.progress("Computing", 0.0)?;
            std::thread::sleep(Duration::from_millis(15));
        }
        let _claims = (Claim(self, key), self.disk.as_ref().map(|disk| disk.claim(key, task)).transpose()?);
        if let Some(product) = self.get(key) {
            return Ok(product);
        }
        let began = Instant::now();
        let Outcome { product, remarks, non_finite } = make()?;
        let record = Record { remarks, took: began.elapsed(), non_finite };
        tracing::debug!("node {owner:?} took {:.2?}", record.took);
        let is_worth_keeping = may_keep_on_disk && record.took >= WORTH_KEEPING && !record.had_non_finite();
        if let (Some(disk), Product::Layers(layers), true) = (&self.disk, &product, is_worth_keeping) {
            disk.write(key, &serialize(layers, &record));
        }
        Ok(self.keep(key, product, record))
    }

    fn keep(&self, key: Key, product: Product, record: Record) -> Product {
        let mut store = self.store();
        store.records.insert(key, record, 1);
        let (cache, bytes) = match &product {
            Product::Layers(layers) => (&mut store.rasters, layers.iter().map(|layer| layer.bytes()).sum()),
            Product::Scan(scan) => (&mut store.scans, scan.bytes()),
        };
        cache.insert(key, product, bytes)
    }

    fn store(&self) -> MutexGuard<'_, RasterStore> {
        self.store.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Marks a computation as over however it ends, so that nobody waits for it for ever.
struct Claim<'a>(&'a Products, Key);

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.0.store().running.retain(|(key, _)| *key != self.1);
    }
}

/// A line of JSON with the record and the size of each level of each layer, and then their cells.
fn serialize(layers: &[Arc<Pyramid>], record: &Record) -> Vec<u8> {
    let sizes: Vec<Vec<[usize; 2]>> =
        layers.iter().map(|layer| layer.levels().iter().map(Grid::size).collect()).collect();
    let mut bytes = serde_json::to_vec(&(record, sizes)).unwrap_or_default();
    bytes.push(b'\n');
    for level in layers.iter().flat_map(|layer| layer.levels()) {
        bytes.extend_from_slice(bytemuck::cast_slice(level.cells()));
    }
    bytes
}

fn deserialize(bytes: &[u8]) -> Option<(Vec<Arc<Pyramid>>, Record)> {
    let (header, mut cells) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n')? + 1);
    let (record, sizes): (Record, Vec<Vec<[usize; 2]>>) = serde_json::from_slice(header).ok()?;
    let mut level = |&[width, height]: &[usize; 2]| {
        Some(Grid::new(width, bytemuck::pod_collect_to_vec(cells.split_off(..width * height * size_of::<f32>())?)))
    };
    let layer = |sizes: &Vec<_>| Some(Pyramid::of_levels(sizes.iter().map(&mut level).collect::<Option<_>>()?).into());
    Some((sizes.iter().map(layer).collect::<Option<_>>()?, record))
}
