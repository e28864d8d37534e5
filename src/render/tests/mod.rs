mod cache;
mod clouds;
mod geometry;
mod light;
mod marcher;
mod planet;
mod scatter;
mod sky;
mod water;

use std::sync::Arc;

use glam::{UVec2, Vec4};

use super::frame::{Frame, Geometry};
use super::*;
use crate::compile;
use crate::document::{Beyond, Camera};
use crate::eval::Evaluator;
use crate::project::Project;
use crate::task::Task;
use crate::test_support::{gpu, project};

/// A project, and a renderer to draw it with.
struct Studio {
    renderer: Renderer,
    scene: Arc<Scene>,
    task: Task,
}

fn one_sample() -> Quality {
    Quality { samples: 1, ..Preset::Software.finished(None) }
}

/// Straight down with north up, from so far that the picture is 1000 m wide.
fn from_above(size: [u32; 2]) -> Camera {
    let distance = 1000.0 * (size[0] as f32).hypot(size[1] as f32) / size[0] as f32 / 1.24;
    Camera { target: [0.0; 3], heading: 0.0, pitch: 90.0, distance }
}

fn rmse(a: &[[u8; 4]], b: &[[u8; 4]]) -> f32 {
    let square = |(a, b): (&u8, &u8)| (f64::from(a.abs_diff(*b)) / 255.0).powi(2);
    (a.as_flattened().iter().zip(b.as_flattened()).map(square).sum::<f64>() / (3 * a.len()) as f64).sqrt() as f32
}

impl Studio {
    fn new(project: &Project, channel: Channel) -> Self {
        let (mut renderer, network, task) = (Renderer::new(Evaluator::new(gpu())), project.network(), Task::default());
        let picture = compile::Picture::of(&network).unwrap();
        let scene = Scene::new(&mut renderer.evaluator, &network, picture, channel, project.folder(), &task).unwrap();
        Self { renderer, scene, task }
    }

    fn shot(&self, camera: Camera, size: [u32; 2], quality: Quality) -> Shot {
        Shot { scene: self.scene.clone(), camera, size, quality }
    }

    fn draw(&mut self, camera: Camera, size: [u32; 2], quality: Quality) -> Vec<[u8; 4]> {
        self.renderer.draw(&self.shot(camera, size, quality), &self.task, None).unwrap().picture.pixels
    }

    fn light(&mut self, camera: Camera, size: [u32; 2], quality: Quality) -> Vec<[f32; 3]> {
        self.renderer.draw_light(&self.shot(camera, size, quality), &self.task).unwrap()
    }

    /// With its mesh chosen, and nothing drawn.
    fn frame(&mut self, camera: Camera, size: [u32; 2], quality: Quality) -> Frame {
        let stage = self.renderer.stage(&self.shot(camera, size, quality), &self.task).unwrap();
        self.renderer.frame(&stage, UVec2::ZERO, size.into(), &self.task).unwrap()
    }

    /// Each pixel's position and footprint.
    fn places(&mut self, frame: &mut Frame) -> Vec<Vec4> {
        self.renderer.add_sample(frame, &self.task).unwrap();
        gpu().read_texture(&frame.places).unwrap()
    }
}

impl Frame {
    fn land(&self) -> Arc<Land> {
        self.stage.footing.land().unwrap().clone()
    }

    fn block_count(&self) -> u32 {
        let Geometry::Mesh { blocks, .. } = &self.geometry else { panic!("it is marched") };
        blocks.count
    }
}

/// The project with `node.input=value` settings, parted by spaces.
fn changed(project: &Project, settings: &str) -> Project {
    let mut changed = project.clone();
    settings.split_whitespace().for_each(|setting| changed.set(setting).unwrap());
    changed
}

/// Level white ground under clear air and a fixed exposure, with more nodes, one of which goes to this pin.
fn bare_with(pin: &str, nodes: &str) -> Project {
    project(&format!(
        r#"{nodes} "white": (kind: "material/pbr", values: {{"albedo": 1}}), "sun": (kind: "lighting/sun"),
        "air": (kind: "sky/atmosphere", values: {{"distance_scale": 0}}), "film": (kind: "lighting/film", values: {{"adaptation": 0}}),
        "out": (kind: "output/terrain", links: {{"material": "white", "sun": "sun", "sky": "air", "film": "film", "{pin}": "it"}})"#
    ))
}

