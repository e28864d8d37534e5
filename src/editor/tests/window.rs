//! Tests the window as a whole: the start screen, dropped files, preferences, layout and the Help menu.

use super::*;
use crate::editor::commands::KEY_BINDINGS;
use crate::editor::file_picker::PickerReply;
use crate::starter::EXAMPLES;

#[test]
fn the_start_screen_offers_examples_and_recent_files() {
    let mut editor = TestEditor::another_window(TestEditor::paused(HILLS).quit());
    assert!(EXAMPLES.iter().all(|example| editor.shows(example.title)));
    editor.click("project.ron");
    editor.wait_until(|editor| editor.session().name() == "project.ron");
    editor.click("Help");
    editor.choose("Start screen");
    editor.click("Desert canyon");
    editor.wait_until(|editor| editor.document().graph == crate::starter::example(2).document.graph);
}

#[test]
fn a_project_an_elevation_file_and_a_texture_folder_can_be_dropped() {
    let mut editor = TestEditor::paused(HILLS);
    std::fs::create_dir(editor.path("moss")).unwrap();
    image::RgbImage::from_pixel(4, 4, [0, 255, 0].into()).save(editor.path("moss/Moss001_1K_Color.png")).unwrap();
    editor.drop_file("moss");
    editor
        .wait_until(|editor| editor.document().graph.get("scan").is_some_and(|node| node.values.contains_key("path")));
    assert_eq!(editor.bake("scan", 1), [0.0, 1.0, 0.0]);

    editor.write("dem.asc", "ncols 3\nnrows 2\nxllcorner 500000\nyllcorner 4000000\ncellsize 50\n1 2 3\n1 2 3\n");
    editor.drop_file("dem.asc");
    editor.wait_until(|editor| editor.shows("What is it for?"));
    editor.click("Start a project on it");
    editor.click("Don't save");
    editor.wait_until(|editor| editor.document().world.size == [100.0, 50.0]);

    editor.write("notes.txt", "no project");
    editor.drop_file("notes.txt");
    editor.wait_until(|editor| editor.shows("That did not work"));
    editor.click("OK");
    editor.write("ramp.ron", RAMP);
    editor.drop_file("ramp.ron");
    editor.wait_until(|editor| editor.session().name() == "ramp.ron" || editor.shows("Don't save"));
}

#[test]
fn without_a_file_dialog_the_path_is_typed() {
    let mut editor = TestEditor::paused(HILLS);
    editor.answer(PickerReply::Type(editor.path("project.ron")));
    editor.press(CTRL | SHIFT, Key::S);
    assert!(editor.shows("That file exists"));
    editor.press(CTRL, Key::A);
    let typed = editor.path("typed").display().to_string();
    editor.enter(&typed);
    editor.wait_until(|editor| editor.read("typed.ron") == HILLS);
}

#[test]
fn layout_and_preferences_outlast_the_window_and_stay_out_of_the_project() {
    let mut editor = TestEditor::paused(HILLS);
    let edge = editor.rect_of("Terrain").right_center() + vec2(1.5, 0.0);
    editor.drag(edge, edge - vec2(200.0, 0.0));
    let width = editor.rect_of("Terrain").width();
    assert!((width + 200.0 - edge.x).abs() < 5.0 && !editor.session().has_unsaved_edits());
    let mut editor = TestEditor::another_window(editor.quit());
    editor.press(NONE, Key::Escape);
    assert_eq!(editor.rect_of("Terrain").width(), width);

    editor.click("View");
    editor.choose("Display scale");
    editor.click("150%");
    let editor = TestEditor::another_window(editor.quit());
    assert_eq!(editor.harness.ctx.zoom_factor(), 1.5);

    let damaged = ["home/layout.ron", "home/preferences.ron"].map(|file| (file, "(scale: -3, root: 7"));
    let editor = TestEditor::with(&[("project.ron", HILLS), damaged[0], damaged[1]], crate::test_support::gpu(), true);
    assert!(editor.harness.ctx.zoom_factor() == 1.0 && editor.shows("Node hills"));
}

#[test]
fn the_sheet_lists_every_shortcut() {
    let mut editor = TestEditor::paused(HILLS);
    editor.press(NONE, Key::F1);
    assert!(KEY_BINDINGS.iter().all(|binding| binding.keys.is_empty() || editor.shows(binding.label)));
}

#[test]
fn the_status_line_gives_times_and_an_idle_editor_asks_for_no_frames() {
    let mut editor = TestEditor::open(&[("project.ron", HILLS)]);
    assert!(editor.shows("Frame ") && editor.shows("Compile "));
    let delay =
        |editor: &TestEditor| editor.harness.output().viewport_output[&eframe::egui::ViewportId::ROOT].repaint_delay;
    editor.wait_until(|editor| editor.state().queries.waiting == 0 && delay(editor) == std::time::Duration::MAX);
}

#[test]
fn the_about_window_names_the_adapter_and_the_choice_of_one_is_kept() {
    let adapter = crate::gpu::AdapterDescription::of(&crate::test_support::gpu().adapter);
    let mut editor = TestEditor::paused(HILLS);
    editor.click("Help");
    editor.choose("About Orogen");
    assert!(editor.shows(&adapter.name) && editor.shows(adapter.backend) && editor.shows(&adapter.driver));
    editor.click("Close");
    editor.click("View");
    editor.choose("GPU");
    editor.choose(&adapter.label());
    assert_eq!(TestEditor::another_window(editor.quit()).state().preferences.gpu, Some(adapter.label()));
}
