//! The channels that a picture can show: the lit result, one property of the surface, or a debugging view.

/// What a picture shows of each pixel. `view/uniforms.wgsl` has the same numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum Channel {
    /// The finished picture
    #[default]
    Lit = 0,
    /// The materials' own colours
    Albedo = 1,
    /// East, north and up as red, green and blue
    Normal = 2,
    Roughness = 3,
    /// The albedo under a plain hillshade, for colours that must match a legend
    Chart = 4,
    /// The distance from the eye, with a line at each power of ten
    Depth = 5,
    /// How much air lies before the land, from none in blue to an optical depth of 3 in white
    OpticalDepth = 6,
    /// The tiles of the surface cache, coloured by level
    CacheTiles = 7,
    /// The blocks of the mesh, coloured by level
    Levels = 8,
    Wireframe = 9,
    /// The mesh's estimated error, from none in blue to the tolerance in white
    Error = 10,
    /// The steps that the ray marcher takes, from none in blue to 400 in white
    Steps = 11,
}

impl Channel {
    /// Whether the geometry pass alone gives it.
    pub(crate) fn is_of_geometry(self) -> bool {
        self as u32 >= Self::Levels as u32
    }
}
