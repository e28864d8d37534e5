//! Embeds the example projects in `projects/` with their thumbnails, and provides the blank project.

use crate::library::Role;
use crate::project::Project;

pub struct Example {
    pub title: &'static str,
    /// The name of its file, by which the command line knows it.
    pub name: &'static str,
    pub text: &'static str,
    /// A small JPEG, which `scripts/pictures` renders.
    pub thumbnail: &'static [u8],
}

macro_rules! example {
    ($title:literal, $name:literal) => {
        Example {
            title: $title,
            name: $name,
            text: include_str!(concat!("../../projects/", $name, ".ron")),
            thumbnail: include_bytes!(concat!("pictures/", $name, ".jpg")),
        }
    };
}

/// The first is the one that the editor opens on.
pub const EXAMPLES: [Example; 13] = [
    example!("Alpine", "alpine"),
    example!("Glacial valley", "glacial-valley"),
    example!("Desert canyon", "desert-canyon"),
    example!("Volcanic island", "volcanic-island"),
    example!("Sunset coast", "sunset-coast"),
    example!("Forest lake", "forest-lake"),
    example!("Fjord", "fjord"),
    example!("Planet", "planet"),
    example!("First hills", "first-hills"),
    example!("Cobbled path", "cobbled-path"),
    example!("Blends side by side", "blends"),
    example!("Layer hierarchy", "hierarchy"),
    example!("Tileable old paving", "old-paving"),
];

pub fn example(index: usize) -> Project {
    Project::parse(EXAMPLES[index].text, None).expect("the examples are tested")
}

/// Gives a project of level ground, with an output to wire something into.
pub fn blank() -> Project {
    let output = Role::TerrainOutput.kind();
    let text = format!(
        r#"Project(
        version: 1,
        world: (size: (8000, 8000), beyond: Level),
        nodes: {{"out": (kind: "{output}", at: (640, 0))}},
    )"#
    );
    Project::parse(&text, None).expect("it is tested")
}
