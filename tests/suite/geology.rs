//! Checks what erosion's WGSL adds to its grids, which is fine detail and regions, and the nodes for crags, mountains
//! and the colour of land.

use crate::land::{central_differences, relief};
use crate::support::{
    assert_close, bake, correlation, deviation, mean, over_world, project, project_across, with_settings,
};

const HILLS: &str = r#""hills": (kind: "noise/fbm", values: {"wavelength": 400, "amplitude": 160, "octaves": 10}),
    "it": (kind: "erosion/hydraulic", values: {"resolution": 65, "gully_size": 30}, links: {"height": "hills"})"#;

fn difference(a: &[f32], b: &[f32]) -> Vec<f32> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// The second differences along the rows, which only the finest detail has much of.
fn bends(heights: &[f32]) -> Vec<f32> {
    let rows = heights.chunks(heights.len().isqrt());
    rows.flat_map(|row| row.array_windows().map(|[a, b, c]| a - 2.0 * b + c)).collect()
}

#[test]
fn detail_finer_than_the_grid_passes_through_only_when_asked_for() {
    let project = project(HILLS);
    let hills = bake(&project, "hills", 513);
    let [replaced, kept] = ["", "it.detail=1"].map(|settings| bake(&with_settings(&project, settings), "it", 513));
    assert!(correlation(&bends(&hills), &bends(&replaced)) < 0.3 && correlation(&bends(&hills), &bends(&kept)) > 0.7);
    assert_close("strength 0", &bake(&with_settings(&project, "it.detail=1; it.strength=0"), "it", 513), &hills, 0.01);
}

#[test]
fn a_region_is_eroded_at_a_finer_cell_and_joins_the_rest_without_a_seam() {
    for (kind, size) in [("hydraulic", "gully_size"), ("amplify", "size")] {
        let project = project(&format!(
            r#"{HILLS}, "fine": (kind: "erosion/{kind}", links: {{"height": "it"}},
                values: {{"resolution": 201, "{size}": 25, "region_size": (400, 300), "region_centre": (100, -200)}})"#
        ));
        let [coarse, fine, flow] = ["it", "fine", "fine.flow"].map(|wire| bake(&project, wire, 501));
        let change = difference(&fine, &coarse);
        let insets = over_world(501, |x, z| (200.0 - (x - 100.0).abs()).min(150.0 - (z + 200.0).abs()));
        let within = |values: &[f32], band: std::ops::Range<f32>| {
            Vec::from_iter(values.iter().zip(&insets).filter(|(_, inset)| band.contains(inset)).map(|(it, _)| it.abs()))
        };
        assert!(relief(&within(&change, -1e3..0.0)) < 1e-4 && relief(&within(&flow, -1e3..0.0)) == 0.0, "{kind}");
        let [edge, middle] = [0.0..5.0, 50.0..1e3].map(|band| mean(&within(&change, band)));
        assert!(middle > 0.3 && edge < 0.02 * middle, "{kind}: {edge} and {middle}");
        let middle_of = |heights: &[f32]| {
            Vec::from_iter(heights.chunks(501).skip(100).take(100).flat_map(|row| &row[250..350]).copied())
        };
        assert!(deviation(&bends(&middle_of(&fine))) > 3.0 * deviation(&bends(&middle_of(&coarse))), "{kind}");
    }
}

/// `land` is level at 0 in the west, and rises to the east at 50°.
const WALL: &str = r#""here": (kind: "input/position"),
    "land": (kind: "math/remap", values: {"from": (0, 500), "to": (0, 600)}, links: {"value": "here.x"})"#;

