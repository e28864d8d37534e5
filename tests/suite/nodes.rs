//! Checks what the pointwise nodes compute against closed forms.

use std::f32::consts::PI;

use orogen::Project;

use crate::support::{ScratchFolder, assert_close, bake, mean, over_world, project, project_text};

const HERE: &str = r#""here": (kind: "input/position"),"#;

/// Compares a wire with a function of x and z.
#[track_caller]
fn assert_matches_formula(nodes: &str, wire: &str, tolerance: f32, truth: impl Fn(f32, f32) -> f32) {
    assert_close(nodes, &bake(&project(&format!("{HERE} {nodes}")), wire, 21), &over_world(21, truth), tolerance);
}

#[test]
fn maths() {
    type Truth = fn(f32) -> f32;
    let cases: [(&str, &str, &str, Truth); 16] = [
        ("subtract", "a", r#""b": 3"#, |x| x - 3.0),
        ("divide", "a", r#""b": 8"#, |x| x / 8.0),
        ("divide", "b", r#""a": 100"#, |x| if x == 0.0 { 0.0 } else { 100.0 / x }),
        ("power", "a", r#""b": 0.5"#, |x| x.abs().sqrt().copysign(x)),
        ("modulo", "a", r#""b": 77"#, |x| x.rem_euclid(77.0)),
        ("minimum", "a", r#""b": 120"#, |x| x.min(120.0)),
        ("maximum", "a", r#""smoothness": 40"#, |x| if x == 0.0 { 10.0 } else { x.max(0.0) }),
        ("absolute", "value", "", f32::abs),
        ("invert", "value", "", |x| 1.0 - x),
        ("square_root", "value", "", |x| x.max(0.0).sqrt()),
        ("sine", "value", "", |x| x.to_radians().sin()),
        ("cosine", "value", "", |x| x.to_radians().cos()),
        ("clamp", "value", r#""low": -60, "high": 210"#, |x| x.clamp(-60.0, 210.0)),
        ("remap", "value", r#""from": (100, -100), "to": (0, 10), "clamp": false"#, |x| 5.0 - x / 20.0),
        ("smoothstep", "value", r#""low": 0, "high": 400"#, |x| {
            (x / 400.0).clamp(0.0, 1.0).powi(2) * (3.0 - 2.0 * (x / 400.0).clamp(0.0, 1.0))
        }),
        ("mix", "b", r#""a": 40, "amount": 0.25"#, |x| 30.0 + x / 4.0),
    ];
    for (kind, input, values, truth) in cases {
        assert_matches_formula(
            &format!(r#""it": (kind: "math/{kind}", values: {{{values}}}, links: {{"{input}": "here.x"}})"#),
            "it",
            2e-3,
            |x, _| truth(x),
        );
    }
}

#[test]
fn a_curve_meets_its_points_and_never_overshoots() {
    let curve = r#""it": (kind: "math/curve",
        values: {"curve": [(1, 1), (0, 0), (0.4, 0.1), (0.5, 0.95)], "from": (-500, 500)},
            links: {"value": "here.x"})"#;
    let row = bake(&project(&format!("{HERE} {curve}")), "it", 101)[..101].to_vec();
    assert_close("points", &[row[0], row[40], row[50], row[100]], &[0.0, 0.1, 0.95, 1.0], 1e-5);
    assert!(row.is_sorted());
}

#[test]
fn a_ramp_blends_in_linear_light_and_reads_srgb() {
    let nodes = r##""ramp": (kind: "color/ramp",
        values: {"ramp": [(0, 0), (0.5, "#bcbcbc"), (1, 0)], "from": (-400, 400)}, links: {"value": "here.x"}),
        "it": (kind: "color/split", links: {"color": "ramp"})"##;
    assert_matches_formula(nodes, "it.brightness", 3e-3, |x, _| 0.5 * (1.0 - x.abs() / 400.0).max(0.0));
}

#[test]
fn a_third_of_a_turn_of_hue_makes_red_green() {
    let adjusted = project(r#""it": (kind: "color/adjust", values: {"color": (0.5, 0, 0), "hue": 120})"#);
    assert_close("hue", &bake(&adjusted, "it", 1), &[0.0, 0.5, 0.0], 1e-5);
}

#[test]
fn warps_move_turn_and_repeat() {
    assert_matches_formula(
        r#""it": (kind: "warp/domain", values: {"offset": (0, 2), "strength": 30}, links: {"source": "here.z"})"#,
        "it",
        1e-3,
        |_, z| z + 60.0,
    );
    // A rise to the east, twice as long, turned to face south, and moved south.
    let moved = r#""it": (kind: "warp/transform", values: {"rotation": 90, "scale": (2, 1), "translation": (0, 100)},
        links: {"source": "here.x"})"#;
    assert_matches_formula(moved, "it", 1e-2, |_, z| (z - 100.0) / 2.0);
    assert_matches_formula(
        r#""it": (kind: "warp/repeat", values: {"size": 130}, links: {"source": "here.x"})"#,
        "it",
        1e-3,
        |x, _| (x + 65.0).rem_euclid(130.0) - 65.0,
    );
    assert_matches_formula(
        r#""it": (kind: "warp/drape", links: {"source": "here.y", "height": "here.z"})"#,
        "it",
        1e-3,
        |_, z| z,
    );
}

/// A dome whose height is -(x² + z²) / 1000.
const DOME: &str = r#""square": (kind: "vector/dot", links: {"a": "here", "b": "here"}),
    "dome": (kind: "math/divide", values: {"b": -1000}, links: {"a": "square"}),"#;

#[test]
fn slope_aspect_normal_and_curvature_of_a_dome() {
    let of_dome = |kind: &str| {
        format!(
            r#"{DOME} "it": (kind: "terrain/{kind}", links: {{"height": "dome"}}),
            "parts": (kind: "vector/split3", links: {{"vector": "it"}})"#
        )
    };
    assert_matches_formula(&of_dome("slope"), "it", 0.01, |x, z| (x.hypot(z) / 500.0).atan().to_degrees());
    assert_matches_formula(&of_dome("aspect"), "it", 0.01, |x, z| {
        if (x, z) == (0.0, 0.0) { 0.0 } else { x.atan2(-z).to_degrees().rem_euclid(360.0) }
    });
    assert_matches_formula(&of_dome("normal"), "parts.z", 1e-4, |x, z| z / (x * x + z * z + 250_000.0).sqrt());
    assert_matches_formula(&of_dome("curvature"), "it", 1e-6, |_, _| 0.004);
}

#[test]
fn the_dual_heightmap_follows_leis_equation() {
    assert_matches_formula(
        r#""it": (kind: "terrain/dual", links: {"global": "here.x", "local": "here.z"})"#,
        "it",
        1e-3,
        |x, z| x + (x + 500.0) / 1000.0 * z,
    );
}

#[test]
fn terraces_keep_their_order_and_flatten_their_benches() {
    let mut terraced = project(&format!(
        r#"{HERE} "it": (kind: "terrain/terrace", values: {{"sharpness": 0.9}}, links: {{"height": "here.x"}})"#
    ));
    let row = bake(&terraced, "it", 201)[..201].to_vec();
    assert_close("bench", &row[116..125], &[100.0; 9], 4.0);
    terraced.set("it.irregularity=1").unwrap();
    assert!(row.is_sorted() && bake(&terraced, "it", 201)[..201].is_sorted());
}

#[test]
fn a_blur_damps_a_wave_as_a_gaussian_does() {
    let nodes = r#""wave": (kind: "math/sine", links: {"value": "here.x"}),
        "it": (kind: "filter/blur", values: {"radius": 30}, links: {"source": "wave"})"#;
    let kept = (-0.5 * 30f32.to_radians().powi(2)).exp();
    let [found, truth] =
        [bake(&project(&format!("{HERE} {nodes}")), "it", 501), over_world(501, |x, _| kept * x.to_radians().sin())];
    assert_close("blur", &found[60..440], &truth[60..440], 2e-3);
}

/// Every noise, with each basis and space that it has, as `it`; and the range that it promises.
fn noises(wavelength: f32) -> Vec<(String, [f32; 2])> {
    let single = ["value", "gradient", "simplex"].map(|kind| (kind, String::new(), [-1.0, 1.0]));
    let fractals = [("fbm", [-1.0, 1.0]), ("ridged", [0.0, 1.0]), ("billow", [0.0, 1.0])];
    let fractal = |(kind, range)| {
        ["value", "gradient", "simplex"].map(|basis| (kind, format!(r#""basis": "{basis}", "octaves": 3,"#), range))
    };
    let all = single.into_iter().chain(fractals.into_iter().flat_map(fractal)).chain([(
        "cellular",
        String::new(),
        [0.0, 1.5],
    )]);
    let in_space = |(kind, values, range)| {
        ["2d", "3d"].map(|space| {
            (
                format!(
                    r#""it": (kind: "noise/{kind}",
            values: {{{values} "space": "{space}", "wavelength": {wavelength}}}),"#
                ),
                range,
            )
        })
    };
    all.flat_map(in_space).collect()
}

#[test]
fn noise_stays_in_its_range_and_fades_to_its_mean() {
    let tilted = r#""tilt": (kind: "vector/dot", values: {"b": (0.37, 0, 0.21)}, links: {"a": "here"}),
        "draped": (kind: "warp/drape", links: {"source": "it", "height": "tilt"})"#;
    for (noise, [low, high]) in noises(18.0) {
        let project = project(&format!("{HERE} {noise} {tilted}"));
        let near = bake(&project, "draped", 700);
        let far = bake(&project, "draped", 8);
        assert!(near.iter().all(|value| (low..=high).contains(value)), "{noise}");
        assert!(near.iter().any(|value| (value - far[0]).abs() > 0.25), "{noise}");
        assert_close(&noise, &far, &[mean(&near); 64], 0.02);
    }
}

#[test]
fn noise_joins_up_when_it_is_repeated() {
    // The world's west and east edges lie just inside the two ends of one tile, and likewise north and south.
    let repeated = r#""tiled": (kind: "warp/repeat", values: {"size": 1000.01}, links: {"source": "it"})"#;
    for (noise, _) in noises(170.0) {
        let tile = bake(&project(&format!("{noise} {repeated}")), "tiled", 100);
        let column = |x: usize| tile[x..].iter().step_by(100).copied().collect::<Vec<_>>();
        assert_close(&noise, &column(0), &column(99), 2e-3);
        assert_close(&noise, &tile[..100], &tile[9900..], 2e-3);
    }
}

#[test]
fn a_layer_covers_by_altitude_and_slope() {
    let nodes = format!(
        r#"{DOME} "ground": (kind: "surface/ground", links: {{"height": "dome"}}),
        "it": (kind: "surface/layer", links: {{"below": "ground"}},
            values: {{"altitude": (-300, 1000), "altitude_softness": 200, "slope": (20, 90),
            "slope_softness": 30, "noise": 0.5, "noise_scale": 0.4, "noise_bias": 0.7, "altitude_jitter": 0,
                "slope_jitter": 4}})"#
    );
    let ease = |t: f32| t.clamp(0.0, 1.0).powi(2) * (3.0 - 2.0 * t.clamp(0.0, 1.0));
    let truth = |x: f32, z: f32| {
        let altitude = -(x * x + z * z) / 1000.0;
        let slope = (x.hypot(z) / 500.0).atan().to_degrees();
        0.9 * ease((altitude + 400.0) / 200.0) * ease((slope + 2.0 - 5.0) / 30.0)
    };
    assert_close(
        "coverage",
        &bake(&project(&format!("{HERE} {nodes}")), "it.coverage", 400),
        &over_world(400, truth),
        0.01,
    );
}

#[test]
fn blends_follow_their_weights() {
    let blend = |kind: &str| {
        format!(
            r#""weight": (kind: "math/remap", values: {{"from": (-500, 500)}}, links: {{"value": "here.x"}}),
            "low": (kind: "material/pbr", values: {{"albedo": 0, "height": 0.2}}),
            "high": (kind: "material/pbr", values: {{"albedo": 1, "height": 0.7}}),
            "it": (kind: "blend/{kind}, links: {{"base": "low", "top": "high", "weight": "weight"}}),
            "parts": (kind: "material/split", links: {{"material": "it"}}),
            "rgb": (kind: "color/split", links: {{"color": "parts"}})"#
        )
    };
    assert_matches_formula(&blend("linear\""), "rgb.red", 1e-5, |x, _| (x + 500.0) / 1000.0);
    let weight = |x: f32| (x + 500.0) / 1000.0;
    assert_matches_formula(&blend(r#"height", values: {"softness": 0}"#), "it.mask", 1e-5, |x, _| {
        f32::from(0.7 * weight(x) > 0.2 * (1.0 - weight(x)))
    });
}

/// The lighting node's own code, made to show its BRDF: light from (x, z) on the unit disc, to a fixed eye.
fn brdf(lighting: &str, call: &str, roughness: f32, eye_degrees: f32) -> Vec<f32> {
    let code = std::fs::read_to_string(format!("{}/node-library/lighting/{lighting}.wgsl", crate::support::ROOT))
        .unwrap()
        .replace("fn eval", "fn lit");
    let probe = "fn eval(s: Sample, roughness: f32, eye: f32) -> f32 {
        let disc = s.position.xz / 500.0;
        var shading: Shading;
        shading.material = plain_material();
        shading.material.albedo = vec3f(1.0);
        shading.material.roughness = roughness;
        shading.normal = vec3f(0.0, 1.0, 0.0);
        shading.to_eye = vec3f(sin(radians(eye)), cos(radians(eye)), 0.0);
        shading.to_sun = vec3f(disc.x, sqrt(max(1.0 - dot(disc, disc), 0.0)), disc.y);
        shading.sunlight = vec3f(1.0);
        return CALL.x / max(shading.to_sun.y, 1e-9);
    }";
    let ron = r#"Node(title: "", inputs: [(name: "roughness", type: Float), (name: "eye", type: Float)],
        outputs: [(name: "f", type: Float)])"#;
    let nodes = format!(r#""it": (kind: "probe", values: {{"roughness": {roughness}, "eye": {eye_degrees}}})"#);
    let folder = ScratchFolder::with(&[
        ("p.ron", &project_text(&nodes)),
        ("node-library/probe.ron", ron),
        ("node-library/probe.wgsl", &(code + &probe.replace("CALL", call))),
    ]);
    bake(&Project::open(folder.path("p.ron")).unwrap(), "it", 401)
}

#[test]
fn principled_lighting_is_reciprocal() {
    let principled =
        |roughness, sine: f32| brdf("principled", "lit(shading, 0.5)", roughness, sine.asin().to_degrees());
    // The sine of the light's angle rises by 0.005 with each sample from the middle.
    for (roughness, first, second) in [(0.2, 40, 180), (0.4, 10, 198), (0.7, 100, 150), (1.0, 40, 180)] {
        let [there, back] = [[first, second], [second, first]]
            .map(|[eye, light]| principled(roughness, eye as f32 / 200.0)[200 * 401 + 200 + light]);
        assert!(there > 0.0 && (there / back - 1.0).abs() < 1e-3, "{there} and {back} at roughness {roughness}");
    }
}

#[test]
fn phong_lighting_follows_leis_equation() {
    let found = brdf("phong", "lit(shading, 1.0, 0.5, 2.0, 10.0, 1.5)", 0.5, 60.0);
    // Light from 30° on the far side is mirrored 30° away from the eye.
    let cosine = 30f32.to_radians().cos();
    let fresnel = 0.04 + 0.96 * 0.5f32.powi(5);
    assert_close(
        "phong",
        &[found[200 * 401 + 100]],
        &[(0.5 * cosine + 2.0 * fresnel * cosine.powi(10)) / PI / cosine],
        1e-4,
    );
}
