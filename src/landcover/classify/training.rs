//! Draws a seeded random sample of the labelled pixels, and trains a random forest on it.

use fastrand::Rng;

use super::features::{Features, Group};
use super::labels::{Labels, NONE};
use super::model::Model;
use super::random_forest::{ExampleTable, FeatureColumn, RandomForest};
use crate::landcover::error::{LandError, refuse};
use crate::landcover::study_area::Place;
use crate::task::Task;

#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    pub groups: Vec<Group>,
    pub trees: usize,
    /// The most pixels that are learnt from.
    pub samples: usize,
    /// Whether to cross-validate a support vector machine too.
    pub compares_svm: bool,
    /// Whether to measure each group's importance, by leaving it out.
    pub studies_groups: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { groups: Group::ALL.into(), trees: 80, samples: 60_000, compares_svm: false, studies_groups: false }
    }
}

/// The labelled pixels that are learnt from, in a random order.
pub struct Lesson<'a> {
    pub(super) features: &'a Features,
    pub(super) labels: &'a Labels,
    pub(super) pixels: Vec<usize>,
}

impl<'a> Lesson<'a> {
    /// A class keeps its share of the sample, but no fewer than a few hundred pixels.
    pub fn new(
        area: &Place,
        features: &'a Features,
        labels: &'a Labels,
        max_samples: usize,
    ) -> Result<Self, LandError> {
        const MIN_PER_CLASS: usize = 200;
        let mut pixels = Vec::from_iter(
            (0..labels.cells.len()).filter(|&pixel| labels.cells[pixel] != NONE && area.is_known[pixel]),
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
    pub(super) fn examples(&self, pixels: &[usize], is_wanted: impl Fn(Group) -> bool) -> ExampleTable {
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

    pub fn train(&self, trees: usize, task: &Task) -> Result<Model, LandError> {
        let forest = RandomForest::train(&self.examples(&self.pixels, |_| true), trees, task)?;
        Ok(Model::new(self.labels.classes.clone(), self.features.quantisers.clone(), forest))
    }

    /// The class and then the features of each pixel that is learnt from, for another program to learn from too.
    #[cfg(feature = "benchmarks")]
    pub fn table(&self) -> Vec<u8> {
        self.pixels.iter().flat_map(|&pixel| [&[self.labels.cells[pixel]], self.features.at(pixel)].concat()).collect()
    }
}
