//! Tests the Export dialog, and exposing a value as a shader uniform.

use super::*;

fn open_dialog(editor: &mut TestEditor) {
    editor.press(CTRL, Key::E);
    editor.wait_until(|editor| editor.shows("Export now"));
}

fn pick(editor: &mut TestEditor, list: &str, option: &str) {
    editor.harness.get_by_role_and_label(Role::ComboBox, list).click();
    editor.harness.run_steps(12);
    editor.click(option);
}

#[test]
fn the_dialog_exports_what_was_chosen_and_the_project_keeps_the_choices() {
    let mut editor = TestEditor::paused(HILLS);
    open_dialog(&mut editor);
    pick(&mut editor, "For", "Unity");
    pick(&mut editor, "Samples", "65 by 65");
    pick(&mut editor, "Language", "GLSL");
    editor.click("Occlusion");
    editor.answer_with("game/land");
    editor.click("Choose…");
    editor.wait_until(|editor| editor.document().export.folder.is_some());
    editor.click("Export now");
    editor.wait_until(|editor| editor.shows("Exported 7 files"));
    assert!(editor.shows("Unity: Terrain Size") && editor.path("game/land/terrain.frag.glsl").exists());
    assert_eq!(editor.path("game/land/height.raw").metadata().unwrap().len(), 2 * 65 * 65);
    assert_eq!(editor.read("game/land/terrain.wgsl"), editor.session().project().compile().unwrap());

    editor.click("Close");
    editor.press(CTRL, Key::S);
    editor.wait_until(|editor| !editor.session().has_unsaved_edits());
    let kept = concat!(
        r#"export: (folder: "game/land", preset: Unity, size: (65, 65), "#,
        "maps: [Height, Albedo, Normal, Splat, Marked], shader: Glsl),"
    );
    assert!(editor.read("project.ron").contains(kept), "{}", editor.read("project.ron"));
}

#[test]
fn a_cancelled_export_leaves_the_earlier_files_and_no_litter() {
    let mut editor = TestEditor::paused(
        &HILLS.replace("version: 1,", "version: 1, export: (size: (30000, 30000), maps: [Height, Albedo]),"),
    );
    editor.write("export/height.tif", "earlier");
    open_dialog(&mut editor);
    editor.click("Export now");
    editor.wait_until(|editor| editor.shows("Baking"));
    editor.click("Cancel");
    editor.wait_until(|editor| editor.shows("was cancelled"));
    assert_eq!((editor.path("export").read_dir().unwrap().count(), &*editor.read("export/height.tif")), (1, "earlier"));
}

#[test]
fn a_failure_brings_the_dialog_back_with_its_reason() {
    let mut editor = TestEditor::paused(
        &HILLS.replace("version: 1,", r#"version: 1, export: (folder: "project.ron", size: (9, 9)),"#),
    );
    open_dialog(&mut editor);
    // Both come in one frame, so that the dialog is closed before the export can fail.
    editor.harness.get_by_label("Export now").click_accesskit();
    let escape = Event::Key { key: Key::Escape, physical_key: None, pressed: true, repeat: false, modifiers: NONE };
    editor.harness.input_mut().events.push(escape);
    editor.wait_until(|editor| editor.shows("Cannot write"));
}

#[test]
fn a_value_is_exposed_from_its_label() {
    let mut editor = TestEditor::paused(HILLS);
    editor.select(&["hills"]);
    editor.right_click(editor.harness.get_by_role_and_label(Role::Label, "Amplitude").rect().center());
    editor.assert_one_undo_step(|editor| editor.click("Uniform in exported shaders"));
    assert!(editor.session().project().compile().unwrap().contains("parameters.hills_amplitude"));
}
