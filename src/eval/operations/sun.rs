//! The `Sun` operation: a year's direct insolation, in energy, in hours, and relative to open, level ground.

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster::{Grid, climate};

settings! {
    pub struct InsolationSettings {
        /// In degrees, negative in the south.
        latitude: f32,
        /// The air's transmittance straight down.
        clearness: f32,
    }
}

impl RunOperation for InsolationSettings {
    const BYTES_PER_CELL: u64 = 32;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [height] = context.fields(["height"]);
        let insolation = |height: &Grid| {
            climate::sun_exposure(height, context.extent(), self.latitude, self.clearness, context.task)
        };
        let [energy, hours] = insolation(height)?;
        let [level_energy, _] = insolation(&Grid::new(2, vec![0.0; 4]))?;
        let relative = energy.map(|energy| energy / level_energy[[0, 0]].max(1e-9));
        Ok(OperationOutput::layers([("energy", energy), ("hours", hours), ("relative", relative)]))
    }
}
