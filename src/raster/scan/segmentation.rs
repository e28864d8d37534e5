//! Segments a tiling texture into its stones: by watershed segmentation of its height map, pruned by persistence, or by
//! connected components of a painted ID map.
//!
//! The square is a torus, so a stone that the border cuts is one stone.

use glam::{DVec3, DVec4};
use petgraph::unionfind::UnionFind;

use super::wrapping::{neighbours, wrapped};
use crate::raster::Grid;

/// For each cell, a number that the cells of one feature share, or `None` on mortar.
pub type FeatureLabels = Vec<Option<u32>>;

/// A stone reaches down to this share of the way from the joints around it to its top.
const FOOT_SHARE: f32 = 0.25;
/// A patch with less than this share of a typical stone's area is a lump in the mortar.
const MIN_AREA_SHARE: f32 = 0.04;
/// Two colours are one ID when no channel differs by more, which allows for lossy files.
const ID_TOLERANCE: u8 = 6;

/// A colour can be the mortar's if it is less than this many times as common on the stones as between them.
const MORTAR_ODDS: f32 = 0.35;
/// The mortar's colour must also fill this share of what lies between the stones.
const MIN_MORTAR_SHARE: f32 = 0.25;

/// Each hill of the height map is a stone, down to its foot. Where the mortar has a colour of its own,
/// that gives the outline instead, since a tilted stone dips below the mortar on one side.
pub fn by_height(height: &Grid, colour: &[Grid; 3], separation: f32) -> FeatureLabels {
    let smooth = box_blur(&box_blur(height));
    let hills = watershed(&smooth, separation);
    let is_raised = threshold_hills(&smooth, &hills);
    let stony = classify_by_colour(&is_raised, colour).unwrap_or(is_raised);
    let stones = connected_components(smooth.width(), |cell| stony[cell], |a, b| hills[a] == hills[b]);
    fill_holes(remove_small_components(stones), smooth.width())
}

/// Floods the map from its peaks downwards. Two hills that meet are one unless the saddle between
/// them lies at least `separation` below the lower top (a watershed, pruned by persistence).
fn watershed(smooth: &Grid, separation: f32) -> Vec<u32> {
    let side = smooth.width();
    let heights = smooth.cells();
    let mut order: Vec<u32> = (0..heights.len() as u32).collect();
    order.sort_by(|&a, &b| heights[b as usize].total_cmp(&heights[a as usize]));

    let mut hills = UnionFind::<u32>::new(heights.len());
    // By the cell that stands for each hill. A cell that is still dry has none.
    let mut tops: Vec<Option<f32>> = vec![None; heights.len()];
    for cell in order {
        let level = heights[cell as usize];
        let mut flooded = neighbours(cell as usize, side).map(|next| tops[next].map(|_| next));
        flooded.sort_by(|a, b| {
            b.map(|at| heights[at]).partial_cmp(&a.map(|at| heights[at])).unwrap_or(std::cmp::Ordering::Equal)
        });
        tops[cell as usize] = Some(level);
        for (rank, next) in flooded.into_iter().flatten().enumerate() {
            let [ours, theirs] = [cell, next as u32].map(|at| tops[hills.find_mut(at) as usize].unwrap_or(level));
            if rank == 0 || ours.min(theirs) - level < separation {
                hills.union(cell, next as u32);
                tops[hills.find_mut(cell) as usize] = Some(ours.max(theirs));
            }
        }
    }
    hills.into_labeling()
}

/// Whether each cell lies above the foot of its hill.
fn threshold_hills(smooth: &Grid, hills: &[u32]) -> Vec<bool> {
    let heights = smooth.cells();
    // For each hill: its top, and the sum and count of the heights around it.
    let mut levels = vec![[0f32; 3]; hills.len()];
    for (cell, &hill) in hills.iter().enumerate() {
        let is_joint = f32::from(neighbours(cell, smooth.width()).iter().any(|&next| hills[next] != hill));
        let [top, sum, count] = levels[hill as usize];
        levels[hill as usize] = [top.max(heights[cell]), sum + is_joint * heights[cell], count + is_joint];
    }
    // A lone hill has no joints, and stands on the lowest ground.
    let foot = |[top, sum, count]: [f32; 3]| FOOT_SHARE * top + (1.0 - FOOT_SHARE) * sum / count.max(1.0);
    hills.iter().zip(heights).map(|(&hill, &height)| height > foot(levels[hill as usize])).collect()
}

