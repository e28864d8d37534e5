//! A control for each type of value. Each returns the new value, if the artist changed it.

use eframe::egui::{self, Align, Id, Layout, Response, RichText, Ui, vec2};

use super::number::{self, BOX_WIDTH, as_typed};
use super::{curve, points, ramp};
use crate::document::{Input, Type, Value, World, label_of};
use crate::library::{Definition, Literal};

/// The room after a label, for its reset button.
pub const GUTTER: f32 = 14.0;

/// What a control may need besides its value, and what it may ask for.
#[derive(Default)]
pub struct Setting<'a> {
    pub world: World,
    /// Sorted values to plot behind a curve, and those at its two ends.
    pub behind: Option<(&'a [f32], [f32; 2])>,
    pub wants_file: bool,
    pub is_writing: bool,
}

pub fn label_width(ui: &Ui) -> f32 {
    (0.4 * ui.max_rect().width()).min(124.0)
}

/// A label, and a control beside it that is given the label's id.
pub fn row<R>(ui: &mut Ui, label: &str, control: impl FnOnce(&mut Ui, Id) -> R) -> (Response, R) {
    let width = label_width(ui);
    let row = ui.horizontal(|ui| {
        let label = ui.allocate_ui_with_layout(
            vec2(width - GUTTER, ui.spacing().interact_size.y),
            Layout::left_to_right(Align::Center),
            |ui| {
                ui.set_min_width(width - GUTTER);
                ui.add(egui::Label::new(label).truncate().sense(egui::Sense::CLICK))
            },
        );
        let id = label.inner.id;
        ui.add_space(GUTTER - 2.0);
        (label.inner, control(ui, id))
    });
    row.inner
}

/// The rows for a port's value.
pub fn value(
    ui: &mut Ui,
    label: &str,
    port: &Input,
    ty: Type,
    value: &Value,
    setting: &mut Setting<'_>,
) -> (Response, Option<Value>) {
    // A value beyond its limits is shown as it is, and one of the wrong shape as the default.
    let unlimited = Input { limits: None, ..port.clone() };
    let read = |value: &Value| Literal::read(&unlimited, ty, value).ok();
    let Some(literal) = read(value).or_else(|| read(&Definition::default_of(port)?)) else {
        return row(ui, label, |_, _| None);
    };
    match literal {
        Literal::Numbers(Type::Float, [current, ..]) => {
            row(ui, label, |ui, id| number::ui(ui, id, port, as_typed(current)).map(Value::Float))
        }
        Literal::Numbers(Type::Color, current) => {
            row(ui, label, |ui, id| color(ui, id, current).map(|color| Value::tuple(color.map(as_typed))))
        }
        Literal::Numbers(ty, current) => {
            vector(ui, label, port, &current.map(as_typed)[..ty.components().unwrap_or(3)])
        }
        Literal::Int(current) => {
            row(ui, label, |ui, id| number::ui(ui, id, port, current.into()).map(|number| Value::Int(number as i64)))
        }
        Literal::Bool(mut flag) => {
            row(ui, label, |ui, id| ui.checkbox(&mut flag, "").labelled_by(id).changed().then_some(Value::Bool(flag)))
        }
        Literal::Choice(current) => row(ui, label, |ui, id| choice(ui, id, &port.options, &current).map(Value::Text)),
        Literal::File(current) => row(ui, label, |ui, id| {
            let typed = text(ui, id, &current, ui.available_width() - BOX_WIDTH - ui.spacing().item_spacing.x);
            setting.wants_file =
                ui.add_sized([BOX_WIDTH, ui.spacing().interact_size.y], egui::Button::new("Choose…")).clicked();
            typed.map(Value::Text)
        }),
        Literal::Table(rows) if ty == Type::Ramp => (row(ui, label, |_, _| ()).0, ramp::ui(ui, &rows)),
        Literal::Table(rows) if ty == Type::Points => {
            (row(ui, label, |_, _| ()).0, points::ui(ui, &rows, setting.world))
        }
        Literal::Strokes(strokes) => row(ui, label, |ui, _| {
            let cleared = ui.add_enabled_ui(!strokes.is_empty(), |ui| {
                removable(ui, RichText::new(strokes.len().to_string()).weak(), "Clear")
            });
            cleared.inner.then(|| Value::List(Vec::new()))
        }),
        Literal::Text(current) => {
            let (label, mut text) = (row(ui, label, |_, _| ()).0, current.to_string());
            let field = ui.add(egui::TextEdit::multiline(&mut text).desired_width(f32::INFINITY)).labelled_by(label.id);
            setting.is_writing = field.has_focus();
            (label, field.changed().then_some(Value::Text(text)))
        }
        Literal::Table(rows) => (row(ui, label, |_, _| ()).0, curve::ui(ui, &rows, setting.behind)),
    }
}

