//! The mesh, against the true ground: its tolerance, its seams and its precision.

use glam::{Vec2, Vec3, Vec3Swizzles, Vec4Swizzles};

use super::block::CELLS;
use crate::render::test_support::*;

pub const SIZE: [u32; 2] = [320, 180];

/// Mesas with sheer sides, on a gentle plain.
pub fn cliffs() -> Project {
    let mut cliffs = project(
        r#""plan": (kind: "noise/fbm", values: {"wavelength": 380, "octaves": 7, "seed": 3}),
        "mesas": (kind: "math/curve", links: {"value": "plan"}, values: {"from": (-0.6, 0.6), "to": (0, 70),
            "curve": [(0, 0), (0.62, 0.06), (0.66, 0.2), (0.68, 0.9), (1, 1)]}),
        "grey": (kind: "material/pbr"),
        "out": (kind: "output/terrain", links: {"height": "mesas", "material": "grey"})"#,
    );
    cliffs.document.world.beyond = EdgeMode::Cut;
    cliffs
}

/// High and far, low across the land, and close above it. `height` is that of the ground in the middle.
pub fn views(across: f32, height: f32) -> [Camera; 3] {
    let camera = |heading, pitch, distance| Camera { target: [0.0, height, 0.0], heading, pitch, distance };
    [camera(30.0, 35.0, 0.8 * across), camera(140.0, 7.0, 0.4 * across), camera(265.0, 18.0, 0.12 * across)]
}

/// Rings alone, with no regard to error.
pub fn plain(largest_cell: f32, samples: u32) -> Quality {
    Quality { tolerance: f32::INFINITY, largest_cell, samples, ..one_sample() }
}

/// The height of the triangles that are drawn.
fn mesh_height(land: &TerrainQuadtree, place: Vec2) -> f32 {
    let leaf = land.leaf_at(place);
    let cells = leaf.block.to_cells(place);
    let first = cells.floor().min(Vec2::splat(CELLS as f32 - 1.0));
    let Vec2 { x, y } = cells - first;
    let at = |x, y| {
        let cells = first + Vec2::new(x, y);
        land.start_height(leaf, cells) * (1.0 - leaf.morph) + leaf.block.height_at(cells) * leaf.morph
    };
    match x + y < 1.0 {
        true => at(0.0, 0.0) * (1.0 - x - y) + at(1.0, 0.0) * x + at(0.0, 1.0) * y,
        false => at(1.0, 1.0) * (x + y - 1.0) + at(1.0, 0.0) * (1.0 - y) + at(0.0, 1.0) * (1.0 - x),
    }
}

/// The share of a picture's points of ground from which a ball of this many pixels touches the other mesh.
pub fn share_within(pixels: f32, positions: &[Vec4], view: &View, other: &TerrainQuadtree) -> f32 {
    let touches = |place: &&Vec4| {
        let radius = pixels * view.pixel_angle() * (place.xyz() - view.eye).dot(view.forward);
        let offsets = (0..81).map(|index| Vec2::new((index % 9) as f32, (index / 9) as f32) / 4.0 - 1.0);
        let reach = offsets.filter(|offset| offset.length() <= 1.0).fold([false; 2], |[above, below], offset| {
            let gap = (mesh_height(other, place.xz() + offset * radius) - place.y) / radius;
            let room = (1.0 - offset.length_squared()).sqrt();
            [above || gap >= -room, below || gap <= room]
        });
        reach == [true; 2]
    };
    let ground = || positions.iter().filter(|place| place.w > 0.0);
    assert!(ground().count() > positions.len() / 4);
    ground().filter(touches).count() as f32 / ground().count() as f32
}

