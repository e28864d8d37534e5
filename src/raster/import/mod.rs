//! Files of elevation and imagery. Each reader gives [`Bands`], the numbers as stored; `elevation` makes heights of them.

mod archive;
mod ascii;
mod elevation;
mod georeference;
mod headerless;
mod png;
mod tiff;
mod tiles;
mod world_file;

#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

pub use elevation::{Elevation, Encoding, Options, Summary};
pub use headerless::{ByteOrder, Layout, Sample};

use super::error::{Cause, ImportError, Remark};
use super::picture::{Picture, linear_from_srgb};
use super::{Grid, Placement};
use georeference::Georeference;

/// What a file dialog should offer.
pub const EXTENSIONS: [&str; 14] =
    ["tif", "tiff", "hgt", "zip", "gz", "asc", "png", "exr", "r16", "raw", "r32", "jpg", "jpeg", "webp"];

struct Bands {
    /// One, or red, green and blue. North first; what has no data is NaN.
    channels: Vec<Grid>,
    /// The code for white, if the samples are of a type that pictures use.
    white: Option<f32>,
    place: Option<Georeference>,
    /// For the formats besides TIFF, whose own can be had without reading its cells.
    placement: Option<Placement>,
    remarks: Vec<Remark>,
}

impl Bands {
    fn new(channels: Vec<Grid>, white: Option<f32>) -> Self {
        Self { channels, white, place: None, placement: None, remarks: Vec::new() }
    }

