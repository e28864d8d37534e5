//! Keys that arrive in the same frame as the gesture that opens a field go to that field.

use eframe::egui::PointerButton;

use super::*;
use crate::editor::storage::picker::Answer;

fn key(modifiers: Modifiers, key: Key, text: Option<&str>) -> Vec<Event> {
    let event = |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
    [Some(event(true)), text.map(|text| Event::Text(text.into())), Some(event(false))].into_iter().flatten().collect()
}

/// Sends a gesture, these letters and Enter as a keyboard would, all in one frame.
fn type_after(rig: &mut Rig, gesture: Vec<Event>, letters: &str) {
    let letters = letters.chars().map(String::from);
    let typed = letters.flat_map(|letter| key(NONE, Key::from_name(&letter).unwrap(), Some(&letter)));
    rig.harness.input_mut().events.extend(gesture.into_iter().chain(typed).chain(key(NONE, Key::Enter, None)));
    rig.harness.run_steps(20);
}

fn click(rig: &mut Rig, label: &str) -> Vec<Event> {
    let pos = rig.place_of(label);
    rig.hover(pos);
    [true, false]
        .map(|pressed| Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: NONE })
        .into()
}

#[test]
fn after_tab_or_its_other_shortcut() {
    for gesture in [key(NONE, Key::Tab, None), key(SHIFT, Key::A, Some("A"))] {
        let mut rig = Rig::paused(HILLS);
        rig.hover(rig.clearing());
        type_after(&mut rig, gesture, "max");
        assert_eq!(Vec::from_iter(rig.document().graph.names()), ["grey", "hills", "maximum", "out"]);
    }
}

#[test]
fn after_renaming_starts_and_after_it_ends() {
    let mut rig = Rig::paused(HILLS);
    rig.click("Node hills");
    let rename = [key(NONE, Key::F2, None), key(NONE, Key::X, Some("x")), key(NONE, Key::Enter, None)].concat();
    type_after(&mut rig, [rename, key(NONE, Key::M, Some("m")), key(NONE, Key::F2, None)].concat(), "ax");
    assert!(rig.link("out.height") == "ax" && rig.node("ax").muted);
}

#[test]
fn after_a_click_on_a_number() {
    let mut rig = Rig::paused(HILLS);
    rig.click("Node hills");
    let gesture = click(&mut rig, "Seed");
    type_after(&mut rig, gesture, "42");
    assert_eq!(rig.node("hills").values["seed"], Value::Int(42));
}

#[test]
fn after_a_file_dialog_gives_way_to_a_typed_path() {
    let mut rig = Rig::paused(HILLS);
    rig.hover(rig.clearing());
    rig.answer(Answer::Type(rig.path("new-")));
    type_after(&mut rig, key(CTRL | SHIFT, Key::S, None), "max");
    rig.until(|rig| rig.session().name() == "new-max.ron");
    assert_eq!(rig.document().graph.names().count(), 3);
}
