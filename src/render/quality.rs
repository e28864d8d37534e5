//! The quality presets, and what each allows a finished picture and a draft.

use std::time::Duration;

use serde::{Deserialize, Serialize};

/// Cached surfaces are finer than a draft's own by this factor, since reprojection averages their aliasing away.
pub const CACHED_FOOTPRINT: f32 = 0.6;

/// A level of quality, named for the GPU that it suits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Deserialize, Serialize)]
#[non_exhaustive]
pub enum Preset {
    /// For a driver that runs on the CPU
    Software,
    /// For a GPU built into the processor
    Low,
    /// For a graphics card
    Medium,
    /// For a fast card, or a picture worth waiting for
    High,
}

/// The work for one picture. Lengths are in its pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quality {
    /// How far the mesh may stray from the true ground.
    pub tolerance: f32,
    /// The largest cell of the mesh, however smooth the ground. This sets the rings of the clipmap.
    pub largest_cell: f32,
    /// The smallest cell of the shadows. They are up to twice as large.
    pub shadow_cell: f32,
    /// A pixel's footprint. With many samples to a pixel it can be smaller than one without shimmer.
    pub footprint: f32,
    /// How many times longer than wide a pixel may lie on the ground before its footprint grows. Samples, and the
    /// surface cache's taps, cover its length up to that.
    pub anisotropy: f32,
    pub samples: u32,
    /// How often the surface may be evaluated to follow a ray through a material's lift. Zero for no parallax.
    pub parallax_steps: u32,
    /// How much longer the steps through clouds are than the shortest.
    pub cloud_step_scale: f32,
    /// The side of the square of pixels that share a ray through them.
    pub cloud_stride: u32,
    /// A draft takes any shadows that are near enough, and starts no long work.
    pub is_draft: bool,
    /// Surfaces come from the cache, if this is set.
    pub surface_cache: Option<SurfaceCacheBudget>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SurfaceCacheBudget {
    /// The most that the cache may take on the GPU.
    pub bytes: usize,
    /// The time that one picture may spend on making its tiles.
    pub time: Duration,
}

impl SurfaceCacheBudget {
    pub fn unlimited(self) -> Self {
        Self { time: Duration::MAX, ..self }
    }
}

impl Preset {
    pub(crate) const ALL: [Self; 4] = [Self::Software, Self::Low, Self::Medium, Self::High];
    pub(crate) const TOLERANCE_LIMITS: [f32; 2] = [0.25, 16.0];

    /// The default for stills. It depends on no measurement, so a picture comes out the same each time.
    pub(crate) fn for_adapter(adapter: &wgpu::AdapterInfo) -> Self {
        match adapter.device_type {
            // Apple Silicon calls itself integrated, and is as fast as a graphics card.
            _ if adapter.name.starts_with("Apple M") => Self::Medium,
            wgpu::DeviceType::Cpu => Self::Software,
            wgpu::DeviceType::DiscreteGpu => Self::Medium,
            _ => Self::Low,
        }
    }

    /// The time that a draft should take.
    pub(crate) fn frame_time(self) -> Duration {
        Duration::from_millis([52, 30, 16, 16][self as usize])
    }

    /// The quality of a picture at rest. `tolerance` replaces the preset's own.
    pub(crate) fn finished(self, tolerance: Option<f32>) -> Quality {
        let level = self as usize;
        let [least, most] = Self::TOLERANCE_LIMITS;
        Quality {
            tolerance: tolerance.filter(|it| !it.is_nan()).unwrap_or([1.0, 0.9, 0.7, 0.5][level]).clamp(least, most),
            largest_cell: [24.0, 24.0, 16.0, 12.0][level],
            shadow_cell: [2.0, 2.0, 1.6, 1.2][level],
            footprint: [0.75, 0.7, 0.6, 0.5][level],
            anisotropy: [8.0, 12.0, 16.0, 32.0][level],
            samples: [5, 8, 16, 48][level],
            parallax_steps: [5, 5, 8, 12][level],
            cloud_step_scale: [1.4, 1.2, 1.0, 1.0][level],
            cloud_stride: 1,
            is_draft: false,
            surface_cache: None,
        }
    }

    /// The quality of the first picture after an edit.
    pub(crate) fn draft(self, tolerance: Option<f32>) -> Quality {
        Quality {
            tolerance: self.finished(tolerance).tolerance * 1.6,
            largest_cell: 32.0,
            shadow_cell: 4.0,
            footprint: 1.2,
            anisotropy: 3.0,
            samples: 1,
            parallax_steps: 0,
            cloud_step_scale: [3.0, 3.0, 2.0, 2.0][self as usize],
            cloud_stride: [4, 3, 2, 2][self as usize],
            is_draft: true,
            surface_cache: None,
        }
    }

    /// The quality of a picture from a moving camera.
    pub(crate) fn moving(self, tolerance: Option<f32>) -> Quality {
        let caching =
            SurfaceCacheBudget { bytes: [64, 96, 192, 384][self as usize] << 20, time: self.frame_time() / 5 };
        Quality {
            // Triangles cost a software driver more than pixels do, so it spends its time on resolution instead.
            tolerance: self.finished(tolerance).tolerance * [2.3, 1.6, 1.6, 1.6][self as usize],
            anisotropy: [8.0, 12.0, 16.0, 16.0][self as usize],
            surface_cache: Some(caching),
            ..self.draft(tolerance)
        }
    }
}
