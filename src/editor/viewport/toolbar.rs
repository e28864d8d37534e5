//! The viewport's controls: how the camera moves, where it has been, and what is shown.

use eframe::egui::{self, Rect, RichText, UiBuilder};

use super::camera::Gait;
use super::clock::Clock;
use crate::document::{Camera, free_title};
use crate::editor::commands::{Command, View};
use crate::editor::desk::Desk;
use crate::editor::showing::{FIRST_DEBUG_SHADE, Form, SHADES};
use crate::editor::theme;
use crate::render::Footing;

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
        desk: &mut Desk,
        gait: Gait,
        clock: &mut Clock,
    ) -> Option<Camera> {
        let layout = egui::Layout::left_to_right(egui::Align::Min);
        let mut ui = ui.new_child(UiBuilder::new().id_salt("toolbar").max_rect(rect.shrink(7.0)).layout(layout));
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.visuals_mut().widgets.inactive.weak_bg_fill = egui::Color32::TRANSPARENT;
        let mut chosen = None;
        bar(&mut ui, |ui| {
            if desk.showing.look().is_none() {
                ui.disable();
            }
            let gaits = [
                (Gait::Orbit, View::Orbit, "Turn about the land (O)"),
                (Gait::Fly, View::Fly, "Look around, and move with W A S D Q E (F)"),
                (Gait::Walk, View::Walk, "Drop to eye height (G drops at the pointer)"),
            ];
            let is_round = matches!(desk.preview.shown.footing, Some(Footing::Globe(_)));
            for (own, command, help) in gaits.into_iter().filter(|_| !is_round) {
                let clicked = ui.selectable_label(gait == own, format!("{own:?}")).on_hover_text(help).clicked();
                if clicked {
                    desk.commands.push(Command::View(command));
                }
            }
            let menu =
                egui::containers::menu::MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
            egui::containers::menu::MenuButton::new("Bookmarks")
                .config(menu)
                .ui(ui, |ui| chosen = self.bookmarks(ui, desk));
        });
        bar(&mut ui, |ui| shown(ui, desk));
        if Clock::matters(desk) {
            bar(&mut ui, |ui| clock.ui(ui, desk));
        }
        chosen
    }

    fn bookmarks(&mut self, ui: &mut egui::Ui, desk: &mut Desk) -> Option<Camera> {
        let bookmarks = desk.session.document().bookmarks.clone();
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
                desk.session.edit(|document| document.bookmarks.remove(name));
            }
        }
        let field = ui.add(egui::TextEdit::singleline(&mut self.name).hint_text("A name for this view"));
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
        if ui.memory(|memory| memory.focused().is_none()) && !entered {
            field.request_focus();
        }
        let adds = ui.button("Bookmark this view").clicked() || entered;
        if let Some(camera) = desk.session.camera.filter(|_| adds) {
            let typed = std::mem::take(&mut self.name);
            let name = free_title(Some(typed.trim()).filter(|name| !name.is_empty()).unwrap_or("View"), |name| {
                bookmarks.contains_key(name)
            });
            desk.session.edit(|document| document.bookmarks.insert(name.clone(), camera));
            desk.tell(format!("Bookmarked as {name}"));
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

fn shown(ui: &mut egui::Ui, desk: &mut Desk) {
    let showing = &mut desk.showing;
    let what = match (&mut showing.wire, &showing.solo) {
        (Some(wire), _) => format!(" {}.{} ", wire.node, wire.port),
        (None, Some(layer)) => format!(" {layer} alone "),
        (None, None) => {
            let menu = egui::ComboBox::from_id_salt("shade")
                .width(0.0)
                .height(400.0)
                .selected_text(SHADES[showing.shade].0)
                .show_ui(ui, |ui| {
                    for (index, (name, _)) in SHADES.iter().enumerate() {
                        if index == FIRST_DEBUG_SHADE {
                            ui.separator();
                        }
                        ui.selectable_value(&mut showing.shade, index, *name);
                    }
                });
            return menu
                .response
                .widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::ComboBox, true, "Channel"));
        }
    };
    ui.label(RichText::new(what).color(theme::ACCENT));
    if let Some(wire) = &mut showing.wire {
        for &form in Form::of(wire.ty) {
            ui.selectable_value(&mut wire.form, form, format!("{form:?}"));
        }
    }
    if ui.button("Close").on_hover_text("Back to the output (Esc)").clicked() {
        showing.wire = None;
        showing.solo = None;
    }
}
