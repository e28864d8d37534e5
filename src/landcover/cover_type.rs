//! The six types of land cover that have materials, and rules of thumb that guess one from a colour and a slope, or
//! from the name of a class.

use glam::Vec3;

use super::color::Lab;

/// The materials that ground can be given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Deserialize, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum CoverType {
    Rock,
    Soil,
    Grass,
    Forest,
    Water,
    Snow,
}

impl CoverType {
    pub const ALL: [Self; 6] = [Self::Rock, Self::Soil, Self::Grass, Self::Forest, Self::Water, Self::Snow];

    pub fn name(self) -> &'static str {
        ["rock", "soil", "grass", "forest", "water", "snow"][self as usize]
    }

    /// Guesses the cover from its colour and its usual slope in degrees. Also returns a more specific name for it.
    pub fn guess(color: Lab, slope: f32) -> (Self, &'static str) {
        let Vec3 { x: light, y: red, z: yellow } = color.0;
        match () {
            () if slope < 4.0 && light < 45.0 && yellow < 0.0 => (Self::Water, "water"),
            () if light > 88.0 && color.is_white() && yellow < 2.0 && slope < 35.0 => (Self::Snow, "snow"),
            () if red < -3.0 && yellow > 0.0 && light < 36.0 => (Self::Forest, "forest"),
            () if red < -3.0 && yellow > 6.0 => (Self::Grass, "grass"),
            () if red < 2.0 && yellow > 3.0 && light < 42.0 && slope < 25.0 => (Self::Grass, "scrub"),
            () if red > 7.0 && slope < 10.0 => (Self::Soil, "red_earth"),
            () if red > 7.0 => (Self::Rock, "red_rock"),
            () if yellow > 12.0 && light > 55.0 && slope < 15.0 => (Self::Soil, "sand"),
            () if light > 65.0 => (Self::Rock, "white_rock"),
            () if yellow > 4.0 && slope < 20.0 => (Self::Soil, "earth"),
            () if light < 28.0 => (Self::Rock, "dark_rock"),
            () => (Self::Rock, "grey_rock"),
        }
    }

    /// The cover that a class's name implies, if any.
    pub fn from_class_name(name: &str) -> Option<Self> {
        let words: [&[&str]; 6] = [
            &["rock", "cliff", "stone", "barren", "scree"],
            &["soil", "earth", "sand", "dirt", "desert", "beach"],
            &["grass", "meadow", "field", "crop", "pasture", "shrub", "scrub"],
            &["forest", "tree", "wood"],
            &["water", "lake", "river", "sea", "ocean"],
            &["snow", "ice", "glacier"],
        ];
        let name = name.to_lowercase();
        let is_mentioned = |cover: &Self| {
            name.split(|letter: char| !letter.is_alphabetic())
                .any(|word| words[*cover as usize].iter().any(|stem| word.starts_with(stem)))
        };
        Self::ALL.into_iter().find(is_mentioned)
    }
}
