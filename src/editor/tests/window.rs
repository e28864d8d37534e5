use super::*;
use crate::editor::commands::BINDINGS;
use crate::editor::storage::picker::Answer;
use crate::starter::EXAMPLES;

#[test]
fn the_start_screen_offers_examples_and_recent_files() {
    let mut rig = Rig::beside(Rig::paused(HILLS).quit());
    assert!(EXAMPLES.iter().all(|example| rig.shows(example.title)));
    rig.click("project.ron");
    rig.until(|rig| rig.session().name() == "project.ron");
    rig.click("Help");
    rig.choose("Start screen");
    rig.click("Desert canyon");
    rig.until(|rig| rig.document().graph == crate::starter::example(1).document.graph);
}

#[test]
fn a_project_an_elevation_file_and_a_texture_folder_can_be_dropped() {
    let mut rig = Rig::paused(HILLS);
    std::fs::create_dir(rig.path("moss")).unwrap();
    image::RgbImage::from_pixel(4, 4, [0, 255, 0].into()).save(rig.path("moss/Moss001_1K_Color.png")).unwrap();
    rig.drop_file("moss");
    rig.until(|rig| rig.document().graph.get("scan").is_some_and(|node| node.values.contains_key("path")));
    assert_eq!(rig.bake("scan", 1), [0.0, 1.0, 0.0]);

    rig.write("dem.asc", "ncols 3\nnrows 2\nxllcorner 500000\nyllcorner 4000000\ncellsize 50\n1 2 3\n1 2 3\n");
    rig.drop_file("dem.asc");
    rig.until(|rig| rig.shows("What is it for?"));
    rig.click("Start a project on it");
    rig.click("Don't save");
    rig.until(|rig| rig.document().world.size == [100.0, 50.0]);

    rig.write("notes.txt", "no project");
    rig.drop_file("notes.txt");
    rig.until(|rig| rig.shows("That did not work"));
    rig.click("OK");
    rig.write("ramp.ron", RAMP);
    rig.drop_file("ramp.ron");
    rig.until(|rig| rig.session().name() == "ramp.ron" || rig.shows("Don't save"));
}

#[test]
fn without_a_file_dialog_the_path_is_typed() {
    let mut rig = Rig::paused(HILLS);
    rig.answer(Answer::Type(rig.path("project.ron")));
    rig.press(CTRL | SHIFT, Key::S);
    assert!(rig.shows("That file exists"));
    rig.press(CTRL, Key::A);
    let typed = rig.path("typed").display().to_string();
    rig.enter(&typed);
    rig.until(|rig| rig.read("typed.ron") == HILLS);
}

#[test]
fn layout_and_preferences_outlast_the_window_and_stay_out_of_the_project() {
    let mut rig = Rig::paused(HILLS);
    let edge = rig.rect_of("Terrain").right_center() + vec2(1.5, 0.0);
    rig.drag(edge, edge - vec2(200.0, 0.0));
    let width = rig.rect_of("Terrain").width();
    assert!((width + 200.0 - edge.x).abs() < 5.0 && !rig.session().has_unsaved_edits());
    let mut rig = Rig::beside(rig.quit());
    rig.press(NONE, Key::Escape);
    assert_eq!(rig.rect_of("Terrain").width(), width);

    rig.click("View");
    rig.choose("Display scale");
    rig.click("150%");
    let rig = Rig::beside(rig.quit());
    assert_eq!(rig.harness.ctx.zoom_factor(), 1.5);

    let damaged = ["home/layout.ron", "home/preferences.ron"].map(|file| (file, "(scale: -3, root: 7"));
    let rig = Rig::with(&[("project.ron", HILLS), damaged[0], damaged[1]], crate::test_support::gpu(), true);
    assert!(rig.harness.ctx.zoom_factor() == 1.0 && rig.shows("Node hills"));
}

#[test]
fn the_sheet_lists_every_shortcut() {
    let mut rig = Rig::paused(HILLS);
    rig.press(NONE, Key::F1);
    assert!(BINDINGS.iter().all(|binding| binding.keys.is_empty() || rig.shows(binding.label)));
}

#[test]
fn the_status_line_gives_times_and_an_idle_editor_asks_for_no_frames() {
    let mut rig = Rig::open(&[("project.ron", HILLS)]);
    assert!(rig.shows("Frame ") && rig.shows("Compile "));
    let delay = |rig: &Rig| rig.harness.output().viewport_output[&eframe::egui::ViewportId::ROOT].repaint_delay;
    rig.until(|rig| rig.desk().probes.waiting == 0 && delay(rig) == std::time::Duration::MAX);
}

#[test]
fn the_about_window_names_the_adapter_and_the_choice_of_one_is_kept() {
    let adapter = crate::gpu::AdapterDescription::of(&crate::test_support::gpu().adapter);
    let mut rig = Rig::paused(HILLS);
    rig.click("Help");
    rig.choose("About Orogen");
    assert!(rig.shows(&adapter.name) && rig.shows(adapter.backend) && rig.shows(&adapter.driver));
    rig.click("Close");
    rig.click("View");
    rig.choose("GPU");
    rig.choose(&adapter.label());
    assert_eq!(Rig::beside(rig.quit()).desk().preferences.gpu, Some(adapter.label()));
}
