//! A picture's camera, sun, sky and film as a few numbers, for the exported web page's simpler renderer to imitate.

use std::sync::Arc;

use serde::Serialize;

use super::frame::RenderRequest;
use super::quality::Preset;
use super::renderer::Renderer;
use super::scene::Scene;
use super::terrain::HeightSource;
use super::view::HALF_DIAGONAL;
use crate::document::Camera;
use crate::eval::EvalError;
use crate::task::Task;

#[derive(Serialize)]
pub struct ViewerSettings {
    /// Lifted clear of the ground.
    camera: Camera,
    half_diagonal: f32,
    /// The size of the ground that is shown, and the side of a swatch's tile.
    extent: [f32; 2],
    pub period: Option<f32>,
    is_cut: bool,
    base: f32,
    to_sun: [f32; 3],
    sunlight: [f32; 3],
    skylight: [f32; 3],
    /// The air's extinction per metre, between the eye and its target.
    extinction: [f32; 3],
    /// The radiances of the sky-view table.
    sky: Vec<[f32; 3]>,
    white: f32,
    gain: [f32; 3],
    contrast: f32,
    saturation: f32,
}

impl Renderer {
    pub fn viewer_settings(
        &mut self,
        scene: Arc<Scene>,
        camera: Option<Camera>,
        task: &Task,
    ) -> Result<ViewerSettings, EvalError> {
        let camera = self.camera(&scene, camera, task)?;
        let shot = RenderRequest { scene, camera, size: [320, 180], quality: Preset::Software.draft(None) };
        let prepared = self.prepare_still(&shot, task)?;
        let scene = &prepared.scene;
        let bounds = prepared.terrain.bounds();
        let view = &prepared.view;
        let air = prepared.air();
        let pitch = -view.forward.y.asin().to_degrees();
        let distance = view.eye.distance(camera.target.into());
        Ok(ViewerSettings {
            camera: Camera { pitch, distance, ..camera },
            half_diagonal: HALF_DIAGONAL,
            extent: bounds.extent.into(),
            period: if let HeightSource::Swatch(period) = scene.ground { Some(period) } else { None },
            is_cut: bounds.is_cut,
            base: bounds.base(),
            to_sun: scene.sun.direction.into(),
            sunlight: prepared.sky.sunlight.into(),
            skylight: air.skylight.into(),
            extinction: air.extinction((view.eye.y + camera.target[1]) / 2.0).into(),
            sky: prepared.sky.radiances(view.eye.y, false).into_iter().map(Into::into).collect(),
            white: 1.0 / prepared.exposure.adapted(&scene.film),
            gain: prepared.gain().into(),
            contrast: scene.film.contrast,
            saturation: scene.film.saturation,
        })
    }
}
