//! Reads PNG files of 8 or 16 bits, and checks the size in the header before it allocates.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use png::{BitDepth, Decoder, DecodingError, Limits, Transformations};

use super::bands::Bands;
use crate::raster::decoded_image::check_decoded_size;
use crate::raster::error::{ImportFailure, check_import_size};

impl From<DecodingError> for ImportFailure {
    fn from(error: DecodingError) -> Self {
        match error {
            DecodingError::IoError(error) => Self::Io(error),
            other => Self::damaged(other),
        }
    }
}

pub(super) fn read(path: &Path) -> Result<Bands, ImportFailure> {
    let mut decoder = Decoder::new_with_limits(BufReader::new(File::open(path)?), Limits { bytes: 1 << 30 });
    decoder.set_transformations(Transformations::EXPAND);
    let (width, height) = decoder.read_header_info()?.size();
    check_import_size(width, height)?;
    let mut reader = decoder.read_info()?;
    let length = reader.output_buffer_size().ok_or(DecodingError::LimitsExceeded)?;
    check_decoded_size(length as u64)?;
    // Deflate packs at most 1032 bytes into one, and a palette of one bit expands 32 times.
    if length as u64 > 1032 * 32 * path.metadata()?.len() {
        return Err(ImportFailure::truncated());
    }
    let mut bytes = vec![0; length];
    let frame = reader.next_frame(&mut bytes)?;
    let size = [frame.width as usize, frame.height as usize];
    let stored = frame.color_type.samples();
    Ok(match frame.bit_depth {
        BitDepth::Sixteen => Bands::from_pixels(size, stored, Some(65535.0), |at| {
            u16::from_be_bytes([bytes[2 * at], bytes[2 * at + 1]]).into()
        }),
        _ => Bands::from_pixels(size, stored, Some(255.0), |at| bytes[at].into()),
    })
}
