//! Checks that no job replaces a file that it reads, loses a file that Orogen did not write, or reuses a stale result.

use std::fs;

use image::{GrayImage, Luma, Rgb, RgbImage};
use orogen::Project;

use crate::support::{ScratchFolder, assert_close, project_text, tiff_cells};

const HILLS: &str = r#""hills": (kind: "noise/gradient", values: {"amplitude": 90.0}),
    "out": (kind: "output/terrain", links: {"height": "hills"})"#;

fn hills() -> ScratchFolder {
    ScratchFolder::with(&[("p.ron", &project_text(HILLS))])
}

/// A project that reads `height.tif`, `tint.png`, a texture set and a custom node.
fn importing() -> ScratchFolder {
    let nodes = r#""dem": (kind: "import/heightmap", values: {"path": "height.tif"}),
        "tint": (kind: "import/image", muted: true, values: {"path": "tint.png"}), "one": (kind: "mine/one"),
        "out": (kind: "output/terrain", links: {"height": "dem"})"#;
    let swatch = r#""scan": (kind: "material/scan", values: {"path": "set"}),
        "out": (kind: "output/material", links: {"material": "scan"})"#;
    let folder = ScratchFolder::with(&[
        ("p.ron", &project_text(nodes)),
        ("swatch.ron", &project_text(swatch)),
        ("hills.ron", &project_text(HILLS)),
        ("node-library/mine/one.ron", r#"Node(title: "One", outputs: [(name: "value", type: Float)])"#),
        ("node-library/mine/one.wgsl", "fn eval() -> f32 { return 1.0; }"),
        ("set/notes.txt", ""),
    ]);
    folder.run("bake hills.ron --node hills --size 16 -o height.tif");
    for name in ["tint.png", "set/albedo.png"] {
        RgbImage::from_pixel(4, 4, Rgb([90, 60, 30])).save(folder.path(name)).unwrap();
    }
    folder
}

#[test]
fn no_command_replaces_a_file_that_it_reads() {
    let folder = importing();
    fs::hard_link(folder.path("height.tif"), folder.path("linked.tif")).unwrap();
    let before = folder.contents();
    let cases = [
        ("height.tif", "bake p.ron --size 8 --maps height -o ."),
        ("height.tif", "bake p.ron --node dem --size 8 -o height.tif"),
        ("height.tif", "bake p.ron --node dem --size 8 -o set/../height.tif"),
        ("height.tif", "bake p.ron --node dem --size 8 -o not-yet/../height.tif"),
        ("height.tif", "bake p.ron --node dem --size 8 -o linked.tif"),
        ("height.tif", "new --from height.tif --force -o height.tif"),
        ("p.ron", "compile p.ron -o p.ron"),
        ("one.wgsl", "compile p.ron -o node-library/mine/one.wgsl"),
        ("tint.png", "render p.ron --size 8x8 -o tint.png"),
        ("albedo.png", "bake swatch.ron --size 8 -o set"),
    ];
    for (input, line) in cases {
        folder.refuses(&format!("{input}, which is"), line);
    }
    assert!(Project::open(folder.path("p.ron")).unwrap().save(folder.path("height.tif")).is_err());
    assert!(folder.contents() == before);
}

#[cfg(unix)]
#[test]
fn no_command_replaces_an_input_through_a_symbolic_link() {
    let folder = importing();
    std::os::unix::fs::symlink(".", folder.path("here")).unwrap();
    std::os::unix::fs::symlink("height.tif", folder.path("alias.tif")).unwrap();
    let before = folder.contents();
    folder.refuses("would replace", "bake p.ron --size 8 --maps height -o here");
    folder.refuses("would replace", "bake p.ron --node dem --size 8 -o alias.tif");
    folder.refuses("would replace", "bake p.ron --set dem.path=alias.tif --node dem --size 8 -o height.tif");
    assert!(folder.contents() == before);
}

#[test]
fn a_foreign_file_in_an_output_folder_is_kept_under_another_name() {
    let foreign_files = ["index.html", "manifest.json", "height.tif"];
    let folder = hills();
    fs::create_dir(folder.path("site")).unwrap();
    for name in foreign_files {
        fs::write(folder.path("site").join(name), name).unwrap();
    }
    let warnings =
        folder.run("export p.ron -o site").stderr + &folder.run("bake p.ron --size 8 --maps height -o site").stderr;
    for name in foreign_files {
        let backup = name.replace('.', ".backup.");
        assert_eq!(folder.read(&format!("site/{backup}")), name);
        assert!(warnings.contains(&format!("was not written by Orogen, so it is kept as {backup}")), "{warnings}");
    }
}

#[test]
fn a_script_can_export_again_over_its_own_output_or_a_named_file() {
    let folder = hills();
    fs::write(folder.path("named.tif"), "anything").unwrap();
    let lines = [
        "export p.ron -o out",
        "bake p.ron --size 8 --maps height,normal --mesh obj -o out",
        "bake p.ron --size 8 --maps height -o out",
        "bake p.ron --size 9 --maps height --tiles 2x1 -o out",
        "bake p.ron --node hills --size 8 -o named.tif",
    ];
    for seed in 1..=2 {
        for line in lines {
            let outcome = folder.run(&format!("{line} --set hills.seed={seed}"));
            assert!(!outcome.stderr.contains("kept as"), "{line}: {}", outcome.stderr);
        }
    }
    assert!(!folder.contents().keys().any(|path| path.to_string_lossy().contains("backup")));
}

#[test]
fn an_export_that_was_edited_by_hand_is_kept_too() {
    let folder = hills();
    folder.run("export p.ron -o out");
    fs::write(folder.path("out/index.html"), "my page").unwrap();
    assert!(folder.run("export p.ron -o out").stderr.contains("has been edited since"));
    assert_eq!(folder.read("out/index.backup.html"), "my page");
}

#[test]
fn a_folder_from_the_first_release_is_known_by_its_manifest() {
    let folder = hills();
    let lines = ["export p.ron -o out", "bake p.ron --size 8 --maps height,normal --mesh obj -o out"];
    for line in lines {
        folder.run(line);
    }
    let mut manifest: serde_json::Value = serde_json::from_str(&folder.read("out/manifest.json")).unwrap();
    manifest.as_object_mut().unwrap().remove("written").unwrap();
    fs::write(folder.path("out/manifest.json"), manifest.to_string()).unwrap();
    let before = folder.list("out");
    for line in lines {
        folder.run(&format!("{line} --set hills.seed=5"));
    }
    assert_eq!(folder.list("out"), before);
}

/// Writes one Terrain-RGB tile at this height.
fn write_tile(folder: &ScratchFolder, name: &str, metres: u32) {
    let [_, red, green, blue] = (10 * (metres + 10_000)).to_be_bytes();
    fs::create_dir_all(folder.path(name).join("11/385")).unwrap();
    RgbImage::from_pixel(256, 256, Rgb([red, green, blue])).save(folder.path(name).join("11/385/803.png")).unwrap();
}

#[test]
fn two_tile_folders_are_two_lands_to_the_cache_and_to_finished_tiles() {
    let nodes = r#""a": (kind: "import/heightmap", values: {"path": "low"}),
        "b": (kind: "import/heightmap", values: {"path": "high"}),
        "rise": (kind: "math/subtract", links: {"a": "b", "b": "a"}),
        "out": (kind: "output/terrain", links: {"height": "a"})"#;
    let folder = ScratchFolder::with(&[("p.ron", &project_text(nodes))]);
    write_tile(&folder, "low", 500);
    write_tile(&folder, "high", 2500);
    folder.run("bake p.ron --node rise --size 4 -o rise.tif");
    assert_close("the difference", &tiff_cells(&folder.path("rise.tif")), &[2000.0; 16], 0.01);

    let bake = |more: &str, expected: f32| {
        folder.run(&format!("bake p.ron --size 4 --tiles 2x1 --maps height --cache kept -o out{more}"));
        assert_close(more, &tiff_cells(&folder.path("out/height_x1_y0.tif")), &[expected; 16], 0.01);
    };
    bake("", 500.0);
    bake(" --set a.path=high", 2500.0);
    write_tile(&folder, "high", 900);
    bake(" --set a.path=high", 900.0);
}

#[test]
fn a_map_output_is_exported_from_every_use_of_its_group() {
    let text = r#"Project(version: 1, world: (size: (1000, 1000)),
        groups: {"g": (inputs: [(name: "x", type: Float)], outputs: [(name: "v", type: Float, link: "twice")], nodes: {
            "twice": (kind: "math/multiply", values: {"b": 2.0}, links: {"a": "input.x"}),
            "extra": (kind: "output/map", links: {"value": "twice"})})},
        nodes: {"first": (kind: "group/g", values: {"x": 0.1}), "second": (kind: "group/g", links: {"x": "first"}),
            "out": (kind: "output/terrain", links: {"height": "second"})})"#;
    let folder = ScratchFolder::with(&[("p.ron", text)]);
    folder.run("bake p.ron --size 4 --maps marked -o out");
    let maps = Vec::from_iter(folder.list("out").into_iter().filter(|name| name.contains("extra")));
    let level = |name: &String| tiff_cells(&folder.path("out").join(name))[0];
    assert_close(&maps.join(" "), &Vec::from_iter(maps.iter().map(level)), &[0.2, 0.4], 1e-6);
}

