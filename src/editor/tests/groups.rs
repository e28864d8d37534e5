//! Tests grouping, ungrouping, a group's ports and custom nodes.

use super::*;
use crate::test_support::worst_difference;

#[test]
fn grouping_and_ungrouping_keep_the_terrain() {
    let mut editor = TestEditor::paused(RAMP);
    let before = [editor.bake("out.surface", 9), editor.bake("quarter.coverage", 9)];
    editor.select(&["slope", "grey", "ground"]);
    editor.assert_one_undo_step(|editor| editor.press(CTRL, Key::G));
    assert!(editor.link("half.below").starts_with("group") && editor.link("group.a") == "here.x");
    assert_eq!([editor.bake("out.surface", 9), editor.bake("quarter.coverage", 9)], before);

    editor.assert_one_undo_step(|editor| editor.press(CTRL | Modifiers::ALT, Key::G));
    assert!(
        editor.document().groups.is_empty()
            && editor.link("half.below") == "ground"
            && editor.link("slope.a") == "here.x"
    );
    assert_eq!([editor.bake("out.surface", 9), editor.bake("quarter.coverage", 9)], before);
}

#[test]
fn a_value_is_exposed_and_the_group_goes_to_the_library_of_another_project() {
    let mut editor = TestEditor::paused(RAMP);
    editor.select(&["here", "slope"]);
    editor.press(CTRL, Key::G);
    editor.double_click(editor.center_of("Node group"));
    editor.fill(Role::TextInput, "Title", "Tilt");
    editor.press(NONE, Key::Enter);
    editor.click("Node slope");
    editor.right_click(editor.harness.get_by_role_and_label(Role::Label, "B").rect().center());
    editor.assert_one_undo_step(|editor| editor.click("Expose on the group"));
    editor.click("Project");
    let group = editor.selection()[0].to_owned();
    editor.set(&group, "B", "2");
    assert_eq!(editor.bake("out.surface", 3), [-4000.0, 0.0, 4000.0]);
    editor.click("Save to my library");
    editor.wait_until(|editor| editor.state().user_library.len() == 1);

    let mut other = TestEditor::another_window(editor.quit());
    other.press(NONE, Key::Escape);
    other.wait_until(|editor| editor.state().user_library.len() == 1);
    other.add("tilt");
    let edge = other.document().world.size[0] as f32 / 20.0;
    assert!(worst_difference(&other.bake("tilt", 3), &[-edge, 0.0, edge]) < 1e-3);
}

#[test]
fn a_wire_to_the_spare_pin_makes_a_port() {
    let mut editor = TestEditor::paused(RAMP);
    editor.select(&["here", "slope"]);
    editor.press(CTRL, Key::G);
    editor.press(NONE, Key::Enter);
    let outputs = crate::document::GROUP_OUTPUTS.trim();
    editor.assert_one_undo_step(|editor| editor.wire("here.x", &format!("{outputs}.+")));
    editor.press(NONE, Key::Escape);
    assert_eq!(editor.bake("group.x", 3), [-2000.0, 0.0, 2000.0]);
}

#[test]
fn a_group_of_the_library_can_be_seen_and_not_changed() {
    let mut editor = TestEditor::paused(RAMP);
    editor.select(&["half"]);
    editor.press(NONE, Key::Enter);
    editor.click("Node cover");
    editor.press(NONE, Key::Delete);
    assert!(editor.shows("cannot be changed") && !editor.session().has_unsaved_edits());
}

#[test]
fn a_custom_node_follows_its_code_and_names_the_line_of_an_error() {
    let mut editor = TestEditor::paused(HILLS);
    editor.add("custom wgsl");
    editor.double_click(editor.center_of("Node custom"));
    let rewrite = |editor: &mut TestEditor, code: &str| {
        editor.harness.get_by_role(Role::MultilineTextInput).focus();
        editor.harness.run_steps(2);
        editor.press(CTRL, Key::A);
        editor.send(Event::Paste(code.into()));
    };
    let code = "fn eval(s: Sample, rise: f32) -> f32 {\n    let x = s.position.x;\n    return rise * x;\n}\n";
    rewrite(&mut editor, &code.replace("* x", "* y"));
    assert!(editor.shows("Line 3: no definition in scope for identifier: `y`"));
    rewrite(&mut editor, code);
    assert!(editor.shows("It compiles"));
    editor.click("Project");
    editor.set("custom", "Rise", "0,5");
    assert_eq!(editor.bake("custom", 3), [-1000.0, 0.0, 1000.0]);
    assert_eq!(Project::parse(&editor.document().to_string(), None).unwrap().document, editor.document());
}
