use std::fs::File;
use std::path::{Path, PathBuf};

use ::tiff::encoder::{Compression, TiffEncoder, colortype};
use ::tiff::tags::Tag;

use super::*;
use crate::task::Task;
use crate::testing::worst_difference;

/// Three columns and two rows of int16, whose top edge is at `top`.
fn geotiff(folder: &Path, cells: [i16; 6], scale: [f64; 2], top: f64, keys: &[[u16; 2]]) -> PathBuf {
    let path = folder.join("горы é.TIF");
    let mut encoder = TiffEncoder::new(File::create(&path).unwrap()).unwrap().with_compression(Compression::Lzw);
    let mut image = encoder.new_image::<colortype::GrayI16>(3, 2).unwrap();
    let directory =
        [1, 1, 0, keys.len() as u16].into_iter().chain(keys.iter().flat_map(|&[key, value]| [key, 0, 1, value]));
    image.encoder().write_tag(Tag::GeoKeyDirectoryTag, &directory.collect::<Vec<_>>()[..]).unwrap();
    image.encoder().write_tag(Tag::ModelPixelScaleTag, &[scale[0], scale[1], 0.0][..]).unwrap();
    image.encoder().write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, 0.0, top, 0.0][..]).unwrap();
    image.encoder().write_tag(Tag::GdalNodata, "-32768").unwrap();
    image.write_data(&cells).unwrap();
    path
}

fn png_of(path: &Path, color: ::png::ColorType, samples: &[u16]) {
    let mut encoder = ::png::Encoder::new(File::create(path).unwrap(), (samples.len() / color.samples()) as u32, 1);
    encoder.set_color(color);
    encoder.set_depth(::png::BitDepth::Sixteen);
    encoder
        .write_header()
        .unwrap()
        .write_image_data(&samples.iter().flat_map(|sample| sample.to_be_bytes()).collect::<Vec<_>>())
        .unwrap();
}

#[test]
fn a_geotiff_gives_its_cells_voids_and_cell_size() {
    let folder = tempfile::tempdir().unwrap();
    let path = geotiff(folder.path(), [-2, 10, 20, 30, -32768, 42], [30.0, 20.0], 0.0, &[[1024, 1]]);
    let expected = Summary {
        width: 3,
        height: 2,
        cell_size_m: Some([30.0, 20.0]),
        void_cells: 1,
        min: Some(-2.0),
        max: Some(42.0),
        mean: Some(20.0),
    };
    assert_eq!(read(&path).unwrap().summary(), expected);
}

#[test]
fn degrees_feet_and_web_mercator_become_metres() {
    let folder = tempfile::tempdir().unwrap();
    let opened = |scale, top, keys| read(&geotiff(folder.path(), [0; 6], [scale; 2], top, keys)).unwrap();
    let close = |size: Option<[f64; 2]>, expected: [f64; 2]| {
        (0..2).all(|axis| (size.unwrap()[axis] / expected[axis] - 1.0).abs() < 1e-4)
    };
    // The published lengths of a degree at 60° on WGS 84.
    assert!(close(opened(1.0, 61.0, &[[1024, 2]]).cell_size, [55_800.0, 111_412.0]));
    // 60° is at a northing of 8,399,738 m, where 111,319.5 of its metres make a degree of longitude.
    assert!(close(
        opened(1.0, 8_399_738.0, &[[3072, 3857]]).cell_size,
        [55_800.0 / 111_319.5, 0.5 * 111_412.0 / 111_319.5]
    ));
    let in_feet = opened(10.0, 0.0, &[[3076, 9002], [4099, 9002]]);
    assert!(close(in_feet.cell_size, [3.048; 2]) && in_feet.unit == 0.3048);
}

#[test]
fn a_geotiff_stored_south_first_is_turned_over() {
    let folder = tempfile::tempdir().unwrap();
    let path = geotiff(folder.path(), [1, 2, 3, 4, 5, 6], [1.0, -1.0], 0.0, &[]);
    assert_eq!(read(&path).unwrap().grid.cells(), [4.0, 5.0, 6.0, 1.0, 2.0, 3.0]);
}

#[test]
fn a_png_gives_its_codes_however_its_grey_is_stored() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("heights");
    png_of(&path, ::png::ColorType::Grayscale, &[0, 258, 65535]);
    assert_eq!(read(&path).unwrap().grid.cells(), [0.0, 258.0, 65535.0]);
    png_of(&path, ::png::ColorType::Rgba, &[7, 7, 7, 65535, 9, 9, 9, 0]);
    let summary = read(&path).unwrap().summary();
    assert_eq!((summary.max, summary.void_cells, summary.cell_size_m), (Some(7.0), 1, None));
    png_of(&path, ::png::ColorType::Rgb, &[7, 8, 9]);
    assert!(read(&path).err().unwrap().to_string().contains("colour picture"));
}

