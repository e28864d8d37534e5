//! The list of everything that is wrong. A click goes to the node.

use eframe::egui;

use super::commands::{Command, Graph};
use super::desk::Desk;
use super::theme;
use crate::compile::Problem;
use crate::document::label_of;
use crate::text::sentence;

const MOST_SHOWN: usize = 200;

pub fn ui(ui: &mut egui::Ui, desk: &mut Desk) {
    let problems = &desk.problems;
    let library = &desk.session.project().library;
    let is_reported = |fault: &_| problems.iter().any(|problem| problem.reports(fault));
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        if problems.is_empty() && library.faults().is_empty() {
            ui.weak("No problems.");
        }
        for problem in problems.iter().take(MOST_SHOWN) {
            let text =
                egui::RichText::new(sentence(&problem.to_string())).color(theme::severity_color(problem.severity()));
            if ui
                .add(egui::Label::new(text).sense(egui::Sense::click()))
                .on_hover_cursor(egui::CursorIcon::PointingHand)
                .clicked()
            {
                desk.commands
                    .push(Command::Graph(Graph::GoTo(problem.group.clone(), problem.node.clone().unwrap_or_default())));
            }
        }
        if problems.len() > MOST_SHOWN {
            ui.weak(format!("And {} more.", problems.len() - MOST_SHOWN));
        }
        for fault in library.faults().iter().filter(|fault| !is_reported(fault)) {
            ui.colored_label(theme::WARNING, fault.to_string());
        }
    });
}

/// One problem, where its node is already plain.
pub fn on_node(ui: &mut egui::Ui, problem: &Problem) {
    let port = problem.port().map(|port| format!("{}: ", label_of(port, ""))).unwrap_or_default();
    ui.colored_label(theme::severity_color(problem.severity()), sentence(&format!("{port}{}", problem.issue)));
}
