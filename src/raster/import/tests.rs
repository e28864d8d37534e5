//! Tests of each import format, on small files that the tests write, whole and damaged.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use ::tiff::encoder::{Compression, TiffEncoder, colortype};
use ::tiff::tags::Tag;

use super::georeference::Georeference;
use super::*;
use crate::raster::write_floats;

fn read_default(path: &Path) -> Result<Elevation, ImportError> {
    read(path, &ElevationOptions::default())
}

/// Writes a file of this name, and reads it.
fn read_from_bytes(name: &str, bytes: &[u8], options: &ElevationOptions) -> Result<Elevation, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    read(&folder.path().join(name), options).map_err(|error| error.to_string())
}

fn guesses(elevation: &Elevation) -> String {
    format!("{:?}", elevation.notes)
}

/// Its cells, with 999 for a void.
fn cells(elevation: &Elevation) -> Vec<f32> {
    elevation.grid.cells().iter().map(|cell| if cell.is_nan() { 999.0 } else { *cell }).collect()
}

/// Three columns and two rows of int16, whose top edge is at `top`.
fn write_geotiff(folder: &Path, cells: [i16; 6], scale: [f64; 2], top: f64, keys: &[[u16; 2]]) -> PathBuf {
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

fn write_test_png(path: &Path, color: ::png::ColorType, samples: &[u16]) {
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
    let path = write_geotiff(folder.path(), [-2, 10, 20, 30, -32768, 42], [30.0, 20.0], 0.0, &[[1024, 1]]);
    let expected = ElevationSummary {
        width: 3,
        height: 2,
        cell_size_m: Some([30.0, 20.0]),
        void_cells: 1,
        min: Some(-2.0),
        max: Some(42.0),
        mean: Some(20.0),
    };
    assert_eq!(read_default(&path).unwrap().summary(), expected);
}

#[test]
fn degrees_feet_and_web_mercator_become_metres() {
    let folder = tempfile::tempdir().unwrap();
    let placed = |scale, top, keys| read_default(&write_geotiff(folder.path(), [0; 6], [scale; 2], top, keys)).unwrap();
    let close = |size: Option<[f64; 2]>, expected: [f64; 2]| {
        (0..2).all(|axis| (size.unwrap()[axis] / expected[axis] - 1.0).abs() < 1e-4)
    };
    // The published lengths of a degree at 60° on WGS 84.
    assert!(close(placed(1.0, 61.0, &[[1024, 2]]).cell_size, [55_800.0, 111_412.0]));
    // 60° is at a northing of 8,399,738 m, where 111,319.5 of its metres make a degree of longitude.
    assert!(close(
        placed(1.0, 8_399_738.0, &[[3072, 3857]]).cell_size,
        [55_800.0 / 111_319.5, 0.5 * 111_412.0 / 111_319.5]
    ));
    let in_feet = placed(10.0, 0.0, &[[3076, 9002], [4099, 9002]]);
    assert!(close(in_feet.cell_size, [3.048; 2]) && in_feet.metres_per_unit == 0.3048);
}

#[test]
fn a_geotiff_stored_from_the_south_or_the_east_is_turned_over() {
    let folder = tempfile::tempdir().unwrap();
    let path = write_geotiff(folder.path(), [1, 2, 3, 4, 5, 6], [1.0, -1.0], 0.0, &[]);
    assert_eq!(read_default(&path).unwrap().grid.cells(), [4.0, 5.0, 6.0, 1.0, 2.0, 3.0]);
    let path = write_geotiff(folder.path(), [1, 2, 3, 4, 5, 6], [-1.0, 1.0], 0.0, &[]);
    assert_eq!(read_default(&path).unwrap().grid.cells(), [3.0, 2.0, 1.0, 6.0, 5.0, 4.0]);
    assert_eq!(placement(&path).unwrap().unwrap().to_map.translation, glam::DVec2::new(-2.5, -0.5));
}

#[test]
fn a_geotiff_may_have_its_own_units_and_a_scale_for_heights() {
    let read = |keys: &[[u16; 4]], dz: f64| {
        let directory = [&[1, 1, 0, keys.len() as u16], keys.as_flattened()].concat();
        let keys = crate::raster::geo_placement::GeoKeys { directory, doubles: vec![20.1168], text: String::new() };
        Georeference::from_tags(&[30.0, 30.0, dz], &[0.0; 6], &[], &keys).unwrap()
    };
    let in_chains = read(&[[3076, 0, 1, 32767], [3077, 34736, 1, 0]], 0.0);
    assert_eq!(in_chains.cell_size(2), Some([30.0 * 20.1168; 2]));
    // Half a minute of longitude on the equator.
    let in_seconds = read(&[[1024, 0, 1, 2], [2054, 0, 1, 9104]], 0.0);
    assert!((in_seconds.cell_size(2).unwrap()[0] - 927.66).abs() < 0.01);
    assert_eq!(read(&[[4096, 0, 1, 5703]], 0.1).height_unit, Some(0.1));
    assert_eq!(read(&[], 0.1).height_unit, None);
}

#[test]
fn a_png_gives_its_codes_however_its_grey_is_stored() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("heights");
    write_test_png(&path, ::png::ColorType::Grayscale, &[0, 258, 65535]);
    assert_eq!(read_default(&path).unwrap().grid.cells(), [0.0, 258.0, 65535.0]);
    write_test_png(&path, ::png::ColorType::Rgba, &[7, 7, 7, 65535, 9, 9, 9, 0]);
    let summary = read_default(&path).unwrap().summary();
    assert_eq!((summary.max, summary.void_cells, summary.cell_size_m), (Some(7.0), 1, None));
    write_test_png(&path, ::png::ColorType::Rgb, &[7, 8, 9]);
    assert!(read_default(&path).err().unwrap().to_string().contains("colour picture"));
}

