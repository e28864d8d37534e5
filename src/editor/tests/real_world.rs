//! Tests the dialog that derives materials from a satellite image.

use super::*;

/// Opens the dialog on a place that is green in the low west, and red in the high east.
fn open_dialog() -> TestEditor {
    let mut editor = TestEditor::paused(HILLS);
    let rows = Vec::from_iter((0..48).map(|x| (10 * x).to_string())).join(" ") + "\n";
    editor.write(
        "dem.asc",
        &format!("ncols 48\nnrows 48\nxllcorner 500000\nyllcorner 5000000\ncellsize 30\n{}", rows.repeat(48)),
    );
    let pixels =
        Vec::from_iter((0..48 * 48).map(|at| if at % 48 < 30 { [40, 70, 35, 255] } else { [170, 100, 70, 255] }));
    crate::raster::write_png(&editor.path("rgb.png"), [48; 2], &pixels).unwrap();
    editor.click("File");
    editor.choose("New from satellite image");
    for (button, file) in [("Elevation…", "dem.asc"), ("Image…", "rgb.png")] {
        editor.answer_with(file);
        editor.click(button);
        editor.wait_until(|editor| editor.shows(file));
    }
    editor.wait_until(|editor| editor.shows("2 types"));
    editor
}

#[test]
fn a_fitted_look_opens_as_a_project_and_moves_to_another_in_one_step() {
    let mut editor = open_dialog();
    let handle = editor.center_of("Type 1");
    editor.drag(handle, handle + vec2(6.0, -5.0));
    assert!(editor.center_of("Type 1").distance(handle + vec2(6.0, -5.0)) < 1.5);
    let own = editor.session().project().path.clone().unwrap();
    editor.answer_with("look.ron");
    editor.click("Make the project…");
    editor.wait_until(|editor| editor.session().name().starts_with("look"));
    assert_eq!((&*editor.node("forest").kind, editor.link("out.surface")), ("surface/ground", "red_rock"));
    assert_tidy(editor.session());

    editor.drop_file(own.file_name().unwrap().to_str().unwrap());
    editor.wait_until(|editor| editor.document().graph.get("hills").is_some());
    let before = editor.document();
    editor.answer_with("look.ron");
    editor.click("File");
    editor.choose("Take the look of a project");
    editor.wait_until(|editor| editor.document().graph.get("red_rock").is_some());
    assert_eq!((editor.link("forest.height"), editor.link("out.surface")), ("hills", "red_rock"));
    editor.press(CTRL, Key::Z);
    assert_eq!(editor.document().graph, before.graph);
}

#[test]
fn two_painted_strokes_classify_the_picture() {
    let mut editor = open_dialog();
    editor.click("Classify land cover");
    editor.click("Classify");
    editor.wait_until(|editor| editor.shows("at least two classes"));
    for (class, across) in [("Paint forest", 0.5), ("Paint rock", 0.75)] {
        editor.click(class);
        let picture = editor.rect_of("Satellite image");
        editor.drag(picture.lerp_inside(vec2(across, 0.1)), picture.lerp_inside(vec2(across, 0.9)));
    }
    editor.click("Classify");
    editor.wait_until(|editor| editor.shows("separate squares: 100.0% right"));
    editor.answer_with("cover");
    editor.click("Write the maps and the project…");
    editor.wait_until(|editor| editor.document().graph.get("cover").is_some());
    assert_tidy(editor.session());
    let forest = editor.bake("forest", 48);
    assert!(forest[22] > 0.95 && forest[38] < 0.05);
}
