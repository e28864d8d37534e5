//! A planet's shape, and the cameras around it.
//!
//! Its top is the origin, where it lies as the flat world does. Elsewhere a camera's heading and pitch are in the
//! frame that the shortest roll from the top has carried there.

use std::sync::Arc;

use glam::{Quat, Vec2, Vec3, Vec3Swizzles};

use crate::cache::Shared;
use crate::document::Camera;
use crate::eval::{EvalError, Evaluator, Field, SampleRegion};
use crate::render::pass::RenderContext;
use crate::render::view::{HALF_DIAGONAL, View, clearance};
use crate::task::Task;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlanetGeometry {
    pub radius: f32,
    /// The lowest and highest ground that a survey found.
    pub range: [f32; 2],
}

impl PlanetGeometry {
    /// `shape` is the height on the charts of `node-library/common/4-globe.wgsl`.
    pub fn measure(evaluator: &mut Evaluator, shape: &Field, radius: f32, task: &Task) -> Result<Self, EvalError> {
        const SIDE: u32 = 128;
        let step = 2.1 * radius / SIDE as f32;
        let mut range = [f32::MAX, f32::MIN];
        for chart in 0..6 {
            let first = Vec2::new((chart % 3 - 1) as f32, (chart / 3) as f32) * 4.0 * radius / step - SIDE as f32 / 2.0;
            let region = SampleRegion {
                first: first.into(),
                step: [step; 2],
                size: [SIDE; 2],
                footprint: step / 64.0,
                period: [0.0; 2],
            };
            let [low, high] = evaluator.grid_of(shape, region, task)?.range();
            range = [range[0].min(low), range[1].max(high)];
        }
        Ok(Self { radius, range })
    }

    pub fn centre(&self) -> Vec3 {
        Vec3::NEG_Y * self.radius
    }

    fn up_at(&self, point: Vec3) -> Vec3 {
        (point - self.centre()).normalize_or(Vec3::Y)
    }

    /// The camera's view, even if its eye is below the ground.
    pub fn view(&self, camera: &Camera, size: Vec2) -> View {
        let flat = View::unconstrained(camera, size);
        let target = Vec3::from(camera.target);
        let turn = Quat::from_rotation_arc(Vec3::Y, self.up_at(target));
        let forward = turn * flat.forward;
        View { eye: target - forward * camera.distance, forward, right: turn * flat.right, up: turn * flat.up, ..flat }
    }

    /// The camera's view with the eye lifted clear of the ground, and of a sea at this level. `ground_below` keeps the
    /// height under the eye, which a real-time frame takes from an earlier one.
    pub fn clear_view(
        &self,
        context: &mut RenderContext,
        (shape, sea): (&Arc<Field>, f32),
        camera: &Camera,
        size: Vec2,
        ground_below: &Shared<f32>,
    ) -> Result<View, EvalError> {
        let view = self.view(camera, size);
        let up = self.up_at(view.eye);
        let place = self.chart_position(up).into();
        let (shape, found) = (shape.clone(), ground_below.clone());
        // From far above it all, the ground cannot matter.
        let [low, high] = self.range;
        let is_near = view.eye.distance(self.centre()) - self.radius < 2.0 * high - low + clearance(camera);
        if is_near || !context.is_real_time() {
            context.load("ground below the eye", move |context| {
                let height = context.evaluator.sample_window(&shape, place, [1.0; 2], [1; 2], &context.task)?[0];
                *found.lock() = height;
                Ok(())
            })?;
        }
        let ground = *ground_below.lock();
        let altitude = view.eye.distance(self.centre()) - self.radius;
        let lift = (ground.max(sea) + clearance(camera).max(1e-5 * self.radius) - altitude).clamp(0.0, self.radius);
        Ok(View { eye: view.eye + up * lift, ..view })
    }

    /// The position of a direction on the chart that faces it most.
    fn chart_position(&self, up: Vec3) -> Vec2 {
        let (column, it) = [(0.0, up), (1.0, up.zxy()), (-1.0, up.yzx())]
            .into_iter()
            .fold((0.0, up), |best, next| if next.1.y.abs() > best.1.y.abs() { next } else { best });
        let middle = Vec2::new(column, f32::from(it.y < 0.0));
        self.radius * (4.0 * middle + 2.0 * Vec2::new(it.x * it.y.signum(), it.z) / (1.0 + it.y.abs()))
    }

    /// Shows all of it, from above the camera's target.
    pub fn camera_showing_all(&self, camera: &Camera, size: Vec2) -> Camera {
        let half_view = HALF_DIAGONAL * size.min_element() / size.length();
        Camera { pitch: 89.9, distance: (self.radius * 1.12 / half_view.atan().sin()) - self.radius, ..*camera }
    }

    /// Carries a camera over the surface, by these metres to its right and ahead, without turning it.
    pub fn rolled(&self, camera: &Camera, by: Vec2) -> Camera {
        let up = self.up_at(camera.target.into());
        let right = self.view(camera, Vec2::ONE).right;
        let roll = Quat::from_scaled_axis(up.cross(right * by.x + up.cross(right) * by.y) / self.radius);
        let target = self.centre() + roll * (Vec3::from(camera.target) - self.centre());
        let right = Quat::from_rotation_arc(Vec3::Y, self.up_at(target)).inverse() * (roll * right);
        Camera { target: target.into(), heading: right.z.atan2(right.x).to_degrees().rem_euclid(360.0), ..*camera }
    }
}
