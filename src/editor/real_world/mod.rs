//! The dialog that takes a look from a satellite image: first its files, and then layers or land cover.
//!
//! What has been chosen and painted stays when it is closed, until other files are chosen.

mod cover;
mod job_slot;
mod layers;
mod sheet;
mod widgets;

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui::{self, RichText, Ui};

use super::desk::Desk;
use super::edits::EditError;
use super::storage::picker::Paper;
use super::theme;
use super::work::Chore;
use crate::document::Document;
use crate::engine::{Dressed, Engine};
use crate::landcover::Place;
use crate::project::{Error, Project};
use crate::text::sentence;
use job_slot::{TabHost, Work};
use widgets::{file, name_of};

#[derive(Default)]
pub struct RealWorld {
    pub is_open: bool,
    height: Option<PathBuf>,
    image: Option<PathBuf>,
    place: Option<Arc<Place>>,
    classifies: bool,
    layers: layers::Layers,
    cover: cover::Cover,
    sheet: sheet::Sheet,
    work: Work<Self>,
}

impl RealWorld {
    /// A path that the artist has picked.
    pub fn take(&mut self, ctx: &egui::Context, desk: &Desk, paper: Paper, path: PathBuf) {
        match (paper, self.place.clone()) {
            (Paper::Look, _) => self.dress(ctx, desk, path),
            (Paper::Height | Paper::Image, _) => {
                let chosen = if paper == Paper::Height { &mut self.height } else { &mut self.image };
                *chosen = Some(path);
                let Some((height, image)) = self.height.clone().zip(self.image.clone()) else { return };
                self.place = None;
                self.layers = Default::default();
                self.cover = Default::default();
                self.sheet = Default::default();
                self.work.start(ctx, move |task| {
                    let place = Place::open(&height, &image, task)?;
                    Ok(|own: &mut Self, _: &mut Desk| own.place = Some(place.into()))
                });
            }
            (Paper::Mask | Paper::FittedProject, _) => self.layers.take(ctx, &mut self.work, paper, path),
            (_, Some(place)) => self.cover.take(ctx, &mut self.work, place, paper, path),
            (_, None) => {}
        }
    }

    fn dress(&mut self, ctx: &egui::Context, desk: &Desk, look: PathBuf) {
        let terrain = desk.session.project().clone();
        let products = desk.products.clone();
        self.work.start(ctx, move |task| {
            let mut engine = Engine::sharing(products, task.clone())?;
            let Dressed { project, nodes, mut warnings } = engine.dressed(&terrain, &Project::open(&look)?)?;
            if let Some(nodes) = nodes {
                if terrain.path.is_none() {
                    return Err(Error::refused("save the project first: the look's custom nodes are copied beside it"));
                }
                warnings.extend(terrain.receive_nodes(&nodes)?);
            }
            let dressed = project.document;
            Ok(move |_: &mut Self, desk: &mut Desk| {
                if desk.session.document().graph != terrain.document.graph {
                    return desk.report(Err(EditError::GraphChangedDuringTransfer));
                }
                desk.session.open(&[]);
                desk.session.edit(|document| {
                    *document = Document { graph: dressed.graph, groups: dressed.groups, ..document.clone() }
                });
                desk.warnings.extend(warnings);
                desk.tell(format!("Took the look of {}. Undo puts the old one back.", name_of(&look)));
            })
        });
    }

    pub fn ui(&mut self, ctx: &egui::Context, desk: &mut Desk) {
        if let Some(outcome) = self.work.running.as_mut().and_then(Chore::receive) {
            self.work.running = None;
            match outcome {
                Ok(complete) => complete(self, desk),
                Err(error) => self.work.failure = Some(error),
            }
            ctx.request_repaint();
        }
        if !self.is_open {
            if let Some(running) = &self.work.running {
                desk.tell(format!("{}…", running.doing));
            }
            if let Some(error) = self.work.failure.take() {
                desk.show_error(sentence(&error.to_string()));
            }
            return;
        }
        let modal = egui::Modal::new(egui::Id::new("real world")).frame(theme::dialog_frame(ctx)).show(ctx, |ui| {
            let side = (ctx.content_rect().size() - egui::vec2(420.0, 220.0)).min_elem().clamp(200.0, 640.0);
            ui.set_width(side + 340.0);
            ui.heading("Take a look from the real world");
            ui.horizontal(|ui| {
                file(ui, desk, "Elevation", Paper::Height, self.height.as_deref());
                ui.add_space(16.0);
                file(ui, desk, "Image", Paper::Image, self.image.as_deref());
            });
            ui.separator();
            match self.place.clone() {
                Some(place) => ui.horizontal_top(|ui| self.study(ui, desk, &place, side)).response,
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

    fn study(&mut self, ui: &mut Ui, desk: &mut Desk, place: &Arc<Place>, side: f32) {
        match self.classifies {
            true => self.cover.picture(ui, &mut self.sheet, place, side),
            false => self.layers.picture(ui, &mut self.sheet, place, side),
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
                        self.work.failure = None;
                    }
                }
            });
            egui::ScrollArea::vertical().max_height(side - 30.0).min_scrolled_height(side - 30.0).show(ui, |ui| {
                match self.classifies {
                    true => self.cover.controls(ui, desk, &mut self.work, place),
                    false => self.layers.controls(ui, desk, &mut self.work, place),
                }
                for note in &place.notes {
                    ui.label(RichText::new(sentence(note)).small().color(theme::WARNING));
                }
            });
        });
    }

    fn status(&mut self, ui: &mut Ui) {
        self.is_open &= !ui.button("Close").clicked();
        if let Some(running) = &self.work.running {
            ui.add(egui::ProgressBar::new(running.done).desired_width(170.0).desired_height(6.0).fill(theme::ACCENT));
            ui.weak(&running.doing);
        }
        if let Some(reason) = &self.work.failure {
            ui.add(egui::Label::new(RichText::new(sentence(&reason.to_string())).color(theme::ERROR)).wrap());
        }
    }
}

impl TabHost<layers::Layers> for RealWorld {
    fn tab(&mut self) -> &mut layers::Layers {
        &mut self.layers
    }

    fn close(&mut self) {
        self.is_open = false;
    }
}

impl TabHost<cover::Cover> for RealWorld {
    fn tab(&mut self) -> &mut cover::Cover {
        &mut self.cover
    }

    fn close(&mut self) {
        self.is_open = false;
    }
}
