//! The surface cache, against surfaces that are evaluated directly.

use std::time::Duration;

use crate::render::quality::SurfaceCacheBudget;
use crate::render::test_support::*;

const SIZE: [u32; 2] = [160, 90];

fn patchwork() -> TestRenderer {
    let nodes = r#""hills": (kind: "noise/gradient", values: {"amplitude": 30, "wavelength": 500}),
        "patches": (kind: "noise/gradient", values: {"amplitude": 1.5, "wavelength": 60, "seed": 1}),
        "paint": (kind: "material/pbr", links: {"albedo": "patches"}),
        "out": (kind: "output/terrain", links: {"height": "hills", "material": "paint"})"#;
    TestRenderer::new(&project(nodes), Channel::Lit)
}

/// A draft from the cache, whose tiles are as fine as the pixels of a draft without it.
fn cached(bytes: usize, time: Duration) -> Quality {
    let draft = Preset::Software.draft(None);
    let footprint = draft.footprint / crate::render::quality::CACHED_FOOTPRINT;
    Quality { surface_cache: Some(SurfaceCacheBudget { bytes, time }), footprint, ..draft }
}

fn camera_at(east: f32) -> Camera {
    Camera { target: [east, 0.0, 0.0], heading: 90.0, pitch: 40.0, distance: 250.0 }
}

#[test]
fn the_cache_fills_from_coarse_to_fine_and_then_makes_no_more() {
    let mut fixture = patchwork();
    let direct = fixture.draw(camera_at(0.0), SIZE, Preset::Software.draft(None));
    // With so little time, each picture makes one tile besides those that cannot wait.
    let mut frame = || {
        let error = rmse(&fixture.draw(camera_at(0.0), SIZE, cached(8 << 20, Duration::from_nanos(1))), &direct);
        (error, fixture.renderer.frames.surface_cache.as_ref().unwrap().usage().0)
    };
    let frames: Vec<(f32, usize)> = (0..120).map(|_| frame()).collect();
    let first = frames[0];
    let last = frames[119];
    assert!(first.0 < 0.15 && last.0 < 0.02 && last.0 < first.0 / 3.0, "{first:?} {last:?}");
    assert!(first.1 < last.1 / 3 && frames[110] == last, "{first:?} {last:?}");
}

#[test]
fn a_long_flight_stays_within_the_budget_and_stays_right() {
    const BUDGET: usize = 1 << 20;
    let mut fixture = patchwork();
    let quality = cached(BUDGET, Duration::MAX);
    let mut most = 0;
    for leg in (0..60).chain([0]) {
        let camera = camera_at(400.0 * leg as f32);
        let picture = fixture.draw(camera, SIZE, quality);
        let (tiles, bytes) = fixture.renderer.frames.surface_cache.as_ref().unwrap().usage();
        assert!(bytes <= BUDGET && tiles * 8192 <= bytes);
        most = most.max(tiles);
        if leg % 20 == 0 {
            assert!(rmse(&picture, &fixture.draw(camera, SIZE, Preset::Software.draft(None))) < 0.02, "leg {leg}");
        }
    }
    assert!(most * 8192 > BUDGET * 9 / 10, "it was full");
}

#[test]
fn an_edit_leaves_no_stale_tile() {
    let mut fixture = patchwork();
    let quality = cached(8 << 20, Duration::MAX);
    fixture.draw(camera_at(0.0), SIZE, quality);
    let red = r#""red": (kind: "material/pbr", values: {"albedo": (1, 0, 0)}),
    "out": (kind: "output/terrain", links: {"material": "red"})"#;
    fixture.scene = TestRenderer::new(&project(red), Channel::Albedo).scene;
    assert!(fixture.draw(camera_at(0.0), SIZE, quality).iter().all(|pixel| pixel[0] > 250 && pixel[1] < 5));
}
