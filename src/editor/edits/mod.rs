//! What the artist can do to a project, apart from how it is asked for.
//!
//! Each edit works on the session's sheet and selection. One that cannot be made changes nothing, and gives the
//! reason as a clause for the status line.

pub mod clipboard;
pub mod code;
pub mod groups;
pub mod layers;
pub mod nodes;
pub mod wires;

use std::collections::BTreeSet;

use super::session::Session;

pub type Outcome = Result<(), String>;

pub fn unlocked(session: &Session) -> Outcome {
    if session.sheet().is_locked() {
        Err("this group belongs to the library, and cannot be changed".into())
    } else {
        Ok(())
    }
}

/// The selected nodes, without a group's own two cards.
fn chosen(session: &Session) -> Result<BTreeSet<String>, String> {
    let mut nodes = session.selection.clone();
    nodes.retain(|name| !session.sheet().is_border(name));
    if nodes.is_empty() { Err("select some nodes first".into()) } else { Ok(nodes) }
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
