//! Copies and pastes nodes as text. The text is a small project of its own, with absolute paths so that it means the
//! same in any other project.

use std::path::Path;

use super::{EditError, EditResult, ensure_editable, groups, selected_nodes};
use crate::document::{self, Document, GROUP_PREFIX, Graph, Node};
use crate::editor::session::Session;
use crate::files;
use crate::library::INTERNAL_PREFIX;

pub fn copy(session: &Session) -> Result<String, EditError> {
    Ok(as_text(session, session.document().excerpt(&session.open_graph().graph, &selected_nodes(session)?)))
}

/// Returns the text of a group, together with one new node that uses it.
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
    ensure_editable(session)?;
    if excerpt.graph.iter().any(|(_, node)| node.kind.starts_with(INTERNAL_PREFIX)) {
        return Err(EditError::PastesParts);
    }
    let project = session.project();
    let open_graph = session.open_graph().clone();
    project.change_paths(&mut excerpt, |stored| {
        Path::new(stored).is_absolute().then(|| files::stored_reference(project.folder(), Path::new(stored)))
    });
    session.auto_layout(&mut excerpt);
    let corner = groups::top_left(&excerpt.graph).unwrap_or_default();
    let by = [0, 1].map(|axis| (at[axis] - corner[axis]).round());
    let added = session.try_edit(|document| {
        let nodes = document.adopt(excerpt);
        open_graph.edit(document, |graph| graph.merge(&nodes, by))
    })?;
    session.selection = added.into_values().collect();
    Ok(())
}
