//! The `Rivers` operation: carves a channel wherever the catchment area exceeds a threshold.

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster::hydrology::Rivers;

settings! {
    pub struct RiversSettings {
        /// The area that must drain through a river's source, in km².
        catchment: f32,
        /// At the source, in metres.
        width: f32,
        /// At the source, in metres.
        depth: f32,
        /// The slope of the banks, in degrees.
        banks: f32,
        /// In metres. Without it there is no sea.
        sea_level: Option<f32>,
    }
}

impl RunOperation for RiversSettings {
    const BYTES_PER_CELL: u64 = 88;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [height, guide] = context.fields(["height", "guide"]);
        let rivers = Rivers {
            source_area: 1e6 * self.catchment,
            width: self.width,
            depth: self.depth,
            bank_slope: self.banks.to_radians().tan(),
            sea_level: self.sea_level.unwrap_or(f32::MIN),
        };
        let [heights, levels, distances] = rivers.carve(height, guide, context.extent(), context.task)?;
        Ok(OperationOutput::layers([("heights", heights), ("levels", levels), ("distances", distances)]))
    }
}
