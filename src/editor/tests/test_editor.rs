//! Runs an editor without a window in a temporary folder, and simulates its pointer, keyboard and file dialogs.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::time::{Duration, Instant};

use eframe::egui::accesskit::Role;
use eframe::egui::{self, Event, Key, Modifiers, PointerButton, Pos2, Rect, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};

use super::{CTRL, NONE};
use crate::document::{Document, Node};
use crate::editor::app::{Editor, Launch};
use crate::editor::file_picker::{PickerReply, ShowFileDialog};
use crate::editor::session::Session;
use crate::editor::state::EditorState;
use crate::editor::user_data::UserData;
use crate::editor::workers::ViewportPreview;
use crate::gpu::Gpu;
use crate::project::Project;
use crate::test_support::gpu;
use crate::{Engine, files, starter};

pub struct TestEditor {
    pub harness: Harness<'static, Editor>,
    /// What the file dialog answers next. `None` cancels it.
    answer: Arc<Mutex<Option<PickerReply>>>,
    pub folder: Arc<tempfile::TempDir>,
}

#[derive(Debug)]
struct TestDroppedFile(PathBuf);

impl egui::DroppedFile for TestDroppedFile {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

/// Starting and stopping.
impl TestEditor {
    /// Writes the files to a new folder, opens its `project.ron`, and waits for the picture.
    pub fn open(files: &[(&str, &str)]) -> Self {
        let mut editor = Self::with(files, gpu(), false);
        editor.picture();
        editor
    }

    /// Opens a project with evaluation paused, for tests that need no picture.
    pub fn paused(project: &str) -> Self {
        Self::with(&[("project.ron", project)], gpu(), true)
    }

    pub fn with(files: &[(&str, &str)], gpu: Gpu, paused: bool) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            files::write_text(&folder.path().join(name), text).unwrap();
        }
        let project = Project::open(folder.path().join("project.ron")).unwrap();
        Self::launch(
            folder.into(),
            gpu,
            Launch { on_disk: project.document.clone(), project, greet: false, paused, cache: None },
        )
    }

    /// Another window of the same artist, with no project named.
    pub fn another_window(folder: Arc<tempfile::TempDir>) -> Self {
        let project = starter::blank();
        Self::launch(
            folder,
            gpu(),
            Launch { on_disk: project.document.clone(), project, greet: true, paused: true, cache: None },
        )
    }

    /// Ends the editor without the artist's closing it.
    pub fn crash(self) -> Arc<tempfile::TempDir> {
        self.folder
    }

    pub fn quit(mut self) -> Arc<tempfile::TempDir> {
        self.press(CTRL, Key::Q);
        if self.shows("Don't save") {
            self.click("Don't save");
        }
        self.folder
    }

    fn launch(folder: Arc<tempfile::TempDir>, gpu: Gpu, launch: Launch) -> Self {
        let answer = Arc::new(Mutex::new(None));
        let user_data = UserData::at(&folder.path().join("home"));
        let next = answer.clone();
        let dialog: ShowFileDialog = Box::new(move |_, _, reply, _| {
            reply.send(next.lock().unwrap().take().unwrap_or(PickerReply::Cancelled)).unwrap()
        });
        let mut harness = Harness::builder()
            .with_size([1200.0, 900.0])
            .with_pixels_per_point(0.25)
            .with_step_dt(0.05)
            .build_eframe(|creation| Editor::new(&creation.egui_ctx, gpu, launch, user_data, dialog));
        harness.run_steps(3);
        Self { harness, answer, folder }
    }
}

/// Reading the editor's state.
impl TestEditor {
    pub fn state(&self) -> &EditorState {
        &self.harness.state().state
    }

    pub fn session(&self) -> &Session {
        &self.state().session
    }

    pub fn document(&self) -> Document {
        self.session().document().clone()
    }

    pub fn preview(&self) -> &ViewportPreview {
        &self.state().preview
    }

    /// A node of the open graph.
    #[track_caller]
    pub fn node(&self, name: &str) -> &Node {
        self.session().open_graph().graph.get(name).unwrap_or_else(|| panic!("no {name} in {}", self.document()))
    }

