//! Chooses and shows the editor for a port's value, by its type.

use eframe::egui::{self, Response, RichText, Ui};

use super::fields::{choice, color, removable, row, text};
use super::number::{self, BOX_WIDTH};
use super::{curve, ramp};
use crate::document::{InputPort, Type, Value, shortest_decimal};
use crate::library::{Definition, Literal};

/// What a control may need besides its value, and what it may ask for.
#[derive(Default)]
pub struct ValueContext<'a> {
    /// Sorted values to plot behind a curve, and the values at the curve's two ends.
    pub histogram: Option<(&'a [f32], [f32; 2])>,
    pub wants_file: bool,
    pub is_editing_text: bool,
}

/// Returns the label's response, and the new value if the artist changed it.
pub fn ui(
    ui: &mut Ui,
    label: &str,
    port: &InputPort,
    ty: Type,
    value: &Value,
    context: &mut ValueContext<'_>,
) -> (Response, Option<Value>) {
    // A value beyond its limits is shown as it is, and one of the wrong shape as the default.
    let unlimited = InputPort { limits: None, ..port.clone() };
    let read = |value: &Value| Literal::read(&unlimited, ty, value).ok();
    let Some(literal) = read(value).or_else(|| read(&Definition::default_of(port)?)) else {
        return row(ui, label, |_, _| None);
    };
    match literal {
        Literal::Numbers(Type::Float, [current, ..]) => {
            row(ui, label, |ui, id| number::ui(ui, id, port, shortest_decimal(current)).map(Value::Float))
        }
        Literal::Numbers(Type::Color, current) => {
            row(ui, label, |ui, id| color(ui, id, current).map(|color| Value::tuple(color.map(shortest_decimal))))
        }
        Literal::Numbers(ty, current) => {
            vector(ui, label, port, &current.map(shortest_decimal)[..ty.components().unwrap_or(3)])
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
            context.wants_file =
                ui.add_sized([BOX_WIDTH, ui.spacing().interact_size.y], egui::Button::new("Choose…")).clicked();
            typed.map(Value::Text)
        }),
        Literal::Table(rows) if ty == Type::Ramp => {
            (row(ui, label, |_, _| ()).0, ramp::ui(ui, &rows, &mut context.wants_file))
        }
        Literal::Points(points) => row(ui, label, |ui, _| count(ui, points.len(), "point")),
        Literal::Paths(paths) => row(ui, label, |ui, _| count(ui, paths.len(), "curve")),
        Literal::Strokes(strokes) => row(ui, label, |ui, _| {
            let cleared = ui.add_enabled_ui(!strokes.is_empty(), |ui| {
                removable(ui, RichText::new(strokes.len().to_string()).weak(), "Clear")
            });
            cleared.inner.then(|| Value::List(Vec::new()))
        }),
        Literal::Text(current) => {
            let label = row(ui, label, |_, _| ()).0;
            let mut text = current.to_string();
            let field = ui.add(egui::TextEdit::multiline(&mut text).desired_width(f32::INFINITY)).labelled_by(label.id);
            context.is_editing_text = field.has_focus();
            (label, field.changed().then_some(Value::Text(text)))
        }
        Literal::Table(rows) => (row(ui, label, |_, _| ()).0, curve::ui(ui, &rows, context.histogram)),
    }
}

/// Paths are edited in the viewport, and by `path.rs` below this row.
fn count(ui: &mut Ui, count: usize, noun: &str) -> Option<Value> {
    ui.weak(format!("{count} {noun}{}", if count == 1 { "" } else { "s" }));
    None
}

fn vector(ui: &mut Ui, label: &str, port: &InputPort, current: &[f64]) -> (Response, Option<Value>) {
    let heading = row(ui, label, |_, _| ()).0;
    let mut numbers = current.to_vec();
    for (axis, slot) in numbers.iter_mut().enumerate() {
        let name = port.options.get(axis).map_or(["X", "Y", "Z"][axis], String::as_str);
        *slot = row(ui, &format!("    {name}"), |ui, id| number::ui(ui, id, port, *slot)).1.unwrap_or(*slot);
    }
    (heading, (numbers != current).then(|| Value::tuple(numbers)))
}
