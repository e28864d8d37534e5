//! Declares ports and their types. They are written the same way in a project's groups and in the library's nodes.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Value;
use crate::text::capitalize;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Deserialize, Serialize)]
pub enum Type {
    #[default]
    Float,
    Vec2,
    Vec3,
    Color,
    Material,
    Surface,
    /// A way to blend two materials: a blend node itself, for another node to use on materials of its own.
    Blend,
    Lighting,
    Sun,
    Sky,
    Film,
    Water,
    Clouds,
    /// Trees or rocks, strewn over the ground.
    Scatter,
    Marcher,
    /// Float, Vec2, Vec3 or Color, inferred. All the generic ports of a node share one type.
    Number,
    /// A `Number` or a Material, inferred.
    Field,
    /// Whatever a wire brings.
    Any,
    Int,
    Bool,
    Choice,
    Ramp,
    Curve,
    /// Places on the map, in order, each with an optional height and width.
    Points,
    /// Several lists of Points.
    Paths,
    /// Strokes of a brush, in the order painted.
    Strokes,
    File,
    Text,
}

impl Type {
    /// The types that a wire can carry. [`Self::candidates`] relies on the numbers coming first, and then Material.
    pub const WIRES: [Type; 15] = {
        use Type::*;
        [Float, Vec2, Vec3, Color, Material, Surface, Blend, Lighting, Sun, Sky, Film, Water, Clouds, Scatter, Marcher]
    };

    /// Whether a wire can carry it. The other types are values only.
    pub fn is_wire(self) -> bool {
        self.is_generic() || Self::WIRES.contains(&self)
    }

    /// Whether a value of it can be written in a file. The other types come by wire only.
    pub fn has_value(self) -> bool {
        !matches!(self, Self::Material | Self::Surface | Self::Blend | Self::Any) && !self.is_scene_only()
    }

    /// Whether it only describes the rendered scene, and so cannot be baked to a map.
    pub fn is_scene_only(self) -> bool {
        use Type::*;
        matches!(self, Lighting | Sun | Sky | Film | Water | Clouds | Scatter | Marcher)
    }

    pub fn is_generic(self) -> bool {
        !self.candidates().is_empty()
    }

    /// A port's type on a node whose generic ports have settled on `generic`, if they have.
    pub fn given(self, generic: Option<Type>) -> Type {
        generic.filter(|_| self.is_generic()).unwrap_or(self)
    }

    /// The types that a generic type may become.
    pub fn candidates(self) -> &'static [Type] {
        match self {
            Self::Number => &Self::WIRES[..4],
            Self::Field => &Self::WIRES[..5],
            Self::Any => &Self::WIRES,
            _ => &[],
        }
    }

    /// How many numbers make up a Float, vector or Color.
    pub fn components(self) -> Option<usize> {
        match self {
            Self::Float => Some(1),
            Self::Vec2 => Some(2),
            Self::Vec3 | Self::Color => Some(3),
            _ => None,
        }
    }

    /// Whether a wire of this type may enter a port of type `port`. Float widens; nothing narrows.
    pub fn fits(self, port: Type) -> bool {
        self == port || port.candidates().contains(&self) || (self == Self::Float && port.components().is_some())
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename = "Input", deny_unknown_fields)]
pub struct InputPort {
    pub name: String,
    #[serde(rename = "type")]
    pub ty: Type,
    /// What the editor calls it, when the name will not do.
    #[serde(default, skip_serializing_if = "is_default")]
    pub label: String,
    /// A heading in the inspector, above this input and those that follow it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub section: String,
    /// Without a wire or a value it is absent, and costs nothing. Its default is where a new value starts.
    #[serde(default, skip_serializing_if = "is_default")]
    pub optional: bool,
    #[serde(default, skip_serializing_if = "is_default", with = "bare")]
    pub default: Option<Value>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub unit: String,
    /// The ends of the slider. Values beyond them can be typed.
    #[serde(default, skip_serializing_if = "is_default")]
    pub range: Option<[f64; 2]>,
    /// Values beyond these are errors.
    #[serde(default, skip_serializing_if = "is_default")]
    pub limits: Option<[f64; 2]>,
    /// The slider is logarithmic.
    #[serde(default, skip_serializing_if = "is_default")]
    pub log: bool,
    /// The canvas shows its pin even when nothing is wired to it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub pin: bool,
    /// How it is shown and dragged in the viewport.
    #[serde(default, skip_serializing_if = "is_default")]
    pub handle: Option<Handle>,
    /// The words that a Choice offers, or the names of a vector's components.
    #[serde(default, skip_serializing_if = "is_default")]
    pub options: Vec<String>,
    /// The wire whose values the inspector plots behind a range or a curve: `input.<port>`, or a node of the group.
    #[serde(default, skip_serializing_if = "is_default")]
    pub histogram: String,
    /// The kind of node that stands in when the port has neither a wire nor a value. It is given
    /// those of this node's earlier inputs that share a name with its own.
    #[serde(default, skip_serializing_if = "is_default")]
    pub fallback: Option<String>,
    /// At how many other samples a resampling node evaluates this input. Zero for a pointwise input.
    #[serde(default, skip_serializing_if = "is_default")]
    pub taps: u32,
    /// The option without which it is pointwise.
    #[serde(default, skip_serializing_if = "is_default")]
    pub tapped_with: Option<String>,
    /// The taps lie at y = 0, wherever the node itself is sampled.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ground: bool,
    #[serde(default, skip_serializing_if = "is_default")]
    pub help: String,
}

