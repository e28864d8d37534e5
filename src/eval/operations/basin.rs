//! The `Basin` operation: makes a lake's shore from a drawn outline, and finds its outlet.

use std::sync::Arc;

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster::layout::{Basin, Ground, Line, PathPoint};

settings! {
    pub struct BasinSettings {
        points: Arc<[PathPoint]>,
        level: Option<f32>,
        irregularity: f32,
        rim_width: f32,
        outlet_width: f32,
        longest_outlet: f32,
        seed: i32,
    }
}

impl RunOperation for BasinSettings {
    const BYTES_PER_CELL: u64 = 32;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [heights] = context.fields(["height"]);
        let basin = Basin {
            level: self.level,
            irregularity: self.irregularity,
            crest: self.rim_width,
            outlet_width: self.outlet_width,
            longest_outlet: self.longest_outlet,
            seed: self.seed.cast_unsigned(),
        };
        let laid = basin.lay(&self.points, &Ground::dry(heights, context.extent()));
        let mut shore = laid.shore;
        let outlet = laid.outlet.unwrap_or_else(|| {
            shore.warning = (self.longest_outlet > 0.0).then(|| {
                format!("the lake has no outlet: no land within {} m of it is below its level", self.longest_outlet)
            });
            // A line on the shore, at the lake's level and without a width, cuts nothing that matters.
            Line { stations: vec![shore.stations[0]; 2], ..Line::default() }
        });
        let tables = [
            ("shore", shore.table(0.1 * laid.inradius, laid.inradius)),
            ("outlet", outlet.table(self.outlet_width, 0.0)),
        ];
        Ok(OperationOutput::lines(tables, shore))
    }
}
