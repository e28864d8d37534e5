//! Compiles a project to the standalone shader that leaves Orogen, validates it, and gives it in any shading language.
//!
//! naga's back ends need an entry point, and keep only what it calls. So before translation the module is given a
//! fragment shader that calls each of its functions.

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};

use super::languages::{ENTRY_POINT, TranslationResult};
use crate::compile::{self, Network, StandaloneShader};
use crate::document::{ShaderLanguage, Type};
use crate::export::error::ExportError;

/// The entry point for a project that has an output node.
const FRAGMENT_SHADER: &str = include_str!("fragment.wgsl");

pub struct ExportedShader {
    pub standalone: StandaloneShader,
    pub(super) module: naga::Module,
}

impl ExportedShader {
    pub fn compile(network: &Network) -> Result<Self, ExportError> {
        let standalone = compile::standalone(network)?;
        let module = standalone.shader.validate().map_err(|(fault, _)| ExportError::Refused(fault.to_string()))?;
        Ok(Self { standalone, module })
    }

    pub fn in_language(&self, language: ShaderLanguage) -> Result<Vec<u8>, ExportError> {
        let Some(translate) = language.backend().translate else { return Ok(self.standalone.shader.text().into()) };
        let translated = self.with_entry_point().and_then(|(module, info)| translate(&module, &info));
        translated.map_err(|error| {
            ExportError::Refused(format!("the shader cannot be written as {}: {error}", language.title()))
        })
    }

    fn with_entry_point(&self) -> TranslationResult<(naga::Module, ModuleInfo)> {
        let StandaloneShader { shader, prefix, entries, .. } = &self.standalone;
        let call = |(name, ty): &(String, Type)| {
            format!("_ = {name}(s{});", if *ty == Type::Lighting { ", Shading()" } else { "" })
        };
        let entry_point = match prefix {
            Some(prefix) => FRAGMENT_SHADER.replace("PREFIX", prefix),
            None => format!(
                "@fragment fn {ENTRY_POINT}(@location(0) place: vec4f) {{ let s = sample_at(place.xyz, place.w); {} }}",
                entries.iter().map(call).collect::<String>()
            ),
        };
        let module = naga::front::wgsl::parse_str(&format!("{}\n{entry_point}", shader.text()))?;
        let info = Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&module)?;
        Ok((module, info))
    }
}
