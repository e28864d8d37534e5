//! Reads exported files back without Orogen's own readers. `tests/peers` has the checks that need other programs.

mod maps;
mod meshes;
mod placements;
mod shaders;
mod tiles;

use serde_json::Value;

use crate::support::{ScratchFolder, project_text};

/// The test terrain rises to the east and the north, with a hill in the north-west, so no turn or flip matches it.
fn land(x: f32, z: f32) -> f32 {
    120.0 + 0.2 * x - 0.05 * z + 90.0 * (-((x + 200.0).powi(2) + (z + 150.0).powi(2)) / 3e4).exp()
}

/// [`land`] in WGSL.
const LAND: &str = "let p = s.position.xz; let d = p + vec2f(200.0, 150.0); \
    return 120.0 + 0.2 * p.x - 0.05 * p.y + 90.0 * exp(-dot(d, d) / 3e4);";

const GREY: &str = r#""grey": (kind: "material/pbr", values: {"albedo": 0.5, "roughness": 0.5}),
    "out": (kind: "output/terrain", links: {"height": "land", "material": "grey"}),"#;

/// A folder with `p.ron`, in which the node `land` has this code.
fn folder_with_land(code: &str, nodes: &str) -> ScratchFolder {
    let group = format!(
        r#"groups: {{"land": (outputs: [(name: "height", type: Float)],
            code: "fn eval(s: Sample) -> f32 {{ {code} }}")}}, nodes:"#
    );
    let text = project_text(&format!(r#""land": (kind: "group/land"), {nodes}"#)).replacen("nodes:", &group, 1);
    ScratchFolder::with(&[("p.ron", &text)])
}

fn read_manifest(folder: &ScratchFolder, name: &str) -> Value {
    serde_json::from_str(&folder.read(&format!("{name}/manifest.json"))).unwrap()
}

fn read_bytes(folder: &ScratchFolder, name: &str) -> Vec<u8> {
    std::fs::read(folder.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

fn read_image(folder: &ScratchFolder, name: &str) -> image::DynamicImage {
    image::load_from_memory(&read_bytes(folder, name)).unwrap()
}

/// The numbers on the printed line that has this label.
fn printed_numbers(stdout: &str, label: &str) -> Vec<f32> {
    let line =
        stdout.lines().find_map(|line| line.strip_prefix(label)).unwrap_or_else(|| panic!("no {label}: {stdout}"));
    line.split([' ', ',']).filter_map(|word| word.parse().ok()).collect()
}
