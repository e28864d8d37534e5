//! The window: puts the menus, panels and status line together, and routes commands between them.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use eframe::egui::{self, ViewportCommand};
use egui_tiles::Tree;

use super::about::About;
use super::commands::{self, Command, File, Graph};
use super::desk::Desk;
use super::export::Exporter;
use super::panes::{self, Drawing, Pane, Panels};
use super::real_world::RealWorld;
use super::session::Session;
use super::start::StartScreen;
use super::storage::autosave::Autosave;
use super::storage::filing::{Filing, Outcome};
use super::storage::home::{Home, Preferences};
use super::storage::picker::Dialog;
use super::storage::recovery::{Recovered, Recovery};
use super::type_ahead::TypeAhead;
use super::{canvas, menus, status, theme};
use crate::document::{Document, History};
use crate::eval::{DiskCache, Products};
use crate::gpu::Gpu;
use crate::project::Project;

const BY_CHOICE: &str = "You can edit and save as usual.";

/// What the editor starts with.
pub struct Launch {
    pub project: Project,
    /// The project before any `--set`.
    pub on_disk: Document,
    /// No project was named, so the start screen may be shown.
    pub greet: bool,
    pub paused: bool,
    pub cache: Option<DiskCache>,
}

/// What the editor shares with the system's callbacks.
#[derive(Default)]
pub struct WindowState {
    pub has_unsaved_work: AtomicBool,
    /// Why the window's own graphics device was lost.
    pub device_loss: OnceLock<String>,
}

pub struct Editor {
    pub(super) window: Arc<WindowState>,
    pub(super) about: About,
    pub(super) desk: Desk,
    pub(super) panels: Panels,
    pub(super) layout: Tree<Pane>,
    filing: Filing,
    pub(super) autosave: Autosave,
    exporter: Exporter,
    real_world: RealWorld,
    /// While there is work from an earlier run to ask about.
    recovery: Option<Recovery>,
    start: Option<StartScreen>,
    shows_shortcuts: bool,
    /// A screenshot that waits for the picture to be final.
    screenshot: Option<PathBuf>,
    /// The preferences as they were last written to disk.
    saved_preferences: Preferences,
    /// Whether the layout has changed since it was last written to disk.
    is_layout_dirty: bool,
    /// The panel that was under the pointer in the last frame.
    hovered: Option<Pane>,
    /// Whether a text field or a popup had the keyboard in the last frame.
    was_typing: bool,
    title: String,
    may_close: bool,
}

impl Editor {
    pub fn new(ctx: &egui::Context, gpu: Gpu, launch: Launch, home: Home, dialog: Dialog) -> Self {
        theme::apply(ctx);
        ctx.add_plugin(TypeAhead::new(commands::is_shortcut));
        let about = About::new(&gpu.adapter);
        let preferences = home.preferences();
        let recovery = Recovery::find(&home);
        ctx.set_zoom_factor(preferences.scale);
        let start = (launch.greet && preferences.start_screen && recovery.is_none()).then(|| StartScreen::new(ctx));
        let libraries = launch.project.libraries.clone();
        let session = Session::new(launch.project, launch.on_disk, canvas::arrange);
        let mut desk = Desk::new(ctx, gpu, Products::new(launch.cache), session, preferences.clone());
        desk.paused = launch.paused.then(|| BY_CHOICE.into());
        if let Some(path) = desk.session.project().path.clone() {
            desk.preferences.note_recent(&path);
        }
        desk.warnings.extend(about.compiler_warning.map(String::from));
        Self {
            window: Arc::default(),
            about,
            desk,
            panels: Panels::default(),
            layout: home.layout().and_then(|text| panes::restored(&text)).unwrap_or_else(panes::layout),
            autosave: Autosave::new(ctx.clone(), &home),
            filing: Filing::new(ctx, dialog, home, libraries),
            exporter: Exporter::default(),
            real_world: RealWorld::default(),
            recovery,
            start,
            shows_shortcuts: false,
            screenshot: None,
            saved_preferences: preferences,
            is_layout_dirty: false,
            hovered: None,
            was_typing: false,
            title: String::new(),
            may_close: false,
        }
    }

