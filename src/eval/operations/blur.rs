//! The `Blur` operation: a Gaussian blur of one field.

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster;

settings! {
    pub struct BlurSettings {
        /// The standard deviation, in metres.
        radius: f32,
    }
}

impl RunOperation for BlurSettings {
    const BYTES_PER_CELL: u64 = 20;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [source] = context.fields(["source"]);
        let blurred = raster::blur(source, context.metres_in_cells(source, self.radius), context.task)?;
        Ok(OperationOutput::layers([("blurred", blurred)]))
    }
}
