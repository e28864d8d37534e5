//! Checks procedural patterns and materials, scanned texture sets, and the nodes that operate on materials.

use image::{ImageBuffer, Rgb};
use orogen::Project;

use crate::support::{
    ScratchFolder, assert_close, bake, correlation, deviation, engine, mean, over_world, project_across, project_text,
    shared_file, with_settings,
};

/// Each material, with the side in metres of a world in which its detail shows.
const MATERIALS: [(&str, f32); 11] = [
    ("bricks", 3.0),
    ("cliff", 40.0),
    ("cobbles", 4.0),
    ("forest", 120.0),
    ("grass", 1.2),
    ("gravel", 3.0),
    ("mud", 4.0),
    ("rock", 12.0),
    ("sand", 6.0),
    ("snow", 6.0),
    ("soil", 2.0),
];

/// A node that gives a material's bump, which no built-in one does.
const BUMP: [(&str, &str); 2] = [
    (
        "node-library/probe/bump.ron",
        r#"Node(title: "", inputs: [(name: "material", type: Material)], outputs: [(name: "bump", type: Vec3)])"#,
    ),
    ("node-library/probe/bump.wgsl", "fn eval(material: Material) -> vec3f { return material.bump; }"),
];

/// Makes a project in which the nodes `bump` and `parts` take apart the node named `it`.
fn probed_project(folder: &ScratchFolder, side: f32, nodes: &str) -> Project {
    let probes = r#""bump": (kind: "probe/bump", links: {"material": "it"}),
        "parts": (kind: "material/split", links: {"material": "it"}),"#;
    let text = project_text(&(probes.to_owned() + nodes)).replace("(1000, 1000)", &format!("({side}, {side})"));
    std::fs::write(folder.path("p.ron"), text).unwrap();
    Project::open(folder.path("p.ron")).unwrap()
}

fn channel(samples: &[f32], index: usize) -> Vec<f32> {
    samples.iter().skip(index).step_by(3).copied().collect()
}

/// Gives the correlation between a material's normals and the gradient of its height, east and south.
fn normal_correlation(project: &Project, size: usize) -> [f32; 2] {
    let bump = bake(project, "bump", size as u32);
    let height = bake(project, "parts.height", size as u32);
    [(0, 1), (2, size)].map(|(axis, stride)| {
        let rises: Vec<f32> = height.iter().zip(&height[2 * stride..]).map(|(before, after)| after - before).collect();
        correlation(&channel(&bump, axis)[stride..][..rises.len()], &rises)
    })
}