    fn run(&mut self, ctx: &egui::Context, command: Command) {
        let desk = &mut self.desk;
        desk.notice = None;
        match command {
            Command::File(command) => self.filing.command(ctx, desk, command),
            Command::Graph(command) => {
                if matches!(
                    command,
                    Graph::Add | Graph::AddLayer | Graph::GoTo(..) | Graph::Enter | Graph::Rename | Graph::Frame
                ) {
                    self.layout.make_active(|_, tile| matches!(tile, egui_tiles::Tile::Pane(Pane::Graph)));
                }
                let outcome = self.panels.canvas.command(ctx, desk, command);
                desk.report(outcome);
            }
            Command::View(command) => self.panels.viewport.command(ctx, desk, command),
            Command::Export => self.exporter.is_open = true,
            Command::RealWorld => {
                self.real_world.is_open = true;
                self.start = None;
            }
            Command::Undo => desk.session.step(History::undo),
            Command::Redo => desk.session.step(History::redo),
            Command::Pause => desk.paused = desk.paused.is_none().then(|| BY_CHOICE.into()),
            Command::StartScreen => self.start = Some(StartScreen::new(ctx)),
            Command::Shortcuts => self.shows_shortcuts = true,
            Command::About => self.about.is_open = true,
            Command::ResetLayout => {
                self.layout = panes::layout();
                self.is_layout_dirty = true;
            }
        }
        ctx.request_repaint();
    }

    fn open(&mut self, project: Project) {
        if let Some(path) = &project.path {
            self.desk.preferences.note_recent(path);
        }
        let on_disk = project.document.clone();
        self.desk.replace_session(Session::new(project, on_disk, canvas::arrange));
        self.panels = Panels::default();
        self.start = None;
        self.screenshot = None;
        self.exporter.forget();
    }

    fn follow(&mut self, ctx: &egui::Context, outcome: Outcome) {
        match outcome {
            Outcome::Opened(project) => self.open(*project),
            Outcome::Screenshot(path) => {
                self.desk.tell("The screenshot will be saved when the picture is final");
                self.screenshot = Some(path);
            }
            Outcome::Study(paper, path) => self.real_world.take(ctx, &self.desk, paper, path),
            Outcome::Quit => {
                self.may_close = true;
                ctx.send_viewport_cmd(ViewportCommand::Close);
            }
        }
        ctx.request_repaint();
    }

    /// Asks about work that an earlier run left behind.
    fn recover(&mut self, ctx: &egui::Context) {
        let Some(recovery) = &mut self.recovery else { return };
        if let Some(Recovered { project, unsaved, paused, left_behind }) = recovery.ui(ctx) {
            self.open(*project);
            if let Some(document) = unsaved {
                self.desk.session.restore(document);
            }
            self.desk.paused = paused.then(|| "Mute or change the node that you suspect, then resume.".into());
            self.autosave.follow(&self.desk.session);
            self.autosave.supersede(left_behind);
            self.recovery = None;
        }
        if self.recovery.as_ref().is_none_or(Recovery::is_done) {
            self.recovery = None;
            ctx.request_repaint();
        }
    }

    /// The menus, the panels and the status line.
    fn draw(&mut self, ui: &mut egui::Ui) {
        let desk = &mut self.desk;
        egui::Panel::top("menus").show(ui, |ui| menus::bar(ui, desk));
        status::banners(ui, desk);
        let hint = self.hovered.map_or("", |pane| pane.hint(&self.panels, desk));
        egui::Panel::bottom("status").show(ui, |ui| status::line(ui, desk, hint));
        // Until the artist has said what to do after a crash, nothing may run that could cause another.
        let paused = desk.paused.clone();
        desk.paused = paused.clone().or(self.recovery.as_ref().map(|_| String::new()));
        panes::make_room(&mut self.layout, ui.available_width());
        let mut drawing = Drawing { panels: &mut self.panels, desk, hovered: None, was_rearranged: false };
        egui::CentralPanel::no_frame().show(ui, |ui| self.layout.ui(&mut drawing, ui));
        self.hovered = drawing.hovered;
        self.is_layout_dirty |= drawing.was_rearranged;
        desk.end_frame();
        desk.paused = paused;
    }

    fn dialogs(&mut self, ctx: &egui::Context) {
        self.recover(ctx);
        if let Some(start) = &self.start
            && !start.ui(ctx, &mut self.desk)
        {
            self.start = None;
        }
        self.shows_shortcuts = self.shows_shortcuts && menus::shortcut_sheet(ctx);
        if ctx.input(|input| !input.raw.dropped_files.is_empty()) {
            self.start = None;
        }
        self.about.ui(ctx);
        self.exporter.ui(ctx, &mut self.desk);
        self.real_world.ui(ctx, &mut self.desk);
        for outcome in self.filing.ui(ctx, &mut self.desk) {
            self.follow(ctx, outcome);
        }
        if self.desk.preview.busy.is_none()
            && let Some(path) = self.screenshot.take()
        {
            match self.panels.viewport.picture(&self.desk) {
                Some(picture) => self.filing.save_picture(self.desk.session.project().clone(), picture, path),
                None => self.desk.show_error("there is no picture to save"),
            }
        }
    }

