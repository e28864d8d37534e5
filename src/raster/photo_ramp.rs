//! Takes a colour ramp from a photograph, by k-means clustering of its pixels in Oklab.
//!
//! The sky is left out. The clusters are strung along the shortest path from the darkest to the lightest, and each gets
//! as much of the ramp as it has of the picture.

use std::path::Path;

use glam::Vec3;
use palette::{FromColor, LinSrgb, Oklab};

use super::decoded_image::DecodedImage;
use super::error::{ImportError, ImportFailure};

const SAMPLES_ACROSS: usize = 160;
const STOPS: usize = 9;
const ITERATIONS: usize = 24;
/// Light and shade vary a photograph's lightness far more than its ground does, so hue counts for this much more.
const CHROMA_WEIGHT: f32 = 3.0;
/// In Oklab. Pixels darker than the first are in shade, and are lifted to lie between it and that of dark forest.
const SHADE: f32 = 0.42;
const DARKEST: f32 = 0.32;
/// Fresh snow's. Nothing on the ground is whiter.
const MAX_ALBEDO: f32 = 0.85;

/// The ramp's stops in order, each as its position and its linear red, green and blue.
pub fn ramp_from_photo(path: &Path) -> Result<Vec<[f32; 4]>, ImportError> {
    let photo = DecodedImage::read(path).map_err(|cause| cause.at(path))?;
    let pixels = ground_pixels(&photo);
    if pixels.is_empty() {
        return Err(ImportFailure::Layout("it is wholly transparent, so it has no colours to take".into()).at(path));
    }
    let mut clusters = clusters(&pixels);
    order_by_shortest_path(&mut clusters);
    let mut covered = 0.0;
    let stop = |&(centre, share): &(Vec3, f32)| {
        covered += share;
        let lightness = centre.x.max(DARKEST + centre.x * (SHADE - DARKEST) / SHADE);
        let centre = (centre * (lightness / centre.x.max(1e-3)).min(2.0)).with_x(lightness);
        let color = LinSrgb::from_color(Oklab::new(centre.x, centre.y / CHROMA_WEIGHT, centre.z / CHROMA_WEIGHT));
        let [red, green, blue] = [color.red, color.green, color.blue].map(|part| part.clamp(0.0, MAX_ALBEDO));
        [covered - 0.5 * share, red, green, blue].map(|number| (number * 1e3).round() / 1e3)
    };
    Ok(clusters.iter().map(stop).collect())
}

/// A grid of the picture's pixels, in Oklab with its chroma weighted. Each column starts below the sky, which is any
/// run of blue or of bright grey from the top. A picture that is nearly all such, as of snow or of the sea, is taken
/// whole.
fn ground_pixels(photo: &DecodedImage) -> Vec<Vec3> {
    let [columns, rows] = photo.size.map(|count| {
        let samples = count.min(SAMPLES_ACROSS);
        (0..samples).map(move |index| (2 * index + 1) * count / (2 * samples))
    });
    let column = |x: usize| {
        rows.clone().filter_map(move |y| photo.opaque_color([x, y])).map(|[red, green, blue]| {
            let Oklab { l, a, b } =
                Oklab::from_color(LinSrgb::new(red.clamp(0.0, 1.0), green.clamp(0.0, 1.0), blue.clamp(0.0, 1.0)));
            Vec3::new(l, CHROMA_WEIGHT * a, CHROMA_WEIGHT * b)
        })
    };
    let is_sky = |pixel: &Vec3| pixel.x > 0.35 && pixel.z < -0.03 || pixel.x > 0.6 && pixel.y.hypot(pixel.z) < 0.08;
    let all = Vec::from_iter(columns.clone().flat_map(column));
    let ground = Vec::from_iter(columns.flat_map(|x| column(x).skip_while(is_sky)));
    if 10 * ground.len() > all.len() { ground } else { all }
}

/// Lloyd's algorithm, from quantiles of lightness. Gives each cluster's centre and its share of the pixels.
fn clusters(pixels: &[Vec3]) -> Vec<(Vec3, f32)> {
    let mut by_lightness = pixels.to_vec();
    by_lightness.sort_by(|a, b| a.x.total_cmp(&b.x));
    let mut clusters =
        Vec::from_iter((0..STOPS).map(|stop| (by_lightness[(2 * stop + 1) * pixels.len() / (2 * STOPS)], 0.0)));
    for _ in 0..ITERATIONS {
        let mut sums = vec![(Vec3::ZERO, 0f32); clusters.len()];
        for &pixel in pixels {
            let distance = |index: &usize| clusters[*index].0.distance_squared(pixel);
            let nearest = (0..clusters.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
            sums[nearest] = (sums[nearest].0 + pixel, sums[nearest].1 + 1.0);
        }
        sums.retain(|&(_, count)| count > 0.0);
        clusters = sums.into_iter().map(|(sum, count)| (sum / count, count / pixels.len() as f32)).collect();
    }
    clusters
}

/// Sorts by lightness, and then shortens the path between its two ends by 2-opt.
fn order_by_shortest_path(clusters: &mut [(Vec3, f32)]) {
    clusters.sort_by(|a, b| a.0.x.total_cmp(&b.0.x));
    let inner_end = clusters.len() - 1;
    let spans = (1..inner_end).flat_map(|first| (first + 1..inner_end).map(move |last| (first, last)));
    for (first, last) in spans.clone().cycle().take(STOPS * spans.count()) {
        let gap = |a: usize, b: usize| clusters[a].0.distance(clusters[b].0);
        if gap(first - 1, last) + gap(first, last + 1) < gap(first - 1, first) + gap(last, last + 1) {
            clusters[first..=last].reverse();
        }
    }
}
