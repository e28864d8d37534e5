//! Defines the commands that menus, shortcuts and panels can issue, and the table of key bindings. Commands are queued
//! in `EditorState::commands`, and run at the end of the frame.

use std::path::PathBuf;

use eframe::egui::{self, Event, Key, KeyboardShortcut, Modifiers};

use super::file_picker::PathPurpose;
use crate::library::Role;

#[derive(Clone, Debug, PartialEq)]
pub enum EditorCommand {
    File(FileCommand),
    Graph(GraphCommand),
    View(ViewCommand),
    Export,
    Explore(ExploreTab),
    RealWorld,
    Undo,
    Redo,
    Pause,
    StartScreen,
    Tutorial,
    Guide,
    Shortcuts,
    About,
    ResetLayout,
}

#[derive(Clone, Debug, PartialEq)]
pub enum FileCommand {
    New,
    Example(usize),
    FromElevation,
    Open,
    /// Opens a project, or builds one around an elevation file.
    OpenPath(PathBuf),
    Save,
    SaveAs,
    Pick(PathPurpose),
    /// Acts as if this path had been picked for this purpose.
    UsePath(PathPurpose, PathBuf),
    /// Saves this group to the artist's own library.
    SaveToLibrary(String),
    Quit,
}

#[derive(Clone, Debug, PartialEq)]
pub enum GraphCommand {
    Add,
    AddLayer,
    /// Adds a node with this role, which reads this file.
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
    /// Locks or unlocks the selected nodes' seeds.
    Lock,
    Rename,
    Frame,
    Unframe,
    Group,
    Ungroup,
    Enter,
    Leave,
    AutoLayout,
    ShowAll,
    ShowSelected,
    /// Previews the selected node's output of this index, or else its next output.
    Preview(Option<usize>),
    /// Selects and reveals a node, in this group or else in the project's own graph.
    GoTo(Option<String>, String),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ViewCommand {
    FrameAll,
    ResetCamera,
    Orbit,
    Fly,
    Walk,
    TopView,
    Measure,
    /// Starts or finishes drawing the selected node's line.
    Draw,
    DeletePoint,
    Brush,
    Play,
    EndPreview,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ExploreTab {
    Variations,
    Presets,
    Looks,
    Snapshots,
}

impl ExploreTab {
    pub const ALL: [Self; 4] = [Self::Variations, Self::Presets, Self::Looks, Self::Snapshots];
}

/// Where a shortcut is active.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ShortcutScope {
    /// Even while text is being typed.
    Always,
    Anywhere,
    /// Unless the pointer is over the viewport.
    Graph,
    Viewport,
}

pub struct KeyBinding {
    pub command: EditorCommand,
    pub label: &'static str,
    pub keys: &'static [(Modifiers, Key)],
    pub scope: ShortcutScope,
}

const NONE: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const ALT: Modifiers = Modifiers::ALT;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = CTRL.plus(SHIFT);
const CTRL_ALT: Modifiers = CTRL.plus(ALT);

/// When several bindings match a key, the first whose scope is active wins.
#[rustfmt::skip]
pub static KEY_BINDINGS: [KeyBinding; 59] = {
    type Keys = &'static [(Modifiers, Key)];
    const fn bind(scope: ShortcutScope, command: EditorCommand, label: &'static str, keys: Keys) -> KeyBinding {
        KeyBinding { command, label, keys, scope }
    }
    const fn file(command: FileCommand, label: &'static str, keys: Keys) -> KeyBinding {
        bind(ShortcutScope::Always, EditorCommand::File(command), label, keys)
    }
    const fn graph(scope: ShortcutScope, command: GraphCommand, label: &'static str, keys: Keys) -> KeyBinding {
        bind(scope, EditorCommand::Graph(command), label, keys)
    }
    const fn view(scope: ShortcutScope, command: ViewCommand, label: &'static str, keys: Keys) -> KeyBinding {
        bind(scope, EditorCommand::View(command), label, keys)
    }
    use ShortcutScope::{Always, Anywhere, Graph, Viewport};
    [
        file(FileCommand::New, "New", &[(CTRL, Key::N)]),
        file(FileCommand::FromElevation, "New from elevation file…", &[]),
        bind(Anywhere, EditorCommand::RealWorld, "New from satellite image…", &[]),
        file(FileCommand::Pick(PathPurpose::Look), "Take the look of a project…", &[]),
        bind(Anywhere, EditorCommand::Explore(ExploreTab::Variations), "Variations…", &[(SHIFT, Key::V)]),
        bind(Anywhere, EditorCommand::Explore(ExploreTab::Presets), "Presets for the node…", &[(SHIFT, Key::P)]),
        bind(Anywhere, EditorCommand::Explore(ExploreTab::Looks), "Looks…", &[]),
        bind(Anywhere, EditorCommand::Explore(ExploreTab::Snapshots), "Snapshots…", &[]),
        file(FileCommand::Open, "Open…", &[(CTRL, Key::O)]),
        file(FileCommand::Save, "Save", &[(CTRL, Key::S)]),
        file(FileCommand::SaveAs, "Save as…", &[(CTRL_SHIFT, Key::S)]),
        bind(Always, EditorCommand::Export, "Export…", &[(CTRL, Key::E)]),
        file(FileCommand::Pick(PathPurpose::Screenshot), "Save a screenshot…", &[(NONE, Key::F12)]),
        file(FileCommand::Quit, "Quit", &[(CTRL, Key::Q)]),
        bind(Anywhere, EditorCommand::Undo, "Undo", &[(CTRL, Key::Z)]),
        bind(Anywhere, EditorCommand::Redo, "Redo", &[(CTRL_SHIFT, Key::Z), (CTRL, Key::Y)]),
        bind(Always, EditorCommand::Pause, "Pause evaluation", &[(NONE, Key::F6)]),
        bind(Always, EditorCommand::Shortcuts, "Shortcuts", &[(NONE, Key::F1)]),
        bind(Always, EditorCommand::Tutorial, "Tutorial", &[]),
        bind(Always, EditorCommand::Guide, "Guide", &[]),
        bind(Always, EditorCommand::About, "About Orogen", &[]),
        bind(Always, EditorCommand::StartScreen, "Start screen", &[]),
        bind(Always, EditorCommand::ResetLayout, "Reset panels", &[]),
        view(Viewport, ViewCommand::FrameAll, "Whole terrain", &[(NONE, Key::Home)]),
        view(Viewport, ViewCommand::ResetCamera, "Reset camera", &[(SHIFT, Key::C)]),
        view(Viewport, ViewCommand::Orbit, "Orbit", &[(NONE, Key::O)]),
        view(Viewport, ViewCommand::Fly, "Fly", &[(NONE, Key::F)]),
        view(Viewport, ViewCommand::Walk, "Drop to eye height", &[(NONE, Key::G)]),
        view(Anywhere, ViewCommand::TopView, "Map with contours", &[(NONE, Key::T)]),
        view(Anywhere, ViewCommand::Measure, "Measure", &[(NONE, Key::R)]),
        view(Anywhere, ViewCommand::Draw, "Draw a line", &[(NONE, Key::V)]),
        view(Viewport, ViewCommand::DeletePoint, "Delete the point", &[(NONE, Key::Delete), (NONE, Key::Backspace)]),
        view(Anywhere, ViewCommand::Brush, "Brush on or off", &[(NONE, Key::B)]),
        view(Anywhere, ViewCommand::Play, "Play or pause", &[(NONE, Key::Space)]),
        view(Viewport, ViewCommand::EndPreview, "Back to the output", &[(NONE, Key::Escape)]),
        graph(Anywhere, GraphCommand::Add, "Add node…", &[(NONE, Key::Tab)]),
        graph(Graph, GraphCommand::Add, "Add node…", &[(SHIFT, Key::A)]),
        graph(Anywhere, GraphCommand::AddLayer, "Add a layer…", &[(SHIFT, Key::L)]),
        graph(Graph, GraphCommand::SelectAll, "Select all", &[(NONE, Key::A), (CTRL, Key::A)]),
        graph(Anywhere, GraphCommand::SelectNone, "Select none", &[(ALT, Key::A)]),
        graph(Anywhere, GraphCommand::Copy, "Copy", &[(CTRL, Key::C)]),
        graph(Anywhere, GraphCommand::Cut, "Cut and reconnect", &[(CTRL, Key::X)]),
        graph(Anywhere, GraphCommand::Paste, "Paste", &[(CTRL, Key::V)]),
        graph(Graph, GraphCommand::Duplicate, "Duplicate", &[(SHIFT, Key::D), (CTRL, Key::D)]),
        graph(Graph, GraphCommand::Delete, "Delete", &[(NONE, Key::Delete), (NONE, Key::X), (NONE, Key::Backspace)]),
        graph(Graph, GraphCommand::Dissolve, "Delete and reconnect", &[(CTRL, Key::Delete)]),
        graph(Anywhere, GraphCommand::Mute, "Mute", &[(NONE, Key::M)]),
        graph(Anywhere, GraphCommand::Lock, "Lock the seed", &[(NONE, Key::K)]),
        graph(Anywhere, GraphCommand::Rename, "Rename", &[(NONE, Key::F2)]),
        graph(Anywhere, GraphCommand::Preview(None), "Preview", &[(NONE, Key::P)]),
        graph(Anywhere, GraphCommand::Frame, "Put in a frame", &[(CTRL, Key::J)]),
        graph(Anywhere, GraphCommand::Unframe, "Take out of its frame", &[(ALT, Key::P)]),
        graph(Anywhere, GraphCommand::Group, "Make a group", &[(CTRL, Key::G)]),
        graph(Anywhere, GraphCommand::Ungroup, "Ungroup", &[(CTRL_ALT, Key::G)]),
        graph(Graph, GraphCommand::Enter, "Enter the group", &[(NONE, Key::Enter)]),
        graph(Graph, GraphCommand::Leave, "Leave the group", &[(NONE, Key::Escape)]),
        graph(Graph, GraphCommand::AutoLayout, "Lay out", &[(NONE, Key::L)]),
        graph(Graph, GraphCommand::ShowAll, "Whole graph", &[(NONE, Key::Home)]),
        graph(Graph, GraphCommand::ShowSelected, "Selected nodes", &[(NONE, Key::F), (NONE, Key::Period)]),
    ]
};

impl KeyBinding {
    pub fn of(command: &EditorCommand) -> Option<&'static Self> {
        KEY_BINDINGS.iter().find(|binding| binding.command == *command)
    }

