//! A property test: any sequence of random gestures, in the graph or on the land, can be undone and redone in full.

use proptest::prelude::*;

use super::*;
use crate::test_support::proptest_config;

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

/// A node with each kind of handle.
const LAYOUT: &str = r#"Project(
    version: 1,
    world: (size: (4000.0, 4000.0)),
    camera: (target: (0.0, 0.0, 0.0), heading: 20.0, pitch: 50.0, distance: 7000.0),
    nodes: {
        "curves": (kind: "landform/sketch", at: (0, 0)),
        "grey": (kind: "material/pbr", at: (850, 200)),
        "hill": (kind: "landform/mountain", at: (170, 0), values: {"height": 600.0, "radius": 1100.0}),
        "lake": (kind: "water/basin", at: (340, 0)),
        "out": (kind: "output/terrain", at: (1020, 0), links: {"height": "hill", "material": "grey"}),
        "road": (kind: "terrain/road", at: (510, 0)),
        "stamp": (kind: "landform/stamp", at: (680, 0)),
    },
)
"#;

/// A gesture on the land, with the handles of one of the nodes.
fn land_gesture(editor: &mut TestEditor, [what, first, second]: [usize; 3]) {
    let pick = |start: &str| {
        let labels = Vec::from_iter(editor.labels().into_iter().filter(|label| label.starts_with(start)));
        labels.get(first % labels.len().max(1)).map(|label| editor.center_of(label))
    };
    let handle = pick("Handle ");
    let profile_point = pick("Profile point ");
    let nudge = vec2((second % 120) as f32 - 60.0, (second / 120 % 80) as f32 - 40.0);
    let spot = editor.center_of("Terrain") + 2.0 * nudge;
    // A drag that missed its handle would turn the camera, which is saved but is no undo step.
    match (what % 14, handle, profile_point) {
        (3..=7, Some(handle), _) => editor.drag(handle, handle + nudge),
        (8, Some(handle), _) => editor.holding(SHIFT, |editor| editor.drag(handle, spot)),
        (9, Some(handle), _) => editor.right_click(handle),
        (10, _, Some(point)) => editor.drag(point, point + nudge),
        (..=10, ..) => editor.click(&format!("Node {}", ["curves", "hill", "lake", "road", "stamp"][first % 5])),
        (11, ..) => {
            editor.press(NONE, Key::V);
            for at in [spot, spot + nudge.rot90()] {
                editor.clicks(at, eframe::egui::PointerButton::Primary, 1);
            }
            editor.press(NONE, Key::Escape);
        }
        _ => editor.press(NONE, [Key::T, Key::T, Key::K][second % 3]),
    }
}

/// Makes the gestures, undoes them all, and redoes them.
fn assert_undone_byte_for_byte(
    mut editor: TestEditor,
    first_text: &str,
    gestures: Vec<[usize; 3]>,
    gesture: fn(&mut TestEditor, [usize; 3]),
) -> Result<(), TestCaseError> {
    for each in gestures {
        gesture(&mut editor, each);
        let text = editor.document().to_string();
        prop_assert_eq!(Project::parse(&text, None).unwrap().document.to_string(), text);
    }
    let last = editor.document();
    let mut steps = 0;
    while editor.session().history().can_undo() {
        editor.press(CTRL, Key::Z);
        steps += 1;
        prop_assert!(steps < 200);
    }
    prop_assert!(steps > 25 && !editor.session().has_unsaved_edits(), "{steps} steps");
    editor.answer_with("undone.ron");
    editor.press(CTRL | SHIFT, Key::S);
    editor.wait_until(|editor| editor.session().name() == "undone.ron");
    prop_assert_eq!(editor.read("undone.ron"), first_text);

    for _ in 0..steps {
        editor.press(CTRL, Key::Y);
    }
    prop_assert_eq!(editor.document(), last);
    Ok(())
}

fn gesture(editor: &mut TestEditor, [what, first, second]: [usize; 3]) {
    let some = |editor: &TestEditor, start: &str, pick: usize| {
        let labels: Vec<String> = editor.labels().into_iter().filter(|label| label.starts_with(start)).collect();
        labels.get(pick % labels.len().max(1)).map_or(eframe::egui::pos2(600.0, 200.0), |label| editor.center_of(label))
    };
    let click = |editor: &mut TestEditor, at| editor.clicks(at, eframe::egui::PointerButton::Primary, 1);
    let nudge = vec2((second % 200) as f32 - 100.0, (second / 200 % 100) as f32 - 50.0);
    match what % 12 {
        0 | 1 if editor.shows("Canvas") => editor.add(SEARCHES[first % SEARCHES.len()]),
        2 | 3 => editor.drag(some(editor, "Output ", first), some(editor, "Input ", second)),
        4 => editor.drag(some(editor, "Node ", first), some(editor, "Node ", first) + nudge),
        5 => editor.drag(some(editor, "Layer ", first), some(editor, "Layer ", second)),
        6 => {
            click(editor, some(editor, "Node ", first));
            let sliders: Vec<_> = editor.harness.query_all_by_role(Role::Slider).map(|slider| slider.rect()).collect();
            let rail = sliders.get(second % sliders.len().clamp(1, 6)).map(|rail| rail.center());
            if let Some(rail) = rail {
                editor.drag(rail, rail + nudge);
            }
        }
        7 => {
            let copied = editor.copy();
            editor.send(Event::Paste(copied));
        }
        8 => {
            click(editor, some(editor, "Node ", first));
            editor.press(NONE, Key::F2);
            editor.enter(["fn", "a.b", "горы", "input", "say \"hi\""][second % 5]);
        }
        _ => {
            editor.holding(SHIFT, |editor| click(editor, some(editor, "Node ", first)));
            let (modifiers, key) = KEYS[second % KEYS.len()];
            editor.press(modifiers, key);
        }
    }
    // Leaves any field or menu that is open.
    if editor.harness.ctx.egui_wants_keyboard_input() {
        editor.press(NONE, Key::Escape);
    }
}

proptest! {
    #![proptest_config(proptest::test_runner::Config { max_shrink_iters: 0, ..proptest_config(4) })]

    #[test]
    fn random_edits_undone_in_full_give_back_the_first_project(
        gestures in prop::collection::vec([0..60_000usize, 0..60_000, 0..60_000], 90),
    ) {
        assert_undone_byte_for_byte(TestEditor::paused(RAMP), RAMP, gestures, gesture)?;
    }

    #[test]
    fn random_drags_of_handles_undone_in_full_give_back_the_first_project(
        gestures in prop::collection::vec([0..60_000usize, 0..60_000, 0..60_000], 90),
    ) {
        // The land is drawn once, so that the 3D view has ground to pick.
        let mut editor = TestEditor::open(&[("project.ron", LAYOUT)]);
        editor.press(NONE, Key::F6);
        editor.click("Node road");
        assert_undone_byte_for_byte(editor, LAYOUT, gestures, land_gesture)?;
    }
}
