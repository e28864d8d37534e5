//! Shows the viewport's toolbar: the navigation mode, camera bookmarks, the shading mode and the animation clock.

use eframe::egui::{self, Rect, RichText, UiBuilder};

use super::camera::NavigationMode;
use super::clock::AnimationClock;
use crate::document::{Camera, free_title};
use crate::editor::commands::{EditorCommand, ViewCommand};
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
            if state.view_options.render_mode().is_none() {
                ui.disable();
            }
            let modes = [
                (NavigationMode::Orbit, ViewCommand::Orbit, "Turn about the land (O)"),
                (NavigationMode::Fly, ViewCommand::Fly, "Look around, and move with W A S D Q E (F)"),
                (NavigationMode::Walk, ViewCommand::Walk, "Drop to eye height (G drops at the pointer)"),
            ];
            let is_round = matches!(state.preview.output.geometry, Some(TerrainGeometry::Planet(_)));
            for (own, command, help) in modes.into_iter().filter(|_| !is_round) {
                let clicked = ui.selectable_label(mode == own, format!("{own:?}")).on_hover_text(help).clicked();
                if clicked {
                    state.commands.push(EditorCommand::View(command));
                }
            }
            let menu =
                egui::containers::menu::MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
            egui::containers::menu::MenuButton::new("Bookmarks")
                .config(menu)
                .ui(ui, |ui| chosen = self.bookmarks(ui, state));
        });
        bar(&mut ui, |ui| view_mode_controls(ui, state));
        if AnimationClock::has_animation(state) {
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
