//! The menu bar, and the sheet of shortcuts.

use std::sync::LazyLock;

use eframe::egui::{self, RichText};

use super::commands::{self, BINDINGS, Binding, Command, File, Graph, View};
use super::desk::Desk;
use super::storage::picker::{Paper, Purpose};
use super::theme;
use super::work::Detail;
use crate::gpu::{self, AdapterDescription};
use crate::render::Preset;
use crate::starter::EXAMPLES;

const SCALES: [f32; 4] = [1.0, 1.25, 1.5, 2.0];

pub fn bar(ui: &mut egui::Ui, desk: &mut Desk) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.menu_button("File", |ui| scrolling(ui, |ui| file(ui, desk)));
        ui.menu_button("Edit", |ui| scrolling(ui, |ui| edit(ui, desk)));
        ui.menu_button("Node", |ui| scrolling(ui, |ui| node(ui, desk)));
        ui.menu_button("View", |ui| scrolling(ui, |ui| view(ui, desk)));
        ui.menu_button("Help", |ui| items(ui, desk, [Command::Shortcuts, Command::StartScreen, Command::About], true));
    });
}

/// At a large scale a menu can be taller than the window.
fn scrolling(ui: &mut egui::Ui, content: impl FnOnce(&mut egui::Ui)) {
    let room = ui.ctx().content_rect().height() - 60.0;
    egui::ScrollArea::vertical().max_height(room).min_scrolled_height(room).show(ui, content);
}

fn items(ui: &mut egui::Ui, desk: &mut Desk, commands: impl IntoIterator<Item = Command>, enabled: bool) {
    for command in commands {
        commands::item(ui, &mut desk.commands, command, enabled);
    }
}

fn file(ui: &mut egui::Ui, desk: &mut Desk) {
    items(
        ui,
        desk,
        [Command::File(File::New), Command::File(File::FromElevation), Command::RealWorld, Command::File(File::Open)],
        true,
    );
    ui.add_enabled_ui(!desk.preferences.recent.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| {
            for path in &desk.preferences.recent {
                let button = ui
                    .button(path.file_name().unwrap_or_default().to_string_lossy())
                    .on_hover_text(path.to_string_lossy());
                if button.clicked() {
                    desk.commands.push(Command::File(File::OpenPath(path.clone())));
                }
            }
        })
    });
    ui.menu_button("Examples", |ui| {
        for (index, example) in EXAMPLES.iter().enumerate() {
            if ui.button(example.title).clicked() {
                desk.commands.push(Command::File(File::Example(index)));
            }
        }
    });
    items(ui, desk, [Command::File(File::Pick(Purpose::Study(Paper::Look)))], true);
    ui.separator();
    items(ui, desk, [File::Save, File::SaveAs].map(Command::File), true);
    items(ui, desk, [Command::Export, Command::File(File::Pick(Purpose::Screenshot))], true);
    ui.separator();
    items(ui, desk, [Command::File(File::Quit)], true);
}

fn edit(ui: &mut egui::Ui, desk: &mut Desk) {
    let history = desk.session.history();
    let any = !desk.session.selection.is_empty();
    for (command, enabled) in [(Command::Undo, history.can_undo()), (Command::Redo, history.can_redo())] {
        items(ui, desk, [command], enabled);
    }
    ui.separator();
    items(ui, desk, [Graph::Cut, Graph::Copy].map(Command::Graph), any);
    items(ui, desk, [Command::Graph(Graph::Paste)], true);
    items(ui, desk, [Graph::Duplicate, Graph::Delete, Graph::Dissolve].map(Command::Graph), any);
    ui.separator();
    items(ui, desk, [Graph::SelectAll, Graph::SelectNone].map(Command::Graph), true);
}

fn node(ui: &mut egui::Ui, desk: &mut Desk) {
    let any = !desk.session.selection.is_empty();
    let one = desk.session.selected().is_some();
    items(ui, desk, [Graph::Add, Graph::AddLayer, Graph::Tidy].map(Command::Graph), true);
    ui.separator();
    items(ui, desk, [Graph::Preview(None), Graph::Rename].map(Command::Graph), one);
    items(ui, desk, [Graph::Mute, Graph::Frame, Graph::Unframe].map(Command::Graph), any);
    ui.separator();
    items(ui, desk, [Command::Graph(Graph::Group)], any);
    items(ui, desk, [Graph::Ungroup, Graph::Enter].map(Command::Graph), one);
    let is_inside = !desk.session.sheet().path.is_empty();
    items(ui, desk, [Command::Graph(Graph::Leave)], is_inside);
}

fn view(ui: &mut egui::Ui, desk: &mut Desk) {
    items(ui, desk, [Graph::ShowAll, Graph::ShowSelected].map(Command::Graph), true);
    ui.checkbox(&mut desk.preferences.thumbnails, "Thumbnails");
    ui.separator();
    items(ui, desk, [View::Whole, View::ResetCamera, View::Walk].map(Command::View), true);
    items(ui, desk, [Command::Pause], true);
    ui.separator();
    ui.menu_button("Quality", |ui| quality(ui, &mut desk.preferences.detail));
    ui.menu_button("GPU", |ui| adapter_choice(ui, desk));
    ui.menu_button("Display scale", |ui| {
        for scale in SCALES {
            if ui.radio(ui.ctx().zoom_factor() == scale, format!("{}%", scale * 100.0)).clicked() {
                ui.ctx().set_zoom_factor(scale);
            }
        }
    });
    items(ui, desk, [Command::ResetLayout], true);
}

