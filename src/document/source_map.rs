//! Records where in its file each part of a document stood, so that a problem can give a line and column.

use std::collections::HashMap;

/// Both count from 1; the column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TextPosition {
    pub line: usize,
    pub column: usize,
}

impl TextPosition {
    pub fn of(text: &str, offset: usize) -> Self {
        let before = text.get(..offset).unwrap_or(text);
        let last_line = before.rsplit('\n').next().unwrap_or_default();
        Self { line: before.matches('\n').count() + 1, column: last_line.chars().count() + 1 }
    }
}

/// A part of a node, or of the project when no node is named.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum DocumentPart {
    #[default]
    Whole,
    Field(String),
    Value(String),
    Link(String),
}

/// A name that a file used twice. The later node was kept under another.
#[derive(Clone, Debug, PartialEq)]
pub struct DuplicateName {
    pub group: Option<String>,
    pub name: String,
    pub kept_as: String,
}

/// A node, a group, a node within a group, or with neither the project itself.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct PartOwner {
    pub group: Option<String>,
    pub node: Option<String>,
}

impl PartOwner {
    pub fn new(group: Option<&str>, node: Option<&str>) -> Self {
        Self { group: group.map(String::from), node: node.map(String::from) }
    }
}

/// A file's text, the offset of each part in it, and what had to be repaired to read it.
#[derive(Clone, Debug, Default)]
pub struct SourceMap {
    text: String,
    line_starts: Vec<usize>,
    offsets: HashMap<PartOwner, Vec<(DocumentPart, usize)>>,
    pub duplicates: Vec<DuplicateName>,
    /// The first line that was not UTF-8, and was read as Windows-1252.
    pub first_legacy_line: Option<usize>,
}

impl SourceMap {
    pub(super) fn new(text: &str) -> Self {
        let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Self { text: text.into(), line_starts, ..Self::default() }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub(super) fn record(&mut self, group: Option<&str>, node: Option<&str>, parts: Vec<(DocumentPart, usize)>) {
        self.offsets.insert(PartOwner::new(group, node), parts);
    }

    /// The position of the part, or of its node when the file left the part out.
    pub fn position(&self, group: Option<&str>, node: Option<&str>, part: &DocumentPart) -> Option<TextPosition> {
        let parts = self.offsets.get(&PartOwner::new(group, node))?;
        let find = |wanted: &DocumentPart| parts.iter().find(|(part, _)| part == wanted);
        find(part).or_else(|| find(&DocumentPart::Whole)).map(|&(_, offset)| self.position_at(offset))
    }

    pub(super) fn position_at(&self, offset: usize) -> TextPosition {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        let start = self.line_starts[line - 1];
        TextPosition { line, ..TextPosition::of(&self.text[start..], offset - start) }
    }
}
