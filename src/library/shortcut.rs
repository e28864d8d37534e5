//! The cases in which a node needs no code of its own. `compile::expand` takes them.
//!
//! Each depends on wiring alone, so changing a value never changes the shader.

use serde::Deserialize;

use super::Definition;
use crate::document::Type;

/// The inputs that a Blend is given anew wherever it is applied.
pub const BLEND_INPUTS: [(&str, Type); 3] =
    [("base", Type::Material), ("top", Type::Material), ("weight", Type::Float)];
/// The outputs that a blend node starts with.
const BLEND_OUTPUTS: [Type; 2] = [Type::Material, Type::Float];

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

    pub(super) fn flaw(&self, definition: &Definition) -> Option<&'static str> {
        let Definition { inputs, outputs, .. } = definition;
        let passes = inputs.iter().map(|input| input.ty).take(outputs.len()).eq(outputs.iter().map(|output| output.ty));
        match self {
            _ if definition.input(self.input()).is_none() => Some("a shortcut must name an input"),
            Self::Pass(_) | Self::Without(_) | Self::Flat(_) if !passes => {
                Some("the outputs must have the types of the first inputs")
            }
            Self::Apply(_) if outputs.len() != BLEND_OUTPUTS.len() => Some(BLEND_PORTS),
            Self::Apply(_) => blend_flaw(definition),
            _ => None,
        }
    }
}

const BLEND_PORTS: &str =
    "a blend takes the Materials `base` and `top` and the Float `weight`, and gives a Material and then its mask";

pub(super) fn blend_flaw(definition: &Definition) -> Option<&'static str> {
    let takes =
        |&(name, ty): &(&str, Type)| definition.input(name).is_some_and(|input| definition.inputs[input].ty == ty);
    let gives = definition.outputs.iter().map(|output| output.ty).take(BLEND_OUTPUTS.len()).eq(BLEND_OUTPUTS);
    (!gives || !BLEND_INPUTS.iter().all(takes)).then_some(BLEND_PORTS)
}
