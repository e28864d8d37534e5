//! What the menus and shortcuts can ask for.

use eframe::egui::{self, Key, KeyboardShortcut, Modifiers};

use super::session::Session;
use crate::starter::EXAMPLES;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    New,
    Example(usize),
    FromElevation,
    Open,
    Save,
    SaveAs,
    Export,
    Quit,
    Undo,
    Redo,
    AddNode,
    Delete,
    ShowGraph,
    ShowTerrain,
    ResetCamera,
}

const SHIFTED: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);

/// A shortcut also matches with Shift held, so those that need Shift come first.
const SHORTCUTS: [(Modifiers, Key, Command); 14] = [
    (SHIFTED, Key::S, Command::SaveAs),
    (SHIFTED, Key::Z, Command::Redo),
    (Modifiers::COMMAND, Key::N, Command::New),
    (Modifiers::COMMAND, Key::O, Command::Open),
    (Modifiers::COMMAND, Key::S, Command::Save),
    (Modifiers::COMMAND, Key::E, Command::Export),
    (Modifiers::COMMAND, Key::Q, Command::Quit),
    (Modifiers::COMMAND, Key::Z, Command::Undo),
    (Modifiers::COMMAND, Key::Y, Command::Redo),
    (Modifiers::NONE, Key::Tab, Command::AddNode),
    (Modifiers::SHIFT, Key::A, Command::AddNode),
    (Modifiers::NONE, Key::Delete, Command::Delete),
    (Modifiers::NONE, Key::Backspace, Command::Delete),
    (Modifiers::NONE, Key::Home, Command::ShowGraph),
];

/// The shortcut pressed in this frame. While text is being typed, only those of the File menu count.
pub fn pressed(ctx: &egui::Context, typing: bool) -> Option<Command> {
    let is_free = |command| {
        !typing
            || matches!(
                command,
                Command::New | Command::Open | Command::Save | Command::SaveAs | Command::Export | Command::Quit
            )
    };
    let is_pressed =
        |&(modifiers, key, command): &_| is_free(command) && ctx.input_mut(|input| input.consume_key(modifiers, key));
    SHORTCUTS.into_iter().find(is_pressed).map(|(.., command)| command)
}

pub fn menu_bar(ui: &mut egui::Ui, session: &Session) -> Option<Command> {
    let mut chosen = None;
    let mut item = |ui: &mut egui::Ui, label: &str, command, enabled| {
        let shortcut = SHORTCUTS.iter().find(|(.., bound)| *bound == command);
        let shortcut =
            shortcut.map(|&(modifiers, key, _)| ui.ctx().format_shortcut(&KeyboardShortcut::new(modifiers, key)));
        if ui.add_enabled(enabled, egui::Button::new(label).shortcut_text(shortcut.unwrap_or_default())).clicked() {
            chosen = Some(command);
        }
    };
    egui::MenuBar::new().ui(ui, |ui| {
        ui.menu_button("File", |ui| {
            item(ui, "New", Command::New, true);
            item(ui, "New from elevation file…", Command::FromElevation, true);
            ui.menu_button("Examples", |ui| {
                EXAMPLES
                    .iter()
                    .enumerate()
                    .for_each(|(index, (title, _))| item(ui, title, Command::Example(index), true));
            });
            item(ui, "Open…", Command::Open, true);
            ui.separator();
            item(ui, "Save", Command::Save, true);
            item(ui, "Save as…", Command::SaveAs, true);
            item(ui, "Export WGSL…", Command::Export, true);
            ui.separator();
            item(ui, "Quit", Command::Quit, true);
        });
        ui.menu_button("Edit", |ui| {
            item(ui, "Undo", Command::Undo, session.history().can_undo());
            item(ui, "Redo", Command::Redo, session.history().can_redo());
            ui.separator();
            item(ui, "Add node…", Command::AddNode, true);
            item(ui, "Delete", Command::Delete, !session.selection.is_empty());
        });
        ui.menu_button("View", |ui| {
            item(ui, "Whole graph", Command::ShowGraph, true);
            item(ui, "Whole terrain", Command::ShowTerrain, true);
            item(ui, "Reset camera", Command::ResetCamera, true);
        });
    });
    chosen
}
