//! Holds a wire's values sampled over a rectangle of the world, and maps values to colours for display.

use eframe::egui::{self, Color32, ColorImage, Pos2, Rect, Rgba, TextureHandle, TextureOptions};

use crate::compile::LEGEND_RAMP;
use crate::document::Type;

/// A rectangle of the world in metres east and south, and how many samples to take of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MapRegion {
    pub area: Rect,
    pub size: [u32; 2],
}

pub struct SampledMap {
    pub region: MapRegion,
    pub channels: usize,
    samples: Vec<f32>,
    /// The numbers at the ends of its colours, unless it is a colour itself.
    pub legend: Option<[f32; 2]>,
    pub image: ColorImage,
    pub texture: TextureHandle,
}

impl SampledMap {
    pub(super) fn new(ctx: &egui::Context, region: MapRegion, ty: Type, channels: usize, samples: Vec<f32>) -> Self {
        let legend = needs_legend(ty).then(|| legend_range(&samples));
        let pixels = samples.chunks(channels).map(|sample| color_of(sample, legend).into()).collect();
        let image = ColorImage::new(region.size.map(|side| side as usize), pixels);
        let texture = ctx.load_texture("map", image.clone(), TextureOptions::LINEAR);
        Self { region, channels, samples, legend, image, texture }
    }

    /// Interpolates each channel bilinearly at a place.
    pub fn at(&self, place: Pos2) -> Option<Vec<f32>> {
        let MapRegion { area, size: [width, height] } = self.region;
        let last = egui::vec2((width - 1) as f32, (height - 1) as f32);
        let cell = ((place - area.min) / area.size() * last).clamp(egui::Vec2::ZERO, last);
        let sample = |x: f32, y: f32, channel| {
            self.samples[(y as usize * width as usize + x as usize) * self.channels + channel]
        };
        let row = |y, channel| {
            egui::lerp(sample(cell.x.floor(), y, channel)..=sample(cell.x.ceil(), y, channel), cell.x.fract())
        };
        let value = |channel| egui::lerp(row(cell.y.floor(), channel)..=row(cell.y.ceil(), channel), cell.y.fract());
        area.expand(1e-4 * area.width()).contains(place).then(|| (0..self.channels).map(value).collect())
    }
}

pub(super) fn needs_legend(ty: Type) -> bool {
    matches!(ty, Type::Float | Type::Vec2 | Type::Vec3)
}

/// The least and the greatest finite number.
pub(super) fn finite_range(samples: &[f32]) -> [f32; 2] {
    let finite = samples.iter().filter(|sample| sample.is_finite());
    finite.map(|&sample| [sample; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default()
}

/// The ends of a legend for these numbers. What looks like a mask gets 0 and 1.
pub(super) fn legend_range(samples: &[f32]) -> [f32; 2] {
    match finite_range(samples) {
        [low, high] if low > -0.02 && high < 1.02 && (high - low > 0.25 || high == low) => [0.0, 1.0],
        [low, high] if high == low => [low - 1.0, high + 1.0],
        range => range,
    }
}

/// The colour for a sample, as `part/legend` gives it. A value that is not finite is magenta.
pub(super) fn color_of(sample: &[f32], legend: Option<[f32; 2]>) -> Rgba {
    let [low, high] = legend.unwrap_or([0.0, 1.0]);
    let share =
        |channel: usize| sample.get(channel).map_or(0.0, |value| ((value - low) / (high - low)).clamp(0.0, 1.0));
    match sample {
        _ if !sample.iter().all(|value| value.is_finite()) => Color32::MAGENTA.into(),
        [_] => legend_color(share(0)),
        _ => Rgba::from_rgb(share(0), share(1), share(2)),
    }
}

pub fn legend_color(share: f32) -> Rgba {
    let next = LEGEND_RAMP.partition_point(|stop| stop[0] < share).clamp(1, LEGEND_RAMP.len() - 1);
    let before = LEGEND_RAMP[next - 1];
    let after = LEGEND_RAMP[next];
    let [red, green, blue] =
        [1, 2, 3].map(|channel| egui::remap(share, before[0]..=after[0], before[channel]..=after[channel]));
    Rgba::from_rgb(red, green, blue)
}
