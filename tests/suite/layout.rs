//! Checks the laws of the nodes for laying out a level, on random hills and random lines: roads keep their grade,
//! rivers never climb, lakes hold water, pads are flat, and far land is untouched.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::Vec2;
use orogen::{Preset, Project, Shot};

use crate::support::{
    ScratchFolder, assert_close, bake, deviation, engine, mean, over_world, project, project_across, project_text,
    shared_file, with_settings,
};

const CASES: u64 = 5;
/// A sample every 2 m, in a world 1 km square.
const SIZE: usize = 501;
const CELL: f32 = 2.0;

struct Baked(Vec<f32>);

impl Baked {
    fn of(project: &Project, wire: &str) -> Self {
        Self(bake(project, wire, SIZE as u32))
    }

    fn at(&self, place: Vec2) -> f32 {
        let [x, y] = ((place + 500.0) / CELL).round().to_array().map(|at| at as usize);
        self.0[y * SIZE + x]
    }

    /// The rise for each metre east and south, at a cell that is not on the edge.
    fn gradient(&self, cell: usize) -> Vec2 {
        Vec2::new(self.0[cell + 1] - self.0[cell - 1], self.0[cell + SIZE] - self.0[cell - SIZE]) / (2.0 * CELL)
    }

    fn cells_where(&self, test: impl Fn(f32) -> bool) -> Vec<usize> {
        (SIZE + 1..SIZE * (SIZE - 1) - 1).filter(|&cell| test(self.0[cell])).collect()
    }

    /// How high water must rise at a cell before it runs off the world's edge, by priority flood.
    fn spill_level(&self, start: usize) -> f32 {
        let millimetres = |cell: usize| (1e3 * self.0[cell]).round() as i64;
        let mut seen = vec![false; self.0.len()];
        let mut queue = BinaryHeap::from([Reverse((millimetres(start), start))]);
        while let Some(Reverse((level, cell))) = queue.pop() {
            if [cell % SIZE, cell / SIZE].iter().any(|at| [0, SIZE - 1].contains(at)) {
                return level as f32 / 1e3;
            }
            for next in [cell - 1, cell + 1, cell - SIZE, cell + SIZE] {
                if !std::mem::replace(&mut seen[next], true) {
                    queue.push(Reverse((level.max(millimetres(next)), next)));
                }
            }
        }
        unreachable!("the edge is always reached")
    }
}

/// Hills of a random height and seed, on a slope down to the east, with a node `it` of this kind upon them.
fn on_random_hills(random: &mut fastrand::Rng, kind: &str, values: &str) -> Project {
    let amplitude = 15.0 + 60.0 * random.f32();
    let seed = random.u8(..);
    project(&format!(
        r#""hills": (kind: "noise/fbm", values: {{"wavelength": 500, "amplitude": {amplitude}, "seed": {seed}}}),
        "here": (kind: "input/position"), "tilt": (kind: "math/multiply", values: {{"b": -0.08}}, links: {{"a": "here.x"}}),
        "land": (kind: "math/add", links: {{"a": "hills", "b": "tilt"}}),
        "it": (kind: "{kind}", values: {{"resolution": 128, "seed": {seed}, {values}}}, links: {{"height": "land"}})"#
    ))
}

