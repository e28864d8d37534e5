//! Decodes images in the common formats, and resamples their channels with a box filter. Resampling assumes that the
//! image tiles, so it wraps.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use exr::prelude::{ReadChannels, ReadLayers};
use image::{DynamicImage, ImageDecoder, ImageReader, Limits};

use super::Grid;
use super::error::{ImportFailure, check_import_size};
use super::srgb::linear_from_srgb;

/// The most that an image may decode to, which leaves room for a colour map of 16K at 16 bits.
const MAX_GIB: u64 = 2;
const EXR_MAGIC: [u8; 4] = [0x76, 0x2f, 0x31, 0x01];

enum PixelData {
    U8(Vec<u8>),
    U16(Vec<u16>),
    /// Always linear.
    F32(Vec<f32>),
}

pub struct DecodedImage {
    pub size: [usize; 2],
    /// The number of channels: grey or red, green and blue, perhaps followed by alpha.
    pub channels: usize,
    samples: PixelData,
}

pub(super) fn check_decoded_size(bytes: u64) -> Result<(), ImportFailure> {
    match bytes > MAX_GIB << 30 {
        true => Err(ImportFailure::Layout(format!("it decodes to more than the limit of {MAX_GIB} GiB"))),
        false => Ok(()),
    }
}

impl DecodedImage {
    /// The format is detected from the content, whatever the file is called.
    pub(super) fn read(path: &Path) -> Result<Self, ImportFailure> {
        let mut file = BufReader::new(File::open(path)?);
        match file.fill_buf()? {
            [] => Err(ImportFailure::Damaged("it is empty".into())),
            start if start.starts_with(&EXR_MAGIC) => Self::read_exr(path),
            _ => {
                let mut reader = ImageReader::open(path)?.with_guessed_format()?;
                let mut limits = Limits::default();
                limits.max_alloc = Some(MAX_GIB << 30);
                reader.limits(limits);
                let decoder = reader.into_decoder().map_err(ImportFailure::damaged)?;
                let (width, height) = decoder.dimensions();
                check_import_size(width, height)?;
                check_decoded_size(decoder.total_bytes())?;
                Self::from_image(DynamicImage::from_decoder(decoder).map_err(ImportFailure::damaged)?)
            }
        }
    }

    pub fn from_grid(grid: &Grid) -> Self {
        Self { size: grid.size(), channels: 1, samples: PixelData::F32(grid.cells().into()) }
    }

    fn from_image(image: DynamicImage) -> Result<Self, ImportFailure> {
        let size = [image.width() as usize, image.height() as usize];
        let channels = image.color().channel_count().into();
        let samples = match (image.as_flat_samples_u16(), image.as_flat_samples_f32()) {
            (Some(words), _) => PixelData::U16(words.samples.into()),
            (_, Some(floats)) => PixelData::F32(floats.samples.into()),
            _ => PixelData::U8(image.into_bytes()),
        };
        if size.contains(&0) {
            Err(ImportFailure::Damaged("it has no pixels".into()))
        } else {
            Ok(Self { size, channels, samples })
        }
    }

    /// The `image` crate reads no EXR of one channel, which is how heights and roughness come.
    fn read_exr(path: &Path) -> Result<Self, ImportFailure> {
        let damaged = |error: exr::error::Error| ImportFailure::damaged(error);
        for header in exr::meta::MetaData::read_from_file(path, false).map_err(damaged)?.headers {
            check_import_size(header.layer_size.0 as u32, header.layer_size.1 as u32)?;
            // Before its pixels comes an offset of eight bytes for each chunk of them.
            if 16 * header.chunk_count as u64 > path.metadata()?.len() {
                return Err(ImportFailure::truncated());
            }
        }
        let reader = exr::prelude::read().no_deep_data().largest_resolution_level().all_channels().first_valid_layer();
        let layer = reader.all_attributes().from_file(path).map_err(damaged)?.layer_data;
        let all = &layer.channel_data.list;
        let named = |name: &str| all.iter().find(|channel| channel.name.to_string().rsplit('.').next() == Some(name));
        let colour: Option<Vec<_>> = ["R", "G", "B"].into_iter().map(named).collect();
        let grey = named("Y").or(named("R")).or(all.iter().find(|channel| channel.name != *"A")).or(all.first());
        let chosen = colour.unwrap_or_else(|| grey.into_iter().collect());
        if chosen.is_empty() || chosen.iter().any(|channel| channel.sample_data.len() != layer.size.area()) {
            return Err(ImportFailure::Damaged("its channels are subsampled".into()));
        }
        let pixel = |index| chosen.iter().map(move |channel| channel.sample_data.value_by_flat_index(index).to_f32());
        let samples = PixelData::F32((0..layer.size.area()).flat_map(pixel).collect());
        Ok(Self { size: [layer.size.0, layer.size.1], channels: chosen.len(), samples })
    }

