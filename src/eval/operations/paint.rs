//! The `Paint` operation: rasterises brush strokes as two grids, which turn any input into `input * keep + add`.

use std::sync::Arc;

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster::brush::{self, Stroke};

settings! {
    pub struct PaintSettings {
        strokes: Arc<[Stroke]>,
        /// Samples along the world's longer side.
        resolution: i32,
    }
}

impl RunOperation for PaintSettings {
    const BYTES_PER_CELL: u64 = 20;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let size = context.world.grid_size(self.resolution.unsigned_abs()).map(|count| count as usize);
        let [keep, add] = brush::rasterise_strokes(&self.strokes, size, context.extent(), context.task)?;
        Ok(OperationOutput::layers([("keep", keep), ("add", add)]))
    }
}