fn vector(ui: &mut Ui, label: &str, port: &Input, current: &[f64]) -> (Response, Option<Value>) {
    let heading = row(ui, label, |_, _| ()).0;
    let mut numbers = current.to_vec();
    for (axis, slot) in numbers.iter_mut().enumerate() {
        let name = port.options.get(axis).map_or(["X", "Y", "Z"][axis], String::as_str);
        *slot = row(ui, &format!("    {name}"), |ui, id| number::ui(ui, id, port, *slot)).1.unwrap_or(*slot);
    }
    (heading, (numbers != current).then(|| Value::tuple(numbers)))
}

/// Linear in and out. The picker itself works in sRGB, as the eye does.
pub fn color(ui: &mut Ui, label: Id, current: [f32; 3]) -> Option<[f32; 3]> {
    let mut color = current;
    ui.spacing_mut().interact_size.x = ui.available_width();
    ui.spacing_mut().slider_width = 240.0;
    ui.color_edit_button_rgb(&mut color)
        .labelled_by(label)
        .changed()
        .then(|| color.map(|channel| (channel * 1e4).round() / 1e4))
}

pub fn choice(ui: &mut Ui, label: Id, options: &[String], current: &str) -> Option<String> {
    let shown = |option: &str| {
        if option.starts_with(char::is_numeric) && option.len() == 2 {
            option.to_uppercase()
        } else {
            label_of(option, "")
        }
    };
    let mut chosen = None;
    let combo = egui::ComboBox::from_id_salt(label).width(ui.available_width()).selected_text(shown(current)).show_ui(
        ui,
        |ui| {
            for option in options {
                if ui.selectable_label(option == current, shown(option)).clicked() {
                    chosen = Some(option.clone());
                }
            }
        },
    );
    combo.response.labelled_by(label);
    chosen
}

/// Takes effect when the artist leaves it, unless with Escape.
pub fn text(ui: &mut Ui, label: Id, current: &str, width: f32) -> Option<String> {
    let id = label.with("text");
    let mut text = ui.data_mut(|data| data.remove_temp(id)).unwrap_or_else(|| current.to_owned());
    let field = ui
        .add_sized([width, ui.spacing().interact_size.y], egui::TextEdit::singleline(&mut text).id(id))
        .labelled_by(label);
    if field.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text.clone()));
    }
    let accepted = field.lost_focus() && !ui.input(|input| input.key_pressed(egui::Key::Escape));
    (accepted && text.trim() != current).then(|| text.trim().into())
}

/// A small button at the right, below the row that it acts on. Returns whether it was clicked.
pub fn action(ui: &mut Ui, action: &str) -> bool {
    removable(ui, RichText::default(), action)
}

/// Returns whether the wire is to be pulled.
pub fn wired(ui: &mut Ui, link: &str) -> bool {
    removable(ui, RichText::new(format!("From {link}")).weak(), "Unwire")
}

pub fn removable(ui: &mut Ui, text: RichText, action: &str) -> bool {
    let row = egui::Sides::new().shrink_left().truncate().show(
        ui,
        |ui| ui.label(text),
        |ui| {
            ui.add_sized([BOX_WIDTH, ui.spacing().interact_size.y], egui::Button::new(RichText::new(action).small()))
                .clicked()
        },
    );
    row.1
}
