//! The GPU, through wgpu: choosing an adapter, and making, binding and reading back resources.
//!
//! It knows nothing of graphs. `eval` and `render` build on it.

mod error;

mod adapter;

mod device;

mod routine;

pub use adapter::{AdapterDescription, adapters, choose_adapter, chosen_adapter, dx12_compiler_warning};
pub use device::{Binding, Gpu};
pub use error::GpuError;
pub use routine::Routine;