/// Returns how many times larger the error in the picture is with plain clipmaps of as many triangles. Run with
/// `--nocapture` for the figures in `docs/engineering/measurements.md`.
fn check_against_a_dense_mesh(name: &str, project: &Project, height: f32) -> f32 {
    let mut fixture = TestRenderer::new(project, Channel::Lit);
    let mut errors = [0.0; 2];
    for camera in views(project.document.world.extent()[1], height) {
        let (truth, dense) = fixture.positions(camera, SIZE, plain(1.0, 1));
        let mut blocks = 0;
        for tolerance in [3.0, 1.0] {
            let (positions, frame) = fixture.positions(camera, SIZE, Quality { tolerance, ..one_sample() });
            let view = frame.view;
            let shares = [
                share_within(tolerance, &positions, &view, &dense.land()),
                share_within(tolerance, &truth, &view, &frame.land()),
            ];
            blocks = frame.block_count(false);
            eprintln!(
                "{name}: {shares:.4?} within {tolerance} px, with {blocks} blocks of {}",
                dense.block_count(false)
            );
            assert!(shares.iter().all(|&share| share >= 0.99) && 3 * blocks < dense.block_count(false));
        }
        let mut cells = (0..).map(|step| 16.0 * 0.97f32.powi(step));
        let cell = cells.find(|&cell| {
            fixture.prepare(camera, SIZE, Quality { is_draft: true, ..plain(cell, 1) }).block_count(false) >= blocks
        });
        let reference = fixture.draw(camera, SIZE, plain(1.0, 16));
        let rivals = [Quality { tolerance: 1.0, samples: 16, ..one_sample() }, plain(cell.unwrap(), 16)];
        for (error, quality) in errors.iter_mut().zip(rivals) {
            *error += rmse(&fixture.draw(camera, SIZE, quality), &reference) / 3.0;
        }
    }
    eprintln!(
        "{name}: RMSE {:.4}, and {:.4} for plain clipmaps: {:.1} times",
        errors[0],
        errors[1],
        errors[1] / errors[0]
    );
    errors[1] / errors[0]
}

#[test]
pub fn cliffs_are_drawn_within_the_tolerance() {
    assert!(check_against_a_dense_mesh("cliffs", &cliffs(), 30.0) > 2.0);
}

pub fn real_mountains() -> Project {
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data/dem/bigtujunga_srtm30_utm.tif");
    let mut mountains = project(&format!(
        r#""dem": (kind: "import/heightmap", values: {{"path": {path:?}}}), "grey": (kind: "material/pbr"),
        "out": (kind: "output/terrain", links: {{"height": "dem", "material": "grey"}})"#
    ));
    mountains.document.world = crate::starter::from_elevation_file(&path).unwrap().0.document.world;
    mountains
}

#[test]
#[ignore = "needs ../shared"]
fn real_mountains_are_drawn_within_the_tolerance() {
    assert!(check_against_a_dense_mesh("mountains", &real_mountains(), 1400.0) > 0.8);
}

#[test]
fn nothing_shows_through_between_blocks() {
    let mut endless = cliffs();
    endless.document.world.beyond = EdgeMode::Mirror;
    let mut fixture = TestRenderer::new(&endless, Channel::Albedo);
    for (heading, tolerance) in [(10.0, 1.0), (100.0, 4.0), (200.0, 16.0), (310.0, 2.0)] {
        let camera = Camera { target: [0.0; 3], heading, pitch: 24.0, distance: 300.0 };
        let (positions, _) = fixture.positions(camera, SIZE, Quality { tolerance, ..one_sample() });
        assert!(positions.iter().all(|place| place.w > 0.0), "at {tolerance} px");
    }
}

