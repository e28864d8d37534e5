//! The `Pad` operation: finds the level of a building pad, and how far it lies from the ground.

use std::sync::Arc;

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster::layout::{Ground, PathPoint, pad_outline};

settings! {
    pub struct PadSettings {
        points: Arc<[PathPoint]>,
        level: Option<f32>,
    }
}

impl RunOperation for PadSettings {
    const BYTES_PER_CELL: u64 = 12;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [heights] = context.fields(["height"]);
        let outline = pad_outline(&self.points, self.level, &Ground::dry(heights, context.extent()));
        let perimeter = outline.along()[self.points.len()];
        Ok(OperationOutput::lines([("outline", outline.table(perimeter / 100.0, 0.0))], outline))
    }
}
