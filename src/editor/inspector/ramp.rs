//! Shows the editor for a colour ramp, whose stops are interpolated in linear RGB, and its swatches.

use eframe::egui::{self, Align2, Color32, FontId, Mesh, Rect, Rgba, Sense, Stroke, StrokeKind, pos2, vec2};

use super::fields;
use super::number;
use super::ramp_presets::presets;
use crate::document::{InputPort, Value, shortest_decimal};
use crate::editor::theme;

const SLICES: u16 = 96;
const SWATCH_SIZE: egui::Vec2 = vec2(104.0, 35.0);
const SWATCH_COLUMNS: usize = 5;

/// Rows are `(at, red, green, blue)`, in order.
pub fn ui(ui: &mut egui::Ui, rows: &[[f32; 4]], wants_photo: &mut bool) -> Option<Value> {
    let mut stops = rows.to_vec();
    let memory = ui.id().with("stop");
    let mut chosen = ui.data(|data| data.get_temp(memory)).unwrap_or(0).min(stops.len() - 1);
    let (area, response) = ui.allocate_exact_size(vec2(ui.available_width(), 40.0), Sense::click_and_drag());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Other, true, "Ramp editor"));
    let response = response.on_hover_text("Drag a stop to move it. Click between stops to add one.");
    let bar = area.shrink2(vec2(6.0, 0.0)).with_max_y(area.top() + 24.0);
    let x_of = |at: f32| egui::lerp(bar.x_range(), at.clamp(0.0, 1.0));
    let at_of = |x: f32| (egui::remap_clamp(x, bar.x_range(), 0.0..=1.0) * 1e3).round() / 1e3;

    if let Some(press) = ui
        .input(|input| {
            input.pointer.press_origin().or(input.pointer.interact_pos()).filter(|_| input.pointer.primary_pressed())
        })
        .filter(|_| response.hovered())
    {
        let gap = |stop: &[f32; 4]| (x_of(stop[0]) - press.x).abs();
        let nearest = (0..stops.len())
            .min_by(|&a, &b| gap(&stops[a]).total_cmp(&gap(&stops[b])))
            .filter(|&index| gap(&stops[index]) < 8.0);
        chosen = nearest.unwrap_or_else(|| {
            let at = at_of(press.x);
            let [red, green, blue] = color_at(rows, at_of(press.x));
            stops.push([at, red, green, blue]);
            stops.len() - 1
        });
    }
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
        stops[chosen][0] = at_of(pointer.x);
    }

    paint(ui, bar, rows);
    for (index, &[at, red, green, blue]) in stops.iter().enumerate() {
        let outline = Stroke::new(1.5, if index == chosen { theme::ACCENT } else { theme::DIM });
        ui.painter().rect(
            Rect::from_center_size(pos2(x_of(at), bar.bottom() + 7.0), vec2(9.0, 12.0)),
            2.0,
            shade([red, green, blue]),
            outline,
            StrokeKind::Outside,
        );
    }

    let [at, color @ ..] = stops[chosen];
    let position = InputPort { range: Some([0.0, 1.0]), limits: Some([0.0, 1.0]), ..InputPort::default() };
    let at = fields::row(ui, "    Position", |ui, id| number::ui(ui, id, &position, shortest_decimal(at)))
        .1
        .map_or(at, |at| at as f32);
    let [red, green, blue] = fields::row(ui, "    Colour", |ui, id| fields::color(ui, id, color)).1.unwrap_or(color);
    stops[chosen] = [at, red, green, blue];
    let stop = stops[chosen];
    if fields::row(ui, "", |ui, _| ui.add_enabled(stops.len() > 1, egui::Button::new("Remove this stop")).clicked()).1 {
        stops.remove(chosen);
    }
    // A stop keeps the selection as it passes another.
    stops.sort_by(|a, b| a[0].total_cmp(&b[0]));
    ui.data_mut(|data| data.insert_temp(memory, stops.iter().position(|other| *other == stop).unwrap_or(0)));
    let preset = fields::row(ui, "", |ui, _| {
        let preset = swatch_menu(ui);
        *wants_photo = ui.button("From photo…").on_hover_text("Takes the ramp from a picture's ground.").clicked();
        preset
    });
    preset.1.or((stops != rows).then(|| Value::ramp(&stops)))
}

/// A button that opens the swatches. Returns the one that was clicked.
fn swatch_menu(ui: &mut egui::Ui) -> Option<Value> {
    let mut chosen = None;
    ui.menu_button("Swatches", |ui| {
        egui::Grid::new("swatches").show(ui, |ui| {
            for (index, (name, stops)) in presets().enumerate() {
                let (area, response) = ui.allocate_exact_size(SWATCH_SIZE, Sense::click());
                response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, name));
                paint(ui, area.with_max_y(area.top() + 20.0), &stops);
                let color = if response.hovered() { theme::ACCENT } else { theme::TEXT };
                ui.painter().text(area.left_bottom(), Align2::LEFT_BOTTOM, name, FontId::proportional(11.0), color);
                if response.clicked() {
                    chosen = Some(Value::ramp(&stops));
                }
                if (index + 1) % SWATCH_COLUMNS == 0 {
                    ui.end_row();
                }
            }
        });
    });
    chosen
}

fn shade([red, green, blue]: [f32; 3]) -> Color32 {
    Rgba::from_rgb(red, green, blue).into()
}

fn paint(ui: &egui::Ui, bar: Rect, rows: &[[f32; 4]]) {
    let mut mesh = Mesh::default();
    for slice in 0..SLICES {
        let [left, right] = [slice, slice + 1].map(|edge| f32::from(edge) / f32::from(SLICES));
        let columns = egui::lerp(bar.x_range(), left)..=egui::lerp(bar.x_range(), right);
        mesh.add_colored_rect(
            Rect::from_x_y_ranges(columns, bar.y_range()),
            shade(color_at(rows, (left + right) / 2.0)),
        );
    }
    ui.painter().add(mesh);
}

fn color_at(rows: &[[f32; 4]], at: f32) -> [f32; 3] {
    let next = rows.partition_point(|row| row[0] <= at);
    let before = rows[next.saturating_sub(1)];
    let after = rows[next.min(rows.len() - 1)];
    let t = ((at - before[0]) / (after[0] - before[0]).max(1e-9)).clamp(0.0, 1.0);
    [1, 2, 3].map(|channel| (egui::lerp(before[channel]..=after[channel], t) * 1e4).round() / 1e4)
}
