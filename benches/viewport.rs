//! What a moving camera costs: `cargo bench --features benchmarks --bench viewport`.
//!
//! `docs/rendering.md` has the figures. With `PICTURES` set to a folder, some of the frames are saved there.

use std::error::Error;
use std::path::Path;

use orogen::{Flight, Project};

type Outcome<T> = Result<T, Box<dyn Error>>;

/// The viewport in a window of 1440 by 900.
const VIEWPORT: [u32; 2] = [1106, 418];
const FIXED: [u32; 2] = [480, 270];

fn main() -> Outcome<()> {
    let mut flight = Flight::new(&Project::open(concat!(env!("CARGO_MANIFEST_DIR"), "/projects/alpine.ron"))?)?;
    flight.rest(VIEWPORT)?;
    for lap in ["first", "second"] {
        let (mut times, mut widths) = (Vec::new(), Vec::new());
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
        let (rate, slow) = (180.0 / times.iter().sum::<f64>(), 1e3 * times[171]);
        println!(
            "Alpine, {lap} lap: {rate:.1} frames a second, 95% within {slow:.0} ms, about {} pixels wide.",
            widths[90]
        );
    }

    let folder = tempfile::tempdir()?;
    let mut rivals = [layered(folder.path(), 10)?, layered(folder.path(), 200)?];
    // They take turns, and each is judged by its best lap. The first lap fills the cache.
    let mut best = [f64::MAX; 2];
    for round in 0..10 {
        for (rival, best) in rivals.iter_mut().zip(&mut best) {
            let mut lap = 0.0;
            for degrees in [[2.0; 10], [-2.0; 10]].concat() {
                lap += rival.orbit(degrees, FIXED, false)?.0.as_secs_f64() / 20.0;
                if round == 0 {
                    rival.warm(FIXED)?;
                }
            }
            *best = best.min(lap);
        }
    }
    let [small, large] = best.map(|seconds| 1e3 * seconds);
    println!("A warm frame: {small:.1} ms for 10 nodes and {large:.1} ms for 200, or {:.2} times.", large / small);
    Ok(())
}

/// The same hills under more and more layers, each with a noise and a material of its own.
fn layered(folder: &Path, count: usize) -> Outcome<Flight> {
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
    std::fs::write(folder.join("project.ron"), format!("Project(version: 1, nodes: {{{nodes}}})"))?;
    Flight::new(&Project::open(folder.join("project.ron"))?).map_err(Into::into)
}
