//! The `Road` operation: fits a road to the ground, within its steepest grade.

use std::sync::Arc;

use super::operation::{OperationContext, OperationOutput, RunOperation};
use super::settings::settings;
use crate::eval::EvalError;
use crate::raster::layout::{Ground, PathPoint, Road};

settings! {
    pub struct RoadSettings {
        points: Arc<[PathPoint]>,
        width: f32,
        /// In degrees.
        steepest: f32,
        tightest_bend: f32,
        find_route: bool,
        sea_level: Option<f32>,
    }
}

impl RunOperation for RoadSettings {
    const BYTES_PER_CELL: u64 = 12;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        let [heights, water] = context.fields(["height", "other_water"]);
        let ground = Ground { heights, water: Some(water), sea_level: self.sea_level, extent: context.extent() };
        let road = Road {
            width: self.width,
            grade: self.steepest.to_radians().tan(),
            bend_radius: self.tightest_bend,
            finds_route: self.find_route,
        };
        let line = road.lay(&self.points, &ground, context.task)?;
        Ok(OperationOutput::lines([("line", line.table(self.width, 0.0))], line))
    }
}
