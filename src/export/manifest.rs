//! `manifest.json`, which has a part for the maps and a part for the shader, so that both can share a folder.
//!
//! Its `written` part is the folder's record of the files that any export has written there, so that they can be told
//! from the artist's own. Tiles are recorded in their stamps instead, since several processes may write them at once.

use std::path::Path;

use serde_json::{Value, json};

use super::job::Job;
use super::page;
use crate::files::{self, FileError, OutputFolder, WrittenFiles};

pub const FILE: &str = "manifest.json";
const GENERATOR: &str = "Orogen";
const WRITTEN: &str = "written";

/// The folder of an export, with the record of the earlier ones.
pub fn open_folder<'a>(job: Job<'a>, folder: &Path) -> OutputFolder<'a> {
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

/// The folder's manifest with one part replaced. The other is kept if it is of the same project.
pub fn with_part(job: Job<'_>, folder: &Path, part: &str, content: Value) -> Value {
    let mut manifest = json!({
        "generator": GENERATOR,
        "version": 1,
        "name": job.name,
        "world": {"size_m": job.network.checked.world.size, "axes": "x east, y up, z south"},
    });
    let is_same = |earlier: &Value| ["version", "name", "world"].iter().all(|key| earlier[key] == manifest[key]);
    manifest = read(folder).filter(is_same).unwrap_or(manifest);
    manifest[part] = content;
    manifest.as_object_mut().map(|fields| fields.remove(WRITTEN));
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

/// Those of tiles have `{x}` and `{y}` in them.
fn described_files(manifest: &Value) -> Vec<String> {
    let maps = &manifest["maps"];
    let shader = &manifest["shader"];
    let listed = [&maps["files"], &shader["bindings"]].into_iter().filter_map(Value::as_array).flatten();
    let files = listed.chain([&maps["mesh"], shader, &shader["translation"]]).map(|entry| &entry["file"]);
    let mut names = Vec::from_iter(files.chain([&maps["placements"]]).filter_map(Value::as_str).map(String::from));
    names.extend(maps["mesh"]["file"].as_str().and_then(|mesh| Some(format!("{}.mtl", mesh.strip_suffix(".obj")?))));
    names.extend(shader.is_object().then(|| page::FILE.into()));
    names
}

/// The double that is written as this float is, without the digits that widening would add.
pub fn short(number: f32) -> f64 {
    number.to_string().parse().unwrap_or_default()
}
