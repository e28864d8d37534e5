//! Checks the projects that scripts are written against, and real elevation files. They are kept outside the
//! repository, in `../shared`, so these tests run only with `--include-ignored`.

use std::path::Path;

use crate::support::{
    ScratchFolder, assert_close, mean, over_world, project_across, shared_file, tiff_cells, with_settings,
};

fn bake(project: &str, node: &str, size: &str) -> Vec<f32> {
    let folder = ScratchFolder::with(&[]);
    folder.ok(&["check", project]);
    folder.ok(&["compile", project]);
    folder.ok(&["bake", project, "--node", node, "--size", size, "-o", "map.tif"]);
    tiff_cells(&folder.path("map.tif"))
}

#[test]
#[ignore = "needs ../shared"]
fn hills_stay_within_their_amplitude() {
    let project = shared_file("contract/hills.ron");
    let heights = bake(&project, "lifted", "128");
    assert!(heights.iter().all(|height| (100.0..=900.0).contains(height)) && (mean(&heights) - 500.0).abs() < 40.0);
    assert!(heights.iter().any(|&height| height > 600.0) && heights.iter().any(|&height| height < 400.0));
}

#[test]
#[ignore = "needs ../shared"]
fn the_ramp_rises_east_at_45_degrees() {
    let project = shared_file("contract/ramp.ron");
    assert_close("slope", &bake(&project, "slope", "65"), &over_world(65, |_, _| 45.0), 1e-3);
    assert_close("plane", &bake(&project, "plane", "65"), &over_world(65, |x, _| x), 1e-3);
    assert_close("southward", &bake(&project, "southward", "65"), &over_world(65, |_, z| z), 1e-3);
}

#[test]
#[ignore = "needs ../shared"]
fn a_dem_baked_at_its_own_size_gives_its_cells() {
    let project = shared_file("contract/dem.ron");
    let file = shared_file("data/dem/bigtujunga_srtm30_utm.tif");
    assert_close("dem", &bake(&project, "dem", "1197x643"), &tiff_cells(Path::new(&file)), 0.05);
}

#[test]
#[ignore = "needs ../shared"]
fn patches_average_their_weight_and_paving_keeps_that_share_of_whole_stones() {
    let path = shared_file("contract/blends.ron");
    let project = orogen::Project::open(path).unwrap();
    let mask = |weight: f32, wire: &str| {
        crate::support::bake(
            &with_settings(&project, &format!("patches.weight={weight}; paving.weight={weight}")),
            wire,
            1024,
        )
    };
    for weight in [0.0, 1.0] {
        assert!(
            [mask(weight, "patches.mask"), mask(weight, "paving.mask")].concat().iter().all(|&mask| mask == weight)
        );
    }
    for weight in [0.3, 0.7] {
        assert!((mean(&mask(weight, "patches.mask")) - weight).abs() < 0.015);
        let paving = mask(weight, "paving.mask");
        let share = |level: f32| {
            paving.iter().filter(|&&mask| (mask - level).abs() < 1e-5).count() as f32 / paving.len() as f32
        };
        let dropped = share(0.0);
        let mortar = share(weight);
        let kept = share(1.0);
        // A kept stone's rim is none of the three, so the dropped ones are counted.
        let stones = mean(&crate::support::bake(&project_across(16.0, CELLS), "cells.mask", 1024));
        assert!((dropped / (stones - 0.06) - (1.0 - weight)).abs() < 0.04, "{dropped} of {stones}");
        assert!(mortar > 0.08 && kept > 0.6 * weight && dropped + mortar + kept > 0.75, "{mortar} {kept}");
    }
}

const CELLS: &str = r#""cells": (kind: "pattern/cells", values: {"size": 0.4, "rounding": 0.6})"#;

#[test]
#[ignore = "needs ../shared"]
fn info_agrees_with_gdal() {
    // Width, height, voids, minimum, maximum and mean, as GDAL 3.10 reads them.
    let palouse = [194.0, 222.0, 0.0, 785.8033, 817.5805, 797.5467];
    let readings = [
        ("dem/N42E001.hgt.zip", Some(68.5), [1201.0, 1201.0, 7652.0, 349.0, 3100.0, 1372.519]),
        ("dem/bigtujunga_srtm30_utm.tif", Some(30.0), [1197.0, 643.0, 0.0, 315.0, 2295.0, 1226.631]),
        ("dem/exploradores_aster.tif", Some(30.0), [539.0, 618.0, 8908.0, 317.7102, 3959.903, 1497.263]),
        ("dem/palouse_lzw_tiled.tif", Some(2.0), palouse),
        ("dem/palouse_bigtiff_lzw_pred3.tif", Some(2.0), palouse),
        ("dem/palouse_bigendian_deflate.tif", Some(2.0), palouse),
        ("dem/boulder_srtmgl3.asc", Some(71.0), [240.0, 144.0, 0.0, 1943.0, 3286.0, 2547.078]),
        ("dem/montblanc_16bit.png", None, [647.0, 647.0, 0.0, 0.0, 65535.0, 21897.47]),
        ("dem/grandcanyon_terrarium_11_385_803.png", None, [256.0, 256.0, 0.0, 715.168, 2488.953, 1478.965]),
        ("dem/moon_shackleton_200m.exr", None, [256.0, 256.0, 0.0, 0.322_483_8, 0.593_671_7, 0.481_597_4]),
        ("zion/dem.tif", Some(30.0), [1024.0, 1024.0, 0.0, 1053.0, 2854.0, 1845.906]),
        ("zion/dem_degrees.tif", Some(73.9), [465.0, 457.0, 0.0, 1024.0, 2892.0, 1842.548]),
    ];
    for (name, cell_size, expected) in readings {
        let file = shared_file(&format!("data/{name}"));
        let info = ScratchFolder::with(&[]).json(&["info", &file, "--json"]);
        let found =
            ["width", "height", "void_cells", "min", "max", "mean"].map(|field| info[field].as_f64().unwrap() as f32);
        assert_close(name, &found, &expected, 5e-7 * expected[4]);
        assert_eq!(info["cell_size_m"][0].as_f64().map(|metres| (metres * 10.0).round() / 10.0), cell_size, "{name}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_eroded_hills_drain_and_are_seldom_flat() {
    let heights = bake(&shared_file("contract/eroded.ron"), "eroded", "512");
    let [pits, flat] = [crate::land::share_in_pits(&heights), crate::land::share_flat(&heights)];
    println!("{pits} lies in pits, and {flat} is flat");
    assert!(pits < 0.02 && flat < 0.05);
}
