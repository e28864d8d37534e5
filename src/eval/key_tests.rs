//! Walks the library to show that a result's key covers every value, file and folder of every node.

use std::path::Path;

use super::evaluator::keys;
use crate::cache::ContentKey;
use crate::compile::Plan;
use crate::document::{InputPort, Node, Type, Value};
use crate::library::{Definition, Library};
use crate::project::Project;
use crate::{files, raster, test_support};

const SOURCES: &str = r#""Float": (kind: "noise/gradient"), "Vec2": (kind: "noise/vector"),
    "Vec3": (kind: "input/position"), "Color": (kind: "color/ramp", links: {"value": "Float"}),
    "Material": (kind: "material/pbr", links: {"albedo": "Color"}), "Blend": (kind: "blend/height"),
    "Surface": (kind: "surface/ground", links: {"height": "Float", "material": "Material"})"#;

/// A project with one node of this kind, called `tested`, and a wire into each input that needs one.
fn project_of(definition: &Definition) -> Project {
    let mut project = test_support::project(SOURCES);
    let mut node = Node::new(&definition.kind);
    for input in &definition.inputs {
        let source = if input.ty.is_generic() { "Float".into() } else { input.ty.to_string() };
        if !input.ty.has_value() && project.document.graph.get(&source).is_some() {
            node.links.insert(input.name.clone(), source.replace("Blend", "Blend.blend"));
        } else if input.ty.is_generic() && input.taps > 0 {
            // Resampling a constant changes nothing, so the compiler may leave the node out.
            node.links.insert(input.name.clone(), "Vec3".into());
        } else if input.optional {
            node.values.extend(input.default.clone().map(|value| (input.name.clone(), value)));
        }
    }
    project.document.graph.add("tested", node);
    project
}

/// Those of its outputs that can be baked.
fn keys_of(project: &Project, definition: &Definition, folder: &Path) -> Vec<ContentKey> {
    let network = project.network();
    let outputs = definition.outputs.iter().filter(|output| !output.ty.is_scene_only() && output.ty != Type::Blend);
    let wires = outputs.map(|output| network.wire(&format!("tested.{}", output.name)));
    let wires: Vec<_> = wires.collect::<Result<_, _>>().unwrap_or_else(|error| panic!("{}: {error}", definition.kind));
    let plan = Plan::new(&network, &wires);
    let keys = keys(&network, &plan.steps, folder);
    plan.results.iter().map(|id| keys[id]).collect()
}

/// Values of this input that differ from its default in one thing each.
fn other_values(input: &InputPort) -> Vec<Value> {
    let default = input.default.clone();
    let highest = input.limits.map_or(f64::MAX, |[_, highest]| highest);
    let moved = |number: f64, by: f64| if number + by <= highest { number + by } else { number - by };
    let parsed = |texts: &[&str]| texts.iter().map(|text| Value::parse_loosely(text)).collect();
    match input.ty {
        Type::Bool => vec![Value::Bool(default != Some(Value::Bool(true)))],
        Type::Int => vec![Value::Int(moved(default.and_then(|it| it.number()).unwrap_or(0.0), 1.0) as i64)],
        Type::Choice => {
            let default = default.as_ref().and_then(Value::text).unwrap_or(&input.options[0]);
            input.options.iter().filter(|option| *option != default).cloned().map(Value::Text).collect()
        }
        Type::Ramp => parsed(&["[(0, 0.1), (1, 0.7)]"]),
        Type::Curve | Type::Points => parsed(&["[(0, 0.1), (0.4, 0.3), (1, 0.7)]"]),
        Type::Paths => parsed(&["[[(0, 0, 50)]]"]),
        Type::Strokes => parsed(&[STROKES]),
        _ if !input.ty.has_value() || matches!(input.ty, Type::File | Type::Text) => Vec::new(),
        _ => match default.as_ref().and_then(Value::items) {
            Some(items) => {
                let numbers = Vec::from_iter(items.iter().filter_map(Value::number));
                let with = |changed: usize| {
                    let each = numbers.iter().enumerate();
                    Value::tuple(
                        each.map(|(index, &number)| if index == changed { moved(number, 0.01) } else { number }),
                    )
                };
                (0..numbers.len()).map(with).collect()
            }
            None => vec![Value::Float(moved(default.and_then(|it| it.number()).unwrap_or(0.0), 0.01))],
        },
    }
}

