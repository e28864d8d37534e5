//! The `Equalize` operation: histogram equalisation of one field.

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster;

settings! {
    pub struct EqualizeSettings {}
}

impl RunOperation for EqualizeSettings {
    const BYTES_PER_CELL: u64 = 20;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [source] = context.fields(["source"]);
        Ok(OperationOutput::layers([("ranks", raster::equalize(source, context.task)?)]))
    }
}
