//! Tests the canvas: the add menu, wires, selection, the clipboard, frames, layout and thumbnails.

use eframe::egui::PointerButton;

use super::*;
use crate::editor::canvas::{CanvasLayout, place_unplaced};
use crate::starter::{EXAMPLES, example};

fn middle_of_wire(editor: &TestEditor, output: &str, input: &str) -> eframe::egui::Pos2 {
    editor.center_of(&format!("Output {output}")).lerp(editor.center_of(&format!("Input {input}")), 0.5)
}

#[test]
fn the_search_forgives_slips_and_looks_in_the_help() {
    let mut editor = TestEditor::paused(HILLS);
    for (typed, kind) in [
        ("terace", "terrain/terrace"),
        ("hydrl", "erosion/hydraulic"),
        ("noise ridged", "noise/ridged"),
        ("sculpts", "paint/height"),
    ] {
        editor.right_click(editor.empty_spot());
        editor.assert_one_undo_step(|editor| editor.enter(typed));
        assert_eq!(editor.node(editor.selection()[0]).kind, kind);
        editor.press(CTRL, Key::Z);
    }
    editor.press(NONE, Key::Tab);
    editor.press(NONE, Key::Escape);
    assert!(!editor.shows("Hydraulic") && !editor.session().has_unsaved_edits());
}

#[test]
fn a_loose_wire_is_offered_only_what_fits_and_is_joined_to_it() {
    let mut editor = TestEditor::paused(HILLS);
    editor.drag(editor.center_of("Output grey.material"), editor.empty_spot());
    assert!(editor.shows("Ground") && !editor.shows("Hydraulic"));
    editor.assert_one_undo_step(|editor| editor.enter("ground"));
    assert_eq!(editor.link("ground.material"), "grey");

    editor.drag(editor.center_of("Input out.sun"), editor.empty_spot() + vec2(300.0, 0.0));
    editor.press(NONE, Key::Enter);
    assert_eq!(editor.node(editor.link("out.sun")).kind, "lighting/sun");
}

#[test]
fn a_node_dropped_on_a_wire_is_inserted_and_dissolving_takes_it_out() {
    let mut editor = TestEditor::paused(HILLS);
    editor.add("terrace");
    editor.assert_one_undo_step(|editor| {
        editor.drag(editor.center_of("Node terrace"), middle_of_wire(editor, "hills.value", "out.height"))
    });
    assert_eq!([editor.link("terrace.height"), editor.link("out.height")], ["hills", "terrace"]);
    editor.assert_one_undo_step(|editor| editor.press(CTRL, Key::Delete));
    assert_eq!(editor.document().to_string(), HILLS);
}

#[test]
fn a_reroute_and_a_muted_node_change_nothing() {
    let mut editor = TestEditor::paused(HILLS);
    let plain = editor.bake("out.surface", 50);
    let shader = editor.session().project().compile().unwrap();
    editor.assert_one_undo_step(|editor| editor.double_click(middle_of_wire(editor, "hills.value", "out.height")));
    assert_eq!([editor.link("reroute.wire"), editor.link("out.height")], ["hills", "reroute"]);
    assert_eq!(editor.session().project().compile().unwrap(), shader);
    editor.press(CTRL, Key::Z);

    editor.hover(middle_of_wire(&editor, "hills.value", "out.height"));
    editor.press(NONE, Key::Tab);
    editor.enter("terrace");
    assert_ne!(editor.bake("out.surface", 50), plain);
    editor.assert_one_undo_step(|editor| editor.press(NONE, Key::M));
    assert!(editor.node("terrace").muted && editor.bake("out.surface", 50) == plain);
}

#[test]
fn selecting_duplicating_and_renaming() {
    let mut editor = TestEditor::paused(HILLS);
    editor.drag(editor.rect_of("Node hills").min - vec2(30.0, 10.0), editor.center_of("Node grey"));
    assert_eq!(editor.selection(), ["grey", "hills"]);
    editor.holding(SHIFT, |editor| editor.click("Node grey"));
    assert_eq!(editor.selection(), ["hills"]);
    editor.press(NONE, Key::A);
    assert_eq!(editor.selection(), ["grey", "hills", "out"]);

    editor.click("Node hills");
    editor.assert_one_undo_step(|editor| editor.press(SHIFT, Key::D));
    let copy = editor.selection()[0].to_owned();
    assert!(copy != "hills" && editor.node(&copy).values == editor.node("hills").values);

    editor.click("Node hills");
    editor.press(NONE, Key::F2);
    editor.assert_one_undo_step(|editor| editor.enter("горы"));
    assert_eq!(editor.link("out.height"), "горы");
    editor.press(NONE, Key::F2);
    editor.enter("grey");
    assert!(editor.shows("has that name") && editor.link("out.height") == "горы");
}

