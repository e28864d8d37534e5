//! Moves the camera over flat terrain, in orbit, fly and walk modes. However it moves, the eye stays above the ground.

use eframe::egui::{self, Key, PointerButton};
use glam::{Vec2, Vec3, Vec3Swizzles};

use crate::document::Camera;
use crate::render::{TerrainQuadtree, View};

pub const EYE_HEIGHT: f32 = 1.7;
pub const DEGREES_PER_POINT: f32 = 0.25;
const WALKING_SPEED: f32 = 3.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum NavigationMode {
    #[default]
    Orbit,
    Fly,
    Walk,
}

#[derive(Default)]
pub struct CameraController {
    pub mode: NavigationMode,
    /// The logarithm of how much faster than usual it flies or walks.
    log_speed: f32,
}

/// The terrain that the camera moves over, and the rectangle of the screen that shows it.
#[derive(Clone, Copy)]
pub struct TerrainView<'a> {
    pub land: &'a TerrainQuadtree,
    /// The picture, on the screen.
    pub rect: egui::Rect,
}

impl TerrainView<'_> {
    pub fn view(&self, camera: &Camera) -> View {
        View::new(camera, Vec2::from(<[f32; 2]>::from(self.rect.size())).max(Vec2::ONE), self.land)
    }

    /// The ground that shows at a point of the screen.
    pub fn ground_at(&self, camera: &Camera, point: egui::Pos2) -> Option<Vec3> {
        let view = self.view(camera);
        self.land.ray_cast(view.eye, view.ray(<[f32; 2]>::from(point - self.rect.min).into()))
    }

    fn ground_below(&self, place: Vec3) -> f32 {
        self.land.height_at(place.x, place.z).unwrap_or(self.land.bounds.range[0])
    }
}

/// The zoom that the wheel or a pinch asks for in this frame, over a handle too. Above 1 is nearer.
pub fn zoom_factor(ui: &egui::Ui, response: &egui::Response) -> f32 {
    if response.contains_pointer() {
        ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y * 0.0025).exp())
    } else {
        1.0
    }
}

fn forward_of(camera: &Camera) -> Vec3 {
    let heading = camera.heading.to_radians();
    let pitch = camera.pitch.to_radians();
    Vec3::new(heading.sin() * pitch.cos(), -pitch.sin(), -heading.cos() * pitch.cos())
}

/// Turns the camera to look at a spot, without moving the eye.
fn look_at(camera: &mut Camera, eye: Vec3, spot: Vec3) {
    let towards = spot - eye;
    let heading = towards.x.atan2(-towards.z).to_degrees();
    let pitch = -towards.normalize().y.asin().to_degrees();
    *camera = Camera { target: spot.into(), heading, pitch, distance: towards.length() };
}

impl CameraController {
    /// Changes the mode. A walk starts at `spot`, or else at what the camera looks at.
    pub fn set_mode(
        &mut self,
        mode: NavigationMode,
        camera: &mut Camera,
        terrain: TerrainView<'_>,
        spot: Option<Vec3>,
    ) {
        let view = terrain.view(camera);
        let was = std::mem::replace(&mut self.mode, mode);
        let ahead = terrain.land.ray_cast(view.eye, view.forward);
        match mode {
            NavigationMode::Orbit if was != mode => {
                if let Some(spot) = ahead {
                    look_at(camera, view.eye, spot);
                }
            }
            NavigationMode::Orbit => {}
            NavigationMode::Fly => self.place_eye(camera, view.eye, terrain),
            NavigationMode::Walk => {
                camera.pitch = 0.0;
                self.place_eye(camera, spot.or(ahead).unwrap_or(camera.target.into()), terrain);
            }
        }
    }

    /// Puts the eye at a place, or as near as the ground allows.
    fn place_eye(&mut self, camera: &mut Camera, mut eye: Vec3, terrain: TerrainView<'_>) {
        if self.mode == NavigationMode::Walk {
            let place = terrain.land.bounds.nearest(eye.xz());
            eye.x = place.x;
            eye.z = place.y;
        }
        let ground = terrain.ground_below(eye);
        eye.y =
            if self.mode == NavigationMode::Walk { ground + EYE_HEIGHT } else { eye.y.max(ground + 0.1 * EYE_HEIGHT) };
        if self.mode != NavigationMode::Orbit {
            camera.distance = 4.0 * (eye.y - ground);
        }
        camera.target = (eye + forward_of(camera) * camera.distance).into();
    }

