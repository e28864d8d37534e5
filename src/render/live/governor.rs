//! Chooses the viewport's quality preset and its drafts' resolution from the time that frames take.

use std::time::Duration;

use glam::UVec2;

use super::profile::FrameProfile;
use crate::render::quality::Preset;

const FIRST_PIXELS: f32 = 40_000.0;
const MIN_PIXELS: f32 = 20_000.0;
/// Resolutions come in steps of this many octaves of area, so that the pool has few sizes to keep.
const RESOLUTION_STEP: f32 = 0.25;
/// The pixels in a millisecond from which each preset above the first is afforded. `Low` draws a megapixel in about its
/// frame time, and `Medium` two, with time to spare for the window.
const THROUGHPUTS: [f32; 3] = [20e3, 150e3, 700e3];
/// A preset is kept until the throughput has fallen to this share of what it needs, since its own frames cost more.
const KEPT_SHARE: f32 = 0.5;
/// The moving frames that a preset is first chosen from, and over which the throughput is then averaged.
const FIRST_FRAMES: u32 = 3;
const AVERAGED_FRAMES: u32 = 16;

/// Adapts the resolution of drafts to the time that they take.
struct DynamicResolution {
    /// The base-2 logarithm of the pixels that there is time for, and of those that are drawn.
    affordable: f32,
    drawn: f32,
}

impl Default for DynamicResolution {
    fn default() -> Self {
        Self { affordable: FIRST_PIXELS.log2(), drawn: FIRST_PIXELS.log2() }
    }
}

impl DynamicResolution {
    fn size(&self, whole: UVec2) -> UVec2 {
        scaled(whole, (self.drawn.exp2() / whole.element_product() as f32).sqrt())
    }

    /// It goes only part of the way, so that one slow frame does not make the picture pulse.
    fn record_frame(&mut self, pixels: f32, took: Duration, allowed: Duration) {
        let ideal = (pixels * allowed.div_duration_f32(took).clamp(0.25, 4.0)).log2();
        self.affordable = (self.affordable + 0.3 * (ideal - self.affordable)).max(MIN_PIXELS.log2());
        let steps = ((self.affordable - self.drawn) / RESOLUTION_STEP).trunc();
        self.drawn += steps * RESOLUTION_STEP;
    }
}

fn scaled(size: UVec2, scale: f32) -> UVec2 {
    (size.as_vec2() * scale.min(1.0)).ceil().as_uvec2()
}

#[derive(Default)]
pub struct QualityGovernor {
    /// For the first picture after an edit, and for a camera or a light that moves.
    resolutions: [DynamicResolution; 2],
    /// In pixels for each millisecond, over the last real-time frames.
    throughput: f32,
    frames: u32,
    level: usize,
}

impl QualityGovernor {
    /// The preset that the measured frames afford. It is the lowest until there are some.
    pub fn preset(&self) -> Preset {
        Preset::ALL[self.level]
    }

    pub fn has_measured(&self) -> bool {
        self.frames >= FIRST_FRAMES
    }

    /// The size for the next draft of a picture of this size. `is_cached` if its surfaces come from the cache.
    pub fn draft_size(&self, whole: [u32; 2], is_cached: bool) -> [u32; 2] {
        self.resolutions[usize::from(is_cached)].size(whole.into()).into()
    }

    /// The size that a moving draft is upsampled to. The resolve costs by its output's pixels, so a slow GPU gets
    /// fewer.
    pub fn upsampled_size(&self, whole: [u32; 2], draft: [u32; 2]) -> [u32; 2] {
        let most = [1.4, 2.0, 3.0, 3.0][self.level];
        scaled(whole.into(), most * draft[0] as f32 / whole[0] as f32).max(draft.into()).into()
    }

    /// Learns from a draft that should have taken `allowed`.
    pub fn record(&mut self, frame: &FrameProfile, is_software: bool, allowed: Duration) {
        if frame.has_compiled {
            return;
        }
        let took = frame.cost(is_software);
        self.resolutions[usize::from(frame.is_cached)].record_frame(
            (frame.size[0] * frame.size[1]) as f32,
            took,
            allowed,
        );
        if frame.is_real_time {
            self.record_throughput(frame.size, took);
        }
    }

    fn record_throughput(&mut self, size: [u32; 2], took: Duration) {
        let throughput = (size[0] * size[1]) as f32 / (1e3 * took.as_secs_f32()).max(1e-3);
        self.frames += 1;
        self.throughput += (throughput - self.throughput) / self.frames.min(AVERAGED_FRAMES) as f32;
        if self.has_measured() {
            let is_afforded = |&(level, needed): &(usize, &f32)| {
                self.throughput >= needed * if level < self.level { KEPT_SHARE } else { 1.0 }
            };
            self.level = THROUGHPUTS.iter().enumerate().take_while(is_afforded).count();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Feeds it frames from a GPU that draws this many pixels in a millisecond, and gives their sizes.
    fn run(governor: &mut QualityGovernor, throughput: f32) -> Vec<[u32; 2]> {
        let frame = |index: usize| {
            let size = governor.draft_size([1920, 1080], true);
            let wobble = [1.0, 1.06, 0.95][index % 3];
            let took = Duration::from_secs_f32(1e-3 * wobble * (size[0] * size[1]) as f32 / throughput);
            let frame = FrameProfile { size, elapsed: took, is_cached: true, is_real_time: true, ..Default::default() };
            governor.record(&frame, false, governor.preset().frame_time());
            size
        };
        (0..150).map(frame).collect()
    }

    #[test]
    fn the_preset_and_the_resolution_follow_the_measured_speed_and_then_hold() {
        let mut governor = QualityGovernor::default();
        let speeds = [(2e3, Preset::Software), (2e6, Preset::High), (2e5, Preset::Medium), (3e4, Preset::Low)];
        for (throughput, preset) in speeds.into_iter().chain([(2e3, Preset::Software)]) {
            let sizes = run(&mut governor, throughput);
            assert_eq!(governor.preset(), preset);
            assert!(sizes[120..].iter().all(|size| *size == sizes[149]), "it pulses at {throughput}");
            let affordable = (throughput * 1e3 * preset.frame_time().as_secs_f32()).min(1920.0 * 1080.0);
            assert!((0.8..1.25).contains(&((sizes[149][0] * sizes[149][1]) as f32 / affordable)), "{:?}", sizes[149]);
        }
    }
}
