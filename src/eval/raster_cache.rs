//! Caches the results of raster nodes, in memory and on disk.
//!
//! They live on the CPU, so evaluators on other threads and devices can share them. If two want the same result at
//! once, one computes it and the other waits.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::operations::{RasterProduct, RasterStepResult};
use super::{DiskCache, EvalError, NonFinite};
use crate::cache::{Cache, ContentKey};
use crate::raster::layout::Line;
use crate::raster::{Grid, RasterNote, SplinePyramid};
use crate::task::Task;

const RASTER_BUDGET: usize = 512 << 20;
const SCAN_BUDGET: usize = 1 << 30;
/// What is made more quickly than this is not worth a file.
const WORTH_KEEPING: Duration = Duration::from_millis(100);

#[derive(Clone)]
pub struct RasterCache {
    store: Arc<Mutex<RasterStore>>,
    pub disk: Option<DiskCache>,
}

/// What is remembered of a run, for longer than its result.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
pub struct RasterRecord {
    pub remarks: Vec<RasterNote>,
    pub duration: Duration,
    /// The non-finite samples in each of the operation's input fields. A result that had any is not kept on disk, so
    /// every run warns of them.
    #[serde(skip)]
    pub non_finite: Vec<NonFinite>,
    /// The line that was fitted to the land, for the editor to draw. Lines are quick to make, and never go to disk.
    #[serde(skip)]
    pub line: Option<Arc<Line>>,
}

impl RasterRecord {
    pub(super) fn had_non_finite(&self) -> bool {
        self.non_finite.iter().any(|found| found.count > 0)
    }
}

struct RasterStore {
    rasters: Cache<RasterProduct>,
    /// Apart from the rasters, so that neither crowds the other out.
    scans: Cache<RasterProduct>,
    records: Cache<RasterRecord>,
    /// What is being made now, and for which of the project's nodes.
    running: Vec<(ContentKey, Arc<str>)>,
}

impl RasterStore {
    fn get(&mut self, key: ContentKey) -> Option<RasterProduct> {
        self.rasters.get(key).or_else(|| self.scans.get(key))
    }
}

impl RasterCache {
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
    pub(super) fn get(&self, key: ContentKey) -> Option<RasterProduct> {
        let in_memory = self.store().get(key);
        in_memory.or_else(|| {
            let (layers, record) = deserialize(&self.disk.as_ref()?.read(key)?)?;
            Some(self.keep(key, RasterProduct::Layers(layers), record))
        })
    }

    pub(super) fn record(&self, key: ContentKey) -> Option<RasterRecord> {
        self.store().records.get(key)
    }

    /// The product: kept, made by another thread or process while this one waits, or else made now.
    pub(super) fn get_or_make(
        &self,
        key: ContentKey,
        owner: &Arc<str>,
        may_keep_on_disk: bool,
        task: &Task,
        make: impl FnOnce() -> Result<RasterStepResult, EvalError>,
    ) -> Result<RasterProduct, EvalError> {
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
        let _claims =
            (ComputationGuard(self, key), self.disk.as_ref().map(|disk| disk.lock_entry(key, task)).transpose()?);
        if let Some(product) = self.get(key) {
            return Ok(product);
        }
        let began = Instant::now();
        let RasterStepResult { product, remarks, non_finite, line } = make()?;
        let record = RasterRecord { remarks, duration: began.elapsed(), non_finite, line };
        tracing::debug!("node {owner:?} took {:.2?}", record.duration);
        let is_worth_keeping = may_keep_on_disk && record.duration >= WORTH_KEEPING && !record.had_non_finite();
        if let (Some(disk), RasterProduct::Layers(layers), true) = (&self.disk, &product, is_worth_keeping) {
            disk.write(key, &serialize(layers, &record));
        }
        Ok(self.keep(key, product, record))
    }

    fn keep(&self, key: ContentKey, product: RasterProduct, record: RasterRecord) -> RasterProduct {
        let mut store = self.store();
        store.records.insert(key, record, 1);
        let (cache, bytes) = match &product {
            RasterProduct::Layers(layers) => (&mut store.rasters, layers.iter().map(|layer| layer.bytes()).sum()),
            RasterProduct::Lines(lines) => (&mut store.rasters, lines.iter().map(|it| size_of_val(&*it.rows)).sum()),
            RasterProduct::Scan(scan) => (&mut store.scans, scan.bytes()),
        };
        cache.insert(key, product, bytes)
    }

    fn store(&self) -> MutexGuard<'_, RasterStore> {
        self.store.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Marks a computation as over however it ends, so that nobody waits for it for ever.
struct ComputationGuard<'a>(&'a RasterCache, ContentKey);

impl Drop for ComputationGuard<'_> {
    fn drop(&mut self) {
        self.0.store().running.retain(|(key, _)| *key != self.1);
    }
}

/// A line of JSON with the record and the size of each level of each layer, and then their cells.
fn serialize(layers: &[Arc<SplinePyramid>], record: &RasterRecord) -> Vec<u8> {
    let sizes: Vec<Vec<[usize; 2]>> =
        layers.iter().map(|layer| layer.levels().iter().map(Grid::size).collect()).collect();
    let mut bytes = serde_json::to_vec(&(record, sizes)).unwrap_or_default();
    bytes.push(b'\n');
    for level in layers.iter().flat_map(|layer| layer.levels()) {
        bytes.extend_from_slice(bytemuck::cast_slice(level.cells()));
    }
    bytes
}

fn deserialize(bytes: &[u8]) -> Option<(Vec<Arc<SplinePyramid>>, RasterRecord)> {
    let (header, mut cells) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n')? + 1);
    let (record, sizes): (RasterRecord, Vec<Vec<[usize; 2]>>) = serde_json::from_slice(header).ok()?;
    let mut level = |&[width, height]: &[usize; 2]| {
        Some(Grid::new(width, bytemuck::pod_collect_to_vec(cells.split_off(..width * height * size_of::<f32>())?)))
    };
    let layer =
        |sizes: &Vec<_>| Some(SplinePyramid::from_levels(sizes.iter().map(&mut level).collect::<Option<_>>()?).into());
    Some((sizes.iter().map(layer).collect::<Option<_>>()?, record))
}
