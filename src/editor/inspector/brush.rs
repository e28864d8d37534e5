//! Shows the brush's tools and settings, when the selected node can be painted on.

use eframe::egui;

use super::{fields, number};
use crate::document::InputPort;
use crate::editor::brush::{BrushTool, PaintTarget};
use crate::editor::commands::{EditorCommand, ViewCommand};
use crate::editor::state::EditorState;

pub fn ui(ui: &mut egui::Ui, state: &mut EditorState) {
    let Some(PaintTarget { tools, .. }) = PaintTarget::of(&state.session) else { return };
    let brush = &mut state.brush;
    let side = state.session.document().world.size.into_iter().fold(0.0, f64::max);
    let switch = egui::Button::new(if brush.is_on { "Stop painting" } else { "Paint in the viewport" })
        .selected(brush.is_on)
        .shortcut_text("B");
    if ui.add_sized([ui.available_width(), 24.0], switch).clicked() {
        state.commands.push(EditorCommand::View(ViewCommand::Brush));
    }
    ui.horizontal_wrapped(|ui| {
        for &tool in tools {
            ui.selectable_value(&mut brush.tool, tool, format!("{tool:?}")).on_hover_text(tool.help());
        }
    });
    let metres = |most: f64| InputPort {
        unit: "m".into(),
        range: Some([most / 500.0, most]),
        limits: Some([1e-3, 1e7]),
        log: true,
        ..InputPort::default()
    };
    let share = || InputPort { range: Some([0.0, 1.0]), limits: Some([0.0, 1.0]), ..InputPort::default() };
    let strength = match brush.tool {
        BrushTool::Raise | BrushTool::Lower => ("Stroke height", metres(side / 8.0), &mut brush.height),
        _ => ("Opacity", share(), &mut brush.opacity),
    };
    for (label, port, value) in
        [("Radius", metres(side / 2.0), &mut brush.radius), strength, ("Hardness", share(), &mut brush.hardness)]
    {
        *value = fields::row(ui, label, |ui, id| number::ui(ui, id, &port, *value)).1.unwrap_or(*value);
    }
    if brush.tool == BrushTool::Flatten {
        let port = InputPort { unit: "m".into(), limits: Some([-1e6, 1e6]), ..InputPort::default() };
        let level = fields::optional_number(ui, "Level", &port, brush.level, "Where it starts", 0.0);
        brush.level = level.unwrap_or(brush.level);
    }
    ui.separator();
}
