//! Checks imported heightmaps, masks and images all the way from the file, through its node, to a bake.

use image::{ImageBuffer, Luma, Rgb};
use orogen::{Project, Severity};

use crate::support::{ScratchFolder, assert_close, bake, engine, project_text, with_settings};

/// Makes a project whose node `it` reads this file.
fn importing(folder: &ScratchFolder, kind: &str, file: &str) -> Project {
    let node = format!(r#""it": (kind: "import/{kind}", values: {{"path": {file:?}}})"#);
    std::fs::write(folder.path("p.ron"), project_text(&node)).unwrap();
    Project::open(folder.path("p.ron")).unwrap()
}

#[test]
fn one_void_leaves_no_pit_at_any_size_and_is_offered_as_a_mask() {
    let row = |y: usize| {
        (0..9)
            .map(|x| if [x, y] == [4, 4] { "-9999 ".into() } else { format!("{} ", 500 + 10 * x) })
            .collect::<String>()
    };
    let grid = format!("ncols 9 nrows 9 cellsize 30 {}", (0..9).map(row).collect::<String>());
    let folder = ScratchFolder::with(&[("горы 山/é.ASC", &grid)]);
    let project = importing(&folder, "heightmap", "горы 山/é.ASC");
    for size in [5, 9, 50] {
        let plane: Vec<f32> =
            (0..size * size).map(|cell| 500.0 + 80.0 * (cell % size) as f32 / (size - 1) as f32).collect();
        assert_close("height", &bake(&project, "it", size), &plane, 0.01);
    }
    assert_close("voids", &bake(&project, "it.voids", 9)[39..42], &[0.0, 1.0, 0.0], 1e-4);
}

#[test]
fn a_picture_wider_than_any_texture_is_read_whole() {
    let folder = ScratchFolder::with(&[]);
    let width = 16_385;
    ImageBuffer::from_fn(width, 2, |x, _| Luma([(x * 7 % 1000) as u16])).save(folder.path("wide.png")).unwrap();
    let baked = engine().bake(&importing(&folder, "heightmap", "wide.png"), "it", [width, 1]).unwrap().samples;
    assert_close("wide", &baked, &(0..width).map(|x| (x * 7 % 1000) as f32).collect::<Vec<_>>(), 2.0);
}

#[test]
fn eight_bits_get_a_warning_a_range_and_deterracing() {
    let folder = ScratchFolder::with(&[]);
    ImageBuffer::from_fn(101, 101, |x, _| Luma([(51.0 + x as f32 / 10.0).round() as u8]))
        .save(folder.path("a.png"))
        .unwrap();
    let project = with_settings(&importing(&folder, "heightmap", "a.png"), "it.range=(100, 2650)");
    assert!(matches!(&project.check()[..], [only] if only.severity == Severity::Warning
            && only.message.contains("terraces")));
    assert_close("steps", &bake(&project, "it", 101)[3..7], &[610.0, 610.0, 620.0, 620.0], 0.01);
    let cured = with_settings(&project, "it.deterrace=true");
    assert_eq!(cured.check(), []);
    assert_close(
        "slope",
        &bake(&cured, "it", 101)[40..60],
        &(40..60).map(|x| 610.5 + x as f32).collect::<Vec<_>>(),
        1.0,
    );
    assert_close("map", &bake(&importing(&folder, "map", "a.png"), "it", 101)[..1], &[0.2], 1e-5);
}

#[test]
fn heights_from_zero_to_one_become_mountains_in_a_new_project() {
    let folder = ScratchFolder::with(&[]);
    let bytes: Vec<u8> = (0..33 * 33).flat_map(|cell| ((cell % 33 + cell / 33) as f32 / 64.0).to_le_bytes()).collect();
    std::fs::write(folder.path("a.r32"), bytes).unwrap();
    let printed = folder.run_with(&[], &["new", "--from", "a.r32", "-o", "p.ron"]).stderr;
    assert!(
        printed.contains("33 x 33 32-bit float samples, little-endian") && printed.contains("white 1440 m"),
        "{printed}"
    );
    assert_close(
        "corner",
        &bake(&Project::open(folder.path("p.ron")).unwrap(), "dem", 33)[33 * 33 - 1..],
        &[1440.0],
        0.01,
    );
}

#[test]
fn an_image_gives_linear_colour_north_up() {
    let folder = ScratchFolder::with(&[]);
    for name in ["a.png", "a.TIF"] {
        ImageBuffer::from_fn(2, 2, |x, y| Rgb([188 * x as u8, 188 * y as u8, 255])).save(folder.path(name)).unwrap();
        assert_close(
            name,
            &bake(&importing(&folder, "image", name), "it", 2)[3..9],
            &[0.503, 0.0, 1.0, 0.0, 0.503, 1.0],
            1e-3,
        );
    }
}

#[test]
fn a_missing_or_truncated_file_flags_its_node_and_loses_nothing() {
    let folder = ScratchFolder::with(&[("short.asc", "ncols 2 nrows 2 cellsize 1 5 6 7")]);
    for (file, message) in [("lost.tif", "there is no such file"), ("short.asc", "cut short")] {
        let mut project = importing(&folder, "heightmap", file);
        assert!(matches!(&project.check()[..], [only] if only.node.as_deref() == Some("it")
                && only.message.contains(message)));
        assert!(engine().bake(&project, "it", [2, 2]).unwrap_err().to_string().contains(message));
        project.save(folder.path("saved.ron")).unwrap();
        assert!(folder.read("saved.ron").contains(file));
    }
}