fn points_text(points: impl Iterator<Item = Vec2>) -> String {
    format!(r#""points": [{}]"#, points.map(|point| format!("({}, {}),", point.x, point.y)).collect::<String>())
}

/// A line from west to east across the north of the world.
fn random_line(random: &mut fastrand::Rng) -> String {
    points_text((0..5u8).map(|index| Vec2::new(200.0 * f32::from(index) - 400.0, -350.0 + 200.0 * random.f32())))
}

const MIDDLE: Vec2 = Vec2::new(-200.0, -200.0);

/// A concave outline around [`MIDDLE`], which runs either way round.
fn random_outline(random: &mut fastrand::Rng) -> String {
    let turn = if random.bool() { 1.0 } else { -1.0 };
    let corner = |index: u8| MIDDLE + Vec2::from_angle(turn * 0.9 * f32::from(index)) * (50.0 + 70.0 * random.f32());
    points_text((0..7).map(corner))
}

#[track_caller]
fn assert_far_land_is_untouched(project: &Project) {
    let [before, after, distance] = ["land", "it", "it.distance"].map(|wire| Baked::of(project, wire));
    let far = distance.cells_where(|metres| metres > 300.0);
    assert!(far.len() > SIZE * SIZE / 10 && far.iter().all(|&cell| before.0[cell] == after.0[cell]));
    // A step would show as a slope far beyond that of any bank.
    let changed = (SIZE + 1..SIZE * (SIZE - 1) - 1).filter(|&cell| before.0[cell] != after.0[cell]);
    let steepest = changed.map(|cell| after.gradient(cell).length()).fold(0.0, f32::max);
    assert!((0.2..3.5).contains(&steepest), "its banks have a slope of {steepest}");
}

#[test]
fn roads_keep_their_grade_and_are_level_across() {
    for case in 0..CASES {
        let random = &mut fastrand::Rng::with_seed(case);
        let degrees = 2.0 + 6.0 * random.f32();
        let values =
            format!(r#""width": 16, "steepest": {degrees}, "find_route": {}, {}"#, case % 2 == 1, random_line(random));
        let project = on_random_hills(random, "terrain/road", &values);
        let [height, distance, along] = ["it", "it.distance", "it.along"].map(|wire| Baked::of(&project, wire));
        let grade = degrees.to_radians().tan();
        let mut on_road = distance.cells_where(|metres| metres < 0.0);
        assert!(on_road.len() > 2500);
        on_road.sort_by(|&a, &b| along.0[a].total_cmp(&along.0[b]));
        // Cells that are as far along lie across the road from each other, so this checks both at once.
        for (&a, &b) in [1, 8, 60].iter().flat_map(|&apart| on_road.iter().zip(&on_road[apart..])) {
            let rise = (height.0[b] - height.0[a]).abs();
            assert!(
                rise <= grade * (along.0[b] - along.0[a]) + 0.002,
                "case {case}: {rise} m at {} m along",
                along.0[a]
            );
        }
        // Along the middle, the same from the heights alone.
        let steepest = distance
            .cells_where(|metres| metres < -7.0)
            .iter()
            .map(|&cell| height.gradient(cell).length())
            .fold(0.0, f32::max);
        assert!(steepest < 1.12 * grade, "case {case}: {steepest} against {grade}");
        assert_far_land_is_untouched(&project);
    }
}

#[test]
fn rivers_never_climb_and_their_banks_hold_them() {
    for case in 0..CASES {
        let random = &mut fastrand::Rng::with_seed(case);
        let values = format!(r#""width": 16, "meander": {}, {}"#, 0.2 * case as f32, random_line(random));
        let project = on_random_hills(random, "water/channel", &values);
        let [height, level, distance] = ["it", "it.level", "it.distance"].map(|wire| Baked::of(&project, wire));
        let in_water = distance.cells_where(|metres| metres < -0.5);
        assert!(in_water.len() > 2500 && in_water.iter().all(|&cell| height.0[cell] < level.0[cell]));
        // A breadth-first search from the source meets the water in the order that it flows.
        let source = *in_water.iter().min_by_key(|&&cell| cell % SIZE).unwrap();
        let mut front = vec![source];
        let mut seen = vec![false; SIZE * SIZE];
        let mut lowest_so_far = Vec::new();
        while !front.is_empty() {
            let levels = || front.iter().map(|&cell| level.0[cell]);
            let upstream = lowest_so_far.len().checked_sub(16).map_or(f32::MAX, |index| lowest_so_far[index]);
            assert!(levels().all(|level| level <= upstream), "case {case}: it climbs");
            lowest_so_far.push(levels().fold(f32::MAX, f32::min));
            let around = front.iter().flat_map(|&cell| [cell - 1, cell + 1, cell - SIZE, cell + SIZE]);
            front =
                around.filter(|&next| distance.0[next] < -0.5 && !std::mem::replace(&mut seen[next], true)).collect();
        }
        assert!(lowest_so_far.len() > 400, "case {case}: the water is in pieces");
        let banks = distance.cells_where(|metres| metres > 0.0);
        assert!(banks.iter().all(|&cell| height.0[cell] >= level.0[cell] - 1e-3), "case {case}: it overflows");
        assert_far_land_is_untouched(&project);
    }
}

#[test]
fn lakes_hold_water_up_to_the_sill_of_their_outlet() {
    for case in 0..CASES {
        let random = &mut fastrand::Rng::with_seed(case);
        let values = format!(r#""depth": 9, "longest_outlet": 300, {}"#, random_outline(random));
        let mut project = on_random_hills(random, "water/basin", &values);
        if case % 2 == 0 {
            project = with_settings(&project, &format!("it.level={}", Baked::of(&project, "land").at(MIDDLE) + 8.0));
        }
        let [height, level, distance] = ["it", "it.level", "it.distance"].map(|wire| Baked::of(&project, wire));
        let surface = level.at(MIDDLE);
        let in_water = distance.cells_where(|metres| metres < -0.1);
        assert!(in_water.iter().all(|&cell| height.0[cell] < surface && level.0[cell] == surface), "case {case}");
        let deepest = *in_water.iter().min_by(|&&a, &&b| height.0[a].total_cmp(&height.0[b])).unwrap();
        assert!((surface - height.0[deepest] - 9.0).abs() < 0.3, "case {case}");
        let spill = height.spill_level(deepest) - surface;
        assert!((-0.002..0.05).contains(&spill), "case {case}: it spills {spill} m above its level");
        let shore = distance.cells_where(|metres| metres > 0.0);
        assert!(shore.iter().all(|&cell| height.0[cell] >= level.0[cell]), "case {case}: water stands outside it");
        let closed = with_settings(&project, "it.longest_outlet=0");
        assert!(Baked::of(&closed, "it").spill_level(deepest) > surface + 1.0, "case {case}: its rim is low");
        assert_far_land_is_untouched(&closed);
    }
}

#[test]
fn pads_are_flat_and_by_default_balance_their_cut_and_fill() {
    for case in 0..CASES {
        let random = &mut fastrand::Rng::with_seed(case);
        let values = random_outline(random);
        let project = on_random_hills(random, "terrain/pad", &values);
        let [land, height, mask] = ["land", "it", "it.mask"].map(|wire| Baked::of(&project, wire));
        let on_pad = mask.cells_where(|share| share > 0.5);
        assert!(on_pad.len() > 2000 && on_pad.iter().all(|&cell| height.0[cell] == height.at(MIDDLE)), "case {case}");
        let ground = Vec::from_iter(on_pad.iter().map(|&cell| land.0[cell]));
        assert!((mean(&ground) - height.at(MIDDLE)).abs() < 0.1 * deviation(&ground) + 0.1, "case {case}");
        assert_far_land_is_untouched(&project);
        assert_eq!(Baked::of(&with_settings(&project, "it.level=33.5"), "it").at(MIDDLE), 33.5);
    }
}

#[test]
fn a_lake_its_river_and_a_tributary_join_at_one_level_and_reach_the_water_by_one_wire() {
    for case in 0..CASES {
        let random = &mut fastrand::Rng::with_seed(case);
        let amplitude = 10 + 6 * case;
        let project = project(&format!(
            r#""hills": (kind: "noise/fbm", values: {{"wavelength": 500, "amplitude": {amplitude}, "seed": {case}}}),
            "here": (kind: "input/position"), "tilt": (kind: "math/multiply", values: {{"b": -0.1}}, links: {{"a": "here.x"}}),
            "land": (kind: "math/add", links: {{"a": "hills", "b": "tilt"}}),
            "lake": (kind: "water/basin", values: {{"longest_outlet": 0, {}}}, links: {{"height": "land"}}),
            "main": (kind: "water/channel", links: {{"height": "lake"}},
                values: {{"points": [(-200, -200), (100, -50), (520, 0)], "sea_level": -30, "meander": 0}}),
            "brook": (kind: "water/channel", links: {{"height": "main"}},
                values: {{"points": [(-400, 300), (-50, 200), (100, -25)], "width": 10}})"#,
            random_outline(random)
        ));
        let [height, lake, main, brook, all] = ["brook", "lake.level", "main.level", "brook.level", "brook.all_water"]
            .map(|wire| Baked::of(&project, wire));
        // A river is level across, and the river that it joins falls along the junction. So its level lies within that fall.
        for (one, other) in [(&lake, &main), (&main, &brook)] {
            let is_wet = |water: &Baked, cell: usize| water.0[cell] > height.0[cell];
            let shared = Vec::from_iter((0..SIZE * SIZE).filter(|&cell| is_wet(one, cell) && is_wet(other, cell)));
            let [[low, high], [other_low, other_high]] = [one, other].map(|water| {
                let levels = shared.iter().map(|&cell| water.0[cell]);
                [levels.clone().fold(f32::MAX, f32::min), levels.fold(f32::MIN, f32::max)]
            });
            let step = (low - other_low).max(other_high - high);
            assert!(shared.len() > 5 && step < 0.3, "case {case}: {other_low}..{other_high} meets {low}..{high}");
        }
        let highest = Vec::from_iter((0..SIZE * SIZE).map(|cell| lake.0[cell].max(main.0[cell]).max(brook.0[cell])));
        assert_eq!(all.0, highest);
        // Neither the river's bed nor the brook's banks may change how high the lake stands.
        let middle = ((MIDDLE.y + 500.0) / CELL) as usize * SIZE + ((MIDDLE.x + 500.0) / CELL) as usize;
        let drained = lake.at(MIDDLE) - height.spill_level(middle);
        assert!((0.0..0.7).contains(&drained), "case {case}: the lake drains by {drained} m");
    }
}

#[test]
fn a_straight_river_in_a_low_sun_casts_no_shadows_on_itself() {
    let text = r#"Project(version: 1, world: (size: (400, 400)),
        camera: (target: (0, 0, 0), heading: 0, pitch: 89, distance: 260),
        nodes: {
            "here": (kind: "input/position"),
            "land": (kind: "math/multiply", values: {"b": 0.1}, links: {"a": "here.x"}),
            "river": (kind: "water/channel", links: {"height": "land"},
                values: {"points": [(190, 60), (-190, -60)], "meander": 0, "depth": 3, "roughness": 0}),
            "water": (kind: "scene/water", links: {"rivers": "river.level"},
                values: {"level": -100, "wind": 0.1, "clarity": 0.2}),
            "sun": (kind: "lighting/sun", values: {"azimuth": 165, "elevation": 20}),
            "out": (kind: "output/terrain", links: {"height": "river", "water": "water", "sun": "sun"}),
        })"#;
    let mut shot = Shot::new([256; 2]);
    shot.quality = Some(Preset::Low);
    let folder = ScratchFolder::with(&[("river.ron", text)]);
    let pixels = engine().shoot(&Project::open(folder.path("river.ron")).unwrap(), &shot).unwrap().pixels;
    let across = |column: usize| {
        let middle = (127.5 + (column as f32 - 127.5) * 60.0 / 190.0).round() as usize;
        (middle - 8..=middle + 8).map(move |row| 256 * row + column)
    };
    let greens = Vec::from_iter((20..236).flat_map(across).map(|pixel| f32::from(pixels[pixel][1])));
    let darkest = greens.iter().copied().fold(f32::MAX, f32::min);
    assert!(darkest > 0.85 * mean(&greens), "{darkest} against {}", mean(&greens));
}

#[test]
fn a_muted_layout_node_is_far_from_everywhere_and_has_no_water() {
    for kind in ["terrain/road", "terrain/pad", "water/basin", "water/channel"] {
        let project = project(&format!(r#""it": (kind: "{kind}", muted: true)"#));
        assert_eq!(bake(&project, "it.mask", 2), [0.0; 4], "{kind}");
        assert_eq!(bake(&project, "it.distance", 2), [1e6; 4], "{kind}");
        if kind.starts_with("water") {
            assert_eq!(bake(&project, "it.level", 2), [-1e4; 4], "{kind}");
        }
    }
}

#[test]
fn the_rivers_node_follows_a_guide_across_a_slope() {
    let project = project(
        r#""here": (kind: "input/position"), "hills": (kind: "noise/fbm", values: {"wavelength": 300, "amplitude": 10}),
        "tilt": (kind: "math/multiply", values: {"b": -0.1}, links: {"a": "here.x"}),
        "land": (kind: "math/add", links: {"a": "hills", "b": "tilt"}),
        "line": (kind: "input/path", values: {"points": [(-300, -400), (-200, 0), (100, 400)], "width": 10}),
        "it": (kind: "water/rivers", values: {"resolution": 251, "catchment": 0.3}, links: {"height": "land", "guide": "line.mask"})"#,
    );
    let on_line = Baked::of(&project, "line").cells_where(|metres| metres < 1.0);
    let wet_share = |project: &Project| {
        let distance = Baked::of(project, "it.distance");
        on_line.iter().filter(|&&cell| distance.0[cell] < 2.0).count() as f32 / on_line.len() as f32
    };
    assert!(wet_share(&project) > 0.95 && wet_share(&with_settings(&project, "it.guide=0")) < 0.2);
}

#[test]
fn ridges_valleys_and_mountains_reach_the_heights_that_they_are_given() {
    for (kind, sign) in [("landform/ridge", 1.0), ("landform/valley", -1.0)] {
        let values = format!(
            r#""width": 300, "points": [(-300, -300, {}), (0, -200), (300, -300, {})]"#,
            200.0 * sign,
            190.0 * sign
        );
        let project = on_random_hills(&mut fastrand::Rng::with_seed(1), kind, &values);
        let [land, height] = ["land", "it"].map(|wire| Baked::of(&project, wire));
        let ends = [-300.0, 300.0].map(|east| sign * height.at(Vec2::new(east, -300.0)));
        assert_close(kind, &ends, &[200.0, 190.0], 1.0);
        assert!(land.0.iter().zip(&height.0).all(|(before, after)| sign * (after - before) >= 0.0));
        assert_eq!(land.0[SIZE * SIZE / 2..], height.0[SIZE * SIZE / 2..]);
    }
    for form in ["pyramid", "horn", "massif", "dome"] {
        let project = project(&format!(
            r#""hills": (kind: "noise/fbm", values: {{"amplitude": 90, "wavelength": 400}}),
            "it": (kind: "landform/mountain", links: {{"ground": "hills"}},
                values: {{"centre": (100, -200), "radius": 280, "height": 400, "form": "{form}"}})"#
        ));
        let [hills, height] = ["hills", "it"].map(|wire| Baked::of(&project, wire));
        let highest = height.0.iter().copied().fold(0.0, f32::max);
        assert_close(form, &[height.at(Vec2::new(100.0, -200.0)), highest], &[400.0; 2], 1.0);
        assert_eq!(hills.0[SIZE * 400..], height.0[SIZE * 400..]);
    }
}

#[test]
fn a_stamp_is_its_source_moved_turned_and_scaled() {
    let plane = "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 10\n5 25\n5 25\n";
    let place = r#""centre": (100, 50), "size": (400, 200), "direction": 90, "outline": "square", "softness": 0.1"#;
    let nodes = format!(
        r#""here": (kind: "input/position"),
        "field": (kind: "landform/stamp", values: {{{place}, "height": 7, "scale": 0.1, "base": 50}}, links: {{"source": "here.x"}}),
        "file": (kind: "landform/stamp_file", values: {{{place}, "height": 7, "path": "plane.asc", "rise": 100}})"#
    );
    let folder = ScratchFolder::with(&[("p.ron", &project_text(&nodes)), ("plane.asc", plane)]);
    let project = Project::open(folder.path("p.ron")).unwrap();
    for wire in ["field", "file"] {
        let height = Baked::of(&project, wire);
        // A quarter turn clockwise takes the source's east to the south.
        let found = [(100.0, 50.0), (100.0, 210.0), (160.0, -110.0), (210.0, 50.0), (100.0, 260.0)]
            .map(|at| height.at(at.into()));
        assert_close(wire, &found, &[57.0, 97.0, 17.0, 7.0, 7.0], 0.05);
    }
}

#[test]
fn a_long_path_gives_the_distances_that_testing_every_side_gives() {
    let spiral = |index: u16| Vec2::from_angle(0.03 * f32::from(index)) * (30.0 + 0.45 * f32::from(index));
    let mut random = fastrand::Rng::with_seed(3);
    let scribble = Vec::from_iter((0..37).map(|_| Vec2::new(random.f32(), random.f32()) * 900.0 - 450.0));
    for points in [Vec::from_iter((0..1000).map(spiral)), scribble] {
        let text = points_text(points.iter().copied());
        let project = project(&format!(r#""it": (kind: "input/path", values: {{{text}, "rounding": 0}})"#));
        let to_side = |place: Vec2, side: &[Vec2]| {
            let share = ((place - side[0]).dot(side[1] - side[0]) / side[0].distance_squared(side[1])).clamp(0.0, 1.0);
            place.distance(side[0].lerp(side[1], share))
        };
        let nearest = |x, z| points.windows(2).map(|side| to_side(Vec2::new(x, z), side)).fold(f32::MAX, f32::min);
        assert_close("the distance", &bake(&project, "it", 64), &over_world(64, nearest), 2e-3);
    }
}

#[test]
fn a_path_s_mask_is_1_on_its_line_however_soft_and_its_points_have_their_own_heights_and_widths() {
    let project = project(
        r#""it": (kind: "input/path", values: {"points": [(-400, 0, 10), (0, 0), (200, 0, None, 100), (400, 0, 90, 100)]})"#,
    );
    let soft = Baked::of(&with_settings(&project, "it.softness=40"), "it.mask");
    assert_close(
        "a soft mask",
        &[0.0, 20.0, 40.0].map(|south| soft.at(Vec2::new(-200.0, south))),
        &[1.0, 0.5, 0.0],
        1e-4,
    );
    let [mask, height] = ["it.mask", "it.height"].map(|wire| Baked::of(&project, wire));
    assert_eq!([-200.0, 300.0].map(|east| mask.at(Vec2::new(east, 40.0))), [0.0, 1.0]);
    assert_close(
        "heights",
        &[-400.0, 0.0, 300.0].map(|east| height.at(Vec2::new(east, 0.0))),
        &[10.0, 50.0, 80.0],
        0.01,
    );
}

#[test]
fn brushes_smooth_roughen_and_ramp_only_where_they_go() {
    let painted = |stroke: &str| {
        let project = project(&format!(
            r#""hills": (kind: "noise/fbm", values: {{"wavelength": 60, "amplitude": 10}}),
            "it": (kind: "paint/height", values: {{"resolution": 501, "strokes": [{stroke}]}}, links: {{"height": "hills"}})"#
        ));
        let [before, after] = ["hills", "it"].map(|wire| Baked::of(&project, wire));
        assert_close(stroke, &after.0[..SIZE * 180], &before.0[..SIZE * 180], 1e-3);
        let middle = |baked: &Baked| baked.0[SIZE * 250 + 150..][..201].to_vec();
        [middle(&before), middle(&after)]
    };
    let [before, smooth] = painted(r#"("smooth", 30, 100, 0.6, 1, [(-200, 0), (200, 0)])"#);
    assert!(deviation(&smooth) < 0.4 * deviation(&before) && (mean(&smooth) - mean(&before)).abs() < 1.0);
    let [before, rough] = painted(r#"("roughen", 20, 100, 0.6, 1, [(-200, 0), (200, 0)])"#);
    let added = Vec::from_iter(rough.iter().zip(before).map(|(after, before)| after - before));
    assert!((3.0..20.0).contains(&deviation(&added)) && mean(&added).abs() < 8.0);
    let [_, ramp] = painted(r#"("ramp", (100, 20), 100, 0.6, 1, [(-200, 0), (200, 0)])"#);
    assert_close("the ramp", &ramp, &Vec::from_iter((0..=200u8).map(|step| 100.0 - 0.4 * f32::from(step))), 0.01);
}

#[test]
fn a_wrong_point_is_refused_with_its_form() {
    for points in ["[(0, 0, 1, 0)]", "[(0, 0, 1, 2, 3)]", r#"[(0, 0, "high")]"#, "[(0)]"] {
        let problems =
            project_across(1e3, &format!(r#""it": (kind: "terrain/road", values: {{"points": {points}}})"#)).check();
        assert!(problems[0].to_string().contains("a height or None, and a width above 0"), "{problems:?}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_contract_s_level_runs_as_written_without_a_warning() {
    let path = shared_file("contract/level.ron");
    let folder = ScratchFolder::with(&[]);
    assert!(!folder.run(&format!("bake {path} --node site --size 64 -o site.tif")).stderr.contains("warning"));
    let project = Project::open(path).unwrap();
    let at = |wire: &str, east: usize, south: usize| bake(&project, wire, 129)[south / 32 * 129 + east / 32];
    assert_eq!(
        [at("site", 3048, 3148), at("lake.level", 1048, 3148), at("lake.mask", 1048, 3148)],
        [320.0, 300.0, 1.0]
    );
    assert!(at("river.level", 648, 2048) > at("river.level", 3448, 2048) && at("river.level", 3448, 2048) > 0.0);
}
