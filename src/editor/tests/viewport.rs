//! Tests the viewport: navigation, the sun, shading modes, previews, painting and screenshots.

use glam::{Vec2, Vec3};

use super::*;
use crate::render::View;
use crate::test_support::gpu;

fn open(project: &str) -> TestEditor {
    let mut editor = TestEditor::open(&[("project.ron", project)]);
    editor.hover(editor.center_of("Terrain"));
    editor
}

fn eye(editor: &TestEditor) -> Vec3 {
    View::new(&editor.session().camera.unwrap(), Vec2::ONE, editor.preview().output.land().unwrap()).eye
}

/// The colours in the middle row, a quarter of the way from the left and from the right.
fn west_and_east(editor: &mut TestEditor) -> [[u8; 3]; 2] {
    let pixels = editor.picture();
    let [width, height] = editor.preview().output.picture.as_ref().unwrap().size();
    [1, 3].map(|quarter| *pixels[(height / 2 * width + quarter * width / 4) as usize].first_chunk().unwrap())
}

#[test]
fn flying_and_walking_never_go_below_the_ground() {
    let mut editor = open(RAMP);
    let clearance = |editor: &TestEditor| eye(editor).y - 0.1 * eye(editor).x;
    editor.press(NONE, Key::G);
    assert!((clearance(&editor) - 1.7).abs() < 0.01 && eye(&editor).length() < 5.0, "{}", eye(&editor));
    let start = eye(&editor);
    editor.hold(Key::D, 40);
    assert!((clearance(&editor) - 1.7).abs() < 0.01 && eye(&editor).x > start.x + 4.0, "{}", eye(&editor));

    editor.hold(Key::E, 40);
    assert!(clearance(&editor) > 6.0);
    let high = eye(&editor);
    editor.hold(Key::W, 10);
    assert!(eye(&editor).z < high.z - 1.0, "north is ahead");
    for key in [Key::Q, Key::D] {
        editor.hold(key, 120);
        assert!((0.05..1.0).contains(&clearance(&editor)), "{}", clearance(&editor));
    }
    assert!(!editor.session().has_unsaved_edits());
}

#[test]
fn the_sun_is_dragged_and_a_view_is_bookmarked() {
    let mut editor = open(RAMP);
    let dial = editor.center_of("Sun dial");
    editor.assert_one_undo_step(|editor| editor.drag(dial, dial + vec2(18.0, 0.0)));
    let angles =
        |editor: &TestEditor| ["azimuth", "elevation"].map(|angle| editor.node("sun").values[angle].number().unwrap());
    assert!(angles(&editor) == [90.0, 30.0] && editor.link("out.sun") == "sun");
    let middle = editor.center_of("Terrain");
    let camera = editor.session().camera;
    editor.assert_one_undo_step(|editor| {
        editor.holding(CTRL, |editor| editor.drag(middle, middle + vec2(100.0, -100.0)))
    });
    assert!(angles(&editor)[0] > 110.0 && angles(&editor)[1] > 40.0 && editor.session().camera == camera);

    editor.click("Bookmarks");
    editor.assert_one_undo_step(|editor| editor.enter("From above"));
    editor.drag(middle, middle + vec2(100.0, 0.0));
    assert_ne!(editor.session().camera, camera);
    editor.click("Bookmarks");
    editor.click("From above");
    assert!(editor.session().camera == camera && editor.document().to_string().contains("\"From above\": (target:"));
}

