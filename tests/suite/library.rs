//! Walks the library to test every built-in node, and tests the nodes and groups that users add.

use std::collections::BTreeSet;

use orogen::{Project, Shot};
use serde_json::Value;

use crate::support::{
    ROOT, ScratchFolder, assert_close, bake, engine, over_world, project, project_text, with_settings,
};

fn kinds() -> Vec<Value> {
    ScratchFolder::with(&[]).json(&["nodes", "--json"]).as_array().unwrap().clone()
}

fn list<'a>(of: &'a Value, field: &str) -> &'a [Value] {
    of[field].as_array().map_or(&[], Vec::as_slice)
}

fn text<'a>(of: &'a Value, field: &str) -> &'a str {
    of[field].as_str().unwrap()
}

#[test]
fn every_node_has_help() {
    let kinds = kinds();
    assert!(kinds.len() > 60);
    for kind in kinds {
        assert!(text(&kind, "help").ends_with('.') && !text(&kind, "title").is_empty(), "{}", kind["kind"]);
    }
}

/// Built-in code is trusted at start-up. Any edit to the shared code has all of it validated, with
/// every type and option.
#[test]
fn all_built_in_code_is_valid() {
    let folder =
        ScratchFolder::with(&[("p.ron", &project_text("")), ("node-library/common/extra.wgsl", "const extra = 1;")]);
    assert_eq!(Project::open(folder.path("p.ron")).unwrap().check(), []);
}

/// Two unlike wires of each type, named `<Type>1` and `<Type>2`, and a way to see any wire as a number.
const SOURCES: &str = r#"
    "Float1": (kind: "noise/billow", values: {"amplitude": 1.6, "wavelength": 310, "octaves": 3, "space": "3d"}),
    "Float2": (kind: "noise/billow", values: {"amplitude": 1.6, "wavelength": 270, "octaves": 3, "seed": 1}),
    "hills": (kind: "noise/gradient", values: {"amplitude": 150, "wavelength": 330}),
    "Vec21": (kind: "vector/combine2", links: {"x": "Float1", "y": "Float2"}),
    "Vec22": (kind: "vector/combine2", values: {"y": 900}, links: {"x": "hills"}),
    "Vec31": (kind: "vector/combine3", links: {"x": "Float1", "y": "Float2"}),
    "Vec32": (kind: "vector/combine3", values: {"x": 0.5}, links: {"y": "Float1", "z": "Float2"}),
    "Color1": (kind: "color/combine", links: {"red": "Float1", "green": "Float2"}),
    "Color2": (kind: "color/combine", links: {"blue": "Float1", "green": "Float2"}),
    "flat": (kind: "material/pbr", links: {"albedo": "Color1", "height": "Float2"}),
    "stones": (kind: "pattern/cells", values: {"size": 0.9}),
    "Material1": (kind: "material/emboss", values: {"height": 0.6}, links: {"material": "flat", "relief": "stones"}),
    "paved": (kind: "blend/fbpb", links: {"base": "Material2", "top": "slabs"}),
    "slabs": (kind: "pattern/bricks", values: {"size": (1.3, 0.7)}),
    "Sky1": (kind: "sky/atmosphere"),
    "Sky2": (kind: "sky/gradient"),
    "way1": (kind: "blend/sigmoid"),
    "way2": (kind: "blend/map"),
    "Material2": (kind: "material/pbr", values: {"roughness": 0.4}, links: {"albedo": "Color2", "height": "Float1"}),
    "Surface1": (kind: "surface/ground", links: {"height": "hills", "material": "Material1"}),
    "Surface2": (kind: "surface/ground", links: {"height": "Float1", "material": "Material2"}),
"#;

/// Nodes that show every member of a value, which a bake alone would not.
const PROBES: [(&str, &str); 4] = [
    (
        "node-library/probe/Material.ron",
        r#"Node(title: "", inputs: [(name: "of", type: Material)], outputs: [(name: "v", type: Vec3)])"#,
    ),
    (
        "node-library/probe/Material.wgsl",
        "fn eval(of_: Material) -> vec3f {
            return of_.albedo + of_.bump + vec3f(of_.roughness, of_.metallic + of_.height, of_.occlusion + of_.lift);
        }",
    ),
    (
        "node-library/probe/Surface.ron",
        r#"Node(title: "", inputs: [(name: "of", type: Surface)], outputs: [(name: "v", type: Vec3)])"#,
    ),
    (
        "node-library/probe/Surface.wgsl",
        "fn eval(of_: Surface) -> vec3f { return of_.material.albedo + vec3f(of_.height, of_.gradient); }",
    ),
];

