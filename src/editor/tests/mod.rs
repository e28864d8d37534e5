//! Tests the editor through its real widgets, with a simulated pointer and keyboard (`egui_kittest`).

mod editing;
mod exploring;
mod exporting;
mod graph;
mod groups;
mod handles;
mod inspector;
mod manual;
mod random_edits;
mod real_world;
mod reloading;
mod safety;
mod test_editor;
mod type_ahead;
mod viewport;
mod window;

use std::sync::Arc;

use eframe::egui::accesskit::Role;
use eframe::egui::{Event, Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable;

use crate::Engine;
use crate::document::Value;
use crate::project::Project;
use test_editor::TestEditor;

const NONE: Modifiers = Modifiers::NONE;
const CTRL: Modifiers = Modifiers::COMMAND;
const SHIFT: Modifiers = Modifiers::SHIFT;

/// A project whose world is a narrow strip, which keeps the final picture quick.
const HILLS: &str = r#"Project(
    version: 1,
    world: (size: (4000.0, 250.0)),
    nodes: {
        "grey": (kind: "material/pbr", at: (0, 110)),
        "hills": (kind: "noise/gradient", at: (0, 0), values: {"amplitude": 90.0, "wavelength": 300.0}),
        "out": (kind: "output/terrain", at: (500, 0), links: {"height": "hills", "material": "grey"}),
    },
)
"#;

/// The height is a tenth of x, from -200 m to 200 m. Red covers its upper half, and blue the upper quarter.
///
/// A test compares it with a saved file, so each node has to stay on one line.
const RAMP: &str = concat!(
    r#"Project(
    version: 1,
    world: (size: (4000.0, 250.0)),
    camera: (target: (0.0, 0.0, 0.0), heading: 0.0, pitch: 60.0, distance: 300.0),
    nodes: {
        "blue": (kind: "material/pbr", at: (510, 150), values: {"albedo": (0.0, 0.0, 0.5)}),
        "grey": (kind: "material/pbr", at: (170, 150), values: {"albedo": 0.2, "roughness": 0.5}),
        "ground": (kind: "surface/ground", at: (340, 0), links: {"height": "slope", "material": "grey"}),
        "half": (kind: "surface/layer", at: (510, 0), values: {"altitude": (0.0, 900.0), "#,
    r#""altitude_jitter": 0.0, "altitude_softness": 1.0}, links: {"below": "ground", "material": "red"}),
        "here": (kind: "input/position", at: (0, 0)),
        "out": (kind: "output/terrain", at: (850, 0), links: {"surface": "quarter"}),
        "quarter": (kind: "surface/layer", at: (680, 0), values: {"altitude": (100.0, 900.0), "#,
    r#""altitude_jitter": 0.0, "altitude_softness": 1.0}, links: {"below": "half", "material": "blue"}),
        "red": (kind: "material/pbr", at: (340, 150), values: {"albedo": (0.5, 0.0, 0.0)}),
        "slope": (kind: "math/multiply", at: (170, 0), values: {"b": 0.1}, links: {"a": "here.x"}),
    },
)
"#
);

/// Returns the project with these nodes added.
fn plus(project: &str, nodes: &str) -> String {
    project.replacen("nodes: {", &format!("nodes: {{{nodes},"), 1)
}

/// Asserts that no card overlaps another card, and no frame another frame.
fn assert_tidy(session: &crate::editor::session::Session) {
    let layout = crate::editor::canvas::CanvasLayout::new(session.open_graph(), true);
    let mut clashes = Vec::new();
    let frames = layout.frames.iter().map(|frame| (&frame.title, layout.rect_of(frame))).collect();
    for boxes in [frames, Vec::from_iter(layout.cards.iter().map(|card| (&card.name, card.rect)))] {
        for (index, (name, rect)) in boxes.iter().enumerate() {
            let overlapped = boxes[..index].iter().find(|(_, other)| other.expand(2.0).intersects(*rect));
            clashes.extend(overlapped.map(|other| format!("{other:?} under {name}")));
        }
    }
    assert!(clashes.is_empty(), "{clashes:?}");
}
