//! Cascaded shadow maps near the eye: the sun's for the terrain and for meshes, and a few of the sky's for meshes.
//!
//! The terrain never moves, so its cascades are kept, and a real-time frame redraws only the one that the camera has
//! left farthest behind. Those of meshes are drawn for every sample, each towards another part of the sun's disc and
//! of the sky, so that their mean is a true penumbra and true sky occlusion.

use std::f32::consts::TAU;
use std::sync::{Arc, Weak};

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec3Swizzles, Vec4};
use wgpu::TextureUsages;

use crate::cache::ContentKey;
use crate::eval::EvalError;
use crate::gpu::{DEPTH_FORMAT, Target, TextureDescriptor};
use crate::render::meshes::MeshDraws;
use crate::render::pass::PassRecorder;
use crate::render::settings::Sun;
use crate::render::terrain::{MeshRenderer, MeshView, TerrainQuadtree};
use crate::render::view::{LightView, View, even_sequence};

/// In metres. They are fixed, so that no shadow changes its sharpness as the eye rises.
const RADII: [f32; CASCADES] = [8.0, 32.0, 128.0, 512.0];
const CASCADES: usize = 4;
/// A cascade's centre lies this many radii ahead of the eye.
const LEAD: f32 = 0.6;
/// A draft redraws a cascade once its centre is this many radii from where it should be.
const MAX_STRAY: f32 = 0.2;
/// For each sample of a still. `sky_occlusion.wgsl` has this too.
const SKY_DIRECTIONS: usize = 4;
const SIDE_LIMITS: [u32; 2] = [256, 2048];

/// Mirrors `ShadowCascades` in `shadow_maps.wgsl`, where each member is explained.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct ShadowCascades {
    right: Vec3,
    first_layer: u32,
    up: Vec3,
    count: u32,
    towards: Vec3,
    padding: u32,
    centres: [Vec4; 3],
    radii: Vec4,
}

type Cascades = [Option<LightView>; CASCADES];

impl ShadowCascades {
    fn new(cascades: &Cascades, eye: Vec3, first_layer: usize) -> Self {
        let Some(&LightView { right, up, towards, .. }) = cascades.iter().flatten().next() else {
            return Self::zeroed();
        };
        let each = |number: &dyn Fn(&LightView) -> f32| Vec4::from(cascades.map(|it| it.as_ref().map_or(0.0, number)));
        Self {
            right,
            first_layer: first_layer as u32,
            up,
            count: cascades.iter().flatten().count() as u32,
            towards,
            padding: 0,
            centres: [right, up, towards].map(|axis| each(&|cascade| (cascade.centre - eye).dot(axis))),
            radii: each(&|cascade| cascade.radius),
        }
    }
}

/// The view that shadow maps are drawn for.
#[derive(Clone, Copy)]
pub struct ShadowView<'a> {
    /// The terrain of the whole picture, so that all of its tiles have the same shadows.
    pub casters: &'a Arc<TerrainQuadtree>,
    pub mesh: MeshView<'a>,
    pub sun: &'a Sun,
    pub side: u32,
    pub sample: u32,
}

impl ShadowView<'_> {
    /// The texels along a cascade's side, for a picture of this view.
    pub fn side_for(view: &View, is_draft: bool) -> u32 {
        let wanted = view.size.length() * if is_draft { 0.6 } else { 1.5 };
        (wanted as u32).next_power_of_two().clamp(SIDE_LIMITS[0], SIDE_LIMITS[1])
    }

    /// Those that reach no ground are left out.
    fn cascades(&self, towards: Vec3, side: u32) -> Cascades {
        let view = self.mesh.view;
        let nearest = self.casters.distance_from(view.eye);
        RADII.map(|radius| {
            let centre = view.eye + view.forward * LEAD * radius;
            (nearest < (1.0 + LEAD) * radius).then(|| LightView::new(towards, centre, radius, side))
        })
    }
}

/// A depth texture with a layer for each cascade.
struct DepthLayers {
    target: Target,
    layers: Vec<wgpu::TextureView>,
}

