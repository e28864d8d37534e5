//! Times the viewport's frames while the camera moves: `cargo bench --features benchmarks --bench viewport`.
//!
//! `docs/engineering/measurements.md` has the figures. With `PICTURES` set to a folder, some of the frames are
//! saved there. After `--`, name `orbit`, `flight`, `elements`, `cache` or `marcher` to run only that.

use std::error::Error;
use std::path::Path;

use glam::{Vec3, Vec4, Vec4Swizzles};
use orogen::{Engine, Project, ViewportBenchmark};

type BenchResult<T> = Result<T, Box<dyn Error>>;

/// The viewport in a window of 1440 by 900.
const VIEWPORT: [u32; 2] = [1106, 418];
const FIXED: [u32; 2] = [480, 270];

fn main() -> BenchResult<()> {
    let folder = tempfile::tempdir()?;
    let named = Vec::from_iter(std::env::args().skip(1).filter(|word| word != "--bench"));
    let parts = [
        ("orbit", orbit as fn(&Path) -> _),
        ("flight", flight),
        ("elements", elements),
        ("cache", cache),
        ("marcher", marcher),
    ];
    let mut wanted = parts.iter().filter(|(name, _)| named.is_empty() || named.iter().any(|word| word == name));
    wanted.try_for_each(|(_, part)| part(folder.path()))
}

fn orbit(_: &Path) -> BenchResult<()> {
    let mut flight =
        ViewportBenchmark::new(&Project::open(concat!(env!("CARGO_MANIFEST_DIR"), "/projects/alpine.ron"))?)?;
    flight.rest(VIEWPORT)?;
    for lap in ["first", "second"] {
        let mut times = Vec::new();
        let mut widths = Vec::new();
        for frame in 0..180 {
            let (took, picture) = flight.orbit(2.0, VIEWPORT, true)?;
            times.push(took.as_secs_f64());
            widths.push(picture.size[0]);
            if let Some(folder) = std::env::var_os("PICTURES").filter(|_| frame % 45 == 10) {
                picture.save(Path::new(&folder).join(format!("{lap}-{frame:03}.png")))?;
            }
        }
        times.sort_by(f64::total_cmp);
        widths.sort();
        let rate = 180.0 / times.iter().sum::<f64>();
        let slow = 1e3 * times[171];
        println!(
            "Alpine, {lap} lap: {rate:.1} frames a second, 95% within {slow:.0} ms, about {} pixels wide.",
            widths[90]
        );
    }
    Ok(())
}

/// Flies from 2 m above the alpine example to 20 km and back. A pop or a jump in exposure shows as a frame that differs
/// from the last by much more than its neighbours do.
fn flight(_: &Path) -> BenchResult<()> {
    const FRAMES: usize = 400;
    let project = Project::open(concat!(env!("CARGO_MANIFEST_DIR"), "/projects/alpine.ron"))?;
    let ground = Engine::new()?.bake(&project, "snow", [4097, 1])?.samples[2048];
    let mut viewport = ViewportBenchmark::new(&project)?;
    let mut last = Vec::new();
    let mut changes = Vec::new();
    for frame in 0..=FRAMES {
        let share = 1.0 - (2.0 * frame as f32 / FRAMES as f32 - 1.0).abs();
        viewport.aim([0.0, ground + 2.0 * 1e4f32.powf(share), 0.0], 12.0 + 20.0 * share, 0.1);
        if frame == 0 {
            viewport.rest(FIXED)?;
        }
        let (_, picture) = viewport.orbit(0.0, FIXED, false)?;
        if let Some(folder) = std::env::var_os("PICTURES") {
            picture.save(Path::new(&folder).join(format!("flight-{frame:03}.png")))?;
        }
        let change = |(a, b): (&[u8; 4], &[u8; 4])| f64::from(a[1].abs_diff(b[1])) / last.len() as f64;
        changes.push(picture.pixels.iter().zip(&last).map(change).sum::<f64>());
        last = picture.pixels;
    }
    let excesses = (2..)
        .zip(changes[1..].array_windows())
        .map(|(frame, [before, own, after])| (2.0 * own / (before + after), frame));
    let (worst, frame) = excesses.max_by(|a, b| a.0.total_cmp(&b.0)).ok_or("there are no frames")?;
    println!("In the flight, frame {frame} changes most against its neighbours: {worst:.2} times as much.");
    Ok(())
}

