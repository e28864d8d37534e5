//! The inspector panel. It shows the selected node's values and help or, when no node is selected, the settings of the
//! world or of the open group.

mod arithmetic;
mod brush;
mod curve;
pub mod fields;
mod group_settings;
mod histogram;
mod inputs;
pub mod number;
mod path;
mod path_profile;
mod ramp;
mod ramp_presets;
mod value;

use eframe::egui::{self, RichText};

use super::commands::{EditorCommand, ExploreTab, FileCommand, GraphCommand};
use super::edits::nodes;
use super::state::EditorState;
use super::{problems, theme};
use crate::compile::CheckedNode;
use crate::document::{EdgeMode, InputPort, Node, Type, World};
use crate::library::SEED;
use crate::raster::RasterNote;
use inputs::NodeInputRows;

pub const HINT: &str =
    "Click a number to type it, or a sum such as 2*512  ·  Shift-drag for fine steps  ·  Rest on a label for help";

const BEYOND: [(EdgeMode, &str); 3] =
    [(EdgeMode::Mirror, "Mirror the grids"), (EdgeMode::Level, "Level the grids"), (EdgeMode::Cut, "Cut it off")];
const CACHED: &str = "Its input would be evaluated very often, so it is read from a cache.";

#[derive(Default)]
pub struct Inspector {
    /// The node whose fields are on show.
    shown: Option<String>,
}

impl Inspector {
    pub fn ui(&mut self, ui: &mut egui::Ui, state: &mut EditorState) {
        let open_graph = state.session.open_graph().clone();
        // The last node stays for one more frame, in which its fields lose the focus and keep what was typed.
        let shown = std::mem::replace(&mut self.shown, state.session.selected().map(String::from));
        if shown != self.shown {
            let is_ours = |id| ui.ctx().read_response(id).is_some_and(|field| field.layer_id == ui.layer_id());
            if ui.memory(|memory| memory.focused()).is_some_and(is_ours) {
                ui.memory_mut(|memory| memory.stop_text_input());
            }
            ui.ctx().request_repaint();
        }
        let selected = shown.as_ref().and_then(|name| Some((open_graph.node(name)?, open_graph.graph.get(name)?)));
        let id = (&open_graph.path, selected.map(|(checked, _)| &checked.name));
        egui::ScrollArea::vertical().auto_shrink(false).id_salt(id).show(ui, |ui| {
            ui.set_width(ui.available_width() - 10.0);
            ui.push_id(id, |ui| match (selected, open_graph.group.as_ref().zip(state.session.group().cloned())) {
                (Some((checked, node)), _) => {
                    heading(ui, state, checked, node);
                    ui.separator();
                    brush::ui(ui, state);
                    ui.add_enabled_ui(!open_graph.is_read_only(), |ui| NodeInputRows { checked, node }.ui(ui, state));
                }
                (None, Some((name, group))) => group_settings::ui(ui, state, name, &group),
                (None, None) => world(ui, state),
            });
        });
    }
}

fn heading(ui: &mut egui::Ui, state: &mut EditorState, checked: &CheckedNode, node: &Node) {
    let name = &checked.name;
    let definition = checked.definition.as_deref();
    let open_graph = state.session.open_graph().clone();
    ui.horizontal(|ui| {
        ui.add(
            egui::Label::new(
                RichText::new(definition.map_or("Unknown node", |definition| &definition.title)).heading(),
            )
            .truncate(),
        );
        ui.add(egui::Label::new(RichText::new(&node.kind).small().weak()).truncate());
    });
    if let Some(definition) = definition.filter(|it| !it.help.is_empty()) {
        help(ui, &definition.help);
    }
    ui.add_space(2.0);
    if let Some(new) = fields::row(ui, "Name", |ui, label| fields::text(ui, label, name, ui.available_width())).1 {
        let outcome = nodes::rename(&mut state.session, name, &new);
        state.report_edit(outcome);
    }
    let has_seed = definition.is_some_and(|it| it.input(SEED).is_some()) || node.group().is_some();
    let has_values = definition.is_some_and(|it| it.inputs.iter().any(|input| input.ty.has_value()));
    ui.horizontal_wrapped(|ui| {
        if has_values && !open_graph.is_read_only() && ui.button("Presets…").clicked() {
            state.commands.push(EditorCommand::Explore(ExploreTab::Presets));
        }
        let help = "A locked node stays as it is when the project's seed changes (K)";
        if has_seed && ui.checkbox(&mut node.locked.is_some(), "Locked").on_hover_text(help).changed() {
            state.commands.push(EditorCommand::Graph(GraphCommand::Lock));
        }
    });
    if let Some((group, has_code)) =
        node.group().and_then(|name| Some((name, state.session.document().groups.get(name)?.code.is_some())))
    {
        ui.horizontal_wrapped(|ui| {
            let answer =
                theme::button_row(ui, &[if has_code { "Edit its code" } else { "Enter it" }, "Save to my library"]);
            state.commands.extend(answer.map(|answer| {
                if answer == 0 {
                    EditorCommand::Graph(GraphCommand::Enter)
                } else {
                    EditorCommand::File(FileCommand::SaveToLibrary(group.into()))
                }
            }));
        });
    }
    for problem in state.problems.iter().filter(|problem| open_graph.card_of(problem) == Some(name)) {
        problems::node_problem_label(ui, problem);
    }
    let note = |ui: &mut egui::Ui, text: &str| _ = ui.label(RichText::new(text).small().color(theme::ACCENT));
    if node.muted {
        note(ui, "It is muted: what enters it passes straight through. Press M to bring it back.");
    }
    if open_graph.path.is_empty() {
        let records = state.preview.output.records.iter().filter(|(owner, _)| **owner == **name);
        for remark in records.flat_map(|(_, record)| &record.remarks) {
            if let RasterNote::Guess(guess) = remark {
                note(ui, &format!("A guess: {guess}."));
            }
        }
        if state.session.network().cache_readers().any(|reader| reader == name) {
            note(ui, CACHED);
        }
    }
}

