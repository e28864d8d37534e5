//! One kind of node: its ports, its help, and the code or subgraph that implements it.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{NodeCode, RasterOperation, Role, Shortcut};
use crate::document::{Graph, InputPort, OutputPort, SourceMap, Type, Value};
use crate::wgsl::SourceError;

/// The name of the Int input that the project's seed varies.
pub const SEED: &str = "seed";

/// A named set of values for a node.
#[derive(Clone, Debug, PartialEq, serde::Deserialize, serde::Serialize)]
#[serde(rename = "Preset", deny_unknown_fields)]
pub struct NodePreset {
    pub name: String,
    pub values: BTreeMap<String, Value>,
}

#[derive(Debug)]
pub struct Definition {
    pub kind: String,
    pub role: Option<Role>,
    pub title: String,
    pub help: String,
    /// Other words by which artists look for it.
    pub keywords: Vec<String>,
    pub presets: Vec<NodePreset>,
    pub inputs: Vec<InputPort>,
    pub outputs: Vec<OutputPort>,
    /// What a raster node does to whole grids, before its code samples the result.
    pub operation: Option<RasterOperation>,
    pub shortcut: Option<Shortcut>,
    pub body: DefinitionBody,
    /// A portability warning: its code runs on this machine, but may not on others.
    pub warning: Option<SourceError>,
}

#[derive(Debug)]
pub enum DefinitionBody {
    Code(NodeCode),
    /// A subgraph, with the name and source map of its library file unless it is one of the project's own groups.
    /// A group with no outputs is a sink, in which a node named after an input takes that input's place.
    Group(Graph, Option<(String, Arc<SourceMap>)>),
    /// A node that only hands its inputs on: to the renderer, if it has no outputs.
    Sink,
    /// Its code is wrong. Its ports are valid, so the canvas can still draw it.
    Broken(SourceError),
}

impl Definition {
    pub(super) fn is_pass_through(&self) -> bool {
        matches!(self.shortcut, Some(Shortcut::Pass(_)))
    }

    pub fn family(&self) -> &str {
        self.kind.split_once('/').map_or("custom", |(family, _)| family)
    }

    /// The last part of the kind, which is what new nodes are named after.
    pub fn short_name(&self) -> &str {
        self.kind.rsplit('/').next().unwrap_or_default()
    }

    pub fn input(&self, name: &str) -> Option<usize> {
        self.inputs.iter().position(|input| input.name == name)
    }

    /// The output of this name, or the first.
    pub fn output(&self, name: Option<&str>) -> Option<usize> {
        self.outputs.iter().position(|output| name.is_none_or(|name| output.name == name))
    }

    /// The outputs that its code or its inner nodes give: all but its own Blend, which comes last.
    pub fn computed_outputs(&self) -> &[OutputPort] {
        &self.outputs[..self.outputs.len() - usize::from(self.outputs.last().is_some_and(OutputPort::is_own_blend))]
    }

    pub fn takes_wire(&self, input: &InputPort) -> bool {
        input.ty.is_wire() && !self.operation.is_some_and(|operation| operation.is_setting(&input.name))
    }

    /// Whether an exported shader could take its value as a uniform.
    pub fn can_expose(&self, input: &InputPort) -> bool {
        let is_plain = input.ty.components().is_some() || matches!(input.ty, Type::Number | Type::Int | Type::Bool);
        is_plain && !self.operation.is_some_and(|operation| operation.is_setting(&input.name))
    }

    pub fn is_group(&self) -> bool {
        matches!(self.body, DefinitionBody::Group(..))
    }

    /// How it is evaluated, in one word, for the listing of nodes.
    pub fn class(&self) -> &'static str {
        match self.body {
            _ if matches!(self.role, Some(Role::Reroute | Role::Note | Role::ReferenceImage)) => "layout",
            _ if self.outputs.is_empty() => "output",
            DefinitionBody::Group(..) => "group",
            _ if self.operation.is_some() => "raster",
            _ if self.inputs.iter().any(|input| input.taps > 0) => "resampling",
            _ => "pointwise",
        }
    }

    /// The generic type that its ports share, if any has one.
    pub fn generic(&self) -> Option<Type> {
        self.inputs.iter().map(|input| input.ty).find(|ty| ty.is_generic())
    }

    pub fn fault(&self) -> Option<&SourceError> {
        match &self.body {
            DefinitionBody::Broken(fault) => Some(fault),
            _ => None,
        }
    }

    /// The value of an input that a project does not set: its declared default, or else that of its type.
    pub fn default_of(input: &InputPort) -> Option<Value> {
        let pair = |at: f64| Value::tuple([at, at]);
        input.default.clone().or_else(|| match input.ty {
            Type::Bool => Some(Value::Bool(false)),
            Type::Choice => input.options.first().cloned().map(Value::Text),
            Type::Ramp | Type::Curve => Some(Value::List(vec![pair(0.0), pair(1.0)])),
            Type::Points => Some(Value::List(vec![pair(0.0)])),
            Type::Strokes | Type::Paths => Some(Value::List(Vec::new())),
            Type::File | Type::Text => Some(Value::Text(String::new())),
            Type::Int => Some(Value::Int(0)),
            ty => ty.has_value().then_some(Value::Float(0.0)),
        })
    }
}
