//! A sky under a given sun: its sky-view table, the irradiance on the ground, and the uniforms of aerial perspective.
//!
//! Above the air, sunlight has an irradiance of π.

use std::f32::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};
use half::f16;
use rayon::prelude::*;

use super::atmosphere::{AIR, AIR_HEIGHT, Atmosphere, EARTH_RADIUS, Medium, horizon};
use crate::gpu::Gpu;

/// The sky-view table's size. Columns turn from the sun to its opposite. Rows rise from the horizon. Both are closest
/// together at the start.
pub const SKY_VIEW_SIZE: [usize; 2] = [40, 32];
/// The table of light by altitude has this many samples up to this height. `sky/aerial_perspective.wgsl` has the height
/// too.
const ALTITUDE_SAMPLES: usize = 32;
const MAX_ALTITUDE: f32 = 12e3;
/// Sky light is that at this height above the world's zero, wherever the camera is.
const GROUND_LEVEL: f32 = 500.0;
const LUMINANCE: Vec3 = Vec3::new(0.21, 0.72, 0.07);

/// Mirrors `Sky` in `node-library/common/4-light.wgsl`, where each member is explained, in the order that
/// `eval/shaders/grid.wgsl` writes them.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub struct SkySettings {
    pub ground: Vec3,
    pub zenith: Vec3,
    pub horizon: Vec3,
    pub fog_color: Vec3,
    pub air: f32,
    pub ozone: f32,
    pub altitude: f32,
    pub haze: f32,
    pub haze_height: f32,
    pub distance_scale: f32,
    pub fog: f32,
    pub fog_level: f32,
    pub fog_height: f32,
    pub painted: f32,
}

impl SkySettings {
    /// The settings are clamped, since a user's own node may give anything.
    pub fn medium(&self) -> Medium {
        Medium {
            air: self.air.clamp(0.0, 100.0),
            ozone: self.ozone.clamp(0.0, 100.0),
            haze: self.haze.clamp(0.0, 1.0),
            haze_height: self.haze_height.clamp(1.0, 1e9),
            ground: self.ground.clamp(Vec3::ZERO, Vec3::ONE),
            radius: EARTH_RADIUS,
        }
    }
}

/// Mirrors `AerialPerspective` in `view/uniforms.wgsl`, where each member is explained.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct AerialPerspective {
    scattering: Vec3,
    height: f32,
    pub skylight: Vec3,
    haze: f32,
    skylight_tipped: Vec3,
    haze_height: f32,
    ground: Vec3,
    altitude: f32,
    ground_light: Vec3,
    painted: f32,
    fog_light: Vec3,
    fog: f32,
    fog_level: f32,
    fog_height: f32,
    pub distance_scale: f32,
    padding: f32,
}

impl AerialPerspective {
    /// The extinction per metre at a height, by the air and the haze.
    pub fn extinction(&self, height: f32) -> Vec3 {
        let thinned = |scale: f32| (-(height + self.altitude).max(0.0) / scale).exp();
        (self.scattering * thinned(self.height) + self.haze * thinned(self.haze_height)) * self.distance_scale
    }
}

pub struct Sky {
    settings: SkySettings,
    /// `None` for a painted sky.
    atmosphere: Option<Arc<Atmosphere>>,
    /// The direction to the sun, turned into the plane of x and y.
    sun: Vec3,
    /// The sun's irradiance on the ground.
    pub sunlight: Vec3,
    pub air: AerialPerspective,
    /// Sunlight in its first row and multiple scattering in its second, by the root of the altitude.
    pub light_by_altitude: wgpu::TextureView,
    /// The luminance of the light on open, rolling ground.
    pub brightness: f32,
}

impl Sky {
    /// `rise` is the sine of the sun's elevation.
    pub fn new(gpu: &Gpu, settings: SkySettings, atmosphere: Option<Arc<Atmosphere>>, rise: f32) -> Self {
        let sun = Vec3::new((1.0 - rise * rise).max(0.0).sqrt(), rise, 0.0);
        let light_at = |altitude: f32| match &atmosphere {
            Some(atmosphere) => {
                [atmosphere.sunlight(altitude, rise), atmosphere.multiple_scattering(altitude, rise)].map(|it| PI * it)
            }
            None => [Vec3::splat(0.8 * PI * (0.5 + rise / 0.02).clamp(0.0, 1.0)), settings.horizon],
        };
        let altitude = |sample: usize| MAX_ALTITUDE * (sample as f32 / (ALTITUDE_SAMPLES - 1) as f32).powi(2);
        let column = (0..2 * ALTITUDE_SAMPLES)
            .map(|index| light_at(altitude(index % ALTITUDE_SAMPLES))[index / ALTITUDE_SAMPLES]);
        let light_by_altitude = texture(gpu, "light by altitude", [ALTITUDE_SAMPLES, 2], &column.collect::<Vec<_>>());
        let [sunlight, _] = light_at((settings.altitude + GROUND_LEVEL).max(0.0));

        let mut sky = Self {
            settings,
            atmosphere,
            sun,
            sunlight,
            air: AerialPerspective::zeroed(),
            light_by_altitude,
            brightness: 1.0,
        };
        let radiances = sky.radiances(GROUND_LEVEL, false);
        let [skylight, skylight_tipped] = irradiance(&radiances);
        let medium = settings.medium();
        sky.brightness = (skylight + sunlight * (0.03 + 1.1 * rise.max(0.0))).dot(LUMINANCE);
        sky.air = AerialPerspective {
            scattering: AIR * medium.air,
            height: AIR_HEIGHT,
            skylight,
            haze: medium.haze,
            skylight_tipped,
            haze_height: medium.haze_height,
            ground: medium.ground,
            altitude: settings.altitude,
            ground_light: skylight + sunlight * rise.max(0.0),
            painted: settings.painted,
            // Thick fog is as bright as snow, and catches a low sun on its billows.
            fog_light: settings.fog_color * (skylight + sunlight * (0.15 + 0.85 * rise.max(0.0))) / PI,
            fog: settings.fog.clamp(0.0, 10.0),
            fog_level: settings.fog_level,
            fog_height: settings.fog_height.max(0.01),
            distance_scale: settings.distance_scale.max(0.0),
            padding: 0.0,
        };
        sky
    }

