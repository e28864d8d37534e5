//! A map set that is ready to be baked, one tile at a time.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::band::{Fields, bands};
use super::job::{Anchor, ExportError, Job};
use super::mesh::Mesh;
use super::presets::Recipe;
use super::sheet::{Content, Sheet};
use super::stream::Stream;
use super::{gltf, obj};
use crate::cache::Key;
use crate::compile::{Marked, Subject, Wire};
use crate::document::{MapKind, MeshFormat};
use crate::eval::{EvalError, Evaluator, Field, NonFinite, Region};
use crate::files::FileError;
use crate::memory;
use crate::raster::sky_view;
use crate::task::Task;

/// The land's own occlusion is found on a grid no larger than this, looking in this many directions.
const SKY_SAMPLES: u64 = 2049;
const SKY_DIRECTIONS: usize = 16;
/// The measured peak, at the default error.
const MESH_BYTES_PER_SAMPLE: u64 = 64;
/// It keeps the span of a range finite.
const LARGEST_HEIGHT: f32 = 1e15;

pub struct Bakery<'a> {
    job: Job<'a>,
    pub recipe: &'a Recipe,
    /// All the tiles together.
    pub whole: Region,
    /// That of 16-bit heights.
    pub range: Option<[f64; 2]>,
    pub sheets: Vec<Sheet>,
    /// Of all that the files depend on.
    pub key: Key,
    shape: Arc<Field>,
    fields: Fields,
    /// For each of the fields in their order: its wire, and how a warning refers to its samples.
    wires: Vec<(Wire, String)>,
    anchor: Option<Anchor>,
}

/// What a map set will hold, which is known before anything is evaluated.
pub struct Contents<'a> {
    recipe: &'a Recipe,
    subject: Subject,
    layers: Vec<String>,
    weights: Vec<Wire>,
    marked: Vec<Marked>,
    /// Without their coding, which waits for the range of heights.
    sheets: Vec<Sheet>,
}

impl<'a> Contents<'a> {
    pub fn of(job: Job<'_>, recipe: &'a Recipe, subject: Subject) -> Result<Self, ExportError> {
        let wants = |kind: MapKind| recipe.maps.contains(&kind);
        let [_, surface] = subject.wires();
        // The ground alone is no set of layers.
        let layers = Some(job.network.layers_of(&surface))
            .filter(|layers| layers.len() > 1 && (wants(MapKind::Weights) || wants(MapKind::Splat)));
        let (layers, weights): (Vec<String>, Vec<Wire>) = layers.into_iter().flatten().unzip();
        let marked = if wants(MapKind::Marked) { Marked::all(job.network)? } else { Vec::new() };
        let sheets = Sheet::all(recipe, None, &layers, &marked);
        Ok(Self { recipe, subject, layers, weights, marked, sheets })
    }

    /// The names of a tile's files, given what follows their stems.
    pub fn files(&self, suffix: &str) -> Vec<String> {
        self.sheets.iter().map(|sheet| sheet.file(suffix)).chain(self.recipe.mesh_files(suffix)).collect()
    }
}

/// What a tile turned out to hold.
#[derive(Default)]
pub struct Findings {
    pub triangles: usize,
    /// Heights that lie outside the range.
    pub clipped: usize,
    /// The most that a material's height spans, in metres.
    pub depth: f32,
    /// For each of the fields.
    non_finite: Vec<NonFinite>,
}

impl Findings {
    pub fn add(&mut self, other: Self) {
        self.triangles += other.triangles;
        self.clipped += other.clipped;
        self.depth = self.depth.max(other.depth);
        self.non_finite.resize(self.non_finite.len().max(other.non_finite.len()), NonFinite::default());
        self.non_finite.iter_mut().zip(other.non_finite).for_each(|(sum, more)| sum.add(more));
    }
}

