//! Tests the inspector's controls and the Layers panel.

use super::*;

fn amplitude(editor: &TestEditor) -> f64 {
    editor.node("hills").values["amplitude"].number().unwrap()
}

#[test]
fn numbers_are_typed_as_people_write_them_and_reset() {
    let mut editor = TestEditor::paused(HILLS);
    for (typed, meant) in [("0,5", 0.5), ("2*512", 1024.0), ("(3 + 4) / 2", 3.5), ("tall", 3.5)] {
        editor.set("hills", "Amplitude", typed);
        assert_eq!(amplitude(&editor), meant, "{typed}");
    }
    editor.assert_one_undo_step(|editor| editor.click("Reset Amplitude"));
    assert!(!editor.node("hills").values.contains_key("amplitude") && !editor.shows("Reset Amplitude"));
    editor.assert_one_undo_step(|editor| editor.click("Roll the dice"));
    assert!(matches!(editor.node("hills").values["seed"], Value::Int(1..)));
}

#[test]
fn a_slider_s_drag_is_one_step_and_shift_makes_it_fine() {
    let mut editor = TestEditor::paused(HILLS);
    editor.click("Node grey");
    let rail = editor.harness.get_by_role_and_label(Role::Slider, "Roughness").rect().shrink(3.0);
    let roughness = |editor: &TestEditor| editor.node("grey").values["roughness"].number().unwrap();
    editor.assert_one_undo_step(|editor| editor.drag(rail.left_center(), rail.center()));
    assert_eq!(roughness(&editor), 0.5);
    editor
        .assert_one_undo_step(|editor| editor.holding(SHIFT, |editor| editor.drag(rail.center(), rail.right_center())));
    assert!((roughness(&editor) - 0.55).abs() < 0.005, "{}", roughness(&editor));
}

#[test]
fn a_colour_is_picked_and_ramps_and_curves_are_drawn() {
    let nodes = r#""bend": (kind: "math/curve", at: (170, 110), values: {"curve": [(0, 0), (1, 1)]}),
        "tint": (kind: "color/ramp", at: (340, 110), values: {"ramp": [(0, 0), (1, 1)]})"#;
    let mut editor = TestEditor::paused(&plus(HILLS, nodes));
    let value = |editor: &TestEditor, node: &str, input: &str| editor.node(node).values[input].to_string();
    editor.click("Node bend");
    let plot = editor.rect_of("Curve editor").shrink(7.0);
    editor.assert_one_undo_step(|editor| editor.drag(plot.center(), plot.lerp_inside([0.25, 0.2])));
    assert_eq!(value(&editor, "bend", "curve"), "[(0.0, 0.0), (0.25, 0.8), (1.0, 1.0)]");
    editor.assert_one_undo_step(|editor| editor.right_click(plot.lerp_inside([0.25, 0.2])));
    assert!(editor.node("bend").values.get("curve").is_none_or(|curve| !curve.to_string().contains("0.8")));

    editor.click("Node tint");
    let bar = editor.rect_of("Ramp editor").shrink(6.0);
    editor.assert_one_undo_step(|editor| editor.drag(bar.center(), bar.lerp_inside([0.75, 0.5])));
    assert!(value(&editor, "tint", "ramp").contains("(0.75, (0.5, 0.5, 0.5))"));

    editor.click("Node grey");
    let well = editor.harness.get_by_role(Role::ColorWell).rect();
    editor.clicks(well.center(), eframe::egui::PointerButton::Primary, 1);
    // The square of saturation and value lies below the picker's numbers.
    let popup = editor
        .harness
        .ctx
        .memory(|memory| memory.area_rect(memory.areas().top_layer_id(eframe::egui::Order::Foreground)?.id));
    let square = popup.unwrap();
    editor.drag(square.center(), square.right_top() + vec2(20.0, -20.0));
    let mut channels: [f64; 3] = editor.node("grey").values["albedo"].numbers().unwrap();
    channels.sort_by(f64::total_cmp);
    assert_eq!([channels[0], channels[2]], [0.0, 1.0], "the brightest and purest of its hue");
}

