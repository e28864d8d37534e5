//! Reads a raster node's literal values into the settings struct of its operation.
//!
//! The [`settings!`] macro declares such a struct. Each field is read from the node's input of the same name, and a
//! test compares the fields, with their types, against the node's RON.

use std::sync::Arc;

use crate::compile::RasterStep;
use crate::document::Type;
use crate::library::Literal;
use crate::raster::brush::Stroke;
use crate::raster::layout::PathPoint;

/// A struct with a field for each setting of an operation. [`settings!`] implements it.
pub trait OperationSettings {
    const PORTS: &[(&str, SettingPort)];

    fn read(step: &RasterStep) -> Self;
}

/// What a field of a settings struct needs of its input in the RON.
#[derive(Clone, Copy)]
#[cfg_attr(not(test), allow(dead_code, reason = "only the comparison with the RON reads it"))]
pub struct SettingPort {
    pub ty: Type,
    pub optional: bool,
    /// The options of a Choice, besides "auto".
    pub options: fn() -> Vec<&'static str>,
}

impl SettingPort {
    const fn of(ty: Type) -> Self {
        Self { ty, optional: false, options: Vec::new }
    }
}

/// A type that a field of a settings struct can have.
pub trait Setting: Sized {
    const PORT: SettingPort;

    /// The library has checked the input's type. A user's definition may still make any input optional, and an absent
    /// one then reads as zero, false or empty.
    fn read(literal: Option<&Literal>) -> Self;
}

macro_rules! settings {
    (pub struct $name:ident { $($(#[$doc:meta])* $field:ident: $ty:ty,)* }) => {
        pub struct $name {
            $($(#[$doc])* $field: $ty,)*
        }

        impl super::settings::OperationSettings for $name {
            const PORTS: &[(&str, super::settings::SettingPort)] =
                &[$((stringify!($field), <$ty as super::settings::Setting>::PORT),)*];

            fn read(_step: &crate::compile::RasterStep) -> Self {
                Self { $($field: super::settings::Setting::read(_step.setting(stringify!($field))),)* }
            }
        }
    };
}
pub(super) use settings;

impl Setting for f32 {
    const PORT: SettingPort = SettingPort::of(Type::Float);

    fn read(literal: Option<&Literal>) -> Self {
        if let Some(&Literal::Numbers(_, [number, ..])) = literal { number } else { 0.0 }
    }
}

impl Setting for [f32; 2] {
    const PORT: SettingPort = SettingPort::of(Type::Vec2);

    fn read(literal: Option<&Literal>) -> Self {
        if let Some(&Literal::Numbers(_, [x, y, _])) = literal { [x, y] } else { [0.0; 2] }
    }
}

impl Setting for i32 {
    const PORT: SettingPort = SettingPort::of(Type::Int);

    fn read(literal: Option<&Literal>) -> Self {
        if let Some(&Literal::Int(integer)) = literal { integer } else { 0 }
    }
}

impl Setting for bool {
    const PORT: SettingPort = SettingPort::of(Type::Bool);

    fn read(literal: Option<&Literal>) -> Self {
        literal == Some(&Literal::Bool(true))
    }
}

impl Setting for Arc<[Stroke]> {
    const PORT: SettingPort = SettingPort::of(Type::Strokes);

    fn read(literal: Option<&Literal>) -> Self {
        if let Some(Literal::Strokes(strokes)) = literal { strokes.clone() } else { Self::default() }
    }
}

/// There is always at least one point.
impl Setting for Arc<[PathPoint]> {
    const PORT: SettingPort = SettingPort::of(Type::Points);

    fn read(literal: Option<&Literal>) -> Self {
        if let Some(Literal::Points(points)) = literal { points.clone() } else { [PathPoint::default()].into() }
    }
}

impl Setting for Arc<[Vec<PathPoint>]> {
    const PORT: SettingPort = SettingPort::of(Type::Paths);

    fn read(literal: Option<&Literal>) -> Self {
        if let Some(Literal::Paths(paths)) = literal { paths.clone() } else { Self::default() }
    }
}

impl<T: Setting> Setting for Option<T> {
    const PORT: SettingPort = SettingPort { optional: true, ..T::PORT };

    fn read(literal: Option<&Literal>) -> Self {
        literal.map(|literal| T::read(Some(literal)))
    }
}

/// A path as the project holds it, which is empty until a file is chosen.
pub struct StoredPath(pub Arc<str>);

impl Setting for StoredPath {
    const PORT: SettingPort = SettingPort::of(Type::File);

    fn read(literal: Option<&Literal>) -> Self {
        Self(if let Some(Literal::File(path)) = literal { path.clone() } else { Arc::default() })
    }
}

/// An enum whose variants are the options of a Choice.
pub trait ChoiceOptions: Copy + 'static {
    const OPTIONS: &[(&str, Self)];
}

/// The chosen option. It is `None` for "auto", and for any option that a user's definition has added.
pub struct Chosen<T>(pub Option<T>);

impl<T: ChoiceOptions> Setting for Chosen<T> {
    const PORT: SettingPort =
        SettingPort { options: || T::OPTIONS.iter().map(|&(name, _)| name).collect(), ..SettingPort::of(Type::Choice) };

    fn read(literal: Option<&Literal>) -> Self {
        let Some(Literal::Choice(chosen)) = literal else { return Self(None) };
        Self(T::OPTIONS.iter().find(|(name, _)| *name == &**chosen).map(|&(_, option)| option))
    }
}
