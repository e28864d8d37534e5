//! The `Hydraulic` operation: erosion by rivers, with deposition of their sediment.

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster::erosion::{ErosionFields, ErosionMaps, HydraulicErosion};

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
        hold_summits: bool,
        /// The least depth of the closed basins that are kept, in metres.
        keep_basins: Option<f32>,
        region_size: Option<[f32; 2]>,
    }
}

impl RunOperation for HydraulicSettings {
    const BYTES_PER_CELL: u64 = 112;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [heights, hardness, mask, rain] = context.fields(["height", "hardness", "mask", "rain"]);
        let fields = ErosionFields { heights, hardness, mask, rain, extent: context.extent() };
        let erosion = HydraulicErosion {
            strength: self.strength,
            gully_size: self.gully_size,
            max_slope: self.steepest.to_radians().tan(),
            deposition: self.deposition,
            fan_slope: self.fan_slope.to_radians().tan(),
            sea_level: self.sea_level.unwrap_or(f32::MIN),
            holds_summits: self.hold_summits,
            kept_basin_depth: self.keep_basins,
            is_region: self.region_size.is_some(),
            seed: self.seed.cast_unsigned(),
        };
        let (ErosionMaps { height, wear, deposit }, flow) = erosion.erode(&fields, context.task)?;
        Ok(OperationOutput::layers([
            ("heights", height),
            ("flow", flow),
            ("wear", wear),
            ("deposit", deposit),
            ("sources", heights.clone()),
        ]))
    }
}
