//! A pinhole camera: rays, projection and frustum culling, from the project's orbit camera.

use glam::{Vec2, Vec3, Vec3Swizzles};

use crate::document::Camera;

/// Half the field of view across the picture's diagonal, as a tangent: about a 35 mm lens.
pub const HALF_DIAGONAL: f32 = 0.62;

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
    /// Where the camera says, even below the ground.
    pub fn unconstrained(camera: &Camera, size: Vec2) -> Self {
        let heading = camera.heading.to_radians();
        let pitch = camera.pitch.clamp(-89.0, 89.9).to_radians();
        let ahead = Vec3::new(heading.sin(), 0.0, -heading.cos());
        let forward = ahead * pitch.cos() - Vec3::Y * pitch.sin();
        let right = ahead.cross(Vec3::Y);
        Self {
            eye: Vec3::from(camera.target) - forward * camera.distance,
            forward,
            right,
            up: right.cross(forward),
            size,
        }
    }

    /// The way that it faces on the map.
    pub fn ahead(&self) -> Vec2 {
        Vec3::Y.cross(self.right).xz()
    }

    /// The size in metres of a pixel at the nearest part of a box, whichever way the camera faces.
    pub fn pixel_size_at(&self, [low, high]: [Vec3; 2]) -> f32 {
        (self.pixel_angle() * self.eye.distance(self.eye.clamp(low, high))).max(1e-9)
    }

    /// The steepest slope from the eye up to any part of a box.
    pub fn steepest_to(&self, [low, high]: [Vec3; 2]) -> f32 {
        let rise = high.y - self.eye.y;
        let [low, high] = [low, high].map(|corner| (corner - self.eye).xz());
        let run = if rise > 0.0 { Vec2::ZERO.clamp(low, high) } else { low.abs().max(high.abs()) };
        rise / run.length().max(1e-9)
    }

    /// The frustum around a rectangle of the picture, with a pixel to spare.
    pub fn frustum(&self, [first, last]: [Vec2; 2]) -> Frustum {
        let first = first - 1.0;
        let last = last + 1.0;
        let rays = [first, first.with_x(last.x), last, last.with_x(first.x)].map(|corner| self.ray(corner));
        Frustum { eye: self.eye, inwards: [0, 1, 2, 3].map(|side| rays[side].cross(rays[(side + 1) % 4])) }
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
        let offset = point - self.eye;
        let depth = (point - self.eye).dot(self.forward);
        let across = Vec2::new(offset.dot(self.right), -offset.dot(self.up));
        (depth > 0.0).then(|| self.size / 2.0 + across / (depth * self.pixel_angle()))
    }
}

/// The least height of the eye above the ground.
pub fn clearance(camera: &Camera) -> f32 {
    0.02 * camera.distance
}

pub struct Frustum {
    eye: Vec3,
    inwards: [Vec3; 4],
}

impl Frustum {
    pub fn touches(&self, [low, high]: [Vec3; 2]) -> bool {
        let is_within =
            |inward: &Vec3| (Vec3::select(inward.cmpgt(Vec3::ZERO), high, low) - self.eye).dot(*inward) >= 0.0;
        self.inwards.iter().all(is_within)
    }
}
