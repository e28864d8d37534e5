//! Shows the menu bar, and the window that lists the shortcuts. Labels and keys come from `commands::KEY_BINDINGS`.

use std::sync::LazyLock;

use eframe::egui::{self, RichText};

use super::commands::{
    self, EditorCommand, ExploreTab, FileCommand, GraphCommand, KEY_BINDINGS, KeyBinding, ViewCommand,
};
use super::file_picker::PathPurpose;
use super::state::EditorState;
use super::theme;
use super::workers::QualitySettings;
use crate::gpu::{self, AdapterDescription};
use crate::render::Preset;
use crate::starter::EXAMPLES;

const SCALES: [f32; 4] = [1.0, 1.25, 1.5, 2.0];

pub fn bar(ui: &mut egui::Ui, state: &mut EditorState) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.menu_button("File", |ui| scrolling(ui, |ui| file_menu(ui, state)));
        ui.menu_button("Edit", |ui| scrolling(ui, |ui| edit_menu(ui, state)));
        ui.menu_button("Node", |ui| scrolling(ui, |ui| node_menu(ui, state)));
        ui.menu_button("View", |ui| scrolling(ui, |ui| view_menu(ui, state)));
        ui.menu_button("Explore", |ui| items(ui, state, ExploreTab::ALL.map(EditorCommand::Explore), true));
        ui.menu_button("Help", |ui| help_menu(ui, state));
    });
}

/// At a large scale a menu can be taller than the window.
fn scrolling(ui: &mut egui::Ui, content: impl FnOnce(&mut egui::Ui)) {
    let room = ui.ctx().content_rect().height() - 60.0;
    egui::ScrollArea::vertical().max_height(room).min_scrolled_height(room).show(ui, content);
}

fn items(ui: &mut egui::Ui, state: &mut EditorState, commands: impl IntoIterator<Item = EditorCommand>, enabled: bool) {
    for command in commands {
        commands::menu_item(ui, &mut state.commands, command, enabled);
    }
}

fn file_menu(ui: &mut egui::Ui, state: &mut EditorState) {
    items(
        ui,
        state,
        [
            EditorCommand::File(FileCommand::New),
            EditorCommand::File(FileCommand::FromElevation),
            EditorCommand::RealWorld,
            EditorCommand::File(FileCommand::Open),
        ],
        true,
    );
    ui.add_enabled_ui(!state.preferences.recent.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| {
            for path in &state.preferences.recent {
                let button = ui
                    .button(path.file_name().unwrap_or_default().to_string_lossy())
                    .on_hover_text(path.to_string_lossy());
                if button.clicked() {
                    state.commands.push(EditorCommand::File(FileCommand::OpenPath(path.clone())));
                }
            }
        })
    });
    ui.menu_button("Examples", |ui| {
        for (index, example) in EXAMPLES.iter().enumerate() {
            if ui.button(example.title).clicked() {
                state.commands.push(EditorCommand::File(FileCommand::Example(index)));
            }
        }
    });
    items(ui, state, [EditorCommand::File(FileCommand::Pick(PathPurpose::Look))], true);
    ui.separator();
    items(ui, state, [FileCommand::Save, FileCommand::SaveAs].map(EditorCommand::File), true);
    items(ui, state, [EditorCommand::Export, EditorCommand::File(FileCommand::Pick(PathPurpose::Screenshot))], true);
    ui.separator();
    items(ui, state, [EditorCommand::File(FileCommand::Quit)], true);
}

fn edit_menu(ui: &mut egui::Ui, state: &mut EditorState) {
    let history = state.session.history();
    let any = !state.session.selection.is_empty();
    for (command, enabled) in [(EditorCommand::Undo, history.can_undo()), (EditorCommand::Redo, history.can_redo())] {
        items(ui, state, [command], enabled);
    }
    ui.separator();
    items(ui, state, [GraphCommand::Cut, GraphCommand::Copy].map(EditorCommand::Graph), any);
    items(ui, state, [EditorCommand::Graph(GraphCommand::Paste)], true);
    items(
        ui,
        state,
        [GraphCommand::Duplicate, GraphCommand::Delete, GraphCommand::Dissolve].map(EditorCommand::Graph),
        any,
    );
    ui.separator();
    items(ui, state, [GraphCommand::SelectAll, GraphCommand::SelectNone].map(EditorCommand::Graph), true);
}

