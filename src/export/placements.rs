//! Lists where each tree and rock of the world stands, exactly as the picture has them.

use std::io::{self, Write};
use std::path::Path;

use glam::{IVec2, Vec2, Vec3Swizzles};

use super::job::{ExportError, Job, refuse};
use crate::compile::Picture;
use crate::document::ListFormat;
use crate::eval::{Evaluator, Scatter, Thing};
use crate::files;

const COLUMNS: [&str; 11] = ["form", "x", "y", "z", "height", "radius", "heading", "age", "red", "green", "blue"];
const MOST_CELLS: f32 = 1e8;

pub fn file_name(format: ListFormat) -> &'static str {
    match format {
        ListFormat::Csv => "placements.csv",
        ListFormat::Json => "placements.json",
    }
}

/// Returns how many there are.
pub fn write(evaluator: &mut Evaluator, job: Job<'_>, format: ListFormat, folder: &Path) -> Result<usize, ExportError> {
    let (mut network, mut picture) = (job.network.clone(), Picture::of(job.network)?);
    network.plant(&mut picture)?;
    let wires = Vec::from_iter(picture.elements.scatters().cloned());
    if wires.is_empty() {
        return refuse("there are no placements to list: wire a Forest or a Rocks node to the output");
    }
    let (half, mut things) = (Vec2::from(network.checked.world.extent()) / 2.0, Vec::new());
    for field in evaluator.prepare_all(&network, &wires, job.folder, job.task)? {
        let scatter = Scatter::new(evaluator, field, job.task)?;
        if (2.0 * half / scatter.spacing).element_product() > MOST_CELLS {
            let spacing = scatter.spacing;
            return refuse(format!(
                "at a spacing of {spacing} m the world has over {MOST_CELLS} places to list: space them wider"
            ));
        }
        let reach = (half / scatter.plot_side()).ceil().as_ivec2();
        for row in -reach.y..reach.y {
            job.task.progress("Placing", (row + reach.y) as f32 / (2 * reach.y) as f32)?;
            let plots = Vec::from_iter((-reach.x..reach.x).map(|column| IVec2::new(column, row)));
            let found = scatter.things(evaluator, &plots, &job.task.quiet())?;
            things.extend(
                found.iter().flat_map(|plot| plot.iter()).filter(|thing| thing.foot.xz().abs().cmple(half).all()),
            );
        }
    }
    files::write_atomically(&folder.join(file_name(format)), |out| list(out, &things, format))?;
    Ok(things.len())
}

fn list(out: &mut impl Write, things: &[Thing], format: ListFormat) -> io::Result<()> {
    let is_csv = format == ListFormat::Csv;
    if is_csv { writeln!(out, "{}", COLUMNS.join(",")) } else { writeln!(out, "[") }?;
    for (index, it) in things.iter().enumerate() {
        let numbers = [it.foot.to_array(), [it.height, it.radius, it.heading]]
            .into_iter()
            .flatten()
            .chain([it.age])
            .chain(it.color.to_array());
        if is_csv { write!(out, "{}", it.form_name()) } else { write!(out, r#"{{"form":"{}""#, it.form_name()) }?;
        for (column, number) in COLUMNS[1..].iter().zip(numbers) {
            if is_csv { write!(out, ",{number:.3}") } else { write!(out, r#","{column}":{number:.3}"#) }?;
        }
        writeln!(
            out,
            "{}",
            if is_csv {
                ""
            } else if index + 1 < things.len() {
                "},"
            } else {
                "}"
            }
        )?;
    }
    if is_csv { Ok(()) } else { writeln!(out, "]") }
}
