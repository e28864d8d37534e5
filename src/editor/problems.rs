//! The list of everything that is wrong. A click goes to the node.

use eframe::egui;

use super::theme;
use crate::compile::Problem;
use crate::document::label_of;
use crate::library::Library;

const MOST_SHOWN: usize = 200;

/// Returns the node that was clicked.
pub fn ui(ui: &mut egui::Ui, problems: &[Problem], library: &Library) -> Option<String> {
    let is_reported = |fault: &_| problems.iter().any(|problem| problem.reports(fault));
    let mut clicked = None;
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        if problems.is_empty() && library.faults().is_empty() {
            ui.weak("No problems.");
        }
        for problem in problems.iter().take(MOST_SHOWN) {
            let text = egui::RichText::new(theme::sentence(&problem.to_string()))
                .color(theme::severity_color(problem.severity()));
            if ui
                .add(egui::Label::new(text).sense(egui::Sense::click()))
                .on_hover_cursor(egui::CursorIcon::PointingHand)
                .clicked()
            {
                clicked = problem.node.clone().filter(|_| problem.group.is_none());
            }
        }
        if problems.len() > MOST_SHOWN {
            ui.weak(format!("And {} more.", problems.len() - MOST_SHOWN));
        }
        for fault in library.faults().iter().filter(|fault| !is_reported(fault)) {
            ui.colored_label(theme::WARNING, fault.to_string());
        }
    });
    clicked
}

/// One problem, where its node is already plain.
pub fn on_node(ui: &mut egui::Ui, problem: &Problem) {
    let port = problem.port().map(|port| format!("{}: ", label_of(port, ""))).unwrap_or_default();
    ui.colored_label(theme::severity_color(problem.severity()), theme::sentence(&format!("{port}{}", problem.issue)));
}
