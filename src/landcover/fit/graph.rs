//! Writes what was learnt as an ordinary graph: the land and its climate, and then a frame for each surface type.

use std::collections::BTreeMap;

use super::super::color::Lab;
use super::super::sketch::{Sketch, color, number, numbers};
use super::Survey;
use super::clusters::{SurfaceType, VARIANT_SHARE};
use super::curves::{Rule, simplified};
use super::quantities::{NAMES, RESOLUTIONS, USUAL_LATITUDE};
use crate::document::{Document, Value, free_title, label_of};

/// From one type's frame to the next, and from a frame's first row to its second.
const ROWS: [f32; 2] = [274.0, 110.0];
/// How strongly noise stands in for what the curves do not explain.
const PATCHINESS: f32 = 0.3;

/// `rules` are those of the types after the first.
pub fn write(
    Survey { place, sun, .. }: &Survey,
    height_file: &str,
    types: &[&SurfaceType],
    rules: &[Rule],
) -> Document {
    let (mut sketch, cell) = (Sketch::default(), place.cell.max_element());
    let dem =
        sketch.add("dem", "import/heightmap", ("Land", 0, 0.0), &[("path", Value::Text(height_file.into()))], &[]);
    let latitude = number((10.0 * place.latitude.unwrap_or(USUAL_LATITUDE)).round() / 10.0);
    let resolution = Value::Int(RESOLUTIONS[0] as i64);
    sketch.add(
        "sunshine",
        "climate/sun",
        ("Climate", 0, 150.0),
        &[("latitude", latitude), ("resolution", resolution)],
        &[("height", &dem)],
    );
    sketch.add("rain", "climate/rainfall", ("Climate", 0, 275.0), &[], &[("height", &dem)]);
    sketch.add("warmth", "climate/temperature", ("Climate", 0, 385.0), &[], &[("height", &dem), ("sun", "sunshine")]);

    let (mut details, mut titles, mut below, mut ground) = (BTreeMap::new(), Vec::new(), String::new(), String::new());
    for (index, it) in types.iter().enumerate() {
        let spot = ("Close up", 0, 550.0 + 95.0 * details.len() as f32);
        let detail = details.entry(it.cover).or_insert_with(|| sketch.detail(it.cover, spot)).clone();
        let title = free_title(&label_of(&it.name, ""), |title| titles.iter().any(|taken| taken == title));
        titles.push(title.clone());
        let name: String =
            title.to_lowercase().chars().map(|letter| if letter.is_alphanumeric() { letter } else { '_' }).collect();
        let [top, second] = [0.0, ROWS[1]].map(|down| ROWS[0] * index as f32 + down);
        let patches = |sketch: &mut Sketch, name: &str, column: usize, cells: f32| {
            let values = [("seed", Value::Int((10 * index + column) as i64)), ("wavelength", number(cells * cell))];
            sketch.add(name, "noise/patches", (&title, column, second), &values, &[])
        };

        let [own, variant] = it.pair.unwrap_or([it.color; 2]).map(Lab::linear);
        let far =
            sketch.add(&format!("{name}_color"), "material/pbr", (&title, 3, second), &[("albedo", color(own))], &[]);
        let links = [("far", &*far), ("near", &detail)];
        let material = sketch.add(
            &format!("{name}_material"),
            "material/scales",
            (&title, 4, second),
            &[("near_size", number(cell.min(30.0)))],
            &links,
        );
        let mut coverage = None;
        if let Some(rule) = index.checked_sub(1).map(|at| &rules[at]) {
            let mask = constraints(&mut sketch, (&name, &title, top), rule, &ground);
            let noise = patches(&mut sketch, &format!("{name}_patches"), 5, 30.0);
            let values =
                [("noise_bias", number(rule.gain)), ("noise_scale", number(PATCHINESS * rule.chance * rule.gain))];
            let links = [("below", &*below), ("mask", &mask), ("material", &material), ("noise", &noise)];
            below = sketch.add(&name, "surface/layer", (&title, 6, top), &values, &links);
            coverage = Some(format!("{below}.coverage"));
        } else {
            ground = sketch.add(
                &name,
                "surface/ground",
                (&title, 6, top),
                &[],
                &[("height", &dem), ("material", &material)],
            );
            below = ground.clone();
        }
        if it.pair.is_some() {
            let tint = [(
                "color",
                numbers((variant / own.max(glam::Vec3::splat(1e-3))).min(glam::Vec3::splat(8.0)).to_array()),
            )];
            let tinted = sketch.add(
                &format!("{name}_tint"),
                "material/tint",
                (&title, 7, top),
                &tint,
                &[("material", &material)],
            );
            let noise = patches(&mut sketch, &format!("{name}_mottling"), 7, 6.0);
            let links = [("below", &*below), ("material", &tinted), ("noise", &noise)];
            let links = Vec::from_iter(links.into_iter().chain(coverage.as_deref().map(|link| ("parent", link))));
            let values = [("noise_bias", number(VARIANT_SHARE - 0.05)), ("noise_scale", number(1.0))];
            below = sketch.add(&format!("{name}_variant"), "surface/layer", (&title, 8, top), &values, &links);
        }
    }
    let air = sketch.clear_air(place, ("Output", 9, 66.0));
    let light = sketch.add(
        "sun",
        "lighting/sun",
        ("Output", 9, 0.0),
        &[("azimuth", number(sun.azimuth.round())), ("elevation", number(28.0))],
        &[],
    );
    sketch.add(
        "out",
        "output/terrain",
        ("Output", 10, 0.0),
        &[],
        &[("sky", &air), ("sun", &light), ("surface", &below)],
    );
    sketch.finish(place, "Layers fitted to a picture of this land. Each type's curves say where it lies.")
}

/// A chain of one for each quantity. Returns the last.
fn constraints(sketch: &mut Sketch, (name, title, y): (&str, &str, f32), rule: &Rule, ground: &str) -> String {
    let sources = [
        ("surface", ground),
        ("surface", ground),
        ("exposure", "sunshine"),
        ("rainfall", "rain"),
        ("temperature", "warmth"),
    ];
    let mut last: Option<String> = None;
    for (column, ((quantity, source), (range, knots))) in (1..).zip(NAMES.iter().zip(sources).zip(&rule.curves)) {
        let points = simplified(knots)
            .into_iter()
            .map(|point| Value::tuple(point.map(|share| (f64::from(share) * 1e3).round() / 1e3)));
        let mut values = vec![
            ("curve", Value::List(points.collect())),
            ("form", Value::Text("curve".into())),
            ("range", numbers(*range)),
        ];
        values.extend((source.0 == "surface").then(|| ("jitter", number(0.0))));
        let links = Vec::from_iter([source].into_iter().chain(last.as_deref().map(|mask| ("mask", mask))));
        last = Some(sketch.add(
            &format!("{name}_{quantity}"),
            &format!("constraint/{quantity}"),
            (title, column, y),
            &values,
            &links,
        ));
    }
    last.unwrap_or_default()
}
