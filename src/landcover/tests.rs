//! Tests of aligning images with elevation across coordinate systems, and of reading labels.

use std::path::{Path, PathBuf};

use glam::{DAffine2, DVec2, Vec2};

use super::classify::{LabelMap, UNLABELLED};
use super::reprojection::Crs;
use super::*;
use crate::raster::{GeoPlacement, RasterFormat, RasterLayout, write_rows};
use crate::task::Task;

fn write_image(path: PathBuf, size: [u32; 2], is_16_bit: bool, pixel: impl Fn(f64, f64) -> [f32; 3]) -> PathBuf {
    let layout =
        RasterLayout { size, channels: 3, format: RasterFormat::Png { is_16_bit, is_srgb: false }, placement: None };
    let row = |y: u32| (0..size[0]).flat_map(|x| pixel(x.into(), y.into())).collect();
    write_rows(&path, &layout, (0..size[1]).map(row)).unwrap();
    path
}

/// In degrees, over the square degree north-east of a corner. It rises 1000 m for each degree east, and 2000 m north.
fn write_tilted_dem(folder: &Path, [west, south]: [i32; 2]) -> PathBuf {
    let path = folder.join(format!("N{south:02}E{west:03}.hgt"));
    let height = |cell: usize| {
        (1000.0 * (cell % 1201) as f32 / 1200.0 + 2000.0 * (1.0 - (cell / 1201) as f32 / 1200.0)).round() as i16
    };
    std::fs::write(&path, Vec::from_iter((0..1201 * 1201).flat_map(|cell| height(cell).to_be_bytes()))).unwrap();
    path
}

fn open(height: &Path, image: &Path) -> Result<StudyArea, String> {
    StudyArea::open(height, image, &Task::default()).map_err(|error| error.to_string())
}

#[test]
fn places_are_carried_between_systems_as_proj_carries_them() {
    let zion = DVec2::new(-113.0, 37.3);
    for (code, expected) in [(32612, [322_739.781, 4_130_028.416]), (3857, [-12_579_102.460, 4_481_005.823])] {
        let found = Crs::wgs_84().transform(zion, &Crs::from_epsg(code).unwrap());
        assert!(found.distance(expected.into()) < 0.01, "EPSG:{code} gives {found}");
    }
}

#[test]
fn a_folder_of_web_tiles_is_aligned_with_elevation_in_degrees() {
    let folder = tempfile::tempdir().unwrap();
    for (tile, grey) in [("11/1066/724", 60.0), ("11/1067/724", 120.0), ("11/1066/725", 180.0), ("10/533/362", 9.0)] {
        write_image(folder.path().join(format!("map/{tile}.png")), [64; 2], false, |_, _| [grey; 3]);
    }
    let area = open(&write_tilted_dem(folder.path(), [7, 46]), &folder.path().join("map")).unwrap();
    assert_eq!(area.size(), [128; 2]);
    for [x, y] in [[3, 5], [100, 20], [40, 120]] {
        let [across, down] =
            [(1066, x), (724, y)].map(|(first, at)| (f64::from(first) + (at as f64 + 0.5) / 64.0) / 2048.0);
        let longitude = 360.0 * across - 180.0;
        let latitude = (std::f64::consts::PI * (1.0 - 2.0 * down)).sinh().atan().to_degrees();
        assert!((f64::from(area.height[[x, y]]) - 1000.0 * (longitude - 7.0) - 2000.0 * (latitude - 46.0)).abs() < 0.6);
        assert!(area.has_data[128 * y + x]);
    }
    assert!(!area.has_data[128 * 100 + 100] && area.color[0][[100, 20]] > 3.0 * area.color[0][[3, 5]]);
    // A 64th of a 2048th of the equator, at 46.4° north.
    assert!(
        area.cell.distance(Vec2::splat(210.8)) < 1.5 && (area.latitude.unwrap() - 46.44).abs() < 0.05,
        "{}",
        area.cell
    );

    let error = open(&write_tilted_dem(folder.path(), [20, 10]), &folder.path().join("map")).err().unwrap();
    assert!(
        error.ends_with(
            "does not overlap the image: it lies around 10.500°N 20.500°E, and the image around 46.437°N 7.560°E"
        ),
        "{error}"
    );
}

