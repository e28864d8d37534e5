//! Shadows and sky occlusion, against closed forms.

use glam::{IVec2, Vec3, Vec3Swizzles, Vec4Swizzles};

use crate::render::test_support::*;

/// Shows the share of the sun that each place sees, or of the sky, as its red and its green.
fn with_probe(nodes: &str) -> Project {
    probe_with("", nodes)
}

/// `links` are more of the output's, each followed by a comma.
fn probe_with(links: &str, nodes: &str) -> Project {
    let probe = r#"groups: {"probe": (outputs: [(name: "lighting", type: Lighting)], code: "
        fn eval(shading: Shading) -> vec3f { return vec3f(shading.sunlight.r, shading.skylight.g, 0.0); }")}"#;
    let common = r#""here": (kind: "input/position"), "probe": (kind: "group/probe"),
    "black": (kind: "material/pbr", values: {"albedo": 0}),
        "sky": (kind: "sky/gradient", values: {"zenith": 1, "horizon": 1, "ground": 0, "visibility": 1e9}),
        "sun": (kind: "lighting/sun", values: {"azimuth": 270}),
        "out": (kind: "output/terrain",
            links: {MORE "height": "land", "material": "black", "lighting": "probe", "sky": "sky", "sun": "sun"})"#;
    let common = common.replace("MORE", links);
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
        let slope = |radii: f32| (elevation + radii * size / 2.0).to_radians().tan();
        // The Earth's curve lowers the wall by the square of its distance from the eye, over the Earth's diameter.
        let lowered = 50.0 - (50.0 / slope(0.0)).powi(2) / 12_720e3;
        let reach = |radii: f32| lowered / slope(radii);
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
        Quality { shadow_cell: 0.5, samples: 8, ..one_sample() },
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

const WALL: &str =
    r#""land": (kind: "math/remap", values: {"from": (-0.5, 0), "to": (50, 0)}, links: {"value": "here.x"})"#;

#[test]
fn a_wall_lights_the_ground_before_it_with_its_own_colour() {
    // A red wall under a black sky faces a sun in the east. The ground is black, so it reflects nothing back.
    let nodes = r#""here": (kind: "input/position"), "probe": (kind: "group/probe"),
        "land": (kind: "math/remap", values: {"from": (-100, 0), "to": (100, 0)}, links: {"value": "here.x"}),
        "west": (kind: "math/remap", values: {"from": (0, -1), "to": (0, 0.6)}, links: {"value": "here.x"}),
        "red": (kind: "color/combine", values: {"green": 0, "blue": 0}, links: {"red": "west"}),
        "paint": (kind: "material/pbr", links: {"albedo": "red"}),
        "sky": (kind: "sky/gradient", values: {"zenith": 0, "horizon": 0, "ground": 0, "visibility": 1e9}),
        "sun": (kind: "lighting/sun", values: {"azimuth": 90, "elevation": 45}),
        "out": (kind: "output/terrain",
            links: {"height": "land", "material": "paint", "lighting": "probe", "sky": "sky", "sun": "sun"})"#;
    let probe = r#"groups: {"probe": (outputs: [(name: "lighting", type: Lighting)], code: "
        fn eval(shading: Shading) -> vec3f { return vec3f(shading.skylight.r, shading.skylight.g, shading.sunlight.r); }")}"#;
    let scene = crate::test_support::project_with(&format!("nodes: {{{nodes}}}, {probe}"));
    let mut fixture = TestRenderer::new(&scene, Channel::Lit);
    Arc::make_mut(&mut fixture.scene).film.warmth = 0.3;
    let row = fixture.light(from_above([500, 1]), [500, 1], Quality { shadow_cell: 0.5, samples: 16, ..one_sample() });
    for east in [20.0f32, 100.0] {
        let [red, green, sun] = row[250 + (east / 2.0) as usize];
        // An endless slope that rises to an angle h fills (1 − cos h) / 2 of the level ground's view.
        let expected = 0.6 * sun * (1.0 - 100f32.atan2(100.0 + east).cos()) / 2.0;
        assert!(
            (red / expected - 1.0).abs() < 0.2 && green < 1e-3 * red,
            "{east} m: {red} and {green}, not {expected}"
        );
    }
}

#[test]
fn a_tree_is_shadowed_at_its_own_height() {
    let forest = r#""trees": (kind: "scene/forest", values: {"spacing": 40, "density": 1, "glades": 0, "share": 0,
        "height": 30, "variety": 0, "form": "poplar"})"#;
    let scene = changed(&probe_with(r#""forest": "trees","#, &format!("{WALL}, {forest}")), "sun.elevation=10");
    let mut fixture = TestRenderer::new(&scene, Channel::Lit);
    let camera = Camera { target: [200.0, 15.0, 0.0], heading: 0.0, pitch: 5.0, distance: 150.0 };
    for quality in [one_sample(), Preset::Software.draft(None)] {
        let (positions, _) = fixture.positions(camera, [320, 180], quality);
        let (visibility, _) = fixture.texels::<[half::f16; 4]>("visibility", camera, [320, 180], quality);
        let mut counts = [0; 2];
        for (place, shares) in positions.iter().zip(visibility) {
            let above_shadow = place.y - (50.0 - place.x * 10f32.to_radians().tan());
            if place.w > 0.0
                && place.y > 1.0
                && (100.0..250.0).contains(&place.x)
                && place.z > -100.0
                && above_shadow.abs() > 3.0
            {
                assert_eq!(f32::from(shares[0]) > 0.5, above_shadow > 0.0, "at {place}");
                counts[usize::from(above_shadow > 0.0)] += 1;
            }
        }
        assert!(counts.iter().all(|&count| count > 200), "{counts:?}");
    }
}

#[test]
fn a_rock_casts_a_shadow_in_a_draft_and_hides_the_sky_in_a_still() {
    let nodes = r#""land": (kind: "input/number", values: {"value": 0}),
        "rocks": (kind: "scene/rocks", values: {"spacing": 600, "density": 1, "height": 4})"#;
    let scene = changed(&probe_with(r#""rocks": "rocks","#, nodes), "sun.elevation=20");
    let mut fixture = TestRenderer::new(&scene, Channel::Lit);
    let chunks = fixture.scene.scatters[0].instances(fixture.renderer.evaluator(), &[IVec2::ZERO], &fixture.task);
    let rock = chunks.unwrap()[0][0];
    let camera = Camera { target: rock.base.into(), heading: 0.0, pitch: 90.0, distance: 14.0 * rock.height };
    let (positions, _) = fixture.positions(camera, [200; 2], one_sample());
    // The farthest that the shadow of any point of the rock falls to the east.
    let on_rock = || positions.iter().filter(|place| place.y > 0.01 * rock.height);
    let tip = on_rock().map(|place| place.x + place.y / 20f32.to_radians().tan()).fold(f32::MIN, f32::max);
    for quality in [one_sample(), Preset::Software.draft(None)] {
        let light = fixture.light(camera, [200; 2], quality);
        let shadowed = positions.iter().zip(&light).filter(|(_, it)| it[0] < 0.5 * light[0][0]);
        let found = shadowed.map(|(place, _)| place.x).fold(f32::MIN, f32::max);
        assert!((found - tip).abs() < 0.4 * rock.height, "the shadow ends at {found}, not {tip}");
    }
    let light = fixture.light(camera, [200; 2], Quality { samples: 16, ..one_sample() });
    let skylight_within = |radii: std::ops::Range<f32>| {
        let is_there =
            |place: &Vec4| place.y < 0.01 && radii.contains(&(place.xz().distance(rock.base.xz()) / rock.radius));
        let ring =
            Vec::from_iter(positions.iter().zip(&light).filter(|(place, _)| is_there(place)).map(|(_, it)| it[1]));
        ring.iter().sum::<f32>() / ring.len() as f32 / light[0][1]
    };
    let [beside, away] = [0.0..1.15, 4.0..5.0].map(skylight_within);
    assert!(beside < 0.92 && away > 0.97, "{beside} and {away}");
}

#[test]
fn the_terrain_s_shadow_map_adds_what_the_horizon_map_is_too_coarse_for() {
    let ledge =
        r#""land": (kind: "math/remap", values: {"from": (-0.02, 0), "to": (0.4, 0)}, links: {"value": "here.x"})"#;
    let mut fixture = TestRenderer::new(&changed(&with_probe(ledge), "sun.elevation=20"), Channel::Lit);
    let camera = Camera { target: [0.0; 3], heading: 0.0, pitch: 90.0, distance: 5.0 };
    // The horizon map's cells are far wider than the shadow is long.
    let quality = Quality { shadow_cell: 100.0, tolerance: 0.5, ..Preset::Software.draft(None) };
    let (positions, _) = fixture.positions(camera, [600, 9], quality);
    let light = fixture.light(camera, [600, 9], quality);
    let row = || positions.iter().zip(&light).skip(4 * 600).take(600).map(|(place, it)| (place.x, it[0] / light[0][0]));
    let length = 0.4 / 20f32.to_radians().tan();
    assert!(row().filter(|(east, _)| (0.05..length - 0.2).contains(east)).all(|(_, sun)| sun < 0.02));
    assert!(row().filter(|(east, _)| !(-0.3..length + 0.3).contains(east)).all(|(_, sun)| sun > 0.98));
}

#[test]
fn shadows_reach_land_150_km_away() {
    let range = r#""land": (kind: "math/remap", values: {"from": (150e3, 151e3), "to": (0, 3000)}, links: {"value": "here.x"})"#;
    let scene = changed(&with_probe(range), "sun.azimuth=90 sun.elevation=8");
    let camera = Camera { target: [0.0, 9000.0, 0.0], heading: 90.0, pitch: 4.0, distance: 1.0 };
    let mut fixture = TestRenderer::new(&scene, Channel::Lit);
    let (positions, _) = fixture.positions(camera, [9, 1200], one_sample());
    let (visibility, _) = fixture.texels::<[half::f16; 4]>("visibility", camera, [9, 1200], one_sample());
    let sun_within = |east: std::ops::Range<f32>| {
        let there = positions.iter().zip(&visibility).filter(|(place, _)| place.w > 0.0 && east.contains(&place.x));
        Vec::from_iter(there.map(|(_, shares)| f32::from(shares[0])))
    };
    let [lit, shadowed] = [60e3..120e3, 137e3..148e3].map(sun_within);
    assert!(lit.len() > 9 && lit.iter().all(|&sun| sun > 0.99), "{lit:?}");
    assert!(shadowed.len() > 9 && shadowed.iter().all(|&sun| sun < 0.01), "{shadowed:?}");
}

#[test]
fn filtered_lighting_keeps_cloud_shadows_and_the_normals_of_materials() {
    // On level ground there is nothing to filter, so it must match the plain lighting.
    let light_of = |lighting: &str| {
        let scene = project(&format!(
            r#""here": (kind: "input/position"), "light": (kind: "lighting/{lighting}"),
            "waves": (kind: "noise/gradient", values: {{"wavelength": 150, "amplitude": 25}}),
            "grey": (kind: "material/pbr"),
            "paint": (kind: "material/bump", links: {{"material": "grey", "relief": "waves"}}),
            "west": (kind: "math/remap", values: {{"from": (-2000, -2001)}}, links: {{"value": "here.x"}}),
            "cloud": (kind: "scene/clouds", values: {{"base": 2000, "thickness": 20, "visibility": 0.3}},
                links: {{"density": "west"}}),
            "sun": (kind: "lighting/sun", values: {{"azimuth": 270, "elevation": 45}}),
            "out": (kind: "output/terrain", links: {{"material": "paint", "lighting": "light", "sun": "sun", "clouds": "cloud"}})"#
        ));
        let light = TestRenderer::new(&scene, Channel::Lit).light(from_above([100, 2]), [100, 2], one_sample());
        Vec::from_iter(light[..100].iter().map(|it| Vec3::from(*it).y))
    };
    let [plain, filtered] = ["principled", "filtered"].map(light_of);
    let [darkest, brightest] = [f32::min, f32::max].map(|pick| plain[60..].iter().copied().reduce(pick).unwrap());
    assert!(brightest > 1.25 * darkest && plain[10] < 0.5 * brightest, "the scene shows neither: {plain:?}");
    assert!(plain.iter().zip(&filtered).all(|(plain, filtered)| (filtered / plain - 1.0).abs() < 0.05), "{filtered:?}");
}
