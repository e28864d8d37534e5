//! A stack of layers as a bundle of wires.
//!
//! Each layer ends in a `part/surface`, which gathers its shape, its material and its coverage into
//! one Surface. Whoever wants one of those is wired straight to it. So the terrain's height never
//! depends on a material, and a blend that reads a layer's coverage elsewhere redraws nothing else.

use std::collections::HashSet;
use std::sync::Arc;

use super::network::{Node, Source};

const BUNDLE: &str = "part/surface";

/// Takes a layer's mask and the share that later layers leave open; gives what shows, and what is left.
pub const SHARE: &str = "part/visible";

/// The wire that went into a Surface under this name, if the Surface is such a bundle.
pub fn member(nodes: &[Arc<Node>], surface: &Source, name: &str) -> Option<Source> {
    let node = Some(&nodes[surface.port()?.node]).filter(|node| node.definition.kind == BUNDLE)?;
    Some(node.inputs[node.definition.input(name)?].clone())
}

/// The name and mask of each layer from `top` down, as far as one that has been `seen` already.
pub fn layers(nodes: &[Arc<Node>], top: &Source, seen: &mut HashSet<usize>) -> Vec<(String, Source)> {
    let layer = |surface: Source| {
        let (index, mask) = (surface.port()?.node, member(nodes, &surface, "mask")?);
        let (name, _) = nodes[index].name.rsplit_once('/')?;
        seen.insert(index).then(|| (name.to_owned(), mask))
    };
    std::iter::successors(Some(top.clone()), |surface| member(nodes, surface, "below")).map_while(layer).collect()
}
