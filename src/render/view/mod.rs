//! The camera's rays and frustum, the Earth's curvature, where shadows are mapped, and the uniforms that carry them
//! all.

mod camera;
mod horizon_cascades;
mod light_view;
mod uniforms;

pub use camera::{Frustum, HALF_DIAGONAL, View, Window, clearance, even_sequence};
pub use horizon_cascades::{BOUNCE_STRIDE, HorizonCascades, SKY_STRIDE};
pub use light_view::LightView;
pub use uniforms::FrameUniforms;
