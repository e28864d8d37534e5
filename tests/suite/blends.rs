//! Checks the blend nodes against their papers' equations and properties.

use std::collections::BTreeSet;

use orogen::Project;

use crate::support::{assert_close, bake, mean, over_world, project, project_across, shared_file, with_settings};

/// `ramp` rises from 0 in the west to 1 in the east of a world with this side.
fn ramp(side: f32) -> String {
    let half = side / 2.0;
    format!(
        r#""here": (kind: "input/position"),
        "ramp": (kind: "math/remap", values: {{"from": (-{half}, {half})}}, links: {{"value": "here.x"}}),"#
    )
}

/// Flood-fills a square map, and gives the cells of each 4-connected component of more than 20 cells.
fn connected_components(inside: &[bool]) -> Vec<Vec<usize>> {
    let side = inside.len().isqrt();
    let mut left = inside.to_vec();
    let flood = |start: usize| {
        let mut patch = Vec::from_iter(std::mem::take(&mut left[start]).then_some(start));
        for index in 0.. {
            let Some(&cell) = patch.get(index) else { break };
            let (x, y) = (cell % side, cell / side);
            let around = [(x.wrapping_sub(1), y), (x + 1, y), (x, y.wrapping_sub(1)), (x, y + 1)];
            let within = around.into_iter().filter(|&(x, y)| x < side && y < side).map(|(x, y)| y * side + x);
            patch.extend(within.filter(|&next| std::mem::take(&mut left[next])));
        }
        patch
    };
    (0..inside.len()).map(flood).filter(|patch| patch.len() > 20).collect()
}

/// Gives whether each stone is kept, and asserts that the mask is all 0 or all 1 over each.
#[track_caller]
fn stones_kept(stones: &[Vec<usize>], mask: &[f32]) -> Vec<bool> {
    let is_kept = |stone: &Vec<usize>| {
        let found: BTreeSet<u32> = stone.iter().map(|&cell| (1000.0 * mask[cell]).round() as u32).collect();
        assert!(found == [0].into() || found == [1000].into(), "the stone at {} has masks of {found:?}", stone[0]);
        found.contains(&1000)
    };
    stones.iter().map(is_kept).collect()
}

fn share_true(flags: impl IntoIterator<Item = bool>) -> f32 {
    mean(&flags.into_iter().map(f32::from).collect::<Vec<_>>())
}

