//! Builds a [`Definition`] from a library's RON and WGSL files, or from one of a project's groups.
//!
//! Wrong ports are an error. Wrong code only leaves the definition broken, so that the canvas can still draw its nodes.

use std::sync::Arc;

use serde::Deserialize;

use super::load_code::layer_sampling_code;
use super::operation::OperationSignature;
use super::port_rules::PortError;
use super::sources::LibraryFile;
use super::{Definition, DefinitionBody, NodeCode, NodePreset, RasterOperation, Role, Shortcut};
use crate::document::{
    GROUP_PREFIX, Group, InputPort, NodeSyntax, OrderedEntries, OutputPort, ReadError, parse_graph, parse_ron,
};
use crate::wgsl::{SharedScope, SourceError};

#[derive(Deserialize)]
#[serde(rename = "Node", deny_unknown_fields)]
struct DefinitionSyntax<'a> {
    title: String,
    /// [`Role::of_kind`] reads it from the built-in files alone.
    #[serde(default, rename = "role")]
    _role: Option<Role>,
    #[serde(default)]
    help: String,
    #[serde(default)]
    keywords: Vec<String>,
    #[serde(default)]
    presets: Vec<NodePreset>,
    #[serde(default)]
    inputs: Vec<InputPort>,
    #[serde(default)]
    outputs: Vec<OutputPort>,
    #[serde(default)]
    raster: Option<RasterOperation>,
    /// An operation takes its signature from the built-in files alone.
    #[serde(default, rename = "signature")]
    _signature: Option<OperationSignature>,
    #[serde(default)]
    shortcut: Option<Shortcut>,
    #[serde(default, borrow)]
    nodes: Option<OrderedEntries<'a, NodeSyntax<'a>>>,
}

impl Definition {
    pub(super) fn parse(kind: &str, ron: &LibraryFile, wgsl: Option<&LibraryFile>) -> Result<Self, SourceError> {
        let unreadable =
            |error: ReadError| SourceError::new(&ron.file, error.position().map(|at| at.line), error.to_string());
        let DefinitionSyntax { title, help, keywords, presets, inputs, outputs, raster, shortcut, nodes, .. } =
            parse_ron(&ron.content).map_err(unreadable)?;
        // Long help is wrapped in the file. A blank line still parts paragraphs.
        let paragraphs = help.split("\n\n").map(|paragraph| paragraph.split_whitespace().collect::<Vec<_>>().join(" "));
        let help = paragraphs.collect::<Vec<_>>().join("\n\n");
        let mut definition = Self {
            kind: kind.into(),
            role: Role::of_kind(kind),
            title,
            help,
            keywords,
            presets,
            inputs,
            outputs,
            operation: raster,
            shortcut,
            body: DefinitionBody::Sink,
            warning: None,
        };
        if let Some(nodes) = nodes {
            let (graph, origin) = parse_graph(&ron.content, nodes).map_err(unreadable)?;
            definition.body = DefinitionBody::Group(graph, Some((ron.file.clone(), Arc::new(origin))));
        }
        definition.validate_ports().map_err(|error| {
            let line = ron.content.lines().position(|line| line.contains(&format!("name: {:?}", error.port)));
            SourceError::new(&ron.file, line.map(|index| index + 1), error.to_string())
        })?;
        if !definition.is_group() && !definition.outputs.is_empty() && !definition.is_pass_through() {
            let missing = || SourceError::new(&ron.file, None, "there is no .wgsl file of the same name beside it");
            let generated = layer_sampling_code(&definition).map(|content| LibraryFile { content, ..ron.clone() });
            let code =
                wgsl.or(generated.as_ref()).ok_or_else(missing).and_then(|wgsl| NodeCode::parse(&definition, wgsl));
            definition.body = code.map_or_else(DefinitionBody::Broken, DefinitionBody::Code);
        }
        Ok(definition)
    }

    /// The group's code, if it has any, is parsed but not yet validated.
    pub(super) fn of_group(name: &str, group: &Group) -> Result<Self, PortError> {
        let mut definition = Self {
            kind: format!("{GROUP_PREFIX}{name}"),
            role: None,
            title: if group.title.is_empty() { name.into() } else { group.title.clone() },
            help: group.help.clone(),
            keywords: Vec::new(),
            presets: Vec::new(),
            inputs: group.inputs.clone(),
            outputs: group.outputs.clone(),
            operation: None,
            shortcut: None,
            body: if group.code.is_some() {
                DefinitionBody::Sink
            } else {
                DefinitionBody::Group(group.graph.clone(), None)
            },
            warning: None,
        };
        definition.validate_ports()?;
        if let Some(code) = group.code.as_ref().filter(|_| !definition.outputs.is_empty()) {
            let text = LibraryFile { file: definition.kind.clone(), content: code.clone(), built_in: false };
            definition.body =
                NodeCode::parse(&definition, &text).map_or_else(DefinitionBody::Broken, DefinitionBody::Code);
        }
        Ok(definition)
    }

    /// Code that fails validation turns the body into [`DefinitionBody::Broken`].
    pub(super) fn validate_code(&mut self, common: &SharedScope) {
        let DefinitionBody::Code(code) = &self.body else { return };
        match code.validate(self, common) {
            Ok(warning) => self.warning = warning,
            Err(fault) => self.body = DefinitionBody::Broken(fault),
        }
    }
}
