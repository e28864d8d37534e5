//! Tests the size, the stability and the validity of generated code.

use crate::compile::{Plan, Step};
use crate::document::Graph;
use crate::project::Project;
use crate::starter::example;
use crate::test_support::project;

/// A chain from the noise `n0` to the output. `link` gives each node, with `@` for the one before.
fn chain(length: usize, link: &str) -> Project {
    let nodes: String = (1..=length)
        .map(|index| format!(r#""n{index}": {},"#, link.replace('@', &format!("n{}", index - 1))))
        .collect();
    let ends = format!(
        r#""n0": (kind: "noise/fbm"), "drift": (kind: "noise/fbm"),
        "out": (kind: "output/terrain", links: {{"height": "n{length}"}}),"#
    );
    project(&(ends + &nodes))
}

const DOUBLE: &str = r#"(kind: "math/add", links: {"a": "@", "b": "@"})"#;
const WARP: &str = r#"(kind: "warp/domain", links: {"source": "@", "offset": "drift"})"#;
const SELF_WARP: &str = r#"(kind: "warp/domain", links: {"source": "@", "offset": "@"})"#;
const SLOPE: &str = r#"(kind: "terrain/slope", links: {"height": "@"})"#;

/// The instructions in all the passes of the chain's last node.
fn instructions(length: usize, link: &str) -> usize {
    let network = chain(length, link).network();
    let plan = Plan::new(&network, &[network.wire(&format!("n{length}")).unwrap()]);
    let programs =
        plan.steps.values().filter_map(|step| if let Step::Field(program, _) = step { Some(program) } else { None });
    programs.flat_map(|program| &program.functions).map(|function| function.body.len()).sum()
}

#[test]
fn source_grows_linearly_with_the_graph() {
    for (length, link) in [(60, DOUBLE), (40, WARP), (10, SLOPE), (40, SELF_WARP)] {
        for length in [length, 2 * length] {
            let size = chain(length, link).compile().unwrap().len();
            // Five are enough to bring in the code that reads a cache.
            assert!(
                size < chain(5, link).compile().unwrap().len() + 250 * (length - 5),
                "{length} of {link}: {size} bytes"
            );
            assert!(instructions(length, link) <= 4 * length, "{length} of {link}: {}", instructions(length, link));
        }
    }
}

#[test]
fn a_chain_of_ten_thousand_does_not_overflow_the_stack() {
    for link in [DOUBLE, WARP] {
        let small_stack = std::thread::Builder::new().stack_size(512 << 10);
        let shader = small_stack.spawn(move || chain(10_000, link).compile().unwrap()).unwrap().join().unwrap();
        assert!(shader.matches("    let n").count() >= 9_999);
    }
}

#[test]
fn only_inputs_that_are_over_budget_are_cached() {
    let cached = |project: Project| -> Vec<String> {
        project
            .network()
            .nodes
            .iter()
            .filter(|node| node.cached.contains(&true))
            .map(|node| node.name.clone())
            .collect()
    };
    assert_eq!(cached(chain(40, WARP)), [""; 0]);
    assert_eq!(cached(chain(5, SLOPE)), ["n3", "n5"]);
}

#[test]
fn a_subgraph_used_in_several_contexts_is_written_once() {
    let shader = project(
        r#""a": (kind: "noise/ridged"), "land": (kind: "math/multiply", values: {"b": 3}, links: {"a": "a"}),
        "slope": (kind: "terrain/slope", links: {"height": "land"}),
        "bend": (kind: "terrain/curvature", links: {"height": "land"}),
        "sum": (kind: "math/mix", links: {"a": "slope", "b": "land", "amount": "bend"})"#,
    );
    assert_eq!(shader.compile().unwrap().matches("= noise_ridged").count(), 1);
}

#[test]
fn order_in_the_file_and_place_on_the_canvas_change_no_byte() {
    let original = example(0);
    let text = original.document.to_string();
    let (mut nodes, rest): (Vec<&str>, Vec<&str>) = text.lines().partition(|line| line.contains("(kind:"));
    nodes.reverse();
    let shuffled =
        rest.join("\n").replace("nodes: {", &format!("nodes: {{{}", nodes.join("\n"))).replace("at: (", "at: (1");
    assert_eq!(Project::parse(&shuffled, None).unwrap().compile().unwrap(), original.compile().unwrap());
}

#[test]
fn any_name_makes_a_valid_shader() {
    let names = [
        "fn",
        "12",
        "a__",
        "__a",
        "горы",
        "s",
        "tap",
        "sin",
        "Sample",
        "math_add_float",
        "terrain_height",
        "",
        "*/ }",
        "a.b",
        "A",
        "a",
    ];
    let mut hostile = chain(names.len(), SLOPE);
    let mut graph = Graph::default();
    let renamed = |name: &str| {
        name.strip_prefix('n')
            .and_then(|index| names.get(index.parse::<usize>().ok()?))
            .map_or(name.to_owned(), |&new| new.into())
    };
    for (name, node) in hostile.document.graph.iter() {
        let mut node = node.clone();
        node.links.values_mut().for_each(|link| *link = renamed(link));
        if node.kind == "terrain/slope" && name != "n3" {
            node.kind = "math/sine".into();
            node.links = [("value".into(), node.links["height"].clone())].into();
        }
        graph.add(&renamed(name), node);
    }
    hostile.document.graph = graph;
    let shader = hostile.compile().unwrap();
    assert!(shader.contains("let gory ="));
}
