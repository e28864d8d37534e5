//! What the artist can do to a project, apart from how it is asked for.
//!
//! Each edit works on the session's sheet and selection. One that cannot be made changes nothing, and gives the
//! reason as a clause for the status line.

pub mod clipboard;
pub mod code;
mod error;
pub mod groups;
pub mod layers;
pub mod nodes;
pub mod wires;

use std::collections::BTreeSet;

pub use error::{EditError, EditResult};

use super::session::Session;
use crate::library::Role;

pub fn unlocked(session: &Session) -> EditResult {
    if session.sheet().is_locked() { Err(EditError::Locked) } else { Ok(()) }
}

/// The selected nodes, without a group's own two cards.
fn chosen(session: &Session) -> Result<BTreeSet<String>, EditError> {
    let mut nodes = session.selection.clone();
    nodes.retain(|name| !session.sheet().is_border(name));
    if nodes.is_empty() { Err(EditError::NothingSelected) } else { Ok(nodes) }
}

/// Whether nodes of this kind are what the viewport draws.
fn is_scene_output(kind: &str) -> bool {
    matches!(Role::of_kind(kind), Some(Role::TerrainOutput | Role::PlanetOutput | Role::MaterialOutput))
}

/// As a name for a port, a group or a file: `Red rock!` gives `red_rock`.
pub fn plain_name(text: &str, otherwise: &str) -> String {
    let ascii = deunicode::deunicode(text).to_lowercase();
    let words: Vec<&str> =
        ascii.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let name: String = words.join("_").chars().take(60).collect();
    let name = name.trim_start_matches(|letter: char| !letter.is_ascii_lowercase()).trim_end_matches('_');
    if name.is_empty() { otherwise } else { name }.into()
}