    /// The eye's height, in steps too small to see, so that one sky-view table serves for a while.
    pub fn quantized_height(&self, height: f32) -> f32 {
        let altitude = (self.settings.altitude + height).clamp(0.0, 1e6) + 1000.0;
        ((24.0 * altitude.log2()).ceil() / 24.0).exp2() - 1000.0 - self.settings.altitude
    }

    pub fn sky_view(&self, gpu: &Gpu, height: f32, is_curved: bool) -> wgpu::TextureView {
        texture(gpu, "sky view", SKY_VIEW_SIZE, &self.radiances(height, is_curved))
    }

    /// The elevation in radians at which the sky-view table begins: the true horizon's, or 0 over flat land.
    pub fn horizon_dip(&self, height: f32, is_curved: bool) -> f32 {
        if is_curved { horizon(EARTH_RADIUS, (self.settings.altitude + height).max(0.0)).asin() } else { 0.0 }
    }

    pub fn radiances(&self, height: f32, is_curved: bool) -> Vec<Vec3> {
        let dip = self.horizon_dip(height, is_curved);
        let SkySettings { zenith, horizon: low, altitude, .. } = self.settings;
        let altitude = (altitude + height).max(0.0);
        let radiance = |index| {
            let angles = angles_of(index);
            let Some(atmosphere) = &self.atmosphere else { return zenith.lerp(low, (1.0 - angles.y.sin()).powi(4)) };
            let true_angles = angles.with_y(true_elevation(angles.y, altitude));
            let shown = angles.with_y(angles.y + dip * (1.0 - angles.y / FRAC_PI_2));
            PI * atmosphere.radiance(altitude, direction(true_angles), self.sun, direction(shown).dot(self.sun))
        };
        (0..SKY_VIEW_SIZE[0] * SKY_VIEW_SIZE[1]).into_par_iter().map(radiance).collect()
    }
}

/// The elevation of the air that a row of the table holds. The skyline is taken to stand a degree above the horizon, as
/// hills do, which hides the murkiest air.
pub fn true_elevation(row_angle: f32, altitude: f32) -> f32 {
    row_angle + (horizon(EARTH_RADIUS, altitude).asin() + 1f32.to_radians()) * (1.0 - row_angle / FRAC_PI_2)
}

/// A texel's turn from the sun, and its elevation.
pub fn angles_of(texel: usize) -> Vec2 {
    let across = Vec2::new(
        (texel % SKY_VIEW_SIZE[0]) as f32 / (SKY_VIEW_SIZE[0] - 1) as f32,
        (texel / SKY_VIEW_SIZE[0]) as f32 / (SKY_VIEW_SIZE[1] - 1) as f32,
    );
    across * across * Vec2::new(PI, FRAC_PI_2)
}

pub fn direction(angles: Vec2) -> Vec3 {
    Vec3::new(angles.x.cos() * angles.y.cos(), angles.y.sin(), angles.x.sin() * angles.y.cos())
}

/// The sky's irradiance on level ground, and how that grows as the ground tips towards the sun.
fn irradiance(radiances: &[Vec3]) -> [Vec3; 2] {
    let mut level = Vec3::ZERO;
    let mut tipped = Vec3::ZERO;
    let mut total = 0.0;
    for (texel, &radiance) in radiances.iter().enumerate() {
        let angles = angles_of(texel);
        let towards = direction(angles);
        let solid_angle = (angles.x * angles.y).sqrt() * angles.y.cos();
        level += radiance * towards.y * solid_angle;
        tipped += radiance * towards.x * solid_angle / 2.0;
        total += solid_angle / (2.0 * PI);
    }
    [level / total, tipped / total]
}

fn texture(gpu: &Gpu, label: &'static str, size: [usize; 2], colors: &[Vec3]) -> wgpu::TextureView {
    gpu.texture_of(label, size.map(|count| count as u32), wgpu::TextureFormat::Rgba16Float, &to_half_floats(colors))
}

pub fn to_half_floats(colors: &[Vec3]) -> Vec<[f16; 4]> {
    colors.iter().map(|color| color.extend(1.0).to_array().map(f16::from_f32)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wgsl::struct_layout::assert_layout;

    #[test]
    fn the_air_has_the_shaders_layout() {
        assert_layout!(
            AerialPerspective, "AerialPerspective", [include_str!("../view/uniforms.wgsl")];
            scattering, height, skylight, haze, skylight_tipped, haze_height, ground, altitude, ground_light, painted,
            fog_light, fog, fog_level, fog_height, distance_scale,
        );
    }
}
