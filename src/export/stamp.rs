//! The stamp of a tile, which says whether it is finished and which files are Orogen's.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::cache::Key;
use crate::files::{self, FileError, OutputFolder, WrittenFiles};

/// Within the export's folder.
pub const FOLDER: &str = ".finished";

#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
struct Content {
    /// Of all that the files depend on. It is absent while they are being made.
    key: Option<String>,
    lengths: Vec<Option<u64>>,
    /// Every file that has been written for this tile, with any settings. The first release did not list them.
    files: Option<BTreeSet<String>>,
}

pub struct Stamp {
    path: PathBuf,
    folder: PathBuf,
    content: Content,
}

/// What follows the stem of each of a tile's files.
pub fn suffix([x, y]: [u32; 2]) -> String {
    format!("_x{x}_y{y}")
}

impl Stamp {
    pub fn read(output: &OutputFolder<'_>, tile: [u32; 2]) -> Self {
        let suffix = suffix(tile);
        let path = output.path.join(FOLDER).join(suffix.trim_start_matches('_'));
        let found = files::read_text(&path).ok().and_then(|text| serde_json::from_str::<Content>(&text).ok());
        let with_files = |mut content: Content| {
            let in_manifest = output.written.0.keys().filter(|name| name.contains("_x{x}_y{y}"));
            content.files.get_or_insert_with(|| in_manifest.map(|name| name.replace("_x{x}_y{y}", &suffix)).collect());
            content
        };
        Self { path, folder: output.path.clone(), content: found.map(with_files).unwrap_or_default() }
    }

    pub fn is_finished(&self, key: Key, names: &[String]) -> bool {
        self.content.key == Some(key.to_string()) && self.content.lengths == lengths(&self.folder, names)
    }

    /// They have no hashes, because a tile that has changed counts as damaged, and is made again.
    pub fn written_files(&self) -> WrittenFiles {
        WrittenFiles(self.content.files.iter().flatten().map(|name| (name.clone(), None)).collect())
    }

    /// A run that is cut short leaves old and new files together, which no stamp may vouch for.
    pub fn invalidate(&mut self) -> Result<(), FileError> {
        if self.content.key.take().is_some() { self.write() } else { Ok(()) }
    }

    pub fn finish(&mut self, key: Key, names: &[String]) -> Result<(), FileError> {
        self.content.key = Some(key.to_string());
        self.content.lengths = lengths(&self.folder, names);
        self.content.files.get_or_insert_default().extend(names.iter().cloned());
        self.write()
    }

    fn write(&self) -> Result<(), FileError> {
        files::write_text(&self.path, &format!("{}\n", serde_json::json!(self.content)))
    }
}

fn lengths(folder: &Path, names: &[String]) -> Vec<Option<u64>> {
    names.iter().map(|name| Some(folder.join(name).metadata().ok()?.len())).collect()
}
