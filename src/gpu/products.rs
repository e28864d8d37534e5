//! The results of raster nodes. They live on the CPU, so evaluators on other threads and devices can share them.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::operations::Product;
use super::{Cache, EvalError, Key};
use crate::raster::Remark;
use crate::task::Task;

const RASTER_BUDGET: usize = 512 << 20;
const SCAN_BUDGET: usize = 1 << 30;

#[derive(Clone)]
pub struct Products(Arc<Mutex<Store>>);

/// What is remembered of a run, for longer than its result.
#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    pub remarks: Vec<Remark>,
    pub took: Duration,
}

struct Store {
    rasters: Cache<Product>,
    /// Apart from the rasters, so that neither crowds the other out.
    scans: Cache<Product>,
    records: Cache<Record>,
    /// What is being made now, and for which of the project's nodes.
    running: Vec<(Key, Arc<str>)>,
}

impl Default for Products {
    fn default() -> Self {
        let (rasters, scans) = (Cache::new(RASTER_BUDGET), Cache::new(SCAN_BUDGET));
        Self(Arc::new(Mutex::new(Store { rasters, scans, records: Cache::new(1024), running: Vec::new() })))
    }
}

impl Store {
    fn get(&mut self, key: Key) -> Option<Product> {
        self.rasters.get(key).or_else(|| self.scans.get(key))
    }
}

impl Products {
    /// The nodes that are being computed.
    pub fn running(&self) -> Vec<Arc<str>> {
        self.store().running.iter().map(|(_, owner)| owner.clone()).collect()
    }

    pub(super) fn get(&self, key: Key) -> Option<Product> {
        self.store().get(key)
    }

    pub(super) fn record(&self, key: Key) -> Option<Record> {
        self.store().records.get(key)
    }

    /// The product: kept, made by another thread while this one waits, or else made now.
    pub(super) fn get_or_make(
        &self,
        key: Key,
        owner: &Arc<str>,
        task: &Task,
        make: impl FnOnce() -> Result<(Product, Vec<Remark>), EvalError>,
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
        let (_claim, began) = (Claim(self, key), Instant::now());
        let (product, remarks) = make()?;
        let mut store = self.store();
        store.records.insert(key, Record { remarks, took: began.elapsed() }, 1);
        let (cache, bytes) = match &product {
            Product::Layers(layers) => (&mut store.rasters, layers.iter().map(|layer| layer.bytes()).sum()),
            Product::Scan(scan) => (&mut store.scans, scan.bytes()),
        };
        Ok(cache.insert(key, product, bytes))
    }

    fn store(&self) -> MutexGuard<'_, Store> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Ends a run however it ends, so that nobody waits for it for ever.
struct Claim<'a>(&'a Products, Key);

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.0.store().running.retain(|(key, _)| *key != self.1);
    }
}
