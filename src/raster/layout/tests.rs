//! Tests the fitting of lines on the CPU. `tests/suite/layout.rs` tests the land that shaders make from them.

use glam::Vec2;

use super::grade::fit_within_grade;
use super::*;
use crate::raster::Grid;
use crate::raster::noise::fractal_noise;
use crate::task::Task;

const EXTENT: [f32; 2] = [2000.0; 2];

fn path(places: &[(f32, f32)]) -> Vec<PathPoint> {
    places.iter().map(|&place| PathPoint { place: place.into(), ..PathPoint::default() }).collect()
}

fn steepest_grade(line: &Line) -> f32 {
    let grade = |pair: &[Station]| (pair[1].level - pair[0].level).abs() / pair[0].place.distance(pair[1].place);
    line.stations.windows(2).map(grade).fold(0.0, f32::max)
}

#[test]
fn a_step_is_fitted_by_the_ramp_that_balances_cut_and_fill() {
    let along = Vec::from_iter((0..200u8).map(f32::from));
    let targets = Vec::from_iter(along.iter().map(|&x| if x < 100.0 { 0.0 } else { 10.0 }));
    let fitted = fit_within_grade(&targets, &[1.0; 200], &along, 0.1);
    for (x, height) in along.iter().zip(fitted) {
        assert!((height - (5.0 + 0.1 * (x - 99.5)).clamp(0.0, 10.0)).abs() < 1e-3, "{height} at {x}");
    }
}

#[test]
fn a_route_climbs_a_steep_plane_by_hairpins_and_stays_near_the_ground() {
    let plane = Grid::from_fn([129; 2], |_, y| 0.4 * (128 - y) as f32 * 2000.0 / 128.0);
    let road = Road { width: 8.0, grade: 0.12, bend_radius: 14.0, finds_route: true };
    let line = road.lay(&path(&[(0.0, 400.0), (0.0, -400.0)]), &Ground::dry(&plane, EXTENT), &Task::default()).unwrap();
    let length = line.along()[line.stations.len() - 1];
    assert!((320.0 / 0.12..1.5 * 320.0 / 0.12).contains(&length), "{length} m long");
    assert!(steepest_grade(&line) <= 0.12);
    let deepest = line.stations.iter().map(|it| (it.level - it.ground).abs()).fold(0.0, f32::max);
    assert!(deepest < 8.0, "{deepest} m from the ground");
    let turn = |three: &[Station]| {
        let [a, b] = [three[1].place - three[0].place, three[2].place - three[1].place];
        0.5 * (a.length() + b.length()) / a.angle_to(b).abs()
    };
    let tightest = line.stations.windows(3).map(turn).fold(f32::MAX, f32::min);
    assert!((10.0..30.0).contains(&tightest), "its tightest bend has a radius of {tightest} m");
}

#[test]
fn a_road_meets_its_drawn_heights_or_says_that_it_cannot() {
    let hills = fractal_noise([129; 2], EXTENT, 500.0, 4, 1).map(|noise| 60.0 * noise);
    let road = Road { width: 8.0, grade: 0.1, bend_radius: 14.0, finds_route: false };
    let mut points = path(&[(-800.0, 0.0), (0.0, 200.0), (800.0, 0.0)]);
    points[0].height = Some(-20.0);
    for (height, is_within_reach) in [(55.0, true), (90.0, false)] {
        points[1].height = Some(height);
        let line = road.lay(&points, &Ground::dry(&hills, EXTENT), &Task::default()).unwrap();
        assert!(steepest_grade(&line) <= 0.1);
        assert_eq!((line.stations[line.knots[1]].level - height).abs() < 0.05, is_within_reach);
        assert_eq!(line.warning.is_none(), is_within_reach);
    }
}

#[test]
fn a_sketch_passes_through_its_heights_and_barely_overshoots_them() {
    let hills = fractal_noise([201; 2], EXTENT, 500.0, 2, 2).map(|noise| 10.0 * noise);
    let ground = Ground::dry(&hills, EXTENT);
    let spot = |east, south, height| PathPoint { place: Vec2::new(east, south), height: Some(height), width: None };
    let paths = [
        vec![spot(-400.0, -300.0, 500.0)],
        vec![spot(500.0, -500.0, 300.0)],
        vec![spot(-900.0, 600.0, 0.0), spot(900.0, 600.0, 100.0)],
    ];
    let offsets = sketched_offsets(&paths, 50.0, &ground, &Task::default()).unwrap();
    let land = offsets.zip(&hills, |offset, height| offset + height);
    let halfway = spot(0.0, 600.0, 50.0);
    for point in paths.iter().flatten().chain([&halfway]) {
        let height = Ground::dry(&land, EXTENT).height_at(point.place);
        assert!((height - point.height.unwrap()).abs() < 1.0, "{height} at {point:?}");
    }
    // The slope down to the curve runs on for a little way beyond it.
    assert!(land.range()[1] < 510.0 && land.range()[0] > -75.0, "{land:?}");
}