fn node_menu(ui: &mut egui::Ui, state: &mut EditorState) {
    let any = !state.session.selection.is_empty();
    let one = state.session.selected().is_some();
    items(
        ui,
        state,
        [GraphCommand::Add, GraphCommand::AddLayer, GraphCommand::AutoLayout].map(EditorCommand::Graph),
        true,
    );
    ui.separator();
    items(ui, state, [GraphCommand::Preview(None), GraphCommand::Rename].map(EditorCommand::Graph), one);
    items(
        ui,
        state,
        [GraphCommand::Mute, GraphCommand::Lock, GraphCommand::Frame, GraphCommand::Unframe].map(EditorCommand::Graph),
        any,
    );
    ui.separator();
    items(ui, state, [EditorCommand::Graph(GraphCommand::Group)], any);
    items(ui, state, [GraphCommand::Ungroup, GraphCommand::Enter].map(EditorCommand::Graph), one);
    let is_inside = !state.session.open_graph().path.is_empty();
    items(ui, state, [EditorCommand::Graph(GraphCommand::Leave)], is_inside);
}

fn view_menu(ui: &mut egui::Ui, state: &mut EditorState) {
    items(ui, state, [GraphCommand::ShowAll, GraphCommand::ShowSelected].map(EditorCommand::Graph), true);
    ui.checkbox(&mut state.preferences.thumbnails, "Thumbnails");
    ui.separator();
    items(
        ui,
        state,
        [
            ViewCommand::FrameAll,
            ViewCommand::ResetCamera,
            ViewCommand::Walk,
            ViewCommand::TopView,
            ViewCommand::Measure,
        ]
        .map(EditorCommand::View),
        true,
    );
    items(ui, state, [EditorCommand::Pause], true);
    ui.separator();
    ui.menu_button("Quality", |ui| quality_menu(ui, &mut state.preferences.detail, state.preview.measured_preset));
    ui.checkbox(&mut state.preferences.frame_profile, "Frame profile")
        .on_hover_text("Shows what each moving frame costs");
    ui.menu_button("GPU", |ui| gpu_menu(ui, state));
    ui.menu_button("Display scale", |ui| {
        for scale in SCALES {
            if ui.radio(ui.ctx().zoom_factor() == scale, format!("{}%", scale * 100.0)).clicked() {
                ui.ctx().set_zoom_factor(scale);
            }
        }
    });
    items(ui, state, [EditorCommand::ResetLayout], true);
}

fn help_menu(ui: &mut egui::Ui, state: &mut EditorState) {
    items(ui, state, [EditorCommand::Tutorial, EditorCommand::Guide], true);
    ui.separator();
    items(ui, state, [EditorCommand::Shortcuts, EditorCommand::StartScreen, EditorCommand::About], true);
}

fn gpu_menu(ui: &mut egui::Ui, state: &mut EditorState) {
    // Listing them starts every driver, so it is done once, and only when asked for.
    static ADAPTERS: LazyLock<Vec<AdapterDescription>> = LazyLock::new(|| gpu::adapters().unwrap_or_default());
    let before = state.preferences.gpu.clone();
    ui.radio_value(&mut state.preferences.gpu, None, "The fastest");
    for adapter in ADAPTERS.iter() {
        let text = format!("{}{}", adapter.label(), if adapter.in_use { ", in use" } else { "" });
        ui.radio_value(&mut state.preferences.gpu, Some(adapter.label()), text);
    }
    if state.preferences.gpu != before {
        state.show_message("That GPU will be used the next time Orogen starts");
    }
}

fn quality_menu(ui: &mut egui::Ui, detail: &mut QualitySettings, measured: Option<Preset>) {
    let automatic = measured.map_or("Automatic".into(), |preset| format!("Automatic, now {preset:?}"));
    ui.radio_value(&mut detail.preset, None, automatic).on_hover_text("Follows the time that frames take");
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

const VIEWPORT_GESTURES: [(&str, &str); 9] = [
    ("Orbit, or look around", "Drag"),
    ("Pan", "Right-drag"),
    ("Zoom, or set the pace", "Scroll"),
    ("Turn about a spot", "Double-click"),
    ("Move; down and up", "W A S D; Q E"),
    ("Move the sun", "Ctrl-drag"),
    ("Brush size", "[ and ]"),
    ("Move a whole line", "Shift-drag a point"),
    ("Delete a point", "Right-click it"),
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
pub fn shortcuts_window(ctx: &egui::Context) -> bool {
    let is_graph = |binding: &KeyBinding| matches!(binding.command, EditorCommand::Graph(_));
    let is_view = |binding: &KeyBinding| matches!(binding.command, EditorCommand::View(_));
    let rows = |belongs: &dyn Fn(&KeyBinding) -> bool, gestures: &[(&'static str, &str)]| {
        let bound: Vec<&KeyBinding> =
            KEY_BINDINGS.iter().filter(|binding| belongs(binding) && !binding.keys.is_empty()).collect();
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
