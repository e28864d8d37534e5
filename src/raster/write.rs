//! Writes rasters as GeoTIFF, EXR, PNG or RAW, a row at a time, so that none has to fit in memory. A file appears only
//! once it is complete.

use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;

use exr::block::UncompressedBlock;
use exr::block::writer::ChunksWriter;
use exr::prelude::{ChannelDescription, Compression, LineOrder, SampleType};
use png::{BitDepth, ColorType, SrgbRenderingIntent};
use tiff::encoder::{TiffEncoder, TiffKind, colortype};
use tiff::tags::ExtraSamples;
use tiff::{TiffError, TiffResult};

use super::GeoPlacement;
use crate::files::{FileError, write_atomically};

/// A file format with its sample type. Integer formats are given their codes, which are rounded and clamped to what
/// fits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RasterFormat {
    /// One to three channels of float32.
    Tiff,
    /// One channel of 16-bit whole numbers.
    Uint16Tiff,
    /// One to three channels of float32: Y alone, or else R, G and B in turn.
    Exr,
    /// One, three or four channels.
    Png { is_16_bit: bool, is_srgb: bool },
    /// One channel of 16 bits, little-endian.
    Raw { is_south_first: bool },
}

#[derive(Clone, Debug)]
pub struct RasterLayout {
    pub size: [u32; 2],
    pub channels: usize,
    pub format: RasterFormat,
    /// The georeferencing, which only a TIFF can hold.
    pub placement: Option<GeoPlacement>,
}

impl RasterFormat {
    /// For float samples: EXR if the name says so, and otherwise TIFF.
    pub fn for_floats(path: &Path) -> Self {
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("exr")) {
            Self::Exr
        } else {
            Self::Tiff
        }
    }
}

/// The rows come from the north, with their channels interleaved. If they end early, no file appears, and the error
/// is an unexpected end.
pub fn write_rows(
    path: &Path,
    layout: &RasterLayout,
    mut rows: impl Iterator<Item = Vec<f32>>,
) -> Result<(), FileError> {
    let next = &mut || rows.next().ok_or(io::Error::from(io::ErrorKind::UnexpectedEof));
    write_atomically(path, |file| match layout.format {
        RasterFormat::Tiff | RasterFormat::Uint16Tiff => encode_tiff(file, layout, next),
        RasterFormat::Exr => encode_exr(file, layout, next),
        RasterFormat::Png { is_16_bit, is_srgb } => encode_png(file, layout, is_16_bit, is_srgb, next),
        RasterFormat::Raw { is_south_first } => (0..layout.size[1]).try_for_each(|row| {
            let bytes: Vec<u8> = next()?.into_iter().flat_map(|code| ((code + 0.5) as u16).to_le_bytes()).collect();
            if is_south_first {
                file.seek(SeekFrom::Start(u64::from(layout.size[1] - 1 - row) * bytes.len() as u64))?;
            }
            file.write_all(&bytes)
        }),
    })
}

/// Writes sRGB pixels, leaving out their fourth byte.
pub fn write_png(path: &Path, size: [u32; 2], pixels: &[[u8; 4]]) -> Result<(), FileError> {
    let layout = RasterLayout {
        size,
        channels: 3,
        format: RasterFormat::Png { is_16_bit: false, is_srgb: true },
        placement: None,
    };
    let row = |row: &[[u8; 4]]| row.iter().flat_map(|&[r, g, b, _]| [r, g, b].map(f32::from)).collect();
    write_rows(path, &layout, pixels.chunks(size[0] as usize).map(row))
}

/// Writes one to three interleaved channels, in the format that the name gives.
pub fn write_floats(path: &Path, size: [u32; 2], samples: &[f32]) -> Result<(), FileError> {
    let channels = samples.len() / (size[0] as usize * size[1] as usize);
    let layout = RasterLayout { size, channels, format: RasterFormat::for_floats(path), placement: None };
    write_rows(path, &layout, samples.chunks(size[0] as usize * channels).map(<[f32]>::to_vec))
}

type NextRow<'a> = dyn FnMut() -> io::Result<Vec<f32>> + 'a;

fn encode_png(
    file: impl Write,
    layout: &RasterLayout,
    is_16_bit: bool,
    is_srgb: bool,
    next: &mut NextRow<'_>,
) -> io::Result<()> {
    let mut encoder = png::Encoder::new(file, layout.size[0], layout.size[1]);
    encoder.set_color(
        [ColorType::Grayscale, ColorType::GrayscaleAlpha, ColorType::Rgb, ColorType::Rgba][layout.channels - 1],
    );
    encoder.set_depth(if is_16_bit { BitDepth::Sixteen } else { BitDepth::Eight });
    if is_srgb {
        encoder.set_source_srgb(SrgbRenderingIntent::Perceptual);
    }
    let mut writer = encoder.write_header()?;
    let mut stream = writer.stream_writer_with_size(1 << 16)?;
    for _ in 0..layout.size[1] {
        let codes = next()?.into_iter().map(|code| code + 0.5);
        stream.write_all(&match is_16_bit {
            true => codes.flat_map(|code| (code as u16).to_be_bytes()).collect::<Vec<_>>(),
            false => codes.map(|code| code as u8).collect(),
        })?;
    }
    stream.finish()?;
    Ok(writer.finish()?)
}

