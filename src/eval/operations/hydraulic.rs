//! The `Hydraulic` operation: erosion by rivers, with deposition of their sediment.

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster::erosion::{ErosionMaps, HydraulicErosion};

settings! {
    pub struct HydraulicSettings {
        strength: f32,
        /// In metres.
        gully_size: f32,
        /// In degrees.
        steepest: f32,
        deposition: f32,
        /// In degrees.
        fan_slope: f32,
        /// In metres. Without it there is no sea.
        sea_level: Option<f32>,
        seed: i32,
    }
}

impl RunOperation for HydraulicSettings {
    const BYTES_PER_CELL: u64 = 76;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [height, hardness, mask] = context.fields(["height", "hardness", "mask"]);
        let erosion = HydraulicErosion {
            strength: self.strength,
            gully_size: self.gully_size,
            max_slope: self.steepest.to_radians().tan(),
            deposition: self.deposition,
            fan_slope: self.fan_slope.to_radians().tan(),
            sea_level: self.sea_level.unwrap_or(f32::MIN),
            seed: self.seed.cast_unsigned(),
        };
        let ErosionMaps { height, flow, wear, deposit } =
            erosion.erode(height, hardness, mask, context.extent(), context.task)?;
        Ok(OperationOutput::layers([("heights", height), ("flow", flow), ("wear", wear), ("deposit", deposit)]))
    }
}
