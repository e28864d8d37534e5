//! One kind of node: its ports, its help, and what stands behind them.

use std::collections::HashSet;
use std::sync::Arc;

use serde::Deserialize;

use super::shortcut::blend_flaw;
use super::sources::Text;
use super::{Code, Literal, Operation, Role, Shortcut};
use crate::document::{
    Entries, GROUP_PREFIX, Graph, Group, Input, NodeSyntax, Origin, Output, ReadError, Type, Value, parse_graph,
    parse_ron,
};
use crate::wgsl::{Fault, Scope, is_plain_name};

const MAX_TAPS: u32 = 256;

#[derive(Debug)]
pub struct Definition {
    pub kind: String,
    pub role: Option<Role>,
    pub title: String,
    pub help: String,
    pub inputs: Vec<Input>,
    pub outputs: Vec<Output>,
    /// What a raster node does to whole grids, before its code samples the result.
    pub operation: Option<Operation>,
    pub shortcut: Option<Shortcut>,
    pub body: Body,
    /// Why its code, though it runs here, may not elsewhere.
    pub warning: Option<Fault>,
}

#[derive(Debug)]
pub enum Body {
    Code(Code),
    /// With the file that holds it, unless it is one of the project's own. A group with no outputs is
    /// a sink, in which a node named after an input takes that input's place.
    Group(Graph, Option<(String, Arc<Origin>)>),
    /// A node that only hands its inputs on: to the renderer, if it has no outputs.
    Sink,
    /// Its ports are sound, so the canvas can still draw it.
    Broken(Fault),
}

#[derive(Deserialize)]
#[serde(rename = "Node", deny_unknown_fields)]
struct File<'a> {
    title: String,
    /// [`Role::of_kind`] reads it from the built-in files alone.
    #[serde(default, rename = "role")]
    _role: Option<Role>,
    #[serde(default)]
    help: String,
    #[serde(default)]
    inputs: Vec<Input>,
    #[serde(default)]
    outputs: Vec<Output>,
    #[serde(default)]
    raster: Option<Operation>,
    #[serde(default)]
    shortcut: Option<Shortcut>,
    #[serde(default, borrow)]
    nodes: Option<Entries<'a, NodeSyntax<'a>>>,
}

impl Definition {
    pub(super) fn parse(kind: &str, ron: &Text, wgsl: Option<&Text>) -> Result<Self, Fault> {
        let unreadable =
            |error: ReadError| Fault::new(&ron.file, error.position().map(|at| at.line), error.to_string());
        let File { title, help, inputs, outputs, raster, shortcut, nodes, .. } =
            parse_ron(&ron.content).map_err(unreadable)?;
        // Long help is wrapped in the file. A blank line still parts paragraphs.
        let paragraphs = help.split("\n\n").map(|paragraph| paragraph.split_whitespace().collect::<Vec<_>>().join(" "));
        let help = paragraphs.collect::<Vec<_>>().join("\n\n");
        let mut definition = Self {
            kind: kind.into(),
            role: Role::of_kind(kind),
            title,
            help,
            inputs,
            outputs,
            operation: raster,
            shortcut,
            body: Body::Sink,
            warning: None,
        };
        if let Some(nodes) = nodes {
            let (graph, origin) = parse_graph(&ron.content, nodes).map_err(unreadable)?;
            definition.body = Body::Group(graph, Some((ron.file.clone(), Arc::new(origin))));
        }
        definition.validate_ports().map_err(|(port, message)| {
            let line = ron.content.lines().position(|line| line.contains(&format!("name: {port:?}")));
            Fault::new(&ron.file, line.map(|index| index + 1), format!("port {port:?}: {message}"))
        })?;
        if !definition.is_group() && !definition.outputs.is_empty() && !definition.only_passes() {
            let missing = || Fault::new(&ron.file, None, "there is no .wgsl file of the same name beside it");
            let code = wgsl.ok_or_else(missing).and_then(|wgsl| Code::parse(&definition, wgsl));
            definition.body = code.map_or_else(Body::Broken, Body::Code);
        }
        Ok(definition)
    }

