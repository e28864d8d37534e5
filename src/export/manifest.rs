//! `manifest.json`, which has a part for the maps and a part for the shader, so that both can share a folder.

use std::path::Path;

use serde_json::{Value, json};

use super::job::Job;
use crate::files::{self, FileError};

pub const FILE: &str = "manifest.json";

/// Replaces one part, and keeps the other if it is of the same project. Returns the text.
pub fn write(job: Job<'_>, folder: &Path, part: &str, content: Value) -> Result<String, FileError> {
    let mut manifest = json!({
        "generator": "Orogen",
        "version": 1,
        "name": job.name,
        "world": {"size_m": job.network.checked.world.size, "axes": "x east, y up, z south"},
    });
    let path = folder.join(FILE);
    let earlier = files::read_text(&path).ok().and_then(|text| serde_json::from_str::<Value>(&text).ok());
    let is_same =
        |earlier: &Value| ["generator", "version", "name", "world"].iter().all(|key| earlier[key] == manifest[key]);
    manifest = earlier.filter(is_same).unwrap_or(manifest);
    manifest[part] = content;
    let text = format!("{manifest:#}\n");
    files::write_text(&path, &text).map(|()| text)
}

/// The double that is written as this float is, without the digits that widening would add.
pub fn short(number: f32) -> f64 {
    number.to_string().parse().unwrap_or_default()
}