#[test]
fn blocks_grow_into_their_shape_and_do_not_pop() {
    let mut fixture = TestRenderer::new(&cliffs(), Channel::Albedo);
    let quality = Quality { tolerance: 3.0, is_draft: true, ..one_sample() };
    let probes: Vec<Vec2> =
        (0..3600).map(|index| Vec2::new((index % 60) as f32, (index / 60) as f32) * 3.1 - 93.0).collect();
    let mut last = Vec::<f32>::new();
    let mut worst = 0f32;
    let mut levels = Vec::new();
    for step in 0..700 {
        let camera = Camera { target: [0.0; 3], heading: 20.0, pitch: 40.0, distance: 1500.0 * 0.997f32.powi(step) };
        let prepared = fixture.prepare(camera, SIZE, quality);
        let heights: Vec<f32> =
            probes.iter().map(|&probe| mesh_height(prepared.terrain.quadtree().unwrap(), probe)).collect();
        let pixel = prepared.view.pixel_angle() * camera.distance;
        worst = heights.iter().zip(&last).map(|(now, before)| (now - before).abs() / pixel).fold(worst, f32::max);
        levels.push(
            probes.iter().map(|&probe| prepared.terrain.quadtree().unwrap().leaf_at(probe).block.level).sum::<i32>(),
        );
        last = heights;
    }
    assert!(levels[0] - levels[699] >= probes.len() as i32, "each was split about once");
    assert!(worst < 0.5, "{worst} px in one step");
}

#[test]
fn a_plane_is_hit_where_geometry_says_from_half_a_metre_to_100_km() {
    let plane = project(
        r#""here": (kind: "input/position"),
        "tilt": (kind: "math/multiply", values: {"b": 0.05}, links: {"a": "here.x"}),
        "grey": (kind: "material/pbr"),
        "out": (kind: "output/terrain", links: {"height": "tilt", "material": "grey"})"#,
    );
    let mut fixture = TestRenderer::new(&plane, Channel::Albedo);
    for distance in [0.5, 30.0, 2e3, 1e5] {
        let camera = Camera { target: [400.0, 20.0, -300.0], heading: 0.0, pitch: 12.0, distance };
        let (positions, frame) = fixture.positions(camera, [160, 90], one_sample());
        let view = frame.view;
        let normal = Vec3::new(-0.05, 1.0, 0.0);
        for (index, place) in positions.iter().enumerate() {
            let pixel = Vec2::new((index % 160) as f32, (index / 160) as f32) + 0.5;
            let depth = -view.eye.dot(normal) / view.ray(pixel).dot(normal);
            if depth > 0.0 && depth < (15.0 * distance).min(150e3) {
                let drawn = view.project(place.xyz().with_y(0.05 * place.x)).filter(|_| place.w > 0.0);
                assert!(drawn.is_some_and(|drawn| drawn.distance(pixel) < 0.1), "{pixel} from {distance} m: {drawn:?}");
            }
        }
        // The land goes on far, and what is behind the eye is not drawn.
        assert!(
            positions
                .iter()
                .any(|place| place.w > 0.0 && place.xz().distance(view.eye.xz()) > (15.0 * distance).min(300e3))
        );
        assert!(frame.block_count(false) < frame.land().leaves().count() * 2 / 3);
    }
}

#[test]
fn a_grid_is_mirrored_levelled_or_cut_beyond_the_world() {
    let mut hill = project(
        r#""hill": (kind: "paint/height", values: {"resolution": 101, "strokes": [("add", 80, 150, 0.5, 1, [(0, 0)])]}),
        "out": (kind: "output/terrain", links: {"height": "hill"})"#,
    );
    let mut highest_beyond = |beyond| {
        hill.document.world.beyond = beyond;
        let camera = Camera { target: [1000.0, 0.0, 0.0], ..from_above(SIZE) };
        let land = TestRenderer::new(&hill, Channel::Albedo).prepare(camera, SIZE, one_sample()).land();
        (60..150)
            .filter_map(|tens| land.height_at(10.0 * tens as f32, 0.0))
            .reduce(f32::max)
            .map(|top| 5.0 * (top / 5.0).round())
    };
    assert_eq!(
        [EdgeMode::Mirror, EdgeMode::Level, EdgeMode::Cut].map(&mut highest_beyond),
        [Some(80.0), Some(0.0), None]
    );
}