    /// Keeps the work and the preferences safe, once a gesture has ended.
    fn keep(&mut self, ctx: &egui::Context) {
        self.desk.preferences.scale = ctx.zoom_factor();
        if self.desk.preferences != self.saved_preferences {
            self.saved_preferences = self.desk.preferences.clone();
            self.filing.keep(Home::keep_preferences, self.saved_preferences.clone());
        }
        if std::mem::take(&mut self.is_layout_dirty) {
            self.filing.keep(Home::keep_layout, ron::to_string(&self.layout).unwrap_or_default());
        }
        if self.recovery.is_none() {
            self.autosave.follow(&self.desk.session);
        }
        if let Some(reason) = self.autosave.failure() {
            self.desk.show_error(format!("Autosave is not working, so save your work yourself: {reason}"));
            ctx.request_repaint();
        }
    }

    fn retitle(&mut self, ctx: &egui::Context) {
        let session = &self.desk.session;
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
        if self.window.device_loss.get().is_some() {
            // Nothing more can be shown, so no question can be asked. The work goes to the autosave.
            return ctx.send_viewport_cmd(ViewportCommand::Close);
        }
        if !ctx.input(|input| input.viewport().close_requested()) {
            return;
        }
        self.may_close |= !self.desk.session.is_at_risk();
        if !self.may_close {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
            self.run(ctx, Command::File(File::Quit));
        }
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        let ctx = &ui.ctx().clone();
        let sheet = self.desk.session.sheet().clone();
        let is_pressed = ctx.input(|input| input.pointer.any_pressed());
        let is_held = ctx.input(|input| input.pointer.any_down());
        if is_pressed {
            self.desk.session.step(History::close_step);
        }
        self.desk.begin_frame();
        if !is_held && !self.filing.is_picking() && ctx.memory(|memory| memory.top_modal_layer().is_none()) {
            let shortcuts = commands::pressed(ctx, self.was_typing, self.hovered == Some(Pane::Viewport));
            // Tab would otherwise move the focus too, and make the next key count as typing.
            if !self.was_typing && !shortcuts.is_empty() {
                ctx.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
            }
            self.desk.commands.extend(shortcuts);
        }
        let notice = self.desk.notice.as_ref().and_then(|notice| notice.since);
        self.draw(ui);
        // A notice such as "Saved" is no longer true after an edit.
        let is_edited = !Arc::ptr_eq(&sheet, self.desk.session.sheet());
        self.desk.notice.take_if(|shown| is_edited && notice.is_some() && shown.since == notice);
        for command in std::mem::take(&mut self.desk.commands) {
            self.desk.session.step(History::close_step);
            self.run(ctx, command);
        }
        self.dialogs(ctx);

        // A drag is one step however many frames it lasts.
        if !is_held {
            if !self.desk.is_writing {
                self.desk.session.step(History::close_step);
            }
            self.keep(ctx);
        }
        // Panels that were drawn before an edit have yet to show it.
        if !Arc::ptr_eq(&sheet, self.desk.session.sheet()) {
            self.desk.showing.follow(&self.desk.session);
            ctx.request_repaint();
        }
        if !self.desk.commands.is_empty() || self.desk.notice.as_ref().is_some_and(|notice| notice.since.is_none()) {
            ctx.request_repaint();
        }
        self.was_typing = ctx.egui_wants_keyboard_input() || egui::Popup::is_any_open(ctx);
        self.window.has_unsaved_work.store(self.desk.session.is_at_risk(), Ordering::Relaxed);
        self.retitle(ctx);
    }

    /// macOS quits without closing the window, which is no crash.
    fn on_exit(&mut self) {
        self.may_close |= !self.desk.session.is_at_risk() && self.window.device_loss.get().is_none();
    }

    /// Panels with this colour paint no background, since a software driver pays for every layer of paint.
    fn clear_color(&self, _: &egui::Visuals) -> [f32; 4] {
        theme::BACKDROP.to_normalized_gamma_f32()
    }

    fn persist_egui_memory(&self) -> bool {
        false
    }
}

impl Drop for Editor {
    /// Any other end than the artist's closing the window leaves the work to be recovered, to its last edit.
    fn drop(&mut self) {
        if self.may_close && !std::thread::panicking() {
            self.autosave.close();
        } else if self.recovery.is_none() {
            self.autosave.follow(&self.desk.session);
        }
    }
}
