//! The laws of hydraulic erosion, and its settings.

use super::*;

const DEFAULTS: HydraulicErosion = HydraulicErosion {
    strength: 1.0,
    gully_size: 130.0,
    max_slope: 0.65,
    deposition: 0.5,
    fan_slope: 0.08,
    sea_level: NO_SEA,
    holds_summits: false,
    kept_basin_depth: None,
    is_region: false,
    seed: 0,
};

fn eroded(land: &TestLand, erosion: HydraulicErosion) -> ErosionMaps {
    erosion.erode(&land.fields(), &Task::default()).unwrap().0
}

/// The depth to which water would stand on each cell.
fn pit_depths(heights: &Grid, spacing: [f32; 2]) -> Grid {
    let mut filled = heights.clone();
    Drainage::new(heights, spacing, NO_SEA, 5).fill(&mut filled, |_, _| 0.0);
    filled.zip(heights, |filled, height| filled - height)
}

#[test]
fn with_any_settings_it_only_moves_ground_down_and_accounts_for_it() {
    for seed in 0..40 {
        let mut land = TestLand::random(seed);
        let chance = |index: usize| hash_to_unit(index, seed) < 0.3;
        let patches =
            |salt: u32| fractal_noise(land.heights.size(), [96.0; 2], 30.0, 2, seed + salt).map(|it| 0.5 + 2.0 * it);
        let [hardness, mask, rain] = [100, 200, 300].map(patches);
        for (index, field, patchy) in
            [(10, &mut land.hardness, hardness), (11, &mut land.mask, mask), (12, &mut land.rain, rain)]
        {
            if chance(index) {
                *field = patchy;
            }
        }
        let erosion = HydraulicErosion {
            strength: log_uniform(0.05, 8.0, seed, 13),
            gully_size: land.extent[0] * log_uniform(1e-3, 0.1, seed, 14),
            deposition: log_uniform(0.05, 10.0, seed, 15),
            fan_slope: log_uniform(0.01, 0.5, seed, 16),
            sea_level: if chance(17) { land.quantile(0.3) } else { NO_SEA },
            holds_summits: chance(18),
            kept_basin_depth: chance(19).then_some(0.05 * land.relief()),
            seed,
            ..DEFAULTS
        };
        assert_obeys_gravity(&land, &eroded(&land, erosion), &format!("seed {seed}"));
    }
}

#[test]
fn level_ground_stays_level() {
    for (side, altitude) in [(100.0, 0.0), (8000.0, 100.0), (1e5, -3.0), (1e6, 4321.0)] {
        let land = TestLand::shaped(129, side, |_| altitude);
        let maps = eroded(&land, HydraulicErosion { strength: 3.0, ..DEFAULTS });
        assert_eq!([maps.height.range(), maps.wear.range(), maps.deposit.range()], [[altitude; 2], [0.0; 2], [0.0; 2]]);
    }
}

#[test]
fn strength_0_changes_nothing_and_the_effect_grows_without_a_jump() {
    for seed in 0..6 {
        let land = TestLand::random(seed);
        let gully_size = 0.016 * land.extent[0];
        let effects = [0.0, 0.01, 0.1, 0.2, 0.3, 0.4, 0.7, 1.0, 2.0].map(|strength| {
            rms_difference(&land.heights, &eroded(&land, HydraulicErosion { strength, gully_size, ..DEFAULTS }).height)
        });
        assert!(effects[0] == 0.0 && effects[1] < 0.04 * effects[7], "{effects:?}");
        assert!(effects.array_windows().all(|[a, b]| *b > 0.97 * a && b - a < 0.4 * effects[8]), "{seed}: {effects:?}");
    }
}

#[test]
fn the_sea_s_bed_is_left_alone_but_for_small_deltas() {
    let mut with_deltas = 0;
    for seed in 0..16 {
        let land = TestLand::random(seed);
        let sea_level = land.quantile(0.1 + 0.04 * seed as f32);
        let after = eroded(
            &land,
            HydraulicErosion { sea_level, deposition: 2.0, gully_size: 0.016 * land.extent[0], ..DEFAULTS },
        )
        .height;
        let sea = land.heights.map(|height| f32::from(height <= sea_level));
        let changed = mean_within(&after.zip(&land.heights, |after, before| f32::from(after != before)), &sea);
        assert!(changed < 0.03, "seed {seed}: {changed}");
        with_deltas += u32::from(changed > 0.0);
        // The sea's bed is never cut, and no land sinks below the sea.
        assert!(after.zip(&land.heights, |after, before| after - before.min(sea_level)).range()[0] >= 0.0);
    }
    assert!(with_deltas >= 8, "{with_deltas}");
}

