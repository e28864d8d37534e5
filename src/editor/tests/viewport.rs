use glam::{Vec2, Vec3};

use super::*;
use crate::render::View;
use crate::test_support::gpu;

fn open(project: &str) -> Rig {
    let mut rig = Rig::open(&[("project.ron", project)]);
    rig.hover(rig.place_of("Terrain"));
    rig
}

fn eye(rig: &Rig) -> Vec3 {
    View::new(&rig.session().camera.unwrap(), Vec2::ONE, rig.preview().shown.land().unwrap()).eye
}

/// In the middle row, a quarter of the way from the left and from the right.
fn west_and_east(rig: &mut Rig) -> [[u8; 3]; 2] {
    let pixels = rig.picture();
    let [width, height] = rig.preview().shown.picture.as_ref().unwrap().size;
    [1, 3].map(|quarter| *pixels[(height / 2 * width + quarter * width / 4) as usize].first_chunk().unwrap())
}

#[test]
fn flying_and_walking_never_go_below_the_ground() {
    let mut rig = open(RAMP);
    let clearance = |rig: &Rig| eye(rig).y - 0.1 * eye(rig).x;
    rig.press(NONE, Key::G);
    assert!((clearance(&rig) - 1.7).abs() < 0.01 && eye(&rig).length() < 5.0, "{}", eye(&rig));
    let start = eye(&rig);
    rig.hold(Key::D, 40);
    assert!((clearance(&rig) - 1.7).abs() < 0.01 && eye(&rig).x > start.x + 4.0, "{}", eye(&rig));

    rig.hold(Key::E, 40);
    assert!(clearance(&rig) > 6.0);
    let high = eye(&rig);
    rig.hold(Key::W, 10);
    assert!(eye(&rig).z < high.z - 1.0, "north is ahead");
    for key in [Key::Q, Key::D] {
        rig.hold(key, 120);
        assert!((0.05..1.0).contains(&clearance(&rig)), "{}", clearance(&rig));
    }
    assert!(!rig.session().has_unsaved_edits());
}

#[test]
fn the_sun_is_dragged_and_a_view_is_bookmarked() {
    let mut rig = open(RAMP);
    let dial = rig.place_of("Sun dial");
    rig.in_one_step(|rig| rig.drag(dial, dial + vec2(18.0, 0.0)));
    let angles = |rig: &Rig| ["azimuth", "elevation"].map(|angle| rig.node("sun").values[angle].number().unwrap());
    assert!(angles(&rig) == [90.0, 30.0] && rig.link("out.sun") == "sun");
    let middle = rig.place_of("Terrain");
    let camera = rig.session().camera;
    rig.in_one_step(|rig| rig.holding(CTRL, |rig| rig.drag(middle, middle + vec2(100.0, -100.0))));
    assert!(angles(&rig)[0] > 110.0 && angles(&rig)[1] > 40.0 && rig.session().camera == camera);

    rig.click("Bookmarks");
    rig.in_one_step(|rig| rig.enter("From above"));
    rig.drag(middle, middle + vec2(100.0, 0.0));
    assert_ne!(rig.session().camera, camera);
    rig.click("Bookmarks");
    rig.click("From above");
    assert!(rig.session().camera == camera && rig.document().to_string().contains("\"From above\": (target:"));
}

#[test]
fn channels_show_the_material_s_own_numbers() {
    let mut rig = open(RAMP);
    let mut show = |channel: &str| {
        rig.click("Channel");
        let line = rig.harness.query_all_by_label(channel).map(|found| found.rect().center()).find(|at| at.x < 600.0);
        rig.clicks(line.unwrap(), eframe::egui::PointerButton::Primary, 1);
        west_and_east(&mut rig)
    };
    let is_near = |found: [u8; 3], meant: [u8; 3]| (0..3).all(|index| found[index].abs_diff(meant[index]) <= 2);
    // In sRGB, 0.2 is 124 and 0.5 is 188.
    let [west, east] = show("Albedo");
    assert!(is_near(west, [124; 3]) && is_near(east, [188, 0, 0]), "{west:?} {east:?}");
    let [west, _] = show("Roughness");
    assert!(is_near(west, [128; 3]), "{west:?}");
    let [west, _] = show("Normal");
    assert!(is_near(west, [115, 128, 254]), "{west:?}");
    let [west, east] = show("Layers");
    assert!(!is_near(west, east), "{west:?}");
    let [west, east] = show("Clay");
    assert!(is_near(west, east), "{west:?} {east:?}");
}

