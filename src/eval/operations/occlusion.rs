//! The `Occlusion` operation: the sky-view factor of a heightmap, from its horizons in several directions.

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster;

const SKY_DIRECTIONS: usize = 24;

settings! {
    pub struct OcclusionSettings {
        /// In metres. A high-pass filter first removes the landforms that are broader than this.
        radius: Option<f32>,
    }
}

impl RunOperation for OcclusionSettings {
    const BYTES_PER_CELL: u64 = 16;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [height] = context.fields(["height"]);
        let relief = match self.radius {
            Some(radius) => {
                let broad = raster::blur(height, context.metres_in_cells(height, radius), context.task)?;
                height.zip(&broad, |height, broad| height - broad)
            }
            None => height.clone(),
        };
        let openness = raster::sky_view(&relief, context.extent(), SKY_DIRECTIONS, context.task)?;
        Ok(OperationOutput::layers([("openness", openness)]))
    }
}
