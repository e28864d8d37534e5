//! Reads TIFF and GeoTIFF, in strips or tiles, with GDAL's tags for no-data values, units and scale. A raster that is
//! stored from the south or the east is flipped.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use glam::{DAffine2, DVec2};
use tiff::decoder::{DecodingResult, Limits};
use tiff::tags::Tag;
use tiff::{ColorType, TiffError, TiffResult};

use super::bands::Bands;
use super::georeference::{FOOT, Georeference};
use crate::raster::error::{ImportFailure, check_import_size};
use crate::raster::geo_placement::{GDAL_METADATA, GeoKeys};
use crate::raster::{GeoPlacement, Grid};

const PALETTE: u16 = 3;

type Decoder = tiff::decoder::Decoder<BufReader<File>>;

impl From<TiffError> for ImportFailure {
    fn from(error: TiffError) -> Self {
        match error {
            TiffError::IoError(error) => Self::Io(error),
            other => Self::damaged(other),
        }
    }
}

fn open(path: &Path) -> Result<Decoder, ImportFailure> {
    let mut limits = Limits::default();
    // A whole raster may be one strip. Its size is checked before any is read.
    limits.decoding_buffer_size = u32::MAX as usize;
    limits.intermediate_buffer_size = u32::MAX as usize;
    let mut decoder = Decoder::new(BufReader::new(File::open(path)?))?.with_limits(limits);
    // Overviews and thumbnails are marked as reduced. They nearly always come after the raster itself.
    for _ in 0..32 {
        if decoder.find_tag_unsigned::<u32>(Tag::NewSubfileType)?.is_some_and(|kind| kind & 1 == 1)
            && decoder.more_images()
        {
            decoder.next_image()?;
        }
    }
    Ok(decoder)
}

pub(super) fn read(path: &Path, is_picture: bool) -> Result<Bands, ImportFailure> {
    let mut decoder = open(path)?;
    let (width, height) = decoder.dimensions()?;
    check_import_size(width, height)?;
    if decoder.find_tag_unsigned::<u16>(Tag::PhotometricInterpretation)? == Some(PALETTE) {
        return read(without_palette(path)?.path(), is_picture);
    }

    let mut georeference = GeoTags::read(&mut decoder)?.georeference();
    let no_data = decoder.get_tag_ascii_string(Tag::GdalNodata).ok().and_then(|text| text.trim().parse::<f32>().ok());
    let metadata = decoder.get_tag_ascii_string(GDAL_METADATA).unwrap_or_default();
    let mut bands = read_cells(&mut decoder, [width as usize, height as usize], path.metadata()?.len(), is_picture)?;
    // In a colour picture, only a pixel that has the value in all three channels has no data.
    if let Some(no_data) = no_data {
        for cell in 0..bands.channels[0].cells().len() {
            if bands.channels.iter().all(|channel| channel.cells()[cell] == no_data) {
                for channel in bands.channels.iter_mut() {
                    channel.cells_mut()[cell] = f32::NAN;
                }
            }
        }
    }
    if let Some(georeference) = &mut georeference {
        let reversed = georeference.reversed();
        let stored = |at: usize, count: u32, is_reversed| if is_reversed { count as usize - 1 - at } else { at };
        if reversed.any() {
            for grid in &mut bands.channels {
                *grid = Grid::from_fn(grid.size(), |x, y| {
                    grid[[stored(x, width, reversed.x), stored(y, height, reversed.y)]]
                });
            }
        }
        let named_unit = gdal_metadata_item(&metadata, "unittype").map(|unit| {
            if unit.contains('f') {
                FOOT
            } else if unit == "cm" {
                0.01
            } else {
                1.0
            }
        });
        let scale = gdal_metadata_item(&metadata, "scale")
            .and_then(|scale| scale.parse::<f64>().ok())
            .filter(|scale| scale.is_normal());
        let unit = georeference.height_unit.or(named_unit);
        georeference.height_unit =
            scale.filter(|&scale| scale != 1.0).map(|scale| scale * unit.unwrap_or(1.0)).or(unit);
    }
    Ok(Bands { georeference, ..bands })
}

