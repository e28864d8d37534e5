//! Gestures at random, by someone who has not read the manual.

use proptest::prelude::*;

use super::*;
use crate::test_support::seeded;

const SEARCHES: [&str; 8] = ["add", "fbm", "layer", "note", "reroute", "custom", "paint mask", "ramp"];
const KEYS: [(Modifiers, Key); 15] = [
    (NONE, Key::A),
    (NONE, Key::L),
    (NONE, Key::M),
    (NONE, Key::Delete),
    (NONE, Key::Enter),
    (NONE, Key::Escape),
    (NONE, Key::Home),
    (SHIFT, Key::D),
    (CTRL, Key::Delete),
    (CTRL, Key::G),
    (CTRL, Key::G),
    (CTRL.plus(Modifiers::ALT), Key::G),
    (CTRL, Key::J),
    (CTRL, Key::Z),
    (CTRL, Key::Y),
];

fn gesture(rig: &mut Rig, [what, first, second]: [usize; 3]) {
    let some = |rig: &Rig, start: &str, pick: usize| {
        let labels: Vec<String> = rig.labels().into_iter().filter(|label| label.starts_with(start)).collect();
        labels.get(pick % labels.len().max(1)).map_or(eframe::egui::pos2(600.0, 200.0), |label| rig.place_of(label))
    };
    let click = |rig: &mut Rig, at| rig.clicks(at, eframe::egui::PointerButton::Primary, 1);
    let nudge = vec2((second % 200) as f32 - 100.0, (second / 200 % 100) as f32 - 50.0);
    match what % 12 {
        0 | 1 if rig.shows("Canvas") => rig.add(SEARCHES[first % SEARCHES.len()]),
        2 | 3 => rig.drag(some(rig, "Output ", first), some(rig, "Input ", second)),
        4 => rig.drag(some(rig, "Node ", first), some(rig, "Node ", first) + nudge),
        5 => rig.drag(some(rig, "Layer ", first), some(rig, "Layer ", second)),
        6 => {
            click(rig, some(rig, "Node ", first));
            let sliders: Vec<_> = rig.harness.query_all_by_role(Role::Slider).map(|slider| slider.rect()).collect();
            let rail = sliders.get(second % sliders.len().clamp(1, 6)).map(|rail| rail.center());
            if let Some(rail) = rail {
                rig.drag(rail, rail + nudge);
            }
        }
        7 => {
            let copied = rig.copy();
            rig.send(Event::Paste(copied));
        }
        8 => {
            click(rig, some(rig, "Node ", first));
            rig.press(NONE, Key::F2);
            rig.enter(["fn", "a.b", "горы", "input", "say \"hi\""][second % 5]);
        }
        _ => {
            rig.holding(SHIFT, |rig| click(rig, some(rig, "Node ", first)));
            let (modifiers, key) = KEYS[second % KEYS.len()];
            rig.press(modifiers, key);
        }
    }
    // Leaves any field or menu that is open.
    if rig.harness.ctx.egui_wants_keyboard_input() {
        rig.press(NONE, Key::Escape);
    }
}

proptest! {
    #![proptest_config(proptest::test_runner::Config { max_shrink_iters: 0, ..seeded(4) })]

    #[test]
    fn random_edits_undone_in_full_give_back_the_first_project(gestures in prop::collection::vec([0..60_000usize, 0..60_000, 0..60_000], 90)) {
        let mut rig = Rig::paused(RAMP);
        for each in gestures {
            gesture(&mut rig, each);
            let text = rig.document().to_string();
            prop_assert_eq!(Project::parse(&text, None).unwrap().document.to_string(), text);
        }
        let last = rig.document();
let mut steps = 0;
        while rig.session().history().can_undo() {
            rig.press(CTRL, Key::Z);
            steps += 1;
            prop_assert!(steps < 200);
        }
        prop_assert!(steps > 25 && !rig.session().has_unsaved_edits(), "{steps} steps");
        rig.answer_with("undone.ron");
        rig.press(CTRL | SHIFT, Key::S);
        rig.until(|rig| rig.session().name() == "undone.ron");
        prop_assert_eq!(rig.read("undone.ron"), RAMP);

        for _ in 0..steps {rig.press(CTRL, Key::Y);}
        prop_assert_eq!(rig.document(), last);
    }
}
