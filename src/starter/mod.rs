//! Projects to start from: the built-in examples, and one made around an elevation file.

use std::path::Path;

use crate::document::{Beyond, Value, World};
use crate::files;
use crate::project::{Error, Project};
use crate::raster::Remark;
use crate::raster::import::{self, Elevation};

pub struct Example {
    pub title: &'static str,
    pub text: &'static str,
    /// A small JPEG, which `scripts/pictures` renders.
    pub picture: &'static [u8],
}

macro_rules! example {
    ($title:literal, $name:literal) => {
        Example {
            title: $title,
            text: include_str!(concat!("../../projects/", $name, ".ron")),
            picture: include_bytes!(concat!("pictures/", $name, ".jpg")),
        }
    };
}

/// The first is the one that the editor opens on.
pub const EXAMPLES: [Example; 11] = [
    example!("Alpine", "alpine"),
    example!("Desert canyon", "desert-canyon"),
    example!("Volcanic island", "volcanic-island"),
    example!("Sunset coast", "sunset-coast"),
    example!("Forest lake", "forest-lake"),
    example!("Planet", "planet"),
    example!("First hills", "first-hills"),
    example!("Cobbled path", "cobbled-path"),
    example!("Blends side by side", "blends"),
    example!("Layer hierarchy", "hierarchy"),
    example!("Tileable old paving", "old-paving"),
];

/// For a file that does not say how large its cells are, the length of its longer side.
const GUESSED_SIDE: f64 = 16_000.0;

/// For a picture, its relief as a share of the longer side, about as in young mountains.
const GUESSED_RELIEF: f64 = 0.09;

pub fn example(index: usize) -> Project {
    Project::parse(EXAMPLES[index].text, None).expect("the examples are tested")
}

/// Level ground, and an output to wire something into.
pub fn blank() -> Project {
    let text = r#"Project(
        version: 1,
        world: (size: (8000, 8000), beyond: Level),
        nodes: {"out": (kind: "output/terrain", at: (640, 0))},
    )"#;
    Project::parse(text, None).expect("it is tested")
}

/// What an elevation file says or suggests about its place in the world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fit {
    pub world: World,
    /// The file did not say how large its cells are.
    pub size_guessed: bool,
    /// If the file holds shades rather than heights, the share of black to white that it uses.
    contrast: Option<f64>,
}

impl Fit {
    pub fn of(elevation: &Elevation) -> Self {
        let cells = elevation.grid.size().map(|count| count.max(2) as f64 - 1.0);
        let guess = [rounded(GUESSED_SIDE / cells[0].max(cells[1])); 2];
        let cell_size = elevation.cell_size.or(elevation.tile_cell_size).unwrap_or(guess);
        let [least, most] = World::SIZE_LIMITS;
        let size = [0, 1].map(|axis| ((cells[axis] * cell_size[axis] * 1e3).round() / 1e3).clamp(least, most));
        let [low, high] = elevation.grid.range();
        let contrast = elevation.white.map(|white| f64::from((high - low) / white).max(0.01));
        Self { world: World { size, beyond: Beyond::Cut }, size_guessed: elevation.cell_size.is_none(), contrast }
    }

    /// If the file holds shades, the height of white that makes likely mountains in this world, with black at 0.
    pub fn top_over(&self, world: World) -> Option<f64> {
        self.contrast.map(|contrast| rounded(GUESSED_RELIEF * world.size[0].max(world.size[1]) / contrast))
    }
}

/// A project that dresses the file in layers, fitted to its own size and heights; and what was guessed on the way.
pub fn around(file: &Path) -> Result<(Project, Vec<Remark>), Error> {
    let elevation = import::read(file, &Default::default())?;
    let fit = Fit::of(&elevation);
    let top = fit.top_over(fit.world);
    let metres = top.zip(elevation.white).map_or(elevation.unit.into(), |(top, white)| top / f64::from(white));
    let heights = Spread::of(elevation.grid.cells());
    let heights =
        heights.ok_or_else(|| Error::refused(format!("{} holds no heights: every cell is a void", file.display())))?;
    let altitude = |share| rounded(heights.at(share) * metres);
    let relief = (altitude(1.0) - altitude(0.0)).max(1.0);
    let side = fit.world.size[0].max(fit.world.size[1]);

    let mut project = Project::parse(include_str!("elevation.ron"), None)?;
    project.document.world = fit.world;
    let mut set = |node, input, value| project.document.graph.set_value(node, input, Some(value));
    set("dem", "path", Value::Text(files::reference(Path::new("."), file)));
    top.into_iter().for_each(|top| set("dem", "range", Value::tuple([0.0, top])));
    let cell = fit.world.size[0] / (elevation.grid.width().max(2) - 1) as f64;
    set("crags", "wavelength", Value::Float(rounded(2.0 * cell)));
    set("crags", "amplitude", Value::Float(rounded((0.3 * cell).min(0.005 * relief))));
    set("hollows", "radius", Value::Float(rounded(2.5 * cell)));
    set("patches", "wavelength", Value::Float(rounded(side / 30.0)));
    set("forest", "altitude", Value::tuple([-12000.0, altitude(0.85)]));
    // Snow is for real mountains: on low hills its line stays above the tops until it is lowered.
    set("snow", "altitude", Value::tuple([altitude(0.97).max(altitude(0.0) + 1500.0), 12000.0]));
    for layer in ["forest", "snow"] {
        set(layer, "altitude_softness", Value::Float(rounded(0.05 * relief)));
        set(layer, "altitude_jitter", Value::Float(rounded(0.1 * relief)));
    }
    if elevation.is_coarse {
        set("dem", "deterrace", Value::Bool(true));
    }

    let [width, length] = fit.world.size;
    let remarks = [
        fit.size_guessed
            .then(|| Remark::Guess(format!("it does not say how large it is, so the world is {width} x {length} m"))),
        top.map(|top| {
            Remark::Guess(format!("it holds shades, not heights, so dem.range makes black 0 m and white {top} m"))
        }),
        elevation.is_coarse.then(|| Remark::Warning("it has only 256 levels (8 bits), so dem.deterrace is on".into())),
    ];
    Ok((project, elevation.remarks.into_iter().chain(remarks.into_iter().flatten()).collect()))
}

/// A sorted sample of a grid's valid values.
struct Spread(Vec<f32>);

impl Spread {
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

/// To three significant figures, as a person would type it.
fn rounded(number: f64) -> f64 {
    format!("{number:.2e}").parse().unwrap_or(number)
}