const STROKES: &str = r#"[("set", 0.9, 200, 0.5, 0.5, [(0, 0), (300, 100)])]"#;

fn write_grey(path: &Path, level: u8) {
    raster::write_png(path, [2, 2], &[[level, level, level, 255]; 4]).unwrap();
}

#[test]
fn every_value_of_every_node_is_in_its_key() {
    let mut missed = Vec::new();
    let mut tried = 0;
    let library = Library::with_folders(&[]);
    for definition in library.definitions() {
        let mut project = project_of(definition);
        for input in definition.inputs.iter().filter(|input| input.ty == Type::File) {
            project.document.graph.set_value("tested", &input.name, Some(Value::Text("absent.png".into())));
        }
        let before = keys_of(&project, definition, Path::new("."));
        let links = &project.document.graph.get("tested").unwrap().links;
        for input in definition.inputs.iter().filter(|input| !before.is_empty() && !links.contains_key(&input.name)) {
            for value in other_values(input) {
                let mut changed = project.clone();
                changed.document.graph.set_value("tested", &input.name, Some(value.clone()));
                tried += 1;
                if keys_of(&changed, definition, Path::new(".")) == before {
                    missed.push(format!("{}.{} = {value}", definition.kind, input.name));
                }
            }
        }
    }
    assert!(missed.is_empty() && tried > 700, "of {tried}: {missed:#?}");
}

#[test]
fn every_file_that_a_node_reads_is_in_its_key() {
    let library = Library::with_folders(&[]);
    // A reference image is only shown by the editor, and has no output to make a key of.
    let reads_files = |definition: &&Definition| {
        !definition.outputs.is_empty() && definition.inputs.iter().any(|input| input.ty == Type::File)
    };
    let definitions = Vec::from_iter(library.definitions().map(|definition| &**definition).filter(reads_files));
    assert!(definitions.len() >= 4);
    for definition in definitions {
        // What the path names, and the files that reading it opens.
        let layouts: &[(&str, &[&str])] = if definition.family() == "material" {
            &[("set", &["set/a_color.png", "set/a_normal.png"]), ("b_color.png", &["b_color.png", "b_height.png"])]
        } else {
            &[("one.png", &["one.png", "one.pgw"]), ("tiles", &["tiles/3/1/2.png", "tiles/3/2/2.png"])]
        };
        for (input, (path, files)) in
            definition.inputs.iter().flat_map(|input| layouts.iter().map(move |it| (input, it)))
        {
            if input.ty != Type::File {
                continue;
            }
            let [folder, copy] = [(); 2].map(|()| tempfile::tempdir().unwrap());
            let mut project = project_of(definition);
            project.document.graph.set_value("tested", &input.name, Some(Value::Text(path.to_string())));
            let mut seen = Vec::new();
            for (file, level) in files.iter().flat_map(|file| [(file, 10), (file, 20)]) {
                for folder in [&folder, &copy] {
                    match file.ends_with(".png") {
                        true => write_grey(&folder.path().join(file), level),
                        false => files::write_text(&folder.path().join(file), &level.to_string()).unwrap(),
                    }
                }
                let keys = keys_of(&project, definition, folder.path());
                assert!(!seen.contains(&keys), "{}.{}: {file}", definition.kind, input.name);
                assert_eq!(keys, keys_of(&project, definition, copy.path()), "a copy elsewhere has the same results");
                seen.push(keys);
            }
        }
    }
}
