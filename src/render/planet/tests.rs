//! A planet's shape, charts and cameras.

use glam::{Vec2, Vec3, Vec4Swizzles};

use crate::render::test_support::*;

const RADIUS: f32 = 50e3;
const SIDE: usize = 96;

fn planet() -> Project {
    project(
        r#""hills": (kind: "noise/gradient", values: {"wavelength": 6000, "amplitude": 900}),
        "scaled": (kind: "math/remap", values: {"from": (-1000, 1000)}, links: {"value": "hills"}),
        "paint": (kind: "material/pbr", links: {"albedo": "scaled"}),
        "out": (kind: "output/planet", values: {"radius": 50000}, links: {"height": "hills", "material": "paint"})"#,
    )
}

fn over(up: Vec3, distance: f32) -> Camera {
    Camera { target: ((up.normalize() - Vec3::Y) * RADIUS).into(), heading: 20.0, pitch: 89.9, distance }
}

/// Each pixel's place from the centre, and its value in a channel.
fn look(project: &Project, channel: Channel, camera: Camera) -> (Vec<Vec3>, Vec<Vec3>) {
    let mut fixture = TestRenderer::new(project, channel);
    let quality = Quality { footprint: 0.1, ..one_sample() };
    let (positions, _) = fixture.positions(camera, [SIDE as u32; 2], quality);
    let from_centre = |place: Vec4| if place.w > 0.0 { place.xyz() + Vec3::Y * RADIUS } else { Vec3::ZERO };
    let lights = fixture.light(camera, [SIDE as u32; 2], quality);
    (positions.into_iter().map(from_centre).collect(), lights.into_iter().map(Vec3::from).collect())
}

#[test]
fn a_smooth_planet_is_a_disc_of_the_right_size() {
    let (positions, _) = look(&changed(&planet(), "hills.amplitude=0"), Channel::Albedo, over(Vec3::ONE, 3.0 * RADIUS));
    let pixels = 0.25f32.asin().tan() * (SIDE as f32 * 2f32.sqrt()) / 1.24;
    let covered = Vec::from_iter(positions.iter().filter(|place| **place != Vec3::ZERO));
    assert!((covered.len() as f32 / (std::f32::consts::PI * pixels * pixels) - 1.0).abs() < 0.01);
    assert!(covered.iter().all(|place| (place.length() - RADIUS).abs() < 0.5));
}

/// Over both poles, the middle of another chart, two borders and two corners.
#[test]
fn it_has_no_seams_and_no_pinched_poles() {
    let ups = [
        Vec3::Y,
        Vec3::NEG_Y,
        Vec3::NEG_X,
        Vec3::new(1.0, 1.0, 0.0),
        Vec3::new(0.0, -1.0, 1.0),
        Vec3::ONE,
        Vec3::new(-1.0, -1.0, 1.0),
    ];
    let mut steepnesses = Vec::new();
    for up in ups {
        let (positions, normals) = look(&planet(), Channel::Normal, over(up, 24e3));
        let (_, albedos) = look(&planet(), Channel::Albedo, over(up, 24e3));
        let mut sum = 0.0;
        for index in (SIDE..SIDE * (SIDE - 1)).filter(|index| (1..SIDE - 1).contains(&(index % SIDE))) {
            // The material suits the blended height, and the normal leans as far as the ground that the rays met.
            let place = positions[index];
            let altitude = positions[index].length() - RADIUS;
            assert!(
                (2000.0 * albedos[index].x - 1000.0 - altitude).abs() < 12.0,
                "over {up}: {} at {altitude} m",
                albedos[index]
            );
            let facet =
                (positions[index + SIDE] - positions[index - SIDE]).cross(positions[index + 1] - positions[index - 1]);
            let coded = normals[index].map(crate::raster::srgb_from_linear) * 2.0 - 1.0;
            let [measured, shaded] = [facet.angle_between(place), coded.angle_between(Vec3::Z)];
            assert!((measured - shaded).abs() < 0.03, "over {up}: a slope of {measured} is shaded as {shaded}");
            sum += measured;
        }
        steepnesses.push(sum / (SIDE * SIDE) as f32);
    }
    // Where three charts are averaged, their hills cancel a little.
    assert!(steepnesses.iter().all(|it| (0.6..1.3).contains(&(it / steepnesses[0]))), "{steepnesses:?}");
}

#[test]
fn each_slope_is_lit_by_how_it_faces_the_sun() {
    let lit = project(
        r#""hills": (kind: "noise/gradient", values: {"wavelength": 6000, "amplitude": 900}),
        "white": (kind: "material/pbr", values: {"albedo": 1}),
        "plain": (kind: "lighting/phong", values: {"specular": 0}),
        "sky": (kind: "sky/atmosphere", values: {"air": 0, "haze": 0, "ozone": 0, "ground": 0}),
        "sun": (kind: "lighting/sun", values: {"azimuth": 90, "elevation": -40}),
        "out": (kind: "output/planet", values: {"radius": 50000},
            links: {"height": "hills", "material": "white", "lighting": "plain", "sky": "sky", "sun": "sun"})"#,
    );
    let to_sun = TestRenderer::new(&lit, Channel::Lit).scene.sun.direction;
    for up in [Vec3::new(1.0, -1.0, 1.0), Vec3::X, Vec3::new(1.0, -0.4, -1.0)] {
        let (positions, lights) = look(&lit, Channel::Lit, over(up, 15e3));
        let ratio = |index: usize| {
            let facet =
                (positions[index + SIDE] - positions[index - SIDE]).cross(positions[index + 1] - positions[index - 1]);
            lights[index].y / facet.normalize().dot(to_sun)
        };
        let ratios = Vec::from_iter((1..SIDE - 1).flat_map(|y| (1..SIDE - 1).map(move |x| y * SIDE + x)).map(ratio));
        let mean = ratios.iter().sum::<f32>() / ratios.len() as f32;
        assert!(mean > 0.5 && ratios.iter().all(|it| (it / mean - 1.0).abs() < 0.08), "over {up}: about {mean}");
    }
}

#[test]
fn the_camera_rolls_straight_round_and_stays_above_the_ground() {
    let globe = PlanetGeometry { radius: RADIUS, range: [0.0; 2] };
    let start = Camera { pitch: 30.0, ..over(Vec3::new(0.3, 1.0, 0.2), 500.0) };
    let rolled =
        (0..100).fold(start, |camera, _| globe.rolled(&camera, Vec2::Y * std::f32::consts::TAU * RADIUS / 100.0));
    assert!(
        Vec3::from(rolled.target).distance(start.target.into()) < 20.0 && (rolled.heading - start.heading).abs() < 0.1,
        "{rolled:?}"
    );

    for up in [Vec3::Y, Vec3::new(-1.0, 0.2, 0.9), Vec3::new(0.1, -0.3, -1.0), Vec3::new(0.2, -1.0, 0.1)] {
        let buried =
            Camera { target: (Vec3::from(over(up, 1.0).target) - 1500.0 * up.normalize()).into(), ..over(up, 100.0) };
        let mut fixture = TestRenderer::new(&planet(), Channel::Albedo);
        let (positions, prepared) = fixture.positions(buried, [1; 2], Quality { footprint: 0.01, ..one_sample() });
        let clearance = positions[0].xyz().distance(prepared.view.eye);
        assert!((clearance - 2.0).abs() < 0.3, "over {up}: {clearance} m");
    }
}