#[test]
fn the_horizon_dips_and_the_ground_drops_as_on_the_earth() {
    let plain =
        project(r#""grey": (kind: "material/pbr"), "out": (kind: "output/terrain", links: {"material": "grey"})"#);
    let mut fixture = TestRenderer::new(&plain, Channel::Albedo);
    for height in [2.0f32, 3000.0, 20e3] {
        let camera = Camera { target: [0.0, height, 0.0], heading: 30.0, pitch: 0.0, distance: 0.01 };
        let (positions, prepared) = fixture.positions(camera, [1, 2000], one_sample());
        let sky_rows = positions.iter().take_while(|place| place.w == 0.0).count() as f32;
        let dip = (6_360e3 / (6_360e3 + f64::from(height))).acos().tan() as f32 / prepared.view.pixel_angle();
        assert!((sky_rows - 1000.0 - dip).abs() < 1.0, "from {height} m: {sky_rows} rows, with a dip of {dip}");
    }
}

#[test]
fn occlusion_culling_leaves_out_only_what_is_hidden() {
    let hills = project(
        r#""h": (kind: "noise/ridged", values: {"amplitude": 260, "wavelength": 900}),
        "out": (kind: "output/terrain", links: {"height": "h"})"#,
    );
    let mut fixture = TestRenderer::new(&hills, Channel::Albedo);
    let mut counts = [0; 2];
    for (heading, pitch) in [(10.0, 2.0), (100.0, 9.0), (225.0, -8.0), (310.0, 25.0)] {
        let camera = Camera { target: [0.0, 150.0, 0.0], heading, pitch, distance: 300.0 };
        let (positions, prepared) = fixture.positions(camera, SIZE, one_sample());
        let land = prepared.land();
        // Whatever was wrongly left out would let a ray pass under the ground.
        for place in positions.iter().step_by(23).filter(|place| place.w > 0.0) {
            let passes_over = |share: f32| {
                let point = prepared.view.eye.lerp(place.xyz(), share);
                point.y + 3.0 * share * place.w.max(1.0) + 1.0 > mesh_height(&land, point.xz())
            };
            assert!((1..40).all(|step| passes_over(step as f32 / 40.0)), "{place} is seen through the ground");
        }
        counts = [counts[0] + prepared.block_count(true), counts[1] + prepared.block_count(false)];
    }
    assert!(4 * counts[0] < 3 * counts[1], "{counts:?}");
}

#[test]
fn a_height_error_seen_from_above_needs_fewer_blocks() {
    let hills = project(
        r#""h": (kind: "noise/fbm", values: {"amplitude": 60, "wavelength": 300}),
        "sea": (kind: "scene/water", values: {"level": -900}), "out": (kind: "output/terrain", links: {"height": "h"})"#,
    );
    let mut wet = hills.clone();
    wet.document.graph.connect(crate::document::Link { node: "sea", port: None }, "out", "water");
    // Beside water the error counts nearly in full.
    let [projected, in_full] = [hills, wet].map(|project| {
        let quality = Quality { tolerance: 0.25, ..one_sample() };
        TestRenderer::new(&project, Channel::Lit).prepare(from_above(SIZE), SIZE, quality).block_count(false)
    });
    assert!(5 * projected < 4 * in_full, "{projected} against {in_full}");
}

#[test]
fn a_footprint_grows_only_where_the_samples_cannot_cover_a_pixel_s_length() {
    let plain =
        project(r#""grey": (kind: "material/pbr"), "out": (kind: "output/terrain", links: {"material": "grey"})"#);
    let mut fixture = TestRenderer::new(&plain, Channel::Albedo);
    for (pitch, anisotropy) in [(60f32, 8.0), (7.0, 16.0), (7.0, 3.0), (3.0, 8.0)] {
        // The origin is a corner of blocks, where a skirt may show.
        let camera = Camera { target: [3.3, 0.0, 1.7], heading: 0.0, pitch, distance: 100.0 };
        let quality = Quality { anisotropy, footprint: 1.0, ..one_sample() };
        let (positions, prepared) = fixture.positions(camera, [101; 2], quality);
        let width = 100.0 * prepared.view.pixel_angle();
        let expected = width.max(width / pitch.to_radians().sin() / anisotropy);
        let found = positions[50 * 101 + 50].w;
        assert!((found / expected - 1.0).abs() < 0.02, "at {pitch}°: {found}, not {expected}");
    }
}
