//! The `Paint` operation: rasterises brush strokes as two grids, which turn any input into `input * keep + add`.

use std::sync::Arc;

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster::brush::{self, Stroke};

settings! {
    pub struct PaintSettings {
        strokes: Arc<[Stroke]>,
    }
}

impl RunOperation for PaintSettings {
    const BYTES_PER_CELL: u64 = 32;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [source] = context.fields(["height"]);
        let [keep, add] = brush::rasterise_strokes(&self.strokes, source, context.extent(), context.task)?;
        Ok(OperationOutput::layers([("keep", keep), ("add", add)]))
    }
}
