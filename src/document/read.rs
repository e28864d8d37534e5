//! Parses a project's RON into a [`Document`] and its [`SourceMap`], keeping comments and unknown fields.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::sync::Arc;

use ron::extensions::Extensions;
use ron::value::RawValue;
use serde::Deserialize;

use super::source_map::{DuplicateName, PartOwner};
use super::syntax::{GroupSyntax, NodeSyntax, OrderedEntries, ProjectSyntax};
use super::{Document, DocumentPart, FORMAT_VERSION, Graph, Group, Node, SourceMap, TextPosition, Value, comments};

#[derive(Clone, Debug, thiserror::Error, PartialEq)]
pub enum ReadError {
    #[error("{message}")]
    Syntax { position: TextPosition, message: String },
    #[error("the file is empty")]
    Empty,
    #[error(
        "this project was made by a newer Orogen: its format is version {0}, and this one reads up to \
         version {FORMAT_VERSION}. Update Orogen to open it"
    )]
    TooNew(u64),
}

impl ReadError {
    pub fn position(&self) -> Option<TextPosition> {
        match self {
            Self::Syntax { position, .. } => Some(*position),
            _ => None,
        }
    }
}

pub(super) fn ron_options() -> ron::Options {
    ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME)
}

/// Reads RON in the dialect of projects and node definitions.
pub fn parse_ron<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, ReadError> {
    if text.trim().is_empty() {
        return Err(ReadError::Empty);
    }
    ron_options().from_str(text).map_err(|error| {
        let position = TextPosition { line: error.span.end.line, column: error.span.end.col };
        let cut_short =
            error.code == ron::Error::ExpectedStringEnd || position >= TextPosition::of(text, text.trim_end().len());
        let hint = if cut_short && !text.trim_end().ends_with(')') { " (the file seems to be cut short)" } else { "" };
        ReadError::Syntax { position, message: format!("{}{hint}", error.code) }
    })
}

pub fn parse(text: &str) -> Result<(Document, SourceMap), ReadError> {
    // A newer format may not parse as this one, and its version is then the error that helps.
    #[derive(Deserialize)]
    #[serde(rename = "Project")]
    struct VersionHeader {
        version: u64,
    }
    let newer = |error| match parse_ron(text) {
        Ok(VersionHeader { version }) if version > FORMAT_VERSION => ReadError::TooNew(version),
        _ => error,
    };
    let syntax: ProjectSyntax<'_> = parse_ron(text).map_err(newer)?;
    let mut reader = DocumentReader::new(text);
    let document = reader.project(syntax).map_err(newer)?;
    Ok((document, reader.origin))
}

/// Builds a graph from the `nodes` of a file that is not a project.
pub fn parse_graph(text: &str, nodes: OrderedEntries<'_, NodeSyntax<'_>>) -> Result<(Graph, SourceMap), ReadError> {
    let mut reader = DocumentReader::new(text);
    let graph = reader.graph(None, nodes)?;
    Ok((graph, reader.origin))
}

struct DocumentReader<'a> {
    text: &'a str,
    origin: SourceMap,
    /// The nodes and groups read so far: each with the offset of its name.
    named: Vec<(usize, PartOwner)>,
    /// The values that are kept as text, with any comments inside them.
    verbatim: Vec<Range<usize>>,
}

impl<'a> DocumentReader<'a> {
    fn new(text: &'a str) -> Self {
        Self { text, origin: SourceMap::new(text), named: Vec::new(), verbatim: Vec::new() }
    }

