//! The atmosphere and the fog, against brute-force integration and closed forms.

use std::f64::consts::PI;

use glam::{DVec3, Vec3};

use super::atmosphere::{Atmosphere, EARTH_RADIUS, Medium, TOP, horizon, phases};
use super::sky_view::{SKY_VIEW_SIZE, angles_of, direction, true_elevation};
use crate::render::test_support::*;

const RADIUS: f64 = EARTH_RADIUS as f64;
const CLEAR: Medium = Medium {
    air: 1.0,
    ozone: 1.0,
    haze: 1.2e-5,
    haze_height: 2000.0,
    ground: Vec3::new(0.16, 0.15, 0.11),
    radius: EARTH_RADIUS,
};

/// The same air, integrated by plain sums in double precision about the Earth's centre.
struct ReferenceIntegrator(Medium);

impl ReferenceIntegrator {
    fn at(&self, point: DVec3) -> (DVec3, f64, DVec3) {
        let (air, haze, extinction) = self.0.at((point.length() - RADIUS).max(0.0) as f32);
        (air.as_dvec3(), haze.into(), extinction.as_dvec3())
    }

    /// How far a ray goes, and whether the ground ends it.
    fn end(from: DVec3, along: DVec3) -> (f64, bool) {
        let half_chord = |radius: f64| (from.dot(along).powi(2) - from.length_squared() + radius * radius).sqrt();
        match -from.dot(along) - half_chord(RADIUS) {
            to_ground if to_ground > 0.0 => (to_ground, true),
            _ => (half_chord(RADIUS + f64::from(TOP)) - from.dot(along), false),
        }
    }

    fn steps(from: DVec3, along: DVec3, length: f64, count: u16) -> impl Iterator<Item = (DVec3, f64)> {
        let at = move |step: f64| length * (step / f64::from(count)).powi(2);
        (0..count).map(f64::from).map(move |step| (from + along * at(step + 0.5), at(step + 1.0) - at(step)))
    }

    fn sunlight(&self, from: DVec3, sun: DVec3) -> DVec3 {
        let (length, is_set) = Self::end(from, sun);
        let depth: DVec3 = Self::steps(from, sun, length, 60).map(|(point, length)| self.at(point).2 * length).sum();
        (-depth).exp() * f64::from(!is_set)
    }

    /// The sum along a ray of what `source` scatters at each point, and what is left of the light from its end.
    fn along(&self, from: DVec3, along: DVec3, length: f64, source: impl Fn(DVec3, DVec3, f64) -> DVec3) -> [DVec3; 2] {
        let mut sum = DVec3::ZERO;
        let mut depth = DVec3::ZERO;
        for (point, length) in Self::steps(from, along, length, 150) {
            let (air, haze, extinction) = self.at(point);
            sum += (-depth - extinction * length / 2.0).exp() * source(point, air, haze) * length;
            depth += extinction * length;
        }
        [sum, (-depth).exp()]
    }

    fn multiple_scattering(&self, from: DVec3, sun: DVec3) -> DVec3 {
        let mut light = DVec3::ZERO;
        let mut share = DVec3::ZERO;
        for index in (0..400).map(f64::from) {
            let y = 1.0 - (index + 0.5) / 200.0;
            let ray = DVec3::new((2.4 * index).cos(), 0.0, (2.4 * index).sin()) * (1.0 - y * y).sqrt() + DVec3::Y * y;
            let (length, is_grounded) = Self::end(from, ray);
            let [once, left] =
                self.along(from, ray, length, |point, air, haze| self.sunlight(point, sun) * (air + haze) / (4.0 * PI));
            let spot = (from + ray * length).normalize();
            let ground =
                self.0.ground.as_dvec3() / PI * self.sunlight(spot * (RADIUS + 1.0), sun) * spot.dot(sun).max(0.0);
            light += (once + left * ground * f64::from(is_grounded)) / 400.0;
            share += self.along(from, ray, length, |_, air, haze| air + haze)[0] / 400.0;
        }
        light / (1.0 - share)
    }

    /// The glow is the table's, which is checked by itself.
    fn radiance(&self, tables: &Atmosphere, from: DVec3, ray: DVec3, length: f64, sun: DVec3, turn: f32) -> [DVec3; 2] {
        let [by_air, by_haze] = phases(turn).map(f64::from);
        self.along(from, ray, length, |point, air, haze| {
            let multiple_scattering = tables
                .multiple_scattering((point.length() - RADIUS).max(0.0) as f32, point.normalize().dot(sun) as f32)
                .as_dvec3();
            PI * (self.sunlight(point, sun) * (air * by_air + haze * by_haze) + multiple_scattering * (air + haze))
        })
    }
}

fn sun_at(elevation: f32) -> Vec3 {
    direction(glam::Vec2::new(0.0, elevation.to_radians()))
}

/// In the worst channel. One that has under a tenth of the brightest's light is judged against that tenth.
fn error(found: Vec3, truth: DVec3) -> f64 {
    ((found.as_dvec3() - truth).abs() / truth.max(DVec3::splat(0.1 * truth.max_element()))).max_element()
}