/// Maps of land cover keep their codes under a palette, which the decoder refuses. This writes a temporary copy whose
/// photometric interpretation says greyscale.
fn without_palette(path: &Path) -> Result<tempfile::NamedTempFile, ImportFailure> {
    let mut bytes = std::fs::read(path)?;
    let is_little = bytes[0] == b'I';
    let count_size = if bytes[2] + bytes[3] == 43 { 8 } else { 4 };
    let field = |(number, size): (u16, usize)| match u64::from(number) {
        number if is_little => number.to_le_bytes()[..size].to_vec(),
        number => number.to_be_bytes()[8 - size..].to_vec(),
    };
    // The tag, its type, its count and its value.
    let [old, new] = [PALETTE, 1].map(|kind| [(262, 2), (3, 2), (1, count_size), (kind, 2)].map(field).concat());
    let at = bytes.windows(old.len()).position(|entry| entry == old).ok_or(ImportFailure::damaged("a palette"))?;
    bytes[at..][..new.len()].copy_from_slice(&new);
    let copy = tempfile::NamedTempFile::new()?;
    std::fs::write(&copy, bytes)?;
    Ok(copy)
}

/// The text of the first `<Item … role="…">` in GDAL's metadata, in lower case.
fn gdal_metadata_item(metadata: &str, role: &str) -> Option<String> {
    let (_, text) = metadata.split_once(&format!("role=\"{role}\""))?.1.split_once('>')?;
    Some(text.split('<').next()?.trim().to_lowercase())
}

struct GeoTags {
    scale: Vec<f64>,
    tie_point: Vec<f64>,
    matrix: Vec<f64>,
    keys: GeoKeys,
}

impl GeoTags {
    fn read(decoder: &mut Decoder) -> TiffResult<Self> {
        let mut doubles = |tag| decoder.find_tag(tag)?.map_or(Ok(Vec::new()), |value| value.into_f64_vec());
        let scale = doubles(Tag::ModelPixelScaleTag)?;
        let tie_point = doubles(Tag::ModelTiepointTag)?;
        let matrix = doubles(Tag::ModelTransformationTag)?;
        let keys = GeoKeys {
            doubles: doubles(Tag::GeoDoubleParamsTag).unwrap_or_default(),
            directory: decoder.find_tag_unsigned_vec(Tag::GeoKeyDirectoryTag)?.unwrap_or_default(),
            text: decoder.get_tag_ascii_string(Tag::GeoAsciiParamsTag).unwrap_or_default(),
        };
        Ok(Self { scale, tie_point, matrix, keys })
    }

    fn georeference(&self) -> Option<Georeference> {
        Georeference::from_tags(&self.scale, &self.tie_point, &self.matrix, &self.keys)
    }
}

pub(super) fn placement(path: &Path) -> Result<Option<GeoPlacement>, ImportFailure> {
    let mut decoder = open(path)?;
    let (width, height) = decoder.dimensions()?;
    let tags = GeoTags::read(&mut decoder)?;
    let Some(georeference) = tags.georeference() else { return Ok(None) };
    let stored = match (&tags.scale[..], &tags.tie_point[..], &tags.matrix[..]) {
        (&[dx, dy, ..], &[column, row, _, x, y, ..], _) => [dx, 0.0, 0.0, -dy, x - column * dx, y + row * dy],
        (.., &[xx, xy, _, x, yx, yy, _, y, ..]) => [xx, yx, xy, yy, x, y],
        _ => return Ok(None),
    };
    let to_map = DAffine2::from_cols_array(&stored) * tags.keys.raster_space();
    let keys = if georeference.height_unit.is_none_or(|unit| unit == 1.0) {
        tags.keys
    } else {
        tags.keys.without_vertical_keys()
    };
    let found = GeoPlacement { to_map, size: [width, height], keys, is_in_metres: false };
    let first = DVec2::select(georeference.reversed(), DVec2::new(width.into(), height.into()) - 1.0, DVec2::ZERO);
    Ok(Some(found.resampled(first, DVec2::select(georeference.reversed(), DVec2::NEG_ONE, DVec2::ONE), found.size)))
}

