//! The `Sketch` operation: finds what to add to the ground so that it passes through sketched heights.

use std::sync::Arc;

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster::layout::{Ground, PathPoint, sketched_offsets};

settings! {
    pub struct SketchSettings {
        curves: Arc<[Vec<PathPoint>]>,
        rounding: f32,
    }
}

impl RunOperation for SketchSettings {
    const BYTES_PER_CELL: u64 = 20;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [heights] = context.fields(["height"]);
        let ground = Ground::dry(heights, context.extent());
        let offsets = sketched_offsets(&self.curves, self.rounding, &ground, context.task)?;
        Ok(OperationOutput::layers([("offsets", offsets)]))
    }
}
