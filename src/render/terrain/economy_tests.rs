//! How many triangles the mesh saves on a real DEM, against plain clipmaps and against the best that could be done.
//!
//! Run with `--nocapture` for the figures in `docs/engineering/measurements.md`.

use glam::{Vec2, Vec3Swizzles};

use super::mesh_tests::{plain, real_mountains, views};
use super::visible_blocks;
use crate::render::test_support::*;
use crate::render::view::Window;

const SIZE: [u32; 2] = [640, 360];
/// The picture is cut into squares of this side, which is that of a small block.
const REGION: u32 = 40;
const REGIONS: usize = (SIZE[0] / REGION * (SIZE[1] / REGION)) as usize;

/// The squared error of a picture, and the blocks that it draws, in each region.
struct RegionCosts([Vec2; REGIONS]);

impl RegionCosts {
    /// A block is shared among the regions that it lies in. One that is hidden counts only if `culls_hidden` is off.
    fn measure(
        fixture: &mut TestRenderer,
        camera: Camera,
        quality: Quality,
        truth: &[[u8; 4]],
        culls_hidden: bool,
    ) -> Self {
        let region = |x: u32, y: u32| (y / REGION * (SIZE[0] / REGION) + x / REGION) as usize;
        let mut costs = [Vec2::ZERO; REGIONS];
        for (index, (pixel, truth)) in (0..).zip(fixture.draw(camera, SIZE, quality).iter().zip(truth)) {
            costs[region(index % SIZE[0], index / SIZE[0])].x += f32::from(pixel[1].abs_diff(truth[1])).powi(2);
        }
        let prepared = fixture.prepare(camera, SIZE, quality);
        for node in visible_blocks(&prepared.land(), &prepared.view, Window::whole(SIZE), culls_hidden) {
            for cells in (0..64).map(|index| (Vec2::new((index % 8) as f32, (index / 8) as f32) + 0.5) * 15.0 / 8.0) {
                let point = (node.block.corner() + cells * node.block.cell()).extend(node.block.height_at(cells)).xzy();
                let pixel = prepared.view.project(point).unwrap_or_default().as_uvec2();
                costs[region(pixel.x.min(SIZE[0] - 1), pixel.y.min(SIZE[1] - 1))].y += 1.0 / 64.0;
            }
        }
        Self(costs)
    }

    fn total(&self) -> Vec2 {
        self.0.iter().sum()
    }
}

/// The blocks at an error, between the two nearest points of a curve whose error rises.
fn blocks_at(curve: &[Vec2], error: f32) -> f32 {
    let [low, high] = *curve.array_windows().find(|[_, high]| high.x > error).expect("the curve reaches the error");
    low.y * (high.y / low.y).powf((error / low.x).ln() / (high.x / low.x).ln())
}

#[test]
#[ignore = "needs ../shared"]
fn the_mesh_needs_fewer_triangles_than_plain_clipmaps_for_the_same_image_error() {
    let mountains = real_mountains();
    // A hillshade has no shadows, which are made from a quadtree of their own.
    let mut fixture = TestRenderer::new(&mountains, Channel::Chart);
    let mut totals = [0.0; 3];
    for camera in views(mountains.document.world.extent()[1], 1400.0) {
        let truth = fixture.draw(camera, SIZE, plain(1.0, 2));
        let mut measure = |quality, culls| RegionCosts::measure(&mut fixture, camera, quality, &truth, culls);
        let own = measure(Quality { samples: 2, ..one_sample() }, true).total();
        let rings = [2.0, 2.8, 4.0, 5.6, 8.0, 11.3, 16.0, 22.6].map(|cell| measure(plain(cell, 2), false));
        let plain_blocks = blocks_at(&rings.each_ref().map(RegionCosts::total), own.x);

        // An oracle knows each region's true error at every level, and picks the level that is worth its price.
        let at_price = |price: f32| {
            let cheapest = |region: usize| {
                let worth = |cost: &Vec2| cost.x + price * cost.y;
                rings.iter().map(|costs| costs.0[region]).min_by(|a, b| worth(a).total_cmp(&worth(b))).unwrap()
            };
            (0..REGIONS).map(cheapest).sum::<Vec2>()
        };
        let best_blocks = blocks_at(&Vec::from_iter((0..80).map(|step| at_price(1.25f32.powi(step)))), own.x);
        eprintln!(
            "{}° down: {:.0} blocks, which is {:.2} of plain clipmaps' {plain_blocks:.0}; an oracle needs {:.2}",
            camera.pitch,
            own.y,
            own.y / plain_blocks,
            best_blocks / plain_blocks,
        );
        totals = [totals[0] + own.y, totals[1] + plain_blocks, totals[2] + best_blocks];
    }
    eprintln!("in all: {:.2}, and {:.2} for an oracle", totals[0] / totals[1], totals[2] / totals[1]);
    assert!(totals[0] < 0.8 * totals[1]);
}
