//! Tests of finding, decoding and segmenting texture sets, on small images that the tests write.

use std::f32::consts::TAU;

use image::{ImageBuffer, Luma, Rgb};
use tempfile::TempDir;

use super::*;

const SIDE: u32 = 64;
const OPTIONS: ScanOptions = ScanOptions { convention: None, id_map: None, separation: 0.12, resolution: 2048 };

fn read(path: &Path, options: &ScanOptions) -> ScannedMaterial {
    ScannedMaterial::read(path, options, &Task::default()).unwrap()
}

fn write(folder: &TempDir, name: &str, colour: impl Fn(f32, f32) -> [f32; 3]) {
    let pixel = |x, y| Rgb(colour(x as f32, y as f32).map(|share| (share * 255.0).round() as u8));
    ImageBuffer::from_fn(SIDE, SIDE, pixel).save(folder.path().join(name)).unwrap();
}

fn texel(scan: &ScannedMaterial, layer: usize, [x, y]: [usize; 2]) -> [u8; 4] {
    scan.levels[0][layer][y * SIDE as usize + x]
}

/// The names of the files that are found for each role, in the order of the roles.
fn found_files(names: &[&str], chosen: &str) -> Result<Vec<String>, String> {
    let folder = tempfile::tempdir().unwrap();
    for path in names.iter().map(|name| folder.path().join(name)) {
        crate::files::write_text(&path, "").unwrap();
    }
    let paths = files(&folder.path().join(chosen)).map_err(|error| error.to_string())?;
    Ok(paths.iter().map(|path| path.file_name().unwrap().to_string_lossy().into()).collect())
}

#[test]
fn a_set_is_found_from_its_folder_or_any_of_its_files() {
    let maps = ["Color", "NormalGL", "Roughness", "Displacement", "AmbientOcclusion"];
    let wanted = maps.map(|map| format!("Rock020_2K-JPG_{map}.jpg"));
    let others = ["Rock020.png", "Rock020_2K-JPG_NormalDX.jpg", "Rock020_2K-JPG.usdc", "._Rock020_2K-JPG_Color.jpg"];
    let all: Vec<&str> = wanted.iter().map(String::as_str).chain(others).collect();
    for chosen in ["", "Rock020.png", &wanted[2]] {
        assert_eq!(found_files(&all, chosen).unwrap(), wanted, "{chosen}");
    }

    let wanted =
        ["rough_wall_diff_4k.jpg", "rough_wall_nor_gl_4k.exr", "rough_wall_disp_4k.png", "rough_wall_arm_4k.JPG"];
    let nested = wanted.map(|name| format!("textures/{name}"));
    assert_eq!(found_files(&nested.each_ref().map(String::as_str), "").unwrap(), wanted);
}

