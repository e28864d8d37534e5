//! The `Ridge` operation: lays a ridge's crest along a drawn line.

use std::sync::Arc;

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster::layout::{Crest, Ground, PathPoint};

settings! {
    pub struct RidgeSettings {
        points: Arc<[PathPoint]>,
        width: f32,
        rise: f32,
        wander: f32,
        seed: i32,
    }
}

impl RunOperation for RidgeSettings {
    const BYTES_PER_CELL: u64 = 12;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [heights] = context.fields(["height"]);
        let crest =
            Crest { width: self.width, relief: self.rise, wander: self.wander, seed: self.seed.cast_unsigned() };
        let line = crest.lay(&self.points, &Ground::dry(heights, context.extent()));
        Ok(OperationOutput::lines([("line", line.table(self.width, 0.0))], line))
    }
}
