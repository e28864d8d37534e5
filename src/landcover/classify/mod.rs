//! Sorts a picture's pixels into land cover, from examples of each class.

mod features;
mod forest;
mod labels;
mod model;
mod output;
mod score;
mod svm;
mod texture;

use fastrand::Rng;

use super::error::{LandError, refuse};
use super::place::Place;
use crate::task::Task;
pub use features::{Features, Group};
use forest::{Examples, Forest};
pub use labels::{Class, Labels, NONE};
pub use model::Model;
pub use output::{check_model_outputs, check_outputs, write, write_model};
pub use score::Report;

#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    pub groups: Vec<Group>,
    pub trees: usize,
    /// The most pixels that are learnt from.
    pub samples: usize,
    pub compares_svm: bool,
    pub studies_groups: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { groups: Group::ALL.into(), trees: 80, samples: 60_000, compares_svm: false, studies_groups: false }
    }
}

/// The labelled pixels that are learnt from, in a random order.
pub struct Lesson<'a> {
    features: &'a Features,
    labels: &'a Labels,
    pixels: Vec<usize>,
}

impl<'a> Lesson<'a> {
    /// A class keeps its share of the sample, but no fewer than a few hundred pixels.
    pub fn new(place: &Place, features: &'a Features, labels: &'a Labels, most: usize) -> Result<Self, LandError> {
        const FEWEST: usize = 200;
        let mut pixels = Vec::from_iter(
            (0..labels.cells.len()).filter(|&pixel| labels.cells[pixel] != NONE && place.is_known[pixel]),
        );
        Rng::with_seed(3).shuffle(&mut pixels);
        let (mut counts, mut seen) = (vec![0; labels.classes.len()], 0);
        pixels.retain(|&pixel| {
            let count = &mut counts[usize::from(labels.cells[pixel])];
            (*count, seen) = (*count + 1, seen + 1);
            seen <= most || *count <= FEWEST.min(most / 100)
        });
        match counts.iter().filter(|count| **count > 0).count() {
            2.. => Ok(Self { features, labels, pixels }),
            count => refuse(format!(
                "examples of at least two classes are needed, and the labels give {count} where the image has data"
            )),
        }
    }

    fn len(&self) -> usize {
        self.pixels.len()
    }

    /// Of these pixels, with those features that are wanted.
    fn examples(&self, pixels: &[usize], is_wanted: impl Fn(Group) -> bool) -> Examples {
        let wanted = (0..self.features.count()).filter(|&feature| is_wanted(self.features.scales[feature].group));
        Examples {
            columns: wanted
                .map(|feature| (feature, pixels.iter().map(|&pixel| self.features.of(pixel)[feature]).collect()))
                .collect(),
            classes: pixels.iter().map(|&pixel| self.labels.cells[pixel]).collect(),
            class_count: self.labels.classes.len(),
        }
    }

    pub fn train(&self, trees: usize, task: &Task) -> Result<Model, LandError> {
        let forest = Forest::grow(&self.examples(&self.pixels, |_| true), trees, task)?;
        Ok(Model::new(self.labels.classes.clone(), self.features.scales.clone(), forest))
    }

    /// Trains, and scores what that gives.
    pub fn learn(&self, place: &Place, options: &Options, task: &Task) -> Result<(Model, Report), LandError> {
        Ok((self.train(options.trees, task)?, Report::of(self, place.size(), options, task)?))
    }

    /// The class and then the features of each pixel that is learnt from, for another program to learn from too.
    #[cfg(feature = "benchmarks")]
    pub fn table(&self) -> Vec<u8> {
        self.pixels.iter().flat_map(|&pixel| [&[self.labels.cells[pixel]], self.features.of(pixel)].concat()).collect()
    }
}
