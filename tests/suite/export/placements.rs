//! Checks that listed trees and rocks stand on the ground where they may, and that the CSV and the JSON agree.

use serde_json::Value;

use crate::support::{ScratchFolder, project_text};

/// Ground that follows `60 sin(x / 50)`, so that its height and slope are known everywhere.
const NODES: &str = r#""here": (kind: "input/position"),
    "angle": (kind: "math/multiply", values: {"b": 1.1459156}, links: {"a": "here.x"}),
    "wave": (kind: "math/sine", links: {"value": "angle"}),
    "land": (kind: "math/multiply", values: {"b": 60}, links: {"a": "wave"}),
    "north": (kind: "math/remap", values: {"from": (1, -1)}, links: {"value": "here.z"}),
    "woods": (kind: "scene/forest", values: {"steepest": 35, "glades": 0}, links: {"density": "north"}),
    "stones": (kind: "scene/rocks", values: {"spacing": 20}),
    "lake": (kind: "scene/water", values: {"level": -30}),
    "out": (kind: "output/terrain", links: {"height": "land", "forest": "woods", "rocks": "stones", "water": "lake"})"#;

#[test]
fn no_tree_stands_in_water_on_a_cliff_or_in_the_air() {
    let folder = ScratchFolder::with(&[("p.ron", &project_text(NODES))]);
    folder.ok(&["bake", "p.ron", "--size", "9", "--maps", "height", "--placements", "json", "-o", "out"]);
    let instances: Vec<Value> = serde_json::from_str(&folder.read("out/placements.json")).unwrap();
    let number = |instance: &Value, name: &str| instance[name].as_f64().unwrap();
    let mut steepest = 0f64;
    let mut wet_rocks = 0;
    for instance in &instances {
        let [x, y, z] = ["x", "y", "z"].map(|name| number(instance, name));
        let slope = (1.2 * (x / 50.0).cos()).abs().atan().to_degrees();
        assert!(
            (y - 60.0 * (x / 50.0).sin()).abs() < 0.02 && x.abs().max(z.abs()) <= 500.0 && slope < 35.1,
            "{instance}"
        );
        if instance["form"] == "boulder" {
            wet_rocks += usize::from(y < -30.0);
        } else {
            assert!(y > -30.0 && z < 1.0, "{instance}");
            steepest = steepest.max(slope);
        }
    }
    assert!(steepest > 33.0 && wet_rocks > 10);
    for form in ["conifer", "broadleaf"] {
        let heights = Vec::from_iter(instances.iter().filter(|it| it["form"] == form).map(|it| number(it, "height")));
        let [least, most] = [f64::min, f64::max].map(|pick| heights.iter().copied().reduce(pick).unwrap());
        assert!(heights.len() > 200 && most > 1.8 * least, "{} of {form}, from {least} to {most} m", heights.len());
    }

    folder.ok(&["bake", "p.ron", "--size", "9", "--maps", "height", "--placements", "csv", "-o", "out"]);
    let text = folder.read("out/placements.csv");
    let rows = Vec::from_iter(text.lines().map(|line| Vec::from_iter(line.split(','))));
    assert_eq!(rows.len(), instances.len() + 1);
    for (row, instance) in rows[1..].iter().zip(&instances) {
        assert!(
            instance["form"] == row[0]
                && (1..11).all(|column| row[column].parse() == Ok(number(instance, rows[0][column])))
        );
    }
}
