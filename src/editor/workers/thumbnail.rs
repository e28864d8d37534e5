//! Draws the small picture on a node's card from samples of its wire: land in oblique relief seen from the south, a map
//! of the world, or a close-up of a material.

use eframe::egui::{Color32, ColorImage, Rgba};
use glam::Vec3;

use super::sampled_map::{color_of, finite_range, legend_range, needs_legend};
use crate::eval::{EvalError, Evaluator, Field};
use crate::raster::Grid;
use crate::task::Task;

const SIZE: [u32; 2] = [192, 64];
/// The colours of a bare height, from its lowest to its highest.
const CLAY: [Rgba; 2] = [Rgba::from_rgb(0.1, 0.11, 0.09), Rgba::from_rgb(0.75, 0.68, 0.6)];
/// The widths in metres at which a close-up is tried.
const CLOSE_UPS: [f32; 5] = [1.5, 5.0, 18.0, 70.0, 280.0];

/// Draws a height in relief, in its own colours if it has any.
pub fn land(
    evaluator: &mut Evaluator,
    height: &Field,
    albedo: Option<&Field>,
    task: &Task,
) -> Result<ColorImage, EvalError> {
    const SAMPLES: [u32; 2] = [SIZE[0], 128];
    let heights = evaluator.grid(height, SAMPLES, task)?;
    let colors = albedo.map(|albedo| evaluator.sample(albedo, SAMPLES, task)).transpose()?;
    let [low, high] = heights.range();
    let color = |cell: usize| match &colors {
        Some(colors) => tone_map(color_of(&colors[3 * cell..][..3], None)),
        None => eframe::egui::lerp(CLAY[0]..=CLAY[1], (heights.cells()[cell] - low) / (high - low).max(1e-9)),
    };
    Ok(relief(&heights, height.world.extent(), color))
}

/// Uses the painter's algorithm: rows are drawn from north to south, each as a wall that hides what is behind it.
fn relief(heights: &Grid, extent: [f32; 2], color: impl Fn(usize) -> Rgba) -> ColorImage {
    let [width, rows] = heights.size();
    let [low, high] = heights.range();
    let tall = SIZE[1] as usize;
    // The relief always takes the same share of the picture, and is shaded as steeply as it is drawn.
    let rise = 0.5 * tall as f32 / (high - low).max(1e-9);
    let stretch = 0.2 * extent[0] / (high - low).max(1e-9);
    let spacing = heights.spacing(extent);
    let to_sun = Vec3::new(-0.75, 0.6, 0.28);
    let mut image = ColorImage::filled([width, tall], Color32::TRANSPARENT);
    for (x, row) in (0..rows).flat_map(|row| (0..width).map(move |x| (x, row))) {
        let [east, south] = heights.gradient(x, row, spacing);
        let sunlit = Vec3::new(-east * stretch, 1.0, -south * stretch).normalize_or(Vec3::Y).dot(to_sun).max(0.0);
        let light = Rgba::from_rgb(0.16 + 1.2 * sunlit, 0.2 + 1.1 * sunlit, 0.28 + 0.95 * sunlit);
        let shade = Color32::from(color(row * width + x) * light);
        let level = tall as f32 * (0.4 + 0.68 * row as f32 / rows as f32);
        let top = level - (heights[[x, row]] - low) * rise;
        for y in top.max(0.0) as usize..tall {
            image[(x, y)] = shade;
        }
    }
    image
}

/// Draws the whole world from above, or a close-up if the wire is too fine to show at that scale.
pub fn map(evaluator: &mut Evaluator, field: &Field, task: &Task) -> Result<ColorImage, EvalError> {
    let whole = evaluator.sample(field, SIZE, task)?;
    let [low, high] = finite_range(&whole.iter().copied().step_by(field.channels()).collect::<Vec<_>>());
    let samples = if high - low > 1e-3 * high.abs() { whole } else { best_close_up(evaluator, field, task)? };
    let legend = needs_legend(field.ty).then(|| legend_range(&samples));
    Ok(image(samples.chunks(field.channels()).map(|sample| color_of(sample, legend))))
}

/// Draws a lit material, at the scale where it shows most.
pub fn swatch(evaluator: &mut Evaluator, field: &Field, task: &Task) -> Result<ColorImage, EvalError> {
    Ok(image(best_close_up(evaluator, field, task)?.chunks(3).map(|sample| tone_map(color_of(sample, None)))))
}

/// The close-up with the most contrast between places a few pixels apart.
fn best_close_up(evaluator: &mut Evaluator, field: &Field, task: &Task) -> Result<Vec<f32>, EvalError> {
    let mut best_contrast = -1.0;
    let mut best_samples = Vec::new();
    for width in CLOSE_UPS {
        let samples =
            evaluator.sample_window(field, [0.0; 2], [width, width * SIZE[1] as f32 / SIZE[0] as f32], SIZE, task)?;
        let change = |lag: usize| {
            samples.iter().zip(&samples[lag * field.channels()..]).map(|(a, b)| (a - b).abs()).sum::<f32>()
        };
        let contrast = change(8) - 0.5 * change(1);
        if contrast > best_contrast || best_samples.is_empty() {
            best_contrast = contrast;
            best_samples = samples;
        }
    }
    Ok(best_samples)
}

/// Real ground is dark. This lifts it as the viewport's exposure does, without clipping snow.
fn tone_map(color: Rgba) -> Rgba {
    let [red, green, blue] = [color.r(), color.g(), color.b()].map(|light| 2.2 * light / (1.0 + 1.8 * light));
    Rgba::from_rgb(red, green, blue)
}

fn image(pixels: impl Iterator<Item = Rgba>) -> ColorImage {
    ColorImage::new(SIZE.map(|side| side as usize), pixels.map(Color32::from).collect())
}
