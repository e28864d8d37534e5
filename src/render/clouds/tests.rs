//! Clouds, against closed forms for their transmittance and coverage.

use glam::Vec2;
use half::f16;

use crate::render::test_support::*;

#[test]
fn an_even_cloud_dims_what_lies_behind_by_beers_law() {
    let fog = bare_with(
        "clouds",
        r#""it": (kind: "scene/clouds", values: {"base": 100, "thickness": 200, "density": 0.5, "visibility": 400}),"#,
    );
    let mut fixture = TestRenderer::new(&fog, Channel::Lit);
    // From below it, from within it, and from above it; with short steps and with long ones.
    for (height, pitch, crossed) in
        [(20.0, -50.0, 200.0), (240.0, -50.0, 60.0), (240.0, 50.0, 140.0), (900.0, 60.0, 200.0)]
    {
        for quality in [one_sample(), Quality { cloud_stride: 1, ..Preset::Software.draft(None) }] {
            let camera = Camera { target: [0.0, height, 0.0], heading: 0.0, pitch, distance: 0.01 };
            let (cloud_samples, prepared) = fixture.texels::<[f16; 4]>("cloud_light", camera, [16; 2], quality);
            for (index, cloud) in cloud_samples.iter().enumerate() {
                let ray = prepared.view.ray(Vec2::new((index % 16) as f32, (index / 16) as f32) + 0.5).normalize();
                let found = 1.0 - f32::from(cloud[3]);
                let expected = 0.05f32.powf(0.5 * crossed / ray.y.abs() / 400.0);
                assert!((found - expected).abs() < 0.005, "from {height} m along {ray}: {found} is not {expected}");
            }
        }
    }
}

#[test]
fn a_shadow_lies_where_the_sun_puts_it_and_drifts_with_the_wind() {
    let nodes = r#""it": (kind: "scene/clouds",
        values: {"base": 2000, "thickness": 20, "visibility": 0.3, "wind": 10, "wind_from": 270}, links: {"density": "west"}),
        "here": (kind: "input/position"),
        "west": (kind: "math/remap", values: {"from": (-2100, -2101)}, links: {"value": "here.x"}),"#;
    for form in ["volume", "flat"] {
        let mut fixture = TestRenderer::new(
            &changed(&bare_with("clouds", nodes), &format!("sun.azimuth=270 sun.elevation=45 it.form={form}")),
            Channel::Lit,
        );
        for (time, edge) in [(0.0, -90.0), (30.0, 210.0)] {
            fixture.scene = fixture.scene.at(time);
            let light = fixture.light(from_above([200, 2]), [200, 2], one_sample());
            let shaded = light[..200].iter().filter(|it| it[0] < 0.6 * light[199][0]).count();
            assert!((5.0 * shaded as f32 - 500.0 - edge).abs() <= 12.0, "{form} after {time} s: {shaded} pixels");
        }
    }
}

#[test]
fn cover_is_about_the_share_of_the_sky_that_is_filled() {
    let sky = bare_with(
        "clouds",
        r#""it": (kind: "scene/clouds", values: {"base": 100, "thickness": 30, "size": 65, "visibility": 3}),"#,
    );
    for cover in [0.0, 0.2, 0.5, 0.8, 1.0] {
        let mut fixture = TestRenderer::new(&changed(&sky, &format!("it.cover={cover}")), Channel::Lit);
        let (cloud_samples, _) =
            fixture.texels::<[f16; 4]>("cloud_light", from_above([200; 2]), [200; 2], one_sample());
        let share =
            cloud_samples.iter().filter(|cloud| f32::from(cloud[3]) > 0.5).count() as f32 / cloud_samples.len() as f32;
        eprintln!("a cover of {cover} fills {share:.2}");
        assert!((share - cover).abs() < 0.12);
    }
}
