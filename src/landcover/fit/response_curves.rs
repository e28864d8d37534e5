//! Fits each layer's coverage as a product of piecewise-linear response curves, one for each predictor.
//!
//! A layer's coverage is the share of its type among the pixels that no later layer takes, and never a raw count, which
//! would mistake a common altitude for one that the type likes. The predictors are far from independent, so the curves
//! are fitted in turn, each to what the others leave unexplained: backfitting, by iterative proportional scaling.

use rayon::prelude::*;

use super::clustering::{SurfaceType, VARIANT_SHARE};
use super::predictors::COUNT;
use crate::landcover::statistics::quantile;

const KNOTS: [usize; COUNT] = [33, 17, 9, 7, 9];
const ROUNDS: usize = 14;
/// The round in which each predictor joins in. The later ones wait, so that the plainest explanation wins.
const FIRST_ROUND: [usize; COUNT] = [0, 0, 3, 5, 7];
/// A pseudo-count: a knot moves half as far as it might if only this many pixels lie near it.
const PRIOR_COUNT: f32 = 12.0;
/// The limit of a layer's Noise bias.
const MAX_GAIN: f32 = 100.0;

/// The power that the curves are raised to. Real ground is of one type or another, and a mixture of all types by their
/// probabilities would be grey.
const CONTRAST: f32 = 1.5;

pub struct ResponseCurve {
    /// The predictor's values at the first and last knots.
    pub range: [f32; 2],
    /// The curve's values, which are evenly spaced and at most 1.
    pub knots: Vec<f32>,
}

/// Where one layer lies.
pub struct CoverageRule {
    /// One for each predictor.
    pub curves: [ResponseCurve; COUNT],
    pub gain: f32,
    /// The share of the type's variance that the curves leave unexplained.
    pub unexplained: f32,
}

/// Fits a rule for each type but the first, which is the ground. `assignments` holds each sample's type.
pub fn fit_rules(predictors: &[[f32; COUNT]], assignments: &[usize], types: &[&SurfaceType]) -> Vec<CoverageRule> {
    let ranges: [[f32; 2]; COUNT] = std::array::from_fn(|predictor| {
        let [low, high] =
            [0.001, 0.999].map(|share| quantile(predictors.iter().map(|sample| sample[predictor]), share));
        [low, high.max(low + 0.01 * low.abs().max(1.0))]
    });
    let positions = |sample: &[f32; COUNT]| {
        std::array::from_fn(|predictor| {
            let [low, high] = ranges[predictor];
            ((sample[predictor] - low) / (high - low)).clamp(0.0, 0.9999) * (KNOTS[predictor] - 1) as f32
        })
    };
    // Layers mix in linear light, where a little white outshines much green. So a bright type's pixels count for less.
    let weights = Vec::from_iter(types.iter().map(|surface| (0.1 / surface.color.linear().y.max(0.005)).powf(0.4)));
    let rule = |layer: usize| {
        let open = predictors.iter().zip(assignments).filter(|(_, own)| **own <= layer);
        let samples = open.map(|(sample, &own)| CurveSample {
            positions: positions(sample),
            is_own: f32::from(own == layer),
            weight: weights[own],
        });
        let child_share = if types[layer].pair.is_some() { VARIANT_SHARE } else { 0.0 };
        CurveProduct::fitted(&Vec::from_iter(samples), child_share).into_rule(ranges)
    };
    (1..types.len()).into_par_iter().map(rule).collect()
}

struct CurveSample {
    /// Its position along each curve, in knots.
    positions: [f32; COUNT],
    /// 1 if the sample is of the layer's own type, and otherwise 0.
    is_own: f32,
    weight: f32,
}

fn weighted_mean(samples: &[CurveSample], value: impl Fn(&CurveSample) -> f32) -> f32 {
    let total: f32 = samples.iter().map(|sample| sample.weight * value(sample)).sum();
    total / samples.iter().map(|sample| sample.weight).sum::<f32>()
}

fn interpolate(curve: &[f32], at: f32) -> f32 {
    let first = at as usize;
    curve[first] + (curve[first + 1] - curve[first]) * (at - first as f32)
}

