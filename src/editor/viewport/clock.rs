//! The time in the picture. It stands still until it is played, so that the editor can rest.

use eframe::egui;

use crate::compile::Picture;
use crate::editor::commands::{Command, View};
use crate::editor::desk::Desk;
use crate::editor::work::Look;
use crate::render::Channel;

#[derive(Default)]
pub struct Clock {
    /// In seconds.
    pub time: f64,
    pub is_playing: bool,
    /// The window's own time when this last moved on.
    ticked: Option<f64>,
}

impl Clock {
    /// Whether anything that is on show moves.
    pub fn matters(desk: &Desk) -> bool {
        desk.showing.look() == Some(Look::Channel(Channel::Lit))
            && Picture::of(desk.session.network()).is_ok_and(|picture| picture.elements.any_move())
    }

    /// It moves on once the last moment has been drawn, and that picture's arrival wakes the window for the next.
    pub fn tick(&mut self, ctx: &egui::Context, desk: &Desk) {
        if !(self.is_playing && desk.paused.is_none() && Self::matters(desk)) {
            self.ticked = None;
        } else if !desk.preview.is_drafting() {
            let now = ctx.input(|input| input.time);
            self.time += self.ticked.replace(now).map_or(1e-3, |then| (now - then).clamp(1e-3, 0.5));
        }
    }

    pub fn ui(&mut self, ui: &mut egui::Ui, desk: &mut Desk) {
        let switch = ui.selectable_label(self.is_playing, if self.is_playing { "Pause" } else { "Play" });
        if switch.on_hover_text("The waves and the clouds (Space)").clicked() {
            desk.commands.push(Command::View(View::Play));
        }
        let field = egui::DragValue::new(&mut self.time).speed(0.2).range(-1e6..=1e6).fixed_decimals(1).suffix(" s");
        if ui.add(field).on_hover_text("Drag to move through time").changed() {
            ui.ctx().request_repaint();
        }
    }
}
