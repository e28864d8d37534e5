//! Checks stacks of layers against Dachsbacher's equations worked out on the CPU.

use crate::support::{assert_close, bake, over_world, project};

/// A dome, `-(x² + z²) / 2000`; a noise of `z / 500`; and a displacement of `x z / 1000`.
const FIELDS: &str = r#""here": (kind: "input/position"),
    "squared": (kind: "vector/dot", links: {"a": "here", "b": "here"}),
    "dome": (kind: "math/multiply", values: {"b": -0.0005}, links: {"a": "squared"}),
    "noise": (kind: "math/multiply", values: {"b": 0.002}, links: {"a": "here.z"}),
    "product": (kind: "math/multiply", links: {"a": "here.x", "b": "here.z"}),
    "saddle": (kind: "math/multiply", values: {"b": 0.001}, links: {"a": "product"}),
    "ground": (kind: "surface/ground", links: {"height": "dome"}),"#;

const STACK: &str = r#"
    "first": (kind: "surface/layer", links: {"below": "ground", "noise": "noise", "displacement": "saddle"},
        values: {"altitude": (-150, 1000), "altitude_softness": 120, "altitude_jitter": 30, "noise_scale": 0.9,
            "noise_bias": 0.7, "displacement_strength": 0.8}),
    "child": (kind: "surface/layer", links: {"below": "first", "parent": "first.coverage", "noise": "noise"},
        values: {"slope": (12, 90), "slope_softness": 14, "slope_jitter": 0, "displacement": 25}),
    "sibling": (kind: "surface/layer", links: {"below": "child", "noise": "noise"},
        values: {"altitude": (-60, 1000), "altitude_softness": 90, "altitude_jitter": 0, "mask": 0.6}),
    "parts": (kind: "surface/split", links: {"surface": "sibling"})"#;

const SIZE: u32 = 501;

fn smooth_edge(edge: f32, width: f32, value: f32) -> f32 {
    let t = ((value - edge) / width + 0.5).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

fn slope([east, south]: [f32; 2]) -> f32 {
    east.hypot(south).atan().to_degrees()
}

/// Works out [`STACK`] by the paper's equations, and gives its three coverages and its final height and slope.
fn expected_stack(x: f32, z: f32) -> [f32; 5] {
    let noise = z / 500.0;
    let height = -(x * x + z * z) / 2000.0;
    let first = ((0.7 + 0.9 * noise) * smooth_edge(-150.0, 120.0, height + 30.0 * noise)).clamp(0.0, 1.0);
    let height = height + first * 0.8 * x * z / 1000.0;
    let gradient = [(-x + first * 0.8 * z) / 1000.0, (-z + first * 0.8 * x) / 1000.0];
    let child = smooth_edge(12.0, 14.0, slope(gradient)) * first;
    let height = height + child * 25.0;
    [first, child, 0.6 * smooth_edge(-60.0, 90.0, height), height, slope(gradient)]
}

#[test]
fn coverage_and_displacement_follow_the_paper() {
    let stack = project(&(FIELDS.to_owned() + STACK));
    let wires = [
        ("first.coverage", 1e-4),
        ("child.coverage", 0.01),
        ("sibling.coverage", 0.005),
        ("parts.height", 0.2),
        ("parts.slope", 0.1),
    ];
    for (index, (wire, tolerance)) in wires.into_iter().enumerate() {
        assert_close(wire, &bake(&stack, wire, SIZE), &over_world(SIZE, |x, z| expected_stack(x, z)[index]), tolerance);
    }
    assert_eq!(bake(&stack, "sibling", 20), bake(&stack, "parts.height", 20));
}

#[test]
fn a_layer_is_visible_where_no_later_one_covers_it() {
    let stack = project(&(FIELDS.to_owned() + STACK));
    for (index, layer) in ["ground", "first", "child", "sibling"].into_iter().enumerate() {
        let expected = over_world(SIZE, |x, z| {
            let [first, child, sibling, ..] = expected_stack(x, z);
            let masks = [1.0, first, child, sibling];
            masks[index] * masks[index + 1..].iter().map(|mask| 1.0 - mask).product::<f32>()
        });
        assert_close(layer, &bake(&stack, &format!("{layer}.visible"), SIZE), &expected, 0.01);
    }
}

#[test]
fn constraints_multiply_as_ranges_and_as_curves() {
    let chain = r#""low": (kind: "constraint/altitude", values: {"range": (-200, -20), "softness": 30, "jitter": 0},
        links: {"surface": "ground"}),
        "steep": (kind: "constraint/slope",
            values: {"form": "curve", "range": (0, 40), "curve": [(0, 0), (1, 1)], "jitter": 0},
                links: {"surface": "ground", "mask": "low"}),
        "north": (kind: "constraint/aspect", values: {"range": (300, 90), "softness": 40, "jitter": 0},
            links: {"surface": "ground", "mask": "steep"}),
        "west": (kind: "constraint/field", values: {"range": (-900, 200), "softness": 100},
            links: {"value": "here.x", "mask": "north"}),
        "bumpy": (kind: "surface/layer", links: {"below": "ground", "displacement": "squared"}),
        "crest": (kind: "constraint/curvature",
            values: {"form": "curve", "range": (0, 0.1), "curve": [(0, 0), (1, 1)], "radius": 40},
                links: {"surface": "bumpy", "mask": "west"})"#;
    let expected = over_world(SIZE, |x, z| {
        let height = -(x * x + z * z) / 2000.0;
        // The dome faces away from its middle. The arc's middle is 15° east of north, and it reaches 75° each way.
        let off_arc = (x.atan2(-z).to_degrees() - 15.0 + 540.0) % 360.0 - 180.0;
        // Its Laplacian is -0.002, whatever a layer adds, so over 40 m its slope changes by 0.08.
        smooth_edge(-200.0, 30.0, height).min(1.0 - smooth_edge(-20.0, 30.0, height)) * slope([x / 1000.0, z / 1000.0])
            / 40.0
            * (1.0 - smooth_edge(75.0, 40.0, off_arc.abs()))
            * (1.0 - smooth_edge(200.0, 100.0, x))
            * 0.8
    });
    assert_close("chain", &bake(&project(&(FIELDS.to_owned() + chain)), "crest", SIZE), &expected, 0.005);
}