impl<'a> Bakery<'a> {
    pub fn new(evaluator: &mut Evaluator, job: Job<'a>, contents: &Contents<'a>) -> Result<Self, ExportError> {
        let Contents { recipe, subject, layers, weights, marked, .. } = contents;
        if recipe.mesh.is_some() {
            let warning = memory::check_grid("a mesh", recipe.size, MESH_BYTES_PER_SAMPLE).map_err(EvalError::from)?;
            warning.into_iter().for_each(|warning| job.task.warn(warning));
        }
        let wants = |kinds: &[MapKind]| kinds.iter().any(|kind| recipe.maps.contains(kind));
        let of_surface =
            [MapKind::Albedo, MapKind::Normal, MapKind::Roughness, MapKind::Occlusion, MapKind::Metallic, MapKind::Orm];
        let needs_surface = wants(&of_surface) || recipe.mesh == Some(MeshFormat::Glb) || recipe.is_swatch;
        // A mesh samples for itself, but its heights are looked over in bands like any others.
        let needs_height = (wants(&[MapKind::Height]) || recipe.mesh.is_some()) && !recipe.is_swatch;

        let [shape_wire, surface] = subject.wires();
        let [shape] = evaluator.prepare(job.network, [shape_wire.clone()], job.folder, job.task)?;
        let mut wires = Vec::from_iter(needs_height.then(|| (shape_wire, "of the height".to_owned())));
        let mut field = |wire: &Wire, what: String| {
            wires.push((wire.clone(), what));
            evaluator.prepare(job.network, [wire.clone()], job.folder, job.task).map(|[field]| field)
        };
        let fields = Fields {
            height: needs_height.then(|| shape.clone()),
            surface: needs_surface.then(|| field(&surface, "of the material".into())).transpose()?,
            sky: None,
            weights: (weights.iter().zip(layers))
                .map(|(wire, layer)| field(wire, format!("of the weight of {layer:?}")))
                .collect::<Result<_, _>>()?,
            wires: (marked.iter())
                .map(|marked| field(&marked.wire, format!("of the map {:?}", marked.name)))
                .collect::<Result<_, _>>()?,
        };
        let whole = match recipe.is_swatch {
            true => tile_of(evaluator.sample(&shape, [1; 2], &job.task.quiet())?[0].clamp(1e-2, 1e6), recipe.size),
            false => Region::spanning(recipe.world.extent(), recipe.whole_size().map(|count| count as u32)),
        };
        let find_range = || recipe.range.map_or_else(|| range_of(evaluator, &shape, whole, job.task), Ok);
        let range = recipe.has_whole_heights().then(find_range).transpose()?;
        let (sheets, anchor) =
            (Sheet::all(recipe, range, layers, marked), if recipe.is_swatch { None } else { Anchor::of(job) });

        let sampled = [&shape].into_iter().chain(&fields.surface).chain(&fields.weights).chain(&fields.wires);
        let files = sheets.iter().map(|sheet| format!("{} {:?} {:?}", sheet.file(""), sheet.format, sheet.coding));
        let settings = format!("{recipe:?} {anchor:?} {}", job.name);
        let key = Key::of((Vec::from_iter(sampled.map(|field| field.key)), Vec::from_iter(files), settings)).lasting();
        Ok(Self { job, recipe, whole, range, sheets, key, shape, fields, wires, anchor })
    }

    pub fn report_non_finite(&self, evaluator: &mut Evaluator, findings: &Findings) -> Result<(), EvalError> {
        let Job { network, folder, task, .. } = self.job;
        let mut found = self.wires.iter().zip(&findings.non_finite);
        found.try_for_each(|((wire, what), found)| {
            evaluator.report_non_finite(network, wire, (*found, what), folder, task)
        })
    }

