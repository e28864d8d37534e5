//! Cuts a GPU job into short dispatches, by timing each and sizing the next to match.
//!
//! Between slices a job can be cancelled, the desktop stays smooth, and the system's watchdog never resets the driver.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::EvalError;
use crate::gpu::Gpu;
use crate::task::Task;

const SLICE_TIME: Duration = Duration::from_millis(60);
/// A window that shares the device queues its own frames behind each slice.
const SHARED_SLICE_TIME: Duration = Duration::from_millis(10);

pub struct DispatchSlicer {
    items_per_slice: usize,
    max_items: usize,
    slice_time: Duration,
}

impl DispatchSlicer {
    pub fn new(gpu: &Gpu, first_items: usize, max_items: usize) -> Self {
        let slice_time = if gpu.window.is_some() { SHARED_SLICE_TIME } else { SLICE_TIME };
        Self { items_per_slice: first_items, max_items, slice_time }
    }

    /// Runs `slice` on consecutive ranges that cover `count` items. A slice that needs more tiles than fit on the GPU
    /// is tried again at half its length.
    pub fn run(
        &mut self,
        count: usize,
        activity: &str,
        task: &Task,
        mut slice: impl FnMut(Range<usize>) -> Result<(), EvalError>,
    ) -> Result<(), EvalError> {
        let mut start = 0;
        while start < count {
            task.progress(activity, start as f32 / count as f32)?;
            let length = self.items_per_slice.min(count - start);
            let began = Instant::now();
            match slice(start..start + length) {
                Err(EvalError::TooManyTiles) if length > 1 => self.max_items = length / 2,
                Err(error) => return Err(error),
                Ok(()) => start += length,
            }
            let affordable = (length as f32 * self.slice_time.div_duration_f32(began.elapsed())) as usize;
            let damped = affordable.clamp(self.items_per_slice / 2, self.items_per_slice * 4);
            self.items_per_slice = damped.clamp(1, self.max_items);
        }
        Ok(())
    }
}
