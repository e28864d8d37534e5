//! The `Map` operation: reads one channel of any measurement, from the same formats as a heightmap.

use super::elevation_file::{Rescaling, take_voids};
use super::operation::{OperationContext, OperationOutput, RunOperation, StepFiles};
use super::settings::{StoredPath, settings};
use crate::compile::Problem;
use crate::eval::EvalError;
use crate::raster::RasterNote;
use crate::raster::import::{self, Elevation, HeightEncoding, RawLayout};

settings! {
    pub struct MapFileSettings {
        path: StoredPath,
        /// The values of black and white. Without it, a picture runs from 0 to 1.
        range: Option<[f32; 2]>,
    }
}

impl MapFileSettings {
    fn read_file(&self, files: &StepFiles<'_>) -> Result<Elevation, Box<Problem>> {
        let options = import::ElevationOptions {
            encoding: Some(HeightEncoding::Brightness),
            is_in_feet: Some(false),
            layout: RawLayout { width: None, sample: None, order: None },
        };
        import::read(&files.resolve("path", &self.path)?, &options).map_err(|error| files.failure("path", error))
    }
}

impl RunOperation for MapFileSettings {
    const BYTES_PER_CELL: u64 = 0;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        context.task.progress("Reading a file", 0.0)?;
        let file = self.read_file(&context.files)?;
        let rescaling = match (self.range, file.white_level) {
            (Some(range), _) => Rescaling::onto(range, &file),
            (None, Some(white)) => Rescaling::by(1.0 / white),
            (None, None) => Rescaling::by(file.metres_per_unit),
        };
        let mut values = file.grid;
        let voids = take_voids(&mut values);
        rescaling.apply(&mut values);
        let output = OperationOutput::layers([("values", values), ("voids", voids)]);
        Ok(OperationOutput { remarks: file.notes, ..output })
    }

    fn check_contents(&self, files: &StepFiles<'_>) -> Result<Vec<RasterNote>, Box<Problem>> {
        Ok(self.read_file(files)?.notes)
    }
}
