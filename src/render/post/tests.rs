//! Automatic exposure, and motion vectors.

use glam::{Vec2, Vec4Swizzles};

use crate::render::pass::PassRecorder;
use crate::render::post::ExposureAdaptation;
use crate::render::test_support::*;

/// Grey ground, in the shadow of a high wall for 1100 m east of the middle.
fn shaded_plain() -> Project {
    project(
        r#""here": (kind: "input/position"), "grey": (kind: "material/pbr"), "film": (kind: "lighting/film"),
        "land": (kind: "math/remap", values: {"from": (-2, 0), "to": (400, 0)}, links: {"value": "here.x"}),
        "sun": (kind: "lighting/sun", values: {"azimuth": 270, "elevation": 20}),
        "lambert": (kind: "lighting/phong", values: {"specular": 0}),
        "out": (kind: "output/terrain",
            links: {"height": "land", "material": "grey", "lighting": "lambert", "sun": "sun", "film": "film"})"#,
    )
}

fn looking_down_at(east: f32) -> Camera {
    Camera { target: [east, 0.0, 0.0], heading: 0.0, pitch: 80.0, distance: 40.0 }
}

fn exposed_light(project: &Project, east: f32) -> f32 {
    let mut fixture = TestRenderer::new(project, Channel::Lit);
    let shot = fixture.shot(looking_down_at(east), [16; 2], one_sample());
    let light = fixture.renderer.draw_linear(&shot, &fixture.task).unwrap()[136];
    0.2126 * light[0] + 0.7152 * light[1] + 0.0722 * light[2]
}

#[test]
fn a_view_in_deep_shade_is_opened_up_unless_the_exposure_is_fixed() {
    let share_of_sunlit = |project: &Project| exposed_light(project, 200.0) / exposed_light(project, 3000.0);
    let fixed = share_of_sunlit(&changed(&shaded_plain(), "film.adaptation=0"));
    // With an adaptation of 0.8, a fifth of the difference in stops is left. The meter reads a draft, whose skylight
    // is an estimate.
    let adapted = share_of_sunlit(&shaded_plain());
    assert!(fixed < 0.25 && (adapted / fixed.powf(0.2) - 1.0).abs() < 0.15, "{fixed} and {adapted}");
}

#[test]
fn the_exposure_does_not_fight_a_change_of_albedo() {
    let [dark, pale] =
        [0.1, 0.4].map(|albedo| exposed_light(&changed(&shaded_plain(), &format!("grey.albedo={albedo}")), 3000.0));
    assert!((3.3..4.1).contains(&(pale / dark)), "{dark} and {pale}");
}

#[test]
fn the_tiles_of_a_large_picture_share_one_exposure() {
    // The first tile is mostly in shade, and the second all in the sun.
    let size = [2400, 2];
    let camera = Camera { target: [850.0, 0.0, 0.0], ..from_above(size) };
    let pixels = TestRenderer::new(&shaded_plain(), Channel::Lit).draw(camera, size, one_sample());
    assert!(pixels[2047][1].abs_diff(pixels[2048][1]) <= 2 && pixels[500][1] + 40 < pixels[2048][1]);
}

#[test]
fn a_moving_exposure_never_jumps_and_arrives() {
    let mut adaptation = ExposureAdaptation::default();
    adaptation.take_reading(0.0);
    adaptation.advance(0.0);
    adaptation.take_reading(-3.0);
    let stops = Vec::from_iter((0..400).map(|_| adaptation.advance(0.0)));
    assert!(stops[0] > -0.5 && stops.is_sorted_by(|a, b| a >= b) && stops[399] < -2.99);
}

#[test]
fn a_motion_vector_leads_to_where_its_point_was() {
    let hills = project(
        r#""h": (kind: "noise/fbm", values: {"amplitude": 90}), "out": (kind: "output/terrain", links: {"height": "h"})"#,
    );
    let mut fixture = TestRenderer::new(&hills, Channel::Albedo);
    let size = [80, 45];
    let earlier = fixture.prepare(
        Camera { target: [30.0, 0.0, 9.0], heading: 14.0, pitch: 33.0, distance: 450.0 },
        size,
        one_sample(),
    );
    let prepared =
        fixture.prepare(Camera { target: [0.0; 3], heading: 20.0, pitch: 30.0, distance: 400.0 }, size, one_sample());
    let window = crate::render::view::Window::whole(size);
    let Renderer { context, frames, .. } = &mut fixture.renderer;
    let destination = &super::Destination::new(&mut context.encoder, size.into());
    let resolve = super::Resolve::Reproject { history: None, frames: 0, is_playing: false };
    let mut passes = PassRecorder::new(context, prepared.uniforms(window, 0, Some(&earlier.view)));
    let terrain = &prepared.terrain;
    let frame =
        crate::render::frame::Frame { prepared: &prepared, window, terrain, resolve, destination, is_metered: false };
    frames.draw(&mut passes, frame).unwrap();
    let geometry = passes.target("geometry");
    context.end_frame();

    let texels = gpu().read_texture::<[half::f16; 8]>(&geometry).unwrap();
    let positions = positions_in(&gpu(), &geometry, &prepared.view).unwrap();
    assert!(positions.iter().filter(|place| place.w > 0.0).count() > 3000);
    for (index, (place, texel)) in positions.iter().zip(texels).enumerate().filter(|(_, (place, _))| place.w > 0.0) {
        let motion = Vec2::new(texel[2].into(), texel[3].into()) / 1024.0 / prepared.view.pixel_angle();
        let pixel = Vec2::new((index % 80) as f32, (index / 80) as f32) + 0.5;
        assert!((pixel + motion).distance(earlier.view.project(place.xyz()).unwrap()) < 0.02, "at {pixel}");
    }
}