#[test]
fn nodes_are_copied_as_text_to_another_window_and_keep_their_files() {
    let nodes = r#""dem": (kind: "import/heightmap", at: (170, 110), values: {"path": "data/a.tif"}),
        "sum": (kind: "math/add", at: (340, 110), links: {"a": "dem", "b": "hills"})"#;
    let mut first = TestEditor::paused(&plus(HILLS, nodes));
    first.select(&["dem", "sum"]);
    let text = first.copy();

    let mut second = TestEditor::paused(HILLS);
    second.hover(second.empty_spot());
    second.assert_one_undo_step(|editor| editor.send(Event::Paste(text)));
    assert_eq!([second.link("sum.a"), second.link("sum.b")], ["dem", ""]);
    let stored = second.node("dem").values["path"].text().unwrap();
    first.write("data/a.tif", "the first window's");
    assert_eq!(second.read(stored), "the first window's");

    let pasted = second.document();
    second.send(Event::Paste("a shopping list".into()));
    assert!(second.shows("holds no nodes") && second.document() == pasted);
}

#[test]
fn frames_and_notes() {
    let mut editor = TestEditor::paused(HILLS);
    editor.select(&["grey", "hills"]);
    editor.press(CTRL, Key::J);
    editor.enter("Sources");
    let title = editor.center_of("Frame Sources");
    editor.assert_one_undo_step(|editor| editor.drag(title, title + vec2(50.0, 0.0)));
    assert_eq!([editor.node("hills").at, editor.node("grey").at], [Some([50.0, 0.0]), Some([50.0, 110.0])]);
    editor.select(&["grey"]);
    editor.assert_one_undo_step(|editor| editor.press(Modifiers::ALT, Key::P));
    assert_eq!([&editor.node("hills").frame, &editor.node("grey").frame], [&Some("Sources".into()), &None]);

    editor.add("note");
    editor.type_text("Too \"steep\" */ here");
    editor.press(NONE, Key::Escape);
    let saved = Project::parse(&editor.document().to_string(), None).unwrap();
    assert_eq!(saved.document.graph.get("note").unwrap().values["text"].text(), Some("Too \"steep\" */ here"));
    assert!(saved.check().is_empty() && !saved.compile().unwrap().contains("steep"));
}

#[test]
fn laying_out_runs_wires_rightwards_and_home_shows_it_all() {
    let mut editor =
        TestEditor::paused(&RAMP.replace("at: (850, 0)", "at: (-900, 400)").replace("(170, 0)", "(680, 10)"));
    editor.hover(editor.empty_spot());
    editor.assert_one_undo_step(|editor| editor.press(NONE, Key::L));
    let layout = CanvasLayout::new(editor.session().open_graph(), true);
    assert!(layout.wires.iter().map(|wire| layout.ends(wire)).all(|[from, to]| from.x < to.x));

    editor.drag_with(PointerButton::Middle, editor.empty_spot(), editor.empty_spot() + vec2(-2000.0, 0.0));
    assert!(!editor.shows("Node here"));
    editor.hover(editor.empty_spot());
    editor.press(NONE, Key::Home);
    let canvas = editor.rect_of("Canvas");
    assert!(layout.cards.iter().all(|card| canvas.contains_rect(editor.rect_of(&format!("Node {}", card.name)))));
}

#[test]
fn nothing_overlaps_in_the_examples_or_after_arranging() {
    let mut projects: Vec<Project> = (0..EXAMPLES.len()).map(example).collect();
    projects.push(Project::parse(include_str!("../../starter/elevation.ron"), None).unwrap());
    projects.push(Project::parse(&EXAMPLES[0].text.replace("at: (", "was: ("), None).unwrap());
    for project in projects {
        let on_disk = project.document.clone();
        assert_tidy(&crate::editor::session::Session::new(project, on_disk, place_unplaced));
    }
}

#[test]
fn thumbnails_are_drawn_only_when_in_view_and_changed() {
    let mut editor = TestEditor::open(&[("project.ron", HILLS)]);
    let thumbnails = |editor: &mut TestEditor| {
        editor.wait_until(|editor| editor.preview().progress.is_none() && editor.state().queries.waiting == 0);
        let textures = editor.harness.ctx.tex_manager();
        let textures = textures.read();
        textures.allocated().filter(|(_, texture)| texture.name == "thumbnail").count()
    };
    assert_eq!(thumbnails(&mut editor), 2);
    editor.set("hills", "Seed", "4");
    assert_eq!(thumbnails(&mut editor), 3, "the material's is as it was");
    editor.press(CTRL, Key::Z);
    assert_eq!(thumbnails(&mut editor), 3, "the first was kept");

    editor.drag_with(PointerButton::Middle, editor.empty_spot(), editor.empty_spot() + vec2(-2000.0, 0.0));
    editor.fill(Role::SpinButton, "Seed", "5");
    editor.press(NONE, Key::Enter);
    assert!(thumbnails(&mut editor) == 3 && editor.node("hills").values["seed"] == Value::Int(5));
    editor.hover(editor.empty_spot());
    editor.press(NONE, Key::Home);
    assert_eq!(thumbnails(&mut editor), 4);
}
