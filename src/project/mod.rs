//! Defines the public [`Project`]: a document together with what it needs from outside, which is its folder and its
//! node library. Nothing here needs a GPU.

mod check;
mod diagnostic;
mod error;
mod paths;
mod storage;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use diagnostic::Diagnostic;
pub use error::Error;

use crate::compile::{self, Network, Problem};
use crate::document::{self, Document, SourceMap, Value};
use crate::export::{ExportError, ExportJob, ExportedShader};
use crate::files;
use crate::library::{self, Library};
use crate::task::Task;
use crate::text::suggestion;
use error::ErrorCause;

/// An open project.
#[derive(Clone)]
pub struct Project {
    pub(crate) document: Document,
    /// The file as it was last read or written.
    pub(crate) origin: Arc<SourceMap>,
    /// `None` until it is saved.
    pub(crate) path: Option<PathBuf>,
    /// Folders of nodes besides the one beside the file.
    pub(crate) libraries: Vec<PathBuf>,
    pub(crate) library: Arc<Library>,
}

impl Project {
    /// Reads a project, and the `node-library` folder beside it if there is one.
    ///
    /// It fails only if the file cannot be read as a project. Problems in the graph are for [`Self::check`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let files::DecodedText { text, first_legacy_line } = files::read_decoded(path)?;
        let mut project = Self::parse(&text, Some(path))?;
        Arc::make_mut(&mut project.origin).first_legacy_line = first_legacy_line;
        Ok(project)
    }

    pub(crate) fn parse(text: &str, path: Option<&Path>) -> Result<Self, Error> {
        let (document, origin) = read_document(text, path.unwrap_or(Path::new("project")))?;
        let library = Library::with_folders(&library_folders(path, &[]));
        Ok(Self { document, origin: Arc::new(origin), path: path.map(PathBuf::from), libraries: Vec::new(), library })
    }

    /// Adds a folder of node definitions. Its kinds replace any of the same name.
    pub fn add_library(&mut self, folder: impl AsRef<Path>) -> Result<(), Error> {
        self.libraries.push(library_folder(folder.as_ref())?);
        self.library = Library::with_folders(&library_folders(self.path.as_deref(), &self.libraries));
        Ok(())
    }

    /// Gives an input a value, from text such as `hills.seed=7`. Any wire into it is disconnected.
    pub fn set(&mut self, assignment: &str) -> Result<(), Error> {
        let refuse = |reason: String| Error::refused(format!("cannot set {assignment}: {reason}"));
        // Names and values may both hold `.` and `=`, so the split is the first that names a node.
        let mut splits = assignment
            .match_indices('=')
            .filter_map(|(at, _)| Some((assignment[..at].trim().rsplit_once('.')?, assignment[at + 1..].trim())));
        let graph = &self.document.graph;
        let split = splits.clone().find(|((node, _), _)| graph.get(node).is_some()).or_else(|| splits.next());
        let ((node, input), text) = split.ok_or_else(|| refuse("write it as node.input=value".into()))?;
        let Some(found) = graph.get(node) else {
            return Err(refuse(format!("there is no node named {node:?}{}", suggestion(node, graph.names()))));
        };
        let mut document = self.document.clone();
        let is_path = self.file_ports(&document, found).iter().any(|port| port == input);
        let value =
            if is_path && !text.starts_with('"') { Value::Text(text.into()) } else { Value::parse_loosely(text) };
        document.graph.disconnect(node, input);
        document.graph.set_value(node, input, Some(value));
        let is_about_it = |problem: &Problem| problem.is_on(node) && problem.port() == Some(input);
        if let Some(problem) = compile::check(&document, &self.library).problems.into_iter().find(is_about_it) {
            return Err(refuse(problem.issue.to_string()));
        }
        self.document = document;
        Ok(())
    }

    /// Gives every node that is not locked another seed. Each number is a variation of its own, and 0 changes nothing.
    pub fn reseed(&mut self, variation: u32) {
        self.document.seed = self.document.seed.wrapping_add(variation);
    }

    /// Another document, with this one's folder and library.
    pub(crate) fn with_document(&self, document: Document) -> Self {
        Self { document, ..self.clone() }
    }

    /// Gives the terrain as one WGSL module. Broken nodes that feed no output do not stand in the way.
    pub fn compile(&self) -> Result<String, Error> {
        Ok(ExportedShader::compile(&self.network())?.standalone.shader.text().into())
    }

    /// Runs an export, which is given this project's network, folder and protected files.
    pub(crate) fn export<T>(
        &self,
        task: &Task,
        work: impl FnOnce(ExportJob<'_>) -> Result<T, ExportError>,
    ) -> Result<T, Error> {
        let name =
            self.path.as_deref().and_then(Path::file_stem).map_or("terrain".into(), |stem| stem.to_string_lossy());
        let network = self.network();
        Ok(work(ExportJob {
            network: &network,
            project_folder: self.folder(),
            project_name: &name,
            inputs: &self.inputs_of(&network),
            task,
        })?)
    }

    /// The folder that its saved settings export to.
    pub(crate) fn export_folder(&self) -> PathBuf {
        files::resolve(self.folder(), self.document.export.folder())
    }

    /// The folder from which its relative paths start.
    pub(crate) fn folder(&self) -> &Path {
        self.path.as_deref().map_or(Path::new("."), files::folder_of)
    }

    /// Checks the graph and expands its groups. Nothing is cached, so each call does that work again.
    pub(crate) fn network(&self) -> Network {
        compile::expand(Arc::new(compile::check(&self.document, &self.library)))
    }
}

/// Parses a project's text. `path` serves only to name the file in an error.
pub(crate) fn read_document(text: &str, path: &Path) -> Result<(Document, SourceMap), Error> {
    Ok(document::parse(text).map_err(|error| ErrorCause::Unreadable { path: path.into(), error })?)
}

/// Checks that a folder of nodes that a user has named exists.
pub(crate) fn library_folder(folder: &Path) -> Result<PathBuf, Error> {
    if folder.is_dir() {
        Ok(folder.into())
    } else {
        Err(Error::refused(format!("there is no folder of nodes at {}", folder.display())))
    }
}

/// Lists the folders of custom nodes: the one beside the project, if it exists, and then those that were named.
pub(crate) fn library_folders(project: Option<&Path>, named: &[PathBuf]) -> Vec<PathBuf> {
    let beside = project.map(|path| path.with_file_name(library::FOLDER)).filter(|folder| folder.is_dir());
    beside.into_iter().chain(named.iter().cloned()).collect()
}
