//! The `Image` operation: reads a colour picture as three grids of linear values, and fills its voids.

use super::operation::{OperationContext, OperationOutput, RunOperation, StepFiles};
use super::settings::{ChoiceOptions, Chosen, StoredPath, settings};
use crate::compile::Problem;
use crate::eval::EvalError;
use crate::raster::{self, Grid, RasterNote, import};

settings! {
    pub struct ImageFileSettings {
        path: StoredPath,
        colors: Chosen<TransferFunction>,
    }
}

#[derive(Clone, Copy, PartialEq)]
enum TransferFunction {
    Srgb,
    Linear,
}

impl ChoiceOptions for TransferFunction {
    const OPTIONS: &[(&str, Self)] = &[("srgb", Self::Srgb), ("linear", Self::Linear)];
}

impl ImageFileSettings {
    fn read_file(&self, files: &StepFiles<'_>) -> Result<[Grid; 3], Box<Problem>> {
        let is_srgb = self.colors.0 != Some(TransferFunction::Linear);
        import::read_image(&files.resolve("path", &self.path)?, is_srgb).map_err(|error| files.failure("path", error))
    }
}

impl RunOperation for ImageFileSettings {
    const BYTES_PER_CELL: u64 = 0;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        context.task.progress("Reading a file", 0.0)?;
        let mut channels = self.read_file(&context.files)?;
        let voids = raster::void_mask(&channels[0]);
        channels.iter_mut().for_each(raster::fill_voids);
        let [red, green, blue] = channels;
        Ok(OperationOutput::layers([("red", red), ("green", green), ("blue", blue), ("voids", voids)]))
    }

    fn check_contents(&self, files: &StepFiles<'_>) -> Result<Vec<RasterNote>, Box<Problem>> {
        self.read_file(files).map(|_| Vec::new())
    }
}
