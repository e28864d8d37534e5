//! Why there is no device, or why one failed.

const INSTALL: &str = "Install your graphics card's driver (Vulkan, Metal or DirectX 12). Without a graphics card, \
    Mesa's software driver works: on Debian or Ubuntu, `sudo apt install mesa-vulkan-drivers libvulkan1`.";

#[derive(Debug, thiserror::Error)]
pub enum GpuError {
    #[error("no GPU was found. {INSTALL}")]
    NoAdapter,
    #[error("no GPU is called {name:?}; the choices are {choices}")]
    NoSuchAdapter { name: String, choices: String },
    #[error("{name:?} could mean several GPUs: {choices}")]
    AmbiguousAdapter { name: String, choices: String },
    #[error("the GPU could not be started ({0}). {INSTALL}")]
    NoDevice(String),
    #[error("the GPU failed: {0}")]
    Device(String),
    #[error("a shader uses `{0}`, and no resource of that name was given")]
    Unbound(String),
    #[error("a shader uses more than {0} uniform buffers, which crashes some drivers")]
    TooManyUniformBuffers(usize),
}

impl GpuError {
    pub(super) fn of_device(cause: impl std::error::Error) -> Self {
        Self::Device(cause.to_string())
    }
}
