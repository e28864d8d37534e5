//! Times passes on the GPU with timestamp queries, whose results are read late.

use std::time::Duration;

use wgpu::BufferUsages;

use super::readback::Readback;
use super::{Gpu, GpuError};

/// Passes beyond this many in one submit go untimed.
const MAX_PASSES: u32 = 128;

pub(super) struct PassTimer {
    queries: wgpu::QuerySet,
    resolved: wgpu::Buffer,
    /// The passes since the last submit.
    labels: Vec<&'static str>,
}

impl PassTimer {
    /// `None` if the adapter has no timestamps.
    pub fn new(gpu: &Gpu) -> Option<Self> {
        gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| {
            let label = "pass timestamps";
            let count = 2 * MAX_PASSES;
            let descriptor = wgpu::QuerySetDescriptor { label: Some(label), ty: wgpu::QueryType::Timestamp, count };
            let usage = BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC;
            Self {
                queries: gpu.device.create_query_set(&descriptor),
                resolved: gpu.buffer(label, count as usize * size_of::<u64>(), usage),
                labels: Vec::new(),
            }
        })
    }

    /// The queries for the beginning and the end of one more pass.
    pub fn next(&mut self, label: &'static str) -> Option<(&wgpu::QuerySet, [Option<u32>; 2])> {
        let index = Some(self.labels.len() as u32).filter(|&index| index < MAX_PASSES)?;
        self.labels.push(label);
        Some((&self.queries, [Some(2 * index), Some(2 * index + 1)]))
    }

    /// Starts afresh. Gives the labels so far, and the buffer that will hold their timestamps.
    pub fn resolve(&mut self, commands: &mut wgpu::CommandEncoder) -> Option<(Vec<&'static str>, wgpu::Buffer)> {
        let labels = Some(std::mem::take(&mut self.labels)).filter(|labels| !labels.is_empty())?;
        commands.resolve_query_set(&self.queries, 0..2 * labels.len() as u32, &self.resolved, 0);
        Some((labels, self.resolved.clone()))
    }

    pub fn reset(&mut self) {
        self.labels.clear();
    }
}

/// The timestamps of one submit, on their way back.
pub struct PendingTimes {
    pub(super) labels: Vec<&'static str>,
    pub(super) timestamps: Readback,
}

impl PendingTimes {
    pub fn is_ready(&self) -> bool {
        self.timestamps.is_ready()
    }

    /// Each pass's label and time, in order. A pass is timed from the end of the one before, since passes overlap on
    /// some GPUs, and Mesa's software driver may write a beginning only once its pass has run.
    pub fn take(self, gpu: &Gpu) -> Result<Vec<(&'static str, Duration)>, GpuError> {
        let period = f64::from(gpu.queue.get_timestamp_period());
        let timestamps: Vec<[u64; 2]> = self.timestamps.take()?;
        let mut reached = timestamps[0][0];
        let time = |[_, end]: [u64; 2]| {
            let ticks = end.saturating_sub(reached);
            reached += ticks;
            Duration::from_nanos((ticks as f64 * period) as u64)
        };
        Ok(self.labels.into_iter().zip(timestamps.into_iter().map(time)).collect())
    }
}
