//! A document together with what it needs from outside: its folder and its node library.

mod diagnostic;
mod error;
mod storage;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::ValueEnum;

pub use diagnostic::Diagnostic;
pub use error::Error;

use crate::compile::{self, Issue, Network, Problem, RasterStep};
use crate::document::{self, Document, Language, Node, Origin, Part, Type, Value};
use crate::export::{ExportError, Job, Module};
use crate::library::{self, Body, Definition, Library};
use crate::task::Task;
use crate::text::suggestion;
use crate::{eval, files};
use error::Cause;

/// An open project.
#[derive(Clone)]
pub struct Project {
    pub(crate) document: Document,
    /// The file as it was last read or written.
    pub(crate) origin: Arc<Origin>,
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
        let files::Decoded { text, first_legacy_line } = files::read_decoded(path)?;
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

    /// Gives an input a value, from text such as `hills.seed=7`. Any wire into it is pulled.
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
        let is_path = self.file_inputs(&document, found).iter().any(|port| port == input);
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

    /// Every problem that can be found without a GPU, in the order of the file. Imported rasters are read through.
    pub fn check(&self) -> Vec<Diagnostic> {
        self.problems(true)
    }

    /// Unless `is_thorough`, an imported file is only seen to exist and to be of a known format.
    pub(crate) fn problems(&self, is_thorough: bool) -> Vec<Diagnostic> {
        let network = self.network();
        let mut of_this_machine = Vec::new();
        for step in RasterStep::all(&network) {
            if step.reads_files() {
                of_this_machine.extend(eval::examine(&step, self.folder(), is_thorough));
            }
            // A job checks its own memory. The project itself is sound, and may fit on another machine.
            let memory = is_thorough.then(|| eval::check_memory(&step, self.document.world)).flatten();
            of_this_machine.extend(memory.map(|it| Problem { issue: Issue::Doubtful(it.issue.to_string()), ..it }));
        }
        of_this_machine.extend(is_thorough.then(|| translation_warning(&network)).flatten());
        let problems = [&self.duplicates()[..], &network.checked.problems, &network.problems, &of_this_machine];
        let file = self.path.as_ref().map(|path| path.display().to_string());
        let mut found: Vec<Diagnostic> = problems
            .into_iter()
            .flatten()
            .map(|problem| Diagnostic::of_problem(problem, file.clone(), &self.origin))
            .collect();
        found.extend(self.origin.first_legacy_line.map(|line| Diagnostic::of_legacy_encoding(file, line)));
        found.sort_by_key(|diagnostic| (diagnostic.line, diagnostic.column));
        let is_unreported = |fault: &&_| !network.checked.problems.iter().any(|problem| problem.reports(fault));
        found.extend(self.library.faults().iter().filter(is_unreported).map(Diagnostic::of_fault));
        found
    }

    /// The terrain as one WGSL module. Broken nodes that feed no output do not stand in the way.
    pub fn compile(&self) -> Result<String, Error> {
        Ok(Module::of(&self.network())?.standalone.shader.text().into())
    }

    /// Runs one of the exports on it.
    pub(crate) fn export<T>(
        &self,
        task: &Task,
        work: impl FnOnce(Job<'_>) -> Result<T, ExportError>,
    ) -> Result<T, Error> {
        let name =
            self.path.as_deref().and_then(Path::file_stem).map_or("terrain".into(), |stem| stem.to_string_lossy());
        let network = self.network();
        Ok(work(Job {
            network: &network,
            folder: self.folder(),
            name: &name,
            inputs: &self.inputs_of(&network),
            task,
        })?)
    }

    /// The folder that its saved settings export to.
    pub(crate) fn export_folder(&self) -> PathBuf {
        files::resolve(self.folder(), self.document.export.folder())
    }

    /// Where its relative paths start.
    pub(crate) fn folder(&self) -> &Path {
        self.path.as_deref().map_or(Path::new("."), files::folder_of)
    }

    pub(crate) fn network(&self) -> Network {
        compile::expand(Arc::new(compile::check(&self.document, &self.library)))
    }

    /// Rewrites a document's relative paths, which start from this project's folder, to start from another.
    pub(crate) fn rebase(&self, document: &mut Document, to: &Path) {
        if files::real_folder(self.folder()) == files::real_folder(to) {
            return;
        }
        self.change_paths(document, |stored| {
            Path::new(stored).is_relative().then(|| files::reference(to, &files::resolve(self.folder(), stored)))
        });
    }

    /// Replaces each path in a document for which `change` gives another.
    pub(crate) fn change_paths(&self, document: &mut Document, change: impl Fn(&str) -> Option<String>) {
        let moved = |value: &Value| value.text().filter(|stored| !stored.is_empty()).and_then(&change).map(Value::Text);
        let before = document.clone();
        document.edit_graphs(|graph| {
            for (name, node) in graph.clone().iter() {
                for port in self.file_inputs(&before, node) {
                    if let Some(value) = node.values.get(&port).and_then(moved) {
                        graph.set_value(name, &port, Some(value));
                    }
                }
            }
        });
        let inputs = document.groups.values_mut().flat_map(|group| &mut group.inputs);
        for input in inputs.filter(|input| input.ty == Type::File) {
            input.default = input.default.as_ref().and_then(moved).or(input.default.take());
        }
    }

    pub(crate) fn duplicates(&self) -> Vec<Problem> {
        let problem = |twin: &document::Duplicate| Problem {
            group: twin.group.clone(),
            ..Problem::at(&twin.kept_as, Part::Whole, Issue::Duplicate(twin.name.clone(), twin.kept_as.clone()))
        };
        self.origin.duplicates.iter().map(problem).collect()
    }

    fn file_inputs(&self, document: &Document, node: &Node) -> Vec<String> {
        let group = node.group().and_then(|name| document.groups.get(name));
        let inputs = group.map(|group| &group.inputs).or_else(|| Some(&self.library.get(&node.kind)?.ok()?.inputs));
        inputs.into_iter().flatten().filter(|input| input.ty == Type::File).map(|input| input.name.clone()).collect()
    }
}

/// Custom code may be sound WGSL and still use something that another language lacks.
fn translation_warning(network: &Network) -> Option<Problem> {
    let is_custom =
        |definition: &Arc<Definition>| matches!(&definition.body, Body::Code(code) if code.module.is_custom);
    let is_reported = network.checked.problems.iter().any(|problem| matches!(problem.issue, Issue::Unportable(_)));
    if is_reported || !network.checked.definitions().any(is_custom) {
        return None;
    }
    let module = Module::of(network).ok()?;
    let error = Language::value_variants().iter().find_map(|&language| module.in_language(language).err())?;
    Some(Problem::of_project(Part::Whole, Issue::Doubtful(error.to_string())))
}

/// `path` is for the error.
pub(crate) fn read_document(text: &str, path: &Path) -> Result<(Document, Origin), Error> {
    Ok(document::parse(text).map_err(|error| Cause::Unreadable { path: path.into(), error })?)
}

/// A folder of nodes that a user has named, which must then exist.
pub(crate) fn library_folder(folder: &Path) -> Result<PathBuf, Error> {
    if folder.is_dir() {
        Ok(folder.into())
    } else {
        Err(Error::refused(format!("there is no folder of nodes at {}", folder.display())))
    }
}

/// The folder beside the project, if it exists, and then those that were named.
pub(crate) fn library_folders(project: Option<&Path>, named: &[PathBuf]) -> Vec<PathBuf> {
    let beside = project.map(|path| path.with_file_name(library::FOLDER)).filter(|folder| folder.is_dir());
    beside.into_iter().chain(named.iter().cloned()).collect()
}
