//! Turns gestures into camera moves around a planet, from orbit down to low flight.

use eframe::egui::{self, Key, PointerButton};
use glam::Vec2;

use super::camera::{DEGREES_PER_POINT, zoom_factor};
use crate::document::Camera;
use crate::render::PlanetGeometry;

pub fn navigate(ui: &egui::Ui, response: &egui::Response, camera: &mut Camera, globe: &PlanetGeometry) {
    let [drag, size] = [response.drag_delta(), response.rect.size()].map(|it| Vec2::from(<[f32; 2]>::from(it)));
    let zoom = zoom_factor(ui, response);
    let is_shifted = ui.input(|input| input.modifiers.shift);
    if drag != Vec2::ZERO && (is_shifted || response.dragged_by(PointerButton::Secondary)) {
        camera.heading = (camera.heading + drag.x * DEGREES_PER_POINT).rem_euclid(360.0);
        camera.pitch = (camera.pitch + drag.y * DEGREES_PER_POINT).clamp(2.0, 89.9);
    } else if drag != Vec2::ZERO {
        // The ground follows the pointer, as far as it can when seen from low down.
        let metres = drag * globe.view(camera, size.max(Vec2::ONE)).pixel_angle() * camera.distance;
        *camera = globe.rolled(camera, Vec2::new(-metres.x, metres.y / camera.pitch.to_radians().sin().max(0.3)));
    } else if zoom != 1.0 {
        // The view tips up towards the horizon on the way down, and back on the way up.
        let suited = |distance: f32| 15.0 + 74.9 * (distance / globe.radius).sqrt().min(1.0);
        let distance = (camera.distance / zoom).clamp(1e-4 * globe.radius, 30.0 * globe.radius);
        camera.pitch = (camera.pitch + suited(distance) - suited(camera.distance)).clamp(2.0, 89.9);
        camera.distance = distance;
    }
    let keys = ui.input(|input| {
        let axis = |more, less| f32::from(input.key_down(more)) - f32::from(input.key_down(less));
        let is_plain = !input.modifiers.command && !input.modifiers.alt;
        Vec2::new(axis(Key::D, Key::A), axis(Key::W, Key::S)) * f32::from(is_plain) * input.stable_dt.min(0.25)
    });
    if keys != Vec2::ZERO && response.hovered() && !ui.ctx().egui_wants_keyboard_input() {
        *camera =
            globe.rolled(camera, keys * 0.5 * camera.distance.min(globe.radius) * if is_shifted { 4.0 } else { 1.0 });
        ui.ctx().request_repaint();
    }
}
