//! Shows the tools for drawing a path, its height profile, and the numbers of its selected point.

use eframe::egui::{self, RichText};

use super::{fields, number, path_profile};
use crate::document::{InputPort, Type, shortest_decimal};
use crate::editor::commands::{EditorCommand, ViewCommand};
use crate::editor::handles::{Drawing, NodeHandles, PathInput, PointIndex};
use crate::editor::state::EditorState;
use crate::raster::layout::PathPoint;

pub fn ui(ui: &mut egui::Ui, state: &mut EditorState, port: &str) {
    let handles = NodeHandles::of_selected(&state.session);
    let Some(input) = handles.paths.iter().find(|input| input.port.name == port) else { return };
    let is_active = input.is_named(&state.path_editing.input);
    let selected = state.path_editing.selected.filter(|_| is_active).unwrap_or(PointIndex { path: 0, point: 0 });
    buttons(ui, state, input, selected.path);
    if input.has_heights() && input.paths.get(selected.path).is_some_and(|points| points.len() > 1) {
        path_profile::ui(ui, state, input, selected.path);
    }
    if let Some(point) = input.get(selected) {
        point_rows(ui, state, input, selected, point);
    }
    ui.separator();
}

fn buttons(ui: &mut egui::Ui, state: &mut EditorState, input: &PathInput, path: usize) {
    let is_drawing = state.path_editing.drawing.is_some() && input.is_named(&state.path_editing.input);
    ui.horizontal_wrapped(|ui| {
        let text = match () {
            _ if is_drawing => "Finish",
            _ if input.holds_several() => "Draw a curve",
            _ if input.is_default => "Draw",
            _ => "Add points",
        };
        let help = "Click on the land for each point, and right-click to finish";
        if ui.add(egui::Button::new(text).selected(is_drawing).shortcut_text("V")).on_hover_text(help).clicked() {
            state.path_editing.turn_to(Some(input));
            state.commands.push(EditorCommand::View(ViewCommand::Draw));
        }
        if !input.is_default && !input.holds_several() && !is_drawing && ui.button("Draw again").clicked() {
            state.path_editing.turn_to(Some(input));
            state.path_editing.drawing = Some(Drawing::Begin);
        }
        if !input.is_closed
            && !input.holds_several()
            && ui.button("Reverse").on_hover_text("Swaps its start and its end").clicked()
        {
            input.edit(&mut state.session, |paths| paths[path].reverse());
            state.path_editing.selected = None;
        }
        if input.holds_several() && input.paths.get(path).is_some_and(|points| points.len() > 2) {
            let points = &input.paths[path];
            if points[0].place != points[points.len() - 1].place && ui.button("Close the curve").clicked() {
                input.edit(&mut state.session, |paths| paths[path].push(points[0]));
            }
        }
    });
}

fn point_rows(ui: &mut egui::Ui, state: &mut EditorState, input: &PathInput, at: PointIndex, point: PathPoint) {
    let metres = |limits: [f64; 2]| InputPort { unit: "m".into(), limits: Some(limits), ..InputPort::default() };
    let mut chosen = at;
    let mut counter = |label: &str, index: &mut usize, count: usize| {
        let port = InputPort { ty: Type::Int, limits: Some([1.0, count as f64]), ..InputPort::default() };
        let typed = fields::row(ui, label, |ui, id| number::ui(ui, id, &port, *index as f64 + 1.0)).1;
        *index = typed.map_or(*index, |number| number as usize - 1);
    };
    if input.holds_several() {
        counter("Curve", &mut chosen.path, input.paths.len());
    }
    counter("Point", &mut chosen.point, input.paths[at.path].len());
    if chosen != at {
        state.path_editing.turn_to(Some(input));
        state.path_editing.selected =
            Some(PointIndex { point: chosen.point.min(input.paths[chosen.path].len() - 1), ..chosen });
    }

    let mut edited = point;
    for (axis, label) in ["    East", "    South"].into_iter().enumerate() {
        let current = shortest_decimal(point.place[axis]);
        let typed = fields::row(ui, label, |ui, id| number::ui(ui, id, &metres([-1e9, 1e9]), current)).1;
        edited.place[axis] = typed.map_or(point.place[axis], |number| number as f32);
    }
    let mut optional = |label: &str, limits, value: &mut Option<f32>, absent: &str, first: f32| {
        let current = value.map(shortest_decimal);
        let changed = fields::optional_number(ui, label, &metres(limits), current, absent, shortest_decimal(first));
        *value = changed.map_or(*value, |number| number.map(|number| number as f32));
    };
    if input.has_heights() {
        optional(
            "    Point height",
            [-1e7, 1e7],
            &mut edited.height,
            "Automatic",
            state.ground.at(point.place).round(),
        );
    }
    if let Some(width) = input.width {
        optional("    Point width", [1e-3, 1e7], &mut edited.width, "The node's", width.max(1e-3));
    }
    if edited != point {
        input.set_point(&mut state.session, at, edited);
    }
    if fields::removable(ui, RichText::default(), "Delete point") {
        input.remove_point(&mut state.session, at);
    }
}
