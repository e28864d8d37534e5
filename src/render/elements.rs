//! The passes that light a picture which has water or clouds, or is of a planet. No other picture runs any of them.
//!
//! The waves are found first, and then the clouds before and above what each pixel meets. The ground is lit in their
//! shadow, and the water is shaded last, since it reflects and refracts that ground.

use std::sync::LazyLock;

use bytemuck::Zeroable;
use glam::{UVec2, Vec3Swizzles};
use wgpu::{BindingResource, BufferUsages, TextureUsages};

use super::clouds::Layer;
use super::stage::{FRAME, Stage, Uniforms};
use super::surfaces::{MEAN_FORMAT, PICTURE_BINDINGS, Pass, SURFACE_FORMAT, Sheets, shaders};
use super::water::Sea;
use crate::eval::{EvalError, Evaluator, Field, Kernel, Pace};
use crate::gpu::{Binding, Gpu};
use crate::task::Task;
use crate::wgsl::Scope;

/// The binding at which a pass writes.
const TARGET: usize = 4;

/// Those of a picture, then the two textures of `shaders/elements.wgsl`, and the sea or the layer.
const fn bindings(target: wgpu::TextureFormat) -> [Binding; PICTURE_BINDINGS.len() + 3] {
    let mut all = [Binding::WORDS; PICTURE_BINDINGS.len() + 3];
    all.split_at_mut(PICTURE_BINDINGS.len()).0.copy_from_slice(PICTURE_BINDINGS);
    all[TARGET] = Binding::WriteTexture(target);
    all[PICTURE_BINDINGS.len() + 2] = Binding::Uniform;
    all
}

macro_rules! kernel {
    ($target:expr, $($own:literal),*) => {
        Kernel {
            code: shaders!("packing.wgsl", "spot.wgsl", "film.wgsl", "air.wgsl", "shade.wgsl", "compose.wgsl", "elements.wgsl", $($own),*),
            bindings: &bindings($target),
        }
    };
}

struct Kernels {
    waves: Kernel,
    clouds: Kernel,
    dry_light: Kernel,
    wet_light: Kernel,
    water: Kernel,
}

static FLAT: Kernels = Kernels {
    waves: kernel!(SURFACE_FORMAT, "sea.wgsl", "waves.wgsl"),
    clouds: kernel!(SURFACE_FORMAT, "clouds.wgsl"),
    dry_light: kernel!(MEAN_FORMAT, "filtering.wgsl", "light.wgsl"),
    wet_light: kernel!(SURFACE_FORMAT, "filtering.wgsl", "light.wgsl", "sea.wgsl", "under.wgsl"),
    water: kernel!(MEAN_FORMAT, "sea.wgsl", "water.wgsl"),
};

/// The same code, with what assumes a flat world replaced.
static ROUND: Kernels = Kernels {
    waves: kernel!(SURFACE_FORMAT, "sea.wgsl", "waves.wgsl", "round.wgsl", "shell.wgsl", "round_sea.wgsl"),
    clouds: kernel!(SURFACE_FORMAT, "clouds.wgsl", "round.wgsl", "shell.wgsl", "round_clouds.wgsl"),
    dry_light: kernel!(MEAN_FORMAT, "light.wgsl", "round.wgsl", "shell.wgsl"),
    wet_light: kernel!(SURFACE_FORMAT, "light.wgsl", "sea.wgsl", "under.wgsl", "round.wgsl", "shell.wgsl"),
    water: kernel!(MEAN_FORMAT, "sea.wgsl", "water.wgsl", "round.wgsl", "shell.wgsl", "round_sea.wgsl"),
};

pub struct Elements {
    pub wets: wgpu::TextureView,
    pub veils: wgpu::TextureView,
    radiances: wgpu::TextureView,
    /// It stands in for a texture that a pass is writing.
    nothing: wgpu::TextureView,
    paces: [Pace; 4],
}

impl Elements {
    /// `None` if the scene has none, and is flat.
    pub fn new(gpu: &Gpu, Stage { scene, quality, .. }: &Stage, size: UVec2) -> Option<Self> {
        let (has_water, has_clouds) = (scene.water.is_some(), scene.clouds.is_some());
        let usage = TextureUsages::STORAGE_BINDING | TextureUsages::COPY_SRC;
        let texture =
            |is_needed, size: UVec2| gpu.texture(if is_needed { size.into() } else { [1; 2] }, SURFACE_FORMAT, usage);
        (has_water || has_clouds || scene.planet.is_some()).then(|| Self {
            wets: texture(has_water, size),
            veils: texture(has_clouds, (size + quality.cloud_stride - 1) / quality.cloud_stride),
            radiances: texture(has_water, size),
            nothing: texture(false, size),
            paces: [14, 12, 15, 14].map(|power| Pace::new((1 << power) / size.x as usize + 1, usize::MAX)),
        })
    }

    /// `sheets` are what the plain light pass would be given.
    pub fn light(
        &mut self,
        evaluator: &mut Evaluator,
        stage: &Stage,
        uniforms: Uniforms,
        sheets: Sheets<'_>,
        task: &Task,
    ) -> Result<(), EvalError> {
        let (gpu, Stage { scene, view, quality, .. }) = (evaluator.gpu.clone(), stage);
        let Self { wets, veils, radiances, nothing, paces } = self;
        let kernels = if scene.planet.is_some() { &ROUND } else { &FLAT };
        let layer =
            scene.clouds.as_ref().map_or(Layer::zeroed(), |(_, it)| Layer::new(it, scene.time, quality.cloud_haste));
        let layer = gpu.buffer_of(&[layer], BufferUsages::UNIFORM);
        let sea = scene.water.as_ref().map(|(field, it)| {
            (field, gpu.buffer_of(&[Sea::new(it, view.eye.xz(), scene.time)], BufferUsages::UNIFORM))
        });
        let mut run = |pace: usize, kernel, field: &Field, own: &wgpu::Buffer, sheets: Sheets<'_>| {
            let read = |view| BindingResource::TextureView(if view == sheets.target { nothing } else { view });
            let resources =
                [sheets.resources(&gpu, stage), vec![read(veils), read(wets), own.as_entire_binding()]].concat();
            let mut pass = Pass { field, kernel, uniforms, resources: &resources };
            pass.uniforms.size = UVec2::new(sheets.target.texture().width(), sheets.target.texture().height());
            pass.run(evaluator, &mut paces[pace], task)
        };
        if let Some((field, sea)) = &sea {
            run(0, &kernels.waves, field, sea, Sheets { target: wets, ..sheets })?;
        }
        if let Some((field, _)) = &scene.clouds {
            run(1, &kernels.clouds, field, &layer, Sheets { target: veils, ..sheets })?;
        }
        let Some((field, sea)) = &sea else { return run(2, &kernels.dry_light, &scene.lighting, &layer, sheets) };
        run(2, &kernels.wet_light, &scene.lighting, sea, Sheets { target: radiances, ..sheets })?;
        run(3, &kernels.water, field, sea, Sheets { ground: radiances, ..sheets })
    }
}
