//! Nodes as text: a small project of their own, with absolute paths so that it means the same anywhere.

use std::path::Path;

use super::{EditError, EditResult, chosen, groups, unlocked};
use crate::document::{self, Document, GROUP_PREFIX, Graph, Node};
use crate::editor::session::Session;
use crate::files;
use crate::library::PARTS;

pub fn copy(session: &Session) -> Result<String, EditError> {
    Ok(as_text(session, session.document().excerpt(&session.sheet().graph, &chosen(session)?)))
}

/// One fresh use of a group.
pub fn copy_group(session: &Session, name: &str) -> String {
    let mut graph = Graph::default();
    graph.add(name, Node { at: Some([0.0; 2]), ..Node::new(&format!("{GROUP_PREFIX}{name}")) });
    as_text(session, session.document().excerpt(&graph, &[name.to_owned()].into()))
}

fn as_text(session: &Session, mut excerpt: Document) -> String {
    let project = session.project();
    let folder = std::path::absolute(session.project().folder()).unwrap_or_default();
    project.change_paths(&mut excerpt, |stored| Some(files::resolve(&folder, stored).to_string_lossy().into()));
    excerpt.to_string()
}

pub fn parse(text: &str) -> Result<Document, EditError> {
    let is_project = text.contains("Project(");
    let refuse = |error| {
        if is_project { EditError::UnreadableClipboard(error) } else { EditError::EmptyClipboard }
    };
    document::parse(text.trim_start_matches('\u{feff}')).map(|(document, _)| document).map_err(refuse)
}

/// Adds an excerpt's nodes with their top left at a place on the canvas, and selects them.
pub fn paste(session: &mut Session, mut excerpt: Document, at: [f32; 2]) -> EditResult {
    unlocked(session)?;
    if excerpt.graph.iter().any(|(_, node)| node.kind.starts_with(PARTS)) {
        return Err(EditError::PastesParts);
    }
    let project = session.project();
    let sheet = session.sheet().clone();
    project.change_paths(&mut excerpt, |stored| {
        Path::new(stored).is_absolute().then(|| files::reference(project.folder(), Path::new(stored)))
    });
    session.arrange(&mut excerpt);
    let corner = groups::corner(&excerpt.graph).unwrap_or_default();
    let by = [0, 1].map(|axis| (at[axis] - corner[axis]).round());
    let added = session.attempt(|document| {
        let nodes = document.adopt(excerpt);
        sheet.edit(document, |graph| graph.merge(&nodes, by))
    })?;
    session.selection = added.into_values().collect();
    Ok(())
}