    /// With `turns_with_primary` off, that button has another use, and only the middle one turns.
    pub fn navigate(
        &mut self,
        ui: &egui::Ui,
        response: &egui::Response,
        camera: &mut Camera,
        terrain: TerrainView<'_>,
        turns_with_primary: bool,
    ) {
        let drag = Vec2::from(<[f32; 2]>::from(response.drag_delta()));
        let is_dragged = drag != Vec2::ZERO && (turns_with_primary || !response.dragged_by(PointerButton::Primary));
        let view = terrain.view(camera);
        let scroll = zoom_factor(ui, response);
        let shift = ui.input(|input| input.modifiers.shift);
        let under_pointer = |camera: &Camera| terrain.ground_at(camera, response.hover_pos()?);
        if self.mode != NavigationMode::Orbit {
            self.log_speed = (self.log_speed + scroll.ln()).clamp(-4.0, 6.0);
            if is_dragged {
                camera.heading = (camera.heading + drag.x * 0.6 * DEGREES_PER_POINT).rem_euclid(360.0);
                camera.pitch = (camera.pitch + drag.y * 0.6 * DEGREES_PER_POINT).clamp(-85.0, 89.9);
            }
            // The land was coarse where a walker came down, and has been refined since.
            let is_adrift = (view.eye.y - terrain.ground_below(view.eye) - EYE_HEIGHT).abs() > 0.1;
            if is_dragged || self.mode == NavigationMode::Walk && is_adrift {
                self.place_eye(camera, view.eye, terrain);
            }
        } else if is_dragged && (shift || response.dragged_by(PointerButton::Secondary)) {
            // The ground follows the pointer, as far as it can when seen from low down.
            let metres = drag * view.pixel_angle() * camera.distance;
            let by =
                Vec3::Y.cross(view.right) * metres.y / camera.pitch.to_radians().sin().max(0.3) - view.right * metres.x;
            camera.target = (Vec3::from(camera.target) + by).into();
        } else if is_dragged {
            camera.heading = (camera.heading + drag.x * DEGREES_PER_POINT).rem_euclid(360.0);
            camera.pitch = (camera.pitch + drag.y * DEGREES_PER_POINT).clamp(-30.0, 89.9);
        } else if scroll != 1.0 {
            // Closing in on the ground under the pointer keeps that spot still, and never dives through it.
            let size = terrain.land.bounds.extent.length();
            let target = Vec3::from(camera.target);
            let distance = (camera.distance / scroll).clamp((size * 1e-5).min(0.5), (size * 20.0).max(2e5));
            camera.target =
                under_pointer(camera).map_or(target, |spot| spot.lerp(target, distance / camera.distance)).into();
            camera.distance = distance;
        } else if let Some(spot) =
            (response.double_clicked() && turns_with_primary).then(|| under_pointer(camera)).flatten()
        {
            look_at(camera, view.eye, spot);
        }
        if (response.hovered() || response.dragged()) && !ui.ctx().egui_wants_keyboard_input() {
            self.move_with_keys(ui, camera, terrain);
        }
    }

    fn move_with_keys(&mut self, ui: &egui::Ui, camera: &mut Camera, terrain: TerrainView<'_>) {
        let modifiers = ui.input(|input| input.modifiers);
        let seconds = ui.input(|input| input.stable_dt.min(0.25));
        let keys = ui.input(|input| {
            let axis = |more, less| f32::from(input.key_down(more)) - f32::from(input.key_down(less));
            Vec3::new(axis(Key::D, Key::A), axis(Key::E, Key::Q), axis(Key::W, Key::S))
        });
        if modifiers.command || modifiers.alt || keys == Vec3::ZERO {
            return;
        }
        // Rising from a walk is taking off.
        if self.mode == NavigationMode::Walk && keys.y > 0.0 {
            self.mode = NavigationMode::Fly;
        }
        let view = terrain.view(camera);
        let (ahead, speed) = match self.mode {
            NavigationMode::Walk => (Vec3::Y.cross(view.right), WALKING_SPEED),
            _ => (view.forward, (view.eye.y - terrain.ground_below(view.eye)).max(WALKING_SPEED)),
        };
        let step = (view.right * keys.x + Vec3::Y * keys.y + ahead * keys.z) * speed * self.log_speed.exp() * seconds;
        self.place_eye(camera, view.eye + step * if modifiers.shift { 4.0 } else { 1.0 }, terrain);
        ui.ctx().request_repaint();
    }
}
