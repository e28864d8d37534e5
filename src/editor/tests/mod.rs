//! The editor, driven through its real widgets with a pointer and a keyboard.

mod editing;
mod reloading;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use eframe::egui::accesskit::Role;
use eframe::egui::{Key, Modifiers, Pos2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::app::Editor;
use super::picker::{Answer, Dialog};
use super::preview::Preview;
use super::session::Session;
use crate::document::Node;
use crate::project::Project;
use crate::testing::gpu;

/// A strip of a world keeps the final picture quick.
const HILLS: &str = r#"Project(
    version: 1,
    world: (size: (4000.0, 250.0)),
    nodes: {
        "grey": (kind: "material/pbr", at: (0, 90)),
        "hills": (kind: "noise/gradient", at: (0, 0), values: {"amplitude": 90.0, "wavelength": 300.0}),
        "out": (kind: "output/terrain", at: (500, 0), links: {"height": "hills", "material": "grey"}),
    },
)
"#;

struct Rig {
    harness: Harness<'static, Editor>,
    /// What the file dialog answers next. `None` cancels it.
    answer: Arc<Mutex<Option<PathBuf>>>,
    folder: tempfile::TempDir,
}

impl Rig {
    /// Writes the files to a new folder, opens its `project.ron`, and waits for the picture.
    fn open(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|(name, text)| crate::files::write_text(&folder.path().join(name), text).unwrap());
        let project = Project::open(folder.path().join("project.ron")).unwrap();
        let answer = Arc::new(Mutex::new(None));
        let next = answer.clone();
        let dialog: Dialog = Box::new(move |_, _, reply, _| {
            reply.send(next.lock().unwrap().take().map_or(Answer::Cancelled, Answer::Chosen)).unwrap()
        });
        let editor = |creation: &mut eframe::CreationContext<'_>| {
            Editor::new(&creation.egui_ctx, gpu(), project.clone(), project.document, dialog)
        };
        let harness = Harness::builder()
            .with_size([900.0, 560.0])
            .with_pixels_per_point(0.5)
            .with_step_dt(0.02)
            .build_eframe(editor);
        let mut rig = Self { harness, answer, folder };
        rig.picture();
        rig
    }

    fn session(&self) -> &Session {
        &self.harness.state().panes.session
    }

    fn preview(&self) -> &Preview {
        &self.harness.state().panes.preview
    }

    fn node(&self, name: &str) -> &Node {
        self.session().document().graph.get(name).unwrap()
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Saves as most text editors do, by renaming a new file over the old.
    fn write(&self, name: &str, text: &str) {
        crate::files::write_text(&self.path(name), text).unwrap();
    }

    /// The deadline only ends a test that would otherwise hang.
    #[track_caller]
    fn until(&mut self, is_done: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(120);
        self.harness.run_steps(3);
        while !is_done(self) {
            assert!(Instant::now() < deadline, "it never happened");
            std::thread::sleep(Duration::from_millis(15));
            self.harness.step();
        }
        self.harness.run_steps(3);
    }

    /// The picture, once it is final.
    fn picture(&mut self) -> Vec<[u8; 4]> {
        self.until(|rig| rig.preview().busy.is_none());
        self.preview().picture.as_ref().map(|picture| picture.pixels.clone()).unwrap_or_default()
    }

    fn shows(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    fn click(&mut self, label: &str) {
        self.harness.get_by_label(label).click();
        self.harness.run_steps(3);
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.harness.run_steps(3);
    }

    fn type_text(&mut self, text: &str) {
        self.harness.event(eframe::egui::Event::Text(text.into()));
        self.harness.run_steps(2);
    }

    fn place_of(&self, label: &str) -> Pos2 {
        self.harness.get_by_label(label).rect().center()
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.harness.hover_at(from);
        self.harness.step();
        self.harness.drag_at(from);
        for share in [0.3, 0.6, 1.0, 1.0] {
            self.harness.hover_at(from.lerp(to, share));
            self.harness.step();
        }
        self.harness.drop_at(to);
        self.harness.run_steps(3);
    }

    fn wire(&mut self, output: &str, input: &str) {
        self.drag(self.place_of(&format!("Output {output}")), self.place_of(&format!("Input {input}")));
    }

    /// Adds a node in the gap between the example's nodes, by searching for it.
    fn add(&mut self, search: &str) {
        self.harness.hover_at(self.place_of("Canvas") + vec2(-60.0, -30.0));
        self.press(Modifiers::NONE, Key::Tab);
        self.type_text(search);
        self.press(Modifiers::NONE, Key::Enter);
    }

    /// Types a number into the inspector.
    fn set(&mut self, node: &str, label: &str, number: &str) {
        self.type_into(node, Role::SpinButton, label, number);
        self.press(Modifiers::NONE, Key::Enter);
    }

    fn type_into(&mut self, node: &str, role: Role, label: &str, text: &str) {
        self.click(&format!("Node {node}"));
        self.harness.get_by_role_and_label(role, label).focus();
        self.harness.run_steps(2);
        self.press(Modifiers::COMMAND, Key::A);
        self.type_text(text);
    }

    fn answer_with(&self, path: &Path) {
        *self.answer.lock().unwrap() = Some(path.into());
    }
}
