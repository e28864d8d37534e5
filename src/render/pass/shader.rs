//! Declares the shaders of passes, by the WGSL files that they are linked from.

use std::sync::LazyLock;

use crate::eval::Kernel;
use crate::gpu::RasterState;
use crate::library::Library;
use crate::wgsl::{Linker, SharedScope};

/// The files that every pass may use, and then these, by their paths within `render/`, as a lazy [`SharedScope`].
macro_rules! shaders {
    (@files $($path:literal),*) => {
        std::sync::LazyLock::new(|| {
            $crate::wgsl::SharedScope::of(&[
                $(($path, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/render/", $path)))),*
            ])
        })
    };
    ($($path:literal),* $(,)?) => {
        $crate::render::pass::shaders!(
            @files "view/uniforms.wgsl", "view/curvature.wgsl", "gbuffer/geometry.wgsl", "gbuffer/packing.wgsl"
            $(, $path)*
        )
    };
}
pub(in crate::render) use shaders;

/// A [`PassShader`] from its label and its files. The files after `planet:` are added for a planet.
macro_rules! pass_shader {
    (@kernel $label:literal, $($path:literal),*) => {
        $crate::eval::Kernel { label: $label, code: $crate::render::pass::shaders!($($path),*) }
    };
    ($label:literal, [$($path:literal),* $(,)?] $(,)?) => {
        $crate::render::pass::PassShader {
            flat: $crate::render::pass::pass_shader!(@kernel $label, $($path),*),
            planet: None,
        }
    };
    ($label:literal, [$($path:literal),* $(,)?], planet: [$($variant:literal),* $(,)?] $(,)?) => {
        $crate::render::pass::PassShader {
            flat: $crate::render::pass::pass_shader!(@kernel $label, $($path),*),
            planet: Some($crate::render::pass::pass_shader!(
                @kernel $label, $($path,)* "planet/geometry.wgsl" $(, $variant)*
            )),
        }
    };
}
pub(in crate::render) use pass_shader;

/// A compute shader whose entry point is `main`.
pub struct PassShader {
    pub flat: Kernel,
    /// The same code, with whatever assumes a flat world overridden.
    pub planet: Option<Kernel>,
}

pub struct RasterShader {
    pub label: &'static str,
    pub code: LazyLock<SharedScope>,
    pub state: RasterState,
}

/// Links these entry points of shaders that call no wire. They may use the built-in library's shared code. The
/// constants that are named in `disabled` become `false`.
pub(super) fn link(code: &SharedScope, entry_points: &[&str], disabled: &[&str]) -> naga::Module {
    let library = Library::built_in();
    code.check_overrides_of(library.common()).unwrap_or_else(|fault| panic!("{fault}"));
    let constants = String::from_iter(disabled.iter().map(|name| format!("const {name} = false;\n")));
    let constants = SharedScope::of(&[("disabled features", &constants)]);
    let mut linker = Linker::new(&[library.common(), code, &constants]);
    for entry_point in entry_points {
        linker.shared(entry_point);
    }
    linker.finish().validate().unwrap_or_else(|(fault, _)| panic!("the renderer's own shader is wrong: {fault}"))
}
