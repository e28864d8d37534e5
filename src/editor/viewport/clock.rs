//! Keeps the animation time for waves and clouds. It stands still until it is played, so an idle editor draws nothing.

use eframe::egui;

use crate::compile::SceneWires;
use crate::editor::commands::{EditorCommand, ViewCommand};
use crate::editor::state::EditorState;
use crate::editor::workers::RenderMode;
use crate::render::Channel;

#[derive(Default)]
pub struct AnimationClock {
    /// In seconds.
    pub time: f64,
    pub is_playing: bool,
    /// The window's time at the last tick.
    last_tick: Option<f64>,
}

impl AnimationClock {
    /// Whether anything that is on show moves.
    pub fn has_animation(state: &EditorState) -> bool {
        state.view_options.render_mode() == Some(RenderMode::Channel(Channel::Lit))
            && SceneWires::of(state.session.network()).is_ok_and(|picture| picture.elements.is_animated())
    }

    /// Advances the time once the last frame has been drawn. That picture's arrival wakes the window for the next tick.
    pub fn tick(&mut self, ctx: &egui::Context, state: &EditorState) {
        if !(self.is_playing && state.paused.is_none() && Self::has_animation(state)) {
            self.last_tick = None;
        } else if !state.preview.is_drafting() {
            let now = ctx.input(|input| input.time);
            self.time += self.last_tick.replace(now).map_or(1e-3, |then| (now - then).clamp(1e-3, 0.5));
        }
    }

    pub fn ui(&mut self, ui: &mut egui::Ui, state: &mut EditorState) {
        let switch = ui.selectable_label(self.is_playing, if self.is_playing { "Pause" } else { "Play" });
        if switch.on_hover_text("The waves and the clouds (Space)").clicked() {
            state.commands.push(EditorCommand::View(ViewCommand::Play));
        }
        let field = egui::DragValue::new(&mut self.time).speed(0.2).range(-1e6..=1e6).fixed_decimals(1).suffix(" s");
        if ui.add(field).on_hover_text("Drag to move through time").changed() {
            ui.ctx().request_repaint();
        }
    }
}