fn cache(folder: &Path) -> BenchResult<()> {
    let mut flights = [layered(folder, 10)?, layered(folder, 200)?];
    let [small, large] = best_frame_times(&mut flights)?;
    println!("A warm frame: {small:.1} ms for 10 nodes and {large:.1} ms for 200, or {:.2} times.", large / small);
    Ok(())
}

/// Gives the milliseconds of a moving frame for each flight. They are interleaved, and the best lap of each counts.
fn best_frame_times<const N: usize>(flights: &mut [ViewportBenchmark; N]) -> BenchResult<[f64; N]> {
    let mut best = [f64::MAX; N];
    for round in 0..4 {
        for (flight, best) in flights.iter_mut().zip(&mut best) {
            let mut lap = 0.0;
            for degrees in [[2.0; 10], [-2.0; 10]].concat() {
                lap += flight.orbit(degrees, FIXED, false)?.0.as_secs_f64() / 20.0;
                // The first lap fills the cache.
                if round == 0 {
                    flight.warm(FIXED)?;
                }
            }
            *best = best.min(1e3 * lap);
        }
    }
    Ok(best)
}

fn open_project(folder: &Path, text: &str) -> BenchResult<Project> {
    std::fs::write(folder.join("p.ron"), text)?;
    Ok(Project::open(folder.join("p.ron"))?)
}

