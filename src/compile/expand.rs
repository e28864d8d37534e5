//! Inlines groups, fallbacks and Blends, which turns a checked project into a flat [`Network`].
//!
//! Identical nodes without values are merged (common subexpression elimination, by hash consing). Broken nodes, and
//! all that they feed, stay out of the network.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::checked::{CheckedGraph, CheckedNode, ResolvedInput};
use super::fan_out::FanOutAnalysis;
use super::network::{ExpandedMapOutput, ExpandedOutputs, InspectedNode};
use super::node::{ExposedParameter, InputSource, NetworkNode, NetworkPort};
use super::problem::{MAX_GROUP_DEPTH, MAX_NODES};
use super::{CheckedProject, Issue, Network, Problem, Wire, layer_stack};
use crate::document::{DocumentPart, Type};
use crate::library::{BLEND_INPUTS, Definition, DefinitionBody, Literal, Role, SEED, Shortcut};

/// Groups are checked for depth beforehand. This bounds Blends that apply one another.
const MAX_DEPTH: usize = 3 * MAX_GROUP_DEPTH;

pub fn expand(checked: Arc<CheckedProject>) -> Network {
    expand_into(checked, "")
}

/// Also keeps the wires within one node, for [`Network::inner_wire`]. Its path is its name, after those of the
/// groups around it: `"hill/noise"`.
pub fn expand_into(checked: Arc<CheckedProject>, path: &str) -> Network {
    let mut expander = Expander {
        checked: &checked,
        path,
        inside: None,
        nodes: Vec::new(),
        fan_out: FanOutAnalysis::default(),
        by_identity: HashMap::new(),
        blends: Vec::new(),
        node_count: 0,
        group_count: 0,
        problems: Vec::new(),
        map_outputs: Vec::new(),
    };
    let mut sources = expander.expand_graph(&checked.root, &[], None, false, checked.seed);
    let layers = expander.add_layer_weights(&sources);
    let Expander { nodes, problems, inside, map_outputs, .. } = expander;
    if let Some(problem) = checked.problems.iter().find(|problem| problem.issue == Issue::WorldSize) {
        sources.fill(Err(Arc::new(problem.clone())));
    }
    Network { checked, nodes, problems, layers, sources, inside, map_outputs }
}

/// Nodes with equal identities compute the same thing.
#[derive(PartialEq, Eq, Hash)]
struct NodeIdentity {
    kind: String,
    eval: usize,
    generic: Option<Type>,
    /// Its wires and constants as debug text, since floats cannot be hashed.
    inputs: String,
}

/// What a node is made from. `None` among the inputs asks for the port's fallback.
#[derive(Clone)]
struct NodeInstance {
    definition: Arc<Definition>,
    generic: Option<Type>,
    given: Vec<Option<InputSource>>,
    /// The project's seed, or that at which the node or a group around it was locked.
    seed: u32,
}

struct Expander<'a> {
    checked: &'a CheckedProject,
    path: &'a str,
    inside: Option<InspectedNode>,
    nodes: Vec<Arc<NetworkNode>>,
    fan_out: FanOutAnalysis,
    /// Nodes without values, by what they compute. A node with one is never merged, or a change of
    /// value could change the shader.
    by_identity: HashMap<NodeIdentity, usize>,
    blends: Vec<NodeInstance>,
    node_count: usize,
    /// Groups have a limit of their own, because empty ones can multiply too.
    group_count: usize,
    problems: Vec<Problem>,
    map_outputs: Vec<ExpandedMapOutput>,
}

/// Where in the project a node is being made.
struct InstancePath {
    name: String,
    owner: Arc<str>,
    /// Zero for the project's node itself, whose ports are that node's ports.
    depth: usize,
}

impl InstancePath {
    fn of(name: &str) -> Self {
        Self { name: name.into(), owner: name.into(), depth: 0 }
    }

    fn of_node(node: &CheckedNode, around: Option<&Self>) -> Self {
        around.map_or_else(|| Self::of(&node.name), |around| around.within(&node.name))
    }

    fn within(&self, name: &str) -> Self {
        Self { name: format!("{}/{name}", self.name), owner: self.owner.clone(), depth: self.depth + 1 }
    }
}

