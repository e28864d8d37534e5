//! TIFF and GeoTIFF: elevation in, float bakes out.

use std::fs::File;
use std::io::{self, BufReader, Seek, Write};
use std::path::Path;

use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::encoder::{TiffEncoder, TiffKind, colortype};
use tiff::tags::{ExtraSamples, Tag};
use tiff::{ColorType, TiffError, TiffResult};

use super::elevation::{Cause, grey};
use super::georeference::Georeference;
use super::{Elevation, Grid, check_size};
use crate::files::{FileError, write_atomically};

/// No height is this large. Programs round ±f32::MAX in many ways when they write it as "no data".
const ABSURD: f32 = 1e30;

impl From<TiffError> for Cause {
    fn from(error: TiffError) -> Self {
        match error {
            TiffError::IoError(error) => Self::Io(error),
            other => Self::Damaged(other.to_string()),
        }
    }
}

pub(super) fn read(file: BufReader<File>) -> Result<Elevation, Cause> {
    let mut limits = Limits::default();
    // A whole raster may be one strip. Its size is checked before any is read.
    (limits.decoding_buffer_size, limits.intermediate_buffer_size) = (u32::MAX as usize, u32::MAX as usize);
    let mut decoder = Decoder::new(file)?.with_limits(limits);
    let (width, height) = decoder.dimensions()?;
    check_size(width, height)?;

    let place = georeference(&mut decoder)?;
    let no_data = decoder.get_tag_ascii_string(Tag::GdalNodata).ok().and_then(|text| text.trim().parse::<f32>().ok());
    let (mut grid, white) = read_cells(&mut decoder, [width as usize, height as usize])?;
    for cell in grid.cells_mut() {
        if Some(*cell) == no_data || cell.abs() > ABSURD {
            *cell = f32::NAN;
        }
    }
    let Some(place) = place else {
        return Ok(Elevation { grid, cell_size: None, unit: 1.0, white });
    };
    if place.south_first() {
        let last = grid.height() - 1;
        grid = Grid::from_fn(grid.size(), |x, y| grid[[x, last - y]]);
    }
    Ok(Elevation { cell_size: place.cell_size(grid.height()), unit: place.height_unit(), grid, white: None })
}

fn georeference(decoder: &mut Decoder<BufReader<File>>) -> TiffResult<Option<Georeference>> {
    let mut doubles = |tag| decoder.find_tag(tag)?.map_or(Ok(Vec::new()), |value| value.into_f64_vec());
    let scale = doubles(Tag::ModelPixelScaleTag)?;
    let tie_point = doubles(Tag::ModelTiepointTag)?;
    let matrix = doubles(Tag::ModelTransformationTag)?;
    let keys = decoder.find_tag_unsigned_vec(Tag::GeoKeyDirectoryTag)?.unwrap_or_default();
    Ok(Georeference::new(&scale, &tie_point, &matrix, keys))
}

/// The cells, and the code for white if their type is one that pictures use.
fn read_cells(
    decoder: &mut Decoder<BufReader<File>>,
    [width, height]: [usize; 2],
) -> Result<(Grid, Option<f32>), Cause> {
    let planar = decoder.find_tag_unsigned::<u16>(Tag::PlanarConfiguration)? == Some(2);
    // A pixel's channels in the file, and those of them that are read. Of several bands, the first is the height.
    let (stored, used, bits) = match (decoder.colortype()?, planar) {
        (ColorType::Gray(bits), _) | (ColorType::Multiband { bit_depth: bits, .. }, true) => (1, 1, bits),
        (ColorType::Multiband { bit_depth: bits, num_samples }, false) => (usize::from(num_samples).max(1), 1, bits),
        (ColorType::RGB(bits), false) => (3, 3, bits),
        (ColorType::RGBA(bits), false) => (4, 4, bits),
        _ => return Err(Cause::Colour),
    };
    if ![8, 16, 32, 64].contains(&bits) {
        return Err(Cause::Damaged(format!("samples of {bits} bits")));
    }
    let (chunk_width, chunk_height) = decoder.chunk_dimensions();
    let (chunk_width, chunk_height) = (chunk_width.max(1) as usize, chunk_height.max(1) as usize);
    let chunks_across = width.div_ceil(chunk_width);
    let mut cells = vec![0.0; width * height];
    let mut white = None;
    for chunk in 0..chunks_across * height.div_ceil(chunk_height) {
        let (left, top) = (chunk % chunks_across * chunk_width, chunk / chunks_across * chunk_height);
        let samples;
        (samples, white) = floats(decoder.read_chunk(chunk as u32)?);
        let rows = samples.chunks(chunk_width.min(width - left) * stored);
        for (row, line) in rows.zip(cells[top * width..].chunks_mut(width)) {
            for (pixel, cell) in row.chunks_exact(stored).zip(&mut line[left..]) {
                *cell = grey(&pixel[..used], used == 4)?;
            }
        }
    }
    Ok((Grid::new(width, cells), white))
}

fn floats(samples: DecodingResult) -> (Vec<f32>, Option<f32>) {
    fn each<T>(samples: Vec<T>, convert: impl Fn(T) -> f32) -> Vec<f32> {
        samples.into_iter().map(convert).collect()
    }
    match samples {
        DecodingResult::U8(samples) => (each(samples, f32::from), Some(255.0)),
        DecodingResult::U16(samples) => (each(samples, f32::from), Some(65535.0)),
        DecodingResult::U32(samples) => (each(samples, |n| n as f32), None),
        DecodingResult::U64(samples) => (each(samples, |n| n as f32), None),
        DecodingResult::I8(samples) => (each(samples, f32::from), None),
        DecodingResult::I16(samples) => (each(samples, f32::from), None),
        DecodingResult::I32(samples) => (each(samples, |n| n as f32), None),
        DecodingResult::I64(samples) => (each(samples, |n| n as f32), None),
        DecodingResult::F16(samples) => (each(samples, f32::from), None),
        DecodingResult::F32(samples) => (samples, None),
        DecodingResult::F64(samples) => (each(samples, |n| n as f32), None),
    }
}

/// Writes float32 samples, with one to three channels interleaved.
pub fn write_floats(path: &Path, size: [u32; 2], samples: &[f32]) -> Result<(), FileError> {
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