    /// The error is a port's name, and what is wrong with it. Code is parsed, and not yet validated.
    pub(super) fn of_group(name: &str, group: &Group) -> Result<Self, (String, String)> {
        let mut definition = Self {
            kind: format!("{GROUP_PREFIX}{name}"),
            role: None,
            title: if group.title.is_empty() { name.into() } else { group.title.clone() },
            help: group.help.clone(),
            inputs: group.inputs.clone(),
            outputs: group.outputs.clone(),
            operation: None,
            shortcut: None,
            body: if group.code.is_some() { Body::Sink } else { Body::Group(group.graph.clone(), None) },
            warning: None,
        };
        definition.validate_ports()?;
        if let Some(code) = group.code.as_ref().filter(|_| !definition.outputs.is_empty()) {
            let text = Text { file: definition.kind.clone(), content: code.clone(), built_in: false };
            definition.body = Code::parse(&definition, &text).map_or_else(Body::Broken, Body::Code);
        }
        Ok(definition)
    }

    fn only_passes(&self) -> bool {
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
    pub fn made_outputs(&self) -> &[Output] {
        &self.outputs[..self.outputs.len() - usize::from(self.outputs.last().is_some_and(Output::is_own_blend))]
    }

    pub fn takes_wire(&self, input: &Input) -> bool {
        input.ty.is_wire() && !self.operation.is_some_and(|operation| operation.is_setting(&input.name))
    }

    /// Whether an exported shader could take its value as a uniform.
    pub fn can_expose(&self, input: &Input) -> bool {
        let is_plain = input.ty.components().is_some() || matches!(input.ty, Type::Number | Type::Int | Type::Bool);
        is_plain && !self.operation.is_some_and(|operation| operation.is_setting(&input.name))
    }

    pub fn is_group(&self) -> bool {
        matches!(self.body, Body::Group(..))
    }

    pub fn class(&self) -> &'static str {
        match self.body {
            _ if self.family() == "layout" => "layout",
            _ if self.outputs.is_empty() => "output",
            Body::Group(..) => "group",
            _ if self.operation.is_some() => "raster",
            _ if self.inputs.iter().any(|input| input.taps > 0) => "resampling",
            _ => "pointwise",
        }
    }

    /// The generic type that its ports share, if any has one.
    pub fn generic(&self) -> Option<Type> {
        self.inputs.iter().map(|input| input.ty).find(|ty| ty.is_generic())
    }

    pub fn fault(&self) -> Option<&Fault> {
        match &self.body {
            Body::Broken(fault) => Some(fault),
            _ => None,
        }
    }

    /// The value of an input that is left alone: its default, or else the plainest of its type.
    pub fn default_of(input: &Input) -> Option<Value> {
        let pair = |at: f64| Value::tuple([at, at]);
        input.default.clone().or_else(|| match input.ty {
            Type::Bool => Some(Value::Bool(false)),
            Type::Choice => input.options.first().cloned().map(Value::Text),
            Type::Ramp | Type::Curve => Some(Value::List(vec![pair(0.0), pair(1.0)])),
            Type::Points => Some(Value::List(vec![pair(0.0)])),
            Type::Strokes => Some(Value::List(Vec::new())),
            Type::File | Type::Text => Some(Value::Text(String::new())),
            Type::Int => Some(Value::Int(0)),
            ty => ty.has_value().then_some(Value::Float(0.0)),
        })
    }

    /// Code that cannot run leaves it broken.
    pub(super) fn validate_code(&mut self, common: &Scope) {
        let Body::Code(code) = &self.body else { return };
        match code.validate(self, common) {
            Ok(warning) => self.warning = warning,
            Err(fault) => self.body = Body::Broken(fault),
        }
    }

