//! Tests the handles, the guides and the contour map, by where the pointer's gestures land in the world.

use eframe::egui::{PointerButton, Pos2};

use super::*;
use crate::files;

/// Level ground at 0, with a hill, a road and a pad that feed nothing.
const LEVEL: &str = r#"Project(
    version: 1,
    world: (size: (1000.0, 1000.0)),
    camera: (target: (0.0, 0.0, 0.0), heading: 0.0, pitch: 60.0, distance: 1500.0),
    nodes: {
        "grey": (kind: "material/pbr", at: (600, 120)),
        "hill": (kind: "landform/mountain", at: (0, 0), values: {"height": 100.0, "radius": 200.0}),
        "out": (kind: "output/terrain", at: (800, 0), links: {"material": "grey"}),
        "road": (kind: "terrain/road", at: (200, 0)),
        "site": (kind: "terrain/pad", at: (400, 0)),
    },
)
"#;

/// Where a place is on the contour map, which fits the world and a margin into the viewport.
fn on_map(editor: &TestEditor, east: f32, south: f32) -> Pos2 {
    let rect = editor.rect_of("Terrain");
    rect.center() + vec2(east, south) * rect.size().min_elem() / 1120.0
}

#[track_caller]
fn assert_near(editor: &TestEditor, input: &str, expected: &[f64], tolerance: f64) {
    fn numbers(value: &Value) -> Vec<f64> {
        value
            .items()
            .map_or_else(|| value.number().into_iter().collect(), |items| items.iter().flat_map(numbers).collect())
    }
    let (node, input) = input.split_once('.').unwrap();
    let found = numbers(&editor.node(node).values[input]);
    let is_near = found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(is_near, "{input} is {found:?}");
}

fn on_the_map(project: &str) -> TestEditor {
    let mut editor = TestEditor::paused(project);
    editor.click("Top");
    editor
}

#[test]
fn a_centre_a_radius_a_heading_and_a_height_follow_the_pointer_in_one_step_each() {
    let mut editor = on_the_map(LEVEL);
    editor.click("Node hill");
    let drag_to = |editor: &mut TestEditor, handle: &str, east, south| {
        editor.assert_one_undo_step(|editor| editor.drag(editor.center_of(handle), on_map(editor, east, south)));
    };
    drag_to(&mut editor, "Handle Centre", -100.0, 50.0);
    assert_near(&editor, "hill.centre", &[-100.0, 50.0], 2.0);
    drag_to(&mut editor, "Handle Radius", 200.0, 50.0);
    assert_near(&editor, "hill.radius", &[300.0], 3.0);
    drag_to(&mut editor, "Handle Direction", -100.0, 300.0);
    assert_near(&editor, "hill.direction", &[90.0], 1.0);
    let height = editor.center_of("Handle Height");
    editor.assert_one_undo_step(|editor| editor.drag(height, height - vec2(0.0, 40.0)));
    assert!(editor.node("hill").values["height"].number().unwrap() > 130.0);
}

#[test]
fn a_line_is_drawn_dragged_lengthened_typed_and_shortened() {
    let mut editor = on_the_map(LEVEL);
    editor.click("Node road");
    editor.press(NONE, Key::V);
    for (east, south) in [(-400.0, 0.0), (0.0, 0.0), (400.0, 0.0)] {
        editor.clicks(on_map(&editor, east, south), PointerButton::Primary, 1);
    }
    editor.right_click(on_map(&editor, 0.0, 400.0));
    assert_near(&editor, "road.points", &[-400.0, 0.0, 0.0, 0.0, 400.0, 0.0], 2.0);
    editor.assert_one_undo_step(|editor| {
        editor.drag(editor.center_of("Handle points before 2"), on_map(editor, -200.0, 200.0))
    });
    editor.assert_one_undo_step(|editor| editor.right_click(editor.center_of("Handle points point 3")));
    assert_near(&editor, "road.points", &[-400.0, 0.0, -200.0, 200.0, 400.0, 0.0], 3.0);
    editor.holding(SHIFT, |editor| {
        editor.drag(editor.center_of("Handle points point 1"), on_map(editor, -400.0, -100.0))
    });
    assert_near(&editor, "road.points", &[-400.0, -100.0, -200.0, 100.0, 400.0, -100.0], 4.0);

    editor.click("Handle points point 3");
    editor.click("Set     Point height");
    for (label, number) in [("    East", "450"), ("    Point height", "25")] {
        editor.fill(Role::SpinButton, label, number);
        editor.press(NONE, Key::Enter);
    }
    assert_near(&editor, "road.points", &[-400.0, -100.0, -200.0, 100.0, 450.0, -100.0, 25.0], 4.0);
    let width = editor.center_of("Handle points width 3");
    editor.drag(width, width + (width - editor.center_of("Handle points point 3")));
    assert_near(&editor, "road.points", &[-400.0, -100.0, -200.0, 100.0, 450.0, -100.0, 25.0, 16.0], 4.0);
    let last = editor.center_of("Profile point 3");
    editor.assert_one_undo_step(|editor| {
        editor.drag(editor.center_of("Profile point 1"), editor.center_of("Profile point 1").lerp(last, 1.0))
    });
    assert_near(&editor, "road.points", &[-400.0, -100.0, 25.0, -200.0, 100.0, 450.0, -100.0, 25.0, 16.0], 4.0);
    editor.hover(on_map(&editor, 0.0, 400.0));
    editor.press(NONE, Key::Delete);
    assert_eq!(editor.node("road").values["points"].items().unwrap().len(), 2);
}

