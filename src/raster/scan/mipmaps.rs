//! Packs a texture set's channels into 8-bit texels, and builds their mip chain with a box filter. Normal variance that
//! a level loses is added to its roughness (Toksvig 2005).

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::feature_map::FeatureMap;
use crate::raster::Grid;
use crate::raster::srgb::srgb_from_linear;

/// One mip level, as three square layers of texels. `library/scans.wgsl` reads them:
/// - sRGB colour, and height;
/// - the normal's east and south parts, roughness and occlusion;
/// - the centroid of the nearest feature, the depth within it, and metallic.
pub type MipLevel = [Vec<[u8; 4]>; 3];

/// The maps of a set. They are all of one size, and linear.
pub struct MaterialChannels {
    pub albedo: [Grid; 3],
    pub height: Grid,
    pub normal: [Grid; 2],
    pub roughness: Grid,
    pub occlusion: Grid,
    pub metallic: Grid,
}

impl MaterialChannels {
    /// The mip chain from this size, a power of two, down to one texel.
    pub fn levels(self, features: &FeatureMap) -> Vec<MipLevel> {
        std::iter::successors(Some(self), Self::halved).map(|channels| channels.texels(features)).collect()
    }

    fn halved(&self) -> Option<Self> {
        let side = Some(self.height.width() / 2).filter(|&side| side > 0)?;
        let block = |x: usize, y: usize| [0, 1, 2, 3].map(|corner| [2 * x + corner % 2, 2 * y + corner / 2]);
        let mean =
            |grid: &Grid| Grid::from_fn([side; 2], |x, y| block(x, y).iter().map(|&at| grid[at]).sum::<f32>() / 4.0);
        let normal = |at: [usize; 2]| {
            let tangential = Vec2::new(self.normal[0][at], self.normal[1][at]);
            tangential.extend((1.0 - tangential.length_squared()).max(0.0).sqrt())
        };
        let mean_normal = |x, y| block(x, y).map(normal).iter().sum::<Vec3>() / 4.0;
        // The normals that a coarser level loses become roughness, by how much shorter their mean is (Toksvig 2005).
        let roughness = |x, y| {
            let squared = block(x, y).iter().map(|&at| self.roughness[at].powi(4)).sum::<f32>() / 4.0;
            let length = mean_normal(x, y).length().clamp(1e-3, 1.0);
            (squared + 2.0 * (1.0 - length) / length).min(1.0).sqrt().sqrt()
        };
        Some(Self {
            albedo: self.albedo.each_ref().map(mean),
            height: mean(&self.height),
            normal: [0, 1].map(|axis| Grid::from_fn([side; 2], |x, y| mean_normal(x, y).normalize_or(Vec3::Z)[axis])),
            roughness: Grid::from_fn([side; 2], roughness),
            occlusion: mean(&self.occlusion),
            metallic: mean(&self.metallic),
        })
    }

    fn texels(&self, features: &FeatureMap) -> MipLevel {
        let side = self.height.width();
        let code = |share: f32| (share * 255.0 + 0.5) as u8;
        let layer = |texel: &(dyn Fn([usize; 2]) -> [u8; 4] + Sync)| {
            (0..side * side)
                .into_par_iter()
                .with_min_len(8192)
                .map(|index| texel([index % side, index / side]))
                .collect()
        };
        let colour = |at| {
            let [red, green, blue] = self.albedo.each_ref().map(|channel| srgb_from_linear(channel[at]));
            [red, green, blue, self.height[at]].map(code)
        };
        // 128 encodes zero exactly.
        let tangential = |axis: usize, at| (128.0 + 127.0 * self.normal[axis][at]) / 255.0;
        let relief = |at| [tangential(0, at), tangential(1, at), self.roughness[at], self.occlusion[at]].map(code);
        let feature = |at: [usize; 2]| {
            let across = features.depth.width();
            let [x, y] = at.map(|at| (at as f32 + 0.5) * across as f32 / side as f32);
            let [east, south] = features.centroids[y as usize * across + x as usize];
            [east, south, code(0.5 + features.depth.bilinear(x - 0.5, y - 0.5)), code(self.metallic[at])]
        };
        [layer(&colour), layer(&relief), layer(&feature)]
    }
}
