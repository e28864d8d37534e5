//! Checks that `fit` and `classify` never replace what they read, and keep what they did not write.

use super::*;

fn place_in_cover_folder() -> ScratchFolder {
    let folder = synthetic_place(|_, _| None);
    save_codes(&folder.path("labels.png"), SIDE, |x, y| 1 + cover_class_at(x, y) as u8);
    folder.run("classify --height dem.asc --image rgb.png --labels labels.png --trees 2 --samples 500 -o cover");
    folder
}

#[test]
fn classify_refuses_to_replace_any_input_before_it_writes_anything() {
    let folder = place_in_cover_folder();
    let before = folder.contents();
    let cases = [
        ("the elevation", "--height cover/height.tif --image rgb.png --labels labels.png"),
        ("an image", "--height dem.asc --image cover/image.png --labels labels.png"),
        ("the labels", "--height dem.asc --image rgb.png --labels cover/classes.tif"),
        ("the labels", "--height dem.asc --image rgb.png --labels cover/weight_1.png"),
    ];
    for (role, inputs) in cases {
        folder.refuses(role, &format!("classify {inputs} --trees 3 -o cover"));
    }
    assert!(folder.contents() == before);
    folder.run("classify --height dem.asc --image rgb.png --model cover/model.json -o cover");
}

#[test]
fn classify_replaces_its_own_results_and_keeps_any_other_file() {
    let folder = place_in_cover_folder();
    std::fs::write(folder.path("cover/report.json"), "my notes").unwrap();
    let outcome = folder.run("classify --height dem.asc --image rgb.png --labels labels.png --trees 3 -o cover");
    assert!(outcome.stderr.contains("kept as report.backup.json"), "{}", outcome.stderr);
    assert_eq!(folder.read("cover/report.backup.json"), "my notes");
    assert_eq!(folder.list("cover").iter().filter(|name| name.contains("backup")).count(), 1);
}

#[test]
fn fit_refuses_to_replace_any_input_even_by_force() {
    let folder = synthetic_place(|_, _| None);
    save_codes(&folder.path("mask.png"), SIDE, |_, _| 0);
    let before = folder.contents();
    for (role, output) in [("the elevation", "dem.asc"), ("the image", "rgb.png"), ("the mask", "mask.png")] {
        folder.refuses(role, &format!("fit --height dem.asc --image rgb.png --exclude mask.png --force -o {output}"));
    }
    assert!(folder.contents() == before);
}
