use std::path::Path;

use super::*;
use crate::document::Camera;
use crate::project::Project;
use crate::task::Task;
use crate::testing::{gpu, project};

const QUALITY: Quality = Quality { land: 513, samples: 1, ..Quality::FINAL };

/// Straight down with north up, from so far that a picture 1000 pixels wide spans the world's 1000 m.
fn from_above(size: [u32; 2]) -> Camera {
    Camera {
        target: [0.0; 3],
        heading: 0.0,
        pitch: 90.0,
        distance: 1000.0 * (size[0] as f32).hypot(size[1] as f32) / size[0] as f32 / 1.24,
    }
}

fn draw(project: &Project, camera: Camera, size: [u32; 2]) -> Vec<[u8; 4]> {
    let (mut renderer, task) = (Renderer::new(crate::gpu::Evaluator::new(gpu())), Task::default());
    let scene = renderer.scene(&project.network(), Path::new("."), &task).unwrap();
    renderer.draw(&scene, &camera, size, QUALITY, &task, None).unwrap().pixels
}

#[test]
fn a_cliff_casts_a_shadow_of_the_length_that_geometry_gives() {
    // Ground 50 m high west of the middle, with the sun in the west.
    let mut cliff = project(
        r#""here": (kind: "input/position"), "grey": (kind: "material/pbr"),
        "step": (kind: "math/remap", values: {"from": (-2, 0), "to": (50, 0)}, links: {"value": "here.x"}),
        "sun": (kind: "lighting/sun", values: {"azimuth": 270, "size": 0.5}),
        "out": (kind: "output/terrain", links: {"height": "step", "material": "grey", "sun": "sun"})"#,
    );
    for elevation in [10.0f32, 30.0] {
        cliff.set(&format!("sun.elevation={elevation}")).unwrap();
        let pixels = draw(&cliff, from_above([1000, 3]), [1000, 3]);
        let east: Vec<u32> = pixels[1500..2000].iter().map(|pixel| pixel[0].into()).collect();
        let (dark, lit) = (east[40], east[450]);
        let length = 40 + east[40..].iter().position(|&red| red > (dark + lit) / 2).unwrap();
        assert!(lit > dark + 30 && dark > 20, "{dark} in shadow and {lit} in the sun");
        assert!((length as f32 - 50.0 / elevation.to_radians().tan()).abs() < 6.0, "{length} m at {elevation}°");
    }
}

#[test]
fn north_is_up_and_east_is_right() {
    let compass = project(
        r#""world": (kind: "input/world"), "across": (kind: "vector/split2", links: {"vector": "world"}),
        "tint": (kind: "color/combine", links: {"red": "across.x", "green": "across.y"}),
        "paint": (kind: "material/pbr", links: {"albedo": "tint"}), "out": (kind: "output/terrain", links: {"material": "paint"})"#,
    );
    let pixels = draw(&compass, from_above([20, 20]), [20, 20]);
    let (north_east, south_west) = (pixels[20 + 18], pixels[18 * 20 + 1]);
    assert!(north_east[0] > north_east[1] + 60 && south_west[1] > south_west[0] + 60, "{north_east:?} {south_west:?}");
}

#[test]
fn a_picture_drawn_in_tiles_has_no_seam() {
    let hills = project(
        r#""h": (kind: "noise/gradient", values: {"amplitude": 30, "wavelength": 400}), "grey": (kind: "material/pbr"), "out": (kind: "output/terrain", links: {"height": "h", "material": "grey"})"#,
    );
    let size = [2300, 4];
    let pixels = draw(&hills, Camera { distance: 700.0, ..from_above(size) }, size);
    let steps: Vec<u8> = pixels[2300..4600].windows(2).map(|pair| pair[0][1].abs_diff(pair[1][1])).collect();
    assert!(steps.iter().all(|&step| step <= 3) && pixels.iter().any(|pixel| pixel[1].abs_diff(pixels[0][1]) > 10));
}

#[test]
fn the_sky_is_blue_by_day_and_the_low_sun_is_red() {
    let [noon, dusk] = [1.0, 0.03].map(|sine| sky::Sky::new(&gpu(), sine));
    assert!(noon.skylight[0].z > 1.5 * noon.skylight[0].x && dusk.sunlight.x > 3.0 * dusk.sunlight.z);
    // On a clear day, the sky gives a tenth to a quarter of the light on level ground.
    assert!(
        (0.1..0.25).contains(&(noon.skylight[0].y / (noon.skylight[0].y + noon.sunlight.y))),
        "{:?}",
        noon.skylight
    );
}

#[test]
fn parallax_shows_a_lifted_material_where_the_ray_meets_it() {
    // White east of the middle, and all 20 m above the ground.
    let mut lifted = project(
        r#""here": (kind: "input/position"), "east": (kind: "math/remap", values: {"from": (-1, 1)}, links: {"value": "here.x"}),
        "paint": (kind: "material/pbr", values: {"height": 1}, links: {"albedo": "east"}),
        "lift": (kind: "material/parallax", values: {"depth": 0}, links: {"material": "paint"}), "out": (kind: "output/terrain", links: {"material": "lift"})"#,
    );
    let (camera, size) = (Camera { target: [0.0; 3], heading: 90.0, pitch: 45.0, distance: 400.0 }, [3, 400]);
    let white_rows =
        |project: &Project| draw(project, camera, size).chunks(3).filter(|row| row[1][1] > 150).count() as f32;
    let flat = white_rows(&lifted);
    lifted.set("lift.depth=40").unwrap();
    let (rise, pixel_angle) = (20.0 * 45f32.to_radians().sin(), 1.24 / 400.0);
    assert!(
        (flat - white_rows(&lifted) - rise / (400.0 - rise) / pixel_angle).abs() < 1.5,
        "{flat} {}",
        white_rows(&lifted)
    );
}
