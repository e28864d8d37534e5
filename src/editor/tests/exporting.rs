//! The Export dialog, and exposing a value.

use super::*;

fn open_dialog(rig: &mut Rig) {
    rig.press(CTRL, Key::E);
    rig.until(|rig| rig.shows("Export now"));
}

fn pick(rig: &mut Rig, list: &str, option: &str) {
    rig.harness.get_by_role_and_label(Role::ComboBox, list).click();
    rig.harness.run_steps(12);
    rig.click(option);
}

#[test]
fn the_dialog_exports_what_was_chosen_and_the_project_keeps_the_choices() {
    let mut rig = Rig::paused(HILLS);
    open_dialog(&mut rig);
    pick(&mut rig, "For", "Unity");
    pick(&mut rig, "Samples", "65 by 65");
    pick(&mut rig, "Language", "GLSL");
    rig.click("Occlusion");
    rig.answer_with("game/land");
    rig.click("Choose…");
    rig.until(|rig| rig.document().export.folder.is_some());
    rig.click("Export now");
    rig.until(|rig| rig.shows("Exported 7 files"));
    assert!(rig.shows("Unity: Terrain Size") && rig.path("game/land/terrain.frag.glsl").exists());
    assert_eq!(rig.path("game/land/height.raw").metadata().unwrap().len(), 2 * 65 * 65);
    assert_eq!(rig.read("game/land/terrain.wgsl"), rig.session().project().compile().unwrap());

    rig.click("Close");
    rig.press(CTRL, Key::S);
    rig.until(|rig| !rig.session().has_unsaved_edits());
    let kept = r#"export: (folder: "game/land", preset: Unity, size: (65, 65), maps: [Height, Albedo, Normal, Splat, Marked], shader: Glsl),"#;
    assert!(rig.read("project.ron").contains(kept), "{}", rig.read("project.ron"));
}

#[test]
fn a_cancelled_export_leaves_the_earlier_files_and_no_litter() {
    let mut rig = Rig::paused(
        &HILLS.replace("version: 1,", "version: 1, export: (size: (30000, 30000), maps: [Height, Albedo]),"),
    );
    rig.write("export/height.tif", "earlier");
    open_dialog(&mut rig);
    rig.click("Export now");
    rig.until(|rig| rig.shows("Baking"));
    rig.click("Cancel");
    rig.until(|rig| rig.shows("was cancelled"));
    assert_eq!((rig.path("export").read_dir().unwrap().count(), &*rig.read("export/height.tif")), (1, "earlier"));
}

#[test]
fn a_failure_brings_the_dialog_back_with_its_reason() {
    let mut rig =
        Rig::paused(&HILLS.replace("version: 1,", r#"version: 1, export: (folder: "project.ron", size: (9, 9)),"#));
    open_dialog(&mut rig);
    rig.click("Export now");
    rig.press(NONE, Key::Escape);
    rig.until(|rig| rig.shows("Cannot write"));
}

#[test]
fn a_value_is_exposed_from_its_label() {
    let mut rig = Rig::paused(HILLS);
    rig.select(&["hills"]);
    rig.right_click(rig.harness.get_by_role_and_label(Role::Label, "Amplitude").rect().center());
    rig.in_one_step(|rig| rig.click("Uniform in exported shaders"));
    assert!(rig.session().project().compile().unwrap().contains("parameters.hills_amplitude"));
}