fn encode_exr(file: impl Write + Seek, layout: &RasterLayout, next: &mut NextRow<'_>) -> io::Result<()> {
    let size = (layout.size[0] as usize, layout.size[1] as usize);
    let count = layout.channels;
    // The file has its channels in the order of the alphabet, which is the reverse of ours.
    let names: &[&str] = if count == 1 { &["Y"] } else { &["B", "G", "R"][3 - count..] };
    let channels = names.iter().map(|name| ChannelDescription::new(*name, SampleType::F32, true)).collect();
    let mut header = exr::meta::header::Header::new("image".into(), size, channels).with_encoding(
        Compression::ZIP16,
        exr::meta::BlockDescription::ScanLines,
        LineOrder::Increasing,
    );
    header.own_attributes.layer_name = None;
    let written = exr::block::write(file, vec![header].into(), true, |meta, chunks| {
        let mut compressor = chunks.sequential_blocks_compressor(&meta);
        for (order, block) in exr::block::enumerate_ordered_header_block_indices(&meta.headers) {
            let rows = (0..block.pixel_size.y()).map(|_| next()).collect::<io::Result<Vec<_>>>();
            let rows = rows.map_err(exr::error::Error::Io)?;
            let mut filled = Ok(());
            let block = UncompressedBlock::from_lines(&meta.headers[0].channels, block, |line| {
                let row = &rows[line.location.position.y() - block.pixel_position.y()];
                let channel = count - 1 - line.location.channel;
                if let Err(error) = line.write_samples(|column| row[column * count + channel]) {
                    filled = Err(error);
                }
            });
            filled.and_then(|()| compressor.compress_block(order, block))?;
        }
        Ok(())
    });
    written.map_err(|error| match error {
        exr::error::Error::Io(error) => error,
        other => io::Error::other(other),
    })
}

fn encode_tiff(file: impl Write + Seek, layout: &RasterLayout, next: &mut NextRow<'_>) -> io::Result<()> {
    let samples = u64::from(layout.size[0]) * u64::from(layout.size[1]) * layout.channels as u64;
    // Plain TIFF, which more programs read, addresses only 4 GiB.
    let written = if 4 * samples < 0xF000_0000 {
        TiffEncoder::new(file).and_then(|encoder| encode_tiff_samples(encoder, layout, next))
    } else {
        TiffEncoder::new_big(file).and_then(|encoder| encode_tiff_samples(encoder, layout, next))
    };
    written.map_err(|error| match error {
        TiffError::IoError(error) => error,
        other => io::Error::other(other),
    })
}

fn encode_tiff_samples<W: Write + Seek, K: TiffKind>(
    encoder: TiffEncoder<W, K>,
    layout: &RasterLayout,
    next: &mut NextRow<'_>,
) -> TiffResult<()> {
    match layout.channels {
        _ if layout.format == RasterFormat::Uint16Tiff => {
            write_strips::<_, _, colortype::Gray16>(encoder, layout, next, |code| (code + 0.5) as u16)
        }
        3 => write_strips::<_, _, colortype::RGB32Float>(encoder, layout, next, |sample| sample),
        _ => write_strips::<_, _, colortype::Gray32Float>(encoder, layout, next, |sample| sample),
    }
}

fn write_strips<W: Write + Seek, K: TiffKind, C: colortype::ColorType>(
    mut encoder: TiffEncoder<W, K>,
    RasterLayout { size, channels, placement, .. }: &RasterLayout,
    next: &mut NextRow<'_>,
    stored: impl Fn(f32) -> C::Inner,
) -> TiffResult<()>
where
    [C::Inner]: tiff::encoder::TiffValue,
{
    let mut image = encoder.new_image::<C>(size[0], size[1])?;
    if *channels == 2 {
        image.extra_samples(&[ExtraSamples::Unspecified])?;
    }
    image.rows_per_strip(1)?;
    if let Some(placement) = placement {
        placement.write_tags(image.encoder())?;
    }
    (0..size[1]).try_for_each(|_| image.write_strip(&Vec::from_iter(next()?.into_iter().map(&stored))))?;
    image.finish()
}
