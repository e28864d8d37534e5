//! Tests reloading when a project, a node or an imported file changes on disk.

use super::*;
use crate::raster;

#[test]
fn a_project_reloads_fails_and_recovers() {
    let mut editor = TestEditor::open(&[("project.ron", HILLS)]);
    let first = editor.picture();
    editor.write("project.ron", &HILLS.replace("90.0", "40.0"));
    editor.wait_until(|editor| editor.node("hills").values["amplitude"] == Value::Float(40.0));
    let second = editor.picture();
    assert_ne!(second, first);

    // Written in place this time, and not RON at all.
    std::fs::write(editor.path("project.ron"), &HILLS[..100]).unwrap();
    editor.wait_until(|editor| editor.shows("project.ron:5"));
    assert!(editor.node("hills").values["amplitude"] == Value::Float(40.0) && !editor.picture().is_empty());

    editor.write("project.ron", &HILLS.replace("noise/gradient", "noise/gradeint"));
    editor.wait_until(|editor| editor.preview().output.failure.is_some());
    assert!(editor.shows("did you mean") && !editor.shows("cannot be reloaded") && editor.picture() == second);

    editor.write("project.ron", HILLS);
    editor.wait_until(|editor| editor.preview().output.failure.is_none());
    assert!(editor.picture() == first && !editor.session().has_unsaved_edits());
}

#[test]
fn a_node_reloads_fails_on_its_own_line_and_recovers() {
    let ron = concat!(
        r#"Node(title: "Wave", inputs: [(name: "size", type: Float, default: 50.0)], "#,
        r#"outputs: [(name: "value", type: Float)])"#
    );
    let wgsl = "// A wave.\nfn eval(s: Sample, size: f32) -> f32 {\n    return size * sin(s.position.x / 90.0);\n}\n";
    let project = HILLS
        .replace(r#""noise/gradient", at: (0, 0), values: {"amplitude": 90.0, "wavelength": 300.0}"#, r#""my/wave""#);
    let mut editor = TestEditor::open(&[
        ("project.ron", &project),
        ("node-library/my/wave.ron", ron),
        ("node-library/my/wave.wgsl", wgsl),
    ]);
    editor.click("Problems");
    let after = |editor: &mut TestEditor, file: &str, text: &str| {
        let before = editor.session().project().library.clone();
        editor.write(&format!("node-library/my/{file}"), text);
        editor.wait_until(|editor| !Arc::ptr_eq(&before, &editor.session().project().library));
        editor.picture()
    };
    let first = editor.picture();
    let second = after(&mut editor, "wave.wgsl", &wgsl.replace("sin", "cos"));
    assert_ne!(second, first);

    assert!(after(&mut editor, "wave.wgsl", &wgsl.replace("sin", "sine")) == second);
    assert!(
        editor.shows("Node \"hills\"") && editor.shows("wave.wgsl:3: no definition in scope for identifier: `sine`")
    );
    assert!(after(&mut editor, "wave.wgsl", wgsl) == first && editor.preview().output.failure.is_none());

    assert!(after(&mut editor, "wave.ron", &ron.replace("Float,", "Flaot,")) == first && editor.shows("wave.ron:1"));
    assert!(
        after(&mut editor, "wave.ron", &ron.replace("50.0", "20.0")) != first
            && editor.preview().output.failure.is_none()
    );
}

#[test]
fn an_imported_file_reloads_even_in_a_folder_that_did_not_exist() {
    let project = HILLS.replace(
        r#""noise/gradient", at: (0, 0), values: {"amplitude": 90.0, "wavelength": 300.0}"#,
        r#""import/heightmap", values: {"path": "data/dem.tif"}"#,
    );
    let mut editor = TestEditor::open(&[("project.ron", &project)]);
    assert!(editor.shows("no such file"));
    let top = |editor: &TestEditor| editor.preview().output.land().map_or(0.0, |land| land.bounds.range[1].round());
    for height in [30.0, 80.0] {
        raster::write_floats(&editor.path("data/dem.tif"), [2, 2], &[0.0, height, 0.0, height]).unwrap();
        editor.wait_until(|editor| top(editor) == height && editor.preview().output.failure.is_none());
    }
}

#[test]
fn a_reload_never_overwrites_unsaved_edits_nor_a_save_the_file() {
    let mut editor = TestEditor::open(&[("project.ron", HILLS)]);
    editor.set("hills", "Seed", "4");
    let theirs = HILLS.replace("90.0", "40.0");
    editor.write("project.ron", &theirs);
    editor.wait_until(|editor| editor.shows("has changed on disk"));
    assert_eq!(editor.node("hills").values["seed"], Value::Int(4));

    editor.press(CTRL, Key::S);
    editor.click("Cancel");
    assert_eq!(editor.read("project.ron"), theirs);

    editor.click("Load the file");
    assert!(!editor.node("hills").values.contains_key("seed") && !editor.session().has_unsaved_edits());
    editor.press(CTRL, Key::Z);
    assert!(editor.node("hills").values["seed"] == Value::Int(4) && editor.session().has_unsaved_edits());
}
