//! The compute passes that take lit pixels to the screen.

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2};
use wgpu::{BufferUsages, TextureUsages};

use crate::eval::EvalError;
use crate::gpu::{Encoder, Readback, Target, TextureDescriptor};
use crate::render::pass::{Output, PassRecorder, PassShader, output, pass_shader};

static AIR: PassShader = pass_shader!(
    "air",
    [
        "sky/aerial_perspective.wgsl",
        "lighting/radiance.wgsl",
        "clouds/sample.wgsl",
        "post/color_sample.wgsl",
        "post/air.wgsl",
    ],
    planet: ["planet/atmosphere.wgsl", "planet/space.wgsl"]
);
static DEBUG_CHANNEL: PassShader = pass_shader!(
    "channel",
    [
        "sky/aerial_perspective.wgsl",
        "post/color_sample.wgsl",
        "post/debug_palette.wgsl",
        "post/srgb.wgsl",
        "post/debug_channel.wgsl",
    ]
);
static ACCUMULATION: PassShader = pass_shader!("accumulation", ["post/color_sample.wgsl", "post/accumulation.wgsl"]);
static REPROJECTION: PassShader =
    pass_shader!("temporal resolve", ["post/color_sample.wgsl", "post/reprojection.wgsl"]);
static FILM: PassShader = pass_shader!("film", ["post/srgb.wgsl", "post/film.wgsl"]);
static SHARPENED_FILM: PassShader = pass_shader!("film", ["post/srgb.wgsl", "post/film.wgsl", "post/sharpening.wgsl"]);
static METER: PassShader = pass_shader!("exposure meter", ["post/color_sample.wgsl", "post/meter.wgsl"]);

/// See `color_sample.wgsl`.
const COLOR: Output = output!("color", Rgba32Uint);
/// A still's pre-exposed light, at full precision.
pub const MEAN: Output = output!("mean", Rgba32Float);
const RESOLVED_LIGHT: Output = output!("resolved_light", Rgba16Float);
const PICTURE: Output = output!("picture", Rgba8Unorm);

const METER_CELLS: UVec2 = UVec2::new(16, 8);

/// These two mirror the structs of the same names in `accumulation.wgsl` and `reprojection.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Accumulation {
    corner: UVec2,
    weight: f32,
    padding: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct Reprojection {
    weight: f32,
    is_playing: u32,
}

/// The textures of a whole picture, into which one or more frames are resolved.
#[derive(Clone)]
pub struct Destination {
    /// Pre-exposed light, and the logarithm of its depth.
    pub light: Target,
    /// In sRGB.
    pub picture: Target,
}

impl Destination {
    pub fn new(encoder: &mut Encoder, size: UVec2) -> Self {
        let usage = TextureUsages::STORAGE_BINDING | TextureUsages::COPY_SRC;
        let [light, picture] = [RESOLVED_LIGHT, PICTURE]
            .map(|output| encoder.target(TextureDescriptor::new(output.name, size.into(), output.format, usage)));
        Self { light, picture }
    }

    pub fn size(&self) -> UVec2 {
        UVec2::new(self.light.texture().width(), self.light.texture().height())
    }
}

/// How a frame's samples are combined with earlier ones.
#[derive(Clone, Copy)]
pub enum Resolve<'a> {
    /// Into the mean of this many, for a still. The frame lies at this corner of the destination.
    Accumulate { mean: Option<&'a Target>, samples: u32, corner: UVec2 },
    /// Into the light of this many earlier frames, for a moving camera. The frame is scaled to fill the destination.
    Reproject { history: Option<&'a Target>, frames: u32, is_playing: bool },
}

pub fn add_air(passes: &mut PassRecorder<'_>) -> Result<(), EvalError> {
    passes.compute(&AIR).writes(COLOR).run()
}

/// Shows one property of each pixel, in place of its light.
pub fn show_channel(passes: &mut PassRecorder<'_>) -> Result<(), EvalError> {
    passes.compute(&DEBUG_CHANNEL).writes(COLOR).run()
}

pub fn resolve(passes: &mut PassRecorder<'_>, resolve: Resolve<'_>, into: &Destination) -> Result<(), EvalError> {
    let zeros = passes.context.placeholder(RESOLVED_LIGHT.format, false);
    let pass = match resolve {
        Resolve::Accumulate { mean, samples, corner } => {
            let settings = Accumulation { corner, weight: 1.0 / (samples + 1) as f32, padding: 0 };
            let pass = passes.compute(&ACCUMULATION).with(MEAN.name, mean.map_or(&zeros, |mean| mean));
            pass.with_uniform("accumulation", &settings).writes(MEAN)
        }
        Resolve::Reproject { history, frames, is_playing } => {
            let weight = history.map_or(1.0, |_| 1.0 / (frames + 1) as f32);
            let pass = passes.compute(&REPROJECTION).sized(into.size());
            let pass = pass.with("history", history.map_or(&zeros, |history| history));
            pass.with_uniform("reprojection", &Reprojection { weight, is_playing: is_playing.into() })
        }
    };
    pass.with(RESOLVED_LIGHT.binding, &*into.light).run()
}

/// Fills the part of the picture whose light has just been resolved. An upsampled frame is sharpened.
pub fn develop(passes: &mut PassRecorder<'_>, resolve: Resolve<'_>, into: &Destination) -> Result<(), EvalError> {
    let (corner, size) = match resolve {
        Resolve::Accumulate { corner, .. } => (corner, passes.uniforms.size),
        Resolve::Reproject { .. } => (UVec2::ZERO, into.size()),
    };
    let film = if size == passes.uniforms.size { &FILM } else { &SHARPENED_FILM };
    let pass = passes.compute(film).sized(size).with(RESOLVED_LIGHT.name, &*into.light);
    pass.with(PICTURE.binding, &*into.picture).with_uniform("corner", &corner).run()
}

/// The readings are for [`Exposure::stops_of`](super::Exposure::stops_of).
pub fn meter(passes: &mut PassRecorder<'_>) -> Result<Readback, EvalError> {
    let bytes = METER_CELLS.element_product() as usize * size_of::<Vec2>();
    let readings =
        passes.context.encoder.buffer("meter readings", bytes, BufferUsages::STORAGE | BufferUsages::COPY_SRC);
    passes.compute(&METER).sized(METER_CELLS).with("readings", &readings).run()?;
    Ok(passes.context.encoder.read_later(&readings))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wgsl::struct_layout::assert_layout;

    #[test]
    fn the_settings_have_the_shaders_layouts() {
        assert_layout!(Accumulation, "Accumulation", [include_str!("accumulation.wgsl")]; corner, weight);
        assert_layout!(Reprojection, "Reprojection", [include_str!("reprojection.wgsl")]; weight, is_playing);
    }
}