#[test]
fn channels_show_the_material_s_own_numbers() {
    let mut editor = open(RAMP);
    let mut show = |channel: &str| {
        editor.click("Channel");
        let line =
            editor.harness.query_all_by_label(channel).map(|found| found.rect().center()).find(|at| at.x < 600.0);
        editor.clicks(line.unwrap(), eframe::egui::PointerButton::Primary, 1);
        west_and_east(&mut editor)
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
    let mut editor = open(RAMP);
    let lit = editor.picture();
    editor.double_click(editor.center_of("Node slope"));
    editor.click("Draped");
    let [west, east] = west_and_east(&mut editor);
    assert!(west != east && editor.shows("-200 m"), "{:?}", editor.labels());

    let reading = |editor: &mut TestEditor, at: eframe::egui::Pos2, marker: &'static str| {
        editor.hover(at);
        editor.wait_until(|editor| editor.shows(marker));
        let label = editor.labels().into_iter().find(|label| label.contains(marker)).unwrap();
        label.split(' ').filter_map(|word| word.parse().ok()).collect::<Vec<f32>>()
    };
    editor.click("Map");
    let rect = editor.rect_of("Terrain");
    let read = reading(&mut editor, rect.center() + vec2(200.0, 20.0), " at x ");
    assert!(read[1] > 500.0 && (read[0] - 0.1 * read[1]).abs() < 1.0, "{read:?}");

    editor.click("Profile");
    editor.wait_until(|editor| editor.shows("Profile end A"));
    let [a, b] = ["A", "B"].map(|end| editor.center_of(&format!("Profile end {end}")));
    editor.drag(a, a.lerp(b, 0.5));
    let read = reading(&mut editor, rect.center() + vec2(200.0, 0.0), " from A");
    assert!(read[1] > 500.0 && (read[0] - 0.1 * read[1]).abs() < 1.0, "{read:?}");

    editor.press(NONE, Key::Escape);
    assert!(editor.picture() == lit && !editor.session().has_unsaved_edits());
}

