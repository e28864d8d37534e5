//! The editor application. Each frame it draws the menus, panels and dialogs, runs the commands that they queued, and
//! then persists the work and the preferences.
//!
//! It also decides where undo steps end: a whole drag, or a whole run of typing, is one step.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use eframe::egui::{self, ViewportCommand};
use egui_tiles::Tree;

use super::about::AboutWindow;
use super::commands::{self, EditorCommand, FileCommand, GraphCommand};
use super::explore::ExploreWindow;
use super::export::ExportDialog;
use super::file_picker::ShowFileDialog;
use super::manual::ManualWindow;
use super::panes::{self, Pane, PaneBehavior, Panels};
use super::real_world::RealWorldDialog;
use super::session::Session;
use super::start_screen::StartScreen;
use super::state::EditorState;
use super::storage::autosave::Autosave;
use super::storage::controller::{FileController, FileOutcome};
use super::storage::recovery::{RecoveredProject, RecoveryPrompt};
use super::type_ahead::TypeAhead;
use super::user_data::{Preferences, UserData};
use super::{canvas, menus, status_bar, theme};
use crate::document::{Document, UndoHistory};
use crate::eval::{DiskCache, RasterCache};
use crate::gpu::{Gpu, WindowShare};
use crate::library::Role;
use crate::project::Project;

