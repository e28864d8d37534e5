//! Single stages of larger jobs, which the benchmarks time apart: code generation, and the classifier's three steps.

use std::path::Path;
use std::time::Instant;

use crate::landcover::StudyArea;
use crate::landcover::classify::{ClassifyOptions, FeatureStack, LabelMap, TrainingSet};
use crate::project::{Error, Project};
use crate::task::Task;
use crate::{compile, files};

/// As [`Project::compile`], but naga does not then parse and validate the shader.
pub fn unvalidated_shader(project: &Project) -> Result<String, Error> {
    Ok(compile::standalone(&project.network())?.shader.text().into())
}

/// The seconds that features, training and prediction take. What they worked on is left in `folder`, a byte to a
/// number: `training` has a row of a class and its features for each example, and `pixels` the features of each pixel.
pub fn classifier_times([height, image, labels]: [&Path; 3], folder: &Path) -> Result<([f64; 3], usize), Error> {
    let task = &Task::default();
    let options = ClassifyOptions::default();
    let place = StudyArea::open(height, image, task)?;
    let labels = LabelMap::read(&place, labels, None)?;
    let mut last = Instant::now();
    let mut lap = || std::mem::replace(&mut last, Instant::now()).elapsed().as_secs_f64();
    let features = FeatureStack::new(&place, &options.groups, task)?;
    let featuring = lap();
    let lesson = TrainingSet::new(&place, &features, &labels, options.samples)?;
    let model = lesson.train(options.trees, task)?;
    let training = lap();
    let _ = model.apply(&place, &features, task)?;
    let predicting = lap();
    files::write_bytes(&folder.join("training"), &lesson.table())?;
    files::write_bytes(&folder.join("pixels"), features.bytes())?;
    Ok(([featuring, training, predicting], features.count()))
}