    fn validate_ports(&self) -> Result<(), (String, String)> {
        let mut seen = HashSet::new();
        let inputs = self.inputs.iter().map(|input| (&input.name, input.ty, true, self.input_flaw(input)));
        let outputs = self.outputs.iter().map(|output| (&output.name, output.ty, false, self.output_flaw(output)));
        for (name, ty, is_input, flaw) in inputs.chain(outputs) {
            let flaw = if !is_plain_name(name) {
                Some("a name is lower-case letters and digits, with single underscores between words".into())
            } else if !seen.insert((name, is_input)) {
                Some("two ports have this name".into())
            } else if ty == Type::Any && !self.only_passes() {
                Some("only a node that passes its input on can take Any".into())
            } else if ty.is_generic() && self.is_group() {
                Some("a group's ports need definite types".into())
            } else if ty.is_generic() && Some(ty) != self.generic() {
                Some("all generic ports must have the type of the first generic input".into())
            } else {
                flaw
            };
            flaw.map_or(Ok(()), |flaw| Err((name.clone(), flaw)))?;
        }
        if let Some((shortcut, flaw)) =
            self.shortcut.as_ref().and_then(|shortcut| Some((shortcut, shortcut.flaw(self)?)))
        {
            return Err((shortcut.input().into(), flaw.into()));
        }
        let Some(operation) = self.operation else { return Ok(()) };
        let fields = operation.fields().iter().map(|&name| (name, Type::Float));
        let absent = |&(name, ty): &(&str, Type)| self.input(name).is_none_or(|input| self.inputs[input].ty != ty);
        match fields.chain(operation.settings()).find(absent) {
            Some((name, ty)) => {
                Err((name.into(), format!("the {operation:?} operation needs a {ty} input of this name")))
            }
            None => Ok(()),
        }
    }

    fn input_flaw(&self, input: &Input) -> Option<String> {
        let ordered = |ends: Option<[f64; 2]>| {
            ends.is_none_or(|[low, high]| low < high && (low as f32).is_finite() && (high as f32).is_finite())
        };
        let flaw = match input.ty {
            _ if !ordered(input.range) || !ordered(input.limits) => {
                "`range` and `limits` are two finite numbers, the lower first"
            }
            _ if input.taps > MAX_TAPS => return Some(format!("an input can have at most {MAX_TAPS} taps")),
            _ if input.taps > 0 && (self.is_group() || self.operation.is_some()) => {
                "groups and raster nodes have no taps"
            }
            ty if input.taps > 0 && !ty.is_generic() && !ty.fits(Type::Field) => {
                "only numbers, vectors, colours and materials can be tapped"
            }
            ty if input.fallback.is_some() && !ty.is_wire() => "only an input that takes a wire can have a fallback",
            Type::Lighting if self.outputs.iter().any(|output| output.ty != Type::Lighting) => {
                "Lighting depends on the view, so it can only lead to more Lighting"
            }
            Type::Choice if input.options.is_empty() => "a Choice needs `options`",
            ty => {
                let error = Literal::read(input, ty, &Self::default_of(input)?).err()?;
                return Some(format!("its default is wrong: {error}"));
            }
        };
        Some(flaw.into())
    }

    fn output_flaw(&self, output: &Output) -> Option<String> {
        let flaw = if !output.ty.is_wire() {
            "an output needs a type that a wire can carry"
        } else if output.is_own_blend() && self.outputs.last() == Some(output) {
            blend_flaw(self)?
        } else if output.ty == Type::Blend && (output.is_own_blend() || !self.is_group()) {
            "a node's own Blend is its last output, and has no `link`"
        } else if output.link.is_empty() && matches!(self.body, Body::Group(_, Some(_))) {
            "a group's output needs a `link` to one of its nodes"
        } else {
            return None;
        };
        Some(flaw.into())
    }
}
