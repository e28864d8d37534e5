//! Shows the status line, and the banners that appear across the top of the window.

use std::time::Duration;

use eframe::egui::{self, Color32, RichText};

use super::commands::EditorCommand;
use super::session::DiskStatus;
use super::state::EditorState;
use super::theme;
use super::workers::PreviewProgress;
use crate::text::capitalize;

/// How many warnings are shown at once. The rest follow when those are dismissed.
const MAX_WARNINGS: usize = 4;
const MESSAGE_SECONDS: f64 = 8.0;

/// `hint` says what the pointer can do where it is.
pub fn line(ui: &mut egui::Ui, state: &mut EditorState, hint: &str) {
    let now = ui.input(|input| input.time);
    let left = state
        .status_message
        .as_mut()
        .map_or(0.0, |message| *message.shown_at.get_or_insert(now) + MESSAGE_SECONDS - now);
    if left <= 0.0 {
        state.status_message = None;
    }
    let state = &*state;
    egui::Sides::new().shrink_left().truncate().show(
        ui,
        |ui| match &state.status_message {
            Some(message) => {
                ui.label(RichText::new(&message.text).small().color(message.color));
                ui.ctx().request_repaint_after_secs(left as f32);
            }
            None => {
                ui.label(RichText::new(hint).small().weak());
            }
        },
        |ui| {
            let shown = &state.preview.output;
            let times = [
                ("Compile", shown.compile_time, "How long the shaders took to build after the last change of wiring"),
                ("Frame", shown.profile.as_ref().map(|it| it.elapsed), "How long the last draft of the picture took"),
            ];
            for (label, time, help) in times.into_iter().filter_map(|(label, time, help)| Some((label, time?, help))) {
                ui.label(RichText::new(format!("{label} {}", format_duration(time))).small().weak())
                    .on_hover_text(help);
                ui.add_space(4.0);
            }
            match (&state.preview.progress, state.queries.waiting) {
                (Some(PreviewProgress { activity, fraction }), _) => {
                    ui.add(
                        egui::ProgressBar::new(*fraction).desired_width(110.0).desired_height(5.0).fill(theme::ACCENT),
                    );
                    ui.small(activity);
                }
                (None, waiting @ 1..) => {
                    ui.small(format!("Previews to do: {waiting}"));
                }
                _ => {}
            }
        },
    );
}

pub fn format_duration(time: Duration) -> String {
    if time.as_secs_f32() < 0.95 {
        format!("{} ms", time.as_millis().max(1))
    } else {
        format!("{:.1} s", time.as_secs_f32())
    }
}

pub fn banners(ui: &mut egui::Ui, state: &mut EditorState) {
    if let Some(reason) = &state.paused {
        let resumed = banner(ui, "paused", theme::WARNING, &format!("Evaluation is paused. {reason}"), &["Resume"]);
        state.commands.extend(resumed.map(|_| EditorCommand::Pause));
    }
    if !state.warnings.is_empty() {
        let text =
            Vec::from_iter(state.warnings.iter().take(MAX_WARNINGS).map(|warning| capitalize(warning))).join("\n");
        if banner(ui, "warnings", theme::WARNING, &text, &["Dismiss"]).is_some() {
            state.warnings.drain(..state.warnings.len().min(MAX_WARNINGS));
        }
    }
    let session = &mut state.session;
    match &session.disk_status {
        DiskStatus::Same => {}
        DiskStatus::Changed(_) => {
            let text = format!("{} has changed on disk, and you have unsaved edits.", session.name());
            let answer = banner(ui, "file", theme::WARNING, &text, &["Keep my edits", "Load the file"]);
            if let Some(answer) = answer {
                session.resolve_conflict(answer == 1);
            }
        }
        DiskStatus::Unreadable(error) => {
            banner(
                ui,
                "file",
                theme::ERROR,
                &format!("The file cannot be reloaded, so this is its last good version. {error}"),
                &[],
            );
        }
    }
}

/// Returns the answer that was clicked.
fn banner(ui: &mut egui::Ui, id: &'static str, color: Color32, text: &str, answers: &[&str]) -> Option<usize> {
    let frame = egui::Frame::new().fill(theme::PANEL.lerp_to_gamma(color, 0.16)).inner_margin(egui::vec2(10.0, 6.0));
    let content = |ui: &mut egui::Ui| {
        ui.colored_label(color, text);
        theme::button_row(ui, answers)
    };
    egui::Panel::top(id).frame(frame).show(ui, |ui| ui.horizontal_wrapped(content).inner).inner
}
