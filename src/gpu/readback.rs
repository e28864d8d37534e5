//! Reads that do not block: a copy is recorded with a frame, and its bytes are taken once they have come.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

use bytemuck::Pod;

use super::device::{RowLayout, STAGING};
use super::{Gpu, GpuError};

const MAX_FREE_BUFFERS: usize = 24;

type FreeBuffers = Mutex<Vec<wgpu::Buffer>>;

/// The staging buffers that are not in use, the latest last. One that was never read is not reused, since it may still
/// be mapped.
#[derive(Default)]
pub(super) struct ReadbackBelt(Arc<FreeBuffers>);

impl ReadbackBelt {
    /// Starts a read, whose copy into [`Readback::staging`] the caller records.
    pub fn begin(&self, gpu: &Gpu, commands: &wgpu::CommandEncoder, rows: RowLayout) -> Readback {
        let mut free = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let staging = match free.iter().rposition(|buffer| buffer.size() == rows.bytes() as u64) {
            Some(index) => free.remove(index),
            None => gpu.buffer("readback", rows.bytes(), STAGING),
        };
        let mapped = Arc::new(OnceLock::new());
        let noted = mapped.clone();
        commands.map_buffer_on_submit(&staging, wgpu::MapMode::Read, .., move |result| _ = noted.set(result));
        Readback { staging, rows, mapped, belt: Arc::downgrade(&self.0) }
    }
}

pub struct Readback {
    pub(super) staging: wgpu::Buffer,
    rows: RowLayout,
    mapped: Arc<OnceLock<Result<(), wgpu::BufferAsyncError>>>,
    belt: Weak<FreeBuffers>,
}

impl Readback {
    /// Whether its bytes had come, or had failed to, when the device was last polled.
    pub fn is_ready(&self) -> bool {
        // Commands that were given up drop their callbacks unanswered.
        self.mapped.get().is_some() || Arc::strong_count(&self.mapped) == 1
    }

    /// Its contents. It fails unless it is ready.
    pub fn take<T: Pod>(self) -> Result<Vec<T>, GpuError> {
        self.mapped.get().cloned().unwrap_or(Err(wgpu::BufferAsyncError)).map_err(GpuError::of_device)?;
        let items = self.rows.unpadded(&self.staging.get_mapped_range(..).map_err(GpuError::of_device)?);
        self.staging.unmap();
        if let Some(belt) = self.belt.upgrade() {
            let mut free = belt.lock().unwrap_or_else(PoisonError::into_inner);
            if free.len() == MAX_FREE_BUFFERS {
                free.remove(0);
            }
            free.push(self.staging);
        }
        Ok(items)
    }

    /// Its contents, after waiting for all the work submitted so far.
    pub fn wait<T: Pod>(self, gpu: &Gpu) -> Result<Vec<T>, GpuError> {
        gpu.wait()?;
        // Another thread's poll may have taken the callback, and be about to run it.
        while !self.is_ready() {
            std::thread::yield_now();
        }
        self.take()
    }
}

/// A result that every frame asks for and that a later frame uses, each with a note of what it is of.
pub struct ReadbackQueue<N>(VecDeque<(Readback, N)>);

impl<N> Default for ReadbackQueue<N> {
    fn default() -> Self {
        Self(VecDeque::new())
    }
}

impl<N> ReadbackQueue<N> {
    pub fn push(&mut self, readback: Readback, note: N) {
        self.0.push_back((readback, note));
    }

    /// The newest result that has come. Older ones, and any that failed, are dropped.
    pub fn newest<T: Pod>(&mut self) -> Option<(Vec<T>, N)> {
        let ready = std::iter::from_fn(|| self.0.pop_front_if(|(readback, _)| readback.is_ready()));
        ready.filter_map(|(readback, note)| Some((readback.take().ok()?, note))).last()
    }
}
