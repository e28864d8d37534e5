//! Lowers the resolution of slow raster nodes, so that a first picture can be shown while they are computed in full.

use std::sync::Arc;

use super::node::InputSource;
use super::{Network, RasterStep};
use crate::library::{Literal, RESOLUTION};

/// A raster with a higher resolution than this is worth seeing as a draft first.
const MAX_QUICK_RESOLUTION: i32 = 256;
const DRAFT_RESOLUTION: i32 = 96;

impl RasterStep {
    /// Whether a first picture should use a coarser grid for it.
    pub fn is_slow(&self) -> bool {
        !self.fields.is_empty() && self.resolution() > MAX_QUICK_RESOLUTION
    }
}

impl Network {
    /// A copy with coarse grids in place of the slow ones at these nodes. Its shaders are the same as the original's.
    pub fn with_draft_rasters(&self, nodes: impl Iterator<Item = usize>) -> Self {
        let mut draft = self.clone();
        for index in nodes {
            if let Some(step) = RasterStep::of(self, index).filter(RasterStep::is_slow)
                && let Some(input) = self.nodes[index].definition.input(RESOLUTION)
            {
                // Fitting a line or laying strokes takes little more than the baking.
                let is_light = !step.operation.lines().is_empty() || step.setting("strokes").is_some();
                let resolution = if is_light { MAX_QUICK_RESOLUTION } else { DRAFT_RESOLUTION };
                Arc::make_mut(&mut draft.nodes[index]).inputs[input] = InputSource::Value(Literal::Int(resolution));
            }
        }
        draft
    }
}
