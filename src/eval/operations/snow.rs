//! The `Snow` operation: snow slides until it lies at its angle of repose, and then drifts into hollows.

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster::erosion::{drift_snow, relax_talus};

settings! {
    pub struct SnowSettings {
        /// In degrees.
        repose: f32,
        /// The distance over which the wind evens the snow out, in metres.
        drift: f32,
    }
}

impl RunOperation for SnowSettings {
    const BYTES_PER_CELL: u64 = 28;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [height, snowfall] = context.fields(["height", "snowfall"]);
        let slid = relax_talus(height, snowfall, context.extent(), self.repose.to_radians().tan(), context.task)?;
        let depths = drift_snow(height, &slid, context.extent(), self.drift, context.task)?;
        Ok(OperationOutput::layers([("depths", depths)]))
    }
}
