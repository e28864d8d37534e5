//! Generates `index.html`, a web page that draws an exported shader with WebGPU, from the templates in this folder.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::Value;

use crate::render::ViewerSettings;

pub const FILE: &str = "index.html";

/// A page that is opened from the disk may not read the files beside it, so up to this many bytes it embeds copies.
const MAX_EMBEDDED_BYTES: usize = 48 << 20;

/// `files` are names with their contents. The artist's text is only in those, as Base64, so it cannot become markup.
pub fn html(outlook: &ViewerSettings, files: &[(String, Vec<u8>)]) -> String {
    let fits = files.iter().map(|(_, bytes)| bytes.len()).sum::<usize>() <= MAX_EMBEDDED_BYTES;
    let embedded = if fits { files } else { &[] };
    let copies = embedded.iter().map(|(name, bytes)| (name.clone(), BASE64_STANDARD.encode(bytes)));
    include_str!("index.html")
        .replace("$SCRIPT", include_str!("viewer.js"))
        .replace("$SHADER", include_str!("viewer.wgsl"))
        .replace("$OUTLOOK", &serde_json::to_string(outlook).unwrap_or_default())
        .replace("$COPIES", &copies.collect::<Value>().to_string())
}
