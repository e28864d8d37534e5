//! Checks each preset's maps: that an engine recovers the heights, and that colours, normals and weights are right.

use super::*;
use crate::support::{assert_close, over_world, tiff_cells};

fn raw_codes(raw: &[u8]) -> Vec<f32> {
    raw.chunks(2).map(|pair| u16::from_le_bytes([pair[0], pair[1]]).into()).collect()
}

fn exr_channels(folder: &ScratchFolder, name: &str) -> Vec<(String, Vec<f32>)> {
    let image = exr::prelude::read_first_flat_layer_from_file(folder.path(name)).unwrap();
    let channels = image.layer_data.channel_data.list.into_iter();
    channels.map(|channel| (channel.name.to_string(), channel.sample_data.values_as_f32().collect())).collect()
}

#[test]
fn unreal_recovers_the_heights_from_the_printed_numbers() {
    let folder = folder_with_land(LAND, GREY);
    let stdout = folder.run("bake p.ron --size 127 --preset unreal -o ue").stdout;
    let scale = printed_numbers(&stdout, "Unreal: Scale");
    let location = printed_numbers(&stdout, "Unreal: Location");
    assert_close("centimetres between samples", &scale[..2], &[1e5 / 126.0; 2], 1e-3);
    let image::DynamicImage::ImageLuma16(map) = read_image(&folder, "ue/height.png") else { panic!("not 16-bit grey") };
    let metres = |code: &u16| ((f32::from(*code) - 32768.0) / 128.0 * scale[2] + location[2]) / 100.0;
    let step = scale[2] / 128.0 / 100.0;
    assert!(step < 0.004);
    assert_close("heights", &Vec::from_iter(map.iter().map(metres)), &over_world(127, land), step);
    assert_eq!(read_manifest(&folder, "ue")["maps"]["engine"]["scale"][2].as_f64().unwrap() as f32, scale[2]);
}

#[test]
fn unity_recovers_the_heights_with_the_south_first() {
    let folder = folder_with_land(LAND, GREY);
    let stdout = folder.run("bake p.ron --size 129 --preset unity -o unity").stdout;
    let size = printed_numbers(&stdout, "Unity: Terrain Size");
    let position = printed_numbers(&stdout, "Unity: Position");
    assert_eq!([size[0], size[2], position[0], position[2]], [1000.0, 1000.0, -500.0, -500.0]);
    let heights = raw_codes(&read_bytes(&folder, "unity/height.raw"))
        .into_iter()
        .map(|code| position[1] + code / 65535.0 * size[1]);
    // Unity's z runs north.
    assert_close("heights", &Vec::from_iter(heights), &over_world(129, |x, north| land(x, -north)), size[1] / 65535.0);
}

#[test]
fn godot_gets_metres_in_three_channels_or_a_range_with_its_raw() {
    let folder = folder_with_land(LAND, GREY);
    let stdout = folder.run("bake p.ron --size 101 --preset godot -o godot").stdout;
    assert_eq!(printed_numbers(&stdout, "Godot: Vertex Spacing"), [10.0]);
    let channels = exr_channels(&folder, "godot/height.exr");
    assert_eq!(Vec::from_iter(channels.iter().map(|(name, _)| name)), ["B", "G", "R"]);
    for (name, heights) in &channels {
        assert_close(name, heights, &over_world(101, land), 1e-3);
    }
    assert_eq!(read_image(&folder, "godot/albedo.png").as_rgba8().unwrap()[(9, 9)].0, [188, 188, 188, 128]);
    assert_eq!(read_image(&folder, "godot/normal.png").as_rgba8().unwrap()[(9, 9)][3], 128);

    let range = printed_numbers(
        &folder.run("bake p.ron --size 101 --preset godot --height-format raw -o raw").stdout,
        "Godot: R16 Range",
    );
    let step = (range[1] - range[0]) / 65535.0;
    let heights = raw_codes(&read_bytes(&folder, "raw/height.r16")).into_iter().map(|code| range[0] + code * step);
    assert_close("heights", &Vec::from_iter(heights), &over_world(101, land), step);
}

#[test]
fn a_ramp_has_no_steps_and_a_narrow_range_is_reported() {
    let folder = folder_with_land("return 0.01 * s.position.x;", GREY);
    folder.run("bake p.ron --size 2000x2 --maps height --height-format png -o ramp");
    let ramp = read_image(&folder, "ramp/height.png").into_luma16();
    assert!(ramp.as_raw()[..2000].windows(2).all(|pair| (32..=33).contains(&(pair[1] - pair[0]))));
    let cut = folder.run("bake p.ron --size 11x2 --maps height --height-format png --range -2.5,9 -o cut");
    assert!(cut.stderr.contains("6 heights lie outside the range"), "{}", cut.stderr);
}

