//! The dialog that derives a terrain's materials from a satellite image. The artist chooses an elevation file and an
//! image, and then either fits layers or classifies land cover.
//!
//! What has been chosen and painted stays when it is closed, until other files are chosen.

mod fit_layers_tab;
mod image_view;
mod job_slot;
mod land_cover_tab;
mod widgets;

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui::{self, RichText, Ui};

use super::file_picker::RealWorldFile;
use super::state::EditorState;
use super::theme;
use super::workers::BackgroundJob;
use crate::landcover::StudyArea;
use crate::text::capitalize;
use job_slot::{JobSlot, TabHost};
use widgets::file_button;

#[derive(Default)]
pub struct RealWorldDialog {
    pub is_open: bool,
    height: Option<PathBuf>,
    image: Option<PathBuf>,
    place: Option<Arc<StudyArea>>,
    classifies: bool,
    layers: fit_layers_tab::FitLayersTab,
    cover: land_cover_tab::LandCoverTab,
    image_view: image_view::ImageView,
    job: JobSlot<Self>,
}

impl RealWorldDialog {
    /// Uses a path that the artist has picked.
    pub fn use_path(&mut self, ctx: &egui::Context, file_kind: RealWorldFile, path: PathBuf) {
        match (file_kind, self.place.clone()) {
            (RealWorldFile::Height | RealWorldFile::Image, _) => {
                let chosen = if file_kind == RealWorldFile::Height { &mut self.height } else { &mut self.image };
                *chosen = Some(path);
                let Some((height, image)) = self.height.clone().zip(self.image.clone()) else { return };
                self.place = None;
                self.layers = Default::default();
                self.cover = Default::default();
                self.image_view = Default::default();
                self.job.start(ctx, move |task| {
                    let place = StudyArea::open(&height, &image, task)?;
                    Ok(|dialog: &mut Self, _: &mut EditorState| dialog.place = Some(place.into()))
                });
            }
            (RealWorldFile::Mask | RealWorldFile::FittedProject, _) => {
                self.layers.use_path(ctx, &mut self.job, file_kind, path)
            }
            (_, Some(place)) => self.cover.use_path(ctx, &mut self.job, place, file_kind, path),
            (_, None) => {}
        }
    }

    pub fn ui(&mut self, ctx: &egui::Context, state: &mut EditorState) {
        if let Some(outcome) = self.job.running.as_mut().and_then(BackgroundJob::receive) {
            self.job.running = None;
            match outcome {
                Ok(complete) => complete(self, state),
                Err(error) => self.job.failure = Some(error),
            }
            ctx.request_repaint();
        }
        if !self.is_open {
            if let Some(running) = &self.job.running {
                state.show_message(format!("{}…", running.activity));
            }
            if let Some(error) = self.job.failure.take() {
                state.show_error(capitalize(&error.to_string()));
            }
            return;
        }
        let modal = egui::Modal::new(egui::Id::new("real world")).frame(theme::dialog_frame(ctx)).show(ctx, |ui| {
            let side = (ctx.content_rect().size() - egui::vec2(420.0, 220.0)).min_elem().clamp(200.0, 640.0);
            ui.set_width(side + 340.0);
            ui.heading("Take a look from the real world");
            ui.horizontal(|ui| {
                file_button(ui, state, "Elevation", RealWorldFile::Height, self.height.as_deref());
                ui.add_space(16.0);
                file_button(ui, state, "Image", RealWorldFile::Image, self.image.as_deref());
            });
            ui.separator();
            match self.place.clone() {
                Some(place) => ui.horizontal_top(|ui| self.tabs(ui, state, &place, side)).response,
                None => ui.weak(
                    "Choose the elevation of a place, and a satellite or aerial image of it. \
                    They may differ in size and projection.",
                ),
            };
            ui.separator();
            ui.horizontal(|ui| self.status(ui));
        });
        self.is_open &= !modal.should_close();
    }

    fn tabs(&mut self, ui: &mut Ui, state: &mut EditorState, place: &Arc<StudyArea>, side: f32) {
        match self.classifies {
            true => self.cover.picture(ui, &mut self.image_view, place, side),
            false => self.layers.picture(ui, &mut self.image_view, place, side),
        }
        ui.add_space(8.0);
        ui.vertical(|ui| {
            ui.horizontal(|ui| {
                let tabs = [
                    (false, "Fit layers", "A look that can dress any terrain"),
                    (true, "Classify land cover", "This place itself, with real materials up close"),
                ];
                for (classifies, title, help) in tabs {
                    if ui.selectable_value(&mut self.classifies, classifies, title).on_hover_text(help).changed() {
                        self.job.failure = None;
                    }
                }
            });
            egui::ScrollArea::vertical().max_height(side - 30.0).min_scrolled_height(side - 30.0).show(ui, |ui| {
                match self.classifies {
                    true => self.cover.controls(ui, state, &mut self.job, place),
                    false => self.layers.controls(ui, state, &mut self.job, place),
                }
                for note in &place.notes {
                    ui.label(RichText::new(capitalize(note)).small().color(theme::WARNING));
                }
            });
        });
    }

    fn status(&mut self, ui: &mut Ui) {
        self.is_open &= !ui.button("Close").clicked();
        if let Some(running) = &self.job.running {
            ui.add(
                egui::ProgressBar::new(running.fraction).desired_width(170.0).desired_height(6.0).fill(theme::ACCENT),
            );
            ui.weak(&running.activity);
        }
        if let Some(reason) = &self.job.failure {
            ui.add(egui::Label::new(RichText::new(capitalize(&reason.to_string())).color(theme::ERROR)).wrap());
        }
    }
}

impl TabHost<fit_layers_tab::FitLayersTab> for RealWorldDialog {
    fn tab(&mut self) -> &mut fit_layers_tab::FitLayersTab {
        &mut self.layers
    }

    fn close(&mut self) {
        self.is_open = false;
    }
}

impl TabHost<land_cover_tab::LandCoverTab> for RealWorldDialog {
    fn tab(&mut self) -> &mut land_cover_tab::LandCoverTab {
        &mut self.cover
    }

    fn close(&mut self) {
        self.is_open = false;
    }
}
