//! One small widget on the land that can be dragged, and the drag itself, in the world's own units.

use eframe::egui::{self, Color32, CursorIcon, PointerButton, Pos2, Rect, Response, Sense, Shape, Stroke, vec2};
use eframe::egui::{WidgetInfo, WidgetType};
use glam::{Vec2, Vec3, Vec3Swizzles};

use super::projection::Projection;
use crate::editor::theme;

/// How far apart knobs are kept on the screen, when their places in the world are closer.
pub const KNOB_SPACING: f32 = 22.0;

#[derive(Clone, Copy, PartialEq)]
pub enum KnobShape {
    Dot,
    SelectedDot,
    /// Stands for a point that is not there yet.
    SmallDot,
    Square,
    Diamond,
    UpAndDown,
}

/// `name` identifies it, to screen readers too. It is `None` off the screen.
pub fn knob(ui: &egui::Ui, projection: &Projection, at: Pos2, shape: KnobShape, name: &str) -> Option<Response> {
    if !projection.rect.contains(at) {
        return None;
    }
    let side = if shape == KnobShape::SmallDot { 13.0 } else { 18.0 };
    let cursor = if shape == KnobShape::UpAndDown { CursorIcon::ResizeVertical } else { CursorIcon::Grab };
    let area = Rect::from_center_size(at, egui::Vec2::splat(side));
    let response = ui.interact(area, ui.id().with(name), Sense::CLICK | Sense::DRAG).on_hover_cursor(cursor);
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, format!("Handle {name}")));
    let is_lit = response.hovered() || response.dragged() || shape == KnobShape::SelectedDot;
    let fill = if is_lit { Color32::WHITE } else { theme::ACCENT };
    let edge = Stroke::new(1.2, Color32::from_black_alpha(200));
    let polygon = |corners: &[[f32; 2]]| {
        Shape::convex_polygon(corners.iter().map(|&[x, y]| at + vec2(x, y)).collect(), fill, edge)
    };
    let painter = ui.painter_at(projection.rect);
    match shape {
        KnobShape::Dot => _ = painter.circle(at, 5.5, fill, edge),
        KnobShape::SelectedDot => _ = painter.circle(at, 6.5, fill, Stroke::new(2.0, theme::ACCENT)),
        KnobShape::SmallDot => _ = painter.circle(at, 3.2, Color32::from_black_alpha(160), Stroke::new(1.2, fill)),
        KnobShape::Square => _ = painter.add(polygon(&[[-4.5, -4.5], [4.5, -4.5], [4.5, 4.5], [-4.5, 4.5]])),
        KnobShape::Diamond => _ = painter.add(polygon(&[[0.0, -7.0], [7.0, 0.0], [0.0, 7.0], [-7.0, 0.0]])),
        KnobShape::UpAndDown => {
            painter.add(polygon(&[[0.0, -8.5], [5.5, -1.2], [-5.5, -1.2]]));
            painter.add(polygon(&[[0.0, 8.5], [-5.5, 1.2], [5.5, 1.2]]));
        }
    }
    Some(response)
}

/// A drag of a knob, for as long as the button is held. All of it is measured from how things were when it began.
pub struct KnobDrag {
    projection: Projection,
    /// Where the knob was, in the world and on the screen.
    pub start: Vec3,
    start_on_screen: Pos2,
    pressed_at: Pos2,
}

impl KnobDrag {
    pub fn begin(response: &Response, projection: &Projection, start: Vec3) -> Option<Self> {
        let pressed_at = response.ctx.input(|input| input.pointer.press_origin())?;
        response.drag_started_by(PointerButton::Primary).then(|| Self {
            projection: projection.clone(),
            start,
            start_on_screen: projection.to_screen(start).unwrap_or(response.rect.center()),
            pressed_at,
        })
    }

    /// How far the pointer has gone, or `None` once the drag is over.
    pub fn travel(&self, ui: &egui::Ui) -> Option<egui::Vec2> {
        let pointer = ui.input(|input| input.pointer.clone());
        let is_on = pointer.primary_down() || pointer.primary_released();
        pointer.interact_pos().filter(|_| is_on).map(|at| at - self.pressed_at)
    }

    /// The knob's new place, if it slides at its own height.
    pub fn level_place(&self, travel: egui::Vec2) -> Option<Vec2> {
        let under = |at: Pos2| self.projection.level_under(at, self.start.y);
        // The difference cancels the curve of the Earth, which the plane lacks.
        Some((self.start + under(self.start_on_screen + travel)? - under(self.start_on_screen)?).xz())
    }

    /// The knob's new place, if it slides over the ground.
    pub fn ground_place(&self, travel: egui::Vec2) -> Option<Vec2> {
        let under = |at: Pos2| self.projection.ground_under(at).map(Vec3::xz);
        // A knob that is hidden behind a hill would jump onto that hill.
        let is_in_sight =
            under(self.start_on_screen).is_some_and(|seen| seen.distance(self.start.xz()) < 30.0 * self.grain());
        under(self.start_on_screen + travel).filter(|_| is_in_sight).or_else(|| self.level_place(travel))
    }

    pub fn rise(&self, travel: egui::Vec2) -> f32 {
        -travel.y * self.projection.rise_at(self.start)
    }

    /// The least change in metres that the pointer can make.
    pub fn grain(&self) -> f32 {
        self.projection.scale_at(self.start)
    }
}
