//! The view and the light of a picture in a few numbers, for a simpler renderer to imitate.

use std::sync::Arc;

use serde::Serialize;

use super::crew::Shot;
use super::renderer::Renderer;
use super::scene::{Ground, Scene};
use super::view::HALF_DIAGONAL;
use crate::document::Camera;
use crate::eval::EvalError;
use crate::task::Task;

#[derive(Serialize)]
pub struct Outlook {
    /// Clear of the ground.
    camera: Camera,
    half_diagonal: f32,
    /// Of the ground that is shown, and of a swatch's tile.
    extent: [f32; 2],
    pub period: Option<f32>,
    is_cut: bool,
    base: f32,
    to_sun: [f32; 3],
    sunlight: [f32; 3],
    skylight: [f32; 3],
    /// Per metre, between the eye and its target.
    extinction: [f32; 3],
    /// The dome's radiances.
    sky: Vec<[f32; 3]>,
    white: f32,
    gain: [f32; 3],
    contrast: f32,
    saturation: f32,
}

impl Renderer {
    pub fn outlook(&mut self, scene: Arc<Scene>, camera: Option<Camera>, task: &Task) -> Result<Outlook, EvalError> {
        let camera = self.camera(&scene, camera, task)?;
        let stage = self.stage(&Shot { scene, camera, size: [320, 180], quality: self.preset().moving(None) }, task)?;
        let (scene, outline, view, air) = (&stage.scene, stage.footing.outline(), &stage.view, stage.air());
        let (pitch, distance) = (-view.forward.y.asin().to_degrees(), view.eye.distance(camera.target.into()));
        Ok(Outlook {
            camera: Camera { pitch, distance, ..camera },
            half_diagonal: HALF_DIAGONAL,
            extent: outline.extent.into(),
            period: if let Ground::Swatch(period) = scene.ground { Some(period) } else { None },
            is_cut: outline.is_cut,
            base: outline.base(),
            to_sun: scene.sun.direction.into(),
            sunlight: stage.sky.sunlight.into(),
            skylight: air.skylight.into(),
            extinction: air.extinction((view.eye.y + camera.target[1]) / 2.0).into(),
            sky: stage.sky.radiances(view.eye.y).into_iter().map(Into::into).collect(),
            white: 1.0 / stage.exposure(),
            gain: stage.gain().into(),
            contrast: scene.film.contrast,
            saturation: scene.film.saturation,
        })
    }
}
