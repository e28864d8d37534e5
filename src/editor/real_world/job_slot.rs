//! Runs the dialog's one background job, and applies its result to the dialog on the UI thread.

use std::path::PathBuf;

use eframe::egui;

use crate::editor::commands::{EditorCommand, FileCommand};
use crate::editor::state::EditorState;
use crate::editor::workers::BackgroundJob;
use crate::project::Error;
use crate::task::Task;

/// What a tab needs from the dialog that holds it, when one of its jobs finishes.
pub trait TabHost<Tab>: 'static {
    fn tab(&mut self) -> &mut Tab;

    fn close(&mut self);

    /// Closes the dialog, and opens a project that the tab has written.
    fn open_project(&mut self, state: &mut EditorState, path: PathBuf) {
        self.close();
        state.commands.push(EditorCommand::File(FileCommand::OpenPath(path)));
    }
}

/// Applies a successful job's result to the dialog `D`.
type Completion<D> = Box<dyn FnOnce(&mut D, &mut EditorState) + Send>;

/// Holds at most one job. Starting another cancels it.
pub struct JobSlot<D> {
    pub running: Option<BackgroundJob<Completion<D>>>,
    pub failure: Option<Error>,
}

impl<D> Default for JobSlot<D> {
    fn default() -> Self {
        Self { running: None, failure: None }
    }
}

impl<D: 'static> JobSlot<D> {
    pub fn start<F: FnOnce(&mut D, &mut EditorState) + Send + 'static>(
        &mut self,
        ctx: &egui::Context,
        work: impl FnOnce(&Task) -> Result<F, Error> + Send + 'static,
    ) {
        if let Some(running) = &mut self.running {
            running.cancel();
        }
        let running = BackgroundJob::start(ctx, move |task| {
            let complete = work(&task)?;
            Ok(Box::new(move |dialog: &mut D, state: &mut EditorState| {
                complete(dialog, state);
                state.warnings.extend(task.warnings());
            }) as Completion<D>)
        });
        *self = Self { running: Some(running), failure: None };
    }

    /// Whether no job is running and no failure is waiting for the artist.
    pub fn is_idle(&self) -> bool {
        self.running.is_none() && self.failure.is_none()
    }
}
