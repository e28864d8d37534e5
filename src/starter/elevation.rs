//! Makes a project around an elevation file. It fills in the template `elevation.ron`, with the world's size taken
//! from the file and the layers' altitudes taken from quantiles of its heights.

use std::path::Path;

use crate::document::{EdgeMode, Value, World};
use crate::files;
use crate::project::{Error, Project};
use crate::raster::RasterNote;
use crate::raster::import::{self, Elevation};

/// The length in metres of the longer side, for a file that does not say how large its cells are.
const GUESSED_SIDE: f64 = 16_000.0;

/// The relief as a share of the longer side, for a file that holds shades. It is about that of young mountains.
const GUESSED_RELIEF: f64 = 0.09;

/// The size and the vertical scale that an elevation file states or suggests.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ElevationScale {
    pub world: World,
    /// Whether the size is a guess, because the file did not say how large its cells are.
    pub is_size_guessed: bool,
    /// If the file holds shades rather than heights, the share of black to white that it uses.
    contrast: Option<f64>,
}

impl ElevationScale {
    pub fn of(elevation: &Elevation) -> Self {
        let cells = elevation.grid.size().map(|count| count.max(2) as f64 - 1.0);
        let guess = [round_for_typing(GUESSED_SIDE / cells[0].max(cells[1])); 2];
        let cell_size = elevation.cell_size.or(elevation.tile_cell_size).unwrap_or(guess);
        let [least, most] = World::SIZE_LIMITS;
        let size = [0, 1].map(|axis| ((cells[axis] * cell_size[axis] * 1e3).round() / 1e3).clamp(least, most));
        let [low, high] = elevation.grid.range();
        let contrast = elevation.white_level.map(|white| f64::from((high - low) / white).max(0.01));
        Self { world: World { size, beyond: EdgeMode::Cut }, is_size_guessed: elevation.cell_size.is_none(), contrast }
    }

    /// If the file holds shades, the height of white that makes likely mountains in this world, with black at 0.
    pub fn white_height(&self, world: World) -> Option<f64> {
        self.contrast.map(|contrast| round_for_typing(GUESSED_RELIEF * world.size[0].max(world.size[1]) / contrast))
    }
}

/// Gives a project whose layers are fitted to the file's size and heights, and remarks on what had to be guessed.
pub fn from_elevation_file(file: &Path) -> Result<(Project, Vec<RasterNote>), Error> {
    let elevation = import::read(file, &Default::default())?;
    let fit = ElevationScale::of(&elevation);
    let top = fit.white_height(fit.world);
    let metres_per_unit =
        top.zip(elevation.white_level).map_or(elevation.metres_per_unit.into(), |(top, white)| top / f64::from(white));
    let heights = HeightQuantiles::of(elevation.grid.cells());
    let heights =
        heights.ok_or_else(|| Error::refused(format!("{} holds no heights: every cell is a void", file.display())))?;
    let altitude = |share| round_for_typing(heights.at(share) * metres_per_unit);
    let relief = (altitude(1.0) - altitude(0.0)).max(1.0);
    let side = fit.world.size[0].max(fit.world.size[1]);

    let mut project = Project::parse(include_str!("elevation.ron"), None)?;
    project.document.world = fit.world;
    let mut set = |node, input, value| project.document.graph.set_value(node, input, Some(value));
    set("dem", "path", Value::Text(files::stored_reference(Path::new("."), file)));
    if let Some(top) = top {
        set("dem", "range", Value::tuple([0.0, top]));
    }
    let cell = fit.world.size[0] / (elevation.grid.width().max(2) - 1) as f64;
    set("crags", "wavelength", Value::Float(round_for_typing(2.0 * cell)));
    set("crags", "amplitude", Value::Float(round_for_typing((0.3 * cell).min(0.005 * relief))));
    set("hollows", "radius", Value::Float(round_for_typing(2.5 * cell)));
    set("patches", "wavelength", Value::Float(round_for_typing(side / 30.0)));
    set("forest", "altitude", Value::tuple([-12000.0, altitude(0.85)]));
    // Snow is for real mountains: on low hills its line stays above the tops until it is lowered.
    set("snow", "altitude", Value::tuple([altitude(0.97).max(altitude(0.0) + 1500.0), 12000.0]));
    for layer in ["forest", "snow"] {
        set(layer, "altitude_softness", Value::Float(round_for_typing(0.05 * relief)));
        set(layer, "altitude_jitter", Value::Float(round_for_typing(0.1 * relief)));
    }
    if elevation.is_8_bit {
        set("dem", "deterrace", Value::Bool(true));
    }

    let [width, length] = fit.world.size;
    let mut remarks = elevation.notes;
    if fit.is_size_guessed {
        remarks
            .push(RasterNote::Guess(format!("it does not say how large it is, so the world is {width} x {length} m")));
    }
    if let Some(top) = top {
        let guess = format!("it holds shades, not heights, so dem.range makes black 0 m and white {top} m");
        remarks.push(RasterNote::Guess(guess));
    }
    if elevation.is_8_bit {
        remarks.push(RasterNote::Warning("it has only 256 levels (8 bits), so dem.deterrace is on".into()));
    }
    Ok((project, remarks))
}

/// A sorted sample of a grid's valid values.
struct HeightQuantiles(Vec<f32>);

impl HeightQuantiles {
    fn of(cells: &[f32]) -> Option<Self> {
        let mut sample: Vec<f32> =
            cells.iter().copied().filter(|cell| !cell.is_nan()).step_by(cells.len() / 200_000 + 1).collect();
        sample.sort_by(f32::total_cmp);
        (!sample.is_empty()).then_some(Self(sample))
    }

    /// The value that this share of the sample lies below.
    fn at(&self, share: f64) -> f64 {
        self.0[((self.0.len() - 1) as f64 * share) as usize].into()
    }
}

/// Rounds to three significant figures, as a person would type the number.
fn round_for_typing(number: f64) -> f64 {
    format!("{number:.2e}").parse().unwrap_or(number)
}
