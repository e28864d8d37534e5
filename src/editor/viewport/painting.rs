//! Turns drags in the viewport into brush strokes, by casting the pointer's ray at the terrain. It also draws the
//! brush's outline on the ground.

use eframe::egui::{self, Color32, Key, PointerButton, Stroke};
use glam::{Vec3, Vec3Swizzles};

use super::projection::Projection;
use crate::editor::brush::{BrushTool, PaintTarget};
use crate::editor::edits::values::round_to_grain;
use crate::editor::ground_heights::GroundHeights;
use crate::editor::state::EditorState;
use crate::editor::theme;

/// A stroke that is under way.
pub struct ActiveStroke {
    /// The terrain as it was when the stroke began. Otherwise the brush would creep towards the eye as it raised the
    /// ground.
    ground: GroundHeights,
    tool: BrushTool,
    path: Vec<Vec3>,
}

pub fn paint(
    ui: &egui::Ui,
    response: &egui::Response,
    state: &mut EditorState,
    present: &Projection,
    node: &PaintTarget,
    active_stroke: &mut Option<ActiveStroke>,
) {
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
    let ground = active_stroke.as_ref().map_or(&present.ground, |stroke| &stroke.ground).clone();
    let projection = Projection { ground, ..present.clone() };
    let pointer = response.interact_pointer_pos().or(response.hover_pos());
    let spot = pointer.and_then(|pointer| projection.ground_under(pointer));
    let is_reversed = ui.input(|input| input.modifiers.command);
    match spot.filter(|_| is_down) {
        Some(spot) if is_reversed && brush.tool == BrushTool::Flatten && active_stroke.is_none() => {
            brush.level = Some(round_to_grain(spot.y.into(), brush.radius / 3000.0));
        }
        Some(spot) => {
            let tool = if is_reversed { brush.tool.opposite() } else { brush.tool };
            let ground = projection.ground.clone();
            let stroke = active_stroke.get_or_insert_with(|| ActiveStroke { ground, tool, path: Vec::new() });
            let continues = !stroke.path.is_empty();
            // A ramp is straight, from where the drag began to where it is now.
            let is_ramp = stroke.tool == BrushTool::Ramp;
            let step = if is_ramp { 0.0 } else { 0.2 * brush.radius as f32 };
            if stroke.path.last().is_none_or(|last| last.xz().distance(spot.xz()) > step) {
                stroke.path.truncate(if is_ramp { 1 } else { usize::MAX });
                stroke.path.push(spot);
                node.write_stroke(&mut state.session, brush.stroke(stroke.tool, &stroke.path), continues);
            }
        }
        None => {}
    }

    // The trail shows the stroke at once, however long the terrain takes to follow.
    if let Some(stroke) = &active_stroke {
        projection.line(ui, stroke.path.iter().copied(), Stroke::new(2.0, theme::ACCENT));
    }
    for (spot, share) in spot.iter().flat_map(|spot| [(spot, 1.0), (spot, brush.hardness.max(0.03))]) {
        projection.drape_circle(ui, spot.xz(), (brush.radius * share) as f32, Stroke::new(1.3, Color32::WHITE));
    }
}
