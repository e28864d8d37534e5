//! Colours as the eye sorts them, and what ground of a colour most likely is.

use glam::Vec3;
use palette::{FromColor, Hsv, IntoColor, LinSrgb, Srgb};

/// CIE L*a*b*. The distance between two is their CIE76 difference.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lab(pub Vec3);

impl Lab {
    pub fn of(linear: Vec3) -> Self {
        let lab: palette::Lab = LinSrgb::new(linear.x, linear.y, linear.z).into_color();
        Self(Vec3::new(lab.l, lab.a, lab.b))
    }

    pub fn linear(self) -> Vec3 {
        let rgb = LinSrgb::from_color(palette::Lab::new(self.0.x, self.0.y, self.0.z));
        Vec3::new(rgb.red, rgb.green, rgb.blue)
    }

    /// The hue in degrees, the saturation and the value.
    pub fn hsv(self) -> Vec3 {
        let hsv: Hsv = Srgb::from_color(palette::Lab::new(self.0.x, self.0.y, self.0.z)).into_color();
        Vec3::new(hsv.hue.into_positive_degrees(), hsv.saturation, hsv.value)
    }

    pub fn of_hsv(hsv: Vec3) -> Self {
        let rgb = Srgb::from_color(Hsv::new(hsv.x, hsv.y, hsv.z)).into_linear();
        Self::of(Vec3::new(rgb.red, rgb.green, rgb.blue))
    }

    /// As snow and clouds are.
    pub fn is_white(self) -> bool {
        self.0.x > 75.0 && self.0.y.hypot(self.0.z) < 12.0
    }
}

/// The materials that ground can be given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Deserialize, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Cover {
    Rock,
    Soil,
    Grass,
    Forest,
    Water,
    Snow,
}

impl Cover {
    pub const ALL: [Self; 6] = [Self::Rock, Self::Soil, Self::Grass, Self::Forest, Self::Water, Self::Snow];

    pub fn name(self) -> &'static str {
        ["rock", "soil", "grass", "forest", "water", "snow"][self as usize]
    }

    /// From its colour and its usual slope in degrees, with a word for it.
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

    /// What a class's own name says, if anything.
    pub fn named(name: &str) -> Option<Self> {
        let words: [&[&str]; 6] = [
            &["rock", "cliff", "stone", "barren", "scree"],
            &["soil", "earth", "sand", "dirt", "desert", "beach"],
            &["grass", "meadow", "field", "crop", "pasture", "shrub", "scrub"],
            &["forest", "tree", "wood"],
            &["water", "lake", "river", "sea", "ocean"],
            &["snow", "ice", "glacier"],
        ];
        let name = name.to_lowercase();
        let says = |cover: &Self| {
            name.split(|letter: char| !letter.is_alphabetic())
                .any(|word| words[*cover as usize].iter().any(|stem| word.starts_with(stem)))
        };
        Self::ALL.into_iter().find(says)
    }
}

/// The value that a share of them lie below. It is 0 if there are none.
pub fn quantile(values: impl Iterator<Item = f32>, share: f32) -> f32 {
    let mut values = Vec::from_iter(values.filter(|value| !value.is_nan()));
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by((last as f32 * share) as usize, f32::total_cmp).1
}
