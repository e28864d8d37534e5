//! The Problems panel. It lists the project's errors and warnings, and a click on one goes to its node.

use eframe::egui;

use super::commands::{EditorCommand, GraphCommand};
use super::state::EditorState;
use super::theme;
use crate::compile::Problem;
use crate::document::label_of;
use crate::text::capitalize;

const MAX_SHOWN: usize = 200;

pub fn ui(ui: &mut egui::Ui, state: &mut EditorState) {
    let problems = &state.problems;
    let library = &state.session.project().library;
    let is_reported = |fault: &_| problems.iter().any(|problem| problem.reports(fault));
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        if problems.is_empty() && library.faults().is_empty() {
            ui.weak("No problems.");
        }
        for problem in problems.iter().take(MAX_SHOWN) {
            let text =
                egui::RichText::new(capitalize(&problem.to_string())).color(theme::severity_color(problem.severity()));
            if ui
                .add(egui::Label::new(text).sense(egui::Sense::click()))
                .on_hover_cursor(egui::CursorIcon::PointingHand)
                .clicked()
            {
                state.commands.push(EditorCommand::Graph(GraphCommand::GoTo(
                    problem.group.clone(),
                    problem.node.clone().unwrap_or_default(),
                )));
            }
        }
        if problems.len() > MAX_SHOWN {
            ui.weak(format!("And {} more.", problems.len() - MAX_SHOWN));
        }
        for fault in library.faults().iter().filter(|fault| !is_reported(fault)) {
            ui.colored_label(theme::WARNING, fault.to_string());
        }
    });
}

/// Shows one problem without naming its node, for places where the node is obvious.
pub fn node_problem_label(ui: &mut egui::Ui, problem: &Problem) {
    let port = problem.port().map(|port| format!("{}: ", label_of(port, ""))).unwrap_or_default();
    ui.colored_label(theme::severity_color(problem.severity()), capitalize(&format!("{port}{}", problem.issue)));
}
