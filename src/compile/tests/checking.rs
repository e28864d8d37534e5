//! Tests the checker's findings, in the words that the artist reads.

use crate::document::Type;
use crate::project::Project;
use crate::test_support::{project, project_with};

fn findings(project: &Project) -> Vec<String> {
    project.check().iter().map(ToString::to_string).collect()
}

#[test]
fn every_problem_is_found_at_once_with_its_place() {
    let broken = project(
        r#""a": (kind: "noise/fmb"),
"b": (kind: "noise/fbm", values: {"octave": 3, "gain": 2, "amplitude": inf, "seed": 1.5, "basis": "simplx"}),
"c": (kind: "math/add", links: {"a": "hils", "b": "hills.vlue"}),
"d": (kind: "terrain/slope", links: {"height": "tint"}),
"e": (kind: "noise/fbm", links: {"seed": "hills"}, link: {}),
"hills": (kind: "noise/fbm"),
"hills": (kind: "noise/fbm"),
"tint": (kind: "input/color"),
"x": (kind: "math/add", links: {"a": "y"}),
"y": (kind: "math/add", links: {"b": "x"}),"#,
    );
    let found: Vec<String> = broken
        .check()
        .iter()
        .map(|problem| format!("{}:{} {problem}", problem.line.unwrap(), problem.column.unwrap()))
        .collect();
    let expected = [
        r#"2:13 error: node "a": unknown kind "noise/fmb"; did you mean "noise/fbm"?"#,
        r#"3:35 error: node "b", port "octave": noise/fbm has no input named "octave"; did you mean "octaves"?"#,
        r#"3:48 error: node "b", port "gain": 2 is out of range: it must be from 0 to 1"#,
        r#"3:59 error: node "b", port "amplitude": inf is not a finite number that a GPU can hold"#,
        r#"3:77 error: node "b", port "seed": expected a whole number, found 1.5"#,
        r#"3:90 error: node "b", port "basis": "simplx" is not one of the options; did you mean "simplex"?"#,
        r#"4:33 error: node "c", port "a": dangling link: there is no node named "hils"; did you mean "hills"?"#,
        r#"4:46 error: node "c", port "b": "hills" has no output named "vlue"; did you mean "value"?"#,
        "5:38 error: node \"d\", port \"height\": type mismatch: \"tint\" is a Color, but this input takes a Float; \
         pick a channel with color/split",
        r#"6:34 error: node "e", port "seed": this input takes a value, not a wire"#,
        r#"6:58 warning: node "e": unknown field `link`; did you mean "links"?"#,
        "8:1 error: node \"hills_2\": duplicate name: another node is called \"hills\", so this one is kept as \
         \"hills_2\"",
        r#"10:33 error: node "x", port "a": it is on a cycle, where a node would need its own result: "x", "y""#,
        r#"11:33 error: node "y", port "b": it is on a cycle, where a node would need its own result: "x", "y""#,
    ];
    assert_eq!(found, expected);
}

