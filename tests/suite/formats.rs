//! Checks that a project of each format version opens whole, and means what it always did.

use orogen::Project;
use serde_json::{Value, json};

use crate::support::{ROOT, ScratchFolder, assert_close, bake, correlation, engine, mean, tiff_cells};

#[test]
fn version_1() {
    let path = format!("{ROOT}/tests/formats/v1.ron");
    let mut project = Project::open(&path).unwrap();
    assert_eq!(project.check(), []);
    let row = |wire| engine().bake(&project, wire, [3, 1]).unwrap().samples;
    assert_close("height", &row("out.surface"), &[7.0, 8.0, 9.0], 1e-5);
    assert_close("strokes on code", &row("brushed"), &[-197.0, 3.0, 203.0], 1e-3);
    assert_close("albedo", &row("paint"), &[1.0, 0.0, 0.0, 0.5, 0.0, 0.25, 0.0, 0.0, 0.5], 1e-5);

    let folder = ScratchFolder::with(&[]);
    project.save(folder.path("saved.ron")).unwrap();
    assert_eq!(folder.read("saved.ron"), std::fs::read_to_string(path).unwrap().replace("\r\n", "\n"));
}

/// `v1-every-node.json` has each kind's ports and defaults, and what each of this project's wires gave when the format
/// was frozen. `v1-corrections.json` has the values that were wrong then, each with its reason.
#[test]
fn version_1_with_every_kind_of_node() {
    let mut project = Project::open(format!("{ROOT}/tests/formats/v1-every-node.ron")).unwrap();
    assert_eq!(project.check(), []);
    let frozen: Value =
        serde_json::from_slice(&std::fs::read(format!("{ROOT}/tests/formats/v1-every-node.json")).unwrap()).unwrap();
    let entries = |part: &Value| part.as_object().unwrap().clone();

    let kinds = ScratchFolder::with(&[]).json(&["nodes", "--json"]);
    let named = |list: &Value, field: &str, name: &str| {
        list.as_array()
            .unwrap()
            .iter()
            .find(|it| it[field] == name)
            .unwrap_or_else(|| panic!("{name} has gone"))
            .clone()
    };
    for (kind, ports) in entries(&frozen["kinds"]) {
        let now = named(&kinds, "kind", &kind);
        for (input, was) in entries(&ports["inputs"]) {
            let port = named(&now["inputs"], "name", &input);
            assert_eq!(json!([port["type"], port["default"]]), was, "{kind} {input}");
        }
        // A link without a port means the first.
        let outputs = now["outputs"].as_array().unwrap().iter().map(|port| json!([port["name"], port["type"]]));
        assert!(Vec::from_iter(outputs).starts_with(ports["outputs"].as_array().unwrap()), "{kind}");
    }

    let corrections: Value =
        serde_json::from_slice(&std::fs::read(format!("{ROOT}/tests/formats/v1-corrections.json")).unwrap()).unwrap();
    let corrected =
        |view: &str, wire: &str| corrections.as_array().unwrap().iter().find_map(|it| it[view].get(wire).cloned());

    // Fine patterns are averaged away unless the world is small.
    let folder = ScratchFolder::with(&[]);
    project.save(folder.path("far.ron")).unwrap();
    std::fs::write(folder.path("near.ron"), folder.read("far.ron").replacen("(1000.0, 1000.0)", "(0.5, 0.5)", 1))
        .unwrap();
    for view in ["far", "near"] {
        let project = Project::open(folder.path(&format!("{view}.ron"))).unwrap();
        for (wire, was) in entries(&frozen[view]) {
            let was: Vec<f32> = serde_json::from_value(corrected(view, &wire).unwrap_or(was)).unwrap();
            let map = engine().bake(&project, &wire, [64; 2]).unwrap();
            let now = Vec::from_iter(map.samples.chunks(map.channels).skip(333).step_by(711).flatten().copied());
            let size = was.iter().fold(1e-3, |most: f32, sample| most.max(sample.abs()));
            assert_close(&format!("{wire}, from {view}"), &now, &was, 2e-3 * size);
        }
    }
}

/// `v1-eroded/` has the eroded examples as the first release saved them, each with the heights that it gave them.
#[test]
fn the_first_release_s_eroded_examples_keep_their_large_shape() {
    for name in ["alpine", "desert-canyon", "forest-lake", "sunset-coast", "volcanic-island"] {
        let path = std::path::PathBuf::from(format!("{ROOT}/tests/formats/v1-eroded/{name}.ron"));
        let was = tiff_cells(&path.with_extension("tif"));
        let now = bake(&Project::open(&path).unwrap(), "out.surface", 96);
        let [summit, summit_now] = [&was, &now].map(|heights| heights.iter().copied().fold(f32::MIN, f32::max));
        let relief = summit - was.iter().copied().fold(f32::MAX, f32::min);
        let rms = mean(&Vec::from_iter(was.iter().zip(&now).map(|(was, now)| (was - now).powi(2)))).sqrt() / relief;
        let summit_change = (summit_now - summit) / relief;
        println!(
            "{name}: a correlation of {}; of the relief, {rms} as RMS and {summit_change} at the summit",
            correlation(&was, &now)
        );
        assert!(correlation(&was, &now) > 0.9 && rms < 0.1 && summit_change.abs() < 0.1, "{name}");
    }
}

#[test]
fn a_user_s_copy_of_the_first_release_s_erosion_node_gives_what_the_built_in_one_does() {
    let released = |extension: &str| {
        std::fs::read_to_string(format!("{ROOT}/tests/formats/v1-eroded/hydraulic-node.{extension}")).unwrap()
    };
    let nodes = r#""hills": (kind: "noise/fbm", values: {"wavelength": 400, "amplitude": 200}),
        "mine": (kind: "mine/erosion", values: {"resolution": 65}, links: {"height": "hills"}),
        "built_in": (kind: "erosion/hydraulic", values: {"resolution": 65}, links: {"height": "hills"})"#;
    let folder = ScratchFolder::with(&[
        ("p.ron", &crate::support::project_text(nodes)),
        ("node-library/mine/erosion.ron", &released("ron")),
        ("node-library/mine/erosion.wgsl", &released("wgsl")),
    ]);
    let project = Project::open(folder.path("p.ron")).unwrap();
    assert_eq!(project.check(), []);
    assert_eq!(bake(&project, "mine", 65), bake(&project, "built_in", 65));
}
