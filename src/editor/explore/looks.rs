//! Offers the built-in examples as looks, and gives the project a look in the background.

use std::collections::BTreeSet;
use std::path::PathBuf;

use eframe::egui::{self, TextureHandle};

use super::gallery;
use crate::document::Document;
use crate::editor::commands::{EditorCommand, FileCommand};
use crate::editor::edits::EditError;
use crate::editor::file_picker::PathPurpose;
use crate::editor::start_screen::example_pictures;
use crate::editor::state::EditorState;
use crate::editor::workers::BackgroundJob;
use crate::engine::{DressedProject, Engine};
use crate::landcover::transfer::LookPart;
use crate::project::{Error, Project};
use crate::starter::{self, EXAMPLES};

struct TakenLook {
    title: String,
    before: Document,
    after: Document,
    warnings: Vec<String>,
}

#[derive(Default)]
pub struct Looks {
    pictures: Vec<TextureHandle>,
    /// The parts of the project's own that stay.
    left_out: BTreeSet<LookPart>,
    job: Option<BackgroundJob<TakenLook>>,
}

impl Looks {
    pub(super) fn ui(&mut self, ui: &mut egui::Ui, state: &mut EditorState) {
        if self.pictures.is_empty() {
            self.pictures = example_pictures(ui.ctx());
        }
        ui.horizontal(|ui| {
            ui.label("Take its layers, and its");
            for part in LookPart::ALL {
                let mut is_brought = !self.left_out.contains(&part);
                if ui.checkbox(&mut is_brought, format!("{part:?}")).changed() && !self.left_out.remove(&part) {
                    self.left_out.insert(part);
                }
            }
            if ui.button("From a project…").clicked() {
                state.commands.push(EditorCommand::File(FileCommand::Pick(PathPurpose::Look)));
            }
            if let Some(job) = &mut self.job {
                ui.spinner();
                if ui.button("Cancel").clicked() {
                    job.cancel();
                }
            }
        });
        let mut chosen = None;
        gallery::grid(ui, |ui| {
            for (index, (example, picture)) in EXAMPLES.iter().zip(&self.pictures).enumerate() {
                chosen = chosen.or(gallery::tile(ui, Some(picture), example.title, false).clicked().then_some(index));
            }
        });
        if let Some(index) = chosen {
            self.start(ui.ctx(), state, EXAMPLES[index].title.into(), move || Ok(starter::example(index)));
        }
    }

    pub fn take_from_file(&mut self, ctx: &egui::Context, state: &EditorState, path: PathBuf) {
        let title = path.file_name().unwrap_or_default().to_string_lossy().into();
        self.start(ctx, state, title, move || Project::open(path));
    }

    fn start(
        &mut self,
        ctx: &egui::Context,
        state: &EditorState,
        title: String,
        open: impl FnOnce() -> Result<Project, Error> + Send + 'static,
    ) {
        if let Some(running) = &mut self.job {
            running.cancel();
        }
        let terrain = state.session.project().clone();
        let products = state.products.clone();
        let parts = Vec::from_iter(LookPart::ALL.into_iter().filter(|part| !self.left_out.contains(part)));
        self.job = Some(BackgroundJob::start(ctx, move |task| {
            let mut engine = Engine::with_shared_cache(products, task)?;
            let DressedProject { project, look_nodes, mut warnings } = engine.dress(&terrain, &open()?, &parts)?;
            if let Some(nodes) = look_nodes {
                if terrain.path.is_none() {
                    return Err(Error::refused("save the project first: the look's custom nodes are copied beside it"));
                }
                warnings.extend(terrain.copy_custom_nodes(&nodes)?);
            }
            Ok(TakenLook { title, before: terrain.document, after: project.document, warnings })
        }));
    }

    /// Applies the look once it is ready, whether or not the window is open.
    pub(super) fn receive(&mut self, ctx: &egui::Context, state: &mut EditorState) {
        let Some(job) = &mut self.job else { return };
        let Some(outcome) = job.receive() else { return state.show_message(format!("{}…", job.activity)) };
        let is_cancelled = job.is_cancelled;
        self.job = None;
        state.status_message = None;
        ctx.request_repaint();
        match outcome {
            _ if is_cancelled => {}
            Err(error) => state.show_error(error),
            Ok(look) if state.session.document().graph != look.before.graph => {
                state.show_error(EditError::GraphChangedDuringTransfer)
            }
            Ok(TakenLook { title, after, warnings, .. }) => {
                state.session.enter_path(&[]);
                state.session.edit(|document| {
                    *document = Document { graph: after.graph, groups: after.groups, ..document.clone() }
                });
                state.warnings.extend(warnings);
                state.show_message(format!("Took the look of {title}. Undo puts the old one back."));
            }
        }
    }
}
