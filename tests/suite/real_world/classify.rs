//! Checks that `orogen classify` recovers known land cover from a few labels, and that its model can be reused.

use orogen::Project;
use serde_json::Value;

use super::*;
use crate::support::{bake, shared_file};

fn classes(path: &Path) -> Vec<u16> {
    image::open(path).unwrap().into_luma16().into_raw()
}

#[test]
fn a_few_examples_give_the_whole_map_and_a_model_for_other_images() {
    const CODES: [u8; 3] = [42, 7, 200];
    let folder = synthetic_place(|_, _| None);
    save_codes(&folder.path("examples.png"), SIDE, |x, y| if y % 24 == 5 { CODES[cover_class_at(x, y)] } else { 0 });
    let files = ["classify", "--height", "dem.asc", "--image", "rgb.png"];
    folder.ok(&[
        &files[..],
        &["--labels", "examples.png", "--trees", "20", "--features", "hsl,lbp,hog", "--svm", "--study", "-o", "out"],
    ]
    .concat());
    let found = classes(&folder.path("out/classes.tif"));
    let right =
        (0..).zip(&found).filter(|(at, code)| **code == u16::from(CODES[cover_class_at(at % SIDE, at / SIDE)])).count();
    assert!(right as f32 > 0.97 * found.len() as f32, "{right} of {}", found.len());

    let report: Value = serde_json::from_str(&folder.read("out/report.json")).unwrap();
    for score in ["forest", "svm"].iter().flat_map(|learner| [&report[learner]["random"], &report[learner]["spatial"]])
    {
        let counted = score["confusion"]
            .as_array()
            .unwrap()
            .iter()
            .flat_map(|row| row.as_array().unwrap())
            .map(|count| count.as_u64().unwrap());
        assert!(score["kappa"].as_f64().unwrap() > 0.85 && counted.sum::<u64>() == u64::from(8 * SIDE), "{score}");
    }
    let losses = [0, 1, 2].map(|group| report["worth"][group]["loss"]["spatial"].as_f64().unwrap());
    assert!(report["worth"][0]["group"] == "hsl" && losses[0] > 0.1 && losses[1].max(losses[2]) < 0.02, "{losses:?}");

    let weights =
        CODES.map(|code| image::open(folder.path(&format!("out/weight_{code}.png"))).unwrap().into_luma8().into_raw());
    assert!(
        (0..found.len()).all(|at| weights.iter().map(|weight| i32::from(weight[at])).sum::<i32>().abs_diff(255) <= 2)
    );

    // From afar the project is the picture, and up close it is its materials.
    let project = Project::open(folder.path("out/project.ron")).unwrap();
    assert_eq!(project.check(), []);
    crate::support::assert_close("from afar", &bake(&project, "cover", 64), &bake(&project, "image", 64), 1e-5);
    let forest = bake(&project, "forest", SIDE);
    assert!(forest.iter().all(|weight| *weight < 1.05) && forest.iter().any(|weight| *weight > 0.95));
    let close = folder.read("out/project.ron").replace(r#""pixel": 20.0"#, r#""pixel": 2000.0"#);
    std::fs::write(folder.path("out/project.ron"), &close).unwrap();
    assert_ne!(bake(&Project::open(folder.path("out/project.ron")).unwrap(), "cover", 64), bake(&project, "cover", 64));

    std::fs::copy(folder.path("rgb.png"), folder.path("again.png")).unwrap();
    folder.ok(&[&files[..], &["again.png", "--model", "out/model.json", "-o", "more"]].concat());
    assert!(["rgb", "again"].iter().all(|name| classes(&folder.path(&format!("more/{name}/classes.tif"))) == found));
    folder.ok(&[&files[..], &["--model", "out/model.json", "-o", "out"]].concat());
    assert!(folder.read("out/project.ron") == close && folder.path("out/project_2.ron").exists());

    std::fs::write(
        folder.path("bad.json"),
        folder.read("out/model.json").replace(r#""trees":["AQAA"#, r#""trees":["////"#),
    )
    .unwrap();
    folder.fails(1, "it is damaged", &[&files[..], &["--model", "bad.json", "-o", "no"]].concat());
    save_codes(&folder.path("one.png"), SIDE, |_, _| 3);
    folder.fails(1, "at least two classes", &[&files[..], &["--labels", "one.png", "-o", "no"]].concat());
}

/// Run with `--nocapture` for the figures in `docs/engineering/measurements.md`.
#[test]
#[ignore = "needs ../shared"]
fn zion_is_classified_on_squares_that_it_has_not_seen() {
    let zion = shared_file("data/zion");
    let folder = ScratchFolder::with(&[]);
    let truth = image::open(format!("{zion}/labels.tif")).unwrap().into_luma8();
    save_codes(&folder.path("half.png"), 1024, |x, y| if is_held_out(x, y) { 0 } else { truth[(x, y)][0] });
    for dem in ["dem.tif", "dem_degrees.tif"] {
        let printed = folder.ok(&[
            "classify",
            "--height",
            &format!("{zion}/{dem}"),
            "--image",
            &format!("{zion}/rgb.tif"),
            "--labels",
            "half.png",
            "-o",
            "out",
        ]);
        let found = classes(&folder.path("out/classes.tif"));
        let right = truth
            .enumerate_pixels()
            .zip(found)
            .filter(|((x, y, code), found)| is_held_out(*x, *y) && *found == u16::from(code[0]));
        let share = right.count() as f32 / (512.0 * 1024.0);
        eprintln!("With {dem}, {:.1}% are right\n{printed}", 100.0 * share);
        assert!(share >= 0.73);
    }
}
