//! The status line, and the bars that appear across the top of the window.

use std::time::Duration;

use eframe::egui::{self, Color32, RichText};

use super::commands::Command;
use super::desk::Desk;
use super::session::OnDisk;
use super::theme;
use super::work::PreviewProgress;
use crate::text::sentence;

/// Shown at once. The rest follow when those are dismissed.
const MOST_WARNINGS: usize = 4;
const NOTICE_SECONDS: f64 = 8.0;

/// `hint` says what the pointer can do where it is.
pub fn line(ui: &mut egui::Ui, desk: &mut Desk, hint: &str) {
    let now = ui.input(|input| input.time);
    let left = desk.notice.as_mut().map_or(0.0, |notice| *notice.since.get_or_insert(now) + NOTICE_SECONDS - now);
    if left <= 0.0 {
        desk.notice = None;
    }
    let desk = &*desk;
    egui::Sides::new().shrink_left().truncate().show(
        ui,
        |ui| match &desk.notice {
            Some(notice) => {
                ui.label(RichText::new(&notice.text).small().color(notice.color));
                ui.ctx().request_repaint_after_secs(left as f32);
            }
            None => {
                ui.label(RichText::new(hint).small().weak());
            }
        },
        |ui| {
            let shown = &desk.preview.shown;
            let times = [
                ("Compile", shown.compile_time, "How long the shaders took to build after the last change of wiring"),
                ("Frame", shown.frame_time, "How long the last draft of the picture took"),
            ];
            for (label, time, help) in times.into_iter().filter_map(|(label, time, help)| Some((label, time?, help))) {
                ui.label(RichText::new(format!("{label} {}", duration(time))).small().weak()).on_hover_text(help);
                ui.add_space(4.0);
            }
            match (&desk.preview.busy, desk.probes.waiting) {
                (Some(PreviewProgress { activity: doing, fraction: done }), _) => {
                    ui.add(egui::ProgressBar::new(*done).desired_width(110.0).desired_height(5.0).fill(theme::ACCENT));
                    ui.small(doing);
                }
                (None, waiting @ 1..) => {
                    ui.small(format!("Previews to do: {waiting}"));
                }
                _ => {}
            }
        },
    );
}

pub fn duration(time: Duration) -> String {
    if time.as_secs_f32() < 0.95 {
        format!("{} ms", time.as_millis().max(1))
    } else {
        format!("{:.1} s", time.as_secs_f32())
    }
}

pub fn banners(ui: &mut egui::Ui, desk: &mut Desk) {
    if let Some(reason) = &desk.paused {
        let resumed = banner(ui, "paused", theme::WARNING, &format!("Evaluation is paused. {reason}"), &["Resume"]);
        desk.commands.extend(resumed.map(|_| Command::Pause));
    }
    if !desk.warnings.is_empty() {
        let text = Vec::from_iter(desk.warnings.iter().take(MOST_WARNINGS).map(|warning| sentence(warning))).join("\n");
        if banner(ui, "warnings", theme::WARNING, &text, &["Dismiss"]).is_some() {
            desk.warnings.drain(..desk.warnings.len().min(MOST_WARNINGS));
        }
    }
    let session = &mut desk.session;
    match &session.on_disk {
        OnDisk::Same => {}
        OnDisk::Changed(_) => {
            let text = format!("{} has changed on disk, and you have unsaved edits.", session.name());
            let answer = banner(ui, "file", theme::WARNING, &text, &["Keep my edits", "Load the file"]);
            if let Some(answer) = answer {
                session.settle_with_file(answer == 1);
            }
        }
        OnDisk::Unreadable(error) => {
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
        theme::answers(ui, answers)
    };
    egui::Panel::top(id).frame(frame).show(ui, |ui| ui.horizontal_wrapped(content).inner).inner
}