fn draw(project: &Project, camera: Camera, size: [u32; 2]) -> Vec<[u8; 4]> {
    Studio::new(project, Channel::Lit).draw(camera, size, one_sample())
}

#[test]
fn north_is_up_and_east_is_right() {
    let compass = project(
        r#""world": (kind: "input/world"), "across": (kind: "vector/split2", links: {"vector": "world"}),
        "tint": (kind: "color/combine", links: {"red": "across.x", "green": "across.y"}),
        "paint": (kind: "material/pbr", links: {"albedo": "tint"}), "out": (kind: "output/terrain", links: {"material": "paint"})"#,
    );
    let pixels = draw(&compass, from_above([20, 20]), [20, 20]);
    let (north_east, south_west) = (pixels[20 + 18], pixels[18 * 20 + 1]);
    assert!(north_east[0] > north_east[1] + 60 && south_west[1] > south_west[0] + 60, "{north_east:?} {south_west:?}");
}

#[test]
fn a_picture_drawn_in_tiles_has_no_seam() {
    let hills = project(
        r#""h": (kind: "noise/gradient", values: {"amplitude": 30, "wavelength": 400}), "grey": (kind: "material/pbr"), "out": (kind: "output/terrain", links: {"height": "h", "material": "grey"})"#,
    );
    let size = [2300, 4];
    let pixels = draw(&hills, Camera { distance: 700.0, ..from_above(size) }, size);
    let steps: Vec<u8> = pixels[2300..4600].windows(2).map(|pair| pair[0][1].abs_diff(pair[1][1])).collect();
    assert!(steps.iter().all(|&step| step <= 3) && pixels.iter().any(|pixel| pixel[1].abs_diff(pixels[0][1]) > 10));
}

#[test]
fn parallax_shows_a_lifted_material_where_the_ray_meets_it() {
    // White east of the middle, and all 20 m above the ground.
    let mut lifted = project(
        r#""here": (kind: "input/position"), "east": (kind: "math/remap", values: {"from": (-1, 1)}, links: {"value": "here.x"}),
        "paint": (kind: "material/pbr", values: {"height": 1}, links: {"albedo": "east"}),
        "lift": (kind: "material/parallax", values: {"depth": 0}, links: {"material": "paint"}), "out": (kind: "output/terrain", links: {"material": "lift"})"#,
    );
    let (camera, size) = (Camera { target: [0.0; 3], heading: 90.0, pitch: 45.0, distance: 400.0 }, [3, 400]);
    let white_rows =
        |project: &Project| draw(project, camera, size).chunks(3).filter(|row| row[1][1] > 150).count() as f32;
    let flat = white_rows(&lifted);
    lifted.set("lift.depth=40").unwrap();
    let (rise, pixel_angle) = (20.0 * 45f32.to_radians().sin(), 1.24 / 400.0);
    assert!(
        (flat - white_rows(&lifted) - rise / (400.0 - rise) / pixel_angle).abs() < 1.5,
        "{flat} {}",
        white_rows(&lifted)
    );
}

#[test]
fn a_picture_that_was_given_up_goes_on_from_where_it_was() {
    let hills = project(
        r#""h": (kind: "noise/fbm", values: {"amplitude": 90}), "out": (kind: "output/terrain", links: {"height": "h"})"#,
    );
    let mut studio = Studio::new(&hills, Channel::Lit);
    let shot = studio.shot(Camera { pitch: 20.0, ..from_above([60, 40]) }, [60, 40], Preset::Software.finished(None));
    let whole = studio.renderer.draw(&shot, &studio.task, None).unwrap().picture;

    let (task, mut shown) = (Task::default(), 0);
    let mut count = |_| {
        shown += 1;
        if shown == 2 {
            task.cancel_at(std::time::Instant::now());
        }
    };
    assert!(studio.renderer.draw(&shot, &task, Some(&mut count)).is_err());
    assert_eq!(studio.renderer.draw(&shot, &studio.task, Some(&mut count)).unwrap().picture, whole);
    assert_eq!(shown, shot.quality.samples - 1);
}