#[test]
fn a_ramp_is_picked_from_the_swatches_or_taken_from_a_photograph() {
    let mut editor = TestEditor::paused(&plus(HILLS, r#""tint": (kind: "color/ramp", at: (340, 110))"#));
    let ramp = |editor: &TestEditor| editor.node("tint").values["ramp"].to_string();
    editor.click("Node tint");
    editor.click("Swatches");
    editor.assert_one_undo_step(|editor| editor.click("Moon"));
    assert!(ramp(&editor).starts_with("[(0.0, (0.102, 0.098, 0.093)), (0.18, "), "{}", ramp(&editor));

    image::RgbImage::from_pixel(8, 8, [188, 0, 0].into()).save(editor.path("photo.png")).unwrap();
    editor.answer_with("photo.png");
    editor.click("From photo…");
    editor.wait_until(|editor| ramp(editor) == "[(0.5, (0.503, 0.0, 0.0))]");
}

#[test]
fn a_range_is_dragged_over_the_terrain_s_own_values() {
    let mut editor = TestEditor::open(&[("project.ron", RAMP)]);
    editor.click("Node half");
    let label = "Histogram of altitude from -200 m to 200 m: 50% of the world";
    editor.wait_until(|editor| editor.shows(label));
    // The plot has a margin of 3% at each end.
    let plot = editor.rect_of(label).shrink2(vec2(5.0, 0.0));
    editor.assert_one_undo_step(|editor| {
        editor.drag(plot.center() - vec2(3.0, 0.0), plot.center() - vec2(plot.width() * 0.25 / 1.06, 0.0))
    });
    assert_eq!(editor.node("half").values["altitude"].numbers(), Some([-100.0, 900.0]));
    assert!(editor.shows("200 m: 75% of the world"));
}

#[test]
fn the_layer_list_gives_coverage_solo_and_order() {
    let mut editor = TestEditor::open(&[("project.ron", RAMP)]);
    let covers = |editor: &mut TestEditor, shares: &[&str]| {
        editor.wait_until(|editor| shares.iter().all(|share| editor.shows(share)))
    };
    covers(&mut editor, &["ground covers 50%", "half covers 25%", "quarter covers 25%"]);
    editor
        .assert_one_undo_step(|editor| editor.drag(editor.center_of("Layer quarter"), editor.center_of("Layer half")));
    assert_eq!(
        [editor.link("quarter.below"), editor.link("half.below"), editor.link("out.surface")],
        ["ground", "quarter", "half"]
    );
    covers(&mut editor, &["half covers 50%", "quarter covers 0%"]);

    let is_red = |[red, green, _, _]: &[u8; 4]| *red > green.saturating_add(60);
    assert!(editor.picture().iter().any(is_red));
    editor.click("Solo quarter");
    assert!(!editor.picture().iter().any(is_red));
    editor.click("Solo quarter");
    editor.assert_one_undo_step(|editor| editor.click("Mute half"));
    covers(&mut editor, &["ground covers 75%", "quarter covers 25%"]);
}

#[test]
fn the_first_layer_brings_a_ground_and_asks_for_its_material() {
    let mut editor = TestEditor::paused(HILLS);
    let height = editor.bake("out.surface", 20);
    editor.assert_one_undo_step(|editor| {
        editor.click("Add a layer…");
        editor.press(NONE, Key::Escape);
    });
    assert_eq!(
        ["ground.material", "layer.below", "out.surface", "out.height"].map(|input| editor.link(input)),
        ["grey", "ground", "layer", ""]
    );
    editor.click("Add a layer…");
    editor.enter("snow");
    assert_eq!([editor.link("snow_layer.below"), editor.link("snow_layer.material")], ["layer", "snow"]);
    assert_eq!([editor.link("out.surface")], *editor.selection());
    assert!(editor.bake("out.surface", 20) == height && editor.session().problems().is_empty());
}
