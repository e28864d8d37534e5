//! The dialog that takes a look from a satellite image: first its files, and then layers or land cover.
//!
//! What has been chosen and painted stays when it is closed, until other files are chosen.

mod cover;
mod layers;
mod sheet;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use eframe::egui::{self, RichText, Ui};

use super::commands::{Command, File};
use super::desk::Desk;
use super::storage::picker::{Paper, Purpose};
use super::theme;
use super::work::Chore;
use crate::document::Document;
use crate::engine::{Dressed, Engine};
use crate::landcover::Place;
use crate::project::{Error, Project};
use crate::task::Task;
use crate::text::sentence;

/// What a chore does to the dialog once it has succeeded.
type Sequel = Box<dyn FnOnce(&mut RealWorld, &mut Desk) + Send>;

/// The dialog's one chore. A new one takes its place.
#[derive(Default)]
struct Work {
    running: Option<Chore<Sequel>>,
    failure: Option<String>,
}

impl Work {
    fn start<F: FnOnce(&mut RealWorld, &mut Desk) + Send + 'static>(
        &mut self,
        ctx: &egui::Context,
        work: impl FnOnce(&Task) -> Result<F, Error> + Send + 'static,
    ) {
        self.running.iter_mut().for_each(Chore::cancel);
        let running = Chore::start(ctx, move |task| {
            let sequel = work(&task)?;
            Ok(Box::new(move |own: &mut RealWorld, desk: &mut Desk| {
                sequel(own, desk);
                desk.warnings.extend(task.warnings());
            }) as Sequel)
        });
        *self = Self { running: Some(running), failure: None };
    }

    /// Nothing is under way, and nothing waits for the artist to put it right.
    fn is_free(&self) -> bool {
        self.running.is_none() && self.failure.is_none()
    }
}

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
    work: Work,
}

impl RealWorld {
    /// A path that the artist has picked.
    pub fn take(&mut self, ctx: &egui::Context, desk: &Desk, paper: Paper, path: PathBuf) {
        match (paper, self.place.clone()) {
            (Paper::Look, _) => self.dress(ctx, desk, path),
            (Paper::Height | Paper::Image, _) => {
                *(if paper == Paper::Height { &mut self.height } else { &mut self.image }) = Some(path);
                let Some((height, image)) = self.height.clone().zip(self.image.clone()) else { return };
                (self.place, self.layers, self.cover, self.sheet) = Default::default();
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
        let (terrain, products) = (desk.session.project().clone(), desk.products.clone());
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
                    return desk
                        .report(Err("the graph was edited while the look was being moved; take it again".into()));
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
            outcome.map(|sequel| sequel(self, desk)).unwrap_or_else(|reason| self.work.failure = Some(reason));
            ctx.request_repaint();
        }
        if !self.is_open {
            self.work.running.iter().for_each(|running| desk.tell(format!("{}…", running.doing)));
            return desk.report(self.work.failure.take().map_or(Ok(()), |reason| Err(sentence(&reason))));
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
                None => ui.weak("Choose the elevation of a place, and a satellite or aerial image of it. They may differ in size and projection."),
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
                place
                    .notes
                    .iter()
                    .for_each(|note| _ = ui.label(RichText::new(sentence(note)).small().color(theme::WARNING)));
            });
        });
    }

    fn status(&mut self, ui: &mut Ui) {
        self.is_open &= !ui.button("Close").clicked();
        if let Some(running) = &self.work.running {
            ui.add(egui::ProgressBar::new(running.done).desired_width(170.0).desired_height(6.0).fill(theme::ACCENT));
            ui.weak(&running.doing);
        }
        self.work.failure.iter().for_each(|reason| {
            _ = ui.add(egui::Label::new(RichText::new(sentence(reason)).color(theme::ERROR)).wrap())
        });
    }

    /// Leaves the dialog for a project that it has written.
    fn open_project(&mut self, desk: &mut Desk, path: PathBuf) {
        self.is_open = false;
        desk.commands.push(Command::File(File::OpenPath(path)));
    }
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

fn pick(desk: &mut Desk, paper: Paper) {
    desk.commands.push(Command::File(File::Pick(Purpose::Study(paper))));
}

fn file(ui: &mut Ui, desk: &mut Desk, label: &str, paper: Paper, path: Option<&Path>) {
    if ui.button(format!("{label}…")).clicked() {
        pick(desk, paper);
    }
    ui.weak(path.map_or("none".into(), name_of));
}

/// The button that ends a step.
fn main_button(ui: &mut Ui, text: &str, is_enabled: bool) -> bool {
    ui.add_enabled(is_enabled, egui::Button::new(RichText::new(text).color(theme::BACKDROP)).fill(theme::ACCENT))
        .clicked()
}
