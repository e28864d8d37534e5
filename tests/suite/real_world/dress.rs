//! Checks that `orogen dress` keeps what the artist wrote, and says so when a wire changes its source.

use orogen::Project;

use crate::support::{ScratchFolder, assert_close, bake, deviation, project_text};

const TERRAIN: &str = r#""land": (kind: "noise/gradient", values: {"amplitude": 200.0}),
    // "old": (kind: "noise/fbm"), first
    // second
    "ground": (kind: "surface/ground", links: {"height": "land"}),
    "layer": (kind: "surface/layer", links: {"below": "ground"}), // third
    // fourth
    "out": (kind: "output/terrain", links: {"surface": "layer"})"#;

const CONSTANT: &str = r#"Node(title: "Constant", outputs: [(name: "value", type: Float)])"#;

/// Its land is a crater, blurred and with noise added, and its one layer is masked by `mask`.
fn look(mask: &str) -> String {
    project_text(&format!(
        r#""crater": (kind: "landform/crater"), "bumps": (kind: "noise/value", values: {{"seed": 3}}),
        "sum": (kind: "math/add", links: {{"a": "crater", "b": "bumps"}}), "own": (kind: "theirs/half"),
        "ground": (kind: "surface/ground", links: {{"height": "sum"}}),
        "paint": (kind: "surface/layer", links: {{"below": "ground", "mask": "{mask}"}}),
        "out": (kind: "output/terrain", links: {{"surface": "paint"}})"#
    ))
}

fn folder_with(terrain: &str, mask: &str) -> ScratchFolder {
    ScratchFolder::with(&[
        ("a/terrain.ron", &project_text(terrain)),
        ("a/node-library/mine/one.ron", CONSTANT),
        ("a/node-library/mine/one.wgsl", "fn eval() -> f32 { return 1.0; }"),
        ("looks/look.ron", &look(mask)),
        ("looks/node-library/theirs/half.ron", CONSTANT),
        ("looks/node-library/theirs/half.wgsl", "fn eval() -> f32 { return 0.5; }"),
        ("looks/node-library/theirs/unused.ron", CONSTANT),
        ("looks/node-library/theirs/unused.wgsl", "fn eval() -> f32 { return 0.0; }"),
    ])
}

const DRESS: &str = "dress a/terrain.ron --look looks/look.ron -o b/c/dressed.ron";

