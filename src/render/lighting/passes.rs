//! The compute passes that light the G-buffer.

use super::horizon_map::HorizonMap;
use crate::eval::{EvalError, Field};
use crate::gpu::Target;
use crate::render::gbuffer::evaluate_points;
use crate::render::pass::{Output, PassRecorder, PassShader, RenderContext, output, pass_shader};
use crate::render::view::{BOUNCE_STRIDE, FrameUniforms};

static VISIBILITY_SHADER: PassShader = pass_shader!(
    "visibility",
    [
        "view/light_view.wgsl",
        "gbuffer/surface_point.wgsl",
        "clouds/sample.wgsl",
        "lighting/horizon_map.wgsl",
        "lighting/shadow_maps.wgsl",
        "lighting/visibility.wgsl",
    ],
    planet: ["planet/atmosphere.wgsl"]
);
static GROUND_RADIANCE_SHADER: PassShader = pass_shader!(
    "ground radiance",
    [
        "sky/aerial_perspective.wgsl",
        "lighting/horizon_map.wgsl",
        "lighting/skylight.wgsl",
        "lighting/ground_radiance.wgsl"
    ]
);
static SKY_OCCLUSION: PassShader = pass_shader!(
    "sky occlusion",
    [
        "view/light_view.wgsl",
        "gbuffer/surface_point.wgsl",
        "sky/aerial_perspective.wgsl",
        "lighting/horizon_map.wgsl",
        "lighting/shadow_maps.wgsl",
        "lighting/skylight.wgsl",
        "lighting/sky_occlusion.wgsl",
    ]
);
static DEFERRED: PassShader = pass_shader!(
    "lighting",
    [
        "gbuffer/surface_point.wgsl",
        "sky/aerial_perspective.wgsl",
        "water/sample.wgsl",
        "lighting/radiance.wgsl",
        "lighting/skylight.wgsl",
        "lighting/summed_area.wgsl",
        "lighting/deferred.wgsl",
    ],
    planet: ["planet/atmosphere.wgsl"]
);

/// See `radiance.wgsl`.
pub const RADIANCE: Output = output!("radiance", Rgba32Uint);
const VISIBILITY: Output = output!("visibility", Rgba16Float);
const TRACED_SKYLIGHT: Output = output!("traced_skylight", Rgba16Float);
const GROUND_RADIANCE: Output = output!("ground_radiance", Rgba16Float);

pub fn find_visibility(passes: &mut PassRecorder<'_>) -> Result<(), EvalError> {
    passes.compute(&VISIBILITY_SHADER).writes(VISIBILITY).run()
}

/// Without the ground's radiance, the skylight is left to be estimated.
pub fn trace_skylight(passes: &mut PassRecorder<'_>, ground_radiance: Option<&Target>) -> Result<(), EvalError> {
    let Some(ground_radiance) = ground_radiance else {
        passes.publish_zeros(TRACED_SKYLIGHT);
        return Ok(());
    };
    passes.compute(&SKY_OCCLUSION).slow().with(GROUND_RADIANCE.name, &**ground_radiance).writes(TRACED_SKYLIGHT).run()
}

pub fn light(passes: &mut PassRecorder<'_>, lighting: &Field) -> Result<(), EvalError> {
    passes.compute(&DEFERRED).calling(lighting).writes(RADIANCE).run()
}

/// The light that the ground reflects, all around the eye, if the map has the relief for it. `publish_tables` must
/// publish the map and the sky.
pub fn ground_radiance(
    context: &mut RenderContext,
    uniforms: FrameUniforms,
    surface: &Field,
    horizon_map: &HorizonMap,
    publish_tables: impl FnOnce(&mut PassRecorder<'_>),
) -> Result<Option<Target>, EvalError> {
    let Some(relief) = &horizon_map.relief else { return Ok(None) };
    let width = horizon_map.cascades.cells / BOUNCE_STRIDE as u32 + 1;
    let mut passes = evaluate_points(context, uniforms, surface, width, &relief.points)?;
    publish_tables(&mut passes);
    passes.compute(&GROUND_RADIANCE_SHADER).writes(GROUND_RADIANCE).run()?;
    passes.context.encoder.submit();
    Ok(Some(passes.target(GROUND_RADIANCE.name)))
}