/// A kind of node, with its pins wired, whose inputs can be changed one at a time.
struct NodeHarness {
    kind: Value,
    folder: ScratchFolder,
}

/// The node under test with its sources, as one project for each size of world.
struct WiredNode {
    projects: Vec<Project>,
    /// `None` for a node that shows only in the picture.
    wires: Option<Vec<String>>,
}

impl WiredNode {
    /// Samples all the node's outputs, with these settings.
    fn sample(&self, settings: &str) -> Vec<f32> {
        let sample = |project: Project| match &self.wires {
            Some(wires) => wires.iter().flat_map(|wire| bake(&project, wire, 48)).collect::<Vec<f32>>(),
            None => {
                let mut shot = Shot::new([24, 24]);
                shot.time = 1.0;
                engine().shoot(&project, &shot).unwrap().pixels.as_flattened().iter().map(|&code| code.into()).collect()
            }
        };
        self.projects.iter().flat_map(|project| sample(with_settings(project, settings))).collect()
    }
}

impl NodeHarness {
    fn inputs(&self) -> &[Value] {
        list(&self.kind, "inputs")
    }

    fn is_pinned(input: &Value) -> bool {
        input["pin"] == true || input["default"].is_null()
    }

    fn source(&self, input: &Value, which: u8) -> String {
        let number = if text(&self.kind, "kind").starts_with("vector/") { "Vec3" } else { "Float" };
        let ty = text(input, "type").replace("Number", number).replace("Field", "Float");
        match (ty.as_str(), text(input, "name"), which) {
            ("Float", _, 1) if input["unit"] == "m" => "hills".into(),
            ("Blend", ..) => format!("way{which}.blend"),
            ("Material", "base", 1) => "paved".into(),
            _ => format!("{ty}{which}"),
        }
    }

