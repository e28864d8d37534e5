//! Provides the part of the public interface that needs a GPU: [`Engine`] bakes, renders and exports a [`Project`].

use std::path::Path;

use crate::contact_sheet::ContactSheet;
use crate::document::{ExportSettings, ShaderLanguage};
use crate::eval::{EvalError, Evaluator, RasterCache};
use crate::export::ExportReport;
use crate::gpu::{AdapterDescription, Gpu};
use crate::landcover::transfer::{self, LookPart, ReliefStatistics};
use crate::library::{Library, NodeFiles};
use crate::project::{Error, Project, library_folders};
use crate::render::{self, Channel, LiveRenderer, OrbitProfile, Presentation, Preset, Renderer, Scene};
use crate::task::Task;
use crate::{compile, export, memory, raster};

/// A GPU, with its caches. Using one for many projects or edits saves repeating their common work.
pub struct Engine {
    renderer: Renderer,
    task: Task,
}

/// A wire's values over the world.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Map {
    pub size: [u32; 2],
    /// One for a Float or a Surface's height, two for a Vec2, three for a Vec3, a Color or a Material's albedo.
    pub channels: usize,
    /// Row by row from the north-west corner, with the channels of each sample together.
    pub samples: Vec<f32>,
}

/// A finished picture.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Picture {
    pub size: [u32; 2],
    /// Opaque sRGB with alpha, row by row from the top left.
    pub pixels: Vec<[u8; 4]>,
}

/// A picture to be drawn. Start from [`Shot::new`], and set what differs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shot {
    /// The size in pixels. A large picture is drawn in parts.
    pub size: [u32; 2],
    /// One of the project's bookmarks, in place of its camera.
    pub bookmark: Option<String>,
    /// `None` chooses the preset that suits the GPU.
    pub quality: Option<Preset>,
    /// How many pixels the mesh may stray from the true ground, from 0.25 to 16. `None` for the quality's own.
    pub tolerance: Option<f32>,
    pub channel: Channel,
    /// The time in seconds, for waves and clouds.
    pub time: f64,
}

/// A terrain that has been given the layers of another project, which is called the look.
pub(crate) struct DressedProject {
    pub project: Project,
    /// The look's custom nodes that it uses, which must be copied beside it.
    pub look_nodes: Option<NodeFiles>,
    pub warnings: Vec<String>,
}

/// What moving frames cost, and what they were drawn with.
pub(crate) struct ProfileReport {
    pub adapter: AdapterDescription,
    pub presentation: Presentation,
    pub preset: Preset,
    pub frames: usize,
    pub orbit: OrbitProfile,
}

impl Shot {
    pub fn new(size: [u32; 2]) -> Self {
        Self { size, bookmark: None, quality: None, tolerance: None, channel: Channel::Lit, time: 0.0 }
    }
}

impl Engine {
    pub fn new() -> Result<Self, Error> {
        Self::with_shared_cache(RasterCache::new(None), Task::default())
    }

    /// Makes an engine that shares a cache of raster results with others, and whose work `task` can cancel.
    pub(crate) fn with_shared_cache(products: RasterCache, task: Task) -> Result<Self, Error> {
        Ok(Self { renderer: Renderer::new(Evaluator::sharing(Gpu::new()?, products)), task })
    }

    /// Samples the wire that leaves `NODE` or `NODE.PORT`. The first and last samples lie on the world's edges.
    pub fn bake(&mut self, project: &Project, wire: &str, size: [u32; 2]) -> Result<Map, Error> {
        let network = project.network();
        let found = export::wire_to_bake(&network, wire)?;
        let evaluator = self.renderer.evaluator();
        let [field] = evaluator.prepare(&network, [found], project.folder(), &self.task)?;
        Ok(Map { size, channels: field.channels(), samples: evaluator.sample(&field, not_empty(size)?, &self.task)? })
    }