    /// `report` is told how much of the tile is done.
    pub fn bake(
        &mut self,
        evaluator: &mut Evaluator,
        tile: [u32; 2],
        (folder, suffix): (&Path, &str),
        report: impl Fn(f32) -> Result<(), EvalError>,
    ) -> Result<Findings, ExportError> {
        self.find_sky(evaluator)?;
        let (Job { task, name, .. }, &Recipe { size, mesh_error, .. }) = (self.job, self.recipe);
        let region = self.whole.part([0, 1].map(|axis| (tile[axis] * (size[axis] - 1)) as i32), size);
        let mesh =
            self.recipe.mesh.map(|_| Mesh::new(evaluator, &self.shape, region, mesh_error as f32, task)).transpose()?;
        let is_glb = self.recipe.mesh == Some(MeshFormat::Glb);
        let embedded: Vec<Sheet> =
            mesh.iter().filter(|_| is_glb).flat_map(|mesh| Sheet::of_mesh(mesh.frames())).collect();
        let unwritable = |source| FileError::Write { path: std::env::temp_dir(), source };
        let scratch = is_glb.then(tempfile::tempdir).transpose().map_err(unwritable)?;
        let pictures: Vec<PathBuf> =
            scratch.iter().flat_map(|folder| embedded.iter().map(|sheet| folder.path().join(sheet.file("")))).collect();
        let own = self.sheets.iter().map(|sheet| (sheet, folder.join(sheet.file(suffix))));
        let files = own.chain(embedded.iter().zip(pictures.clone())).collect();

        let placement = self.anchor.as_ref().map(|anchor| anchor.place(&region, self.recipe.spacing()));
        let (mut findings, [low, high]) = (Findings::default(), self.range.unwrap_or([f64::MIN, f64::MAX]));
        Stream { fields: &self.fields, region, placement, files }.run(evaluator, task, |band| {
            let is_clipped = |height: f32| height.is_finite() && !(low..=high).contains(&height.into());
            findings.add(Findings {
                triangles: 0,
                clipped: band.heights.iter().filter(|&&height| is_clipped(height)).count(),
                depth: band.texels.iter().map(|texel| texel.depth).fold(0.0, f32::max),
                non_finite: band.non_finite.clone(),
            });
            report(band.rows.end as f32 / size[1] as f32)
        })?;

        let Some((mesh, file)) = mesh.zip(self.recipe.mesh_files(suffix).into_iter().next()) else {
            return Ok(findings);
        };
        if is_glb {
            let pictures = pictures
                .into_iter()
                .map(|path| std::fs::read(&path).map_err(|source| FileError::Read { path, source }));
            gltf::write(
                &folder.join(file),
                &format!("{name}{suffix}"),
                &mesh,
                &pictures.collect::<Result<Vec<_>, _>>()?,
            )?;
        } else {
            let albedo = self.sheets.iter().find(|sheet| matches!(sheet.content, Content::Albedo));
            obj::write(&folder.join(file), &mesh, albedo.map(|sheet| sheet.file(suffix)))?;
        }
        Ok(Findings { triangles: mesh.faces().len(), ..findings })
    }

    /// Put off until a tile needs it, since all may be finished already.
    fn find_sky(&mut self, evaluator: &mut Evaluator) -> Result<(), EvalError> {
        let Recipe { maps, mesh, world, is_swatch, .. } = self.recipe;
        let is_shown =
            maps.contains(&MapKind::Occlusion) || maps.contains(&MapKind::Orm) || *mesh == Some(MeshFormat::Glb);
        if is_shown && !is_swatch && self.fields.sky.is_none() {
            let heights = evaluator.grid(
                &self.shape,
                self.recipe.whole_size().map(|count| count.min(SKY_SAMPLES) as u32),
                self.job.task,
            )?;
            self.fields.sky = Some(sky_view(&heights, world.extent(), SKY_DIRECTIONS, self.job.task)?);
        }
        Ok(())
    }
}

/// The samples of a texture that repeats are the centres of its pixels.
fn tile_of(period: f32, size: [u32; 2]) -> Region {
    let step = size.map(|count| period / count as f32);
    Region { step, footprint: step[0].max(step[1]), ..Region::spanning([period; 2], size) }
}

/// The lowest and highest of all the samples, widened to numbers that are easy to type. Every tile needs the same, so
/// they are kept on disk.
fn range_of(evaluator: &mut Evaluator, shape: &Field, whole: Region, task: &Task) -> Result<[f64; 2], EvalError> {
    let (key, disk) = (Key::of((shape.key, format!("range of {whole:?}"))), evaluator.products.disk.clone());
    let _claim = disk.as_ref().map(|disk| disk.claim(key, task)).transpose()?;
    if let Some(known) = disk.as_ref().and_then(|disk| bytemuck::try_pod_read_unaligned(&disk.read(key)?).ok()) {
        return Ok(known);
    }
    let (mut low, mut high) = (f32::MAX, f32::MIN);
    for (top, band) in bands(whole) {
        task.progress("Finding the range", top as f32 / whole.size[1] as f32)?;
        for height in evaluator.sample_region(shape, band, &task.quiet())?.into_iter().filter(|it| it.is_finite()) {
            low = low.min(height.max(-LARGEST_HEIGHT));
            high = high.max(height.min(LARGEST_HEIGHT));
        }
    }
    // No height is finite.
    if low > high {
        (low, high) = (0.0, 0.0);
    }
    let per_unit = 10f64.powi(2 - f64::from(high - low).max(1.0).log10().floor() as i32);
    let range =
        [(f64::from(low) * per_unit).floor(), (f64::from(high) * per_unit).floor() + 1.0].map(|units| units / per_unit);
    disk.inspect(|disk| disk.write(key, bytemuck::bytes_of(&range)));
    Ok(range)
}