#[test]
fn every_truncation_of_a_file_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let tiff = write_geotiff(folder.path(), [1; 6], [1.0; 2], 0.0, &[]);
    let png = folder.path().join("a.png");
    write_test_png(&png, ::png::ColorType::Grayscale, &[1, 2, 3]);
    // A PNG ends in a checksum and a closing chunk that hold no cells.
    for (path, spare) in [(tiff, 0), (png, 16)] {
        let bytes = std::fs::read(&path).unwrap();
        for length in 0..bytes.len() - spare {
            std::fs::write(&path, &bytes[..length]).unwrap();
            assert!(read_default(&path).is_err(), "{} cut to {length} of {} bytes", path.display(), bytes.len());
        }
    }
}

#[test]
fn a_header_that_claims_too_many_cells_is_refused_by_name() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("huge.png");
    ::png::Encoder::new(File::create(&path).unwrap(), 100_000, 100_000).write_header().unwrap();
    assert!(read_default(&path).err().unwrap().to_string().contains("limit of 2^30"));
}

#[test]
fn a_written_tiff_reads_back() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new/out.tif");
    write_floats(&path, [2, 1], &[1.5, 7.0, -2.5, 8.0]).unwrap();
    assert_eq!(read_default(&path).unwrap().grid.cells(), [1.5, -2.5]);
}

#[test]
fn every_usual_mark_of_no_data_is_a_void_even_undeclared() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.tif");
    for mark in [-32768.0, 32767.0, -9999.0, f32::NAN, f32::MAX, -3.402_823e38, -3.4e38, f32::INFINITY] {
        write_floats(&path, [3, 1], &[-2.0, mark, 40.0]).unwrap();
        assert_eq!(cells(&read_default(&path).unwrap()), [-2.0, 999.0, 40.0], "{mark}");
    }
    write_floats(&path, [3, 1], &[-9950.0, -9999.0, -10_020.0]).unwrap();
    assert_eq!(read_default(&path).unwrap().summary().void_cells, 0, "in a trench it is a depth");
}

