use super::*;
use crate::raster;

#[test]
fn a_project_reloads_fails_and_recovers() {
    let mut rig = Rig::open(&[("project.ron", HILLS)]);
    let first = rig.picture();
    rig.write("project.ron", &HILLS.replace("90.0", "40.0"));
    rig.until(|rig| rig.node("hills").values["amplitude"] == Value::Float(40.0));
    let second = rig.picture();
    assert_ne!(second, first);

    // Written in place this time, and not RON at all.
    std::fs::write(rig.path("project.ron"), &HILLS[..100]).unwrap();
    rig.until(|rig| rig.shows("project.ron:5"));
    assert!(rig.node("hills").values["amplitude"] == Value::Float(40.0) && !rig.picture().is_empty());

    rig.write("project.ron", &HILLS.replace("noise/gradient", "noise/gradeint"));
    rig.until(|rig| rig.preview().shown.failure.is_some());
    assert!(rig.shows("did you mean") && !rig.shows("cannot be reloaded") && rig.picture() == second);

    rig.write("project.ron", HILLS);
    rig.until(|rig| rig.preview().shown.failure.is_none());
    assert!(rig.picture() == first && !rig.session().has_unsaved_edits());
}

#[test]
fn a_node_reloads_fails_on_its_own_line_and_recovers() {
    let ron = r#"Node(title: "Wave", inputs: [(name: "size", type: Float, default: 50.0)], outputs: [(name: "value", type: Float)])"#;
    let wgsl = "// A wave.\nfn eval(s: Sample, size: f32) -> f32 {\n    return size * sin(s.position.x / 90.0);\n}\n";
    let project = HILLS
        .replace(r#""noise/gradient", at: (0, 0), values: {"amplitude": 90.0, "wavelength": 300.0}"#, r#""my/wave""#);
    let mut rig =
        Rig::open(&[("project.ron", &project), ("node-library/my/wave.ron", ron), ("node-library/my/wave.wgsl", wgsl)]);
    rig.click("Problems");
    let after = |rig: &mut Rig, file: &str, text: &str| {
        let before = rig.session().project().library.clone();
        rig.write(&format!("node-library/my/{file}"), text);
        rig.until(|rig| !Arc::ptr_eq(&before, &rig.session().project().library));
        rig.picture()
    };
    let first = rig.picture();
    let second = after(&mut rig, "wave.wgsl", &wgsl.replace("sin", "cos"));
    assert_ne!(second, first);

    assert!(after(&mut rig, "wave.wgsl", &wgsl.replace("sin", "sine")) == second);
    assert!(rig.shows("Node \"hills\"") && rig.shows("wave.wgsl:3: no definition in scope for identifier: `sine`"));
    assert!(after(&mut rig, "wave.wgsl", wgsl) == first && rig.preview().shown.failure.is_none());

    assert!(after(&mut rig, "wave.ron", &ron.replace("Float,", "Flaot,")) == first && rig.shows("wave.ron:1"));
    assert!(
        after(&mut rig, "wave.ron", &ron.replace("50.0", "20.0")) != first && rig.preview().shown.failure.is_none()
    );
}

#[test]
fn an_imported_file_reloads_even_in_a_folder_that_did_not_exist() {
    let project = HILLS.replace(
        r#""noise/gradient", at: (0, 0), values: {"amplitude": 90.0, "wavelength": 300.0}"#,
        r#""import/heightmap", values: {"path": "data/dem.tif"}"#,
    );
    let mut rig = Rig::open(&[("project.ron", &project)]);
    assert!(rig.shows("no such file"));
    let top = |rig: &Rig| rig.preview().shown.land().map_or(0.0, |land| land.outline.range[1].round());
    for height in [30.0, 80.0] {
        raster::write_floats(&rig.path("data/dem.tif"), [2, 2], &[0.0, height, 0.0, height]).unwrap();
        rig.until(|rig| top(rig) == height && rig.preview().shown.failure.is_none());
    }
}

#[test]
fn a_reload_never_overwrites_unsaved_edits_nor_a_save_the_file() {
    let mut rig = Rig::open(&[("project.ron", HILLS)]);
    rig.set("hills", "Seed", "4");
    let theirs = HILLS.replace("90.0", "40.0");
    rig.write("project.ron", &theirs);
    rig.until(|rig| rig.shows("has changed on disk"));
    assert_eq!(rig.node("hills").values["seed"], Value::Int(4));

    rig.press(CTRL, Key::S);
    rig.click("Cancel");
    assert_eq!(rig.read("project.ron"), theirs);

    rig.click("Load the file");
    assert!(!rig.node("hills").values.contains_key("seed") && !rig.session().has_unsaved_edits());
    rig.press(CTRL, Key::Z);
    assert!(rig.node("hills").values["seed"] == Value::Int(4) && rig.session().has_unsaved_edits());
}
