//! Checks that a project of each format version opens whole, and means what it always did.

use orogen::Project;
use serde_json::{Value, json};

use crate::support::{ROOT, ScratchFolder, assert_close, engine};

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
/// was frozen.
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

    // Fine patterns are averaged away unless the world is small.
    let folder = ScratchFolder::with(&[]);
    project.save(folder.path("far.ron")).unwrap();
    std::fs::write(folder.path("near.ron"), folder.read("far.ron").replacen("(1000.0, 1000.0)", "(0.5, 0.5)", 1))
        .unwrap();
    for view in ["far", "near"] {
        let project = Project::open(folder.path(&format!("{view}.ron"))).unwrap();
        for (wire, was) in entries(&frozen[view]) {
            let was: Vec<f32> = serde_json::from_value(was).unwrap();
            let map = engine().bake(&project, &wire, [64; 2]).unwrap();
            let now = Vec::from_iter(map.samples.chunks(map.channels).skip(333).step_by(711).flatten().copied());
            let size = was.iter().fold(1e-3, |most: f32, sample| most.max(sample.abs()));
            assert_close(&format!("{wire}, from {view}"), &now, &was, 2e-3 * size);
        }
    }
}
