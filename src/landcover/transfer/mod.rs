//! Moves a stack of layers from one terrain to another.

mod relief;
mod rewiring;

use std::collections::BTreeSet;

pub use relief::Relief;

use super::error::{LandError, refuse};
use crate::document::{Document, Graph, Link, Node};
use crate::library::Library;
use rewiring::Rewiring;

/// What [`dress`] did.
pub struct Transfer {
    /// The nodes and groups that were taken from the look.
    pub layers: Document,
    /// One for each wire that could not keep its source.
    pub warnings: Vec<String>,
}

fn output_of(graph: &Graph) -> Option<(&str, &Node)> {
    graph.iter().find(|(_, node)| !node.muted && ["output/terrain", "output/planet"].contains(&&*node.kind))
}

/// The wire of the bare land: that into the Ground under the output's layers, or into the output itself.
pub fn height_link(graph: &Graph) -> Option<&str> {
    let next = |node: &&Node| graph.get(graph.link(node.links.get("surface").or(node.links.get("below"))?).node);
    let bottom = std::iter::successors(Some(output_of(graph)?.1), next).take(graph.iter().len()).last()?;
    bottom.links.get("height").map(String::as_str)
}

/// These links' nodes, and all that feed them.
fn upstream<'a>(graph: &'a Graph, links: impl Iterator<Item = &'a str>) -> BTreeSet<String> {
    let (mut found, mut waiting) = (BTreeSet::new(), Vec::from_iter(links));
    while let Some(name) = waiting.pop().map(|link| graph.link(link).node) {
        if let Some(node) = graph.get(name).filter(|_| found.insert(name.to_owned())) {
            waiting.extend(node.links.values().map(String::as_str));
        }
    }
    found
}

/// Dresses `terrain` in the layers of `look`, whose library is `library`. The terrain's own layers go, unless
/// something else reads them.
pub fn dress(
    terrain: &mut Document,
    look: &Document,
    [from, to]: [Relief; 2],
    library: &Library,
) -> Result<Transfer, LandError> {
    let top = output_of(&look.graph).and_then(|(_, output)| output.links.get("surface"));
    let Some((top, old_height)) = top.zip(height_link(&look.graph)) else {
        return refuse(
            "the look has no layers: its output needs a Surface that starts from a Ground node with a height",
        );
    };
    let Some(((output, _), height)) = output_of(&terrain.graph).zip(height_link(&terrain.graph)) else {
        return refuse("the terrain has no height wired to its output");
    };
    let (output, height) = (output.to_owned(), height.to_owned());
    undress(&mut terrain.graph, &output, &height);

    let rewiring = Rewiring::plan(look, top, old_height, &terrain.graph, &height, library);
    let excerpt = look.excerpt(&look.graph, &rewiring.nodes);
    let mut layers = terrain.adopt(excerpt.clone());
    layers.change_each(|_, _| true, |node| relief::rescale(node, from, to, library));
    layers.change_each(|name, _| rewiring.muted.contains(name), |node| node.muted = true);
    let lowest = terrain.graph.iter().filter_map(|(_, node)| node.at).map(|[_, y]| y).fold(0.0, f32::max);
    let highest = layers.iter().filter_map(|(_, node)| node.at).map(|[_, y]| y).fold(f32::MAX, f32::min);
    let renamed = terrain.graph.merge(&layers, [0.0, lowest + 240.0 - highest.min(1e6)]);
    for ((node, input), link) in rewiring.links {
        if let Some(node) = terrain.graph.get_mut(&renamed[&node]) {
            node.links.insert(input, link);
        }
    }
    let top = look.graph.link(top);
    terrain.graph.connect(Link { node: &renamed[top.node], ..top }, &output, "surface");
    let warnings = rewiring.changes.iter().map(|change| change.describe(&renamed)).collect();
    Ok(Transfer { layers: excerpt, warnings })
}

/// The comments of the nodes that go are moved to the output node.
fn undress(graph: &mut Graph, output: &str, height: &str) {
    const PINS: [&str; 3] = ["height", "material", "surface"];
    let worn = graph.get(output).into_iter().flat_map(|node| PINS.iter().filter_map(|pin| node.links.get(*pin)));
    let worn = upstream(graph, worn.map(String::as_str));
    PINS.iter().for_each(|pin| graph.disconnect(output, pin));
    let needed = upstream(graph, graph.names().filter(|name| !worn.contains(*name)).chain([height]));
    let removed = Vec::from_iter(worn.difference(&needed).filter_map(|name| graph.take(name)));
    if let Some(output) = graph.get_mut(output) {
        output.comments.splice(0..0, removed.into_iter().flat_map(|node| node.comments));
    }
}
