//! Prepares the fields of a map set once, and then bakes its maps and its mesh one tile at a time.

use std::path::Path;
use std::sync::Arc;

use super::height_range::find_height_range;
use super::map_file::{MapContent, MapFile};
use super::row_band::{BandSampler, RowBand};
use super::streaming_writer::{MapDestination, StreamingMapWriter};
use crate::cache::ContentKey;
use crate::compile::{MapOutputWire, SceneSubject, Wire};
use crate::document::MapKind;
use crate::eval::{EvalError, Evaluator, Field, NonFinite, SampleRegion};
use crate::export::error::ExportError;
use crate::export::georeference::WorldGeoreference;
use crate::export::job::ExportJob;
use crate::export::mesh::{EmbeddedTexture, MeshAsset, TerrainMesh};
use crate::export::settings::MapSetSettings;
use crate::files::FileError;
use crate::memory;
use crate::raster::sky_view;

/// The terrain's ambient occlusion is found on a grid of at most this many samples each way.
const SKY_VIEW_SAMPLES: u64 = 2049;
/// The number of directions in which each of those samples looks for its horizon.
const SKY_VIEW_DIRECTIONS: usize = 16;
/// The measured peak of memory while a mesh is made, at the default error.
const MESH_BYTES_PER_SAMPLE: u64 = 64;
/// The maps that need the material to be evaluated.
const SURFACE_MAPS: [MapKind; 6] =
    [MapKind::Albedo, MapKind::Normal, MapKind::Roughness, MapKind::Occlusion, MapKind::Metallic, MapKind::Orm];

/// What a map set will hold, which is known before anything is evaluated.
pub struct MapSetPlan<'a> {
    settings: &'a MapSetSettings,
    subject: SceneSubject,
    layer_names: Vec<String>,
    layer_weights: Vec<Wire>,
    map_outputs: Vec<MapOutputWire>,
    /// These serve only for their names, because the heightmap's quantisation waits for the range of heights.
    maps: Vec<MapFile>,
}

impl<'a> MapSetPlan<'a> {
    pub fn new(job: ExportJob<'_>, settings: &'a MapSetSettings, subject: SceneSubject) -> Result<Self, ExportError> {
        let wants = |kind: MapKind| settings.maps.contains(&kind);
        let [_, surface] = subject.wires();
        let mut layers = job.network.layers_of(&surface);
        // The ground alone is no set of layers.
        if layers.len() <= 1 || !(wants(MapKind::Weights) || wants(MapKind::Splat)) {
            layers.clear();
        }
        let (layer_names, layer_weights): (Vec<String>, Vec<Wire>) = layers.into_iter().unzip();
        let map_outputs = if wants(MapKind::Marked) { MapOutputWire::all(job.network)? } else { Vec::new() };
        let maps = MapFile::all(settings, None, &layer_names, &map_outputs);
        Ok(Self { settings, subject, layer_names, layer_weights, map_outputs, maps })
    }

    /// The names of all the files of one tile.
    pub fn file_names(&self, tile_suffix: &str) -> Vec<String> {
        let maps = self.maps.iter().map(|map| map.file_name(tile_suffix));
        maps.chain(self.settings.mesh_files(tile_suffix)).collect()
    }
}

/// What was counted or measured while baking one tile or several.
#[derive(Default)]
pub struct BakeStatistics {
    pub triangles: usize,
    /// The number of heights that lie outside the 16-bit range.
    pub clipped_heights: usize,
    /// The most that a material's height spans, in metres.
    pub material_depth: f32,
    /// One entry for each of the sampled wires.
    non_finite: Vec<NonFinite>,
}

impl BakeStatistics {
    fn of_band(band: &RowBand, height_range: Option<[f64; 2]>) -> Self {
        let [low, high] = height_range.unwrap_or([f64::MIN, f64::MAX]);
        let is_clipped = |height: f32| height.is_finite() && !(low..=high).contains(&height.into());
        Self {
            triangles: 0,
            clipped_heights: band.heights.iter().filter(|&&height| is_clipped(height)).count(),
            material_depth: band.texels.iter().map(|texel| texel.depth).fold(0.0, f32::max),
            non_finite: band.non_finite.clone(),
        }
    }

    pub fn add(&mut self, other: Self) {
        self.triangles += other.triangles;
        self.clipped_heights += other.clipped_heights;
        self.material_depth = self.material_depth.max(other.material_depth);
        self.non_finite.resize(self.non_finite.len().max(other.non_finite.len()), NonFinite::default());
        for (sum, more) in self.non_finite.iter_mut().zip(other.non_finite) {
            sum.add(more);
        }
    }
}

struct SampledWire {
    wire: Wire,
    /// How a warning refers to its samples, as in "of the height".
    description: String,
}

