//! The `Extremes` operation: a field's minimum and maximum over the world, each as a grid of one cell.

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster::Grid;

settings! {
    pub struct ExtremesSettings {}
}

impl RunOperation for ExtremesSettings {
    const BYTES_PER_CELL: u64 = 4;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [source] = context.fields(["source"]);
        let [least, most] = source.range().map(|value| Grid::new(1, vec![value]));
        Ok(OperationOutput::layers([("least", least), ("most", most)]))
    }
}
