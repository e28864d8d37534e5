//! Decides which inputs are read from a cache, so that nested resampling cannot multiply without bound.
//!
//! A node's *fan-out* is the number of different samples at which the deepest nodes behind it are
//! evaluated, for one sample of its own. Pointwise paths that meet again share their results, so it
//! is summed over the distinct resampled inputs that the node reaches. The rule looks only upstream
//! and at no value: a wire means the same whoever asks for it, and a slider never moves a cache.

use std::cmp::Reverse;
use std::sync::Arc;

use super::Issue;
use super::network::{Node, Port};
use super::problem::MAX_CACHE_DEPTH;
use crate::document::{Output, Volume};

/// An input of a resampling node is cached when its taps times its fan-out exceed this.
const BUDGET: u32 = 32;
/// Beyond this, a driver could take minutes over the shader.
const LIMIT: u32 = 4096;
/// Only the heaviest inputs are tracked, which keeps the analysis linear. They alone are over budget.
const TRACKED: usize = 64;

#[derive(Default)]
pub struct Costs(Vec<Cost>);

#[derive(Default)]
struct Cost {
    /// The resampled inputs that it reaches pointwise: their evaluations, node and input.
    reach: Vec<(Reverse<u32>, usize, usize)>,
    /// For each output, whether it changes with the sample's y.
    volume: Vec<bool>,
    cache_depth: u32,
}

impl Cost {
    fn fan_out(&self) -> u32 {
        self.reach.iter().map(|&(Reverse(evaluations), ..)| evaluations).sum::<u32>().max(1)
    }
}

impl Costs {
    /// Whether an output of a node that has been admitted changes with the sample's y.
    pub fn is_volume(&self, port: Port) -> bool {
        self.0[port.node].volume[port.output]
    }

    /// Takes in the node that follows `earlier`, and fills in its `cached`. Returns warnings by input.
    pub fn admit(&mut self, node: &mut Node, earlier: &[Arc<Node>]) -> Result<Vec<(usize, Issue)>, Issue> {
        let (mut cost, mut volume, mut warnings) = (Cost::default(), false, Vec::new());
        node.cached = vec![false; node.inputs.len()];
        let is_resampling = (0..node.inputs.len()).any(|input| node.taps(input) > 0);
        for (index, port, taps) in node.same_pass_inputs().collect::<Vec<_>>() {
            let source = &self.0[port.node];
            let is_volume = source.volume[port.output] && !node.definition.inputs[index].ground;
            let cacheable = !is_volume && earlier[port.node].output_type(port.output).components().is_some();
            let evaluations = taps.max(1) * source.fan_out();
            let cached = is_resampling && evaluations > BUDGET && cacheable;
            match (taps, cached) {
                (0, false) => cost.reach.extend(&source.reach),
                (0, true) => {}
                (_, true) => cost.reach.push((Reverse(taps), earlier.len(), index)),
                (_, false) => cost.reach.push((Reverse(evaluations), earlier.len(), index)),
            }
            if taps > 0 && evaluations > BUDGET && !cached {
                warnings.push((index, Issue::Costly(evaluations)));
            }
            node.cached[index] = cached;
            volume |= is_volume;
            cost.cache_depth = cost.cache_depth.max(source.cache_depth + u32::from(cached));
        }
        cost.reach.sort_unstable();
        cost.reach.dedup();
        cost.reach.truncate(TRACKED);
        if cost.fan_out() > LIMIT {
            return Err(Issue::TooCostly(LIMIT));
        }
        if cost.cache_depth > MAX_CACHE_DEPTH {
            return Err(Issue::TooManyCaches);
        }
        let changes_with_y = |output: &Output| match &output.volume {
            Volume::Inherited => volume,
            Volume::With(option) => volume || node.has_chosen(option),
            fixed => *fixed == Volume::Always,
        };
        cost.volume = node.definition.outputs.iter().map(changes_with_y).collect();
        self.0.push(cost);
        Ok(warnings)
    }
}