#[test]
fn feet_are_found_from_the_projection_alone_and_can_be_overruled() {
    let folder = tempfile::tempdir().unwrap();
    // California's fifth state plane is in US survey feet.
    let path = write_geotiff(folder.path(), [1; 6], [10.0; 2], 0.0, &[[1024, 1], [3072, 2229]]);
    let found = read_default(&path).unwrap();
    assert!((found.cell_size.unwrap()[0] - 3.048_006).abs() < 1e-6 && (found.metres_per_unit - 0.3048).abs() < 1e-5);
    assert!(guesses(&found).contains("in feet"));
    assert_eq!(
        read(&path, &ElevationOptions { is_in_feet: Some(false), ..ElevationOptions::default() })
            .unwrap()
            .metres_per_unit,
        1.0
    );
}

#[test]
fn an_overview_is_passed_over_wherever_it_lies() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.tif");
    let mut encoder = TiffEncoder::new(File::create(&path).unwrap()).unwrap();
    for side in [1, 2, 1] {
        let mut image = encoder.new_image::<colortype::Gray16>(side, side).unwrap();
        image.encoder().write_tag(Tag::NewSubfileType, u32::from(side == 1)).unwrap();
        image.write_data(&[5, 6, 7, 8][..(side * side) as usize]).unwrap();
    }
    assert_eq!(cells(&read_default(&path).unwrap()), [5.0, 6.0, 7.0, 8.0]);
}

