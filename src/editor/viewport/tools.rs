//! Puts all that lies on the land over its picture: reference images, guides, the brush and the selected node's handles.

use eframe::egui::{self, Response};

use super::guides::Guides;
use super::number_handles::{self, NumberDrag};
use super::painting::{self, ActiveStroke};
use super::path_handles::{PathHandles, PointDrag};
use super::projection::{Lens, Projection};
use super::reference_images;
use crate::editor::brush::PaintTarget;
use crate::editor::handles::NodeHandles;
use crate::editor::state::EditorState;

#[derive(Default)]
pub struct LandTools {
    guides: Guides,
    stroke: Option<ActiveStroke>,
    number_drag: Option<NumberDrag>,
    point_drag: Option<PointDrag>,
}

impl LandTools {
    /// Whether dragging with the primary button uses a tool, and so does not move the view.
    pub fn takes_drags(state: &EditorState) -> bool {
        state.brush.is_on || state.view_options.is_measuring
    }

    /// Puts the brush down if there is nothing to paint on, and gives it a tool that suits what there is.
    pub fn settle_brush(state: &mut EditorState) {
        let paintable = PaintTarget::of(&state.session);
        state.brush.is_on &= paintable.is_some();
        if let Some(node) = paintable.filter(|node| !node.tools.contains(&state.brush.tool)) {
            state.brush.tool = node.tools[0];
        }
    }

    pub fn ui(&mut self, ui: &mut egui::Ui, land: &Response, state: &mut EditorState, projection: &Projection) {
        state.ground = projection.ground.clone();
        reference_images::draw(ui, state, projection);
        let is_hidden = state.view_options.hides_handles;
        let handles = if is_hidden { NodeHandles::default() } else { NodeHandles::of_selected(&state.session) };
        let is_laying_out = !handles.is_empty() || matches!(projection.lens, Lens::Map(_));
        self.guides.ui(ui, land, state, projection, is_laying_out);
        match PaintTarget::of(&state.session).filter(|_| state.brush.is_on) {
            Some(node) => painting::paint(ui, land, state, projection, &node, &mut self.stroke),
            None => self.stroke = None,
        }
        PathHandles { ui, state, projection, active: &mut self.point_drag }.show(&handles.paths, land);
        if state.path_editing.drawing.is_none() {
            number_handles::ui(ui, state, projection, &handles, &mut self.number_drag);
        }
    }
}
