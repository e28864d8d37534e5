//! The end of a frame: compositing, accumulation and tone mapping, or a debugging channel in their place.
//!
//! `composite.wgsl` and `tone_mapping.wgsl` are linked into whichever pass lights a pixel last.

use crate::eval::Kernel;
use crate::render::pass::shaders;

/// It is a kernel of its own, since a software driver would pay for its branches in every lit picture.
pub static DEBUG_CHANNEL: Kernel = Kernel {
    code: shaders!(
        "gbuffer/packing.wgsl",
        "gbuffer/inputs.wgsl",
        "post/debug_palette.wgsl",
        "post/tone_mapping.wgsl",
        "sky/aerial_perspective.wgsl",
        "post/debug_channel.wgsl",
    ),
};
