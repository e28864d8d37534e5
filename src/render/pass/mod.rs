//! What every pass is made with: its shader, the recorder that binds and runs it, and the thread that streams its data.
//!
//! A frame is either exact or real-time. An exact frame waits for whatever it lacks, and cuts long passes into slices.
//! A real-time frame is one submit, and makes do with coarser data until the streaming thread has made the rest.

// From the ground up. A module uses only those in the paragraphs above its own.

mod shader;
mod streamer;

mod context;

mod recorder;

pub use context::RenderContext;
pub(super) use recorder::output;
pub use recorder::{Output, PassRecorder, WORKGROUP};
pub use shader::{PassShader, RasterShader};
pub(super) use shader::{pass_shader, shaders};
