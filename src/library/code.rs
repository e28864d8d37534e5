//! A node's WGSL module, with its functions matched to the node's ports.
//!
//! `eval` gives all the outputs, or else `eval_<output>` gives each. For each tapped input, `<input>_at` gives the
//! sample of each tap, and `<input>_count`, if there is one, gives how many taps are needed. All of them ask for what
//! they need by the names of their parameters, in any order. In a raster node or a built-in one,
//! `eval_<output>_with_<input>` takes the place of `eval_<output>` while that optional input is present, so what it
//! alone reads costs nothing otherwise.

use super::bind_type;
use crate::document::Type;
use crate::wgsl::{PlaceholderBindings, WgslFile};

/// What a parameter of a node's function is given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NodeParameter {
    Sample,
    Shading,
    /// Which tap is asked for, from 0.
    Tap,
    WorldSize,
    Input(usize),
    /// A grid from the node's raster operation.
    Layer(usize),
    /// A line from that operation.
    Line(usize),
    /// The texture set from the node's operation.
    Scan,
}

#[derive(Debug)]
pub struct NodeFunction {
    pub name: String,
    pub parameters: Vec<NodeParameter>,
    pub returns: String,
}

/// A function that takes the place of one of a node's `evals` while an optional input is present.
#[derive(Debug)]
pub struct NodeVariant {
    pub eval: usize,
    pub input: usize,
    pub function: NodeFunction,
}

#[derive(Debug)]
pub struct NodeCode {
    pub module: WgslFile,
    /// One for all the outputs, or one for each.
    pub evals: Vec<NodeFunction>,
    /// In the order of their inputs. Of several that apply, the last is used.
    pub variants: Vec<NodeVariant>,
    /// When one function gives several outputs, the member of its struct for each.
    pub members: Vec<String>,
    /// For each tapped input, the function that places its taps.
    pub taps: Vec<Option<NodeFunction>>,
    /// For each tapped input, the function that says how many of its taps are needed, if not all.
    pub counts: Vec<Option<NodeFunction>>,
    /// The Choice inputs that are placeholders in this code, and those placeholders.
    pub(super) placeholders: Vec<(usize, String)>,
}

impl NodeCode {
    /// The bindings for a node whose generic ports have this type, given the option chosen at each input.
    pub fn bindings<'a>(&self, generic: Option<Type>, chosen: impl Fn(usize) -> &'a str) -> PlaceholderBindings {
        let mut bindings = generic.map(bind_type).unwrap_or_default();
        for (input, placeholder) in &self.placeholders {
            bindings.bind(placeholder, chosen(*input));
        }
        bindings
    }
}
