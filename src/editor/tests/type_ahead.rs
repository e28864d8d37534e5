//! Tests that keys which arrive in the same frame as the gesture that opens a field go to that field.

use eframe::egui::PointerButton;

use super::*;
use crate::editor::file_picker::PickerReply;

fn key(modifiers: Modifiers, key: Key, text: Option<&str>) -> Vec<Event> {
    let event = |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
    [Some(event(true)), text.map(|text| Event::Text(text.into())), Some(event(false))].into_iter().flatten().collect()
}

/// Sends a gesture, these letters and Enter as a keyboard would, all in one frame.
fn type_after(editor: &mut TestEditor, gesture: Vec<Event>, letters: &str) {
    let letters = letters.chars().map(String::from);
    let typed = letters.flat_map(|letter| key(NONE, Key::from_name(&letter).unwrap(), Some(&letter)));
    editor.harness.input_mut().events.extend(gesture.into_iter().chain(typed).chain(key(NONE, Key::Enter, None)));
    editor.harness.run_steps(20);
}

fn click(editor: &mut TestEditor, label: &str) -> Vec<Event> {
    let pos = editor.center_of(label);
    editor.hover(pos);
    [true, false]
        .map(|pressed| Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: NONE })
        .into()
}

#[test]
fn after_tab_or_its_other_shortcut() {
    for gesture in [key(NONE, Key::Tab, None), key(SHIFT, Key::A, Some("A"))] {
        let mut editor = TestEditor::paused(HILLS);
        editor.hover(editor.empty_spot());
        type_after(&mut editor, gesture, "max");
        assert_eq!(Vec::from_iter(editor.document().graph.names()), ["grey", "hills", "maximum", "out"]);
    }
}

#[test]
fn after_renaming_starts_and_after_it_ends() {
    let mut editor = TestEditor::paused(HILLS);
    editor.click("Node hills");
    let rename = [key(NONE, Key::F2, None), key(NONE, Key::X, Some("x")), key(NONE, Key::Enter, None)].concat();
    type_after(&mut editor, [rename, key(NONE, Key::M, Some("m")), key(NONE, Key::F2, None)].concat(), "ax");
    assert!(editor.link("out.height") == "ax" && editor.node("ax").muted);
}

#[test]
fn after_a_click_on_a_number() {
    let mut editor = TestEditor::paused(HILLS);
    editor.click("Node hills");
    let gesture = click(&mut editor, "Seed");
    type_after(&mut editor, gesture, "42");
    assert_eq!(editor.node("hills").values["seed"], Value::Int(42));
}

#[test]
fn after_a_file_dialog_gives_way_to_a_typed_path() {
    let mut editor = TestEditor::paused(HILLS);
    editor.hover(editor.empty_spot());
    editor.answer(PickerReply::Type(editor.path("new-")));
    type_after(&mut editor, key(CTRL | SHIFT, Key::S, None), "max");
    editor.wait_until(|editor| editor.session().name() == "new-max.ron");
    assert_eq!(editor.document().graph.names().count(), 3);
}
