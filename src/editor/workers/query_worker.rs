//! Runs the thread that answers the panels' queries about the graph, one at a time. A newer batch replaces the rest of
//! the current one, and results are cached by the content of their wires.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};
use std::time::Duration;

use eframe::egui::{self, TextureHandle, TextureOptions};

use super::contour_map::ContourMap;
use super::panic_guard::catch_gpu_panic;
use super::sampled_map::{MapRegion, SampledMap};
use super::thumbnail;
use super::wire_path::WirePath;
use crate::cache::{Cache, ContentKey};
use crate::compile::{self, Issue, Network, Problem, SceneSubject, SceneWires};
use crate::document::{DocumentPart, Type};
use crate::eval::{EvalError, Evaluator, Field, RasterCache};
use crate::gpu::Gpu;
use crate::gpu::GpuError;
use crate::raster::{self, Grid};
use crate::task::Task;

const MAX_CACHED_RESULTS: usize = 1024;
/// Samples along the world's longer side, for a histogram and for a layer's coverage.
const DISTRIBUTION_SAMPLES: u32 = 256;
const COVERAGE_SAMPLES: u32 = 128;
/// Every GPU can hold a texture with sides of this many pixels.
const MAX_PICTURE_SIDE: usize = 2048;

/// The variants are in order of urgency, which is the order in which they are computed.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum GraphQuery {
    /// A wire's values over the region in the query's [`QueryVersion`].
    Map(WirePath),
    /// The land over that region. The flag asks for a draft, whose slow rasters may be coarse.
    ContourMap(bool),
    /// A picture file, by its path in the project.
    Picture(String),
    Listing,
    Distribution(WirePath),
    /// A wire's thumbnail. The flag says whether the wire is a height.
    Thumbnail(WirePath, bool),
    Coverage(String),
}

#[derive(Clone)]
pub enum QueryValue {
    Map(Arc<SampledMap>),
    ContourMap(Arc<ContourMap>),
    Picture(TextureHandle),
    Listing(Arc<ShaderListing>),
    /// A sample of the wire's values over the world, sorted.
    Distribution(Arc<[f32]>),
    Thumbnail(Thumbnail),
    Coverage(f32),
    Failed(Arc<EvalError>),
}

#[derive(Clone)]
pub struct Thumbnail {
    pub texture: TextureHandle,
    /// How many node functions one sample runs.
    pub cost: u64,
    /// How long the node's own grids took to compute, if it has any. They are then cached.
    pub compute_time: Option<Duration>,
}

/// The exported shader's lines, and the indices of those that each node wrote.
pub struct ShaderListing {
    pub lines: Vec<String>,
    pub by_node: HashMap<Arc<str>, Vec<usize>>,
}

/// What a query's result depends on. A result with another version is stale.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct QueryVersion {
    /// Identifies the network.
    pub generation: u64,
    pub region: Option<MapRegion>,
}

pub struct QueryBatch {
    pub network: Arc<Network>,
    pub folder: PathBuf,
    pub queries: Vec<(GraphQuery, QueryVersion)>,
    pub task: Task,
}

pub fn run(
    ctx: &egui::Context,
    products: &RasterCache,
    queue: &Receiver<QueryBatch>,
    results: &Sender<(GraphQuery, QueryVersion, QueryValue)>,
) {
    let mut worker: Option<QueryWorker> = None;
    let mut next = None;
    while let Some(first) = next.take().or_else(|| queue.recv().ok()) {
        let QueryBatch { network, folder, queries, task } = queue.try_iter().last().unwrap_or(first);
        for (query, version) in queries {
            let answer = catch_gpu_panic(|| {
                let worker = match &mut worker {
                    Some(worker) => worker,
                    none => none.insert(QueryWorker::new(ctx, products)?),
                };
                worker.evaluate(&query, version, &network, &folder, &task)
            });
            match answer {
                Err(EvalError::Cancelled(_)) => break,
                Err(EvalError::Gpu(GpuError::Device(_))) => worker = None,
                _ => {}
            }
            results.send((query, version, answer.unwrap_or_else(|error| QueryValue::Failed(error.into())))).ok();
            ctx.request_repaint_after(Duration::from_millis(60));
            next = queue.try_recv().ok();
            if next.is_some() {
                break;
            }
        }
    }
}

