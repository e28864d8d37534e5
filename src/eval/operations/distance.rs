//! The `Distance` operation: the signed distance field of a mask, in metres, negative inside it.

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster;

settings! {
    pub struct DistanceSettings {
        /// The mask is wherever its value is above this.
        threshold: f32,
    }
}

impl RunOperation for DistanceSettings {
    const BYTES_PER_CELL: u64 = 16;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [mask] = context.fields(["mask"]);
        let distances = raster::signed_distance(mask, context.extent(), self.threshold);
        Ok(OperationOutput::layers([("distances", distances)]))
    }
}
