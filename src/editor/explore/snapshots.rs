//! Keeps named states of the project, to go back to or to compare with in the viewport's wipe.

use std::sync::Arc;

use eframe::egui::{self, RichText};

use super::gallery::{self, Gallery};
use super::name_field::NameField;
use crate::document::{Document, free_title};
use crate::editor::state::EditorState;

#[derive(Default)]
pub struct Snapshots {
    /// The name being typed for a new one.
    name: NameField,
}

impl Snapshots {
    pub fn ui(&mut self, ui: &mut egui::Ui, state: &mut EditorState, gallery: &mut Gallery) {
        let snapshots = state.session.document().snapshots.clone();
        ui.horizontal(|ui| {
            if let Some(wanted) = self.name.ui(ui, "A name for how it is now", "Take a snapshot", "Snapshot") {
                let name = free_title(&wanted, |name| snapshots.contains_key(name));
                state.session.edit(|document| document.snapshots.insert(name, Arc::new(document.snapshot())));
            }
            ui.label(RichText::new("Click one to compare it in the viewport. They are saved with the project.").weak());
        });
        gallery.update(ui.ctx(), state, Vec::from_iter(snapshots.keys()), |base| {
            snapshots.values().map(|snapshot| Document { camera: base.camera, ..snapshot.snapshot() }).collect()
        });
        gallery::grid(ui, |ui| {
            for (index, (name, snapshot)) in snapshots.iter().enumerate() {
                ui.allocate_ui(gallery::TILE + egui::vec2(0.0, 48.0), |ui| {
                    ui.vertical(|ui| card(ui, state, gallery, index, name, snapshot));
                });
            }
        });
    }
}

fn card(ui: &mut egui::Ui, state: &mut EditorState, gallery: &Gallery, index: usize, name: &str, snapshot: &Document) {
    let options = &mut state.view_options;
    let is_compared = options.compared.as_deref() == Some(name);
    if gallery.tile(ui, index, name, is_compared).clicked() {
        options.compared = (!is_compared).then(|| name.into());
        options.is_top_view = false;
    }
    ui.horizontal(|ui| {
        if ui
            .small_button("Restore")
            .on_hover_text("Puts the project back as it was then. Undo takes that back.")
            .clicked()
        {
            state.session.enter_path(&[]);
            state.session.edit(|document| document.restore(snapshot));
        }
        if ui.small_button("Delete").clicked() {
            state.session.edit(|document| document.snapshots.remove(name));
        }
    });
}
