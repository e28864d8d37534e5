//! Profiles the viewport's moving frames, by orbiting a camera through them at a fixed size.

use std::time::{Duration, Instant};

use super::profile::FrameProfile;
use super::renderer::{LiveEvent, LiveRenderer};
use crate::eval::EvalError;
use crate::gpu::WorkCounts;
use crate::render::frame::RenderRequest;
use crate::task::Task;

/// The camera swings this many steps of this many degrees one way, and as many back.
const STEPS_EACH_WAY: usize = 30;
const STEP_DEGREES: f32 = 2.0;

pub struct OrbitProfile {
    /// Each figure is the median of the frames'. `elapsed` is the time from one frame's beginning to the next's, and a
    /// pass that a frame did not run counts as 0 in it.
    pub median: FrameProfile,
    /// All that the streaming thread did during those frames.
    pub streaming: WorkCounts,
}

/// Warms the caches with one whole swing, and then measures this many frames.
pub fn profile_orbit(
    live: &mut LiveRenderer,
    shot: &RenderRequest,
    frames: usize,
    task: &Task,
) -> Result<OrbitProfile, EvalError> {
    let shot_at = |frame: usize| {
        let mut shot = shot.clone();
        let steps = STEPS_EACH_WAY - ((frame + 1) % (2 * STEPS_EACH_WAY)).abs_diff(STEPS_EACH_WAY);
        shot.camera.heading += STEP_DEGREES * steps as f32;
        shot
    };
    for frame in 0..2 * STEPS_EACH_WAY {
        task.progress("Warming up", frame as f32 / (2 * STEPS_EACH_WAY) as f32)?;
        if frame < STEPS_EACH_WAY {
            live.warm_surface_cache(&shot_at(frame), &task.quiet())?;
        }
        live.draw_draft(&shot_at(frame), shot.size, &task.quiet())?;
        live.finish(drop)?;
        live.finish_streaming();
    }

    let streaming = live.streaming_counts();
    let mut profiles = Vec::new();
    let mut intervals = Vec::new();
    let mut keep = |event| profiles.extend(if let LiveEvent::Profiled(profile) = event { Some(profile) } else { None });
    for frame in 0..frames {
        task.progress("Measuring", frame as f32 / frames as f32)?;
        let began = Instant::now();
        live.draw_draft(&shot_at(frame), shot.size, &task.quiet())?;
        live.pace(&mut keep)?;
        intervals.push(began.elapsed());
    }
    live.finish(&mut keep)?;
    let median = FrameProfile { elapsed: median(intervals), ..median_profile(&profiles) };
    Ok(OrbitProfile { median, streaming: live.streaming_counts() - streaming })
}

fn median<T: Ord + Copy + Default>(values: impl IntoIterator<Item = T>) -> T {
    let mut values = Vec::from_iter(values);
    values.sort();
    values.get(values.len() / 2).copied().unwrap_or_default()
}

fn median_profile(profiles: &[FrameProfile]) -> FrameProfile {
    let count = |figure: fn(&WorkCounts) -> u64| median(profiles.iter().map(|profile| figure(&profile.counts)));
    // The frame with the most passes gives their order.
    let mut all = profiles.iter().max_by_key(|profile| profile.passes.len()).cloned().unwrap_or_default();
    profiles.iter().for_each(|profile| all.add_passes(profile.passes.iter().copied()));
    let time_of = |label: &str, profile: &FrameProfile| {
        profile.passes.iter().find(|(own, _)| *own == label).map_or(Duration::ZERO, |(_, time)| *time)
    };
    let passes = all.passes.iter().map(|&(label, _)| (label, median(profiles.iter().map(|it| time_of(label, it)))));
    FrameProfile {
        cpu: median(profiles.iter().map(|profile| profile.cpu)),
        counts: WorkCounts {
            submits: count(|counts| counts.submits),
            blocking_reads: count(|counts| counts.blocking_reads),
            allocated_bytes: count(|counts| counts.allocated_bytes),
        },
        passes: passes.collect(),
        ..all.clone()
    }
}
