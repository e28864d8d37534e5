//! The wires that make the picture.

use super::{CompileError, Issue, Network, Wire};
use crate::document::Type;

pub const OUTPUT_KIND: &str = "output/terrain";

pub struct Terrain {
    /// A Float, or a Surface of which only the height matters.
    pub shape: Wire,
    pub surface: Wire,
    pub lighting: Wire,
    pub sun: Wire,
}

impl Terrain {
    pub fn of(network: &Network) -> Result<Self, CompileError> {
        let Some(output) = network.checked.outputs().next() else {
            // An output whose definition cannot be read is a fault to report, not an absence.
            let unread = network.checked.kinds.get(OUTPUT_KIND).and_then(|kind| kind.lookup.1.clone());
            return Err(unread.map_or(CompileError::NoOutput, CompileError::NoSuchOutput));
        };
        let wires = network.wires(output)?;
        let wire = |port: &str, ty: Type| {
            let missing = || Issue::UnknownInput {
                kind: OUTPUT_KIND.into(),
                port: port.into(),
                hint: format!(" that is a {ty}"),
            };
            let found = wires.iter().find(|(name, wire)| *name == port && wire.ty == ty);
            found.map(|(_, wire)| wire.clone()).ok_or_else(|| CompileError::NoSuchOutput(missing()))
        };
        let surface = wire("surface", Type::Surface)?;
        Ok(Self {
            shape: network.shape_of(&surface),
            surface,
            lighting: wire("lighting", Type::Lighting)?,
            sun: wire("sun", Type::Sun)?,
        })
    }
}
