//! Writes the fitted layers as an ordinary project: the terrain and its climate, and then a frame for each surface
//! type.

use std::collections::BTreeMap;

use glam::Vec3;

use super::clustering::{SurfaceType, VARIANT_SHARE};
use super::predictors::{DEFAULT_LATITUDE, NAMES, SUN_RESOLUTION};
use super::response_curves::{CoverageRule, ResponseCurve, simplified};
use crate::document::{Document, Value, free_title, label_of};
use crate::landcover::color::Lab;
use crate::landcover::project_builder::{ProjectBuilder, color, number, numbers, slot};
use crate::landcover::study_area::StudyArea;
use crate::landcover::topographic_correction::SunEstimate;

/// The distance on the canvas from one type's frame to the next.
const FRAME_HEIGHT: f32 = 274.0;
/// The distance from a frame's first row to its second.
const ROW_HEIGHT: f32 = 110.0;
/// How strongly noise stands in for what the curves do not explain.
const PATCHINESS: f32 = 0.3;

/// Builds the project. `rules` are those of the types after the first, which is the ground.
pub fn build(
    area: &StudyArea,
    sun: &SunEstimate,
    height_file: &str,
    types: &[&SurfaceType],
    rules: &[CoverageRule],
) -> Document {
    let mut builder = ProjectBuilder::default();
    let cell = area.cell.max_element();
    let dem =
        builder.add("dem", "import/heightmap", slot("Land", 0, 0.0), &[("path", Value::Text(height_file.into()))], &[]);
    add_climate(&mut builder, area, &dem);

    let mut details = BTreeMap::new();
    let mut titles = Vec::new();
    let mut below = String::new();
    let mut ground = String::new();
    for (index, surface) in types.iter().enumerate() {
        let spot = slot("Close up", 0, 550.0 + 95.0 * details.len() as f32);
        let detail =
            details.entry(surface.cover).or_insert_with(|| builder.add_detail_material(surface.cover, spot)).clone();
        let title = free_title(&label_of(&surface.name, ""), |title| titles.iter().any(|taken| taken == title));
        titles.push(title.clone());
        let name: String =
            title.to_lowercase().chars().map(|letter| if letter.is_alphanumeric() { letter } else { '_' }).collect();
        let [top, second] = [0.0, ROW_HEIGHT].map(|down| FRAME_HEIGHT * index as f32 + down);
        let patches = |builder: &mut ProjectBuilder, name: &str, column: usize, cells: f32| {
            let values = [("seed", Value::Int((10 * index + column) as i64)), ("wavelength", number(cells * cell))];
            builder.add(name, "noise/patches", slot(&title, column, second), &values, &[])
        };

        let [own, variant] = surface.pair.unwrap_or([surface.color; 2]).map(Lab::linear);
        let far = builder.add(
            &format!("{name}_color"),
            "material/pbr",
            slot(&title, 3, second),
            &[("albedo", color(own))],
            &[],
        );
        let links = [("far", &*far), ("near", &detail)];
        let material = builder.add(
            &format!("{name}_material"),
            "material/scales",
            slot(&title, 4, second),
            &[("near_size", number(cell.min(30.0)))],
            &links,
        );
        let mut coverage = None;
        if let Some(rule) = index.checked_sub(1).map(|at| &rules[at]) {
            let mask = add_constraints(&mut builder, &name, &title, top, rule, &ground);
            let noise = patches(&mut builder, &format!("{name}_patches"), 5, 30.0);
            let values =
                [("noise_bias", number(rule.gain)), ("noise_scale", number(PATCHINESS * rule.unexplained * rule.gain))];
            let links = [("below", &*below), ("mask", &mask), ("material", &material), ("noise", &noise)];
            below = builder.add(&name, "surface/layer", slot(&title, 6, top), &values, &links);
            coverage = Some(format!("{below}.coverage"));
        } else {
            ground = builder.add(
                &name,
                "surface/ground",
                slot(&title, 6, top),
                &[],
                &[("height", &dem), ("material", &material)],
            );
            below = ground.clone();
        }
        if surface.pair.is_some() {
            let ratio = (variant / own.max(Vec3::splat(1e-3))).min(Vec3::splat(8.0));
            let tint = [("color", numbers(ratio.to_array()))];
            let tinted = builder.add(
                &format!("{name}_tint"),
                "material/tint",
                slot(&title, 7, top),
                &tint,
                &[("material", &material)],
            );
            let noise = patches(&mut builder, &format!("{name}_mottling"), 7, 6.0);
            let links = [("below", &*below), ("material", &tinted), ("noise", &noise)];
            let links = Vec::from_iter(links.into_iter().chain(coverage.as_deref().map(|link| ("parent", link))));
            let values = [("noise_bias", number(VARIANT_SHARE - 0.05)), ("noise_scale", number(1.0))];
            below = builder.add(&format!("{name}_variant"), "surface/layer", slot(&title, 8, top), &values, &links);
        }
    }
    let air = builder.add_clear_sky(area, slot("Output", 9, 66.0));
    let light = builder.add(
        "sun",
        "lighting/sun",
        slot("Output", 9, 0.0),
        &[("azimuth", number(sun.azimuth.round())), ("elevation", number(28.0))],
        &[],
    );
    builder.add(
        "out",
        "output/terrain",
        slot("Output", 10, 0.0),
        &[],
        &[("sky", &air), ("sun", &light), ("surface", &below)],
    );
    builder.finish(area, "Layers fitted to a picture of this land. Each type's curves say where it lies.")
}

/// Adds the nodes that the climate constraints read.
fn add_climate(builder: &mut ProjectBuilder, area: &StudyArea, dem: &str) {
    let latitude = number((10.0 * area.latitude.unwrap_or(DEFAULT_LATITUDE)).round() / 10.0);
    let values = [("latitude", latitude), ("resolution", Value::Int(SUN_RESOLUTION as i64))];
    builder.add("sunshine", "climate/sun", slot("Climate", 0, 150.0), &values, &[("height", dem)]);
    builder.add("rain", "climate/rainfall", slot("Climate", 0, 275.0), &[], &[("height", dem)]);
    let links = [("height", dem), ("sun", "sunshine")];
    builder.add("warmth", "climate/temperature", slot("Climate", 0, 385.0), &[], &links);
}

/// Adds a chain of constraint nodes, one for each predictor. Returns the last.
fn add_constraints(
    builder: &mut ProjectBuilder,
    name: &str,
    title: &str,
    y: f32,
    rule: &CoverageRule,
    ground: &str,
) -> String {
    let sources = [
        ("surface", ground),
        ("surface", ground),
        ("exposure", "sunshine"),
        ("rainfall", "rain"),
        ("temperature", "warmth"),
    ];
    let mut last: Option<String> = None;
    for (column, ((predictor, source), ResponseCurve { range, knots })) in
        (1..).zip(NAMES.iter().zip(sources).zip(&rule.curves))
    {
        let points = simplified(knots)
            .into_iter()
            .map(|point| Value::tuple(point.map(|share| (f64::from(share) * 1e3).round() / 1e3)));
        let mut values = vec![
            ("curve", Value::List(points.collect())),
            ("form", Value::Text("curve".into())),
            ("range", numbers(*range)),
        ];
        if source.0 == "surface" {
            values.push(("jitter", number(0.0)));
        }
        let links = Vec::from_iter([source].into_iter().chain(last.as_deref().map(|mask| ("mask", mask))));
        last = Some(builder.add(
            &format!("{name}_{predictor}"),
            &format!("constraint/{predictor}"),
            slot(title, column, y),
            &values,
            &links,
        ));
    }
    last.unwrap_or_default()
}
