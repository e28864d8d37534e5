//! Tests the manual's window: opening it, following links, going back, and editing beside it.

use super::*;
use crate::editor::manual::MANUAL;

fn current_path(editor: &TestEditor) -> &'static str {
    &MANUAL.pages[editor.harness.state().manual.current_page().unwrap()].path
}

fn open_from_help(label: &str) -> TestEditor {
    let mut editor = TestEditor::paused(HILLS);
    editor.click("Help");
    editor.choose(label);
    editor
}

#[test]
fn the_start_screen_opens_the_tutorial_and_the_guide() {
    for (button, page) in [("Tutorial", MANUAL.tutorial()), ("Guide", 0)] {
        let mut editor = TestEditor::another_window(tempfile::tempdir().unwrap().into());
        editor.click(button);
        assert_eq!(current_path(&editor), MANUAL.pages[page].path);
        assert!(editor.shows("Back") && !editor.shows("Show this at the start"));
    }
}

#[test]
fn the_project_can_be_edited_while_the_tutorial_is_open() {
    let mut editor = open_from_help("Tutorial");
    assert!(current_path(&editor).ends_with("tutorial.md"));
    editor.assert_one_undo_step(|editor| editor.add("terrace"));
    editor.click("Close window");
    assert!(!editor.shows("Pages"));
}

#[test]
fn a_link_leads_to_its_heading_and_only_what_is_in_view_is_laid_out() {
    let mut editor = open_from_help("Guide");
    let reference =
        MANUAL.pages.iter().find(|page| page.path.ends_with("nodes.md") && page.blocks.len() > 500).unwrap();
    editor.harness.get_by_role_and_label(Role::Button, &reference.title).click_accesskit();
    editor.harness.run_steps(4);
    assert_eq!(current_path(&editor), reference.path);
    assert!(editor.labels().len() < 600 && !editor.shows("climate/rainfall"));

    editor.harness.get_by_label("Rainfall").click_accesskit();
    editor.harness.run_steps(4);
    let below_toolbar = editor.rect_of("climate/rainfall").top() - editor.rect_of("Back").bottom();
    assert!((0.0..60.0).contains(&below_toolbar), "{below_toolbar}");

    editor.click("Back");
    assert!(current_path(&editor) == reference.path && !editor.shows("climate/rainfall"));
    editor.click("Back");
    assert_eq!(current_path(&editor), MANUAL.pages[0].path);
}

#[test]
fn the_arrow_that_marks_outputs_in_the_node_reference_has_a_glyph() {
    let editor = TestEditor::paused(HILLS);
    let font = eframe::egui::FontId::proportional(13.5);
    assert!(editor.harness.ctx.fonts_mut(|fonts| fonts.has_glyph(&font, '→')));
}