#[test]
fn a_stroke_lands_under_the_pointer_and_is_kept_in_the_project() {
    let mut editor = open(RAMP);
    editor.hover(editor.center_of("Output slope.value").lerp(editor.center_of("Input ground.height"), 0.5));
    editor.press(NONE, Key::Tab);
    editor.enter("paint height");
    editor.picture();
    editor.press(NONE, Key::B);
    let middle = editor.center_of("Terrain");
    let camera = editor.session().camera;
    let height = editor.state().brush.height as f32;
    editor.assert_one_undo_step(|editor| editor.drag(middle, middle + vec2(200.0, 0.0)));
    let rise = editor.bake("out.surface", 401);
    let raised = |sample: usize| rise[sample] - (sample as f32 - 200.0);
    assert!((raised(200) - height).abs() < 0.02 * height && raised(160).abs() < 0.01, "{}", raised(200));
    assert!(editor.session().camera == camera && editor.document().to_string().contains(r#""strokes": [("add", "#));
}

#[test]
fn a_screenshot_is_the_final_picture_and_the_shader_follows_the_selection() {
    let mut editor = open(HILLS);
    editor.answer_with("shot.png");
    editor.press(NONE, Key::F12);
    editor.wait_until(|editor| editor.path("shot.png").exists());
    assert!(image::open(editor.path("shot.png")).unwrap().into_rgba8().as_raw() == editor.picture().as_flattened());

    editor.click("Node hills");
    editor.click("WGSL");
    editor.wait_until(|editor| editor.shows("are for the selection"));
    let listing = editor.harness.state_mut().state.queries.listing().unwrap().unwrap();
    assert_eq!(listing.lines.join("\n") + "\n", editor.session().project().compile().unwrap());
    let marked = |node: &str| listing.by_node[node].iter().map(|&line| &*listing.lines[line]).collect::<String>();
    assert!(marked("hills").contains("90.0") && !marked("grey").contains("90.0"));
}

#[test]
fn the_first_land_of_a_new_project_is_framed() {
    let mut editor = open(&HILLS.replace(r#""height": "hills", "#, ""));
    let level = editor.session().camera;
    editor.wire("hills.value", "out.height");
    editor.picture();
    let framed = editor.session().camera;
    editor.set("hills", "Amplitude", "200");
    editor.picture();
    assert!(framed != level && editor.session().camera == framed);
}

#[test]
fn the_waves_move_while_it_plays_and_the_editor_rests_when_it_is_paused() {
    let wet = HILLS.replace(
        "nodes: {",
        r#"nodes: {"sea": (kind: "scene/water", at: (0, 300), values: {"level": 30, "wind": 25}),"#,
    );
    let mut editor = TestEditor::open(&[(
        "project.ron",
        &wet.replace(r#""height": "hills""#, r#""height": "hills", "water": "sea""#),
    )]);
    let still = editor.picture();
    editor.click("Play");
    let first = editor.preview().picture_count;
    editor.wait_until(|editor| editor.preview().picture_count > first + 5);
    editor.press(NONE, Key::Space);
    let later = editor.picture();
    let drawn = editor.preview().picture_count;
    editor.harness.run_steps(20);
    assert!(later != still && editor.preview().picture_count == drawn && editor.preview().progress.is_none());
    assert!(editor.shows("Play") && !TestEditor::paused(HILLS).shows("Play") && !editor.session().has_unsaved_edits());
}

#[test]
fn a_slow_raster_is_shown_coarse_before_it_is_worked_out() {
    let project = r#"Project(version: 1, camera: (target: (0, 0, 0), heading: 0, pitch: 40, distance: 4000), nodes: {
        "hills": (kind: "noise/fbm", at: (0, 0), values: {"amplitude": 400}),
        "grey": (kind: "material/pbr", at: (0, 200)),
        "eroded": (kind: "erosion/hydraulic", at: (200, 0), values: {"resolution": 4096}, links: {"height": "hills"}),
        "out": (kind: "output/terrain", at: (400, 0), links: {"height": "eroded", "material": "grey"})})"#;
    let mut editor = TestEditor::with(&[("project.ron", project)], gpu(), false);
    editor.wait_until(|editor| editor.preview().output.land().is_some());
    let [low, high] = editor.preview().output.land().unwrap().bounds.range;
    assert!(high - low > 100.0 && editor.preview().progress.is_some() && editor.preview().output.records.is_empty());
}

#[test]
fn on_the_window_s_own_device_egui_is_given_the_texture_itself() {
    use eframe::egui::{Shape, TextureId};
    use eframe::egui_wgpu::{RenderState, WgpuConfiguration};

    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
    let configuration = WgpuConfiguration::default();
    let window = pollster::block_on(RenderState::create(&configuration, &instance, None, Default::default())).unwrap();
    let gpu = crate::gpu::Gpu::of_window(window.device.clone(), window.queue.clone());
    let mut editor = TestEditor::with(&[("project.ron", HILLS)], gpu, true);
    editor.harness.state_mut().panels.viewport.texture.window = Some(window.clone());
    editor.click("Resume");
    editor.wait_until(|editor| editor.preview().output.picture.is_some());
    assert!(editor.picture() == open(HILLS).picture());
    assert!(matches!(editor.preview().output.picture, Some(crate::render::LivePicture::Texture(..))));
    let is_native = |shape: &Shape| {
        matches!(shape.texture_id(), TextureId::User(_))
            && window.renderer.read().texture(&shape.texture_id()).is_some()
    };
    assert!(editor.harness.output().shapes.iter().any(|clipped| is_native(&clipped.shape)));

    editor.answer_with("shot.png");
    editor.hover(editor.center_of("Terrain"));
    editor.press(NONE, Key::F12);
    editor.wait_until(|editor| editor.path("shot.png").exists());
    assert!(image::open(editor.path("shot.png")).unwrap().into_rgba8().as_raw() == editor.picture().as_flattened());
}

#[test]
fn the_frame_profile_lists_the_passes_of_a_moving_frame() {
    let mut editor = open(HILLS);
    editor.click("View");
    editor.click("Frame profile");
    let middle = editor.center_of("Terrain") + vec2(200.0, 0.0);
    editor.drag(middle, middle + vec2(30.0, 0.0));
    editor.picture();
    let profile = editor.preview().output.profile.clone().unwrap();
    assert!(profile.is_real_time && profile.counts.blocking_reads == 0, "{profile:?}");
    assert!(editor.shows("Blocking reads") && editor.shows("temporal resolve"), "{:?}", editor.labels());
}
