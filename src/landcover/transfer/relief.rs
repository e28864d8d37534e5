//! Rescales a node's altitudes and slopes from one terrain's relief to another's.
//!
//! Altitudes map linearly between the two ranges, and slopes by quantile mapping (histogram matching).

use crate::document::{Node, Value};
use crate::landcover::project_builder::{number, numbers};
use crate::landcover::statistics::quantile;
use crate::library::{Library, Role};
use crate::raster::Grid;

/// How high and how steep a terrain is.
#[derive(Clone, Copy, Debug)]
pub struct ReliefStatistics {
    /// The altitudes that 2% and 98% of it lie below.
    pub range: [f32; 2],
    /// Its slopes in degrees, at even steps from the gentlest to the steepest.
    pub slopes: [f32; 17],
}

impl ReliefStatistics {
    pub fn measure(heights: &Grid, extent: [f32; 2]) -> Self {
        let width = heights.width();
        let spacing = heights.spacing(extent);
        let slope = |cell: usize| {
            glam::Vec2::from(heights.gradient(cell % width, cell / width, spacing)).length().atan().to_degrees()
        };
        let mut slopes = Vec::from_iter((0..heights.cells().len()).map(slope));
        slopes.sort_by(f32::total_cmp);
        Self {
            range: [0.02, 0.98].map(|share| quantile(heights.cells().iter().copied(), share)),
            slopes: std::array::from_fn(|step| slopes[(slopes.len() - 1) * (2 * step + 1) / 34]),
        }
    }

    /// The slope that is as unusual on another terrain as this one is here.
    fn slope_on(&self, other: &Self, slope: f32) -> f32 {
        let pairs = [(0.0, 0.0)].into_iter().chain(self.slopes.into_iter().zip(other.slopes)).chain([(90.0, 90.0)]);
        let around = pairs.clone().zip(pairs.skip(1)).find(|(_, (above, _))| slope <= *above);
        around.map_or(slope, |((low, new_low), (high, new_high))| {
            new_low + (new_high - new_low) * (slope - low).max(0.0) / (high - low).max(1e-6)
        })
    }
}

/// Changes the values of a node that depends on altitude or slope, and leaves any other node as it is.
pub fn rescale(node: &mut Node, from: ReliefStatistics, to: ReliefStatistics, library: &Library) {
    let [span, new_span] = [from, to].map(|relief| (relief.range[1] - relief.range[0]).max(1e-3));
    let stretch = new_span / span;
    // The new altitude for an old one is `shift + stretch × altitude`.
    let shift = to.range[0] - stretch * from.range[0];
    let kind = node.kind.clone();
    let wired = node.links.clone();
    let value = |node: &Node, input: &str| {
        let port =
            library.get(&kind)?.ok()?.inputs.iter().find(|port| port.name == input && !wired.contains_key(input))?;
        node.values.get(input).or(port.default.as_ref()).cloned()
    };
    let scalar =
        |node: &Node, input: &str| value(node, input).as_ref().and_then(Value::number).map(|number| number as f32);
    let set = |node: &mut Node, input: &str, value: Option<Value>| {
        if let Some(value) = value {
            node.values.insert(input.into(), value);
        }
    };
    let range = |node: &mut Node, input: &str, change: &dyn Fn(f32) -> f32| {
        let ends = value(node, input)
            .and_then(|value| value.numbers::<2>())
            .map(|ends| numbers(ends.map(|end| change(end as f32))));
        set(node, input, ends);
    };
    let widen = |node: &mut Node, inputs: [&str; 2]| {
        for input in inputs {
            set(node, input, scalar(node, input).map(|width| number(width * stretch)));
        }
    };
    // A straight line over altitude, in units a kilometre, keeps its value at corresponding altitudes.
    let rescale_gradient = |node: &mut Node, rate: &str, sign: f32| {
        if let Some((at_sea, per_km)) = scalar(node, "sea_level").zip(scalar(node, rate)) {
            let at_sea = at_sea - sign * per_km / stretch * shift / 1000.0;
            set(node, "sea_level", Some(number(at_sea)));
            set(node, rate, Some(number(per_km / stretch)));
        }
    };
    let map_altitude = |altitude: f32| shift + stretch * altitude;
    let map_slope = |slope: f32| from.slope_on(&to, slope);
    match Role::of_kind(&kind) {
        Some(Role::AltitudeConstraint) => {
            range(node, "range", &map_altitude);
            widen(node, ["softness", "jitter"]);
        }
        Some(Role::SlopeConstraint) => {
            let ends = value(node, "range")
                .and_then(|value| value.numbers::<2>())
                .map_or([0.0, 90.0], |ends| ends.map(|end| end as f32));
            let [low, high] = ends.map(map_slope);
            let moved = |point: &Value| {
                let [along, allowed] = point.numbers()?.map(|number| number as f32);
                Some(numbers([
                    (map_slope(ends[0] + along * (ends[1] - ends[0])) - low) / (high - low).max(1e-6),
                    allowed,
                ]))
            };
            let curve =
                node.values.get("curve").and_then(Value::items).and_then(|points| points.iter().map(moved).collect());
            set(node, "curve", curve.map(Value::List));
            range(node, "range", &map_slope);
        }
        Some(Role::Layer) => {
            if node.values.contains_key("altitude") {
                range(node, "altitude", &|end| if end.abs() < 12_000.0 { map_altitude(end) } else { end });
                widen(node, ["altitude_softness", "altitude_jitter"]);
            }
            if node.values.contains_key("slope") {
                range(node, "slope", &map_slope);
            }
        }
        Some(Role::Temperature) => rescale_gradient(node, "lapse_rate", -1.0),
        Some(Role::Rainfall) => rescale_gradient(node, "gain", 1.0),
        _ => {}
    }
}
