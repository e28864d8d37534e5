//! What the menus, the shortcuts and the panels can ask for.

use std::path::PathBuf;

use eframe::egui::{self, Event, Key, KeyboardShortcut, Modifiers};

use super::storage::picker::{Paper, Purpose};
use crate::library::Role;

#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    File(File),
    Graph(Graph),
    View(View),
    Export,
    RealWorld,
    Undo,
    Redo,
    Pause,
    StartScreen,
    Shortcuts,
    About,
    ResetLayout,
}

#[derive(Clone, Debug, PartialEq)]
pub enum File {
    New,
    Example(usize),
    FromElevation,
    Open,
    /// A project, or an elevation file to build one around.
    OpenPath(PathBuf),
    Save,
    SaveAs,
    Pick(Purpose),
    /// As if this path had been picked.
    Use(Purpose, PathBuf),
    /// Saves this group to the artist's own library.
    Shelve(String),
    Quit,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Graph {
    Add,
    AddLayer,
    /// A node of this kind, which reads this file.
    AddFile(Role, PathBuf),
    SelectAll,
    SelectNone,
    Copy,
    Cut,
    /// Asks the system for the clipboard, which then comes as `PasteText`.
    Paste,
    PasteText(String),
    Duplicate,
    Delete,
    Dissolve,
    Mute,
    Rename,
    Frame,
    Unframe,
    Group,
    Ungroup,
    Enter,
    Leave,
    Tidy,
    ShowAll,
    ShowSelected,
    /// The selected node's output of this index, or else its next.
    Preview(Option<usize>),
    /// A node of the project's own graph, or of this group.
    GoTo(Option<String>, String),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum View {
    Whole,
    ResetCamera,
    Orbit,
    Fly,
    Walk,
    Brush,
    Play,
    EndPreview,
}

/// Where a shortcut counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reach {
    /// Even while text is being typed.
    Always,
    Anywhere,
    /// Unless the pointer is over the viewport.
    Graph,
    Viewport,
}

pub struct Binding {
    pub command: Command,
    pub label: &'static str,
    pub keys: &'static [(Modifiers, Key)],
    pub reach: Reach,
}

const NONE: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const ALT: Modifiers = Modifiers::ALT;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = CTRL.plus(SHIFT);
const CTRL_ALT: Modifiers = CTRL.plus(ALT);

/// The first that applies wins.
#[rustfmt::skip]
pub static BINDINGS: [Binding; 48] = {
    const fn bind(reach: Reach, command: Command, label: &'static str, keys: &'static [(Modifiers, Key)]) -> Binding {
        Binding { command, label, keys, reach }
    }
    const fn file(command: File, label: &'static str, keys: &'static [(Modifiers, Key)]) -> Binding {
        bind(Reach::Always, Command::File(command), label, keys)
    }
    const fn graph(reach: Reach, command: Graph, label: &'static str, keys: &'static [(Modifiers, Key)]) -> Binding {
        bind(reach, Command::Graph(command), label, keys)
    }
    const fn view(reach: Reach, command: View, label: &'static str, keys: &'static [(Modifiers, Key)]) -> Binding {
        bind(reach, Command::View(command), label, keys)
    }
    use Reach::{Always, Anywhere, Viewport};
    [
        file(File::New, "New", &[(CTRL, Key::N)]),
        file(File::FromElevation, "New from elevation file…", &[]),
        bind(Anywhere, Command::RealWorld, "New from satellite image…", &[]),
        file(File::Pick(Purpose::Study(Paper::Look)), "Take the look of a project…", &[]),
        file(File::Open, "Open…", &[(CTRL, Key::O)]),
        file(File::Save, "Save", &[(CTRL, Key::S)]),
        file(File::SaveAs, "Save as…", &[(CTRL_SHIFT, Key::S)]),
        bind(Always, Command::Export, "Export…", &[(CTRL, Key::E)]),
        file(File::Pick(Purpose::Screenshot), "Save a screenshot…", &[(NONE, Key::F12)]),
        file(File::Quit, "Quit", &[(CTRL, Key::Q)]),
        bind(Anywhere, Command::Undo, "Undo", &[(CTRL, Key::Z)]),
        bind(Anywhere, Command::Redo, "Redo", &[(CTRL_SHIFT, Key::Z), (CTRL, Key::Y)]),
        bind(Always, Command::Pause, "Pause evaluation", &[(NONE, Key::F6)]),
        bind(Always, Command::Shortcuts, "Shortcuts", &[(NONE, Key::F1)]),
        bind(Always, Command::About, "About Orogen", &[]),
        bind(Always, Command::StartScreen, "Start screen", &[]),
        bind(Always, Command::ResetLayout, "Reset panels", &[]),
        view(Viewport, View::Whole, "Whole terrain", &[(NONE, Key::Home)]),
        view(Viewport, View::ResetCamera, "Reset camera", &[(SHIFT, Key::C)]),
        view(Viewport, View::Orbit, "Orbit", &[(NONE, Key::O)]),
        view(Viewport, View::Fly, "Fly", &[(NONE, Key::F)]),
        view(Viewport, View::Walk, "Drop to eye height", &[(NONE, Key::G)]),
        view(Anywhere, View::Brush, "Brush on or off", &[(NONE, Key::B)]),
        view(Anywhere, View::Play, "Play or pause", &[(NONE, Key::Space)]),
        view(Viewport, View::EndPreview, "Back to the output", &[(NONE, Key::Escape)]),
        graph(Anywhere, Graph::Add, "Add node…", &[(NONE, Key::Tab)]),
        graph(Reach::Graph, Graph::Add, "Add node…", &[(SHIFT, Key::A)]),
        graph(Anywhere, Graph::AddLayer, "Add a layer…", &[(SHIFT, Key::L)]),
        graph(Reach::Graph, Graph::SelectAll, "Select all", &[(NONE, Key::A), (CTRL, Key::A)]),
        graph(Anywhere, Graph::SelectNone, "Select none", &[(ALT, Key::A)]),
        graph(Anywhere, Graph::Copy, "Copy", &[(CTRL, Key::C)]),
        graph(Anywhere, Graph::Cut, "Cut and reconnect", &[(CTRL, Key::X)]),
        graph(Anywhere, Graph::Paste, "Paste", &[(CTRL, Key::V)]),
        graph(Reach::Graph, Graph::Duplicate, "Duplicate", &[(SHIFT, Key::D), (CTRL, Key::D)]),
        graph(Reach::Graph, Graph::Delete, "Delete", &[(NONE, Key::Delete), (NONE, Key::X), (NONE, Key::Backspace)]),
        graph(Reach::Graph, Graph::Dissolve, "Delete and reconnect", &[(CTRL, Key::Delete)]),
        graph(Anywhere, Graph::Mute, "Mute", &[(NONE, Key::M)]),
        graph(Anywhere, Graph::Rename, "Rename", &[(NONE, Key::F2)]),
        graph(Anywhere, Graph::Preview(None), "Preview", &[(NONE, Key::P)]),
        graph(Anywhere, Graph::Frame, "Put in a frame", &[(CTRL, Key::J)]),
        graph(Anywhere, Graph::Unframe, "Take out of its frame", &[(ALT, Key::P)]),
        graph(Anywhere, Graph::Group, "Make a group", &[(CTRL, Key::G)]),
        graph(Anywhere, Graph::Ungroup, "Ungroup", &[(CTRL_ALT, Key::G)]),
        graph(Reach::Graph, Graph::Enter, "Enter the group", &[(NONE, Key::Enter)]),
        graph(Reach::Graph, Graph::Leave, "Leave the group", &[(NONE, Key::Escape)]),
        graph(Reach::Graph, Graph::Tidy, "Lay out", &[(NONE, Key::L)]),
        graph(Reach::Graph, Graph::ShowAll, "Whole graph", &[(NONE, Key::Home)]),
        graph(Reach::Graph, Graph::ShowSelected, "Selected nodes", &[(NONE, Key::F), (NONE, Key::Period)]),
    ]
};

impl Binding {
    pub fn of(command: &Command) -> Option<&'static Self> {
        BINDINGS.iter().find(|binding| binding.command == *command)
    }

