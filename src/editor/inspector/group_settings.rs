//! Shows the open group's own settings in the inspector: its title, its help and its ports.

use eframe::egui::{self, RichText};

use super::fields;
use super::number;
use super::value::{self, ValueContext};
use crate::document::{Group, Handle, InputPort, LineStyle, Type, label_of};
use crate::editor::commands::{EditorCommand, FileCommand};
use crate::editor::edits::EditError;
use crate::editor::edits::{groups, to_identifier};
use crate::editor::state::EditorState;
use crate::editor::{problems, theme};
use crate::library::Definition;

struct PortRename {
    old: String,
    /// `None` removes the port.
    new: Option<String>,
    is_input: bool,
}

pub fn ui(ui: &mut egui::Ui, state: &mut EditorState, name: &str, group: &Group) {
    ui.heading(if group.code.is_some() { "Custom node" } else { "Group" });
    let advice = match group.code {
        Some(_) => "Its inputs follow the parameters of eval. Give them units and ranges here.",
        None => "To expose a value, select its node and right-click the value's label.",
    };
    ui.label(RichText::new(advice).small().weak());
    let own = state.problems.iter().filter(|problem| problem.group.as_deref() == Some(name) && problem.node.is_none());
    for problem in own {
        problems::node_problem_label(ui, problem);
    }
    let mut edited = group.clone();
    let title = text_row(ui, "Title", &label_of(name, &group.title));
    edited.help = text_row(ui, "Help", &group.help).unwrap_or(edited.help);
    if ui.button("Save to my library").on_hover_text("The add menu then offers it in every project").clicked() {
        state.commands.push(EditorCommand::File(FileCommand::SaveToLibrary(name.into())));
    }

    let mut renamed: Option<PortRename> = None;
    heading(ui, "Inputs");
    for input in &mut edited.inputs {
        let title = format!("{} ({})", label_of(&input.name, &input.label), input.ty);
        egui::CollapsingHeader::new(title).id_salt(("input", &input.name)).show_unindented(ui, |ui| {
            renamed = renamed.take().or(name_row(ui, &input.name, group.code.is_none()).map(|new| PortRename {
                old: input.name.clone(),
                new,
                is_input: true,
            }));
            details(ui, input, group.code.is_some());
            ui.separator();
        });
    }
    heading(ui, "Outputs");
    for output in &mut edited.outputs {
        egui::CollapsingHeader::new(format!("{} ({})", label_of(&output.name, &output.label), output.ty))
            .id_salt(("output", &output.name))
            .show_unindented(ui, |ui| {
                renamed = renamed.take().or(name_row(ui, &output.name, true).map(|new| PortRename {
                    old: output.name.clone(),
                    new,
                    is_input: false,
                }));
                output.unit = text_row(ui, "Unit", &output.unit).unwrap_or(output.unit.clone());
                output.ty = ambiguous_type_row(ui, output.ty, group.code.is_some());
                ui.separator();
            });
    }

    if edited != *group {
        state.session.edit(|document| document.groups.insert(name.into(), edited));
    }
    if let Some(PortRename { old, new, is_input }) = renamed
        && Some(&old) != new.as_ref()
    {
        let is_taken = |new: &String| match is_input {
            true => group.inputs.iter().any(|input| input.name == *new),
            false => group.outputs.iter().any(|output| output.name == *new),
        };
        match (new.as_ref().is_some_and(is_taken), is_input) {
            (true, _) => state.report_edit(Err(EditError::PortNameTaken)),
            (_, true) => state.session.edit(|document| document.rename_input(name, &old, new.as_deref())),
            (_, false) => state.session.edit(|document| document.rename_output(name, &old, new.as_deref())),
        }
    }
    if let Some(title) = title {
        groups::retitle(&mut state.session, &title);
    }
}

fn heading(ui: &mut egui::Ui, text: &str) {
    ui.separator();
    ui.label(RichText::new(text).small().color(theme::ACCENT));
}

fn text_row(ui: &mut egui::Ui, label: &str, current: &str) -> Option<String> {
    fields::row(ui, label, |ui, id| fields::text(ui, id, current, ui.available_width())).1
}

