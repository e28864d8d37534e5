//! Glaciers turn a V-shaped valley into a U, with a cirque at its head and a fjord at its mouth.

use super::*;

const DEFAULTS: Glaciers =
    Glaciers { snow_line: None, strength: 1.0, width: 1.0, depth: 1.0, retreat: 0.1, sea_level: NO_SEA, seed: 0 };

/// A straight valley with plane sides, which falls to the north.
fn valley() -> TestLand {
    TestLand::shaped(385, 9600.0, |at| {
        400.0 + 0.09 * at.y + 0.55 * at.x.abs().min(2400.0) - 0.3 * (at.x.abs() - 2400.0).max(0.0)
    })
}

/// The exponent `b` of the power law `height = a × distance^b` across the valley, over some rows.
fn exponent(heights: &Grid, rows: std::ops::Range<usize>) -> f32 {
    let mean_at = |x: usize| rows.clone().map(|y| heights[[x, y]]).sum::<f32>() / rows.len() as f32;
    let rise = |apart: usize| mean_at(192 - apart).midpoint(mean_at(192 + apart)) - mean_at(192);
    fitted_slope(&Vec::from_iter((6..24).map(|apart| Vec2::new((apart as f32).ln(), rise(apart).ln()))))
}

#[test]
fn a_v_shaped_valley_becomes_a_u_whose_ice_is_level_across() {
    let land = valley();
    let maps = DEFAULTS.erode(&land.fields(), &Task::default()).unwrap();
    let [before, after] = [&land.heights, &maps.bed].map(|heights| exponent(heights, 120..260));
    eprintln!("The cross-section's exponent goes from {before} to {after}");
    assert!((before - 1.0).abs() < 0.01 && (1.6..2.5).contains(&after));
    assert!(maps.wear.range()[0] >= 0.0 && maps.trough[[192, 200]] > 0.9 && maps.trough[[96, 10]] == 0.0);

    let surface = |x: usize| maps.bed[[x, 240]] + maps.ice[[x, 240]];
    assert!(maps.ice[[192, 240]] > 50.0 && (surface(180) - surface(192)).abs() < 0.3 * maps.ice[[192, 240]]);
    let melted = Glaciers { retreat: 1.0, ..DEFAULTS }.erode(&land.fields(), &Task::default()).unwrap();
    assert!(melted.ice.range()[1] == 0.0 && melted.bed == maps.bed);
}

#[test]
fn a_trough_that_reaches_the_sea_becomes_a_fjord() {
    let land = valley();
    let bed =
        Glaciers { sea_level: 100.0, depth: 2.0, ..DEFAULTS }.erode(&land.fields(), &Task::default()).unwrap().bed;
    let flooded_length = |heights: &Grid| (0..385).filter(|&y| heights[[192, y]] < 100.0).count();
    assert!(flooded_length(&bed) > 2 * flooded_length(&land.heights));
}

#[test]
fn land_below_the_snow_line_and_level_ground_are_unchanged() {
    let land = valley();
    let too_warm = Glaciers { snow_line: Some(5000.0), ..DEFAULTS }.erode(&land.fields(), &Task::default()).unwrap();
    assert!(too_warm.bed == land.heights && too_warm.ice.range()[1] == 0.0);
    let level = TestLand::shaped(65, 1000.0, |_| 12.0);
    assert_eq!(DEFAULTS.erode(&level.fields(), &Task::default()).unwrap().bed, level.heights);
    assert!(DEFAULTS.erode(&land.fields(), &cancelled()).is_err());
}

#[test]
fn the_cirques_of_a_lone_peak_have_steep_headwalls_and_no_vertical_ones() {
    let land = TestLand::shaped(385, 8000.0, |at| {
        1000.0
            * (1.0 - at.length() / 2500.0).max(0.0)
            * (1.0 + 0.1 * (5.0 * at.to_angle()).sin() * (at.length() / 900.0).min(1.0))
    });
    let bed = DEFAULTS.erode(&land.fields(), &Task::default()).unwrap().bed;
    let steepest = bed.slopes(land.spacing()).range()[1];
    assert!((0.9..2.5).contains(&steepest), "{steepest}");
}
