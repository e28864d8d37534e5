//! Checks `orogen render`, and the nodes that only a picture shows.

use orogen::{Channel, Project, Shot};

use crate::support::{ScratchFolder, assert_close, bake, engine, project_text, with_settings};

const HALVES: &str = r#"Project(
    version: 1,
    world: (size: (1000, 1000), beyond: Cut),
    camera: (target: (-250, 0, 0), heading: 0, pitch: 90, distance: 100),
    bookmarks: {"East": (target: (250, 0, 0), heading: 0, pitch: 90, distance: 100)},
    nodes: {
        "here": (kind: "input/position"),
        "side": (kind: "math/remap", values: {"from": (-1, 1), "to": (0.1, 0.8)}, links: {"value": "here.x"}),
        "paint": (kind: "material/pbr", links: {"albedo": "side"}),
        "film": (kind: "lighting/film"),
        "out": (kind: "output/terrain", links: {"material": "paint", "film": "film"}),
    },
)"#;

fn exr_pixels(folder: &ScratchFolder, name: &str) -> Vec<f32> {
    let keep =
        |pixels: &mut Vec<f32>, _, (red, green, blue, _): (f32, f32, f32, f32)| pixels.extend([red, green, blue]);
    let image = exr::prelude::read_first_rgba_layer_from_file(folder.path(name), |_, _| Vec::new(), keep).unwrap();
    image.layer_data.channel_data.pixels
}

#[test]
fn render_takes_a_bookmark_a_quality_and_a_channel_and_writes_linear_exr() {
    let folder = ScratchFolder::with(&[("p.ron", HALVES)]);
    let render = |more: &[&str]| {
        folder.ok(&[&["render", "p.ron", "--size", "5x3", "-o", "a.exr"], more].concat());
        exr_pixels(&folder, "a.exr")
    };
    assert_close("west", &render(&["--channel", "albedo"]), &[0.1; 45], 1e-3);
    assert_close(
        "east",
        &render(&["--channel", "albedo", "--bookmark", "East", "--quality", "high"]),
        &[0.8; 45],
        1e-3,
    );
    let quadrupled: Vec<f32> = render(&["--bookmark", "East"]).iter().map(|light| 4.0 * light).collect();
    assert!(quadrupled[0] > 1.0, "an EXR is not clipped");
    assert_close("two stops", &render(&["--bookmark", "East", "--set", "film.exposure=2"]), &quadrupled, 1e-3);

    folder.fails(
        1,
        r#"no bookmark "West": the project has ["East"]"#,
        &["render", "p.ron", "-o", "a.png", "--bookmark", "West"],
    );
    folder.fails(2, "from 0.25 to 16", &["render", "p.ron", "-o", "a.png", "--tolerance", "0"]);
}

#[test]
fn profile_gives_the_medians_of_moving_frames() {
    let folder = ScratchFolder::with(&[("p.ron", HALVES)]);
    let text = folder.ok(&["profile", "p.ron", "--size", "64x36", "--frames", "5", "--json"]);
    let report: serde_json::Value = serde_json::from_str(&text).unwrap();
    assert!(report["adapter"].as_str().is_some_and(|name| !name.is_empty()) && report["frames"] == 5, "{report}");
    assert!(report["submits"] == 1 && report["blocking_reads"] == 0 && report["allocated_bytes"] == 0, "{report}");
    let times = [&report["milliseconds"], &report["cpu_milliseconds"], &report["passes"]["lighting"]];
    assert!(times.iter().all(|time| time.as_f64().is_some_and(|time| time > 0.0)), "{report}");
    assert!(folder.ok(&["profile", "p.ron", "--size", "8", "--frames", "1"]).contains("Blocking reads"));
    folder.fails(2, "at most 8192", &["profile", "p.ron", "--size", "9000x10"]);
    folder.fails(2, "--frames", &["profile", "p.ron", "--frames", "0"]);
}

