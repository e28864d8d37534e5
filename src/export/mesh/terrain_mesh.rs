//! Builds the mesh of one tile: positions in metres, and the normals and texture coordinates that go with its maps.
//!
//! Inner normals are area-weighted averages of the faces. Those on the border come from the heightfield's gradient, so
//! that neighbouring tiles are shaded alike where they meet.

use glam::{UVec2, Vec2, Vec3};

use super::simplify::{GridTriangulation, rasterize_triangle, triangulate};
use crate::eval::{EvalError, Evaluator, Field, SampleRegion};
use crate::raster::Grid;
use crate::task::Task;

pub struct TerrainMesh {
    triangles: GridTriangulation,
    /// The number of samples in the tile.
    size: UVec2,
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
}

/// The mesh's interpolated normal at each sample, which defines the tangent space of its normal map.
pub struct TangentFrames {
    width: usize,
    normals: Vec<Vec3>,
}

/// The tangent points east, which is the direction of the texture coordinate `u`.
pub fn tangent_of(normal: Vec3) -> Vec3 {
    Vec3::new(normal.y, -normal.x, 0.0).normalize_or(Vec3::X)
}

impl TerrainMesh {
    /// No sample of `region` lies more than `max_error` metres above or below the mesh.
    pub fn new(
        evaluator: &mut Evaluator,
        shape: &Field,
        region: SampleRegion,
        max_error: f32,
        task: &Task,
    ) -> Result<Self, EvalError> {
        // With a sample more all round, neighbouring tiles find the same normals where they meet.
        let size = UVec2::from(region.size);
        let padded = evaluator.grid_of(shape, region.part([-1; 2], (size + 2).into()), &task.quiet())?;
        let heights = Grid::from_fn(region.size.map(|count| count as usize), |x, y| padded[[x + 1, y + 1]]);
        let triangles = triangulate(&heights, max_error, task)?;
        let position = |sample: &UVec2| {
            let [x, z] = region.position_of(sample.as_dvec2().into());
            Vec3::new(x as f32, heights[[sample.x as usize, sample.y as usize]], z as f32)
        };
        let positions: Vec<Vec3> = triangles.vertices.iter().map(position).collect();
        let mut normals = vec![Vec3::ZERO; positions.len()];
        for face in &triangles.faces {
            let [a, b, c] = face.map(|vertex| positions[vertex as usize]);
            for &vertex in face {
                normals[vertex as usize] += (b - a).cross(c - a);
            }
        }
        for (normal, sample) in normals.iter_mut().zip(&triangles.vertices) {
            if sample.min_element() == 0 || (*sample + 1).cmpeq(size).any() {
                let [east, south] = padded.gradient(sample.x as usize + 1, sample.y as usize + 1, region.step);
                *normal = Vec3::new(-east, 1.0, -south);
            }
            *normal = normal.normalize_or(Vec3::Y);
        }
        Ok(Self { triangles, size, positions, normals })
    }

    pub fn faces(&self) -> &[[u32; 3]] {
        &self.triangles.faces
    }

    /// Texture coordinates start at the top left. A vertex lies in the middle of its sample's texel.
    pub fn uvs(&self) -> impl Iterator<Item = Vec2> {
        self.triangles.vertices.iter().map(|sample| (sample.as_vec2() + 0.5) / self.size.as_vec2())
    }

    pub fn tangent_frames(&self) -> TangentFrames {
        let width = self.size.x as usize;
        let mut normals = vec![Vec3::Y; width * self.size.y as usize];
        for face in self.faces() {
            let [a, b, c] = face.map(|vertex| self.normals[vertex as usize]);
            let corners = face.map(|vertex| self.triangles.vertices[vertex as usize]);
            rasterize_triangle(corners, |sample, [weight_a, weight_b, weight_c]| {
                let normal = a * weight_a + b * weight_b + c * weight_c;
                normals[sample.y as usize * width + sample.x as usize] = normal.normalize_or(Vec3::Y);
            });
        }
        TangentFrames { width, normals }
    }
}

impl TangentFrames {
    /// Follows glTF's convention: x is along the tangent, y is up the image, and z is along the mesh's normal.
    pub fn to_tangent_space(&self, [column, row]: [usize; 2], direction: Vec3) -> Vec3 {
        let normal = self.normals[row * self.width + column];
        let tangent = tangent_of(normal);
        Vec3::new(direction.dot(tangent), direction.dot(normal.cross(tangent)), direction.dot(normal))
    }
}
