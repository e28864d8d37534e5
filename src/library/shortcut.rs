//! The cases in which a node is replaced by other wires, and needs no code of its own. `compile::expand` applies them.
//!
//! Each depends on wiring alone, so changing a value never changes the shader.

use serde::Deserialize;

use crate::document::Type;

/// The inputs that a Blend is given anew wherever it is applied.
pub const BLEND_INPUTS: [(&str, Type); 3] =
    [("base", Type::Material), ("top", Type::Material), ("weight", Type::Float)];

#[derive(Clone, Debug, PartialEq, Deserialize)]
pub enum Shortcut {
    /// This input is always the output, so the node has no code at all.
    Pass(String),
    /// While this optional input is absent, the first inputs are the outputs.
    Without(String),
    /// While this input does not change with y, the first inputs are the outputs.
    Flat(String),
    /// With a Blend at this input, it is that blend of its own base, top and weight.
    Apply(String),
    /// With a stack of layers at this input, each output is the wire that the stack has under that name.
    Open(String),
}

impl Shortcut {
    pub fn input(&self) -> &str {
        let (Self::Pass(input) | Self::Without(input) | Self::Flat(input) | Self::Apply(input) | Self::Open(input)) =
            self;
        input
    }
}
