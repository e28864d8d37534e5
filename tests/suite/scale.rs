//! Bakes, from a cold start, graphs whose naive expansion would be exponential or too much for a driver.

use crate::support::{ScratchFolder, assert_close, over_world, project_text, tiff_cells};

/// Bakes the end of a chain. `link` gives each node, with `@` for the one before and `#` for its number.
fn bake_chain(start: &str, length: usize, link: &str) -> Vec<f32> {
    let node = |index: usize| {
        format!(r#""n{index}": {},"#, link.replace('@', &format!("n{}", index - 1)).replace('#', &index.to_string()))
    };
    let folder = ScratchFolder::with(&[(
        "p.ron",
        &project_text(&format!("{start} {}", (1..=length).map(node).collect::<String>())),
    )]);
    let arguments = ["bake", "p.ron", "--node", &format!("n{length}"), "--size", "65", "-o", "a.tif"];
    let outcome = folder.run_with(&[("MESA_SHADER_CACHE_DISABLE", "true")], &arguments);
    assert_eq!(outcome.code, 0, "{}", outcome.stderr);
    tiff_cells(&folder.path("a.tif"))
}

const X: &str = r#""here": (kind: "input/position"), "n0": (kind: "math/add", links: {"a": "here.x"}),"#;

#[test]
fn sixty_doublings() {
    let found = bake_chain(X, 60, r#"(kind: "math/add", links: {"a": "@", "b": "@"})"#);
    assert_eq!(found, over_world(65, |x, _| x * 2f32.powi(60)));
}

#[test]
fn forty_nested_warps() {
    // Each moves x to 1.01 x.
    let found = bake_chain(
        X,
        40,
        r#"(kind: "warp/domain", values: {"strength": 0.01}, links: {"source": "@", "offset": "here.x"})"#,
    );
    assert_close("warps", &found, &over_world(65, |x, _| x * 1.01f32.powi(40)), 0.01);
}

#[test]
fn forty_warps_each_by_itself() {
    // A gradient g becomes g (1 + 0.01 g), through 2⁴⁰ paths.
    let found = bake_chain(
        X,
        40,
        r#"(kind: "warp/domain", values: {"strength": 0.01}, links: {"source": "@", "offset": "@"})"#,
    );
    let gradient = (0..40).fold(1.0, |gradient, _| gradient * (1.0 + 0.01 * gradient));
    assert_close("warps", &found, &over_world(65, |x, _| x * gradient), 0.05);
}

#[test]
fn ten_nested_slopes() {
    let found = bake_chain(
        r#""n0": (kind: "noise/fbm", values: {"amplitude": 200}),"#,
        10,
        r#"(kind: "terrain/slope", links: {"height": "@"})"#,
    );
    assert!(found.iter().all(|slope| (0.0..90.0).contains(slope)) && found.iter().any(|&slope| slope > 10.0));
    // The slope of a plane is constant, so every slope after it is 0.
    assert_close(
        "plane",
        &bake_chain(X, 10, r#"(kind: "terrain/slope", links: {"height": "@"})"#),
        &over_world(65, |_, _| 0.0),
        0.01,
    );
}

#[test]
fn a_sum_of_64_fbm_nodes() {
    let noises: String = (1..=64).map(|index| format!(r#""f{index}": (kind: "noise/fbm"),"#)).collect();
    let sum = |count| {
        bake_chain(
            &format!(r#"{noises} "n0": (kind: "input/number"),"#),
            count,
            r#"(kind: "math/add", links: {"a": "@", "b": "f#"})"#,
        )
    };
    assert_close("sum", &sum(64), &sum(1).iter().map(|one| 64.0 * one).collect::<Vec<_>>(), 1e-3);
}
