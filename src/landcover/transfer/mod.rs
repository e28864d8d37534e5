//! Moves a "look" from one terrain to another: its layers and, if wanted, its sun, sky, water and plants. Altitudes and
//! slopes are rescaled to the new relief, and the wires that read the old terrain are moved to the new one.

mod parts;
mod relief;
mod rewiring;

pub use parts::LookPart;
pub use relief::ReliefStatistics;

use std::collections::BTreeMap;

use super::error::{LandCoverError, refuse};
use super::project_builder::numbers;
use crate::document::{Document, Graph, Link, Node, Value};
use crate::library::{Library, Role};
use relief::ReliefMapping;
use rewiring::{NodeInput, Rewiring, upstream};

/// The inputs of an output node by which the ground's appearance enters.
const GROUND_INPUTS: [&str; 2] = ["surface", "material"];
/// The inputs of a Water node that say where the water is.
const WATER_LEVELS: [&str; 3] = ["level", "lakes", "rivers"];

/// What [`dress`] did.
pub struct LayerTransfer {
    /// The nodes and groups that were taken from the look.
    pub layers: Document,
    /// One for each wire that could not keep its source.
    pub warnings: Vec<String>,
}

fn output_node(graph: &Graph) -> Option<(&str, &Node)> {
    graph.iter().find(|(_, node)| !node.muted && Role::of_kind(&node.kind).is_some_and(Role::is_scene_output))
}

/// The wire of the bare land: that into the Ground under the output's layers, or into the output itself.
pub fn height_link(graph: &Graph) -> Option<&str> {
    let next = |node: &&Node| graph.get(graph.link(node.links.get("surface").or(node.links.get("below"))?).node);
    let bottom = std::iter::successors(Some(output_node(graph)?.1), next).take(graph.iter().len()).last()?;
    bottom.links.get("height").map(String::as_str)
}

fn water_node(graph: &Graph) -> Option<(&str, &Node)> {
    let name = graph.link(output_node(graph)?.1.links.get("water")?).node;
    graph.get(name).filter(|node| !node.muted).map(|node| (name, node))
}

/// The level of the project's water, if that is a number and no wire.
pub fn sea_level(graph: &Graph, library: &Library) -> Option<f32> {
    let (_, water) = water_node(graph).filter(|(_, water)| !water.links.contains_key("level"))?;
    let definition = library.get(&water.kind)?.ok()?;
    let default = definition.inputs[definition.input("level")?].default.as_ref();
    water.values.get("level").or(default)?.number().map(|level| level as f32)
}

/// Dresses `terrain` in the layers and these parts of `look`, whose library is `library`. What they replace goes,
/// unless something else reads it. A terrain that has water keeps it where it is, and takes only its appearance.
pub fn dress(
    terrain: &mut Document,
    look: &Document,
    [from, to]: [ReliefStatistics; 2],
    parts: &[LookPart],
    library: &Library,
) -> Result<LayerTransfer, LandCoverError> {
    let Some(((output, _), height)) = output_node(&terrain.graph).zip(height_link(&terrain.graph)) else {
        return refuse("the terrain has no height wired to its output");
    };
    let [output, height] = [output, height].map(String::from);
    let mut look = look.clone();
    let own_water = water_node(&terrain.graph).map(|(_, node)| node.clone());
    let brought_water = water_node(&look.graph).filter(|_| parts.contains(&LookPart::Water));
    let brought_water = brought_water.map(|(name, _)| name.to_owned());
    if let Some(water) = brought_water.as_ref().and_then(|name| look.graph.get_mut(name)) {
        // The look's lakes and rivers belong to its own land.
        water.links.retain(|input, _| !WATER_LEVELS.contains(&&**input) || input == "level" && own_water.is_none());
    }
    let taken =
        wires_to_take(&look, parts, &terrain.graph.get(&output).map_or(String::new(), |it| it.kind.clone()), library)?;
    let replaced =
        parts.iter().flat_map(|part| part.inputs()).filter(|&&input| input != "water" || brought_water.is_some());
    let replaced = Vec::from_iter(replaced.chain(&GROUND_INPUTS).chain(&["height"]).copied());
    let kept_levels =
        own_water.iter().flat_map(|water| WATER_LEVELS.iter().filter_map(|input| water.links.get(*input)));
    let kept = Vec::from_iter(kept_levels.chain([&height]).map(String::as_str));
    remove_feeding(&mut terrain.graph, &output, &replaced, &kept);

    let mapping = ReliefMapping::new(from, to, brought_water.is_some() && own_water.is_none());
    let tops = Vec::from_iter(taken.values().map(String::as_str));
    let rewiring = Rewiring::plan(&look, &tops, height_link(&look.graph), &terrain.graph, &height, library);
    let excerpt = look.excerpt(&look.graph, &rewiring.nodes);
    let mut layers = terrain.adopt(excerpt.clone());
    let sizes = [look.world, terrain.world].map(|world| (world.size[0] * world.size[1]).sqrt() as f32);
    layers.change_each(|_, _| true, |node| mapping.rescale(node, sizes, library));
    layers.change_each(|name, _| rewiring.muted.contains(name), |node| node.muted = true);
    let lowest = terrain.graph.iter().filter_map(|(_, node)| node.at).map(|[_, y]| y).fold(0.0, f32::max);
    let highest = layers.iter().filter_map(|(_, node)| node.at).map(|[_, y]| y).fold(f32::MAX, f32::min);
    let renamed = terrain.graph.merge(&layers, [0.0, lowest + 240.0 - highest.min(1e6)]);

    let graph = &mut terrain.graph;
    let connect = |NodeInput { node, input }: &NodeInput, link: &str, graph: &mut Graph| {
        graph.get_mut(&renamed[node]).map(|node| node.links.insert(input.clone(), link.into()));
    };
    rewiring.links.iter().for_each(|(input, link)| connect(input, link, graph));
    if !rewiring.height_readers.is_empty() {
        let remapped = graph.add("look_height", remapped_height(&height, &mapping, lowest + 120.0));
        rewiring.height_readers.iter().for_each(|input| connect(input, &remapped, graph));
    }
    for (input, link) in &taken {
        let link = look.graph.link(link);
        if let Some(node) = renamed.get(link.node) {
            graph.connect(Link { node, ..link }, &output, input);
        }
    }
    if !taken.contains_key("surface") {
        graph.get_mut(&output).map(|node| node.links.insert("height".into(), height));
    }
    if let Some((own, water)) = own_water.zip(brought_water.and_then(|name| graph.get_mut(renamed.get(&name)?))) {
        for input in WATER_LEVELS {
            water.values.remove(input);
            water.values.extend(own.values.get(input).map(|value| (input.into(), value.clone())));
            water.links.extend(own.links.get(input).map(|link| (input.into(), link.clone())));
        }
    }
    let warnings = rewiring.changes.iter().map(|change| change.describe(&renamed)).collect();
    Ok(LayerTransfer { layers: excerpt, warnings })
}

