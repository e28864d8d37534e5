//! Finds the range of heights that a 16-bit heightmap must span, in a pass over all the tiles.

use super::row_band::{BandRegion, split_into_bands};
use crate::cache::ContentKey;
use crate::eval::{EvalError, Evaluator, Field, SampleRegion};
use crate::task::Task;

/// Heights are clamped to this many metres, which keeps the span of a range finite.
const MAX_HEIGHT: f32 = 1e15;

/// Gives the lowest and highest samples, widened to numbers that are easy to type. Every tile needs the same range,
/// whichever process bakes it, so the result is cached on disk.
pub fn find_height_range(
    evaluator: &mut Evaluator,
    shape: &Field,
    all_tiles: SampleRegion,
    task: &Task,
) -> Result<[f64; 2], EvalError> {
    let key = ContentKey::of((shape.key, format!("range of {all_tiles:?}")));
    let disk = evaluator.raster_cache.disk.clone();
    let _claim = disk.as_ref().map(|disk| disk.lock_entry(key, task)).transpose()?;
    if let Some(cached) = disk.as_ref().and_then(|disk| bytemuck::try_pod_read_unaligned(&disk.read(key)?).ok()) {
        return Ok(cached);
    }
    let mut low = f32::MAX;
    let mut high = f32::MIN;
    for BandRegion { first_row, region } in split_into_bands(all_tiles) {
        task.progress("Finding the range", first_row as f32 / all_tiles.size[1] as f32)?;
        for height in evaluator.sample_region(shape, region, &task.quiet())?.into_iter().filter(|it| it.is_finite()) {
            low = low.min(height.max(-MAX_HEIGHT));
            high = high.max(height.min(MAX_HEIGHT));
        }
    }
    let is_none_finite = low > high;
    let range = if is_none_finite { round_outwards(0.0, 0.0) } else { round_outwards(low, high) };
    if let Some(disk) = &disk {
        disk.write(key, bytemuck::bytes_of(&range));
    }
    Ok(range)
}

/// Rounds both ends to the third significant figure of the span. The result is never empty.
fn round_outwards(low: f32, high: f32) -> [f64; 2] {
    let steps_per_metre = 10f64.powi(2 - f64::from(high - low).max(1.0).log10().floor() as i32);
    let low_steps = (f64::from(low) * steps_per_metre).floor();
    let high_steps = (f64::from(high) * steps_per_metre).floor() + 1.0;
    [low_steps / steps_per_metre, high_steps / steps_per_metre]
}
