//! The shader that leaves Orogen, validated, and in the other shading languages.
//!
//! Those need an entry point, so they get a fragment shader that calls each of the functions.

use naga::back::{glsl, hlsl, msl, spv};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{ResourceBinding, ShaderStage};

use super::hlsl::with_portable_selects;
use super::job::ExportError;
use crate::compile::{self, Network, Standalone};
use crate::document::{Language, Type};

pub const ENTRY_POINT: &str = "terrain_fragment";
const FRAGMENT: &str = include_str!("shaders/fragment.wgsl");

type Translated<T> = Result<T, Box<dyn std::error::Error>>;

pub struct Module {
    pub standalone: Standalone,
    pub(super) parsed: naga::Module,
}

impl Language {
    pub fn title(self) -> &'static str {
        ["WGSL", "GLSL", "HLSL", "MSL", "SPIR-V"][self as usize]
    }

    pub(super) fn file(self) -> &'static str {
        ["terrain.wgsl", "terrain.frag.glsl", "terrain.hlsl", "terrain.metal", "terrain.spv"][self as usize]
    }
}

impl Module {
    pub fn of(network: &Network) -> Result<Self, ExportError> {
        let standalone = compile::standalone(network)?;
        let parsed = standalone.shader.validate().map_err(|(fault, _)| ExportError::Refused(fault.to_string()))?;
        Ok(Self { standalone, parsed })
    }

    pub fn in_language(&self, language: Language) -> Result<Vec<u8>, ExportError> {
        let write = match language {
            Language::Wgsl => return Ok(self.standalone.shader.text().into()),
            Language::Glsl => as_glsl,
            Language::Hlsl => as_hlsl,
            Language::Msl => as_msl,
            Language::Spirv => as_spirv,
        };
        let written = self.with_entry_point().and_then(|(module, info)| write(&module, &info));
        written.map_err(|error| {
            ExportError::Refused(format!("the shader cannot be written as {}: {error}", language.title()))
        })
    }

    fn with_entry_point(&self) -> Translated<(naga::Module, ModuleInfo)> {
        let Standalone { shader, prefix, entries, .. } = &self.standalone;
        let call = |(name, ty): &(String, Type)| {
            format!("_ = {name}(s{});", if *ty == Type::Lighting { ", Shading()" } else { "" })
        };
        let entry = match prefix {
            Some(prefix) => FRAGMENT.replace("PREFIX", prefix),
            None => format!(
                "@fragment fn {ENTRY_POINT}(@location(0) place: vec4f) {{ let s = sample_at(place.xyz, place.w); {} }}",
                entries.iter().map(call).collect::<String>()
            ),
        };
        let module = naga::front::wgsl::parse_str(&format!("{}\n{entry}", shader.text()))?;
        let info = Validator::new(ValidationFlags::all(), Capabilities::default()).validate(&module)?;
        Ok((module, info))
    }
}

/// In every language, a resource keeps the number of its binding.
fn bindings<T>(module: &naga::Module, target: impl Fn(u8) -> T) -> impl Iterator<Item = (ResourceBinding, T)> {
    module
        .global_variables
        .iter()
        .filter_map(move |(_, global)| global.binding.map(|at| (at, target(at.binding as u8))))
}

fn as_glsl(module: &naga::Module, info: &ModuleInfo) -> Translated<Vec<u8>> {
    let options = glsl::Options {
        version: glsl::Version::Desktop(450),
        binding_map: bindings(module, |slot| slot).collect(),
        ..Default::default()
    };
    let pipeline =
        glsl::PipelineOptions { shader_stage: ShaderStage::Fragment, entry_point: ENTRY_POINT.into(), multiview: None };
    let mut text = String::new();
    glsl::Writer::new(&mut text, module, info, &options, &pipeline, Default::default())?.write()?;
    Ok(text.into())
}

fn as_hlsl(module: &naga::Module, info: &ModuleInfo) -> Translated<Vec<u8>> {
    let options = hlsl::Options { force_loop_bounding: false, ..Default::default() };
    let mut text = String::new();
    hlsl::Writer::new(&mut text, &options, &Default::default()).write(module, info, None)?;
    Ok(with_portable_selects(&text).into())
}

fn as_msl(module: &naga::Module, info: &ModuleInfo) -> Translated<Vec<u8>> {
    let target = |slot| msl::BindTarget {
        buffer: Some(slot),
        texture: Some(slot),
        sampler: Some(msl::BindSamplerTarget::Resource(slot)),
        ..Default::default()
    };
    let resources = msl::EntryPointResources { resources: bindings(module, target).collect(), ..Default::default() };
    let options = msl::Options {
        lang_version: (2, 1),
        per_entry_point_map: [(ENTRY_POINT.into(), resources)].into(),
        force_loop_bounding: false,
        ..Default::default()
    };
    Ok(msl::write_string(module, info, &options, &Default::default())?.0.into())
}

fn as_spirv(module: &naga::Module, info: &ModuleInfo) -> Translated<Vec<u8>> {
    let flags = spv::WriterFlags::DEBUG | spv::WriterFlags::LABEL_VARYINGS;
    let words =
        spv::write_vec(module, info, &spv::Options { flags, force_loop_bounding: false, ..Default::default() }, None)?;
    Ok(words.into_iter().flat_map(u32::to_le_bytes).collect())
}
