//! What the renderer's tests share: a renderer with a scene, and simple cameras and projects.

pub use std::sync::Arc;

pub use glam::Vec4;

pub use super::frame::PreparedView;
use super::terrain::visible_blocks;
use super::view::Window;
pub use super::*;
pub(crate) use crate::compile;
pub use crate::document::{Camera, EdgeMode};
pub use crate::eval::Evaluator;
pub use crate::project::Project;
pub use crate::task::Task;
pub use crate::test_support::{gpu, project};

/// A project, and a renderer to draw it with.
pub struct TestRenderer {
    pub renderer: Renderer,
    pub scene: Arc<Scene>,
    pub task: Task,
}

pub fn one_sample() -> Quality {
    Quality { samples: 1, ..Preset::Software.finished(None) }
}

/// Straight down with north up, from so far that the picture is 1000 m wide.
pub fn from_above(size: [u32; 2]) -> Camera {
    let distance = 1000.0 * (size[0] as f32).hypot(size[1] as f32) / size[0] as f32 / 1.24;
    Camera { target: [0.0; 3], heading: 0.0, pitch: 90.0, distance }
}

pub fn rmse(a: &[[u8; 4]], b: &[[u8; 4]]) -> f32 {
    let square = |(a, b): (&u8, &u8)| (f64::from(a.abs_diff(*b)) / 255.0).powi(2);
    (a.as_flattened().iter().zip(b.as_flattened()).map(square).sum::<f64>() / (3 * a.len()) as f64).sqrt() as f32
}

impl TestRenderer {
    pub fn new(project: &Project, channel: Channel) -> Self {
        let mut renderer = Renderer::new(Evaluator::new(gpu()));
        let network = project.network();
        let task = Task::default();
        let picture = compile::SceneWires::of(&network).unwrap();
        let scene = Scene::new(renderer.evaluator(), &network, picture, channel, project.folder(), &task).unwrap();
        Self { renderer, scene, task }
    }

    pub fn shot(&self, camera: Camera, size: [u32; 2], quality: Quality) -> RenderRequest {
        RenderRequest { scene: self.scene.clone(), camera, size, quality }
    }

    pub fn draw(&mut self, camera: Camera, size: [u32; 2], quality: Quality) -> Vec<[u8; 4]> {
        self.renderer.draw(&self.shot(camera, size, quality), &self.task).unwrap().pixels
    }

    /// The linear light under a fixed exposure.
    pub fn light(&mut self, camera: Camera, size: [u32; 2], quality: Quality) -> Vec<[f32; 3]> {
        let mut scene = Scene::clone(&self.scene);
        scene.film.adaptation = 0.0;
        self.renderer.draw_linear(&RenderRequest { scene: scene.into(), camera, size, quality }, &self.task).unwrap()
    }

    /// With its mesh chosen, and nothing drawn.
    pub fn prepare(&mut self, camera: Camera, size: [u32; 2], quality: Quality) -> PreparedView {
        self.renderer.context.begin_exact_frame(&self.task);
        self.renderer.prepare(&self.shot(camera, size, quality)).unwrap()
    }

    /// The texels that were last published under a name, in the first sample.
    pub fn texels<T: bytemuck::Pod>(
        &mut self,
        name: &str,
        camera: Camera,
        size: [u32; 2],
        quality: Quality,
    ) -> (Vec<T>, PreparedView) {
        let (prepared, [target]) =
            self.renderer.inspect(&self.shot(camera, size, quality), [name], &self.task).unwrap();
        (gpu().read_texture(&target).unwrap(), prepared)
    }

    /// Each pixel's position and footprint.
    pub fn positions(&mut self, camera: Camera, size: [u32; 2], quality: Quality) -> (Vec<Vec4>, PreparedView) {
        let shot = self.shot(camera, size, quality);
        let (prepared, [geometry]) = self.renderer.inspect(&shot, ["geometry"], &self.task).unwrap();
        (positions_in(&gpu(), &geometry, &prepared.view).unwrap(), prepared)
    }
}

impl PreparedView {
    pub fn land(&self) -> Arc<TerrainQuadtree> {
        self.terrain.quadtree().unwrap().clone()
    }

    /// How many blocks are in view, with or without those that others hide.
    pub fn block_count(&self, culls_hidden: bool) -> usize {
        visible_blocks(&self.land(), &self.view, Window::whole(self.view.size.as_uvec2()), culls_hidden).len()
    }
}

/// The project with `node.input=value` settings, parted by spaces.
pub fn changed(project: &Project, settings: &str) -> Project {
    let mut changed = project.clone();
    settings.split_whitespace().for_each(|setting| changed.set(setting).unwrap());
    changed
}

/// Level white ground under clear air and a fixed exposure, with more nodes, one of which goes to this pin.
pub fn bare_with(pin: &str, nodes: &str) -> Project {
    project(&format!(
        r#"{nodes} "white": (kind: "material/pbr", values: {{"albedo": 1}}), "sun": (kind: "lighting/sun"),
        "air": (kind: "sky/atmosphere", values: {{"distance_scale": 0}}),
        "film": (kind: "lighting/film", values: {{"adaptation": 0}}),
        "out": (kind: "output/terrain",
            links: {{"material": "white", "sun": "sun", "sky": "air", "film": "film", "{pin}": "it"}})"#
    ))
}

pub fn draw(project: &Project, camera: Camera, size: [u32; 2]) -> Vec<[u8; 4]> {
    TestRenderer::new(project, Channel::Lit).draw(camera, size, one_sample())
}