#[test]
fn colours_are_srgb_data_is_linear_and_green_points_where_it_is_told() {
    let folder = folder_with_land("return 300.0 - dot(s.position.xz, s.position.xz) / 2000.0;", GREY);
    folder.run("bake p.ron --size 101 -o gl");
    let plain = [
        "albedo.png",
        "height.tif",
        "manifest.json",
        "metallic.png",
        "normal.png",
        "occlusion.png",
        "orm.png",
        "roughness.png",
    ];
    assert_eq!(folder.list("gl"), plain);
    let at = |name: &str, x, y| read_image(&folder, name).into_rgb8()[(x, y)].0;
    // Nothing stands above a dome.
    assert_eq!(
        [at("gl/albedo.png", 50, 50), at("gl/roughness.png", 50, 50), at("gl/orm.png", 50, 50)],
        [[188; 3], [128; 3], [255, 128, 0]]
    );
    // 400 m north and 300 m east of the top, the slopes are 0.4 and 0.3.
    let coded = |normal: [f32; 3]| normal.map(|part| 127.5 + 127.5 * part / 1.25f32.sqrt());
    assert_close("OpenGL", &at("gl/normal.png", 80, 10).map(f32::from), &coded([0.3, 0.4, 1.0]), 1.0);
    folder.run("bake p.ron --size 101 --maps normal --normals directx -o dx");
    assert_close("DirectX", &at("dx/normal.png", 80, 10).map(f32::from), &coded([0.3, -0.4, 1.0]), 1.0);
}

#[test]
fn the_floor_of_a_trench_is_occluded_as_geometry_says() {
    let folder = folder_with_land("return select(200.0, 0.0, abs(s.position.x) < 24.0) * 0.125;", GREY);
    folder.run("bake p.ron --size 501 --maps occlusion -o out");
    let map = read_image(&folder, "out/occlusion.png").into_luma8();
    // Between long walls, level ground gets the sine of half the open angle.
    assert_close(
        "floor and top",
        &[map[(250, 250)][0], map[(100, 250)][0]].map(f32::from),
        &[255.0 * 24.0 / 24f32.hypot(25.0), 255.0],
        5.0,
    );
}

#[test]
fn weights_add_up_and_fill_the_splat_maps_from_the_ground_up() {
    let layer = |index: usize| {
        let below = index - 1;
        let low = 40 * index;
        format!(
            r#""l{index}": (kind: "surface/layer", values: {{"altitude": ({low}, 9000), "altitude_softness": 90}},
                links: {{"below": "l{below}"}}),"#
        )
    };
    let nodes = r#""l0": (kind: "surface/ground", links: {"height": "land"}),
        "out": (kind: "output/terrain", links: {"surface": "l4"}),"#;
    let folder = folder_with_land(LAND, &format!("{nodes} {}", (1..5).map(layer).collect::<String>()));
    folder.run("bake p.ron --size 65 --maps weights,splat -o out");
    let weights =
        [0, 1, 2, 3, 4].map(|layer| read_image(&folder, &format!("out/weight_l{layer}.png")).into_luma8().into_raw());
    let splats = [0, 1].map(|map| read_image(&folder, &format!("out/splat_{map}.png")).into_rgba8().into_raw());
    for sample in 0..65 * 65 {
        let own = weights.each_ref().map(|weight| weight[sample]);
        assert_eq!(own.iter().map(|&code| u32::from(code)).sum::<u32>(), 255);
        assert_eq!(
            [&splats[0][4 * sample..][..4], &splats[1][4 * sample..][..4]].concat(),
            [&own[..], &[0; 3]].concat()
        );
    }
    folder.run("bake p.ron --size 65 --node l2.visible -o l2.tif");
    let shares = Vec::from_iter(weights[2].iter().map(|&code| f32::from(code) / 255.0));
    assert!(shares.iter().any(|&share| share > 0.3));
    assert_close("a layer's weight", &shares, &tiff_cells(&folder.path("l2.tif")), 1.0 / 255.0);
}

