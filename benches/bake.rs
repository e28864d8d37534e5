//! What a large bake costs: `cargo bench --bench bake`. `docs/export.md` has the figures.
//!
//! It needs 1 GiB of disk, and reads the peak of memory from GNU `time`.

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    for example in ["first-hills", "alpine"] {
        // The first run erodes, and fills the driver's cache of shaders.
        bake(folder.path(), example, 65)?;
        let (start_up, _) = bake(folder.path(), example, 65)?;
        let [small, large] =
            [2049, 16385].map(|side| bake(folder.path(), example, side).map(|cost| (f64::from(side).powi(2), cost)));
        let ((few, (short, _)), (many, (long, peak))) = (small?, large?);
        let ratio = |less: f64| ((long - less) / many) / ((short - less) / few);
        println!(
            "{example}: 2049² in {short:.1} s; 16385² in {long:.0} s and {peak:.0} MiB. A sample takes {:.2} times as long, or {:.2} without the start-up.",
            ratio(0.0),
            ratio(start_up),
        );
    }
    Ok(())
}

/// Gives the seconds, and the most memory in MiB.
fn bake(folder: &Path, example: &str, side: u32) -> Result<(f64, f64), Box<dyn Error>> {
    let project = format!("{}/projects/{example}.ron", env!("CARGO_MANIFEST_DIR"));
    let arguments =
        ["bake", &project, "--maps", "height", "--size", &side.to_string(), "--cache", "cache", "-o", "maps"];
    let began = Instant::now();
    let output = Command::new("time")
        .args(["--format=%M", env!("CARGO_BIN_EXE_orogen")])
        .args(arguments)
        .current_dir(folder)
        .output()?;
    let (seconds, stderr) = (began.elapsed().as_secs_f64(), String::from_utf8(output.stderr)?);
    let kibibytes = stderr.lines().last().and_then(|line| line.parse::<f64>().ok()).filter(|_| output.status.success());
    Ok((seconds, kibibytes.ok_or(stderr)? / 1024.0))
}