/// The wires into the look's output that come along, by input. `output_kind` is that of the terrain's output.
fn wires_to_take(
    look: &Document,
    parts: &[LookPart],
    output_kind: &str,
    library: &Library,
) -> Result<BTreeMap<String, String>, LandCoverError> {
    let Some((_, output)) = output_node(&look.graph) else { return refuse("the look has no output node") };
    let has_ground = GROUND_INPUTS.iter().any(|input| output.links.contains_key(*input));
    if !has_ground && parts.is_empty() {
        return refuse("the look has no layers: its output needs a Surface or a Material");
    }
    let own_output = library.get(output_kind).and_then(Result::ok);
    let is_planet = |kind: &str| Role::of_kind(kind) == Some(Role::PlanetOutput);
    let is_taken = |input: &str| match input {
        // A planet's clouds are weather systems, each larger than any terrain.
        "clouds" if is_planet(&output.kind) != is_planet(output_kind) => false,
        _ if own_output.is_some_and(|definition| definition.input(input).is_none()) => false,
        _ => GROUND_INPUTS.contains(&input) || parts.iter().any(|part| part.inputs().contains(&input)),
    };
    Ok(output.links.clone().into_iter().filter(|(input, _)| is_taken(input)).collect())
}

/// A node that gives the new land's height in the range of the look's.
fn remapped_height(height: &str, mapping: &ReliefMapping, row: f32) -> Node {
    let [old, new] = mapping.ranges;
    let values = [("from", numbers(new)), ("to", numbers(old)), ("clamp", Value::Bool(false))];
    Node {
        at: Some([0.0, row]),
        values: values.map(|(input, value)| (input.into(), value)).into(),
        links: [("value".into(), height.into())].into(),
        ..Node::new(Role::Remap.kind())
    }
}

/// Disconnects these inputs of the output, and removes the nodes that nothing else reads, unless they feed a wire that
/// is `kept`. Their comments are moved to the output node.
fn remove_feeding(graph: &mut Graph, output: &str, inputs: &[&str], kept: &[&str]) {
    let feeding_output =
        graph.get(output).into_iter().flat_map(|node| inputs.iter().filter_map(|input| node.links.get(*input)));
    let feeding_output = upstream(graph, feeding_output.map(String::as_str));
    for input in inputs {
        graph.disconnect(output, input);
    }
    let others = graph.names().filter(|name| !feeding_output.contains(*name));
    let needed = upstream(graph, others.chain(kept.iter().copied()));
    let removed = Vec::from_iter(feeding_output.difference(&needed).filter_map(|name| graph.take(name)));
    if let Some(output) = graph.get_mut(output) {
        output.comments.splice(0..0, removed.into_iter().flat_map(|node| node.comments));
    }
}
