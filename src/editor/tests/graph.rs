use eframe::egui::PointerButton;

use super::*;
use crate::editor::canvas::{Cards, arrange};
use crate::starter::{EXAMPLES, example};

fn middle_of_wire(rig: &Rig, output: &str, input: &str) -> eframe::egui::Pos2 {
    rig.place_of(&format!("Output {output}")).lerp(rig.place_of(&format!("Input {input}")), 0.5)
}

#[test]
fn the_search_forgives_slips_and_looks_in_the_help() {
    let mut rig = Rig::paused(HILLS);
    for (typed, kind) in [
        ("terace", "terrain/terrace"),
        ("hydrl", "erosion/hydraulic"),
        ("noise ridged", "noise/ridged"),
        ("sculpts", "paint/height"),
    ] {
        rig.right_click(rig.clearing());
        rig.in_one_step(|rig| rig.enter(typed));
        assert_eq!(rig.node(rig.selection()[0]).kind, kind);
        rig.press(CTRL, Key::Z);
    }
    rig.press(NONE, Key::Tab);
    rig.press(NONE, Key::Escape);
    assert!(!rig.shows("Hydraulic") && !rig.session().has_unsaved_edits());
}

#[test]
fn a_loose_wire_is_offered_only_what_fits_and_is_joined_to_it() {
    let mut rig = Rig::paused(HILLS);
    rig.drag(rig.place_of("Output grey.material"), rig.clearing());
    assert!(rig.shows("Ground") && !rig.shows("Hydraulic"));
    rig.in_one_step(|rig| rig.enter("ground"));
    assert_eq!(rig.link("ground.material"), "grey");

    rig.drag(rig.place_of("Input out.sun"), rig.clearing() + vec2(300.0, 0.0));
    rig.press(NONE, Key::Enter);
    assert_eq!(rig.node(rig.link("out.sun")).kind, "lighting/sun");
}

#[test]
fn a_node_dropped_on_a_wire_is_inserted_and_dissolving_takes_it_out() {
    let mut rig = Rig::paused(HILLS);
    rig.add("terrace");
    rig.in_one_step(|rig| rig.drag(rig.place_of("Node terrace"), middle_of_wire(rig, "hills.value", "out.height")));
    assert_eq!([rig.link("terrace.height"), rig.link("out.height")], ["hills", "terrace"]);
    rig.in_one_step(|rig| rig.press(CTRL, Key::Delete));
    assert_eq!(rig.document().to_string(), HILLS);
}

#[test]
fn a_reroute_and_a_muted_node_change_nothing() {
    let mut rig = Rig::paused(HILLS);
    let plain = rig.bake("out.surface", 50);
    let shader = rig.session().project().compile().unwrap();
    rig.in_one_step(|rig| rig.double_click(middle_of_wire(rig, "hills.value", "out.height")));
    assert_eq!([rig.link("reroute.wire"), rig.link("out.height")], ["hills", "reroute"]);
    assert_eq!(rig.session().project().compile().unwrap(), shader);
    rig.press(CTRL, Key::Z);

    rig.hover(middle_of_wire(&rig, "hills.value", "out.height"));
    rig.press(NONE, Key::Tab);
    rig.enter("terrace");
    assert_ne!(rig.bake("out.surface", 50), plain);
    rig.in_one_step(|rig| rig.press(NONE, Key::M));
    assert!(rig.node("terrace").muted && rig.bake("out.surface", 50) == plain);
}

#[test]
fn selecting_duplicating_and_renaming() {
    let mut rig = Rig::paused(HILLS);
    rig.drag(rig.rect_of("Node hills").min - vec2(30.0, 10.0), rig.place_of("Node grey"));
    assert_eq!(rig.selection(), ["grey", "hills"]);
    rig.holding(SHIFT, |rig| rig.click("Node grey"));
    assert_eq!(rig.selection(), ["hills"]);
    rig.press(NONE, Key::A);
    assert_eq!(rig.selection(), ["grey", "hills", "out"]);

    rig.click("Node hills");
    rig.in_one_step(|rig| rig.press(SHIFT, Key::D));
    let copy = rig.selection()[0].to_owned();
    assert!(copy != "hills" && rig.node(&copy).values == rig.node("hills").values);

    rig.click("Node hills");
    rig.press(NONE, Key::F2);
    rig.in_one_step(|rig| rig.enter("горы"));
    assert_eq!(rig.link("out.height"), "горы");
    rig.press(NONE, Key::F2);
    rig.enter("grey");
    assert!(rig.shows("has that name") && rig.link("out.height") == "горы");
}

