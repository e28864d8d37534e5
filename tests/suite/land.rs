//! Checks the erosion, water and climate nodes against closed forms, and against the statistics of real land.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f32::consts::{PI, TAU};

use orogen::Project;

use crate::support::{assert_close, bake, correlation, mean, over_world, project, project_across, with_settings};

const ERODED: &str = r#""hills": (kind: "noise/fbm", values: {"wavelength": 2048, "amplitude": 900, "seed": 1}),
    "it": (kind: "erosion/hydraulic", links: {"height": "hills"}), "here": (kind: "input/position")"#;

pub fn relief(heights: &[f32]) -> f32 {
    heights.iter().copied().fold(f32::MIN, f32::max) - heights.iter().copied().fold(f32::MAX, f32::min)
}

/// Gives the level at which water would stand on each cell, to the millimetre, by Priority-Flood from the edge.
fn flood_levels(heights: &[f32]) -> Vec<f32> {
    let side = heights.len().isqrt();
    let on_edge = |cell: &usize| [cell % side, cell / side].iter().any(|&at| at == 0 || at == side - 1);
    let millimetres = |cell: usize| (heights[cell] * 1e3) as i32;
    let mut shore: BinaryHeap<_> =
        (0..heights.len()).filter(on_edge).map(|cell| Reverse((millimetres(cell), cell))).collect();
    let mut levels = vec![f32::NAN; heights.len()];
    while let Some(Reverse((level, cell))) = shore.pop() {
        if levels[cell].is_nan() {
            levels[cell] = level as f32 / 1e3;
            let around = (0..9)
                .map(|way| [cell % side + way % 3, cell / side + way / 3])
                .filter(|at| at.iter().all(|at| (1..=side).contains(at)));
            let dry = around.map(|[x, y]| (y - 1) * side + x - 1).filter(|&next| levels[next].is_nan());
            shore.extend(dry.map(|next| Reverse((level.max(millimetres(next)), next))));
        }
    }
    levels
}

pub fn share_in_pits(heights: &[f32]) -> f32 {
    let deep = 1e-3 * relief(heights);
    mean(
        &flood_levels(heights)
            .iter()
            .zip(heights)
            .map(|(level, height)| f32::from(level - height > deep))
            .collect::<Vec<_>>(),
    )
}

/// The rise east and south over two cells, away from the edge.
pub fn central_differences(heights: &[f32]) -> Vec<[f32; 2]> {
    let side = heights.len().isqrt();
    let inner = (side..heights.len() - side).filter(|cell| (1..side - 1).contains(&(cell % side)));
    inner.map(|cell| [heights[cell + 1] - heights[cell - 1], heights[cell + side] - heights[cell - side]]).collect()
}

/// The share that is flatter than a twentieth of the median slope.
pub fn share_flat(heights: &[f32]) -> f32 {
    let mut slopes: Vec<f32> = central_differences(heights).iter().map(|[east, south]| east.hypot(*south)).collect();
    slopes.sort_by(f32::total_cmp);
    slopes.partition_point(|&slope| slope < slopes[slopes.len() / 2] / 20.0) as f32 / slopes.len() as f32
}

#[test]
fn erosion_drains_noise_without_flooding_it_or_favouring_the_grid() {
    for seed in [1, 2] {
        let project = with_settings(&project_across(8192.0, ERODED), &format!("hills.seed={seed}"));
        let [before, after] = ["hills", "it"].map(|wire| bake(&project, wire, 512));
        assert!(share_in_pits(&before) > 0.15 && share_in_pits(&after) < 0.005, "{}", share_in_pits(&after));
        assert!(relief(&after) > 0.5 * relief(&before) && correlation(&before, &after) > 0.7);

        // Level ground faces no way at all.
        let mut differences = central_differences(&after);
        differences.retain(|[east, south]| east.hypot(*south) > 1e-3);
        assert!(share_flat(&after) < 0.05, "{}", share_flat(&after));
        for folds in [4.0, 8.0] {
            let bias =
                mean(&differences.iter().map(|[east, south]| (folds * south.atan2(*east)).cos()).collect::<Vec<_>>());
            assert!(bias.abs() < 0.05, "{bias} towards {folds} directions");
        }
    }
}

#[test]
fn a_finer_grid_gives_the_same_land_and_the_same_grid_the_same_bits() {
    let project = project_across(8192.0, ERODED);
    let [coarse, fine] =
        [256, 1024].map(|cells| bake(&with_settings(&project, &format!("it.resolution={cells}")), "it", 256));
    assert!(correlation(&coarse, &fine) > 0.95, "{}", correlation(&coarse, &fine));
    let again =
        orogen::Engine::new().unwrap().bake(&with_settings(&project, "it.resolution=256"), "it", [256; 2]).unwrap();
    assert!(again.samples == coarse);
}

