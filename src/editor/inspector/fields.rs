//! Provides the inspector's basic widgets: labelled rows, and colour, choice and text fields. Each field returns the
//! new value if the artist changed it.

use eframe::egui::{self, Align, Id, Layout, Response, RichText, Ui, vec2};

use super::number::{self, BOX_WIDTH};
use crate::document::{InputPort, label_of};

/// The room after a label, for its reset button.
pub const GUTTER: f32 = 14.0;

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

/// A row for a number that may be absent, which `absent` then describes. When it is added, it starts at `first`.
pub fn optional_number(
    ui: &mut Ui,
    label: &str,
    port: &InputPort,
    current: Option<f64>,
    absent: &str,
    first: f64,
) -> Option<Option<f64>> {
    let control = |ui: &mut Ui, id| {
        let button = |ui: &mut Ui, text: &str| {
            let button =
                ui.add_sized([48.0, ui.spacing().interact_size.y], egui::Button::new(RichText::new(text).small()));
            button.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, format!("{text} {label}")));
            button.clicked()
        };
        let Some(current) = current else {
            let is_added = button(ui, "Set");
            ui.add(egui::Label::new(RichText::new(absent).weak()).truncate());
            return is_added.then_some(Some(first));
        };
        let is_cleared = button(ui, "Clear");
        number::ui(ui, id, port, current).map(Some).or(is_cleared.then_some(None))
    };
    row(ui, label, control).1
}

/// Takes and returns linear RGB. The picker itself works in sRGB, which is closer to perception.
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

/// A text field. It returns the new text when it loses the focus, unless through Escape.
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

/// Shows where an input's wire comes from. Returns whether Unwire was clicked.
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
