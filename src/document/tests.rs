//! Tests that documents survive reading, writing, editing and undo, and that bad files give good errors.

use proptest::prelude::*;

use super::*;
use crate::test_support::proptest_config;

fn read(text: &str) -> Document {
    parse(text).unwrap().0
}

fn error(text: &str) -> String {
    let error = parse(text).unwrap_err();
    error.position().map_or(String::new(), |at| format!("{}:{}: ", at.line, at.column)) + &error.to_string()
}

#[test]
fn a_file_in_the_written_style_comes_back_byte_for_byte() {
    let text = r##"// About the project.
/* More /* nested */ about it. */
Project(
    version: 1,
    world: (size: (100.0, 50.5)),
    camera: (target: (1.0, 2.0, 3.0), heading: 45.0, pitch: 10.0, distance: 9.0),
    weather: Storm(wind: 3, /* kept in place */ rain: Some('x')),
    nodes: {
        // About a.
        "a": (kind: "future/thing", at: (1.5, -2), values: {"odd": {"k": [1, 2]}, "url": "http://x"}, links: {"in": "b.out"}, pinned: true),
        "b \"горы\"": (kind: "math/add", values: {"a": NaN, "b": [(0.0, "#ffffff")], "c": 1e21, "d": -3}),
    },
    groups: {
        // About the group.
        "twice": (
            title: "Twice",
            inputs: [
                (name: "x", type: Float, default: 2.0, range: (0.0, 9.0), pin: true),
            ],
            outputs: [
                (name: "y", type: Float, link: "sum"),
            ],
            nodes: {
                // About the sum.
                "sum": (kind: "math/add", links: {"a": "input.x", "b": "input.x"}),
            },
        ),
    },
)
"##;
    assert_eq!(read(text).to_string(), text);
}

#[test]
fn a_comment_anywhere_is_kept_with_its_node() {
    let document = read(
        "Project(version: 1, /* top */ nodes: {
            \"a\": (kind: r#\"x // \"not\" one\"#, // inside
                values: {\"v\": /* before */ 1}), // after
            \"b\": (kind: \"y\"),
        }) // last",
    );
    assert_eq!(document.comments, ["/* top */"]);
    assert_eq!(document.graph.get("a").unwrap().comments, ["// inside", "/* before */", "// after"]);
    assert_eq!(document.graph.get("b").unwrap().comments, ["// last"]);
}

#[test]
fn a_newer_version_is_named_even_when_its_shape_is_unknown() {
    for text in ["Project(version: 2, nodes: {})", "Project(nodes: [1, 2], world: Sphere(3), version: 2)"] {
        assert_eq!(parse(text).unwrap_err(), ReadError::TooNew(2));
        assert!(error(text).contains("made by a newer Orogen"));
    }
}

#[test]
fn errors_say_what_and_where() {
    assert_eq!(error(" \n"), "the file is empty");
    assert_eq!(error("Project(nodes: {})"), "1:1: the project has no version: add `version: 1,`");
    assert!(error("Project(version: 1,\n nodes: {\"a\": (kind: \"x").contains("cut short"));
    let twice = "Project(version: 1, nodes: {\"a\": (kind: \"x\",\n  values: {\"v\": 1, \"v\": 2})})";
    assert_eq!(error(twice), "2:20: \"v\" is given twice: remove one");
    assert!(error("Project(version: 1, nodes: {}, nodes: {})").contains("`nodes` is given twice"));
}

#[test]
fn absurd_nesting_is_an_error_and_no_crash() {
    for open in ["[", "(", "{1:"] {
        let text = format!("Project(version: 1, nodes: {{\"a\": (values: {{\"v\": {}}})}})", open.repeat(20_000));
        assert!(parse(&text).is_err());
    }
}

