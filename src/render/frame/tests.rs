//! Whole frames: orientation, tiled pictures, and parallax.

use crate::render::test_support::*;

#[test]
fn north_is_up_and_east_is_right() {
    let compass = project(
        r#""world": (kind: "input/world"), "across": (kind: "vector/split2", links: {"vector": "world"}),
        "tint": (kind: "color/combine", links: {"red": "across.x", "green": "across.y"}),
        "paint": (kind: "material/pbr", links: {"albedo": "tint"}),
        "out": (kind: "output/terrain", links: {"material": "paint"})"#,
    );
    let pixels = draw(&compass, from_above([20, 20]), [20, 20]);
    let north_east = pixels[20 + 18];
    let south_west = pixels[18 * 20 + 1];
    assert!(north_east[0] > north_east[1] + 60 && south_west[1] > south_west[0] + 60, "{north_east:?} {south_west:?}");
}

#[test]
fn a_picture_drawn_in_tiles_has_no_seam() {
    let hills = project(
        r#""h": (kind: "noise/gradient", values: {"amplitude": 30, "wavelength": 400}), "grey": (kind: "material/pbr"),
        "out": (kind: "output/terrain", links: {"height": "h", "material": "grey"})"#,
    );
    let size = [2300, 4];
    let pixels = draw(&hills, Camera { distance: 700.0, ..from_above(size) }, size);
    let steps: Vec<u8> = pixels[2300..4600].windows(2).map(|pair| pair[0][1].abs_diff(pair[1][1])).collect();
    assert!(steps.iter().all(|&step| step <= 3) && pixels.iter().any(|pixel| pixel[1].abs_diff(pixels[0][1]) > 10));
}

#[test]
fn parallax_shows_a_lifted_material_where_the_ray_meets_it() {
    // White east of the middle, and all 20 m above the ground.
    let mut lifted = project(
        r#""here": (kind: "input/position"),
        "east": (kind: "math/remap", values: {"from": (-1, 1)}, links: {"value": "here.x"}),
        "paint": (kind: "material/pbr", values: {"height": 1}, links: {"albedo": "east"}),
        "lift": (kind: "material/parallax", values: {"depth": 0}, links: {"material": "paint"}),
        "out": (kind: "output/terrain", links: {"material": "lift"})"#,
    );
    let camera = Camera { target: [0.0; 3], heading: 90.0, pitch: 45.0, distance: 400.0 };
    let size = [3, 400];
    let white_rows =
        |project: &Project| draw(project, camera, size).chunks(3).filter(|row| row[1][1] > 150).count() as f32;
    let flat = white_rows(&lifted);
    lifted.set("lift.depth=40").unwrap();
    let rise = 20.0 * 45f32.to_radians().sin();
    let pixel_angle = 1.24 / 400.0;
    assert!(
        (flat - white_rows(&lifted) - rise / (400.0 - rise) / pixel_angle).abs() < 1.5,
        "{flat} {}",
        white_rows(&lifted)
    );
}
