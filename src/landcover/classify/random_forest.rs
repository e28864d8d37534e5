//! A random forest (Breiman 2001): bagged decision trees that split on Gini impurity, each split chosen among a random
//! √n of the features. Features are bytes, so a split can be found from a histogram. Each tree has its own seed, so the
//! forest is the same on any number of threads.

use bytemuck::{Pod, Zeroable};
use fastrand::Rng;
use rayon::prelude::*;

use crate::task::{Cancelled, Task};

/// Fewer examples than this are not split.
const MIN_SAMPLES_TO_SPLIT: usize = 6;
/// Pixels go through one tree after another in blocks of this many, `LANES` of them side by side, which hides memory
/// latency.
const BLOCK_PIXELS: usize = 4096;
const LANES: usize = 8;

pub struct FeatureColumn {
    /// The feature's index among a pixel's.
    pub feature: usize,
    /// Its value in each example.
    pub values: Vec<u8>,
}

/// Labelled examples, stored by column.
pub struct ExampleTable {
    pub columns: Vec<FeatureColumn>,
    pub classes: Vec<u8>,
    pub class_count: usize,
}

/// A pixel goes to `next`, or to the node after that if its feature exceeds the threshold. A leaf leads to itself.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct TreeNode {
    next: u32,
    feature: u16,
    threshold: u8,
    class: u8,
}

pub struct RandomForest {
    pub trees: Vec<Vec<TreeNode>>,
}

impl RandomForest {
    pub fn train(examples: &ExampleTable, count: usize, task: &Task) -> Result<Self, Cancelled> {
        let mut trees = Vec::new();
        for batch in Vec::from_iter(0..count as u64).chunks(4 * rayon::current_num_threads()) {
            task.progress("Learning", trees.len() as f32 / count as f32)?;
            trees.par_extend(batch.par_iter().map(|&seed| grow_tree(examples, Rng::with_seed(seed))));
        }
        Ok(Self { trees })
    }

    /// Whether every walk through it ends, and stays within these counts.
    pub fn is_valid(&self, features: usize, classes: usize) -> bool {
        let is_valid = |tree: &[TreeNode], at: usize| {
            let TreeNode { next, feature, threshold, class } = tree[at];
            let leads_on = if next as usize == at {
                threshold == u8::MAX
            } else {
                (at + 1..tree.len() - 1).contains(&(next as usize))
            };
            leads_on && usize::from(feature) < features && usize::from(class) < classes
        };
        (1..=usize::from(u16::MAX)).contains(&self.trees.len())
            && self.trees.iter().all(|tree| !tree.is_empty() && (0..tree.len()).all(|at| is_valid(tree, at)))
    }

    /// The class that most trees give each pixel. `pixels` holds `stride` features for each.
    pub fn predict(&self, pixels: &[u8], stride: usize, class_count: usize, task: &Task) -> Result<Vec<u8>, Cancelled> {
        let mut classes = Vec::new();
        for batch in pixels.chunks(stride * BLOCK_PIXELS * 8 * rayon::current_num_threads()) {
            task.progress("Classifying", (classes.len() * stride) as f32 / pixels.len() as f32)?;
            classes.par_extend(
                batch.par_chunks(stride * BLOCK_PIXELS).flat_map_iter(|block| self.vote(block, stride, class_count)),
            );
        }
        Ok(classes)
    }

    fn vote(&self, block: &[u8], stride: usize, class_count: usize) -> Vec<u8> {
        let count = block.len() / stride;
        let mut votes = vec![0u16; count * class_count];
        for (tree, first) in
            self.trees.iter().flat_map(|tree| (0..count).step_by(LANES).map(move |first| (tree, first)))
        {
            let starts: [usize; LANES] = std::array::from_fn(|lane| (first + lane).min(count - 1) * stride);
            let mut cursors = [0u32; LANES];
            let mut moved = 1;
            while moved != 0 {
                moved = 0;
                for (cursor, start) in cursors.iter_mut().zip(starts) {
                    let node = tree[*cursor as usize];
                    let next = node.next + u32::from(block[start + usize::from(node.feature)] > node.threshold);
                    moved |= next ^ std::mem::replace(cursor, next);
                }
            }
            for (pixel, cursor) in (first..count).zip(cursors) {
                votes[pixel * class_count + usize::from(tree[cursor as usize].class)] += 1;
            }
        }
        votes.chunks(class_count).map(argmax).collect()
    }
}

/// The index of the largest count: the first, in a tie.
pub fn argmax<T: Ord>(counts: &[T]) -> u8 {
    (0..counts.len()).rev().max_by_key(|&class| &counts[class]).unwrap_or(0) as u8
}

