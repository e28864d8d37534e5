//! The `Wind` operation: how far each place faces the wind or lies in its lee, for orographic rainfall.

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster::climate;

settings! {
    pub struct WindSettings {
        /// Where the wind comes from, in degrees clockwise from north.
        wind: f32,
        /// In metres. Smaller landforms are ignored.
        smoothing: f32,
    }
}

impl RunOperation for WindSettings {
    const BYTES_PER_CELL: u64 = 28;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [height] = context.fields(["height"]);
        let [heights, exposure] =
            climate::wind_exposure(height, context.extent(), self.wind, self.smoothing, context.task)?;
        Ok(OperationOutput::layers([("heights", heights), ("exposure", exposure)]))
    }
}
