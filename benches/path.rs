//! Measures what the number of a path's points costs a sample: `cargo bench --bench path`.
//! `docs/engineering/measurements.md` has the figures.

use std::error::Error;
use std::time::Instant;

use orogen::{Engine, Project};

const SIDE: u32 = 2048;
const RUNS: u32 = 5;

fn main() -> Result<(), Box<dyn Error>> {
    let mut engine = Engine::new()?;
    for output in ["mask", "distance"] {
        let few = seconds(&mut engine, 10, output)?;
        let many = seconds(&mut engine, 1000, output)?;
        println!("{output}: {few:.3} s with 10 points and {many:.3} s with 1000, a ratio of {:.2}", many / few);
    }
    Ok(())
}

/// The shortest time that a bake of the same winding line takes, when it is drawn with so many points.
fn seconds(engine: &mut Engine, points: u32, output: &str) -> Result<f64, Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("path.ron");
    let mut shortest = f64::MAX;
    // Each run moves the line, so that none finds its result in the cache.
    for run in 0..RUNS {
        let point = |index: u32| {
            let along = f64::from(index) / f64::from(points - 1);
            format!("({}, {})", 3600.0 * (along - 0.5), 900.0 * (9.0 * along).sin() + f64::from(run))
        };
        let text = format!(
            r#"Project(version: 1, world: (size: (4000, 4000)), nodes: {{
                "path": (kind: "input/path", values: {{"points": [{}]}}),
            }})"#,
            Vec::from_iter((0..points).map(point)).join(", ")
        );
        std::fs::write(&file, text)?;
        let project = Project::open(&file)?;
        let began = Instant::now();
        engine.bake(&project, &format!("path.{output}"), [SIDE; 2])?;
        shortest = shortest.min(began.elapsed().as_secs_f64());
    }
    Ok(shortest)
}
