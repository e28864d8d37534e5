//! The window: puts the menus, panels and status line together, and routes commands between them.

use std::sync::Arc;

use eframe::egui::{self, ViewportCommand};
use egui_tiles::Tree;

use super::canvas::{self, Canvas};
use super::commands::{self, Command};
use super::filing::{self, Filing, Outcome};
use super::panes::{self, Pane, Panes};
use super::picker::Dialog;
use super::preview::Preview;
use super::session::Session;
use super::theme;
use crate::compile::{Issue, Problem};
use crate::document::Part;
use crate::document::{Document, History};
use crate::gpu::Gpu;
use crate::project::Project;
use crate::raster::Remark;

const NOTICE_SECONDS: f64 = 8.0;

pub struct Editor {
    pub(super) panes: Panes,
    layout: Tree<Pane>,
    filing: Filing,
    /// The status line's message, and when it was given.
    notice: Option<(egui::RichText, f64)>,
    title: String,
    may_close: bool,
}

impl Editor {
    pub fn new(ctx: &egui::Context, gpu: Gpu, project: Project, on_disk: Document, dialog: Dialog) -> Self {
        theme::apply(ctx);
        let filing = Filing::new(ctx, dialog, project.libraries.clone());
        let panes = Panes {
            session: Session::new(project, on_disk, canvas::arrange),
            preview: Preview::new(ctx.clone(), gpu),
            viewport: Default::default(),
            canvas: Canvas::default(),
            inspector: Default::default(),
            problems: Vec::new(),
            hovered: None,
            wanted: None,
        };
        Self { panes, layout: panes::layout(), filing, notice: None, title: String::new(), may_close: false }
    }

    fn run(&mut self, ctx: &egui::Context, command: Command) {
        let Panes { session, preview, viewport, canvas, hovered, .. } = &mut self.panes;
        match command {
            Command::Undo => session.step(History::undo),
            Command::Redo => session.step(History::redo),
            Command::AddNode => canvas.offer_nodes(ctx),
            Command::Delete => {
                let selection = session.selection.clone();
                session.edit(|document| selection.iter().for_each(|name| document.graph.remove(name)));
            }
            // Home means whichever view the pointer is over.
            Command::ShowGraph if *hovered != Some(Pane::Viewport) => canvas.show_all(),
            Command::ShowGraph | Command::ShowTerrain => viewport.show_all(session, preview),
            Command::ResetCamera => session.camera = None,
            _ => self.filing.command(ctx, session, command),
        }
        ctx.request_repaint();
    }

    fn follow(&mut self, ctx: &egui::Context, outcome: Outcome) {
        match outcome {
            Outcome::Opened(project) => {
                let on_disk = project.document.clone();
                self.panes.session = Session::new(*project, on_disk, canvas::arrange);
                (self.panes.canvas, self.panes.inspector, self.notice) = Default::default();
                self.panes.preview.clear();
            }
            Outcome::Quit => {
                self.may_close = true;
                ctx.send_viewport_cmd(ViewportCommand::Close);
            }
            Outcome::Notice(text) => self.notice = Some((text.into(), ctx.input(|input| input.time))),
        }
        ctx.request_repaint();
    }

    fn status_line(&self, ui: &mut egui::Ui) {
        let left = self.notice.as_ref().map_or(0.0, |(_, given)| given + NOTICE_SECONDS - ui.input(|input| input.time));
        egui::Sides::new().shrink_left().truncate().show(
            ui,
            |ui| match &self.notice {
                Some((text, _)) if left > 0.0 => {
                    ui.label(text.clone().small());
                    ui.ctx().request_repaint_after_secs(left as f32);
                }
                _ => _ = ui.label(egui::RichText::new(self.panes.hovered.map_or("", Pane::hint)).small().weak()),
            },
            |ui| {
                if let Some((doing, done)) = &self.panes.preview.busy {
                    ui.add(egui::ProgressBar::new(*done).desired_width(110.0).desired_height(5.0).fill(theme::ACCENT));
                    ui.small(doing);
                }
            },
        );
    }

    fn retitle(&mut self, ctx: &egui::Context) {
        let session = &self.panes.session;
        let title = format!("{}{} - Orogen", if session.has_unsaved_edits() { "* " } else { "" }, session.name());
        if title != self.title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

impl eframe::App for Editor {
    /// This runs for a minimised window too, which can still be asked to close.
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        if ctx.input(|input| input.viewport().close_requested()) && !self.may_close && self.panes.session.is_at_risk() {
            [ViewportCommand::CancelClose, ViewportCommand::Minimized(false)]
                .into_iter()
                .for_each(|command| ctx.send_viewport_cmd(command));
            self.run(ctx, Command::Quit);
        }
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        let ctx = &ui.ctx().clone();
        let panes = &mut self.panes;
        panes.preview.receive(&mut panes.session.camera);
        panes.problems = panes.session.problems();
        panes.problems.extend(panes.preview.failure.as_ref().and_then(|failure| failure.problem.clone()));
        panes.problems.extend(panes.preview.remarks.iter().filter_map(|(node, remark)| match remark {
            Remark::Warning(warning) => Some(Problem::at(node, Part::Whole, Issue::Doubtful(warning.clone()))),
            Remark::Guess(_) => None,
        }));

        let is_asking = ctx.memory(|memory| memory.top_modal_layer().is_some());
        let shortcut = if is_asking { None } else { commands::pressed(ctx, ctx.egui_wants_keyboard_input()) };
        let chosen = egui::Panel::top("menus").show(ui, |ui| commands::menu_bar(ui, &self.panes.session)).inner;
        filing::banner(ui, &mut self.panes.session);
        egui::Panel::bottom("status").show(ui, |ui| self.status_line(ui));
        self.panes.hovered = None;
        let network = self.panes.session.network().clone();
        egui::CentralPanel::no_frame()
            .frame(egui::Frame::new().fill(theme::BACKDROP))
            .show(ui, |ui| self.layout.ui(&mut self.panes, ui));

        // A notice such as "Saved" is no longer true after an edit.
        if !Arc::ptr_eq(&network, self.panes.session.network()) {
            self.notice = None;
        }
        if let Some(reason) = self.panes.canvas.take_refusal() {
            self.notice = Some((
                egui::RichText::new(format!("Not wired: {reason}")).color(theme::ERROR),
                ctx.input(|input| input.time),
            ));
        }
        if let Some(purpose) = self.panes.wanted.take() {
            self.filing.pick(ctx, &self.panes.session, purpose);
        }
        if let Some(command) = shortcut.or(chosen) {
            self.notice = None;
            self.run(ctx, command);
        }
        for outcome in self.filing.ui(ctx, &mut self.panes.session) {
            self.follow(ctx, outcome);
        }
        // A drag is one step however many frames it lasts.
        if !ctx.input(|input| input.pointer.any_down()) {
            self.panes.session.step(History::close_step);
        }
        // Panels that were drawn before an edit have yet to show it.
        if !Arc::ptr_eq(&network, self.panes.session.network()) {
            ctx.request_repaint();
        }
        self.retitle(ctx);
    }

    fn persist_egui_memory(&self) -> bool {
        false
    }
}