/// Grows one tree on a bootstrap sample of the examples.
fn grow_tree(examples: &ExampleTable, mut random: Rng) -> Vec<TreeNode> {
    let count = examples.classes.len();
    let mut bootstrap = Vec::from_iter((0..count).map(|_| random.u32(..count as u32)));
    bootstrap.sort_unstable();
    let mut nodes = vec![TreeNode::zeroed()];
    let mut pending = vec![(0, 0..count)];
    let mut order = Vec::from_iter(0..examples.columns.len());
    let mut finder = SplitFinder::default();
    let features_per_split = (order.len() as f32).sqrt().round() as usize;
    while let Some((at, range)) = pending.pop() {
        let members = &mut bootstrap[range.clone()];
        let mut totals = vec![0; examples.class_count];
        for &example in members.iter() {
            totals[usize::from(examples.classes[example as usize])] += 1;
        }
        let class = argmax(&totals);
        nodes[at] = TreeNode { next: at as u32, feature: 0, threshold: u8::MAX, class };
        if members.len() < MIN_SAMPLES_TO_SPLIT || totals[usize::from(class)] as usize == members.len() {
            continue;
        }
        random.shuffle(&mut order);
        let splits = order.iter().filter_map(|&column| {
            Some((finder.best_split(&examples.columns[column].values, &examples.classes, members, &totals)?, column))
        });
        let best = splits.take(features_per_split).max_by(|(a, _), (b, _)| a.score.total_cmp(&b.score));
        let Some((TreeSplit { threshold, .. }, column)) = best else {
            continue;
        };
        let FeatureColumn { feature, values } = &examples.columns[column];
        let mut low = 0;
        for next in 0..members.len() {
            let is_low = values[members[next] as usize] <= threshold;
            members.swap(low, next);
            low += usize::from(is_low);
        }
        nodes[at] = TreeNode { next: nodes.len() as u32, feature: *feature as u16, threshold, class };
        pending
            .extend([(nodes.len(), range.start..range.start + low), (nodes.len() + 1, range.start + low..range.end)]);
        nodes.extend([TreeNode::zeroed(); 2]);
    }
    nodes
}

#[derive(Clone, Copy)]
struct TreeSplit {
    /// It rises as the Gini impurity falls.
    score: f32,
    threshold: u8,
}

/// Buffers that are reused from one split to the next.
#[derive(Default)]
struct SplitFinder {
    keys: Vec<u16>,
    /// For each value, how many there are of each class.
    counts: Vec<u32>,
    low: Vec<u32>,
}

impl SplitFinder {
    /// The split that leaves the least Gini impurity, or `None` if all values are equal.
    fn best_split(&mut self, values: &[u8], classes: &[u8], members: &[u32], totals: &[u32]) -> Option<TreeSplit> {
        let Self { keys, counts, low } = self;
        low.clear();
        low.resize(totals.len(), 0);
        // The sums of the squares of the classes' counts on each side, and the number on the low side.
        let mut squares = [0, totals.iter().map(|&count| i64::from(count).pow(2)).sum()];
        let mut moved = 0;
        let mut best: Option<TreeSplit> = None;
        let mut last = None;
        let mut move_to_low_side = |value: u8, class: usize, count: u32| {
            if let Some(before) = last.replace(value).filter(|before| *before != value) {
                let score = squares[0] as f32 / moved as f32 + squares[1] as f32 / (members.len() - moved) as f32;
                let threshold = before + (value - before - 1) / 2;
                best = best.filter(|best| best.score >= score).or(Some(TreeSplit { score, threshold }));
            }
            let [below, above, by] = [low[class], totals[class] - low[class], count].map(i64::from);
            squares = [squares[0] + by * (2 * below + by), squares[1] - by * (2 * above - by)];
            low[class] += count;
            moved += count as usize;
        };
        let pairs = members.iter().map(|&example| (values[example as usize], classes[example as usize]));
        // A few examples are quicker to sort, and many to count in a histogram.
        if members.len() < 20 * totals.len() {
            keys.clear();
            keys.extend(pairs.map(|(value, class)| u16::from_be_bytes([value, class])));
            keys.sort_unstable();
            for key in keys.iter() {
                move_to_low_side((key >> 8) as u8, usize::from(key & 255), 1);
            }
        } else {
            counts.clear();
            counts.resize(256 * totals.len(), 0);
            for (value, class) in pairs {
                counts[usize::from(value) * totals.len() + usize::from(class)] += 1;
            }
            for (value, row) in (0..=255).zip(counts.chunks(totals.len())) {
                for (class, &count) in row.iter().enumerate().filter(|(_, count)| **count > 0) {
                    move_to_low_side(value, class, count);
                }
            }
        }
        best
    }
}
