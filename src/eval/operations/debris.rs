//! The `Debris` operation: debris flows, which cut couloirs and lay cones of scree.

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster::erosion::{DebrisFlows, ErosionFields, ErosionMaps};

settings! {
    pub struct DebrisSettings {
        /// In metres.
        size: f32,
        strength: f32,
        /// In degrees.
        repose: f32,
        /// In metres. Without it there is no sea.
        sea_level: Option<f32>,
        seed: i32,
    }
}

impl RunOperation for DebrisSettings {
    const BYTES_PER_CELL: u64 = 112;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [heights, hardness, mask] = context.fields(["height", "hardness", "mask"]);
        let rain = &heights.map(|_| 1.0);
        let fields = ErosionFields { heights, hardness, mask, rain, extent: context.extent() };
        let flows = DebrisFlows {
            size: self.size,
            strength: self.strength,
            repose: self.repose.to_radians().tan(),
            sea_level: self.sea_level.unwrap_or(f32::MIN),
            seed: self.seed.cast_unsigned(),
        };
        let ErosionMaps { height, wear, deposit } = flows.erode(&fields, context.task)?;
        Ok(OperationOutput::layers([
            ("heights", height),
            ("wear", wear),
            ("deposit", deposit),
            ("sources", heights.clone()),
        ]))
    }
}
