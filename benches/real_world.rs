//! Times fitting and classifying, and compares the random forest with scikit-learn's:
//! `cargo bench --features benchmarks --bench real_world -- DEM IMAGE LABELS`.
//!
//! `PYTHON` names an interpreter that has scikit-learn. `docs/engineering/measurements.md` has the figures.

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

/// Gives the seconds that a program took, and its stdout.
fn run(command: &mut Command) -> Result<(f64, String), Box<dyn Error>> {
    let began = Instant::now();
    let output = command.output()?;
    match output.status.success() {
        true => Ok((began.elapsed().as_secs_f64(), String::from_utf8(output.stdout)?)),
        false => Err(String::from_utf8_lossy(&output.stderr).into()),
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let named = Vec::from_iter(std::env::args().skip(1).filter(|word| word != "--bench"));
    let [height, image, labels] = &named[..] else {
        return Err("name an elevation file, an image and its labels".into());
    };
    let folder = tempfile::tempdir()?;
    let ([features, training, predicting], count) =
        orogen::classifier_times([height, image, labels].map(Path::new), folder.path())?;
    let mut python = Command::new(std::env::var_os("PYTHON").unwrap_or("python3".into()));
    let (_, stdout) = run(python
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/forest_peer.py"))
        .arg(folder.path())
        .arg(count.to_string()))?;
    let peer: [f64; 2] = serde_json::from_str(&stdout)?;

    let orogen = |words: &[&str], output: &str| {
        run(Command::new(env!("CARGO_BIN_EXE_orogen"))
            .args(words)
            .args(["--height", height, "--image", image, "-o"])
            .arg(folder.path().join(output)))
    };
    println!("| {count} features for each pixel | under 5 s | {features:.1} s |");
    for (what, own, peer) in [("training 80 trees", training, peer[0]), ("classifying each pixel", predicting, peer[1])]
    {
        println!(
            "| {what} | no slower than scikit-learn | {own:.1} s against {peer:.1} s: {:.1} times as fast |",
            peer / own
        );
    }
    println!("| `orogen fit` | under 5 s | {:.1} s |", orogen(&["fit"], "look.ron")?.0);
    println!("| `orogen classify` | under 30 s | {:.1} s |", orogen(&["classify", "--labels", labels], "cover")?.0);
    Ok(())
}
