//! The ray marcher, against closed forms and against the mesh.

use glam::{Vec2, Vec4Swizzles};

use super::mesh_tests::{SIZE, share_within, views};
use crate::document::Link;
use crate::render::test_support::*;

fn hills() -> Project {
    project(
        r#""hills": (kind: "noise/fbm", values: {"wavelength": 500, "amplitude": 160, "seed": 2}),
        "grey": (kind: "material/pbr"),
        "it": (kind: "scene/marcher"),
        "out": (kind: "output/terrain", links: {"height": "hills", "material": "grey", "marcher": "it"})"#,
    )
}

fn marched(project: &Project, camera: Camera, size: [u32; 2]) -> (Vec<Vec4>, PreparedView) {
    let mut fixture = TestRenderer::new(project, Channel::Albedo);
    assert!(fixture.scene.marcher.is_some());
    fixture.positions(camera, size, one_sample())
}

#[test]
fn rays_meet_a_tilted_plane_where_geometry_says() {
    let mut plane = bare_with(
        "marcher",
        r#""it": (kind: "scene/marcher"), "here": (kind: "input/position"),
        "tilt": (kind: "math/multiply", values: {"b": 0.2}, links: {"a": "here.x"}),"#,
    );
    plane.document.graph.connect(Link::split("tilt", |_| true), "out", "height");
    plane.document.world.beyond = EdgeMode::Cut;
    let (positions, frame) =
        marched(&plane, Camera { target: [0.0; 3], heading: 40.0, pitch: 30.0, distance: 1300.0 }, [64; 2]);
    let view = frame.view;
    let mut counts = [0; 3];
    for (index, place) in positions.iter().enumerate() {
        let ray = view.ray(Vec2::new((index % 64) as f32, (index / 64) as f32) + 0.5);
        let met = view.eye + ray * (0.2 * view.eye.x - view.eye.y) / (ray.y - 0.2 * ray.x);
        if met.x.abs().max(met.z.abs()) < 499.0 {
            assert!(place.w > 0.0 && place.xyz().distance(met) < 0.01, "{place} is not {met}");
        } else if place.w < 0.0 {
            assert!(
                (place.x.abs().max(place.z.abs()) - 500.0).abs() < 0.01 && place.y < 0.2 * place.x,
                "{place} is on no wall"
            );
        }
        counts[usize::from(place.w >= 0.0) + usize::from(place.w > 0.0)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 50), "walls, sky and ground: {counts:?}");
}

/// Run with `--nocapture` for the figures in `docs/engineering/measurements.md`.
#[test]
fn the_defaults_miss_little_and_agree_with_the_mesh() {
    const SMALL: [u32; 2] = [128, 72];
    let with = |settings: &str| changed(&hills(), &format!("it.reach=3000 {settings}"));
    let mut hits = 0;
    let mut missed = 0;
    let mut strayed = 0;
    let mut missed_in_haste = 0;
    for camera in views(1000.0, 60.0) {
        let (truth, frame) = marched(&with("it.by_distance=0.0002 it.by_height=0.02 it.steps=100000"), camera, SMALL);
        let [found, hasty] =
            ["", "it.by_distance=0.2 it.by_height=3"].map(|settings| marched(&with(settings), camera, SMALL).0);
        for ((truth, found), hasty) in truth.iter().zip(found).zip(hasty).filter(|((truth, _), _)| truth.w > 0.0) {
            hits += 1;
            missed += usize::from(found.w == 0.0);
            strayed += usize::from(found.xyz().distance(truth.xyz()) > 0.01 * truth.xyz().distance(frame.view.eye));
            missed_in_haste += usize::from(hasty.w == 0.0);
        }

        let (positions, frame) = marched(&hills(), camera, SIZE);
        let share = share_within(one_sample().tolerance, &positions, &frame.view, &frame.land());
        eprintln!("{share:.4} of the marcher's points lie within the mesh's tolerance");
        assert!(share >= 0.99);
    }
    eprintln!(
        "Of {hits} hits, {missed} are missed, and {strayed} are missed or over 1% away; {missed_in_haste} with long steps"
    );
    assert!(1000 * strayed < hits && 1000 * missed_in_haste > hits);
}

#[test]
fn the_heat_map_shows_that_grazing_rays_cost_most() {
    let mut fixture = TestRenderer::new(&changed(&hills(), "hills.amplitude=20"), Channel::Steps);
    let pixels = fixture.draw(
        Camera { target: [0.0, 12.0, 0.0], heading: 0.0, pitch: 0.0, distance: 0.1 },
        [8, 64],
        one_sample(),
    );
    let [sky, skyline, foreground] = [2, 32, 62].map(|row| pixels[8 * row + 4][0]);
    assert!(skyline > sky + 40 && skyline > foreground + 20, "{sky}, {skyline}, {foreground}");
}
