//! Checks exported shaders: their uniforms and manifest, each shading language, and the escaping of odd names.

use super::*;

const EXPOSED: &str = r#""hills": (kind: "noise/fbm", values: {"amplitude": 70}, exposed: ["amplitude", "octaves"]),
    "bumps": (kind: "noise/fbm", exposed: ["seed"]),
    "soft": (kind: "filter/blur", values: {"resolution": 32}, links: {"source": "bumps"}),
    "sum": (kind: "math/add", links: {"a": "hills", "b": "soft"}), "unused": (kind: "noise/billow", exposed: ["seed"]),
    "paint": (kind: "material/pbr", values: {"albedo": (0.1, 0.2, 0.3)}, exposed: ["albedo"]),
    "out": (kind: "output/terrain", links: {"height": "sum", "material": "paint"})"#;

#[test]
fn exposed_values_are_uniforms_and_the_manifest_describes_each_binding() {
    let folder = ScratchFolder::with(&[("p.ron", &project_text(EXPOSED))]);
    let stderr = folder.run("export p.ron -o out").stderr;
    assert!(stderr.contains("bumps.seed goes only into a texture"), "{stderr}");
    assert_eq!(folder.list("out"), ["index.html", "manifest.json", "terrain.wgsl", "terrain_grids.ktx2"]);
    let shader = folder.read("out/terrain.wgsl");
    let manifest = read_manifest(&folder, "out");
    assert_eq!(shader, folder.ok(&["compile", "p.ron"]));
    assert!(shader.contains("parameters.hills_amplitude") && !shader.contains("70.0") && !shader.contains("billow"));

    let [uniform, texture] = &manifest["shader"]["bindings"].as_array().unwrap()[..] else { panic!("{manifest}") };
    let members = uniform["members"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| format!("{} {} {} {}", it["name"], it["type"], it["offset"], it["value"]));
    let expected = [
        r#""hills_amplitude" "f32" 0 [70.0]"#,
        r#""hills_octaves" "i32" 4 [8.0]"#,
        r#""paint_albedo" "vec3f" 16 [0.1,0.2,0.3]"#,
    ];
    assert_eq!(Vec::from_iter(members), expected);
    let file = ktx2::Reader::new(read_bytes(&folder, "out/terrain_grids.ktx2")).unwrap();
    let offset = texture["levels"][0]["offset"].as_u64().unwrap() as usize;
    let level = file.levels().next().unwrap();
    assert!(file.header().pixel_height == texture["size"][1] && *level.data == file.data()[offset..]);

    let wrong = project_text(EXPOSED).replace(r#"values: {"resolution": 32},"#, r#"exposed: ["radius", "nothing"],"#);
    let problems = ScratchFolder::with(&[("p.ron", &wrong)]).ok(&["check", "p.ron"]);
    assert_eq!(problems.matches("cannot be exposed").count(), 2, "{problems}");
}

#[test]
fn every_language_has_the_functions_by_name() {
    let loose = project_text(r#""hills": (kind: "noise/fbm"), "light": (kind: "lighting/toon")"#);
    let folder = ScratchFolder::with(&[("p.ron", &project_text(EXPOSED)), ("loose.ron", &loose)]);
    let functions = ["terrain_height", "terrain_surface", "terrain_material", "terrain_shade", "sample_at"];
    for language in ["glsl", "hlsl", "msl", "spirv"] {
        for (project, names) in [("p.ron", &functions[..]), ("loose.ron", &["hills_value"])] {
            folder.run(&format!("compile {project} --lang {language} -o shader"));
            let text = String::from_utf8_lossy(&read_bytes(&folder, "shader")).into_owned();
            let end = if language == "spirv" { '\0' } else { '(' };
            for name in names {
                assert!(text.contains(&format!("{name}{end}")), "{name} in {language}");
            }
        }
    }
    folder.fails(1, "output", &["export", "loose.ron", "-o", "out"]);
}

#[test]
fn an_odd_name_stays_text_in_every_file() {
    const NAME: &str = r#"</script>"горы"#;
    let nodes = r#"NAME: (kind: "noise/fbm", exposed: ["amplitude"]),
        "viewer": (kind: "surface/ground", links: {"height": NAME}),
        "../a\n*/ $COPIES": (kind: "surface/layer", links: {"below": "viewer"}),
        "<!--горы": (kind: "output/map", links: {"value": NAME}),
        "out": (kind: "output/terrain", links: {"surface": "../a\n*/ $COPIES"})"#;
    // A file's name cannot hold the slash, nor on Windows the rest.
    let file = if cfg!(windows) { "горы.ron" } else { r#"<script>"горы.ron"# };
    let folder = ScratchFolder::with(&[(file, &project_text(&nodes.replace("NAME", &format!("{NAME:?}"))))]);
    folder.ok(&["bake", file, "--size", "9", "--maps", "weights,marked", "--mesh", "glb", "-o", "out"]);
    folder.ok(&["export", file, "--lang", "glsl", "-o", "out"]);
    let files = [
        "gory.tif",
        "index.html",
        "manifest.json",
        "terrain.frag.glsl",
        "terrain.glb",
        "terrain.wgsl",
        "weight_a_copies.png",
        "weight_node_viewer.png",
    ];
    assert_eq!(folder.list("out"), files);
    let manifest = read_manifest(&folder, "out");
    assert!(
        manifest["name"] == file.trim_end_matches(".ron")
            && manifest["shader"]["bindings"][0]["members"][0]["node"] == NAME
    );
    assert!(
        !folder.read("out/index.html").contains("горы")
            && folder.read("out/index.html").matches("</script>").count() == 4
    );
    naga::front::wgsl::parse_str(&folder.read("out/terrain.wgsl")).unwrap();
}
