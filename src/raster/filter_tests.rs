//! The rank filters and the carrying of colour, against brute force and closed forms.

use super::hash::hash_to_unit;
use super::*;
use crate::task::Task;

fn speckled() -> Grid {
    Grid::from_fn([41, 33], |x, y| hash_to_unit(41 * y + x, 1).powi(3))
}

fn disc_around(grid: &Grid, [x, y]: [usize; 2], radius: [f32; 2]) -> Vec<f32> {
    let is_within = |&cell: &usize| {
        let east = (cell % grid.width()).abs_diff(x) as f32 / radius[0];
        east.hypot((cell / grid.width()).abs_diff(y) as f32 / radius[1]) <= 1.0
    };
    (0..grid.cells().len()).filter(is_within).map(|cell| grid[cell]).collect()
}

#[test]
fn dilation_is_the_greatest_value_within_a_disc() {
    let grid = speckled();
    for radius in [[0.4; 2], [1.5; 2], [7.3, 4.1], [19.7; 2], [500.0; 2]] {
        let expected =
            Grid::from_fn(grid.size(), |x, y| disc_around(&grid, [x, y], radius).into_iter().fold(0.0, f32::max));
        assert_eq!(dilate(&grid, radius, &Task::default()).unwrap(), expected, "{radius:?}");
    }
}

#[test]
fn the_median_is_that_of_a_disc_and_keeps_planes_and_steps_at_any_radius() {
    let grid = speckled();
    let medians = median(&grid, [3.4; 2], &Task::default()).unwrap();
    for at in [[3, 3], [20, 16], [37, 29]] {
        let mut disc = disc_around(&grid, at, [3.4; 2]);
        disc.sort_by(f32::total_cmp);
        assert_eq!(medians[at], disc[disc.len() / 2]);
    }
    let plane = Grid::from_fn([41, 33], |x, y| (3 * x + 7 * y) as f32);
    let step = plane.map(|height| f32::from(height > 150.0));
    for (grid, radius) in [&plane, &step].into_iter().flat_map(|grid| [(grid, 0.0), (grid, 4.0), (grid, 15.0)]) {
        assert_eq!(&median(grid, [radius; 2], &Task::default()).unwrap(), grid);
    }
}

#[test]
fn equalising_gives_an_even_spread_in_the_same_order() {
    let grid = speckled();
    let ranks = equalize(&grid, &Task::default()).unwrap();
    // The cube root of these values is uniform.
    assert!(ranks.zip(&grid, |rank, value| (rank - value.cbrt()).abs()).range()[1] < 0.04);
    assert_eq!(equalize(&Grid::filled([4; 2], 3.0), &Task::default()).unwrap().range(), [0.5; 2]);
}

#[test]
fn colour_is_carried_down_a_slope_and_fades_over_its_distance() {
    let heights = Grid::from_fn([201; 2], |_, y| -5.0 * y as f32);
    let red = Grid::from_fn([201; 2], |_, y| f32::from(y < 120));
    let grey = Grid::filled([201; 2], 0.3);
    let [carried, green, _, _] =
        carry_downhill(&heights, [&red, &grey, &grey], [2000.0; 2], 200.0, &Task::default()).unwrap();
    assert!(carried[[100, 119]] > 0.999 && green.range().iter().all(|end| (end - 0.3).abs() < 1e-4));
    assert!((carried[[100, 139]] - (-1f32).exp()).abs() < 0.08, "{}", carried[[100, 139]]);
}

#[test]
fn a_photograph_s_ramp_has_the_colours_of_its_ground_in_their_shares_and_not_its_sky() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("photo.png");
    let color = |x: u32, y: u32| match (x, y) {
        (_, ..40) => [110, 160, 230, 255],
        (..10, _) => [255, 0, 255, 0],
        (..70, _) => [60, 90, 40, 255],
        _ => [190, 150, 110, 255],
    };
    image::RgbaImage::from_fn(90, 100, |x, y| color(x, y).into()).save(&path).unwrap();
    let stop = |at: f32, codes: [u8; 3]| {
        [at].into_iter().chain(codes.map(|code| linear_from_srgb(f64::from(code) / 255.0) as f32))
    };
    let ramp = ramp_from_photo(&path).unwrap();
    let expected = stop(0.375, [60, 90, 40]).chain(stop(0.875, [190, 150, 110]));
    assert!(
        ramp.len() == 2 && ramp.as_flattened().iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.002),
        "{ramp:?}"
    );

    image::RgbaImage::new(3, 3).save(&path).unwrap();
    assert!(ramp_from_photo(&path).unwrap_err().to_string().contains("transparent"));
    std::fs::write(&path, "not a picture").unwrap();
    assert!(ramp_from_photo(&path).unwrap_err().to_string().contains("photo.png"));
}