    /// From pixels of grey or of red, green and blue, each perhaps followed by alpha. A transparent pixel has no data.
    fn of_pixels(size: [usize; 2], stored: usize, white: Option<f32>, sample: impl Fn(usize) -> f32 + Sync) -> Self {
        let channel = |channel: usize| {
            Grid::from_fn(size, |x, y| match (y * size[0] + x) * stored {
                first if stored.is_multiple_of(2) && sample(first + stored - 1) == 0.0 => f32::NAN,
                first => sample(first + channel),
            })
        };
        Self::new((0..if stored < 3 { 1 } else { 3 }).map(channel).collect(), white)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Tiff,
    Png,
    Picture,
    Ascii,
    Srtm,
    Raw,
    Zip,
    Gzip,
    Tiles,
}

/// By its content where it has a signature, whatever it is called.
fn format_of(path: &Path) -> Result<Format, Cause> {
    if path.is_dir() {
        return Ok(Format::Tiles);
    }
    let mut start = Vec::new();
    File::open(path)?.take(256).read_to_end(&mut start)?;
    Ok(match (&start[..], extension(path).as_str()) {
        ([], _) => return Err(io::Error::other("the file is empty").into()),
        ([b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..], _) => Format::Tiff,
        ([0x89, b'P', b'N', b'G', ..], _) => Format::Png,
        ([b'P', b'K', 3, 4, ..], _) => Format::Zip,
        (_, "hgt") => Format::Srtm,
        (_, "raw" | "r8" | "r16" | "r32") => Format::Raw,
        ([0x1f, 0x8b, ..], _) => Format::Gzip,
        ([0x76, 0x2f, 0x31, 0x01, ..] | [0xff, 0xd8, ..] | [b'R', b'I', b'F', b'F', ..], _) | (_, "tga") => {
            Format::Picture
        }
        (start, extension) if extension == "asc" || ascii::starts(start) => Format::Ascii,
        _ => return Err(Cause::UnknownFormat),
    })
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// `is_picture` takes the first three of a TIFF's unnamed bands for red, green and blue.
fn bands(path: &Path, layout: Layout, is_picture: bool) -> Result<Bands, Cause> {
    let plain = |path: &Path, format| match format {
        Format::Tiff => tiff::read(path, is_picture),
        Format::Tiles => tiles::read(path, |tile| bands(tile, layout, is_picture)),
        Format::Png => png::read(path),
        Format::Ascii => ascii::read(path),
        Format::Srtm => headerless::read_srtm(path),
        Format::Raw => headerless::read_raw(path, layout),
        Format::Picture => {
            let picture = Picture::read(path)?;
            Ok(Bands::of_pixels(picture.size, picture.channels, picture.white(), |index| picture.stored(index)))
        }
        Format::Zip | Format::Gzip => Err(Cause::damaged("an archive within an archive")),
    };
    unpacking(path, plain)
}

/// Reads the file or, if it is an archive, the raster within it.
fn unpacking<T>(path: &Path, plain: impl Fn(&Path, Format) -> Result<T, Cause>) -> Result<T, Cause> {
    match format_of(path)? {
        format @ (Format::Zip | Format::Gzip) => {
            let folder = tempfile::tempdir()?;
            let unpack = if format == Format::Zip { archive::unzip } else { archive::gunzip };
            let member = unpack(path, folder.path())?;
            plain(&member, format_of(&member)?)
        }
        format => plain(path, format),
    }
}

/// A file that an import reads.
pub struct SourceFile {
    pub path: PathBuf,
    /// The part of the path that the result depends on, since a name may say what a file holds or where it lies.
    pub name: String,
}

impl SourceFile {
    pub fn new(path: PathBuf) -> Self {
        Self { name: path.file_name().unwrap_or_default().to_string_lossy().into(), path }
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

impl AsRef<Path> for SourceFile {
    fn as_ref(&self) -> &Path {
        &self.path
    }
}

/// Checks that the file is there and of a known format, without reading its cells.
pub fn probe(path: &Path) -> Result<(), ImportError> {
    format_of(path).map(drop).map_err(|cause| cause.at(path))
}

/// Where the file lies on the Earth, if it says.
pub fn placement(path: &Path) -> Result<Option<Placement>, ImportError> {
    let plain = |path: &Path, format| match format {
        Format::Tiff => tiff::placement(path),
        Format::Ascii => Ok(ascii::read(path)?.placement),
        Format::Srtm => Ok(headerless::read_srtm(path)?.placement),
        Format::Tiles => tiles::placement(path, |tile| bands(tile, Layout::default(), true)).map(Some),
        _ => Ok(None),
    };
    unpacking(path, plain).map_err(|cause| cause.at(path))
}

pub fn read(path: &Path, options: &Options) -> Result<Elevation, ImportError> {
    bands(path, options.layout, false)
        .and_then(|bands| Elevation::of(bands, path, options))
        .map_err(|cause| cause.at(path))
}

/// A file's numbers as they are stored, and where it lies.
pub struct Codes {
    /// One, or red, green and blue. What has no data is NaN.
    pub channels: Vec<Grid>,
    /// The code for white, if the samples are of a type that pictures use.
    pub white: Option<f32>,
    pub placement: Option<Placement>,
}

pub fn read_codes(path: &Path) -> Result<Codes, ImportError> {
    let Bands { channels, white, .. } = bands(path, Layout::default(), true).map_err(|cause| cause.at(path))?;
    Ok(Codes { placement: placement_of(path, channels[0].size())?, channels, white })
}

/// As [`placement`], or else from a world file beside a raster of this size.
pub fn placement_of(path: &Path, size: [usize; 2]) -> Result<Option<Placement>, ImportError> {
    placement(path)?.map_or_else(|| world_file::beside(path, size).map_err(|cause| cause.at(path)), |own| Ok(Some(own)))
}

/// Linear red, green and blue, which are NaN where there is no data. Whole codes are sRGB if `is_srgb`.
pub fn read_image(path: &Path, is_srgb: bool) -> Result<[Grid; 3], ImportError> {
    let Bands { channels, white, .. } = bands(path, Layout::default(), true).map_err(|cause| cause.at(path))?;
    let light = |code: f32| match white {
        Some(white) if is_srgb => linear_from_srgb(f64::from(code / white)) as f32,
        white => code / white.unwrap_or(1.0),
    };
    Ok([0, 1, 2].map(|channel| channels[channel % channels.len()].map(light)))
}
