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
        !self.operation.fields().is_empty() && self.resolution() > MAX_QUICK_RESOLUTION
    }
}

impl Network {
    /// A copy with coarse grids in place of slow ones. Its shaders are the same as the original's.
    pub fn with_draft_rasters(&self) -> Self {
        let mut draft = self.clone();
        for (index, node) in draft.nodes.iter_mut().enumerate() {
            if RasterStep::of(self, index).is_some_and(|step| step.is_slow())
                && let Some(input) = node.definition.input(RESOLUTION)
            {
                Arc::make_mut(node).inputs[input] = InputSource::Value(Literal::Int(DRAFT_RESOLUTION));
            }
        }
        draft
    }
}