    fn project(&mut self, syntax: ProjectSyntax<'_>) -> Result<Document, ReadError> {
        let mut document = Document::default();
        let mut parts = Vec::new();
        let mut version = None;
        for (field, raw) in syntax.fields {
            parts.push((DocumentPart::Field(field.clone()), self.offset(raw)));
            match field.as_str() {
                "version" => version = Some((self.typed(raw)?, raw)),
                "world" => document.world = self.typed(raw)?,
                "camera" => document.camera = self.typed(raw)?,
                "bookmarks" => document.bookmarks = self.typed(raw)?,
                "export" => document.export = self.typed(raw)?,
                // The first release kept fields of these names as unknown, whatever they held.
                "seed" if let Ok(seed) = self.typed(raw) => document.seed = seed,
                "snapshots" if let Some(snapshots) = self.snapshots(raw) => document.snapshots = snapshots,
                _ => _ = document.unknown.insert(field, self.value(raw)),
            }
        }
        match version {
            None => return Err(self.error(0, format!("the project has no version: add `version: {FORMAT_VERSION},`"))),
            Some((0, raw)) => return Err(self.error(self.offset(raw), "format versions start at 1".into())),
            Some((version, _)) if version > FORMAT_VERSION => return Err(ReadError::TooNew(version)),
            Some(_) => self.origin.record(None, None, parts),
        }
        document.graph = self.graph(None, syntax.nodes)?;
        for (key, group) in syntax.groups.0 {
            let name: String = self.typed(key)?;
            let offset = self.offset(key);
            if document.groups.contains_key(&name) {
                return Err(self.error(offset, format!("two groups are named {name:?}")));
            }
            let graph = self.graph(Some(&name), group.nodes)?;
            self.origin.record(Some(&name), None, vec![(DocumentPart::Whole, offset)]);
            self.named.push((offset, PartOwner::new(Some(&name), None)));
            let GroupSyntax { title, help, inputs, outputs, code, .. } = group;
            if code.is_some() && graph.names().next().is_some() {
                return Err(self.error(offset, format!("the group {name:?} has both `code` and `nodes`: remove one")));
            }
            document.groups.insert(name, Group { comments: Vec::new(), title, help, inputs, outputs, graph, code });
        }
        self.attach_comments(&mut document);
        Ok(document)
    }

    /// Each is a project of its own, and keeps its own comments.
    fn snapshots(&mut self, raw: &RawValue) -> Option<BTreeMap<String, Arc<Document>>> {
        let entries: OrderedEntries<'_, &RawValue> = self.typed(raw).ok()?;
        let mut snapshots = BTreeMap::new();
        let mut spans = Vec::new();
        for (name, project) in entries.0 {
            let text = project.trim().get_ron();
            if snapshots.insert(self.typed(name).ok()?, Arc::new(parse(text).ok()?.0)).is_some() {
                return None;
            }
            spans.push(self.offset(project)..self.offset(project) + text.len());
        }
        self.verbatim.extend(spans);
        Some(snapshots)
    }

    fn graph(&mut self, group: Option<&str>, nodes: OrderedEntries<'_, NodeSyntax<'_>>) -> Result<Graph, ReadError> {
        // Repeated names are added last, so that a new name never displaces one that the file uses.
        let mut uses: HashMap<String, usize> = HashMap::new();
        let mut read = Vec::new();
        for (key, syntax) in nodes.0 {
            let name: String = self.typed(key)?;
            let count = *uses.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
            let offset = self.offset(key);
            read.push((count, name, offset, self.node(offset, syntax)?));
        }
        read.sort_by_key(|&(count, ..)| count);
        let mut graph = Graph::default();
        for (count, name, offset, (node, parts)) in read {
            let kept_as = graph.add_counting_from(&name, count, node);
            self.origin.record(group, Some(&kept_as), parts);
            self.named.push((offset, PartOwner::new(group, Some(&kept_as))));
            if count > 1 {
                self.origin.duplicates.push(DuplicateName { group: group.map(String::from), name, kept_as });
            }
        }
        Ok(graph)
    }

