//! Four-fold cross-validation of the classifier: confusion matrix, accuracy, Cohen's kappa, and each feature group's
//! importance by ablation.
//!
//! Random folds leave each test pixel among its own neighbours, which overstates the accuracy. Spatial (block) folds
//! hold out whole squares.

use serde::Serialize;

use super::features::FeatureGroup;
use super::labels::LandCoverClass;
use super::model::ClassifierModel;
use super::random_forest::{ExampleTable, RandomForest};
use super::svm;
use super::training::{ClassifyOptions, TrainingSet};
use crate::files::{self, FileError};
use crate::landcover::error::LandCoverError;
use crate::landcover::study_area::StudyArea;
use crate::task::{Cancelled, Task};

const FOLDS: usize = 4;
/// Folds are made from no more pixels than this, and of squares no larger than this.
const MAX_SAMPLES: usize = 12_000;
const MAX_SQUARE_SIDE: usize = 64;

#[derive(Clone, Debug, Serialize)]
pub struct AccuracyScore {
    pub accuracy: f64,
    /// Cohen's kappa.
    pub kappa: f64,
    /// Precision and recall have an entry for each class, which is null where it was never predicted, or never occurs.
    pub precision: Vec<Option<f64>>,
    pub recall: Vec<Option<f64>>,
    /// A row for each true class, and a column for each predicted one.
    pub confusion: Vec<Vec<u32>>,
}

