//! Writes a classification: its class map, a blurred weight map for each class, and a project that turns the image into
//! materials. No input is ever replaced.

use std::path::Path;

use glam::Vec3;

use super::labels::LabelMap;
use super::model::ClassifierModel;
use super::validation::AccuracyReport;
use crate::document::{Document, Value};
use crate::files::{self, FileError, OutputFolder, ProtectedInputs};
use crate::landcover::color::Lab;
use crate::landcover::cover_type::CoverType;
use crate::landcover::error::LandCoverError;
use crate::landcover::project_builder::{ProjectBuilder, number, slot};
use crate::landcover::statistics::quantile;
use crate::landcover::study_area::StudyArea;
use crate::landcover::topographic_correction::SunEstimate;
use crate::raster::{self, Grid, RasterFormat, srgb_from_linear};
use crate::task::Task;

/// The standard deviation of the weights' blur, in pixels: that of a Gaussian that fills 11 × 11.
const WEIGHT_BLUR: f32 = 1.8;
const GREY: RasterFormat = RasterFormat::Png { is_16_bit: false, is_srgb: false };

const CLASSES_FILE: &str = "classes.tif";
const HEIGHT_FILE: &str = "height.tif";
const IMAGE_FILE: &str = "image.png";
const MODEL_FILE: &str = "model.json";
const REPORT_FILE: &str = "report.json";

/// Fails if a map that [`write`] may put in this folder would replace an input.
pub fn check_outputs(folder: &Path, inputs: &ProtectedInputs) -> Result<(), FileError> {
    // The classes are not known yet, so every file that is named like a weight counts.
    let present = files::canonical_folder(folder).read_dir().into_iter().flatten().flatten();
    let present = present.map(|entry| entry.file_name().to_string_lossy().to_lowercase());
    let weights = present.filter(|name| name.starts_with("weight_") && name.ends_with(".png"));
    let names =
        [CLASSES_FILE, HEIGHT_FILE, IMAGE_FILE].map(String::from).into_iter().chain(CoverType::ALL.map(cover_file));
    names.chain(weights).try_for_each(|name| inputs.check(&folder.join(name)))
}

/// Fails if a file that [`write_model`] puts in this folder would replace an input.
pub fn check_model_outputs(folder: &Path, inputs: &ProtectedInputs) -> Result<(), FileError> {
    [MODEL_FILE, REPORT_FILE].iter().try_for_each(|name| inputs.check(&folder.join(name)))
}

pub fn write_model(
    model: &ClassifierModel,
    report: Option<&AccuracyReport>,
    folder: &Path,
    inputs: &ProtectedInputs,
    task: &Task,
) -> Result<(), FileError> {
    check_model_outputs(folder, inputs)?;
    OutputFolder::write_recorded(folder, &[MODEL_FILE.into()], inputs, task, || model.save(&folder.join(MODEL_FILE)))?;
    if let Some(report) = report {
        OutputFolder::write_recorded(folder, &[REPORT_FILE.into()], inputs, task, || {
            report.save(&folder.join(REPORT_FILE))
        })?;
    }
    Ok(())
}

fn cover_file(cover: CoverType) -> String {
    format!("cover_{}.png", cover.name())
}

