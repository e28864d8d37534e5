//! Checks that tiles equal one large bake, that a tiled bake resumes, and that erosion is cached on disk by content.

use super::*;
use crate::support::tiff_cells;

/// Erosion, a blur, a warp, and slopes of slopes, which are read from a cache.
const NODES: &str = r#""hills": (kind: "noise/fbm", values: {"wavelength": 400, "amplitude": 120}),
    "eroded": (kind: "erosion/hydraulic", values: {"resolution": 400}, links: {"height": "hills"}),
    "soft": (kind: "filter/blur", values: {"radius": 6, "resolution": 200}, links: {"source": "eroded"}),
    "drift": (kind: "noise/gradient", values: {"wavelength": 150}),
    "bent": (kind: "warp/domain", values: {"strength": 40}, links: {"source": "soft", "offset": "drift"}),
    "s1": (kind: "terrain/slope", links: {"height": "bent"}), "s2": (kind: "terrain/slope", links: {"height": "s1"}),
    "s3": (kind: "terrain/slope", links: {"height": "s2"}), "mark": (kind: "output/map", links: {"value": "s3"}),
    "out": (kind: "output/terrain", links: {"height": "bent"}),"#;

#[test]
fn stitched_tiles_equal_one_large_bake() {
    let folder = ScratchFolder::with(&[("p.ron", &project_text(NODES))]);
    for (options, files) in [
        (
            "--maps height,albedo,normal,orm,marked",
            &["height.tif", "mark.tif", "albedo.png", "normal.png", "orm.png"][..],
        ),
        ("--maps height --height-format png", &["height.png"]),
    ] {
        folder.run(&format!("bake p.ron --cache cache {options} --size 281x201 -o whole"));
        folder.run(&format!("bake p.ron --cache cache {options} --size 71x51 --tiles 4x4 -o tiles"));
        let read = |name: &str| match name.ends_with("tif") {
            true => tiff_cells(&folder.path(name)).into_iter().map(|cell| [cell; 3]).collect(),
            false => Vec::from_iter(read_image(&folder, name).into_rgb32f().pixels().map(|pixel| pixel.0)),
        };
        for file in files {
            let whole = read(&format!("whole/{file}"));
            assert!(whole.iter().any(|sample| *sample != whole[0]), "{file}");
            for (x, y) in (0..16).map(|tile| (tile % 4, tile / 4)) {
                let part = (0..71 * 51).map(|at| whole[(50 * y + at / 71) * 281 + 70 * x + at % 71]);
                assert!(
                    part.eq(read(&format!("tiles/{}", file.replace('.', &format!("_x{x}_y{y}."))))),
                    "{file} at {x}, {y}"
                );
            }
        }
    }
}

#[test]
fn a_tile_made_alone_is_the_same_and_a_rerun_makes_only_what_is_missing() {
    let folder = folder_with_land(LAND, GREY);
    let bake = |rest: &str| folder.run(&format!("bake p.ron --size 33 --preset unity --tiles 3x2 {rest}")).stderr;
    bake("-o all");
    bake("-o one --tile 2,1");
    assert_eq!(
        folder.list("one"),
        [
            ".finished",
            "albedo_x2_y1.png",
            "height_x2_y1.raw",
            "manifest.json",
            "normal_x2_y1.png",
            "occlusion_x2_y1.png"
        ]
    );
    for name in &folder.list("one")[1..] {
        assert!(read_bytes(&folder, &format!("one/{name}")) == read_bytes(&folder, &format!("all/{name}")), "{name}");
    }
    assert!(bake("-o one").contains("skipped 1 finished tile"));

    let moved = folder
        .read("p.ron")
        .replace("version: 1,", "version: 1, camera: (target: (0, 0, 0), heading: 1, pitch: 2, distance: 3),");
    std::fs::write(folder.path("p.ron"), moved).unwrap();
    std::fs::remove_file(folder.path("all/albedo_x0_y0.png")).unwrap();
    std::fs::write(folder.path("all/height_x1_y0.raw"), "cut").unwrap();
    std::fs::write(folder.path("all/.orogen-k1ll3d"), "half").unwrap();
    assert!(bake("-o all").contains("skipped 4 finished tiles"));
    assert_eq!(folder.list("all"), folder.list("one"));
    assert_eq!(read_bytes(&folder, "all/height_x1_y0.raw"), read_bytes(&folder, "one/height_x1_y0.raw"));
    for change in ["--set grey.albedo=0.2", "--set grey.albedo=0.2 --normals directx"] {
        assert!(!bake(&format!("-o all {change}")).contains("skipped"), "{change}");
    }
}

#[test]
fn erosion_is_kept_on_disk_by_the_content_of_what_it_erodes() {
    let eroding = r#""dem": (kind: "import/heightmap", values: {"path": "dem.tif"}),
        "eroded": (kind: "erosion/hydraulic", values: {"resolution": 600}, links: {"height": "dem"})"#;
    let folder = ScratchFolder::with(&[
        ("p.ron", &project_text(NODES)),
        ("a/p.ron", &project_text(eroding)),
        ("b/p.ron", &project_text(eroding)),
    ]);
    let bake = |place: &str| {
        folder.run(&format!("bake {place}/p.ron --cache cache --node eroded --size 50 -o out.tif"));
        tiff_cells(&folder.path("out.tif"))
    };
    // Only an erosion is this large.
    let entries = || {
        let large = folder
            .list("cache")
            .into_iter()
            .map(|name| folder.path("cache").join(name))
            .filter(|path| path.metadata().unwrap().len() > 1 << 20);
        Vec::from_iter(large.map(|path| (std::fs::read(&path).unwrap(), path)))
    };
    folder.run("bake p.ron --node hills --size 64 -o a/dem.tif");
    std::fs::copy(folder.path("a/dem.tif"), folder.path("b/dem.tif")).unwrap();
    let first = bake("a");
    let kept = entries();
    // An entry holds how long it took to make, so a second erosion would not leave the same bytes.
    assert!(kept.len() == 1 && bake("b") == first && entries() == kept);

    std::fs::write(&kept[0].1, &kept[0].0[..2 << 20]).unwrap();
    assert!(bake("a") == first && entries()[0].0.len() > 2 << 20 && entries() != kept);
    folder.run("bake p.ron --set hills.seed=2 --node hills --size 64 -o a/dem.tif");
    assert!(bake("a") != first && entries().len() == 2);
}
