//! Moves a stack of layers, a "look", from one terrain to another. Their altitudes and slopes are rescaled to the new
//! relief, and the wires that read the old terrain are moved to the new one.

mod relief;
mod rewiring;

pub use relief::ReliefStatistics;

use super::error::{LandCoverError, refuse};
use crate::document::{Document, Graph, Link, Node};
use crate::library::{Library, Role};
use rewiring::{NodeInput, Rewiring, upstream};

/// What [`dress`] did.
pub struct LayerTransfer {
    /// The nodes and groups that were taken from the look.
    pub layers: Document,
    /// One for each wire that could not keep its source.
    pub warnings: Vec<String>,
}

fn output_node(graph: &Graph) -> Option<(&str, &Node)> {
    let is_output = |node: &Node| matches!(Role::of_kind(&node.kind), Some(Role::TerrainOutput | Role::PlanetOutput));
    graph.iter().find(|(_, node)| !node.muted && is_output(node))
}

/// The wire of the bare land: that into the Ground under the output's layers, or into the output itself.
pub fn height_link(graph: &Graph) -> Option<&str> {
    let next = |node: &&Node| graph.get(graph.link(node.links.get("surface").or(node.links.get("below"))?).node);
    let bottom = std::iter::successors(Some(output_node(graph)?.1), next).take(graph.iter().len()).last()?;
    bottom.links.get("height").map(String::as_str)
}

/// Dresses `terrain` in the layers of `look`, whose library is `library`. The terrain's own layers go, unless
/// something else reads them.
pub fn dress(
    terrain: &mut Document,
    look: &Document,
    [from, to]: [ReliefStatistics; 2],
    library: &Library,
) -> Result<LayerTransfer, LandCoverError> {
    let top = output_node(&look.graph).and_then(|(_, output)| output.links.get("surface"));
    let Some((top, old_height)) = top.zip(height_link(&look.graph)) else {
        return refuse(
            "the look has no layers: its output needs a Surface that starts from a Ground node with a height",
        );
    };
    let Some(((output, _), height)) = output_node(&terrain.graph).zip(height_link(&terrain.graph)) else {
        return refuse("the terrain has no height wired to its output");
    };
    let output = output.to_owned();
    let height = height.to_owned();
    remove_layers(&mut terrain.graph, &output, &height);

    let rewiring = Rewiring::plan(look, top, old_height, &terrain.graph, &height, library);
    let excerpt = look.excerpt(&look.graph, &rewiring.nodes);
    let mut layers = terrain.adopt(excerpt.clone());
    layers.change_each(|_, _| true, |node| relief::rescale(node, from, to, library));
    layers.change_each(|name, _| rewiring.muted.contains(name), |node| node.muted = true);
    let lowest = terrain.graph.iter().filter_map(|(_, node)| node.at).map(|[_, y]| y).fold(0.0, f32::max);
    let highest = layers.iter().filter_map(|(_, node)| node.at).map(|[_, y]| y).fold(f32::MAX, f32::min);
    let renamed = terrain.graph.merge(&layers, [0.0, lowest + 240.0 - highest.min(1e6)]);
    for (NodeInput { node, input }, link) in rewiring.links {
        if let Some(node) = terrain.graph.get_mut(&renamed[&node]) {
            node.links.insert(input, link);
        }
    }
    let top = look.graph.link(top);
    terrain.graph.connect(Link { node: &renamed[top.node], ..top }, &output, "surface");
    let warnings = rewiring.changes.iter().map(|change| change.describe(&renamed)).collect();
    Ok(LayerTransfer { layers: excerpt, warnings })
}

/// Disconnects the terrain's own layers, and removes the nodes that nothing else reads. Their comments are moved to the
/// output node.
fn remove_layers(graph: &mut Graph, output: &str, height: &str) {
    const INPUTS: [&str; 3] = ["height", "material", "surface"];
    let feeding_output =
        graph.get(output).into_iter().flat_map(|node| INPUTS.iter().filter_map(|input| node.links.get(*input)));
    let feeding_output = upstream(graph, feeding_output.map(String::as_str));
    for input in INPUTS.iter() {
        graph.disconnect(output, input);
    }
    let needed = upstream(graph, graph.names().filter(|name| !feeding_output.contains(*name)).chain([height]));
    let removed = Vec::from_iter(feeding_output.difference(&needed).filter_map(|name| graph.take(name)));
    if let Some(output) = graph.get_mut(output) {
        output.comments.splice(0..0, removed.into_iter().flat_map(|node| node.comments));
    }
}
