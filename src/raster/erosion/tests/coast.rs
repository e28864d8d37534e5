//! Waves cut cliffs where a shore faces the swell, and leave sand in its bays.

use super::*;

const DEFAULTS: Coast =
    Coast { sea_level: 0.0, swell: Vec2::NEG_X, retreat: 150.0, cliff_slope: 2.75, beach_width: 50.0, seed: 0 };

/// A conical island 1500 m in radius, with a bay in its eastern side.
fn island() -> TestLand {
    TestLand::shaped(385, 4800.0, |at| 0.3 * (1500.0 - at.length()).min(at.distance(Vec2::new(1400.0, 0.0)) - 500.0))
}

#[test]
fn the_exposed_shore_retreats_to_a_cliff_and_the_bay_gets_a_beach() {
    let land = island();
    let maps = DEFAULTS.erode(&land.fields(), &Task::default()).unwrap();
    let west = Grid::from_fn([385; 2], |x, y| f32::from(x < 150 && (140..244).contains(&y)));
    let bay = TestLand::shaped(385, 4800.0, |at| f32::from(at.distance(Vec2::new(1200.0, 0.0)) < 400.0)).heights;
    let land_lost = land.heights.zip(&maps.height, |before, after| f32::from(before > 0.0) - f32::from(after > 0.0));
    let retreat = land_lost.zip(&west, |lost, west| lost * west).sum() as f32 * 12.5 / 104.0;
    assert!((100.0..200.0).contains(&retreat), "{retreat} m");
    assert!(mean_within(&land_lost, &bay) < -0.02, "the beach is new land");

    let slopes = maps.height.slopes(land.spacing());
    assert!(
        mean_within(&slopes, &maps.cliff) > 1.0
            && mean_within(&slopes, &maps.beach.zip(&maps.height, |it, height| it * f32::from(height > 0.0))) < 0.1
    );
    assert!(
        mean_within(&maps.cliff, &bay) == 0.0 && mean_within(&maps.beach, &west) < 0.1 * mean_within(&maps.beach, &bay)
    );
    assert!(maps.exposure[[70, 192]] > 0.9 && maps.exposure[[265, 192]] < 0.2);
    assert_eq!(maps.height[[192, 192]], land.heights[[192, 192]]);
}

#[test]
fn hard_rock_does_not_retreat_and_land_without_a_sea_is_unchanged() {
    let mut land = island();
    assert_eq!(
        Coast { sea_level: -9000.0, ..DEFAULTS }.erode(&land.fields(), &Task::default()).unwrap().height,
        land.heights
    );
    land.hardness = land.mask.clone();
    assert_eq!(
        Coast { beach_width: 0.0, ..DEFAULTS }.erode(&land.fields(), &Task::default()).unwrap().height,
        land.heights
    );
    assert!(DEFAULTS.erode(&land.fields(), &cancelled()).is_err());
}
