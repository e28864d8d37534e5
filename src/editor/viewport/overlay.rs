//! Draws legends and messages over the viewport's picture.

use std::sync::Arc;

use eframe::egui::{
    self, Align2, Color32, FontId, Galley, Layout, Mesh, Rect, RichText, Sense, UiBuilder, WidgetInfo, WidgetType, vec2,
};

use crate::compile::layer_color;
use crate::editor::edits::layers;
use crate::editor::layer_list::color_index;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::editor::workers::legend_color;

/// A row of widgets in a corner of `rect`.
pub fn corner<R>(ui: &mut egui::Ui, rect: Rect, corner: Align2, content: impl FnOnce(&mut egui::Ui) -> R) -> R {
    let inside = rect.shrink(8.0);
    let row = corner.align_size_within_rect(vec2(inside.width(), 26.0), inside);
    let layout =
        if corner.x() == egui::Align::Max { Layout::right_to_left } else { Layout::left_to_right }(egui::Align::Center);
    let mut child = ui.new_child(UiBuilder::new().id_salt(format!("{corner:?}")).max_rect(row).layout(layout));
    theme::overlay_frame().inner_margin(vec2(8.0, 3.0)).show(&mut child, content).inner
}

pub fn legend(ui: &mut egui::Ui, rect: Rect, [low, high]: [f32; 2], unit: &str) {
    const SLICES: u16 = 48;
    corner(ui, rect, Align2::LEFT_BOTTOM, |ui| {
        ui.small(theme::format_quantity(low, high - low, unit));
        let (bar, _) = ui.allocate_exact_size(vec2(130.0, 10.0), Sense::hover());
        let mut mesh = Mesh::default();
        for slice in 0..SLICES {
            let [from, to] = [slice, slice + 1].map(|edge| f32::from(edge) / f32::from(SLICES));
            let across = egui::lerp(bar.x_range(), from)..=egui::lerp(bar.x_range(), to);
            mesh.add_colored_rect(Rect::from_x_y_ranges(across, bar.y_range()), legend_color((from + to) / 2.0).into());
        }
        ui.painter().add(mesh);
        ui.small(theme::format_quantity(high, high - low, unit));
    });
}

pub fn layer_legend(ui: &mut egui::Ui, rect: Rect, state: &EditorState) {
    let stack = layers::stack(&state.session);
    corner(ui, rect, Align2::LEFT_BOTTOM, |ui| {
        for (layer, key) in stack.iter().filter_map(|layer| Some((layer, color_index(state, &layer.name)?))) {
            let (dot, _) = ui.allocate_exact_size(vec2(10.0, 10.0), Sense::hover());
            ui.painter().circle_filled(dot.center(), 5.0, theme::from_linear_rgb(layer_color(key)));
            ui.small(&layer.name);
            ui.add_space(4.0);
        }
        if stack.is_empty() {
            ui.label(RichText::new("There are no layers").small().weak());
        }
    });
}

/// Writes on a dark patch, within `clip`.
pub fn label(ui: &egui::Ui, clip: Rect, at: egui::Pos2, anchor: Align2, text: String) {
    let painter = ui.painter_at(clip);
    let galley = painter.layout_no_wrap(text, FontId::proportional(12.0), theme::TEXT);
    let rect = anchor.anchor_size(at, galley.size());
    painter.rect_filled(rect.expand2(vec2(4.0, 2.0)), 3.0, theme::BACKDROP.gamma_multiply(0.8));
    painter.galley(rect.min, galley, theme::TEXT);
}

/// Shows a message in the middle of an empty viewport.
pub fn message(ui: &egui::Ui, rect: Rect, text: &str, color: Color32) {
    let galley = ui.painter().layout(text.into(), FontId::proportional(15.0), color, rect.width() - 80.0);
    accessible_text(ui, rect.center() - galley.size() / 2.0, galley);
}

/// Shows an error over the bottom of a picture.
pub fn failure(ui: &egui::Ui, rect: Rect, text: String) {
    let galley = ui.painter().layout(text, FontId::proportional(13.5), theme::ERROR, rect.width() - 44.0);
    let corner = rect.left_bottom() + vec2(18.0, -15.0 - galley.size().y);
    ui.painter().rect_filled(
        Rect::from_min_size(corner, galley.size()).expand2(vec2(10.0, 7.0)),
        4.0,
        theme::BACKDROP.gamma_multiply(0.92),
    );
    accessible_text(ui, corner, galley);
}

/// Paints text, and exposes it to screen readers.
fn accessible_text(ui: &egui::Ui, corner: egui::Pos2, galley: Arc<Galley>) {
    let response = ui.interact(Rect::from_min_size(corner, galley.size()), ui.id().with("message"), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Label, true, galley.text()));
    ui.painter().galley(corner, galley, theme::TEXT);
}
