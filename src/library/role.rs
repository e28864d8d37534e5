//! The built-in nodes that Rust code treats specially, or adds to a graph by itself.
//!
//! A built-in definition declares its role with `role:`, and each role has exactly one kind. A user's file that
//! replaces a built-in node inherits that node's role, whatever it declares. Any other user's node has none, so that a
//! copy of a built-in file under a new name is an ordinary node.

use std::sync::LazyLock;

use serde::Deserialize;

use super::sources;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
pub enum Role {
    TerrainOutput,
    PlanetOutput,
    MaterialOutput,
    /// Marks a wire to be baked with the exported maps.
    MapOutput,
    /// Passes a wire on unchanged, to tidy the canvas.
    Reroute,
    /// Text on the canvas.
    Note,
    /// A picture that the viewport lays over the land.
    ReferenceImage,
    /// The bottom of a stack of layers.
    Ground,
    /// One layer on top of a stack.
    Layer,
    /// Imports an elevation file.
    Heightmap,
    /// Imports a scanned set of textures.
    TextureSet,
    /// The light, and not the climate's sun exposure.
    Sun,
    /// Lights a preview when the project has no output that works.
    DefaultLighting,
    /// The sky of such a preview.
    DefaultSky,
    /// The tone mapping of such a preview.
    DefaultFilm,
    /// A material of one colour, for previews.
    DefaultMaterial,
    /// The ray marcher for a project that has wired none.
    DefaultMarcher,
    /// Linear interpolation between two values.
    Mix,
    /// Maps one range of numbers onto another.
    Remap,
    /// Samples a field at the height of the ground.
    Drape,
    AltitudeConstraint,
    SlopeConstraint,
    Temperature,
    Rainfall,
    /// Stands for the water of the nodes further up a chain of heights, and is dry if there are none.
    UpstreamWater,
    /// The height up to which the waves reach.
    ShoreHeight,
    /// Sets a scatter on the ground, and clears it from cliffs and water.
    ScatterPlacement,
    /// Shades the ground under a forest, and draws the treetops from afar.
    Canopy,
    /// Blends a planet's height from the charts that cover the same point.
    PlanetWrap,
    /// Gathers a layer's shape, material and mask into one Surface.
    SurfaceBundle,
    /// Takes apart a Surface that is not such a bundle.
    SurfaceUnbundle,
    /// A height with its gradient.
    SurfaceShape,
    /// Takes a layer's mask and the share that higher layers leave open, and gives what shows and what is left.
    LayerVisibility,
    /// A material's colour on level ground under a low light.
    LitSwatch,
    /// One layer over a plain material.
    SoloLayer,
    /// Shows numbers as false colours.
    LegendColors,
}

/// Each role with its kind. Only the line that declares it is parsed, which keeps start-up quick.
static KINDS: LazyLock<Vec<(Role, String)>> = LazyLock::new(|| {
    let declared = |(kind, ron): (String, &str)| {
        let name = ron.lines().find_map(|line| line.strip_prefix("    role: "))?;
        Some((ron::from_str(name.trim_end().trim_end_matches(',')).ok()?, kind))
    };
    sources::built_in_definitions().filter_map(declared).collect()
});

impl Role {
    /// The outputs that describe a scene to render.
    pub const SCENE_OUTPUTS: [Self; 3] = [Self::TerrainOutput, Self::PlanetOutput, Self::MaterialOutput];

    pub fn is_scene_output(self) -> bool {
        Self::SCENE_OUTPUTS.contains(&self)
    }

    pub fn of_kind(kind: &str) -> Option<Self> {
        KINDS.iter().find(|(_, own)| own == kind).map(|&(role, _)| role)
    }

    /// The kind to give a new node that is to have this role.
    pub fn kind(self) -> &'static str {
        let (_, kind) = KINDS.iter().find(|(role, _)| *role == self).expect("a test checks that every role has a kind");
        kind
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::write_text;
    use crate::library::Library;

    #[test]
    fn every_role_has_exactly_one_kind() {
        let Err(error) = ron::from_str::<Role>("Unknown") else { panic!("there is no such role") };
        let ron::Error::NoSuchEnumVariant { expected: roles, .. } = error.code else { panic!("{error}") };
        let mut declared = Vec::from_iter(KINDS.iter().map(|(role, _)| *role as usize));
        declared.sort();
        assert_eq!(declared, Vec::from_iter(0..roles.len()));
    }

    #[test]
    fn a_replacement_inherits_its_role_and_a_renamed_copy_has_none() {
        let folder = tempfile::tempdir().unwrap();
        write_text(&folder.path().join("output/terrain.ron"), r#"Node(title: "Mine")"#).unwrap();
        write_text(&folder.path().join("my/copy.ron"), r#"Node(title: "Copy", role: TerrainOutput)"#).unwrap();
        let library = Library::with_folders(&[folder.path().into()]);
        let roles = ["output/terrain", "my/copy"].map(|kind| library.get(kind).unwrap().unwrap().role);
        assert_eq!(roles, [Some(Role::TerrainOutput), None]);
    }
}
