//! Shows what the viewport's frames cost, over the picture: the same figures as `orogen profile` gives.

use std::collections::VecDeque;

use eframe::egui::{self, Rect, RichText, UiBuilder, vec2};

use crate::editor::theme;
use crate::render::{FrameProfile, LivePicture};

/// The frame rate is that of this many of the last pictures, unless one was this many seconds after the one before.
const RATE_PICTURES: usize = 40;
const LONGEST_INTERVAL: f64 = 0.4;
/// The rows in one column.
const ROWS: usize = 12;

#[derive(Default)]
pub struct ProfileOverlay {
    /// When each of the last moving pictures was first shown, in seconds.
    shown_at: VecDeque<f64>,
    frames_a_second: Option<f64>,
}

impl ProfileOverlay {
    pub fn count_picture(&mut self, now: f64) {
        if self.shown_at.back().is_some_and(|last| now - last > LONGEST_INTERVAL) {
            self.shown_at.clear();
        }
        self.shown_at.push_back(now);
        if self.shown_at.len() > RATE_PICTURES {
            let first = self.shown_at.pop_front().unwrap_or(now);
            self.frames_a_second = Some(RATE_PICTURES as f64 / (now - first));
        }
    }

    pub fn ui(&self, ui: &mut egui::Ui, rect: Rect, profile: &FrameProfile, picture: &LivePicture) {
        let [width, height] = profile.size;
        let route = if matches!(picture, LivePicture::Texture(..)) { "shared" } else { "copied" };
        let own = [
            ("Frames a second", self.frames_a_second.map_or("move to see".into(), |rate| format!("{rate:.1}"))),
            ("Shaded pixels", format!("{width}×{height}")),
            ("Picture", route.into()),
        ];
        let rows = Vec::from_iter(own.map(|(label, figure)| (label.into(), figure)).into_iter().chain(profile.rows()));
        let area = Rect::from_min_max(rect.min + vec2(7.0, 44.0), rect.max);
        let mut ui = ui.new_child(UiBuilder::new().id_salt("frame profile").max_rect(area));
        theme::overlay_frame().inner_margin(vec2(8.0, 5.0)).show(&mut ui, |ui| {
            egui::Grid::new("figures").spacing(vec2(12.0, 1.0)).min_row_height(0.0).show(ui, |ui| {
                for first in 0..ROWS.min(rows.len()) {
                    for (label, figure) in rows[first..].iter().step_by(ROWS) {
                        ui.label(RichText::new(label).small().weak());
                        ui.small(figure);
                    }
                    ui.end_row();
                }
            });
        });
    }
}
