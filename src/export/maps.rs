//! Bakes a map set: the tiles that are not finished yet, and the manifest.

use std::path::Path;

use serde_json::{Value, json};

use super::bakery::{Bakery, Contents, Findings};
use super::job::{ExportError, Job, Report, left_out, refuse};
use super::presets::Recipe;
use super::sheet::{Content, Sheet};
use super::stamp::{self, Stamp};
use super::{manifest, placements};
use crate::compile::{Picture, Subject};
use crate::document::{Export, Normals, Target};
use crate::eval::Evaluator;
use crate::files::{self, OutputFolder};
use crate::raster::Format;

/// With `only`, just that one of the tiles.
pub fn bake_maps(
    evaluator: &mut Evaluator,
    job: Job<'_>,
    settings: &Export,
    only: Option<[u32; 2]>,
    folder: &Path,
) -> Result<Report, ExportError> {
    let picture = Picture::of(job.network)?;
    let (left_out, subject) = (left_out(&picture, settings.placements.is_some()), picture.subject);
    let recipe = Recipe::new(settings, job.network.checked.world, matches!(subject, Subject::Swatch { .. }));
    let mut report =
        Report { folder: folder.into(), warnings: recipe.check()?.into_iter().collect(), ..Report::default() };
    report.warnings.extend(left_out);
    if recipe.is_swatch && (settings.tiles.is_some() || settings.mesh.is_some()) {
        report.warnings.push("a material repeats by itself, so it is baked as one tile, and with no mesh".into());
    }
    let [columns, rows] = recipe.tiles.unwrap_or([1; 2]).map(u64::from);
    let tiles = match only.map(|tile| tile.map(u64::from)) {
        Some([x, y]) if x >= columns || y >= rows => {
            return refuse(format!("there is no tile {x},{y}: they go from 0,0 to {},{}", columns - 1, rows - 1));
        }
        Some([x, y]) => y * columns + x..y * columns + x + 1,
        None => 0..columns * rows,
    };
    let tile_at = |index: u64| [index % columns, index / columns].map(|at| at as u32);
    let suffix_of = |tile| recipe.tiles.map(|_| stamp::suffix(tile)).unwrap_or_default();

    let contents = Contents::of(job, &recipe, subject)?;
    let mut output = manifest::open_folder(job, folder);
    let folder = &output.path.clone();
    output.check(settings.placements.map(placements::file_name).into_iter().chain([manifest::FILE]))?;
    tiles.clone().try_for_each(|index| output.check(contents.files(&suffix_of(tile_at(index)))))?;

    let mut bakery = Bakery::new(evaluator, job, &contents)?;
    let mut all = Findings::default();
    for index in tiles.clone() {
        let tile = tile_at(index);
        let suffix = suffix_of(tile);
        let names = contents.files(&suffix);
        let key = bakery.key;
        let share = |done: f32| ((index - tiles.start) as f32 + done) / (tiles.end - tiles.start) as f32;
        let bake =
            || bakery.bake(evaluator, tile, (folder, &suffix), |done| Ok(job.task.progress("Baking", share(done))?));
        if recipe.tiles.is_none() {
            all.add(output.write(&names, bake)?);
        } else {
            let mut stamp = Stamp::read(&output, tile);
            if stamp.is_finished(key, &names) {
                report.skipped += 1;
                continue;
            }
            stamp.invalidate()?;
            all.add(OutputFolder::new(folder, stamp.written_files(), job.inputs, job.task).write(&names, bake)?);
            stamp.finish(key, &names)?;
        }
        report.files += names.len();
    }
    let mut described = description(&bakery, &all);
    report.figures = figures(&bakery, &all);
    // The list is of the whole world, so it goes with the first tile.
    if let Some(format) = settings.placements {
        let name = placements::file_name(format);
        described["placements"] = name.into();
        if tiles.start == 0 {
            let count = output.write(&[name.into()], || placements::write(evaluator, job, format, folder))?;
            report.figures.push(("Placements".into(), count.to_string()));
            report.files += 1;
            // Every tile's process writes the same manifest, so it cannot hold what only this one knows.
            if recipe.tiles.is_some() {
                output.written.0.insert(name.into(), None);
            }
        }
    }
    manifest::write(output, manifest::with_part(job, folder, "maps", described))?;
    report.files += 1;
    [folder, &folder.join(stamp::FOLDER)].into_iter().for_each(|folder| files::sweep(folder));
    bakery.report_non_finite(evaluator, &all)?;
    let clipped = format!("{} heights lie outside the range, and are cut off", all.clipped);
    report.warnings.extend((all.clipped > 0).then_some(clipped));
    Ok(report)
}

