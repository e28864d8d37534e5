//! Shows a wire's values as a map with north up, or as a profile along a line across that map.

use std::sync::Arc;

use eframe::egui::emath::RectTransform;
use eframe::egui::{
    self, Align2, Color32, FontId, Pos2, Rect, Response, Sense, Stroke, Vec2, WidgetInfo, WidgetType, pos2, vec2,
};

use super::map_navigation::MapNavigation;
use super::overlay;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::editor::view_options::{PreviewStyle, PreviewedWire};
use crate::editor::workers::SampledMap;
use crate::text::capitalize;

const MAX_SAMPLES: f32 = 1024.0;
/// The room above the map for the toolbar.
const HEADROOM: f32 = 40.0;
const CHANNELS: [Color32; 3] =
    [Color32::from_rgb(240, 120, 110), Color32::from_rgb(124, 204, 140), Color32::from_rgb(120, 170, 250)];

#[derive(Default)]
pub struct MapView {
    pub navigation: MapNavigation,
    /// The profile's ends, as shares of the world from its north-west corner.
    line: Option<[Vec2; 2]>,
    pub samples: Option<Arc<SampledMap>>,
}

impl MapView {
    pub fn ui(&mut self, ui: &mut egui::Ui, response: &Response, state: &mut EditorState, wire: &PreviewedWire) {
        let world = Rect::from_center_size(Pos2::ZERO, state.session.document().world.extent().into());
        let whole = response.rect.with_min_y(response.rect.top() + HEADROOM).shrink(8.0);
        let rect = if wire.style == PreviewStyle::Profile {
            whole.with_max_x(whole.left() + whole.height().min(0.4 * whole.width()))
        } else {
            whole
        };
        if !rect.is_positive() {
            return;
        }
        let moved =
            (wire.style == PreviewStyle::Map).then(|| self.navigation.navigate(ui, response, rect, world, true));
        let to_screen = moved.flatten().unwrap_or_else(|| MapNavigation::whole(world, rect));
        let scale = 1.0 / to_screen.scale().x;
        let region = MapNavigation::region(ui, to_screen, world, MAX_SAMPLES);
        let answer = region.and_then(|region| state.queries.sampled_map(&wire.path, region));
        self.samples = answer.clone().and_then(Result::ok);
        let samples = match answer {
            Some(Ok(samples)) => samples,
            Some(Err(reason)) => {
                return overlay::message(ui, response.rect, &capitalize(&reason.to_string()), theme::ERROR);
            }
            None => return overlay::message(ui, response.rect, "Drawing the map…", theme::DIM),
        };
        let painter = ui.painter_at(rect);
        painter.rect_filled(to_screen.transform_rect(world), 0.0, theme::PANEL);
        painter.image(
            samples.texture.id(),
            to_screen.transform_rect(samples.region.area),
            Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)),
            Color32::WHITE,
        );
        let span = samples.legend.map_or(1.0, |[low, high]| high - low);
        if wire.style == PreviewStyle::Profile {
            let ends = self.line(ui, world, to_screen);
            let along = profile(ui, whole.with_min_x(rect.right() + 62.0), &samples, ends, &wire.unit);
            if let Some(along) = along {
                painter.circle_filled(to_screen * ends[0].lerp(ends[1], along), 3.5, Color32::WHITE);
            }
            return;
        }
        if let Some(range) = samples.legend.filter(|_| samples.channels == 1) {
            overlay::legend(ui, response.rect, range, &wire.unit);
        }
        let place = response.hover_pos().map(|pointer| to_screen.inverse() * pointer);
        if let Some((place, values)) = place.and_then(|place| Some((place, samples.at(place)?))) {
            let values: Vec<String> =
                values.iter().map(|&value| theme::format_quantity(value, span / 10.0, &wire.unit)).collect();
            let [east, south] = [place.x, place.y].map(|metres| theme::format_quantity(metres, 300.0 * scale, "m"));
            overlay::corner(ui, response.rect, Align2::RIGHT_BOTTOM, |ui| {
                ui.label(format!("{}  at x {east}, z {south}", values.join(", ")))
            });
        }
    }

    /// Draws the profile's line with a handle on each end. Returns the ends in metres.
    fn line(&mut self, ui: &egui::Ui, world: Rect, to_screen: RectTransform) -> [Pos2; 2] {
        let shares = self.line.get_or_insert([vec2(0.0, 0.5), vec2(1.0, 0.5)]);
        for (share, name) in shares.iter_mut().zip(["A", "B"]) {
            let handle = Rect::from_center_size(to_screen * world.lerp_inside(*share), Vec2::splat(20.0));
            let response = ui.interact(handle, ui.id().with(name), Sense::DRAG).on_hover_cursor(egui::CursorIcon::Grab);
            response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, format!("Profile end {name}")));
            if let Some(pointer) = response.interact_pointer_pos() {
                *share = (world.clamp(to_screen.inverse() * pointer) - world.min) / world.size();
            }
        }
        let ends = shares.map(|share| world.lerp_inside(share));
        ui.painter().line_segment(ends.map(|end| to_screen * end), Stroke::new(1.5, theme::ACCENT));
        for (end, name) in ends.into_iter().zip(["A", "B"]) {
            ui.painter().circle_filled(to_screen * end, 7.5, theme::ACCENT);
            ui.painter().text(to_screen * end, Align2::CENTER_CENTER, name, FontId::proportional(11.0), Color32::BLACK);
        }
        ends
    }
}

