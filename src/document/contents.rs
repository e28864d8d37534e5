//! Defines [`Document`], which is everything that a project file holds.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Camera, ExportSettings, Graph, Group, UnknownFields, World};

/// The format that this program writes, and the newest that it reads.
pub const FORMAT_VERSION: u64 = 1;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Document {
    /// The comments that open the file, as written.
    pub comments: Vec<String>,
    pub world: World,
    /// Varies the seed of every node that is not locked. 0 leaves them as they are written.
    pub seed: u32,
    /// Where the artist left the camera. Without one, the terrain is framed automatically.
    pub camera: Option<Camera>,
    /// Cameras that the artist has kept, by name.
    pub bookmarks: BTreeMap<String, Camera>,
    pub export: ExportSettings,
    pub graph: Graph,
    pub groups: BTreeMap<String, Group>,
    /// Earlier states of the project that the artist has kept, by name.
    pub snapshots: BTreeMap<String, Arc<Document>>,
    pub unknown: UnknownFields,
}

impl Document {
    /// Only what decides the land and its look: no cameras, export settings or other snapshots.
    pub fn snapshot(&self) -> Self {
        Self {
            world: self.world,
            seed: self.seed,
            graph: self.graph.clone(),
            groups: self.groups.clone(),
            ..Self::default()
        }
    }

    pub fn restore(&mut self, snapshot: &Self) {
        self.world = snapshot.world;
        self.seed = snapshot.seed;
        self.graph = snapshot.graph.clone();
        self.groups = snapshot.groups.clone();
    }

    /// Whether they differ in nothing but where nodes lie, cameras, snapshots and what is to be exported.
    pub fn means_the_same(&self, other: &Self) -> bool {
        let same_group = |((name, a), (other, b)): ((&String, &Group), (&String, &Group))| {
            let Group { comments: _, title, help, inputs, outputs, graph, code } = a;
            name == other
                && *title == b.title
                && *help == b.help
                && *inputs == b.inputs
                && *outputs == b.outputs
                && *code == b.code
                && graph.means_the_same(&b.graph)
        };
        self.world == other.world
            && self.seed == other.seed
            && self.unknown == other.unknown
            && self.groups.len() == other.groups.len()
            && self.graph.means_the_same(&other.graph)
            && self.groups.iter().zip(&other.groups).all(same_group)
    }
}