#[test]
fn each_channel_gives_a_picture_of_its_own() {
    let nodes = r#""hills": (kind: "noise/fbm", values: {"amplitude": 90}),
        "spots": (kind: "noise/gradient", values: {"wavelength": 200}),
        "paint": (kind: "material/pbr", links: {"albedo": "spots", "roughness": "spots"}),
        "out": (kind: "output/terrain", links: {"height": "hills", "material": "paint"})"#;
    let hills = crate::support::project(nodes);
    let mut seen = Vec::new();
    for &channel in <Channel as clap::ValueEnum>::value_variants() {
        let mut shot = Shot::new([64, 36]);
        shot.channel = channel;
        let pixels = engine().shoot(&hills, &shot).unwrap().pixels;
        let ground = &pixels[64 * 12..];
        assert!(
            !seen.contains(&pixels)
                && ground.iter().any(|pixel| (0..3).any(|at| pixel[at].abs_diff(ground[0][at]) > 3)),
            "{channel:?}"
        );
        seen.push(pixels);
    }
}

#[test]
fn the_sun_stands_where_the_almanac_says() {
    let probe = r#"groups: {"aim": (inputs: [(name: "sun", type: Sun)], outputs: [(name: "angles", type: Vec2)], code: "
        fn eval(sun: Sun) -> vec2f {
            return degrees(vec2f(atan2(sun.direction.x, -sun.direction.z), asin(sun.direction.y)));
        }")}, nodes:"#;
    let nodes = r#""sun": (kind: "lighting/daylight"), "aim": (kind: "group/aim", links: {"sun": "sun"})"#;
    let folder = ScratchFolder::with(&[("p.ron", &project_text(nodes).replace("nodes:", probe))]);
    let project = Project::open(folder.path("p.ron")).unwrap();
    // Latitude, month, day and hour; then azimuth and elevation. The declination on 1 February is −17.1°.
    for ([latitude, month, day, hour], angles) in [
        ([46, 3, 20, 6], [90.0, 0.0]),
        ([0, 9, 23, 15], [-90.0, 45.0]),
        ([-34, 6, 21, 12], [0.0, 32.56]),
        ([70, 6, 21, 0], [0.0, 3.44]),
        ([-50, 2, 1, 12], [0.0, 57.1]),
    ] {
        let settings = format!("sun.latitude={latitude}; sun.month={month}; sun.day={day}; sun.hour={hour}");
        assert_close(&settings, &bake(&with_settings(&project, &settings), "aim", 1), &angles, 0.6);
    }
}