struct QueryWorker {
    ctx: egui::Context,
    evaluator: Evaluator,
    /// Results by the content of their wires, so that nothing is computed again unless it has changed.
    cache: Cache<QueryValue>,
}

impl QueryWorker {
    fn new(ctx: &egui::Context, products: &RasterCache) -> Result<Self, EvalError> {
        let evaluator = Evaluator::sharing(Gpu::new()?, products.clone());
        Ok(Self { ctx: ctx.clone(), evaluator, cache: Cache::new(MAX_CACHED_RESULTS) })
    }

    fn evaluate(
        &mut self,
        query: &GraphQuery,
        version: QueryVersion,
        network: &Network,
        folder: &Path,
        task: &Task,
    ) -> Result<QueryValue, EvalError> {
        task.progress("Looking", 0.0)?;
        match query {
            GraphQuery::Listing => Ok(QueryValue::Listing(listing(network)?.into())),
            GraphQuery::Map(path) => {
                let (mut network, wire) = path.find(network)?;
                let region = version.region.expect("a chart is asked for with its window");
                let wire = network.material_of(&wire)?;
                let [field] = self.evaluator.prepare(&network, [wire], folder, task)?;
                let centre = region.area.center().into();
                let sides = region.area.size().into();
                let samples = self.evaluator.sample_window(&field, centre, sides, region.size, task)?;
                Ok(QueryValue::Map(SampledMap::new(&self.ctx, region, field.ty, field.channels(), samples).into()))
            }
            GraphQuery::ContourMap(is_draft) => {
                let region = version.region.expect("a map is asked for with its region");
                let draft = is_draft.then(|| self.evaluator.draft_of(network, folder));
                self.contour_map(draft.as_ref().unwrap_or(network), region, folder, task)
            }
            GraphQuery::Picture(stored) => self.picture(&crate::files::resolve(folder, stored)),
            GraphQuery::Distribution(path) => {
                let (network, wire) = path.find(network)?;
                let [field] = self.evaluator.prepare(&network, [wire], folder, task)?;
                self.memoized("spread", &[&field], |worker| {
                    let mut samples =
                        worker.evaluator.sample(&field, field.world.grid_size(DISTRIBUTION_SAMPLES), task)?;
                    samples.retain(|sample| sample.is_finite());
                    samples.sort_by(f32::total_cmp);
                    Ok(QueryValue::Distribution(samples.iter().copied().step_by(samples.len() / 8192 + 1).collect()))
                })
            }
            GraphQuery::Coverage(layer) => {
                let [field] =
                    self.evaluator.prepare(network, [network.wire(&format!("{layer}.visible"))?], folder, task)?;
                self.memoized("share", &[&field], |worker| {
                    let weights = worker.evaluator.grid(&field, field.world.grid_size(COVERAGE_SAMPLES), task)?;
                    Ok(QueryValue::Coverage((weights.sum() / weights.cells().len() as f64) as f32))
                })
            }
            GraphQuery::Thumbnail(path, is_height) => self.thumbnail(path, *is_height, network, folder, task),
        }
    }

    fn contour_map(
        &mut self,
        network: &Network,
        region: MapRegion,
        folder: &Path,
        task: &Task,
    ) -> Result<QueryValue, EvalError> {
        let scene = SceneWires::of(network)?;
        let shape = if let SceneSubject::Terrain { shape, .. } = scene.subject { Some(shape) } else { None };
        let wires = Vec::from_iter(shape.iter().chain(shape.as_ref().and(scene.elements.water.as_ref())).cloned());
        let fields = self.evaluator.prepare_all(network, &wires, folder, task)?;
        let records = self.evaluator.records.clone();
        // A height is the first of a Surface's numbers, and a level the first of a Water's.
        let mut first_channel = |field: &Arc<Field>| {
            let centre = region.area.center().into();
            let samples = self.evaluator.sample_window(field, centre, region.area.size().into(), region.size, task)?;
            let finite = |&sample: &f32| if sample.is_finite() { sample } else { 0.0 };
            let cells = samples.iter().step_by(field.channels()).map(finite).collect();
            Ok::<_, EvalError>(Grid::new(region.size[0] as usize, cells))
        };
        let heights = fields.first().map(&mut first_channel).transpose()?;
        let heights = heights.unwrap_or_else(|| Grid::filled(region.size.map(|count| count as usize), 0.0));
        let water = fields.get(1).map(first_channel).transpose()?;
        Ok(QueryValue::ContourMap(ContourMap::new(&self.ctx, region, heights, water, records).into()))
    }