#[test]
fn a_layer_blends_as_the_blend_node_would_by_itself() {
    for kind in ["linear", "sigmoid", "map", "height", "hybrid", "fbpb", "dpt"] {
        let nodes = format!(
            r#""noise": (kind: "noise/fbm", values: {{"wavelength": 300}}),
            "weight": (kind: "math/remap", links: {{"value": "noise"}}),
            "stones": (kind: "pattern/cells", values: {{"size": 50}}), "way": (kind: "blend/{kind}"),
            "alone": (kind: "blend/{kind}", links: {{"top": "stones", "weight": "weight"}}),
            "layer": (kind: "surface/layer", links: {{"material": "stones", "mask": "weight", "blend": "way.blend"}})"#
        );
        let project = project(&nodes);
        assert_close(kind, &bake(&project, "layer.mask", 100), &bake(&project, "alone.mask", 100), 1e-5);
    }
}

#[test]
fn a_solid_material_is_read_at_the_height_that_its_layer_leaves() {
    let nodes = r#""by_height": (kind: "math/remap", values: {"from": (-300, 100)}, links: {"value": "here.y"}),
        "paint": (kind: "material/pbr", links: {"roughness": "by_height"}),
        "layer": (kind: "surface/layer", values: {"displacement": 40}, links: {"below": "ground", "material": "paint"}),
        "parts": (kind: "surface/split", links: {"surface": "layer"}),
        "it": (kind: "material/split", links: {"material": "parts.material"})"#;
    let expected = over_world(21, |x, z| (340.0 - (x * x + z * z) / 2000.0) / 400.0);
    assert_close("roughness", &bake(&project(&(FIELDS.to_owned() + nodes)), "it.roughness", 21), &expected, 1e-4);
}

#[test]
fn a_stack_grows_linearly_and_its_height_needs_no_material() {
    let shader = |layers: usize| {
        let layer = |index: usize| {
            let below = if index == 0 { "ground".into() } else { format!("l{}", index - 1) };
            format!(
                r#""l{index}": (kind: "surface/layer", values: {{"slope": (0, 30)}},
                    links: {{"below": "{below}", "material": "paint", "displacement": "saddle"}}),"#
            )
        };
        let end = format!(
            r#""paint": (kind: "material/pbr"), "out": (kind: "output/terrain", links: {{"surface": "l{}"}})"#,
            layers - 1
        );
        project(&(FIELDS.to_owned() + &(0..layers).map(layer).collect::<String>() + &end)).compile().unwrap()
    };
    let [ten, twenty, thirty] = [10, 20, 30].map(shader);
    assert_eq!(thirty.lines().count() - twenty.lines().count(), twenty.lines().count() - ten.lines().count());
    let height = thirty.split("fn terrain_height").nth(1).unwrap().split("\nfn ").next().unwrap();
    assert!(!thirty.contains("cache") && !height.contains("blend") && !height.contains("paint"), "{height}");
}

#[test]
fn the_pieces_of_built_in_nodes_are_not_for_projects() {
    let problems = project(r#""it": (kind: "part/cover")"#).check();
    assert!(problems[0].message.contains("not for use in a project"), "{problems:?}");
}
