//! Bakes one wire to one file.

use std::path::Path;

use glam::DVec2;

use super::band::Fields;
use super::job::{Anchor, ExportError, Job, refuse};
use super::sheet::{Content, Sheet};
use super::stream::Stream;
use crate::compile::{Network, Picture, Subject, Wire};
use crate::eval::{Evaluator, NonFinite, Region};
use crate::files;
use crate::raster::{Format, check_size};

/// The wire that leaves `NODE` or `NODE.PORT`. Of a Surface, only the height is needed.
pub fn wire_to_bake(network: &Network, link: &str) -> Result<Wire, ExportError> {
    match network.shape_of(&network.wire(link)?) {
        wire if wire.ty.is_of_picture() => {
            refuse(format!("{link:?} is a {}, which belongs to the picture and has no map", wire.ty))
        }
        wire => Ok(wire),
    }
}

pub fn bake_wire(
    evaluator: &mut Evaluator,
    job: Job<'_>,
    link: &str,
    size: [u32; 2],
    path: &Path,
) -> Result<(), ExportError> {
    job.inputs.check(path)?;
    check_size(size[0], size[1])?;
    let wire = wire_to_bake(job.network, link)?;
    let is_terrain =
        matches!(Picture::of(job.network).map(|it| it.subject), Ok(Subject::Terrain { shape, .. }) if shape == wire);
    let [field] = evaluator.prepare(job.network, [wire.clone()], job.folder, job.task)?;
    let (world, content) =
        (field.world, if is_terrain && field.channels() == 1 { Content::Height } else { Content::Wire(0) });
    let sheet = Sheet::of_floats("", content, Format::of_floats(path), field.channels());
    let fields = match sheet.content {
        Content::Height => Fields { height: Some(field), ..Fields::default() },
        _ => Fields { wires: vec![field], ..Fields::default() },
    };
    let region = Region::spanning(world.extent(), size);
    let spacing = DVec2::from(world.size) / DVec2::from(size.map(|count| f64::from(count.max(2) - 1)));
    let placement = Anchor::of(job).map(|anchor| anchor.place(&region, spacing));
    let stream = Stream { fields: &fields, region, placement, files: vec![(&sheet, path.into())] };
    let mut found = NonFinite::default();
    stream.run(evaluator, job.task, |band| {
        band.non_finite.iter().for_each(|more| found.add(*more));
        Ok(job.task.progress("Baking", band.rows.end as f32 / size[1] as f32)?)
    })?;
    files::sweep(files::folder_of(path));
    Ok(evaluator.report_non_finite(job.network, &wire, (found, &format!("of {link:?}")), job.folder, job.task)?)
}
