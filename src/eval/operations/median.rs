//! The `Median` operation: the median of one field over a disc.

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster;

settings! {
    pub struct MedianSettings {
        /// In metres.
        radius: f32,
    }
}

impl RunOperation for MedianSettings {
    const BYTES_PER_CELL: u64 = 16;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [source] = context.fields(["source"]);
        let radius = context.metres_in_cells(source, self.radius);
        Ok(OperationOutput::layers([("value", raster::median(source, radius, context.task)?)]))
    }
}
