//! Property tests on seeded random graphs, drawn from the whole library.

use proptest::prelude::*;
use proptest::sample::Index;

use crate::compile::{Issue, Severity};
use crate::document::{Document, Group, InputPort, Link, Node, OutputPort, Type, Value};
use crate::library::{Definition, Library};
use crate::project::Project;
use crate::test_support::{project, proptest_config};

/// For each node, its kind, its generic type, and a draw for each of its inputs.
type Draws = Vec<(Index, Index, Vec<(Index, f64)>)>;

fn draws() -> impl Strategy<Value = Draws> {
    prop::collection::vec(
        (any::<Index>(), any::<Index>(), prop::collection::vec((any::<Index>(), 0.0..1.0), 32)),
        1..30,
    )
}

fn kinds() -> Vec<std::sync::Arc<Definition>> {
    Library::built_in().definitions().cloned().collect()
}

/// Wires each input to an earlier output that fits, by rules stated here and not taken from the checker.
fn well_typed(draws: &Draws) -> Project {
    let mut project = project("");
    let kinds = kinds();
    let mut outputs: Vec<(String, Type)> = Vec::new();
    for (index, (kind, generic, inputs)) in draws.iter().enumerate() {
        let definition = kind.get(&kinds);
        let mut node = Node::new(&definition.kind);
        let aim = definition.generic().map_or(Type::Float, |ty| *generic.get(ty.candidates()));
        let mut inferred = Type::Float;
        for (input, (pick, share)) in definition.inputs.iter().zip(inputs) {
            let wanted = if input.ty.is_generic() { aim } else { input.ty };
            let widens = matches!(wanted, Type::Vec2 | Type::Vec3 | Type::Color);
            let fitting: Vec<_> =
                outputs.iter().filter(|(_, ty)| *ty == wanted || widens && *ty == Type::Float).collect();
            if definition.takes_wire(input) && !fitting.is_empty() && *share < 0.6 {
                let (link, ty) = pick.get(&fitting);
                node.links.insert(input.name.clone(), link.clone());
                inferred = if input.ty.is_generic() && *ty != Type::Float { *ty } else { inferred };
            } else if input.ty == Type::Choice {
                node.values.insert(input.name.clone(), Value::Text(pick.get(&input.options).clone()));
            } else if let (Some([low, high]), Type::Float) = (input.range, input.ty) {
                node.values.insert(input.name.clone(), Value::Float(low + (high - low) * share));
            }
        }
        let name = project.document.graph.add(&format!("n{index}"), node);
        outputs.extend(definition.outputs.iter().map(|output| {
            (format!("{name}.{}", output.name), if output.ty.is_generic() { inferred } else { output.ty })
        }));
    }
    project
}

/// Links anything to anything, and puts odd values anywhere, in the graph and in a group that may hold itself.
fn broken(draws: &Draws) -> Project {
    let mut project = project("");
    let kinds = kinds();
    let odd = [
        "NaN",
        "1e300",
        "-1",
        "()",
        "[]",
        "(1, 2)",
        "(1, 2, 3, 4)",
        "\"#12\"",
        "true",
        "[(0, 0), (0, 1)]",
        "[(NaN, 1)]",
        "2",
    ];
    let output = OutputPort { name: "value".into(), link: "n1".into(), ..OutputPort::default() };
    let mut group = Group {
        inputs: vec![InputPort { name: "a".into(), ..InputPort::default() }],
        outputs: vec![output],
        ..Group::default()
    };
    for (index, (kind, place, inputs)) in draws.iter().enumerate() {
        let definition = kind.get(&kinds);
        let graph = if place.index(4) == 0 { &mut group.graph } else { &mut project.document.graph };
        let name = graph.add(
            &format!("n{}", index / 2),
            Node::new([&definition.kind, "group/g", "no/such"][place.index(12).saturating_sub(9)]),
        );
        for (input, (pick, share)) in definition.inputs.iter().zip(inputs) {
            let source = if *share < 0.03 { "input".into() } else { format!("n{}", pick.index(draws.len() / 2 + 1)) };
            match (share * 10.0) as u8 {
                0..=1 => graph.connect(
                    Link { node: &source, port: [None, None, Some("value")][pick.index(3)] },
                    &name,
                    &input.name,
                ),
                2 => graph.set_value(&name, &input.name, Some(Value::parse_loosely(odd[pick.index(odd.len())]))),
                _ => {}
            }
        }
    }
    project.document = Document { groups: [("g".into(), group)].into(), ..project.document };
    project
}

proptest! {
    #![proptest_config(proptest_config(200))]

    #[test]
    fn a_well_typed_graph_gives_valid_wgsl(draws in draws()) {
        let mut project = well_typed(&draws);
        let network = project.network();
        let problems = network.checked.problems.iter().chain(&network.problems);
        let errors: Vec<_> = problems.filter(|problem| problem.severity() == Severity::Error).collect();
        prop_assume!(!errors.iter().any(|problem| matches!(problem.issue, Issue::TooCostly(_))));
        prop_assert!(errors.is_empty(), "{errors:?}");
        // `compile` has naga validate what it returns. Without outputs, it covers every node.
        project.compile().map_err(|error| TestCaseError::fail(error.to_string()))?;
        for (name, node) in project.document.graph.clone().iter() {
            if node.kind.starts_with("output/") {
                project.document.graph.remove(name);
            }
        }
        project.compile().map_err(|error| TestCaseError::fail(error.to_string()))?;
    }

    #[test]
    fn a_broken_graph_never_panics_and_never_gives_invalid_wgsl(draws in draws()) {
        let project = broken(&draws);
        let problems = project.check();
        let network = project.network();
        if let Err(error) = project.compile() {
            prop_assert!(problems.iter().any(|problem| error.to_string().contains(&problem.message)), "{error}");
        }
        for wire in project.document.graph.names().filter_map(|name| network.wire(name).ok()) {
            prop_assert!(!crate::compile::Plan::new(&network, &[wire]).steps.is_empty());
        }
    }
}
