//! Holds a value as it is written in a file. It is untyped: only the port that receives it gives it a type.

use std::collections::BTreeMap;
use std::fmt;

use ron::value::RawValue;
use serde::de::{SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// No port's value nests deeper than strokes, `[(…, [(x, z)])]`; what does is kept as text.
const MAX_DEPTH: usize = 4;

/// Fields that this version does not know, kept for the one that does.
pub type UnknownFields = BTreeMap<String, Value>;

#[derive(Clone, Debug)]
pub enum Value {
    Bool(bool),
    Int(i64),
    Float(f64),
    Text(String),
    Tuple(Vec<Value>),
    List(Vec<Value>),
    /// Any other RON, verbatim.
    Other(String),
}

/// The decimal that a person would have typed for this float, so that 0.1 is not saved as 0.10000000149.
pub fn shortest_decimal(number: f32) -> f64 {
    number.to_string().parse().unwrap_or(number.into())
}

impl Value {
    /// A colour ramp, from stops of `(at, red, green, blue)`.
    pub fn ramp(stops: &[[f32; 4]]) -> Self {
        let written = |&[at, red, green, blue]: &[f32; 4]| {
            Self::Tuple(vec![Self::Float(shortest_decimal(at)), Self::tuple([red, green, blue].map(shortest_decimal))])
        };
        Self::List(stops.iter().map(written).collect())
    }

    pub fn tuple(numbers: impl IntoIterator<Item = f64>) -> Self {
        Self::Tuple(numbers.into_iter().map(Self::Float).collect())
    }

    /// Reads RON, or takes the text itself when it is not a number, tuple, list or quoted string.
    /// That lets a command line give a path or a choice without two layers of quotes.
    pub fn parse_loosely(text: &str) -> Self {
        match RawValue::from_ron(text).map(Self::from_raw) {
            Ok(Self::Other(_)) | Err(_) => Self::Text(text.into()),
            Ok(value) => value,
        }
    }

    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Int(whole) => Some(whole as f64),
            Self::Float(number) => Some(number),
            _ => None,
        }
    }

    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The items of a tuple or a list: people write either.
    pub fn items(&self) -> Option<&[Value]> {
        match self {
            Self::Tuple(items) | Self::List(items) => Some(items),
            _ => None,
        }
    }

    pub fn numbers<const N: usize>(&self) -> Option<[f64; N]> {
        let numbers: Option<Vec<f64>> = self.items()?.iter().map(Self::number).collect();
        numbers?.try_into().ok()
    }

    pub(super) fn from_raw(raw: &RawValue) -> Self {
        Self::at_depth(raw, 0)
    }

    fn at_depth(raw: &RawValue, depth: usize) -> Self {
        let raw = raw.trim();
        let text = raw.get_ron();
        let nested = |items: Vec<&RawValue>| items.into_iter().map(|item| Self::at_depth(item, depth + 1)).collect();
        let known = match text.chars().next() {
            Some('(') if depth < MAX_DEPTH => raw.into_rust().map(|TupleItems(items)| Self::Tuple(nested(items))).ok(),
            Some('[') if depth < MAX_DEPTH => raw.into_rust().map(|items| Self::List(nested(items))).ok(),
            Some('"' | 'r') => raw.into_rust().map(Self::Text).ok(),
            Some('t' | 'f') => raw.into_rust().map(Self::Bool).ok(),
            _ => raw.into_rust().map(Self::Int).or_else(|_| raw.into_rust().map(Self::Float)).ok(),
        };
        known.unwrap_or_else(|| Self::Other(text.into()))
    }
}

/// Equal as written: NaN equals itself, and `1` differs from `1.0`.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Bool(a), Self::Bool(b)) => a == b,
            (Self::Int(a), Self::Int(b)) => a == b,
            (Self::Float(a), Self::Float(b)) => a == b || (a.is_nan() && b.is_nan()),
            (Self::Text(a), Self::Text(b)) | (Self::Other(a), Self::Other(b)) => a == b,
            (Self::Tuple(a), Self::Tuple(b)) | (Self::List(a), Self::List(b)) => a == b,
            _ => false,
        }
    }
}

/// Writes RON.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined = |items: &[Value]| items.iter().map(Self::to_string).collect::<Vec<_>>().join(", ");
        match self {
            Self::Bool(flag) => write!(f, "{flag}"),
            Self::Int(whole) => write!(f, "{whole}"),
            Self::Float(number) => write!(f, "{number:?}"),
            Self::Text(text) => write!(f, "{}", Quoted(text)),
            Self::Tuple(items) => write!(f, "({})", joined(items)),
            Self::List(items) => write!(f, "[{}]", joined(items)),
            Self::Other(ron) => f.write_str(ron),
        }
    }
}

/// Text as a RON string literal.
pub(super) struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // RON's escapes are Rust's.
        write!(f, "{:?}", self.0)
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        <&RawValue>::deserialize(deserializer).map(Self::from_raw)
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_ron(&self.to_string()).map_err(serde::ser::Error::custom)?.serialize(serializer)
    }
}

/// A tuple of any length, which serde has no type for.
struct TupleItems<'a>(Vec<&'a RawValue>);

impl<'de> Deserialize<'de> for TupleItems<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_tuple(0, TupleItems(Vec::new()))
    }
}

impl<'de> Visitor<'de> for TupleItems<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a tuple")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<Self, A::Error> {
        while let Some(item) = items.next_element()? {
            self.0.push(item);
        }
        Ok(self)
    }
}
