//! Supervised classification of an image's pixels into land cover (Kuenlin 2018, chapters 3 to 7).
//!
//! Colour, texture and terrain features are computed for each pixel, a random forest is trained on the labelled ones
//! and cross-validated, and its prediction is written as maps and as a project.

// From the ground up. A module uses only those in the paragraphs above its own.

mod labels;
mod random_forest;
mod texture;

mod features;
mod svm;

mod model;

mod training;

mod validation;

mod output;

pub use features::{FeatureGroup, FeatureStack};

pub use labels::{LabelMap, LandCoverClass, UNLABELLED};
pub use model::ClassifierModel;
pub use output::{check_model_outputs, check_outputs, write, write_model};
pub use training::{ClassifyOptions, TrainingSet};
pub use validation::AccuracyReport;
