//! All that the panels share.

use std::fmt::Display;
use std::sync::Arc;

use eframe::egui::{self, Color32};

use super::brush::Brush;
use super::commands::Command;
use super::edits::EditResult;
use super::session::Session;
use super::showing::Showing;
use super::storage::home::Preferences;
use super::theme;
use super::work::{Preview, Probes};
use crate::compile::{Issue, Problem};
use crate::document::{Document, Part};
use crate::eval::Products;
use crate::gpu::Gpu;
use crate::raster::Remark;
use crate::text::sentence;

/// A message for the status line.
pub struct Notice {
    pub text: String,
    pub color: Color32,
    /// When it was first shown.
    pub since: Option<f64>,
}

pub struct Desk {
    pub session: Session,
    pub preview: Preview,
    pub probes: Probes,
    pub products: Products,
    /// The nodes whose grids are being computed.
    pub running: Vec<Arc<str>>,
    /// The session's, and those found while drawing.
    pub problems: Vec<Problem>,
    pub showing: Showing,
    pub brush: Brush,
    /// Why nothing is being evaluated.
    pub paused: Option<String>,
    pub preferences: Preferences,
    /// The artist's own library: excerpts of one group each.
    pub shelf: Vec<Arc<Document>>,
    /// To be carried out at the end of this frame.
    pub commands: Vec<Command>,
    pub notice: Option<Notice>,
    /// They stay across the top of the window until they are dismissed.
    pub warnings: Vec<String>,
    /// Text is being typed straight into the project, which is one step until the typing ends.
    pub is_writing: bool,
}

impl Desk {
    pub fn new(ctx: &egui::Context, gpu: Gpu, products: Products, session: Session, preferences: Preferences) -> Self {
        Self {
            brush: Brush::for_world(session.document().world),
            session,
            preview: Preview::new(ctx.clone(), gpu, products.clone()),
            probes: Probes::new(ctx.clone(), products.clone()),
            products,
            running: Vec::new(),
            problems: Vec::new(),
            showing: Showing::default(),
            paused: None,
            preferences,
            shelf: Vec::new(),
            commands: Vec::new(),
            notice: None,
            warnings: Vec::new(),
            is_writing: false,
        }
    }

    /// Clears away all that belonged to the last project.
    pub fn replace_session(&mut self, session: Session) {
        self.brush = Brush::for_world(session.document().world);
        self.session = session;
        self.showing = Showing::default();
        self.notice = None;
        self.preview.clear();
        self.probes.clear();
    }

    pub fn tell(&mut self, text: impl Into<String>) {
        self.notice = Some(Notice { text: text.into(), color: theme::TEXT, since: None });
    }

    /// Says why an edit was refused, if it was.
    pub fn report(&mut self, outcome: EditResult) {
        if let Err(error) = outcome {
            self.show_error(error);
        }
    }

    /// Shows an error in the status line. A message that starts in lower case is a clause, and follows "Not done:".
    pub fn show_error(&mut self, error: impl Display) {
        let reason = error.to_string();
        tracing::info!("refused: {reason}");
        let text = if reason.starts_with(char::is_uppercase) { reason } else { format!("Not done: {reason}") };
        self.notice = Some(Notice { text, color: theme::ERROR, since: None });
    }

    /// Takes in what the workers have sent.
    pub fn begin_frame(&mut self) {
        self.preview.receive(&mut self.session.camera);
        self.probes.receive();
        if let Some(reason) = self.preview.take_loss().map(|error| error.to_string()) {
            tracing::error!("the viewport's device failed: {reason}");
            let reason = sentence(reason.lines().next().unwrap_or_default().trim_end_matches('.'));
            self.paused = Some(format!("{reason}. Your work is intact, and can be edited and saved."));
        }
        self.running = self.products.running();
        self.is_writing = false;
        let shown = &self.preview.shown;
        let remarks =
            shown.records.iter().flat_map(|(node, record)| record.remarks.iter().map(move |remark| (node, remark)));
        let warnings = remarks.filter_map(|(node, remark)| match remark {
            Remark::Warning(warning) => Some(Problem::at(node, Part::Whole, Issue::Doubtful(warning.clone()))),
            Remark::Guess(_) => None,
        });
        let failed = shown.failure.as_ref().and_then(|failure| failure.problem.clone());
        self.problems = self.session.problems().iter().cloned().chain(failed).chain(warnings).collect();
    }

    /// Passes the panels' questions on. The viewport's draft comes first.
    pub fn end_frame(&mut self) {
        if self.paused.is_some() {
            self.preview.stop();
            self.probes.stop();
        } else {
            self.probes.send(self.session.network(), self.session.project().folder(), self.preview.is_drafting());
        }
    }
}