    /// What is wired to `node.input`, or nothing.
    #[track_caller]
    pub fn link(&self, input: &str) -> &str {
        let (node, input) = input.split_once('.').unwrap();
        self.node(node).links.get(input).map_or("", String::as_str)
    }

    pub fn selection(&self) -> Vec<&str> {
        self.session().selection.iter().map(String::as_str).collect()
    }

    /// A row of samples from west to east, as the command line would bake it.
    pub fn bake(&self, wire: &str, samples: u32) -> Vec<f32> {
        static ENGINE: LazyLock<Mutex<Engine>> = LazyLock::new(|| Engine::new().unwrap().into());
        let mut engine = ENGINE.lock().unwrap_or_else(PoisonError::into_inner);
        engine.bake(self.session().project(), wire, [samples, 1]).unwrap().samples
    }

    /// Runs frames until the condition holds. The deadline only ends a test that would otherwise hang.
    #[track_caller]
    pub fn wait_until(&mut self, is_done: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(120);
        self.harness.run_steps(3);
        while !is_done(self) {
            assert!(Instant::now() < deadline, "it never happened. On show: {:?}", self.labels());
            std::thread::sleep(Duration::from_millis(15));
            self.harness.step();
        }
        self.harness.run_steps(3);
    }

    /// The picture, once it is final.
    pub fn picture(&mut self) -> Vec<[u8; 4]> {
        self.wait_until(|editor| editor.preview().progress.is_none());
        self.preview().output.picture.as_ref().map(|picture| picture.to_image().unwrap().pixels).unwrap_or_default()
    }

    pub fn labels(&self) -> Vec<String> {
        let nodes = self.harness.query_all_by(|_| true);
        nodes.filter_map(|node| node.accesskit_node().label().or(node.accesskit_node().value())).collect()
    }

    pub fn shows(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    #[track_caller]
    pub fn rect_of(&self, label: &str) -> Rect {
        let found = self.harness.query_all_by_label(label).last();
        found.unwrap_or_else(|| panic!("no {label} among {:?}", self.labels())).rect()
    }

    #[track_caller]
    pub fn center_of(&self, label: &str) -> Pos2 {
        self.rect_of(label).center()
    }

    /// A spot of the canvas that the tests' graphs leave empty.
    pub fn empty_spot(&self) -> Pos2 {
        self.rect_of("Canvas").center_bottom() - vec2(0.0, 70.0)
    }
}

/// Files.
impl TestEditor {
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    /// Saves as most text editors do, by renaming a new file over the old.
    pub fn write(&self, name: &str, text: &str) {
        files::write_text(&self.path(name), text).unwrap();
    }

    pub fn answer(&self, answer: PickerReply) {
        *self.answer.lock().unwrap() = Some(answer);
    }

    pub fn answer_with(&self, name: &str) {
        self.answer(PickerReply::Chosen(self.path(name)));
    }

    pub fn drop_file(&mut self, name: &str) {
        let file = Arc::new(TestDroppedFile(self.path(name)));
        self.harness.input_mut().dropped_files.push(file);
        self.harness.run_steps(2);
    }
}

/// The pointer and the keyboard.
impl TestEditor {
    pub fn send(&mut self, event: Event) {
        self.harness.event(event);
        self.harness.run_steps(2);
    }

    pub fn hover(&mut self, at: Pos2) {
        self.send(Event::PointerMoved(at));
    }

    /// Clicks some times in a row, and then waits long enough that the next click stands alone.
    pub fn clicks(&mut self, pos: Pos2, button: PointerButton, times: usize) {
        self.hover(pos);
        let modifiers = self.harness.ctx.input(|input| input.modifiers);
        for pressed in [true, false].repeat(times) {
            self.harness.event(Event::PointerButton { pos, button, pressed, modifiers });
        }
        self.harness.run_steps(12);
    }

    #[track_caller]
    pub fn click(&mut self, label: &str) {
        self.clicks(self.center_of(label), PointerButton::Primary, 1);
    }

    pub fn right_click(&mut self, at: Pos2) {
        self.clicks(at, PointerButton::Secondary, 1);
    }

    pub fn double_click(&mut self, at: Pos2) {
        self.clicks(at, PointerButton::Primary, 2);
    }

