//! The `Amplify` operation: multi-scale erosion that adds fine ground to a coarse heightmap.

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster::erosion::{Amplification, ErosionFields, ErosionMaps};

settings! {
    pub struct AmplifySettings {
        /// In metres.
        size: f32,
        strength: f32,
        roughness: f32,
        /// In degrees.
        steepest: f32,
        /// In metres. Without it there is no sea.
        sea_level: Option<f32>,
        /// The least depth of the closed basins that are kept, in metres.
        keep_basins: Option<f32>,
        seed: i32,
        region_size: Option<[f32; 2]>,
    }
}

impl RunOperation for AmplifySettings {
    const BYTES_PER_CELL: u64 = 112;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [heights, hardness, mask] = context.fields(["height", "hardness", "mask"]);
        let rain = &heights.map(|_| 1.0);
        let fields = ErosionFields { heights, hardness, mask, rain, extent: context.extent() };
        let amplification = Amplification {
            size: self.size,
            strength: self.strength,
            roughness: self.roughness,
            max_slope: self.steepest.to_radians().tan(),
            sea_level: self.sea_level.unwrap_or(f32::MIN),
            kept_basin_depth: self.keep_basins,
            is_region: self.region_size.is_some(),
            seed: self.seed.cast_unsigned(),
        };
        let (ErosionMaps { height, wear, deposit }, flow) = amplification.amplify(&fields, context.task)?;
        Ok(OperationOutput::layers([
            ("heights", height),
            ("flow", flow),
            ("wear", wear),
            ("deposit", deposit),
            ("sources", heights.clone()),
        ]))
    }
}
