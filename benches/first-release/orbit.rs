//! Orbits a project in the first release, along the same arc as `orogen profile`. `scripts/compare-release` builds it
//! as an example of that release.
//!
//! Its arguments are the project, the width, the height and the degrees in one step. It prints the median milliseconds
//! of a frame. With a folder after those, it also saves each frame there.

use std::error::Error;
use std::path::Path;

use orogen::{Flight, Project};

const STEPS_EACH_WAY: usize = 30;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let [project, width, height, step, rest @ ..] = &arguments[..] else { return Err("too few arguments".into()) };
    let size = [width.parse()?, height.parse()?];
    let step: f32 = step.parse()?;
    let lap = [[step; STEPS_EACH_WAY], [-step; STEPS_EACH_WAY]].concat();
    let mut flight = Flight::new(&Project::open(project)?)?;
    for &degrees in &lap {
        flight.orbit(degrees, size, false)?;
        flight.warm(size)?;
    }
    let mut times = Vec::new();
    for (index, &degrees) in lap.iter().enumerate() {
        let (took, picture) = flight.orbit(degrees, size, false)?;
        times.push(took);
        rest.iter().try_for_each(|folder| picture.save(Path::new(folder).join(format!("{index:03}.png"))))?;
    }
    times.sort();
    println!("{}", 1e3 * times[times.len() / 2].as_secs_f64());
    Ok(())
}
