//! Writes a classification: its map, a weight for each class, and a project that turns the picture into materials.

use std::path::Path;

use glam::Vec3;

use super::super::color::{Cover, Lab, quantile};
use super::super::error::LandError;
use super::super::place::Place;
use super::super::shading::Sunlight;
use super::super::sketch::{Sketch, number};
use super::labels::Labels;
use super::model::Model;
use super::score::Report;
use crate::document::Value;
use crate::files::{self, FileError, Inputs, OutputFolder};
use crate::raster::{self, Format, Grid, srgb_from_linear};
use crate::task::Task;

/// That of a Gaussian that fills 11 × 11 pixels.
const SOFTNESS: f32 = 1.8;
const GREY: Format = Format::Png { is_16_bit: false, is_srgb: false };

const CLASSES: &str = "classes.tif";
const HEIGHT: &str = "height.tif";
const IMAGE: &str = "image.png";
const MODEL: &str = "model.json";
const REPORT: &str = "report.json";

/// Fails if a map that [`write`] may put in this folder would replace an input.
pub fn check_outputs(folder: &Path, inputs: &Inputs) -> Result<(), FileError> {
    // The classes are not known yet, so every file that is named like a weight counts.
    let present = files::real_folder(folder).read_dir().into_iter().flatten().flatten();
    let present = present.map(|entry| entry.file_name().to_string_lossy().to_lowercase());
    let weights = present.filter(|name| name.starts_with("weight_") && name.ends_with(".png"));
    let names = [CLASSES, HEIGHT, IMAGE].map(String::from).into_iter().chain(Cover::ALL.map(cover_file));
    names.chain(weights).try_for_each(|name| inputs.check(&folder.join(name)))
}

/// The same for [`write_model`].
pub fn check_model_outputs(folder: &Path, inputs: &Inputs) -> Result<(), FileError> {
    [MODEL, REPORT].iter().try_for_each(|name| inputs.check(&folder.join(name)))
}

pub fn write_model(
    model: &Model,
    report: Option<&Report>,
    folder: &Path,
    inputs: &Inputs,
    task: &Task,
) -> Result<(), FileError> {
    check_model_outputs(folder, inputs)?;
    OutputFolder::write_recorded(folder, &[MODEL.into()], inputs, task, || model.save(&folder.join(MODEL)))?;
    report.map_or(Ok(()), |report| {
        OutputFolder::write_recorded(folder, &[REPORT.into()], inputs, task, || report.save(&folder.join(REPORT)))
    })
}

fn cover_file(cover: Cover) -> String {
    format!("cover_{}.png", cover.name())
}

/// Gives the name of the project, and each class's share and the material that it was given.
pub fn write(
    place: &Place,
    found: &Labels,
    folder: &Path,
    task: &Task,
) -> Result<(String, Vec<(String, String)>), LandError> {
    check_outputs(folder, &place.inputs)?;
    let write_map = |name: &str, format: Format, channels: &[&Grid]| {
        let write = || place.write(&folder.join(name), format, channels);
        OutputFolder::write_recorded(folder, &[name.into()], &place.inputs, task, write)
    };
    let of_classes = |value: &dyn Fn(usize) -> f32| {
        let values = Vec::from_iter((0..256).map(|class| if class < found.classes.len() { value(class) } else { 0.0 }));
        Grid::new(place.size()[0], found.cells.iter().map(|&class| values[usize::from(class)]).collect())
    };
    write_map(CLASSES, Format::WholeTiff, &[&of_classes(&|class| found.classes[class].code.into())])?;
    let soften = |is_in: &dyn Fn(usize) -> bool, name: &str| {
        write_map(
            name,
            GREY,
            &[&raster::blur(&of_classes(&|class| 255.0 * f32::from(is_in(class))), [SOFTNESS; 2], &task.quiet())?],
        )
    };

    let (albedo, _) = Sunlight::of(place, &place.is_known).removed_from(place);
    let (mut covers, mut figures) = (Vec::new(), Vec::new());
    for (index, class) in found.classes.iter().enumerate() {
        task.progress("Writing", index as f32 / found.classes.len() as f32)?;
        soften(&|other| other == index, &format!("weight_{}.png", class.code))?;
        let pixels = Vec::from_iter((0..found.cells.len()).filter(|&pixel| usize::from(found.cells[pixel]) == index));
        let median = |value: &dyn Fn(usize) -> f32| {
            quantile(pixels.iter().step_by(pixels.len() / 5000 + 1).map(|&pixel| value(pixel)), 0.5)
        };
        let color = Lab::of(Vec3::from(albedo.each_ref().map(|channel| median(&|pixel| channel.cells()[pixel]))));
        let cover =
            Cover::named(&class.name).unwrap_or_else(|| Cover::guess(color, median(&|pixel| place.slope_at(pixel))).0);
        covers.push((!pixels.is_empty()).then_some(cover));
        let share = 100.0 * pixels.len() as f32 / found.cells.len() as f32;
        figures.extend(
            (!pixels.is_empty())
                .then(|| (format!("Class {}", class.name), format!("{share:.1}%, as {}", cover.name()))),
        );
    }

    write_map(HEIGHT, Format::Tiff, &[&place.height])?;
    let codes = albedo.each_ref().map(|channel| channel.map(|light| 255.0 * srgb_from_linear(light)));
    write_map(IMAGE, Format::Png { is_16_bit: false, is_srgb: true }, &codes.each_ref())?;
    let (mut sketch, file) = (Sketch::default(), |name: &str| [("path", Value::Text(name.into()))]);
    let mut links =
        vec![("image".to_owned(), sketch.add("image", "import/image", ("Land", 0, 110.0), &file(IMAGE), &[]))];
    for (column, cover) in (1..).zip(Cover::ALL.into_iter().filter(|cover| covers.contains(&Some(*cover)))) {
        let name = cover.name();
        let picture = cover_file(cover);
        soften(&|class| covers[class] == Some(cover), &picture)?;
        links.push((
            format!("{name}_weight"),
            sketch.add(name, "import/map", ("Weights", column, 0.0), &file(&picture), &[]),
        ));
        links.push((name.into(), sketch.detail(cover, ("Close up", column, 146.0))));
    }
    let (last, links) = (links.len() / 2 + 1, Vec::from_iter(links.iter().map(|(input, link)| (&**input, &**link))));
    sketch.add("dem", "import/heightmap", ("Land", 0, 0.0), &file(HEIGHT), &[]);
    sketch.add(
        "cover",
        "material/land_cover",
        ("Output", last, 0.0),
        &[("pixel", number(place.cell.max_element()))],
        &links,
    );
    sketch.clear_air(place, ("Output", last + 1, 260.0));
    sketch.add(
        "out",
        "output/terrain",
        ("Output", last + 2, 0.0),
        &[],
        &[("height", "dem"), ("material", "cover"), ("sky", "air")],
    );

    // A project from an earlier run may have been edited since, and is never replaced.
    let text = sketch
        .finish(place, "The picture of this land from afar, and the materials of its land cover up close.")
        .to_string();
    let name = crate::document::free_name("project", |name| {
        let path = folder.join(name).with_extension("ron");
        path.exists() && files::read_text(&path).ok().as_ref() != Some(&text)
    }) + ".ron";
    files::write_text(&folder.join(&name), &text)?;
    Ok((name, figures))
}
