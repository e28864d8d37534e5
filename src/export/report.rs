//! Tells the user what a finished export wrote, what to type into the engine, and what was left out.

use std::fmt;
use std::path::PathBuf;

use crate::compile::SceneWires;

/// Its `Display` prints the figures as a table of two columns.
#[derive(Clone, Debug, Default)]
pub struct ExportReport {
    pub folder: PathBuf,
    /// The number of files written.
    pub files: usize,
    /// The number of tiles that an earlier run had finished.
    pub skipped_tiles: usize,
    /// Labels and values: what was made, and what to type into the engine.
    pub figures: Vec<(String, String)>,
    /// Each says where the export differs from what the artist might expect.
    pub warnings: Vec<String>,
}

impl ExportReport {
    pub fn summary(&self) -> String {
        let count = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let skipped = if self.skipped_tiles > 0 {
            format!(", and skipped {}", count(self.skipped_tiles, "finished tile"))
        } else {
            String::new()
        };
        format!("Exported {} to {}{skipped}", count(self.files, "file"), self.folder.display())
    }
}

impl fmt::Display for ExportReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.figures.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
        self.figures.iter().try_for_each(|(label, value)| writeln!(f, "{label:width$}  {value}"))
    }
}

/// An export holds only the ground. This gives a warning if the scene has more than that.
pub(super) fn omitted_elements_warning(
    SceneWires { elements, planet, .. }: &SceneWires,
    has_placements: bool,
) -> Option<String> {
    let parts = [
        (planet.is_some(), "the planet's curve"),
        (elements.water.is_some(), "the water"),
        (elements.clouds.is_some(), "the clouds"),
        (elements.forest.is_some() && !has_placements, "the forest"),
        (elements.rocks.is_some() && !has_placements, "the rocks"),
    ];
    let omitted = Vec::from_iter(parts.into_iter().filter(|(is_omitted, _)| *is_omitted).map(|(_, name)| name));
    (!omitted.is_empty()).then(|| format!("this is the ground alone, without {}", omitted.join(" or ")))
}
