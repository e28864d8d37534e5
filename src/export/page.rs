//! `index.html`, which draws an exported shader with WebGPU.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::Value;

use crate::render::Outlook;

pub const FILE: &str = "index.html";

/// A page that is opened from the disk may not read the files beside it, so up to this size it has copies.
const MAX_COPIES: usize = 48 << 20;

/// None of the artist's text is in it as text, so none can be taken for markup.
pub fn html(outlook: &Outlook, files: &[(String, Vec<u8>)]) -> String {
    let fits = files.iter().map(|(_, bytes)| bytes.len()).sum::<usize>() <= MAX_COPIES;
    let copies = files.iter().filter(|_| fits).map(|(name, bytes)| (name.clone(), BASE64_STANDARD.encode(bytes)));
    include_str!("page/index.html")
        .replace("$SCRIPT", include_str!("page/viewer.js"))
        .replace("$SHADER", include_str!("page/viewer.wgsl"))
        .replace("$OUTLOOK", &serde_json::to_string(outlook).unwrap_or_default())
        .replace("$COPIES", &copies.collect::<Value>().to_string())
}
