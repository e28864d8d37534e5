//! Checks that `orogen fit` recovers known layers and a known sun, and that the look carries over to other terrain.

use orogen::Project;
use palette::{FromColor, Lab, LinSrgb, Srgb};

use super::*;
use crate::support::{bake, project_text, shared_file};

fn lab(linear: Vec3) -> Vec3 {
    <[f32; 3]>::from(Lab::from_color(LinSrgb::from(linear.to_array()))).into()
}

fn albedo_of(folder: &ScratchFolder, project: &str, side: u32) -> Vec<Vec3> {
    assert_eq!(Project::open(folder.path(project)).unwrap().check(), []);
    folder.ok(&["bake", project, "--size", &side.to_string(), "--maps", "albedo", "-o", "maps"]);
    let pixels = image::open(folder.path("maps/albedo.png")).unwrap().into_rgb8();
    pixels.pixels().map(|pixel| <[f32; 3]>::from(Srgb::from(pixel.0).into_linear()).into()).collect()
}

/// The share of the synthetic place on which an albedo is within a few CIE76 units of the truth.
fn share_right(albedo: &[Vec3]) -> f32 {
    let is_right = |(index, found): &(u32, &Vec3)| {
        lab(**found).distance(lab(COLORS[cover_class_at(index % SIDE, index / SIDE)])) < 5.0
    };
    (0..).zip(albedo).filter(is_right).count() as f32 / albedo.len() as f32
}

#[test]
fn known_layers_are_recovered_from_under_a_known_sun() {
    let folder = synthetic_place(|_, _| None);
    let printed = folder.ok(&["fit", "--height", "dem.asc", "--image", "rgb.png", "-o", "look.ron"]);
    let sun =
        Vec::from_iter(printed.lines().next().unwrap().split([' ', '°']).filter_map(|word| word.parse::<f32>().ok()));
    assert!((sun[0] - 135.0).abs() <= 2.0 && (sun[1] - 50.0).abs() <= 3.0 && printed.lines().count() == 4, "{printed}");

    std::fs::remove_file(folder.path("rgb.png")).unwrap();
    let albedo = albedo_of(&folder, "look.ron", SIDE);
    // Each layer has its colour throughout its range, up to a fade of 25 m and 3° at the ends.
    let mut errors = Vec::new();
    for (x, y) in (1..SIDE - 1).flat_map(|y| (1..SIDE - 1).map(move |x| (x, y))) {
        let is_clear = (normal_at(x, y).y.acos().to_degrees() - 30.0).abs() > 3.0
            && (height_at(x as f32, y as f32) - 1000.0).abs() > 25.0;
        if is_clear {
            errors.push(lab(albedo[(y * SIDE + x) as usize]).distance(lab(COLORS[cover_class_at(x, y)])));
        }
    }
    errors.sort_by(f32::total_cmp);
    let [median, worst] = [50, 97].map(|percent| errors[errors.len() * percent / 100]);
    eprintln!("{printed}CIE76: {median} in the median, and {worst} at the 97th percentile");
    assert!(median < 2.0 && worst < 6.0);
    folder.fails(1, "already exists", &["fit", "--height", "dem.asc", "--image", "dem.asc", "-o", "look.ron"]);
    folder.fails(1, "has one band", &["fit", "--height", "dem.asc", "--image", "dem.asc", "-o", "other.ron"]);
}

#[test]
fn a_mask_and_a_snow_line_keep_a_town_and_a_cloud_out_of_the_look() {
    let is_town = |x: u32, y: u32| x < 50 && y < 90;
    let is_cloud = |x: u32, y: u32| x > 120 && y > 130;
    let folder = synthetic_place(|x, y| {
        is_town(x, y).then_some(Vec3::new(0.3, 0.05, 0.4)).or(is_cloud(x, y).then_some(Vec3::splat(0.9)))
    });
    save_codes(&folder.path("town.png"), SIDE / 2, |x, y| u8::from(is_town(2 * x, 2 * y)));
    let fit = ["fit", "--height", "dem.asc", "--image", "rgb.png", "--force", "-o", "look.ron"];
    let [unmasked, masked] = [&[][..], &["--exclude", "town.png", "--snow-line", "3000"]].map(|flags| {
        folder.ok(&[&fit, flags].concat());
        share_right(&albedo_of(&folder, "look.ron", SIDE))
    });
    assert!(unmasked < 0.5 && masked > 0.7, "{unmasked} and {masked}");

    save_codes(&folder.path("all.png"), SIDE, |_, _| 1);
    folder.fails(1, "only 0 pixels are left", &[&fit[..], &["--exclude", "all.png"]].concat());
}