    fn node(&mut self, offset: usize, syntax: NodeSyntax<'_>) -> Result<(Node, Vec<(DocumentPart, usize)>), ReadError> {
        let mut node = Node::default();
        let mut parts = vec![(DocumentPart::Whole, offset)];
        for (field, raw) in syntax.fields {
            parts.push((DocumentPart::Field(field.clone()), self.offset(raw)));
            match (field.as_str(), self.value(raw).numbers()) {
                ("kind", _) => node.kind = self.typed(raw)?,
                ("frame", _) => node.frame = self.typed(raw)?,
                ("muted", _) => node.muted = self.typed(raw)?,
                ("locked", _) if let Ok(seed) = self.typed(raw) => node.locked = Some(seed),
                ("locked", _) if self.typed(raw) == Ok(true) => node.locked = Some(0),
                ("exposed", _) => node.exposed = self.typed(raw)?,
                ("at", Some(at)) if at.iter().all(|n: &f64| n.abs() < 1e9) => node.at = Some(at.map(|n| n as f32)),
                ("at", _) => {
                    return Err(self.error(self.offset(raw), "`at` is a place on the canvas, like (250, 0)".into()));
                }
                _ => _ = node.unknown.insert(field, Value::from_raw(raw)),
            }
        }
        node.values =
            self.ports(syntax.values, DocumentPart::Value, &mut parts, |reader, raw| Ok(reader.value(raw)))?;
        node.links = self.ports(syntax.links, DocumentPart::Link, &mut parts, |reader, raw| reader.typed(raw))?;
        Ok((node, parts))
    }

    fn ports<T>(
        &mut self,
        entries: OrderedEntries<'_, &RawValue>,
        part: fn(String) -> DocumentPart,
        parts: &mut Vec<(DocumentPart, usize)>,
        read: impl Fn(&mut Self, &RawValue) -> Result<T, ReadError>,
    ) -> Result<BTreeMap<String, T>, ReadError> {
        let mut ports = BTreeMap::new();
        for (key, raw) in entries.0 {
            let port: String = self.typed(key)?;
            let offset = self.offset(key);
            if ports.insert(port.clone(), read(self, raw)?).is_some() {
                return Err(self.error(offset, format!("{port:?} is given twice: remove one")));
            }
            parts.push((part(port), offset));
        }
        Ok(ports)
    }

    fn attach_comments(&mut self, document: &mut Document) {
        self.named.sort();
        self.verbatim.sort_by_key(|range| range.start);
        let offsets: Vec<usize> = self.named.iter().map(|&(offset, ..)| offset).collect();
        let mut owned = comments::by_owner(self.text, &offsets, &self.verbatim);
        document.comments = owned.remove(&None).unwrap_or_default();
        for (offset, PartOwner { group, node }) in &self.named {
            let Some(comments) = owned.remove(&Some(*offset)) else { continue };
            let group = group.as_ref().and_then(|name| document.groups.get_mut(name));
            let slot = match (group, node) {
                (Some(group), None) => Some(&mut group.comments),
                (Some(group), Some(node)) => group.graph.get_mut(node).map(|node| &mut node.comments),
                (None, node) => {
                    node.as_ref().and_then(|node| document.graph.get_mut(node)).map(|node| &mut node.comments)
                }
            };
            if let Some(slot) = slot {
                *slot = comments;
            }
        }
    }

    fn value(&mut self, raw: &RawValue) -> Value {
        let value = Value::from_raw(raw);
        if let Value::Other(text) = &value {
            let start = self.offset(raw);
            self.verbatim.push(start..start + text.len());
        }
        value
    }

    fn typed<'de, T: Deserialize<'de>>(&self, raw: &'de RawValue) -> Result<T, ReadError> {
        ron_options().from_str(raw.get_ron()).map_err(|error| self.error(self.offset(raw), error.code.to_string()))
    }

    /// Raw values borrow from the text, so their address gives their place in it.
    fn offset(&self, raw: &RawValue) -> usize {
        raw.trim().get_ron().as_ptr().addr() - self.text.as_ptr().addr()
    }

    fn error(&self, offset: usize, message: String) -> ReadError {
        ReadError::Syntax { position: self.origin.position_at(offset), message }
    }
}