#[test]
fn every_truncation_of_a_file_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let (tiff, png) = (geotiff(folder.path(), [1; 6], [1.0; 2], 0.0, &[]), folder.path().join("a.png"));
    png_of(&png, ::png::ColorType::Grayscale, &[1, 2, 3]);
    // A PNG ends in a checksum and a closing chunk that hold no cells.
    for (path, spare) in [(tiff, 0), (png, 16)] {
        let bytes = std::fs::read(&path).unwrap();
        for length in 0..bytes.len() - spare {
            std::fs::write(&path, &bytes[..length]).unwrap();
            assert!(read(&path).is_err(), "{} cut to {length} of {} bytes", path.display(), bytes.len());
        }
    }
}

#[test]
fn a_header_that_claims_too_many_cells_is_refused_by_name() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("huge.png");
    ::png::Encoder::new(File::create(&path).unwrap(), 100_000, 100_000).write_header().unwrap();
    assert!(read(&path).err().unwrap().to_string().contains("limit of 2^30"));
}

#[test]
fn a_written_tiff_reads_back() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new/out.tif");
    write_tiff(&path, [2, 1], &[1.5, 7.0, -2.5, 8.0]).unwrap();
    assert_eq!(read(&path).unwrap().grid.cells(), [1.5, -2.5]);
}

fn plane(size: [usize; 2]) -> Grid {
    Grid::from_fn(size, |x, y| 100.0 + 3.0 * x as f32 - 2.0 * y as f32)
}

#[test]
fn a_hole_in_a_plane_is_filled_with_the_plane() {
    let mut holed = Grid::from_fn([90, 70], |x, y| {
        if (20..65).contains(&x) && (15..50).contains(&y) { f32::NAN } else { 100.0 + 3.0 * x as f32 - 2.0 * y as f32 }
    });
    fill_voids(&mut holed);
    // Within a cell's rise, across a hole that rises by 135.
    assert!(worst_difference(holed.cells(), plane([90, 70]).cells()) < 3.0);
}

#[test]
fn the_spline_passes_through_the_samples() {
    let grid = Grid::from_fn([9, 6], |x, y| ((x * 7 + y * 13) % 11) as f32);
    let pyramid = Pyramid::new(grid.clone());
    let weights = [1.0, 4.0, 1.0, 4.0, 16.0, 4.0, 1.0, 4.0, 1.0];
    let at = |x: usize, y: usize| {
        pyramid.square(0, [x as isize - 1, y as isize - 1], 3).iter().zip(weights).map(|(c, w)| c * w / 36.0).sum()
    };
    assert!(worst_difference(Grid::from_fn(grid.size(), at).cells(), grid.cells()) < 1e-4);
}

#[test]
fn a_blur_has_the_variance_asked_for_and_keeps_a_plane() {
    for deviation in [0.4, 2.5, 7.0] {
        let spread =
            blur(&Grid::from_fn([101, 1], |x, _| f32::from(x == 50)), [deviation, 0.0], &Task::default()).unwrap();
        let moment = |power| {
            spread.cells().iter().zip(-50i16..).map(|(weight, x)| weight * f32::from(x).powi(power)).sum::<f32>()
        };
        assert!((moment(0) - 1.0).abs() < 1e-5 && (moment(2).sqrt() - deviation).abs() < 1e-3);
    }
    assert!(
        worst_difference(blur(&plane([30, 20]), [4.0; 2], &Task::default()).unwrap().cells(), plane([30, 20]).cells())
            < 1e-3
    );
}

#[test]
fn the_horizon_matches_a_search_along_each_ray() {
    let hills = |x: f32, z: f32| 20.0 * (x / 40.0).sin() * (z / 55.0).cos();
    let grid = Grid::from_fn([201, 101], |x, y| hills(2.0 * x as f32, 3.0 * y as f32));
    for angle in [0.0f32, 0.5, 1.4, 2.5, 3.5, 4.4, 5.9] {
        let towards = [angle.cos(), angle.sin()];
        let found = horizon(&grid, [400.0, 300.0], towards);
        for (x, y) in [(100, 50), (60, 30), (150, 80)] {
            let start = [2.0 * x as f32, 3.0 * y as f32];
            let ray =
                (2..500).map(|metres| (metres as f32, [0, 1].map(|axis| start[axis] + metres as f32 * towards[axis])));
            let inside = ray.take_while(|(_, [x, z])| (0.0..=400.0).contains(x) && (0.0..=300.0).contains(z));
            let searched = inside
                .map(|(metres, [x, z])| (hills(x, z) - hills(start[0], start[1])) / metres)
                .fold(f32::MIN, f32::max);
            assert!(
                (found[[x, y]] - searched).abs() < 0.015,
                "{angle} rad from {x}, {y}: {} against {searched}",
                found[[x, y]]
            );
        }
    }
}

#[test]
fn the_bottom_of_a_45_degree_funnel_sees_half_the_sky() {
    let funnel = Grid::from_fn([201, 201], |x, y| ((x as f32 - 100.0).hypot(y as f32 - 100.0) - 2.0).max(0.0));
    let open = sky_view(&funnel, [200.0; 2], 12, &Task::default()).unwrap();
    assert!((open[[100, 100]] - 0.5).abs() < 0.015, "{}", open[[100, 100]]);
}
