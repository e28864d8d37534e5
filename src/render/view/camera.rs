//! A pinhole camera: rays, projection and frustum culling, from the project's orbit camera.
//!
//! Points and boxes are given as the graph knows them, in a flat world. The view lowers them by the Earth's curvature.

use glam::{DVec2, UVec2, Vec2, Vec3, Vec3Swizzles};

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
    /// The land drops by this times the square of its distance from the eye.
    pub curvature: f32,
}

/// A rectangle of a picture, in pixels from its top left.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub struct Window {
    pub corner: UVec2,
    pub size: UVec2,
}

impl Window {
    pub fn whole(size: impl Into<UVec2>) -> Self {
        Self { corner: UVec2::ZERO, size: size.into() }
    }

    /// Its top left and bottom right corners.
    pub fn corners(&self) -> [Vec2; 2] {
        [self.corner.as_vec2(), (self.corner + self.size).as_vec2()]
    }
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
            curvature: 0.0,
        }
    }

    /// The offset from the eye at which a point is seen.
    pub fn offset_to(&self, point: Vec3) -> Vec3 {
        let offset = point - self.eye;
        offset - Vec3::Y * self.curvature * offset.xz().length_squared()
    }

    /// The columns of the matrix from this camera's coordinates, right, down and forward, to those of an earlier one.
    pub fn reprojection_to(&self, earlier: &Self) -> [[f32; 4]; 3] {
        let steps = [self.right, -self.up, self.forward, self.eye - earlier.eye];
        [earlier.right, -earlier.up, earlier.forward].map(|axis| steps.map(|step| step.dot(axis)))
    }

    /// Views with the same bits are the same.
    pub fn bits(&self) -> impl std::hash::Hash + use<> {
        let numbers = [self.eye, self.forward, self.right, self.size.extend(self.curvature)];
        numbers.map(|vector| vector.to_array().map(f32::to_bits))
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
        let inwards = [0, 1, 2, 3].map(|side| rays[side].cross(rays[(side + 1) % 4]));
        Frustum { eye: self.eye, curvature: self.curvature, inwards }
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
        let offset = self.offset_to(point);
        let depth = offset.dot(self.forward);
        let across = Vec2::new(offset.dot(self.right), -offset.dot(self.up));
        (depth > 0.0).then(|| self.size / 2.0 + across / (depth * self.pixel_angle()))
    }
}

/// Roberts' R2 sequence, which covers the unit square evenly after any number of points, and starts in its middle.
pub fn even_sequence(index: u32) -> Vec2 {
    (0.5 + f64::from(index) * DVec2::new(0.754_877_666_246_692_7, 0.569_840_290_998_053_2)).fract().as_vec2()
}

/// The least height of the eye above the ground.
pub fn clearance(camera: &Camera) -> f32 {
    0.02 * camera.distance
}

pub struct Frustum {
    eye: Vec3,
    curvature: f32,
    inwards: [Vec3; 4],
}

impl Frustum {
    pub fn touches(&self, bounds: [Vec3; 2]) -> bool {
        let [mut low, mut high] = bounds.map(|corner| corner - self.eye);
        high.y -= self.curvature * Vec2::ZERO.clamp(low.xz(), high.xz()).length_squared();
        low.y -= self.curvature * low.xz().abs().max(high.xz().abs()).length_squared();
        let is_within = |inward: &Vec3| Vec3::select(inward.cmpgt(Vec3::ZERO), high, low).dot(*inward) >= 0.0;
        self.inwards.iter().all(is_within)
    }
}
