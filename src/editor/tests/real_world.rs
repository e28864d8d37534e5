//! The dialog that takes a look from a satellite image.

use super::*;

/// Green in the low west, and red in the high east.
fn open_dialog() -> Rig {
    let mut rig = Rig::paused(HILLS);
    let rows = Vec::from_iter((0..48).map(|x| (10 * x).to_string())).join(" ") + "\n";
    rig.write(
        "dem.asc",
        &format!("ncols 48\nnrows 48\nxllcorner 500000\nyllcorner 5000000\ncellsize 30\n{}", rows.repeat(48)),
    );
    let pixels =
        Vec::from_iter((0..48 * 48).map(|at| if at % 48 < 30 { [40, 70, 35, 255] } else { [170, 100, 70, 255] }));
    crate::raster::write_png(&rig.path("rgb.png"), [48; 2], &pixels).unwrap();
    rig.click("File");
    rig.choose("New from satellite image");
    for (button, file) in [("Elevation…", "dem.asc"), ("Image…", "rgb.png")] {
        rig.answer_with(file);
        rig.click(button);
        rig.until(|rig| rig.shows(file));
    }
    rig.until(|rig| rig.shows("2 types"));
    rig
}

#[test]
fn a_fitted_look_opens_as_a_project_and_moves_to_another_in_one_step() {
    let mut rig = open_dialog();
    let handle = rig.place_of("Type 1");
    rig.drag(handle, handle + vec2(6.0, -5.0));
    assert!(rig.place_of("Type 1").distance(handle + vec2(6.0, -5.0)) < 1.5);
    let own = rig.session().project().path.clone().unwrap();
    rig.answer_with("look.ron");
    rig.click("Make the project…");
    rig.until(|rig| rig.session().name().starts_with("look"));
    assert_eq!((&*rig.node("forest").kind, rig.link("out.surface")), ("surface/ground", "red_rock"));
    assert_tidy(rig.session());

    rig.drop_file(own.file_name().unwrap().to_str().unwrap());
    rig.until(|rig| rig.document().graph.get("hills").is_some());
    let before = rig.document();
    rig.answer_with("look.ron");
    rig.click("File");
    rig.choose("Take the look of a project");
    rig.until(|rig| rig.document().graph.get("red_rock").is_some());
    assert_eq!((rig.link("forest.height"), rig.link("out.surface")), ("hills", "red_rock"));
    rig.press(CTRL, Key::Z);
    assert_eq!(rig.document().graph, before.graph);
}

#[test]
fn two_painted_strokes_classify_the_picture() {
    let mut rig = open_dialog();
    rig.click("Classify land cover");
    rig.click("Classify");
    rig.until(|rig| rig.shows("at least two classes"));
    for (class, across) in [("Paint forest", 0.5), ("Paint rock", 0.75)] {
        rig.click(class);
        let picture = rig.rect_of("Satellite image");
        rig.drag(picture.lerp_inside(vec2(across, 0.1)), picture.lerp_inside(vec2(across, 0.9)));
    }
    rig.click("Classify");
    rig.until(|rig| rig.shows("separate squares: 100.0% right"));
    rig.answer_with("cover");
    rig.click("Write the maps and the project…");
    rig.until(|rig| rig.document().graph.get("cover").is_some());
    assert_tidy(rig.session());
    let forest = rig.bake("forest", 48);
    assert!(forest[22] > 0.95 && forest[38] < 0.05);
}
