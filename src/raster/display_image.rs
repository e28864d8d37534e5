//! Reads a picture to show in the editor, reduced with a box filter if it is large.

use std::path::Path;

use super::decoded_image::DecodedImage;
use super::error::ImportError;
use super::srgb_from_linear;

/// Gives its size, with no side above `max_side`, and its pixels as sRGB with straight alpha.
pub fn read_for_display(path: &Path, max_side: usize) -> Result<([usize; 2], Vec<[u8; 4]>), ImportError> {
    let image = DecodedImage::read(path).map_err(|failure| failure.at(path))?;
    let step = image.size[0].max(image.size[1]).div_ceil(max_side);
    let size = image.size.map(|side| side.div_ceil(step));
    let pixel = |index: usize| {
        let covered = |axis: usize, at: usize| at * step..((at + 1) * step).min(image.size[axis]);
        let within = covered(1, index / size[0]).flat_map(|y| covered(0, index % size[0]).map(move |x| [x, y]));
        let count = within.clone().count() as f32;
        let opaque = within.filter_map(|at| image.opaque_color(at));
        let sum: glam::Vec4 = opaque.map(|color| glam::Vec3::from(color).extend(1.0)).sum();
        let code = |light: f32| (255.0 * srgb_from_linear(light / sum.w.max(1.0))).round() as u8;
        [code(sum.x), code(sum.y), code(sum.z), (255.0 * sum.w / count) as u8]
    };
    Ok((size, (0..size[0] * size[1]).map(pixel).collect()))
}
