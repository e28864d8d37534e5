//! Draws the canvas. Positions are the graph's; widths and text are fitted to the zoom.

use eframe::egui::emath::TSTransform;
use eframe::egui::epaint::text::{LayoutJob, TextWrapping};
use eframe::egui::epaint::{CircleShape, CubicBezierShape};
use eframe::egui::{
    Align2, Color32, CornerRadius, FontId, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, Vec2, pos2, vec2,
};

use super::card::{Card, HEADER, Side, WIDTH};
use crate::compile::Severity;
use crate::document::Type;
use crate::editor::theme;

/// Smaller text could not be read, and is left out.
const SMALLEST_TEXT: f32 = 5.0;
const GRID: f32 = 100.0;
const INSET: f32 = 10.0;

pub struct Brush<'a> {
    pub painter: &'a Painter,
    pub to_screen: TSTransform,
}

impl Brush<'_> {
    fn zoom(&self) -> f32 {
        self.to_screen.scaling
    }

    /// `rect` is on the screen.
    pub fn backdrop(&self, rect: Rect) {
        self.painter.rect_filled(rect, 0.0, theme::BACKDROP);
        let step = GRID * self.zoom() * if self.zoom() < 0.3 { 5.0 } else { 1.0 };
        let stroke = Stroke::new(1.0, theme::BACKDROP.lerp_to_gamma(theme::PANEL, 0.55));
        let lines = |from: f32, length: f32, origin: f32| {
            (0..=(length / step) as u32).map(move |line| from + (origin - from).rem_euclid(step) + line as f32 * step)
        };
        lines(rect.left(), rect.width(), self.to_screen.translation.x)
            .for_each(|x| _ = self.painter.vline(x, rect.y_range(), stroke));
        lines(rect.top(), rect.height(), self.to_screen.translation.y)
            .for_each(|y| _ = self.painter.hline(rect.x_range(), y, stroke));
    }

    /// From an output to an input.
    pub fn wire(&self, ends: [Pos2; 2], color: Color32, bold: bool) {
        let reach = vec2(((ends[1].x - ends[0].x).abs() * 0.5).clamp(24.0, 160.0), 0.0);
        let points = [ends[0], ends[0] + reach, ends[1] - reach, ends[1]].map(|point| self.to_screen * point);
        if self.painter.clip_rect().intersects(Rect::from_points(&points).expand(2.0)) {
            let stroke = Stroke::new(
                (if bold { 2.2 } else { 1.6 } * self.zoom()).max(1.0),
                color.gamma_multiply(if bold { 1.0 } else { 0.62 }),
            );
            self.painter.add(CubicBezierShape::from_points_stroke(points, false, Color32::TRANSPARENT, stroke));
        }
    }

    pub fn card(&self, card: &Card, by: Vec2, selected: bool, worst: Option<Severity>) {
        let rect = card.rect.translate(by);
        let radius = (5.0 * self.zoom()) as u8;
        let header = rect.with_max_y(rect.top() + HEADER);
        self.painter.rect_filled(self.to_screen * rect, radius, theme::CARD);
        self.painter.rect_filled(
            self.to_screen * header,
            CornerRadius { nw: radius, ne: radius, sw: 0, se: 0 },
            card.color,
        );
        let outline = match (selected, worst) {
            (true, _) => Stroke::new(1.5, theme::ACCENT),
            (_, Some(severity)) => Stroke::new(1.5, theme::severity_color(severity)),
            _ => Stroke::new(1.0, theme::CARD.lerp_to_gamma(theme::CONTROL, 0.6)),
        };
        self.painter.rect_stroke(self.to_screen * rect, radius, outline, StrokeKind::Outside);
        let mut room = WIDTH - 2.0 * INSET;
        if let Some(severity) = worst {
            let badge = header.right_center() - vec2(12.0, 0.0);
            self.painter.circle_filled(self.to_screen * badge, 7.0 * self.zoom(), theme::severity_color(severity));
            self.text(badge, Align2::CENTER_CENTER, "!", 13.0, Color32::BLACK, 20.0);
            room -= 14.0;
        }
        self.text(header.left_center() + vec2(INSET, 0.0), Align2::LEFT_CENTER, &card.name, 13.5, Color32::WHITE, room);
        if 12.0 * self.zoom() < SMALLEST_TEXT / 2.0 {
            return;
        }
        for row in 0..card.inputs.len().max(card.outputs.len()) {
            // Two labels share a row, and the input's takes what it needs first.
            let mut room = WIDTH - 2.0 * INSET;
            let sides = [
                (Side::Input, &card.inputs, Align2::LEFT_CENTER, INSET),
                (Side::Output, &card.outputs, Align2::RIGHT_CENTER, -INSET),
            ];
            for (side, pin, anchor, inset) in
                sides.into_iter().filter_map(|(side, pins, anchor, inset)| Some((side, pins.get(row)?, anchor, inset)))
            {
                let at = card.pin_at(side, row) + by;
                let color = if side == Side::Input { theme::DIM.lerp_to_gamma(theme::TEXT, 0.5) } else { theme::TEXT };
                room -= self.text(at + vec2(inset, 0.0), anchor, &pin.label, 12.0, color, room) + 4.0;
                self.pin(at, pin.ty);
            }
        }
    }

    pub fn pin(&self, at: Pos2, ty: Type) {
        let (color, corners) = theme::pin_style(ty);
        let (centre, radius, edge) = (self.to_screen * at, 4.3 * self.zoom(), Stroke::new(1.0, theme::BACKDROP));
        self.painter.add(match corners {
            [] => Shape::Circle(CircleShape { center: centre, radius, fill: color, stroke: edge }),
            _ => Shape::convex_polygon(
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

    /// A note near a point of the screen, kept in view.
    pub fn remark(&self, near: Pos2, text: &str, color: Color32) {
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

    /// Returns the width that it took.
    fn text(&self, at: Pos2, anchor: Align2, text: &str, size: f32, color: Color32, room: f32) -> f32 {
        // Half-point steps keep the number of sizes that must be rasterised small.
        let size = (2.0 * size * self.zoom()).floor() / 2.0;
        if size < SMALLEST_TEXT {
            return 0.0;
        }
        let mut job = LayoutJob::simple_singleline(text.into(), FontId::proportional(size), color);
        job.wrap = TextWrapping::truncate_at_width(room.max(0.0) * self.zoom());
        let galley = self.painter.layout_job(job);
        let rect = anchor.anchor_size(self.to_screen * at, galley.size());
        self.painter.galley(rect.min, galley, color);
        rect.width() / self.zoom()
    }
}
