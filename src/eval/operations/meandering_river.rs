//! The `MeanderingRiver` operation: rivers that migrate across their valley floors.

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster::alluvial::AlluvialRivers;

settings! {
    pub struct MeanderingRiverSettings {
        /// The area that must drain through a river's source, in km².
        catchment: f32,
        /// At the source, in metres.
        width: f32,
        /// At the source, in metres.
        depth: f32,
        /// In metres.
        floor_height: f32,
        age: f32,
        /// In metres. Without it there is no sea.
        sea_level: Option<f32>,
        seed: i32,
    }
}

impl RunOperation for MeanderingRiverSettings {
    const BYTES_PER_CELL: u64 = 72;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [heights] = context.fields(["height"]);
        let rivers = AlluvialRivers {
            source_area: 1e6 * self.catchment,
            width: self.width,
            depth: self.depth,
            floor_height: self.floor_height,
            sea_level: self.sea_level.unwrap_or(f32::MIN),
            seed: self.seed.cast_unsigned(),
        };
        let maps = rivers.meander(heights, context.extent(), self.age, context.task)?;
        Ok(OperationOutput::layers([
            ("heights", maps.height),
            ("levels", maps.level),
            ("distances", maps.bank_distance),
            ("bars", maps.bars),
            ("plains", maps.flood_plain),
            ("oxbows", maps.oxbows),
            ("sources", heights.clone()),
        ]))
    }
}
