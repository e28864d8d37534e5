//! Holds the world's size and what lies past its edge, and sizes the grids that span it.

use serde::{Deserialize, Serialize};

/// The ground that is shown and baked, centred on the origin.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct World {
    /// Metres from west to east, and from north to south.
    pub size: [f64; 2],
    #[serde(skip_serializing_if = "is_default")]
    pub beyond: EdgeMode,
}

/// What lies past the world's edge. Procedural nodes go on by themselves, and a raster node's grid needs a rule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename = "Beyond")]
pub enum EdgeMode {
    /// Grids are repeated, mirrored at each edge.
    #[default]
    Mirror,
    /// Grids hold the values at their edges, which even out with distance.
    Level,
    /// As `Level`, but the picture ends at the edge, as a cut block.
    Cut,
}

fn is_default(mode: &EdgeMode) -> bool {
    *mode == EdgeMode::default()
}

impl World {
    pub const SIZE_LIMITS: [f64; 2] = [0.01, 1e7];

    /// The size in single precision.
    pub fn extent(&self) -> [f32; 2] {
        self.size.map(|metres| metres as f32)
    }

    /// A grid with this many samples along the world's longer side, and cells as square as can be.
    pub fn grid_size(&self, samples: u32) -> [u32; 2] {
        let cells_per_metre = f64::from(samples.max(2) - 1) / self.size[0].max(self.size[1]);
        self.size.map(|metres| (metres * cells_per_metre).round().max(1.0) as u32 + 1)
    }
}

impl Default for World {
    fn default() -> Self {
        Self { size: [4096.0; 2], beyond: EdgeMode::default() }
    }
}
