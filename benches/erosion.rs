//! Times hydraulic erosion against fastscapelib, and each raster node of the land on more and more cells:
//! `cargo bench --bench erosion`.
//!
//! The peer runs in `python3`, or in `$PYTHON`, which needs `pip install fastscapelib`.

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use orogen::{Engine, Project};

const SIDE: &str = "8192";
const ROUNDS: u32 = 3;

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("project.ron");
    let heights = folder.path().join("heights.r32");
    let nodes = r#""hills": (kind: "noise/fbm", values: {"wavelength": 2048, "amplitude": 900, "seed": 1}),
        "eroded": (kind: "erosion/hydraulic", links: {"height": "hills"})"#;
    std::fs::write(&path, format!("Project(version: 1, world: (size: ({SIDE}, {SIDE})), nodes: {{{nodes}}})"))?;
    let mut project = Project::open(path)?;
    let mut engine = Engine::new()?;

    let samples = engine.bake(&project, "hills", [1024; 2])?.samples;
    std::fs::write(&heights, samples.iter().flat_map(|sample| sample.to_le_bytes()).collect::<Vec<_>>())?;
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/fastscape.py");
    let peer = Command::new(std::env::var("PYTHON").unwrap_or("python3".into()))
        .arg(script)
        .arg(heights)
        .arg(SIDE)
        .output()?;
    if !peer.status.success() {
        return Err(format!("the peer failed: {}", String::from_utf8_lossy(&peer.stderr)).into());
    }
    let peer: f64 = String::from_utf8(peer.stdout)?.trim().parse()?;

    // Baking its input and making its four outputs ready are counted. A new seed defeats the cache.
    let mut best = [f64::MAX; 3];
    for seed in 0..ROUNDS {
        for (resolution, best) in [512, 1024, 2048].into_iter().zip(&mut best) {
            project.set(&format!("eroded.resolution={resolution}"))?;
            project.set(&format!("eroded.seed={seed}"))?;
            let began = Instant::now();
            engine.bake(&project, "eroded", [16; 2])?;
            *best = best.min(began.elapsed().as_secs_f64());
        }
    }
    let [small, middle, large] = best;
    println!("50 fastscapelib steps at 1024²: {peer:.1} s");
    println!("Orogen at 1024²: {middle:.2} s, or {:.3} of that", middle / peer);
    println!(
        "From 512² to 1024²: {:.1} times the time. From 1024² to 2048²: {:.1} times.",
        middle / small,
        large / middle
    );
    other_nodes(&mut engine, &folder.path().join("other.ron"))
}

/// Each works on eroded mountains with a sea, which are not counted.
fn other_nodes(engine: &mut Engine, path: &Path) -> Result<(), Box<dyn Error>> {
    let on_height = [
        "erosion/amplify",
        "erosion/debris",
        "erosion/glaciers",
        "erosion/coast",
        "water/meandering",
        "water/braided",
        "color/carry",
    ];
    let on_source = ["filter/equalize", "filter/median", "filter/grow", "filter/shrink"];
    println!("| node | seconds at 1024² | times that at 512² | at 2048², times that at 1024² |\n|---|---|---|---|");
    for (kind, input) in
        on_height.map(|kind| (kind, "height")).into_iter().chain(on_source.map(|kind| (kind, "source")))
    {
        let nodes = format!(
            r#""hills": (kind: "noise/fbm", values: {{"wavelength": 4096, "amplitude": 1800, "seed": 1}}),
            "eroded": (kind: "erosion/hydraulic", values: {{"steepest": 45}}, links: {{"height": "hills"}}),
            "it": (kind: "{kind}", values: {{"resolution": 16}}, links: {{"{input}": "eroded"}})"#
        );
        std::fs::write(path, format!("Project(version: 1, world: (size: ({SIDE}, {SIDE})), nodes: {{{nodes}}})"))?;
        let mut project = Project::open(path)?;
        engine.bake(&project, "it", [16; 2])?;
        let mut seconds = [0.0; 3];
        for (resolution, seconds) in [512, 1024, 2048].into_iter().zip(&mut seconds) {
            project.set(&format!("it.resolution={resolution}"))?;
            let began = Instant::now();
            engine.bake(&project, "it", [16; 2])?;
            *seconds = began.elapsed().as_secs_f64();
        }
        let [small, middle, large] = seconds;
        println!("| {kind} | {middle:.1} | {:.1} | {:.1} |", middle / small, large / middle);
    }
    Ok(())
}
