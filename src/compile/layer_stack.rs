//! Reads a stack of layers as a bundle of wires (scalar replacement of aggregates).
//!
//! Each layer ends in a `part/surface`, which gathers its shape, its material and its coverage into
//! one Surface. Whoever wants one of those is wired straight to it. So the terrain's height never
//! depends on a material, and a blend that reads a layer's coverage elsewhere redraws nothing else.

use std::collections::HashSet;
use std::sync::Arc;

use super::node::{InputSource, NetworkNode};
use super::{Network, Wire};
use crate::document::Type;
use crate::library::Role;

pub struct StackedLayer {
    pub name: String,
    pub mask: InputSource,
}

impl Network {
    /// The height of a stack of layers, which needs none of its materials. Any other wire is returned as it is.
    pub fn shape_of(&self, wire: &Wire) -> Wire {
        let height = member(&self.nodes, &wire.source, "height");
        height.map_or_else(|| wire.clone(), |source| Wire { source, ty: Type::Float })
    }

    /// The name and the final weight of each layer of a stack, from the ground up.
    pub fn layers_of(&self, surface: &Wire) -> Vec<(String, Wire)> {
        let stack = layers(&self.nodes, &surface.source, &mut HashSet::new());
        let weight_of = |layer: &StackedLayer| self.layers.iter().find(|(name, _)| *name == layer.name);
        stack.iter().rev().filter_map(weight_of).cloned().collect()
    }
}

/// The wire that went into a Surface under this name, if the Surface is such a bundle.
pub fn member(nodes: &[Arc<NetworkNode>], surface: &InputSource, name: &str) -> Option<InputSource> {
    let node = Some(&nodes[surface.port()?.node]).filter(|node| node.definition.role == Some(Role::SurfaceBundle))?;
    Some(node.inputs[node.definition.input(name)?].clone())
}

/// The name and mask of each layer from `top` down, as far as one that has been `seen` already.
pub fn layers(nodes: &[Arc<NetworkNode>], top: &InputSource, seen: &mut HashSet<usize>) -> Vec<StackedLayer> {
    let layer = |surface: InputSource| {
        let index = surface.port()?.node;
        let mask = member(nodes, &surface, "mask")?;
        let (name, _) = nodes[index].name.rsplit_once('/')?;
        seen.insert(index).then(|| StackedLayer { name: name.to_owned(), mask })
    };
    std::iter::successors(Some(top.clone()), |surface| member(nodes, surface, "below")).map_while(layer).collect()
}
