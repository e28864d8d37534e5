//! Checks exported meshes: their error bound, the seams between tiles, and the GLB's tangent-space normal map.

use std::collections::BTreeSet;

use glam::{Vec2, Vec3, Vec3Swizzles, Vec4};

use super::*;
use crate::support::tiff_cells;

const HILLS: &str = r#""hills": (kind: "noise/ridged", values: {"wavelength": 400, "amplitude": 80}),
    "grey": (kind: "material/pbr"),
    "out": (kind: "output/terrain", links: {"height": "hills", "material": "grey"})"#;

/// Gives the positions and the faces.
fn parse_obj(text: &str) -> (Vec<Vec3>, Vec<[usize; 3]>) {
    let rows = |key: &'static str| {
        text.lines().filter_map(move |line| Some(Vec::from_iter(line.strip_prefix(key)?.split(' '))))
    };
    let positions = rows("v ").map(|row| Vec3::from_array([0, 1, 2].map(|at| row[at].parse().unwrap())));
    let faces =
        rows("f ").map(|row| [0, 1, 2].map(|at| row[at].split('/').next().unwrap().parse::<usize>().unwrap() - 1));
    (positions.collect(), faces.collect())
}

/// The face above or below a place, and the weights of its corners there.
fn locate(positions: &[Vec3], faces: &[[usize; 3]], place: Vec2) -> ([usize; 3], Vec3) {
    let weights = |face: &[usize; 3]| {
        let [a, b, c] = face.map(|vertex| positions[vertex].xz() - place);
        let areas = Vec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
        (*face, areas / areas.element_sum())
    };
    faces.iter().map(weights).find(|(_, weights)| weights.min_element() > -1e-4).expect("a hole")
}

fn place_of(sample: usize) -> Vec2 {
    Vec2::new((sample % 101) as f32, (sample / 101) as f32) * 10.0 - 500.0
}

#[test]
fn a_mesh_keeps_to_its_error_with_few_triangles() {
    let folder = ScratchFolder::with(&[("p.ron", &project_text(HILLS))]);
    let mut last = 2 * 100 * 100;
    for error in [0.5, 3.0] {
        folder.run(&format!("bake p.ron --size 101 --maps height --mesh obj --mesh-error {error} -o out"));
        let (positions, faces) = parse_obj(&folder.read("out/terrain.obj"));
        let gap = |(sample, height): (usize, f32)| {
            let (face, weights) = locate(&positions, &faces, place_of(sample));
            (weights.dot(face.map(|vertex| positions[vertex].y).into()) - height).abs()
        };
        let worst = tiff_cells(&folder.path("out/height.tif")).into_iter().enumerate().map(gap).fold(0.0, f32::max);
        assert!(
            worst <= error + 1e-3 && worst > 0.9 * error && faces.len() < last * 2 / 3,
            "{worst} m with {} faces",
            faces.len()
        );
        let upward =
            faces.iter().map(|face| face.map(|vertex| positions[vertex])).map(|[a, b, c]| (b - a).cross(c - a).y / 2.0);
        assert!(upward.clone().all(|area| area > 0.0) && (upward.sum::<f32>() - 1e6).abs() < 10.0);
        last = faces.len();
    }
    let flat = folder_with_land("return 0.25 * s.position.x;", GREY);
    flat.run("bake p.ron --size 101 --maps --mesh obj -o out");
    assert_eq!(parse_obj(&flat.read("out/terrain.obj")).1.len(), 2);
}

#[test]
fn tiles_meet_at_the_same_vertices() {
    let folder = ScratchFolder::with(&[("p.ron", &project_text(HILLS))]);
    folder.run("bake p.ron --size 51 --tiles 2x2 --maps --mesh obj -o out");
    let seam = |tile: &str, axis: usize| {
        let on_it =
            parse_obj(&folder.read(&format!("out/terrain_{tile}.obj"))).0.into_iter().filter(|at| at[axis] == 0.0);
        BTreeSet::from_iter(on_it.map(|at| at.to_string()))
    };
    assert!(seam("x0_y0", 0).len() > 4 && seam("x0_y0", 0) == seam("x1_y0", 0));
    assert!(seam("x1_y0", 2).len() > 4 && seam("x1_y0", 2) == seam("x1_y1", 2));
}

#[test]
fn a_glb_has_the_heights_and_its_normal_map_gives_back_the_true_slopes() {
    let folder = folder_with_land(LAND, GREY);
    folder.run("bake p.ron --size 101 --preset gltf --mesh-error 6 -o out");
    let file = read_bytes(&folder, "out/terrain.glb");
    let length = u32::from_le_bytes(file[12..16].try_into().unwrap()) as usize;
    let json: Value = serde_json::from_slice(&file[20..][..length]).unwrap();
    let binary = &file[28 + length..];
    let number = |value: &Value| value.as_u64().unwrap() as usize;
    let view = |owner: &Value| {
        let view = &json["bufferViews"][number(&owner["bufferView"])];
        &binary[number(&view["byteOffset"])..][..number(&view["byteLength"])]
    };
    let primitive = &json["meshes"][0]["primitives"][0];
    let material = &json["materials"][0];
    let attribute = |name: &str| view(&json["accessors"][number(&primitive["attributes"][name])]);
    let [positions, normals]: [Vec<Vec3>; 2] =
        ["POSITION", "NORMAL"].map(|name| bytemuck::pod_collect_to_vec(attribute(name)));
    let tangents: Vec<Vec4> = bytemuck::pod_collect_to_vec(attribute("TANGENT"));
    let uvs: Vec<Vec2> = bytemuck::pod_collect_to_vec(attribute("TEXCOORD_0"));
    let faces: Vec<[u32; 3]> = bytemuck::pod_collect_to_vec(view(&json["accessors"][number(&primitive["indices"])]));
    let faces = Vec::from_iter(faces.iter().map(|face| face.map(|vertex| vertex as usize)));
    let source = number(&json["textures"][number(&material["normalTexture"]["index"])]["source"]);
    let map = image::load_from_memory(view(&json["images"][source])).unwrap().into_rgb32f();
    assert!(positions.iter().all(|at| (at.y - land(at.x, at.z)).abs() < 1e-3));

    let mut worst = [0f32; 2];
    for place in (0..101 * 101).map(place_of) {
        let (face, weights) = locate(&positions, &faces, place);
        let mixed = |of: &dyn Fn(usize) -> Vec3| {
            glam::Mat3::from_cols_array_2d(&face.map(|vertex| of(vertex).to_array())) * weights
        };
        let normal = mixed(&|at| normals[at]).normalize();
        let tangent = mixed(&|at| tangents[at].truncate()).normalize();
        let texel = (mixed(&|at| uvs[at].extend(0.0)) * 101.0).as_uvec3();
        let frame = glam::Mat3::from_cols(tangent, normal.cross(tangent) * tangents[face[0]].w, normal);
        let shaded = frame * (2.0 * Vec3::from(map[(texel.x, texel.y)].0) - 1.0);
        let rise = |step: Vec2| land(place.x + step.x, place.y + step.y) - land(place.x - step.x, place.y - step.y);
        let truth = Vec3::new(-rise(Vec2::X), 2.0, -rise(Vec2::Y));
        worst = [0, 1].map(|at| worst[at].max([shaded, normal][at].angle_between(truth).to_degrees()));
    }
    assert!(worst[0] < 1.5 && worst[1] > 5.0, "degrees with the map and without: {worst:?}");
}
