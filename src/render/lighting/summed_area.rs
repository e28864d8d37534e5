//! Summed-area tables of the terrain's normals and of the sun's visibility (Li et al. 2021), from which a lighting
//! node gets their means over any footprint.

use std::num::Wrapping;

use glam::{Vec3, Vec3Swizzles};

use crate::eval::{EvalError, Evaluator, Field};
use crate::raster::{self, SummedAreaTable};
use crate::render::settings::Sun;
use crate::task::Task;

/// The table's samples along the world's longer side.
const SAMPLES: u32 = 2048;
/// Each quantity is a whole number up to this, so that a million of them add up within 32 bits.
/// `lighting/summed_area.wgsl` has the same number.
const FULL: f32 = 4095.0;
const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba32Uint;

/// It sums the normal, with each part moved to lie from 0 to 1, and the share of the sun's disc that is seen.
pub fn summed_area_table(
    evaluator: &mut Evaluator,
    shape: &Field,
    sun: &Sun,
    task: &Task,
) -> Result<wgpu::TextureView, EvalError> {
    let heights = evaluator.grid(shape, shape.world.grid_size(SAMPLES), task)?;
    let extent = shape.world.extent();
    let slopes = raster::horizon(&heights, extent, sun.bearing().into());
    let spacing = heights.spacing(extent);
    let elevation = sun.direction.y.atan2(sun.direction.xz().length());
    let seen = slopes.map(|slope| (0.5 + 0.6 * (elevation - slope.atan()) / sun.radius).clamp(0.0, 1.0));
    let table = SummedAreaTable::new(heights.size(), |x, y| {
        let [east, south] = heights.gradient(x, y, spacing);
        let shares = (0.5 + 0.5 * Vec3::new(-east, 1.0, -south).normalize_or(Vec3::Y)).extend(seen[[x, y]]);
        (shares * FULL + 0.5).as_uvec4().to_array().map(Wrapping)
    });
    Ok(evaluator.gpu.texture_of(
        "summed-area table",
        heights.size().map(|count| count as u32 + 1),
        FORMAT,
        &table.into_texels(),
    ))
}
