//! What a moving camera costs: `cargo bench --features benchmarks --bench viewport`.
//!
//! `docs/rendering.md` and `docs/world.md` have the figures. With `PICTURES` set to a folder, some of the frames are saved there.
//! After `--`, name `orbit`, `elements` or `cache` to run only that.

use std::error::Error;
use std::path::Path;

use orogen::{Flight, Project};

type Outcome<T> = Result<T, Box<dyn Error>>;

/// The viewport in a window of 1440 by 900.
const VIEWPORT: [u32; 2] = [1106, 418];
const FIXED: [u32; 2] = [480, 270];

fn main() -> Outcome<()> {
    let (folder, named) =
        (tempfile::tempdir()?, Vec::from_iter(std::env::args().skip(1).filter(|word| word != "--bench")));
    let parts = [("orbit", orbit as fn(&Path) -> _), ("elements", elements), ("cache", cache)];
    let mut wanted = parts.iter().filter(|(name, _)| named.is_empty() || named.iter().any(|word| word == name));
    wanted.try_for_each(|(_, part)| part(folder.path()))
}

fn orbit(_: &Path) -> Outcome<()> {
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
    Ok(())
}

fn cache(folder: &Path) -> Outcome<()> {
    let mut rivals = [layered(folder, 10)?, layered(folder, 200)?];
    let [small, large] = race(&mut rivals)?;
    println!("A warm frame: {small:.1} ms for 10 nodes and {large:.1} ms for 200, or {:.2} times.", large / small);
    Ok(())
}

/// The milliseconds of a moving frame for each. They take turns, and each is judged by its best lap.
fn race<const N: usize>(rivals: &mut [Flight; N]) -> Outcome<[f64; N]> {
    let mut best = [f64::MAX; N];
    for round in 0..4 {
        for (rival, best) in rivals.iter_mut().zip(&mut best) {
            let mut lap = 0.0;
            for degrees in [[2.0; 10], [-2.0; 10]].concat() {
                lap += rival.orbit(degrees, FIXED, false)?.0.as_secs_f64() / 20.0;
                // The first lap fills the cache.
                if round == 0 {
                    rival.warm(FIXED)?;
                }
            }
            *best = best.min(1e3 * lap);
        }
    }
    Ok(best)
}

/// The coast with and without its water and its clouds.
fn elements(folder: &Path) -> Outcome<()> {
    let (water, clouds) = (r#", "water": "sea""#, r#""clouds": "clouds", "#);
    let without = |links: &[&str], form: &str| -> Outcome<Flight> {
        let text = links
            .iter()
            .fold(include_str!("../projects/sunset-coast.ron").to_owned(), |text, link| text.replace(link, ""));
        std::fs::write(folder.join("coast.ron"), text)?;
        let mut project = Project::open(folder.join("coast.ron"))?;
        project.set(&format!("clouds.form={form}"))?;
        Ok(Flight::new(&project)?)
    };
    let mut rivals = [
        without(&[water, clouds], "flat")?,
        without(&[clouds], "flat")?,
        without(&[water], "flat")?,
        without(&[water], "volume")?,
        without(&[], "volume")?,
    ];
    let [bare, others @ ..] = race(&mut rivals)?;
    let [water, flat, volume, all] = others.map(|time| time / bare);
    println!(
        "The coast: {bare:.0} ms bare; {water:.1} times that with water, {flat:.1} with flat clouds, {volume:.1} with volumes, and {all:.1} with water and volumes."
    );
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
