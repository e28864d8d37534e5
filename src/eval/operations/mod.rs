//! Runs the raster operations: the work on whole grids that a node asks for with `raster:` in its RON.
//!
//! Each operation is one file here, with a typed settings struct, and one row in [`OPERATIONS`]. Its built-in node's
//! RON declares its signature, from which the compiler knows what to bake. `tests.rs` checks that the two agree.

// What the operations share, from the ground up.
mod settings;

mod content_key;
mod elevation_file;
mod operation;

// One for each operation.
mod amplify;
mod basin;
mod blur;
mod braided_river;
mod carry_color;
mod channel;
mod coast;
mod debris;
mod distance;
mod equalize;
mod extremes;
mod flow;
mod glaciers;
mod grow;
mod heightmap;
mod hydraulic;
mod image;
mod lakes;
mod map;
mod meandering_river;
mod median;
mod occlusion;
mod pad;
mod paint;
mod ridge;
mod rivers;
mod road;
mod scan;
mod shrink;
mod sketch;
mod snow;
mod sun;
mod thermal;
mod valley;
mod wind;

#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

pub use operation::RasterProduct;

use super::sampling::finite_grid;
use super::{EvalError, Evaluator, Field, NonFinite, SampleRegion};
use crate::cache::ContentKey;
use crate::compile::{Issue, Problem, RasterStep};
use crate::document::{DocumentPart, World};
use crate::library::{Literal, RESOLUTION, RasterOperation};
use crate::raster::import::SourceFile;
use crate::raster::layout::Line;
use crate::raster::{Grid, ImportError, RasterNote};
use crate::task::Task;
use crate::{files, memory};
use content_key::content_key;
use operation::{OperationContext, OperationData, OperationOutput, RunOperation, StepFiles};
use settings::StoredPath;

/// Each operation, by the name that follows `raster:` in a node's RON.
static OPERATIONS: &[OperationEntry] = &[
    OperationEntry::of::<amplify::AmplifySettings>("Amplify"),
    OperationEntry::of::<basin::BasinSettings>("Basin"),
    OperationEntry::of::<blur::BlurSettings>("Blur"),
    OperationEntry::of::<braided_river::BraidedRiverSettings>("BraidedRiver"),
    OperationEntry::of::<carry_color::CarryColorSettings>("CarryColor"),
    OperationEntry::of::<channel::ChannelSettings>("Channel"),
    OperationEntry::of::<coast::CoastSettings>("Coast"),
    OperationEntry::of::<debris::DebrisSettings>("Debris"),
    OperationEntry::of::<distance::DistanceSettings>("Distance"),
    OperationEntry::of::<equalize::EqualizeSettings>("Equalize"),
    OperationEntry::of::<extremes::ExtremesSettings>("Extremes"),
    OperationEntry::of::<flow::FlowSettings>("Flow"),
    OperationEntry::of::<glaciers::GlaciersSettings>("Glaciers"),
    OperationEntry::of::<grow::GrowSettings>("Grow"),
    OperationEntry::of::<heightmap::HeightmapSettings>("Heightmap"),
    OperationEntry::of::<hydraulic::HydraulicSettings>("Hydraulic"),
    OperationEntry::of::<image::ImageFileSettings>("Image"),
    OperationEntry::of::<lakes::LakesSettings>("Lakes"),
    OperationEntry::of::<map::MapFileSettings>("Map"),
    OperationEntry::of::<meandering_river::MeanderingRiverSettings>("MeanderingRiver"),
    OperationEntry::of::<median::MedianSettings>("Median"),
    OperationEntry::of::<occlusion::OcclusionSettings>("Occlusion"),
    OperationEntry::of::<pad::PadSettings>("Pad"),
    OperationEntry::of::<paint::PaintSettings>("Paint"),
    OperationEntry::of::<ridge::RidgeSettings>("Ridge"),
    OperationEntry::of::<rivers::RiversSettings>("Rivers"),
    OperationEntry::of::<road::RoadSettings>("Road"),
    OperationEntry::of::<scan::ScanSettings>("Scan"),
    OperationEntry::of::<shrink::ShrinkSettings>("Shrink"),
    OperationEntry::of::<sketch::SketchSettings>("Sketch"),
    OperationEntry::of::<snow::SnowSettings>("Snow"),
    OperationEntry::of::<sun::InsolationSettings>("Sun"),
    OperationEntry::of::<thermal::ThermalSettings>("Thermal"),
    OperationEntry::of::<valley::ValleySettings>("Valley"),
    OperationEntry::of::<wind::WindSettings>("Wind"),
];

type FileCheck = Result<Vec<RasterNote>, Box<Problem>>;

/// One implementation of [`RunOperation`], with its type erased.
struct OperationEntry {
    name: &'static str,
    bytes_per_cell: u64,
    run: fn(&OperationContext<'_>) -> Result<OperationOutput, EvalError>,
    source_files: fn(&Path) -> Vec<SourceFile>,
    probe: fn(&Path) -> Result<(), ImportError>,
    check_contents: fn(&StepFiles<'_>) -> FileCheck,
    #[cfg_attr(not(test), allow(dead_code, reason = "only the comparison with the RON reads it"))]
    ports: &'static [(&'static str, settings::SettingPort)],
}

