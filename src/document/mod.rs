//! The project as data: what a file holds, how it is read and written, edits and undo.
//!
//! Nothing here knows what a node means, so kinds, ports, values and fields that this version has
//! never heard of pass through a load and a save untouched. Judging them is the checker's job.

mod comments;
mod excerpt;
mod export;
mod graph;
mod group;
mod history;
mod interface;
mod origin;
mod read;
mod syntax;
mod value;
mod write;

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use excerpt::{free_name, free_title};
pub use export::{Export, HeightFormat, Language, ListFormat, MapKind, MeshFormat, Normals, Target};
pub use graph::{GROUP_INPUTS, GROUP_OUTPUTS, Graph, Link, Node};
pub use group::Group;
pub use history::History;
pub use interface::{Input, Output, Type, Volume, label_of};
pub use origin::{Duplicate, Origin, Part, Position};
pub use read::{ReadError, parse, parse_graph, parse_ron};
pub use syntax::{Entries, NodeSyntax};
pub use value::Value;

/// The format that this program writes, and the newest that it reads.
pub const FORMAT_VERSION: u64 = 1;

/// A node of kind `group/<name>` is an instance of the project's group `<name>`.
pub const GROUP_PREFIX: &str = "group/";

/// Fields that this version does not know, kept for the one that does.
pub type Unknown = BTreeMap<String, Value>;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Document {
    /// The comments that open the file, as written.
    pub comments: Vec<String>,
    pub world: World,
    /// Where the artist left the camera. Without one, the terrain is framed automatically.
    pub camera: Option<Camera>,
    /// Cameras that the artist has kept, by name.
    pub bookmarks: BTreeMap<String, Camera>,
    pub export: Export,
    pub graph: Graph,
    pub groups: BTreeMap<String, Group>,
    pub unknown: Unknown,
}

impl Document {
    /// Whether they differ in nothing but where nodes lie, where cameras stand and what is to be exported.
    pub fn means_the_same(&self, other: &Self) -> bool {
        let same_group = |((name, a), (other, b)): ((&String, &Group), (&String, &Group))| {
            (name, &a.title, &a.help, &a.inputs, &a.outputs, &a.code)
                == (other, &b.title, &b.help, &b.inputs, &b.outputs, &b.code)
                && a.graph.means_the_same(&b.graph)
        };
        (self.world, &self.unknown, self.groups.len()) == (other.world, &other.unknown, other.groups.len())
            && self.graph.means_the_same(&other.graph)
            && self.groups.iter().zip(&other.groups).all(same_group)
    }
}

/// The ground that is shown and baked, centred on the origin.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
pub struct World {
    /// Metres from west to east, and from north to south.
    pub size: [f64; 2],
    #[serde(skip_serializing_if = "Beyond::is_default")]
    pub beyond: Beyond,
}

/// What lies past the world's edge. Procedural nodes go on by themselves, and a raster node's grid needs a rule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
pub enum Beyond {
    /// Grids are reflected, again and again.
    #[default]
    Mirror,
    /// Grids hold the values at their edges, which even out with distance.
    Level,
    /// As `Level`, but the picture ends at the edge, as a cut block.
    Cut,
}

impl Beyond {
    fn is_default(&self) -> bool {
        *self == Self::default()
    }
}

impl World {
    pub const SIZE_LIMITS: [f64; 2] = [0.01, 1e7];

    pub fn extent(&self) -> [f32; 2] {
        self.size.map(|metres| metres as f32)
    }

    /// A grid with this many samples along the world's longer side, and cells as square as can be.
    pub fn grid_size(&self, samples: u32) -> [u32; 2] {
        let cells_per_metre = f64::from(samples.max(2) - 1) / self.size[0].max(self.size[1]);
        self.size.map(|metres| (metres * cells_per_metre).round().max(1.0) as u32 + 1)
    }
}

impl Default for World {
    fn default() -> Self {
        Self { size: [4096.0; 2], beyond: Beyond::default() }
    }
}

/// An orbit camera.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub struct Camera {
    /// The point looked at, in metres.
    pub target: [f32; 3],
    /// The direction looked in, in degrees clockwise from north.
    pub heading: f32,
    /// Degrees looked down from the horizontal.
    pub pitch: f32,
    /// Metres from the eye to the target.
    pub distance: f32,
}

impl Camera {
    const LIMIT: f32 = 1e9;

    pub fn is_sound(&self) -> bool {
        self.flaw().is_none()
    }

    /// Why it cannot be used, as a clause.
    pub fn flaw(&self) -> Option<String> {
        let target = self.target.map(|number| ("target", number));
        let others = [("heading", self.heading), ("pitch", self.pitch)];
        let is_within_limit = |number: f32| number.abs() < Self::LIMIT;
        if !(self.distance > 0.0 && is_within_limit(self.distance)) {
            return Some(format!("its distance must be above 0 and below the limit of {:e} m", Self::LIMIT));
        }
        let (name, _) = target.into_iter().chain(others).find(|(_, number)| !is_within_limit(*number))?;
        Some(format!("its {name} must be within the limit of {:e} either side of 0", Self::LIMIT))
    }
}
