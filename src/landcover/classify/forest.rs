//! A random forest (Breiman 2001) over features of one byte, which lets a split be found by counting.

use bytemuck::{Pod, Zeroable};
use fastrand::Rng;
use rayon::prelude::*;

use crate::task::{Cancelled, Task};

/// Fewer examples than this are not split.
const SMALLEST_SPLIT: usize = 6;
/// Pixels go through one tree after another in blocks of this many, a few side by side, which hides the wait for memory.
const BLOCK: usize = 4096;
const ABREAST: usize = 8;

pub struct Examples {
    /// Each feature's index among a pixel's, and its value in each example.
    pub columns: Vec<(usize, Vec<u8>)>,
    pub classes: Vec<u8>,
    pub class_count: usize,
}

/// A pixel goes to `next`, or to the node after that if its feature exceeds the threshold. A leaf leads to itself.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Node {
    next: u32,
    feature: u16,
    threshold: u8,
    class: u8,
}

pub struct Forest {
    pub trees: Vec<Vec<Node>>,
}

impl Forest {
    pub fn grow(examples: &Examples, count: usize, task: &Task) -> Result<Self, Cancelled> {
        let mut trees = Vec::new();
        for batch in Vec::from_iter(0..count as u64).chunks(4 * rayon::current_num_threads()) {
            task.progress("Learning", trees.len() as f32 / count as f32)?;
            trees.par_extend(batch.par_iter().map(|&seed| tree(examples, Rng::with_seed(seed))));
        }
        Ok(Self { trees })
    }

    /// Whether every walk through it ends, and stays within these counts.
    pub fn is_sound(&self, features: usize, classes: usize) -> bool {
        let is_sound = |tree: &[Node], at: usize| {
            let Node { next, feature, threshold, class } = tree[at];
            let leads_on = if next as usize == at {
                threshold == u8::MAX
            } else {
                (at + 1..tree.len() - 1).contains(&(next as usize))
            };
            leads_on && usize::from(feature) < features && usize::from(class) < classes
        };
        (1..=usize::from(u16::MAX)).contains(&self.trees.len())
            && self.trees.iter().all(|tree| !tree.is_empty() && (0..tree.len()).all(|at| is_sound(tree, at)))
    }

    /// The class that most trees give each pixel. `pixels` holds `stride` features for each.
    pub fn predict(&self, pixels: &[u8], stride: usize, class_count: usize, task: &Task) -> Result<Vec<u8>, Cancelled> {
        let mut classes = Vec::new();
        for batch in pixels.chunks(stride * BLOCK * 8 * rayon::current_num_threads()) {
            task.progress("Classifying", (classes.len() * stride) as f32 / pixels.len() as f32)?;
            classes.par_extend(
                batch.par_chunks(stride * BLOCK).flat_map_iter(|block| self.vote(block, stride, class_count)),
            );
        }
        Ok(classes)
    }

    fn vote(&self, block: &[u8], stride: usize, class_count: usize) -> Vec<u8> {
        let count = block.len() / stride;
        let mut votes = vec![0u16; count * class_count];
        for (tree, first) in
            self.trees.iter().flat_map(|tree| (0..count).step_by(ABREAST).map(move |first| (tree, first)))
        {
            let starts: [usize; ABREAST] = std::array::from_fn(|lane| (first + lane).min(count - 1) * stride);
            let (mut places, mut moved) = ([0u32; ABREAST], 1);
            while moved != 0 {
                moved = 0;
                for (place, start) in places.iter_mut().zip(starts) {
                    let node = tree[*place as usize];
                    let next = node.next + u32::from(block[start + usize::from(node.feature)] > node.threshold);
                    moved |= next ^ std::mem::replace(place, next);
                }
            }
            (first..count)
                .zip(places)
                .for_each(|(pixel, place)| votes[pixel * class_count + usize::from(tree[place as usize].class)] += 1);
        }
        votes.chunks(class_count).map(commonest).collect()
    }
}

/// The first, in a tie.
pub fn commonest<T: Ord>(counts: &[T]) -> u8 {
    (0..counts.len()).rev().max_by_key(|&class| &counts[class]).unwrap_or(0) as u8
}

