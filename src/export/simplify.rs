//! Few triangles for a grid of heights, by greedy insertion (Garland and Heckbert 1995): the sample that lies farthest
//! from the mesh joins a Delaunay triangulation, until none is farther than is allowed.
//!
//! Each border is thinned by its own samples alone, so neighbouring tiles have the same vertices along it.

use std::collections::BinaryHeap;

use glam::{I64Vec2, UVec2};
use spade::handles::{FaceHandle, FixedVertexHandle, InnerTag};
use spade::{DelaunayTriangulation, Point2, Triangulation};

use crate::raster::Grid;
use crate::task::{Cancelled, Task};

type Delaunay = DelaunayTriangulation<Point2<f64>>;

pub struct Triangles {
    /// Columns and rows.
    pub vertices: Vec<UVec2>,
    /// Anticlockwise from above.
    pub faces: Vec<[u32; 3]>,
}

/// The worst sample of a face. The bits of a positive float sort as it does.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    error: u32,
    sample: [u32; 2],
    face: [FixedVertexHandle; 3],
}

/// No sample lies more than `error` above or below the result. The grid has at least two samples each way.
pub fn simplified(heights: &Grid, error: f32, task: &Task) -> Result<Triangles, Cancelled> {
    let mut mesh = Delaunay::new();
    let point = |sample: UVec2| Point2::new(sample.x.into(), sample.y.into());
    for sample in border(heights, error) {
        mesh.insert(point(sample)).expect("whole coordinates are valid");
    }
    let mut queue: BinaryHeap<Candidate> = mesh.inner_faces().filter_map(|face| worst(heights, face, error)).collect();
    let mut first_error = None;
    while let Some(Candidate { error: bits, sample, face: [a, b, c] }) = queue.pop() {
        if mesh.get_edge_from_neighbors(a, b).is_none_or(|edge| edge.next().to().fix() != c) {
            continue;
        }
        if mesh.num_vertices().is_multiple_of(1024) {
            // The triangles needed go inversely with the error.
            let now = f32::from_bits(bits);
            task.progress("Simplifying", (error.max(1e-4 * *first_error.get_or_insert(now)) / now).min(1.0))?;
        }
        let added = mesh.insert_with_hint(point(sample.into()), a).expect("whole coordinates are valid");
        let around = mesh.vertex(added).out_edges().filter_map(|edge| edge.face().as_inner());
        queue.extend(around.filter_map(|face| worst(heights, face, error)));
    }
    // Rows run south, which turns the triangulation's anticlockwise faces over.
    let face = |face: FaceHandle<'_, _, _, _, _, _>| [0, 2, 1].map(|at| face.vertices()[at].index() as u32);
    let vertices = mesh.vertices().map(|vertex| sample_at(vertex.position())).collect();
    Ok(Triangles { vertices, faces: mesh.inner_faces().map(face).collect() })
}

fn sample_at(point: Point2<f64>) -> UVec2 {
    UVec2::new(point.x as u32, point.y as u32)
}

fn height_at(heights: &Grid, sample: UVec2) -> f32 {
    heights[[sample.x as usize, sample.y as usize]]
}

/// The corners, and the samples that each side needs (Douglas and Peucker 1973).
fn border(heights: &Grid, error: f32) -> Vec<UVec2> {
    let [east, south] = heights.size().map(|count| count as u32 - 1);
    let mut kept = vec![UVec2::ZERO, UVec2::new(east, 0), UVec2::new(0, south), UVec2::new(east, south)];
    let mut spans = vec![[kept[0], kept[1]], [kept[2], kept[3]], [kept[0], kept[2]], [kept[1], kept[3]]];
    while let Some([from, to]) = spans.pop() {
        let (length, [first, last]) = ((to - from).max_element(), [from, to].map(|end| height_at(heights, end)));
        let gap = |step: u32| {
            let sample = from + (to - from) / length * step;
            ((height_at(heights, sample) - first - (last - first) * (step as f32 / length as f32)).abs(), sample)
        };
        if let Some((_, sample)) =
            (1..length).map(gap).filter(|(gap, _)| *gap > error).max_by(|a, b| a.0.total_cmp(&b.0))
        {
            kept.push(sample);
            spans.extend([[from, sample], [sample, to]]);
        }
    }
    kept
}

fn worst(heights: &Grid, face: FaceHandle<'_, InnerTag, Point2<f64>, (), (), ()>, allowed: f32) -> Option<Candidate> {
    let corners = face.positions().map(sample_at);
    let [a, b, c] = corners.map(|corner| height_at(heights, corner));
    let last = UVec2::from(heights.size().map(|count| count as u32 - 1));
    let mut found = None;
    let mut most = allowed;
    for_each_sample(corners, |sample, [_, of_b, of_c]| {
        let gap = (height_at(heights, sample) - a - (b - a) * of_b - (c - a) * of_c).abs();
        if gap > most && sample.min_element() > 0 && sample.cmplt(last).all() && !corners.contains(&sample) {
            (most, found) = (gap, Some(sample));
        }
    });
    Some(Candidate { error: most.to_bits(), sample: found?.into(), face: face.vertices().map(|vertex| vertex.fix()) })
}

/// Visits each sample within a triangle or on its edges, with the weights of the corners there.
pub fn for_each_sample(corners: [UVec2; 3], mut visit: impl FnMut(UVec2, [f32; 3])) {
    let [a, b, c] = corners.map(I64Vec2::from);
    let (area, low, high) = ((b - a).perp_dot(c - a), a.min(b).min(c), a.max(b).max(c));
    let edges = [(b, c), (c, a), (a, b)];
    for y in low.y..=high.y {
        // Each edge's weight along the row is `start + slope * x`, and must not be negative.
        let lines = edges.map(|(from, to)| {
            let along = (to - from) * area.signum();
            (along.perp_dot(I64Vec2::new(0, y) - from), -along.y)
        });
        let (mut first, mut last) = (low.x, high.x);
        for (start, slope) in lines {
            match slope {
                1.. => first = first.max(-start.div_euclid(slope)),
                ..0 => last = last.min(start.div_euclid(-slope)),
                0 => {}
            }
        }
        for x in first..=last {
            visit(
                UVec2::new(x as u32, y as u32),
                lines.map(|(start, slope)| (start + slope * x) as f32 / area.abs() as f32),
            );
        }
    }
}
