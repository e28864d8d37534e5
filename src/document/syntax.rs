//! Deserialises the outline of a project file, with its leaves still borrowed from the text.
//!
//! Derived deserialisers would drop what the reader must keep: unknown fields, repeated names, and
//! the place of each leaf.

use std::fmt;

use ron::value::RawValue;
use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::{InputPort, OutputPort};

/// A map in the order written, repeats included.
pub struct OrderedEntries<'a, V>(pub(super) Vec<(&'a RawValue, V)>);

#[derive(Default)]
pub struct ProjectSyntax<'a> {
    pub nodes: OrderedEntries<'a, NodeSyntax<'a>>,
    pub groups: OrderedEntries<'a, GroupSyntax<'a>>,
    pub fields: Vec<(String, &'a RawValue)>,
}

#[derive(Default)]
pub struct NodeSyntax<'a> {
    pub(super) values: OrderedEntries<'a, &'a RawValue>,
    pub(super) links: OrderedEntries<'a, &'a RawValue>,
    pub(super) fields: Vec<(String, &'a RawValue)>,
}

#[derive(Default, Deserialize)]
#[serde(rename = "Group", default, deny_unknown_fields)]
pub struct GroupSyntax<'a> {
    pub title: String,
    pub help: String,
    pub inputs: Vec<InputPort>,
    pub outputs: Vec<OutputPort>,
    pub code: Option<String>,
    #[serde(borrow)]
    pub nodes: OrderedEntries<'a, NodeSyntax<'a>>,
}

impl<V> Default for OrderedEntries<'_, V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de: 'a, 'a, V: Deserialize<'de>> Deserialize<'de> for OrderedEntries<'a, V> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de: 'a, 'a, V: Deserialize<'de>> Visitor<'de> for OrderedEntries<'a, V> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map in braces")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for ProjectSyntax<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_struct("Project", &[], Self::default())
    }
}

impl<'de: 'a, 'a> Visitor<'de> for ProjectSyntax<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an Orogen project")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, map: A) -> Result<Self, A::Error> {
        each_field(map, |field, map| {
            match field.as_str() {
                "nodes" => self.nodes = map.next_value()?,
                "groups" => self.groups = map.next_value()?,
                _ => self.fields.push((field, map.next_value()?)),
            }
            Ok(())
        })?;
        Ok(self)
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for NodeSyntax<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_struct("Node", &[], Self::default())
    }
}

impl<'de: 'a, 'a> Visitor<'de> for NodeSyntax<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a node")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, map: A) -> Result<Self, A::Error> {
        each_field(map, |field, map| {
            match field.as_str() {
                "values" => self.values = map.next_value()?,
                "links" => self.links = map.next_value()?,
                _ => self.fields.push((field, map.next_value()?)),
            }
            Ok(())
        })?;
        Ok(self)
    }
}

/// Hands over each field of a struct, and refuses a repeated one, whose first value would be lost.
fn each_field<'de, A: MapAccess<'de>>(
    mut map: A,
    mut read: impl FnMut(String, &mut A) -> Result<(), A::Error>,
) -> Result<(), A::Error> {
    #[derive(Deserialize)]
    #[serde(field_identifier)]
    enum FieldName {
        Named(String),
    }
    let mut seen = std::collections::HashSet::new();
    while let Some(FieldName::Named(field)) = map.next_key()? {
        if !seen.insert(field.clone()) {
            return Err(A::Error::custom(format_args!("`{field}` is given twice: remove one")));
        }
        read(field, &mut map)?;
    }
    Ok(())
}
