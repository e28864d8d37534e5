//! The `Grow` operation: greyscale dilation of one field by a disc.

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster;

settings! {
    pub struct GrowSettings {
        /// In metres.
        radius: f32,
    }
}

impl RunOperation for GrowSettings {
    const BYTES_PER_CELL: u64 = 20;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [source] = context.fields(["source"]);
        let radius = context.metres_in_cells(source, self.radius);
        Ok(OperationOutput::layers([("value", raster::dilate(source, radius, context.task)?)]))
    }
}
