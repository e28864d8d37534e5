//! Shows the viewport's toolbar: the navigation mode, camera bookmarks, the shading mode, the guides and the animation
//! clock.

use eframe::egui::{self, Rect, RichText, UiBuilder};

use super::camera::NavigationMode;
use super::clock::AnimationClock;
use crate::document::{Camera, free_title};
use crate::editor::commands::{EditorCommand, FileCommand, ViewCommand};
use crate::editor::file_picker::PathPurpose;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::editor::view_options::{FIRST_DEBUG_MODE, PreviewStyle, SHADING_MODES};
use crate::render::TerrainGeometry;

#[derive(Default)]
pub struct Toolbar {
    /// The name being typed for a new bookmark.
    name: String,
}

impl Toolbar {
    /// Returns the bookmark that was chosen.
    pub fn ui(
        &mut self,
        ui: &mut egui::Ui,
        rect: Rect,
        state: &mut EditorState,
        mode: NavigationMode,
        clock: &mut AnimationClock,
    ) -> Option<Camera> {
        let layout = egui::Layout::left_to_right(egui::Align::Min);
        let mut ui = ui.new_child(UiBuilder::new().id_salt("toolbar").max_rect(rect.shrink(7.0)).layout(layout));
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.visuals_mut().widgets.inactive.weak_bg_fill = egui::Color32::TRANSPARENT;
        let mut chosen = None;
        bar(&mut ui, |ui| {
            let is_top_view = state.view_options.shows_top_view();
            if state.view_options.render_mode().is_none() && !is_top_view {
                ui.disable();
            }
            let modes = [
                (NavigationMode::Orbit, ViewCommand::Orbit, "Turn about the land (O)"),
                (NavigationMode::Fly, ViewCommand::Fly, "Look around, and move with W A S D Q E (F)"),
                (NavigationMode::Walk, ViewCommand::Walk, "Drop to eye height (G drops at the pointer)"),
            ];
            let is_round = matches!(state.preview.output.geometry, Some(TerrainGeometry::Planet(_)));
            for (own, command, help) in modes.into_iter().filter(|_| !is_round) {
                let clicked =
                    ui.selectable_label(mode == own && !is_top_view, format!("{own:?}")).on_hover_text(help).clicked();
                if clicked {
                    state.commands.push(EditorCommand::View(command));
                }
            }
            let help = "The land from above, with contours (T)";
            if !is_round && ui.selectable_label(is_top_view, "Top").on_hover_text(help).clicked() {
                state.commands.push(EditorCommand::View(ViewCommand::TopView));
            }
            let menu =
                egui::containers::menu::MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
            egui::containers::menu::MenuButton::new("Bookmarks")
                .config(menu)
                .ui(ui, |ui| chosen = self.bookmarks(ui, state));
        });
        if !state.view_options.shows_top_view() {
            bar(&mut ui, |ui| view_mode_controls(ui, state));
        }
        if !matches!(state.preview.output.geometry, Some(TerrainGeometry::Planet(_))) {
            bar(&mut ui, |ui| guide_controls(ui, state));
        }
        if AnimationClock::has_animation(state) && !state.view_options.shows_top_view() {
            bar(&mut ui, |ui| clock.ui(ui, state));
        }
        chosen
    }

    fn bookmarks(&mut self, ui: &mut egui::Ui, state: &mut EditorState) -> Option<Camera> {
        let bookmarks = state.session.document().bookmarks.clone();
        let mut chosen = None;
        ui.set_width(210.0);
        for (name, camera) in &bookmarks {
            let (goes, removes) = egui::Sides::new().shrink_left().truncate().show(
                ui,
                |ui| ui.button(name).clicked(),
                |ui| ui.button(RichText::new("Remove").small().weak()).clicked(),
            );
            chosen = chosen.or(goes.then_some(*camera));
            if removes {
                state.session.edit(|document| document.bookmarks.remove(name));
            }
        }
        let field = ui.add(egui::TextEdit::singleline(&mut self.name).hint_text("A name for this view"));
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
        if ui.memory(|memory| memory.focused().is_none()) && !entered {
            field.request_focus();
        }
        let adds = ui.button("Bookmark this view").clicked() || entered;
        if let Some(camera) = state.session.camera.filter(|_| adds) {
            let typed = std::mem::take(&mut self.name);
            let name = free_title(Some(typed.trim()).filter(|name| !name.is_empty()).unwrap_or("View"), |name| {
                bookmarks.contains_key(name)
            });
            state.session.edit(|document| document.bookmarks.insert(name.clone(), camera));
            state.show_message(format!("Bookmarked as {name}"));
        }
        if adds || chosen.is_some() {
            ui.close();
        }
        chosen
    }
}

fn bar(ui: &mut egui::Ui, content: impl FnOnce(&mut egui::Ui)) {
    theme::overlay_frame().show(ui, |ui| ui.horizontal(content));
    ui.add_space(5.0);
}

fn guide_controls(ui: &mut egui::Ui, state: &mut EditorState) {
    let options = &mut state.view_options;
    if ui.selectable_label(options.is_measuring, "Measure").on_hover_text("Drag between two spots (R)").clicked() {
        state.commands.push(EditorCommand::View(ViewCommand::Measure));
    }
    ui.menu_button("Guides", |ui| {
        let mut shows_handles = !options.hides_handles;
        ui.checkbox(&mut shows_handles, "The selected node's handles");
        options.hides_handles = !shows_handles;
        ui.checkbox(&mut options.shows_outline, "The world's outline");
        ui.checkbox(&mut options.shows_scale_bar, "Scale bar");
        ui.checkbox(&mut options.shows_figure, "Human figure");
        if ui.button("Trace over a picture…").on_hover_text("Adds a Reference image node").clicked() {
            state.commands.push(EditorCommand::File(FileCommand::Pick(PathPurpose::ReferenceImage)));
        }
    });
    if options.compared.is_some() && ui.button("End the wipe").clicked() {
        options.compared = None;
    }
}

fn view_mode_controls(ui: &mut egui::Ui, state: &mut EditorState) {
    let options = &mut state.view_options;
    let what = match (&mut options.wire, &options.solo) {
        (Some(wire), _) => format!(" {}.{} ", wire.node, wire.port),
        (None, Some(layer)) => format!(" {layer} alone "),
        (None, None) => {
            let menu = egui::ComboBox::from_id_salt("shade")
                .width(0.0)
                .height(400.0)
                .selected_text(SHADING_MODES[options.shading_mode].0)
                .show_ui(ui, |ui| {
                    for (index, (name, _)) in SHADING_MODES.iter().enumerate() {
                        if index == FIRST_DEBUG_MODE {
                            ui.separator();
                        }
                        ui.selectable_value(&mut options.shading_mode, index, *name);
                    }
                });
            return menu
                .response
                .widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::ComboBox, true, "Channel"));
        }
    };
    ui.label(RichText::new(what).color(theme::ACCENT));
    if let Some(wire) = &mut options.wire {
        for &style in PreviewStyle::of(wire.ty) {
            ui.selectable_value(&mut wire.style, style, format!("{style:?}"));
        }
    }
    if ui.button("Close").on_hover_text("Back to the output (Esc)").clicked() {
        options.wire = None;
        options.solo = None;
    }
}
