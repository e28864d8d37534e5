//! Amplification adds fine ground, and keeps the coarse ground and its drainage.

use super::*;
use crate::raster::{blur, signed_distance};

const DEFAULTS: Amplification = Amplification {
    size: 150.0,
    strength: 1.0,
    roughness: 0.5,
    max_slope: 0.9,
    sea_level: NO_SEA,
    kept_basin_depth: None,
    is_region: false,
    seed: 0,
};

#[test]
fn it_adds_fine_relief_to_a_coarse_heightmap_and_keeps_its_shape_and_its_streams() {
    // Branching valleys at 30 m, interpolated to 5 m.
    let coarse = TestLand::shaped(65, 1920.0, |at| {
        let side_valleys = (at.y / 130.0 - at.x.abs() / 300.0).sin().abs();
        0.08 * at.y + (at.x - 90.0 * (at.y / 250.0).sin()).abs() * (0.3 + 0.12 * side_valleys)
    });
    let land = TestLand::new(coarse.heights.resized([385; 2]), 1920.0);
    let task = Task::default();
    let fine = DEFAULTS.amplify(&land.fields(), &task).unwrap().0.height;

    let smooth = |heights: &Grid, cells: f32| blur(heights, [cells; 2], &task).unwrap();
    let [before, after] = [&land.heights, &fine].map(|heights| rms_difference(heights, &smooth(heights, 2.0)));
    assert!(after > 2.0 * before, "{after} m of fine relief, from {before}");
    let strayed = rms_difference(&smooth(&fine, 15.0), &smooth(&land.heights, 15.0));
    assert!(strayed < 0.01 * land.relief() && (fine.mean() - land.heights.mean()).abs() < 0.003 * land.relief());

    let streams = |heights: &Grid, area: f32| catchments(heights, land.spacing()).1.map(|it| f32::from(it > area));
    let distances = signed_distance(&streams(&fine, 1.5e5), land.extent, 0.5);
    let kept = mean_within(&distances.map(|distance| f32::from(distance < 30.0)), &streams(&land.heights, 3e5));
    eprintln!("{kept} of the streams stay within a coarse cell; the coarse ground strays by {strayed} m");
    assert!(kept > 0.9);
}

#[test]
fn level_ground_and_the_sea_s_bed_are_unchanged() {
    let level = TestLand::shaped(65, 1000.0, |_| 12.0);
    assert_eq!(DEFAULTS.amplify(&level.fields(), &Task::default()).unwrap().0.height, level.heights);
    let shore = TestLand::shaped(129, 1000.0, |at| 0.4 * at.x);
    let after =
        Amplification { sea_level: 0.0, ..DEFAULTS }.amplify(&shore.fields(), &Task::default()).unwrap().0.height;
    assert_eq!(after.map(|height| height.min(0.0)), shore.heights.map(|height| height.min(0.0)));
    assert!(DEFAULTS.amplify(&shore.fields(), &cancelled()).is_err());
}