#[test]
fn every_exported_name_is_legal_on_windows() {
    let names = ["con", "NUL", "a:b", "what?", "Wet", "wet", "end.", "com1"];
    let maps = names.map(|name| format!(r#""{name}": (kind: "output/map", links: {{"value": "hills"}}),"#)).concat();
    let folder = ScratchFolder::with(&[("p.ron", &project_text(&format!("{maps}{HILLS}")))]);
    folder.run("bake p.ron --size 4 --maps marked -o out");
    let files = std::collections::BTreeSet::from_iter(folder.list("out").iter().map(|name| name.to_lowercase()));
    assert_eq!(files.len(), names.len() + 1, "{files:?}");
    for file in files {
        let is_device = ["con", "nul", "com1"].contains(&file.split('.').next().unwrap());
        assert!(!is_device && !file.contains([':', '?']), "{file}");
    }
}

#[test]
fn a_latin_1_project_opens_and_keeps_its_letters() {
    let folder = ScratchFolder::with(&[]);
    let text = project_text(r#""dem": (kind: "import/map", values: {"path": "grey.png"})"#);
    GrayImage::from_pixel(2, 2, Luma([0])).save(folder.path("grey.png")).unwrap();
    fs::write(folder.path("p.ron"), [b"// H\xf6he \xe0 c\xf4t\xe9\n", text.as_bytes()].concat()).unwrap();
    folder.run("bake p.ron --node dem --size 2 -o dem.tif");
    Project::open(folder.path("p.ron")).unwrap().save(folder.path("p.ron")).unwrap();
    assert!(folder.read("p.ron").starts_with("// Höhe à côté\n"));
}
