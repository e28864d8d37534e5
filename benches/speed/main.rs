//! Times the compiler, the evaluator and the editor's edits, beside other programs that do the same work.
//! `scripts/benchmarks` sets those up and runs this.
//!
//! Each line is a row of the table in `docs/engineering/measurements.md`. After `--`, name `codegen`, `noise` or `edits` to run only
//! that.

mod hand_written;

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use orogen::{Engine, Project, ViewportBenchmark};

type BenchResult<T> = Result<T, Box<dyn Error>>;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const VIEWPORT: [u32; 2] = [1106, 418];

fn main() -> BenchResult<()> {
    let folder = tempfile::tempdir()?;
    let named = Vec::from_iter(std::env::args().skip(1).filter(|word| word != "--bench"));
    let parts = [("codegen", codegen as fn(&Path) -> _), ("noise", noise), ("edits", edits)];
    let mut wanted = parts.iter().filter(|(name, _)| named.is_empty() || named.iter().any(|word| word == name));
    wanted.try_for_each(|(_, part)| part(folder.path()))
}

/// Gives the least time of several runs, in milliseconds.
fn best_time<T>(runs: usize, mut work: impl FnMut() -> BenchResult<T>) -> BenchResult<f64> {
    (0..runs).try_fold(f64::MAX, |least, _| {
        let began = Instant::now();
        std::hint::black_box(work()?);
        Ok(least.min(1e3 * began.elapsed().as_secs_f64()))
    })
}

/// Runs the program that an environment variable names, and gives the milliseconds that it prints on a line alone.
fn peer_time(program: &str, arguments: &[&str]) -> BenchResult<f64> {
    let path = std::env::var_os(program).ok_or(format!("{program} is not set: run scripts/benchmarks"))?;
    let output = Command::new(path).args(arguments).current_dir(ROOT).output()?;
    let found = String::from_utf8(output.stdout)?.lines().find_map(|line| line.parse().ok());
    found.ok_or_else(|| format!("{program} gave no time: {}", String::from_utf8_lossy(&output.stderr)).into())
}

fn project(folder: &Path, nodes: &str) -> BenchResult<Project> {
    std::fs::write(folder.join("p.ron"), format!("Project(version: 1, nodes: {{{nodes}}})"))?;
    Ok(Project::open(folder.join("p.ron"))?)
}

