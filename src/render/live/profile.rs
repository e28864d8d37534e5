//! What one frame of the viewport cost.

use std::time::Duration;

use crate::gpu::WorkCounts;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct FrameProfile {
    /// The pixels that were shaded.
    pub size: [u32; 2],
    /// From its beginning until the GPU was seen to have finished it.
    pub elapsed: Duration,
    /// The drawing thread's own work: choosing the mesh, recording the passes, and taking the picture.
    pub cpu: Duration,
    /// The drawing thread's. The streaming thread's work is not the frame's.
    pub counts: WorkCounts,
    /// Each kind of pass in order, with its time on the GPU. Without timestamps, only sliced passes are timed.
    pub passes: Vec<(&'static str, Duration)>,
    /// Whether its quality takes surfaces from the cache, as for a camera or a light that moves.
    pub is_cached: bool,
    /// Whether it waited for nothing. The first frame after an edit does wait.
    pub is_real_time: bool,
    /// Whether it built a pipeline, which says nothing of how long the next frame will take.
    pub has_compiled: bool,
}

impl FrameProfile {
    /// Each figure's label and text, with the passes last.
    pub fn rows(&self) -> Vec<(String, String)> {
        let time = |time: Duration| format!("{:.2} ms", 1e3 * time.as_secs_f64());
        let totals = [
            ("Frame", time(self.elapsed)),
            ("CPU", time(self.cpu)),
            ("Submits", self.counts.submits.to_string()),
            ("Blocking reads", self.counts.blocking_reads.to_string()),
            ("Allocated", format!("{} bytes", self.counts.allocated_bytes)),
        ];
        let passes = self.passes.iter().map(|&(label, took)| (format!("  {label}"), time(took)));
        totals.into_iter().map(|(label, figure)| (label.into(), figure)).chain(passes).collect()
    }

    /// What the frame would take if nothing else held it up. On a graphics card, the time until a frame is seen to be
    /// finished includes the frame before it, and the window's own.
    pub fn cost(&self, is_software: bool) -> Duration {
        let on_gpu: Duration = self.passes.iter().map(|(_, time)| *time).sum();
        if is_software || !self.is_real_time || on_gpu.is_zero() { self.elapsed } else { on_gpu.max(self.cpu) }
    }

    /// Passes with one label are added together.
    pub(super) fn add_passes(&mut self, passes: impl IntoIterator<Item = (&'static str, Duration)>) {
        for (label, time) in passes {
            match self.passes.iter_mut().find(|(known, _)| *known == label) {
                Some((_, sum)) => *sum += time,
                None => self.passes.push((label, time)),
            }
        }
    }
}
