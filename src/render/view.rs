//! From an orbit camera to rays, and the framing of a terrain that has no camera yet.

use glam::{Vec2, Vec3};

use super::land::Land;
use crate::document::Camera;

/// Half the field of view across the picture's diagonal, as a tangent: about a 35 mm lens.
const HALF_DIAGONAL: f32 = 0.62;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    pub eye: Vec3,
    pub forward: Vec3,
    pub right: Vec3,
    pub up: Vec3,
    /// The picture's size in pixels.
    pub size: Vec2,
}

impl View {
    /// The eye is lifted clear of the land, and still looks at the target.
    pub fn new(camera: &Camera, size: Vec2, land: &Land) -> Self {
        let (heading, pitch) = (camera.heading.to_radians(), camera.pitch.clamp(-89.0, 89.9).to_radians());
        let ahead = Vec3::new(heading.sin(), 0.0, -heading.cos());
        let forward = ahead * pitch.cos() - Vec3::Y * pitch.sin();
        let mut eye = Vec3::from(camera.target) - forward * camera.distance;
        let clearance = (0.02 * camera.distance).max(0.1 * land.cell());
        let lift = land.height_at(eye.x, eye.z).map_or(0.0, |ground| (ground + clearance - eye.y).max(0.0));
        eye.y += lift;
        let forward = (forward * camera.distance - Vec3::Y * lift).normalize_or(forward);
        let right = ahead.cross(Vec3::Y);
        Self { eye, forward, right, up: right.cross(forward), size }
    }

    /// The angle that a pixel in the middle spans, in radians.
    pub fn pixel_angle(&self) -> f32 {
        2.0 * HALF_DIAGONAL / self.size.length()
    }

    /// The direction through a point of the picture, in pixels from its top left. Its forward part is 1.
    pub fn ray(&self, pixel: Vec2) -> Vec3 {
        let offset = (pixel - self.size / 2.0) * self.pixel_angle();
        self.forward + self.right * offset.x - self.up * offset.y
    }

    /// Where a point falls in the picture, unless it is behind the eye.
    pub fn project(&self, point: Vec3) -> Option<Vec2> {
        let (offset, depth) = (point - self.eye, (point - self.eye).dot(self.forward));
        let across = Vec2::new(offset.dot(self.right), -offset.dot(self.up));
        (depth > 0.0).then(|| self.size / 2.0 + across / (depth * self.pixel_angle()))
    }
}

impl Land {
    /// Looks across the land from above its south-west corner, so that its far edges make the skyline.
    /// On a swatch, looks at the ball.
    pub fn first_camera(&self) -> Camera {
        const PITCH: f32 = 12.0;
        if self.ball_radius > 0.0 {
            return Camera {
                target: [0.0, 0.7 * self.ball_radius, 0.0],
                heading: 25.0,
                pitch: 30.0,
                distance: 6.6 * self.ball_radius,
            };
        }
        let [low, high] = self.range;
        let along = |share: f32| Vec2::new(-self.extent.x, self.extent.y) * share;
        let foreground =
            (0..=8).map(|step| along(0.44 - 0.025 * step as f32)).filter_map(|place| self.height_at(place.x, place.y));
        let altitude = (foreground.fold(low, f32::max) + 0.25 * (high - low)).max(high) + 0.012 * self.extent.length();
        // The camera turns about the place where its axis comes down to the land's middle height.
        let distance = ((altitude - (low + high) / 2.0) / PITCH.to_radians().sin()).min(0.5 * self.extent.length());
        let target = along(0.44 - distance * PITCH.to_radians().cos() / self.extent.length());
        let level = altitude - distance * PITCH.to_radians().sin();
        Camera {
            target: [target.x, level, target.y],
            heading: self.extent.x.atan2(self.extent.y).to_degrees(),
            pitch: PITCH,
            distance,
        }
    }

    /// Shows the whole block, from the direction that `camera` looks in.
    pub fn whole_from(&self, camera: &Camera, size: Vec2) -> Camera {
        let [low, high] = self.range;
        let pitch = camera.pitch.max(25.0);
        let radius = self.extent.length() / 2.0;
        let (sin, cos) = pitch.to_radians().sin_cos();
        let half_view = size / size.length() * HALF_DIAGONAL;
        let fit = (radius / half_view.x).max((radius * sin + (high - low) * cos / 2.0) / half_view.y + radius * cos);
        Camera { target: [0.0, self.base(), 0.0], heading: camera.heading, pitch, distance: 1.05 * fit }
    }
}
