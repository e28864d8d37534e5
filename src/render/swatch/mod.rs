//! The ball that stands on a material's swatch. It takes the graph's surface, as the ground does.
//!
//! Its shadow and its occlusion of the sky have closed forms, which are in `gbuffer/surface_point.wgsl`.

use std::f32::consts::{PI, TAU};

use bytemuck::Zeroable;
use glam::{Vec2, Vec3, Vec3Swizzles};

use super::element::{ElementView, SceneElement};
use super::meshes::{GBUFFER_STATE, Mesh, MeshBatch, MeshInstance, MeshVertex};
use super::pass::{PassRecorder, RasterShader, shaders};
use super::scene::Scene;
use super::terrain::HeightSource;
use crate::eval::EvalError;
use crate::gpu::Gpu;

static MATERIAL: RasterShader =
    RasterShader { label: "ball", code: shaders!("meshes/instances.wgsl", "swatch/ball.wgsl"), state: GBUFFER_STATE };

const SEGMENTS: u32 = 120;
const RINGS: u32 = 60;

#[derive(Default)]
pub struct SwatchBall {
    sphere: Option<Mesh>,
}

impl SceneElement for SwatchBall {
    fn is_in(&self, scene: &Scene) -> bool {
        matches!(scene.ground, HeightSource::Swatch(_))
    }

    fn publish_absent(&self, passes: &mut PassRecorder<'_>) {
        passes.disable("HAS_BALL");
    }

    fn prepare(&mut self, passes: &mut PassRecorder<'_>, at: ElementView<'_>) -> Result<Vec<MeshBatch>, EvalError> {
        let radius = passes.uniforms.ball_radius;
        let offset = Vec3::Y * radius - at.view.eye;
        Ok(vec![MeshBatch {
            mesh: self.sphere.get_or_insert_with(|| unit_sphere(passes.context.gpu())).clone(),
            material: &MATERIAL,
            instances: vec![MeshInstance { offset, scale: Vec3::splat(radius), ..Zeroable::zeroed() }],
            casts_shadows: false,
        }])
    }
}

fn unit_sphere(gpu: &Gpu) -> Mesh {
    let vertex = |index: u32| {
        let (from_axis, height) = (PI * (index / SEGMENTS) as f32 / RINGS as f32).sin_cos();
        let around = Vec2::from_angle(TAU * (index % SEGMENTS) as f32 / SEGMENTS as f32);
        let position = (around * from_axis).extend(height).xzy();
        MeshVertex { position, normal: position }
    };
    let quad = |index: u32| {
        let next = index - index % SEGMENTS + (index + 1) % SEGMENTS;
        [[index, next, index + SEGMENTS], [next, next + SEGMENTS, index + SEGMENTS]]
    };
    let vertices = Vec::from_iter((0..SEGMENTS * (RINGS + 1)).map(vertex));
    Mesh::new(gpu, "ball", &vertices, &Vec::from_iter((0..SEGMENTS * RINGS).flat_map(quad)))
}
