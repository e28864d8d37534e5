//! The operations that work on baked fields.

use crate::compile::RasterStep;
use crate::library::Operation;
use crate::raster::erosion::{Eroded, Hydraulic, drifted, settled};
use crate::raster::{self, Grid, climate, water};
use crate::task::{Cancelled, Task};

const SKY_DIRECTIONS: usize = 24;

/// `fields` and the result are in the order of the operation's ports.
pub fn grids(step: &RasterStep, fields: &[Grid], extent: [f32; 2], task: &Task) -> Result<Vec<Grid>, Cancelled> {
    let number = |name| step.number(name).unwrap_or_default();
    let tangent = |name| number(name).to_radians().tan();
    let in_cells = |grid: &Grid, metres: f32| grid.spacing(extent).map(|spacing| metres / spacing);
    let sea = step.number("sea_level").unwrap_or(f32::MIN);
    Ok(match (step.operation, fields) {
        (Operation::Blur, [source]) => vec![raster::blur(source, in_cells(source, number("radius")), task)?],
        (Operation::Extremes, [source]) => source.range().map(|end| Grid::new(1, vec![end])).into(),
        (Operation::Distance, [mask]) => vec![raster::signed_distance(mask, extent, number("threshold"))],
        (Operation::Occlusion, [height]) => {
            let local = match step.number("radius") {
                Some(radius) => {
                    height.zip(&raster::blur(height, in_cells(height, radius), task)?, |height, broad| height - broad)
                }
                None => height.clone(),
            };
            vec![raster::sky_view(&local, extent, SKY_DIRECTIONS, task)?]
        }
        (Operation::Hydraulic, [height, hardness, mask]) => {
            let settings = Hydraulic {
                strength: number("strength"),
                gully_size: number("gully_size"),
                steepest: tangent("steepest"),
                deposition: number("deposition"),
                fan_slope: tangent("fan_slope"),
                sea,
                seed: step.whole("seed").cast_unsigned(),
            };
            let Eroded { height, flow, wear, deposit } = settings.erode(height, hardness, mask, extent, task)?;
            vec![height, flow, wear, deposit]
        }
        (Operation::Thermal, [height, depth]) => {
            // Nothing slides from below the lowest ground, and a shallower bed keeps more of a float's precision.
            let lowest = height.range()[0];
            let loose = depth.zip(height, |depth, height| depth.min(height - lowest).max(0.0));
            let bed = height.zip(&loose, |height, loose| height - loose);
            let change =
                settled(&bed, &loose, extent, tangent("talus"), task)?.zip(&loose, |after, before| after - before);
            vec![height.zip(&change, |height, change| height + change), change.map(|change| change.max(0.0))]
        }
        (Operation::Snow, [height, snowfall]) => {
            let slid = settled(height, snowfall, extent, tangent("repose"), task)?;
            vec![drifted(height, &slid, extent, number("drift"), task)?]
        }
        (Operation::Flow, [height, rain]) => water::flow(height, rain, extent, task)?.into(),
        (Operation::Lakes, [height]) => {
            let lakes = water::Lakes { fullness: number("fullness"), least_area: number("smallest").powi(2) };
            let depths = lakes.depths(height, extent, task)?;
            vec![height.zip(&depths, |height, depth| height + depth), depths]
        }
        (Operation::Rivers, [height]) => {
            let (width, depth, banks) = (number("width"), number("depth"), tangent("banks"));
            water::Rivers { source_area: 1e6 * number("catchment"), width, depth, banks, sea }
                .carve(height, extent, task)?
                .into()
        }
        (Operation::Wind, [height]) => {
            climate::wind_exposure(height, extent, number("wind"), number("smoothing"), task)?.into()
        }
        (Operation::Sun, [height]) => {
            let sun_on =
                |height: &Grid| climate::sun_exposure(height, extent, number("latitude"), number("clearness"), task);
            let ([energy, hours], [on_the_level, _]) = (sun_on(height)?, sun_on(&Grid::new(2, vec![0.0; 4]))?);
            let relative = energy.map(|energy| energy / on_the_level[[0, 0]].max(1e-9));
            vec![energy, hours, relative]
        }
        _ => unreachable!("a definition's ports are checked against its operation"),
    })
}
