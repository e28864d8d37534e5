//! Lists where each tree and rock of the world stands, from the same scatter that the renderer draws.
//!
//! Each format is one file here, and one row in [`ListFormat::writer`].

mod csv;
mod json;

use std::io::{self, Write};
use std::path::Path;

use glam::{IVec2, Vec2, Vec3Swizzles};

use super::error::{ExportError, refuse};
use super::job::ExportJob;
use crate::compile::SceneWires;
use crate::document::InstanceListFormat;
use crate::eval::{Evaluator, Instance, ScatterField};
use crate::files;

impl InstanceListFormat {
    pub fn writer(self) -> &'static PlacementListWriter {
        match self {
            Self::Csv => &csv::WRITER,
            Self::Json => &json::WRITER,
        }
    }
}

pub struct PlacementListWriter {
    /// The name in the editor.
    pub title: &'static str,
    pub file: &'static str,
    pub write: fn(&mut dyn Write, &[Instance]) -> io::Result<()>,
}

/// The names of the values that [`numbers`] gives. In a list they follow the instance's `form`.
const NUMBER_COLUMNS: [&str; 10] = ["x", "y", "z", "height", "radius", "heading", "age", "red", "green", "blue"];
/// The most cells that a scatter's grid may have over the whole world.
const MAX_CELLS: f32 = 1e8;

fn numbers(instance: &Instance) -> [f32; 10] {
    let [x, y, z] = instance.base.to_array();
    let [red, green, blue] = instance.color.to_array();
    [x, y, z, instance.height, instance.radius, instance.heading, instance.age, red, green, blue]
}

/// Writes the list to its file in `folder`, and returns the number of instances.
pub fn write(
    evaluator: &mut Evaluator,
    job: ExportJob<'_>,
    format: InstanceListFormat,
    folder: &Path,
) -> Result<usize, ExportError> {
    let instances = all_instances(evaluator, job)?;
    let writer = format.writer();
    files::write_atomically(&folder.join(writer.file), |file| (writer.write)(file, &instances))?;
    Ok(instances.len())
}

fn all_instances(evaluator: &mut Evaluator, job: ExportJob<'_>) -> Result<Vec<Instance>, ExportError> {
    let mut network = job.network.clone();
    let mut picture = SceneWires::of(job.network)?;
    network.place_scatters(&mut picture)?;
    let wires = Vec::from_iter(picture.elements.scatters().cloned());
    if wires.is_empty() {
        return refuse("there are no placements to list: wire a Forest or a Rocks node to the output");
    }
    let half_world = Vec2::from(network.checked.world.extent()) / 2.0;
    let mut instances = Vec::new();
    for field in evaluator.prepare_all(&network, &wires, job.project_folder, job.task)? {
        let scatter = ScatterField::new(evaluator, field, job.task)?;
        let spacing = scatter.spacing;
        if (2.0 * half_world / spacing).element_product() > MAX_CELLS {
            return refuse(format!(
                "at a spacing of {spacing} m the world has over {MAX_CELLS} places to list: space them wider"
            ));
        }
        let half_plots = (half_world / scatter.chunk_side()).ceil().as_ivec2();
        for row in -half_plots.y..half_plots.y {
            job.task.progress("Placing", (row + half_plots.y) as f32 / (2 * half_plots.y) as f32)?;
            let plots = Vec::from_iter((-half_plots.x..half_plots.x).map(|column| IVec2::new(column, row)));
            let by_plot = scatter.instances(evaluator, &plots, &job.task.quiet())?;
            let in_row = by_plot.iter().flat_map(|plot| plot.iter());
            instances.extend(in_row.filter(|instance| instance.base.xz().abs().cmple(half_world).all()));
        }
    }
    Ok(instances)
}
