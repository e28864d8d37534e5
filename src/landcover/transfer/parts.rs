//! The parts of a look besides its layers, and the inputs of the output node that they enter by.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub enum LookPart {
    /// The sun, the lighting and the film
    Sun,
    /// The sky and the clouds
    Sky,
    Water,
    /// The forest and the rocks
    Plants,
}

impl LookPart {
    pub const ALL: [Self; 4] = [Self::Sun, Self::Sky, Self::Water, Self::Plants];

    pub(super) fn inputs(self) -> &'static [&'static str] {
        match self {
            Self::Sun => &["sun", "lighting", "film"],
            Self::Sky => &["sky", "clouds"],
            Self::Water => &["water"],
            Self::Plants => &["forest", "rocks"],
        }
    }
}