#[test]
fn sets_that_share_a_folder_stay_apart() {
    let all = [
        "SandBaseColor.png",
        "SandHeight.png",
        "moss_col_1k.jpg",
        "moss_col_2k.jpg",
        "moss_nrm_1k.jpg",
        "moss_nrm_2k.jpg",
        "photo.jpg",
    ];
    assert_eq!(found_files(&all, "SandHeight.png").unwrap(), all[..2]);
    assert_eq!(found_files(&all, "moss_col_1k.jpg").unwrap(), [all[2], all[4]]);
    assert_eq!(found_files(&all, "photo.jpg").unwrap(), ["photo.jpg"]);
    assert!(found_files(&all, "").unwrap_err().contains(r#"several texture sets, such as "moss" and "sand""#));
    assert!(found_files(&["notes.txt"], "").unwrap_err().contains("holds no texture set"));
    assert!(found_files(&all, "lost.png").unwrap_err().contains("there is no such file"));
}

#[test]
fn colours_are_averaged_as_light_and_numbers_as_they_are() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["color.png", "roughness.png", "ao.png"] {
        write(&folder, name, |x, y| [(x + y) % 2.0; 3]);
    }
    let scan = read(folder.path(), &OPTIONS);
    let [colour, relief, _] = scan.levels.last().unwrap();
    // Half of white is 188 in sRGB. Roughness averages by its fourth power, the variance of the slopes.
    assert_eq!((scan.levels.len(), colour[0][0], relief[0]), (7, 188, [128, 128, 214, 128]));
    assert_eq!(read(folder.path(), &ScanOptions { resolution: 40, ..OPTIONS }).levels[0][0][5][0], 188);
}

#[test]
fn packed_gloss_sixteen_bit_and_exr_maps_are_read() {
    let folder = tempfile::tempdir().unwrap();
    write(&folder, "a_arm.tga", |_, _| [0.2, 0.4, 0.6]);
    write(&folder, "b_gloss.tif", |_, _| [0.2; 3]);
    // Half as long as wide, and all within one 8-bit code.
    ImageBuffer::from_fn(SIDE, SIDE / 2, |x, _| Luma([1000 + x as u16]))
        .save(folder.path().join("c_height.png"))
        .unwrap();
    exr::prelude::write_rgb_file(folder.path().join("d_diff.exr"), 64, 64, |_, _| (0.5f32, 0.0f32, 1.0f32)).unwrap();
    let [a, b, c, d] = ["a_arm.tga", "b_gloss.tif", "c_height.png", "d_diff.exr"]
        .map(|name| read(&folder.path().join(name), &OPTIONS));
    assert_eq!((&texel(&a, 1, [3, 3])[2..], texel(&a, 2, [3, 3])[3]), (&[102, 51][..], 153));
    assert_eq!(texel(&b, 1, [3, 3])[2], 204);
    assert_eq!((c.aspect, [0, 21, 63].map(|x| texel(&c, 0, [x, 9])[3])), (0.5, [0, 85, 255]));
    assert_eq!(texel(&d, 0, [3, 3])[..3], [188, 0, 255]);
}

#[test]
fn either_convention_gives_normals_that_lean_downhill() {
    let phase = |x: f32, y: f32| TAU * (x + 2.0 * y) / SIDE as f32;
    // At the origin the ground rises to the east, and twice as fast to the south.
    let normal = |x, y| glam::Vec3::new(-0.25 * phase(x, y).cos(), -0.5 * phase(x, y).cos(), 1.0).normalize();
    let expected = [0, 1].map(|axis| 128.0 + 127.0 * normal(0.0, 0.0)[axis]);
    for (green, has_height) in [(1.0, true), (-1.0, true), (1.0, false), (-1.0, false)] {
        let folder = tempfile::tempdir().unwrap();
        write(&folder, "normal.png", |x, y| (0.5 + 0.5 * normal(x, y) * glam::Vec3::new(1.0, green, 1.0)).into());
        if has_height {
            write(&folder, "height.png", |x, y| [0.5 + 0.5 * phase(x, y).sin(); 3]);
        }
        let [east, south, ..] = texel(&read(folder.path(), &OPTIONS), 1, [0, 0]).map(f32::from);
        assert!(
            (east - expected[0]).abs() < 2.0 && (south - expected[1]).abs() < 2.0,
            "{green} {has_height}: {east} {south}"
        );
        let wrong = Some(if green > 0.0 { NormalMapConvention::OpenGl } else { NormalMapConvention::DirectX });
        assert!(texel(&read(folder.path(), &ScanOptions { convention: wrong, ..OPTIONS }), 1, [0, 0])[1] > 170);
    }
}

#[test]
fn a_stone_across_the_corner_is_one_stone() {
    // Discs of radius 10 around these pixels. The first lies in all four corners of the tile.
    let centres = [[2.0, 60.0], [30.0, 28.0]];
    let away =
        |[cx, cy]: [f32; 2], x: f32, y: f32| ((x - cx + 96.0) % 64.0 - 32.0).hypot((y - cy + 96.0) % 64.0 - 32.0);
    let dome = |x, y| centres.map(|centre| (1.0 - (away(centre, x, y) / 10.0).powi(4)).max(0.0));
    let scanned = tempfile::tempdir().unwrap();
    let painted = tempfile::tempdir().unwrap();
    write(&scanned, "height.png", |x, y| [dome(x, y).iter().sum(); 3]);
    write(&painted, "id.png", |x, y| [dome(x, y)[0].ceil(), dome(x, y)[1].ceil(), 0.0]);
    for folder in [scanned, painted] {
        let scan = read(folder.path(), &OPTIONS);
        for (at, centre) in [([1, 1], 0), ([62, 1], 0), ([62, 62], 0), ([4, 58], 0), ([33, 25], 1)] {
            let [east, south, depth, _] = texel(&scan, 2, at).map(f32::from);
            let expected = centres[centre].map(|at| 4.0 * (at + 0.5));
            assert!(
                (east - expected[0]).abs() <= 1.0 && (south - expected[1]).abs() <= 1.0 && depth > 128.0,
                "{at:?}: {east} {south}"
            );
        }
        assert!(texel(&scan, 2, [30, 55])[2] < 128, "mortar");
        assert!((scan.feature_share - 2.0 * 314.0 / 4096.0).abs() < 0.02, "{}", scan.feature_share);
    }
}

#[test]
fn a_damaged_map_is_named() {
    let folder = tempfile::tempdir().unwrap();
    write(&folder, "color.png", |_, _| [0.5; 3]);
    let whole = std::fs::read(folder.path().join("color.png")).unwrap();
    for bytes in [&[][..], &whole[..whole.len() / 2], b"<html>Not found</html>"] {
        std::fs::write(folder.path().join("normal.png"), bytes).unwrap();
        let error = ScannedMaterial::read(folder.path(), &OPTIONS, &Task::default()).err().unwrap().to_string();
        assert!(error.contains("normal.png: the file is damaged"), "{error}");
    }
}
