//! Maps each type of port to the WGSL type that carries it.

use crate::document::Type;
use crate::wgsl::PlaceholderBindings;

pub fn wgsl_type(ty: Type) -> &'static str {
    match ty {
        Type::Float => "f32",
        Type::Vec2 => "vec2f",
        Type::Vec3 | Type::Color | Type::Lighting => "vec3f",
        Type::Material => "Material",
        Type::Surface => "Surface",
        Type::Sun => "Sun",
        Type::Sky => "Sky",
        Type::Film => "Film",
        Type::Water => "Water",
        Type::Clouds => "Clouds",
        Type::Scatter => "Scatter",
        Type::Marcher => "Marcher",
        Type::Number | Type::Field => "T",
        Type::Int | Type::Choice => "i32",
        Type::Bool => "bool",
        Type::Ramp | Type::Curve | Type::Points => "Table",
        Type::File => "Raster",
        Type::Blend | Type::Any => unreachable!("expansion removes Blends and reroutes"),
        Type::Paths | Type::Strokes | Type::Text => unreachable!("code that asks for these is refused"),
    }
}

/// The word for a type that a wire can carry, within names such as `plain_material`.
pub fn type_word(ty: Type) -> String {
    ty.to_string().to_lowercase()
}

pub fn bind_type(ty: Type) -> PlaceholderBindings {
    PlaceholderBindings::of_type(wgsl_type(ty), &type_word(ty))
}

/// A WGSL type in one spelling, so that types can be compared as text.
pub(super) fn canonical_type(ty: &str) -> String {
    ty.replace("vec2<f32>", "vec2f").replace("vec3<f32>", "vec3f")
}
