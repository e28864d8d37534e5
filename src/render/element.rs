//! The interface of scene elements: water, clouds, trees and rocks, a planet, and the ball on a swatch.
//!
//! `frame/passes.rs` lists the elements, and calls each hook of those that the scene has at its own point of the frame.
//! An element lasts as long as the renderer, so it can keep caches and histories.

use super::meshes::MeshBatch;
use super::pass::PassRecorder;
use super::quality::Quality;
use super::scene::Scene;
use super::terrain::TerrainQuadtree;
use super::view::{View, Window};
use crate::eval::EvalError;

/// What is being drawn.
#[derive(Clone, Copy)]
pub struct ElementView<'a> {
    pub scene: &'a Scene,
    pub view: &'a View,
    pub quality: &'a Quality,
    pub window: Window,
    /// A planet has none.
    pub land: Option<&'a TerrainQuadtree>,
    /// Counts the samples of a still, or the frames since the picture last changed by more than its camera and time.
    pub sample: u32,
    /// Whether the last frame was of the same scene, so that what it left can be reprojected.
    pub has_history: bool,
}

pub trait SceneElement: Send {
    fn is_in(&self, scene: &Scene) -> bool;

    /// In a scene without it, publishes stand-ins for whatever other passes read of it.
    fn publish_absent(&self, _: &mut PassRecorder<'_>) {}

    /// Before anything is drawn. It gives the meshes that it adds to the G-buffer and to the shadow maps.
    fn prepare(&mut self, _: &mut PassRecorder<'_>, _: ElementView<'_>) -> Result<Vec<MeshBatch>, EvalError> {
        Ok(Vec::new())
    }

    /// Once the G-buffer is full. It may replace `geometry` and `surfaces`, or publish what lighting reads.
    fn before_lighting(&mut self, _: &mut PassRecorder<'_>, _: ElementView<'_>) -> Result<(), EvalError> {
        Ok(())
    }

    /// Once all that is opaque has been lit. It may replace `radiance` and `geometry`.
    fn after_lighting(&mut self, _: &mut PassRecorder<'_>, _: ElementView<'_>) -> Result<(), EvalError> {
        Ok(())
    }
}