fn listed(numbers: &[f64]) -> String {
    Vec::from_iter(numbers.iter().map(|&number| (number as f32).to_string())).join(", ")
}

fn period_of(Bakery { whole, .. }: &Bakery<'_>) -> f64 {
    manifest::short(whole.step[0] * whole.size[0] as f32)
}

fn figures(bakery: &Bakery<'_>, found: &Findings) -> Vec<(String, String)> {
    let recipe = bakery.recipe;
    let of_swatch =
        [("Tile", format!("{} m square", period_of(bakery))), ("Height", format!("spans {} m", found.depth))];
    let of_terrain = [
        Some(("Cells", format!("{} m", listed(&recipe.spacing().to_array()).replace(", ", " by ")))),
        bakery.range.map(|range| ("Heights", format!("{} m", listed(&range).replace(", ", " to ")))),
        (found.triangles > 0)
            .then(|| ("Mesh", format!("{} triangles, within {} m", found.triangles, recipe.mesh_error))),
    ];
    let own = if recipe.is_swatch { of_swatch.to_vec() } else { of_terrain.into_iter().flatten().collect() };
    let numbers = recipe.numbers(bakery.range);
    let switches = (recipe.target == Target::Unity && !numbers.is_empty())
        .then(|| ("Import Raw", "Bit 16, Windows, not flipped".into()));
    let engine = switches.into_iter().chain(numbers.iter().map(|(label, numbers)| (*label, listed(numbers))));
    let engine = engine.map(|(label, value)| (format!("{:?}: {label}", recipe.target), value));
    own.into_iter().map(|(label, value)| (label.into(), value)).chain(engine).collect()
}

fn description(bakery: &Bakery<'_>, found: &Findings) -> Value {
    let (recipe, suffix) = (bakery.recipe, if bakery.recipe.tiles.is_some() { "_x{x}_y{y}" } else { "" });
    let numbers = recipe
        .numbers(bakery.range)
        .into_iter()
        .map(|(label, numbers)| (label.to_lowercase().replace(' ', "_"), numbers));
    let mut all = json!({
        "preset": format!("{:?}", recipe.target).to_lowercase(),
        "size": recipe.size,
        "tiles": recipe.tiles,
        "files": Vec::from_iter(bakery.sheets.iter().map(|sheet| described(sheet, suffix))),
    });
    if recipe.is_swatch {
        (all["period_m"], all["depth_m"]) = (period_of(bakery).into(), manifest::short(found.depth).into());
    } else {
        (all["cell_size_m"], all["height_range_m"]) = (json!(recipe.spacing().to_array()), json!(bakery.range));
        all["engine"] = numbers.collect();
        all["mesh"] =
            json!(recipe.mesh_files(suffix).first().map(|file| json!({"file": file, "error_m": recipe.mesh_error})));
    }
    all
}

fn described(sheet: &Sheet, suffix: &str) -> Value {
    let channels: Vec<&str> = match sheet.content {
        Content::Height | Content::Relief => vec!["height"; sheet.channels],
        Content::Albedo => vec!["red", "green", "blue", "material height"],
        Content::Normal(Normals::DirectX) => vec!["east", "south", "up", "roughness"],
        Content::Normal(_) | Content::MeshNormal(_) => vec!["east", "north", "up", "roughness"],
        Content::Roughness | Content::Occlusion | Content::Metallic => vec![&sheet.stem],
        Content::Orm => vec!["occlusion", "roughness", "metallic"],
        Content::Weights(_) => sheet.nodes.iter().map(String::as_str).collect(),
        Content::Wire(_) => vec![&sheet.nodes[0]; sheet.channels],
    };
    let (samples, first_row) = match sheet.format {
        Format::Tiff | Format::Exr => ("float32", "north"),
        Format::WholeTiff => ("uint16", "north"),
        Format::Png { is_16_bit, .. } => (if is_16_bit { "uint16" } else { "uint8" }, "north"),
        Format::Raw { is_south_first } => ("uint16", if is_south_first { "south" } else { "north" }),
    };
    let is_normal = matches!(sheet.content, Content::Normal(_));
    let coding = sheet
        .coding
        .filter(|_| !is_normal)
        .map(|[offset, per_unit]| json!({"offset": offset, "scale": 1.0 / per_unit}));
    json!({
        "file": sheet.file(suffix),
        "channels": &channels[..channels.len().min(sheet.channels)],
        "samples": samples,
        "srgb": matches!(sheet.format, Format::Png { is_srgb: true, .. }),
        "first_row": first_row,
        "coding": coding,
    })
}
