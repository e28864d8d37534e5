//! Trees and rocks: where they stand, and where they are drawn.

use glam::{IVec2, Vec3, Vec3Swizzles, Vec4Swizzles};

use crate::eval::Instance;
use crate::render::test_support::*;

fn grove(settings: &str) -> Project {
    let nodes = r#""it": (kind: "scene/forest",
        values: {"spacing": 600, "density": 1, "glades": 0, "share": 0, "height": 30, "variety": 0}),"#;
    changed(&bare_with("forest", nodes), &format!("sun.azimuth=270 sun.elevation=45 {settings}"))
}

fn first_tree(fixture: &mut TestRenderer) -> Instance {
    fixture.scene.scatters[0].instances(fixture.renderer.evaluator(), &[IVec2::ZERO], &fixture.task).unwrap()[0][0]
}

#[test]
fn each_form_stands_on_its_foot_and_fills_its_height() {
    for form in ["conifer", "broadleaf", "pine", "poplar", "bush"] {
        let mut fixture = TestRenderer::new(&grove(&format!("it.form={form}")), Channel::Lit);
        let tree = first_tree(&mut fixture);
        for quality in [one_sample(), Preset::Software.draft(None)] {
            let camera =
                Camera { target: (tree.base + Vec3::Y * 15.0).into(), heading: 0.0, pitch: 0.0, distance: 70.0 };
            let (positions, _) = fixture.positions(camera, [200; 2], quality);
            let own = positions
                .iter()
                .filter(|it| it.w > 0.0 && it.y > 0.01 && it.xz().distance(tree.base.xz()) < 1.2 * tree.radius);
            let [low, high] = own.fold([f32::MAX, 0.0], |[low, high], it| [low.min(it.y), high.max(it.y)]);
            assert!(low < 0.5 && (24.0..=30.0).contains(&high), "a {form} goes from {low} to {high} m");
        }
    }
}

#[test]
fn a_trees_shadow_lies_away_from_the_sun() {
    let mut fixture = TestRenderer::new(&grove("it.form=pine"), Channel::Lit);
    let tree = first_tree(&mut fixture);
    let mut light_at = |east: f32| {
        let camera = Camera { target: (tree.base + Vec3::X * east).into(), heading: 0.0, pitch: 90.0, distance: 3.0 };
        fixture.light(camera, [64; 2], one_sample()).iter().map(|light| light[0]).sum::<f32>()
    };
    // The crown's middle is 23 m up.
    let [west, shadow, beyond] = [-23.0, 23.0, 48.0].map(&mut light_at);
    assert!(shadow < 0.4 * west && (beyond / west - 1.0).abs() < 0.03, "{west}, {shadow}, {beyond}");
}

#[test]
fn a_forest_keeps_its_colour_as_it_becomes_a_canopy() {
    let mut woods = changed(
        &bare_with("forest", r#""it": (kind: "scene/forest", values: {"glades": 0}),"#),
        "white.albedo=0.1 sun.elevation=35",
    );
    woods.set("sun.azimuth=90").unwrap();
    let mut fixture = TestRenderer::new(&woods, Channel::Lit);
    let camera = Camera { target: [0.0; 3], heading: 0.0, pitch: 40.0, distance: 900.0 };
    let [trees, canopy] = [384, 32].map(|side| {
        let has_trees = fixture.positions(camera, [side; 2], one_sample()).0.iter().any(|it| it.w > 0.0 && it.y > 3.0);
        assert_eq!(has_trees, side > 32);
        fixture.light(camera, [side; 2], one_sample()).into_iter().map(Vec3::from).sum::<Vec3>() / (side * side) as f32
    });
    eprintln!("trees {trees}, canopy {canopy}");
    assert!((canopy / trees - 1.0).abs().max_element() < 0.25, "{trees} becomes {canopy}");
}