/// What an input stands for on the land. All but the first three are placed around the node's centre, or else the
/// middle of its outline, or else the middle of the world.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub enum Handle {
    /// A Vec2, east and south.
    Centre,
    /// Points in an open line, which is what Points are unless they say otherwise.
    Path(LineStyle),
    /// Points in a closed line.
    Outline(LineStyle),
    Radius,
    /// A Vec2: the sides of a rectangle, which a Direction turns.
    Size,
    /// Degrees clockwise from north.
    Heading,
    /// Degrees clockwise from east.
    Direction,
    /// Metres above 0.
    Height,
    /// The width of a path's points that have none of their own.
    Width,
}

/// How a node joins its points.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub enum LineStyle {
    Straight,
    /// By a spline through them.
    Smooth,
}

impl Handle {
    /// The types of input that can have it.
    pub fn types(self) -> &'static [Type] {
        match self {
            Self::Centre | Self::Size => &[Type::Vec2],
            Self::Path(_) => &[Type::Points, Type::Paths],
            Self::Outline(_) => &[Type::Points],
            Self::Radius | Self::Heading | Self::Direction | Self::Height | Self::Width => &[Type::Float],
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename = "Output", deny_unknown_fields)]
pub struct OutputPort {
    pub name: String,
    #[serde(rename = "type")]
    pub ty: Type,
    #[serde(default, skip_serializing_if = "is_default")]
    pub label: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub unit: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub volume: YDependence,
    /// What it gives while its node is muted, unless it is the first output, which passes an input through.
    #[serde(default, skip_serializing_if = "is_default")]
    pub muted: f32,
    /// In a group, the inner wire that this output gives.
    #[serde(default, skip_serializing_if = "is_default")]
    pub link: String,
    #[serde(default, skip_serializing_if = "is_default")]
    pub help: String,
}

impl OutputPort {
    /// Whether it is the node itself as a Blend, and so has no code or inner node behind it.
    pub fn is_own_blend(&self) -> bool {
        self.ty == Type::Blend && self.link.is_empty()
    }
}

/// Whether an output changes with the sample's y, so that no flat cache can stand in for it.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename = "Volume")]
pub enum YDependence {
    /// When one of the node's inputs does.
    #[default]
    Inherited,
    Always,
    Never,
    /// Also when this option is chosen.
    With(String),
}

/// `label` if there is one, or else `slope_range` as "Slope range".
pub fn label_of(name: &str, label: &str) -> String {
    if !label.is_empty() {
        return label.into();
    }
    capitalize(&name.replace('_', " "))
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// RON would wrap a raw value in `Some(…)`.
mod bare {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::Value;

    pub fn serialize<S: Serializer>(value: &Option<Value>, serializer: S) -> Result<S::Ok, S::Error> {
        match value {
            Some(value) => value.serialize(serializer),
            None => serializer.serialize_none(),
        }
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Value>, D::Error> {
        Value::deserialize(deserializer).map(Some)
    }
}
