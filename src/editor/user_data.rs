//! Reads and writes the artist's own data folder: preferences, panel layout, saved groups and presets. It also says
//! where autosaves and logs go. The names of serialised fields must not change.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::workers::QualitySettings;
use crate::document::{self, Document, ReadError};
use crate::files::{self, FileError};
use crate::library::NodePreset;

const MAX_RECENT: usize = 12;

#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub struct Preferences {
    /// The display scale, which multiplies the system's own.
    pub scale: f32,
    pub thumbnails: bool,
    pub start_screen: bool,
    /// Whether the viewport shows what its frames cost.
    pub frame_profile: bool,
    pub detail: QualitySettings,
    /// The label of the adapter to start on. `None` for the fastest.
    pub gpu: Option<String>,
    /// Recently opened projects, the newest first.
    pub recent: Vec<PathBuf>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            scale: 1.0,
            thumbnails: true,
            start_screen: true,
            frame_profile: false,
            detail: QualitySettings::default(),
            gpu: None,
            recent: Vec::new(),
        }
    }
}

impl Preferences {
    pub fn add_recent(&mut self, path: &Path) {
        // RON cannot hold a path that is not Unicode.
        let Some(path) = std::path::absolute(path).ok().filter(|path| path.to_str().is_some()) else { return };
        self.recent.retain(|known| *known != path);
        self.recent.insert(0, path);
        self.recent.truncate(MAX_RECENT);
    }
}

/// Why a file in the artist's own library cannot be used.
#[derive(Debug, thiserror::Error)]
pub enum UserLibraryError {
    #[error(transparent)]
    File(FileError),
    #[error("{}: {error}", path.display())]
    Syntax { path: PathBuf, error: ReadError },
}

#[derive(Clone)]
pub struct UserData(PathBuf);

impl UserData {
    /// The system's place for a program's data.
    pub fn of_user() -> Self {
        Self::at(&eframe::storage_dir("orogen").unwrap_or_else(|| std::env::temp_dir().join("orogen")))
    }

    pub fn at(folder: &Path) -> Self {
        Self(folder.into())
    }

    pub fn autosaves(&self) -> PathBuf {
        self.0.join("autosave")
    }

    pub fn logs(&self) -> PathBuf {
        self.0.join("logs")
    }

    /// A file that is missing or damaged gives the defaults.
    pub fn preferences(&self) -> Preferences {
        let text = files::read_text(&self.0.join("preferences.ron")).unwrap_or_default();
        let read: Preferences = ron::from_str(&text).unwrap_or_default();
        Preferences { scale: if (0.5..=4.0).contains(&read.scale) { read.scale } else { 1.0 }, ..read }
    }

    pub fn save_preferences(&self, preferences: Preferences) -> Result<(), FileError> {
        let text = ron::ser::to_string_pretty(&preferences, Default::default()).unwrap_or_default();
        files::write_text(&self.0.join("preferences.ron"), &text)
    }

    pub fn layout(&self) -> Option<String> {
        files::read_text(&self.0.join("layout.ron")).ok()
    }

    pub fn save_layout(&self, text: String) -> Result<(), FileError> {
        files::write_text(&self.0.join("layout.ron"), &text)
    }

    /// The artist's own library, and what is wrong with the files in it that cannot be read.
    pub fn library(&self) -> (Vec<Arc<Document>>, Vec<UserLibraryError>) {
        let mut groups = Vec::new();
        let mut faults = Vec::new();
        for path in ron_files(&self.0.join("library")) {
            let text = files::read_text(&path).map_err(UserLibraryError::File);
            match text.and_then(|text| document::parse(&text).map_err(|error| UserLibraryError::Syntax { path, error }))
            {
                Ok((excerpt, _)) => groups.push(Arc::new(excerpt)),
                Err(fault) => faults.push(fault),
            }
        }
        (groups, faults)
    }

    fn presets_folder(&self, kind: &str) -> PathBuf {
        self.0.join("presets").join(files::portable_name(&kind.replace('/', "-")))
    }

    /// The artist's own presets for a kind of node, each with its file, and what is wrong with any other file there.
    pub fn presets(&self, kind: &str) -> (Vec<(NodePreset, PathBuf)>, Vec<UserLibraryError>) {
        let mut presets = Vec::new();
        let mut faults = Vec::new();
        for path in ron_files(&self.presets_folder(kind)) {
            let text = files::read_text(&path).map_err(UserLibraryError::File);
            let syntax = |error| UserLibraryError::Syntax { path: path.clone(), error };
            match text.and_then(|text| document::parse_ron(&text).map_err(syntax)) {
                Ok(preset) => presets.push((preset, path)),
                Err(fault) => faults.push(fault),
            }
        }
        (presets, faults)
    }

    /// Saves a preset in a file of its own, and replaces none.
    pub fn save_preset(&self, kind: &str, preset: &NodePreset) -> Result<(), FileError> {
        let path = |name: &str| self.presets_folder(kind).join(format!("{name}.ron"));
        let path = path(&document::free_name(&files::portable_name(&preset.name), |name| path(name).exists()));
        files::write_text(&path, &ron::ser::to_string_pretty(preset, Default::default()).unwrap_or_default())
    }

    /// Saves a group, and never replaces a different group of the same name. Returns the file.
    pub fn save_to_library(&self, name: &str, text: &str) -> Result<PathBuf, FileError> {
        let path = |name: &str| self.0.join("library").join(format!("{name}.ron"));
        let is_taken = |name: &str| path(name).exists() && files::read_text(&path(name)).ok().as_deref() != Some(text);
        let path = path(&document::free_name(&files::portable_name(name), is_taken));
        files::write_text(&path, text).map(|()| path)
    }
}

fn ron_files(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let mut paths = Vec::from_iter(paths.filter(|path| path.extension().is_some_and(|it| it == "ron")));
    paths.sort();
    paths
}
