use super::*;

#[test]
fn add_wire_change_undo_save_and_reload() {
    let mut rig = Rig::open(&[("project.ron", HILLS)]);
    let plain = rig.picture();

    rig.add("terrace");
    rig.wire("hills.value", "terrace.height");
    rig.wire("terrace.height", "out.height");
    assert_eq!((&*rig.node("terrace").links["height"], &*rig.node("out").links["height"]), ("hills", "terrace"));
    let terraced = rig.picture();
    assert_ne!(terraced, plain);

    let built = rig.preview().effort.pipelines_built;
    rig.set("terrace", "Interval", "25");
    assert_eq!(rig.node("terrace").values["interval"], Value::Float(25.0));
    assert_ne!(rig.picture(), terraced);
    assert_eq!(rig.preview().effort.pipelines_built, built, "a value is data");

    rig.press(CTRL, Key::Z);
    assert!(rig.node("terrace").values.is_empty() && rig.picture() == terraced);

    rig.press(CTRL, Key::S);
    rig.until(|rig| !rig.session().has_unsaved_edits());
    let document = rig.session().document().clone();
    rig.press(CTRL, Key::N);
    rig.until(|rig| rig.session().name() == "Untitled");
    rig.answer_with("project.ron");
    rig.press(CTRL, Key::O);
    rig.until(|rig| rig.session().name() == "project.ron");
    assert!(*rig.session().document() == document && rig.picture() == terraced);

    let size = rig.preview().shown.picture.as_ref().unwrap().size;
    let rendered = Engine::new().unwrap().render(&Project::open(rig.path("project.ron")).unwrap(), size).unwrap();
    assert!(rendered.pixels == terraced, "the command line draws the viewport's picture");
}

#[test]
fn a_wrong_wire_is_refused_with_its_reason() {
    let mut rig = Rig::paused(HILLS);
    rig.wire("grey.material", "out.height");
    assert!(rig.shows("is a Material, but this input takes a Float") && !rig.session().has_unsaved_edits());

    rig.add("add");
    rig.wire("hills.value", "add.a");
    // Dropped on a header, a wire looks for an input, even one without a pin.
    rig.drag(rig.place_of("Output add.value"), rig.rect_of("Node hills").center_top() + vec2(0.0, 6.0));
    assert!(rig.shows("would make a cycle") && rig.node("hills").links.is_empty());
}

#[test]
fn moving_unwiring_and_deleting_are_one_step_each() {
    let mut rig = Rig::open(&[("project.ron", HILLS)]);
    let start = rig.session().document().clone();
    let picture = rig.picture();
    rig.drag(rig.place_of("Node hills"), rig.place_of("Node hills") + vec2(40.0, 0.0));
    assert_eq!(rig.node("hills").at, Some([40.0, 0.0]));
    rig.drag(rig.place_of("Input out.material"), rig.clearing());
    assert!(!rig.node("out").links.contains_key("material"));
    rig.press(NONE, Key::Delete);
    assert!(rig.session().document().graph.get("hills").is_none() && rig.node("out").links.is_empty());

    for _ in 0..3 {
        rig.press(CTRL, Key::Z);
    }
    assert!(*rig.session().document() == start && !rig.session().history().can_undo() && rig.picture() == picture);
    rig.press(CTRL | SHIFT, Key::Z);
    assert_eq!(rig.node("hills").at, Some([40.0, 0.0]));
}

#[test]
fn what_was_typed_is_kept_when_another_node_is_clicked() {
    let mut rig = Rig::paused(HILLS);
    rig.type_into("hills", Role::SpinButton, "Amplitude", "25");
    rig.type_into("grey", Role::TextInput, "Name", "stone");
    rig.click("Node out");
    assert_eq!(rig.node("hills").values["amplitude"], Value::Float(25.0));
    assert_eq!(rig.node("out").links["material"], "stone");
    assert_eq!(rig.session().selection, ["out".to_owned()].into());
}

#[test]
fn orbiting_changes_the_picture_and_not_the_project() {
    let mut rig = Rig::open(&[("project.ron", HILLS)]);
    let picture = rig.picture();
    let heading = rig.session().camera.unwrap().heading;
    rig.drag(rig.place_of("Terrain"), rig.place_of("Terrain") + vec2(100.0, 0.0));
    assert!(
        rig.session().camera.unwrap().heading > heading + 10.0
            && rig.picture() != picture
            && !rig.session().has_unsaved_edits()
    );
}

#[test]
fn leaving_asks_about_unsaved_edits_and_cancel_cancels() {
    let mut rig = Rig::paused(HILLS);
    rig.set("hills", "Seed", "4");
    rig.press(CTRL, Key::N);
    rig.click("Cancel");
    assert!(rig.session().has_unsaved_edits() && rig.read("project.ron") == HILLS);
    rig.press(CTRL, Key::N);
    rig.click("Save");
    rig.until(|rig| rig.session().name() == "Untitled");
    assert!(rig.read("project.ron").contains(r#""seed": 4"#));
}

#[test]
fn a_failed_save_is_reported_and_loses_nothing() {
    let mut rig = Rig::paused(HILLS);
    rig.set("hills", "Seed", "4");
    rig.answer_with("project.ron/inside-a-file.ron");
    rig.press(CTRL | SHIFT, Key::S);
    rig.until(|rig| rig.shows("Cannot write"));
    assert!(rig.session().has_unsaved_edits() && rig.session().name() == "project.ron");
}

#[test]
fn save_as_keeps_files_and_unknown_nodes() {
    let extras = r#""dem": (kind: "import/heightmap", values: {"path": "data/a.tif"}), "new": (kind: "from/future", values: {"x": Odd(1)}),"#;
    let mut rig = Rig::open(&[("project.ron", &HILLS.replace("nodes: {", &format!("nodes: {{{extras}")))]);
    rig.choose("Problems (");
    assert!(
        rig.preview().shown.picture.is_some() && rig.shows("unknown kind"),
        "a broken node that feeds no output does not blank the preview"
    );

    rig.answer_with("deeper/copy.ron");
    rig.press(CTRL | SHIFT, Key::S);
    rig.until(|rig| rig.session().name() == "copy.ron");
    let saved = rig.read("deeper/copy.ron");
    assert!(
        saved.contains(r#""path": "../data/a.tif""#)
            && saved.contains(r#""x": Odd(1)"#)
            && !rig.session().has_unsaved_edits()
    );
}
