//! Writes a [`Document`] as RON. It is sorted, with one node to a line, so that version control can merge edits.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use ron::ser::PrettyConfig;
use serde::Serialize;

use super::read::ron_options;
use super::value::Quoted;
use super::{Document, FORMAT_VERSION, Graph, Group, Node, UnknownFields};

const INDENT: &str = "    ";

impl Display for Document {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_comments(f, "", &self.comments)?;
        write_project(f, "", self)?;
        writeln!(f)
    }
}

/// `outer` is the indent of its closing bracket.
fn write_project(f: &mut Formatter<'_>, outer: &str, project: &Document) -> fmt::Result {
    let indent = format!("{outer}{INDENT}");
    let inner = format!("{indent}{INDENT}");
    writeln!(f, "Project(")?;
    if !outer.is_empty() {
        write_comments(f, &indent, &project.comments)?;
    }
    writeln!(f, "{indent}version: {FORMAT_VERSION},")?;
    writeln!(f, "{indent}world: {},", one_line(&project.world)?)?;
    // An unknown field of the same name gives way, since a field cannot be there twice.
    let mut unknown = project.unknown.clone();
    if project.seed != 0 {
        unknown.remove("seed");
        writeln!(f, "{indent}seed: {},", project.seed)?;
    }
    if !project.snapshots.is_empty() {
        unknown.remove("snapshots");
    }
    if let Some(camera) = &project.camera {
        writeln!(f, "{indent}camera: {},", one_line(camera)?)?;
    }
    if !project.bookmarks.is_empty() {
        writeln!(f, "{indent}bookmarks: {{")?;
        for (name, camera) in &project.bookmarks {
            writeln!(f, "{inner}{}: {},", Quoted(name), one_line(camera)?)?;
        }
        writeln!(f, "{indent}}},")?;
    }
    if project.export != Default::default() {
        writeln!(f, "{indent}export: {},", one_line(&project.export)?)?;
    }
    for field in unknown_fields(&unknown) {
        writeln!(f, "{indent}{field},")?;
    }
    write_graph(f, &indent, &project.graph)?;
    if !project.groups.is_empty() {
        writeln!(f, "{indent}groups: {{")?;
        for (name, definition) in &project.groups {
            write_group(f, &inner, name, definition)?;
        }
        writeln!(f, "{indent}}},")?;
    }
    if !project.snapshots.is_empty() {
        writeln!(f, "{indent}snapshots: {{")?;
        for (name, snapshot) in &project.snapshots {
            write!(f, "{inner}{}: ", Quoted(name))?;
            write_project(f, &inner, snapshot)?;
            writeln!(f, ",")?;
        }
        writeln!(f, "{indent}}},")?;
    }
    write!(f, "{outer})")
}

impl Display for Node {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "(kind: {}", Quoted(&self.kind))?;
        if let Some([x, y]) = self.at {
            write!(f, ", at: ({x}, {y})")?;
        }
        if let Some(title) = &self.frame {
            write!(f, ", frame: {}", Quoted(title))?;
        }
        if self.muted {
            f.write_str(", muted: true")?;
        }
        let mut unknown = self.unknown.clone();
        if let Some(seed) = self.locked {
            unknown.remove("locked");
            write!(f, ", locked: {seed}")?;
        }
        write_ports(f, "values", &self.values, ToString::to_string)?;
        write_ports(f, "links", &self.links, |link| Quoted(link).to_string())?;
        if !self.exposed.is_empty() {
            write!(f, ", exposed: {}", one_line(&self.exposed)?)?;
        }
        for field in unknown_fields(&unknown) {
            write!(f, ", {field}")?;
        }
        f.write_str(")")
    }
}

fn write_ports<T>(
    f: &mut Formatter<'_>,
    field: &str,
    ports: &BTreeMap<String, T>,
    show: impl Fn(&T) -> String,
) -> fmt::Result {
    if ports.is_empty() {
        return Ok(());
    }
    let entries: Vec<String> = ports.iter().map(|(port, item)| format!("{}: {}", Quoted(port), show(item))).collect();
    write!(f, ", {field}: {{{}}}", entries.join(", "))
}

fn unknown_fields(fields: &UnknownFields) -> impl Iterator<Item = String> {
    fields.iter().map(|(name, value)| {
        let needs_raw = name.contains(['.', '+', '-']) || name.starts_with(|first: char| first.is_ascii_digit());
        format!("{}{name}: {value}", if needs_raw { "r#" } else { "" })
    })
}

fn write_graph(f: &mut Formatter<'_>, indent: &str, graph: &Graph) -> fmt::Result {
    let inner = format!("{indent}{INDENT}");
    writeln!(f, "{indent}nodes: {{")?;
    for (name, node) in graph.iter() {
        write_comments(f, &inner, &node.comments)?;
        writeln!(f, "{inner}{}: {node},", Quoted(name))?;
    }
    writeln!(f, "{indent}}},")
}

fn write_group(f: &mut Formatter<'_>, indent: &str, name: &str, group: &Group) -> fmt::Result {
    let inner = format!("{indent}{INDENT}");
    write_comments(f, indent, &group.comments)?;
    writeln!(f, "{indent}{}: (", Quoted(name))?;
    for (field, text) in [("title", &group.title), ("help", &group.help)] {
        if !text.is_empty() {
            writeln!(f, "{inner}{field}: {},", Quoted(text))?;
        }
    }
    write_list(f, &inner, "inputs", &group.inputs)?;
    write_list(f, &inner, "outputs", &group.outputs)?;
    match &group.code {
        Some(code) => writeln!(f, "{inner}code: {},", raw_string(code))?,
        None => write_graph(f, &inner, &group.graph)?,
    }
    writeln!(f, "{indent}),")
}

/// Text as a raw string, which keeps its lines.
/// Reading would turn a bare carriage return into a line's end, so text with one is escaped instead.
fn raw_string(text: &str) -> String {
    if text.contains('\r') {
        return Quoted(text).to_string();
    }
    let longest_run = text.split(|letter| letter != '#').map(str::len).max().unwrap_or(0);
    format!("r{0}\"{text}\"{0}", "#".repeat(longest_run + 1))
}

fn write_list(f: &mut Formatter<'_>, indent: &str, field: &str, items: &[impl Serialize]) -> fmt::Result {
    if items.is_empty() {
        return Ok(());
    }
    writeln!(f, "{indent}{field}: [")?;
    for item in items {
        writeln!(f, "{indent}{INDENT}{},", one_line(item)?)?;
    }
    writeln!(f, "{indent}],")
}

fn write_comments(f: &mut Formatter<'_>, indent: &str, comments: &[String]) -> fmt::Result {
    comments.iter().try_for_each(|comment| writeln!(f, "{indent}{comment}"))
}

fn one_line(value: &impl Serialize) -> Result<String, fmt::Error> {
    let style = PrettyConfig::new().compact_structs(true).compact_arrays(true);
    ron_options().to_string_pretty(value, style).map_err(|_| fmt::Error)
}
