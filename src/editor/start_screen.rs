//! Shows the start screen: the examples' pictures, ways to start a project, the manual, and recent files.

use eframe::egui::{self, ColorImage, RichText, TextureHandle, TextureOptions, vec2};

use super::commands::{EditorCommand, FileCommand};
use super::state::EditorState;
use super::theme;
use crate::starter::EXAMPLES;

const COLUMNS: usize = 5;
const SIDEBAR: f32 = 190.0;
const GAP: f32 = 10.0;

pub struct StartScreen {
    pictures: Vec<TextureHandle>,
}

pub fn example_pictures(ctx: &egui::Context) -> Vec<TextureHandle> {
    let load = |jpeg| {
        let picture = image::load_from_memory(jpeg).expect("the examples' pictures are tested").into_rgb8();
        let size = [picture.width(), picture.height()].map(|side| side as usize);
        ctx.load_texture("example", ColorImage::from_rgb(size, &picture), TextureOptions::LINEAR)
    };
    EXAMPLES.iter().map(|example| load(example.thumbnail)).collect()
}

impl StartScreen {
    pub fn new(ctx: &egui::Context) -> Self {
        Self { pictures: example_pictures(ctx) }
    }

    /// Returns whether it is still open.
    pub fn ui(&self, ctx: &egui::Context, state: &mut EditorState) -> bool {
        let width = (ctx.content_rect().width() - 80.0).min(1100.0);
        let asked = state.commands.len();
        let modal = egui::Modal::new(egui::Id::new("start")).frame(theme::dialog_frame(ctx).inner_margin(20.0)).show(
            ctx,
            |ui| {
                ui.set_width(width);
                ui.horizontal(|ui| {
                    ui.label(RichText::new("Orogen").size(26.0).color(theme::ACCENT));
                    ui.weak(env!("CARGO_PKG_VERSION"));
                });
                ui.add_space(8.0);
                ui.horizontal_top(|ui| {
                    ui.vertical(|ui| self.examples(ui, state, width - SIDEBAR - 2.0 * GAP));
                    ui.add_space(GAP);
                    ui.vertical(|ui| sidebar(ui, state));
                });
                ui.add_space(6.0);
                egui::Sides::new().shrink_left().truncate().show(
                    ui,
                    |ui| {
                        ui.label(
                            RichText::new(
                                "Or drop a project, an elevation file or a folder of textures on the window.",
                            )
                            .small()
                            .weak(),
                        )
                    },
                    |ui| {
                        ui.checkbox(
                            &mut state.preferences.start_screen,
                            RichText::new("Show this at the start").small(),
                        )
                    },
                );
            },
        );
        state.commands.len() == asked && !modal.should_close()
    }

    fn examples(&self, ui: &mut egui::Ui, state: &mut EditorState, width: f32) {
        let side = ((width - GAP * (COLUMNS - 1) as f32) / COLUMNS as f32).floor();
        ui.weak("Examples");
        egui::Grid::new("examples").spacing([GAP, GAP]).max_col_width(side).show(ui, |ui| {
            for (index, (example, picture)) in EXAMPLES.iter().zip(&self.pictures).enumerate() {
                ui.vertical(|ui| {
                    let image = egui::Image::new((picture.id(), vec2(side, side * 0.625)))
                        .corner_radius(4)
                        .sense(egui::Sense::click());
                    let image = ui.add(image).on_hover_cursor(egui::CursorIcon::PointingHand);
                    if image.hovered() {
                        ui.painter().rect_stroke(image.rect, 4, (2.0, theme::ACCENT), egui::StrokeKind::Outside);
                    }
                    let title = ui.add(egui::Label::new(example.title).truncate().sense(egui::Sense::click()));
                    if (image | title).clicked() {
                        state.commands.push(EditorCommand::File(FileCommand::Example(index)));
                    }
                });
                if index % COLUMNS == COLUMNS - 1 {
                    ui.end_row();
                }
            }
        });
    }
}

fn sidebar(ui: &mut egui::Ui, state: &mut EditorState) {
    ui.set_width(SIDEBAR);
    ui.weak("Start");
    for (label, command) in [
        ("New project", FileCommand::New),
        ("From an elevation file…", FileCommand::FromElevation),
        ("Open…", FileCommand::Open),
    ] {
        if ui.add_sized([SIDEBAR, 24.0], egui::Button::new(label)).clicked() {
            state.commands.push(EditorCommand::File(command));
        }
    }
    ui.add_space(8.0);
    ui.weak("Learn");
    ui.horizontal(|ui| {
        let width = (SIDEBAR - ui.spacing().item_spacing.x) / 2.0;
        for (label, command) in [("Tutorial", EditorCommand::Tutorial), ("Guide", EditorCommand::Guide)] {
            if ui.add_sized([width, 24.0], egui::Button::new(label)).clicked() {
                state.commands.push(command);
            }
        }
    });
    ui.add_space(8.0);
    ui.weak(if state.preferences.recent.is_empty() { "No recent files yet" } else { "Recent" });
    for path in state.preferences.recent.iter().take(7) {
        let name = egui::Button::new(path.file_name().unwrap_or_default().to_string_lossy())
            .frame_when_inactive(false)
            .truncate();
        let clicked = ui.add(name).on_hover_text(path.to_string_lossy()).clicked();
        if clicked {
            state.commands.push(EditorCommand::File(FileCommand::OpenPath(path.clone())));
        }
    }
}