impl DepthLayers {
    fn prepare<'a>(
        kept: &'a mut Option<Self>,
        passes: &mut PassRecorder<'_>,
        label: &'static str,
        side: u32,
        count: usize,
    ) -> &'a Self {
        kept.take_if(|kept| kept.target.texture().width() != side);
        kept.get_or_insert_with(|| {
            let descriptor = TextureDescriptor::new(label, [side; 2], DEPTH_FORMAT, TextureUsages::RENDER_ATTACHMENT);
            let target = passes.context.encoder.target(descriptor.with_layers(count));
            let layer = |base_array_layer| {
                target.texture().create_view(&wgpu::TextureViewDescriptor {
                    label: Some(label),
                    dimension: Some(wgpu::TextureViewDimension::D2),
                    base_array_layer,
                    array_layer_count: Some(1),
                    ..Default::default()
                })
            };
            Self { layers: (0..count as u32).map(layer).collect(), target }
        })
    }
}

#[derive(Default)]
pub struct ShadowMaps {
    terrain: Option<DepthLayers>,
    /// The content key of the ground, the sun and the side that the terrain's cascades were drawn with.
    terrain_key: Option<ContentKey>,
    terrain_cascades: Cascades,
    has_casters: [bool; CASCADES],
    /// The quadtree that all of them were drawn from, if one was.
    terrain_casters: Weak<TerrainQuadtree>,
    meshes: Option<DepthLayers>,
    sky: Option<DepthLayers>,
}

impl ShadowMaps {
    /// Draws what is out of date, and publishes all the maps.
    pub fn draw(
        &mut self,
        passes: &mut PassRecorder<'_>,
        terrain: &mut MeshRenderer,
        meshes: Option<&MeshDraws>,
        at: ShadowView<'_>,
    ) -> Result<(), EvalError> {
        let none = passes.context.placeholder(DEPTH_FORMAT, true);
        ["terrain_shadow_map", "mesh_shadow_map", "sky_shadow_map"]
            .into_iter()
            .for_each(|it| passes.publish(it, &none));
        passes.publish_uniform("sky_cascades", &[ShadowCascades::zeroed(); SKY_DIRECTIONS]);
        let of_terrain = self.draw_terrain(passes, terrain, at)?;
        let of_meshes =
            meshes.filter(|it| it.casts_shadows()).map(|it| self.draw_meshes(passes, it, at)).transpose()?;
        let cascades = [of_terrain, of_meshes.unwrap_or(ShadowCascades::zeroed())];
        for (cascades, feature) in cascades.iter().zip(["HAS_TERRAIN_SHADOW_MAP", "HAS_MESH_SHADOW_MAP"]) {
            if cascades.count == 0 {
                passes.disable(feature);
            }
        }
        passes.publish_uniform("sun_cascades", &cascades);
        Ok(())
    }

    /// Forgets the cascades, whose passes were recorded but will never run.
    pub fn invalidate(&mut self) {
        self.terrain_key = None;
    }

