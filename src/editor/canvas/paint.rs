//! Paints the canvas: its grid, frames, wires and cards. Positions are in graph coordinates unless stated; line widths
//! and text sizes follow the zoom.

use eframe::egui::emath::TSTransform;
use eframe::egui::epaint::text::{LayoutJob, TextWrapping};
use eframe::egui::epaint::{CircleShape, CubicBezierShape, RectShape};
use eframe::egui::{
    self, Align2, Color32, CornerRadius, FontId, Painter, Pos2, Rect, Stroke, StrokeKind, Vec2, pos2, vec2,
};

use super::card::{Card, CardShape, FRAME_TITLE, HEADER, PinSide, WIDTH};
use super::layout;
use crate::compile::Severity;
use crate::document::Type;
use crate::editor::workers::{QueryResult, Thumbnail};
use crate::editor::{status_bar, theme};

/// Smaller text could not be read, and is left out.
const SMALLEST_TEXT: f32 = 5.0;
const GRID: f32 = 100.0;
const INSET: f32 = 9.0;
const NOTE: Color32 = Color32::from_rgb(62, 58, 42);
const PREVIEWED: Color32 = Color32::from_rgb(120, 200, 255);

/// The state of a card that can change from frame to frame.
#[derive(Default)]
pub struct CardStatus {
    pub is_selected: bool,
    /// The output that the viewport shows.
    pub previewed: Option<usize>,
    pub is_computing: bool,
    /// It reads an input from a cache.
    pub is_cached: bool,
    pub worst_severity: Option<Severity>,
    pub thumbnail: Option<QueryResult<Thumbnail>>,
}

pub struct CanvasPainter<'a> {
    pub painter: &'a Painter,
    pub to_screen: TSTransform,
}

