//! Counts the work that stalls or churns a GPU, at the calls that do it.

use std::ops::Sub;
use std::sync::atomic::{AtomicU64, Ordering};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct WorkCounts {
    pub submits: u64,
    /// The times that the CPU stopped until the GPU had finished its work.
    pub blocking_reads: u64,
    /// In new textures and buffers.
    pub allocated_bytes: u64,
}

impl Sub for WorkCounts {
    type Output = Self;

    fn sub(self, earlier: Self) -> Self {
        Self {
            submits: self.submits - earlier.submits,
            blocking_reads: self.blocking_reads - earlier.blocking_reads,
            allocated_bytes: self.allocated_bytes - earlier.allocated_bytes,
        }
    }
}

#[derive(Default)]
pub(super) struct WorkCounters {
    submits: AtomicU64,
    blocking_reads: AtomicU64,
    allocated_bytes: AtomicU64,
}

impl WorkCounters {
    pub fn count_submit(&self) {
        self.submits.fetch_add(1, Ordering::Relaxed);
    }

    pub fn count_blocking_read(&self) {
        self.blocking_reads.fetch_add(1, Ordering::Relaxed);
    }

    pub fn count_allocation(&self, bytes: u64) {
        self.allocated_bytes.fetch_add(bytes, Ordering::Relaxed);
    }

    pub fn totals(&self) -> WorkCounts {
        WorkCounts {
            submits: self.submits.load(Ordering::Relaxed),
            blocking_reads: self.blocking_reads.load(Ordering::Relaxed),
            allocated_bytes: self.allocated_bytes.load(Ordering::Relaxed),
        }
    }
}
