//! Translates the shader to SPIR-V, with debug names so that its functions can be found.

use naga::back::spv;
use naga::valid::ModuleInfo;

use super::{ENTRY_POINT, LanguageBackend, TranslationResult};

pub const BACKEND: LanguageBackend = LanguageBackend {
    title: "SPIR-V",
    file: "terrain.spv",
    entry_point: ENTRY_POINT,
    is_binary: true,
    translate: Some(translate),
};

fn translate(module: &naga::Module, info: &ModuleInfo) -> TranslationResult<Vec<u8>> {
    let flags = spv::WriterFlags::DEBUG | spv::WriterFlags::LABEL_VARYINGS;
    let options = spv::Options { flags, force_loop_bounding: false, ..Default::default() };
    let words = spv::write_vec(module, info, &options, None)?;
    Ok(words.into_iter().flat_map(u32::to_le_bytes).collect())
}
