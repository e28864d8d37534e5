//! What has been learnt, and its file.

use std::path::Path;

use base64::prelude::*;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::super::error::LandError;
use super::super::place::Place;
use super::features::{Features, Scale};
use super::forest::{Forest, Node, commonest};
use super::labels::{Class, Labels, NONE};
use crate::files::{self, FileError};
use crate::task::Task;

const VERSION: u32 = 1;

pub struct Model {
    classes: Vec<Class>,
    scales: Vec<Scale>,
    forest: Forest,
}

#[derive(Deserialize, Serialize)]
struct Stored {
    version: u32,
    classes: Vec<Class>,
    features: Vec<Scale>,
    /// The bytes of each one's nodes, little-endian, in base 64.
    trees: Vec<String>,
}

impl Model {
    pub(super) fn new(classes: Vec<Class>, scales: Vec<Scale>, forest: Forest) -> Self {
        Self { classes, scales, forest }
    }

    pub fn open(path: &Path) -> Result<Self, LandError> {
        let fault = |reason: String| LandError::Refused(format!("cannot read the model {}: {reason}", path.display()));
        let bytes = std::fs::read(path).map_err(|error| fault(error.to_string()))?;
        let Stored { version, classes, features, trees } =
            serde_json::from_slice(&bytes).map_err(|error| fault(error.to_string()))?;
        if version != VERSION {
            return Err(fault(format!("it is of version {version}, and this Orogen reads {VERSION}")));
        }
        let nodes = |text: &String| {
            BASE64_STANDARD
                .decode(text)
                .ok()
                .filter(|bytes| bytes.len().is_multiple_of(size_of::<Node>()))
                .map(|bytes| bytemuck::pod_collect_to_vec(&bytes))
        };
        let forest = trees.iter().map(nodes).collect::<Option<_>>().map(|trees| Forest { trees });
        let fits = classes.len() <= usize::from(NONE)
            && features.iter().all(|scale| scale.edges.len() < 256 && scale.edges.is_sorted());
        let forest = forest
            .filter(|forest| fits && forest.is_sound(features.len(), classes.len()))
            .ok_or_else(|| fault("it is damaged".into()))?;
        Ok(Self { classes, scales: features, forest })
    }

    pub fn save(&self, path: &Path) -> Result<(), FileError> {
        let trees =
            self.forest.trees.iter().map(|tree| BASE64_STANDARD.encode(bytemuck::cast_slice::<_, u8>(tree))).collect();
        let stored = Stored { version: VERSION, classes: self.classes.clone(), features: self.scales.clone(), trees };
        files::write_atomically(path, |file| Ok(serde_json::to_writer(file, &stored)?))
    }

    pub fn features_of(&self, place: &Place, task: &Task) -> Result<Features, LandError> {
        Features::like(place, &self.scales, task)
    }

    /// The class of each pixel that has data. One with fewer than three neighbours of its class takes their commonest.
    pub fn apply(&self, place: &Place, features: &Features, task: &Task) -> Result<Labels, LandError> {
        let found = self.forest.predict(features.bytes(), features.count(), self.classes.len(), task)?;
        let settled = |pixel: usize| {
            let around = || place.height.around(pixel).filter(|&other| place.is_known[other]).map(|other| found[other]);
            if !place.is_known[pixel] {
                return NONE;
            } else if around().filter(|class| *class == found[pixel]).count() >= around().count().min(3) {
                return found[pixel];
            }
            let mut counts = vec![0; self.classes.len()];
            around().chain([found[pixel]]).for_each(|class| counts[usize::from(class)] += 1);
            commonest(&counts)
        };
        Ok(Labels { classes: self.classes.clone(), cells: (0..found.len()).into_par_iter().map(settled).collect() })
    }
}
