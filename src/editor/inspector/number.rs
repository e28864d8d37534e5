//! Shows the control for one number: a slider over the port's range, and a box that takes anything within its limits.

use std::hash::{BuildHasher, RandomState};

use eframe::egui::emath::smart_aim::best_in_range_f64;
use eframe::egui::{self, Id, Rect, Sense, Ui, WidgetInfo, vec2};

use super::arithmetic;
use crate::document::{InputPort, Type, shortest_decimal};
use crate::editor::theme;

pub const BOX_WIDTH: f32 = 78.0;
/// How much slower a drag is with Shift held.
const FINE: f32 = 0.1;

pub fn ui(ui: &mut Ui, label: Id, port: &InputPort, current: f64) -> Option<f64> {
    let mut number = current;
    let whole = port.ty == Type::Int;
    let [least, most] = port.limits.unwrap_or(if whole { [i32::MIN.into(), i32::MAX.into()] } else { [-1e30, 1e30] });
    let size = vec2(ui.available_width() - BOX_WIDTH - ui.spacing().item_spacing.x, ui.spacing().interact_size.y);
    match port.range {
        _ if size.x < 24.0 => {}
        _ if whole && port.name.contains("seed") => {
            let dice = ui.add_sized(size, egui::Button::new("🎲")).on_hover_text("Try another");
            dice.widget_info(|| WidgetInfo::labeled(egui::WidgetType::Button, true, "Roll the dice"));
            if dice.clicked() {
                number = (current + 1.0 + (RandomState::new().hash_one(()) % 9998) as f64).rem_euclid(10_000.0);
            }
        }
        Some(range) => number = slider(ui, label, size, SliderScale { range, log: port.log }, current),
        None => {}
    }
    let span = port.range.filter(|_| !port.log).map_or(current.abs().max(0.1) * 2.0, |[low, high]| high - low);
    let field = egui::DragValue::new(&mut number)
        .speed((span / 400.0).max(if whole { 0.05 } else { 0.0 }))
        .suffix(theme::unit_suffix(&port.unit))
        .update_while_editing(false)
        .custom_formatter(|number, _| if whole { number.round() } else { shortest_decimal(number as f32) }.to_string())
        .custom_parser(|text| arithmetic::evaluate(text, &port.unit));
    ui.add_sized([ui.available_width(), size.y], field.max_decimals(if whole { 0 } else { 6 })).labelled_by(label);
    let number = if whole { number.round() } else { number };
    (number != current && number.is_finite()).then(|| number.clamp(least, most))
}

#[derive(Clone, Copy)]
struct SliderScale {
    range: [f64; 2],
    log: bool,
}

impl SliderScale {
    /// For a logarithmic scale, the ratio of its slope at the top to that at the bottom. Its range may start at zero.
    fn growth(self) -> Option<f64> {
        self.log.then(|| if self.range[0] > 0.0 { self.range[1] / self.range[0] } else { 1e3 })
    }

    fn value_at(self, along: f32) -> f64 {
        let along = f64::from(along.clamp(0.0, 1.0));
        egui::lerp(
            self.range[0]..=self.range[1],
            self.growth().map_or(along, |growth| (growth.powf(along) - 1.0) / (growth - 1.0)),
        )
    }

    fn position_of(self, value: f64) -> f32 {
        let share = egui::remap_clamp(value, self.range[0]..=self.range[1], 0.0..=1.0);
        self.growth().map_or(share, |growth| (1.0 + share * (growth - 1.0)).log(growth)) as f32
    }
}

fn slider(ui: &mut Ui, label: Id, size: egui::Vec2, scale: SliderScale, current: f64) -> f64 {
    let (rect, response) = ui.allocate_exact_size(size, Sense::DRAG);
    response.widget_info(|| WidgetInfo::slider(true, current, ""));
    let response = response.labelled_by(label);
    let rail = rect.shrink2(vec2(3.0, 6.0));
    let mut number = current;
    let memory = response.id;
    if let Some(pointer) = response
        .interact_pointer_pos()
        .filter(|_| ui.input(|input| input.pointer.primary_down() || input.pointer.primary_released()))
    {
        let is_fine = ui.input(|input| input.modifiers.shift);
        let is_new = ui.input(|input| input.pointer.primary_pressed());
        let moved = ui.input(|input| input.pointer.delta().x);
        // Once a drag has been fine, it stays relative, so that letting go of Shift makes no jump.
        let relative = ui.data(|data| data.get_temp::<Option<f32>>(memory)).flatten().filter(|_| !is_new);
        let pixel = if is_fine { FINE } else { 1.0 } / rail.width();
        let relative = relative.map(|along| along + moved * pixel).or(is_fine.then(|| scale.position_of(current)));
        ui.data_mut(|data| data.insert_temp(memory, relative));
        let along = relative.unwrap_or((pointer.x - rail.left()) / rail.width());
        if relative.is_none() || moved != 0.0 && !is_new {
            number = best_in_range_f64(scale.value_at(along - pixel / 2.0), scale.value_at(along + pixel / 2.0));
        }
    }
    let x = egui::lerp(rail.x_range(), scale.position_of(number));
    let is_lit = response.hovered() || response.dragged();
    ui.painter().rect_filled(rail, 3.0, theme::CONTROL);
    ui.painter().rect_filled(rail.with_max_x(x), 3.0, ui.visuals().selection.bg_fill);
    let handle = Rect::from_center_size(egui::pos2(x, rect.center().y), vec2(5.0, 15.0));
    ui.painter().rect_filled(
        handle,
        2.0,
        if is_lit { egui::Color32::WHITE } else { theme::DIM.lerp_to_gamma(theme::TEXT, 0.5) },
    );
    number
}
