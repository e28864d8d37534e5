//! Pans and zooms the canvas, and converts between graph and screen coordinates.

use eframe::egui::emath::TSTransform;
use eframe::egui::{self, Pos2, Rect, Vec2};

use super::layout::CanvasLayout;
use super::{Canvas, placement};
use crate::editor::session::NodePort;
use crate::editor::state::EditorState;

const ZOOM_LIMITS: [f32; 2] = [0.05, 2.5];

impl Canvas {
    /// The view that shows this part of the graph.
    pub(super) fn view_fitting(&self, bounds: Rect) -> TSTransform {
        let bounds = bounds.expand(10.0);
        let zoom = (self.rect.size() / bounds.size()).min_elem().clamp(ZOOM_LIMITS[0], 1.0);
        TSTransform::new(self.rect.size() / 2.0 - bounds.center().to_vec2() * zoom, zoom)
    }

    /// A lone node, such as a new project's output, leaves room on its left for those that will feed it.
    fn current_view(&self, layout: &CanvasLayout) -> TSTransform {
        let room = if layout.cards.len() == 1 {
            egui::vec2(0.75 * self.rect.width(), 0.35 * self.rect.height())
        } else {
            Vec2::ZERO
        };
        let with_room = |bounds: Rect| {
            Rect::from_min_max(bounds.min - egui::vec2(room.x, 0.0), bounds.max + egui::vec2(0.0, room.y))
        };
        self.view.unwrap_or_else(|| self.view_fitting(with_room(layout.bounds())))
    }

    pub(super) fn to_screen(&self, layout: &CanvasLayout) -> TSTransform {
        TSTransform::from_translation(self.rect.min.to_vec2()) * self.current_view(layout)
    }

    /// The wire within a few pixels of a point of the graph.
    pub(super) fn wire_at(&self, layout: &CanvasLayout, at: Pos2) -> Option<NodePort> {
        let area = Rect::from_center_size(at, Vec2::splat(16.0 / self.to_screen(layout).scaling));
        layout.wires_through(area, at).first().map(|wire| layout.input_of(wire))
    }

    pub(super) fn navigate(&mut self, ui: &egui::Ui, layout: &CanvasLayout, state: &EditorState) {
        let mut view = self.current_view(layout);
        let rect = self.rect;
        let hovered = ui.rect_contains_pointer(rect);
        ui.input(|input| {
            let pointer = &input.pointer;
            if pointer.press_origin().is_some_and(|origin| rect.contains(origin))
                && (pointer.middle_down() || pointer.secondary_down())
            {
                view.translation += pointer.delta();
            }
            if let Some(at) = pointer.hover_pos().filter(|_| hovered) {
                let zoom = (view.scaling * input.zoom_delta() * (input.smooth_scroll_delta.y * 0.003).exp())
                    .clamp(ZOOM_LIMITS[0], ZOOM_LIMITS[1]);
                let anchor = at - rect.min;
                view = TSTransform::new(anchor + (view.translation - anchor) * (zoom / view.scaling), zoom);
                view.translation.x += input.smooth_scroll_delta.x;
                // The graph follows the panel's size only until it is first touched.
                self.view = Some(view);
            }
        });
        if let Some(bounds) = placement::bounds_of_selection(layout, &state.session)
            .filter(|_| std::mem::take(&mut self.reveal_selection))
        {
            let shown = (view * bounds).expand(8.0);
            view.translation += (rect.size() - shown.max.to_vec2()).min(Vec2::ZERO).max(-shown.min.to_vec2());
        }
        self.view = self.view.map(|_| view);
    }
}