    /// Clicks the last thing on show whose label starts with these words, as a menu's line does before its shortcut.
    #[track_caller]
    pub fn choose(&mut self, start: &str) {
        let matches =
            |label: &String| label.strip_prefix(start).is_some_and(|rest| !rest.starts_with(char::is_lowercase));
        let label = self.labels().into_iter().rfind(matches);
        self.click(&label.unwrap_or(start.into()));
    }

    pub fn holding(&mut self, modifiers: Modifiers, gesture: impl FnOnce(&mut Self)) {
        self.send(Event::ModifiersChanged(modifiers));
        gesture(self);
        self.send(Event::ModifiersChanged(NONE));
    }

    pub fn drag(&mut self, from: Pos2, to: Pos2) {
        self.drag_with(PointerButton::Primary, from, to);
    }

    pub fn drag_with(&mut self, button: PointerButton, from: Pos2, to: Pos2) {
        let modifiers = self.harness.ctx.input(|input| input.modifiers);
        self.hover(from);
        self.harness.event(Event::PointerButton { pos: from, button, pressed: true, modifiers });
        for share in [0.3, 0.6, 1.0, 1.0] {
            self.harness.hover_at(from.lerp(to, share));
        }
        self.harness.event(Event::PointerButton { pos: to, button, pressed: false, modifiers });
        self.harness.run_steps(4);
    }

    pub fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.harness.run_steps(3);
    }

    pub fn hold(&mut self, key: Key, frames: usize) {
        self.harness.key_down(key);
        self.harness.run_steps(frames);
        self.harness.key_up(key);
        self.harness.run_steps(2);
    }

    pub fn type_text(&mut self, text: &str) {
        self.send(Event::Text(text.into()));
    }

    pub fn enter(&mut self, text: &str) {
        self.type_text(text);
        self.press(NONE, Key::Enter);
    }

    /// What Ctrl+C puts on the clipboard.
    pub fn copy(&mut self) -> String {
        self.harness.event(Event::Copy);
        self.harness.step();
        let copied = self.harness.output().platform_output.commands.iter().find_map(|command| match command {
            egui::OutputCommand::CopyText(text) => Some(text.clone()),
            _ => None,
        });
        copied.unwrap_or_default()
    }

    /// Selects these nodes, and no others.
    #[track_caller]
    pub fn select(&mut self, nodes: &[&str]) {
        self.press(Modifiers::ALT, Key::A);
        for node in nodes {
            let label = format!("Node {node}");
            self.rect_of(&label);
            self.holding(Modifiers::SHIFT, |editor| editor.click(&label));
        }
    }

    #[track_caller]
    pub fn wire(&mut self, output: &str, input: &str) {
        self.drag(self.center_of(&format!("Output {output}")), self.center_of(&format!("Input {input}")));
    }

    /// Adds a node by searching for it.
    pub fn add(&mut self, search: &str) {
        self.hover(self.empty_spot());
        self.press(NONE, Key::Tab);
        self.enter(search);
    }

    /// Types a number into the inspector.
    #[track_caller]
    pub fn set(&mut self, node: &str, label: &str, number: &str) {
        self.type_into(node, Role::SpinButton, label, number);
        self.press(NONE, Key::Enter);
    }

    #[track_caller]
    pub fn type_into(&mut self, node: &str, role: Role, label: &str, text: &str) {
        self.click(&format!("Node {node}"));
        self.fill(role, label, text);
    }

    #[track_caller]
    pub fn fill(&mut self, role: Role, label: &str, text: &str) {
        self.harness.get_by_role_and_label(role, label).focus();
        self.harness.run_steps(2);
        self.press(CTRL, Key::A);
        self.type_text(text);
    }

    /// Checks that a gesture changes the project, in one step that undo takes back and redo brings again.
    #[track_caller]
    pub fn assert_one_undo_step(&mut self, gesture: impl FnOnce(&mut Self)) {
        let before = self.document();
        gesture(self);
        let after = self.document();
        let selected = self.session().selection.clone();
        assert!(after != before, "nothing changed. On show: {:?}", self.labels());
        self.press(CTRL, Key::Z);
        assert_eq!(self.document().to_string(), before.to_string());
        self.press(CTRL, Key::Y);
        assert!(self.document() == after);
        self.harness.state_mut().state.session.selection = selected;
        self.harness.run_steps(2);
    }
}