#[test]
fn crags_break_steep_ground_both_ways_and_leave_level_ground_alone() {
    let project = project(&format!(r#"{WALL}, "it": (kind: "terrain/crags", links: {{"height": "land"}})"#));
    let [land, broken, mask] = ["land", "it", "it.mask"].map(|wire| bake(&project, wire, 500));
    let change = difference(&broken, &land);
    let columns = |map: &[f32], range: std::ops::Range<usize>| {
        Vec::from_iter(map.chunks(500).flat_map(|row| &row[range.clone()]).copied())
    };
    assert!(relief(&columns(&change, 0..230)) == 0.0 && mean(&columns(&mask, 260..480)) > 0.8);
    let wall = columns(&change, 260..480);
    assert!(
        deviation(&wall) > 3.0 && mean(&wall).abs() < 0.3 * deviation(&wall),
        "{} ± {}",
        mean(&wall),
        deviation(&wall)
    );
}

#[test]
fn bedded_crags_have_their_ledges_where_the_strata_do() {
    let project = project(&format!(
        r#"{WALL}, "beds": (kind: "terrain/strata", values: {{"seed": 3}}, links: {{"height": "land"}}),
        "it": (kind: "terrain/crags", values: {{"seed": 3, "bedding": 1, "size": 8, "patchiness": 0}},
            links: {{"height": "land"}})"#
    ));
    let land = bake(&project, "land", 500);
    let steps = |settings: &str, wire: &str| difference(&bake(&with_settings(&project, settings), wire, 500), &land);
    let [same, other] = ["", "it.seed=4"].map(|settings| correlation(&steps("", "beds"), &steps(settings, "it")));
    assert!(same > 0.3 && other.abs() < 0.15, "{same} and {other}");
}

#[test]
fn each_form_of_mountain_has_its_height_and_a_shape_of_its_own_that_varies_with_the_seed() {
    let project = project_across(7000.0, r#""it": (kind: "landform/mountain", values: {"roughness": 0})"#);
    let heights =
        |form: &str, seed: u32| bake(&with_settings(&project, &format!("it.form={form}; it.seed={seed}")), "it", 201);
    let forms = ["pyramid", "horn", "massif", "ridge", "dome", "tilted_block"];
    for (index, form) in forms.into_iter().enumerate() {
        let own = heights(form, 0);
        assert!((relief(&own) / 1400.0 - 1.0).abs() < 0.08 && own[0] == 0.0, "{form}: {}", relief(&own));
        assert!(forms[..index].iter().all(|other| deviation(&difference(&own, &heights(other, 0))) > 50.0), "{form}");
        assert!(index == 0 || (1..5).any(|seed| deviation(&difference(&own, &heights(form, seed))) > 25.0), "{form}");
    }
}

#[test]
fn soil_lies_where_the_ground_is_gentle_and_the_texture_mask_spans_its_ramp() {
    let links = r#"links: {"height": "it", "flow": "it.flow", "wear": "it.wear", "deposit": "it.deposit"}"#;
    let project = project_across(
        8192.0,
        &format!(
            r#""hills": (kind: "noise/fbm", values: {{"wavelength": 2048, "amplitude": 900}}),
            "it": (kind: "erosion/hydraulic", values: {{"resolution": 256}}, links: {{"height": "hills"}}),
            "soil": (kind: "terrain/soil_mask", {links}), "texture": (kind: "terrain/texture_mask", {links})"#
        ),
    );
    let [heights, soil, texture] = ["it", "soil", "texture"].map(|wire| bake(&project, wire, 256));
    let slopes = Vec::from_iter(central_differences(&heights).iter().map(|[east, south]| east.hypot(*south)));
    let inner = |map: &[f32]| Vec::from_iter(map.chunks(256).skip(1).take(254).flat_map(|row| &row[1..255]).copied());
    assert!(correlation(&inner(&soil), &slopes) < -0.3 && correlation(&inner(&texture), &slopes) > 0.5);
    assert!((0.3..0.95).contains(&mean(&soil)) && (0.35..0.65).contains(&mean(&texture)) && relief(&texture) > 0.7);
    let more = mean(&bake(&with_settings(&project, "soil.amount=0.8"), "soil", 256));
    assert!(more > mean(&soil));
}

#[test]
fn colour_is_carried_down_a_slope_and_not_up_it() {
    let project = project(&format!(
        r#"{WALL}, "band": (kind: "math/smoothstep", values: {{"low": 299, "high": 301}}, links: {{"value": "here.x"}}),
        "paint": (kind: "color/combine", values: {{"green": 0.5}}, links: {{"red": "band"}}),
        "it": (kind: "color/carry", values: {{"resolution": 101}}, links: {{"color": "paint", "height": "land"}})"#
    ));
    let colors = bake(&project, "it", 101);
    let [below, above] = [75, 90].map(|column| &colors[3 * (50 * 101 + column)..][..3]);
    assert!(below[0] > 0.2 && above[0] > 0.99 && (below[1] - 0.5).abs() < 1e-3, "{below:?} and {above:?}");
}