struct CurveProduct {
    curves: [Vec<f32>; COUNT],
    gain: f32,
    /// The share of the layer that a child covers again.
    child_share: f32,
    unexplained: f32,
}

impl CurveProduct {
    fn coverage(&self, sample: &CurveSample) -> f32 {
        let allowed = self.curves.iter().zip(sample.positions).map(|(curve, at)| interpolate(curve, at));
        let own = (self.gain * allowed.product::<f32>()).min(1.0);
        own + self.child_share * own * (1.0 - own)
    }

    fn fitted(samples: &[CurveSample], child_share: f32) -> Self {
        let share = weighted_mean(samples, |sample| sample.is_own);
        let mut model =
            Self { curves: KNOTS.map(|count| vec![1.0; count]), gain: share, child_share, unexplained: 0.0 };
        for round in 0..ROUNDS {
            for predictor in (0..COUNT).filter(|&predictor| round >= FIRST_ROUND[predictor]) {
                model.rescale_knots(predictor, samples);
            }
        }
        let error = weighted_mean(samples, |sample| (sample.is_own - model.coverage(sample)).powi(2));
        model.unexplained = (error / (share * (1.0 - share)).max(1e-6)).min(1.0);

        // A curve reaches 1 where its type is typical, and not at some rare extreme.
        for (predictor, curve) in model.curves.iter_mut().enumerate() {
            let own = samples.iter().filter(|sample| sample.is_own > 0.0);
            let typical = quantile(own.map(|sample| interpolate(curve, sample.positions[predictor])), 0.85).max(1e-9);
            for knot in curve.iter_mut() {
                *knot = (*knot / typical).min(1.0).powf(CONTRAST);
            }
        }
        // Bisects for the gain that keeps the type's share.
        let mut ends = [0.01, MAX_GAIN];
        for _ in 0..12 {
            model.gain = (ends[0] * ends[1]).sqrt();
            ends[usize::from(weighted_mean(samples, |sample| model.coverage(sample)) >= share)] = model.gain;
        }
        model
    }

    /// Scales each knot by how many pixels near it are of the type, over how many were expected.
    fn rescale_knots(&mut self, predictor: usize, samples: &[CurveSample]) {
        let mut tallies = vec![glam::Vec2::splat(PRIOR_COUNT); KNOTS[predictor]];
        for sample in samples {
            let first = sample.positions[predictor] as usize;
            let counts = sample.weight * glam::Vec2::new(sample.is_own, self.coverage(sample));
            let beyond = sample.positions[predictor] - first as f32;
            tallies[first] += (1.0 - beyond) * counts;
            tallies[first + 1] += beyond * counts;
        }
        for (knot, tally) in self.curves[predictor].iter_mut().zip(tallies) {
            *knot *= tally.x / tally.y;
        }
    }

    fn into_rule(mut self, ranges: [[f32; 2]; COUNT]) -> CoverageRule {
        let curves = std::array::from_fn(|predictor| ResponseCurve {
            range: ranges[predictor],
            knots: std::mem::take(&mut self.curves[predictor]),
        });
        CoverageRule { curves, gain: self.gain, unexplained: self.unexplained }
    }
}

/// The knots as points from 0 to 1, without those that their neighbours imply.
pub fn simplified(knots: &[f32]) -> Vec<[f32; 2]> {
    let mut kept = Vec::from_iter(0..knots.len());
    let error = |[first, last]: [usize; 2]| {
        let off = |at: usize| {
            (knots[first] + (knots[last] - knots[first]) * (at - first) as f32 / (last - first) as f32 - knots[at])
                .abs()
        };
        (first..last).map(|at| off(at) / (0.05 + knots[at])).fold(0.0, f32::max)
    };
    while let Some((_, at)) = (1..kept.len() - 1)
        .map(|at| (error([kept[at - 1], kept[at + 1]]), at))
        .filter(|(error, _)| *error < 0.06)
        .min_by(|a, b| a.0.total_cmp(&b.0))
    {
        kept.remove(at);
    }
    kept.into_iter().map(|at| [at as f32 / (knots.len() - 1) as f32, knots[at]]).collect()
}