#[test]
fn a_wire_is_shown_draped_as_a_map_and_as_a_profile() {
    let mut rig = open(RAMP);
    let lit = rig.picture();
    rig.double_click(rig.place_of("Node slope"));
    rig.click("Draped");
    let [west, east] = west_and_east(&mut rig);
    assert!(west != east && rig.shows("-200 m"), "{:?}", rig.labels());

    let reading = |rig: &mut Rig, at: eframe::egui::Pos2, marker: &'static str| {
        rig.hover(at);
        rig.until(|rig| rig.shows(marker));
        let label = rig.labels().into_iter().find(|label| label.contains(marker)).unwrap();
        label.split(' ').filter_map(|word| word.parse().ok()).collect::<Vec<f32>>()
    };
    rig.click("Map");
    let rect = rig.rect_of("Terrain");
    let read = reading(&mut rig, rect.center() + vec2(200.0, 20.0), " at x ");
    assert!(read[1] > 500.0 && (read[0] - 0.1 * read[1]).abs() < 1.0, "{read:?}");

    rig.click("Profile");
    rig.until(|rig| rig.shows("Profile end A"));
    let [a, b] = ["A", "B"].map(|end| rig.place_of(&format!("Profile end {end}")));
    rig.drag(a, a.lerp(b, 0.5));
    let read = reading(&mut rig, rect.center() + vec2(200.0, 0.0), " from A");
    assert!(read[1] > 500.0 && (read[0] - 0.1 * read[1]).abs() < 1.0, "{read:?}");

    rig.press(NONE, Key::Escape);
    assert!(rig.picture() == lit && !rig.session().has_unsaved_edits());
}

#[test]
fn a_stroke_lands_under_the_pointer_and_is_kept_in_the_project() {
    let mut rig = open(RAMP);
    rig.hover(rig.place_of("Output slope.value").lerp(rig.place_of("Input ground.height"), 0.5));
    rig.press(NONE, Key::Tab);
    rig.enter("paint height");
    rig.picture();
    rig.press(NONE, Key::B);
    let middle = rig.place_of("Terrain");
    let camera = rig.session().camera;
    let height = rig.desk().brush.height as f32;
    rig.in_one_step(|rig| rig.drag(middle, middle + vec2(200.0, 0.0)));
    let rise = rig.bake("out.surface", 401);
    let raised = |sample: usize| rise[sample] - (sample as f32 - 200.0);
    assert!((raised(200) - height).abs() < 0.02 * height && raised(160).abs() < 0.01, "{}", raised(200));
    assert!(rig.session().camera == camera && rig.document().to_string().contains(r#""strokes": [("add", "#));
}

#[test]
fn a_screenshot_is_the_final_picture_and_the_shader_follows_the_selection() {
    let mut rig = open(HILLS);
    rig.answer_with("shot.png");
    rig.press(NONE, Key::F12);
    rig.until(|rig| rig.path("shot.png").exists());
    assert!(image::open(rig.path("shot.png")).unwrap().into_rgba8().as_raw() == rig.picture().as_flattened());

    rig.click("Node hills");
    rig.click("WGSL");
    rig.until(|rig| rig.shows("are for the selection"));
    let listing = rig.harness.state_mut().desk.probes.listing().unwrap().unwrap();
    assert_eq!(listing.lines.join("\n") + "\n", rig.session().project().compile().unwrap());
    let marked = |node: &str| listing.by_node[node].iter().map(|&line| &*listing.lines[line]).collect::<String>();
    assert!(marked("hills").contains("90.0") && !marked("grey").contains("90.0"));
}

#[test]
fn the_first_land_of_a_new_project_is_framed() {
    let mut rig = open(&HILLS.replace(r#""height": "hills", "#, ""));
    let level = rig.session().camera;
    rig.wire("hills.value", "out.height");
    rig.picture();
    let framed = rig.session().camera;
    rig.set("hills", "Amplitude", "200");
    rig.picture();
    assert!(framed != level && rig.session().camera == framed);
}

#[test]
fn the_waves_move_while_it_plays_and_the_editor_rests_when_it_is_paused() {
    let wet = HILLS.replace(
        "nodes: {",
        r#"nodes: {"sea": (kind: "scene/water", at: (0, 300), values: {"level": 30, "wind": 25}),"#,
    );
    let mut rig =
        Rig::open(&[("project.ron", &wet.replace(r#""height": "hills""#, r#""height": "hills", "water": "sea""#))]);
    let still = rig.picture();
    rig.click("Play");
    let first = rig.preview().pictures;
    rig.until(|rig| rig.preview().pictures > first + 5);
    rig.press(NONE, Key::Space);
    let later = rig.picture();
    let drawn = rig.preview().pictures;
    rig.harness.run_steps(20);
    assert!(later != still && rig.preview().pictures == drawn && rig.preview().busy.is_none());
    assert!(rig.shows("Play") && !Rig::paused(HILLS).shows("Play") && !rig.session().has_unsaved_edits());
}

#[test]
fn a_slow_raster_is_shown_coarse_before_it_is_worked_out() {
    let project = r#"Project(version: 1, camera: (target: (0, 0, 0), heading: 0, pitch: 40, distance: 4000), nodes: {
        "hills": (kind: "noise/fbm", at: (0, 0), values: {"amplitude": 400}), "grey": (kind: "material/pbr", at: (0, 200)),
        "eroded": (kind: "erosion/hydraulic", at: (200, 0), values: {"resolution": 4096}, links: {"height": "hills"}),
        "out": (kind: "output/terrain", at: (400, 0), links: {"height": "eroded", "material": "grey"})})"#;
    let mut rig = Rig::with(&[("project.ron", project)], gpu(), false);
    rig.until(|rig| rig.preview().shown.land().is_some());
    let [low, high] = rig.preview().shown.land().unwrap().outline.range;
    assert!(high - low > 100.0 && rig.preview().busy.is_some() && rig.preview().shown.records.is_empty());
}
