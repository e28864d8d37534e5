//! Measures a large bake's time and memory: `cargo bench --bench bake`. `docs/engineering/measurements.md` has the figures.
//!
//! It needs 1 GiB of disk, and reads the peak of memory from GNU `time`.

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

struct BakeCost {
    samples: f64,
    seconds: f64,
    peak_mib: f64,
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    for example in ["first-hills", "alpine"] {
        // The first run erodes, and fills the driver's cache of shaders.
        bake(folder.path(), example, 65)?;
        let start_up = bake(folder.path(), example, 65)?;
        let small = bake(folder.path(), example, 2049)?;
        let large = bake(folder.path(), example, 16385)?;
        let ratio =
            |overhead: f64| ((large.seconds - overhead) / large.samples) / ((small.seconds - overhead) / small.samples);
        println!(
            "{example}: 2049² in {:.1} s; 16385² in {:.0} s and {:.0} MiB. \
            A sample takes {:.2} times as long, or {:.2} without the start-up.",
            small.seconds,
            large.seconds,
            large.peak_mib,
            ratio(0.0),
            ratio(start_up.seconds),
        );
    }
    Ok(())
}

fn bake(folder: &Path, example: &str, side: u32) -> Result<BakeCost, Box<dyn Error>> {
    let project = format!("{}/projects/{example}.ron", env!("CARGO_MANIFEST_DIR"));
    let arguments =
        ["bake", &project, "--maps", "height", "--size", &side.to_string(), "--cache", "cache", "-o", "maps"];
    let began = Instant::now();
    let output = Command::new("time")
        .args(["--format=%M", env!("CARGO_BIN_EXE_orogen")])
        .args(arguments)
        .current_dir(folder)
        .output()?;
    let seconds = began.elapsed().as_secs_f64();
    let stderr = String::from_utf8(output.stderr)?;
    let kibibytes = stderr.lines().last().and_then(|line| line.parse::<f64>().ok()).filter(|_| output.status.success());
    Ok(BakeCost { samples: f64::from(side).powi(2), seconds, peak_mib: kibibytes.ok_or(stderr)? / 1024.0 })
}