/// The graph is a chain of noises, each scaled and added to the sum so far, as in `materialx_peer.py`.
fn codegen(folder: &Path) -> BenchResult<()> {
    let time = |count: usize| {
        let term = |at: usize| {
            format!(
                r#""n{at}": (kind: "noise/gradient", values: {{"seed": {at}}}),
                "m{at}": (kind: "math/multiply", values: {{"b": 0.5}}, links: {{"a": "n{at}"}}),
                "s{at}": (kind: "math/add", links: {{"a": "s{}", "b": "m{at}"}}),"#,
                at - 1
            )
        };
        let ends = r#""s0": (kind: "input/number"), "grey": (kind: "material/pbr"),
            "out": (kind: "output/terrain", links: {"material": "grey", "height""#;
        let project = project(
            folder,
            &format!(r#"{} {ends}: "s{}"}})"#, (1..=count / 3).map(term).collect::<String>(), count / 3),
        )?;
        BenchResult::Ok([
            best_time(19, || Ok(orogen::unvalidated_shader(&project)?))?,
            best_time(5, || Ok(project.compile()?))?,
        ])
    };
    let small = time(1000)?;
    let large = time(10_000)?;
    let theirs = peer_time("PYTHON", &["benches/materialx_peer.py", "1000"])?;
    for ((what, small), large) in ["graph to WGSL", "the same, and then validated by naga"].iter().zip(small).zip(large)
    {
        println!(
            "| {what}, 1,000 nodes | 5 times as fast as MaterialX | {:.1} times: {small:.1} ms against {theirs:.0} |",
            theirs / small
        );
        println!("| 10,000 nodes | at most 12 times that | {:.1} times: {large:.0} ms |", large / small);
    }
    Ok(())
}

fn noise(folder: &Path) -> BenchResult<()> {
    let project = project(folder, r#""hills": (kind: "noise/fbm", values: {"wavelength": 1024})"#)?;
    let mut engine = Engine::new()?;
    let own = best_time(9, || Ok(engine.bake(&project, "hills", [2048; 2])?))?;
    let baseline = hand_written::HandWrittenFbm::new()?;
    let plain = best_time(9, || baseline.run())?;
    let simd = peer_time("SIMDNOISE", &[])?;
    let blender = peer_time("BLENDER", &["--background", "--factory-startup", "--python", "benches/blender_peer.py"])?;
    println!(
        "| 8-octave fBm at 2048² | 80% of a hand-written shader's speed | {:.0}%: {own:.0} ms against {plain:.0} |",
        100.0 * plain / own
    );
    println!("| the same | faster than `simdnoise` on two threads | {:.2} times its speed: {simd:.0} ms |", simd / own);
    println!("| the same | 25 times as fast as Blender's bake | {:.1} times: {blender:.0} ms |", blender / own);
    Ok(())
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

/// The resident memory of this process in GiB. It is known only on Linux.
fn resident_gib() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    let kibibytes: f64 = line.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes / f64::from(1 << 20))
}

/// Times edits to the opening example. The driver's own cache of shaders should be off.
fn edits(folder: &Path) -> BenchResult<()> {
    let text = include_str!("../../projects/alpine.ron");
    let mut alpine = Project::open(format!("{ROOT}/projects/alpine.ron"))?;
    let mut flight = ViewportBenchmark::new(&alpine)?;
    flight.rest(VIEWPORT)?;
    let frames = (0..60).map(|_| Ok(flight.orbit(1.0, VIEWPORT, true)?.0.as_secs_f64()));
    let frame = median(frames.collect::<BenchResult<_>>()?);
    let mut drag = |count: usize, setting: &dyn Fn(usize) -> String| {
        let mut edit = |step| {
            alpine.set(&setting(step))?;
            Ok(flight.edit(&alpine, VIEWPORT)?)
        };
        let (times, built): (Vec<_>, Vec<usize>) =
            (0..count).map(&mut edit).collect::<BenchResult<Vec<_>>>()?.into_iter().unzip();
        Ok::<_, Box<dyn Error>>((
            median(times.iter().map(|time| time.as_secs_f64()).collect()),
            built.iter().sum::<usize>(),
        ))
    };
    let (color, built) = drag(30, &|step| format!("rock.color=0.{}", 100 + step))?;
    println!(
        "| colour slider to first frame | 2 camera frames, no compile | {:.1} frames of {:.0} ms; \
        {built} pipelines built |",
        color / frame,
        1e3 * frame
    );
    let (height, _) = drag(30, &|step| format!("range.height={}", 2801 + step))?;
    println!("| height slider, with erosion downstream | 5 camera frames | {:.1} frames |", height / frame);

    let mut memory = Vec::new();
    for round in 0..4 {
        let setting = |step: usize| match (round * 500 + step, step % 20) {
            (step, 0) => format!("range.height={}", 3000 + step),
            (step, 1..4) => format!("sun.azimuth={}", step % 360),
            (step, _) => format!("grass.dryness=0.{step:04}"),
        };
        drag(500, &setting)?;
        memory.extend(resident_gib().map(|size| format!("{size:.2}")));
    }
    println!("| 2,000 edits in a row | levels off, under 1 GiB | {} GiB, after each 500 |", memory.join(", "));

    std::fs::write(
        folder.join("p.ron"),
        text.replace(r#""mask": "cold", "material": "snowpack""#, r#""mask": "mild", "material": "snowpack""#),
    )?;
    let rewired = Project::open(folder.join("p.ron"))?;
    flight.edit(&Project::open(format!("{ROOT}/projects/alpine.ron"))?, VIEWPORT)?;
    let (took, built) = flight.edit(&rewired, VIEWPORT)?;
    println!(
        "| rewire to first frame, cold | 1 s; unchanged passes kept | {:.1} s; {built} pipeline built |",
        took.as_secs_f64()
    );
    Ok(())
}
