//! Translates the exported WGSL with naga's back ends. Each language is one file here, and one row in
//! [`Language::backend`].
//!
//! In every language, a resource keeps the number of its WGSL binding.

mod glsl;
mod hlsl;
mod msl;
mod spirv;
mod wgsl;

use naga::ResourceBinding;
use naga::valid::ModuleInfo;

use crate::document::ShaderLanguage;

impl ShaderLanguage {
    pub fn backend(self) -> &'static LanguageBackend {
        match self {
            Self::Wgsl => &wgsl::BACKEND,
            Self::Glsl => &glsl::BACKEND,
            Self::Hlsl => &hlsl::BACKEND,
            Self::Msl => &msl::BACKEND,
            Self::Spirv => &spirv::BACKEND,
        }
    }

    pub fn title(self) -> &'static str {
        self.backend().title
    }
}

/// The name of the fragment shader that is added to a module before it is translated.
pub const ENTRY_POINT: &str = "terrain_fragment";

/// Each of naga's stages has its own type of error, and only the message is needed.
pub type TranslationResult<T> = Result<T, Box<dyn std::error::Error>>;
type Translator = fn(&naga::Module, &ModuleInfo) -> TranslationResult<Vec<u8>>;

pub struct LanguageBackend {
    /// The name in the editor, in messages and in the manifest.
    pub title: &'static str,
    pub file: &'static str,
    /// What [`ENTRY_POINT`] is called after translation.
    pub entry_point: &'static str,
    /// A binary shader is never printed to a terminal.
    pub is_binary: bool,
    /// `None` for WGSL, which is written as it is.
    pub translate: Option<Translator>,
}

/// Pairs each of the module's resources with a back end's target, which `target` makes from the binding's number.
fn binding_map<T>(module: &naga::Module, target: impl Fn(u8) -> T) -> impl Iterator<Item = (ResourceBinding, T)> {
    let bindings = module.global_variables.iter().filter_map(|(_, global)| global.binding);
    bindings.map(move |at| (at, target(at.binding as u8)))
}
