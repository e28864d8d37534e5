//! The `Coast` operation: erosion by waves, with beaches in the bays.

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster::erosion::{Coast, CoastMaps, ErosionFields};

settings! {
    pub struct CoastSettings {
        /// In metres.
        sea_level: f32,
        /// Where it comes from, in degrees clockwise from north.
        swell: f32,
        /// In metres.
        retreat: f32,
        /// In degrees.
        cliff_slope: f32,
        /// In metres.
        beach_width: f32,
        seed: i32,
    }
}

impl RunOperation for CoastSettings {
    const BYTES_PER_CELL: u64 = 72;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [heights, hardness, mask] = context.fields(["height", "hardness", "mask"]);
        let rain = &heights.map(|_| 1.0);
        let fields = ErosionFields { heights, hardness, mask, rain, extent: context.extent() };
        let (east, north) = self.swell.to_radians().sin_cos();
        let coast = Coast {
            sea_level: self.sea_level,
            swell: glam::Vec2::new(east, -north),
            retreat: self.retreat,
            cliff_slope: self.cliff_slope.to_radians().tan(),
            beach_width: self.beach_width,
            seed: self.seed.cast_unsigned(),
        };
        let CoastMaps { height, cliff, beach, exposure } = coast.erode(&fields, context.task)?;
        Ok(OperationOutput::layers([
            ("heights", height),
            ("cliffs", cliff),
            ("beaches", beach),
            ("exposure", exposure),
            ("sources", heights.clone()),
        ]))
    }
}
