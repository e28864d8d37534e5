//! Converts between the world and the screen, in the 3D view and in the map alike, and draws lines along the ground.

use std::f32::consts::TAU;

use eframe::egui::emath::RectTransform;
use eframe::egui::{self, Align2, Color32, Pos2, Rect, Stroke};
use glam::{Vec2, Vec3, Vec3Swizzles};

use super::overlay;
use crate::editor::ground_heights::GroundHeights;
use crate::render::View;

#[derive(Clone, Copy)]
pub enum Lens {
    Perspective(View),
    /// From metres east and south.
    Map(RectTransform),
}

/// A drag keeps a copy from when it began, so that it does not chase the land that it is changing.
#[derive(Clone)]
pub struct Projection {
    pub lens: Lens,
    pub ground: GroundHeights,
    /// The picture, on the screen.
    pub rect: Rect,
}

/// A place on the map, at a height.
pub fn raised(place: Vec2, height: f32) -> Vec3 {
    place.extend(height).xzy()
}

impl Projection {
    pub fn on_ground(&self, place: Vec2) -> Vec3 {
        raised(place, self.ground.at(place))
    }

    /// `None` behind the eye, and so far off the screen that a line to it could not be drawn.
    pub fn to_screen(&self, point: Vec3) -> Option<Pos2> {
        let at = match self.lens {
            Lens::Perspective(view) => self.rect.min + egui::Vec2::from(view.project(point)?.to_array()),
            Lens::Map(transform) => transform * Pos2::from(point.xz().to_array()),
        };
        self.rect.expand(1e5).contains(at).then_some(at)
    }

    /// The ground that shows at a point of the screen.
    pub fn ground_under(&self, pointer: Pos2) -> Option<Vec3> {
        match (self.lens, &self.ground) {
            (Lens::Perspective(view), GroundHeights::Mesh(land)) => land.ray_cast(view.eye, self.ray(view, pointer)),
            _ => self.level_under(pointer, 0.0).map(|point| self.on_ground(point.xz())),
        }
    }

    /// Where the pointer meets a level plane. Near the horizon it would run away, so there it meets nothing.
    pub fn level_under(&self, pointer: Pos2, height: f32) -> Option<Vec3> {
        match self.lens {
            Lens::Perspective(view) => {
                let ray = self.ray(view, pointer).normalize();
                let distance = (height - view.eye.y) / ray.y;
                (distance > 0.0 && ray.y.abs() > 0.01).then(|| view.eye + ray * distance)
            }
            Lens::Map(transform) => Some(raised(<[f32; 2]>::from(transform.inverse() * pointer).into(), height)),
        }
    }

    fn ray(&self, view: View, pointer: Pos2) -> Vec3 {
        view.ray(<[f32; 2]>::from(pointer - self.rect.min).into())
    }

    /// The metres that one point of the screen spans, at a point of the world.
    pub fn scale_at(&self, point: Vec3) -> f32 {
        match self.lens {
            Lens::Perspective(view) => (point - view.eye).dot(view.forward).max(1e-3) * view.pixel_angle(),
            Lens::Map(transform) => 1.0 / transform.scale().x,
        }
    }

    /// The metres that a point of the world rises, when it is dragged up the screen by one point.
    pub fn rise_at(&self, point: Vec3) -> f32 {
        self.scale_at(point) / if let Lens::Perspective(view) = self.lens { view.up.y.max(0.7) } else { 2.0 }
    }

    /// Draws a line with a dark edge, which shows on any land.
    pub fn line(&self, ui: &egui::Ui, points: impl Iterator<Item = Vec3>, stroke: Stroke) {
        let points = Vec::from_iter(points.map(|point| self.to_screen(point)));
        let edge = Stroke::new(stroke.width + 1.8, Color32::from_black_alpha(stroke.color.a() / 2));
        for run in points.split(Option::is_none) {
            for stroke in [edge, stroke] {
                ui.painter_at(self.rect).line(run.iter().flatten().copied().collect(), stroke);
            }
        }
    }

    pub fn drape(&self, ui: &egui::Ui, places: impl Iterator<Item = Vec2>, stroke: Stroke) {
        self.line(ui, places.map(|place| self.on_ground(place)), stroke);
    }

    /// Drapes straight sides from each corner to the next.
    pub fn drape_sides(&self, ui: &egui::Ui, corners: &[Vec2], stroke: Stroke) {
        let side =
            |pair: &[Vec2]| (0..=48u8).map(|step| pair[0].lerp(pair[1], f32::from(step) / 48.0)).collect::<Vec<_>>();
        self.drape(ui, corners.windows(2).flat_map(side), stroke);
    }

    pub fn drape_rectangle(&self, ui: &egui::Ui, centre: Vec2, size: Vec2, turn: Vec2, stroke: Stroke) {
        let corners = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5], [-0.5, -0.5]];
        self.drape_sides(ui, &corners.map(|corner| centre + turn.rotate(Vec2::from(corner) * size)), stroke);
    }

    pub fn drape_circle(&self, ui: &egui::Ui, centre: Vec2, radius: f32, stroke: Stroke) {
        self.drape(ui, (0..=96u8).map(|step| centre + Vec2::from_angle(f32::from(step) / 96.0 * TAU) * radius), stroke);
    }

    pub fn label(&self, ui: &egui::Ui, at: Pos2, anchor: Align2, text: String) {
        overlay::label(ui, self.rect, at, anchor, text);
    }
}
