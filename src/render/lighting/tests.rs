//! Shadows and sky occlusion, against closed forms.

use crate::render::test_support::*;

/// Shows the share of the sun that each place sees, or of the sky, as its red and its green.
fn with_probe(nodes: &str) -> Project {
    let probe = r#"groups: {"probe": (outputs: [(name: "lighting", type: Lighting)], code: "
        fn eval(shading: Shading) -> vec3f { return vec3f(shading.sunlight.r, shading.skylight.g, 0.0); }")}"#;
    let common = r#""here": (kind: "input/position"), "probe": (kind: "group/probe"),
    "black": (kind: "material/pbr", values: {"albedo": 0}),
        "sky": (kind: "sky/gradient", values: {"zenith": 1, "horizon": 1, "ground": 0, "visibility": 1e9}),
        "sun": (kind: "lighting/sun", values: {"azimuth": 270}),
        "out": (kind: "output/terrain",
            links: {"height": "land", "material": "black", "lighting": "probe", "sky": "sky", "sun": "sun"})"#;
    crate::test_support::project_with(&format!("nodes: {{{common}, {nodes}}}, {probe}"))
}

#[test]
fn a_wall_s_shadow_and_its_penumbra_have_the_lengths_that_geometry_gives() {
    // Ground 50 m high west of the middle, with the sun in the west.
    let mut wall = with_probe(
        r#""land": (kind: "math/remap", values: {"from": (-0.5, 0), "to": (50, 0)}, links: {"value": "here.x"})"#,
    );
    // At sunset the wall is far out of view, and outside the finest grids of shadows.
    for (elevation, size) in [(30f32, 0.5f32), (10.0, 2.0), (1.2, 0.2)] {
        [format!("sun.elevation={elevation}"), format!("sun.size={size}")].iter().for_each(|it| wall.set(it).unwrap());
        let reach = |radii: f32| 50.0 / (elevation + radii * size / 2.0).to_radians().tan();
        let camera = Camera { target: [reach(0.0).round(), 0.0, 0.0], ..from_above([1000, 1]) };
        let row = TestRenderer::new(&wall, Channel::Lit).light(camera, [1000, 1], one_sample());
        // A line 0.404 radii from a disc's middle leaves a quarter of it on one side.
        for (share, radii) in [(0.75, -0.404), (0.5, 0.0), (0.25, 0.404)] {
            let end =
                camera.target[0] + row.iter().rposition(|light| light[0] < share * row[999][0]).unwrap() as f32 - 499.0;
            assert!((end - reach(radii)).abs() < 2.0 + 0.005 * end, "{end} m, not {}, at {elevation}°", reach(radii));
        }
    }
}

#[test]
fn the_floor_of_a_trench_sees_the_sky_that_geometry_gives() {
    let trench = with_probe(
        r#""away": (kind: "math/absolute", links: {"value": "here.x"}),
        "land": (kind: "math/remap", values: {"from": (90, 100), "to": (0, 75)}, links: {"value": "away"})"#,
    );
    let row = TestRenderer::new(&trench, Channel::Lit).light(
        from_above([500, 1]),
        [500, 1],
        Quality { shadow_cell: 0.5, ..one_sample() },
    );
    // Between endless rims at an angle h, it is cos h.
    assert!((row[250][1] / row[480][1] - 0.8).abs() < 0.03, "{}", row[250][1] / row[480][1]);
}

/// Run with `--nocapture` for the figures in `docs/engineering/measurements.md`.
#[test]
fn filtering_brings_a_far_view_closer_to_a_supersampled_one() {
    const SIZE: [u32; 2] = [96, 54];
    let rough = |lighting: &str, azimuth: f32, elevation: f32| {
        let project = project(&format!(
            r#""h": (kind: "noise/ridged", values: {{"amplitude": 22, "wavelength": 120, "octaves": 6, "gain": 0.62}}),
            "grey": (kind: "material/pbr"), "light": (kind: "lighting/{lighting}"),
            "sky": (kind: "sky/atmosphere", values: {{"distance_scale": 0}}),
            "sun": (kind: "lighting/sun", values: {{"azimuth": {azimuth}, "elevation": {elevation}}}),
            "out": (kind: "output/terrain",
                links: {{"height": "h", "material": "grey", "lighting": "light", "sun": "sun", "sky": "sky"}})"#
        ));
        TestRenderer::new(&project, Channel::Lit)
    };
    for (azimuth, elevation, pitch) in [(100.0, 20.0, 50.0), (20.0, 12.0, 45.0), (200.0, 55.0, 60.0)] {
        let camera = Camera { target: [0.0; 3], heading: 0.0, pitch, distance: 600.0 };
        let mut plain = rough("principled", azimuth, elevation);
        let fine = plain.light(camera, SIZE.map(|pixels| 8 * pixels), Quality { footprint: 1.0, ..one_sample() });
        let truth = |pixel: usize| {
            let first = pixel / 96 * 8 * 768 + pixel % 96 * 8;
            (0..64).map(|sample| fine[first + sample / 8 * 768 + sample % 8][1]).sum::<f32>() / 64.0
        };
        let mean = (0..96 * 54).map(truth).sum::<f32>() / (96.0 * 54.0);
        let [without, with] = [&mut plain, &mut rough("filtered", azimuth, elevation)].map(|fixture| {
            let light = fixture.light(camera, SIZE, Quality { footprint: 1.0, ..one_sample() });
            let errors = || light.iter().enumerate().map(|(pixel, light)| (light[1] - truth(pixel)) / mean);
            [
                (errors().map(|error| error * error).sum::<f32>() / light.len() as f32).sqrt(),
                errors().sum::<f32>() / light.len() as f32,
            ]
        });
        eprintln!("sun at {elevation}°: RMSE and bias {with:.3?} with filtering, and {without:.3?} without");
        assert!(with[0] < 0.7 * without[0]);
    }
}