    /// Renders the fully refined picture that the editor's viewport settles on.
    pub fn render(&mut self, project: &Project, size: [u32; 2]) -> Result<Picture, Error> {
        self.shoot(project, &Shot::new(size))
    }

    /// Renders as [`Self::render`] does, but from another camera, at another quality or of another channel.
    pub fn shoot(&mut self, project: &Project, shot: &Shot) -> Result<Picture, Error> {
        let shot = self.prepare_shot(project, shot)?;
        let render::SrgbImage { size, pixels } = self.renderer.draw(&shot, &self.task)?;
        Ok(Picture { size, pixels })
    }

    /// Renders as [`Self::shoot`] does, but as linear red, green and blue: exposed, but before the film's curve.
    pub fn shoot_linear(&mut self, project: &Project, shot: &Shot) -> Result<Map, Error> {
        let shot = self.prepare_shot(project, shot)?;
        Ok(Map {
            size: shot.size,
            channels: 3,
            samples: self.renderer.draw_linear(&shot, &self.task)?.into_flattened(),
        })
    }

    /// Renders this many variations of the project as one sheet. They are labelled with seeds from `first_seed` on.
    pub(crate) fn vary(
        &mut self,
        project: &Project,
        shot: &Shot,
        first_seed: u32,
        count: u32,
    ) -> Result<Picture, Error> {
        let size = ContactSheet::size_for(count, not_empty(shot.size)?);
        raster::check_size(size[0], size[1]).map_err(EvalError::from)?;
        memory::check_grid("a sheet of pictures", size, 8).map_err(EvalError::from)?;
        let mut sheet = ContactSheet::new(count, shot.size);
        for index in 0..count {
            let mut variation = project.clone();
            variation.reseed(index);
            sheet.place(index, &self.shoot(&variation, shot)?.pixels, first_seed.wrapping_add(index));
        }
        Ok(Picture { size, pixels: sheet.image.pixels })
    }

    /// Orbits the shot's camera through the viewport's moving frames, and measures this many of them.
    pub(crate) fn profile(mut self, project: &Project, shot: &Shot, frames: usize) -> Result<ProfileReport, Error> {
        let preset = shot.quality.unwrap_or(self.renderer.default_preset());
        let request =
            render::RenderRequest { quality: preset.moving(shot.tolerance), ..self.prepare_shot(project, shot)? };
        let adapter = self.renderer.evaluator().gpu.adapter.clone();
        let presentation = Presentation::for_adapter(&adapter);
        let mut live = LiveRenderer::new(self.renderer, presentation);
        let orbit = render::profile_orbit(&mut live, &request, frames, &self.task)?;
        Ok(ProfileReport { adapter: AdapterDescription::of(&adapter), presentation, preset, frames, orbit })
    }

    /// Writes the map set and the mesh. With `only`, it writes just the tile in that column and row.
    pub(crate) fn bake_maps(
        &mut self,
        project: &Project,
        settings: &ExportSettings,
        only: Option<[u32; 2]>,
        folder: &Path,
    ) -> Result<ExportReport, Error> {
        project.export(&self.task, |job| export::bake_maps(self.renderer.evaluator(), job, settings, only, folder))
    }

    /// As [`Self::bake`], but straight to a file, in little memory.
    pub(crate) fn bake_to_file(
        &mut self,
        project: &Project,
        wire: &str,
        size: [u32; 2],
        path: &Path,
    ) -> Result<(), Error> {
        project.export(&self.task, |job| export::bake_wire(self.renderer.evaluator(), job, wire, size, path))
    }

    pub(crate) fn export_shader(
        &mut self,
        project: &Project,
        language: ShaderLanguage,
        folder: &Path,
    ) -> Result<ExportReport, Error> {
        project.export(&self.task, |job| {
            export::export_shader(&mut self.renderer, job, language, project.document.camera, folder)
        })
    }

