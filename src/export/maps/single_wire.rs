//! Bakes one wire to one TIFF or EXR of floats, in the wire's own units. This is `orogen bake --node`.

use std::path::Path;

use glam::DVec2;

use super::map_file::{MapContent, MapFile};
use super::row_band::BandSampler;
use super::streaming_writer::{MapDestination, StreamingMapWriter};
use crate::compile::{Network, SceneSubject, SceneWires, Wire};
use crate::eval::{Evaluator, NonFinite, SampleRegion};
use crate::export::error::{ExportError, refuse};
use crate::export::georeference::WorldGeoreference;
use crate::export::job::ExportJob;
use crate::files;
use crate::raster::{RasterFormat, check_size};

/// Finds the wire that leaves `NODE` or `NODE.PORT`. For a Surface, it gives the wire of the height alone.
pub fn wire_to_bake(network: &Network, link: &str) -> Result<Wire, ExportError> {
    let wire = network.shape_of(&network.wire(link)?);
    if wire.ty.is_scene_only() {
        return refuse(format!("{link:?} is a {}, which belongs to the picture and has no map", wire.ty));
    }
    Ok(wire)
}

pub fn bake_wire(
    evaluator: &mut Evaluator,
    job: ExportJob<'_>,
    link: &str,
    size: [u32; 2],
    path: &Path,
) -> Result<(), ExportError> {
    job.inputs.check(path)?;
    check_size(size[0], size[1])?;
    let wire = wire_to_bake(job.network, link)?;
    let is_terrain = matches!(SceneWires::of(job.network).map(|it| it.subject), Ok(SceneSubject::Terrain { shape, .. }) if shape == wire);
    let [field] = evaluator.prepare(job.network, [wire.clone()], job.project_folder, job.task)?;
    let world = field.world;
    let content = if is_terrain && field.channels() == 1 { MapContent::Height } else { MapContent::Wire(0) };
    let map = MapFile::of_floats("", content, RasterFormat::for_floats(path), field.channels());
    let sampler = match map.content {
        MapContent::Height => BandSampler { height: Some(field), ..BandSampler::default() },
        _ => BandSampler { wires: vec![field], ..BandSampler::default() },
    };
    let region = SampleRegion::spanning(world.extent(), size);
    let spacing = DVec2::from(world.size) / DVec2::from(size.map(|count| f64::from(count.max(2) - 1)));
    let georeference = WorldGeoreference::find(job).map(|world| world.of_region(&region, spacing));
    let outputs = vec![MapDestination { map: &map, path: path.into() }];
    let writer = StreamingMapWriter { sampler: &sampler, region, georeference, outputs };
    let mut non_finite = NonFinite::default();
    writer.run(evaluator, job.task, |band| {
        for &more in &band.non_finite {
            non_finite.add(more);
        }
        Ok(job.task.progress("Baking", band.rows.end as f32 / size[1] as f32)?)
    })?;
    files::remove_abandoned_writes(files::folder_of(path));
    let description = format!("of {link:?}");
    Ok(evaluator.report_non_finite(job.network, &wire, (non_finite, &description), job.project_folder, job.task)?)
}
