use super::*;
use crate::test_support::worst_difference;

#[test]
fn grouping_and_ungrouping_keep_the_terrain() {
    let mut rig = Rig::paused(RAMP);
    let before = [rig.bake("out.surface", 9), rig.bake("quarter.coverage", 9)];
    rig.select(&["slope", "grey", "ground"]);
    rig.in_one_step(|rig| rig.press(CTRL, Key::G));
    assert!(rig.link("half.below").starts_with("group") && rig.link("group.a") == "here.x");
    assert_eq!([rig.bake("out.surface", 9), rig.bake("quarter.coverage", 9)], before);

    rig.in_one_step(|rig| rig.press(CTRL | Modifiers::ALT, Key::G));
    assert!(rig.document().groups.is_empty() && rig.link("half.below") == "ground" && rig.link("slope.a") == "here.x");
    assert_eq!([rig.bake("out.surface", 9), rig.bake("quarter.coverage", 9)], before);
}

#[test]
fn a_value_is_exposed_and_the_group_goes_to_the_library_of_another_project() {
    let mut rig = Rig::paused(RAMP);
    rig.select(&["here", "slope"]);
    rig.press(CTRL, Key::G);
    rig.double_click(rig.place_of("Node group"));
    rig.fill(Role::TextInput, "Title", "Tilt");
    rig.press(NONE, Key::Enter);
    rig.click("Node slope");
    rig.right_click(rig.harness.get_by_role_and_label(Role::Label, "B").rect().center());
    rig.in_one_step(|rig| rig.click("Expose on the group"));
    rig.click("Project");
    let group = rig.selection()[0].to_owned();
    rig.set(&group, "B", "2");
    assert_eq!(rig.bake("out.surface", 3), [-4000.0, 0.0, 4000.0]);
    rig.click("Save to my library");
    rig.until(|rig| rig.desk().shelf.len() == 1);

    let mut other = Rig::beside(rig.quit());
    other.press(NONE, Key::Escape);
    other.until(|rig| rig.desk().shelf.len() == 1);
    other.add("tilt");
    let edge = other.document().world.size[0] as f32 / 20.0;
    assert!(worst_difference(&other.bake("tilt", 3), &[-edge, 0.0, edge]) < 1e-3);
}

#[test]
fn a_wire_to_the_spare_pin_makes_a_port() {
    let mut rig = Rig::paused(RAMP);
    rig.select(&["here", "slope"]);
    rig.press(CTRL, Key::G);
    rig.press(NONE, Key::Enter);
    let outputs = crate::document::GROUP_OUTPUTS.trim();
    rig.in_one_step(|rig| rig.wire("here.x", &format!("{outputs}.+")));
    rig.press(NONE, Key::Escape);
    assert_eq!(rig.bake("group.x", 3), [-2000.0, 0.0, 2000.0]);
}

#[test]
fn a_group_of_the_library_can_be_seen_and_not_changed() {
    let mut rig = Rig::paused(RAMP);
    rig.select(&["half"]);
    rig.press(NONE, Key::Enter);
    rig.click("Node cover");
    rig.press(NONE, Key::Delete);
    assert!(rig.shows("cannot be changed") && !rig.session().has_unsaved_edits());
}

#[test]
fn a_custom_node_follows_its_code_and_names_the_line_of_an_error() {
    let mut rig = Rig::paused(HILLS);
    rig.add("custom wgsl");
    rig.double_click(rig.place_of("Node custom"));
    let rewrite = |rig: &mut Rig, code: &str| {
        rig.harness.get_by_role(Role::MultilineTextInput).focus();
        rig.harness.run_steps(2);
        rig.press(CTRL, Key::A);
        rig.send(Event::Paste(code.into()));
    };
    let code = "fn eval(s: Sample, rise: f32) -> f32 {\n    let x = s.position.x;\n    return rise * x;\n}\n";
    rewrite(&mut rig, &code.replace("* x", "* y"));
    assert!(rig.shows("Line 3: no definition in scope for identifier: `y`"));
    rewrite(&mut rig, code);
    assert!(rig.shows("It compiles"));
    rig.click("Project");
    rig.set("custom", "Rise", "0,5");
    assert_eq!(rig.bake("custom", 3), [-1000.0, 0.0, 1000.0]);
    assert_eq!(Project::parse(&rig.document().to_string(), None).unwrap().document, rig.document());
}
