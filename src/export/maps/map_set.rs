//! Exports a map set: the tiles that are not finished yet, any list of placements, and last the manifest.
//!
//! Every output is checked against the project's inputs before anything is evaluated. Several processes may each bake
//! a tile into the same folder at once.

use std::ops::Range;
use std::path::Path;

use super::baker::{BakeStatistics, MapSetBaker, MapSetPlan};
use super::description;
use super::tile_stamp::{self, TileStamp};
use crate::compile::{SceneSubject, SceneWires};
use crate::document::ExportSettings;
use crate::eval::Evaluator;
use crate::export::error::{ExportError, refuse};
use crate::export::job::ExportJob;
use crate::export::report::{ExportReport, omitted_elements_warning};
use crate::export::settings::MapSetSettings;
use crate::export::{manifest, placements};
use crate::files::{self, OutputFolder};

/// Bakes every tile into `folder`, or just the one whose column and row `only_tile` gives.
pub fn bake_maps(
    evaluator: &mut Evaluator,
    job: ExportJob<'_>,
    chosen: &ExportSettings,
    only_tile: Option<[u32; 2]>,
    folder: &Path,
) -> Result<ExportReport, ExportError> {
    let picture = SceneWires::of(job.network)?;
    let is_swatch = matches!(picture.subject, SceneSubject::Swatch { .. });
    let settings = MapSetSettings::new(chosen, job.network.checked.world, is_swatch);
    let mut report = ExportReport { folder: folder.into(), ..ExportReport::default() };
    report.warnings.extend(settings.check()?);
    report.warnings.extend(omitted_elements_warning(&picture, chosen.placements.is_some()));
    if is_swatch && (chosen.tiles.is_some() || chosen.mesh.is_some()) {
        report.warnings.push("a material repeats by itself, so it is baked as one tile, and with no mesh".into());
    }
    let [columns, rows] = settings.tiles.unwrap_or([1; 2]).map(u64::from);
    let tiles = tile_indices(columns, rows, only_tile)?;
    let tile_at = |index: u64| [index % columns, index / columns].map(|at| at as u32);
    let suffix_of = |tile| if settings.tiles.is_some() { tile_stamp::suffix(tile) } else { String::new() };

    let plan = MapSetPlan::new(job, &settings, picture.subject)?;
    let mut output = manifest::open_folder(job, folder);
    let folder = &output.path.clone();
    output.check(chosen.placements.map(|format| format.writer().file))?;
    output.check([manifest::FILE])?;
    for index in tiles.clone() {
        output.check(plan.file_names(&suffix_of(tile_at(index))))?;
    }

    let mut baker = MapSetBaker::new(evaluator, job, &plan)?;
    let key = baker.key;
    let mut statistics = BakeStatistics::default();
    for index in tiles.clone() {
        let tile = tile_at(index);
        let suffix = suffix_of(tile);
        let names = plan.file_names(&suffix);
        let on_progress = |done: f32| {
            let overall = ((index - tiles.start) as f32 + done) / (tiles.end - tiles.start) as f32;
            Ok(job.task.progress("Baking", overall)?)
        };
        let bake = || baker.bake_tile(evaluator, tile, folder, &suffix, on_progress);
        if settings.tiles.is_none() {
            statistics.add(output.write(&names, bake)?);
        } else {
            let mut stamp = TileStamp::read(&output, tile);
            if stamp.is_finished(key, &names) {
                report.skipped_tiles += 1;
                continue;
            }
            stamp.invalidate()?;
            let mut tile_output = OutputFolder::new(folder, stamp.written_files(), job.inputs, job.task);
            statistics.add(tile_output.write(&names, bake)?);
            stamp.finish(key, &names)?;
        }
        report.files += names.len();
    }
    let mut manifest_part = description::manifest_part(&baker, &statistics);
    report.figures = description::figures(&baker, &statistics);
    if let Some(format) = chosen.placements {
        let name = format.writer().file;
        manifest_part["placements"] = name.into();
        // The list is of the whole world, so it goes with the first tile.
        if tiles.start == 0 {
            let count = output.write(&[name.into()], || placements::write(evaluator, job, format, folder))?;
            report.figures.push(("Placements".into(), count.to_string()));
            report.files += 1;
            // Every tile's process writes the same manifest, so it cannot hold a hash that only this one knows.
            if settings.tiles.is_some() {
                output.written.0.insert(name.into(), None);
            }
        }
    }
    manifest::write(output, manifest::with_part(job, folder, "maps", manifest_part))?;
    report.files += 1;
    files::remove_abandoned_writes(folder);
    files::remove_abandoned_writes(&folder.join(tile_stamp::FOLDER));
    baker.report_non_finite(evaluator, &statistics)?;
    if statistics.clipped_heights > 0 {
        report.warnings.push(format!("{} heights lie outside the range, and are cut off", statistics.clipped_heights));
    }
    Ok(report)
}

/// Gives the tiles to bake, numbered row by row from the north-west.
fn tile_indices(columns: u64, rows: u64, only_tile: Option<[u32; 2]>) -> Result<Range<u64>, ExportError> {
    let Some([x, y]) = only_tile.map(|tile| tile.map(u64::from)) else { return Ok(0..columns * rows) };
    if x >= columns || y >= rows {
        return refuse(format!("there is no tile {x},{y}: they go from 0,0 to {},{}", columns - 1, rows - 1));
    }
    let index = y * columns + x;
    Ok(index..index + 1)
}