impl OperationEntry {
    const fn of<T: RunOperation>(name: &'static str) -> Self {
        Self {
            name,
            bytes_per_cell: T::BYTES_PER_CELL,
            run: |context| T::read(context.files.step).run(context),
            source_files: T::source_files,
            probe: T::probe,
            check_contents: |files| T::read(files.step).check_contents(files),
            ports: T::PORTS,
        }
    }

    fn find(operation: RasterOperation) -> &'static Self {
        let entry = OPERATIONS.iter().find(|entry| entry.name == operation.name());
        entry.expect("a test checks that every operation in the library has a row")
    }
}

/// The result of running one raster step.
pub struct RasterStepResult {
    pub product: RasterProduct,
    pub remarks: Vec<RasterNote>,
    /// The samples that were NaN or infinite, for each of the operation's fields.
    pub non_finite: Vec<NonFinite>,
    pub line: Option<Arc<Line>>,
}

/// Bakes the step's fields to grids, and runs its operation on them.
pub fn run(
    evaluator: &mut Evaluator,
    step: &RasterStep,
    fields: &[Arc<Field>],
    world: World,
    folder: &Path,
    task: &Task,
) -> Result<RasterStepResult, EvalError> {
    let mut context = OperationContext { files: StepFiles { step, folder }, fields: Vec::new(), world, task };
    let mut non_finite = Vec::new();
    let region = SampleRegion::spanning(step.span(world).extent(), step.grid_size(world)).moved_by(step.centre());
    let mut wired = fields.iter();
    for name in step.operation.fields() {
        let Some(field) = (!step.lacking.contains(&&**name)).then(|| wired.next()).flatten() else {
            let size = region.size.map(|count| count as usize);
            context.fields.push(Grid::filled(size, step.operation.default_of_field(name)));
            continue;
        };
        let samples = evaluator.sample_region(field, region, task)?;
        non_finite.push(NonFinite::among(&samples, region));
        match field.channels() {
            1 => context.fields.push(finite_grid(samples, region)),
            channels => {
                context.fields.extend((0..channels).map(|channel| {
                    finite_grid(samples.iter().copied().skip(channel).step_by(channels).collect(), region)
                }))
            }
        }
    }
    let OperationOutput { data, remarks } = (OperationEntry::find(step.operation).run)(&context)?;
    // The baked fields are freed before the layers' pyramids are allocated.
    drop(context);
    let line = if let OperationData::Lines(_, line) = &data { Some(line.clone()) } else { None };
    Ok(RasterStepResult { product: data.into_product(step), remarks, non_finite, line })
}

/// A hash of all that the step depends on besides its fields.
pub fn key(step: &RasterStep, world: World, folder: &Path) -> ContentKey {
    let key_of = |setting: &Literal| match setting {
        Literal::File(stored) => content_key(&source_files(step.operation, &files::resolve(folder, stored))),
        other => ContentKey::of(format!("{other:?}")),
    };
    let extent = (!step.reads_files()).then(|| world.size.map(f64::to_bits));
    let settings = Vec::from_iter(step.settings.iter().map(|(name, setting)| (name, key_of(setting))));
    ContentKey::of((step.operation, settings, extent))
}

/// The files that an operation reads for one of its paths.
pub fn source_files(operation: RasterOperation, path: &Path) -> Vec<SourceFile> {
    (OperationEntry::find(operation).source_files)(path)
}

/// The errors and warnings about the files that a step reads. Unless `is_thorough`, their cells are not read.
pub fn check_files(step: &RasterStep, folder: &Path, is_thorough: bool) -> Vec<Problem> {
    let files = StepFiles { step, folder };
    let warning = |remark| match remark {
        RasterNote::Warning(warning) => Some(files.problem("path", Issue::Warning(warning))),
        RasterNote::Guess(_) => None,
    };
    match file_remarks(&files, is_thorough) {
        Ok(remarks) => remarks.into_iter().filter_map(warning).collect(),
        Err(problem) => vec![*problem],
    }
}

fn file_remarks(files: &StepFiles<'_>, is_thorough: bool) -> FileCheck {
    let entry = OperationEntry::find(files.step.operation);
    for (port, setting) in &files.step.settings {
        if let Literal::File(stored) = setting {
            let path = files.resolve(port, &StoredPath(stored.clone()))?;
            (entry.probe)(&path).map_err(|error| files.failure(port, error))?;
        }
    }
    if is_thorough { (entry.check_contents)(files) } else { Ok(Vec::new()) }
}

/// An error if the step cannot fit in memory, and a warning if it is large.
pub fn check_memory(step: &RasterStep, world: World) -> Option<Problem> {
    let bytes_per_cell = OperationEntry::find(step.operation).bytes_per_cell;
    let issue = match memory::check_grid("a grid", step.grid_size(world), bytes_per_cell) {
        Ok(warning) => Issue::Warning(warning?),
        Err(error) => Issue::Failed(format!("{error}; lower the resolution")),
    };
    Some(Problem::at(&step.owner, DocumentPart::Value(RESOLUTION.into()), issue))
}
