//! The GPU, through wgpu: choosing an adapter, pooling resources, binding them by name, timing passes, and readback.
//!
//! It knows nothing of graphs. `eval` and `render` build on it.

// From the ground up. A module uses only those in the paragraphs above its own.

mod counters;
mod error;
mod window_share;

mod adapter;

mod device;

mod pool;
mod readback;
mod reflection;

mod pipeline;
mod timer;

mod encoder;

pub use adapter::{AdapterDescription, adapters, choose_adapter, chosen_adapter, dx12_compiler_warning};
pub use counters::WorkCounts;
pub use device::{Gpu, TextureDescriptor};
pub use encoder::{Attachments, Encoder, Submission, Workgroups};
pub use error::GpuError;
pub use pipeline::{ComputePipeline, DEPTH_FORMAT, RasterState, RenderPipeline};
pub use pool::Target;
pub use readback::{Readback, ReadbackQueue};
pub use reflection::{Resource, Resources};
pub use window_share::WindowShare;
