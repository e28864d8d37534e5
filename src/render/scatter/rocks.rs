//! Rocks as instanced meshes. Each is a convex polyhedron: what a few dozen random planes leave of a block.

use glam::{Vec2, Vec3, Vec3Swizzles};

use crate::eval::Instance;
use crate::gpu::Gpu;
use crate::render::element::ElementView;
use crate::render::meshes::{GBUFFER_STATE, Mesh, MeshBatch, MeshInstance, MeshVertex};
use crate::render::pass::{RasterShader, shaders};

static MATERIAL: RasterShader = RasterShader {
    label: "rocks",
    code: shaders!("meshes/instances.wgsl", "scatter/grain.wgsl", "scatter/rock.wgsl"),
    state: GBUFFER_STATE,
};

const SHAPES: usize = 12;
/// The faces of the two levels of detail.
const FACES: [u16; 2] = [26, 8];
/// A rock whose height is under this many footprints has the coarser mesh, and casts no shadow in a draft.
const MIN_DETAILED_SIZE: f32 = 5.0;

/// Each shape at each level of detail.
pub struct RockMeshes([[Mesh; SHAPES]; 2]);

impl RockMeshes {
    pub fn new(gpu: &Gpu) -> Self {
        let mesh = |faces: u16, seed: usize| {
            let (vertices, triangles) = polyhedron(&planes(faces, seed as u64));
            Mesh::new(gpu, "rock", &vertices, &triangles)
        };
        Self(FACES.map(|faces| std::array::from_fn(|seed| mesh(faces, seed))))
    }

    pub fn batches(&self, rocks: &[Instance], ElementView { view, quality, .. }: ElementView<'_>) -> Vec<MeshBatch> {
        let batch = |(index, mesh): (usize, &Mesh)| MeshBatch {
            mesh: mesh.clone(),
            material: &MATERIAL,
            instances: Vec::new(),
            casts_shadows: index < SHAPES || !quality.is_draft,
        };
        let mut batches = Vec::from_iter(self.0.as_flattened().iter().enumerate().map(batch));
        let least_angle = MIN_DETAILED_SIZE * view.pixel_angle() * quality.footprint;
        for rock in rocks {
            let offset = rock.base - view.eye;
            let key = rock.heading.to_bits().wrapping_mul(0x9e37_79b1);
            let level = usize::from(rock.height < least_angle * offset.length());
            let normal = (-rock.gradient).extend(1.0).xzy().normalize().extend(0.0);
            batches[level * SHAPES + (key >> 16) as usize % SHAPES].instances.push(MeshInstance {
                offset,
                heading: rock.heading.to_radians(),
                scale: Vec3::new(rock.radius, rock.height, rock.radius),
                key,
                color: rock.color,
                ground_normal: bytemuck::cast(normal.to_array().map(|part| (127.0 * part) as i8)),
            });
        }
        batches
    }
}

/// Outward normals and distances from the origin, along a golden-angle spiral from the top, and a last plane for the
/// underside. The rock is about 1 high, and about 1 in radius.
fn planes(count: u16, seed: u64) -> Vec<(Vec3, f32)> {
    let mut random = fastrand::Rng::with_seed(seed);
    // Fewer planes cut less away, and so lie closer in.
    let tightness = 1.0 - 1.6 / f32::from(count) + 1.6 / f32::from(FACES[0]);
    let plane = |face: u16| {
        let rise = 1.0 - 1.6 * (f32::from(face) + random.f32()) / f32::from(count);
        let around = Vec2::from_angle(2.4 * f32::from(face) + 0.9 * random.f32());
        let normal = (around * (1.0 - rise * rise).sqrt()).extend(rise).xzy();
        let reach = (normal * Vec3::new(1.0, 0.85, 1.0)).length() * (0.68 + 0.27 * random.f32()) + 0.1 * rise;
        (normal, tightness * reach)
    };
    (0..count).map(plane).chain([(Vec3::NEG_Y, 0.8)]).collect()
}

/// The intersection of half-spaces. Each face is a large square on its plane, clipped by all the other planes.
fn polyhedron(planes: &[(Vec3, f32)]) -> (Vec<MeshVertex>, Vec<[u32; 3]>) {
    let mut vertices = Vec::new();
    let mut triangles = Vec::new();
    for (index, &(normal, reach)) in planes.iter().enumerate() {
        let across = 8.0 * normal.any_orthonormal_vector();
        let along = normal.cross(across);
        let square = Vec::from([across, along, -across, -along].map(|corner| normal * reach + corner));
        let others = planes.iter().enumerate().filter(|(other, _)| *other != index);
        let face = others.fold(square, |polygon, (_, plane)| clipped(&polygon, *plane));
        let first = vertices.len() as u32;
        triangles.extend((2..face.len() as u32).map(|corner| [first, first + corner - 1, first + corner]));
        vertices.extend(face.into_iter().map(|position| MeshVertex { position, normal }));
    }
    (vertices, triangles)
}

/// The part of a convex polygon that lies behind a plane.
fn clipped(polygon: &[Vec3], (normal, reach): (Vec3, f32)) -> Vec<Vec3> {
    let mut kept = Vec::new();
    for (&start, &end) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let [from, to] = [start, end].map(|corner| corner.dot(normal) - reach);
        kept.extend((from <= 0.0).then_some(start));
        kept.extend((from * to < 0.0).then(|| start.lerp(end, from / (from - to))));
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_rock_is_closed_and_its_levels_are_about_one_size() {
        for seed in 0..SHAPES as u64 {
            let [fine, coarse] = FACES.map(|faces| {
                let (vertices, triangles) = polyhedron(&planes(faces, seed));
                let corners = || triangles.iter().map(|triangle| triangle.map(|at| vertices[at as usize].position));
                let area: Vec3 = corners().map(|[a, b, c]| (b - a).cross(c - a)).sum();
                assert!(area.length() < 1e-3, "the faces' areas cancel only on a closed surface");
                corners().map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum::<f32>()
            });
            assert!(fine > 1.0 && (0.6..1.6).contains(&(coarse / fine)), "volumes of {fine} and {coarse}");
        }
    }
}
