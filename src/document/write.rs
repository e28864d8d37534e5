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
        writeln!(f, "Project(")?;
        writeln!(f, "{INDENT}version: {FORMAT_VERSION},")?;
        writeln!(f, "{INDENT}world: {},", one_line(&self.world)?)?;
        if let Some(camera) = &self.camera {
            writeln!(f, "{INDENT}camera: {},", one_line(camera)?)?;
        }
        if !self.bookmarks.is_empty() {
            writeln!(f, "{INDENT}bookmarks: {{")?;
            for (name, camera) in &self.bookmarks {
                writeln!(f, "{INDENT}{INDENT}{}: {},", Quoted(name), one_line(camera)?)?;
            }
            writeln!(f, "{INDENT}}},")?;
        }
        if self.export != Default::default() {
            writeln!(f, "{INDENT}export: {},", one_line(&self.export)?)?;
        }
        for field in unknown_fields(&self.unknown) {
            writeln!(f, "{INDENT}{field},")?;
        }
        write_graph(f, INDENT, &self.graph)?;
        if !self.groups.is_empty() {
            writeln!(f, "{INDENT}groups: {{")?;
            for (name, definition) in &self.groups {
                write_group(f, &INDENT.repeat(2), name, definition)?;
            }
            writeln!(f, "{INDENT}}},")?;
        }
        writeln!(f, ")")
    }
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
        write_ports(f, "values", &self.values, ToString::to_string)?;
        write_ports(f, "links", &self.links, |link| Quoted(link).to_string())?;
        if !self.exposed.is_empty() {
            write!(f, ", exposed: {}", one_line(&self.exposed)?)?;
        }
        for field in unknown_fields(&self.unknown) {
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