impl AccuracyScore {
    fn from_confusion(confusion: Vec<Vec<u32>>) -> Self {
        let classes = 0..confusion.len();
        let correct = |class: usize| f64::from(confusion[class][class]);
        let actual = |class: usize| f64::from(confusion[class].iter().sum::<u32>());
        let predicted = |class: usize| f64::from(confusion.iter().map(|row| row[class]).sum::<u32>());
        let total = classes.clone().map(actual).sum::<f64>().max(1.0);
        let accuracy = classes.clone().map(correct).sum::<f64>() / total;
        let by_chance = classes.clone().map(|class| actual(class) * predicted(class)).sum::<f64>() / (total * total);
        let shares = |of: &dyn Fn(usize) -> f64| {
            classes.clone().map(|class| (of(class) > 0.0).then(|| correct(class) / of(class))).collect()
        };
        Self {
            accuracy,
            kappa: (accuracy - by_chance) / (1.0 - by_chance).max(1e-12),
            precision: shares(&predicted),
            recall: shares(&actual),
            confusion,
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct FoldResults<T> {
    pub random: T,
    pub spatial: T,
}

#[derive(Clone, Debug, Serialize)]
pub struct FeatureImportance {
    pub group: FeatureGroup,
    /// The accuracy that is lost when the group is left out.
    pub loss: FoldResults<f64>,
}

/// What `report.json` holds.
#[derive(Clone, Debug, Serialize)]
pub struct AccuracyReport {
    pub classes: Vec<LandCoverClass>,
    pub features: Vec<FeatureGroup>,
    pub trees: usize,
    pub training_pixels: usize,
    pub validation_pixels: usize,
    pub folds: usize,
    /// The side of the spatial folds' squares, in pixels.
    pub square: usize,
    pub forest: FoldResults<AccuracyScore>,
    pub svm: Option<FoldResults<AccuracyScore>>,
    #[serde(rename = "worth")]
    pub importance: Option<Vec<FeatureImportance>>,
}

impl TrainingSet<'_> {
    /// Trains a model on the whole set, and cross-validates the same settings.
    pub fn train_and_validate(
        &self,
        area: &StudyArea,
        options: &ClassifyOptions,
        task: &Task,
    ) -> Result<(ClassifierModel, AccuracyReport), LandCoverError> {
        let model = self.train(options.trees, task)?;
        let report = AccuracyReport::cross_validate(self, area.size(), options, task)?;
        Ok((model, report))
    }
}

impl AccuracyReport {
    /// `size` is the image's.
    fn cross_validate(
        training: &TrainingSet<'_>,
        size: [usize; 2],
        options: &ClassifyOptions,
        task: &Task,
    ) -> Result<Self, Cancelled> {
        let pixels = &training.pixels[..training.len().min(MAX_SAMPLES.min(options.samples))];
        let class_count = training.labels.classes.len();
        let square = (size[0].max(size[1]) / 8).clamp(1, MAX_SQUARE_SIDE);
        let studied = if options.studies_groups && options.groups.len() > 1 { &options.groups[..] } else { &[] };
        let runs = 2 * FOLDS * (1 + usize::from(options.compares_svm) + studied.len());
        let mut done = 0;
        let forest = |train: &ExampleTable, test: &[usize]| {
            let bytes = Vec::from_iter(test.iter().flat_map(|&pixel| training.features.at(pixel)).copied());
            let forest = RandomForest::train(train, options.trees, &task.quiet())?;
            forest.predict(&bytes, training.features.count(), class_count, &task.quiet())
        };
        let mut validate = |without: Option<FeatureGroup>, is_svm: bool| {
            let examples = |pixels: &[usize]| training.examples(pixels, |group| Some(group) != without);
            let mut score = |fold_of: &dyn Fn(usize) -> usize| {
                let mut confusion = vec![vec![0; class_count]; class_count];
                for fold in 0..FOLDS {
                    task.progress("Checking", done as f32 / runs as f32)?;
                    done += 1;
                    let (test, train): (Vec<usize>, Vec<usize>) =
                        pixels.iter().partition(|&&pixel| fold_of(pixel) % FOLDS == fold);
                    let predicted = match is_svm {
                        _ if train.is_empty() => continue,
                        true => svm::predict(&examples(&train), &examples(&test)),
                        false => forest(&examples(&train), &test)?,
                    };
                    for (&pixel, class) in test.iter().zip(predicted) {
                        confusion[usize::from(training.labels.cells[pixel])][usize::from(class)] += 1;
                    }
                }
                Ok(AccuracyScore::from_confusion(confusion))
            };
            let random = score(&|pixel| fastrand::Rng::with_seed(pixel as u64).usize(..FOLDS))?;
            Ok(FoldResults {
                random,
                spatial: score(&|pixel| pixel % size[0] / square + 2 * (pixel / size[0] / square))?,
            })
        };
        let all: FoldResults<AccuracyScore> = validate(None, false)?;
        let svm = options.compares_svm.then(|| validate(None, true)).transpose()?;
        let importance = studied.iter().map(|&group| {
            let FoldResults { random, spatial } = validate(Some(group), false)?;
            Ok(FeatureImportance {
                group,
                loss: FoldResults {
                    random: all.random.accuracy - random.accuracy,
                    spatial: all.spatial.accuracy - spatial.accuracy,
                },
            })
        });
        Ok(Self {
            importance: Some(importance.collect::<Result<Vec<_>, _>>()?).filter(|importance| !importance.is_empty()),
            classes: training.labels.classes.clone(),
            features: options.groups.clone(),
            trees: options.trees,
            training_pixels: training.len(),
            validation_pixels: pixels.len(),
            folds: FOLDS,
            square,
            forest: all,
            svm,
        })
    }

    pub fn save(&self, path: &std::path::Path) -> Result<(), FileError> {
        files::write_atomically(path, |file| Ok(serde_json::to_writer_pretty(file, self)?))
    }

    /// The report as rows of a table, each a label and a value.
    pub fn figures(&self) -> Vec<(String, String)> {
        let describe = |AccuracyScore { accuracy, kappa, .. }: &AccuracyScore| {
            format!("{:.1}% right, kappa {kappa:.2}", 100.0 * accuracy)
        };
        let classifiers = [("Forest", Some(&self.forest)), ("SVM", self.svm.as_ref())]
            .into_iter()
            .filter_map(|(name, folds)| Some((name, folds?)));
        let scores = classifiers.flat_map(|(name, folds)| {
            [
                (format!("{name}, separate squares"), describe(&folds.spatial)),
                (format!("{name}, mixed pixels"), describe(&folds.random)),
            ]
        });
        let importance = self.importance.iter().flatten().map(|FeatureImportance { group, loss }| {
            (
                format!("Worth of {}", group.title()),
                format!(
                    "{:+.1} points on separate squares, {:+.1} on mixed pixels",
                    100.0 * loss.spatial,
                    100.0 * loss.random
                ),
            )
        });
        scores.chain(importance).collect()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn kappa_is_cohens() {
        // They agree on 70%, and would on 50% by chance.
        let score = super::AccuracyScore::from_confusion(vec![vec![20, 5, 0], vec![10, 15, 0], vec![0; 3]]);
        assert!((score.accuracy - 0.7).abs() < 1e-12 && (score.kappa - 0.4).abs() < 1e-12);
        assert_eq!(
            (score.precision, score.recall),
            (vec![Some(20.0 / 30.0), Some(0.75), None], vec![Some(0.8), Some(0.6), None])
        );
    }
}
