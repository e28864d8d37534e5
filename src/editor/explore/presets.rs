//! Shows the selected node's presets, its definition's and the artist's own, each as a picture of what it gives.

use std::path::PathBuf;

use eframe::egui::{self, RichText};

use super::gallery::{self, Gallery};
use super::name_field::NameField;
use crate::document::{Document, Link, Node, Type, free_title};
use crate::editor::edits::presets;
use crate::editor::state::EditorState;
use crate::editor::user_data::UserData;
use crate::library::{Definition, Library, NodePreset, Role};

pub struct Presets {
    user_data: UserData,
    /// The kind of node that `own` was read for.
    kind: String,
    own: Vec<(NodePreset, PathBuf)>,
    /// The name being typed for a new one.
    name: NameField,
}

impl Presets {
    pub fn new(user_data: UserData) -> Self {
        Self { user_data, kind: String::new(), own: Vec::new(), name: NameField::default() }
    }

    pub fn ui(&mut self, ui: &mut egui::Ui, state: &mut EditorState, gallery: &mut Gallery) {
        let open_graph = state.session.open_graph().clone();
        let selected = state.session.selected().filter(|_| !open_graph.is_read_only()).and_then(|name| {
            Some((name.to_owned(), open_graph.graph.get(name)?, open_graph.node(name)?.definition.as_deref()?))
        });
        let Some((name, node, definition)) = selected else {
            return gallery::grid(ui, |ui| _ = ui.weak("Select a node to see its presets."));
        };
        if self.kind != definition.kind {
            self.read(state, &definition.kind);
        }
        self.save_row(ui, state, node, definition);
        let all = Vec::from_iter(definition.presets.iter().chain(self.own.iter().map(|(preset, _)| preset)));
        let applied = |preset: &NodePreset| {
            let mut node = node.clone();
            presets::apply(&mut node, definition, preset);
            node.values
        };
        gallery.update(ui.ctx(), state, (&name, format!("{all:?}")), |mut base| {
            if open_graph.path.is_empty() {
                show_node(&mut base, &name, definition, &state.session.project().library);
            }
            let variant = |preset: &&NodePreset| {
                let mut variant = base.clone();
                open_graph.edit(&mut variant, |graph| graph.get_mut(&name).map(|node| node.values = applied(preset)));
                variant
            };
            all.iter().map(variant).collect()
        });
        let mut deleted = None;
        gallery::grid(ui, |ui| {
            for (index, preset) in all.iter().enumerate() {
                let values = applied(preset);
                let tile = gallery.tile(ui, index, &preset.name, values == node.values);
                if tile.clicked() {
                    state.session.edit_graph(|graph| graph.get_mut(&name).map(|node| node.values = values));
                }
                if let Some((_, path)) = index.checked_sub(definition.presets.len()).map(|own| &self.own[own]) {
                    tile.context_menu(|ui| deleted = ui.button("Delete this preset").clicked().then(|| path.clone()));
                }
            }
            if all.is_empty() {
                ui.weak(format!("{} has no presets yet.", definition.title));
            }
        });
        if let Some(path) = deleted {
            if let Err(error) = std::fs::remove_file(&path) {
                state.show_error(format!("cannot delete {}: {error}", path.display()));
            }
            self.read(state, &definition.kind);
        }
    }

    fn read(&mut self, state: &mut EditorState, kind: &str) {
        let (own, faults) = self.user_data.presets(kind);
        self.own = own;
        self.kind = kind.into();
        if let Some(fault) = faults.first() {
            state.show_error(format!("One of your presets is left out. {fault}"));
        }
    }

    fn save_row(&mut self, ui: &mut egui::Ui, state: &mut EditorState, node: &Node, definition: &Definition) {
        ui.horizontal(|ui| {
            if let Some(wanted) = self.name.ui(ui, "A name for its present values", "Save as a preset", "My preset") {
                let known = || definition.presets.iter().chain(self.own.iter().map(|(preset, _)| preset));
                let name = free_title(&wanted, |name| known().any(|preset| preset.name == name));
                if let Err(error) =
                    self.user_data.save_preset(&definition.kind, &presets::of_node(name, node, definition))
                {
                    state.show_error(error);
                }
                self.read(state, &definition.kind);
            }
            ui.label(RichText::new(format!("For {}, in every project.", definition.title)).weak());
        });
    }
}

/// Rewires the output so that the picture is of this node: a height as the land, and a sky or the like in its place.
fn show_node(document: &mut Document, name: &str, definition: &Definition, library: &Library) {
    let is_output = |node: &Node| Role::of_kind(&node.kind).is_some_and(Role::is_scene_output);
    let found = document
        .graph
        .iter()
        .find(|(_, node)| is_output(node))
        .map(|(name, node)| (name.to_owned(), node.kind.clone()));
    let Some(((output, kind), port)) = found.zip(definition.outputs.first()) else { return };
    let mut inputs = library.get(&kind).and_then(Result::ok).into_iter().flat_map(|output| &output.inputs);
    let input = inputs.find(|input| input.name == port.name && input.ty == port.ty).map(|input| input.name.clone());
    let is_used = !document.graph.links_from(name).is_empty();
    let Some(input) = input.filter(|_| port.ty == Type::Float || !is_used && port.ty.is_scene_only()) else { return };
    if port.ty == Type::Float {
        // The layers and the plants would need the rest of the land, and would take far longer to draw.
        for other in ["surface", "material", "forest", "rocks", "water", "clouds"] {
            document.graph.disconnect(&output, other);
        }
        document.camera = None;
    }
    document.graph.connect(Link { node: name, port: None }, &output, &input);
}