#[test]
fn contours_lie_at_their_heights() {
    // A slope of a tenth, seen from above at one metre to a pixel: a line every 100 pixels.
    let text = HALVES.replace(r#""film": "film""#, r#""height": "slope", "lighting": "map""#).replace(
        r#""film": (kind"#,
        r#""slope": (kind: "math/multiply", values: {"b": 0.1}, links: {"a": "here.x"}),
        "map": (kind: "lighting/hillshade", values: {"interval": 10, "tint": 0, "width": 2}),
        "film": (kind"#,
    );
    let text = text.replace(
        "(-250, 0, 0), heading: 0, pitch: 90, distance: 100",
        "(0, 0, 0), heading: 0, pitch: 90, distance: 242.7",
    );
    let folder = ScratchFolder::with(&[("p.ron", &text)]);
    let row = engine().render(&Project::open(folder.path("p.ron")).unwrap(), [301, 1]).unwrap().pixels;
    let is_darkest = |x: &usize| {
        row[*x][2] < row[x - 5][2].saturating_sub(30) && (x - 2..x + 3).all(|near| row[near][2] >= row[*x][2])
    };
    let lines: Vec<f32> = (5..296).filter(is_darkest).map(|x| x as f32 - 150.0).collect();
    // The higher line is nearer to the eye.
    let expected = [-100.0f32, 0.0, 100.0].map(|x| x * 242.7 / (242.7 - 0.1 * x));
    assert!(lines.iter().all(|line| expected.iter().any(|x| (line - x).abs() < 1.5)) && lines.len() >= 3, "{lines:?}");
}

/// A white furnace test: white ground under direct light from all over the sky, and then under even sky light. It uses
/// multiple importance sampling: each sample of a bake takes one direction by its cosine and one from the highlight's
/// lobe, and weighs each by both their densities.
const FURNACE: &str = "
fn eval(s: Sample, roughness: f32, metallic: f32, specular: f32, eye: f32) -> vec2f {
    var shading: Shading;
    shading.material = plain_material();
    shading.material.albedo = vec3f(1.0);
    shading.material.roughness = roughness;
    shading.material.metallic = metallic;
    shading.normal = vec3f(0.0, 1.0, 0.0);
    shading.to_eye = vec3f(sin(radians(eye)), cos(radians(eye)), 0.0);
    shading.sunlight = vec3f(1.0);

    let draw = 0.5 + s.position.xz / 1000.0 * 299.0 / 300.0;
    let alpha2 = pow(roughness, 4.0);
    let rises = sqrt(vec2f(1.0 - draw.x, (1.0 - draw.x) / (1.0 + (alpha2 - 1.0) * draw.x)));
    var sum = 0.0;
    for (var way = 0; way < 2; way++) {
        let around = direction_of(360.0 * draw.y) * sqrt(1.0 - rises[way] * rises[way]);
        let drawn = vec3f(around.x, rises[way], around.y);
        shading.to_sun = select(drawn, reflect(-shading.to_eye, drawn), way == 1);
        let half_way = normalize(shading.to_sun + shading.to_eye);
        let spread = half_way.y * half_way.y * (alpha2 - 1.0) + 1.0;
        let lobe = alpha2 / (PI * spread * spread) * half_way.y / (4.0 * dot(half_way, shading.to_eye));
        let weighted = principled_light(shading, specular).y / (shading.to_sun.y / PI + lobe);
        sum += select(0.0, weighted, shading.to_sun.y > 0.0);
    }
    shading.sunlight = vec3f();
    shading.skylight = vec3f(PI);
    shading.reflection = vec3f(1.0);
    return vec2f(sum, principled_light(shading, specular).y);
}";

#[test]
fn principled_lighting_never_gives_back_more_than_it_gets() {
    let inputs =
        ["roughness", "metallic", "specular", "eye"].map(|name| format!("(name: {name:?}, type: Float)")).join(", ");
    let group = format!(
        r#"groups: {{"it": (inputs: [{inputs}], outputs: [(name: "out", type: Vec2)], code: {FURNACE:?})}}, nodes:"#
    );
    let folder =
        ScratchFolder::with(&[("p.ron", &project_text(r#""it": (kind: "group/it")"#).replace("nodes:", &group))]);
    let furnace = Project::open(folder.path("p.ron")).unwrap();
    let mut highest_reflectance = 0.0;
    let mut worst_case = String::new();
    for (metallic, specular) in [(0.0, 0.0), (0.0, 0.5), (0.0, 1.0), (0.5, 0.5), (1.0, 0.5)] {
        for roughness in [0.1, 0.2, 0.35, 0.5, 0.7, 1.0] {
            for eye in [0, 40, 65, 80, 86, 89] {
                let settings =
                    format!("it.metallic={metallic}; it.specular={specular}; it.roughness={roughness}; it.eye={eye}");
                let samples = bake(&with_settings(&furnace, &settings), "it", 300);
                let direct = samples.iter().step_by(2).sum::<f32>() / 90_000.0;
                assert!(direct > if metallic == 0.0 && eye < 70 { 0.75 } else { 0.25 }, "{direct} with {settings}");
                if direct.max(samples[1]) > highest_reflectance {
                    highest_reflectance = direct.max(samples[1]);
                    worst_case = format!("{direct} of the sun and {} of the sky, with {settings}", samples[1]);
                }
            }
        }
    }
    eprintln!("at most {worst_case}");
    assert!(highest_reflectance <= 1.01, "{worst_case}");
}
