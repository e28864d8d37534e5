//! The passes that light a picture which has water or clouds, or is of a planet. No other picture runs any of them.
//!
//! The water's surface is found first, and then the clouds before and above what each pixel meets. The ground is lit in
//! their shadow, and the water is shaded last, since it reflects and refracts that ground.

use glam::{UVec2, Vec3Swizzles};
use wgpu::{BufferUsages, TextureUsages};

use super::prepared_view::PreparedView;
use crate::eval::{DispatchSlicer, EvalError, Evaluator, Kernel};
use crate::gpu::{Gpu, Resources};
use crate::render::clouds::CloudLayer;
use crate::render::pass::{PACKED_FORMAT, Pass, shaders, slicer_for};
use crate::render::view::FrameUniforms;
use crate::render::water::WaveSpectrum;
use crate::task::Task;

macro_rules! kernel {
    ($($own:literal),*) => {
        Kernel {
            code: shaders!(
                "gbuffer/packing.wgsl",
                "gbuffer/inputs.wgsl",
                "gbuffer/surface_point.wgsl",
                "post/tone_mapping.wgsl",
                "sky/aerial_perspective.wgsl",
                "lighting/shadows.wgsl",
                "lighting/summed_area.wgsl",
                "post/composite.wgsl",
                "frame/elements.wgsl",
                $($own),*
            ),
        }
    };
}

struct ElementKernels {
    water_surface: Kernel,
    clouds: Kernel,
    lighting: Kernel,
    /// In place of `lighting`, where there is water.
    seabed_lighting: Kernel,
    water_shading: Kernel,
}

static FLAT: ElementKernels = ElementKernels {
    water_surface: kernel!("water/spectrum.wgsl", "water/surface.wgsl"),
    clouds: kernel!("clouds/ray_march.wgsl"),
    lighting: kernel!("lighting/deferred.wgsl"),
    seabed_lighting: kernel!("lighting/deferred.wgsl", "water/spectrum.wgsl", "water/seabed.wgsl"),
    water_shading: kernel!("water/spectrum.wgsl", "water/shading.wgsl"),
};

/// The same code, with whatever assumes a flat world overridden.
static PLANET: ElementKernels = ElementKernels {
    water_surface: kernel!(
        "water/spectrum.wgsl",
        "water/surface.wgsl",
        "planet/geometry.wgsl",
        "planet/atmosphere.wgsl",
        "planet/ocean.wgsl"
    ),
    clouds: kernel!("clouds/ray_march.wgsl", "planet/geometry.wgsl", "planet/atmosphere.wgsl", "planet/clouds.wgsl"),
    lighting: kernel!("lighting/deferred.wgsl", "planet/geometry.wgsl", "planet/atmosphere.wgsl"),
    seabed_lighting: kernel!(
        "lighting/deferred.wgsl",
        "water/spectrum.wgsl",
        "water/seabed.wgsl",
        "planet/geometry.wgsl",
        "planet/atmosphere.wgsl"
    ),
    water_shading: kernel!(
        "water/spectrum.wgsl",
        "water/shading.wgsl",
        "planet/geometry.wgsl",
        "planet/atmosphere.wgsl",
        "planet/ocean.wgsl"
    ),
};

/// The buffers of `elements.wgsl`. One that the scene does not need is a single texel of zeros.
pub struct ElementPasses {
    pub water_samples: wgpu::TextureView,
    pub cloud_samples: wgpu::TextureView,
    /// The lit ground, for the water to reflect and refract.
    ground_radiance: wgpu::TextureView,
    water_surface_slicer: DispatchSlicer,
    cloud_slicer: DispatchSlicer,
    lighting_slicer: DispatchSlicer,
    water_shading_slicer: DispatchSlicer,
}

impl ElementPasses {
    /// `None` if the scene has neither water nor clouds, and is flat.
    pub fn new(gpu: &Gpu, PreparedView { scene, quality, .. }: &PreparedView, size: UVec2) -> Option<Self> {
        let has_water = scene.water.is_some();
        let has_clouds = scene.clouds.is_some();
        let usage = TextureUsages::STORAGE_BINDING | TextureUsages::COPY_SRC;
        let texture =
            |is_needed, size: UVec2| gpu.texture(if is_needed { size.into() } else { [1; 2] }, PACKED_FORMAT, usage);
        (has_water || has_clouds || scene.planet.is_some()).then(|| Self {
            water_samples: texture(has_water, size),
            cloud_samples: texture(has_clouds, (size + quality.cloud_stride - 1) / quality.cloud_stride),
            ground_radiance: texture(has_water, size),
            water_surface_slicer: slicer_for(size.x, 14),
            cloud_slicer: slicer_for(size.x, 12),
            lighting_slicer: slicer_for(size.x, 15),
            water_shading_slicer: slicer_for(size.x, 14),
        })
    }

    /// `resources` are what the plain lighting pass would be given.
    pub fn draw(
        &mut self,
        evaluator: &mut Evaluator,
        PreparedView { scene, view, quality, .. }: &PreparedView,
        uniforms: FrameUniforms,
        resources: Resources<'_>,
        task: &Task,
    ) -> Result<(), EvalError> {
        let gpu = evaluator.gpu.clone();
        let kernels = if scene.planet.is_some() { &PLANET } else { &FLAT };
        let water = scene.water.as_ref().map(|(field, settings)| {
            let spectrum = WaveSpectrum::new(settings, view.eye.xz(), scene.time);
            (field, gpu.buffer_of(&[spectrum], BufferUsages::UNIFORM))
        });
        let mut resources = resources
            .texture("water_samples", &self.water_samples)
            .texture("cloud_samples", &self.cloud_samples)
            .texture("ground_radiance", &self.ground_radiance);

        if let Some((field, spectrum)) = &water {
            resources = resources.buffer("sea", spectrum);
            let resources = resources.clone().texture("packed_output", &self.water_samples);
            let pass = Pass { field, kernel: &kernels.water_surface, uniforms, resources };
            pass.run(evaluator, &mut self.water_surface_slicer, task)?;
        }
        if let Some((field, settings)) = &scene.clouds {
            let layer = CloudLayer::new(settings, scene.time, quality.cloud_step_scale);
            let layer = gpu.buffer_of(&[layer], BufferUsages::UNIFORM);
            let resources = resources.clone().buffer("layer", &layer).texture("packed_output", &self.cloud_samples);
            let target = self.cloud_samples.texture();
            let uniforms = FrameUniforms { size: UVec2::new(target.width(), target.height()), ..uniforms };
            Pass { field, kernel: &kernels.clouds, uniforms, resources }.run(
                evaluator,
                &mut self.cloud_slicer,
                task,
            )?;
        }

        let kernel = if water.is_some() { &kernels.seabed_lighting } else { &kernels.lighting };
        let with_output = resources.clone().texture("packed_output", &self.ground_radiance);
        let pass = Pass { field: &scene.lighting, kernel, uniforms, resources: with_output };
        pass.run(evaluator, &mut self.lighting_slicer, task)?;

        let Some((field, _)) = water.as_ref() else { return Ok(()) };
        let pass = Pass { field, kernel: &kernels.water_shading, uniforms, resources };
        pass.run(evaluator, &mut self.water_shading_slicer, task)
    }
}