#[test]
fn the_world_s_edge_leaves_no_mark() {
    let ring = |grid: &Grid, inset: usize| {
        let last = grid.width() - 1;
        mean_within(grid, &Grid::from_fn(grid.size(), |x, y| f32::from(x.min(y).min(last - x).min(last - y) == inset)))
    };
    // Around a mountain, the plain that no fan reaches is untouched.
    let mountain = TestLand::shaped(129, 16_000.0, |at| 1400.0 * (1.0 - at.length() / 3000.0).max(0.0).powi(2));
    let plain = eroded(&mountain, DEFAULTS).height;
    assert!((0..20).all(|inset| ring(&plain, inset).abs() < 0.01), "{}", ring(&plain, 19));
    // Hills are as rough at the edge as just within it, and have no lip there.
    for seed in 0..4 {
        let land = TestLand::hills(193, 8000.0, 400.0, seed);
        let after = eroded(&land, DEFAULTS).height;
        let slopes = after.slopes(land.spacing());
        let change = after.zip(&land.heights, |after, before| after - before);
        let lip = (ring(&change, 0) - ring(&change, 1)) / land.spacing()[0];
        assert!(lip.abs() < 0.15 * slopes.mean(), "{lip} against {}", slopes.mean());
        assert!((0.7..1.3).contains(&(ring(&slopes, 1) / ring(&slopes, 12))), "seed {seed}");
    }
}

#[test]
fn land_of_any_size_drains() {
    for seed in 0..16 {
        let land = TestLand::random(seed);
        let pits = pit_depths(&eroded(&land, DEFAULTS).height, land.spacing());
        assert!(pits.map(|depth| f32::from(depth > 1e-3 * land.relief())).mean() < 0.005, "seed {seed}");
    }
}

#[test]
fn rivers_have_the_concavity_of_real_ones() {
    for seed in 0..4 {
        let land = TestLand::hills(385, 8192.0, 450.0, seed);
        let heights = eroded(&land, DEFAULTS).height;
        let (drainage, areas) = catchments(&heights, land.spacing());
        let streams = drainage.downstream().filter(|&(cell, to)| areas[cell] > 5e4 && heights[cell] > heights[to]);
        let point = |(cell, to): (usize, usize)| {
            Vec2::new(areas[cell].ln(), ((heights[cell] - heights[to]) / drainage.flow_length(cell, to)).ln())
        };
        let concavity = -fitted_slope(&Vec::from_iter(streams.map(point)));
        eprintln!("The concavity with seed {seed} is {concavity}");
        assert!((0.3..0.7).contains(&concavity));
    }
}

#[test]
fn held_summits_keep_their_heights() {
    let peaks = [(Vec2::new(-1500.0, -1500.0), 1400.0), (Vec2::new(1500.0, 750.0), 900.0)];
    let cone = |at: Vec2, (summit, height): (Vec2, f32)| height * (1.0 - at.distance(summit) / 1400.0).max(0.0);
    let land = TestLand::shaped(129, 6000.0, |at| cone(at, peaks[0]).max(cone(at, peaks[1])));
    let [free, held] = [false, true].map(|holds_summits| eroded(&land, HydraulicErosion { holds_summits, ..DEFAULTS }));
    for summit in [[32, 32], [96, 80]] {
        assert!(
            free.wear[summit] > 30.0 && held.wear[summit] < 0.01,
            "{} and {}",
            free.wear[summit],
            held.wear[summit]
        );
    }
    assert!(held.wear.mean() > 0.3 * free.wear.mean(), "the flanks are still eroded");
}

#[test]
fn a_kept_basin_holds_as_much_water_as_before() {
    let land = TestLand::shaped(129, 4000.0, |at| {
        500.0 - 0.15 * at.length() + 0.04 * at.x - 220.0 * (-at.length_squared() / 500f32.powi(2)).exp()
    });
    let [kept, drained, too_shallow] = [Some(10.0), None, Some(200.0)].map(|kept_basin_depth| {
        pit_depths(&eroded(&land, HydraulicErosion { kept_basin_depth, ..DEFAULTS }).height, land.spacing()).mean()
    });
    let before = pit_depths(&land.heights, land.spacing()).mean();
    assert!(
        before > 1.0 && (kept / before - 1.0).abs() < 0.03 && drained.max(too_shallow) < 1e-3,
        "{kept} of {before}"
    );
}

#[test]
fn the_wet_side_of_a_ridge_wears_more() {
    let mut land = TestLand::shaped(129, 8000.0, |at| 1000.0 - 0.25 * at.x.abs());
    let west = Grid::from_fn([129; 2], |x, _| f32::from(x < 64));
    land.rain = west.map(|west| 0.2 + 2.0 * west);
    let wear = eroded(&land, DEFAULTS).wear;
    assert!(mean_within(&wear, &west) > 1.5 * mean_within(&wear, &west.map(|west| 1.0 - west)));
}

#[test]
fn it_can_be_cancelled() {
    assert!(DEFAULTS.erode(&TestLand::random(0).fields(), &cancelled()).is_err());
}
