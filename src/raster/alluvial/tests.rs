//! Meandering and braided rivers, on a straight valley with a level floor.

use super::channels::RiverMaps;
use super::*;
use crate::raster::Grid;
use crate::task::Task;

const EXTENT: [f32; 2] = [2000.0, 6000.0];
const SIZE: [usize; 2] = [251, 751];
const RIVERS: AlluvialRivers =
    AlluvialRivers { source_area: 1.5e6, width: 18.0, depth: 2.0, floor_height: 15.0, sea_level: f32::MIN, seed: 0 };

/// It falls to the south by `gradient`, and its floor is twice `half_width` wide.
fn valley(gradient: f32, half_width: f32) -> Grid {
    Grid::from_fn(SIZE, |x, y| {
        let aside = 8.0 * x.abs_diff(125) as f32;
        0.008 * aside + 0.5 * (aside - half_width).max(0.0) - gradient * 8.0 * y as f32
    })
}

/// The area of running water in the lower half of the valley.
fn running_water(maps: &RiverMaps) -> f32 {
    Grid::from_fn(SIZE, |x, y| f32::from(y > 375 && maps.bank_distance[[x, y]] < 0.0 && maps.oxbows[[x, y]] == 0.0))
        .mean()
}

fn sinuosity(heights: &Grid) -> f32 {
    let [straight, old] =
        [0.0, 0.6].map(|age| running_water(&RIVERS.meander(heights, EXTENT, age, &Task::default()).unwrap()));
    old / straight
}

/// The water lies in its bed, between banks that hold it, and the valley's sides are as they were.
fn assert_holds_water(maps: &RiverMaps, before: &Grid) {
    for cell in 0..before.cells().len() {
        let above_water = maps.height[cell] - maps.level[cell];
        match maps.bank_distance[cell] {
            ..0.0 => assert!(above_water < 0.0),
            0.01..8.0 => assert!(above_water > 0.0),
            _ => {}
        }
    }
    assert!((0..SIZE[1]).all(|y| (0..25).all(|x| maps.height[[x, y]] == before[[x, y]])));
}

#[test]
fn a_river_meanders_on_a_wide_floor_but_not_in_a_gorge_or_down_a_steep_valley() {
    let [wide, gorge, steep] = [valley(0.003, 600.0), valley(0.003, 0.0), valley(0.12, 600.0)].map(|it| sinuosity(&it));
    assert!((1.5..3.5).contains(&wide) && gorge < 1.15 && steep < 1.15, "{wide}, {gorge} and {steep}");
}

#[test]
fn an_old_river_has_point_bars_and_oxbow_lakes() {
    let heights = valley(0.003, 600.0);
    let maps = RIVERS.meander(&heights, EXTENT, 0.8, &Task::default()).unwrap();
    assert_holds_water(&maps, &heights);
    let lakes = maps.oxbows.zip(&maps.bank_distance, |oxbow, distance| oxbow * f32::from(distance < 0.0));
    assert!(lakes.mean() > 1e-3 && maps.bars.mean() > 5e-3 && maps.flood_plain.mean() > 3.0 * maps.bars.mean());
}

#[test]
fn a_braided_river_crosses_its_valley_as_several_threads_between_bars() {
    let heights = valley(0.01, 600.0);
    let maps = RIVERS.braid(&heights, EXTENT, 10.0, 6, &Task::default()).unwrap();
    assert_holds_water(&maps, &heights);
    let is_wet = |x: usize, y: usize| maps.bank_distance[[x, y]] < 0.0;
    let threads = (375..740).flat_map(|y| (1..SIZE[0]).filter(move |&x| is_wet(x, y) && !is_wet(x - 1, y))).count();
    assert!((2.5..6.0).contains(&(threads as f32 / 365.0)), "{threads}");
    assert!(maps.bars.mean() > 2.0 * running_water(&maps));
}

#[test]
fn land_too_small_for_a_river_is_unchanged() {
    let heights = valley(0.003, 600.0);
    let maps = AlluvialRivers { source_area: 1e9, ..RIVERS }.meander(&heights, EXTENT, 0.5, &Task::default()).unwrap();
    assert!(maps.height == heights && maps.bank_distance.range()[0] > 0.0);
}
