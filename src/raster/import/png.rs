//! PNG, at 8 or 16 bits.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use png::{BitDepth, Decoder, DecodingError, Limits, Transformations};

use super::{Bands, Cause};
use crate::raster::error::check_import_size;
use crate::raster::picture::check_decoded;

impl From<DecodingError> for Cause {
    fn from(error: DecodingError) -> Self {
        match error {
            DecodingError::IoError(error) => Self::Io(error),
            other => Self::damaged(other),
        }
    }
}

pub(super) fn read(path: &Path) -> Result<Bands, Cause> {
    let mut decoder = Decoder::new_with_limits(BufReader::new(File::open(path)?), Limits { bytes: 1 << 30 });
    decoder.set_transformations(Transformations::EXPAND);
    let (width, height) = decoder.read_header_info()?.size();
    check_import_size(width, height)?;
    let mut reader = decoder.read_info()?;
    let length = reader.output_buffer_size().ok_or(DecodingError::LimitsExceeded)?;
    check_decoded(length as u64)?;
    // Deflate packs at most 1032 bytes into one, and a palette of one bit expands 32 times.
    if length as u64 > 1032 * 32 * path.metadata()?.len() {
        return Err(Cause::cut_short());
    }
    let mut bytes = vec![0; length];
    let frame = reader.next_frame(&mut bytes)?;
    let (size, stored) = ([frame.width as usize, frame.height as usize], frame.color_type.samples());
    Ok(match frame.bit_depth {
        BitDepth::Sixteen => Bands::of_pixels(size, stored, Some(65535.0), |at| {
            u16::from_be_bytes([bytes[2 * at], bytes[2 * at + 1]]).into()
        }),
        _ => Bands::of_pixels(size, stored, Some(255.0), |at| bytes[at].into()),
    })
}
