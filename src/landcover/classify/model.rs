//! A trained classifier: its classes, feature quantisers and random forest. It is saved as `model.json`, and checked
//! when it is read back. Its prediction is cleaned with a 3 × 3 majority filter.

use std::path::Path;

use base64::prelude::*;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::features::{FeatureQuantiser, FeatureStack};
use super::labels::{LabelMap, LandCoverClass, UNLABELLED};
use super::random_forest::{RandomForest, TreeNode, argmax};
use crate::files::{self, FileError};
use crate::landcover::error::LandCoverError;
use crate::landcover::study_area::StudyArea;
use crate::task::Task;

const VERSION: u32 = 1;

pub struct ClassifierModel {
    classes: Vec<LandCoverClass>,
    quantisers: Vec<FeatureQuantiser>,
    forest: RandomForest,
}

#[derive(Deserialize, Serialize)]
struct ModelFile {
    version: u32,
    classes: Vec<LandCoverClass>,
    features: Vec<FeatureQuantiser>,
    /// The bytes of each tree's nodes, little-endian, in base 64.
    trees: Vec<String>,
}

impl ClassifierModel {
    pub(super) fn new(classes: Vec<LandCoverClass>, quantisers: Vec<FeatureQuantiser>, forest: RandomForest) -> Self {
        Self { classes, quantisers, forest }
    }

    pub fn open(path: &Path) -> Result<Self, LandCoverError> {
        let fault =
            |reason: String| LandCoverError::Refused(format!("cannot read the model {}: {reason}", path.display()));
        let bytes = std::fs::read(path).map_err(|error| fault(error.to_string()))?;
        let ModelFile { version, classes, features, trees } =
            serde_json::from_slice(&bytes).map_err(|error| fault(error.to_string()))?;
        if version != VERSION {
            return Err(fault(format!("it is of version {version}, and this Orogen reads {VERSION}")));
        }
        let nodes = |text: &String| {
            BASE64_STANDARD
                .decode(text)
                .ok()
                .filter(|bytes| bytes.len().is_multiple_of(size_of::<TreeNode>()))
                .map(|bytes| bytemuck::pod_collect_to_vec(&bytes))
        };
        let forest = trees.iter().map(nodes).collect::<Option<_>>().map(|trees| RandomForest { trees });
        let fits = classes.len() <= usize::from(UNLABELLED)
            && features.iter().all(|scale| scale.edges.len() < 256 && scale.edges.is_sorted());
        let forest = forest
            .filter(|forest| fits && forest.is_valid(features.len(), classes.len()))
            .ok_or_else(|| fault("it is damaged".into()))?;
        Ok(Self { classes, quantisers: features, forest })
    }

    pub fn save(&self, path: &Path) -> Result<(), FileError> {
        let trees =
            self.forest.trees.iter().map(|tree| BASE64_STANDARD.encode(bytemuck::cast_slice::<_, u8>(tree))).collect();
        let stored =
            ModelFile { version: VERSION, classes: self.classes.clone(), features: self.quantisers.clone(), trees };
        files::write_atomically(path, |file| Ok(serde_json::to_writer(file, &stored)?))
    }

    pub fn features_of(&self, area: &StudyArea, task: &Task) -> Result<FeatureStack, LandCoverError> {
        FeatureStack::with_quantisers(area, &self.quantisers, task)
    }

    /// The class of each pixel that has data. One with fewer than three neighbours of its class takes their commonest.
    pub fn apply(&self, area: &StudyArea, features: &FeatureStack, task: &Task) -> Result<LabelMap, LandCoverError> {
        let predicted = self.forest.predict(features.bytes(), features.count(), self.classes.len(), task)?;
        let majority_filtered = |pixel: usize| {
            let around =
                || area.height.around(pixel).filter(|&other| area.has_data[other]).map(|other| predicted[other]);
            if !area.has_data[pixel] {
                return UNLABELLED;
            } else if around().filter(|class| *class == predicted[pixel]).count() >= around().count().min(3) {
                return predicted[pixel];
            }
            let mut counts = vec![0; self.classes.len()];
            for class in around().chain([predicted[pixel]]) {
                counts[usize::from(class)] += 1;
            }
            argmax(&counts)
        };
        Ok(LabelMap {
            classes: self.classes.clone(),
            cells: (0..predicted.len()).into_par_iter().map(majority_filtered).collect(),
        })
    }
}
