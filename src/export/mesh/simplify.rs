//! Approximates a grid of heights with few triangles, by greedy insertion (Garland and Heckbert 1995): the sample that
//! lies farthest from the mesh joins a Delaunay triangulation, until none is farther than is allowed.
//!
//! Each border is simplified from its own samples alone, so neighbouring tiles have the same vertices along it.

use std::collections::BinaryHeap;

use glam::{I64Vec2, UVec2};
use spade::handles::{FaceHandle, FixedVertexHandle, InnerTag};
use spade::{DelaunayTriangulation, Point2, Triangulation};

use crate::raster::Grid;
use crate::task::{Cancelled, Task};

type Delaunay = DelaunayTriangulation<Point2<f64>>;
type DelaunayFace<'a> = FaceHandle<'a, InnerTag, Point2<f64>, (), (), ()>;

pub struct GridTriangulation {
    /// The column and row of each vertex.
    pub vertices: Vec<UVec2>,
    /// Faces wind anticlockwise, seen from above.
    pub faces: Vec<[u32; 3]>,
}

/// The sample that lies farthest from one face.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct InsertionCandidate {
    /// The bits of a positive float, which sort as the float does.
    error_bits: u32,
    sample: [u32; 2],
    face: [FixedVertexHandle; 3],
}

/// No sample lies more than `max_error` above or below the result. The grid must have at least two samples each way.
pub fn triangulate(heights: &Grid, max_error: f32, task: &Task) -> Result<GridTriangulation, Cancelled> {
    let mut mesh = Delaunay::new();
    let point = |sample: UVec2| Point2::new(sample.x.into(), sample.y.into());
    for sample in border_vertices(heights, max_error) {
        mesh.insert(point(sample)).expect("whole coordinates are valid");
    }
    let mut queue = BinaryHeap::from_iter(mesh.inner_faces().filter_map(|face| worst_sample(heights, face, max_error)));
    let mut first_error = None;
    while let Some(InsertionCandidate { error_bits, sample, face: [a, b, c] }) = queue.pop() {
        let is_face_gone = mesh.get_edge_from_neighbors(a, b).is_none_or(|edge| edge.next().to().fix() != c);
        if is_face_gone {
            continue;
        }
        if mesh.num_vertices().is_multiple_of(1024) {
            // The number of triangles needed goes inversely with the error.
            let error = f32::from_bits(error_bits);
            let final_error = max_error.max(1e-4 * *first_error.get_or_insert(error));
            task.progress("Simplifying", (final_error / error).min(1.0))?;
        }
        let added = mesh.insert_with_hint(point(sample.into()), a).expect("whole coordinates are valid");
        let new_faces = mesh.vertex(added).out_edges().filter_map(|edge| edge.face().as_inner());
        queue.extend(new_faces.filter_map(|face| worst_sample(heights, face, max_error)));
    }
    // Rows run south, which turns the triangulation's anticlockwise faces over.
    let flipped = |face: DelaunayFace<'_>| [0, 2, 1].map(|corner| face.vertices()[corner].index() as u32);
    let vertices = mesh.vertices().map(|vertex| sample_at(vertex.position())).collect();
    Ok(GridTriangulation { vertices, faces: mesh.inner_faces().map(flipped).collect() })
}

fn sample_at(point: Point2<f64>) -> UVec2 {
    UVec2::new(point.x as u32, point.y as u32)
}

fn height_at(heights: &Grid, sample: UVec2) -> f32 {
    heights[[sample.x as usize, sample.y as usize]]
}

/// Gives the four corners, and the samples that line simplification keeps on each side (Douglas and Peucker 1973).
fn border_vertices(heights: &Grid, max_error: f32) -> Vec<UVec2> {
    let [east, south] = heights.size().map(|count| count as u32 - 1);
    let mut kept = vec![UVec2::ZERO, UVec2::new(east, 0), UVec2::new(0, south), UVec2::new(east, south)];
    let mut spans = vec![[kept[0], kept[1]], [kept[2], kept[3]], [kept[0], kept[2]], [kept[1], kept[3]]];
    while let Some([from, to]) = spans.pop() {
        let length = (to - from).max_element();
        let [first, last] = [from, to].map(|end| height_at(heights, end));
        let error_and_sample = |step: u32| {
            let sample = from + (to - from) / length * step;
            let error = (height_at(heights, sample) - first - (last - first) * (step as f32 / length as f32)).abs();
            (error, sample)
        };
        let too_far = (1..length).map(error_and_sample).filter(|(error, _)| *error > max_error);
        if let Some((_, sample)) = too_far.max_by(|a, b| a.0.total_cmp(&b.0)) {
            kept.push(sample);
            spans.extend([[from, sample], [sample, to]]);
        }
    }
    kept
}

/// `None` if every sample under the face is within `max_error`. Samples on the grid's border are never candidates.
fn worst_sample(heights: &Grid, face: DelaunayFace<'_>, max_error: f32) -> Option<InsertionCandidate> {
    let corners = face.positions().map(sample_at);
    let [a, b, c] = corners.map(|corner| height_at(heights, corner));
    let last = UVec2::from(heights.size().map(|count| count as u32 - 1));
    let mut worst = None;
    let mut worst_error = max_error;
    rasterize_triangle(corners, |sample, [_, weight_b, weight_c]| {
        let error = (height_at(heights, sample) - a - (b - a) * weight_b - (c - a) * weight_c).abs();
        if error > worst_error && sample.min_element() > 0 && sample.cmplt(last).all() && !corners.contains(&sample) {
            worst_error = error;
            worst = Some(sample);
        }
    });
    let face = face.vertices().map(|vertex| vertex.fix());
    Some(InsertionCandidate { error_bits: worst_error.to_bits(), sample: worst?.into(), face })
}

/// Visits each sample within a triangle or on its edges, with its barycentric coordinates. It uses edge functions in
/// integers, so that no sample on an edge is missed.
pub fn rasterize_triangle(corners: [UVec2; 3], mut visit: impl FnMut(UVec2, [f32; 3])) {
    let [a, b, c] = corners.map(I64Vec2::from);
    let area = (b - a).perp_dot(c - a);
    let low = a.min(b).min(c);
    let high = a.max(b).max(c);
    let edges = [(b, c), (c, a), (a, b)];
    for y in low.y..=high.y {
        // Each edge's function along the row is `start + slope * x`, and must not be negative.
        let edge_functions = edges.map(|(from, to)| {
            let along = (to - from) * area.signum();
            (along.perp_dot(I64Vec2::new(0, y) - from), -along.y)
        });
        let mut first = low.x;
        let mut last = high.x;
        for (start, slope) in edge_functions {
            match slope {
                1.. => first = first.max(-start.div_euclid(slope)),
                ..0 => last = last.min(start.div_euclid(-slope)),
                0 => {}
            }
        }
        for x in first..=last {
            let weights = edge_functions.map(|(start, slope)| (start + slope * x) as f32 / area.abs() as f32);
            visit(UVec2::new(x as u32, y as u32), weights);
        }
    }
}
