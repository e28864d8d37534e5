//! Draws a seeded random sample of the labelled pixels, and trains a random forest on it.

use fastrand::Rng;

use super::features::{FeatureGroup, FeatureStack};
use super::labels::{LabelMap, UNLABELLED};
use super::model::ClassifierModel;
use super::random_forest::{ExampleTable, FeatureColumn, RandomForest};
use crate::landcover::error::{LandCoverError, refuse};
use crate::landcover::study_area::StudyArea;
use crate::task::Task;

#[derive(Clone, Debug, PartialEq)]
pub struct ClassifyOptions {
    pub groups: Vec<FeatureGroup>,
    pub trees: usize,
    /// The most pixels that are learnt from.
    pub samples: usize,
    /// Whether to cross-validate a support vector machine too.
    pub compares_svm: bool,
    /// Whether to measure each group's importance, by leaving it out.
    pub studies_groups: bool,
}

impl Default for ClassifyOptions {
    fn default() -> Self {
        Self {
            groups: FeatureGroup::ALL.into(),
            trees: 80,
            samples: 60_000,
            compares_svm: false,
            studies_groups: false,
        }
    }
}

/// The labelled pixels that are learnt from, in a random order.
pub struct TrainingSet<'a> {
    pub(super) features: &'a FeatureStack,
    pub(super) labels: &'a LabelMap,
    pub(super) pixels: Vec<usize>,
}

impl<'a> TrainingSet<'a> {
    /// A class keeps its share of the sample, but no fewer than a few hundred pixels.
    pub fn new(
        area: &StudyArea,
        features: &'a FeatureStack,
        labels: &'a LabelMap,
        max_samples: usize,
    ) -> Result<Self, LandCoverError> {
        const MIN_PER_CLASS: usize = 200;
        let mut pixels = Vec::from_iter(
            (0..labels.cells.len()).filter(|&pixel| labels.cells[pixel] != UNLABELLED && area.has_data[pixel]),
        );
        Rng::with_seed(3).shuffle(&mut pixels);
        let mut counts = vec![0; labels.classes.len()];
        let mut seen = 0;
        pixels.retain(|&pixel| {
            let count = &mut counts[usize::from(labels.cells[pixel])];
            *count += 1;
            seen += 1;
            seen <= max_samples || *count <= MIN_PER_CLASS.min(max_samples / 100)
        });
        match counts.iter().filter(|count| **count > 0).count() {
            2.. => Ok(Self { features, labels, pixels }),
            count => refuse(format!(
                "examples of at least two classes are needed, and the labels give {count} where the image has data"
            )),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.pixels.len()
    }

    /// The table of these pixels, with the features of those groups that are wanted.
    pub(super) fn examples(&self, pixels: &[usize], is_wanted: impl Fn(FeatureGroup) -> bool) -> ExampleTable {
        let wanted = (0..self.features.count()).filter(|&feature| is_wanted(self.features.quantisers[feature].group));
        ExampleTable {
            columns: wanted
                .map(|feature| FeatureColumn {
                    feature,
                    values: pixels.iter().map(|&pixel| self.features.at(pixel)[feature]).collect(),
                })
                .collect(),
            classes: pixels.iter().map(|&pixel| self.labels.cells[pixel]).collect(),
            class_count: self.labels.classes.len(),
        }
    }

    pub fn train(&self, trees: usize, task: &Task) -> Result<ClassifierModel, LandCoverError> {
        let forest = RandomForest::train(&self.examples(&self.pixels, |_| true), trees, task)?;
        Ok(ClassifierModel::new(self.labels.classes.clone(), self.features.quantisers.clone(), forest))
    }

    /// The class and then the features of each pixel that is learnt from, for another program to learn from too.
    #[cfg(feature = "benchmarks")]
    pub fn table(&self) -> Vec<u8> {
        self.pixels.iter().flat_map(|&pixel| [&[self.labels.cells[pixel]], self.features.at(pixel)].concat()).collect()
    }
}