    /// The node with one input wired to its second source, in worlds of the sizes at which it shows.
    fn wired(&self, rewired: &str) -> WiredNode {
        // A wired density would leave a cloud's own shape nothing to do.
        let is_wired = |input: &&Value| self.kind["kind"] != "scene/clouds" || input["name"] == rewired;
        let pins = self.inputs().iter().filter(|input| Self::is_pinned(input)).filter(is_wired);
        let links: String = pins
            .map(|input| {
                format!("{}: {:?},", input["name"], self.source(input, 1 + u8::from(input["name"] == rewired)))
            })
            .collect();
        let mut nodes = format!(r#"{SOURCES} "it": (kind: {}, links: {{{links}}}),"#, self.kind["kind"]);
        let mut wires = Vec::new();
        for output in list(&self.kind, "outputs").iter().filter(|output| output["type"] != "Blend") {
            let name = text(output, "name");
            let ty = text(output, "type");
            let kind = if ["Material", "Surface"].contains(&ty) {
                format!(r#""probe/{ty}", links: {{"of""#)
            } else {
                r#""math/add", links: {"a""#.into()
            };
            nodes += &format!(r#""see_{name}": (kind: {kind}: "it.{name}"}}),"#);
            wires.push(format!("see_{name}"));
        }
        let is_light = matches!(
            text(&self.kind["outputs"][0], "type"),
            "Lighting" | "Sun" | "Sky" | "Film" | "Water" | "Clouds" | "Scatter" | "Marcher"
        );
        if is_light {
            nodes = nodes.split(r#""see_"#).next().unwrap().into();
            nodes += &format!(
                r#""out": (kind: "output/terrain", links: {{"surface": "Surface2", {}: "it"}}),"#,
                self.kind["outputs"][0]["name"]
            );
        }
        // Settings under which every input has something to act on.
        let prepared = match text(&self.kind, "kind") {
            "surface/layer" => "it.altitude=(-20, 40); it.slope=(10, 30); it.noise_scale=0.3; it.displacement=2",
            "constraint/altitude" => "it.range=(-20, 40)",
            "terrain/terrace" => "it.irregularity=0.5; it.interval=60",
            "math/remap" => "it.from=(0.2, 0.6)",
            "math/clamp" => "it.low=0.2; it.high=0.6",
            "surface/ground" => "it.finest=20",
            "blend/fbpb" => "it.randomness=coherent; it.wear=0.5",
            "blend/dpt" => {
                "it.layers=4; it.thickness=0.1; it.sparseness=4; it.sparseness_2=4; \
                it.sparseness_3=4; it.sparseness_4=4"
            }
            "erosion/hydraulic" => "it.region_size=(900, 800); it.gully_size=40",
            "erosion/amplify" => "it.region_size=(900, 800)",
            "erosion/glaciers" => "it.width=2; it.retreat=0.1",
            "erosion/debris" => "it.repose=15",
            "terrain/crags" => "it.slope=15; it.size=300; it.bedding=0.5; it.thickness=200",
            "landform/mountain" => "it.form=ridge",
            "water/meandering" | "water/braided" => {
                "it.catchment=0.08; it.width=4; it.floor_height=40; hills.amplitude=5"
            }
            "erosion/gullies" => "it.size=300",
            "terrain/road" => "it.points=[(-400, 0), (100, 0), (-300, 90)]; it.width=30; it.tightest_bend=60",
            "water/channel" => "it.points=[(-400, 0), (400, 100)]; it.width=60",
            "water/basin" => "it.level=20; it.outlet_width=60; it.rim_width=40",
            "landform/ridge" | "landform/valley" => "it.width=600",
            "landform/stamp" => "it.size=(700, 500)",
            "water/rivers" => "it.catchment=0.02",
            "water/lakes" => "it.smallest=10",
            "erosion/snow" => "it.repose=20",
            "constraint/temperature" | "constraint/rainfall" => "it.range=(0.3, 0.8)",
            "landform/crater" | "landform/volcano" => "it.radius=400",
            "paint/height" | "paint/mask" => r#"it.strokes=[("set", 0.9, 200, 0.5, 0.5, [(0, 0), (300, 100)])]"#,
            "lighting/hillshade" => "it.interval=0.7",
            "noise/cumulus" => "it.base=-300; it.size=400",
            "scene/water" => "Surface2.height=-0.4; hills.amplitude=0",
            "scene/clouds" => {
                "Surface2.height=0; it.base=0.5; it.thickness=4; it.size=9; it.visibility=3; it.cover=0.5"
            }
            "scene/forest" => {
                "Surface2.height=0; hills.amplitude=0; it.spacing=0.5; it.height=0.9; it.second_height=0.8"
            }
            "scene/rocks" => "Surface2.height=0; hills.amplitude=0; it.spacing=0.7; it.height=1.5",
            "scene/marcher" => "Float1.wavelength=9; it.least=0.2",
            "sky/gradient" => "Float1.wavelength=5",
            "material/vary" => "it.features=1",
            _ => "",
        };
        let open = |world: &&str| {
            std::fs::write(self.folder.path("p.ron"), project_text(&nodes).replace("(1000, 1000)", world)).unwrap();
            let coarse = if self.kind["class"] == "raster" { "it.resolution=40;" } else { "" };
            with_settings(&Project::open(self.folder.path("p.ron")).unwrap(), &format!("{coarse}{prepared}"))
        };
        let worlds = match text(&self.kind, "kind").split('/').next() {
            _ if is_light => &["(20, 20)), camera: (target: (0, 0, 0), heading: 280, pitch: 20, distance: 6"][..],
            Some("pattern" | "material" | "blend") => &["(1000, 1000)", "(6, 6)", "(0.3, 0.3)"],
            Some("landform") => &["(1000, 1000)", "(20000, 20000)"],
            _ => &["(1000, 1000)"],
        };
        WiredNode { projects: worlds.iter().map(open).collect(), wires: (!is_light).then_some(wires) }
    }

    /// Values to try: the ends of the slider and of the limits, or others that differ from the default.
    fn values_to_try(input: &Value) -> Vec<String> {
        let limits = list(input, "limits").iter();
        let ends: BTreeSet<String> = list(input, "range").iter().chain(limits).map(Value::to_string).collect();
        match text(input, "type") {
            "Choice" => list(input, "options").iter().map(Value::to_string).collect(),
            "Bool" => vec!["true".into(), "false".into()],
            "Ramp" | "Curve" => vec!["[(0.5, 1)]".into(), "[(0, 1), (0, 0), (1, 0.2)]".into()],
            "Points" => vec!["[(0, 0)]".into(), "[(9, 9), (9, 9), (300, -200)]".into()],
            "Paths" => vec!["[]".into(), "[[(9, 9, 5), (9, 9, 50)], [(9, 9)], [(300, -200, 1), (0, 0)]]".into()],
            "Strokes" => vec![
                "[]".into(),
                r#"[("set", 0.5, 1e-3, 1, 1, [(0, 0)]), ("add", 0.2, 1e6, 0, 1, [(9, 9), (9, 9)])]"#.into(),
                r#"[("smooth", 1e9, 90, 1, 1, [(1e5, 0)]), ("roughen", 1, 1e-3, 0, 1, []), ("ramp", (0, 1), 90, 0, 1, [(9, 9)])]"#.into(),
            ],
            "Int" if input["name"] == "resolution" => vec!["2".into(), "3".into(), "70".into()],
            "Int" => ends.into_iter().collect(),
            _ => {
                let allowed = input["limits"][0].as_f64().unwrap_or(0.0)..input["limits"][1].as_f64().unwrap_or(1.0);
                ends.into_iter().chain(allowed.contains(&0.37).then(|| "0.37".into())).collect()
            }
        }
    }
}

#[test]
fn every_node_stays_finite_and_responds_to_each_input() {
    // Outputs, importers, notes and reroutes have no wire to sample without more around them; other tests cover them.
    let stands_alone = |kind: &Value| {
        kind["class"] != "output"
            && kind["class"] != "layout"
            && list(kind, "inputs").iter().all(|input| input["type"] != "File")
    };
    let mut failures = Vec::new();
    for kind in kinds().into_iter().filter(stands_alone) {
        let harness = NodeHarness { kind, folder: ScratchFolder::with(&PROBES) };
        let wired = harness.wired("");
        let plain = wired.sample("");
        assert!(plain.iter().all(|sample| sample.is_finite()), "{}", harness.kind["kind"]);
        for input in harness.inputs() {
            let name = text(input, "name");
            let place = format!("{} {}", harness.kind["kind"], input["name"]);
            let with_curve = if name == "curve" && place.contains("constraint/") { "it.form=curve;" } else { "" };
            let results = match NodeHarness::is_pinned(input) {
                true => vec![harness.wired(name).sample("")],
                false => NodeHarness::values_to_try(input)
                    .iter()
                    .map(|value| wired.sample(&format!("{with_curve}it.{name}={value}")))
                    .collect(),
            };
            let plain = if with_curve.is_empty() { plain.clone() } else { wired.sample(with_curve) };
            if !results.iter().flatten().all(|sample| sample.is_finite()) {
                failures.push(format!("{place} is not always finite"));
            }
            if results.iter().all(|result| *result == plain) {
                failures.push(format!("{place} does nothing"));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("; "));
}

const RIPPLE: &str = r#"Node(
    title: "Ripple",
    help: "Adds a value to the east and to the west.",
    inputs: [(name: "source", type: Number, taps: 2), (name: "reach", type: Float, default: 10.0)],
    outputs: [(name: "value", type: Number)],
)"#;

const RIPPLE_CODE: &str = "fn source_at(s: Sample, tap: i32, reach: f32) -> Sample {
    return moved_by(s, vec2f(reach * f32(2 * tap - 1), 0.0));
}

fn eval(source: array<T, 2>) -> T {
    return source[0] + source[1];
}
";

const USES_RIPPLE: &str = r#""here": (kind: "input/position"),
    "square": (kind: "math/multiply", links: {"a": "here.x", "b": "here.x"}),
    "it": (kind: "mine/ripple", links: {"source": "square"})"#;

#[test]
fn a_user_adds_a_resampling_node_with_two_files() {
    let folder = ScratchFolder::with(&[
        ("p.ron", &project_text(USES_RIPPLE)),
        ("nodes/mine/ripple.ron", RIPPLE),
        ("nodes/mine/ripple.wgsl", RIPPLE_CODE),
    ]);
    assert!(folder.ok(&["nodes", "--library", "nodes"]).contains("mine/ripple  Ripple"));
    folder.fails(1, "unknown kind", &["compile", "p.ron"]);
    folder.ok(&["compile", "p.ron", "--library", "nodes"]);
    let mut project = Project::open(folder.path("p.ron")).unwrap();
    project.add_library(folder.path("nodes")).unwrap();
    assert_close("ripple", &bake(&project, "it", 9), &over_world(9, |x, _| 2.0 * (x * x + 100.0)), 0.1);
}

#[test]
fn a_fault_in_a_node_is_reported_on_that_node_with_its_own_line() {
    for (wrong, instead, message) in [
        ("source[0] +", "sorce[0] +", "ripple.wgsl:6: no definition in scope for identifier: `sorce`"),
        ("source[1];", "source[1]", "ripple.wgsl:7: expected `;`"),
        ("source[0] + source[1]", "max(source[0], 1.0)", "ripple.wgsl:6: "),
        ("return moved_by(s,", "let a = 1;\n    return moved_by(a,", "ripple.wgsl:3: "),
        (
            "reach: f32",
            "raech: f32",
            r#"ripple.wgsl:1: the parameter `raech` is not one of the node's inputs; did you mean "reach"?"#,
        ),
        ("array<T, 2>", "T", "ripple.wgsl:5: the parameter `source` must be of type array<T,2>"),
        ("fn eval", "var<private> state: f32;\nfn eval", "ripple.wgsl:5: nodes are pure functions"),
        ("10.0", "\"far\"", r#"ripple.ron:4: port "reach": its default is wrong"#),
    ] {
        let [ron, wgsl] = [RIPPLE, RIPPLE_CODE].map(|text| text.replace(wrong, instead));
        let folder = ScratchFolder::with(&[
            ("p.ron", &project_text(USES_RIPPLE)),
            ("node-library/mine/ripple.ron", &ron),
            ("node-library/mine/ripple.wgsl", &wgsl),
        ]);
        let found = Project::open(folder.path("p.ron")).unwrap().check();
        assert!(
            matches!(&found[..], [only] if only.node.as_deref() == Some("it") && only.message.contains(message)),
            "{instead}: {found:?}"
        );
    }
}

#[test]
fn a_group_gives_what_its_nodes_would() {
    let group = r#"groups: {"hill": (
        inputs: [(name: "size", type: Float, default: 300), (name: "seed", type: Int), (name: "lift", type: Float)],
        outputs: [(name: "plain", type: Float, link: "noise"), (name: "lifted", type: Float, link: "sum")],
        nodes: {
            "noise": (kind: "noise/fbm", links: {"wavelength": "input.size", "seed": "input.seed"}),
            "sum": (kind: "math/add", links: {"a": "noise", "b": "input.lift"}),
        },
    )}, world:"#;
    let nodes = r#""here": (kind: "input/position"),
        "it": (kind: "group/hill", values: {"seed": 4}, links: {"lift": "here.z"})"#;
    let folder = ScratchFolder::with(&[("p.ron", &project_text(nodes).replace("world:", group))]);
    let grouped = Project::open(folder.path("p.ron")).unwrap();
    let noise = bake(&project(r#""n": (kind: "noise/fbm", values: {"wavelength": 300, "seed": 4})"#), "n", 20);
    assert_eq!(bake(&grouped, "it", 20), noise);
    let lifted: Vec<f32> = noise.iter().zip(over_world(20, |_, z| z)).map(|(noise, z)| noise + z).collect();
    assert_close("lifted", &bake(&grouped, "it.lifted", 20), &lifted, 1e-3);
}

#[test]
fn the_manuals_list_of_nodes_is_current() {
    let kept = std::fs::read_to_string(format!("{ROOT}/docs/guide/nodes.md")).unwrap().replace("\r\n", "\n");
    assert!(kept == ScratchFolder::with(&[]).ok(&["nodes", "--markdown"]), "run scripts/update-snapshots");
    assert!(kinds().iter().all(|kind| kept.contains(&format!("\n### {}\n", text(kind, "kind")))));
}

#[test]
fn strokes_add_set_and_erase_in_order_at_any_resolution() {
    let painted = project(
        r#""here": (kind: "input/position"),
        "it": (kind: "paint/height", links: {"height": "here.x"}, values: {"strokes": [
            ("add", 50, 200, 0, 1, [(-300, -900), (-300, 900)]),
            ("set", 7, 150, 0.2, 0.5, [(250, 0)]),
            ("erase", 0, 200, 0, 1, [(-300, 300)]),
        ]})"#,
    );
    let fade = |distance: f32, radius: f32, hardness: f32| {
        let t = ((radius - distance) / (radius * (1.0 - hardness))).clamp(0.0, 1.0);
        t * t * (3.0 - 2.0 * t)
    };
    let expected = over_world(301, |x, z| {
        let ridge = 50.0 * fade((x + 300.0).abs(), 200.0, 0.0) * (1.0 - fade((x + 300.0).hypot(z - 300.0), 200.0, 0.0));
        x + ridge + (7.0 - x) * 0.5 * fade((x - 250.0).hypot(z), 150.0, 0.2)
    });
    for resolution in [300, 1024] {
        let found = bake(&with_settings(&painted, &format!("it.resolution={resolution}")), "it", 301);
        assert_close("painted", &found, &expected, 0.25);
    }
}
