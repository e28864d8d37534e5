//! Holds the project being edited: its undo history, its compiled network, the selection, and its state against the
//! file on disk. Every change goes through the history, and all derived data is refreshed with it.

mod open_graph;

use std::collections::BTreeSet;
use std::sync::Arc;

pub use open_graph::{NodePort, OpenGraph};

use crate::compile::{self, Issue, Network, Problem};
use crate::document::{Camera, Document, Graph, Group, SourceMap, UndoHistory};
use crate::library::Library;
use crate::project::{Error, Project};

/// How the file differs from what was last read from it or written to it.
pub enum DiskStatus {
    Same,
    /// It changed while there were unsaved edits, and the artist has yet to choose.
    Changed(Box<(Document, SourceMap)>),
    Unreadable(Error),
}

/// A wiring mistake that an edit would introduce.
#[derive(Debug, thiserror::Error)]
pub enum WiringError {
    #[error("it would make a cycle, where a node needs its own result: {nodes}")]
    Cycle { nodes: String },
    #[error("at {node}, {issue}")]
    AtNode { node: String, issue: Box<Issue> },
    #[error("{0}")]
    Other(Box<Issue>),
}

/// Gives a place on the canvas to the nodes that have none.
pub type AutoLayoutFn = fn(&mut Document, &Arc<Library>);

pub struct Session {
    /// Its document is always the history's present.
    project: Project,
    history: UndoHistory,
    saved: Arc<Document>,
    is_unsaved: bool,
    network: Arc<Network>,
    problems: Vec<Problem>,
    open_graph: Arc<OpenGraph>,
    auto_layout: AutoLayoutFn,
    /// Moving the camera is not an edit, so it is kept out of the history. It joins the document when that is saved.
    pub camera: Option<Camera>,
    saved_camera: Option<Camera>,
    pub disk_status: DiskStatus,
    /// The names of the selected nodes, all in the open graph.
    pub selection: BTreeSet<String>,
}

impl Session {
    /// `on_disk` is the document as its file has it, which the project's may already differ from.
    pub fn new(mut project: Project, mut on_disk: Document, arrange: AutoLayoutFn) -> Self {
        let camera = on_disk.camera.take();
        project.document.camera = None;
        arrange(&mut on_disk, &project.library);
        arrange(&mut project.document, &project.library);
        let network = Arc::new(project.network());
        let mut session = Self {
            history: UndoHistory::new(project.document.clone()),
            saved: Arc::new(on_disk),
            is_unsaved: false,
            open_graph: Arc::new(OpenGraph::new(&project.document, &network.checked, &[])),
            network,
            problems: Vec::new(),
            project,
            auto_layout: arrange,
            camera,
            saved_camera: camera,
            disk_status: DiskStatus::Same,
            selection: BTreeSet::new(),
        };
        session.sync_with_history(false);
        session
    }

    pub fn project(&self) -> &Project {
        &self.project
    }

    pub fn document(&self) -> &Document {
        &self.project.document
    }

    /// The graph on the canvas. Every change makes a new `Arc`, so comparing addresses detects a change.
    pub fn open_graph(&self) -> &Arc<OpenGraph> {
        &self.open_graph
    }

    /// The project's group that is open.
    pub fn group(&self) -> Option<&Group> {
        self.document().groups.get(self.open_graph.group.as_ref()?)
    }

    /// The selected node, if there is just one.
    pub fn selected(&self) -> Option<&str> {
        self.selection.first().filter(|_| self.selection.len() == 1).map(String::as_str)
    }

    /// Opens the group at the end of this path of nodes. An empty path opens the project's own graph.
    pub fn enter_path(&mut self, path: &[String]) {
        let left = self.open_graph.path.strip_prefix(path).and_then(<[String]>::first).cloned();
        self.open_graph = Arc::new(OpenGraph::new(&self.project.document, &self.network.checked, path));
        self.selection = left.into_iter().collect();
    }

    /// Every change that affects results makes a new `Arc`, so its address tells whether to evaluate again.
    pub fn network(&self) -> &Arc<Network> {
        &self.network
    }

    pub fn history(&self) -> &UndoHistory {
        &self.history
    }

    pub fn name(&self) -> String {
        self.project
            .path
            .as_ref()
            .and_then(|path| path.file_name())
            .map_or("Untitled".into(), |name| name.to_string_lossy().into())
    }

    pub fn has_unsaved_edits(&self) -> bool {
        self.is_unsaved
    }

    /// Whether closing would lose something that the file does not hold.
    pub fn is_at_risk(&self) -> bool {
        self.has_unsaved_edits() || matches!(self.disk_status, DiskStatus::Unreadable(_))
    }

    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    pub fn edit<R>(&mut self, change: impl FnOnce(&mut Document) -> R) -> R {
        self.with_history(|history| history.edit(change))
    }

    /// Edits the open graph. The graph of a library group is left unchanged.
    pub fn edit_graph<R>(&mut self, change: impl FnOnce(&mut Graph) -> R) -> R {
        let open_graph = self.open_graph.clone();
        self.edit(|document| open_graph.edit(document, change))
    }