    fn has_key(&self, key: Key, modifiers: Modifiers) -> bool {
        self.keys.iter().any(|&(held, bound)| bound == key && modifiers.matches_exact(held))
    }

    /// The binding's shortcuts as text, in this operating system's notation.
    pub fn shortcuts(&self, ctx: &egui::Context) -> impl Iterator<Item = String> {
        self.keys.iter().map(|&(modifiers, key)| ctx.format_shortcut(&KeyboardShortcut::new(modifiers, key)))
    }
}

/// Whether a key is a shortcut in any panel, wherever the pointer is.
pub fn is_shortcut(key: Key, modifiers: Modifiers, is_typing: bool) -> bool {
    KEY_BINDINGS
        .iter()
        .any(|binding| binding.has_key(key, modifiers) && (!is_typing || binding.scope == ShortcutScope::Always))
}

/// Takes the shortcuts out of this frame's input.
pub fn take_shortcuts(ctx: &egui::Context, is_typing: bool, over_viewport: bool) -> Vec<EditorCommand> {
    let applies = |binding: &&KeyBinding| match binding.scope {
        ShortcutScope::Always => true,
        ShortcutScope::Anywhere => !is_typing,
        ShortcutScope::Graph => !is_typing && !over_viewport,
        ShortcutScope::Viewport => !is_typing && over_viewport,
    };
    let command_of = |event: &Event| match event {
        Event::Copy if !is_typing => Some(EditorCommand::Graph(GraphCommand::Copy)),
        Event::Cut if !is_typing => Some(EditorCommand::Graph(GraphCommand::Cut)),
        Event::Paste(text) if !is_typing => Some(EditorCommand::Graph(GraphCommand::PasteText(text.clone()))),
        Event::Key { key, pressed: true, modifiers, repeat, .. } => {
            let binding = KEY_BINDINGS.iter().filter(applies).find(|binding| binding.has_key(*key, *modifiers));
            binding
                .map(|binding| binding.command.clone())
                .filter(|command| !repeat || matches!(command, EditorCommand::Undo | EditorCommand::Redo))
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

/// Adds a menu item with the command's own label and shortcut.
pub fn menu_item(ui: &mut egui::Ui, commands: &mut Vec<EditorCommand>, command: EditorCommand, enabled: bool) {
    let Some(binding) = KeyBinding::of(&command) else { return };
    let button = egui::Button::new(binding.label).shortcut_text(binding.shortcuts(ui.ctx()).next().unwrap_or_default());
    if ui.add_enabled(enabled, button).clicked() {
        commands.push(command);
    }
}
