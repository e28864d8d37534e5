//! Tests the basic editing loop: adding, wiring, changing values, undoing and saving.

use super::*;

#[test]
fn add_wire_change_undo_save_and_reload() {
    let mut editor = TestEditor::open(&[("project.ron", HILLS)]);
    let plain = editor.picture();

    editor.add("terrace");
    editor.wire("hills.value", "terrace.height");
    editor.wire("terrace.height", "out.height");
    assert_eq!((&*editor.node("terrace").links["height"], &*editor.node("out").links["height"]), ("hills", "terrace"));
    let terraced = editor.picture();
    assert_ne!(terraced, plain);

    let built = editor.preview().effort.pipelines_built;
    editor.set("terrace", "Interval", "25");
    assert_eq!(editor.node("terrace").values["interval"], Value::Float(25.0));
    assert_ne!(editor.picture(), terraced);
    assert_eq!(editor.preview().effort.pipelines_built, built, "a value is data");

    editor.press(CTRL, Key::Z);
    assert!(editor.node("terrace").values.is_empty() && editor.picture() == terraced);

    editor.press(CTRL, Key::S);
    editor.wait_until(|editor| !editor.session().has_unsaved_edits());
    let document = editor.session().document().clone();
    editor.press(CTRL, Key::N);
    editor.wait_until(|editor| editor.session().name() == "Untitled");
    editor.answer_with("project.ron");
    editor.press(CTRL, Key::O);
    editor.wait_until(|editor| editor.session().name() == "project.ron");
    assert!(*editor.session().document() == document && editor.picture() == terraced);

    let size = editor.preview().output.picture.as_ref().unwrap().size();
    let shot = crate::Shot { quality: editor.preview().measured_preset, ..crate::Shot::new(size) };
    let rendered = Engine::new().unwrap().shoot(&Project::open(editor.path("project.ron")).unwrap(), &shot).unwrap();
    assert!(rendered.pixels == terraced, "the command line draws the viewport's picture");
}

#[test]
fn a_wrong_wire_is_refused_with_its_reason() {
    let mut editor = TestEditor::paused(HILLS);
    editor.wire("grey.material", "out.height");
    assert!(editor.shows("is a Material, but this input takes a Float") && !editor.session().has_unsaved_edits());

    editor.add("add");
    editor.wire("hills.value", "add.a");
    // Dropped on a header, a wire looks for an input, even one without a pin.
    editor.drag(editor.center_of("Output add.value"), editor.rect_of("Node hills").center_top() + vec2(0.0, 6.0));
    assert!(editor.shows("would make a cycle") && editor.node("hills").links.is_empty());
}

#[test]
fn moving_unwiring_and_deleting_are_one_step_each() {
    let mut editor = TestEditor::open(&[("project.ron", HILLS)]);
    let start = editor.session().document().clone();
    let picture = editor.picture();
    editor.drag(editor.center_of("Node hills"), editor.center_of("Node hills") + vec2(40.0, 0.0));
    assert_eq!(editor.node("hills").at, Some([40.0, 0.0]));
    editor.drag(editor.center_of("Input out.material"), editor.empty_spot());
    assert!(!editor.node("out").links.contains_key("material"));
    editor.press(NONE, Key::Delete);
    assert!(editor.session().document().graph.get("hills").is_none() && editor.node("out").links.is_empty());

    for _ in 0..3 {
        editor.press(CTRL, Key::Z);
    }
    assert!(
        *editor.session().document() == start && !editor.session().history().can_undo() && editor.picture() == picture
    );
    editor.press(CTRL | SHIFT, Key::Z);
    assert_eq!(editor.node("hills").at, Some([40.0, 0.0]));
}

#[test]
fn what_was_typed_is_kept_when_another_node_is_clicked() {
    let mut editor = TestEditor::paused(HILLS);
    editor.type_into("hills", Role::SpinButton, "Amplitude", "25");
    editor.type_into("grey", Role::TextInput, "Name", "stone");
    editor.click("Node out");
    assert_eq!(editor.node("hills").values["amplitude"], Value::Float(25.0));
    assert_eq!(editor.node("out").links["material"], "stone");
    assert_eq!(editor.session().selection, ["out".to_owned()].into());
}

#[test]
fn orbiting_changes_the_picture_and_not_the_project() {
    let mut editor = TestEditor::open(&[("project.ron", HILLS)]);
    let picture = editor.picture();
    let heading = editor.session().camera.unwrap().heading;
    editor.drag(editor.center_of("Terrain"), editor.center_of("Terrain") + vec2(100.0, 0.0));
    assert!(
        editor.session().camera.unwrap().heading > heading + 10.0
            && editor.picture() != picture
            && !editor.session().has_unsaved_edits()
    );
}

#[test]
fn leaving_asks_about_unsaved_edits_and_cancel_cancels() {
    let mut editor = TestEditor::paused(HILLS);
    editor.set("hills", "Seed", "4");
    editor.press(CTRL, Key::N);
    editor.click("Cancel");
    assert!(editor.session().has_unsaved_edits() && editor.read("project.ron") == HILLS);
    editor.press(CTRL, Key::N);
    editor.click("Save");
    editor.wait_until(|editor| editor.session().name() == "Untitled");
    assert!(editor.read("project.ron").contains(r#""seed": 4"#));
}

#[test]
fn a_failed_save_is_reported_and_loses_nothing() {
    let mut editor = TestEditor::paused(HILLS);
    editor.set("hills", "Seed", "4");
    editor.answer_with("project.ron/inside-a-file.ron");
    editor.press(CTRL | SHIFT, Key::S);
    editor.wait_until(|editor| editor.shows("Cannot write"));
    assert!(editor.session().has_unsaved_edits() && editor.session().name() == "project.ron");
}

#[test]
fn save_as_keeps_files_and_unknown_nodes() {
    let extras = r#""dem": (kind: "import/heightmap", values: {"path": "data/a.tif"}),
        "new": (kind: "from/future", values: {"x": Odd(1)}),"#;
    let mut editor = TestEditor::open(&[("project.ron", &HILLS.replace("nodes: {", &format!("nodes: {{{extras}")))]);
    editor.choose("Problems (");
    assert!(
        editor.preview().output.picture.is_some() && editor.shows("unknown kind"),
        "a broken node that feeds no output does not blank the preview"
    );

    editor.answer_with("deeper/copy.ron");
    editor.press(CTRL | SHIFT, Key::S);
    editor.wait_until(|editor| editor.session().name() == "copy.ron");
    let saved = editor.read("deeper/copy.ron");
    assert!(
        saved.contains(r#""path": "../data/a.tif""#)
            && saved.contains(r#""x": Odd(1)"#)
            && !editor.session().has_unsaved_edits()
    );
}