#[test]
fn erosion_keeps_to_its_mask_spares_hard_rock_and_accounts_for_what_it_moves() {
    let halves = r#", "east": (kind: "math/remap", values: {"from": (0, 1)}, links: {"value": "here.x"}),
        "masked": (kind: "erosion/hydraulic", values: {"resolution": 128},
            links: {"height": "hills", "mask": "east"})"#;
    let project = with_settings(&project_across(8192.0, &(ERODED.to_owned() + halves)), "it.resolution=128");
    let [before, masked, after, wear, deposit, flow] =
        ["hills", "masked", "it", "it.wear", "it.deposit", "it.flow"].map(|wire| bake(&project, wire, 128));
    for (row, given) in masked.chunks(128).zip(before.chunks(128)) {
        assert_close("west", &row[..63], &given[..63], 0.01);
    }
    assert!(mean(&bake(&with_settings(&project, "it.hardness=0.8"), "it.wear", 128)) < 0.6 * mean(&wear));
    let worn = (0..wear.len()).filter(|&cell| wear[cell] > 0.1);
    assert!(worn.map(|cell| before[cell] - wear[cell] + deposit[cell] - after[cell]).all(|error| error.abs() < 0.01));
    assert!(mean(&deposit) > 0.1 && correlation(&flow, &after) < -0.3 && correlation(&deposit, &after) < -0.2);
}

/// `it` is this kind of node on `land`, a cone whose top is 400 m high and whose foot is at 200 m from the middle.
fn on_cone(kind: &str, values: &str) -> Project {
    project(&format!(
        r#""here": (kind: "input/position"), "radius": (kind: "vector/length", links: {{"vector": "here"}}),
        "land": (kind: "math/remap", values: {{"from": (0, 200), "to": (400, 0)}}, links: {{"value": "radius"}}),
        "it": (kind: "{kind}", values: {{{values}}}, links: {{"height": "land"}})"#
    ))
}

/// `it` is this kind of node on a plane through the origin, which rises by these amounts for each metre east and south.
fn on_plane([east, south]: [f32; 2], kind: &str, values: &str) -> Project {
    project(&format!(
        r#""here": (kind: "input/position"),
        "land": (kind: "vector/dot", values: {{"b": ({east}, 0, {south})}}, links: {{"a": "here"}}),
        "it": (kind: "{kind}", values: {{{values}}}, links: {{"height": "land"}})"#
    ))
}

