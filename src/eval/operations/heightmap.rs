//! The `Heightmap` operation: reads an elevation file as metres, and repairs its voids, spikes and terraces.

use super::elevation_file::{Rescaling, take_voids};
use super::operation::{OperationContext, OperationOutput, RunOperation, StepFiles};
use super::settings::{ChoiceOptions, Chosen, StoredPath, settings};
use crate::compile::Problem;
use crate::eval::EvalError;
use crate::raster::import::{self, ByteOrder, Elevation, HeightEncoding, RawLayout, RawSampleType};
use crate::raster::{self, RasterNote};

const TERRACED: &str =
    "the file has only 256 levels (8 bits), which show as terraces; turn on De-terrace, or use a 16-bit file";

settings! {
    pub struct HeightmapSettings {
        path: StoredPath,
        /// The heights of black and white, in metres.
        range: Option<[f32; 2]>,
        units: Chosen<HeightUnit>,
        encoding: Chosen<HeightEncoding>,
        deterrace: bool,
        despike: bool,
        /// The samples in a row of a RAW file, or 0 to guess.
        width: i32,
        samples: Chosen<RawSampleType>,
        byte_order: Chosen<ByteOrder>,
    }
}

#[derive(Clone, Copy, PartialEq)]
enum HeightUnit {
    Metres,
    Feet,
}

impl ChoiceOptions for HeightUnit {
    const OPTIONS: &[(&str, Self)] = &[("metres", Self::Metres), ("feet", Self::Feet)];
}

impl ChoiceOptions for HeightEncoding {
    const OPTIONS: &[(&str, Self)] =
        &[("terrarium", Self::Terrarium), ("terrain_rgb", Self::TerrainRgb), ("brightness", Self::Brightness)];
}

impl ChoiceOptions for RawSampleType {
    const OPTIONS: &[(&str, Self)] =
        &[("8_bit", Self::U8), ("16_bit", Self::U16), ("signed_16_bit", Self::I16), ("float", Self::F32)];
}

impl ChoiceOptions for ByteOrder {
    const OPTIONS: &[(&str, Self)] = &[("little_endian", Self::Little), ("big_endian", Self::Big)];
}

impl HeightmapSettings {
    fn read_file(&self, files: &StepFiles<'_>) -> Result<Elevation, Box<Problem>> {
        let options = import::ElevationOptions {
            encoding: self.encoding.0,
            is_in_feet: self.units.0.map(|unit| unit == HeightUnit::Feet),
            layout: RawLayout {
                width: usize::try_from(self.width).ok().filter(|&width| width > 0),
                sample: self.samples.0,
                order: self.byte_order.0,
            },
        };
        let path = files.resolve("path", &self.path)?;
        let mut file = import::read(&path, &options).map_err(|error| files.failure("path", error))?;
        if file.is_8_bit && !self.deterrace {
            file.notes.push(RasterNote::Warning(TERRACED.into()));
        }
        if let Some(white) = file.white_level
            && self.range.is_none()
        {
            file.notes.push(RasterNote::Guess(format!(
                "its shades from 0 to {white} are taken as metres; add a Range to say what they stand for"
            )));
        }
        Ok(file)
    }
}

impl RunOperation for HeightmapSettings {
    const BYTES_PER_CELL: u64 = 0;

    fn run(&self, context: &OperationContext<'_>) -> Result<OperationOutput, EvalError> {
        context.task.progress("Reading a file", 0.0)?;
        let file = self.read_file(&context.files)?;
        let rescaling = self.range.map_or(Rescaling::by(file.metres_per_unit), |range| Rescaling::onto(range, &file));
        let mut heights = file.grid;
        if self.despike {
            raster::despike(&mut heights);
        }
        let voids = take_voids(&mut heights);
        if self.deterrace {
            heights = raster::deterrace(&heights);
        }
        rescaling.apply(&mut heights);
        let output = OperationOutput::layers([("heights", heights), ("voids", voids)]);
        Ok(OperationOutput { remarks: file.notes, ..output })
    }

    fn check_contents(&self, files: &StepFiles<'_>) -> Result<Vec<RasterNote>, Box<Problem>> {
        Ok(self.read_file(files)?.notes)
    }
}
