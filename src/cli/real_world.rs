//! Declares and runs `orogen fit` and `orogen classify`, which learn from a satellite image and its elevation model.

use std::path::{Path, PathBuf};

use clap::{Args, value_parser};

use super::terminal::{self, print};
use crate::Error;
use crate::document::free_name;
use crate::files::{ProtectedInputs, portable_name};
use crate::landcover::classify::{self, ClassifierModel, FeatureGroup, FeatureStack, LabelMap, TrainingSet};
use crate::landcover::{StudyArea, fit};
use crate::raster::import;
use crate::task::Task;

#[derive(Args)]
pub struct FitArguments {
    /// The place's elevation: a file, or a folder of map tiles
    #[arg(long, value_name = "DEM")]
    height: PathBuf,
    /// Its picture: GeoTIFF, PNG, JPEG, or a folder of map tiles
    #[arg(long)]
    image: PathBuf,
    /// Learn nothing where this raster is not zero, such as farmland and towns
    #[arg(long, value_name = "MASK")]
    exclude: Option<PathBuf>,
    /// Leave the sun's shading in the colours
    #[arg(long)]
    keep_shading: bool,
    /// Take white below this altitude for cloud, and learn nothing from it
    #[arg(long, value_name = "METRES", allow_negative_numbers = true)]
    snow_line: Option<f32>,
    /// How many surface types [default: as many as differ clearly, up to 7]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = value_parser!(u8).range(fit::TYPE_LIMITS[0] as i64..=fit::TYPE_LIMITS[1] as i64))]
    types: Option<u8>,
    /// The project to write
    #[arg(short, long, value_name = "PROJECT")]
    output: PathBuf,
    /// Replace it if it exists
    #[arg(long)]
    force: bool,
}

#[derive(Args)]
pub struct ClassifyArguments {
    /// The elevation: one for all the images, or one for each
    #[arg(long, value_name = "DEM", required = true, num_args = 1..)]
    pub height: Vec<PathBuf>,
    /// One picture or more. The first is learnt from, and with several each gets a folder of its own
    #[arg(long, required = true, num_args = 1..)]
    pub image: Vec<PathBuf>,
    /// Examples: a raster of codes with 0 for unlabelled, or GeoJSON polygons
    #[arg(long, value_name = "RASTER", required_unless_present = "model")]
    labels: Option<PathBuf>,
    /// The property of those polygons that holds their class
    /// [default: class, label, code, landcover, type, name or id]
    #[arg(long, value_name = "NAME")]
    property: Option<String>,
    /// Apply the model.json of an earlier run, in place of learning
    #[arg(long, value_name = "FILE")]
    #[arg(conflicts_with_all = ["labels", "property", "features", "trees", "samples", "svm", "study"])]
    model: Option<PathBuf>,
    /// These groups of features [default: all]
    #[arg(long, value_enum, value_name = "GROUP,...", value_delimiter = ',')]
    features: Vec<FeatureGroup>,
    /// In the forest
    #[arg(long, value_name = "N", default_value_t = classify::ClassifyOptions::default().trees as u16)]
    #[arg(value_parser = value_parser!(u16).range(1..=2000))]
    trees: u16,
    /// The most pixels to learn from
    #[arg(long, value_name = "N", default_value_t = classify::ClassifyOptions::default().samples as u32)]
    #[arg(value_parser = value_parser!(u32).range(100..))]
    samples: u32,
    /// Also score a support vector machine
    #[arg(long)]
    svm: bool,
    /// Also find what each group of features is worth, by leaving it out
    #[arg(long)]
    study: bool,
    /// The folder to write
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
}

/// Reads an image with its elevation, and prints what had to be guessed to line them up.
fn open_place(height: &Path, image: &Path, task: &Task) -> Result<StudyArea, Error> {
    let place = StudyArea::open(height, image, task)?;
    for note in &place.notes {
        eprintln!("guess: {note}");
    }
    Ok(place)
}

fn print_figures(figures: Vec<(String, String)>) -> Result<(), Error> {
    print(&crate::export::ExportReport { figures, ..Default::default() }.to_string())
}

