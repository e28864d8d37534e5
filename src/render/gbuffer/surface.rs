//! Evaluates the graph's surface: at each pixel of the G-buffer, or at any list of points.

use glam::{UVec2, Vec4};
use wgpu::TextureUsages;

use super::targets::{GBuffer, GEOMETRY, SURFACES};
use crate::eval::{EvalError, Field};
use crate::gpu::{Target, TextureDescriptor};
use crate::render::pass::{PassRecorder, PassShader, RenderContext, pass_shader};
use crate::render::view::FrameUniforms;

static SURFACE: PassShader =
    pass_shader!("surfaces", ["gbuffer/surface_point.wgsl", "gbuffer/surface.wgsl"], planet: ["planet/surface.wgsl"]);

/// Fills in the surfaces of the pixels that did not bring their own. The first `sky_rows` are known to have none.
pub fn evaluate_pixels(
    passes: &mut PassRecorder<'_>,
    gbuffer: &GBuffer,
    surface: &Field,
    sky_rows: u32,
) -> Result<(), EvalError> {
    let pass = passes.compute(&SURFACE).calling(surface).skipping_rows(sky_rows);
    pass.with(SURFACES.binding, &*gbuffer.surfaces).with_uniform("holds_positions", &0u32).run()
}

/// The surface at points, each with its footprint, in rows of this width. Publishes the points as `geometry`, and the
/// result as `surfaces`, for a pass that goes on from there.
pub fn evaluate_points<'a>(
    context: &'a mut RenderContext,
    uniforms: FrameUniforms,
    surface: &Field,
    width: u32,
    points: &[Vec4],
) -> Result<PassRecorder<'a>, EvalError> {
    let size = UVec2::new(width, points.len() as u32 / width);
    // The height is rounded up so that the pool has few sizes to keep.
    let pooled_size = size.with_y(size.y.next_power_of_two());
    let descriptor = TextureDescriptor::new("points", pooled_size.into(), GEOMETRY.format, TextureUsages::COPY_DST);
    let positions: Target = context.encoder.target(descriptor);
    context.gpu().write_texels(&positions, [0, 0], width, points);

    let mut passes = PassRecorder::new(context, FrameUniforms { size, parallax_steps: 0, ..uniforms });
    passes.publish_target(GEOMETRY.name, positions);
    let surfaces = passes.new_target(SURFACES, pooled_size);
    let pass = passes.compute(&SURFACE).calling(surface).with(SURFACES.binding, &*surfaces);
    pass.with_uniform("holds_positions", &1u32).run()?;
    passes.publish_target(SURFACES.name, surfaces);
    Ok(passes)
}