const PAUSED_BY_ARTIST: &str = "You can edit and save as usual.";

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
    /// Set if the viewport draws with the window's own device.
    window_share: Option<Arc<WindowShare>>,
    /// Whether the window is drawn by the CPU, and so is paced by the viewport.
    pub(super) is_paced: bool,
    pub(super) about: AboutWindow,
    pub(super) manual: ManualWindow,
    pub(super) state: EditorState,
    pub(super) panels: Panels,
    pub(super) layout: Tree<Pane>,
    file_controller: FileController,
    pub(super) autosave: Autosave,
    export_dialog: ExportDialog,
    pub(super) explore: ExploreWindow,
    real_world: RealWorldDialog,
    /// The prompt about work from an earlier run, until it has been answered.
    recovery: Option<RecoveryPrompt>,
    start_screen: Option<StartScreen>,
    shows_shortcuts: bool,
    /// A screenshot that waits for the picture to be final.
    pending_screenshot: Option<PathBuf>,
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
    pub fn new(ctx: &egui::Context, gpu: Gpu, launch: Launch, user_data: UserData, dialog: ShowFileDialog) -> Self {
        theme::apply(ctx);
        ctx.add_plugin(TypeAhead::new(commands::is_shortcut));
        let about = AboutWindow::new(&gpu.adapter);
        let window_share = gpu.window.clone();
        let preferences = user_data.preferences();
        let recovery = RecoveryPrompt::find(&user_data);
        ctx.set_zoom_factor(preferences.scale);
        let start = (launch.greet && preferences.start_screen && recovery.is_none()).then(|| StartScreen::new(ctx));
        let libraries = launch.project.libraries.clone();
        let session = Session::new(launch.project, launch.on_disk, canvas::place_unplaced);
        let mut state = EditorState::new(ctx, gpu, RasterCache::new(launch.cache), session, preferences.clone());
        state.paused = launch.paused.then(|| PAUSED_BY_ARTIST.into());
        if let Some(path) = state.session.project().path.clone() {
            state.preferences.add_recent(&path);
        }
        state.warnings.extend(about.compiler_warning.map(String::from));
        Self {
            window: Arc::default(),
            window_share,
            is_paced: false,
            about,
            manual: ManualWindow::default(),
            state,
            panels: Panels::default(),
            layout: user_data
                .layout()
                .and_then(|text| panes::parse_layout(&text))
                .unwrap_or_else(panes::default_layout),
            autosave: Autosave::new(ctx.clone(), &user_data),
            explore: ExploreWindow::new(user_data.clone()),
            file_controller: FileController::new(ctx, dialog, user_data, libraries),
            export_dialog: ExportDialog::default(),
            real_world: RealWorldDialog::default(),
            recovery,
            start_screen: start,
            shows_shortcuts: false,
            pending_screenshot: None,
            saved_preferences: preferences,
            is_layout_dirty: false,
            hovered: None,
            was_typing: false,
            title: String::new(),
            may_close: false,
        }
    }

    fn run_command(&mut self, ctx: &egui::Context, command: EditorCommand) {
        let state = &mut self.state;
        state.status_message = None;
        match command {
            EditorCommand::File(command) => self.file_controller.command(ctx, state, command),
            EditorCommand::Graph(command) => {
                if matches!(
                    command,
                    GraphCommand::Add
                        | GraphCommand::AddLayer
                        | GraphCommand::GoTo(..)
                        | GraphCommand::Enter
                        | GraphCommand::Rename
                        | GraphCommand::Frame
                ) {
                    self.layout.make_active(|_, tile| matches!(tile, egui_tiles::Tile::Pane(Pane::Graph)));
                }
                let outcome = self.panels.canvas.command(ctx, state, command);
                state.report_edit(outcome);
            }
            EditorCommand::View(command) => self.panels.viewport.command(ctx, state, command),
            EditorCommand::Export => self.export_dialog.is_open = true,
            EditorCommand::Explore(tab) => self.explore.open(tab),
            EditorCommand::RealWorld => {
                self.real_world.is_open = true;
                self.start_screen = None;
            }
            EditorCommand::Undo => state.session.with_history(UndoHistory::undo),
            EditorCommand::Redo => state.session.with_history(UndoHistory::redo),
            EditorCommand::Pause => state.paused = state.paused.is_none().then(|| PAUSED_BY_ARTIST.into()),
            EditorCommand::StartScreen => self.start_screen = Some(StartScreen::new(ctx)),
            EditorCommand::Tutorial => self.manual.open_tutorial(),
            EditorCommand::Guide => self.manual.open_guide(),
            EditorCommand::Shortcuts => self.shows_shortcuts = true,
            EditorCommand::About => self.about.is_open = true,
            EditorCommand::ResetLayout => {
                self.layout = panes::default_layout();
                self.is_layout_dirty = true;
            }
        }
        ctx.request_repaint();
    }

    fn open(&mut self, project: Project) {
        if let Some(path) = &project.path {
            self.state.preferences.add_recent(path);
        }
        let on_disk = project.document.clone();
        self.state.replace_session(Session::new(project, on_disk, canvas::place_unplaced));
        self.panels = Panels::default();
        self.start_screen = None;
        self.pending_screenshot = None;
        self.export_dialog.clear_outcome();
        self.explore.close();
    }

    fn handle_file_outcome(&mut self, ctx: &egui::Context, outcome: FileOutcome) {
        match outcome {
            FileOutcome::Opened(project) => self.open(*project),
            FileOutcome::Screenshot(path) => {
                self.state.show_message("The screenshot will be saved when the picture is final");
                self.pending_screenshot = Some(path);
            }
            FileOutcome::RealWorldPath(file_kind, path) => self.real_world.use_path(ctx, file_kind, path),
            FileOutcome::Look(path) => self.explore.looks.take_from_file(ctx, &self.state, path),
            FileOutcome::ReferenceImage(path) => {
                self.state.commands.push(EditorCommand::Graph(GraphCommand::AddFile(Role::ReferenceImage, path)))
            }
            FileOutcome::Quit => {
                self.may_close = true;
                ctx.send_viewport_cmd(ViewportCommand::Close);
            }
        }
        ctx.request_repaint();
    }

    /// Asks about work that an earlier run left behind.
    fn offer_recovery(&mut self, ctx: &egui::Context) {
        let Some(recovery) = &mut self.recovery else { return };
        if let Some(RecoveredProject { project, unsaved, paused, orphan }) = recovery.ui(ctx) {
            self.open(*project);
            if let Some(document) = unsaved {
                self.state.session.restore(document);
            }
            self.state.paused = paused.then(|| "Mute or change the node that you suspect, then resume.".into());
            self.autosave.update(&self.state.session);
            self.autosave.supersede(orphan);
            self.recovery = None;
        }
        if self.recovery.as_ref().is_none_or(RecoveryPrompt::is_done) {
            self.recovery = None;
            ctx.request_repaint();
        }
    }

    /// Draws the menus, the panels and the status line.
    fn draw(&mut self, ui: &mut egui::Ui) {
        let state = &mut self.state;
        egui::Panel::top("menus").show(ui, |ui| menus::bar(ui, state));
        status_bar::banners(ui, state);
        let hint = self.hovered.map_or("", |pane| pane.hint(&self.panels, state));
        egui::Panel::bottom("status").show(ui, |ui| status_bar::line(ui, state, hint));
        // Until the artist has said what to do after a crash, nothing may run that could cause another.
        let paused = state.paused.clone();
        state.paused = paused.clone().or(self.recovery.as_ref().map(|_| String::new()));
        panes::widen_inspector(&mut self.layout, ui.available_width());
        let mut behavior = PaneBehavior { panels: &mut self.panels, state, hovered: None, was_rearranged: false };
        egui::CentralPanel::no_frame().show(ui, |ui| self.layout.ui(&mut behavior, ui));
        self.hovered = behavior.hovered;
        self.is_layout_dirty |= behavior.was_rearranged;
        state.end_frame();
        state.paused = paused;
    }

    fn dialogs(&mut self, ctx: &egui::Context) {
        self.offer_recovery(ctx);
        if let Some(start) = &self.start_screen
            && !start.ui(ctx, &mut self.state)
        {
            self.start_screen = None;
        }
        self.shows_shortcuts = self.shows_shortcuts && menus::shortcuts_window(ctx);
        if ctx.input(|input| !input.raw.dropped_files.is_empty()) {
            self.start_screen = None;
        }
        self.manual.ui(ctx);
        self.about.ui(ctx);
        self.export_dialog.ui(ctx, &mut self.state);
        self.explore.ui(ctx, &mut self.state);
        self.real_world.ui(ctx, &mut self.state);
        for outcome in self.file_controller.ui(ctx, &mut self.state) {
            self.handle_file_outcome(ctx, outcome);
        }
        if self.state.preview.progress.is_none()
            && let Some(path) = self.pending_screenshot.take()
        {
            match self.panels.viewport.picture(&self.state) {
                Some(picture) => self.file_controller.save_picture(self.state.session.project().clone(), picture, path),
                None => self.state.show_error("there is no picture to save"),
            }
        }
    }

    /// Autosaves the work, and writes the preferences and the layout if they changed. It runs between gestures.
    fn persist(&mut self, ctx: &egui::Context) {
        self.state.preferences.scale = ctx.zoom_factor();
        if self.state.preferences != self.saved_preferences {
            self.saved_preferences = self.state.preferences.clone();
            self.file_controller.save_user_data(UserData::save_preferences, self.saved_preferences.clone());
        }
        if std::mem::take(&mut self.is_layout_dirty) {
            self.file_controller
                .save_user_data(UserData::save_layout, ron::to_string(&self.layout).unwrap_or_default());
        }
        if self.recovery.is_none() {
            self.autosave.update(&self.state.session);
        }
        if let Some(reason) = self.autosave.failure() {
            self.state.show_error(format!("Autosave is not working, so save your work yourself: {reason}"));
            ctx.request_repaint();
        }
    }

    fn update_title(&mut self, ctx: &egui::Context) {
        let session = &self.state.session;
        let title = format!("{}{} - Orogen", if session.has_unsaved_edits() { "* " } else { "" }, session.name());
        if title != self.title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

/// egui configures the surface again only if its settings change, so they alternate between two that both mean vsync.
fn reconfigure_surface(frame: &mut eframe::Frame) {
    use wgpu::PresentMode::{AutoVsync, Fifo};
    if let Some(mut config) = frame.wgpu_surface_config() {
        config.present_mode = if config.present_mode == Fifo { AutoVsync } else { Fifo };
        frame.set_wgpu_surface_config(config);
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
        self.may_close |= !self.state.session.is_at_risk();
        if !self.may_close {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
            self.run_command(ctx, EditorCommand::File(FileCommand::Quit));
        }
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut eframe::Frame) {
        let ctx = &ui.ctx().clone();
        if self.window_share.as_ref().is_some_and(|share| share.pause_if_failed()) {
            reconfigure_surface(frame);
            ctx.request_repaint();
        }
        let open_graph = self.state.session.open_graph().clone();
        let is_pressed = ctx.input(|input| input.pointer.any_pressed());
        let is_held = ctx.input(|input| input.pointer.any_down());
        if is_pressed {
            self.state.session.with_history(UndoHistory::close_step);
        }
        if self.is_paced {
            self.state.preview.pace_window();
        }
        self.state.begin_frame();
        if !is_held && !self.file_controller.is_picking() && ctx.memory(|memory| memory.top_modal_layer().is_none()) {
            let shortcuts = commands::take_shortcuts(ctx, self.was_typing, self.hovered == Some(Pane::Viewport));
            // Tab would otherwise move the focus too, and make the next key count as typing.
            if !self.was_typing && !shortcuts.is_empty() {
                ctx.memory_mut(|memory| memory.move_focus(egui::FocusDirection::None));
            }
            self.state.commands.extend(shortcuts);
        }
        let message_time = self.state.status_message.as_ref().and_then(|message_time| message_time.shown_at);
        self.draw(ui);
        // A notice such as "Saved" is no longer true after an edit.
        let is_edited = !Arc::ptr_eq(&open_graph, self.state.session.open_graph());
        self.state
            .status_message
            .take_if(|shown| is_edited && message_time.is_some() && shown.shown_at == message_time);
        for command in std::mem::take(&mut self.state.commands) {
            self.state.session.with_history(UndoHistory::close_step);
            self.run_command(ctx, command);
        }
        self.dialogs(ctx);

        // A drag is one step however many frames it lasts.
        if !is_held {
            if !self.state.is_editing_text {
                self.state.session.with_history(UndoHistory::close_step);
            }
            self.persist(ctx);
        }
        // Panels that were drawn before an edit have yet to show it.
        if !Arc::ptr_eq(&open_graph, self.state.session.open_graph()) {
            self.state.view_options.drop_stale(&self.state.session);
            ctx.request_repaint();
        }
        if !self.state.commands.is_empty()
            || self.state.status_message.as_ref().is_some_and(|message_time| message_time.shown_at.is_none())
        {
            ctx.request_repaint();
        }
        self.was_typing = ctx.egui_wants_keyboard_input() || egui::Popup::is_any_open(ctx);
        self.window.has_unsaved_work.store(self.state.session.is_at_risk(), Ordering::Relaxed);
        self.update_title(ctx);
    }

    /// macOS quits without closing the window, which is no crash.
    fn on_exit(&mut self) {
        self.may_close |= !self.state.session.is_at_risk() && self.window.device_loss.get().is_none();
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
    /// Unless the artist closed the window, the work is left in the autosave, up to its last edit.
    fn drop(&mut self) {
        if self.may_close && !std::thread::panicking() {
            self.autosave.close();
        } else if self.recovery.is_none() {
            self.autosave.update(&self.state.session);
        }
    }
}
