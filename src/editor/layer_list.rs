//! The Layers panel. It lists the layers that lead to the output, the topmost first, with each one's coverage, and lets
//! the artist reorder, solo and mute them.

use eframe::egui::{self, Align2, FontId, Rect, Sense, Stroke, WidgetInfo, WidgetType, pos2, vec2};

use super::commands::{EditorCommand, GraphCommand};
use super::edits::layers::{self, StackEntry};
use super::state::EditorState;
use super::theme;
use crate::compile::layer_color;

pub const HINT: &str = "Click a layer to select it  ·  Drag it to reorder  ·  S shows it alone  ·  M mutes it";

const ROW_HEIGHT: f32 = 23.0;

#[derive(Default)]
pub struct LayerList {
    /// The place in the stack of the layer that is being dragged.
    dragged: Option<usize>,
}

impl LayerList {
    pub fn ui(&mut self, ui: &mut egui::Ui, state: &mut EditorState) {
        let stack = layers::stack(&state.session);
        let adds = ui.add(egui::Button::new("Add a layer…").small()).on_hover_text("On top of the others (Shift+L)");
        if adds.clicked() {
            state.commands.push(EditorCommand::Graph(GraphCommand::AddLayer));
        }
        if stack.is_empty() {
            ui.label(egui::RichText::new("Layers put grass, snow or sand where the land suits them.").small().weak());
            return;
        }
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let top = ui.cursor().top();
            let width = ui.available_width() - 10.0;
            for (place, layer) in stack.iter().enumerate().rev() {
                let (rect, response) = ui.allocate_exact_size(vec2(width, ROW_HEIGHT), Sense::click_and_drag());
                response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, format!("Layer {}", layer.name)));
                if response.clicked() {
                    state.commands.push(EditorCommand::Graph(GraphCommand::GoTo(None, layer.name.clone())));
                }
                if response.drag_started() {
                    self.dragged = Some(place);
                }
                if ui.is_rect_visible(rect) {
                    row(ui, state, rect, layer, response.hovered() || self.dragged == Some(place));
                }
            }
            let Some((from, pointer)) = self.dragged.zip(ui.ctx().pointer_latest_pos()) else { return };
            let from_top = (((pointer.y - top) / ROW_HEIGHT).max(0.0) as usize).min(stack.len() - 1);
            let to = (stack.len() - 1 - from_top).max(usize::from(stack[0].is_ground));
            if to != from {
                let y = top + ROW_HEIGHT * (stack.len() - to - usize::from(to > from)) as f32;
                ui.painter().hline(ui.min_rect().x_range(), y, Stroke::new(2.0, theme::ACCENT));
            }
            if !ui.input(|input| input.pointer.any_down()) && self.dragged.take() != Some(to) {
                let outcome = layers::reorder(&mut state.session, from, to);
                state.report_edit(outcome);
            }
        });
    }
}

/// The index from which a layer gets its colour. A muted or broken layer has none.
pub fn color_index(state: &EditorState, name: &str) -> Option<usize> {
    let layers = &state.session.network().layers;
    let stack = layers::stack(&state.session);
    let is_in_stack = |layer: &&str| stack.iter().any(|known| Some(&*known.name) == layer.split('/').next());
    layers.iter().rev().map(|(layer, _)| layer.as_str()).filter(is_in_stack).position(|layer| layer == name)
}

fn row(ui: &mut egui::Ui, state: &mut EditorState, rect: Rect, layer: &StackEntry, is_lit: bool) {
    let name = &layer.name;
    let session = &state.session;
    let is_selected = session.open_graph().path.is_empty() && session.selection.contains(name);
    let is_muted = session.document().graph.get(name).is_some_and(|node| node.muted);
    let key = color_index(state, name);
    let painter = ui.painter_at(rect);
    if is_selected || is_lit {
        painter.rect_filled(rect, 3.0, if is_selected { theme::CONTROL } else { theme::CARD });
    }
    let color = key.map_or(theme::CONTROL, |key| theme::from_linear_rgb(layer_color(key)));
    let dot = rect.left_center() + vec2(11.0 + 13.0 * layer.depth as f32, 0.0);
    painter.circle_filled(dot, 5.0, color);
    let bar_width = (rect.width() - 210.0).clamp(0.0, 70.0);
    let bar = Rect::from_min_size(pos2(rect.right() - 90.0 - bar_width, rect.center().y - 2.5), vec2(bar_width, 5.0));
    let ink = if is_muted { theme::DIM } else { theme::TEXT };
    painter.with_clip_rect(rect.with_max_x(bar.left() - 4.0)).text(
        dot + vec2(11.0, 0.0),
        Align2::LEFT_CENTER,
        name,
        FontId::proportional(13.5),
        ink,
    );
    if let Some(share) = key.and_then(|_| state.queries.coverage(name)) {
        painter.rect_filled(bar, 2.0, theme::BACKDROP);
        painter.rect_filled(bar.with_max_x(bar.left() + bar.width() * share), 2.0, color);
        let text = if (1e-4..0.005).contains(&share) { "<1%".into() } else { format!("{:.0}%", 100.0 * share) };
        let label = painter.text(
            pos2(rect.right() - 52.0, rect.center().y),
            Align2::RIGHT_CENTER,
            &text,
            FontId::proportional(12.0),
            theme::DIM,
        );
        let label = ui
            .interact(label, ui.id().with(("share", name)), Sense::hover())
            .on_hover_text("The share of the world on which it shows");
        label.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, format!("{name} covers {text}")));
    }
    let mut switch = |from_right: f32, letter: &str, help: &str, is_on: bool| {
        let place = Rect::from_center_size(rect.right_center() - vec2(from_right, 0.0), vec2(21.0, 19.0));
        let button = ui.place(place, egui::Button::selectable(is_on, egui::RichText::new(letter).small()).small());
        button.widget_info(|| WidgetInfo::labeled(WidgetType::Button, true, format!("{help} {name}")));
        button.on_hover_text(help).clicked()
    };
    let is_solo = state.view_options.solo.as_ref() == Some(name);
    if switch(36.0, "S", "Solo", is_solo) {
        state.view_options.solo = (!is_solo).then(|| name.clone());
        state.view_options.wire = None;
    }
    if !layer.is_ground && switch(13.0, "M", "Mute", is_muted) {
        state
            .session
            .edit(|document| document.graph.change_each(|node, _| node == name, |node| node.muted = !is_muted));
    }
}