    fn picture(&mut self, path: &Path) -> Result<QueryValue, EvalError> {
        let key = ContentKey::of((path, path.metadata().and_then(|file| file.modified()).ok()));
        if let Some(known) = self.cache.get(key) {
            return Ok(known);
        }
        let failed =
            |error: raster::ImportError| Problem::of_project(DocumentPart::Whole, Issue::Failed(error.to_string()));
        let (size, pixels) = raster::read_for_display(path, MAX_PICTURE_SIDE).map_err(failed)?;
        let image = egui::ColorImage::from_rgba_unmultiplied(size, pixels.as_flattened());
        let texture = self.ctx.load_texture("reference image", image, TextureOptions::LINEAR);
        Ok(self.cache.insert(key, QueryValue::Picture(texture), MAX_CACHED_RESULTS / 16))
    }

    fn thumbnail(
        &mut self,
        path: &WirePath,
        is_height: bool,
        network: &Network,
        folder: &Path,
        task: &Task,
    ) -> Result<QueryValue, EvalError> {
        let (mut network, wire) = path.find(network)?;
        let seen = if wire.ty == Type::Material { network.lit_swatch(&wire)? } else { network.material_of(&wire)? };
        let [whole, shape, seen] =
            self.evaluator.prepare(&network, [wire.clone(), network.shape_of(&wire), seen], folder, task)?;
        let own = self.evaluator.records.iter().filter(|(owner, _)| path.within.is_empty() && **owner == *path.link);
        let compute_time = own.map(|(_, record)| record.duration).reduce(|a, b| a + b);
        let answer = self.memoized(if is_height { "land" } else { "map" }, &[&shape, &seen], |worker| {
            let evaluator = &mut worker.evaluator;
            let image = match wire.ty {
                Type::Surface => thumbnail::land(evaluator, &shape, Some(&seen), task)?,
                Type::Material => thumbnail::swatch(evaluator, &seen, task)?,
                Type::Float if is_height => thumbnail::land(evaluator, &shape, None, task)?,
                _ => thumbnail::map(evaluator, &seen, task)?,
            };
            let texture = worker.ctx.load_texture("thumbnail", image, TextureOptions::LINEAR);
            Ok(QueryValue::Thumbnail(Thumbnail { texture, cost: whole.cost(), compute_time: None }))
        })?;
        Ok(if let QueryValue::Thumbnail(known) = answer {
            QueryValue::Thumbnail(Thumbnail { compute_time, ..known })
        } else {
            answer
        })
    }

    fn memoized(
        &mut self,
        what: &str,
        fields: &[&Field],
        work: impl FnOnce(&mut Self) -> Result<QueryValue, EvalError>,
    ) -> Result<QueryValue, EvalError> {
        let contents: Vec<_> = fields.iter().map(|field| (field.key, field.world.size.map(f64::to_bits))).collect();
        let key = ContentKey::of((what, contents));
        match self.cache.get(key) {
            Some(answer) => Ok(answer),
            None => work(self).map(|answer| self.cache.insert(key, answer, 1)),
        }
    }
}

fn listing(network: &Network) -> Result<ShaderListing, EvalError> {
    let shader = compile::standalone(network)?.shader;
    let mut by_node: HashMap<Arc<str>, Vec<usize>> = HashMap::new();
    for (line, node) in shader.node_lines() {
        by_node.entry(node.clone()).or_default().push(line);
    }
    Ok(ShaderListing { lines: shader.text().lines().map(String::from).collect(), by_node })
}