#[test]
fn an_ascii_grid_is_read_however_it_is_spelled() {
    let body = " -2 10.5 20\n 30 -9999 4e1\n";
    let headers = [
        "ncols 3\nnrows 2\nxllcorner 5000\nyllcorner 0\ndx 30\ndy 20\nNODATA_value -9999\n",
        "\u{feff}  NCOLS\t3\r\n  NROWS 2\r\n XLLCENTER 5000\r\n YLLCENTER 0\r\n DX 30,0\r\n DY 20\r\n",
    ];
    for header in headers {
        let found =
            read_from_bytes("a.txt", format!("{header}{body}").as_bytes(), &ElevationOptions::default()).unwrap();
        assert_eq!((cells(&found), found.cell_size), (vec![-2.0, 10.5, 20.0, 30.0, 999.0, 40.0], Some([30.0, 20.0])));
    }
    let in_degrees = format!("ncols 3 nrows 2 xllcorner 8 yllcorner 59.999 cellsize 0.001\n{body}");
    let found = read_from_bytes("a.ASC", in_degrees.as_bytes(), &ElevationOptions::default()).unwrap();
    assert!((found.cell_size.unwrap()[0] - 55.8).abs() < 0.01 && guesses(&found).contains("degrees"));

    for (wrong, instead, message) in [
        ("4e1", "", "cut short"),
        ("4e1", "4 1", "header is wrong"),
        ("20", "2O", "line 2: \"2O\""),
        ("ncols 3 nrows 2", "ncols 100000 nrows 100000", "limit of 2^30"),
    ] {
        let error =
            read_from_bytes("a.asc", in_degrees.replace(wrong, instead).as_bytes(), &ElevationOptions::default())
                .err()
                .unwrap();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn an_srtm_tile_is_read_bare_zipped_or_gzipped() {
    let tile: Vec<u8> = [1i16, -2, 300, 4, -32768, 6, 7, 8, 9].iter().flat_map(|cell| cell.to_be_bytes()).collect();
    let mut zipped = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    zipped.start_file("tiles/s61w070.HGT", zip::write::SimpleFileOptions::default()).unwrap();
    zipped.write_all(&tile).unwrap();
    let zipped = zipped.finish().unwrap().into_inner();
    let mut gzipped = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    gzipped.write_all(&tile).unwrap();
    for (name, bytes) in
        [("N60E010.hgt", &tile), ("download.zip", &zipped), ("N60E010.hgt.gz", &gzipped.finish().unwrap())]
    {
        let found = read_from_bytes(name, bytes, &ElevationOptions::default()).unwrap();
        assert_eq!(cells(&found)[..5], [1.0, -2.0, 300.0, 4.0, 999.0]);
        // Half a degree of longitude at 60.5°.
        assert!((found.cell_size.unwrap()[0] - 27_479.0).abs() < 10.0, "{name}: {:?}", found.cell_size);
        assert!(read_from_bytes(name, &bytes[..bytes.len() - 5], &ElevationOptions::default()).is_err(), "{name}");
    }
}

#[test]
fn the_layout_of_a_raw_file_is_found_from_its_smoothness() {
    let land = |[width, height]: [usize; 2]| {
        let at = |x: f32, y: f32| 9000.0 * (x / 9.0).sin() * (y / 13.0).cos() + 5000.0 * ((x + 2.0 * y) / 5.0).sin();
        Grid::from_fn([width, height], |x, y| (20_000.0 + at(x as f32, y as f32)).round())
    };
    type Encoder = fn(f32) -> Vec<u8>;
    let encodings: [(&str, f32, Encoder); 6] = [
        ("a.raw", 0.0, |cell| (cell as u16).to_le_bytes().into()),
        ("a.RAW", 0.0, |cell| (cell as u16).to_be_bytes().into()),
        ("a.r16", -20_000.0, |cell| (cell as i16).to_be_bytes().into()),
        ("a.raw", 0.5, |cell| cell.to_le_bytes().into()),
        ("a.r32", 0.0, |cell| cell.to_le_bytes().into()),
        ("a.r32", 0.0, |cell| cell.to_be_bytes().into()),
    ];
    for size in [[65, 65], [96, 50]] {
        for (index, (name, offset, encode)) in encodings.into_iter().enumerate() {
            let expected = land(size).map(|cell| cell + offset);
            let bytes: Vec<u8> = expected.cells().iter().copied().flat_map(encode).collect();
            let found = read_from_bytes(name, &bytes, &ElevationOptions::default()).unwrap();
            assert!(found.grid == expected, "{size:?} in encoding {index}: {}", guesses(&found));
            for missing in [1, 6, 100, 1001] {
                assert!(
                    read_from_bytes(name, &bytes[..bytes.len() - missing], &ElevationOptions::default()).is_err(),
                    "{size:?} {index} {missing}"
                );
            }
        }
    }
    let layout = RawLayout { width: Some(1), sample: Some(RawSampleType::U16), order: Some(ByteOrder::Big) };
    let given =
        read_from_bytes("a.raw", &[1, 2, 3, 4], &ElevationOptions { layout, ..ElevationOptions::default() }).unwrap();
    assert_eq!((cells(&given), given.notes), (vec![258.0, 772.0], vec![]));
}

#[test]
fn web_tiles_are_decoded_and_a_photograph_is_not() {
    let folder = tempfile::tempdir().unwrap();
    let tile = |pixels: [u8; 6]| {
        let path = folder.path().join("1_0_0.png");
        image::save_buffer(&path, &pixels, 2, 1, image::ColorType::Rgb8).unwrap();
        read_default(&path)
    };
    let terrarium = tile([127, 254, 0, 137, 219, 128]).unwrap();
    assert_eq!((cells(&terrarium), terrarium.white_level), (vec![-2.0, 2523.5], None));
    assert!(guesses(&terrarium).contains("Terrarium") && terrarium.tile_cell_size.is_some());
    assert_eq!(cells(&tile([1, 134, 140, 1, 173, 181]).unwrap()), [-2.0, 1000.5]);
    assert!(tile([30, 90, 20, 220, 200, 150]).err().unwrap().to_string().contains("colour picture"));
}

#[test]
fn an_exr_gives_its_height_from_any_layout_of_channels() {
    use exr::prelude::*;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.exr");
    for names in [&["Y"][..], &["A", "Y"], &["A", "Z"], &["R"], &["A", "B", "G", "R"], &["land.height"]] {
        let channel = |name: &&str| {
            AnyChannel::new(*name, FlatSamples::F32(if *name == "A" { vec![1.0; 2] } else { vec![0.25, 0.5] }))
        };
        Image::from_channels((2, 1), AnyChannels::sort(names.iter().map(channel).collect()))
            .write()
            .to_file(&path)
            .unwrap();
        let found = read_default(&path).unwrap();
        assert_eq!((cells(&found), found.white_level), (vec![0.25, 0.5], Some(1.0)), "{names:?}");
    }
}
