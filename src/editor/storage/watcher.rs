//! Notices changes to the files that a project is made from.
//!
//! Folders are watched rather than files, because many programs save by renaming a new file over
//! the old one, which would end a watch on the old.

use std::path::{Path, PathBuf};

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher};

use crate::{files, library};

/// The files and folders that matter, as the project names them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct WatchedPaths {
    pub project: Option<PathBuf>,
    /// Folders of nodes besides the one next to the project, which is watched even before it exists.
    pub libraries: Vec<PathBuf>,
    /// Files, or folders of map tiles with their subfolders.
    pub rasters: Vec<PathBuf>,
    /// The folders of texture sets.
    pub texture_sets: Vec<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ChangedFile {
    Library,
    Import,
    Project,
}

pub struct FileWatcher {
    watcher: RecommendedWatcher,
    /// Absolute paths, both as named and with their links followed.
    targets: Vec<(PathBuf, ChangedFile)>,
    folders: Vec<(PathBuf, RecursiveMode)>,
}

impl FileWatcher {
    pub fn new(report: impl Fn(Vec<PathBuf>) + Send + 'static) -> notify::Result<Self> {
        let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| match event {
            // Reading a file is an event too, and reloading on it would never end.
            Ok(event) if !matches!(event.kind, EventKind::Access(_)) => report(event.paths),
            _ => {}
        })?;
        Ok(Self { watcher, targets: Vec::new(), folders: Vec::new() })
    }

    /// Watches these paths. Call it again after a change, since folders come and go.
    pub fn set_paths(&mut self, watched: &WatchedPaths) -> notify::Result<()> {
        let beside = watched.project.iter().map(|project| project.with_file_name(library::FOLDER));
        let libraries = beside.chain(watched.libraries.iter().cloned()).map(|path| (path, ChangedFile::Library));
        let project = watched.project.iter().map(|path| (path.clone(), ChangedFile::Project));
        let imports =
            watched.rasters.iter().chain(&watched.texture_sets).map(|path| (path.clone(), ChangedFile::Import));
        let both = |(path, what): (PathBuf, ChangedFile)| {
            let named = files::canonical_folder(files::folder_of(&path)).join(path.file_name().unwrap_or_default());
            [(named, what), (files::canonical_folder(&path), what)]
        };
        self.targets = libraries.chain(project).chain(imports).flat_map(both).collect();

        let inside = self.targets.iter().filter(|(path, _)| path.is_dir());
        let is_scan = |path: &Path| {
            watched.texture_sets.iter().any(|scan| files::canonical_folder(scan) == files::canonical_folder(path))
        };
        let depth = |path| if is_scan(path) { RecursiveMode::NonRecursive } else { RecursiveMode::Recursive };
        let mut folders: Vec<_> = inside.map(|(path, _)| (path.clone(), depth(path))).collect();
        folders.dedup();
        for around in
            self.targets.iter().filter_map(|(path, _)| path.ancestors().skip(1).find(|folder| folder.is_dir()))
        {
            if !folders.iter().any(|(folder, mode)| {
                folder == around || *mode == RecursiveMode::Recursive && around.starts_with(folder)
            }) {
                folders.push((around.into(), RecursiveMode::NonRecursive));
            }
        }
        for (stale, _) in self.folders.iter().filter(|folder| !folders.contains(folder)) {
            // A folder that has gone took its watch with it.
            self.watcher.unwatch(stale).ok();
        }
        self.folders = folders;
        self.folders.iter().map(|(folder, mode)| self.watcher.watch(folder, *mode)).fold(Ok(()), Result::and)
    }

    pub fn affected_by(&self, path: &Path) -> impl Iterator<Item = ChangedFile> {
        self.targets
            .iter()
            .filter(move |(target, _)| path.starts_with(target) || target.starts_with(path))
            .map(|&(_, what)| what)
    }
}
