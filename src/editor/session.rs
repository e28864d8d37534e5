//! The project being edited: its history, its checked graph, and how it stands against its file.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::compile::{self, Issue, Network, Problem};
use crate::document::{Camera, Document, History, Link, Origin, Part};
use crate::library::Library;
use crate::project::Project;

/// How the file differs from what was last read from it or written to it.
pub enum OnDisk {
    Same,
    /// It changed while there were unsaved edits, and the artist has yet to choose.
    Changed(Box<(Document, Origin)>),
    Unreadable(String),
}

/// Gives a place on the canvas to the nodes that have none.
pub type Arrange = fn(&mut Document, &Arc<Library>);

pub struct Session {
    /// Its document is always the history's present.
    project: Project,
    history: History,
    saved: Arc<Document>,
    network: Arc<Network>,
    arrange: Arrange,
    /// Looking around is no edit, so the camera is kept out of the history, and joins the document when it is saved.
    pub camera: Option<Camera>,
    saved_camera: Option<Camera>,
    pub on_disk: OnDisk,
    pub selection: BTreeSet<String>,
}

impl Session {
    /// `on_disk` is the document as its file has it, which the project's may already differ from.
    pub fn new(mut project: Project, mut on_disk: Document, arrange: Arrange) -> Self {
        let camera = on_disk.camera.take();
        project.document.camera = None;
        arrange(&mut on_disk, &project.library);
        arrange(&mut project.document, &project.library);
        Self {
            history: History::new(project.document.clone()),
            saved: Arc::new(on_disk),
            network: Arc::new(project.network()),
            project,
            arrange,
            camera,
            saved_camera: camera,
            on_disk: OnDisk::Same,
            selection: BTreeSet::new(),
        }
    }

    pub fn project(&self) -> &Project {
        &self.project
    }

    pub fn document(&self) -> &Document {
        &self.project.document
    }

    /// A new one is made by every change, so its address tells whether anything has changed.
    pub fn network(&self) -> &Arc<Network> {
        &self.network
    }

    pub fn history(&self) -> &History {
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
        !Arc::ptr_eq(self.history.present(), &self.saved) && *self.history.present() != self.saved
    }

    /// Whether closing would lose something that the file does not hold.
    pub fn is_at_risk(&self) -> bool {
        self.has_unsaved_edits() || matches!(self.on_disk, OnDisk::Unreadable(_))
    }

    pub fn problems(&self) -> Vec<Problem> {
        let mut problems = self.project.duplicates();
        problems.retain(|twin| {
            twin.group.is_some() || twin.node.as_ref().is_some_and(|name| self.document().graph.get(name).is_some())
        });
        problems.extend(self.network.checked.problems.iter().chain(&self.network.problems).cloned());
        problems
    }

    pub fn edit<R>(&mut self, change: impl FnOnce(&mut Document) -> R) -> R {
        self.step(|history| history.edit(change))
    }

    /// Undoes, redoes, or ends a step.
    pub fn step<R>(&mut self, step: impl FnOnce(&mut History) -> R) -> R {
        let before = self.history.present().clone();
        let result = step(&mut self.history);
        if !Arc::ptr_eq(&before, self.history.present()) {
            self.refresh();
        }
        result
    }

    /// Why a wire would be wrong, if it would.
    pub fn refusal(&self, from: Link<'_>, node: &str, input: &str) -> Option<String> {
        let mut wired = self.document().clone();
        wired.graph.connect(from, node, input);
        let is_here = |problem: &Problem| problem.is_on(node) && problem.part == Part::Link(input.into());
        let is_wiring = |problem: &Problem| {
            matches!(
                problem.issue,
                Issue::Mismatch { .. } | Issue::Disagreement { .. } | Issue::Cycle(_) | Issue::TakesNoWire
            )
        };
        let caused = compile::check(&wired, &self.project.library).problems.into_iter();
        let caused = caused.filter(|problem| {
            is_here(problem) || is_wiring(problem) && !self.network.checked.problems.contains(problem)
        });
        caused.min_by_key(|problem| !is_here(problem)).map(|problem| match &problem.issue {
            Issue::Cycle(nodes) => format!("it would make a cycle, where a node needs its own result: {nodes}"),
            issue if is_here(&problem) => issue.to_string(),
            _ => format!("it would break {problem}"),
        })
    }

    pub fn set_library(&mut self, library: Arc<Library>) {
        self.project.library = library;
        self.refresh();
    }

    /// Starts everything downstream again, as when an imported file has changed.
    pub fn refresh(&mut self) {
        self.project.document = Document::clone(self.history.present());
        self.network = Arc::new(self.project.network());
        self.selection.retain(|name| self.project.document.graph.get(name).is_some());
    }

    /// The project as it should be written.
    pub fn to_save(&self) -> Project {
        let mut project = self.project.clone();
        project.document.camera = self.camera;
        project
    }

    /// Takes note of a finished save. Edits made since it began stay unsaved.
    pub fn saved_as(&mut self, mut written: Project) {
        let before = self.project.clone();
        self.history.rewrite(|document| before.rebase(document, written.folder()));
        self.saved_camera = written.document.camera.take();
        self.saved = Arc::new(written.document.clone());
        self.project = Project { library: before.library, ..written };
        self.on_disk = OnDisk::Same;
        self.refresh();
    }

    /// Follows a change to the file, unless that would overwrite unsaved edits. Returns whether it did.
    pub fn file_changed(&mut self, read: Result<(Document, Origin), String>) -> bool {
        self.on_disk = match read {
            Ok((_, origin)) if origin.text() == self.project.origin.text() => OnDisk::Same,
            Ok(read) => OnDisk::Changed(read.into()),
            Err(error) => OnDisk::Unreadable(error),
        };
        let follow = matches!(self.on_disk, OnDisk::Changed(_)) && !self.has_unsaved_edits();
        if follow {
            self.settle_with_file(true);
        }
        follow
    }

    /// Ends a conflict, with the file's version or with the artist's. Taking the file's can be undone.
    pub fn settle_with_file(&mut self, take_it: bool) {
        let OnDisk::Changed(read) = std::mem::replace(&mut self.on_disk, OnDisk::Same) else { return };
        let (mut document, origin) = *read;
        let camera = document.camera.take();
        (self.arrange)(&mut document, &self.project.library);
        self.project.origin = Arc::new(origin);
        if take_it {
            self.history.close_step();
            self.history.edit(|present| *present = document.clone());
            self.history.close_step();
            self.camera = if camera == self.saved_camera { self.camera } else { camera };
        }
        (self.saved, self.saved_camera) = (Arc::new(document), camera);
        self.refresh();
    }
}
