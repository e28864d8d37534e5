//! The operations that read files.

use std::path::{Path, PathBuf};

use super::Product;
use crate::compile::{Issue, Problem, RasterStep};
use crate::document::Part;
use crate::eval::EvalError;
use crate::files;
use crate::library::Operation;
use crate::raster::import::{self, ByteOrder, Elevation, Encoding, Layout, Sample};
use crate::raster::scan::{self, Convention, ScanError};
use crate::raster::{self, Grid, ImportError, Remark, Scan};
use crate::task::Task;

const TERRACED: &str =
    "the file has only 256 levels (8 bits), which show as terraces; turn on De-terrace, or use a 16-bit file";

fn failed(step: &RasterStep, port: &str, issue: Issue) -> Box<Problem> {
    Problem::at(&step.owner, Part::Value(port.into()), issue).into()
}

fn file(step: &RasterStep, port: &str, folder: &Path) -> Result<PathBuf, Box<Problem>> {
    let stored = step.word(port).filter(|stored| !stored.is_empty());
    stored.map(|stored| files::resolve(folder, stored)).ok_or_else(|| failed(step, port, Issue::NoFile))
}

/// The option that is chosen among these. Any other, such as "auto", is `None`.
fn chosen<T: Copy>(step: &RasterStep, port: &str, options: &[(&str, T)]) -> Option<T> {
    options.iter().find(|(word, _)| step.word(port) == Some(word)).map(|&(_, option)| option)
}

/// What is wrong with the files that a step reads, or doubtful. Unless `is_thorough`, their cells are not read.
pub fn examine(step: &RasterStep, folder: &Path, is_thorough: bool) -> Vec<Problem> {
    let probe = |port: &str| {
        let path = file(step, port, folder)?;
        let probed =
            if step.operation == Operation::Scan { scan::files(&path).map(drop) } else { import::probe(&path) };
        probed.map_err(|error| failed(step, port, Issue::Failed(error.to_string())))
    };
    let mut ports = ["path", "id_map"].into_iter().filter(|port| step.word(port).is_some());
    let remarks = ports.try_for_each(probe).and_then(|()| match step.operation {
        Operation::Heightmap | Operation::Map if is_thorough => {
            elevation(step, folder).map(|elevation| elevation.remarks)
        }
        Operation::Image if is_thorough => grids(step, folder).map(|(_, remarks)| remarks),
        _ => Ok(Vec::new()),
    });
    let warning = |remark| match remark {
        Remark::Warning(warning) => Some(*failed(step, "path", Issue::Doubtful(warning))),
        Remark::Guess(_) => None,
    };
    remarks.map_or_else(|problem| vec![*problem], |remarks| remarks.into_iter().filter_map(warning).collect())
}

fn unreadable(step: &RasterStep) -> impl Fn(ImportError) -> Box<Problem> {
    |error| failed(step, "path", Issue::Failed(error.to_string()))
}

fn elevation(step: &RasterStep, folder: &Path) -> Result<Elevation, Box<Problem>> {
    let encodings = [
        ("brightness", Encoding::Brightness),
        ("terrarium", Encoding::Terrarium),
        ("terrain_rgb", Encoding::TerrainRgb),
    ];
    let samples =
        [("8_bit", Sample::U8), ("16_bit", Sample::U16), ("signed_16_bit", Sample::I16), ("float", Sample::F32)];
    let is_height = step.operation == Operation::Heightmap;
    let options = import::Options {
        encoding: if is_height { chosen(step, "encoding", &encodings) } else { Some(Encoding::Brightness) },
        is_in_feet: if is_height { chosen(step, "units", &[("metres", false), ("feet", true)]) } else { Some(false) },
        layout: Layout {
            width: usize::try_from(step.whole("width")).ok().filter(|&width| width > 0),
            sample: chosen(step, "samples", &samples),
            order: chosen(step, "byte_order", &[("little_endian", ByteOrder::Little), ("big_endian", ByteOrder::Big)]),
        },
    };
    let mut elevation = import::read(&file(step, "path", folder)?, &options).map_err(unreadable(step))?;
    if is_height && elevation.is_coarse && !step.flag("deterrace") {
        elevation.remarks.push(Remark::Warning(TERRACED.into()));
    }
    if let Some(white) = elevation.white.filter(|_| is_height && step.pair("range").is_none()) {
        let guess = format!("its shades from 0 to {white} are taken as metres; add a Range to say what they stand for");
        elevation.remarks.push(Remark::Guess(guess));
    }
    Ok(elevation)
}

/// In the order of the operation's layers, which end with the voids.
pub fn grids(step: &RasterStep, folder: &Path) -> Result<(Vec<Grid>, Vec<Remark>), Box<Problem>> {
    if step.operation == Operation::Image {
        let mut channels = import::read_image(&file(step, "path", folder)?, step.word("colors") != Some("linear"))
            .map_err(unreadable(step))?;
        let voids = raster::voids_of(&channels[0]);
        channels.iter_mut().for_each(raster::fill_voids);
        return Ok((channels.into_iter().chain([voids]).collect(), Vec::new()));
    }
    let Elevation { mut grid, unit, white, remarks, .. } = elevation(step, folder)?;
    let (is_picture, [black, white]) = (white.is_some(), white.map_or_else(|| grid.range(), |white| [0.0, white]));
    let (offset, scale) = match step.pair("range") {
        Some([low, high]) => {
            (low - black * (high - low) / (white - black).max(1e-20), (high - low) / (white - black).max(1e-20))
        }
        None if step.operation == Operation::Map && is_picture => (0.0, 1.0 / white),
        None => (0.0, unit),
    };
    if step.flag("despike") {
        raster::clear_spikes(&mut grid);
    }
    let voids = raster::voids_of(&grid);
    raster::fill_voids(&mut grid);
    if step.flag("deterrace") {
        grid = raster::deterraced(&grid);
    }
    grid.cells_mut().iter_mut().for_each(|cell| *cell = *cell * scale + offset);
    Ok((vec![grid, voids], remarks))
}

pub fn scanned(step: &RasterStep, folder: &Path, task: &Task) -> Result<(Product, Vec<Remark>), EvalError> {
    let options = scan::Options {
        convention: chosen(step, "normals", &[("opengl", Convention::OpenGl), ("directx", Convention::DirectX)]),
        id_map: step.word("id_map").map(|_| file(step, "id_map", folder)).transpose()?,
        separation: step.number("separation").unwrap_or_default(),
        resolution: step.whole("resolution").max(1) as usize,
    };
    match Scan::read(&file(step, "path", folder)?, &options, task) {
        Ok(scan) => {
            let remarks = scan.remarks.clone();
            Ok((Product::Scan(scan.into()), remarks))
        }
        Err(ScanError::Cancelled(cancelled)) => Err(cancelled.into()),
        Err(ScanError::File(error)) => {
            let port = if options.id_map.as_ref() == Some(&error.path) { "id_map" } else { "path" };
            Err(failed(step, port, Issue::Failed(error.to_string())).into())
        }
    }
}
