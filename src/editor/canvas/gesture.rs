//! The drag that is in progress on the canvas.

use std::collections::BTreeSet;

use eframe::egui::{Pos2, Vec2};

use super::wiring::Wiring;
use crate::editor::session::Port;

#[derive(Default)]
pub enum Gesture {
    #[default]
    None,
    /// The selection has been dragged this far, and onto the wire that enters this input. The document changes when
    /// it is dropped.
    Move(Vec2, Option<Port>),
    /// A box from this point of the graph, which adds to this selection.
    Select(Pos2, BTreeSet<String>),
    Wire(Box<Wiring>),
}