    /// The code for white, unless the samples are floats.
    pub fn white_level(&self) -> Option<f32> {
        match self.samples {
            PixelData::U8(_) => Some(255.0),
            PixelData::U16(_) => Some(65535.0),
            PixelData::F32(_) => None,
        }
    }

    /// A sample as it is stored, by its index among all the channels of all the pixels.
    pub fn stored(&self, index: usize) -> f32 {
        match &self.samples {
            PixelData::U8(bytes) => bytes[index].into(),
            PixelData::U16(words) => words[index].into(),
            PixelData::F32(floats) => floats[index],
        }
    }

    /// Red, green or blue as stored, from 0 to 1. A grey picture is the same in all three.
    fn sample(&self, [x, y]: [usize; 2], channel: usize) -> f32 {
        let index = (y * self.size[0] + x) * self.channels + if self.channels < 3 { 0 } else { channel };
        let share = self.stored(index) / self.white_level().unwrap_or(1.0);
        if share.is_finite() { share.clamp(-1e9, 1e9) } else { 0.0 }
    }

    /// One pixel's colour in linear light. It is `None` if the pixel is mostly transparent.
    pub fn opaque_color(&self, at: [usize; 2]) -> Option<[f32; 3]> {
        let last = (at[1] * self.size[0] + at[0] + 1) * self.channels - 1;
        let is_clear = self.channels.is_multiple_of(2) && self.stored(last) < 0.5 * self.white_level().unwrap_or(1.0);
        let linear = |sample: f32| self.white_level().map_or(sample, |_| linear_from_srgb(sample.into()) as f32);
        (!is_clear).then(|| [0, 1, 2].map(|channel| linear(self.sample(at, channel))))
    }

    /// Resamples one channel of non-colour data to a square grid.
    pub fn data_channel(&self, channel: usize, side: usize) -> Grid {
        self.resampled(side, |at| self.sample(at, channel))
    }

    /// Resamples one channel of a colour to a square grid, in linear light.
    pub fn linear_channel(&self, channel: usize, side: usize) -> Grid {
        if matches!(self.samples, PixelData::F32(_)) {
            return self.data_channel(channel, side);
        }
        let linear: Vec<f32> = (0..=u16::MAX).map(|code| linear_from_srgb(f64::from(code) / 65535.0) as f32).collect();
        self.resampled(side, |at| linear[(self.sample(at, channel) * 65535.0 + 0.5) as usize])
    }

    /// The nearest pixel's colour for each cell, since a blend of two IDs is no ID.
    pub fn id_colours(&self, side: usize) -> Vec<[u8; 3]> {
        let nearest = |at: usize, axis: usize| (2 * at + 1) * self.size[axis] / (2 * side);
        let code = |index: usize| {
            let at = [nearest(index % side, 0), nearest(index / side, 1)];
            [0, 1, 2].map(|channel| (self.sample(at, channel) * 255.0).round() as u8)
        };
        (0..side * side).map(code).collect()
    }

    /// Each cell is the mean over its own area, or over a pixel's if that is larger.
    fn resampled(&self, side: usize, sample: impl Fn([usize; 2]) -> f32 + Sync) -> Grid {
        let [across, down] = self.size.map(|count| {
            let scale = count as f64 / side as f64;
            let width = (count as f64 / side as f64).max(1.0);
            let taps = |cell: usize| {
                let start = (cell as f64 + 0.5) * scale - width / 2.0;
                let share = move |pixel: f64| ((pixel + 1.0).min(start + width) - pixel.max(start)) / width;
                let pixels = start.floor() as isize..(start + width).ceil() as isize;
                pixels.map(|pixel| (pixel.rem_euclid(count as isize) as usize, share(pixel as f64) as f32)).collect()
            };
            (0..side).map(taps).collect::<Vec<Vec<(usize, f32)>>>()
        });
        Grid::from_fn([side; 2], |x, y| {
            let row = |y: usize| across[x].iter().map(|&(x, share)| share * sample([x, y])).sum::<f32>();
            down[y].iter().map(|&(y, share)| share * row(y)).sum()
        })
    }
}
