//! Translates the shader to a fragment shader in desktop GLSL 4.50.

use naga::ShaderStage;
use naga::back::glsl;
use naga::valid::ModuleInfo;

use super::{ENTRY_POINT, LanguageBackend, TranslationResult, binding_map};

pub const BACKEND: LanguageBackend = LanguageBackend {
    title: "GLSL",
    file: "terrain.frag.glsl",
    entry_point: "main",
    is_binary: false,
    translate: Some(translate),
};

fn translate(module: &naga::Module, info: &ModuleInfo) -> TranslationResult<Vec<u8>> {
    let options = glsl::Options {
        version: glsl::Version::Desktop(450),
        binding_map: binding_map(module, |slot| slot).collect(),
        ..Default::default()
    };
    let pipeline =
        glsl::PipelineOptions { shader_stage: ShaderStage::Fragment, entry_point: ENTRY_POINT.into(), multiview: None };
    let mut text = String::new();
    glsl::Writer::new(&mut text, module, info, &options, &pipeline, Default::default())?.write()?;
    Ok(text.into())
}
