//! Cameras that frame a terrain, and keeping the eye above its ground.

use glam::{Vec2, Vec3};

use super::quadtree::{TerrainBounds, TerrainQuadtree};
use crate::document::Camera;
use crate::raster::Grid;
use crate::render::view::{HALF_DIAGONAL, View, clearance};

impl TerrainBounds {
    /// Looks across the land from above its south-west corner, so that its far edges make the skyline.
    /// On a swatch, looks at the ball. `heights` span the world.
    pub fn default_camera(&self, heights: &Grid) -> Camera {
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
        let [columns, rows] = heights.size().map(|count| (count - 1) as f32);
        let shares = (0..=8).map(|step| 0.06 + 0.025 * step as f32);
        let foreground = shares.map(|share| heights.bilinear(share * columns, (1.0 - share) * rows));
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
    pub fn camera_showing_all(&self, camera: &Camera, size: Vec2) -> Camera {
        let [low, high] = self.range;
        let pitch = camera.pitch.max(25.0);
        let radius = self.extent.length() / 2.0;
        let (sin, cos) = pitch.to_radians().sin_cos();
        let half_view = size / size.length() * HALF_DIAGONAL;
        let fit = (radius / half_view.x).max((radius * sin + (high - low) * cos / 2.0) / half_view.y + radius * cos);
        Camera { target: [0.0, self.base(), 0.0], heading: camera.heading, pitch, distance: 1.05 * fit }
    }
}

impl View {
    /// The eye is lifted clear of the land, and still looks at the target.
    pub fn new(camera: &Camera, size: Vec2, land: &TerrainQuadtree) -> Self {
        let Self { mut eye, forward, right, .. } = Self::unconstrained(camera, size);
        let lift = land.height_at(eye.x, eye.z).map_or(0.0, |ground| (ground + clearance(camera) - eye.y).max(0.0));
        eye.y += lift;
        let curvature = land.bounds.curvature();
        let to_target = forward * camera.distance;
        let drop = lift + curvature * to_target.with_y(0.0).length_squared();
        let forward = (to_target - Vec3::Y * drop).normalize_or(forward);
        Self { eye, forward, right, up: right.cross(forward), size, curvature }
    }
}
