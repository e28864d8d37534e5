//! [`Bands`], the samples of a raster file as they are stored, which every format's reader returns.

use super::georeference::Georeference;
use crate::raster::{GeoPlacement, Grid, RasterNote};

pub(super) struct Bands {
    /// One channel, or red, green and blue. The first row is in the north, and what has no data is NaN.
    pub channels: Vec<Grid>,
    /// The code for white, if the samples are of a type that pictures use.
    pub white: Option<f32>,
    pub georeference: Option<Georeference>,
    /// The TIFF reader leaves this out, since a TIFF's placement can be read without its cells.
    pub placement: Option<GeoPlacement>,
    pub notes: Vec<RasterNote>,
}

impl Bands {
    pub fn new(channels: Vec<Grid>, white: Option<f32>) -> Self {
        Self { channels, white, georeference: None, placement: None, notes: Vec::new() }
    }

    /// From pixels of grey or of red, green and blue, each perhaps followed by alpha. A transparent pixel has no data.
    pub fn from_pixels(
        size: [usize; 2],
        stride: usize,
        white: Option<f32>,
        sample: impl Fn(usize) -> f32 + Sync,
    ) -> Self {
        let channel = |channel: usize| {
            Grid::from_fn(size, |x, y| match (y * size[0] + x) * stride {
                first if stride.is_multiple_of(2) && sample(first + stride - 1) == 0.0 => f32::NAN,
                first => sample(first + channel),
            })
        };
        Self::new((0..if stride < 3 { 1 } else { 3 }).map(channel).collect(), white)
    }
}