#[test]
fn a_pattern_keeps_its_means_from_far_away_and_its_normals_follow_its_height() {
    let folder = ScratchFolder::with(&BUMP);
    for (pattern, side) in
        [("cells", 5.0), ("bricks", 2.0), ("cracks", 4.0), ("scatter", 3.0), ("stripes", 3.0), ("blades", 1.0)]
    {
        let [near, far] =
            [side, 1e4].map(|side| probed_project(&folder, side, &format!(r#""it": (kind: "pattern/{pattern}")"#)));
        for wire in ["it.mask", "parts.height", "parts.occlusion"] {
            let close = mean(&bake(&near, wire, 500));
            let distant = bake(&far, wire, 8);
            assert_close(&format!("{pattern} {wire}"), &distant, &[close; 64], 0.035);
        }
        // Blades overlap, so their height is all steps.
        let agreement = normal_correlation(&near, 500);
        assert!(pattern == "blades" || agreement.iter().all(|&agreement| agreement > 0.5), "{pattern}: {agreement:?}");
    }
}

#[test]
fn each_material_has_relief_and_a_real_albedo_and_tiles() {
    let folder = ScratchFolder::with(&BUMP);
    for (material, side) in MATERIALS {
        let nodes = format!(
            r#""own": (kind: "material/{material}"),
            "it": (kind: "warp/repeat", values: {{"size": {side}}}, links: {{"source": "own"}})"#
        );
        // The tile's borders lie between the first two samples of each row and column, and between the last two.
        let project = probed_project(&folder, side * 301.0 / 300.0, &nodes);
        let green = channel(&bake(&project, "it", 302), 1);
        let natural = match material {
            "forest" => 0.03..0.1,
            "sand" => 0.25..0.45,
            "snow" => 0.75..0.85,
            _ => 0.06..0.3,
        };
        assert!(natural.contains(&mean(&green)), "{material} reflects {}", mean(&green));
        let tilt = channel(&bake(&project, "bump", 302), 0);
        assert!(deviation(&tilt) > 0.02 && deviation(&bake(&project, "parts.height", 302)) > 0.01, "{material}");
        for (map, (along, across)) in [(&green, (302, 1)), (&green, (1, 302)), (&tilt, (302, 1)), (&tilt, (1, 302))] {
            let step = |line: usize| {
                (0..302)
                    .map(|at| (map[at * along + line * across] - map[at * along + (line + 1) * across]).abs())
                    .sum::<f32>()
            };
            let worst = (1..300).map(step).fold(0.0, f32::max);
            assert!(step(0) < 1.2 * worst, "{material} has a seam: {} against {worst}", step(0));
        }
    }
}

#[test]
fn a_material_output_repeats_after_its_period_and_shows_a_ball() {
    let nodes = r#""noise": (kind: "noise/fbm", values: {"wavelength": 1}),
        "paint": (kind: "material/pbr", links: {"albedo": "noise"}),
        "out": (kind: "output/material", values: {"period": 3}, links: {"material": "paint"})"#;
    let project = project_across(6.0, nodes);
    let map = bake(&project, "out.material", 41);
    assert_close("south", &map[..3 * 41 * 20], &map[3 * 41 * 20..][..3 * 41 * 20], 1e-4);
    assert!(deviation(&map) > 0.02 && project.compile().unwrap().contains("fn tile_material"));

    // The sun is at the left, so a ball is brighter there, and its shadow lies to the right.
    let pixels = engine().render(&with_settings(&project, "paint.albedo=0.3"), [96, 54]).unwrap().pixels;
    let [left, right, lit, shadow] = [[39, 21], [57, 21], [15, 45], [68, 30]].map(|[x, y]| pixels[96 * y + x][0]);
    assert!(left > right + 50 && lit > shadow + 30, "{left} {right} {lit} {shadow}");
}

fn write_image(folder: &ScratchFolder, name: &str, side: u32, colour: impl Fn(u32, u32) -> [u8; 3]) {
    ImageBuffer::from_fn(side, side, |x, y| Rgb(colour(x, y))).save(folder.path(name)).unwrap();
}

#[test]
fn a_scan_lies_north_up_in_linear_colour_and_follows_its_files() {
    let folder = ScratchFolder::with(&BUMP);
    write_image(&folder, "a_color.png", 64, |x, y| [if x < 32 { 0 } else { 188 }, if y < 32 { 0 } else { 188 }, 0]);
    let nodes = r#""it": (kind: "material/scan", values: {"path": "a_color.png", "size": 4})"#;
    let project = probed_project(&folder, 2.0, nodes);
    let near = bake(&project, "it", 64);
    assert_close("north-east", &near[3 * 63..][..3], &[0.503, 0.0, 0.0], 0.005);
    assert_close("south-west", &near[3 * 64 * 63..][..3], &[0.0, 0.503, 0.0], 0.005);
    assert_close("far", &bake(&probed_project(&folder, 1000.0, nodes), "it", 1), &[0.251, 0.251, 0.0], 0.005);

    write_image(&folder, "a_roughness.png", 16, |_, _| [51; 3]);
    assert_close("roughness", &bake(&project, "parts.roughness", 1), &[0.2], 0.005);
    std::fs::remove_file(folder.path("a_color.png")).unwrap();
    assert!(project.check()[0].message.contains("a_color.png: there is no such file"));
}

#[test]
fn twelve_sets_of_different_sizes_are_drawn_together() {
    let folder = ScratchFolder::with(&[]);
    let mut nodes = r#""here": (kind: "input/position"), "l0": (kind: "surface/ground"),
        "out": (kind: "output/terrain", links: {"surface": "l12"}),
        "parts": (kind: "surface/split", links: {"surface": "l12"}),"#
        .to_owned();
    for set in 1..=12 {
        write_image(&folder, &format!("set{set}_color.png"), 4 << (set % 4), |_, _| [20 * set; 3]);
        let below = set - 1;
        let west = 80 * i32::from(set) - 560;
        nodes += &format!(
            r#""s{set}": (kind: "material/scan", values: {{"path": "set{set}_color.png", "size": 5000}}),
            "m{set}": (kind: "constraint/field", values: {{"range": ({west}, 900)}}, links: {{"value": "here.x"}}),
            "l{set}": (kind: "surface/layer", links: {{"below": "l{below}", "material": "s{set}", "mask": "m{set}"}}),"#
        );
    }
    std::fs::write(folder.path("p.ron"), project_text(&nodes)).unwrap();
    let project = Project::open(folder.path("p.ron")).unwrap();
    let reds = channel(&bake(&project, "parts.material", 101), 0);
    let expected: Vec<f32> = (1..=12).map(|set| ((20.0 * set as f32 / 255.0 + 0.055) / 1.055).powf(2.4)).collect();
    assert_close("sets", &reds.into_iter().skip(6).step_by(8).take(12).collect::<Vec<_>>(), &expected, 0.005);
    engine().render(&project, [16, 16]).unwrap();
    assert_eq!(project.compile().unwrap().matches("@binding").count(), 4);
}

#[test]
#[ignore = "needs ../shared"]
fn real_sets_get_normals_that_follow_their_heights() {
    let folder = ScratchFolder::with(&BUMP);
    // The first two are DirectX, the third is OpenGL, and the last has no normal map.
    for (set, wrong) in [
        ("grass_Grass001", "opengl"),
        ("rock_Rock020", "opengl"),
        ("sand_Ground059", "directx"),
        ("gravel_Gravel023", ""),
    ] {
        let path = shared_file(&format!("data/textures/{set}/albedo.jpg"));
        let project =
            probed_project(&folder, 1.0, &format!(r#""it": (kind: "material/scan", values: {{"path": {path:?}}})"#));
        let found = normal_correlation(&project, 400);
        assert!(found.iter().all(|&agreement| agreement > 0.2), "{set}: {found:?}");
        assert!(
            wrong.is_empty()
                || normal_correlation(&with_settings(&project, &format!("it.normals={wrong}")), 400)[1] < -0.2,
            "{set}"
        );
    }
}

#[test]
fn colour_transfer_adds_the_near_detail_to_the_far_colour() {
    let nodes = r#""noise": (kind: "noise/gradient", values: {"wavelength": 1, "amplitude": 0.1}),
        "shade": (kind: "math/add", values: {"b": 0.7}, links: {"a": "noise"}),
        "near": (kind: "material/pbr", links: {"albedo": "shade"}),
        "far": (kind: "material/pbr", values: {"albedo": 0.2}),
        "it": (kind: "material/scales", links: {"near": "near", "far": "far"})"#;
    let project = project_across(4.0, nodes);
    let expected: Vec<f32> = bake(&project, "noise", 50).iter().map(|noise| 0.2 + noise).collect();
    assert_close("transfer", &channel(&bake(&project, "it", 50), 0), &expected, 1e-5);
}

#[test]
fn anti_tiling_hides_the_repeat_and_keeps_the_contrast_and_the_normals() {
    let nodes = r#""grain": (kind: "material/grain", values: {"size": 0.15, "octaves": 1, "contrast": 1}),
        "tile": (kind: "warp/repeat", values: {"size": 1}, links: {"source": "grain"}),
        "it": (kind: "material/untile", links: {"material": "tile"})"#;
    let project = probed_project(&ScratchFolder::with(&BUMP), 8.0, nodes);
    let [tiled, hidden] = ["tile", "it"].map(|wire| channel(&bake(&project, wire, 401), 0));
    let repeat = |map: &[f32]| correlation(&map[50..], &map[..map.len() - 50]);
    assert!(repeat(&tiled) > 0.8 && repeat(&hidden).abs() < 0.3, "{}", repeat(&hidden));
    assert!(
        deviation(&hidden) > 0.85 * deviation(&tiled)
            && normal_correlation(&project, 401).iter().all(|&found| found > 0.8)
    );
}

#[test]
fn on_a_cliff_triplanar_reads_the_material_upright() {
    let nodes = r#""here": (kind: "input/position"),
        "wall": (kind: "math/multiply", values: {"b": 20}, links: {"a": "here.x"}),
        "south": (kind: "math/remap", values: {"from": (-10000, 10000)}, links: {"value": "here.z"}),
        "paint": (kind: "material/pbr", links: {"roughness": "south"}),
        "it": (kind: "material/triplanar", links: {"material": "paint", "height": "wall"})"#;
    let project = probed_project(&ScratchFolder::with(&BUMP), 1000.0, nodes);
    assert_close("wall", &bake(&project, "parts.roughness", 11), &over_world(11, |x, _| 0.5 - x / 1000.0), 1e-3);
    assert_close(
        "level",
        &bake(&with_settings(&project, "wall.b=0"), "parts.roughness", 11),
        &over_world(11, |_, z| 0.5 + z / 20000.0),
        1e-3,
    );
}