pub struct MapSetBaker<'a> {
    job: ExportJob<'a>,
    pub settings: &'a MapSetSettings,
    pub all_tiles: SampleRegion,
    /// The heights in metres at the ends of 16 bits. `None` unless heights are written as integers.
    pub height_range: Option<[f64; 2]>,
    pub maps: Vec<MapFile>,
    /// A hash of everything that the files depend on.
    pub key: ContentKey,
    /// The terrain's height, or the period of a tileable material.
    shape: Arc<Field>,
    sampler: BandSampler,
    /// One for each of the sampler's fields, in the order of [`RowBand::non_finite`].
    sampled_wires: Vec<SampledWire>,
    georeference: Option<WorldGeoreference>,
}

impl<'a> MapSetBaker<'a> {
    pub fn new(evaluator: &mut Evaluator, job: ExportJob<'a>, plan: &MapSetPlan<'a>) -> Result<Self, ExportError> {
        let settings = plan.settings;
        if settings.mesh.is_some()
            && let Some(warning) =
                memory::check_grid("a mesh", settings.size, MESH_BYTES_PER_SAMPLE).map_err(EvalError::from)?
        {
            job.task.warn(warning);
        }
        let [shape_wire, _] = plan.subject.wires();
        let [shape] = evaluator.prepare(job.network, [shape_wire], job.project_folder, job.task)?;
        let (sampler, sampled_wires) = prepare_sampler(evaluator, job, plan, &shape)?;
        let all_tiles = if settings.is_swatch {
            let period = evaluator.sample(&shape, [1; 2], &job.task.quiet())?[0].clamp(1e-2, 1e6);
            tileable_region(period, settings.size)
        } else {
            SampleRegion::spanning(settings.world.extent(), settings.total_size().map(|count| count as u32))
        };
        let height_range = match settings.height_range {
            _ if !settings.has_integer_heights() => None,
            Some(chosen) => Some(chosen),
            None => Some(find_height_range(evaluator, &shape, all_tiles, job.task)?),
        };
        let maps = MapFile::all(settings, height_range, &plan.layer_names, &plan.map_outputs);
        let georeference = if settings.is_swatch { None } else { WorldGeoreference::find(job) };

        let fields = [&shape].into_iter().chain(&sampler.surface).chain(&sampler.layer_weights).chain(&sampler.wires);
        let field_keys = Vec::from_iter(fields.map(|field| field.key));
        let encodings = maps.iter().map(|map| format!("{} {:?} {:?}", map.file_name(""), map.format, map.quantization));
        let other_inputs = format!("{settings:?} {georeference:?} {}", job.project_name);
        let key = ContentKey::of((field_keys, Vec::from_iter(encodings), other_inputs)).persistent();
        Ok(Self { job, settings, all_tiles, height_range, maps, key, shape, sampler, sampled_wires, georeference })
    }

    /// Writes the files of the tile in this column and row. `on_progress` is given the share of it that is done.
    pub fn bake_tile(
        &mut self,
        evaluator: &mut Evaluator,
        tile: [u32; 2],
        folder: &Path,
        tile_suffix: &str,
        on_progress: impl Fn(f32) -> Result<(), EvalError>,
    ) -> Result<BakeStatistics, ExportError> {
        self.prepare_sky_view(evaluator)?;
        let size = self.settings.size;
        let region = self.all_tiles.part([0, 1].map(|axis| (tile[axis] * (size[axis] - 1)) as i32), size);
        let mut outputs = destinations(&self.maps, folder, tile_suffix);
        let Some(mesh_format) = self.settings.mesh else {
            return self.write_maps(evaluator, region, outputs, on_progress);
        };

        let writer = mesh_format.writer();
        let mesh = TerrainMesh::new(evaluator, &self.shape, region, self.settings.mesh_error as f32, self.job.task)?;
        let (statistics, embedded_textures) = if writer.embeds_textures {
            // The textures are streamed to temporary files in the same pass as the maps, and then read back.
            let textures = MapFile::mesh_textures(mesh.tangent_frames());
            let scratch =
                tempfile::tempdir().map_err(|source| FileError::Write { path: std::env::temp_dir(), source })?;
            outputs.extend(destinations(&textures, scratch.path(), ""));
            let statistics = self.write_maps(evaluator, region, outputs, on_progress)?;
            (statistics, read_textures(&textures, scratch.path())?)
        } else {
            (self.write_maps(evaluator, region, outputs, on_progress)?, Vec::new())
        };
        let albedo = self.maps.iter().find(|map| matches!(map.content, MapContent::Albedo));
        let asset = MeshAsset {
            name: format!("{}{tile_suffix}", self.job.project_name),
            mesh: &mesh,
            embedded_textures,
            albedo_file: albedo.map(|map| map.file_name(tile_suffix)),
        };
        (writer.write)(&folder.join(&self.settings.mesh_files(tile_suffix)[0]), &asset)?;
        Ok(BakeStatistics { triangles: mesh.faces().len(), ..statistics })
    }

