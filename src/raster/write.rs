//! Pictures as PNG, and bakes and linear light as TIFF or EXR.

use std::io::{self, Seek, Write};
use std::path::Path;

use png::{ColorType, Encoder, SrgbRenderingIntent};
use tiff::encoder::{TiffEncoder, TiffKind, colortype};
use tiff::tags::ExtraSamples;
use tiff::{TiffError, TiffResult};

use crate::files::{FileError, write_atomically};

/// Writes sRGB pixels, leaving out their fourth byte.
pub fn write_png(path: &Path, [width, height]: [u32; 2], pixels: &[[u8; 4]]) -> Result<(), FileError> {
    write_atomically(path, |file| {
        let mut encoder = Encoder::new(file, width, height);
        encoder.set_color(ColorType::Rgb);
        encoder.set_source_srgb(SrgbRenderingIntent::Perceptual);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&pixels.iter().flat_map(|&[r, g, b, _]| [r, g, b]).collect::<Vec<_>>())?;
        Ok(writer.finish()?)
    })
}

/// Writes float32 samples, with one to three channels interleaved: Y alone, or else R, G and B in turn.
pub fn write_exr(path: &Path, [width, height]: [u32; 2], samples: &[f32]) -> Result<(), FileError> {
    use exr::prelude::{AnyChannel, AnyChannels, Encoding, FlatSamples, Image, WritableImage};
    let (size, count) = ((width as usize, height as usize), samples.len() / (width as usize * height as usize));
    let names: &[&str] = if count == 1 { &["Y"] } else { &["R", "G", "B"][..count] };
    let channel = |(index, name): (usize, &&str)| {
        AnyChannel::new(*name, FlatSamples::F32(samples[index..].iter().step_by(count).copied().collect()))
    };
    let channels = AnyChannels::sort(names.iter().enumerate().map(channel).collect());
    let image = Image::from_encoded_channels(size, Encoding::SMALL_LOSSLESS, channels);
    write_atomically(path, |file| {
        image.write().to_buffered(file).map_err(|error| match error {
            exr::error::Error::Io(error) => error,
            other => io::Error::other(other),
        })
    })
}

/// Writes float32 samples, with one to three channels interleaved.
pub fn write_tiff(path: &Path, size: [u32; 2], samples: &[f32]) -> Result<(), FileError> {
    write_atomically(path, |file| {
        // Plain TIFF, which more programs read, addresses only 4 GiB.
        let written = if size_of_val(samples) < 0xF000_0000 {
            TiffEncoder::new(file).and_then(|encoder| encode(encoder, size, samples))
        } else {
            TiffEncoder::new_big(file).and_then(|encoder| encode(encoder, size, samples))
        };
        written.map_err(|error| match error {
            TiffError::IoError(error) => error,
            other => io::Error::other(other),
        })
    })
}

fn encode<W: Write + Seek, K: TiffKind>(
    mut encoder: TiffEncoder<W, K>,
    [width, height]: [u32; 2],
    samples: &[f32],
) -> TiffResult<()> {
    let channels = samples.len() / (width as usize * height as usize);
    if channels == 3 {
        return encoder.write_image::<colortype::RGB32Float>(width, height, samples);
    }
    let mut image = encoder.new_image::<colortype::Gray32Float>(width, height)?;
    if channels == 2 {
        image.extra_samples(&[ExtraSamples::Unspecified])?;
    }
    image.write_data(samples)
}