#[test]
fn the_simple_blends_follow_their_formulas() {
    let blend = |kind: &str, values: &str| {
        let nodes = format!(
            r#"{} "low": (kind: "material/pbr", values: {{"height": 0.4}}),
            "high": (kind: "material/pbr", values: {{"height": 0.6}}),
            "it": (kind: "blend/{kind}", values: {{{values}}},
                links: {{"base": "low", "top": "high", "weight": "ramp"}}),
            "swapped": (kind: "blend/{kind}", values: {{{values}}},
                links: {{"base": "high", "top": "low", "weight": "ramp"}})"#,
            ramp(1000.0)
        );
        ["it.mask", "swapped.mask"].map(|wire| bake(&project(&nodes), wire, 101))
    };
    let along = |formula: &dyn Fn(f32) -> f32| over_world(101, |x, _| formula(x / 1000.0 + 0.5));
    let logistic = |weight: f32| 1.0 / (1.0 + (-8.0 * (weight - 0.5)).exp());
    let sigmoid = along(&|weight| (logistic(weight) - logistic(0.0)) / (logistic(1.0) - logistic(0.0)));
    assert_close("sigmoid", &blend("sigmoid", r#""steepness": 8"#)[0], &sigmoid, 1e-4);
    assert_close(
        "map",
        &blend("map", r#""contrast": 2"#)[0],
        &along(&|weight| weight + 0.4 * weight.min(1.0 - weight)),
        1e-4,
    );

    // The materials are level at a weight of 0.4, and changing their places mirrors the blend.
    let [hybrid, swapped] = blend("hybrid", "");
    let mirrored: Vec<f32> = swapped.iter().rev().map(|mask| 1.0 - mask).collect();
    assert_close("hybrid", &hybrid, &mirrored, 1e-4);
    assert!(hybrid[0] == 0.0 && (hybrid[40] - 0.5).abs() < 0.01 && hybrid[100] == 1.0);
    let soft = |masks: &[f32]| masks[..101].iter().filter(|mask| (0.01..0.99).contains(*mask)).count();
    assert!(soft(&hybrid) > 6 * soft(&blend("hybrid", r#""size": 10000"#)[0]), "it softens with the footprint");
}

/// Cobbles blended in along the ramp. The node `cells` has the outlines of the cobbles.
fn paving(side: f32) -> Project {
    let nodes = r#""cells": (kind: "pattern/cells", values: {"size": 0.4, "rounding": 0.6}),
        "stones": (kind: "material/cobbles", values: {"size": 0.4}),
        "it": (kind: "blend/fbpb", values: {"edge_softness": 0}, links: {"top": "stones", "weight": "ramp"})"#;
    project_across(side, &(ramp(side) + nodes))
}

/// Those cells of each stone that are well clear of its edge.
fn cobbles(paving: &Project, size: u32) -> Vec<Vec<usize>> {
    let cores = bake(&with_settings(paving, "cells.gap=0.2"), "cells.mask", size);
    connected_components(&cores.iter().map(|&mask| mask > 0.999).collect::<Vec<_>>())
}

#[test]
fn under_a_ramp_no_cobble_is_partly_drawn() {
    let paving = paving(16.0);
    let stones = cobbles(&paving, 900);
    assert!(stones.len() > 1700);
    for randomness in ["scattered", "coherent"] {
        let settings = format!("it.randomness={randomness}; it.clump_size=0.8");
        let flags = stones_kept(&stones, &bake(&with_settings(&paving, &settings), "it.mask", 900));
        for third in 0..3 {
            let kept = share_true(
                stones.iter().zip(&flags).filter(|(stone, _)| stone[0] % 900 / 300 == third).map(|(_, &kept)| kept),
            );
            assert!((kept - (third as f32 + 0.5) / 3.0).abs() < 0.08, "{randomness} keeps {kept} of third {third}");
        }
    }
}

#[test]
fn stones_stay_whole_when_their_material_is_moved_or_repeated() {
    for (kind, values) in
        [("transform", r#""rotation": 30, "scale": 1.5, "translation": (3, 1)"#), ("repeat", r#""size": 2"#)]
    {
        let nodes = format!(
            r#"{} "cells": (kind: "pattern/cells", values: {{"size": 0.4, "gap": 0.2}}),
            "stones": (kind: "pattern/cells", values: {{"size": 0.4}}),
            "cores": (kind: "warp/{kind}", values: {{{values}}}, links: {{"source": "cells.mask"}}),
            "moved": (kind: "warp/{kind}", values: {{{values}}}, links: {{"source": "stones"}}),
            "it": (kind: "blend/fbpb", values: {{"edge_softness": 0}}, links: {{"top": "moved", "weight": "ramp"}})"#,
            ramp(12.0)
        );
        let project = project_across(12.0, &nodes);
        let stones =
            connected_components(&bake(&project, "cores", 700).iter().map(|&mask| mask > 0.999).collect::<Vec<_>>());
        let flags = stones_kept(&stones, &bake(&project, "it.mask", 700));
        let west = share_true(stones.iter().zip(flags).filter(|(stone, _)| stone[0] % 700 < 350).map(|(_, kept)| kept));
        assert!((west - 0.25).abs() < 0.08, "{kind} keeps {west} in the west");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn scanned_stones_are_whole_and_each_repeat_drops_others() {
    let set = shared_file("data/textures/cobble_Tiles093");
    let nodes = format!(
        r#"{} "stones": (kind: "material/scan", values: {{"path": {set:?}}}),
        "it": (kind: "blend/fbpb", values: {{"edge_softness": 0}}, links: {{"top": "stones", "weight": "ramp"}})"#,
        ramp(8.0)
    );
    let project = project_across(8.0, &nodes);
    let size = 1601;
    // Here the stones are told by their grey, which the mortar is not, and kept seven samples from it.
    let grey: Vec<bool> = bake(&project, "stones", size as u32).chunks(3).map(|rgb| rgb[0] < 1.3 * rgb[2]).collect();
    let is_core = |cell: usize| {
        let reach = (1..=7).flat_map(|step| [1, size - 1, size, size + 1].map(|stride| step * stride));
        grey[cell]
            && reach.flat_map(|step| [cell + step, cell.wrapping_sub(step)]).all(|next| grey.get(next) == Some(&true))
    };
    let stones = connected_components(&(0..grey.len()).map(is_core).collect::<Vec<_>>());
    let kept = stones_kept(&stones, &bake(&project, "it.mask", size as u32));
    assert!(stones.len() > 600 && (share_true(kept) - 0.5).abs() < 0.06, "{} stones", stones.len());

    let even = bake(&with_settings(&project, "it.weight=0.5"), "it.mask", size as u32);
    let next_repeat = stones.iter().filter_map(|stone| Some(even[stone[0]] != *even.get(stone[0] + 400 * size)?));
    assert!((share_true(next_repeat) - 0.5).abs() < 0.08);
}

#[test]
fn the_coefficients_scale_chance_opacity_and_mortar() {
    let paving = with_settings(
        &paving(16.0),
        "it.weight=0.4; it.feature_chance=2; it.feature_opacity=0.5; it.mortar_weight=0.25",
    );
    let mask = bake(&paving, "it.mask", 900);
    let doubled: Vec<f32> = mask.iter().map(|mask| 2.0 * mask).collect();
    assert!((share_true(stones_kept(&cobbles(&paving, 900), &doubled)) - 0.8).abs() < 0.03);
    assert!(share_true(mask.iter().map(|mask| (mask - 0.1).abs() < 1e-6)) > 0.05);
}

#[test]
fn coherent_stones_are_kept_or_dropped_with_their_neighbours() {
    let agreement = |randomness: &str| {
        let mask = bake(
            &with_settings(&paving(32.0), &format!("it.weight=0.5; it.clump_size=2; it.randomness={randomness}")),
            "it.mask",
            641,
        );
        // Ten samples are a little more than a stone.
        let pairs = mask.iter().zip(&mask[10..]).filter(|(a, b)| a.fract() == 0.0 && b.fract() == 0.0);
        share_true(pairs.map(|(a, b)| a == b))
    };
    assert!(agreement("scattered") < 0.55 && agreement("coherent") > 0.75);
}

#[test]
fn later_mortar_leaves_earlier_stones_clear_and_later_stones_do_not() {
    let nodes = r#""red": (kind: "pattern/cells", values: {"size": 0.5}),
        "blue": (kind: "pattern/cells", values: {"size": 0.5, "gap": 0.3, "seed": 1}),
        "first": (kind: "blend/fbpb", values: {"edge_softness": 0}, links: {"top": "red"}),
        "second": (kind: "blend/fbpb", values: {"edge_softness": 0, "weight": 0.6, "seed": 1},
            links: {"base": "first", "top": "blue"})"#;
    let project = project_across(8.0, nodes);
    let [first, second] = ["first.mask", "second.mask"].map(|wire| bake(&project, wire, 400));
    let without = bake(&with_settings(&project, "second.precedence=false"), "second.mask", 400);
    let over = |earlier: f32, later: f32| -> BTreeSet<u32> {
        let cells = (0..first.len()).filter(|&cell| first[cell] == earlier && without[cell] == later);
        cells.map(|cell| (100.0 * second[cell]).round() as u32).collect()
    };
    assert_eq!([over(1.0, 0.6), over(0.0, 0.6), over(1.0, 1.0)], [[0].into(), [60].into(), [100].into()]);
}

#[test]
fn wear_chips_more_as_the_weight_falls() {
    let lost = |weight: f32| {
        let paving = with_settings(&paving(8.0), &format!("it.weight={weight}; it.feature_chance=100"));
        1.0 - mean(&bake(&with_settings(&paving, "it.wear=0.5"), "it.mask", 600)) / mean(&bake(&paving, "it.mask", 600))
    };
    let losses = [1.0, 0.5, 0.2].map(lost);
    assert!(
        losses[0].abs() < 1e-6 && losses[1] > 0.005 && losses[2] > 1.5 * losses[1] && losses[2] < 0.4,
        "{losses:?}"
    );
}

#[test]
fn mortar_blends_as_the_wired_blend_would() {
    let nodes = r#""stones": (kind: "pattern/cells", values: {"gap": 0.4}),
        "patches": (kind: "blend/dpt", values: {"weight": 0.3}, links: {"top": "stones"}),
        "it": (kind: "blend/fbpb", values: {"weight": 0.3}, links: {"top": "stones", "mortar": "patches.blend"})"#;
    let project = project_across(4.0, nodes);
    let cores = bake(&with_settings(&project, "stones.gap=0.3"), "stones.mask", 400);
    let on_mortar = |wire| {
        bake(&project, wire, 400)
            .into_iter()
            .zip(&cores)
            .filter(|(_, core)| **core == 0.0)
            .map(|(mask, _)| mask)
            .collect::<Vec<_>>()
    };
    assert_close("mortar", &on_mortar("it.mask"), &on_mortar("patches.mask"), 1e-5);
}

const PATCHES: &str = r#""it": (kind: "blend/dpt",
    values: {"patch_size": 0.2, "patch_size_2": 0.5, "patch_size_3": 0.3, "patch_size_4": 0.7, "layers": 1})"#;

#[test]
fn patches_cover_the_weight_to_the_power_of_p_over_r() {
    let project = project_across(30.0, PATCHES);
    for sampling in ["pixel", "centres"] {
        for (weight, p, r) in
            [(0.3f32, 1.0f32, 1.0), (0.7, 3.75, 1.0), (0.2, 0.25, 1.0), (0.5, 1.0, 3.0), (0.6, 6.5, 2.0)]
        {
            let settings = format!("it.sampling={sampling}; it.weight={weight}; it.sparseness={p}; it.density={r}");
            let covered = mean(&bake(&with_settings(&project, &settings), "it.mask", 600));
            assert!((covered - weight.powf(p / r)).abs() < 0.01, "{settings}: {covered}");
        }
    }
}

#[test]
fn read_at_their_centres_patches_are_whole_across_a_step() {
    let nodes = r#""here": (kind: "input/position"),
        "step": (kind: "math/remap", values: {"from": (0, 0.001)}, links: {"value": "here.x"}),
        "it": (kind: "blend/dpt", values: {"layers": 1, "sampling": "centres"}, links: {"weight": "step"})"#;
    let mask = bake(&project_across(8.0, nodes), "it.mask", 401);
    let jumps = mask.chunks(401).flat_map(|row| row.windows(2)).map(|pair| (pair[0] - pair[1]).abs());
    assert!(jumps.fold(0.0, f32::max) < 0.08 && (mean(&mask) - 0.5).abs() < 0.03);
}

/// Asserts that the mask keeps its mean from a footprint of 5 cm, through those at which the pattern fades, to 40 m.
#[track_caller]
fn assert_mean_holds(nodes: &str, settings: &str) {
    let means = [(30.0, 600), (40.0, 250), (60.0, 200), (100.0, 150), (2000.0, 50)]
        .map(|(side, size)| mean(&bake(&with_settings(&project_across(side, nodes), settings), "it.mask", size)));
    assert!(means.iter().all(|mean| (mean - means[0]).abs() < 0.03), "{settings}: {means:?}");
}

#[test]
fn the_mean_of_either_mask_holds_from_near_to_far() {
    let paving = r#""stones": (kind: "material/cobbles", values: {"size": 0.4}),
        "it": (kind: "blend/fbpb", links: {"top": "stones"})"#;
    let mapped = PATCHES.replace("1})", r#"1, "map": 0.7})"#);
    for weight in [0.15, 0.4, 0.75] {
        for settings in [
            "",
            "it.edge_softness=0.2",
            "it.feature_chance=1.5; it.mortar_weight=0.2",
            "it.wear=0.6",
            "it.randomness=coherent; it.clump_size=0.6",
        ] {
            assert_mean_holds(paving, format!("it.weight={weight}; {settings}").trim_end());
        }
        for settings in [
            "",
            "it.tightness=4",
            "it.tightness=0.3",
            "it.layers=2",
            "it.layers=4; it.sparseness=2",
            "it.layers=3; it.tightness=3; it.tightness_2=0.5",
        ] {
            assert_mean_holds(PATCHES, format!("it.weight={weight}; {settings}").trim_end());
        }
        assert_mean_holds(&mapped, &format!("it.weight={weight}; it.layers=2"));
    }
}

#[test]
fn blends_that_apply_one_another_without_end_are_refused() {
    let link =
        |index: usize| format!(r#""b{index}": (kind: "blend/fbpb", links: {{"mortar": "b{}.blend"}}),"#, index - 1);
    let problems = project(&((1..80).map(link).collect::<String>() + r#""b0": (kind: "blend/fbpb")"#)).check();
    assert!(problems.iter().any(|problem| problem.message.contains("nested deeper")), "{problems:?}");
}