#[test]
fn a_steep_cone_slumps_to_a_cone_of_the_same_volume_at_the_talus_angle() {
    let project = on_cone("erosion/thermal", r#""depth": 1000, "talus": 30, "resolution": 129"#);
    let [before, after, scree] = ["land", "it", "it.scree"].map(|wire| bake(&project, wire, 129));
    let slope = 30f32.to_radians().tan();
    let top = (400.0 * 200f32.powi(2) * slope * slope).cbrt();
    assert_close("cone", &after, &over_world(129, |x, z| (top - slope * x.hypot(z)).max(0.0)), 0.03 * top);
    assert!((mean(&after) / mean(&before) - 1.0).abs() < 1e-4);
    assert_close(
        "scree",
        &scree,
        &after.iter().zip(&before).map(|(after, before)| (after - before).max(0.0)).collect::<Vec<_>>(),
        0.01,
    );

    let shallow = bake(&with_settings(&project, "it.depth=10"), "it", 129);
    assert!(
        (before[129 * 129 / 2] - shallow[129 * 129 / 2] - 10.0).abs() < 0.1
            && (mean(&shallow) / mean(&before) - 1.0).abs() < 1e-4
    );
    let gentle = on_plane([0.3, 0.4], "erosion/thermal", r#""talus": 27, "resolution": 65"#);
    assert_close("plane", &bake(&gentle, "it", 65), &bake(&gentle, "land", 65), 0.01);
}

#[test]
fn snow_slides_off_a_steep_cone_and_none_is_lost() {
    let depths = bake(&on_cone("erosion/snow", r#""snowfall": 3, "resolution": 101"#), "it.depth", 101);
    let [face, foot, plain] = [60, 71, 98].map(|column| depths[50 * 101 + column]);
    assert!(
        face < 0.1 && foot > 6.0 && (plain - 3.0).abs() < 0.3 && (mean(&depths) - 3.0).abs() < 0.01,
        "{face} {foot} {plain}"
    );
}

#[test]
fn on_a_plane_the_catchment_is_the_strip_above() {
    let middle = |kind, wire| bake(&on_plane([0.0, 0.2], kind, r#""resolution": 101"#), wire, 101)[30 * 101 + 50];
    // A strip one cell wide, from 690 m further south.
    assert!((middle("water/flow", "it.catchment") / (700.0 * 10.0 / 1e6) - 1.0).abs() < 0.02);
    assert!((middle("water/wetness", "it.index") - (700.0f32 / 0.2).ln()).abs() < 0.03);
}

#[test]
fn lakes_stand_where_a_flood_from_the_edge_would() {
    let project = project(
        r#""land": (kind: "noise/fbm", values: {"wavelength": 250, "amplitude": 100}),
        "it": (kind: "water/lakes", values: {"smallest": 0, "resolution": 129}, links: {"height": "land"})"#,
    );
    let land = bake(&project, "land", 129);
    let depths: Vec<f32> = flood_levels(&land).iter().zip(&land).map(|(level, height)| level - height).collect();
    assert_close("depth", &bake(&project, "it.depth", 129), &depths, 0.01);
    let deepest = |settings| relief(&bake(&with_settings(&project, settings), "it.depth", 129));
    assert!((deepest("it.fullness=0.5") - 0.5 * relief(&depths)).abs() < 0.01 && deepest("it.smallest=900") == 0.0);
}

#[test]
fn a_river_runs_down_its_valley_widening_and_cuts_through_a_sill() {
    let project = project(
        r#""here": (kind: "input/position"), "aside": (kind: "math/absolute", links: {"value": "here.x"}),
        "floor": (kind: "math/curve",
            values: {"from": (-500, 500), "to": (0, 100), "curve": [(0, 1), (0.5, 0.4), (0.7, 0.5), (1, 0)]},
                links: {"value": "here.z"}),
        "land": (kind: "math/add", links: {"a": "aside", "b": "floor"}),
        "it": (kind: "water/rivers", values: {"catchment": 0.1, "width": 20, "depth": 3, "resolution": 201},
            links: {"height": "land"})"#,
    );
    let [land, carved, mask] = ["land", "it", "it.mask"].map(|wire| bake(&project, wire, 201));
    let bed: Vec<f32> = carved.chunks(201).skip(40).map(|row| row[100]).collect();
    assert!(
        bed.windows(2).all(|pair| pair[1] < pair[0] + 0.01)
            && carved.iter().zip(&land).all(|(carved, land)| *carved < land + 0.01)
    );
    // Half-way down, half a square kilometre drains through it: five times that at its source.
    let width = 5.0 * mask[100 * 201..][..201].iter().sum::<f32>();
    assert!(
        (width - 20.0 * 5f32.powf(0.45)).abs() < 4.0 && (land[100 * 202] - bed[60] - 3.0 * 5f32.powf(0.3)).abs() < 0.5,
        "{width} {}",
        bed[60]
    );
}

#[test]
fn temperature_falls_by_the_lapse_rate() {
    let expected = over_world(41, |x, z| 20.0 - 0.009 * (400.0 - 2.0 * x.hypot(z)).max(0.0));
    assert_close(
        "cone",
        &bake(&on_cone("climate/temperature", r#""sea_level": 20, "lapse_rate": 9"#), "it", 41),
        &expected,
        1e-4,
    );
}

#[test]
fn rain_rises_with_height_and_the_lee_is_dry() {
    let along_wind =
        on_plane([0.0, 0.1], "climate/rainfall", r#""windward": 0, "shadow": 0, "sea_level": 800, "gain": 1000"#);
    assert_close("plane", &bake(&along_wind, "it", 11), &over_world(11, |_, z| 800.0 + 0.1 * z), 0.1);
    for (wind, windward, lee) in [(270, [20, 50], [80, 50]), (0, [50, 20], [50, 80])] {
        let rain = bake(&on_cone("climate/rainfall", &format!(r#""wind": {wind}, "smoothing": 20"#)), "it", 101);
        let [windward, lee] = [windward, lee].map(|[x, y]| rain[101 * y + x]);
        assert!((windward - 700.0).abs() < 5.0 && (lee - 0.3 * 700.0).abs() < 5.0, "{windward} {lee}");
    }
}

/// The year's light above the air, in kWh/m², on a plane that lies at `latitude` and is parallel to level ground at
/// `parallel`. Each day's is the classic integral over the hour angle, up to whichever horizon the sun meets first.
fn yearly_light(latitude: f32, parallel: f32) -> f32 {
    let day = |day: u16| {
        let declination = (23.44f32.to_radians().sin() * (TAU * f32::from(day) / 365.0).sin()).asin();
        let sunset = |degrees: f32| (-degrees.to_radians().tan() * declination.tan()).clamp(-1.0, 1.0).acos();
        let hours = sunset(latitude).min(sunset(parallel));
        let (sin, cos) = parallel.to_radians().sin_cos();
        (hours * sin * declination.sin() + cos * declination.cos() * hours.sin()) / PI
    };
    1.368 * 8766.0 * mean(&(0..365).map(day).collect::<Vec<_>>())
}

#[test]
fn sun_exposure_matches_the_closed_form_on_planes_and_on_a_cone() {
    let settings = |latitude: f32| format!(r#""latitude": {latitude}, "clearness": 1, "resolution": 101"#);
    // Tilting a plane towards the equator is like moving it there.
    for (latitude, tilt) in [(0.0, 0.0f32), (46.0, 0.0), (89.9, 0.0), (46.0, 30.0), (46.0, -25.0), (-35.0, -20.0)] {
        let plane = on_plane([0.0, -tilt.to_radians().tan()], "climate/sun", &settings(latitude));
        assert_close(
            &format!("{latitude} {tilt}"),
            &bake(&plane, "it.energy", 101)[5100..5101],
            &[yearly_light(latitude, latitude - tilt)],
            25.0,
        );
    }
    let level = on_plane([0.0; 2], "climate/sun", &settings(60.0));
    assert_close("hours", &bake(&level, "it.hours", 2), &[4383.0; 4], 5.0);
    assert_close("relative", &bake(&level, "it", 2), &[1.0; 4], 1e-4);

    // A cone shades no more of itself than each of its tangent planes would.
    let cone = bake(&with_settings(&on_cone("climate/sun", &settings(46.0)), "land.to=(100, 0)"), "it.energy", 101);
    let tilt = 0.5f32.atan().to_degrees();
    assert_close(
        "cone",
        &[cone[101 * 60 + 50], cone[101 * 40 + 50]],
        &[yearly_light(46.0, 46.0 - tilt), yearly_light(46.0, 46.0 + tilt)],
        30.0,
    );
}

#[test]
fn filters_follow_their_formulas() {
    let project = project(
        r#""here": (kind: "input/position"), "wave": (kind: "math/multiply", links: {"a": "here.x", "b": "here.x"}),
        "unit": (kind: "filter/normalize", values: {"to": (2, 4)}, links: {"source": "here.z"}),
        "sharp": (kind: "filter/sharpen", values: {"radius": 20, "amount": 2}, links: {"source": "wave"}),
        "far": (kind: "filter/distance", values: {"threshold": 100}, links: {"mask": "here.x"})"#,
    );
    assert_close("normalised", &bake(&project, "unit", 11), &over_world(11, |_, z| 3.0 + z / 500.0), 1e-4);
    // Blurring a parabola adds the variance.
    assert_close(
        "sharpened",
        &bake(&project, "sharp", 511)[250..260],
        &over_world(511, |x, _| x * x - 2.0 * 400.0)[250..260],
        2.0,
    );
    assert_close("signed", &bake(&project, "far.signed", 11), &over_world(11, |x, _| 100.0 - x), 0.1);
}

#[test]
fn a_path_gives_the_distance_to_its_line() {
    let project = project(
        r#""it": (kind: "input/path", values: {"points": [(300, -200), (-100, -200), (-100, 400)], "rounding": 0})"#,
    );
    let expected = over_world(21, |x, z| {
        (x - x.clamp(-100.0, 300.0)).hypot(z + 200.0).min((x + 100.0).hypot(z - z.clamp(-200.0, 400.0)))
    });
    assert_close("distance", &bake(&project, "it", 21), &expected, 0.01);
    assert_close("along", &bake(&project, "it.along", 21)[14 * 21..][..1], &[800.0], 0.01);
    // The middle of the parabola that rounds the corner lies a quarter of the way to each of its ends.
    let rounded = bake(&with_settings(&project, "it.rounding=1"), "it", 41);
    assert!(rounded[15 * 41 + 18] < 0.01 && rounded[12 * 41 + 16] > 80.0);
}

#[test]
fn landforms_have_the_heights_that_they_are_given() {
    let ranges = [
        ("mountain", [0.0, 1400.0]),
        ("range", [0.0, 1600.0]),
        ("plateau", [0.0, 320.0]),
        ("canyon", [0.0, 600.0]),
        ("dunes", [0.0, 18.0]),
        ("crater", [-260.0, 90.0]),
        ("volcano", [0.0, 1500.0]),
        ("island", [-110.0, 500.0]),
    ];
    for (kind, expected) in ranges {
        let level = if kind == "canyon" { r#", "fall": 0"# } else { "" };
        let heights = bake(
            &project_across(9000.0, &format!(r#""it": (kind: "landform/{kind}", values: {{"roughness": 0{level}}})"#)),
            "it",
            1001,
        );
        let top = heights.iter().copied().fold(f32::MIN, f32::max);
        assert_close(kind, &[top - relief(&heights), top], &expected, 0.12 * (expected[1] - expected[0]));
    }
}