    /// Makes an edit, unless it would wire something wrongly.
    pub fn try_edit<R>(&mut self, change: impl FnOnce(&mut Document) -> R) -> Result<R, WiringError> {
        let mut edited = self.document().clone();
        let result = change(&mut edited);
        if let Some(error) = self.new_wiring_error(&edited) {
            return Err(error);
        }
        self.edit(|document| *document = edited);
        Ok(result)
    }

    /// Runs an operation on the history, such as undo, redo or ending a step, and refreshes what depends on it.
    pub fn with_history<R>(&mut self, step: impl FnOnce(&mut UndoHistory) -> R) -> R {
        let before = self.history.present().clone();
        let result = step(&mut self.history);
        if !Arc::ptr_eq(&before, self.history.present()) {
            self.sync_with_history(!before.means_the_same(self.history.present()));
        }
        result
    }

    /// The first wiring mistake that an edited document has and the current one has not.
    pub fn new_wiring_error(&self, edited: &Document) -> Option<WiringError> {
        let mut problems = compile::check(edited, &self.project.library).problems.into_iter();
        problems.find_map(|problem| match &problem.issue {
            _ if self.problems.contains(&problem) => None,
            Issue::Cycle(nodes) => Some(WiringError::Cycle { nodes: nodes.to_string() }),
            Issue::Recursion(_) | Issue::ExtraOption(_) => Some(WiringError::Other(problem.issue.clone().into())),
            Issue::Mismatch { .. } | Issue::Disagreement { .. } | Issue::TakesNoWire => Some(match &problem.node {
                Some(node) => WiringError::AtNode { node: node.clone(), issue: problem.issue.clone().into() },
                None => WiringError::Other(problem.issue.clone().into()),
            }),
            _ => None,
        })
    }

    /// Gives a place on the canvas to those of a document's nodes that have none.
    pub fn auto_layout(&self, document: &mut Document) {
        (self.auto_layout)(document, &self.project.library);
    }

    pub fn set_library(&mut self, library: Arc<Library>) {
        self.project.library = library;
        self.refresh();
    }

    /// Compiles the project again, as is needed when an imported file has changed.
    pub fn refresh(&mut self) {
        self.sync_with_history(true);
    }

    fn sync_with_history(&mut self, means_something_else: bool) {
        self.project.document = Document::clone(self.history.present());
        self.is_unsaved = *self.history.present() != self.saved;
        if means_something_else {
            self.network = Arc::new(self.project.network());
        }
        let document = &self.project.document;
        let network = &self.network;
        self.problems = self.project.duplicate_name_problems();
        self.problems.retain(|twin| {
            twin.group.is_some() || twin.node.as_ref().is_some_and(|name| document.graph.get(name).is_some())
        });
        self.problems.extend(network.checked.problems.iter().chain(&network.problems).cloned());
        self.open_graph = Arc::new(OpenGraph::new(document, &network.checked, &self.open_graph.path));
        self.selection.retain(|name| self.open_graph.contains(name));
    }

    /// The project as it should be written.
    pub fn to_save(&self) -> Project {
        let mut project = self.project.clone();
        project.document.camera = self.camera;
        project
    }

    /// Takes note of a finished save. Edits made since it began stay unsaved.
    pub fn mark_saved(&mut self, mut written: Project) {
        let before = self.project.clone();
        self.history.rewrite(|document| before.rebase_paths(document, written.folder()));
        self.saved_camera = written.document.camera.take();
        self.saved = Arc::new(written.document.clone());
        self.project = Project { library: before.library, ..written };
        self.disk_status = DiskStatus::Same;
        self.refresh();
    }

    /// Restores recovered work, as one edit.
    pub fn restore(&mut self, mut document: Document) {
        self.camera = document.camera.take().or(self.camera);
        self.auto_layout(&mut document);
        self.edit(|present| *present = document);
    }

    /// Follows a change to the file, unless that would overwrite unsaved edits. Returns whether it did.
    pub fn file_changed(&mut self, read: Result<(Document, SourceMap), Error>) -> bool {
        self.disk_status = match read {
            Ok((_, origin)) if origin.text() == self.project.origin.text() => DiskStatus::Same,
            Ok(read) => DiskStatus::Changed(read.into()),
            Err(error) => DiskStatus::Unreadable(error),
        };
        let follow = matches!(self.disk_status, DiskStatus::Changed(_)) && !self.has_unsaved_edits();
        if follow {
            self.resolve_conflict(true);
        }
        follow
    }

    /// Ends a conflict with the file's version if `take_it`, or else with the artist's. Taking the file's can be
    /// undone.
    pub fn resolve_conflict(&mut self, take_it: bool) {
        let DiskStatus::Changed(read) = std::mem::replace(&mut self.disk_status, DiskStatus::Same) else { return };
        let (mut document, origin) = *read;
        let camera = document.camera.take();
        self.auto_layout(&mut document);
        self.project.origin = Arc::new(origin);
        if take_it {
            self.history.close_step();
            self.history.edit(|present| *present = document.clone());
            self.history.close_step();
            self.camera = if camera == self.saved_camera { self.camera } else { camera };
        }
        self.saved = Arc::new(document);
        self.saved_camera = camera;
        self.refresh();
    }
}
