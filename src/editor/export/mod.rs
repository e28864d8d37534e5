//! Shows the Export dialog. Its settings are part of the project. An export runs as a background job, which goes on
//! when the dialog is closed.

mod form;

use eframe::egui::{self, RichText};

use super::state::EditorState;
use super::theme;
use super::workers::{self, BackgroundJob};
use crate::compile::{CompileError, SceneSubject, SceneWires};
use crate::export::{ExportError, ExportReport, MapSetSettings};
use crate::project::Error;
use crate::text::capitalize;

const CANCELLED: &str = "The export was cancelled. The files that were finished are whole.";

/// Why an export cannot start.
#[derive(Debug, thiserror::Error)]
enum ExportBlocker {
    #[error(transparent)]
    Compile(CompileError),
    #[error(transparent)]
    Settings(ExportError),
    #[error("choose some maps, a mesh or a shader")]
    NothingChosen,
}

#[derive(Default)]
pub struct ExportDialog {
    pub is_open: bool,
    running: Option<BackgroundJob<ExportReport>>,
    /// The result of the last export.
    outcome: Option<Result<ExportReport, Error>>,
}

impl ExportDialog {
    /// Forgets the last export's result, when another project is opened.
    pub fn clear_outcome(&mut self) {
        self.outcome = None;
    }

    pub fn ui(&mut self, ctx: &egui::Context, state: &mut EditorState) {
        self.receive(state);
        if !self.is_open {
            if let Some(running) = &self.running {
                state.show_message(format!("Exporting: {:.0}%", 100.0 * running.fraction));
            }
            return;
        }
        let modal = egui::Modal::new(egui::Id::new("export")).frame(theme::dialog_frame(ctx)).show(ctx, |ui| {
            ui.set_width(470.0);
            ui.heading("Export");
            let subject = SceneWires::of(state.session.network()).map(|picture| picture.subject);
            let is_swatch = matches!(subject, Ok(SceneSubject::Swatch { .. }));
            let room = ctx.content_rect().height() - 170.0;
            let recipe = egui::ScrollArea::vertical().max_height(room).min_scrolled_height(room).show(ui, |ui| {
                let recipe = ui.add_enabled_ui(self.running.is_none(), |ui| form::ui(ui, state, is_swatch)).inner;
                if let Some(Ok(report)) = &self.outcome {
                    show_report(ui, report);
                }
                recipe
            });
            ui.separator();
            let advice =
                subject.map_err(ExportBlocker::Compile).and_then(|_| match state.session.document().export.shader {
                    None if recipe.inner.is_empty() && state.session.document().export.placements.is_none() => {
                        Err(ExportBlocker::NothingChosen)
                    }
                    _ => recipe.inner.check().map_err(ExportBlocker::Settings),
                });
            self.buttons(ui, state, &recipe.inner, advice);
        });
        self.is_open &= !modal.should_close();
    }

    fn receive(&mut self, state: &mut EditorState) {
        let Some(mut outcome) = self.running.as_mut().and_then(BackgroundJob::receive) else { return };
        let Some(ended) = self.running.take() else { return };
        let is_cancelled = ended.is_cancelled;
        // A file may have been renamed, which must be seen even if the export failed or its dialog is hidden.
        match &mut outcome {
            Ok(report) if self.is_open => report.warnings.extend(ended.warnings()),
            _ => state.warnings.extend(ended.warnings()),
        }
        match &outcome {
            Ok(report) => state.show_message(report.summary()),
            Err(_) if is_cancelled => return state.show_message(CANCELLED),
            // A failure stays until it has been read.
            Err(_) => self.is_open = true,
        }
        self.outcome = Some(outcome);
    }

    /// `advice` holds the reason why the project cannot be exported, or else any warning.
    fn buttons(
        &mut self,
        ui: &mut egui::Ui,
        state: &EditorState,
        recipe: &MapSetSettings,
        advice: Result<Option<String>, ExportBlocker>,
    ) {
        if let Some(Err(reason)) = &self.outcome {
            ui.colored_label(theme::ERROR, capitalize(&reason.to_string()));
        }
        match &advice {
            Ok(None) => {}
            Ok(Some(warning)) => {
                ui.colored_label(theme::WARNING, capitalize(warning));
            }
            Err(reason) => {
                ui.colored_label(theme::ERROR, capitalize(&reason.to_string()));
            }
        }
        ui.horizontal(|ui| {
            let Some(running) = &mut self.running else {
                let button = egui::Button::new(RichText::new("Export now").color(theme::BACKDROP)).fill(theme::ACCENT);
                if ui.add_enabled(advice.is_ok(), button).clicked() {
                    let project = state.session.to_save();
                    let products = state.products.clone();
                    let bakes = !recipe.is_empty() || project.document.export.placements.is_some();
                    let job =
                        BackgroundJob::start(ui.ctx(), move |task| workers::export(&project, products, task, bakes));
                    self.running = Some(job);
                    self.outcome = None;
                }
                self.is_open &= !ui.button("Close").clicked();
                return;
            };
            // The bar takes the place of the button, so that a double click cancels nothing.
            ui.add(
                egui::ProgressBar::new(running.fraction).desired_width(170.0).desired_height(6.0).fill(theme::ACCENT),
            );
            if ui.add_enabled(!running.is_cancelled, egui::Button::new("Cancel")).clicked() {
                running.cancel();
            }
            self.is_open &= !ui.button("Hide").on_hover_text("Go on working while it runs").clicked();
            ui.weak(&running.activity);
        });
    }
}

fn show_report(ui: &mut egui::Ui, report: &ExportReport) {
    ui.separator();
    ui.colored_label(theme::GOOD, report.summary());
    for warning in &report.warnings {
        ui.colored_label(theme::WARNING, capitalize(warning));
    }
    egui::Grid::new("figures").spacing([16.0, 2.0]).show(ui, |ui| {
        for (label, value) in &report.figures {
            ui.weak(label);
            ui.add(egui::Label::new(value).selectable(true));
            ui.end_row();
        }
    });
}
