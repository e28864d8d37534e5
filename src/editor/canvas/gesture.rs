//! Describes the drag that is in progress on the canvas.

use std::collections::BTreeSet;

use eframe::egui::{Pos2, Vec2};

use super::wire_drag::WireDrag;
use crate::editor::session::NodePort;

#[derive(Default)]
pub enum Gesture {
    #[default]
    None,
    /// The selection has been dragged this far, and onto the wire that enters this input. The document changes when
    /// it is dropped.
    Move(Vec2, Option<NodePort>),
    /// A selection box that starts at this point of the graph, and adds to this earlier selection.
    Select(Pos2, BTreeSet<String>),
    Wire(Box<WireDrag>),
}
