//! Learns where each layer lies, as a product of curves.
//!
//! A layer's coverage is the share of its type among the pixels that no later layer takes, and never a raw count, which
//! would mistake a common altitude for one that the type likes. The quantities are far from independent, so the curves
//! are fitted in turn, each to what the others leave unexplained.

use rayon::prelude::*;

use super::super::color::quantile;
use super::clusters::{SurfaceType, VARIANT_SHARE};
use super::quantities::COUNT;

const KNOTS: [usize; COUNT] = [33, 17, 9, 7, 9];
const ROUNDS: usize = 14;
/// The later quantities join in after this many rounds each, so that the plainest explanation wins.
const HEAD_START: [usize; COUNT] = [0, 0, 3, 5, 7];
/// A knot moves half as far as it might if only this many pixels speak for it.
const DOUBT: f32 = 12.0;
/// The limit of a layer's Noise bias.
const MOST_GAIN: f32 = 100.0;

/// The power that the curves are raised to. Ground is of one type or another, and a mixture of all by their odds is grey.
const BOLDNESS: f32 = 1.5;

pub struct Rule {
    /// For each quantity, its range and the curve's knots, which are evenly spaced and at most 1.
    pub curves: [([f32; 2], Vec<f32>); COUNT],
    pub gain: f32,
    /// The share of the type's variance that the curves leave unexplained.
    pub chance: f32,
}

/// One for each type but the first, which is the ground.
pub fn learn(quantities: &[[f32; COUNT]], kinds: &[usize], types: &[&SurfaceType]) -> Vec<Rule> {
    let ranges: [[f32; 2]; COUNT] = std::array::from_fn(|which| {
        let [low, high] = [0.001, 0.999].map(|share| quantile(quantities.iter().map(|sample| sample[which]), share));
        [low, high.max(low + 0.01 * low.abs().max(1.0))]
    });
    let places = |sample: &[f32; COUNT]| {
        std::array::from_fn(|which| {
            let [low, high] = ranges[which];
            ((sample[which] - low) / (high - low)).clamp(0.0, 0.9999) * (KNOTS[which] - 1) as f32
        })
    };
    // Layers mix in linear light, where a little white outshines much green. So a bright type's pixels count for less.
    let weights = Vec::from_iter(types.iter().map(|it| (0.1 / it.color.linear().y.max(0.005)).powf(0.4)));
    let rule = |kind: usize| {
        let open = quantities.iter().zip(kinds).filter(|(_, own)| **own <= kind);
        let samples = open.map(|(sample, &own)| Sample {
            places: places(sample),
            is_own: f32::from(own == kind),
            weight: weights[own],
        });
        let child = if types[kind].pair.is_some() { VARIANT_SHARE } else { 0.0 };
        Product::fitted(&Vec::from_iter(samples), child).into_rule(ranges)
    };
    (1..types.len()).into_par_iter().map(rule).collect()
}

struct Sample {
    /// Along each curve, in knots.
    places: [f32; COUNT],
    /// 1 if it is of the type.
    is_own: f32,
    weight: f32,
}

fn mean_of(samples: &[Sample], value: impl Fn(&Sample) -> f32) -> f32 {
    samples.iter().map(|it| it.weight * value(it)).sum::<f32>() / samples.iter().map(|it| it.weight).sum::<f32>()
}

fn along(curve: &[f32], at: f32) -> f32 {
    let first = at as usize;
    curve[first] + (curve[first + 1] - curve[first]) * (at - first as f32)
}

struct Product {
    curves: [Vec<f32>; COUNT],
    gain: f32,
    /// The share of the layer that a child covers again.
    child: f32,
    chance: f32,
}

impl Product {
    fn coverage(&self, sample: &Sample) -> f32 {
        let allowed = self.curves.iter().zip(sample.places).map(|(curve, at)| along(curve, at));
        let own = (self.gain * allowed.product::<f32>()).min(1.0);
        own + self.child * own * (1.0 - own)
    }

    fn fitted(samples: &[Sample], child: f32) -> Self {
        let share = mean_of(samples, |it| it.is_own);
        let mut it = Self { curves: KNOTS.map(|count| vec![1.0; count]), gain: share, child, chance: 0.0 };
        for round in 0..ROUNDS {
            (0..COUNT).filter(|&which| round >= HEAD_START[which]).for_each(|which| it.correct(which, samples));
        }
        let error = mean_of(samples, |sample| (sample.is_own - it.coverage(sample)).powi(2));
        it.chance = (error / (share * (1.0 - share)).max(1e-6)).min(1.0);

        // A curve reaches 1 where its type is at home, and not at some rare extreme.
        for (which, curve) in it.curves.iter_mut().enumerate() {
            let own = samples.iter().filter(|sample| sample.is_own > 0.0);
            let home = quantile(own.map(|sample| along(curve, sample.places[which])), 0.85).max(1e-9);
            curve.iter_mut().for_each(|knot| *knot = (*knot / home).min(1.0).powf(BOLDNESS));
        }
        // The gain that keeps the type's share.
        let mut ends = [0.01, MOST_GAIN];
        for _ in 0..12 {
            it.gain = (ends[0] * ends[1]).sqrt();
            ends[usize::from(mean_of(samples, |sample| it.coverage(sample)) >= share)] = it.gain;
        }
        it
    }

    /// Scales each knot by how many pixels near it are of the type, over how many were expected.
    fn correct(&mut self, which: usize, samples: &[Sample]) {
        let mut tallies = vec![glam::Vec2::splat(DOUBT); KNOTS[which]];
        for sample in samples {
            let (first, counts) =
                (sample.places[which] as usize, sample.weight * glam::Vec2::new(sample.is_own, self.coverage(sample)));
            let beyond = sample.places[which] - first as f32;
            tallies[first] += (1.0 - beyond) * counts;
            tallies[first + 1] += beyond * counts;
        }
        self.curves[which].iter_mut().zip(tallies).for_each(|(knot, tally)| *knot *= tally.x / tally.y);
    }

    fn into_rule(mut self, ranges: [[f32; 2]; COUNT]) -> Rule {
        let curves = std::array::from_fn(|which| (ranges[which], std::mem::take(&mut self.curves[which])));
        Rule { curves, gain: self.gain, chance: self.chance }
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
