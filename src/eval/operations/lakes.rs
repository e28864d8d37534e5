//! The `Lakes` operation: depression filling, which gives the level and the depth of the water in each closed hollow.

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster::hydrology::Lakes;

settings! {
    pub struct LakesSettings {
        /// From 0 at a hollow's bottom to 1 at its spill point.
        fullness: f32,
        /// The width of the smallest lake, in metres.
        smallest: f32,
    }
}

impl RunOperation for LakesSettings {
    const BYTES_PER_CELL: u64 = 24;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [height] = context.fields(["height"]);
        let lakes = Lakes { fullness: self.fullness, min_area: self.smallest.powi(2) };
        let depths = lakes.depths(height, context.extent(), context.task)?;
        let levels = height.zip(&depths, |height, depth| height + depth);
        Ok(OperationOutput::layers([("levels", levels), ("depths", depths)]))
    }
}