#[test]
fn comments_and_the_custom_nodes_of_both_projects_are_kept() {
    let folder = folder_with(&format!(r#""one": (kind: "mine/one"), {TERRAIN}"#), "own");
    assert!(!folder.run(DRESS).stderr.contains("warning"));
    let text = folder.read("b/c/dressed.ron");
    assert!(["first", "second", "third", "fourth"].iter().all(|comment| text.contains(comment)), "{text}");
    let dressed = Project::open(folder.path("b/c/dressed.ron")).unwrap();
    assert_eq!(dressed.check(), []);
    assert_eq!([bake(&dressed, "one", 2), bake(&dressed, "own", 2)], [[1.0; 4], [0.5; 4]]);
    assert_eq!(folder.list("b/c/node-library/theirs"), ["half.ron", "half.wgsl"]);
}

#[test]
fn a_mask_from_the_old_land_is_matched_or_switched_off_and_never_in_silence() {
    let folder = folder_with(TERRAIN, "crater.mask");
    let warning = folder.run(DRESS).stderr;
    assert!(warning.contains("paint.mask read crater.mask") && warning.contains("no landform/crater"), "{warning}");
    assert!(folder.read("b/c/dressed.ron").contains(r#""mask": "crater.mask""#));
    let dressed = Project::open(folder.path("b/c/dressed.ron")).unwrap();
    assert_close("the mask", &bake(&dressed, "crater.mask", 9), &[0.0; 81], 0.0);

    let folder = folder_with(
        &TERRAIN.replace(r#"gradient", values: {"amplitude": 200.0}"#, r#"X""#).replace("noise/X", "landform/crater"),
        "crater.mask",
    );
    assert!(folder.run(DRESS).stderr.contains("now reads land.mask"));
    assert!(folder.read("b/c/dressed.ron").contains(r#""mask": "land.mask""#));

    let folder = folder_with(TERRAIN, "crater");
    assert!(folder.run(DRESS).stderr.contains("read crater on the look's land, and now reads land"));
}

#[test]
fn noise_that_the_old_land_shared_with_a_mask_comes_along_unchanged() {
    let folder = folder_with(TERRAIN, "bumps");
    assert!(!folder.run(DRESS).stderr.contains("warning"));
    let [look, dressed] = ["looks/look.ron", "b/c/dressed.ron"].map(|name| Project::open(folder.path(name)).unwrap());
    assert_eq!(bake(&dressed, "bumps", 9), bake(&look, "bumps", 9));
}

#[test]
fn it_may_replace_its_own_project_but_no_other_input() {
    let folder = folder_with(TERRAIN, "own");
    let before = folder.contents();
    for output in ["looks/look.ron", "looks/node-library/theirs/half.ron", "a/node-library/mine/one.ron"] {
        folder.refuses("would replace", &format!("dress a/terrain.ron --look looks/look.ron --force -o {output}"));
    }
    assert!(folder.contents() == before);
    folder.run("dress a/terrain.ron --look looks/look.ron --force -o a/terrain.ron");
    assert!(folder.read("a/terrain.ron").contains("paint"));
    folder.run("check a/terrain.ron");
}

/// Its land spans about 100 m. Its ramp, its flow, its sea and its sun all depend on that land or go with it.
const COAST: &str = r#""hills": (kind: "noise/gradient", values: {"amplitude": 80, "wavelength": 400}),
    "eroded": (kind: "erosion/hydraulic", values: {"resolution": 64, "gully_size": 40}, links: {"height": "hills"}),
    "bands": (kind: "color/ramp", values: {"from": (0, 40)}, links: {"value": "eroded"}),
    "rock": (kind: "material/pbr", links: {"albedo": "bands"}),
    "ground": (kind: "surface/ground", links: {"height": "eroded", "material": "rock"}),
    "silt": (kind: "surface/layer", links: {"below": "ground", "mask": "eroded.flow"}),
    "sea": (kind: "scene/water", values: {"clarity": 3}), "dusk": (kind: "lighting/sun", values: {"elevation": 2}),
    "out": (kind: "output/terrain", links: {"surface": "silt", "water": "sea", "sun": "dusk"})"#;

const HIGHLAND: &str = r#""bumps": (kind: "noise/gradient", values: {"amplitude": 600, "wavelength": 500, "seed": 5}),
    "land": (kind: "math/add", values: {"b": 2000}, links: {"a": "bumps"}), "noon": (kind: "lighting/sun"),
    "out": (kind: "output/terrain", links: {"height": "land", "sun": "noon"})"#;

#[test]
fn a_look_fits_its_colours_and_its_sea_to_the_new_land_and_makes_its_masks_anew() {
    let folder = ScratchFolder::with(&[("look.ron", &project_text(COAST)), ("land.ron", &project_text(HIGHLAND))]);
    assert!(!folder.run("dress land.ron --look look.ron --bring sun,water -o all.ron").stderr.contains("warning"));
    let [look, dressed] = ["look.ron", "all.ron"].map(|name| Project::open(folder.path(name)).unwrap());
    assert_eq!(dressed.check(), []);
    let [old_bands, new_bands] = [&look, &dressed].map(|project| bake(project, "bands", 64));
    assert!((0.7..1.4).contains(&(deviation(&new_bands) / deviation(&old_bands))));
    assert!(deviation(&bake(&dressed, "eroded.flow", 64)) > 0.05);
    assert_eq!(bake(&dressed, "out.surface", 16), bake(&dressed, "land", 16));
    let text = folder.read("all.ron");
    let level: f32 = text.split(r#""level": "#).nth(1).unwrap().split([',', '}']).next().unwrap().parse().unwrap();
    let land = bake(&dressed, "land", 64);
    // On the old land the ramp starts at the shore, so it must here.
    let per_cell = new_bands.len() / land.len();
    for (height, band) in land.iter().zip(new_bands.iter().step_by(per_cell)) {
        assert!((height - level).abs() < 2.0 || (*band > 0.0) == (*height > level), "{band} at {height} of {level}");
    }
    let flooded = land.iter().filter(|&&height| height < level).count() as f32 / 4096.0;
    assert!((0.3..0.65).contains(&flooded) && text.contains("dusk") && !text.contains("noon"), "{flooded}: {text}");

    folder.run("dress land.ron --look look.ron -o layers.ron");
    let text = folder.read("layers.ron");
    assert!(text.contains("noon") && !text.contains("dusk") && !text.contains("scene/water"), "{text}");
}

#[test]
fn a_terrain_keeps_its_own_water_where_it_is_and_examples_are_looks_by_name() {
    let wet = HIGHLAND.replace(r#""sun": "noon""#, r#""water": "tarn""#)
        + r#", "tarn": (kind: "scene/water", values: {"level": 1900}, links: {"lakes": "bumps"})"#;
    let folder = ScratchFolder::with(&[("look.ron", &project_text(COAST)), ("land.ron", &project_text(&wet))]);
    folder.run("dress land.ron --look look.ron --bring water -o out.ron");
    let text = folder.read("out.ron");
    assert!(text.contains(r#"values: {"clarity": 3, "level": 1900}, links: {"lakes": "bumps"}"#), "{text}");
    for example in ["first-hills", "old-paving", "blends"] {
        folder.run(&format!("dress land.ron --look {example} --force -o out.ron"));
        assert_eq!(Project::open(folder.path("out.ron")).unwrap().check(), [], "{example}");
        assert!(folder.read("out.ron").contains(r#""height": "land""#) && folder.read("out.ron").contains("azimuth"));
    }
    folder.refuses("the examples are alpine", "dress land.ron --look alpin -o other.ron");
}