/// Shows the first sentence of a node's help, and all of it after a click.
fn help(ui: &mut egui::Ui, text: &str) {
    let is_whole = ui.data(|data| data.get_temp(egui::Id::new("whole help"))).unwrap_or(false);
    let end = text
        .match_indices(['.'])
        .map(|(at, _)| at + 1)
        .find(|&end| text[end..].starts_with(char::is_whitespace) && end > 30);
    let shown = end.filter(|_| !is_whole).map_or(text.into(), |end| format!("{} More…", &text[..end]));
    let label = ui.add(egui::Label::new(RichText::new(shown).small().weak()).sense(egui::Sense::CLICK));
    if end.is_some() && label.on_hover_cursor(egui::CursorIcon::PointingHand).clicked() {
        ui.data_mut(|data| data.insert_temp(egui::Id::new("whole help"), !is_whole));
    }
}

fn world(ui: &mut egui::Ui, state: &mut EditorState) {
    let session = &mut state.session;
    ui.heading("World");
    let advice = match session.selection.len() {
        0 | 1 => "The ground that is eroded and baked. Select a node to see its values here.".into(),
        count => format!("{count} nodes are selected. Select one alone to see its values here."),
    };
    ui.label(RichText::new(advice).small().weak());
    ui.separator();
    let port = InputPort {
        unit: "m".into(),
        range: Some([10.0, 100_000.0]),
        limits: Some(World::SIZE_LIMITS),
        log: true,
        ..InputPort::default()
    };
    for (axis, label) in ["West to east", "North to south"].into_iter().enumerate() {
        if let Some(metres) =
            fields::row(ui, label, |ui, label| number::ui(ui, label, &port, session.document().world.size[axis])).1
        {
            session.edit(|document| document.world.size[axis] = metres);
        }
    }
    let names = BEYOND.map(|(_, name)| name.to_owned());
    let beyond = session.document().world.beyond;
    let (label, chosen) =
        fields::row(ui, "Beyond the edge", |ui, id| fields::choice(ui, id, &names, BEYOND[beyond as usize].1));
    label.on_hover_text(
        "Procedural land goes on to the horizon. Eroded and imported grids end with the world, and need a rule.",
    );
    if let Some((beyond, _)) = BEYOND.into_iter().find(|(_, name)| Some(*name) == chosen.as_deref()) {
        session.edit(|document| document.world.beyond = beyond);
    }
    let limits = Some([0.0, u32::MAX.into()]);
    let port = InputPort { name: SEED.into(), ty: Type::Int, limits, ..InputPort::default() };
    let (label, seed) =
        fields::row(ui, "Project seed", |ui, id| number::ui(ui, id, &port, session.document().seed.into()));
    label.on_hover_text("Varies every node that is not locked. At 0 each has the seed that it shows.");
    if let Some(seed) = seed {
        session.edit(|document| document.seed = seed as u32);
    }
    if fields::action(ui, "Variations…") {
        state.commands.push(EditorCommand::Explore(ExploreTab::Variations));
    }
}