#[test]
fn a_world_file_places_a_picture_which_is_cut_to_the_elevation_and_loses_its_collar() {
    let folder = tempfile::tempdir().unwrap();
    let image = write_image(folder.path().join("a.png"), [40, 30], true, |x, y| {
        [if y < 4.0 || (x, y) == (30.0, 20.0) { 0.0 } else { 3000.0 }; 3]
    });
    let height = write_tilted_dem(folder.path(), [7, 46]);
    assert!(open(&height, &image).err().unwrap().contains("their shapes differ (1201 x 1201 and 40 x 30)"));

    std::fs::write(folder.path().join("a.pgw"), "0.01\r\n0\r\n0\r\n-0.01\r\n6.905\r\n46.5\r\n").unwrap();
    let area = open(&height, &image).unwrap();
    assert_eq!((area.size(), area.has_data.iter().filter(|is_known| **is_known).count()), ([30; 2], 30 * 26));
    assert!((area.height[[0, 0]] - 1005.0).abs() < 0.6 && (area.color[1][[9, 9]] - 0.6).abs() < 1e-3);

    let polygons = folder.path().join("examples.geojson");
    let square = |[west, north]: [f64; 2], side: f64| {
        format!("[[{west},{north}],[{0},{north}],[{0},{1}],[{west},{1}],[{west},{north}]]", west + side, north - side)
    };
    let feature = |class: &str, rings: String| {
        let geometry = format!(r#"{{"type":"Polygon","coordinates":[{rings}]}}"#);
        format!(r#"{{"type":"Feature","properties":{{"Class":"{class}"}},"geometry":{geometry}}}"#)
    };
    let features = [
        feature("wood", format!("{},{}", square([7.0, 46.405], 0.1), square([7.02, 46.385], 0.02))),
        feature("lake", square([7.25, 46.305], 0.2)),
    ];
    std::fs::write(&polygons, format!(r#"{{"type":"FeatureCollection","features":[{}]}}"#, features.join(",")))
        .unwrap();
    let labels = LabelMap::read(&area, &polygons, None).unwrap();
    assert_eq!(
        Vec::from_iter(labels.classes.iter().map(|class| (class.code, &*class.name))),
        [(1, "lake"), (2, "wood")]
    );
    assert_eq!([0, 1].map(|class| labels.cells.iter().filter(|own| **own == class).count()), [5 * 10, 100 - 4]);
    assert_eq!([labels.cells[30 * 10], labels.cells[30 * 9], labels.cells[30 * 12 + 2]], [1, UNLABELLED, UNLABELLED]);
    assert!(
        LabelMap::read(&area, &polygons, Some("kind"))
            .unwrap_err()
            .to_string()
            .contains(r#"no polygon has any of the properties ["kind"]"#)
    );
}

#[test]
fn a_picture_whose_world_file_names_no_map_is_on_that_of_the_elevation() {
    let folder = tempfile::tempdir().unwrap();
    let to_map = DAffine2::from_cols_array(&[30.0, 0.0, 0.0, -30.0, 322_440.0, 4_130_330.0]);
    let mut placement = GeoPlacement { to_map, size: [20; 2], keys: Default::default(), is_in_metres: true };
    placement.keys.directory = vec![1, 1, 0, 2, 1024, 0, 1, 1, 3072, 0, 1, 32612];
    let layout = RasterLayout { size: [20; 2], channels: 1, format: RasterFormat::Tiff, placement: Some(placement) };
    write_rows(&folder.path().join("dem.tif"), &layout, (0..20).map(|y| vec![1000.0 + y as f32; 20])).unwrap();
    let image = write_image(folder.path().join("a.png"), [20; 2], false, |_, _| [90.0; 3]);
    std::fs::write(folder.path().join("a.pgw"), "30\n0\n0\n-30\n322440\n4130330").unwrap();
    assert!((open(&folder.path().join("dem.tif"), &image).unwrap().latitude.unwrap() - 37.3).abs() < 1e-3);
}
