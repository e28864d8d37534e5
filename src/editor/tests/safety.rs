//! Tests that no work is lost: autosave, recovery, lost devices, and files that must not be replaced.

use std::path::PathBuf;

use super::*;
use crate::gpu::Gpu;

fn autosaves(folder: &tempfile::TempDir, extension: &str) -> Vec<PathBuf> {
    let files = folder.path().join("home/autosave").read_dir().into_iter().flatten();
    files.map(|file| file.unwrap().path()).filter(|path| path.extension().is_some_and(|it| it == extension)).collect()
}

fn edited() -> TestEditor {
    let mut editor = TestEditor::paused(HILLS);
    editor.set("hills", "Seed", "4");
    editor
}

#[test]
fn work_is_autosaved_while_editing_and_offered_back_after_a_crash() {
    let mut editor = edited();
    let holds_the_edit = |file: &PathBuf| std::fs::read_to_string(file).unwrap().contains(r#""seed": 4"#);
    editor.wait_until(|editor| autosaves(&editor.folder, "ron").iter().any(holds_the_edit));
    let second = TestEditor::another_window(editor.folder.clone());
    assert!(!second.shows("did not close properly"), "the first window is still at work");
    let mut second = second;
    second.press(NONE, Key::Escape);
    second.quit();

    let work = editor.document();
    let mut editor = TestEditor::another_window(editor.crash());
    editor.click("Ask me later");
    let mut editor = TestEditor::another_window(editor.quit());
    editor.click("Recover, paused");
    assert!(editor.document() == work && editor.session().has_unsaved_edits() && editor.shows("Evaluation is paused"));
    assert!(
        editor.preview().progress.is_none()
            && editor.preview().output.picture.is_none()
            && editor.read("project.ron") == HILLS
    );

    // A second crash, straight away, loses nothing either.
    let mut editor = TestEditor::another_window(editor.crash());
    editor.click("Recover");
    assert!(editor.document() == work && !editor.picture().is_empty());
    editor.press(CTRL, Key::S);
    editor.wait_until(|editor| {
        editor.read("project.ron").contains(r#""seed": 4"#) && !editor.session().has_unsaved_edits()
    });
    assert_eq!(autosaves(&editor.quit(), "ron"), [] as [PathBuf; 0]);
}

#[test]
fn a_damaged_autosave_is_reported_once_and_kept() {
    for length in [0, 20, 400] {
        let folder = edited().crash();
        let file = &autosaves(&folder, "ron")[0];
        let remains = std::fs::read(file).unwrap()[..length].to_vec();
        std::fs::write(file, &remains).unwrap();
        let mut editor = TestEditor::another_window(folder);
        if editor.shows("Recover, paused") {
            editor.click("Recover");
        }
        assert!(editor.shows("is damaged"), "{:?}", editor.labels());
        editor.click("OK");
        let editor = TestEditor::another_window(editor.quit());
        assert!(!editor.shows("damaged") && !editor.shows("did not close"));
        assert_eq!(std::fs::read(&autosaves(&editor.folder, "damaged")[0]).unwrap(), remains);
    }
}

#[test]
fn a_lost_gpu_pauses_evaluation_and_resuming_finds_a_new_one() {
    let gpu = Gpu::new().unwrap();
    let mut editor = TestEditor::with(&[("project.ron", HILLS)], gpu.clone(), false);
    let first = editor.picture();
    gpu.device_and_queue().0.destroy();
    editor.set("hills", "Seed", "4");
    editor.wait_until(|editor| editor.shows("Your work is intact"));
    assert_eq!(editor.node("hills").values["seed"], Value::Int(4));
    editor.press(CTRL, Key::Z);
    editor.click("Resume");
    assert!(editor.picture() == first && !editor.shows("paused"));
}

#[test]
fn an_autosave_that_cannot_be_written_is_reported() {
    let mut editor =
        TestEditor::with(&[("project.ron", HILLS), ("home/autosave", "in the way")], crate::test_support::gpu(), true);
    editor.wait_until(|editor| editor.shows("Autosave is not working"));
    editor.set("hills", "Seed", "4");
    editor.press(CTRL, Key::S);
    editor.wait_until(|editor| editor.read("project.ron").contains(r#""seed": 4"#));
}

#[test]
fn closing_the_window_asks_and_cancel_cancels() {
    use eframe::egui::{ViewportCommand, ViewportEvent, ViewportId};
    let mut editor = edited();
    editor.harness.input_mut().viewports.entry(ViewportId::ROOT).or_default().events.push(ViewportEvent::Close);
    editor.harness.step();
    assert!(
        editor.harness.output().viewport_output[&ViewportId::ROOT].commands.contains(&ViewportCommand::CancelClose)
    );
    editor.harness.input_mut().viewports.entry(ViewportId::ROOT).or_default().events.clear();
    editor.harness.run_steps(3);
    editor.click("Cancel");
    assert!(editor.session().has_unsaved_edits() && !editor.shows("Save your changes"));
    assert_eq!(autosaves(&editor.crash(), "ron").len(), 1);
}

#[test]
fn a_chosen_file_is_still_found_when_the_folder_has_moved() {
    let mut editor = TestEditor::paused(&plus(HILLS, r#""dem": (kind: "import/heightmap", at: (170, 110))"#));
    crate::raster::write_floats(&editor.path("here/data/dem.tif"), [2, 2], &[0.0, 30.0, 0.0, 30.0]).unwrap();
    editor.click("Node dem");
    editor.answer_with("here/data/dem.tif");
    editor.click("Choose…");
    editor.wait_until(|editor| editor.node("dem").values.contains_key("path"));
    editor.answer_with("here/saved.ron");
    editor.press(CTRL | SHIFT, Key::S);
    editor.wait_until(|editor| editor.session().name() == "saved.ron");
    let folder = editor.quit();
    std::fs::rename(folder.path().join("here"), folder.path().join("there")).unwrap();
    assert_eq!(Project::open(folder.path().join("there/saved.ron")).unwrap().check(), []);
}

#[test]
fn a_lost_window_closes_without_a_question_and_leaves_the_work_to_be_recovered() {
    use eframe::egui::{ViewportCommand, ViewportId};
    let mut editor = edited();
    editor.harness.state().window.device_loss.set("the driver was reset".into()).unwrap();
    editor.harness.step();
    assert!(editor.harness.output().viewport_output[&ViewportId::ROOT].commands.contains(&ViewportCommand::Close));
    eframe::App::on_exit(editor.harness.state_mut());
    let work = editor.document();
    let mut editor = TestEditor::another_window(editor.crash());
    editor.click("Recover, paused");
    assert!(editor.document() == work);
}

#[test]
fn a_panic_hook_can_get_the_last_edit_to_the_disk() {
    let mut editor = edited();
    editor.set("hills", "Seed", "5");
    editor.harness.state().autosave.flusher().flush();
    assert!(std::fs::read_to_string(&autosaves(&editor.folder, "ron")[0]).unwrap().contains(r#""seed": 5"#));
}

#[test]
fn quitting_without_closing_the_window_is_no_crash() {
    let mut editor = TestEditor::paused(HILLS);
    eframe::App::on_exit(editor.harness.state_mut());
    assert_eq!(autosaves(&editor.crash(), "ron"), [] as [PathBuf; 0]);
    assert!(edited().harness.state().window.has_unsaved_work.load(std::sync::atomic::Ordering::Relaxed));
}

#[test]
fn neither_a_screenshot_nor_a_save_nor_an_export_replaces_an_import() {
    let project = plus(HILLS, r#""tint": (kind: "import/image", at: (170, 110), values: {"path": "albedo.png"})"#);
    let project = project.replace("nodes:", r#"export: (folder: ".", size: (9, 9)), nodes:"#);
    let mut editor = TestEditor::open(&[("project.ron", &project), ("albedo.png", "a picture")]);
    for (modifiers, key) in [(NONE, Key::F12), (CTRL | SHIFT, Key::S)] {
        editor.answer_with("albedo.png");
        editor.press(modifiers, key);
        editor.wait_until(|editor| editor.shows("would replace"));
        editor.click("OK");
    }
    editor.press(CTRL, Key::E);
    editor.click("Export now");
    editor.wait_until(|editor| editor.shows("would replace"));
    assert!(editor.read("albedo.png") == "a picture" && !editor.path("height.tif").exists());
}
