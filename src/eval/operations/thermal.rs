//! The `Thermal` operation: thermal erosion, in which loose rock slides until it lies at the talus angle.

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster::erosion::relax_talus;

settings! {
    pub struct ThermalSettings {
        /// In degrees.
        talus: f32,
    }
}

impl RunOperation for ThermalSettings {
    const BYTES_PER_CELL: u64 = 40;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [height, depth] = context.fields(["height", "depth"]);
        // Nothing slides from below the lowest ground, and a shallower bed keeps more of a float's precision.
        let lowest = height.range()[0];
        let loose = depth.zip(height, |depth, height| depth.min(height - lowest).max(0.0));
        let bed = height.zip(&loose, |height, loose| height - loose);
        let steepest = self.talus.to_radians().tan();
        let change = relax_talus(&bed, &loose, context.extent(), steepest, context.task)?
            .zip(&loose, |after, before| after - before);
        let heights = height.zip(&change, |height, change| height + change);
        let scree = change.map(|change| change.max(0.0));
        Ok(OperationOutput::layers([("heights", heights), ("scree", scree)]))
    }
}