/// The cells whose colour is nearer the stones' than the mortar's, if the two differ. The two colours
/// start as the means on and between the stones, and settle as in k-means.
fn classify_by_colour(is_raised: &[bool], colour: &[Grid; 3]) -> Option<Vec<bool>> {
    let [red, green, blue] = colour.each_ref().map(|channel| box_blur(&box_blur(channel)));
    // Hue counts for more than brightness, which varies from stone to stone.
    let tone = |cell: usize| {
        let [red, green, blue] = [&red, &green, &blue].map(|channel| f64::from(channel.cells()[cell].max(1e-4)));
        let sum = red + green + blue;
        DVec3::new(red / sum, blue / sum, 0.05 * sum.ln())
    };
    let tones: Vec<DVec3> = (0..is_raised.len()).map(tone).collect();
    let mut stony = is_raised.to_vec();
    for _ in 0..6 {
        let mut sums = [DVec4::ZERO; 2];
        for (tone, &is_stone) in tones.iter().zip(&stony) {
            sums[usize::from(is_stone)] += tone.extend(1.0);
        }
        let [mortar, stone] = sums.map(|sum| sum.truncate() / sum.w.max(1.0));
        stony = tones.iter().map(|tone| tone.distance_squared(stone) <= tone.distance_squared(mortar)).collect();
    }
    let [between, on] = [false, true].map(|stands| {
        let cells = || is_raised.iter().zip(&stony).filter(|(is_raised, _)| **is_raised == stands);
        cells().filter(|(_, is_stone)| !**is_stone).count() as f32 / cells().count().max(1) as f32
    });
    (between > MIN_MORTAR_SHARE && on < MORTAR_ODDS * between).then_some(stony)
}

/// A connected region of mortar.
#[derive(Clone, Copy, Default)]
struct MortarRegion {
    area: usize,
    /// A stone beside it.
    stone: Option<u32>,
    /// Whether another stone is beside it too.
    is_shared: bool,
}

/// Fills holes: a stain or a pit that one stone surrounds is part of it.
fn fill_holes(mut labels: FeatureLabels, side: usize) -> FeatureLabels {
    let gaps = connected_components(side, |cell| labels[cell].is_none(), |_, _| true);
    let mut around = vec![MortarRegion::default(); labels.len()];
    for (cell, gap) in gaps.iter().enumerate().filter_map(|(cell, gap)| Some((cell, (*gap)? as usize))) {
        let MortarRegion { area, stone, is_shared } = &mut around[gap];
        *area += 1;
        for next in neighbours(cell, side).into_iter().filter_map(|next| labels[next]) {
            *is_shared |= *stone.get_or_insert(next) != next;
        }
    }
    // A lone stone also borders all its mortar, which is far larger than a hole.
    let filling =
        |gap: u32| Some(around[gap as usize]).filter(|gap| !gap.is_shared && gap.area < side * side / 64)?.stone;
    for (label, gap) in labels.iter_mut().zip(gaps) {
        *label = label.or_else(|| filling(gap?));
    }
    labels
}

/// Each patch of one colour is a feature, and black is mortar.
pub fn by_colour(codes: &[[u8; 3]], side: usize) -> FeatureLabels {
    let alike = |a: usize, b: usize| codes[a].iter().zip(codes[b]).all(|(a, b)| a.abs_diff(b) <= ID_TOLERANCE);
    let is_painted = |cell: usize| codes[cell].iter().any(|&code| code > 2 * ID_TOLERANCE);
    // The soft edge of a brush stroke is a fringe of colours that are nobody's.
    let is_solid = |cell: usize| {
        let [west, east, north, south] = neighbours(cell, side).map(|next| alike(cell, next));
        is_painted(cell) && (west || east) && (north || south)
    };
    remove_small_components(connected_components(side, is_solid, alike))
}

/// A 3 × 3 box blur.
fn box_blur(grid: &Grid) -> Grid {
    Grid::from_fn(grid.size(), |x, y| {
        (0..9).map(|tap| wrapped(grid, [x, y], [tap % 3 - 1, tap / 3 - 1])).sum::<f32>() / 9.0
    })
}

/// Labels the 4-connected components among the cells that count.
fn connected_components(
    side: usize,
    counts: impl Fn(usize) -> bool,
    joined: impl Fn(usize, usize) -> bool,
) -> FeatureLabels {
    let counted: Vec<bool> = (0..side * side).map(counts).collect();
    let mut connected_components = UnionFind::<u32>::new(counted.len());
    for cell in (0..counted.len()).filter(|&cell| counted[cell]) {
        for next in neighbours(cell, side).into_iter().filter(|&next| counted[next] && joined(cell, next)) {
            connected_components.union(cell as u32, next as u32);
        }
    }
    connected_components
        .into_labeling()
        .into_iter()
        .zip(counted)
        .map(|(label, counted)| counted.then_some(label))
        .collect()
}

/// Removes the components that are far smaller than the typical one.
fn remove_small_components(mut labels: FeatureLabels) -> FeatureLabels {
    let mut areas = vec![0u32; labels.len()];
    for &label in labels.iter().flatten() {
        areas[label as usize] += 1;
    }
    let mut by_cell: Vec<u32> = labels.iter().flatten().map(|&label| areas[label as usize]).collect();
    by_cell.sort_unstable();
    let least = by_cell.get(by_cell.len() / 2).map_or(0.0, |&typical| MIN_AREA_SHARE * typical as f32);
    for label in labels.iter_mut() {
        label.take_if(|label| (areas[*label as usize] as f32) < least);
    }
    labels
}