/// Opens an example with these pins of its output disconnected.
fn example_without(folder: &Path, example: &str, pins: &[&str]) -> BenchResult<ViewportBenchmark> {
    let text = std::fs::read_to_string(format!("{}/projects/{example}.ron", env!("CARGO_MANIFEST_DIR")))?;
    let (before, after) = text.split_once(r#""out": ("#).ok_or("it has no output")?;
    let (start, rest) = after.split_once("links: {").ok_or("its output has no links")?;
    let (links, rest) = rest.split_once('}').ok_or("its links do not end")?;
    let kept = Vec::from_iter(links.split(", ").filter(|link| !pins.iter().any(|pin| link[1..].starts_with(pin))));
    let text = format!(r#"{before}"out": ({start}links: {{{}}}{rest}"#, kept.join(", "));
    Ok(ViewportBenchmark::new(&open_project(folder, &text)?)?)
}

/// Times the lake example with each of its elements, and with all.
fn elements(folder: &Path) -> BenchResult<()> {
    let lake = |pins: &[&str]| example_without(folder, "forest-lake", pins);
    let mut flights = [
        lake(&["water", "clouds", "forest", "rocks"])?,
        lake(&["clouds", "forest", "rocks"])?,
        lake(&["water", "forest", "rocks"])?,
        lake(&["water", "clouds", "rocks"])?,
        lake(&["rocks"])?,
    ];
    let [bare, others @ ..] = best_frame_times(&mut flights)?;
    let [water, clouds, trees, all] = others.map(|time| time / bare);
    println!(
        "The lake: {bare:.0} ms bare; {water:.1} times that with water, {clouds:.1} with clouds, \
        {trees:.1} with trees, and {all:.1} with all."
    );
    Ok(())
}

/// Measures the errors of Lei (2024, §4.2.2) as each setting varies, and times the ray marcher against the mesh.
fn marcher(folder: &Path) -> BenchResult<()> {
    const SIDE: usize = 4001;
    let open = |link: &str| -> BenchResult<Project> {
        let text = format!(
            r#"Project(version: 1, world: (size: (4000, 4000), beyond: Cut),
                camera: (target: (0, 50, 0), heading: 40, pitch: 9, distance: 1900), nodes: {{
            "hills": (kind: "noise/fbm", values: {{"amplitude": 400}}), "it": (kind: "scene/marcher"),
            "out": (kind: "output/terrain", links: {{"height": "hills", {link}}})}})"#
        );
        open_project(folder, &text)
    };
    let meshed = open("")?;
    let marched = open(r#""marcher": "it""#)?;
    let heights = Engine::new()?.bake(&meshed, "hills", [SIDE as u32; 2])?.samples;
    let height_under = |point: Vec3| {
        let [x, z] = [point.x, point.z].map(|at| (at + 2000.0).clamp(0.0, 3999.99));
        let along = |row: usize| {
            let first = row * SIDE + x as usize;
            heights[first] + (heights[first + 1] - heights[first]) * x.fract()
        };
        along(z as usize) + (along(z as usize + 1) - along(z as usize)) * z.fract()
    };
    let march = |settings: &str| -> BenchResult<(f64, Vec<Vec4>)> {
        let mut project = marched.clone();
        settings.split_whitespace().try_for_each(|setting| project.set(&format!("it.{setting}")))?;
        let mut flight = ViewportBenchmark::new(&project)?;
        flight.positions([16; 2])?;
        let (took, places) = flight.positions(FIXED)?;
        Ok((took.as_secs_f64(), places.into_iter().map(Vec4::from).collect()))
    };
    let (_, truth) = march("by_distance=0.0001 by_height=0.02 halvings=12 steps=100000")?;
    let (usual, _) = march("")?;
    println!("| setting | HDE, m | IDE, m | missed | time |\n|---|---|---|---|---|");
    for setting in [
        "",
        "least=1",
        "least=20",
        "by_distance=0.0005",
        "by_distance=0.02",
        "by_height=0.1",
        "by_height=1.5",
        "halvings=0",
        "halvings=12",
        "steps=50",
        "steps=150",
    ] {
        let (took, places) = march(setting)?;
        let pairs = Vec::from_iter(truth.iter().zip(&places).filter(|(truth, _)| truth.w > 0.0));
        let met = Vec::from_iter(pairs.iter().filter(|(_, found)| found.w > 0.0));
        let hde =
            met.iter().map(|(_, found)| (found.y - height_under(found.xyz())).abs()).sum::<f32>() / met.len() as f32;
        let ide = met.iter().map(|(truth, found)| truth.xyz().distance(found.xyz())).sum::<f32>() / met.len() as f32;
        let missed = 100.0 * (1.0 - met.len() as f32 / pairs.len() as f32);
        let name = if setting.is_empty() { "defaults" } else { setting };
        println!("| {name} | {hde:.3} | {ide:.2} | {missed:.3}% | {:.2} |", took / usual);
    }
    let alpine = include_str!("../projects/alpine.ron");
    let (before, after) = alpine.split_once(r#""out": ("#).ok_or("it has no output")?;
    let after = after.replacen("links: {", r#"links: {"marcher": "it", "#, 1);
    let marched_alpine = open_project(folder, &format!(r#"{before}"it": (kind: "scene/marcher"), "out": ({after}"#))?;
    let pairs =
        [("these hills", meshed, marched), ("the alpine example", open_project(folder, alpine)?, marched_alpine)];
    for (name, meshed, marched) in pairs {
        let [mesh, march] =
            best_frame_times(&mut [ViewportBenchmark::new(&meshed)?, ViewportBenchmark::new(&marched)?])?;
        println!(
            "A moving frame of {name}: {mesh:.0} ms with the mesh and {march:.0} ms marched, or {:.1} times.",
            march / mesh
        );
    }
    Ok(())
}

/// The same hills under more and more layers, each with a noise and a material of its own.
fn layered(folder: &Path, count: usize) -> BenchResult<ViewportBenchmark> {
    let layers = (count - 4).div_ceil(3);
    let layer = |index: usize| {
        format!(
            r#""noise{index}": (kind: "noise/fbm", values: {{"seed": {index}, "wavelength": 300, "octaves": 4}}),
            "paint{index}": (kind: "material/pbr", values: {{"albedo": 0.{index}}}),
            "layer{index}": (kind: "surface/layer", values: {{"noise_scale": 2, "noise_bias": 0}},
                links: {{"below": "layer{}", "material": "paint{index}", "noise": "noise{index}"}}),"#,
            index - 1
        )
    };
    let nodes = format!(
        r#""hills": (kind: "noise/fbm", values: {{"amplitude": 300}}), "grey": (kind: "material/pbr"),
        "layer0": (kind: "surface/ground", links: {{"height": "hills", "material": "grey"}}),
        {} "out": (kind: "output/terrain", links: {{"surface": "layer{layers}"}})"#,
        (1..=layers).map(layer).collect::<String>()
    );
    Ok(ViewportBenchmark::new(&open_project(folder, &format!("Project(version: 1, nodes: {{{nodes}}})"))?)?)
}