fn read_cells(
    decoder: &mut Decoder,
    [width, height]: [usize; 2],
    file_length: u64,
    is_picture: bool,
) -> Result<Bands, ImportFailure> {
    // The samples in a pixel, how many of them are used, and their bits. Of several bands, the first is the height.
    let colour = decoder.colortype()?;
    let (samples, used, bits) = match colour {
        ColorType::Gray(bits) => (1, 1, bits),
        ColorType::GrayA(bits) => (2, 1, bits),
        ColorType::Multiband { bit_depth, num_samples: count @ 3.. } if is_picture => (count.into(), 3, bit_depth),
        ColorType::Multiband { bit_depth, num_samples } => (usize::from(num_samples).max(1), 1, bit_depth),
        ColorType::RGB(bits) | ColorType::YCbCr(bits) => (3, 3, bits),
        ColorType::RGBA(bits) => (4, 3, bits),
        other => return Err(ImportFailure::damaged(format!("pixels of the kind {other:?}"))),
    };
    if ![8, 16, 32, 64].contains(&bits) {
        return Err(ImportFailure::damaged(format!("samples of {bits} bits")));
    }
    let kept = if matches!(colour, ColorType::GrayA(_) | ColorType::RGBA(_)) { used + 1 } else { used };
    let is_planar = decoder.find_tag_unsigned::<u16>(Tag::PlanarConfiguration)? == Some(2);
    let (planes, stored) = if is_planar { (kept, 1) } else { (1, samples) };

    let mut list = |tiles, strips| decoder.get_tag_u64_vec(tiles).or_else(|_| decoder.get_tag_u64_vec(strips));
    let starts = list(Tag::TileOffsets, Tag::StripOffsets)?;
    let lengths = list(Tag::TileByteCounts, Tag::StripByteCounts)?;
    if starts.iter().zip(&lengths).any(|(start, length)| start.saturating_add(*length) > file_length) {
        return Err(ImportFailure::truncated());
    }
    let (chunk_width, chunk_height) = decoder.chunk_dimensions();
    let chunk_width = chunk_width.max(1) as usize;
    let chunk_height = chunk_height.max(1) as usize;
    let chunks_across = width.div_ceil(chunk_width);
    let chunks = chunks_across * height.div_ceil(chunk_height);
    let mut cells = vec![vec![0.0; width * height]; kept];
    let mut white = None;
    for chunk in 0..planes * chunks {
        let left = chunk % chunks % chunks_across * chunk_width;
        let top = chunk % chunks / chunks_across * chunk_height;
        let across = chunk_width.min(width - left);
        let down = chunk_height.min(height - top);
        // GDAL leaves out a chunk that has no data.
        let mut samples = Vec::new();
        if lengths.get(chunk) != Some(&0) {
            (samples, white) = to_floats(decoder.read_chunk(chunk as u32)?);
        }
        for (channel, cells) in cells[chunk / chunks..].iter_mut().take(stored).enumerate() {
            for (row, line) in cells[top * width..].chunks_mut(width).take(down).enumerate() {
                for (column, cell) in line[left..][..across].iter_mut().enumerate() {
                    *cell = samples.get((row * across + column) * stored + channel).copied().unwrap_or(f32::NAN);
                }
            }
        }
    }
    let mut channels: Vec<Grid> = cells.into_iter().map(|cells| Grid::new(width, cells)).collect();
    if let Some(alpha) = channels.pop_if(|_| kept > used) {
        for channel in channels.iter_mut() {
            *channel = channel.zip(&alpha, |cell, alpha| if alpha == 0.0 { f32::NAN } else { cell });
        }
    }
    if let (ColorType::YCbCr(_), [luma, blue, red]) = (colour, &channels[..]) {
        // Converts YCbCr to RGB, with JFIF's coefficients.
        let mixed = |[of_blue, of_red]: [f32; 2]| {
            Grid::from_fn([width, height], |x, y| {
                (luma[[x, y]] + of_blue * (blue[[x, y]] - 128.0) + of_red * (red[[x, y]] - 128.0)).clamp(0.0, 255.0)
            })
        };
        channels = [[0.0, 1.402], [-0.344_136, -0.714_136], [1.772, 0.0]].map(mixed).into();
    }
    Ok(Bands::new(channels, white))
}

/// The samples, and the code for white if their type is one that pictures use.
fn to_floats(samples: DecodingResult) -> (Vec<f32>, Option<f32>) {
    fn convert_all<T>(samples: Vec<T>, convert: impl Fn(T) -> f32) -> Vec<f32> {
        samples.into_iter().map(convert).collect()
    }
    match samples {
        DecodingResult::U8(samples) => (convert_all(samples, f32::from), Some(255.0)),
        DecodingResult::U16(samples) => (convert_all(samples, f32::from), Some(65535.0)),
        DecodingResult::U32(samples) => (convert_all(samples, |n| n as f32), None),
        DecodingResult::U64(samples) => (convert_all(samples, |n| n as f32), None),
        DecodingResult::I8(samples) => (convert_all(samples, f32::from), None),
        DecodingResult::I16(samples) => (convert_all(samples, f32::from), None),
        DecodingResult::I32(samples) => (convert_all(samples, |n| n as f32), None),
        DecodingResult::I64(samples) => (convert_all(samples, |n| n as f32), None),
        DecodingResult::F16(samples) => (convert_all(samples, f32::from), None),
        DecodingResult::F32(samples) => (samples, None),
        DecodingResult::F64(samples) => (convert_all(samples, |n| n as f32), None),
    }
}