fn adapter_choice(ui: &mut egui::Ui, desk: &mut Desk) {
    // Listing them starts every driver, so it is done once, and only when asked for.
    static ADAPTERS: LazyLock<Vec<AdapterDescription>> = LazyLock::new(|| gpu::adapters().unwrap_or_default());
    let before = desk.preferences.gpu.clone();
    ui.radio_value(&mut desk.preferences.gpu, None, "The fastest");
    for adapter in ADAPTERS.iter() {
        let text = format!("{}{}", adapter.label(), if adapter.in_use { ", in use" } else { "" });
        ui.radio_value(&mut desk.preferences.gpu, Some(adapter.label()), text);
    }
    if desk.preferences.gpu != before {
        desk.tell("That GPU will be used the next time Orogen starts");
    }
}

fn quality(ui: &mut egui::Ui, detail: &mut Detail) {
    ui.radio_value(&mut detail.preset, None, "To suit the GPU");
    for preset in Preset::ALL {
        ui.radio_value(&mut detail.preset, Some(preset), format!("{preset:?}"));
    }
    ui.separator();
    ui.weak("Mesh tolerance").on_hover_text("How far the mesh may stray from the true ground");
    ui.radio_value(&mut detail.tolerance, None, "The quality's own");
    for pixels in [0.5, 1.0, 2.0, 4.0, 8.0] {
        ui.radio_value(&mut detail.tolerance, Some(pixels), format!("{pixels} px"));
    }
}

const VIEWPORT_GESTURES: [(&str, &str); 7] = [
    ("Orbit, or look around", "Drag"),
    ("Pan", "Right-drag"),
    ("Zoom, or set the pace", "Scroll"),
    ("Turn about a spot", "Double-click"),
    ("Move; down and up", "W A S D; Q E"),
    ("Move the sun", "Ctrl-drag"),
    ("Brush size", "[ and ]"),
];

const GRAPH_GESTURES: [(&str, &str); 7] = [
    ("Pan", "Right-drag"),
    ("Select an area", "Drag"),
    ("Add what fits", "Drop a wire on nothing"),
    ("Insert a node", "Drop it on a wire"),
    ("Add a reroute", "Double-click a wire"),
    ("Preview a node", "Ctrl+Shift-click"),
    ("Change a value finely", "Shift-drag"),
];

/// Returns whether it is still open.
pub fn shortcut_sheet(ctx: &egui::Context) -> bool {
    let is_graph = |binding: &Binding| matches!(binding.command, Command::Graph(_));
    let is_view = |binding: &Binding| matches!(binding.command, Command::View(_));
    let rows = |belongs: &dyn Fn(&Binding) -> bool, gestures: &[(&'static str, &str)]| {
        let bound: Vec<&Binding> =
            BINDINGS.iter().filter(|binding| belongs(binding) && !binding.keys.is_empty()).collect();
        let keys = bound.chunk_by(|a, b| a.command == b.command).map(|same| {
            (
                same[0].label,
                same.iter().flat_map(|binding| binding.shortcuts(ctx)).take(2).collect::<Vec<_>>().join("  or  "),
            )
        });
        gestures.iter().map(|&(label, how)| (label, how.to_owned())).chain(keys).collect::<Vec<_>>()
    };
    let columns = [
        vec![
            ("Everywhere", rows(&|binding| !is_graph(binding) && !is_view(binding), &[])),
            ("With the pointer", rows(&|_| false, &GRAPH_GESTURES)),
        ],
        vec![("Graph", rows(&is_graph, &[]))],
        vec![("Over the viewport", rows(&is_view, &VIEWPORT_GESTURES))],
    ];
    let modal = egui::Modal::new(egui::Id::new("shortcuts")).frame(theme::dialog_frame(ctx)).show(ctx, |ui| {
        let room = ctx.content_rect().size() - egui::vec2(70.0, 110.0);
        ui.heading("Shortcuts");
        let area = egui::ScrollArea::both().max_width(room.x).max_height(room.y);
        area.min_scrolled_width(room.x).min_scrolled_height(room.y).show(ui, |ui| {
            ui.horizontal_top(|ui| {
                for (index, column) in columns.iter().enumerate() {
                    egui::Grid::new(index).spacing([14.0, 1.0]).show(ui, |ui| {
                        for (title, rows) in column {
                            ui.label(RichText::new(*title).color(theme::ACCENT));
                            ui.end_row();
                            for (label, keys) in rows {
                                ui.label(*label);
                                ui.weak(keys);
                                ui.end_row();
                            }
                            ui.end_row();
                        }
                    });
                    ui.add_space(16.0);
                }
            })
        });
    });
    !modal.should_close()
}
