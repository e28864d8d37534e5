//! Keeps a stamp file for each tile, so that a tiled bake can be resumed. The stamp says whether the tile is up to
//! date, and which of its files Orogen wrote.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::cache::ContentKey;
use crate::files::{self, FileError, OutputFolder, WrittenFiles};

/// The folder of stamps, within the export's folder.
pub const FOLDER: &str = ".finished";
/// Stands for any tile's suffix in the manifest.
pub const SUFFIX_PATTERN: &str = "_x{x}_y{y}";

#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
struct StampRecord {
    /// A hash of everything that the files depend on. It is absent while they are being made.
    key: Option<String>,
    /// The length of each file in bytes, by which a missing or truncated one is noticed.
    lengths: Vec<Option<u64>>,
    /// Every file that has been written for this tile, with any settings. Stamps from the first release lack it.
    files: Option<BTreeSet<String>>,
}

pub struct TileStamp {
    path: PathBuf,
    export_folder: PathBuf,
    record: StampRecord,
}

/// Gives what follows the stem of each of a tile's files.
pub fn suffix([x, y]: [u32; 2]) -> String {
    format!("_x{x}_y{y}")
}

impl TileStamp {
    pub fn read(output: &OutputFolder<'_>, tile: [u32; 2]) -> Self {
        let suffix = suffix(tile);
        let path = output.path.join(FOLDER).join(suffix.trim_start_matches('_'));
        let mut found = files::read_text(&path).ok().and_then(|text| serde_json::from_str::<StampRecord>(&text).ok());
        if let Some(record) = &mut found
            && record.files.is_none()
        {
            let in_manifest = output.written.0.keys().filter(|name| name.contains(SUFFIX_PATTERN));
            record.files = Some(in_manifest.map(|name| name.replace(SUFFIX_PATTERN, &suffix)).collect());
        }
        Self { path, export_folder: output.path.clone(), record: found.unwrap_or_default() }
    }

    pub fn is_finished(&self, key: ContentKey, names: &[String]) -> bool {
        self.record.key == Some(key.to_string()) && self.record.lengths == file_lengths(&self.export_folder, names)
    }

    /// The files have no hashes, because a tile that has changed counts as damaged, and is made again.
    pub fn written_files(&self) -> WrittenFiles {
        WrittenFiles(self.record.files.iter().flatten().map(|name| (name.clone(), None)).collect())
    }

    /// A run that is cut short leaves old and new files together, which no stamp may vouch for.
    pub fn invalidate(&mut self) -> Result<(), FileError> {
        if self.record.key.take().is_some() { self.write() } else { Ok(()) }
    }

    pub fn finish(&mut self, key: ContentKey, names: &[String]) -> Result<(), FileError> {
        self.record.key = Some(key.to_string());
        self.record.lengths = file_lengths(&self.export_folder, names);
        self.record.files.get_or_insert_default().extend(names.iter().cloned());
        self.write()
    }

    fn write(&self) -> Result<(), FileError> {
        files::write_text(&self.path, &format!("{}\n", serde_json::json!(self.record)))
    }
}

fn file_lengths(folder: &Path, names: &[String]) -> Vec<Option<u64>> {
    names.iter().map(|name| Some(folder.join(name).metadata().ok()?.len())).collect()
}
