//! Reads files of elevation and imagery.
//!
//! The format is detected from the content where it has a signature. Each format's reader gives [`Bands`], the numbers
//! as they are stored, and `elevation` turns those into heights.

// From the ground up. A module uses only those in the paragraphs above its own.

mod georeference;
mod source_file;

mod archive;
mod bands;
mod world_file;

mod ascii;
mod headerless;
mod png;
mod tiff;
mod tiles;

mod elevation;

#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub use elevation::{Elevation, ElevationOptions, ElevationSummary, HeightEncoding};
pub use headerless::{ByteOrder, RawLayout, RawSampleType};
pub use source_file::{EXTENSIONS, SourceFile};

use super::decoded_image::DecodedImage;
use super::error::{ImportError, ImportFailure};
use super::srgb::linear_from_srgb;
use super::{GeoPlacement, Grid};
use bands::Bands;
use source_file::extension;

#[derive(Clone, Copy, PartialEq)]
enum FileFormat {
    Tiff,
    Png,
    /// JPEG, WebP, TGA or EXR.
    OtherImage,
    Ascii,
    Srtm,
    Raw,
    Zip,
    Gzip,
    Tiles,
}

/// Detects the format by the file's signature if it has one, and otherwise by its extension.
fn detect_format(path: &Path) -> Result<FileFormat, ImportFailure> {
    if path.is_dir() {
        return Ok(FileFormat::Tiles);
    }
    let mut start = Vec::new();
    File::open(path)?.take(256).read_to_end(&mut start)?;
    Ok(match (&start[..], extension(path).as_str()) {
        ([], _) => return Err(io::Error::other("the file is empty").into()),
        ([b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..], _) => FileFormat::Tiff,
        ([0x89, b'P', b'N', b'G', ..], _) => FileFormat::Png,
        ([b'P', b'K', 3, 4, ..], _) => FileFormat::Zip,
        (_, "hgt") => FileFormat::Srtm,
        (_, "raw" | "r8" | "r16" | "r32") => FileFormat::Raw,
        ([0x1f, 0x8b, ..], _) => FileFormat::Gzip,
        ([0x76, 0x2f, 0x31, 0x01, ..] | [0xff, 0xd8, ..] | [b'R', b'I', b'F', b'F', ..], _) | (_, "tga") => {
            FileFormat::OtherImage
        }
        (start, extension) if extension == "asc" || ascii::has_signature(start) => FileFormat::Ascii,
        _ => return Err(ImportFailure::UnknownFormat),
    })
}

/// `is_picture` takes the first three of a TIFF's unnamed bands for red, green and blue.
fn read_bands(path: &Path, layout: RawLayout, is_picture: bool) -> Result<Bands, ImportFailure> {
    let read_plain = |path: &Path, format| match format {
        FileFormat::Tiff => tiff::read(path, is_picture),
        FileFormat::Tiles => tiles::read(path, |tile| read_bands(tile, layout, is_picture)),
        FileFormat::Png => png::read(path),
        FileFormat::Ascii => ascii::read(path),
        FileFormat::Srtm => headerless::read_srtm(path),
        FileFormat::Raw => headerless::read_raw(path, layout),
        FileFormat::OtherImage => {
            let picture = DecodedImage::read(path)?;
            Ok(Bands::from_pixels(picture.size, picture.channels, picture.white_level(), |index| picture.stored(index)))
        }
        FileFormat::Zip | FileFormat::Gzip => Err(ImportFailure::damaged("an archive within an archive")),
    };
    with_unpacked(path, read_plain)
}

/// Reads the file or, if it is an archive, the raster within it.
fn with_unpacked<T>(
    path: &Path,
    read_plain: impl Fn(&Path, FileFormat) -> Result<T, ImportFailure>,
) -> Result<T, ImportFailure> {
    match detect_format(path)? {
        format @ (FileFormat::Zip | FileFormat::Gzip) => {
            let folder = tempfile::tempdir()?;
            let unpack = if format == FileFormat::Zip { archive::unzip } else { archive::gunzip };
            let member = unpack(path, folder.path())?;
            read_plain(&member, detect_format(&member)?)
        }
        format => read_plain(path, format),
    }
}

/// Every file that reading `path` may open: itself with its sidecars, or the tiles in it. Cache keys and the guard
/// against replacing inputs both rely on this list, so a reader that opens another file must add it here.
pub fn sources(path: &Path) -> Vec<SourceFile> {
    if path.is_dir() {
        return tiles::sources(path);
    }
    let sidecars = ascii::projection_files(path).into_iter().chain(world_file::find(path));
    [path.into()].into_iter().chain(sidecars.filter(|sidecar| sidecar.is_file())).map(SourceFile::new).collect()
}

/// Checks that the file is there and of a known format, without reading its cells.
pub fn probe(path: &Path) -> Result<(), ImportError> {
    detect_format(path).map(drop).map_err(|cause| cause.at(path))
}

/// Where the file lies on the Earth, if it says.
pub fn placement(path: &Path) -> Result<Option<GeoPlacement>, ImportError> {
    let read_plain = |path: &Path, format| match format {
        FileFormat::Tiff => tiff::placement(path),
        FileFormat::Ascii => Ok(ascii::read(path)?.placement),
        FileFormat::Srtm => Ok(headerless::read_srtm(path)?.placement),
        FileFormat::Tiles => tiles::placement(path, |tile| read_bands(tile, RawLayout::default(), true)).map(Some),
        _ => Ok(None),
    };
    with_unpacked(path, read_plain).map_err(|cause| cause.at(path))
}

/// Reads a file, an archive or a folder of map tiles as elevation.
pub fn read(path: &Path, options: &ElevationOptions) -> Result<Elevation, ImportError> {
    read_bands(path, options.layout, false)
        .and_then(|bands| Elevation::from_bands(bands, path, options))
        .map_err(|cause| cause.at(path))
}

/// A file's numbers as they are stored, and where it lies.
pub struct StoredRaster {
    /// One channel, or red, green and blue. What has no data is NaN.
    pub channels: Vec<Grid>,
    /// The code for white, if the samples are of a type that pictures use.
    pub white: Option<f32>,
    pub placement: Option<GeoPlacement>,
}

pub fn read_stored(path: &Path) -> Result<StoredRaster, ImportError> {
    let Bands { channels, white, .. } = read_bands(path, RawLayout::default(), true).map_err(|cause| cause.at(path))?;
    Ok(StoredRaster { placement: placement_of(path, channels[0].size())?, channels, white })
}

/// As [`placement`], or else from a world file beside a raster of this size.
pub fn placement_of(path: &Path, size: [usize; 2]) -> Result<Option<GeoPlacement>, ImportError> {
    placement(path)?
        .map_or_else(|| world_file::read_for(path, size).map_err(|cause| cause.at(path)), |own| Ok(Some(own)))
}

/// Linear red, green and blue, which are NaN where there is no data. Whole codes are sRGB if `is_srgb`.
pub fn read_image(path: &Path, is_srgb: bool) -> Result<[Grid; 3], ImportError> {
    let Bands { channels, white, .. } = read_bands(path, RawLayout::default(), true).map_err(|cause| cause.at(path))?;
    let to_linear = |code: f32| match white {
        Some(white) if is_srgb => linear_from_srgb(f64::from(code / white)) as f32,
        white => code / white.unwrap_or(1.0),
    };
    Ok([0, 1, 2].map(|channel| channels[channel % channels.len()].map(to_linear)))
}
