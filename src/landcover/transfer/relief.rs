//! Rescales a node's altitudes and slopes from one terrain's relief to another's.
//!
//! Altitudes map linearly between the two ranges, which start at the water if there is any. Slopes map by quantile
//! mapping (histogram matching). Plains and the sea's bed are left out of both, or they would outvote the hills.

use crate::document::{Handle, Node, Value};
use crate::landcover::project_builder::{number, numbers};
use crate::landcover::statistics::quantile;
use crate::library::{Library, Role};
use crate::raster::Grid;

/// Ground that is gentler than this many degrees is a plain.
const PLAIN: f32 = 2.0;
/// A sea that a look brings covers at most about this share more of the new land than it did of the old.
const MORE_FLOODED: f32 = 0.1;

/// How high and how steep a terrain is.
#[derive(Clone, Copy, Debug)]
pub struct ReliefStatistics {
    /// The altitude that 2% of it lies below, and that which 98% of its hills lie below.
    pub range: [f32; 2],
    /// Its altitudes, at even steps from the lowest to the highest.
    altitudes: [f32; 17],
    /// The slopes of its hills in degrees, at even steps from the gentlest to the steepest.
    pub slopes: [f32; 17],
    sea_level: Option<f32>,
    /// The share of it that is under the sea.
    flooded: f32,
}

impl ReliefStatistics {
    pub fn measure(heights: &Grid, extent: [f32; 2], sea_level: Option<f32>) -> Self {
        let slopes = heights.slopes(heights.spacing(extent)).map(|slope| slope.atan().to_degrees());
        let cells = 0..heights.cells().len();
        let is_dry = |&cell: &usize| sea_level.is_none_or(|level| heights[cell] > level);
        let mut hills = Vec::from_iter(cells.clone().filter(is_dry).filter(|&cell| slopes[cell] > PLAIN));
        if hills.len() < cells.len() / 50 + 1 {
            hills = cells.clone().collect();
        }
        let steps = |mut values: Vec<f32>| {
            values.sort_by(f32::total_cmp);
            std::array::from_fn(|step| values[(values.len() - 1) * (2 * step + 1) / 34])
        };
        let lowest = quantile(heights.cells().iter().copied(), 0.02);
        Self {
            range: [lowest, quantile(hills.iter().map(|&cell| heights[cell]), 0.98)],
            altitudes: steps(heights.cells().into()),
            slopes: steps(hills.iter().map(|&cell| slopes[cell]).collect()),
            sea_level,
            flooded: 1.0 - cells.clone().filter(is_dry).count() as f32 / cells.len() as f32,
        }
    }

    /// Its range above the water.
    fn dry_range(&self) -> [f32; 2] {
        [
            self.sea_level.filter(|&level| level > self.range[0] && level < self.range[1]).unwrap_or(self.range[0]),
            self.range[1],
        ]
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

/// Whether nodes of this kind have their numbers rescaled, and so read the new land's heights as they are.
pub fn is_rescaled(kind: &str) -> bool {
    use Role::*;
    matches!(Role::of_kind(kind), Some(AltitudeConstraint | SlopeConstraint | Layer | Temperature | Rainfall))
}

/// How altitudes and slopes of one terrain correspond to those of another.
#[derive(Clone, Copy)]
pub struct ReliefMapping {
    from: ReliefStatistics,
    to: ReliefStatistics,
    /// The altitudes that correspond, on the old land and on the new.
    pub ranges: [[f32; 2]; 2],
}

impl ReliefMapping {
    /// With `brings_sea`, the old land's sea is going to flood the new land too.
    pub fn new(from: ReliefStatistics, to: ReliefStatistics, brings_sea: bool) -> Self {
        let old = from.dry_range();
        let mut new = to.dry_range();
        if brings_sea && from.sea_level.is_some() {
            let span = new[1] - new[0];
            let in_proportion = new[0] + span * (old[0] - from.range[0]) / (old[1] - from.range[0]).max(1e-3);
            let step = (((from.flooded + MORE_FLOODED) * 17.0) as usize).min(12);
            // It lies a little above any plain, which would otherwise be awash.
            new[0] = in_proportion.min(to.altitudes[step]).max(to.altitudes[step / 2] + 0.02 * span);
        }
        // Nothing can be said of the altitudes of a look that lies on level ground.
        Self { from, to, ranges: if old[1] > old[0] { [old, new] } else { [new; 2] } }
    }

    /// Changes the values of a node that depends on altitude, slope or the world's size, and leaves any other as it is.
    /// `sizes` are those of the old world and of the new, in metres.
    pub fn rescale(&self, node: &mut Node, sizes: [f32; 2], library: &Library) {
        let Self { from, to, ranges } = *self;
        let [span, new_span] = ranges.map(|[low, high]| (high - low).max(1e-3));
        let stretch = new_span / span;
        // The new altitude for an old one is `shift + stretch × altitude`.
        let shift = ranges[1][0] - stretch * ranges[0][0];
        let kind = node.kind.clone();
        let wired = node.links.clone();
        let value = |node: &Node, input: &str| {
            let port = library
                .get(&kind)?
                .ok()?
                .inputs
                .iter()
                .find(|port| port.name == input && !wired.contains_key(input))?;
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
        let map_slope = |slope: f32| if from.slopes[16] > 0.0 { from.slope_on(&to, slope) } else { slope };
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
                let curve = node
                    .values
                    .get("curve")
                    .and_then(Value::items)
                    .and_then(|points| points.iter().map(moved).collect());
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
            _ => {
                let inputs = library.get(&kind).and_then(Result::ok).map(|definition| &definition.inputs);
                let shrink = (sizes[1] / sizes[0]).min(1.0);
                for port in inputs
                    .into_iter()
                    .flatten()
                    .filter(|port| !port.optional || node.values.contains_key(&port.name))
                    .collect::<Vec<_>>()
                {
                    let Some(old) = scalar(node, &port.name) else { continue };
                    let new = match (port.handle, &*port.unit) {
                        // What was above all the land, such as cloud, stays as far above it.
                        (Some(Handle::Height), _) if old > ranges[0][1] => old + ranges[1][1] - ranges[0][1],
                        (Some(Handle::Height), _) => map_altitude(old),
                        (_, "m") if ["sea_level", "snow_line"].contains(&&*port.name) => map_altitude(old),
                        // A pattern that is larger than the world would be one flat value.
                        (_, "m") if port.name == "wavelength" && old > sizes[1] => old * shrink,
                        (_, "km²") => old * shrink * shrink,
                        _ => old,
                    };
                    set(node, &port.name, (new != old).then(|| number(new)));
                }
            }
        }
    }
}
