//! Shows the project with one seed after another. A click makes that seed the project's.

use eframe::egui::{self, RichText};

use super::gallery::{self, Gallery};
use crate::document::Document;
use crate::editor::state::EditorState;

const PAGE: u32 = 8;

#[derive(Default)]
pub struct Variations {
    first_seed: u32,
}

impl Variations {
    pub fn ui(&mut self, ui: &mut egui::Ui, state: &mut EditorState, gallery: &mut Gallery) {
        ui.horizontal(|ui| {
            if ui.add_enabled(self.first_seed > 0, egui::Button::new("Earlier seeds")).clicked() {
                self.first_seed -= PAGE;
            }
            if ui.button("More seeds").clicked() {
                self.first_seed += PAGE;
            }
            let locked = state.session.document().graph.iter().filter(|(_, node)| node.locked.is_some());
            let advice = match Vec::from_iter(locked.map(|(name, _)| name)) {
                names if names.is_empty() => "To keep a node as it is, select it and press K.".into(),
                names => format!("Locked: {}", names.join(", ")),
            };
            ui.add(egui::Label::new(RichText::new(advice).weak()).truncate());
        });
        let seeds = self.first_seed..self.first_seed + PAGE;
        gallery.update(ui.ctx(), state, self.first_seed, |base| {
            seeds.clone().map(|seed| Document { seed, ..base.clone() }).collect()
        });
        gallery::grid(ui, |ui| {
            for (index, seed) in seeds.enumerate() {
                if gallery.tile(ui, index, &format!("Seed {seed}"), state.session.document().seed == seed).clicked() {
                    state.session.edit(|document| document.seed = seed);
                }
            }
        });
    }
}