impl Expander<'_> {
    /// Expands each node of a graph. `is_fixed` is set in a library's group, whose values no project can change.
    fn expand_graph(
        &mut self,
        graph: &CheckedGraph,
        inputs: &[InputSource],
        around: Option<&InstancePath>,
        is_fixed: bool,
        seed: u32,
    ) -> Vec<ExpandedOutputs> {
        let mut expanded: Vec<ExpandedOutputs> = vec![Ok(Vec::new()); graph.nodes.len()];
        // Errors go in first: a node on a cycle is fed by nodes that come after it.
        for (slot, error) in
            expanded.iter_mut().zip(&graph.nodes).filter_map(|(slot, node)| Some((slot, node.error.clone()?)))
        {
            *slot = Err(error);
        }
        for &index in &graph.order {
            let node = &graph.nodes[index];
            let (Ok(_), Some(definition)) = (&expanded[index], &node.definition) else { continue };
            if node.muted {
                let through =
                    node.bypass_input().map(|input| source_of(&node.inputs[input], &expanded, inputs, is_fixed));
                expanded[index] = through.transpose().map(|through| muted_outputs(node, definition, through.flatten()));
                continue;
            }
            let place = InstancePath::of_node(node, around);
            let source = |(input, feed): (usize, &ResolvedInput)| match feed {
                ResolvedInput::Value(value) if !is_fixed && node.exposed.contains(&input) => {
                    let node = place.name.clone();
                    let input = definition.inputs[input].clone();
                    Ok(Some(InputSource::Exposed(
                        value.clone(),
                        ExposedParameter { node, input, value: value.clone() }.into(),
                    )))
                }
                _ => source_of(feed, &expanded, inputs, is_fixed),
            };
            let given: Result<_, _> = node.inputs.iter().enumerate().map(source).collect();
            let seed = node.locked.unwrap_or(seed);
            let instance =
                given.map(|given| NodeInstance { definition: definition.clone(), generic: node.generic, given, seed });
            expanded[index] = instance.and_then(|instance| self.instantiate(&instance, &place));
        }
        let is_map_output = |node: &CheckedNode| node.role() == Some(Role::MapOutput);
        for (node, inputs) in graph.nodes.iter().zip(&expanded).filter(|(node, _)| !node.muted && is_map_output(node)) {
            let InstancePath { name, owner, .. } = InstancePath::of_node(node, around);
            self.map_outputs.push(ExpandedMapOutput { name, owner, generic: node.generic, inputs: inputs.clone() });
        }
        expanded
    }

    fn instantiate(&mut self, instance: &NodeInstance, place: &InstancePath) -> ExpandedOutputs {
        let definition = &instance.definition;
        let count = if definition.is_group() { &mut self.group_count } else { &mut self.node_count };
        *count += 1;
        if *count > MAX_NODES {
            return Err(self.report(Problem::of_project(DocumentPart::Whole, Issue::TooManyNodes)));
        }
        if place.depth > MAX_DEPTH {
            return Err(self.report_at(place, None, Issue::TooDeep));
        }
        let inputs = self.inputs(instance, place)?;
        if place.name == self.path {
            self.inside = Some(InspectedNode {
                definition: definition.clone(),
                generic: instance.generic,
                inputs: inputs.clone(),
                expanded: Vec::new(),
            });
        }
        let mut outputs =
            self.shortcut(definition, &inputs, place).unwrap_or_else(|| self.expand_body(instance, inputs, place))?;
        if definition.computed_outputs().len() < definition.outputs.len() {
            outputs.truncate(definition.computed_outputs().len());
            outputs.push(InputSource::Blend(self.blends.len()));
            self.blends.push(instance.clone());
        }
        Ok(outputs)
    }

    fn inputs(
        &mut self,
        NodeInstance { definition, generic, given, seed }: &NodeInstance,
        place: &InstancePath,
    ) -> ExpandedOutputs {
        let mut inputs = Vec::new();
        for (index, (input, source)) in definition.inputs.iter().zip(given).enumerate() {
            let ty = input.ty.given(*generic);
            let source = match source {
                Some(InputSource::Port(_)) if !definition.takes_wire(input) => {
                    return Err(self.report_at(place, Some(&input.name), Issue::TakesNoWire));
                }
                // A group's absent input leaves the inner port as if nothing were wired to it.
                Some(InputSource::Nothing) if ty.has_value() && input.fallback.is_none() => {
                    InputSource::default_for(input, ty)
                }
                None | Some(InputSource::Nothing) => self.fallback(definition, index, &inputs, place)?,
                // A group hands its seed on as it is, and each node within then varies it once.
                Some(source) if input.name == SEED && ty == Type::Int && !definition.is_group() => {
                    source.reseeded(*seed, input)
                }
                Some(source) => source.coerced_to(input, ty),
            };
            inputs.push(source);
        }
        Ok(inputs)
    }

    fn fallback(
        &mut self,
        of: &Definition,
        port: usize,
        earlier: &[InputSource],
        place: &InstancePath,
    ) -> Result<InputSource, Arc<Problem>> {
        let input = &of.inputs[port];
        let kind = input.fallback.as_ref().and_then(|kind| self.checked.kinds.get(kind));
        let Some(definition) = kind.and_then(|kind| kind.lookup.definition.clone()) else {
            return Ok(InputSource::Nothing);
        };
        if definition.role == Some(Role::UpstreamWater)
            && let Some(water) = of.input("height").and_then(|height| self.water_behind(earlier.get(height)?))
        {
            return Ok(InputSource::Port(water));
        }
        let given = definition.inputs.iter().map(|taker| {
            let handed = of.input(&taker.name).and_then(|index| earlier.get(index)).cloned();
            handed.or_else(|| taker.fallback.is_none().then(|| InputSource::default_for(taker, taker.ty)))
        });
        let instance = NodeInstance { given: given.collect(), definition, generic: None, seed: 0 };
        Ok(self.instantiate(&instance, &place.within(&input.name))?.swap_remove(0))
    }

    /// The `all_water` of the nearest node that has one, up the chain of `height` inputs behind a wire.
    fn water_behind(&self, height: &InputSource) -> Option<NetworkPort> {
        let before = |port: &NetworkPort| {
            let node = &self.nodes[port.node];
            node.inputs[node.definition.input("height")?].port()
        };
        std::iter::successors(height.port(), before).find_map(|port| {
            let node = &self.nodes[port.node];
            let output = node.definition.output(Some("all_water"))?;
            // A node with a function for each output is in the network once for each, in their order.
            let own = port.node - node.eval + output % node.code().evals.len();
            let is_sibling = |other: &Arc<NetworkNode>| other.name == node.name;
            self.nodes.get(own).is_some_and(is_sibling).then_some(NetworkPort { node: own, output })
        })
    }

    /// The node's outputs, if its shortcut applies.
    fn shortcut(
        &mut self,
        definition: &Definition,
        inputs: &[InputSource],
        place: &InstancePath,
    ) -> Option<ExpandedOutputs> {
        let shortcut = definition.shortcut.as_ref()?;
        let source = &inputs[definition.input(shortcut.input())?];
        let passed = || Ok(inputs[..definition.outputs.len()].to_vec());
        match shortcut {
            Shortcut::Pass(_) => Some(passed()),
            Shortcut::Without(_) => (*source == InputSource::Nothing).then(passed),
            Shortcut::Flat(_) => source.port().is_none_or(|port| !self.fan_out.is_volume(port)).then(passed),
            Shortcut::Open(_) => {
                let members =
                    definition.outputs.iter().map(|output| layer_stack::member(&self.nodes, source, &output.name));
                members.collect::<Option<_>>().map(Ok)
            }
            Shortcut::Apply(_) => {
                let InputSource::Blend(index) = *source else { return None };
                let mut instance = self.blends[index].clone();
                for (name, _) in BLEND_INPUTS {
                    instance.given[instance.definition.input(name)?] = Some(inputs[definition.input(name)?].clone());
                }
                Some(self.instantiate(&instance, &InstancePath { name: place.name.clone(), ..place.within("") }))
            }
        }
    }

    fn expand_body(
        &mut self,
        NodeInstance { definition, generic, seed, .. }: &NodeInstance,
        inputs: Vec<InputSource>,
        place: &InstancePath,
    ) -> ExpandedOutputs {
        match (&definition.body, self.checked.kinds.get(&definition.kind).and_then(|kind| kind.graph.as_ref())) {
            (DefinitionBody::Code(code), _) => {
                let node = |eval| NetworkNode {
                    name: place.name.clone(),
                    owner: place.owner.clone(),
                    definition: definition.clone(),
                    eval,
                    generic: *generic,
                    inputs: inputs.clone(),
                    cached: Vec::new(),
                };
                let nodes =
                    (0..code.evals.len()).map(|eval| self.add(node(eval), place)).collect::<Result<Vec<_>, _>>()?;
                Ok((0..definition.computed_outputs().len())
                    .map(|output| InputSource::Port(NetworkPort { node: nodes[output % nodes.len()], output }))
                    .collect())
            }
            (DefinitionBody::Group(_, file), Some(graph)) => {
                let expanded = self.expand_graph(graph, &inputs, Some(place), file.is_some(), *seed);
                if let Some(inside) = self.inside.as_mut().filter(|_| place.name == self.path) {
                    inside.expanded.clone_from(&expanded);
                }
                let source = |feed: &ResolvedInput| {
                    Ok(source_of(feed, &expanded, &inputs, false)?.unwrap_or(InputSource::Nothing))
                };
                if !definition.outputs.is_empty() {
                    return graph.outputs.iter().map(|feed| source(&feed.clone()?)).collect();
                }
                let stand_in = |name: &str| {
                    let gives = |&node: &usize| file.is_some() && !expanded[node].as_ref().is_ok_and(Vec::is_empty);
                    graph.find(name).filter(gives).map(|node| ResolvedInput::Wire { node, output: 0 })
                };
                let ports = definition.inputs.iter().enumerate();
                ports
                    .map(|(index, input)| source(&stand_in(&input.name).unwrap_or(ResolvedInput::GroupInput(index))))
                    .collect()
            }
            _ => Ok(inputs),
        }
    }

    /// Adds the nodes that give each layer's final weight: its mask, less what later layers cover. A
    /// layer that feeds several stacks counts in that of the output.
    fn add_layer_weights(&mut self, expanded: &[ExpandedOutputs]) -> Vec<(String, Wire)> {
        let Some(Ok(share)) = self.checked.library.get(Role::LayerVisibility.kind()) else { return Vec::new() };
        let ends = self.checked.outputs().chain(self.checked.order().iter().rev().copied());
        let mut layers = Vec::new();
        let mut seen = HashSet::new();
        for top in ends.flat_map(|node| expanded[node].iter().flatten()) {
            let mut open = InputSource::Constant(Literal::Numbers(Type::Float, [1.0, 0.0, 0.0]));
            for layer_stack::StackedLayer { name, mask } in layer_stack::layers(&self.nodes, top, &mut seen) {
                let instance = NodeInstance { definition: share.clone(), generic: None, given: Vec::new(), seed: 0 };
                let shares = self.expand_body(&instance, vec![mask, open], &InstancePath::of(&name));
                let Ok([visible, left]) = shares.as_deref() else { break };
                open = left.clone();
                layers.push((name, Wire { source: visible.clone(), ty: Type::Float }));
            }
        }
        layers
    }

    /// Returns the node's index, or that of an identical node that is there already.
    fn add(&mut self, mut node: NetworkNode, place: &InstancePath) -> Result<usize, Arc<Problem>> {
        let has_values =
            node.inputs.iter().any(|source| matches!(source, InputSource::Value(_) | InputSource::Exposed(..)));
        let identity = (!has_values).then(|| NodeIdentity {
            kind: node.definition.kind.clone(),
            eval: node.eval,
            generic: node.generic,
            inputs: format!("{:?}", node.inputs),
        });
        if let Some(&existing) = identity.as_ref().and_then(|identity| self.by_identity.get(identity)) {
            return Ok(existing);
        }
        let warnings =
            self.fan_out.analyse(&mut node, &self.nodes).map_err(|issue| self.report_at(place, None, issue))?;
        for (input, issue) in warnings {
            self.report_at(place, Some(&node.definition.inputs[input].name), issue);
        }
        self.by_identity.extend(identity.map(|identity| (identity, self.nodes.len())));
        self.nodes.push(Arc::new(node));
        Ok(self.nodes.len() - 1)
    }

    fn report_at(&mut self, place: &InstancePath, port: Option<&str>, issue: Issue) -> Arc<Problem> {
        let part = port.map_or(DocumentPart::Whole, |port| DocumentPart::Link(port.into()));
        self.report(match issue {
            _ if place.depth == 0 => Problem::at(&place.owner, part, issue),
            Issue::TakesNoWire => Problem::at(
                &place.owner,
                DocumentPart::Whole,
                Issue::Inside("it".into(), Problem::at(&place.name, part, issue).into()),
            ),
            _ => Problem::at(&place.owner, DocumentPart::Whole, issue),
        })
    }

    fn report(&mut self, problem: Problem) -> Arc<Problem> {
        if self.problems.last() != Some(&problem) {
            self.problems.push(problem.clone());
        }
        Arc::new(problem)
    }
}

