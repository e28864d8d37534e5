//! The `Flow` operation: flow accumulation, as the logarithm of the catchment area, and the topographic wetness index.

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster::hydrology;

settings! {
    pub struct FlowSettings {}
}

impl RunOperation for FlowSettings {
    const BYTES_PER_CELL: u64 = 32;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [height, rain] = context.fields(["height", "rain"]);
        let [log_areas, wetness] = hydrology::flow(height, rain, context.extent(), context.task)?;
        Ok(OperationOutput::layers([("log_areas", log_areas), ("wetness", wetness)]))
    }
}