#[test]
fn the_tables_of_sunlight_and_glow_match_brute_force() {
    let mut worst = [0f64; 2];
    for medium in [CLEAR, Medium { haze: 1e-4, air: 1.5, ..CLEAR }] {
        let tables = Atmosphere::new(medium);
        let brute = ReferenceIntegrator(medium);
        for (altitude, elevation) in [(10.0, 60.0), (700.0, 17.0), (2600.0, 4.0), (9000.0, 1.0), (1500.0, 1.5)] {
            let from = DVec3::Y * (RADIUS + f64::from(altitude));
            let sun = sun_at(elevation);
            worst[0] = worst[0].max(error(tables.sunlight(altitude, sun.y), brute.sunlight(from, sun.as_dvec3())));
            worst[1] = worst[1].max(error(
                tables.multiple_scattering(altitude, sun.y),
                brute.multiple_scattering(from, sun.as_dvec3()),
            ));
        }
    }
    eprintln!("worst errors of sunlight and glow: {worst:.3?}");
    assert!(worst.iter().all(|&error| error < 0.05));
}

/// A black plain under an atmosphere, with the film's gain taken out.
fn under_sky(elevation: f32, camera: Camera, size: [u32; 2]) -> (Vec<Vec3>, View) {
    let plain = project(&format!(
        r#""black": (kind: "material/pbr", values: {{"albedo": 0}}), "unlit": (kind: "lighting/unlit"),
        "sun": (kind: "lighting/sun", values: {{"azimuth": 90, "elevation": {elevation}, "size": 0.01}}),
        "out": (kind: "output/terrain", links: {{"material": "black", "lighting": "unlit", "sun": "sun"}})"#
    ));
    let mut fixture = TestRenderer::new(&plain, Channel::Lit);
    Arc::make_mut(&mut fixture.scene).film.adaptation = 0.0;
    assert_eq!(fixture.scene.sky.medium(), CLEAR);
    let prepared = fixture.prepare(camera, size, one_sample());
    (
        fixture
            .light(camera, size, one_sample())
            .into_iter()
            .map(|light| Vec3::from(light) / prepared.gain())
            .collect(),
        prepared.view,
    )
}

#[test]
fn the_sky_in_the_picture_and_the_air_before_the_land_match_brute_force() {
    let tables = Atmosphere::new(CLEAR);
    let brute = ReferenceIntegrator(CLEAR);
    let mut worst = [0f64; 2];
    for (elevation, heading, height) in
        [(50.0, 0.0, 600.0), (20.0, 150.0, 2000.0), (35.0, 90.0, 50.0), (3.0, 250.0, 900.0), (2.0, 20.0, 300.0)]
    {
        let camera = Camera { target: [0.0, height, 0.0], heading, pitch: -2.0, distance: 1.0 };
        let (light, view) = under_sky(elevation, camera, [16, 12]);
        let sun = sun_at(elevation);
        for (index, &light) in light.iter().enumerate() {
            let ray = view.ray(glam::Vec2::new((index % 16) as f32, (index / 16) as f32) + 0.5).normalize();
            let from = DVec3::Y * (RADIUS + f64::from(height));
            let turn = ray.dot(sun);
            let seen = |ray: DVec3, length| brute.radiance(&tables, from, ray, length, sun.as_dvec3(), turn)[0];
            let (to_ground, is_ground) = ReferenceIntegrator::end(from, ray.as_dvec3());
            if !is_ground {
                let dip = horizon(EARTH_RADIUS, height).asin();
                let rise = true_elevation((ray.y.asin() - dip) / (1.0 - dip / std::f32::consts::FRAC_PI_2), height);
                let ray = (ray.with_y(0.0).normalize() * rise.cos() + Vec3::Y * rise.sin()).as_dvec3();
                worst[0] = worst[0].max(error(light, seen(ray, ReferenceIntegrator::end(from, ray).0)));
            } else if elevation >= 20.0 {
                // Under a lower sun the air is darkened on purpose, for the shadows of hills.
                worst[1] = worst[1].max(error(light, seen(ray.as_dvec3(), to_ground)));
            }
        }
    }
    eprintln!("worst errors of the sky and of aerial perspective: {worst:.3?}");
    assert!(worst.iter().all(|&error| error < 0.05));
}

#[test]
fn the_sky_is_blue_by_day_and_the_low_sun_is_red() {
    let tables = Atmosphere::new(CLEAR);
    let zenith = tables.radiance(0.0, direction(angles_of(SKY_VIEW_SIZE[0] * SKY_VIEW_SIZE[1] - 1)), sun_at(45.0), 0.7);
    let [noon, dusk] = [60.0, 1.5].map(|elevation| tables.sunlight(0.0, sun_at(elevation).y));
    assert!(zenith.z > 2.0 * zenith.x && dusk.x > 5.0 * dusk.z && noon.x < 1.4 * noon.z);
}

#[test]
fn fog_hides_the_land_by_beer_s_law() {
    let mut misty = project(
        r#""white": (kind: "material/pbr", values: {"albedo": 1}), "unlit": (kind: "lighting/unlit"),
        "clear": (kind: "sky/gradient", values: {"visibility": 1e9}),
        "fog": (kind: "sky/fog", values: {"level": 40, "visibility": 900, "falloff": 100, "color": 0},
            links: {"sky": "clear"}),
        "out": (kind: "output/terrain", links: {"material": "white", "lighting": "unlit", "sky": "fog"})"#,
    );
    let camera = Camera { target: [0.0; 3], heading: 0.0, pitch: 30.0, distance: 400.0 };
    let seen = |project: &Project| TestRenderer::new(project, Channel::Lit).light(camera, [1, 1], one_sample())[0][1];
    let foggy = seen(&misty);
    misty.set("fog.visibility=1e9").unwrap();
    // The ray is twice as long as its drop of 200 m.
    let depth = 3.0 / 900.0 * 2.0 * 100.0 * (0.4f32.exp() - (-1.6f32).exp());
    assert!((foggy / seen(&misty) - (-depth).exp()).abs() < 0.003);
}
