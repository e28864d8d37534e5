//! The `CarryColor` operation: carries a colour downhill with the flow.

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster;

settings! {
    pub struct CarryColorSettings {
        /// In metres.
        distance: f32,
    }
}

impl RunOperation for CarryColorSettings {
    const BYTES_PER_CELL: u64 = 44;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [heights, red, green, blue] = context.fields(["height", "color", "color", "color"]);
        let [red, green, blue, loads] =
            raster::carry_downhill(heights, [red, green, blue], context.extent(), self.distance, context.task)?;
        Ok(OperationOutput::layers([("red", red), ("green", green), ("blue", blue), ("loads", loads)]))
    }
}
