//! Provides the buttons that the dialog and its two tabs share.

use std::path::Path;

use eframe::egui::{self, RichText, Ui};

use crate::editor::commands::{EditorCommand, FileCommand};
use crate::editor::file_picker::{PathPurpose, RealWorldFile};
use crate::editor::state::EditorState;
use crate::editor::theme;

pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

pub fn pick_path(state: &mut EditorState, file_kind: RealWorldFile) {
    state.commands.push(EditorCommand::File(FileCommand::Pick(PathPurpose::RealWorld(file_kind))));
}

pub fn file_button(ui: &mut Ui, state: &mut EditorState, label: &str, file_kind: RealWorldFile, path: Option<&Path>) {
    if ui.button(format!("{label}…")).clicked() {
        pick_path(state, file_kind);
    }
    ui.weak(path.map_or("none".into(), file_name));
}

/// The button that ends a step.
pub fn main_button(ui: &mut Ui, text: &str, is_enabled: bool) -> bool {
    ui.add_enabled(is_enabled, egui::Button::new(RichText::new(text).color(theme::BACKDROP)).fill(theme::ACCENT))
        .clicked()
}
