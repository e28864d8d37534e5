//! The 3D view: shows the preview's picture, and turns gestures into camera moves.

use eframe::egui::{
    self, Align2, Color32, FontId, PointerButton, Rect, Sense, TextureHandle, TextureOptions, pos2, vec2,
};
use glam::{Vec2, Vec3};

use super::preview::{Preview, Subject};
use super::session::Session;
use super::theme;
use crate::document::Camera;
use crate::render::{Land, View};

pub const HINT: &str = "Drag to orbit  ·  Right-drag or Shift-drag to pan  ·  Scroll to zoom  ·  Double-click to centre  ·  Home shows it all";

const DEGREES_PER_POINT: f32 = 0.25;

#[derive(Default)]
pub struct Viewport {
    /// The texture, and which of the preview's pictures it holds.
    texture: Option<(TextureHandle, u64)>,
    size: Vec2,
}

impl Viewport {
    pub fn ui(&mut self, ui: &mut egui::Ui, session: &mut Session, preview: &mut Preview) {
        let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Image, true, "Terrain"));
        self.size = Vec2::new(rect.width(), rect.height()).max(Vec2::ONE);
        if let (Some(camera), Some(land)) = (&mut session.camera, &preview.land) {
            navigate(ui, &response, camera, land, self.size);
        }
        let largest = ui.input(|input| input.max_texture_side) as f32;
        let size = (self.size * ui.pixels_per_point().min(largest / self.size.max_element())).round().as_uvec2().into();
        preview.show(Subject {
            network: session.network().clone(),
            folder: session.project().folder().into(),
            camera: session.camera,
            size,
        });

        let painter = ui.painter_at(rect);
        painter.rect_filled(rect, 0.0, theme::BACKDROP);
        if let Some(picture) = &preview.picture {
            if self.texture.as_ref().is_none_or(|(_, number)| *number != preview.pictures) {
                let image = egui::ColorImage::from_rgba_premultiplied(
                    picture.size.map(|side| side as usize),
                    picture.pixels.as_flattened(),
                );
                self.texture =
                    Some((ui.ctx().load_texture("terrain", image, TextureOptions::LINEAR), preview.pictures));
            }
            let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
            self.texture.iter().for_each(|(texture, _)| _ = painter.image(texture.id(), rect, whole, Color32::WHITE));
        } else if preview.failure.is_none() {
            painter.text(
                rect.center(),
                Align2::CENTER_CENTER,
                "Raising the land…",
                FontId::proportional(15.0),
                theme::DIM,
            );
        }
        if let Some(failure) = &preview.failure {
            let lead = if preview.picture.is_some() { "Showing the last good picture" } else { "Nothing to show" };
            let text = painter.layout(
                format!("{lead}: {}", failure.message),
                FontId::proportional(13.5),
                theme::ERROR,
                rect.width() - 44.0,
            );
            let corner = rect.left_bottom() + vec2(22.0, -18.0 - text.size().y);
            painter.rect_filled(
                Rect::from_min_size(corner, text.size()).expand2(vec2(10.0, 7.0)),
                4.0,
                theme::BACKDROP.gamma_multiply(0.92),
            );
            painter.galley(corner, text, theme::ERROR);
        }
    }

    pub fn show_all(&self, session: &mut Session, preview: &Preview) {
        if let (Some(camera), Some(land)) = (&mut session.camera, &preview.land) {
            *camera = land.whole_from(camera, self.size);
        }
    }
}

fn navigate(ui: &egui::Ui, response: &egui::Response, camera: &mut Camera, land: &Land, size: Vec2) {
    let view = View::new(camera, size, land);
    let drag = Vec2::new(response.drag_delta().x, response.drag_delta().y);
    let mut target = Vec3::from(camera.target);
    let under_pointer = || {
        let pointer = response.hover_pos()? - response.rect.min;
        land.hit(view.eye, view.ray(Vec2::new(pointer.x, pointer.y)))
    };
    if drag != Vec2::ZERO && (response.dragged_by(PointerButton::Secondary) || ui.input(|input| input.modifiers.shift))
    {
        // The ground follows the pointer, as far as it can when seen from low down.
        let metres = drag * view.pixel_angle() * camera.distance;
        target +=
            Vec3::Y.cross(view.right) * metres.y / camera.pitch.to_radians().sin().max(0.3) - view.right * metres.x;
    } else if drag != Vec2::ZERO {
        camera.heading = (camera.heading + drag.x * DEGREES_PER_POINT).rem_euclid(360.0);
        camera.pitch = (camera.pitch + drag.y * DEGREES_PER_POINT).clamp(-30.0, 89.9);
    }
    let zoom = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y * 0.0025).exp());
    if response.hovered() && zoom != 1.0 {
        // Closing in on the ground under the pointer keeps that spot still, and never dives through it.
        let distance = (camera.distance / zoom).clamp(land.extent.length() * 1e-5, land.extent.length() * 20.0);
        target = under_pointer().map_or(target, |spot| spot.lerp(target, distance / camera.distance));
        camera.distance = distance;
    }
    if let Some(spot) = response.double_clicked().then(under_pointer).flatten() {
        let towards = spot - view.eye;
        camera.heading = towards.x.atan2(-towards.z).to_degrees();
        (target, camera.distance, camera.pitch) = (spot, towards.length(), -towards.normalize().y.asin().to_degrees());
    }
    camera.target = target.into();
}
