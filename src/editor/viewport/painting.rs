//! Turns drags in the viewport into brush strokes, by casting the pointer's ray at the terrain. It also draws the
//! brush's outline on the ground.

use std::f32::consts::TAU;
use std::sync::Arc;

use eframe::egui::{self, Color32, Key, PointerButton, Stroke};
use glam::{Vec2, Vec3Swizzles};

use super::camera::TerrainView;
use crate::document::Camera;
use crate::editor::brush::{BrushTool, PaintTarget};
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::render::TerrainQuadtree;

/// A stroke that is under way.
pub struct ActiveStroke {
    /// The terrain as it was when the stroke began. Otherwise the brush would creep towards the eye as it raised the
    /// ground.
    land: Arc<TerrainQuadtree>,
    tool: BrushTool,
    level: f32,
    path: Vec<Vec2>,
}

pub fn paint(
    ui: &egui::Ui,
    response: &egui::Response,
    state: &mut EditorState,
    node: &PaintTarget,
    active_stroke: &mut Option<ActiveStroke>,
) {
    let (Some(camera), Some(present)) = (state.session.camera, state.preview.output.land().cloned()) else { return };
    let brush = &mut state.brush;
    if response.hovered() {
        let steps =
            ui.input(|input| input.num_presses(Key::CloseBracket) as i32 - input.num_presses(Key::OpenBracket) as i32);
        if steps != 0 {
            brush.radius = format!("{:.1e}", (brush.radius * 1.25f64.powi(steps)).clamp(1e-3, 1e7))
                .parse()
                .unwrap_or(brush.radius);
        }
    }
    let is_down = response.is_pointer_button_down_on() && ui.input(|input| input.pointer.primary_down())
        || response.clicked_by(PointerButton::Primary);
    if !is_down {
        *active_stroke = None;
    }
    let land = active_stroke.as_ref().map_or(present, |stroke| stroke.land.clone());
    let terrain = TerrainView { land: &land, rect: response.rect };
    let spot = response
        .interact_pointer_pos()
        .or(response.hover_pos())
        .and_then(|pointer| terrain.ground_at(&camera, pointer));
    if let Some(spot) = spot.filter(|_| is_down) {
        let tool = if ui.input(|input| input.modifiers.command) { brush.tool.opposite() } else { brush.tool };
        let stroke = active_stroke.get_or_insert_with(|| ActiveStroke {
            land: land.clone(),
            tool,
            level: spot.y,
            path: Vec::new(),
        });
        if stroke.path.last().is_none_or(|last| last.distance(spot.xz()) > 0.2 * brush.radius as f32) {
            stroke.path.push(spot.xz());
            node.write_stroke(
                &mut state.session,
                brush.stroke(stroke.tool, stroke.level, &stroke.path),
                stroke.path.len() > 1,
            );
        }
    }

    // The trail shows the stroke at once, however long the terrain takes to follow.
    if let Some(stroke) = &active_stroke {
        drape(ui, terrain, &camera, stroke.path.iter().copied(), Stroke::new(2.0, theme::ACCENT));
    }
    for (spot, share) in spot.iter().flat_map(|spot| [(spot, 1.0), (spot, brush.hardness.max(0.03))]) {
        let ring = || {
            (0..=64).map(|step| spot.xz() + Vec2::from_angle(step as f32 / 64.0 * TAU) * (brush.radius * share) as f32)
        };
        drape(ui, terrain, &camera, ring(), Stroke::new(3.0, Color32::from_black_alpha(110)));
        drape(ui, terrain, &camera, ring(), Stroke::new(1.3, Color32::WHITE));
    }
}

/// Draws a line along the ground.
fn drape(ui: &egui::Ui, terrain: TerrainView<'_>, camera: &Camera, line: impl Iterator<Item = Vec2>, stroke: Stroke) {
    let view = terrain.view(camera);
    let on_screen = |place: Vec2| {
        let pixel = view.project(place.extend(terrain.land.height_at(place.x, place.y)?).xzy())?;
        Some(terrain.rect.min + egui::vec2(pixel.x, pixel.y))
    };
    let points: Vec<Option<egui::Pos2>> = line.map(on_screen).collect();
    for run in points.split(Option::is_none) {
        ui.painter_at(terrain.rect).line(run.iter().flatten().copied().collect(), stroke);
    }
}