/// Gives a new name, or `Some(None)` if the port is to be removed.
fn name_row(ui: &mut egui::Ui, name: &str, can_rename: bool) -> Option<Option<String>> {
    let row = fields::row(ui, "Name", |ui, id| {
        let width = ui.available_width() - number::BOX_WIDTH - ui.spacing().item_spacing.x;
        let typed = ui.add_enabled_ui(can_rename, |ui| fields::text(ui, id, name, width)).inner;
        let removed = fields::action(ui, "Remove");
        removed.then_some(None).or(typed.map(|typed| Some(to_identifier(&typed, name))))
    });
    row.1
}

/// Lets the artist choose among port types that are the same type in WGSL, since the code cannot say which is meant.
fn ambiguous_type_row(ui: &mut egui::Ui, ty: Type, is_code: bool) -> Type {
    let twins = [&[Type::Color, Type::Vec3][..], &[Type::Curve, Type::Ramp, Type::Points]];
    let Some(twins) = twins.into_iter().find(|twins| is_code && twins.contains(&ty)) else { return ty };
    let names: Vec<String> = twins.iter().map(Type::to_string).collect();
    let chosen = fields::row(ui, "Type", |ui, id| fields::choice(ui, id, &names, &ty.to_string())).1;
    twins.iter().copied().find(|twin| Some(twin.to_string()) == chosen).unwrap_or(ty)
}

/// Offers the handles that suit the input's type, if any do.
fn handle_row(ui: &mut egui::Ui, input: &InputPort) -> Option<Option<Handle>> {
    use LineStyle::{Smooth, Straight};
    let all = [
        ("Centre", Handle::Centre),
        ("Radius", Handle::Radius),
        ("Size", Handle::Size),
        ("Heading", Handle::Heading),
        ("Direction", Handle::Direction),
        ("Height", Handle::Height),
        ("Width", Handle::Width),
        ("Straight path", Handle::Path(Straight)),
        ("Smooth path", Handle::Path(Smooth)),
        ("Straight outline", Handle::Outline(Straight)),
        ("Smooth outline", Handle::Outline(Smooth)),
    ];
    let suited = Vec::from_iter(all.into_iter().filter(|(_, handle)| handle.types().contains(&input.ty)));
    let names = Vec::from_iter(["Default"].into_iter().chain(suited.iter().map(|(name, _)| *name)).map(String::from));
    let current = suited.iter().find(|(_, handle)| Some(*handle) == input.handle).map_or("Default", |(name, _)| name);
    let chosen = (!suited.is_empty())
        .then(|| fields::row(ui, "Handle", |ui, id| fields::choice(ui, id, &names, current)).1)??;
    Some(suited.into_iter().find(|(name, _)| *name == chosen).map(|(_, handle)| handle))
}

fn details(ui: &mut egui::Ui, input: &mut InputPort, is_code: bool) {
    input.label = text_row(ui, "Label", &label_of(&input.name, &input.label)).unwrap_or(input.label.clone());
    let ty = ambiguous_type_row(ui, input.ty, is_code);
    if ty != input.ty {
        input.ty = ty;
        input.default = None;
        input.handle = None;
    }
    let Some(default) = Definition::default_of(input) else { return };
    let mut context = ValueContext::default();
    input.default = value::ui(ui, "Default", input, input.ty, &default, &mut context).1.or(input.default.take());
    input.handle = handle_row(ui, input).unwrap_or(input.handle);
    if !matches!(input.ty, Type::Float | Type::Int | Type::Vec2 | Type::Vec3) {
        return;
    }
    input.unit = text_row(ui, "Unit", &input.unit).unwrap_or(input.unit.clone());
    let mut ends = input.range.unwrap_or([0.0, 1.0]);
    for (end, label) in ["Slider from", "Slider to"].into_iter().enumerate() {
        if let Some(number) = fields::row(ui, label, |ui, id| number::ui(ui, id, &InputPort::default(), ends[end])).1 {
            let width = ends[1] - ends[0];
            ends[end] = number;
            // The other end makes way.
            if ends[0] >= ends[1] {
                ends[1 - end] = number + [1.0, -1.0][end] * width.max(number.abs());
            }
            input.range = Some(ends);
        }
    }
    if input.ty.is_wire() {
        fields::row(ui, "Show its pin", |ui, id| ui.checkbox(&mut input.pin, "").labelled_by(id));
    }
}
