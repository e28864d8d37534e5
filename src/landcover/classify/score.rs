//! How well the classifier does on pixels that it has not learnt from.
//!
//! Random folds leave each test pixel among its own neighbours, and flatter it. Spatial folds hold out whole squares.

use serde::Serialize;

use super::features::Group;
use super::forest::{Examples, Forest};
use super::labels::Class;
use super::{Lesson, Options, svm};
use crate::files::{self, FileError};
use crate::task::{Cancelled, Task};

const FOLDS: usize = 4;
/// Folds are made from no more pixels than this, and of squares no larger than this.
const MOST_SAMPLES: usize = 12_000;
const LARGEST_SQUARE: usize = 64;

#[derive(Clone, Debug, Serialize)]
pub struct Score {
    pub accuracy: f64,
    /// Cohen's.
    pub kappa: f64,
    /// For each class. They are null where it was never given, or never occurs.
    pub precision: Vec<Option<f64>>,
    pub recall: Vec<Option<f64>>,
    /// A row for each true class, and a column for each that was given.
    pub confusion: Vec<Vec<u32>>,
}

impl Score {
    fn of(confusion: Vec<Vec<u32>>) -> Self {
        let classes = 0..confusion.len();
        let right = |class: usize| f64::from(confusion[class][class]);
        let truly = |class: usize| f64::from(confusion[class].iter().sum::<u32>());
        let given = |class: usize| f64::from(confusion.iter().map(|row| row[class]).sum::<u32>());
        let total = classes.clone().map(truly).sum::<f64>().max(1.0);
        let accuracy = classes.clone().map(right).sum::<f64>() / total;
        let by_chance = classes.clone().map(|class| truly(class) * given(class)).sum::<f64>() / (total * total);
        let shares = |of: &dyn Fn(usize) -> f64| {
            classes.clone().map(|class| (of(class) > 0.0).then(|| right(class) / of(class))).collect()
        };
        Self {
            accuracy,
            kappa: (accuracy - by_chance) / (1.0 - by_chance).max(1e-12),
            precision: shares(&given),
            recall: shares(&truly),
            confusion,
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Folds<T> {
    pub random: T,
    pub spatial: T,
}

#[derive(Clone, Debug, Serialize)]
pub struct Worth {
    pub group: Group,
    /// The accuracy that is lost without it.
    pub loss: Folds<f64>,
}

/// What `report.json` holds.
#[derive(Clone, Debug, Serialize)]
pub struct Report {
    pub classes: Vec<Class>,
    pub features: Vec<Group>,
    pub trees: usize,
    pub training_pixels: usize,
    pub validation_pixels: usize,
    pub folds: usize,
    /// The side of the spatial folds' squares, in pixels.
    pub square: usize,
    pub forest: Folds<Score>,
    pub svm: Option<Folds<Score>>,
    pub worth: Option<Vec<Worth>>,
}

impl Report {
    /// `size` is the picture's.
    pub(super) fn of(lesson: &Lesson<'_>, size: [usize; 2], options: &Options, task: &Task) -> Result<Self, Cancelled> {
        let (pixels, count) =
            (&lesson.pixels[..lesson.len().min(MOST_SAMPLES.min(options.samples))], lesson.labels.classes.len());
        let square = (size[0].max(size[1]) / 8).clamp(1, LARGEST_SQUARE);
        let studied = if options.studies_groups && options.groups.len() > 1 { &options.groups[..] } else { &[] };
        let (runs, mut done) = (2 * FOLDS * (1 + usize::from(options.compares_svm) + studied.len()), 0);
        let forest = |known: &Examples, asked: &[usize]| {
            let bytes = Vec::from_iter(asked.iter().flat_map(|&pixel| lesson.features.of(pixel)).copied());
            Forest::grow(known, options.trees, &task.quiet())?.predict(
                &bytes,
                lesson.features.count(),
                count,
                &task.quiet(),
            )
        };
        let mut validate = |without: Option<Group>, is_svm: bool| {
            let examples = |pixels: &[usize]| lesson.examples(pixels, |group| Some(group) != without);
            let mut score = |fold_of: &dyn Fn(usize) -> usize| {
                let mut confusion = vec![vec![0; count]; count];
                for fold in 0..FOLDS {
                    task.progress("Checking", done as f32 / runs as f32)?;
                    done += 1;
                    let (asked, known): (Vec<usize>, Vec<usize>) =
                        pixels.iter().partition(|&&pixel| fold_of(pixel) % FOLDS == fold);
                    let given = match is_svm {
                        _ if known.is_empty() => continue,
                        true => svm::predict(&examples(&known), &examples(&asked)),
                        false => forest(&examples(&known), &asked)?,
                    };
                    asked.iter().zip(given).for_each(|(&pixel, class)| {
                        confusion[usize::from(lesson.labels.cells[pixel])][usize::from(class)] += 1
                    });
                }
                Ok(Score::of(confusion))
            };
            let random = score(&|pixel| fastrand::Rng::with_seed(pixel as u64).usize(..FOLDS))?;
            Ok(Folds { random, spatial: score(&|pixel| pixel % size[0] / square + 2 * (pixel / size[0] / square))? })
        };
        let all: Folds<Score> = validate(None, false)?;
        let svm = options.compares_svm.then(|| validate(None, true)).transpose()?;
        let worth = studied.iter().map(|&group| {
            let Folds { random, spatial } = validate(Some(group), false)?;
            Ok(Worth {
                group,
                loss: Folds {
                    random: all.random.accuracy - random.accuracy,
                    spatial: all.spatial.accuracy - spatial.accuracy,
                },
            })
        });
        Ok(Self {
            worth: Some(worth.collect::<Result<Vec<_>, _>>()?).filter(|worth| !worth.is_empty()),
            classes: lesson.labels.classes.clone(),
            features: options.groups.clone(),
            trees: options.trees,
            training_pixels: lesson.len(),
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

    /// Labels and values.
    pub fn figures(&self) -> Vec<(String, String)> {
        let said = |Score { accuracy, kappa, .. }: &Score| format!("{:.1}% right, kappa {kappa:.2}", 100.0 * accuracy);
        let learners = [("Forest", Some(&self.forest)), ("SVM", self.svm.as_ref())]
            .into_iter()
            .filter_map(|(name, it)| Some((name, it?)));
        let scores = learners.flat_map(|(name, it)| {
            [
                (format!("{name}, separate squares"), said(&it.spatial)),
                (format!("{name}, mixed pixels"), said(&it.random)),
            ]
        });
        let worth = self.worth.iter().flatten().map(|Worth { group, loss }| {
            (
                format!("Worth of {}", group.title()),
                format!(
                    "{:+.1} points on separate squares, {:+.1} on mixed pixels",
                    100.0 * loss.spatial,
                    100.0 * loss.random
                ),
            )
        });
        scores.chain(worth).collect()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn kappa_is_cohens() {
        // They agree on 70%, and would on 50% by chance.
        let score = super::Score::of(vec![vec![20, 5, 0], vec![10, 15, 0], vec![0; 3]]);
        assert!((score.accuracy - 0.7).abs() < 1e-12 && (score.kappa - 0.4).abs() < 1e-12);
        assert_eq!(
            (score.precision, score.recall),
            (vec![Some(20.0 / 30.0), Some(0.75), None], vec![Some(0.8), Some(0.6), None])
        );
    }
}