#[test]
fn nodes_are_copied_as_text_to_another_window_and_keep_their_files() {
    let nodes = r#""dem": (kind: "import/heightmap", at: (170, 110), values: {"path": "data/a.tif"}),
        "sum": (kind: "math/add", at: (340, 110), links: {"a": "dem", "b": "hills"})"#;
    let mut first = Rig::paused(&plus(HILLS, nodes));
    first.select(&["dem", "sum"]);
    let text = first.copy();

    let mut second = Rig::paused(HILLS);
    second.hover(second.clearing());
    second.in_one_step(|rig| rig.send(Event::Paste(text)));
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
    let mut rig = Rig::paused(HILLS);
    rig.select(&["grey", "hills"]);
    rig.press(CTRL, Key::J);
    rig.enter("Sources");
    let title = rig.place_of("Frame Sources");
    rig.in_one_step(|rig| rig.drag(title, title + vec2(50.0, 0.0)));
    assert_eq!([rig.node("hills").at, rig.node("grey").at], [Some([50.0, 0.0]), Some([50.0, 110.0])]);
    rig.select(&["grey"]);
    rig.in_one_step(|rig| rig.press(Modifiers::ALT, Key::P));
    assert_eq!([&rig.node("hills").frame, &rig.node("grey").frame], [&Some("Sources".into()), &None]);

    rig.add("note");
    rig.type_text("Too \"steep\" */ here");
    rig.press(NONE, Key::Escape);
    let saved = Project::parse(&rig.document().to_string(), None).unwrap();
    assert_eq!(saved.document.graph.get("note").unwrap().values["text"].text(), Some("Too \"steep\" */ here"));
    assert!(saved.check().is_empty() && !saved.compile().unwrap().contains("steep"));
}

#[test]
fn laying_out_runs_wires_rightwards_and_home_shows_it_all() {
    let mut rig = Rig::paused(&RAMP.replace("at: (850, 0)", "at: (-900, 400)").replace("(170, 0)", "(680, 10)"));
    rig.hover(rig.clearing());
    rig.in_one_step(|rig| rig.press(NONE, Key::L));
    let cards = Cards::new(rig.session().sheet(), true);
    assert!(cards.wires.iter().map(|wire| cards.ends(wire)).all(|[from, to]| from.x < to.x));

    rig.drag_with(PointerButton::Middle, rig.clearing(), rig.clearing() + vec2(-2000.0, 0.0));
    assert!(!rig.shows("Node here"));
    rig.hover(rig.clearing());
    rig.press(NONE, Key::Home);
    let canvas = rig.rect_of("Canvas");
    assert!(cards.all.iter().all(|card| canvas.contains_rect(rig.rect_of(&format!("Node {}", card.name)))));
}

#[test]
fn nothing_overlaps_in_the_examples_or_after_arranging() {
    let mut projects: Vec<Project> = (0..EXAMPLES.len()).map(example).collect();
    projects.push(Project::parse(include_str!("../../starter/elevation.ron"), None).unwrap());
    projects.push(Project::parse(&EXAMPLES[0].text.replace("at: (", "was: ("), None).unwrap());
    for project in projects {
        let on_disk = project.document.clone();
        assert_tidy(&crate::editor::session::Session::new(project, on_disk, arrange));
    }
}

#[test]
fn thumbnails_are_drawn_only_when_in_view_and_changed() {
    let mut rig = Rig::open(&[("project.ron", HILLS)]);
    let thumbnails = |rig: &mut Rig| {
        rig.until(|rig| rig.preview().busy.is_none() && rig.desk().probes.waiting == 0);
        let textures = rig.harness.ctx.tex_manager();
        let textures = textures.read();
        textures.allocated().filter(|(_, texture)| texture.name == "thumbnail").count()
    };
    assert_eq!(thumbnails(&mut rig), 2);
    rig.set("hills", "Seed", "4");
    assert_eq!(thumbnails(&mut rig), 3, "the material's is as it was");
    rig.press(CTRL, Key::Z);
    assert_eq!(thumbnails(&mut rig), 3, "the first was kept");

    rig.drag_with(PointerButton::Middle, rig.clearing(), rig.clearing() + vec2(-2000.0, 0.0));
    rig.fill(Role::SpinButton, "Seed", "5");
    rig.press(NONE, Key::Enter);
    assert!(thumbnails(&mut rig) == 3 && rig.node("hills").values["seed"] == Value::Int(5));
    rig.hover(rig.clearing());
    rig.press(NONE, Key::Home);
    assert_eq!(thumbnails(&mut rig), 4);
}
