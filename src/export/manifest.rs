//! Reads and writes `manifest.json`. It has a part for the maps and a part for the shader, so both can share a folder.
//!
//! Its `written` part is the folder's record of the files that any export has written there, so that they can be told
//! from the artist's own. Tiles are recorded in their stamps instead, since several processes may write them at once.

use std::path::Path;

use serde_json::{Value, json};

use super::job::ExportJob;
use super::{mesh, viewer_page};
use crate::files::{self, FileError, OutputFolder, WrittenFiles};

pub const FILE: &str = "manifest.json";
const GENERATOR: &str = "Orogen";
const WRITTEN: &str = "written";

/// Opens the folder of an export, with the record of the files that earlier exports wrote there.
pub fn open_folder<'a>(job: ExportJob<'a>, folder: &Path) -> OutputFolder<'a> {
    let mut output = OutputFolder::new(folder, WrittenFiles::default(), job.inputs, job.task);
    if let Some(earlier) = read(&output.path) {
        output.written = serde_json::from_value(earlier[WRITTEN].clone()).unwrap_or_default();
        // A manifest without hashes still names its files.
        for name in described_files(&earlier) {
            output.written.0.entry(name).or_default();
        }
    }
    output
}

/// Gives the folder's manifest with one part replaced. The other part is kept if it is of the same project.
pub fn with_part(job: ExportJob<'_>, folder: &Path, part: &str, content: Value) -> Value {
    let mut manifest = json!({
        "generator": GENERATOR,
        "version": 1,
        "name": job.project_name,
        "world": {"size_m": job.network.checked.world.size, "axes": "x east, y up, z south"},
    });
    let is_same = |earlier: &Value| ["version", "name", "world"].iter().all(|key| earlier[key] == manifest[key]);
    manifest = read(folder).filter(is_same).unwrap_or(manifest);
    manifest[part] = content;
    if let Some(fields) = manifest.as_object_mut() {
        fields.remove(WRITTEN);
    }
    manifest
}

pub fn text(manifest: &Value) -> String {
    format!("{manifest:#}\n")
}

/// This comes last in an export, because it records the other files.
pub fn write(mut output: OutputFolder<'_>, mut manifest: Value) -> Result<(), FileError> {
    let described = described_files(&manifest);
    let mut record = output.written.clone();
    record.0.retain(|name, hash| output.path.join(name).is_file() && (hash.is_some() || !described.contains(name)));
    if !record.0.is_empty() {
        manifest[WRITTEN] = json!(record);
    }
    if read(&output.path).is_some() {
        output.written.0.insert(FILE.into(), None);
    }
    let path = output.path.join(FILE);
    output.write(&[FILE.into()], || files::write_text(&path, &text(&manifest)))
}

/// `None` unless Orogen wrote it.
fn read(folder: &Path) -> Option<Value> {
    let manifest: Value = serde_json::from_str(&files::read_text(&folder.join(FILE)).ok()?).ok()?;
    (manifest["generator"] == GENERATOR).then_some(manifest)
}

/// The names of all the files that a manifest refers to. The names of tiles have `{x}` and `{y}` in them.
fn described_files(manifest: &Value) -> Vec<String> {
    let maps = &manifest["maps"];
    let shader = &manifest["shader"];
    let listed = [&maps["files"], &shader["bindings"]].into_iter().filter_map(Value::as_array).flatten();
    let files = listed.chain([&maps["mesh"], shader, &shader["translation"]]).map(|entry| &entry["file"]);
    let mut names = Vec::from_iter(files.chain([&maps["placements"]]).filter_map(Value::as_str).map(String::from));
    if let Some(main_file) = maps["mesh"]["file"].as_str() {
        names.extend(mesh::companion_files(main_file));
    }
    if shader.is_object() {
        names.push(viewer_page::FILE.into());
    }
    names
}

/// Gives the `f64` that prints as this `f32` does. A plain cast would turn 0.1 into 0.10000000149011612.
pub fn widen_as_decimal(number: f32) -> f64 {
    number.to_string().parse().unwrap_or_default()
}
