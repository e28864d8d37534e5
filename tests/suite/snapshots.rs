//! Compares each project in `projects/` with its WGSL in `shaders-gen/`, and with its picture in `tests/pictures/`.
//! `scripts/update-snapshots` rewrites both.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use naga::valid::{Capabilities, ValidationFlags, Validator};
use orogen::{Preset, Project, Shot};
use palette::color_difference::EuclideanDistance;
use palette::{IntoColor, Lab, LinSrgb, Srgb};

use crate::support::{ROOT, ScratchFolder, engine, mean, project_text};

const PICTURE_SIZE: [u32; 2] = [160, 90];
/// In CIELAB units, of which about 2.3 is just noticeable. lavapipe and SwiftShader differ by up to 0.2 and 7.7.
const MEAN_TOLERANCE: f32 = 0.4;
const WORST_TOLERANCE: f32 = 12.0;

/// The mean and the largest colour difference between two pictures. Squares of 2 by 2 pixels are averaged first, since
/// drivers differ on which side of an edge a sample falls.
fn perceptual_difference(a: &[[u8; 4]], b: &[[u8; 4]]) -> [f32; 2] {
    let [width, height] = PICTURE_SIZE.map(|side| side as usize);
    let color = |pixels: &[[u8; 4]], corner: usize| -> Lab {
        let square = [0, 1, width, width + 1].map(|offset| pixels[corner + offset]);
        let linear = square.map(|[red, green, blue, _]| Srgb::new(red, green, blue).into_linear::<f32>());
        (linear.into_iter().fold(LinSrgb::new(0.0, 0.0, 0.0), |sum, it| sum + it) / 4.0).into_color()
    };
    let corners = (0..height - 1).flat_map(|y| (0..width - 1).map(move |x| y * width + x));
    let differences = Vec::from_iter(corners.map(|corner| color(a, corner).distance(color(b, corner))));
    [mean(&differences), differences.iter().copied().fold(0.0, f32::max)]
}

fn reference_picture(name: &str) -> Vec<[u8; 4]> {
    let picture = image::open(Path::new(ROOT).join(format!("tests/pictures/{name}.png"))).unwrap();
    picture.to_rgba8().pixels().map(|pixel| pixel.0).collect()
}

fn by_stem(folder: &Path) -> BTreeMap<String, PathBuf> {
    let files = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    files.map(|path| (path.file_stem().unwrap().to_string_lossy().into_owned(), path)).collect()
}

fn mismatches(root: &Path) -> Vec<String> {
    let projects = by_stem(&root.join("projects"));
    let shaders = by_stem(&root.join("shaders-gen"));
    let mismatch = |name: &String| match (projects.get(name), shaders.get(name)) {
        (Some(project), Some(shader)) => {
            let kept = std::fs::read_to_string(shader).unwrap().replace("\r\n", "\n");
            let generated = Project::open(project).unwrap().compile().unwrap();
            let diff = similar::TextDiff::from_lines(&kept, &generated)
                .unified_diff()
                .header("snapshot", "generated")
                .to_string();
            (kept != generated).then(|| format!("shaders-gen/{name}.wgsl differs:\n{diff}"))
        }
        (Some(_), None) => Some(format!("shaders-gen/{name}.wgsl is missing")),
        (None, _) => Some(format!("shaders-gen/{name}.wgsl has no project")),
    };
    projects.keys().chain(shaders.keys()).collect::<BTreeSet<_>>().into_iter().filter_map(mismatch).collect()
}

#[test]
fn each_example_matches_its_snapshot() {
    let found = mismatches(Path::new(ROOT));
    assert!(found.is_empty(), "{}\n\nIf that is intended, run scripts/update-snapshots.", found.join("\n"));
}

#[test]
fn a_changed_missing_or_orphaned_snapshot_is_caught() {
    let text = project_text(r#""n": (kind: "input/number")"#);
    let folder = ScratchFolder::with(&[
        ("projects/a.ron", &text),
        ("projects/b.ron", &text),
        ("shaders-gen/a.wgsl", "stale\n"),
        ("shaders-gen/c.wgsl", ""),
    ]);
    let found = mismatches(&folder.path(""));
    assert!(found[0].contains("\n-stale\n+// Generated"), "{}", found[0]);
    assert_eq!(found[1..], ["shaders-gen/b.wgsl is missing", "shaders-gen/c.wgsl has no project"]);
}

#[test]
fn naga_validates_each_snapshot() {
    for (name, path) in by_stem(&Path::new(ROOT).join("shaders-gen")) {
        let module = naga::front::wgsl::parse_str(&std::fs::read_to_string(path).unwrap()).unwrap();
        Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).unwrap();
        let mut names = module.functions.iter().filter_map(|(_, function)| function.name.as_deref());
        assert!(names.any(|name| ["terrain_height", "tile_material"].contains(&name)), "{name}");
    }
}

#[test]
fn a_slight_change_of_exposure_or_a_small_blemish_is_beyond_the_tolerance() {
    let reference = reference_picture("alpine");
    let darker = Vec::from_iter(reference.iter().map(|pixel| pixel.map(|code| code.saturating_sub(2))));
    assert!(perceptual_difference(&reference, &darker)[0] > MEAN_TOLERANCE);
    let mut blemished = reference.clone();
    blemished[400..402].fill([0, 0, 0, 255]);
    assert!(perceptual_difference(&reference, &blemished)[1] > WORST_TOLERANCE);
}

#[test]
fn each_example_is_sound_is_written_as_saved_and_matches_its_reference_picture() {
    for (name, path) in by_stem(&Path::new(ROOT).join("projects")) {
        let mut project = Project::open(&path).unwrap();
        let folder = ScratchFolder::with(&[]);
        assert_eq!(project.check(), [], "{name}");
        project.save(folder.path("saved.ron")).unwrap();
        assert_eq!(folder.read("saved.ron"), std::fs::read_to_string(path).unwrap().replace("\r\n", "\n"));

        let mut shot = Shot::new(PICTURE_SIZE);
        shot.quality = Some(Preset::Low);
        let pixels = engine().shoot(&project, &shot).unwrap().pixels;
        let [mean, worst] = perceptual_difference(&pixels, &reference_picture(&name));
        println!("{name}: {mean:.3} on average, and {worst:.2} at most");
        assert!(
            mean < MEAN_TOLERANCE && worst < WORST_TOLERANCE,
            "{name} differs from its reference picture. If that is intended, run scripts/update-snapshots."
        );
        // The blends and the paving are seen from above, the coast at sunset and the planet from space. The others
        // have blue sky, between any clouds.
        let sky = pixels[..160].iter().filter(|[red, _, blue, _]| blue.saturating_sub(*red) > 20).count();
        let ground: Vec<u8> = pixels[160 * 60..].iter().map(|pixel| pixel[1]).collect();
        let darkest = *ground.iter().min().unwrap();
        let brightest = *ground.iter().max().unwrap();
        assert!(
            (sky > 40 || ["blends", "old-paving", "planet", "sunset-coast"].contains(&&*name))
                && (darkest > 10 || name == "planet")
                // Nothing may reach white but the sun's own glitter.
                && (brightest < 250 || name == "sunset-coast")
                && brightest - darkest > 50,
            "{name}: {darkest} to {brightest}"
        );
    }
}
