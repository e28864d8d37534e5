//! Translates the shader to Metal Shading Language 2.1.

use naga::back::msl;
use naga::valid::ModuleInfo;

use super::{ENTRY_POINT, LanguageBackend, TranslationResult, binding_map};

pub const BACKEND: LanguageBackend = LanguageBackend {
    title: "MSL",
    file: "terrain.metal",
    entry_point: ENTRY_POINT,
    is_binary: false,
    translate: Some(translate),
};

fn translate(module: &naga::Module, info: &ModuleInfo) -> TranslationResult<Vec<u8>> {
    let target = |slot| msl::BindTarget {
        buffer: Some(slot),
        texture: Some(slot),
        sampler: Some(msl::BindSamplerTarget::Resource(slot)),
        ..Default::default()
    };
    let resources = msl::EntryPointResources { resources: binding_map(module, target).collect(), ..Default::default() };
    let options = msl::Options {
        lang_version: (2, 1),
        per_entry_point_map: [(ENTRY_POINT.into(), resources)].into(),
        force_loop_bounding: false,
        ..Default::default()
    };
    let (text, _) = msl::write_string(module, info, &options, &Default::default())?;
    Ok(text.into())
}