impl CanvasPainter<'_> {
    fn zoom(&self) -> f32 {
        self.to_screen.scaling
    }

    /// Paints the background grid. `rect` is in screen coordinates.
    pub fn backdrop(&self, rect: Rect) {
        let step = GRID * self.zoom() * if self.zoom() < 0.3 { 5.0 } else { 1.0 };
        let stroke = Stroke::new(1.0, theme::BACKDROP.lerp_to_gamma(theme::PANEL, 0.55));
        let lines = |from: f32, length: f32, origin: f32| {
            (0..=(length / step) as u32).map(move |line| from + (origin - from).rem_euclid(step) + line as f32 * step)
        };
        for x in lines(rect.left(), rect.width(), self.to_screen.translation.x) {
            self.painter.vline(x, rect.y_range(), stroke);
        }
        for y in lines(rect.top(), rect.height(), self.to_screen.translation.y) {
            self.painter.hline(rect.x_range(), y, stroke);
        }
    }

    /// Paints a wire. `ends` are the output and then the input.
    pub fn wire(&self, ends: [Pos2; 2], color: Color32, bold: bool) {
        let points = layout::wire_control_points(ends).map(|point| self.to_screen * point);
        if self.painter.clip_rect().intersects(Rect::from_points(&points).expand(2.0)) {
            let stroke = Stroke::new(
                (if bold { 2.2 } else { 1.6 } * self.zoom()).max(1.0),
                color.gamma_multiply(if bold { 1.0 } else { 0.62 }),
            );
            self.painter.add(CubicBezierShape::from_points_stroke(points, false, Color32::TRANSPARENT, stroke));
        }
    }

    pub fn frame(&self, rect: Rect, title: &str, index: usize, is_lit: bool) {
        const TINTS: [[u8; 3]; 5] =
            [[120, 150, 200], [200, 150, 100], [120, 190, 130], [190, 130, 190], [110, 190, 190]];
        let [red, green, blue] = TINTS[index % TINTS.len()];
        let tint = Color32::from_rgb(red, green, blue);
        let edge = Stroke::new(1.0, if is_lit { theme::ACCENT } else { tint.gamma_multiply(0.22) });
        self.painter.rect(
            self.to_screen * rect,
            7.0 * self.zoom(),
            tint.gamma_multiply(0.07),
            edge,
            StrokeKind::Inside,
        );
        let at = rect.left_top() + vec2(INSET + 1.0, FRAME_TITLE / 2.0 + 4.0);
        self.text(
            at,
            Align2::LEFT_CENTER,
            title,
            14.5,
            tint.lerp_to_gamma(theme::TEXT, 0.5),
            rect.width() - 2.0 * INSET,
        );
    }

    pub fn card(&self, card: &Card, by: Vec2, status: &CardStatus) {
        let rect = card.rect.translate(by);
        let radius = (5.0 * self.zoom()) as u8;
        let outline = match (status.is_selected, status.worst_severity) {
            (true, _) => Stroke::new(1.5, theme::ACCENT),
            (_, Some(severity)) => Stroke::new(1.5, theme::severity_color(severity)),
            _ if status.previewed.is_some() => Stroke::new(1.5, PREVIEWED),
            _ if card.shape == CardShape::Reroute => Stroke::NONE,
            _ => Stroke::new(1.0, theme::CARD.lerp_to_gamma(theme::CONTROL, 0.6)),
        };
        match &card.shape {
            CardShape::Reroute => {
                self.painter.circle_stroke(self.to_screen * rect.center(), 8.0 * self.zoom(), outline);
                self.pin(rect.center(), card.outputs.first().map_or(Type::Any, |pin| pin.ty));
            }
            CardShape::Note(text) => {
                self.painter.rect(self.to_screen * rect, radius, NOTE, outline, StrokeKind::Outside);
                let (text, color) =
                    if text.is_empty() { ("Double-click to write", theme::DIM) } else { (text.as_str(), theme::TEXT) };
                let inner = self.to_screen * rect.shrink2(vec2(INSET, 7.0));
                if let Some(font) = self.font(12.0) {
                    let galley = self.painter.layout(text.into(), font, color, inner.width());
                    self.painter.with_clip_rect(self.to_screen * rect).galley(inner.min, galley, color);
                }
            }
            CardShape::Node | CardShape::GroupInterface => {
                self.painter.rect(self.to_screen * rect, radius, theme::CARD, outline, StrokeKind::Outside);
                self.header(card, rect.with_max_y(rect.top() + HEADER), status);
                if card.has_thumbnail {
                    self.thumbnail(card.thumbnail_rect().translate(by), status);
                }
                self.rows(card, by, status);
                if card.is_muted {
                    self.painter.rect_filled(self.to_screen * rect, radius, theme::BACKDROP.gamma_multiply(0.55));
                }
            }
        }
    }

    fn header(&self, card: &Card, header: Rect, status: &CardStatus) {
        let radius = (5.0 * self.zoom()) as u8;
        let color = if card.is_muted { theme::CONTROL } else { card.color };
        self.painter.rect_filled(self.to_screen * header, CornerRadius { nw: radius, ne: radius, sw: 0, se: 0 }, color);
        let badge = header.right_center() - vec2(11.0, 0.0);
        let mut room = WIDTH - 2.0 * INSET;
        if let Some(severity) = status.worst_severity {
            self.painter.circle_filled(self.to_screen * badge, 7.0 * self.zoom(), theme::severity_color(severity));
            room -= 10.0 + self.text(badge, Align2::CENTER_CENTER, "!", 13.0, Color32::BLACK, 20.0);
        } else if card.is_muted || status.is_computing && !card.has_thumbnail {
            let word = if card.is_muted { "muted" } else { "computing" };
            room -= self.text(badge + vec2(4.0, 0.0), Align2::RIGHT_CENTER, word, 11.0, theme::ACCENT, room);
        }
        self.text(
            header.left_center() + vec2(INSET, 0.0),
            Align2::LEFT_CENTER,
            card.title(),
            13.5,
            Color32::WHITE,
            room,
        );
    }

    fn thumbnail(&self, rect: Rect, status: &CardStatus) {
        let radius = (5.0 * self.zoom()) as u8;
        let on_screen = self.to_screen * rect;
        let corners = CornerRadius { nw: 0, ne: 0, sw: radius, se: radius };
        let picture = status.thumbnail.as_ref().and_then(|thumbnail| thumbnail.as_ref().ok());
        self.painter.rect_filled(on_screen, corners, theme::PANEL);
        if let Some(picture) = picture {
            let tint = if status.is_computing { Color32::from_gray(110) } else { Color32::WHITE };
            let whole = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
            self.painter.add(RectShape::filled(on_screen, corners, tint).with_texture(picture.texture.id(), whole));
        }
        let standing = match picture.and_then(|picture| picture.compute_time) {
            _ if status.is_computing => Some(("computing…".into(), theme::ACCENT)),
            Some(took) => Some((format!("cached, {}", status_bar::format_duration(took)), theme::GOOD)),
            None => status.is_cached.then(|| ("cached".into(), theme::GOOD)),
        };
        let cost = picture.map(|picture| (format!("×{}", picture.cost), theme::TEXT));
        for (tag, anchor, inset) in [(standing, Align2::LEFT_BOTTOM, 3.0), (cost, Align2::RIGHT_BOTTOM, -3.0)] {
            let Some(((text, color), font)) = tag.zip(self.font(10.5)) else { continue };
            let galley = self.painter.layout_no_wrap(text, font, color);
            let label = anchor
                .anchor_size(self.to_screen * (anchor.pos_in_rect(&rect) + vec2(2.0 * inset, -2.0)), galley.size());
            self.painter.rect_filled(
                label.expand2(vec2(3.0 * self.zoom(), 0.0)),
                radius,
                theme::BACKDROP.gamma_multiply(0.72),
            );
            self.painter.galley(label.min, galley, color);
        }
    }

    fn rows(&self, card: &Card, by: Vec2, status: &CardStatus) {
        if 12.0 * self.zoom() < SMALLEST_TEXT / 2.0 {
            return;
        }
        for row in 0..card.inputs.len().max(card.outputs.len()) {
            // Two labels share a row, and the input's takes what it needs first.
            let mut room = WIDTH - 2.0 * INSET;
            let sides = [
                (PinSide::Input, &card.inputs, Align2::LEFT_CENTER, INSET),
                (PinSide::Output, &card.outputs, Align2::RIGHT_CENTER, -INSET),
            ];
            for (side, pin, anchor, inset) in
                sides.into_iter().filter_map(|(side, pins, anchor, inset)| Some((side, pins.get(row)?, anchor, inset)))
            {
                let at = card.pin_at(side, row) + by;
                let color = match side {
                    PinSide::Input => theme::DIM.lerp_to_gamma(theme::TEXT, 0.5),
                    PinSide::Output if status.previewed == Some(row) => PREVIEWED,
                    PinSide::Output => theme::TEXT,
                };
                room -= self.text(at + vec2(inset, 0.0), anchor, &pin.label, 12.0, color, room) + 4.0;
                self.pin(at, pin.ty);
            }
        }
    }

    pub fn pin(&self, at: Pos2, ty: Type) {
        let (color, corners) = theme::pin_style(ty);
        let centre = self.to_screen * at;
        let radius = 4.1 * self.zoom();
        let edge = Stroke::new(1.0, theme::BACKDROP);
        self.painter.add(match corners {
            [] => egui::Shape::Circle(CircleShape { center: centre, radius, fill: color, stroke: edge }),
            _ => egui::Shape::convex_polygon(
                corners.iter().map(|&corner| centre + Vec2::from(corner) * radius).collect(),
                color,
                edge,
            ),
        });
    }

    pub fn marquee(&self, area: Rect) {
        self.painter.rect(
            self.to_screen * area,
            0.0,
            theme::ACCENT.gamma_multiply(0.08),
            Stroke::new(1.0, theme::ACCENT),
            StrokeKind::Inside,
        );
    }

    /// Paints a boxed message near a point of the screen, and keeps it in view.
    pub fn callout(&self, near: Pos2, text: &str, color: Color32) {
        let galley = self.painter.layout(text.into(), FontId::proportional(13.0), color, 340.0);
        let inside = self.painter.clip_rect().shrink(12.0);
        let corner = pos2(near.x - galley.size().x / 2.0, near.y - galley.size().y - 24.0)
            .min(inside.max - galley.size())
            .max(inside.min);
        self.painter.rect(
            Rect::from_min_size(corner, galley.size()).expand(7.0),
            4.0,
            theme::PANEL,
            Stroke::new(1.0, theme::CONTROL),
            StrokeKind::Inside,
        );
        self.painter.galley(corner, galley, color);
    }

    /// Half-point steps keep the number of sizes that must be rasterised small.
    fn font(&self, size: f32) -> Option<FontId> {
        let size = (2.0 * size * self.zoom()).floor() / 2.0;
        (size >= SMALLEST_TEXT).then(|| FontId::proportional(size))
    }

    /// Returns the width that it took.
    fn text(&self, at: Pos2, anchor: Align2, text: &str, size: f32, color: Color32, room: f32) -> f32 {
        let Some(font) = self.font(size) else { return 0.0 };
        let mut job = LayoutJob::simple_singleline(text.into(), font, color);
        job.wrap = TextWrapping::truncate_at_width(room.max(0.0) * self.zoom());
        let galley = self.painter.layout_job(job);
        let rect = anchor.anchor_size(self.to_screen * at, galley.size());
        self.painter.galley(rect.min, galley, color);
        rect.width() / self.zoom()
    }
}
