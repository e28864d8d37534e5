//! A shader's text, with a source map from each of its lines to a file or a node, and its validation by naga.

use std::collections::BTreeSet;
use std::error::Error;
use std::fmt;
use std::sync::Arc;

use naga::valid::{Capabilities, ValidationFlags, Validator};

use super::tokens::{TokenKind, tokens};

#[derive(Clone, Debug, PartialEq)]
pub enum LineSource {
    /// Lines of a WGSL file, counted from `line`, and the kind of node that owns the file.
    File {
        file: Arc<str>,
        line: usize,
        kind: Option<String>,
    },
    /// Lines written for this node of the project.
    Node(Arc<str>),
    Generated,
}

/// Something wrong in a file of the node library.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub struct SourceError {
    pub file: String,
    pub line: Option<usize>,
    pub message: String,
}

impl SourceError {
    pub fn new(file: &str, line: Option<usize>, message: impl Into<String>) -> Self {
        Self { file: file.into(), line, message: message.into() }
    }
}

impl fmt::Display for SourceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: {}", self.file, self.message),
            None => write!(f, "{}: {}", self.file, self.message),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Shader {
    text: String,
    lines: usize,
    /// Runs of lines, by the index of their first.
    runs: Vec<(usize, LineSource)>,
    /// The loops of custom code that the linker has numbered, from 1.
    pub guarded_loops: Vec<LineSource>,
    /// The struct members that each linked declaration names.
    pub(super) accessed_members: Vec<Arc<BTreeSet<String>>>,
}

impl Shader {
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Adds one or more lines, and ends the last.
    pub fn push(&mut self, text: &str, source: LineSource) {
        self.runs.push((self.lines, source));
        self.lines += text.matches('\n').count() + 1;
        self.text.push_str(text);
        self.text.push('\n');
    }

    pub fn append(&mut self, other: Shader) {
        self.runs.extend(other.runs.into_iter().map(|(first, source)| (first + self.lines, source)));
        self.accessed_members.extend(other.accessed_members);
        self.lines += other.lines;
        self.text.push_str(&other.text);
    }

    /// Whether any linked declaration reads or writes a struct member of this name.
    pub fn accesses_member(&self, name: &str) -> bool {
        self.accessed_members.iter().any(|members| members.contains(name))
    }

    /// Each line that was written for a node, from 0, with that node.
    pub fn node_lines(&self) -> impl Iterator<Item = (usize, &Arc<str>)> {
        let ends = self.runs.iter().skip(1).map(|(first, _)| *first).chain([self.lines]);
        let of_node = self.runs.iter().zip(ends).filter_map(|((first, source), end)| match source {
            LineSource::Node(node) => Some((*first..end).map(move |line| (line, node))),
            _ => None,
        });
        of_node.flatten()
    }

    /// Parses and validates with naga. The error comes with the source of the line at fault.
    ///
    /// Resources that are declared without `@group` and `@binding` are numbered in group 0, to be bound by name.
    pub fn validate(&self) -> Result<naga::Module, (SourceError, LineSource)> {
        let mut module = naga::front::wgsl::parse_str(&self.text).map_err(|error| {
            if error.notes().any(|note| note.contains("recursion limit")) {
                let message = "this is nested too deeply for the shader compiler; split it into `let`s or functions";
                return self.blame(deepest_bracket(&self.text), message.into());
            }
            let offset = error.location(&self.text).map(|location| location.offset as usize);
            self.blame(offset, error.message().into())
        })?;
        assign_bindings(&mut module);
        Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&module).map_err(|error| {
            // The first span is the whole function, and later ones may lead away to a definition.
            let offset = error.spans().filter_map(|(span, _)| span.to_range()).take(2).last().map(|range| range.start);
            let causes = std::iter::successors(Some(error.as_inner() as &dyn Error), |&error| error.source());
            self.blame(offset, without_handles(&causes.last().map(ToString::to_string).unwrap_or_default()))
        })?;
        Ok(module)
    }

    pub(super) fn blame(&self, offset: Option<usize>, message: String) -> (SourceError, LineSource) {
        // An error at the very end belongs to the last declaration, not to the blank line after it.
        let code = self.text.trim_end();
        let line = offset.map(|offset| code.get(..offset).unwrap_or(code).matches('\n').count());
        let run = line.and_then(|line| {
            self.runs.iter().rfind(|(first, _)| *first <= line).map(|(first, source)| (line - first, source))
        });
        match run {
            Some((within, source @ LineSource::File { file, line, .. })) => {
                (SourceError::new(file, Some(line + within), message), source.clone())
            }
            _ => {
                let source = run.map_or(LineSource::Generated, |(_, source)| source.clone());
                (SourceError::new("generated shader", line.map(|line| line + 1), message), source)
            }
        }
    }
}

fn assign_bindings(module: &mut naga::Module) {
    use naga::AddressSpace::{Handle, Storage, Uniform};
    let globals = module.global_variables.iter_mut().map(|(_, global)| global);
    let unbound = globals.filter(|it| it.binding.is_none() && matches!(it.space, Handle | Storage { .. } | Uniform));
    for (binding, global) in (0..).zip(unbound) {
        global.binding = Some(naga::ResourceBinding { group: 0, binding });
    }
}

/// naga gives no place when its parser runs out of depth.
fn deepest_bracket(text: &str) -> Option<usize> {
    let depths = tokens(text).scan(0, |depth, token| {
        *depth += match token.kind {
            TokenKind::Symbol('(' | '[' | '{') => 1,
            TokenKind::Symbol(')' | ']' | '}') => -1,
            _ => 0,
        };
        Some((*depth, token.range.start))
    });
    depths.max().map(|(_, offset)| offset)
}

/// naga refers to expressions and types by numbers such as `[3]`, which mean nothing to a reader.
fn without_handles(message: &str) -> String {
    let is_handle = |word: &str| {
        word.strip_prefix('[')
            .and_then(|rest| rest.strip_suffix(']'))
            .is_some_and(|number| number.parse::<u32>().is_ok())
    };
    message.split(' ').filter(|word| !is_handle(word)).collect::<Vec<_>>().join(" ")
}