#[test]
fn a_look_follows_the_same_land_to_other_altitudes() {
    let folder = synthetic_place(|_, _| None);
    folder.ok(&["fit", "--height", "dem.asc", "--image", "rgb.png", "-o", "look.ron"]);
    // Three times as large and as high, and sunk below the sea.
    let nodes = r#""land": (kind: "import/heightmap", values: {"path": "dem.asc", "scale": 3, "offset": -5000}),
        "old": (kind: "material/pbr"),
        "kept": (kind: "noise/fbm"), "out": (kind: "output/terrain", links: {"height": "land", "material": "old"})"#;
    let side = 3.0 * CELL * (SIDE - 1) as f32;
    std::fs::write(folder.path("large.ron"), project_text(nodes).replace("(1000, 1000)", &format!("({side}, {side})")))
        .unwrap();
    folder.ok(&["dress", "large.ron", "--look", "look.ron", "-o", "moved/dressed.ron"]);
    let [before, after] =
        ["look.ron", "moved/dressed.ron"].map(|project| share_right(&albedo_of(&folder, project, SIDE)));
    let text = folder.read("moved/dressed.ron");
    assert!(
        before > 0.7 && after > before - 0.05 && text.contains(r#""kept""#) && !text.contains(r#""old""#),
        "{before} and {after}"
    );

    let [old, new] = ["look.ron", "moved/dressed.ron"]
        .map(|project| bake(&Project::open(folder.path(project)).unwrap(), "warmth", 32));
    crate::support::assert_close("the temperature", &new, &old, 0.3);
    std::fs::write(folder.path("bare.ron"), folder.read("large.ron").replace(r#", "material": "old""#, "")).unwrap();
    folder.fails(1, "the look has no layers", &["dress", "look.ron", "--look", "bare.ron", "-o", "no.ron"]);
}

/// Run with `--nocapture` for the figures in `docs/engineering/measurements.md`.
#[test]
#[ignore = "needs ../shared"]
fn zions_fitted_albedo_beats_one_flat_colour_on_squares_that_it_has_not_seen() {
    let zion = shared_file("data/zion");
    let folder = ScratchFolder::with(&[]);
    save_codes(&folder.path("held.png"), 1024, |x, y| is_held_out(x, y).into());
    let image = image::open(format!("{zion}/rgb.tif")).unwrap().into_rgb8();
    let colors = |held: bool| {
        image.enumerate_pixels().filter(move |(x, y, _)| is_held_out(*x, *y) == held).map(|(x, y, pixel)| {
            ((1024 * y + x) as usize, lab(<[f32; 3]>::from(Srgb::from(pixel.0).into_linear()).into()))
        })
    };
    let flat = colors(false).map(|(_, color)| color.as_dvec3()).sum::<glam::DVec3>().as_vec3() / (512.0 * 1024.0);
    let error = |guess: &dyn Fn(usize) -> Vec3| {
        colors(true).map(|(pixel, color)| f64::from(color.distance(guess(pixel)))).sum::<f64>()
    };
    for dem in ["dem.tif", "dem_degrees.tif"] {
        let height = format!("{zion}/{dem}");
        let image = format!("{zion}/rgb.tif");
        folder.ok(&[
            "fit",
            "--height",
            &height,
            "--image",
            &image,
            "--exclude",
            "held.png",
            "--keep-shading",
            "--force",
            "-o",
            "look.ron",
        ]);
        let albedo = albedo_of(&folder, "look.ron", 1024);
        let ratio = error(&|pixel| lab(albedo[pixel])) / error(&|_| flat);
        eprintln!("With {dem}, the error is {ratio:.3} times that of one flat colour");
        assert!(ratio <= 0.8);
    }
}
