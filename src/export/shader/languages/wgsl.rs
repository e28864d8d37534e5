//! WGSL is the language that the compiler emits, so it needs no translation and is given no entry point.

use super::{ENTRY_POINT, LanguageBackend};

pub const BACKEND: LanguageBackend = LanguageBackend {
    title: "WGSL",
    file: "terrain.wgsl",
    entry_point: ENTRY_POINT,
    is_binary: false,
    translate: None,
};