#[test]
fn marked_wires_get_files_of_their_own() {
    let marks = r#""tint": (kind: "input/color", values: {"color": (0.5, 0, 1)}),
        "Height": (kind: "output/map", links: {"value": "land"}),
        "coarse": (kind: "output/map", values: {"format": "16_bit_png", "range": (-100, 300)},
            links: {"value": "land"}),
        "paint": (kind: "output/map", values: {"format": "8_bit_png"}, links: {"value": "tint"}),
        "light": (kind: "output/map", values: {"format": "exr"}, links: {"value": "tint"}),
        "off": (kind: "output/map", muted: true, links: {"value": "tint"}),"#;
    let folder = folder_with_land(LAND, &format!("{GREY} {marks}"));
    folder.run("bake p.ron --size 33 --maps height,marked -o out");
    assert_eq!(
        folder.list("out"),
        ["coarse.png", "height.tif", "height_2.tif", "light.exr", "manifest.json", "paint.png"]
    );
    assert_close("floats", &tiff_cells(&folder.path("out/height_2.tif")), &over_world(33, land), 1e-3);
    let coarse = read_image(&folder, "out/coarse.png")
        .into_luma16()
        .iter()
        .map(|&code| f32::from(code) / 65535.0 * 400.0 - 100.0)
        .collect::<Vec<_>>();
    assert_close("16 bits", &coarse, &over_world(33, land), 0.004);
    assert_eq!(read_image(&folder, "out/paint.png").into_rgb8()[(3, 3)].0, [188, 0, 255]);
    assert_eq!(
        Vec::from_iter(exr_channels(&folder, "out/light.exr").iter().map(|(_, samples)| samples[0])),
        [1.0, 0.0, 0.5]
    );
}

#[test]
fn a_material_is_baked_without_a_seam() {
    let nodes = r#""rock": (kind: "material/gravel"),
        "out": (kind: "output/material", values: {"period": 1.5}, links: {"material": "rock"})"#;
    let folder = ScratchFolder::with(&[("p.ron", &project_text(nodes))]);
    folder.run("bake p.ron --size 256 -o set");
    assert_eq!(read_manifest(&folder, "set")["maps"]["period_m"], 1.5);
    for name in ["albedo", "normal", "height"] {
        let map = read_image(&folder, &format!("set/{name}.png")).into_rgb32f();
        for turn in [|x, y| (x, y), |x, y| (y, x)] {
            let jump =
                |a: u32, b: u32| (0..256).map(|at| (map[turn(a, at)][1] - map[turn(b, at)][1]).abs()).sum::<f32>();
            let usual = (0..255).map(|at| jump(at, at + 1)).sum::<f32>() / 255.0;
            // Neither a break, nor the same row twice.
            assert!(
                (0.5..1.5).contains(&(jump(255, 0) / usual)) && jump(0, 128) > 1.5 * usual,
                "{name}: {} and {usual}",
                jump(255, 0)
            );
        }
    }
}

#[test]
fn sizes_and_formats_that_an_engine_cannot_use_are_named() {
    let folder = folder_with_land(LAND, GREY);
    let fails = |code, message, line: &str| {
        folder.fails(code, message, &Vec::from_iter(format!("bake p.ron {line}").split(' ')))
    };
    fails(1, "the nearest is 1025", "--size 1000 --preset unity -o out");
    fails(1, "cannot read heights as PNG", "--size 9 --preset godot --height-format png -o out");
    fails(1, "at least 2 samples", "--size 1 -o out");
    fails(1, "limit of 2^30", "--size 40000 -o out");
    fails(1, "samples each way", "--size 4097 --tiles 9999x1 -o out");
    fails(1, "from low to high", "--size 9 --range 5,5 -o out");
    fails(1, "0 m or more", "--size 9 --mesh obj --mesh-error NaN -o out");
    fails(1, "there is no tile 2,0", "--size 9 --tiles 2x2 --tile 2,0 -o out");
    fails(1, "cannot write", "--size 9 -o p.ron");
    fails(2, "--tile needs --tiles", "--size 9 --tile 0,0 -o out");
    fails(2, "name a wire with --node", "--size 9 -o out.tif");
    fails(2, "cannot be used with", "--size 9 --node land --preset unity -o out.tif");
    assert_eq!(folder.list(""), ["p.ron"]);
    assert!(folder.run("bake p.ron --size 120 --preset unreal --maps height -o out").stderr.contains("is 127"));
    assert!(
        folder
            .run("bake p.ron --size 11x21 --preset godot --maps height -o out")
            .stderr
            .contains("11x11 keeps the shape")
    );
}

#[test]
fn saved_settings_count_only_when_asked_for() {
    let folder = folder_with_land(LAND, GREY);
    let settings =
        r#"version: 1, export: (folder: "game", preset: Unity, size: (33, 33), maps: [Height], shader: Hlsl),"#;
    std::fs::write(folder.path("p.ron"), folder.read("p.ron").replace("version: 1,", settings)).unwrap();
    folder.run("bake p.ron --saved");
    folder.run("export p.ron --saved");
    assert_eq!(folder.list("game"), ["height.raw", "index.html", "manifest.json", "terrain.hlsl", "terrain.wgsl"]);
    let both = read_manifest(&folder, "game");
    assert!(both["maps"]["preset"] == "unity" && both["shader"]["prefix"] == "terrain");
    folder.run("bake p.ron --size 9 -o plain");
    assert!(folder.path("plain/height.tif").exists());
}