/// A muted node's outputs. Those after the first, such as its masks, are constants. Without anything to pass through,
/// it is as if its readers were not wired.
fn muted_outputs(node: &CheckedNode, definition: &Definition, through: Option<InputSource>) -> Vec<InputSource> {
    let rest = definition.outputs.iter().skip(1).map(|output| {
        let ty = node.resolve(output.ty);
        let mut numbers = [0.0; 3];
        let Some(count) = ty.components() else { return InputSource::Nothing };
        numbers[..count].fill(output.muted);
        InputSource::Constant(Literal::Numbers(ty, numbers))
    });
    std::iter::once(through.unwrap_or(InputSource::Nothing)).chain(rest).collect()
}

/// Where a resolved input comes from in the network. `None` asks for the port's fallback.
fn source_of(
    feed: &ResolvedInput,
    expanded: &[ExpandedOutputs],
    inputs: &[InputSource],
    is_fixed: bool,
) -> Result<Option<InputSource>, Arc<Problem>> {
    Ok(Some(match feed {
        ResolvedInput::Wire { node, output } => expanded[*node].as_ref().map_err(Arc::clone)?[*output].clone(),
        ResolvedInput::GroupInput(index) => inputs[*index].clone(),
        ResolvedInput::Value(literal) => InputSource::of(literal.clone(), is_fixed),
        ResolvedInput::Nothing => InputSource::Nothing,
        ResolvedInput::Fallback => return Ok(None),
    }))
}
