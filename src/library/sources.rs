//! Gathers the text of the library's files: those embedded in the binary, overridden by those in users' folders.

use std::collections::BTreeMap;
use std::path::Path;

use include_dir::{Dir, include_dir};

use crate::files::read_text;
use crate::wgsl::SourceError;

/// The name of the folder of nodes that is found beside a project.
pub const FOLDER: &str = "node-library";

static EMBEDDED: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/node-library");

/// Folders nest no deeper than this, which also ends a loop of symbolic links.
const MAX_DEPTH: usize = 4;

#[derive(Clone)]
pub struct LibraryFile {
    /// The file's name in messages.
    pub file: String,
    pub content: String,
    pub built_in: bool,
}

pub struct LibrarySources {
    /// By path within the library, such as `noise/fbm.ron`.
    pub files: BTreeMap<String, LibraryFile>,
    pub faults: Vec<SourceError>,
}

impl LibrarySources {
    pub fn built_in() -> Self {
        let files = EMBEDDED.dirs().flat_map(Dir::files).map(|file| {
            let path = with_forward_slashes(file.path());
            let content = String::from_utf8_lossy(file.contents()).replace("\r\n", "\n");
            (path.clone(), LibraryFile { file: format!("{FOLDER}/{path}"), content, built_in: true })
        });
        Self { files: files.collect(), faults: Vec::new() }
    }

    pub fn is_built_in(&self) -> bool {
        self.faults.is_empty() && self.files.values().all(|text| text.built_in)
    }

    pub fn add_folder(&mut self, root: &Path) {
        for name in files_below(root, &mut self.faults) {
            if name.ends_with(".ron") || name.ends_with(".wgsl") {
                self.add_file(name.clone(), &root.join(name));
            }
        }
    }

    fn add_file(&mut self, name: String, path: &Path) {
        let file = path.to_string_lossy().into_owned();
        match read_text(path) {
            Ok(content) if self.files.get(&name).is_some_and(|known| known.content == content) => {}
            Ok(content) => _ = self.files.insert(name, LibraryFile { file, content, built_in: false }),
            Err(error) => self.faults.push(SourceError::new(&file, None, error.to_string())),
        }
    }
}

/// The kind and the RON of each node in the binary.
pub fn built_in_definitions() -> impl Iterator<Item = (String, &'static str)> {
    let files = EMBEDDED.dirs().flat_map(Dir::files);
    files.filter_map(|file| {
        Some((with_forward_slashes(file.path()).strip_suffix(".ron")?.to_owned(), file.contents_utf8()?))
    })
}

/// The paths within `root` of all its files that are not hidden. A folder that cannot be read is added to `faults`.
pub fn files_below(root: &Path, faults: &mut Vec<SourceError>) -> Vec<String> {
    let mut names = Vec::new();
    let mut folders = vec![(root.to_owned(), 0)];
    while let Some((folder, depth)) = folders.pop() {
        let listing =
            folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>());
        let paths = listing.unwrap_or_else(|error| {
            let message = format!("cannot read this folder of nodes: {error}");
            faults.push(SourceError::new(&folder.to_string_lossy(), None, message));
            Vec::new()
        });
        // Text editors keep their locks and backups in hidden files.
        let is_hidden = |path: &Path| path.file_name().is_none_or(|name| name.to_string_lossy().starts_with('.'));
        for path in paths.into_iter().filter(|path| !is_hidden(path)) {
            if !path.is_dir() {
                names.push(with_forward_slashes(path.strip_prefix(root).unwrap_or(&path)));
            } else if depth < MAX_DEPTH {
                folders.push((path, depth + 1));
            }
        }
    }
    names.sort();
    names
}

fn with_forward_slashes(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}
