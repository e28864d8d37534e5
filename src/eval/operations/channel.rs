//! The `Channel` operation: fits a river to the ground along a drawn line, always downhill.

use std::sync::Arc;

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster::layout::{Channel, DRY, Ground, PathPoint};

settings! {
    pub struct ChannelSettings {
        points: Arc<[PathPoint]>,
        width: f32,
        depth: f32,
        meander: f32,
        sea_level: Option<f32>,
        seed: i32,
    }
}

impl RunOperation for ChannelSettings {
    const BYTES_PER_CELL: u64 = 12;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [heights, water] = context.fields(["height", "other_water"]);
        let ground = Ground { heights, water: Some(water), sea_level: self.sea_level, extent: context.extent() };
        let channel =
            Channel { width: self.width, depth: self.depth, meander: self.meander, seed: self.seed.cast_unsigned() };
        let line = channel.lay(&self.points, &ground);
        Ok(OperationOutput::lines([("line", line.table(self.width, self.sea_level.unwrap_or(DRY)))], line))
    }
}
