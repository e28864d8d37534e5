//! Decides which inputs are read from a cache, so that nested resampling cannot multiply without bound.
//!
//! A node's *fan-out* is the number of different samples at which the deepest nodes behind it are
//! evaluated, for one sample of its own. Pointwise paths that meet again share their results, so it
//! is summed over the distinct resampled inputs that the node reaches. The rule looks only upstream
//! and at no value: a wire means the same whoever asks for it, and a slider never moves a cache.

use std::cmp::Reverse;
use std::sync::Arc;

use super::Issue;
use super::node::{NetworkNode, NetworkPort, WiredInput};
use super::problem::MAX_CACHE_DEPTH;
use crate::document::{OutputPort, YDependence};

/// An input of a resampling node is cached when its taps times its fan-out exceed this.
const BUDGET: u32 = 32;
/// Beyond this, a driver could take minutes over the shader.
const LIMIT: u32 = 4096;
/// Only the heaviest inputs are tracked, which keeps the analysis linear. They alone are over budget.
const TRACKED: usize = 64;

#[derive(Default)]
pub struct FanOutAnalysis(Vec<NodeFanOut>);

#[derive(Default)]
struct NodeFanOut {
    /// The resampled inputs that it reaches pointwise.
    reach: Vec<ResampledInput>,
    /// For each output, whether it changes with the sample's y.
    volume: Vec<bool>,
    cache_depth: u32,
}

/// They sort with the most often evaluated first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct ResampledInput {
    evaluations: Reverse<u32>,
    node: usize,
    input: usize,
}

impl NodeFanOut {
    fn fan_out(&self) -> u32 {
        self.reach.iter().map(|input| input.evaluations.0).sum::<u32>().max(1)
    }
}

impl FanOutAnalysis {
    /// Whether an output of a node that has been analysed changes with the sample's y.
    pub fn is_volume(&self, port: NetworkPort) -> bool {
        self.0[port.node].volume[port.output]
    }

    /// Analyses the node that follows `earlier`, and fills in its `cached`. Returns warnings by input.
    pub fn analyse(
        &mut self,
        node: &mut NetworkNode,
        earlier: &[Arc<NetworkNode>],
    ) -> Result<Vec<(usize, Issue)>, Issue> {
        let mut cost = NodeFanOut::default();
        let mut volume = false;
        let mut warnings = Vec::new();
        node.cached = vec![false; node.inputs.len()];
        let is_resampling = (0..node.inputs.len()).any(|input| node.taps(input) > 0);
        for WiredInput { index, port, taps } in node.same_pass_inputs().collect::<Vec<_>>() {
            let source = &self.0[port.node];
            let is_volume = source.volume[port.output] && !node.definition.inputs[index].ground;
            let cacheable = !is_volume && earlier[port.node].output_type(port.output).components().is_some();
            let evaluations = taps.max(1) * source.fan_out();
            let cached = is_resampling && evaluations > BUDGET && cacheable;
            let resampled = |count| ResampledInput { evaluations: Reverse(count), node: earlier.len(), input: index };
            match (taps, cached) {
                (0, false) => cost.reach.extend(&source.reach),
                (0, true) => {}
                (_, true) => cost.reach.push(resampled(taps)),
                (_, false) => cost.reach.push(resampled(evaluations)),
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
        let changes_with_y = |output: &OutputPort| match &output.volume {
            YDependence::Inherited => volume,
            YDependence::With(option) => volume || node.has_chosen(option),
            fixed => *fixed == YDependence::Always,
        };
        cost.volume = node.definition.outputs.iter().map(changes_with_y).collect();
        self.0.push(cost);
        Ok(warnings)
    }
}
