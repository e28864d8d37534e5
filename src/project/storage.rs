//! Saves a project, takes its custom nodes along, and lists the files that it is made of so that no job replaces one.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Error, Project, library_folders};
use crate::compile::Network;
use crate::document;
use crate::eval::source_files;
use crate::files::{self, ProtectedInputs};
use crate::library::{self, NodeFiles, RasterOperation};

impl Project {
    /// Writes the project, whole or not at all. References to files are kept working from the new folder.
    ///
    /// It refuses to replace a file that the project imports, or one of its custom nodes.
    pub fn save(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        self.inputs_besides_itself().check(path)?;
        let mut document = self.document.clone();
        self.rebase_paths(&mut document, files::folder_of(path));
        let text = document.to_string();
        files::write_text(path, &text)?;
        files::remove_abandoned_writes(files::folder_of(path));
        self.origin = document::parse(&text).map(|(_, origin)| Arc::new(origin)).unwrap_or_default();
        self.document = document;
        self.path = Some(path.into());
        Ok(())
    }

    /// The `node-library` folder beside it, if there is one.
    pub(crate) fn own_library_folder(&self) -> Option<PathBuf> {
        library_folders(self.path.as_deref(), &[]).pop()
    }

    /// The custom nodes beside it, if a copy saved at `path` would not find them.
    pub(crate) fn custom_nodes_to_copy(&self, path: &Path) -> Option<NodeFiles> {
        let moves = files::canonical_folder(self.folder()) != files::canonical_folder(files::folder_of(path));
        self.own_library_folder().filter(|_| moves).map(|folder| NodeFiles::all(&folder))
    }

    /// Copies custom nodes to the folder beside it. Gives a warning if that has others of the same names.
    pub(crate) fn copy_custom_nodes(&self, nodes: &NodeFiles) -> Result<Option<String>, Error> {
        let conflicts = nodes.copy_to(&self.folder().join(library::FOLDER))?;
        let conflicts = Vec::from_iter(conflicts.iter().map(|path| path.display().to_string())).join(", ");
        Ok((!conflicts.is_empty()).then(|| {
            format!("custom nodes may differ, because these files were already there, with other content: {conflicts}")
        }))
    }

    /// Lists the files that no job on it may replace: its own file, its custom nodes and every file that it imports.
    pub(crate) fn inputs(&self) -> ProtectedInputs {
        self.inputs_of(&self.network())
    }

    /// Lists the files that saving it may not replace.
    pub(crate) fn inputs_besides_itself(&self) -> ProtectedInputs {
        let mut inputs = self.inputs();
        if let Some(path) = &self.path {
            inputs.allow(path);
        }
        inputs
    }

    pub(super) fn inputs_of(&self, network: &Network) -> ProtectedInputs {
        let mut inputs = ProtectedInputs::default();
        inputs.add("the project", &self.path);
        for file in network.files().filter(|file| !file.stored.is_empty()) {
            let sources = source_files(file.operation, &files::resolve(self.folder(), file.stored));
            inputs.add(&format!("imported by node {:?}", file.node), sources);
        }
        // The network leaves out the nodes that are muted or broken, and their files are the artist's all the same.
        let named = RefCell::new(Vec::new());
        self.change_paths(&mut self.document.clone(), |stored| {
            named.borrow_mut().push(files::resolve(self.folder(), stored));
            None
        });
        for path in named.into_inner() {
            let operation = if path.is_dir() { RasterOperation::SCAN } else { RasterOperation::HEIGHTMAP };
            inputs.add("imported by the project", source_files(operation, &path));
        }
        for folder in library_folders(self.path.as_deref(), &self.libraries) {
            let is_code = |path: &PathBuf| path.extension().is_some_and(|it| it == "ron" || it == "wgsl");
            inputs.add("part of a custom node", NodeFiles::all(&folder).paths().filter(is_code));
        }
        inputs
    }
}