#[test]
fn in_3d_a_point_lands_on_the_ground_under_the_pointer_and_the_camera_stays() {
    let mut editor = TestEditor::open(&[("project.ron", LEVEL)]);
    let camera = editor.session().camera;
    editor.click("Node site");
    let middle = editor.center_of("Terrain");
    editor.assert_one_undo_step(|editor| {
        editor.drag(editor.center_of("Handle points point 3"), middle + vec2(120.0, 0.0))
    });
    let corner: [f64; 2] = editor.node("site").values["points"].items().unwrap()[2].numbers().unwrap();
    assert!(corner[0] > 150.0 && corner[1].abs() < 3.0 && editor.session().camera == camera, "{corner:?}");
    assert!(editor.center_of("Handle points point 3").distance(middle + vec2(120.0, 0.0)) < 1.5);

    editor.click("Measure");
    editor.drag(middle - vec2(0.0, 1e-3), middle + vec2(-120.0, 0.0));
    let label = editor.labels().into_iter().find(|label| label.contains("across")).unwrap();
    let measured: f64 = label.split(' ').next().unwrap().parse().unwrap();
    assert!((measured - corner[0]).abs() < 3.0 && editor.session().camera == camera, "{label}");
    editor.click("Guides");
    editor.click("Human figure");
    assert!(editor.shows("Handle Figure") && editor.shows("Scale "));
}

#[test]
fn a_custom_node_has_the_handles_that_it_declares() {
    let definition = r#"Node(title: "Zone", inputs: [(name: "spot", type: Vec2, handle: Centre),
        (name: "sides", type: Vec2, default: (200, 200), handle: Size), (name: "facing", type: Float, handle: Heading)])"#;
    let project = plus(LEVEL, r#""zone": (kind: "mine/zone", at: (0, 170))"#);
    let files = [("project.ron", &*project), ("node-library/mine/zone.ron", definition)];
    let mut editor = TestEditor::with(&files, crate::test_support::gpu(), true);
    editor.click("Top");
    editor.click("Node zone");
    editor.drag(editor.center_of("Handle Sides"), on_map(&editor, 300.0, 50.0));
    editor.drag(editor.center_of("Handle Facing"), on_map(&editor, -300.0, 0.0));
    assert_near(&editor, "zone.sides", &[600.0, 100.0], 5.0);
    assert_near(&editor, "zone.facing", &[270.0], 1.0);
}

#[test]
fn the_contour_map_shows_the_land_and_a_picture_to_trace() {
    let mut editor =
        TestEditor::open(&[("project.ron", &LEVEL.replace(r#"links: {"mat"#, r#"links: {"height": "hill", "mat"#))]);
    editor.press(NONE, Key::T);
    editor.hover(on_map(&editor, 0.0, 0.0));
    editor.wait_until(|editor| editor.shows("Contours every 5 m"));
    assert!((editor.state().ground.at(glam::Vec2::ZERO) - editor.bake("hill", 1)[0]).abs() < 15.0);
    assert_eq!(editor.state().ground.at(glam::Vec2::splat(450.0)), 0.0);

    files::write_text(&editor.path("sketch.png"), "no picture").unwrap();
    editor.answer_with("sketch.png");
    editor.click("Guides");
    editor.choose("Trace over");
    editor.wait_until(|editor| editor.shows("sketch.png") && editor.shows("annot read"));
    image::RgbImage::from_pixel(30, 20, [200, 0, 0].into()).save(editor.path("sketch.png")).unwrap();
    editor.set("reference", "Opacity", "0.8");
    editor.wait_until(|editor| !editor.shows("annot read"));
    let texture = editor.harness.state_mut().state.queries.picture("sketch.png").unwrap().unwrap();
    assert!(editor.harness.output().shapes.iter().any(|clipped| clipped.shape.texture_id() == texture.id()));
    assert!(texture.size() == [30, 20] && editor.shows("Handle Size"));
}
