//! How a picture reaches the window: as a texture on the window's own device, or as pixels that are copied from
//! another.

use std::sync::Arc;

use crate::gpu::{Gpu, GpuError, Target};
use crate::render::renderer::SrgbImage;

const OVERRIDE: &str = "OROGEN_PRESENTATION";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Presentation {
    Shared,
    Copied,
}

impl Presentation {
    /// A software driver compiles each shader at its first draw, which would freeze a window that shared its queue.
    /// The environment variable `OROGEN_PRESENTATION` overrides that, with `shared` or `copied`.
    pub fn for_adapter(adapter: &wgpu::AdapterInfo) -> Self {
        let usual = if adapter.device_type == wgpu::DeviceType::Cpu { Self::Copied } else { Self::Shared };
        match std::env::var(OVERRIDE).unwrap_or_default().to_lowercase().as_str() {
            "" => usual,
            "shared" => Self::Shared,
            "copied" => Self::Copied,
            other => {
                tracing::warn!("{OVERRIDE} is ignored: it is {other:?}, and may be \"shared\" or \"copied\"");
                usual
            }
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Shared => "shared",
            Self::Copied => "copied",
        }
    }
}

#[derive(Clone)]
pub enum LivePicture {
    Pixels(Arc<SrgbImage>),
    /// It is not drawn over while this handle is held.
    Texture(Target, Box<Gpu>),
}

impl LivePicture {
    pub fn size(&self) -> [u32; 2] {
        match self {
            Self::Pixels(image) => image.size,
            Self::Texture(target, _) => [target.texture().width(), target.texture().height()],
        }
    }

    /// For a texture this waits for the GPU, so the window's thread must not call it.
    pub fn to_image(&self) -> Result<SrgbImage, GpuError> {
        match self {
            Self::Pixels(image) => Ok(SrgbImage::clone(image)),
            Self::Texture(target, gpu) => {
                Ok(SrgbImage { size: self.size(), pixels: gpu.counted_apart().read_texture(target)? })
            }
        }
    }
}
