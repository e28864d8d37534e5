//! The `Glaciers` operation: glacial erosion, and the ice that is left today.

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster::erosion::{ErosionFields, GlacierMaps, Glaciers};

settings! {
    pub struct GlaciersSettings {
        /// In metres. Without it, it follows the relief.
        snow_line: Option<f32>,
        strength: f32,
        width: f32,
        depth: f32,
        retreat: f32,
        /// In metres. Without it there is no sea.
        sea_level: Option<f32>,
        seed: i32,
    }
}

impl RunOperation for GlaciersSettings {
    const BYTES_PER_CELL: u64 = 60;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [heights, hardness, mask, rain] = context.fields(["height", "hardness", "mask", "snowfall"]);
        let fields = ErosionFields { heights, hardness, mask, rain, extent: context.extent() };
        let glaciers = Glaciers {
            snow_line: self.snow_line,
            strength: self.strength,
            width: self.width,
            depth: self.depth,
            retreat: self.retreat,
            sea_level: self.sea_level.unwrap_or(f32::MIN),
            seed: self.seed.cast_unsigned(),
        };
        let GlacierMaps { bed, ice, wear, trough } = glaciers.erode(&fields, context.task)?;
        Ok(OperationOutput::layers([
            ("beds", bed),
            ("ice", ice),
            ("wear", wear),
            ("troughs", trough),
            ("sources", heights.clone()),
        ]))
    }
}