/// Plots the values between two places. Returns how far along the pointer is.
fn profile(ui: &mut egui::Ui, area: Rect, samples: &SampledMap, ends: [Pos2; 2], unit: &str) -> Option<f32> {
    let plot = Some(area.with_max_y(area.bottom() - 18.0)).filter(Rect::is_positive)?;
    let at = |along: f32| samples.at(ends[0].lerp(ends[1], along)).unwrap_or_default();
    let rows: Vec<Vec<f32>> = (0..=plot.width() as u16).map(|x| at(f32::from(x) / plot.width())).collect();
    let finite = rows.iter().flatten().filter(|value| value.is_finite());
    let [low, high] = finite.map(|&value| [value; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])?;
    let step = theme::round_step((high - low).max(1e-4 * high.abs()).max(1e-6) / 4.0);
    let first = (low / step).floor();
    let last = (high / step).floor() + 1.0;
    let y_of = |value: f32| egui::remap(value / step, first..=last, plot.bottom()..=plot.top());
    let painter = ui.painter();
    let font = FontId::proportional(11.5);
    let length = ends[0].distance(ends[1]);
    for value in (0..=(last - first) as u8).map(|line| (first + f32::from(line)) * step) {
        painter.hline(plot.x_range(), y_of(value), Stroke::new(1.0, theme::CARD));
        painter.text(
            pos2(plot.left() - 6.0, y_of(value)),
            Align2::RIGHT_CENTER,
            theme::format_quantity(value, 100.0 * step, unit),
            font.clone(),
            theme::DIM,
        );
    }
    let far = format!("B, {} away", theme::format_quantity(length, length, "m"));
    for (anchor, text) in [(Align2::LEFT_BOTTOM, "A"), (Align2::RIGHT_BOTTOM, &far)] {
        painter.text(anchor.pos_in_rect(&area), anchor, text, font.clone(), theme::DIM);
    }
    for (channel, color) in CHANNELS.into_iter().enumerate().take(samples.channels) {
        let points = (0..).zip(&rows).filter_map(|(x, row)| {
            Some(pos2(plot.left() + x as f32, y_of(*row.get(channel).filter(|it| it.is_finite())?)))
        });
        painter.line(points.collect(), Stroke::new(1.5, if samples.channels == 1 { theme::ACCENT } else { color }));
    }
    let pointer = ui.ctx().pointer_hover_pos().filter(|&pointer| plot.contains(pointer))?;
    let along = (pointer.x - plot.left()) / plot.width();
    painter.vline(pointer.x, plot.y_range(), Stroke::new(1.0, theme::DIM));
    let values: Vec<String> = at(along).iter().map(|&value| theme::format_quantity(value, step, unit)).collect();
    let text = format!("{}  at {} from A", values.join(", "), theme::format_quantity(along * length, length, "m"));
    overlay::corner(ui, plot, Align2::RIGHT_TOP, |ui| ui.label(text));
    Some(along)
}