fn tree(examples: &Examples, mut random: Rng) -> Vec<Node> {
    let count = examples.classes.len();
    let mut drawn = Vec::from_iter((0..count).map(|_| random.u32(..count as u32)));
    drawn.sort_unstable();
    let (mut nodes, mut waiting) = (vec![Node::zeroed()], vec![(0, 0..count)]);
    let (mut order, mut scratch) = (Vec::from_iter(0..examples.columns.len()), Scratch::default());
    let tries = (order.len() as f32).sqrt().round() as usize;
    while let Some((at, range)) = waiting.pop() {
        let own = &mut drawn[range.clone()];
        let mut totals = vec![0; examples.class_count];
        own.iter().for_each(|&example| totals[usize::from(examples.classes[example as usize])] += 1);
        let class = commonest(&totals);
        nodes[at] = Node { next: at as u32, feature: 0, threshold: u8::MAX, class };
        if own.len() < SMALLEST_SPLIT || totals[usize::from(class)] as usize == own.len() {
            continue;
        }
        random.shuffle(&mut order);
        let splits = order.iter().filter_map(|&column| {
            Some((scratch.best_split(&examples.columns[column].1, &examples.classes, own, &totals)?, column))
        });
        let Some(((_, threshold), column)) = splits.take(tries).max_by(|a, b| a.0.0.total_cmp(&b.0.0)) else {
            continue;
        };
        let (feature, values) = &examples.columns[column];
        let mut low = 0;
        for next in 0..own.len() {
            let is_low = values[own[next] as usize] <= threshold;
            own.swap(low, next);
            low += usize::from(is_low);
        }
        nodes[at] = Node { next: nodes.len() as u32, feature: *feature as u16, threshold, class };
        waiting
            .extend([(nodes.len(), range.start..range.start + low), (nodes.len() + 1, range.start + low..range.end)]);
        nodes.extend([Node::zeroed(); 2]);
    }
    nodes
}

#[derive(Default)]
struct Scratch {
    keys: Vec<u16>,
    /// For each value, how many there are of each class.
    counts: Vec<u32>,
    low: Vec<u32>,
}

impl Scratch {
    /// The threshold that leaves the least Gini impurity, with a score that rises as that falls. `None` if all values are equal.
    fn best_split(&mut self, values: &[u8], classes: &[u8], own: &[u32], totals: &[u32]) -> Option<(f32, u8)> {
        let Self { keys, counts, low } = self;
        low.clear();
        low.resize(totals.len(), 0);
        // The sums of the squares of the classes' counts on each side, and the number on the low side.
        let (mut squares, mut moved) = ([0, totals.iter().map(|&count| i64::from(count).pow(2)).sum()], 0);
        let (mut best, mut last) = (None::<(f32, u8)>, None);
        let mut pass = |value: u8, class: usize, count: u32| {
            if let Some(before) = last.replace(value).filter(|before| *before != value) {
                let score = squares[0] as f32 / moved as f32 + squares[1] as f32 / (own.len() - moved) as f32;
                best = best.filter(|best| best.0 >= score).or(Some((score, before + (value - before - 1) / 2)));
            }
            let [below, above, by] = [low[class], totals[class] - low[class], count].map(i64::from);
            squares = [squares[0] + by * (2 * below + by), squares[1] - by * (2 * above - by)];
            (low[class], moved) = (low[class] + count, moved + count as usize);
        };
        let pairs = own.iter().map(|&example| (values[example as usize], classes[example as usize]));
        if own.len() < 20 * totals.len() {
            keys.clear();
            keys.extend(pairs.map(|(value, class)| u16::from_be_bytes([value, class])));
            keys.sort_unstable();
            keys.iter().for_each(|key| pass((key >> 8) as u8, usize::from(key & 255), 1));
        } else {
            counts.clear();
            counts.resize(256 * totals.len(), 0);
            pairs.for_each(|(value, class)| counts[usize::from(value) * totals.len() + usize::from(class)] += 1);
            for (value, row) in (0..=255).zip(counts.chunks(totals.len())) {
                row.iter()
                    .enumerate()
                    .filter(|(_, count)| **count > 0)
                    .for_each(|(class, &count)| pass(value, class, count));
            }
        }
        best
    }
}
