//! The edits that the artist can make to a project, independent of the UI that asks for them.
//!
//! Each edit works on the session's open graph and selection. One that cannot be made changes nothing, and returns an
//! [`EditError`].

pub mod clipboard;
pub mod code;
mod error;
pub mod groups;
pub mod layers;
pub mod nodes;
pub mod presets;
pub mod values;
pub mod wires;

use std::collections::BTreeSet;

pub use error::{EditError, EditResult};

use super::session::Session;
use crate::library::Role;

pub fn ensure_editable(session: &Session) -> EditResult {
    if session.open_graph().is_read_only() { Err(EditError::Locked) } else { Ok(()) }
}

/// The selected nodes, without the cards for a group's inputs and outputs.
fn selected_nodes(session: &Session) -> Result<BTreeSet<String>, EditError> {
    let mut nodes = session.selection.clone();
    nodes.retain(|name| !session.open_graph().is_group_interface(name));
    if nodes.is_empty() { Err(EditError::NothingSelected) } else { Ok(nodes) }
}

/// Whether nodes of this kind are what the viewport draws.
fn is_scene_output(kind: &str) -> bool {
    matches!(Role::of_kind(kind), Some(Role::TerrainOutput | Role::PlanetOutput | Role::MaterialOutput))
}

/// Turns text into a name for a port, a group or a file: `Red rock!` gives `red_rock`.
pub fn to_identifier(text: &str, otherwise: &str) -> String {
    let ascii = deunicode::deunicode(text).to_lowercase();
    let words: Vec<&str> =
        ascii.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let name: String = words.join("_").chars().take(60).collect();
    let name = name.trim_start_matches(|letter: char| !letter.is_ascii_lowercase()).trim_end_matches('_');
    if name.is_empty() { otherwise } else { name }.into()
}
