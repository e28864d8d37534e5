//! The GPU, through wgpu: choosing an adapter, making and reading back resources, and binding them by name.
//!
//! It knows nothing of graphs. `eval` and `render` build on it.

// From the ground up. A module uses only those in the paragraphs above its own.

mod error;

mod adapter;

mod device;

mod reflection;

mod pipeline;

pub use adapter::{AdapterDescription, adapters, choose_adapter, chosen_adapter, dx12_compiler_warning};
pub use device::Gpu;
pub use error::GpuError;
pub use pipeline::ComputePipeline;
pub use reflection::{BindingTable, Resources};
