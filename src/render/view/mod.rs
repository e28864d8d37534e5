//! The camera's rays and frustum, and the uniforms that carry them to the shaders.

mod camera;
mod uniforms;

pub use camera::{Frustum, HALF_DIAGONAL, View, clearance};
pub use uniforms::FrameUniforms;