#[test]
fn a_repeated_name_loses_no_node() {
    let (document, origin) =
        parse(r#"Project(version: 1, nodes: {"a": (kind: "1"), "a": (kind: "2"), "a_2": (kind: "3")})"#).unwrap();
    let kinds: Vec<_> = document.graph.iter().map(|(name, node)| (name, node.kind.as_str())).collect();
    assert_eq!(kinds, [("a", "1"), ("a_2", "3"), ("a_3", "2")]);
    assert_eq!(origin.duplicates, [DuplicateName { group: None, name: "a".into(), kept_as: "a_3".into() }]);
}

#[test]
fn renaming_and_removing_keep_links_whole() {
    let mut graph =
        read(r#"Project(version: 1, nodes: {"a": (), "a.b": (), "c": (links: {"x": "a.out", "y": "a.b", "z": "a"})})"#)
            .graph;
    assert!(graph.rename("a", "c").is_err());
    graph.rename("a", "hills").unwrap();
    let links = |graph: &Graph| graph.get("c").unwrap().links.values().cloned().collect::<Vec<_>>();
    assert_eq!(links(&graph), ["hills.out", "a.b", "hills"]);
    graph.remove("hills");
    assert_eq!(links(&graph), ["a.b"]);
}

#[test]
fn the_edits_of_one_step_are_undone_together() {
    let mut history = UndoHistory::new(Document::default());
    for size in [1.0, 2.0] {
        history.edit(|document| document.world.size[0] = size);
    }
    history.close_step();
    history.edit(|document| document.world.size[0] = 2.0);
    history.undo();
    assert_eq!((history.present().world, history.can_undo()), (World::default(), false));
    history.redo();
    assert_eq!(history.present().world.size[0], 2.0);
}

fn text() -> impl Strategy<Value = String> {
    prop_oneof!["[a-c./*\"\\\\' ]{0,6}", prop::collection::vec(any::<char>(), 0..6).prop_map(String::from_iter)]
}

fn value() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        any::<bool>().prop_map(Value::Bool),
        any::<i64>().prop_map(Value::Int),
        prop::num::f64::ANY.prop_map(Value::Float),
        text().prop_map(Value::Text),
        prop::sample::select(&["Some(3)", "Red", "(a: 1, b: [2])", "{\"k\": 'c'}"][..])
            .prop_map(|ron| Value::Other(ron.into())),
    ];
    leaf.prop_recursive(3, 12, 3, |inner| {
        let items = prop::collection::vec(inner, 0..4);
        prop_oneof![items.clone().prop_map(Value::Tuple), items.prop_map(Value::List)]
    })
}

fn graph() -> impl Strategy<Value = Graph> {
    let ports = (prop::collection::btree_map(text(), value(), 0..3), prop::collection::btree_map(text(), text(), 0..3));
    let rest = (
        text(),
        prop::option::of([-1e6f32..1e6, -1e6f32..1e6]),
        prop::collection::btree_map("x[a-z]{0,3}", value(), 0..2),
    );
    let node =
        (ports, rest, (prop::option::of(text()), any::<bool>()), prop::collection::vec("//[ a-z\"]{0,4}x", 0..2));
    prop::collection::btree_map(text(), node, 0..5).prop_map(|nodes| {
        let mut graph = Graph::default();
        for (name, ((values, links), (kind, at, unknown), (frame, muted), comments)) in nodes {
            let exposed = links.keys().cloned().collect();
            graph.add(
                &name,
                Node { locked: muted.then_some(3), comments, kind, at, frame, muted, values, links, exposed, unknown },
            );
        }
        graph
    })
}

proptest! {
    #![proptest_config(proptest_config(300))]

    #[test]
    fn save_then_load_is_the_identity(
        graph in graph(),
        groups in prop::collection::btree_map(text(), (graph(), text(), value()), 0..2),
        code in "[a-z\"#/* \n\r\\\\]{0,12}",
        bookmark in text(),
        size in [0.01..1e7, 0.01..1e7],
    ) {
        let group = |(graph, title, default)| {
            let inputs = vec![InputPort { default: Some(default), ..InputPort::default() }];
            Group { graph, title, inputs, ..Group::default() }
        };
        let groups = groups.into_iter().map(|(name, parts)| (name, group(parts)));
        let groups = groups.chain([("code".into(), Group { code: Some(code), ..Group::default() })]).collect();
        let export = ExportSettings {
            folder: Some(bookmark.clone()),
            preset: ExportTarget::Unity,
            maps: Some([MapKind::Height, MapKind::Orm].into()),
            range: Some(size),
            ..ExportSettings::default()
        };
        let camera = Camera { target: [1.0, 2.5, 3.0], heading: 4.0, pitch: 5.0, distance: 6.0 };
        let bookmarks = [(bookmark, camera)].into();
        let world = World { size, ..World::default() };
        let document = Document { graph, groups, bookmarks, export, world, ..Document::default() };
        prop_assert_eq!(read(&document.to_string()), document);
    }

    #[test]
    fn a_damaged_file_never_panics(
        cut in any::<prop::sample::Index>(),
        gap in 0usize..20,
        noise in "[(){}\\[\\]\",:'/*r#a1 ]{0,3}",
    ) {
        let text = include_str!("../../projects/alpine.ron");
        let cut = cut.index(text.len() - gap);
        if let Ok((document, _)) = parse(&format!("{}{noise}{}", &text[..cut], &text[cut + gap..])) {
            prop_assert_eq!(read(&document.to_string()).graph.iter().len(), document.graph.iter().len());
        }
    }
}
