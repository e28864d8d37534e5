//! Looks inside a frame, for tests and benchmarks.

use glam::{UVec2, Vec2, Vec4};

use super::frame::{PreparedView, RenderRequest};
use super::post::Destination;
use super::renderer::{Renderer, StillTile, TileOutput};
use super::view::{View, Window};
use crate::eval::EvalError;
use crate::gpu::{Gpu, GpuError, Target};
use crate::task::Task;

impl Renderer {
    /// Draws one sample, unmetered, and gives the last targets that were published under these names.
    pub fn inspect<const N: usize>(
        &mut self,
        shot: &RenderRequest,
        names: [&str; N],
        task: &Task,
    ) -> Result<(PreparedView, [Target; N]), EvalError> {
        self.context.begin_exact_frame(task);
        let prepared = self.prepare(shot)?;
        let destination = &Destination::new(&mut self.context.encoder, shot.size.into());
        let output = TileOutput { destination, corner: UVec2::ZERO, stops: 0.0, is_metered: false };
        let mut tile = StillTile::new(Window::whole(shot.size));
        let (_, targets) =
            self.add_sample(&prepared, &mut tile, output, task, |it| names.map(|name| it.target(name)))?;
        Ok((prepared, targets))
    }
}

/// Each pixel's position as the graph knows it, and its footprint, from the `geometry` of a first sample. The footprint
/// is 0 for the sky, and negative on a wall.
pub fn positions_in(gpu: &Gpu, geometry: &Target, view: &View) -> Result<Vec<Vec4>, GpuError> {
    let width = geometry.texture().width();
    let position = |(index, [depth, _, _, footprint]): (u32, [f32; 4])| {
        let offset = view.ray(Vec2::new((index % width) as f32, (index / width) as f32) + 0.5) * depth;
        let drop = view.curvature * offset.with_y(0.0).length_squared();
        (view.eye + offset.with_y(offset.y + drop)).extend(footprint)
    };
    Ok((0..).zip(gpu.read_texture(geometry)?).map(position).collect())
}
