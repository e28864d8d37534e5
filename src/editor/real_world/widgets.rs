//! The buttons that the dialog's two tabs share.

use std::path::Path;

use eframe::egui::{self, RichText, Ui};

use crate::editor::commands::{Command, File};
use crate::editor::desk::Desk;
use crate::editor::storage::picker::{Paper, Purpose};
use crate::editor::theme;

pub fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

pub fn pick(desk: &mut Desk, paper: Paper) {
    desk.commands.push(Command::File(File::Pick(Purpose::Study(paper))));
}

pub fn file(ui: &mut Ui, desk: &mut Desk, label: &str, paper: Paper, path: Option<&Path>) {
    if ui.button(format!("{label}…")).clicked() {
        pick(desk, paper);
    }
    ui.weak(path.map_or("none".into(), name_of));
}

/// The button that ends a step.
pub fn main_button(ui: &mut Ui, text: &str, is_enabled: bool) -> bool {
    ui.add_enabled(is_enabled, egui::Button::new(RichText::new(text).color(theme::BACKDROP)).fill(theme::ACCENT))
        .clicked()
}
