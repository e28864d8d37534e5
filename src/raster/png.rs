//! PNG: heightmaps in, pictures out.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use png::{BitDepth, ColorType, Decoder, DecodingError, Encoder, Limits, SrgbRenderingIntent, Transformations};

use super::elevation::{Cause, grey};
use super::{Elevation, Grid, check_size};
use crate::files::{FileError, write_atomically};

impl From<DecodingError> for Cause {
    fn from(error: DecodingError) -> Self {
        match error {
            DecodingError::IoError(error) => Self::Io(error),
            other => Self::Damaged(other.to_string()),
        }
    }
}

pub(super) fn read(file: BufReader<File>) -> Result<Elevation, Cause> {
    let mut decoder = Decoder::new_with_limits(file, Limits { bytes: 1 << 30 });
    decoder.set_transformations(Transformations::EXPAND);
    let (width, height) = decoder.read_header_info()?.size();
    check_size(width, height)?;
    let mut reader = decoder.read_info()?;
    let mut bytes = vec![0; reader.output_buffer_size().ok_or(DecodingError::LimitsExceeded)?];
    let frame = reader.next_frame(&mut bytes)?;

    let wide = frame.bit_depth == BitDepth::Sixteen;
    let (channels, sample_bytes) = (frame.color_type.samples(), if wide { 2 } else { 1 });
    let alpha = matches!(frame.color_type, ColorType::GrayscaleAlpha | ColorType::Rgba);
    let cells = bytes[..frame.buffer_size()].chunks_exact(channels * sample_bytes).map(|bytes| {
        let mut pixel = [0.0; 4];
        for (channel, sample) in pixel.iter_mut().zip(bytes.chunks_exact(sample_bytes)) {
            *channel = sample.iter().fold(0.0, |sum, &byte| sum * 256.0 + f32::from(byte));
        }
        grey(&pixel[..channels], alpha)
    });
    let grid = Grid::new(frame.width as usize, cells.collect::<Result<_, _>>()?);
    Ok(Elevation { grid, cell_size: None, unit: 1.0, white: Some(if wide { 65535.0 } else { 255.0 }) })
}

/// Writes sRGB pixels, leaving out their fourth byte.
pub fn write_rgb(path: &Path, [width, height]: [u32; 2], pixels: &[[u8; 4]]) -> Result<(), FileError> {
    write_atomically(path, |file| {
        let mut encoder = Encoder::new(file, width, height);
        encoder.set_color(ColorType::Rgb);
        encoder.set_source_srgb(SrgbRenderingIntent::Perceptual);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&pixels.iter().flat_map(|&[r, g, b, _]| [r, g, b]).collect::<Vec<_>>())?;
        Ok(writer.finish()?)
    })
}
