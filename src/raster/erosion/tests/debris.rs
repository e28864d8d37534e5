//! Debris flows cut steep faces only, and lay what they cut below them.

use super::*;

const DEFAULTS: DebrisFlows = DebrisFlows { size: 160.0, strength: 1.0, repose: 0.6, sea_level: NO_SEA, seed: 0 };

#[test]
fn a_steep_face_gets_couloirs_and_all_of_their_rock_lies_in_cones_at_its_foot() {
    let land = TestLand::shaped(257, 2000.0, |at| (1.3 * at.x).clamp(0.0, 700.0));
    let maps = DEFAULTS.erode(&land.fields(), &Task::default()).unwrap();
    assert_obeys_gravity(&land, &maps, "the face");
    let kept = maps.deposit.mean() / maps.wear.mean();
    assert!(maps.wear.mean() > 1.0 && kept > 0.85, "{kept} of {} m", maps.wear.mean());
    assert!(mean_within(&land.heights, &maps.deposit) < 150.0 && mean_within(&land.heights, &maps.wear) > 250.0);
    let slope = mean_within(&maps.height.slopes(land.spacing()), &maps.deposit);
    assert!((0.3..0.65).contains(&slope), "{slope}");
    // Along a contour of the face the wear comes and goes, and so does the scree, which climbs the couloirs.
    for (map, column) in [(&maps.wear, 160), (&maps.deposit, 136)] {
        let along = Grid::from_fn([1, 257], |_, y| map[[column, y]]);
        assert!(rms_difference(&along, &along.map(|_| along.mean())) > 0.15 * along.mean());
    }
}

#[test]
fn ground_gentler_than_scree_is_unchanged() {
    let land = TestLand::hills(129, 4000.0, 80.0, 1);
    assert!(rms_difference(&DEFAULTS.erode(&land.fields(), &Task::default()).unwrap().height, &land.heights) < 0.01);
    assert!(DEFAULTS.erode(&land.fields(), &cancelled()).is_err());
}

#[test]
fn on_any_land_they_only_move_ground_down() {
    for seed in 0..12 {
        let land = TestLand::random(seed);
        let flows =
            DebrisFlows { size: 0.08 * land.extent[0], repose: 1.5 * land.relief() / land.extent[0], ..DEFAULTS };
        assert_obeys_gravity(&land, &flows.erode(&land.fields(), &Task::default()).unwrap(), &format!("seed {seed}"));
    }
}