/// Writes the maps and the project. Returns the project's file name, and a row of a table for each class: its share,
/// and the material that it was given.
pub fn write(
    area: &StudyArea,
    predicted: &LabelMap,
    folder: &Path,
    task: &Task,
) -> Result<(String, Vec<(String, String)>), LandCoverError> {
    check_outputs(folder, &area.inputs)?;
    let write_map = |name: &str, format: RasterFormat, channels: &[&Grid]| {
        let write = || area.write(&folder.join(name), format, channels);
        OutputFolder::write_recorded(folder, &[name.into()], &area.inputs, task, write)
    };
    let of_classes = |value: &dyn Fn(usize) -> f32| {
        let values =
            Vec::from_iter((0..256).map(|class| if class < predicted.classes.len() { value(class) } else { 0.0 }));
        Grid::new(area.size()[0], predicted.cells.iter().map(|&class| values[usize::from(class)]).collect())
    };
    write_map(CLASSES_FILE, RasterFormat::Uint16Tiff, &[&of_classes(&|class| predicted.classes[class].code.into())])?;
    let write_weight = |is_in: &dyn Fn(usize) -> bool, name: &str| {
        let mask = of_classes(&|class| 255.0 * f32::from(is_in(class)));
        write_map(name, GREY, &[&raster::blur(&mask, [WEIGHT_BLUR; 2], &task.quiet())?])
    };

    let albedo = SunEstimate::estimate(area, &area.has_data).remove_shading(area).albedo;
    let mut covers = Vec::new();
    let mut figures = Vec::new();
    for (index, class) in predicted.classes.iter().enumerate() {
        task.progress("Writing", index as f32 / predicted.classes.len() as f32)?;
        write_weight(&|other| other == index, &format!("weight_{}.png", class.code))?;
        let pixels =
            Vec::from_iter((0..predicted.cells.len()).filter(|&pixel| usize::from(predicted.cells[pixel]) == index));
        let median = |value: &dyn Fn(usize) -> f32| {
            quantile(pixels.iter().step_by(pixels.len() / 5000 + 1).map(|&pixel| value(pixel)), 0.5)
        };
        let color =
            Lab::from_linear(Vec3::from(albedo.each_ref().map(|channel| median(&|pixel| channel.cells()[pixel]))));
        let cover = CoverType::from_class_name(&class.name)
            .unwrap_or_else(|| CoverType::guess(color, median(&|pixel| area.slope_at(pixel))).0);
        covers.push((!pixels.is_empty()).then_some(cover));
        let share = 100.0 * pixels.len() as f32 / predicted.cells.len() as f32;
        if !pixels.is_empty() {
            figures.push((format!("Class {}", class.name), format!("{share:.1}%, as {}", cover.name())));
        }
    }

    write_map(HEIGHT_FILE, RasterFormat::Tiff, &[&area.height])?;
    let codes = albedo.each_ref().map(|channel| channel.map(|light| 255.0 * srgb_from_linear(light)));
    write_map(IMAGE_FILE, RasterFormat::Png { is_16_bit: false, is_srgb: true }, &codes.each_ref())?;
    let used = Vec::from_iter(CoverType::ALL.into_iter().filter(|cover| covers.contains(&Some(*cover))));
    for &cover in &used {
        write_weight(&|class| covers[class] == Some(cover), &cover_file(cover))?;
    }

    // A project from an earlier run may have been edited since, and is never replaced.
    let text = build_project(area, &used).to_string();
    let name = crate::document::free_name("project", |name| {
        let path = folder.join(name).with_extension("ron");
        path.exists() && files::read_text(&path).ok().as_ref() != Some(&text)
    }) + ".ron";
    files::write_text(&folder.join(&name), &text)?;
    Ok((name, figures))
}

/// A project that shows the image from afar, and the materials of these covers up close.
fn build_project(area: &StudyArea, covers: &[CoverType]) -> Document {
    let mut builder = ProjectBuilder::default();
    let file = |name: &str| [("path", Value::Text(name.into()))];
    let image = builder.add("image", "import/image", slot("Land", 0, 110.0), &file(IMAGE_FILE), &[]);
    let mut links = vec![("image".to_owned(), image)];
    for (column, &cover) in (1..).zip(covers) {
        let name = cover.name();
        let weight = builder.add(name, "import/map", slot("Weights", column, 0.0), &file(&cover_file(cover)), &[]);
        links.push((format!("{name}_weight"), weight));
        links.push((name.into(), builder.add_detail_material(cover, slot("Close up", column, 146.0))));
    }
    builder.add("dem", "import/heightmap", slot("Land", 0, 0.0), &file(HEIGHT_FILE), &[]);

    let column = covers.len() + 1;
    let values = [("pixel", number(area.cell.max_element()))];
    let links = Vec::from_iter(links.iter().map(|(input, link)| (&**input, &**link)));
    builder.add("cover", "material/land_cover", slot("Output", column, 0.0), &values, &links);
    builder.add_clear_sky(area, slot("Output", column + 1, 260.0));
    let links = [("height", "dem"), ("material", "cover"), ("sky", "air")];
    builder.add("out", "output/terrain", slot("Output", column + 2, 0.0), &[], &links);
    builder.finish(area, "The picture of this land from afar, and the materials of its land cover up close.")
}
