//! The `Shrink` operation: greyscale erosion of one field by a disc.

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster;

settings! {
    pub struct ShrinkSettings {
        /// In metres.
        radius: f32,
    }
}

impl RunOperation for ShrinkSettings {
    const BYTES_PER_CELL: u64 = 24;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [source] = context.fields(["source"]);
        let radius = context.metres_in_cells(source, self.radius);
        let negated = raster::dilate(&source.map(|value| -value), radius, context.task)?;
        Ok(OperationOutput::layers([("value", negated.map(|value| -value))]))
    }
}
