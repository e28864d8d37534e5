//! Quantiles of a sample, by selection.

/// The value that a share of the values lie below, ignoring NaN. It is 0 if there are none.
pub fn quantile(values: impl Iterator<Item = f32>, share: f32) -> f32 {
    let mut values = Vec::from_iter(values.filter(|value| !value.is_nan()));
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by((last as f32 * share) as usize, f32::total_cmp).1
}
