//! Holds the state that all panels share: the session, the handles to the worker threads, the view options, and the
//! queue of commands.

use std::fmt::Display;
use std::sync::Arc;

use eframe::egui::{self, Color32};

use super::brush::Brush;
use super::commands::EditorCommand;
use super::edits::EditResult;
use super::ground_heights::GroundHeights;
use super::handles::{NodeHandles, PathEditing};
use super::session::Session;
use super::theme;
use super::user_data::Preferences;
use super::view_options::ViewOptions;
use super::workers::{GraphQueries, ViewportPreview};
use crate::compile::{Issue, Problem};
use crate::document::{Document, DocumentPart};
use crate::eval::RasterCache;
use crate::gpu::Gpu;
use crate::raster::RasterNote;
use crate::raster::layout::Line;
use crate::text::capitalize;

/// A message for the status line.
pub struct StatusMessage {
    pub text: String,
    pub color: Color32,
    /// When it was first shown.
    pub shown_at: Option<f64>,
}

pub struct EditorState {
    pub session: Session,
    pub preview: ViewportPreview,
    pub queries: GraphQueries,
    pub products: RasterCache,
    /// The nodes whose grids are being computed.
    pub computing_nodes: Vec<Arc<str>>,
    /// The session's problems, and those found while rendering.
    pub problems: Vec<Problem>,
    pub view_options: ViewOptions,
    pub brush: Brush,
    pub path_editing: PathEditing,
    pub ground: GroundHeights,
    /// While evaluation is paused, the reason to show.
    pub paused: Option<String>,
    pub preferences: Preferences,
    /// The artist's own library: excerpts of one group each.
    pub user_library: Vec<Arc<Document>>,
    /// The commands to run at the end of this frame.
    pub commands: Vec<EditorCommand>,
    pub status_message: Option<StatusMessage>,
    /// They stay across the top of the window until they are dismissed.
    pub warnings: Vec<String>,
    /// Whether text is being typed straight into the project. That is one undo step until the typing ends.
    pub is_editing_text: bool,
}

impl EditorState {
    pub fn new(
        ctx: &egui::Context,
        gpu: Gpu,
        products: RasterCache,
        session: Session,
        preferences: Preferences,
    ) -> Self {
        Self {
            brush: Brush::for_world(session.document().world),
            session,
            preview: ViewportPreview::new(ctx.clone(), Some(gpu), products.clone()),
            queries: GraphQueries::new(ctx.clone(), products.clone()),
            products,
            computing_nodes: Vec::new(),
            problems: Vec::new(),
            view_options: ViewOptions::default(),
            path_editing: PathEditing::default(),
            ground: GroundHeights::Unknown,
            paused: None,
            preferences,
            user_library: Vec::new(),
            commands: Vec::new(),
            status_message: None,
            warnings: Vec::new(),
            is_editing_text: false,
        }
    }

    /// Clears away all that belonged to the last project.
    pub fn replace_session(&mut self, session: Session) {
        self.brush = Brush::for_world(session.document().world);
        self.session = session;
        self.view_options = ViewOptions::default();
        self.path_editing = PathEditing::default();
        self.ground = GroundHeights::Unknown;
        self.status_message = None;
        self.preview.clear();
        self.queries.clear();
    }

    pub fn show_message(&mut self, text: impl Into<String>) {
        self.status_message = Some(StatusMessage { text: text.into(), color: theme::TEXT, shown_at: None });
    }

    /// The line of a road, a river or the like as it was last fitted to the land, if the picture has that node in it.
    pub fn fitted_line(&self, node: &str) -> Option<Arc<Line>> {
        let mut records = self.preview.output.records.iter().filter(|_| self.session.open_graph().path.is_empty());
        records.find_map(|(owner, record)| record.line.clone().filter(|_| **owner == *node))
    }

    /// Says why an edit was refused, if it was.
    pub fn report_edit(&mut self, outcome: EditResult) {
        if let Err(error) = outcome {
            self.show_error(error);
        }
    }

    /// Shows an error in the status line. A message that starts in lower case is a clause, and follows "Not done:".
    pub fn show_error(&mut self, error: impl Display) {
        let reason = error.to_string();
        tracing::info!("refused: {reason}");
        let text = if reason.starts_with(char::is_uppercase) { reason } else { format!("Not done: {reason}") };
        self.status_message = Some(StatusMessage { text, color: theme::ERROR, shown_at: None });
    }

    /// Receives the workers' results, and gathers the problems to show.
    pub fn begin_frame(&mut self) {
        self.preview.receive(&mut self.session.camera);
        self.queries.receive();
        if let Some(reason) = self.preview.take_device_error().map(|error| error.to_string()) {
            tracing::error!("the viewport's device failed: {reason}");
            let reason = capitalize(reason.lines().next().unwrap_or_default().trim_end_matches('.'));
            self.paused = Some(format!("{reason}. Your work is intact, and can be edited and saved."));
        }
        self.computing_nodes = self.products.running();
        self.is_editing_text = false;
        let handles = NodeHandles::of_selected(&self.session);
        self.path_editing.turn_to(handles.active_path(&self.path_editing));
        let shown = &self.preview.output;
        let remarks =
            shown.records.iter().flat_map(|(node, record)| record.remarks.iter().map(move |remark| (node, remark)));
        let warnings = remarks.filter_map(|(node, remark)| match remark {
            RasterNote::Warning(warning) => {
                Some(Problem::at(node, DocumentPart::Whole, Issue::Warning(warning.clone())))
            }
            RasterNote::Guess(_) => None,
        });
        let failed = shown.failure.as_ref().and_then(|failure| failure.problem.clone());
        self.problems = self.session.problems().iter().cloned().chain(failed).chain(warnings).collect();
    }

    /// Sends the panels' queries to the worker. They are held back until the viewport has its draft.
    pub fn end_frame(&mut self) {
        if self.paused.is_some() {
            self.preview.stop();
            self.queries.stop();
        } else {
            self.queries.send(self.session.network(), self.session.project().folder(), self.preview.is_drafting());
        }
    }
}
