//! The passes that light a picture which has water or clouds. A picture with neither runs none of them.
//!
//! The waves are found first, and then the clouds before and above what each pixel meets. The ground is lit in their
//! shadow, and the water is shaded last, since it reflects and refracts that ground.

use std::sync::LazyLock;

use glam::{UVec2, Vec3Swizzles};
use wgpu::{BindingResource, BufferUsages, TextureUsages};

use super::clouds::Layer;
use super::stage::{FRAME, Stage, Uniforms};
use super::surfaces::{MEAN_FORMAT, PICTURE_BINDINGS, Pass, SURFACE_FORMAT, shaders};
use super::water::Sea;
use crate::gpu::{Binding, EvalError, Evaluator, Field, Gpu, Kernel, Pace};
use crate::task::Task;
use crate::wgsl::Scope;

/// The bindings at which a pass reads the ground's surfaces or its light, and at which it writes.
const GROUND: usize = 2;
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

static WAVES: Kernel = kernel!(SURFACE_FORMAT, "sea.wgsl", "waves.wgsl");
static CLOUDS: Kernel = kernel!(SURFACE_FORMAT, "clouds.wgsl");
static DRY_LIGHT: Kernel = kernel!(MEAN_FORMAT, "filtering.wgsl", "light.wgsl");
static WET_LIGHT: Kernel = kernel!(SURFACE_FORMAT, "filtering.wgsl", "light.wgsl", "sea.wgsl", "under.wgsl");
static WATER: Kernel = kernel!(MEAN_FORMAT, "sea.wgsl", "water.wgsl");

pub struct Elements {
    pub wets: wgpu::TextureView,
    pub veils: wgpu::TextureView,
    radiances: wgpu::TextureView,
    /// It stands in for a texture that a pass is writing.
    nothing: wgpu::TextureView,
    paces: [Pace; 4],
}

impl Elements {
    /// `None` if the scene has none.
    pub fn new(gpu: &Gpu, Stage { scene, quality, .. }: &Stage, size: UVec2) -> Option<Self> {
        let (has_water, has_clouds) = (scene.water.is_some(), scene.clouds.is_some());
        let usage = TextureUsages::STORAGE_BINDING | TextureUsages::COPY_SRC;
        let texture =
            |is_needed, size: UVec2| gpu.texture(if is_needed { size.into() } else { [1; 2] }, SURFACE_FORMAT, usage);
        (has_water || has_clouds).then(|| Self {
            wets: texture(has_water, size),
            veils: texture(has_clouds, (size + quality.cloud_stride - 1) / quality.cloud_stride),
            radiances: texture(has_water, size),
            nothing: texture(false, size),
            paces: [14, 12, 15, 14].map(|power| Pace::new((1 << power) / size.x as usize + 1, usize::MAX)),
        })
    }

    /// `picture` is what the plain light pass would be given.
    pub fn light(
        &mut self,
        evaluator: &mut Evaluator,
        Stage { scene, view, quality, .. }: &Stage,
        uniforms: Uniforms,
        picture: &[BindingResource<'_>],
        task: &Task,
    ) -> Result<(), EvalError> {
        let gpu = evaluator.gpu.clone();
        let Self { wets, veils, radiances, nothing, paces } = self;
        let sea = scene.water.as_ref().map(|(field, it)| {
            (field, gpu.buffer_of(&[Sea::new(it, view.eye.xz(), scene.time)], BufferUsages::UNIFORM))
        });
        let layer = scene.clouds.as_ref().map(|(field, it)| {
            (field, gpu.buffer_of(&[Layer::new(it, scene.time, quality.cloud_haste)], BufferUsages::UNIFORM))
        });
        let mut run =
            |pace: usize, kernel, field: &Field, own: &wgpu::Buffer, changes: &[(usize, &wgpu::TextureView)]| {
                let texture = BindingResource::TextureView;
                let read = |view| texture(if changes.contains(&(TARGET, view)) { nothing } else { view });
                let mut resources = [picture, &[read(veils), read(wets), own.as_entire_binding()]].concat();
                // The frame's own uniforms come before them all.
                changes.iter().for_each(|&(binding, view)| resources[binding - 1] = texture(view));
                let mut pass = Pass { field, kernel, uniforms, resources: &resources };
                if let [(TARGET, target)] = changes {
                    pass.uniforms.size = UVec2::new(target.texture().width(), target.texture().height());
                }
                pass.run(evaluator, &mut paces[pace], task)
            };
        sea.iter().try_for_each(|(field, sea)| run(0, &WAVES, field, sea, &[(TARGET, wets)]))?;
        layer.iter().try_for_each(|(field, layer)| run(1, &CLOUDS, field, layer, &[(TARGET, veils)]))?;
        match (&sea, &layer) {
            (Some((field, sea)), _) => {
                run(2, &WET_LIGHT, &scene.lighting, sea, &[(TARGET, radiances)])?;
                run(3, &WATER, field, sea, &[(GROUND, radiances)])
            }
            (None, layer) => layer.iter().try_for_each(|(_, layer)| run(2, &DRY_LIGHT, &scene.lighting, layer, &[])),
        }
    }
}
