//! Colours in CIE L*a*b*, where distances approximate perceived differences, with conversions to linear RGB and HSV.

use glam::Vec3;
use palette::{FromColor, Hsv, IntoColor, LinSrgb, Srgb};

/// CIE L*a*b*. The distance between two is their CIE76 difference.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lab(pub Vec3);

impl Lab {
    pub fn from_linear(linear: Vec3) -> Self {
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

    pub fn from_hsv(hsv: Vec3) -> Self {
        let rgb = Srgb::from_color(Hsv::new(hsv.x, hsv.y, hsv.z)).into_linear();
        Self::from_linear(Vec3::new(rgb.red, rgb.green, rgb.blue))
    }

    /// Whether it is as light and as neutral as snow and clouds are.
    pub fn is_white(self) -> bool {
        self.0.x > 75.0 && self.0.y.hypot(self.0.z) < 12.0
    }
}