impl FitArguments {
    pub fn run(self) -> Result<(), Error> {
        terminal::check_overwrite(&self.output, self.force)?;
        let task = terminal::task();
        let options = fit::FitOptions { keeps_shading: self.keep_shading, snow_line: self.snow_line };
        let mut place = open_place(&self.height, &self.image, &task)?;
        if let Some(mask) = &self.exclude {
            place.add_input("the mask", mask);
        }
        fit::check_outputs(&place, &self.output)?;
        let survey = fit::ImageAnalysis::new(place, self.exclude.as_deref(), &options, &task)?;
        let mut types = survey.types(&survey.centres(self.types.map(usize::from)));
        survey.write_project(&types, &self.output, &task)?;
        drop(task);
        terminal::print_project_written(&self.output);
        types.sort_by(|a, b| b.share.total_cmp(&a.share));
        let sun = ("sun".into(), format!("{:.0}° from north, {:.0}° up", survey.sun.azimuth, survey.sun.elevation));
        let shares = types.into_iter().map(|it| (it.name, format!("{:.1}%", 100.0 * it.share)));
        print_figures([sun].into_iter().chain(shares).collect())
    }
}

impl ClassifyArguments {
    pub fn run(self) -> Result<(), Error> {
        let task = terminal::task();
        let mut model = self.model.as_deref().map(ClassifierModel::open).transpose()?;
        let inputs = self.inputs();
        let folders = self.folders();
        for folder in &folders {
            classify::check_outputs(folder, &inputs)?;
        }
        if model.is_none() {
            classify::check_model_outputs(&self.output, &inputs)?;
        }
        for ((image, height), folder) in self.image.iter().zip(self.height.iter().cycle()).zip(folders) {
            let mut place = open_place(height, image, &task)?;
            place.inputs.extend(inputs.clone());
            let mut figures = Vec::new();
            let (model, features) = match &mut model {
                Some(model) => (&*model, model.features_of(&place, &task)?),
                None => {
                    let (learnt, features) = self.learn(&place, &mut figures, &task)?;
                    (&*model.insert(learnt), features)
                }
            };
            let (project, shares) = classify::write(&place, &model.apply(&place, &features, &task)?, &folder, &task)?;
            terminal::print_project_written(&folder.join(project));
            print_figures([figures, shares].concat())?;
        }
        Ok(())
    }

    fn inputs(&self) -> ProtectedInputs {
        let mut inputs = ProtectedInputs::default();
        inputs.add("the elevation", self.height.iter().flat_map(|path| import::sources(path)));
        inputs.add("an image to classify", self.image.iter().flat_map(|path| import::sources(path)));
        inputs.add("the labels", self.labels.iter().flat_map(|path| import::sources(path)));
        inputs.add("the model", &self.model);
        inputs
    }

    /// Gives an output folder for each image. Their names differ in more than case, which Windows and macOS ignore.
    fn folders(&self) -> Vec<PathBuf> {
        if self.image.len() == 1 {
            return vec![self.output.clone()];
        }
        let mut names: Vec<String> = Vec::new();
        for image in &self.image {
            let stem = portable_name(&image.file_stem().unwrap_or_default().to_string_lossy());
            names.push(free_name(&stem, |name| names.iter().any(|taken| taken.to_lowercase() == name.to_lowercase())));
        }
        names.iter().map(|name| self.output.join(name)).collect()
    }

    /// Trains and saves a model, and adds its scores to `figures`.
    fn learn(
        &self,
        place: &StudyArea,
        figures: &mut Vec<(String, String)>,
        task: &Task,
    ) -> Result<(ClassifierModel, FeatureStack), Error> {
        let groups = Vec::from_iter(
            FeatureGroup::ALL.into_iter().filter(|group| self.features.is_empty() || self.features.contains(group)),
        );
        let options = classify::ClassifyOptions {
            groups,
            trees: self.trees.into(),
            samples: self.samples as usize,
            compares_svm: self.svm,
            studies_groups: self.study,
        };
        let labels = LabelMap::read(
            place,
            self.labels.as_deref().expect("it is required without a model"),
            self.property.as_deref(),
        )?;
        let features = FeatureStack::new(place, &options.groups, task)?;
        let (model, report) =
            TrainingSet::new(place, &features, &labels, options.samples)?.train_and_validate(place, &options, task)?;
        classify::write_model(&model, Some(&report), &self.output, &place.inputs, task)?;
        figures.extend(report.figures());
        Ok((model, features))
    }
}
