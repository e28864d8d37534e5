use super::*;

fn amplitude(rig: &Rig) -> f64 {
    rig.node("hills").values["amplitude"].number().unwrap()
}

#[test]
fn numbers_are_typed_as_people_write_them_and_reset() {
    let mut rig = Rig::paused(HILLS);
    for (typed, meant) in [("0,5", 0.5), ("2*512", 1024.0), ("(3 + 4) / 2", 3.5), ("tall", 3.5)] {
        rig.set("hills", "Amplitude", typed);
        assert_eq!(amplitude(&rig), meant, "{typed}");
    }
    rig.in_one_step(|rig| rig.click("Reset Amplitude"));
    assert!(!rig.node("hills").values.contains_key("amplitude") && !rig.shows("Reset Amplitude"));
    rig.in_one_step(|rig| rig.click("Roll the dice"));
    assert!(matches!(rig.node("hills").values["seed"], Value::Int(1..)));
}

#[test]
fn a_slider_s_drag_is_one_step_and_shift_makes_it_fine() {
    let mut rig = Rig::paused(HILLS);
    rig.click("Node grey");
    let rail = rig.harness.get_by_role_and_label(Role::Slider, "Roughness").rect().shrink(3.0);
    let roughness = |rig: &Rig| rig.node("grey").values["roughness"].number().unwrap();
    rig.in_one_step(|rig| rig.drag(rail.left_center(), rail.center()));
    assert_eq!(roughness(&rig), 0.5);
    rig.in_one_step(|rig| rig.holding(SHIFT, |rig| rig.drag(rail.center(), rail.right_center())));
    assert!((roughness(&rig) - 0.55).abs() < 0.005, "{}", roughness(&rig));
}

#[test]
fn a_colour_is_picked_and_ramps_and_curves_are_drawn() {
    let nodes = r#""bend": (kind: "math/curve", at: (170, 110), values: {"curve": [(0, 0), (1, 1)]}),
        "tint": (kind: "color/ramp", at: (340, 110), values: {"ramp": [(0, 0), (1, 1)]})"#;
    let mut rig = Rig::paused(&plus(HILLS, nodes));
    let value = |rig: &Rig, node: &str, input: &str| rig.node(node).values[input].to_string();
    rig.click("Node bend");
    let plot = rig.rect_of("Curve editor").shrink(7.0);
    rig.in_one_step(|rig| rig.drag(plot.center(), plot.lerp_inside([0.25, 0.2])));
    assert_eq!(value(&rig, "bend", "curve"), "[(0.0, 0.0), (0.25, 0.8), (1.0, 1.0)]");
    rig.in_one_step(|rig| rig.right_click(plot.lerp_inside([0.25, 0.2])));
    assert!(rig.node("bend").values.get("curve").is_none_or(|curve| !curve.to_string().contains("0.8")));

    rig.click("Node tint");
    let bar = rig.rect_of("Ramp editor").shrink(6.0);
    rig.in_one_step(|rig| rig.drag(bar.center(), bar.lerp_inside([0.75, 0.5])));
    assert!(value(&rig, "tint", "ramp").contains("(0.75, (0.5, 0.5, 0.5))"));

    rig.click("Node grey");
    let well = rig.harness.get_by_role(Role::ColorWell).rect();
    rig.clicks(well.center(), eframe::egui::PointerButton::Primary, 1);
    // The square of saturation and value lies below the picker's numbers.
    let popup = rig
        .harness
        .ctx
        .memory(|memory| memory.area_rect(memory.areas().top_layer_id(eframe::egui::Order::Foreground)?.id));
    let square = popup.unwrap();
    rig.drag(square.center(), square.right_top() + vec2(20.0, -20.0));
    let mut channels: [f64; 3] = rig.node("grey").values["albedo"].numbers().unwrap();
    channels.sort_by(f64::total_cmp);
    assert_eq!([channels[0], channels[2]], [0.0, 1.0], "the brightest and purest of its hue");
}

#[test]
fn a_range_is_dragged_over_the_terrain_s_own_values() {
    let mut rig = Rig::open(&[("project.ron", RAMP)]);
    rig.click("Node half");
    let label = "Histogram of altitude from -200 m to 200 m: 50% of the world";
    rig.until(|rig| rig.shows(label));
    // The plot has a margin of 3% at each end.
    let plot = rig.rect_of(label).shrink2(vec2(5.0, 0.0));
    rig.in_one_step(|rig| {
        rig.drag(plot.center() - vec2(3.0, 0.0), plot.center() - vec2(plot.width() * 0.25 / 1.06, 0.0))
    });
    assert_eq!(rig.node("half").values["altitude"].numbers(), Some([-100.0, 900.0]));
    assert!(rig.shows("200 m: 75% of the world"));
}

#[test]
fn the_layer_list_gives_coverage_solo_and_order() {
    let mut rig = Rig::open(&[("project.ron", RAMP)]);
    let covers = |rig: &mut Rig, shares: &[&str]| rig.until(|rig| shares.iter().all(|share| rig.shows(share)));
    covers(&mut rig, &["ground covers 50%", "half covers 25%", "quarter covers 25%"]);
    rig.in_one_step(|rig| rig.drag(rig.place_of("Layer quarter"), rig.place_of("Layer half")));
    assert_eq!(
        [rig.link("quarter.below"), rig.link("half.below"), rig.link("out.surface")],
        ["ground", "quarter", "half"]
    );
    covers(&mut rig, &["half covers 50%", "quarter covers 0%"]);

    let is_red = |[red, green, _, _]: &[u8; 4]| *red > green.saturating_add(60);
    assert!(rig.picture().iter().any(is_red));
    rig.click("Solo quarter");
    assert!(!rig.picture().iter().any(is_red));
    rig.click("Solo quarter");
    rig.in_one_step(|rig| rig.click("Mute half"));
    covers(&mut rig, &["ground covers 75%", "quarter covers 25%"]);
}

#[test]
fn the_first_layer_brings_a_ground_and_asks_for_its_material() {
    let mut rig = Rig::paused(HILLS);
    let height = rig.bake("out.surface", 20);
    rig.in_one_step(|rig| {
        rig.click("Add a layer…");
        rig.press(NONE, Key::Escape);
    });
    assert_eq!(
        ["ground.material", "layer.below", "out.surface", "out.height"].map(|input| rig.link(input)),
        ["grey", "ground", "layer", ""]
    );
    rig.click("Add a layer…");
    rig.enter("snow");
    assert_eq!([rig.link("snow_layer.below"), rig.link("snow_layer.material")], ["layer", "snow"]);
    assert_eq!([rig.link("out.surface")], *rig.selection());
    assert!(rig.bake("out.surface", 20) == height && rig.session().problems().is_empty());
}
