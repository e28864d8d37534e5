//! Compares the viewport's moving frames with the first release's. Run it through `scripts/compare-release`, which
//! builds that release and names its `first-release/orbit.rs` in `RELEASE_ORBIT`.
//!
//! `docs/engineering/measurements.md` has the figures. After `--`, name `times` or `flicker` to run only that. With
//! `PICTURES` set to a folder, the last frame of each side's flicker test is saved there.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;

use orogen::{Project, ViewportBenchmark};

type BenchResult<T> = Result<T, Box<dyn Error>>;

const SIZE: [u32; 2] = [480, 270];
/// The two programs take turns, and the best of each counts, since the machine's own speed drifts.
const ROUNDS: usize = 3;
const STEPS_EACH_WAY: usize = 30;
/// The rows of the alpine example that show distant snow and rock.
const DISTANT_ROWS: std::ops::Range<usize> = 76..125;

fn main() -> BenchResult<()> {
    let named = Vec::from_iter(std::env::args().skip(1).filter(|word| word != "--bench"));
    let parts = [("times", times as fn() -> _), ("flicker", flicker)];
    let mut wanted = parts.iter().filter(|(name, _)| named.is_empty() || named.iter().any(|word| word == name));
    wanted.try_for_each(|(_, part)| part())
}

/// The release's own, since it lacks the nodes of later ones.
fn examples() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("target/first-release/projects")
}

fn output_of(command: &mut Command) -> BenchResult<String> {
    let output = command.output()?;
    if output.status.success() {
        Ok(String::from_utf8(output.stdout)?)
    } else {
        Err(String::from_utf8(output.stderr)?.into())
    }
}

/// The release's median milliseconds.
fn orbit_release(project: &Path, step: f32, frames: Option<&Path>) -> BenchResult<f64> {
    let program = std::env::var_os("RELEASE_ORBIT").ok_or("run this through scripts/compare-release")?;
    let numbers = [SIZE[0].to_string(), SIZE[1].to_string(), step.to_string()];
    Ok(output_of(Command::new(program).arg(project).args(numbers).args(frames))?.trim().parse()?)
}

fn times() -> BenchResult<()> {
    println!(
        "| example | first release, ms | now, ms | ratio | CPU, ms | submits | blocking reads | bytes allocated |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    let mut projects = examples().read_dir()?.map(|entry| Ok(entry?.path())).collect::<BenchResult<Vec<_>>>()?;
    projects.sort();
    for project in projects {
        let mut before = f64::MAX;
        let mut reports = Vec::new();
        for _ in 0..ROUNDS {
            before = before.min(orbit_release(&project, 2.0, None)?);
            let size = format!("{}x{}", SIZE[0], SIZE[1]);
            let mut profile = Command::new(env!("CARGO_BIN_EXE_orogen"));
            let text = output_of(profile.arg("profile").arg(&project).args(["--size", &size, "--json"]))?;
            reports.push(serde_json::from_str::<serde_json::Value>(&text)?);
        }
        let figures = |name: &'static str| reports.iter().filter_map(move |report| report[name].as_f64());
        let [now, cpu] = ["milliseconds", "cpu_milliseconds"].map(|name| figures(name).fold(f64::MAX, f64::min));
        let [submits, reads, bytes] =
            ["submits", "blocking_reads", "allocated_bytes"].map(|name| figures(name).fold(0.0, f64::max));
        let name = project.file_stem().unwrap_or_default().display();
        println!(
            "| {name} | {before:.0} | {now:.0} | {:.2} | {cpu:.1} | {submits} | {reads} | {bytes} |",
            now / before
        );
    }
    Ok(())
}

/// Flicker is the root mean square of each pixel's second difference over time, in a slow orbit. Steady motion adds
/// little to that. Sharpness is the same of its first difference across the picture.
fn flicker() -> BenchResult<()> {
    let alpine = examples().join("alpine.ron");
    for step in [0.01, 0.05] {
        let folder = tempfile::tempdir()?;
        orbit_release(&alpine, step, Some(folder.path()))?;
        let read = |index| Ok(image::open(folder.path().join(format!("{index:03}.png")))?.into_rgba8().into_raw());
        let before = (0..STEPS_EACH_WAY).map(read).collect::<BenchResult<Vec<_>>>()?;

        let mut viewport = ViewportBenchmark::new(&Project::open(&alpine)?)?;
        for degrees in [[step; STEPS_EACH_WAY], [-step; STEPS_EACH_WAY]].concat() {
            viewport.orbit(degrees, SIZE, false)?;
            viewport.warm(SIZE)?;
        }
        let draw = |_| Ok(viewport.orbit(step, SIZE, false)?.1.pixels.into_flattened());
        let now = (0..STEPS_EACH_WAY).map(draw).collect::<BenchResult<Vec<_>>>()?;

        for (name, frames) in [("first release", &before), ("now", &now)] {
            let [flicker, sharpness] = flicker_and_sharpness(frames);
            println!("{step}° a frame, {name}: flicker {flicker:.2} and sharpness {sharpness:.1}, of 255");
            if let Some(folder) = std::env::var_os("PICTURES") {
                let path = Path::new(&folder).join(format!("{name} at {step}.png"));
                image::save_buffer(path, &frames[STEPS_EACH_WAY - 1], SIZE[0], SIZE[1], image::ColorType::Rgba8)?;
            }
        }
    }
    Ok(())
}

fn flicker_and_sharpness(frames: &[Vec<u8>]) -> [f64; 2] {
    let width = SIZE[0] as usize;
    let mut sums = [0.0; 2];
    let mut count = 0.0;
    for [before, frame, after] in frames.array_windows() {
        for pixel in DISTANT_ROWS.flat_map(|row| row * width..(row + 1) * width - 1) {
            let green = |frame: &[u8], pixel: usize| f64::from(frame[4 * pixel + 1]);
            sums[0] += (green(before, pixel) - 2.0 * green(frame, pixel) + green(after, pixel)).powi(2);
            sums[1] += (green(frame, pixel + 1) - green(frame, pixel)).powi(2);
            count += 1.0;
        }
    }
    sums.map(|sum| (sum / count).sqrt())
}