    fn draw_terrain(
        &mut self,
        passes: &mut PassRecorder<'_>,
        terrain: &mut MeshRenderer,
        at: ShadowView<'_>,
    ) -> Result<ShadowCascades, EvalError> {
        let eye = at.mesh.view.eye;
        let key = ContentKey::of((at.mesh.ground, bytemuck::bytes_of(&at.sun.direction), at.side));
        // A still is the same whatever was drawn before it.
        let is_reusable = at.mesh.quality.is_draft || self.terrain_casters.ptr_eq(&Arc::downgrade(at.casters));
        if self.terrain_key.replace(key) != Some(key) || !is_reusable {
            self.terrain_cascades = Cascades::default();
        }
        self.terrain_casters = if at.mesh.quality.is_draft { Weak::new() } else { Arc::downgrade(at.casters) };

        let wanted = at.cascades(at.sun.direction, at.side);
        let strays: [f32; CASCADES] =
            std::array::from_fn(|index| match (self.terrain_cascades[index], wanted[index]) {
                (Some(kept), Some(wanted)) => kept.centre.distance(wanted.centre) / wanted.radius,
                (None, Some(_)) => f32::INFINITY,
                (_, None) => 0.0,
            });
        let worst = strays.into_iter().fold(0.0, f32::max);
        for (index, stray) in strays.into_iter().enumerate() {
            let is_due = stray > MAX_STRAY && (stray == worst || !passes.context.is_real_time());
            let Some(light) = wanted[index] else {
                self.terrain_cascades[index] = None;
                continue;
            };
            let maps = DepthLayers::prepare(&mut self.terrain, passes, "terrain shadow map", at.side, CASCADES);
            passes.publish("terrain_shadow_map", &*maps.target);
            if is_due {
                passes.publish_uniform("light_view", &light.relative_to(eye));
                self.has_casters[index] = terrain.draw_shadow(
                    passes,
                    &maps.layers[index],
                    MeshView { land: at.casters, ..at.mesh },
                    &light,
                )?;
                self.terrain_cascades[index] = Some(light);
            }
        }
        let is_empty =
            self.terrain_cascades.iter().zip(self.has_casters).all(|(cascade, has)| cascade.is_none() || !has);
        Ok(if is_empty { ShadowCascades::zeroed() } else { ShadowCascades::new(&self.terrain_cascades, eye, 0) })
    }

    fn draw_meshes(
        &mut self,
        passes: &mut PassRecorder<'_>,
        meshes: &MeshDraws,
        at: ShadowView<'_>,
    ) -> Result<ShadowCascades, EvalError> {
        let eye = at.mesh.view.eye;
        let draw = |passes: &mut PassRecorder<'_>, maps: &DepthLayers, towards: Vec3, first_layer: usize| {
            let cascades = at.cascades(towards, maps.target.texture().width());
            for (light, layer) in cascades.iter().zip(&maps.layers[first_layer..]) {
                if let Some(light) = light {
                    passes.publish_uniform("light_view", &light.relative_to(eye));
                    meshes.draw_shadow(passes, layer)?;
                }
            }
            Ok::<_, EvalError>(ShadowCascades::new(&cascades, eye, first_layer))
        };

        let is_draft = at.mesh.quality.is_draft;
        let on_disc = if is_draft || at.sample == 0 { Vec2::ZERO } else { disc_point(at.sample) * at.sun.radius };
        let (across, along) = at.sun.direction.any_orthonormal_pair();
        let towards = (at.sun.direction + across * on_disc.x + along * on_disc.y).normalize();
        let maps = DepthLayers::prepare(&mut self.meshes, passes, "mesh shadow map", at.side, CASCADES);
        let of_sun = draw(passes, maps, towards, 0)?;
        passes.publish("mesh_shadow_map", &*maps.target);
        if is_draft {
            return Ok(of_sun);
        }

        let maps =
            DepthLayers::prepare(&mut self.sky, passes, "sky shadow map", at.side / 2, SKY_DIRECTIONS * CASCADES);
        let mut cascades = [ShadowCascades::zeroed(); SKY_DIRECTIONS];
        for (index, cascades) in cascades.iter_mut().enumerate() {
            // Points spread evenly over a disc, and lifted onto the hemisphere, are spread by their cosines.
            let level = disc_point(at.sample * SKY_DIRECTIONS as u32 + index as u32);
            let towards = level.extend((1.0 - level.length_squared()).max(0.01).sqrt()).xzy().normalize();
            *cascades = draw(passes, maps, towards, index * CASCADES)?;
        }
        passes.publish("sky_shadow_map", &*maps.target);
        passes.publish_uniform("sky_cascades", &cascades);
        Ok(of_sun)
    }
}

/// Points that cover the unit disc evenly.
fn disc_point(index: u32) -> Vec2 {
    let square = even_sequence(index);
    Vec2::from_angle(TAU * square.x) * square.y.sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wgsl::struct_layout::assert_layout;

    #[test]
    fn the_cascades_have_the_shaders_layout() {
        assert_layout!(
            ShadowCascades, "ShadowCascades", [include_str!("shadow_maps.wgsl")];
            right, first_layer, up, count, towards, centres, radii,
        );
    }
}
