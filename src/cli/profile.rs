//! Formats what `orogen profile` has measured.

use std::time::Duration;

use serde_json::json;

use super::listing;
use crate::engine::ProfileReport;
use crate::gpu::WorkCounts;
use crate::render::OrbitProfile;

/// To the microsecond.
fn milliseconds(time: Duration) -> f64 {
    time.as_micros() as f64 / 1e3
}

pub fn json(report: &ProfileReport) -> String {
    let OrbitProfile { median, streaming } = &report.orbit;
    let passes = median.passes.iter().map(|&(label, time)| (label.into(), milliseconds(time).into()));
    listing::json(&json!({
        "adapter": report.adapter.label(),
        "presentation": report.presentation.name(),
        "quality": format!("{:?}", report.preset).to_lowercase(),
        "size": median.size,
        "frames": report.frames,
        "milliseconds": milliseconds(median.elapsed),
        "cpu_milliseconds": milliseconds(median.cpu),
        "submits": median.counts.submits,
        "blocking_reads": median.counts.blocking_reads,
        "allocated_bytes": median.counts.allocated_bytes,
        "passes": serde_json::Map::from_iter(passes),
        "streaming": {
            "submits": streaming.submits,
            "blocking_reads": streaming.blocking_reads,
            "allocated_bytes": streaming.allocated_bytes,
        },
    }))
}

pub fn table(report: &ProfileReport) -> String {
    let OrbitProfile { median, streaming } = &report.orbit;
    let [width, height] = median.size;
    let heading = format!(
        "{}\nMedians of {} frames of {width}x{height}, at {:?} quality, with the picture {}.\n",
        report.adapter.label(),
        report.frames,
        report.preset,
        report.presentation.name(),
    );
    let rows = median.rows().into_iter().map(|(label, figure)| format!("{label:<22}{figure:>12}\n"));
    let WorkCounts { submits, blocking_reads, allocated_bytes } = streaming;
    let footer = format!(
        "In all of them, the streaming thread made {submits} submits and {blocking_reads} blocking reads, and \
        allocated {allocated_bytes} bytes.\n"
    );
    format!("{heading}\n{}\n{footer}", String::from_iter(rows))
}
