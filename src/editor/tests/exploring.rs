//! Tests the Explore window: variations, locks, presets, snapshots and their wipe.

use super::*;

fn explore(editor: &mut TestEditor, tab: &str) {
    editor.click("Explore");
    editor.choose(tab);
}

#[test]
fn a_click_on_a_variation_reseeds_all_but_the_locked_nodes() {
    let mut editor = TestEditor::open(&[("project.ron", HILLS)]);
    let first = editor.bake("hills", 32);
    explore(&mut editor, "Variations");
    editor.wait_until(|editor| editor.harness.state().explore.gallery.drawn() == 8);
    editor.assert_one_undo_step(|editor| editor.click("Seed 2"));
    let second = editor.bake("hills", 32);
    assert!(second != first && editor.harness.state().explore.gallery.drawn() == 8);
    editor.harness.state_mut().state.session.selection = ["hills".into()].into();
    editor.assert_one_undo_step(|editor| editor.press(NONE, Key::K));
    editor.click("Seed 3");
    assert!(editor.document().seed == 3 && editor.bake("hills", 32) == second);
}

#[test]
fn a_preset_keeps_the_node_s_place_and_one_s_own_come_back_in_another_window() {
    let project = plus(
        HILLS,
        r#""peak": (kind: "landform/mountain", at: (250, 0), values: {"centre": (5.0, 6.0), "ridges": 7})"#,
    );
    let mut editor = TestEditor::paused(&project);
    editor.click("Node peak");
    editor.click("Presets…");
    editor.click("Save as a preset");
    editor.assert_one_undo_step(|editor| editor.click("Granite dome"));
    let values = |editor: &TestEditor| editor.node("peak").to_string().split("values: ").nth(1).unwrap().to_owned();
    assert_eq!(values(&editor), r#"{"centre": (5.0, 6.0), "form": "dome", "roughness": 0.25})"#);

    let mut editor = TestEditor::another_window(editor.quit());
    editor.press(NONE, Key::Escape);
    editor.add("mountain");
    editor.press(SHIFT, Key::P);
    editor.click("My preset");
    assert_eq!(editor.node("mountain").values, [("ridges".into(), Value::Int(7))].into());
}

#[test]
fn a_snapshot_is_drawn_beside_the_project_and_can_be_restored() {
    let mut editor = TestEditor::open(&[("project.ron", HILLS)]);
    let before = editor.picture();
    explore(&mut editor, "Snapshots");
    editor.assert_one_undo_step(|editor| editor.click("Take a snapshot"));
    editor.harness.state_mut().state.session.edit_graph(|graph| graph.set_value("hills", "seed", Some(Value::Int(5))));
    editor.click("Snapshot");
    let wiped = |editor: &TestEditor| {
        let preview = editor.harness.state().panels.viewport.wipe.as_ref()?.preview();
        Some(preview.output.picture.as_ref().filter(|_| preview.progress.is_none())?.to_image().unwrap().pixels)
    };
    editor.wait_until(|editor| wiped(editor).is_some());
    assert!(wiped(&editor).unwrap() == before && editor.picture() != before);
    let line = editor.center_of("Wipe");
    editor.drag(line, line + vec2(100.0, 0.0));
    assert!((editor.center_of("Wipe").x - line.x - 100.0).abs() < 1.0);
    editor.assert_one_undo_step(|editor| editor.click("Restore"));
    assert!(editor.picture() == before && editor.document().snapshots.len() == 1);
}