    /// Warns of each wire that gave NaN or infinity.
    pub fn report_non_finite(&self, evaluator: &mut Evaluator, statistics: &BakeStatistics) -> Result<(), EvalError> {
        let ExportJob { network, project_folder, task, .. } = self.job;
        for (SampledWire { wire, description }, found) in self.sampled_wires.iter().zip(&statistics.non_finite) {
            evaluator.report_non_finite(network, wire, (*found, description), project_folder, task)?;
        }
        Ok(())
    }

    fn write_maps(
        &self,
        evaluator: &mut Evaluator,
        region: SampleRegion,
        outputs: Vec<MapDestination<'_>>,
        on_progress: impl Fn(f32) -> Result<(), EvalError>,
    ) -> Result<BakeStatistics, ExportError> {
        let georeference = self.georeference.as_ref().map(|world| world.of_region(&region, self.settings.spacing()));
        let writer = StreamingMapWriter { sampler: &self.sampler, region, georeference, outputs };
        let mut statistics = BakeStatistics::default();
        writer.run(evaluator, self.job.task, |band| {
            statistics.add(BakeStatistics::of_band(band, self.height_range));
            on_progress(band.rows.end as f32 / self.settings.size[1] as f32)
        })?;
        Ok(statistics)
    }

    /// This is put off until a tile needs it, since all the tiles may be finished already.
    fn prepare_sky_view(&mut self, evaluator: &mut Evaluator) -> Result<(), EvalError> {
        let MapSetSettings { maps, world, is_swatch, .. } = self.settings;
        let has_occlusion =
            maps.contains(&MapKind::Occlusion) || maps.contains(&MapKind::Orm) || self.settings.mesh_embeds_textures();
        if has_occlusion && !is_swatch && self.sampler.sky_view.is_none() {
            let size = self.settings.total_size().map(|count| count.min(SKY_VIEW_SAMPLES) as u32);
            let heights = evaluator.grid(&self.shape, size, self.job.task)?;
            self.sampler.sky_view = Some(sky_view(&heights, world.extent(), SKY_VIEW_DIRECTIONS, self.job.task)?);
        }
        Ok(())
    }
}

/// Prepares each field that the plan's files need, and lists their wires in the same order.
fn prepare_sampler(
    evaluator: &mut Evaluator,
    job: ExportJob<'_>,
    plan: &MapSetPlan<'_>,
    shape: &Arc<Field>,
) -> Result<(BandSampler, Vec<SampledWire>), EvalError> {
    let settings = plan.settings;
    let [shape_wire, surface_wire] = plan.subject.wires();
    let mut sampler = BandSampler::default();
    let mut wires = Vec::new();
    // A mesh samples its own heights, but they are also checked in bands like any others.
    if (settings.maps.contains(&MapKind::Height) || settings.mesh.is_some()) && !settings.is_swatch {
        sampler.height = Some(shape.clone());
        wires.push(SampledWire { wire: shape_wire, description: "of the height".into() });
    }
    let mut prepare = |wire: &Wire, description: String| {
        wires.push(SampledWire { wire: wire.clone(), description });
        evaluator.prepare(job.network, [wire.clone()], job.project_folder, job.task).map(|[field]| field)
    };
    let has_surface_map = SURFACE_MAPS.iter().any(|kind| settings.maps.contains(kind));
    if has_surface_map || settings.mesh_embeds_textures() || settings.is_swatch {
        sampler.surface = Some(prepare(&surface_wire, "of the material".into())?);
    }
    for (wire, layer) in plan.layer_weights.iter().zip(&plan.layer_names) {
        sampler.layer_weights.push(prepare(wire, format!("of the weight of {layer:?}"))?);
    }
    for output in &plan.map_outputs {
        sampler.wires.push(prepare(&output.wire, format!("of the map {:?}", output.name))?);
    }
    Ok((sampler, wires))
}

/// A tileable texture is sampled at the centres of its pixels, so that its last row does not repeat its first.
fn tileable_region(period: f32, size: [u32; 2]) -> SampleRegion {
    let step = size.map(|count| period / count as f32);
    SampleRegion { step, footprint: step[0].max(step[1]), ..SampleRegion::spanning([period; 2], size) }
}

fn destinations<'a>(maps: &'a [MapFile], folder: &Path, tile_suffix: &str) -> Vec<MapDestination<'a>> {
    maps.iter().map(|map| MapDestination { map, path: folder.join(map.file_name(tile_suffix)) }).collect()
}

fn read_textures(textures: &[MapFile], folder: &Path) -> Result<Vec<EmbeddedTexture>, FileError> {
    let read = |MapDestination { map, path }| {
        let png = std::fs::read(&path).map_err(|source| FileError::Read { path, source })?;
        Ok(EmbeddedTexture { name: map.stem.clone(), png })
    };
    destinations(textures, folder, "").into_iter().map(read).collect()
}