#[test]
fn generic_nodes_take_the_widest_type_and_nothing_narrows() {
    let nodes = r#""tint": (kind: "input/color"), "n": (kind: "noise/fbm"),
        "p": (kind: "input/position"), "m": (kind: "material/pbr"),
        "floats": (kind: "math/add", links: {"a": "n"}),
        "tinted": (kind: "math/multiply", links: {"a": "floats", "b": "tint"}),
        "by_value": (kind: "math/add", values: {"b": (1, 2)}, links: {"a": "n"}),
        "triple": (kind: "math/add", values: {"a": (1, 2, 3)}, links: {"b": "tinted"}),
        "warped": (kind: "warp/domain", links: {"source": "m", "offset": "n"}),"#;
    let network = project(nodes).network();
    let types = ["floats", "tinted", "by_value", "triple", "warped"].map(|name| network.wire(name).unwrap().ty);
    assert_eq!(types, [Type::Float, Type::Color, Type::Vec2, Type::Color, Type::Material]);

    let clash =
        findings(&project(&format!(r#"{nodes} "bad": (kind: "math/add", links: {{"a": "p.ground", "b": "tinted"}})"#)));
    assert_eq!(
        clash,
        ["error: node \"bad\", port \"b\": type mismatch: this is a Color, but \"a\" is a Vec2; they must agree, or \
             one must be a Float"]
    );
}

#[test]
fn what_only_follows_from_another_problem_is_held_back() {
    let broken = project(
        r#""a": (kind: "no/such"), "b": (kind: "math/add", links: {"a": "a.x"}),
        "c": (kind: "material/split", links: {"material": "b"})"#,
    );
    assert_eq!(findings(&broken).len(), 1);
    assert!(broken.network().wire("c").unwrap_err().to_string().starts_with(r#"node "a": unknown kind"#));
}

#[test]
fn a_broken_node_that_feeds_no_output_changes_nothing() {
    let sound = r#""h": (kind: "noise/fbm"), "out": (kind: "output/terrain", links: {"height": "h"}),"#;
    let beside = project(&format!(
        r#"{sound} "bad": (kind: "no/such", links: {{"x": "h"}}), "loop": (kind: "math/add", links: {{"a": "loop"}})"#
    ));
    assert_eq!(findings(&beside).len(), 2);
    assert_eq!(beside.compile().unwrap(), project(sound).compile().unwrap());
}

#[test]
fn a_missing_file_is_flagged_on_its_port() {
    let found = findings(&project(r#""dem": (kind: "import/heightmap", values: {"path": "nowhere.tif"})"#));
    let start = r#"error: node "dem", port "path": cannot read"#;
    assert!(matches!(&found[..], [only] if only.starts_with(start) && only.contains("no such file")), "{found:?}");
}

/// Groups `g1` to `g<depth>`, each holding `width` of the one before, and a node of the last.
fn nested(depth: usize, width: usize) -> Project {
    let group = |level: usize| {
        let kind = if level == 1 { "input/number".into() } else { format!("group/g{}", level - 1) };
        let nodes: String = (0..width).map(|index| format!(r#""n{index}": (kind: "{kind}"),"#)).collect();
        format!(r#""g{level}": (outputs: [(name: "v", type: Float, link: "n0")], nodes: {{{nodes}}}),"#)
    };
    project_with(&format!(
        r#"nodes: {{"top": (kind: "group/g{depth}")}}, groups: {{{}}}"#,
        (1..=depth).map(group).collect::<String>()
    ))
}

#[test]
fn groups_are_held_to_their_limits() {
    assert_eq!(findings(&nested(32, 1)), [""; 0]);
    for depth in [33, 500] {
        assert_eq!(
            findings(&nested(depth, 1)),
            [r#"error: node "top": groups are nested deeper than the limit of 32"#]
        );
    }
    assert_eq!(
        findings(&nested(30, 10)),
        ["error: with its groups opened out, the graph has more than the limit of 50,000 nodes"]
    );
}

#[test]
fn a_group_that_contains_itself_is_named() {
    let group = r#""g": (outputs: [(name: "v", type: Float, link: "n")], nodes: {"n": (kind: "group/g")})"#;
    let found = findings(&project_with(&format!("nodes: {{\"top\": (kind: \"group/g\")}},\ngroups: {{{group}}}")));
    assert_eq!(
        found,
        [
            r#"error: node "top": inside group/g: node "n": group/g contains itself"#,
            r#"error: group "g", node "n": group/g contains itself"#
        ]
    );
}

#[test]
fn an_over_sampled_3d_field_gets_a_warning_and_a_hopeless_one_an_error() {
    let doubling = |levels: usize| {
        let level = |i: usize| {
            format!(r#""w{}": (kind: "warp/domain", links: {{"source": "w{i}", "offset": "w{i}"}}),"#, i + 1)
        };
        findings(&project(&format!(
            r#""w0": (kind: "noise/fbm", values: {{"space": "3d"}}), {}"#,
            (0..levels).map(level).collect::<String>()
        )))
    };
    assert_eq!(doubling(5), [""; 0]);
    assert!(
        matches!(&doubling(8)[..], [first, ..] if first.starts_with("warning") && first.contains("3D field")),
        "{:?}",
        doubling(8)
    );
    assert!(doubling(40).iter().any(|found| found.starts_with("error") && found.contains("4096")));
}

#[test]
fn a_wire_from_an_empty_reroute_is_no_wire() {
    let loose = project(
        r#""a": (kind: "layout/reroute"), "b": (kind: "layout/reroute", links: {"wire": "a"}),
        "tint": (kind: "input/color"), "sum": (kind: "math/add", links: {"a": "b", "b": "tint"})"#,
    );
    assert!(findings(&loose).is_empty() && loose.compile().unwrap().contains("fn sum_value(s: Sample) -> vec3f"));
}
