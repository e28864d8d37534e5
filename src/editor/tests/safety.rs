use std::path::PathBuf;

use super::*;
use crate::gpu::Gpu;

fn autosaves(folder: &tempfile::TempDir, extension: &str) -> Vec<PathBuf> {
    let files = folder.path().join("home/autosave").read_dir().into_iter().flatten();
    files.map(|file| file.unwrap().path()).filter(|path| path.extension().is_some_and(|it| it == extension)).collect()
}

fn edited() -> Rig {
    let mut rig = Rig::paused(HILLS);
    rig.set("hills", "Seed", "4");
    rig
}

#[test]
fn work_is_autosaved_while_editing_and_offered_back_after_a_crash() {
    let mut rig = edited();
    let holds_the_edit = |file: &PathBuf| std::fs::read_to_string(file).unwrap().contains(r#""seed": 4"#);
    rig.until(|rig| autosaves(&rig.folder, "ron").iter().any(holds_the_edit));
    let second = Rig::beside(rig.folder.clone());
    assert!(!second.shows("did not close properly"), "the first window is still at work");
    let mut second = second;
    second.press(NONE, Key::Escape);
    second.quit();

    let work = rig.document();
    let mut rig = Rig::beside(rig.crash());
    rig.click("Ask me later");
    let mut rig = Rig::beside(rig.quit());
    rig.click("Recover, paused");
    assert!(rig.document() == work && rig.session().has_unsaved_edits() && rig.shows("Evaluation is paused"));
    assert!(rig.preview().busy.is_none() && rig.preview().shown.picture.is_none() && rig.read("project.ron") == HILLS);

    // A second crash, straight away, loses nothing either.
    let mut rig = Rig::beside(rig.crash());
    rig.click("Recover");
    assert!(rig.document() == work && !rig.picture().is_empty());
    rig.press(CTRL, Key::S);
    rig.until(|rig| rig.read("project.ron").contains(r#""seed": 4"#) && !rig.session().has_unsaved_edits());
    assert_eq!(autosaves(&rig.quit(), "ron"), [] as [PathBuf; 0]);
}

#[test]
fn a_damaged_autosave_is_reported_once_and_kept() {
    for length in [0, 20, 400] {
        let folder = edited().crash();
        let file = &autosaves(&folder, "ron")[0];
        let remains = std::fs::read(file).unwrap()[..length].to_vec();
        std::fs::write(file, &remains).unwrap();
        let mut rig = Rig::beside(folder);
        if rig.shows("Recover, paused") {
            rig.click("Recover");
        }
        assert!(rig.shows("is damaged"), "{:?}", rig.labels());
        rig.click("OK");
        let rig = Rig::beside(rig.quit());
        assert!(!rig.shows("damaged") && !rig.shows("did not close"));
        assert_eq!(std::fs::read(&autosaves(&rig.folder, "damaged")[0]).unwrap(), remains);
    }
}

#[test]
fn a_lost_gpu_pauses_evaluation_and_resuming_finds_a_new_one() {
    let gpu = Gpu::new().unwrap();
    let mut rig = Rig::with(&[("project.ron", HILLS)], gpu.clone(), false);
    let first = rig.picture();
    gpu.device.destroy();
    rig.set("hills", "Seed", "4");
    rig.until(|rig| rig.shows("Your work is intact"));
    assert_eq!(rig.node("hills").values["seed"], Value::Int(4));
    rig.press(CTRL, Key::Z);
    rig.click("Resume");
    assert!(rig.picture() == first && !rig.shows("paused"));
}

#[test]
fn an_autosave_that_cannot_be_written_is_reported() {
    let mut rig =
        Rig::with(&[("project.ron", HILLS), ("home/autosave", "in the way")], crate::test_support::gpu(), true);
    rig.until(|rig| rig.shows("Autosave is not working"));
    rig.set("hills", "Seed", "4");
    rig.press(CTRL, Key::S);
    rig.until(|rig| rig.read("project.ron").contains(r#""seed": 4"#));
}

#[test]
fn closing_the_window_asks_and_cancel_cancels() {
    use eframe::egui::{ViewportCommand, ViewportEvent, ViewportId};
    let mut rig = edited();
    rig.harness.input_mut().viewports.entry(ViewportId::ROOT).or_default().events.push(ViewportEvent::Close);
    rig.harness.step();
    assert!(rig.harness.output().viewport_output[&ViewportId::ROOT].commands.contains(&ViewportCommand::CancelClose));
    rig.harness.input_mut().viewports.entry(ViewportId::ROOT).or_default().events.clear();
    rig.harness.run_steps(3);
    rig.click("Cancel");
    assert!(rig.session().has_unsaved_edits() && !rig.shows("Save your changes"));
    assert_eq!(autosaves(&rig.crash(), "ron").len(), 1);
}

#[test]
fn a_chosen_file_is_still_found_when_the_folder_has_moved() {
    let mut rig = Rig::paused(&plus(HILLS, r#""dem": (kind: "import/heightmap", at: (170, 110))"#));
    crate::raster::write_floats(&rig.path("here/data/dem.tif"), [2, 2], &[0.0, 30.0, 0.0, 30.0]).unwrap();
    rig.click("Node dem");
    rig.answer_with("here/data/dem.tif");
    rig.click("Choose…");
    rig.until(|rig| rig.node("dem").values.contains_key("path"));
    rig.answer_with("here/saved.ron");
    rig.press(CTRL | SHIFT, Key::S);
    rig.until(|rig| rig.session().name() == "saved.ron");
    let folder = rig.quit();
    std::fs::rename(folder.path().join("here"), folder.path().join("there")).unwrap();
    assert_eq!(Project::open(folder.path().join("there/saved.ron")).unwrap().check(), []);
}

#[test]
fn a_lost_window_closes_without_a_question_and_leaves_the_work_to_be_recovered() {
    use eframe::egui::{ViewportCommand, ViewportId};
    let mut rig = edited();
    rig.harness.state().window.device_loss.set("the driver was reset".into()).unwrap();
    rig.harness.step();
    assert!(rig.harness.output().viewport_output[&ViewportId::ROOT].commands.contains(&ViewportCommand::Close));
    eframe::App::on_exit(rig.harness.state_mut());
    let work = rig.document();
    let mut rig = Rig::beside(rig.crash());
    rig.click("Recover, paused");
    assert!(rig.document() == work);
}

#[test]
fn a_panic_hook_can_get_the_last_edit_to_the_disk() {
    let mut rig = edited();
    rig.set("hills", "Seed", "5");
    rig.harness.state().autosave.flusher().flush();
    assert!(std::fs::read_to_string(&autosaves(&rig.folder, "ron")[0]).unwrap().contains(r#""seed": 5"#));
}

#[test]
fn quitting_without_closing_the_window_is_no_crash() {
    let mut rig = Rig::paused(HILLS);
    eframe::App::on_exit(rig.harness.state_mut());
    assert_eq!(autosaves(&rig.crash(), "ron"), [] as [PathBuf; 0]);
    assert!(edited().harness.state().window.has_unsaved_work.load(std::sync::atomic::Ordering::Relaxed));
}

#[test]
fn neither_a_screenshot_nor_a_save_nor_an_export_replaces_an_import() {
    let project = plus(HILLS, r#""tint": (kind: "import/image", at: (170, 110), values: {"path": "albedo.png"})"#);
    let project = project.replace("nodes:", r#"export: (folder: ".", size: (9, 9)), nodes:"#);
    let mut rig = Rig::open(&[("project.ron", &project), ("albedo.png", "a picture")]);
    for (modifiers, key) in [(NONE, Key::F12), (CTRL | SHIFT, Key::S)] {
        rig.answer_with("albedo.png");
        rig.press(modifiers, key);
        rig.until(|rig| rig.shows("would replace"));
        rig.click("OK");
    }
    rig.press(CTRL, Key::E);
    rig.click("Export now");
    rig.until(|rig| rig.shows("would replace"));
    assert!(rig.read("albedo.png") == "a picture" && !rig.path("height.tif").exists());
}