    fn has_key(&self, key: Key, modifiers: Modifiers) -> bool {
        self.keys.iter().any(|&(held, bound)| bound == key && modifiers.matches_exact(held))
    }

    /// As this system writes them.
    pub fn shortcuts(&self, ctx: &egui::Context) -> impl Iterator<Item = String> {
        self.keys.iter().map(|&(modifiers, key)| ctx.format_shortcut(&KeyboardShortcut::new(modifiers, key)))
    }
}

/// Whether it is one with the pointer anywhere.
pub fn is_shortcut(key: Key, modifiers: Modifiers, is_typing: bool) -> bool {
    BINDINGS.iter().any(|binding| binding.has_key(key, modifiers) && (!is_typing || binding.reach == Reach::Always))
}

/// Takes the shortcuts out of this frame's input.
pub fn pressed(ctx: &egui::Context, is_typing: bool, over_viewport: bool) -> Vec<Command> {
    let applies = |binding: &&Binding| match binding.reach {
        Reach::Always => true,
        Reach::Anywhere => !is_typing,
        Reach::Graph => !is_typing && !over_viewport,
        Reach::Viewport => !is_typing && over_viewport,
    };
    let command_of = |event: &Event| match event {
        Event::Copy if !is_typing => Some(Command::Graph(Graph::Copy)),
        Event::Cut if !is_typing => Some(Command::Graph(Graph::Cut)),
        Event::Paste(text) if !is_typing => Some(Command::Graph(Graph::PasteText(text.clone()))),
        Event::Key { key, pressed: true, modifiers, repeat, .. } => {
            let binding = BINDINGS.iter().filter(applies).find(|binding| binding.has_key(*key, *modifiers));
            binding
                .map(|binding| binding.command.clone())
                .filter(|command| !repeat || matches!(command, Command::Undo | Command::Redo))
        }
        _ => None,
    };
    let mut commands = Vec::new();
    ctx.input_mut(|input| {
        input.events.retain(|event| {
            let Some(command) = command_of(event) else { return true };
            commands.push(command);
            false
        });
        // A letter that was a shortcut must not also land in the field that it opens.
        input.events.retain(|event| is_typing || commands.is_empty() || !matches!(event, Event::Text(_)));
    });
    commands
}

/// A line of a menu, with the command's own label and shortcut.
pub fn item(ui: &mut egui::Ui, commands: &mut Vec<Command>, command: Command, enabled: bool) {
    let Some(binding) = Binding::of(&command) else { return };
    let button = egui::Button::new(binding.label).shortcut_text(binding.shortcuts(ui.ctx()).next().unwrap_or_default());
    if ui.add_enabled(enabled, button).clicked() {
        commands.push(command);
    }
}
