//! Measures what blends and layers cost, as ratios within one run: `cargo bench --bench surfaces`.
//!
//! The cases are interleaved over many rounds, and the least time of each counts, since a busy machine only ever adds
//! time. `docs/engineering/measurements.md` has the figures.

use std::error::Error;
use std::path::Path;
use std::time::Instant;

use orogen::{Engine, Project};

type BenchResult<T> = Result<T, Box<dyn Error>>;

const ROUNDS: usize = 25;
const FRAME: [u32; 2] = [480, 270];

/// A name, the blend node's kind and its values. The first is the baseline.
const BLENDS: [(&str, &str, &str); 8] = [
    ("blend map", "map", ""),
    ("hybrid height", "hybrid", ""),
    ("FBPB", "fbpb", ""),
    ("FBPB with wear", "fbpb", r#""wear": 0.5"#),
    ("DPT, 1 layer", "dpt", r#""layers": 1"#),
    ("DPT, 2 layers", "dpt", r#""layers": 2"#),
    ("DPT at centres, 1 layer", "dpt", r#""layers": 1, "sampling": "centres""#),
    ("DPT at centres, 2 layers", "dpt", r#""layers": 2, "sampling": "centres""#),
];

fn main() -> BenchResult<()> {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    let mut engine = Engine::new()?;
    for material in ["cobbles", "soil"] {
        write_scan(&mut engine, folder, material)?;
    }

    let mut rates = Vec::new();
    for is_lit in [false, true] {
        let scenes = BLENDS.iter().map(|(_, kind, values)| project(folder, 200.0, &scene(kind, values, is_lit)));
        let times = best_times(&scenes.collect::<BenchResult<Vec<_>>>()?, |scene| {
            Ok(engine.render(scene, FRAME).map(drop)?)
        })?;
        rates.push(times.iter().map(|time| 100.0 * times[0] / time).collect::<Vec<_>>());
    }
    println!("| frame rate against the blend map's | unlit | lit, with normal maps |\n|---|---|---|");
    for (index, (name, ..)) in BLENDS.iter().enumerate() {
        println!("| {name} | {:.0}% | {:.0}% |", rates[0][index], rates[1][index]);
    }

    let stacks = [project(folder, 4000.0, &stack(10))?, project(folder, 4000.0, &stack(30))?];
    let times = best_times(&stacks, |stack| Ok(engine.bake(stack, "parts.material", [768; 2]).map(drop)?))?;
    println!("\nBaking 30 displaced layers takes {:.1} times as long as 10.", times[1] / times[0]);
    Ok(())
}

/// Gives each project's least time, in seconds.
fn best_times(projects: &[Project], mut job: impl FnMut(&Project) -> BenchResult<()>) -> BenchResult<Vec<f64>> {
    let mut times = vec![f64::MAX; projects.len()];
    for _ in 0..ROUNDS {
        for (project, best) in projects.iter().zip(&mut times) {
            let began = Instant::now();
            job(project)?;
            *best = best.min(began.elapsed().as_secs_f64());
        }
    }
    Ok(times)
}

fn project(folder: &Path, side: f32, nodes: &str) -> BenchResult<Project> {
    let camera = "(target: (0, 0, 0), heading: 20, pitch: 35, distance: 8)";
    let path = folder.join("project.ron");
    std::fs::write(
        &path,
        format!("Project(version: 1, world: (size: ({side}, {side})), camera: {camera}, nodes: {{{nodes}}})"),
    )?;
    Ok(Project::open(path)?)
}

/// The paper blends textures, so a procedural material is baked to a set of them.
fn write_scan(engine: &mut Engine, folder: &Path, material: &str) -> BenchResult<()> {
    const SIDE: u32 = 1024;
    let nodes = format!(
        r#""it": (kind: "material/{material}"),
        "tile": (kind: "warp/repeat", values: {{"size": 2}}, links: {{"source": "it"}}),
        "parts": (kind: "material/split", links: {{"material": "tile"}}),
        "grey": (kind: "material/pbr", links: {{"albedo": "parts.height"}})"#
    );
    let tile = project(folder, 2.0, &nodes)?;
    for (map, wire, gamma) in [("color", "tile", 2.2), ("height", "grey", 1.0)] {
        let samples = engine.bake(&tile, wire, [SIDE; 2])?.samples;
        let codes: Vec<u8> = samples.iter().map(|sample| (255.0 * sample.powf(1.0 / gamma)) as u8).collect();
        image::save_buffer(folder.join(format!("{material}_{map}.png")), &codes, SIDE, SIDE, image::ColorType::Rgb8)?;
    }
    Ok(())
}

/// Ground that fills the frame, all of it in transition.
fn scene(blend: &str, values: &str, is_lit: bool) -> String {
    let (material, lighting) = if is_lit { ("blend", "principled") } else { ("colour", "unlit") };
    format!(
        r#""hills": (kind: "noise/fbm", values: {{"wavelength": 40, "amplitude": 2, "octaves": 3}}),
        "drift": (kind: "noise/fbm", values: {{"wavelength": 6, "octaves": 2}}),
        "weight": (kind: "math/remap", links: {{"value": "drift"}}),
        "base": (kind: "material/scan", values: {{"path": "soil_color.png"}}),
        "top": (kind: "material/scan", values: {{"path": "cobbles_color.png"}}),
        "blend": (kind: "blend/{blend}", values: {{{values}}},
            links: {{"base": "base", "top": "top", "weight": "weight"}}),
        "parts": (kind: "material/split", links: {{"material": "blend"}}),
        "colour": (kind: "material/pbr", links: {{"albedo": "parts.albedo"}}),
        "light": (kind: "lighting/{lighting}"),
        "out": (kind: "output/terrain", links: {{"height": "hills", "material": "{material}", "lighting": "light"}})"#
    )
}

/// Every layer has a noise and a displacement of its own, and looks at the slope that those before it left.
fn stack(layers: usize) -> String {
    let layer = |index: usize| {
        let below = index - 1;
        format!(
            r#""noise{index}": (kind: "noise/fbm", values: {{"seed": {index}, "wavelength": 300, "octaves": 4}}),
            "paint{index}": (kind: "material/pbr", values: {{"albedo": 0.{index}}}),
            "layer{index}": (kind: "surface/layer", values: {{"slope": (0, 30), "noise_scale": 1, "noise_bias": 0.5}},
                links: {{"below": "layer{below}", "material": "paint{index}", "noise": "noise{index}",
                    "displacement": "noise{index}"}}),"#
        )
    };
    format!(
        r#""hills": (kind: "noise/fbm", values: {{"amplitude": 300}}),
        "layer0": (kind: "surface/ground", links: {{"height": "hills"}}),
        {} "parts": (kind: "surface/split", links: {{"surface": "layer{layers}"}})"#,
        (1..=layers).map(layer).collect::<String>()
    )
}
