//! Clusters colours into surface types, by k-means in CIE L*a*b* (Lloyd's algorithm with k-means++ seeding).
//!
//! Lightness counts for less than hue and saturation, since what is left of the shading lies in it. It still keeps the
//! greys apart, which have no hue.

use fastrand::Rng;
use glam::Vec3;
use rayon::prelude::*;

use crate::landcover::color::Lab;
use crate::landcover::cover_type::CoverType;
use crate::landcover::statistics::quantile;

const LAB_WEIGHTS: Vec3 = Vec3::new(0.35, 1.0, 1.0);
/// Unless a count is asked for, there are at most this many types, at least this far apart, each with at least this
/// share.
const MAX_TYPES: usize = 7;
const MIN_DISTANCE: f32 = 4.0;
const MIN_SHARE: f32 = 0.005;
/// The share of a type's pixels that are greyer than its colour.
const CHROMA_QUANTILE: f32 = 0.85;
/// A type has a second colour if it covers this share, and its colours differ by this much.
const MIN_SHARE_FOR_VARIANT: f32 = 0.08;
const MIN_VARIANT_DISTANCE: f32 = 3.0;
/// The share of a type that its second colour covers.
pub const VARIANT_SHARE: f32 = 0.3;

#[derive(Clone, Debug)]
pub struct SurfaceType {
    pub name: String,
    pub cover: CoverType,
    /// Pixels go to the type whose centre is nearest.
    pub centre: Lab,
    /// The representative colour of those pixels.
    pub color: Lab,
    /// Two colours that mix to it, of which the second goes in a child layer.
    pub pair: Option<[Lab; 2]>,
    pub share: f32,
}

impl SurfaceType {
    pub(super) fn new(centre: Lab, members: &[Lab], total: usize, slope: f32) -> Self {
        let median = Vec3::from([0, 1, 2].map(|axis| quantile(members.iter().map(|color| color.0[axis]), 0.5)));
        // Layers overlap and so grey one another, which the colour of a type's purer pixels makes up for.
        let hue = median.with_x(0.0).normalize_or_zero();
        let pure = Vec3::X * median.x + hue * quantile(members.iter().map(|color| color.0.dot(hue)), CHROMA_QUANTILE);
        let color = if members.is_empty() { centre } else { Lab(pure) };
        let share = members.len() as f32 / total as f32;
        let halves = (share >= MIN_SHARE_FOR_VARIANT && members.len() > 1)
            .then(|| k_means(&members[..members.len().min(3000)], 2).centres);
        let spread = halves
            .map(|halves| 0.7 * (halves[1].0 - halves[0].0))
            .filter(|spread| spread.length() > MIN_VARIANT_DISTANCE);
        let pair =
            spread.map(|spread| [-VARIANT_SHARE, 1.0 - VARIANT_SHARE].map(|along| Lab(color.0 + along * spread)));
        let (cover, name) = CoverType::guess(color, slope);
        Self { name: name.into(), cover, centre, color, pair, share }
    }
}

fn squared_distance(a: Lab, b: Lab) -> f32 {
    ((a.0 - b.0) * LAB_WEIGHTS).length_squared()
}

pub fn nearest_centre(centres: &[Lab], color: Lab) -> usize {
    let distances = centres.iter().map(|&centre| squared_distance(centre, color)).enumerate();
    distances.fold((0, f32::MAX), |best, next| if next.1 < best.1 { next } else { best }).0
}

pub(super) fn centres(colors: &[Lab], count: Option<usize>) -> Vec<Lab> {
    let is_clear = |centres: &Vec<Lab>| {
        let is_apart = |at: usize| {
            centres[..at].iter().all(|&other| squared_distance(other, centres[at]) > MIN_DISTANCE * MIN_DISTANCE)
        };
        let is_common = |at: usize| {
            colors.iter().filter(|&&color| nearest_centre(centres, color) == at).count() as f32
                > MIN_SHARE * colors.len() as f32
        };
        (0..centres.len()).all(|at| is_apart(at) && is_common(at))
    };
    let mut tried =
        count.map_or(1..=MAX_TYPES, |count| count..=count).rev().map(|count| k_means(colors, count).centres);
    tried.find(|centres| count.is_some() || is_clear(centres)).unwrap_or_default()
}

#[derive(Default)]
struct Clustering {
    centres: Vec<Lab>,
    /// The sum of the squared distances from each colour to its centre.
    inertia: f32,
}

/// The best of a few seeded runs.
fn k_means(colors: &[Lab], count: usize) -> Clustering {
    let distance = |centres: &[Lab], color: Lab| squared_distance(centres[nearest_centre(centres, color)], color);
    let run = |seed: u64| {
        let mut random = Rng::with_seed(seed);
        let mut centres = vec![colors[random.usize(..colors.len())]];
        while centres.len() < count {
            let mut remaining = random.f32() * colors.iter().map(|&color| distance(&centres, color)).sum::<f32>();
            let drawn = colors.iter().find(|&&color| {
                remaining -= distance(&centres, color);
                remaining < 0.0
            });
            centres.push(*drawn.unwrap_or(&colors[0]));
        }
        for _ in 0..20 {
            let mut sums = vec![(Vec3::ZERO, 0.0); count];
            for &color in colors {
                let (sum, members) = &mut sums[nearest_centre(&centres, color)];
                *sum += color.0;
                *members += 1.0;
            }
            for (centre, (sum, members)) in centres.iter_mut().zip(sums).filter(|(_, (_, members))| *members > 0.0) {
                centre.0 = sum / members;
            }
        }
        let inertia = colors.iter().map(|&color| distance(&centres, color)).sum();
        Clustering { centres, inertia }
    };
    let runs: Vec<_> = (0..4).into_par_iter().map(run).collect();
    runs.into_iter().min_by(|a, b| a.inertia.total_cmp(&b.inertia)).unwrap_or_default()
}
