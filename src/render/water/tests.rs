//! Waves, reflection and absorption, against closed forms.

use glam::{Vec2, Vec3};

use crate::render::element::SceneElement;
use crate::render::test_support::*;

fn sea(settings: &str) -> Project {
    changed(&bare_with("water", r#""it": (kind: "scene/water"),"#), &format!("out.height=-500 {settings}"))
}

/// Where each pixel meets the water, at this time.
fn surface(fixture: &mut TestRenderer, camera: Camera, side: u32, time: f64) -> Vec<Vec3> {
    fixture.scene = fixture.scene.at(time);
    let (water_samples, PreparedView { view, .. }) =
        fixture.texels::<[f32; 4]>("water_samples", camera, [side; 2], one_sample());
    let pixel = |index: u32| Vec2::new((index % side) as f32, (index / side) as f32) + 0.5;
    (0..)
        .zip(water_samples)
        .map(|(index, [distance, ..])| view.eye + view.ray(pixel(index)).normalize() * distance)
        .collect()
}

#[test]
fn the_significant_height_follows_the_wind() {
    for wind in [4.0f32, 9.0, 16.0] {
        let mut fixture = TestRenderer::new(&sea(&format!("it.wind={wind}")), Channel::Lit);
        let camera = |place: f32| Camera {
            target: [place * 900.0, 0.0, 0.0],
            distance: 0.7 * wind * wind,
            ..from_above([1; 2])
        };
        let heights = (0..24).flat_map(|leg| surface(&mut fixture, camera(leg as f32), 160, 37.0 * f64::from(leg)));
        let (count, sum, squares) =
            heights.fold((0.0, 0.0, 0.0), |(n, a, b), at| (n + 1.0, a + f64::from(at.y), b + f64::from(at.y).powi(2)));
        let ratio = 4.0 * (squares / count - (sum / count).powi(2)).sqrt() / f64::from(0.21 * wind * wind / 9.81);
        eprintln!("at {wind} m/s the waves are {ratio:.3} of the spectrum's height");
        assert!((ratio - 1.0).abs() < 0.15);
    }
}

#[test]
fn waves_run_downwind() {
    let mut fixture = TestRenderer::new(&sea("it.wind_from=270 it.spread=0.1"), Channel::Lit);
    let camera = Camera { distance: 60.0, ..from_above([1; 2]) };
    let [before, after] = [0.0, 0.5].map(|time| surface(&mut fixture, camera, 160, time));
    // The pixels are a third of a metre, and the waves go about 3 m in that time.
    let mismatch = |shift: isize| {
        (1600..24000).map(|at: usize| (after[at.wrapping_add_signed(shift)].y - before[at].y).abs()).sum::<f32>()
    };
    assert!([-8, 0, 8 * 160, -8 * 160].iter().all(|&other| mismatch(8) < 0.7 * mismatch(other)));
}

#[test]
fn it_is_as_bright_from_afar_as_from_near() {
    let mut fixture = TestRenderer::new(&sea("sun.azimuth=270 sun.elevation=30"), Channel::Lit);
    // Away from the sun and into its glitter, steeply and at a grazing angle.
    for (heading, pitch) in [(90.0, 50.0), (90.0, 18.0), (270.0, 35.0), (270.0, 18.0)] {
        let mut brightness = |distance: f32| {
            let mut sum = 0.0;
            for leg in 0..16 {
                fixture.scene = fixture.scene.at(23.0 * f64::from(leg));
                let camera = Camera { target: [0.0, 0.0, 700.0 * leg as f32], heading, pitch, distance };
                sum += fixture.light(camera, [128, 48], one_sample()).iter().map(|light| light[1]).sum::<f32>();
            }
            sum
        };
        let [near, middle, far] = [12.0, 300.0, 6000.0].map(&mut brightness);
        eprintln!("towards {heading}° and {pitch}° down: {:.3} and {:.3} of that from near", middle / near, far / near);
        assert!([middle, far].iter().all(|other| (other / near - 1.0).abs() < 0.1));
    }
}

#[test]
fn the_bed_fades_by_beers_law() {
    let still = "it.waves=0 it.wind=0.1 it.color=0 it.tint=(0.2,0.5,0.8) it.clarity=4 sun.elevation=30";
    let seen = |depth: f32| {
        let mut fixture = TestRenderer::new(&sea(&format!("{still} out.height=-{depth}")), Channel::Lit);
        let camera = Camera { target: [3.3, 0.0, 1.7], distance: 30.0, ..from_above([9; 2]) };
        let light = fixture.light(camera, [9; 2], one_sample());
        Vec3::from(light[40])
    };
    let [shallow, deep, bottomless] = [1.0, 3.0, 400.0].map(seen);
    // The sun's ray is bent to 40.5° from the vertical, and the eye's goes straight up.
    let path = 2.0 * (1.0 / (60f32.to_radians().sin() / 1.333).asin().cos() + 1.0);
    let found = (deep - bottomless) / (shallow - bottomless);
    let expected = Vec3::new(0.2, 0.5, 0.8).powf(path / 4.0);
    assert!(found.abs_diff_eq(expected, 0.005), "{found} is not {expected}");
}

#[test]
fn still_water_mirrors_a_wall_as_far_below_its_foot_as_it_stands_above() {
    let nodes = r#""it": (kind: "scene/water", values: {"waves": 0, "wind": 0.1}), "here": (kind: "input/position"),
        "wall": (kind: "math/remap", values: {"from": (298, 302), "to": (-60, 40)}, links: {"value": "here.x"}),"#;
    let mut scene = changed(&bare_with("water", nodes), "white.albedo=(0.8,0,0)");
    scene.document.graph.connect(crate::document::Link { node: "wall", port: None }, "out", "height");
    let camera = Camera { target: [300.0, 5.0, 0.0], heading: 90.0, pitch: 0.0, distance: 300.0 };
    let light = TestRenderer::new(&scene, Channel::Lit).light(camera, [5, 400], Preset::Software.finished(None));
    let red = Vec::from_iter((0..400).filter(|row| light[5 * row + 2][0] > 1.5 * light[5 * row + 2][2]));
    let row_of = |height: f32| 200.0 - (height - 5.0) / 300.0 / (1.24 / 400.0);
    let found = [red[0], red[red.len() - 1] + 1].map(|row| row as f32);
    assert!((found[0] - row_of(40.0)).abs() < 2.0 && (found[1] - row_of(-40.0)).abs() < 3.0, "{found:?}");
}

#[test]
fn each_lake_lies_at_its_own_level_and_the_rest_is_dry() {
    let pits = r#""it": (kind: "scene/water", values: {"waves": 0}, links: {"level": "lakes.level"}),
    "lakes": (kind: "water/lakes", links: {"height": "land"}),
        "land": (kind: "paint/height",
            values: {"strokes": [("set", 50, 330, 0.9, 1, [(300, 0)]), ("add", -30, 120, 0.3, 1, [(300, 0)]), ("add", -30, 120, 0.3, 1, [(-300, 0)])]}),"#;
    let mut scene = bare_with("water", pits);
    scene.document.graph.connect(crate::document::Link { node: "land", port: None }, "out", "height");
    let camera = from_above([100; 2]);
    let heights = surface(&mut TestRenderer::new(&scene, Channel::Lit), camera, 100, 0.0);
    // Where there is none, the distance is 0, which is the eye.
    let found = [20, 81, 42].map(|column| heights[50 * 100 + column].y.round());
    assert_eq!(found, [0.0, 50.0, camera.distance.round()]);
}

#[test]
fn a_muted_element_costs_no_pass_and_stops_the_clock() {
    let mut dry = sea("");
    dry.document.graph.change_each(|name, _| name == "it", |node| node.muted = true);
    let fixture = TestRenderer::new(&dry, Channel::Lit);
    assert!(!super::Water.is_in(&fixture.scene));
    assert_eq!(fixture.scene.at(5.0).key(), fixture.scene.key());
}
