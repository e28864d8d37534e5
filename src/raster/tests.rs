//! Tests of the raster algorithms, against their laws and against direct calculations.

use super::*;
use crate::task::Task;
use crate::test_support::worst_difference;

fn plane(size: [usize; 2]) -> Grid {
    Grid::from_fn(size, |x, y| 100.0 + 3.0 * x as f32 - 2.0 * y as f32)
}

#[test]
fn a_hole_in_a_plane_is_filled_with_the_plane() {
    let mut holed = Grid::from_fn([90, 70], |x, y| {
        if (20..65).contains(&x) && (15..50).contains(&y) { f32::NAN } else { 100.0 + 3.0 * x as f32 - 2.0 * y as f32 }
    });
    fill_voids(&mut holed);
    // Within a cell's rise, across a hole that rises by 135.
    assert!(worst_difference(holed.cells(), plane([90, 70]).cells()) < 3.0);
}

#[test]
fn the_spline_passes_through_the_samples() {
    let grid = Grid::from_fn([9, 6], |x, y| ((x * 7 + y * 13) % 11) as f32);
    let pyramid = SplinePyramid::new(grid.clone());
    let weights = [1.0, 4.0, 1.0, 4.0, 16.0, 4.0, 1.0, 4.0, 1.0];
    let at = |x: usize, y: usize| {
        pyramid.window(0, [x as isize - 1, y as isize - 1], [3; 2]).iter().zip(weights).map(|(c, w)| c * w / 36.0).sum()
    };
    assert!(worst_difference(Grid::from_fn(grid.size(), at).cells(), grid.cells()) < 1e-4);
}

#[test]
fn a_blur_has_the_variance_asked_for_and_keeps_a_plane() {
    for deviation in [0.4, 2.5, 7.0] {
        let spread =
            blur(&Grid::from_fn([101, 1], |x, _| f32::from(x == 50)), [deviation, 0.0], &Task::default()).unwrap();
        let moment = |power| {
            spread.cells().iter().zip(-50i16..).map(|(weight, x)| weight * f32::from(x).powi(power)).sum::<f32>()
        };
        assert!((moment(0) - 1.0).abs() < 1e-5 && (moment(2).sqrt() - deviation).abs() < 1e-3);
    }
    assert!(
        worst_difference(blur(&plane([30, 20]), [4.0; 2], &Task::default()).unwrap().cells(), plane([30, 20]).cells())
            < 1e-3
    );
}

#[test]
fn the_horizon_matches_a_search_along_each_ray() {
    let hills = |x: f32, z: f32| 20.0 * (x / 40.0).sin() * (z / 55.0).cos();
    let grid = Grid::from_fn([201, 101], |x, y| hills(2.0 * x as f32, 3.0 * y as f32));
    for angle in [0.0f32, 0.5, 1.4, 2.5, 3.5, 4.4, 5.9] {
        let towards = [angle.cos(), angle.sin()];
        let found = horizon(&grid, [400.0, 300.0], towards);
        for (x, y) in [(100, 50), (60, 30), (150, 80)] {
            let start = [2.0 * x as f32, 3.0 * y as f32];
            let ray =
                (2..500).map(|metres| (metres as f32, [0, 1].map(|axis| start[axis] + metres as f32 * towards[axis])));
            let inside = ray.take_while(|(_, [x, z])| (0.0..=400.0).contains(x) && (0.0..=300.0).contains(z));
            let searched = inside
                .map(|(metres, [x, z])| (hills(x, z) - hills(start[0], start[1])) / metres)
                .fold(f32::MIN, f32::max);
            assert!(
                (found[[x, y]] - searched).abs() < 0.015,
                "{angle} rad from {x}, {y}: {} against {searched}",
                found[[x, y]]
            );
        }
    }
}

#[test]
fn the_bottom_of_a_45_degree_funnel_sees_half_the_sky() {
    let funnel = Grid::from_fn([201, 201], |x, y| ((x as f32 - 100.0).hypot(y as f32 - 100.0) - 2.0).max(0.0));
    let open = sky_view(&funnel, [200.0; 2], 12, &Task::default()).unwrap();
    assert!((open[[100, 100]] - 0.5).abs() < 0.015, "{}", open[[100, 100]]);
}

#[test]
fn a_resized_grid_keeps_a_plane_and_its_corners() {
    for size in [[7, 5], [61, 33]] {
        let expected = Grid::from_fn(size, |x, y| {
            100.0 + 3.0 * 29.0 * x as f32 / (size[0] - 1) as f32 - 2.0 * 19.0 * y as f32 / (size[1] - 1) as f32
        });
        assert!(worst_difference(plane([30, 20]).resized(size).cells(), expected.cells()) < 0.1);
    }
}

#[test]
fn the_distance_to_a_disc_is_that_to_its_circle_on_oblong_cells() {
    let from_middle = |x: usize, y: usize| (2.0 * x as f32 - 70.0).hypot(3.0 * y as f32 - 80.0);
    let found = signed_distance(&Grid::from_fn([101, 51], |x, y| 40.5 - from_middle(x, y)), [200.0, 150.0], 0.5);
    assert!(worst_difference(found.cells(), Grid::from_fn([101, 51], |x, y| from_middle(x, y) - 40.0).cells()) < 1.5);
    assert_eq!(signed_distance(&plane([4, 4]), [3.0, 4.0], 1e9).range(), [5.0; 2]);
}

#[test]
fn deterracing_finds_the_slope_under_the_steps() {
    let slope = Grid::from_fn([200, 60], |x, y| 20.0 + 0.05 * x as f32 + 0.02 * y as f32);
    let codes = slope.map(f32::round);
    let smooth = deterrace(&slope.map(f32::round));
    assert!(worst_difference(smooth.cells(), codes.cells()) <= 0.5);
    assert!((15..45).all(|y| (50..150).all(|x| (smooth[[x, y]] - slope[[x, y]]).abs() < 0.1)));
}

#[test]
fn despiking_takes_a_spike_and_leaves_a_steep_slope() {
    let mut grid = Grid::from_fn([40, 40], |x, y| {
        50.0 * x as f32 + hash::hash_to_unit(40 * y + x, 0) + f32::from([x, y] == [9, 9]) * 30.0
    });
    despike(&mut grid);
    assert!(grid[[9, 9]].is_nan() && grid.cells().iter().filter(|cell| cell.is_nan()).count() == 1);
}