    /// Copies the look's layers and these parts onto the terrain, fitted to its heights and slopes.
    pub(crate) fn dress(
        &mut self,
        terrain: &Project,
        look: &Project,
        parts: &[LookPart],
    ) -> Result<DressedProject, Error> {
        if transfer::height_link(&terrain.document.graph).is_none() {
            return Err(Error::refused("the terrain has no height wired to its output"));
        }
        let mut relief = |project: &Project| {
            let size = project.document.world.grid_size(1024);
            let heights = match transfer::height_link(&project.document.graph) {
                Some(link) => raster::Grid::new(size[0] as usize, self.bake(project, link, size)?.samples),
                None => raster::Grid::filled([2; 2], 0.0),
            };
            let sea_level = transfer::sea_level(&project.document.graph, &project.library);
            Ok::<_, Error>(ReliefStatistics::measure(&heights, project.document.world.extent(), sea_level))
        };
        let reliefs = [relief(look)?, relief(terrain)?];
        let mut project = terrain.clone();
        let mut layers = look.document.clone();
        look.rebase_paths(&mut layers, terrain.folder());
        let transfer = transfer::dress(&mut project.document, &layers, reliefs, parts, &look.library)?;

        let Some(folder) = look.own_library_folder() else {
            return Ok(DressedProject { project, look_nodes: None, warnings: transfer.warnings });
        };
        let checked = compile::check(&transfer.layers, &look.library);
        let kinds = Vec::from_iter(checked.definitions().map(|definition| &*definition.kind));
        let has_code_groups = transfer.layers.groups.values().any(|group| group.code.is_some());
        let nodes = NodeFiles::of_kinds(&folder, &kinds, has_code_groups);
        let folders = [vec![folder], library_folders(terrain.path.as_deref(), &terrain.libraries)].concat();
        project.library = Library::with_folders(&folders);
        let nodes = (!nodes.is_empty()).then_some(nodes);
        Ok(DressedProject { project, look_nodes: nodes, warnings: transfer.warnings })
    }

    /// Checks a shot, evaluates its scene, and resolves its camera and its quality.
    fn prepare_shot(&mut self, project: &Project, shot: &Shot) -> Result<render::RenderRequest, Error> {
        let size = not_empty(shot.size)?;
        let bookmarks = &project.document.bookmarks;
        if !(-1e9..=1e9).contains(&shot.time) {
            return Err(Error::refused("the time must be within 1e9 seconds of 0"));
        }
        let unknown = |name| match Vec::from_iter(bookmarks.keys()) {
            known if known.is_empty() => Error::refused(format!("there is no bookmark {name:?}: the project has none")),
            known => Error::refused(format!("there is no bookmark {name:?}: the project has {known:?}")),
        };
        let bookmark = shot.bookmark.as_ref().map(|name| bookmarks.get(name).copied().ok_or_else(|| unknown(name)));
        let camera = bookmark.transpose()?.or(project.document.camera);
        let network = project.network();
        let picture = compile::SceneWires::of(&network)?;
        let scene =
            Scene::new(self.renderer.evaluator(), &network, picture, shot.channel, project.folder(), &self.task)?;
        let camera = self.renderer.camera(&scene, camera, &self.task)?;
        let quality = shot.quality.unwrap_or(self.renderer.default_preset()).finished(shot.tolerance);
        Ok(render::RenderRequest { scene: scene.at(shot.time), camera, size, quality })
    }
}

fn not_empty(size: [u32; 2]) -> Result<[u32; 2], Error> {
    if size.contains(&0) { Err(Error::refused("a size must be at least 1 each way")) } else { Ok(size) }
}

impl Map {
    /// Writes float32 samples: as an EXR if the name ends in `.exr`, and otherwise as a TIFF.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Ok(raster::write_floats(path.as_ref(), self.size, &self.samples)?)
    }
}

impl Picture {
    /// Writes a PNG.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        Ok(raster::write_png(path.as_ref(), self.size, &self.pixels)?)
    }
}
