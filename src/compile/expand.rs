//! Opens groups, fallbacks and Blends out into a [`Network`]. Broken nodes, and all that they feed, stay out of it.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::cost::Costs;
use super::marked::MAP_OUTPUT;
use super::network::{Exposure, Inside, MapOutput, Node, Port, Source, Sources};
use super::problem::{MAX_GROUP_DEPTH, MAX_NODES};
use super::scope::{CheckedNode, Feed, Scope};
use super::{Checked, Issue, Network, Problem, Wire, stack};
use crate::document::{Input, Part, Type};
use crate::library::{BLEND_INPUTS, Body, Definition, Literal, Shortcut};

/// Groups are checked for depth beforehand. This bounds Blends that apply one another.
const MAX_DEPTH: usize = 3 * MAX_GROUP_DEPTH;

pub fn expand(checked: Arc<Checked>) -> Network {
    expand_into(checked, "")
}

/// Also keeps the wires within one node, for [`Network::inner_wire`]. Its path is its name, after those of the
/// groups around it: `"hill/noise"`.
pub fn expand_into(checked: Arc<Checked>, path: &str) -> Network {
    let mut expander = Expander {
        checked: &checked,
        path,
        inside: None,
        nodes: Vec::new(),
        costs: Costs::default(),
        alike: HashMap::new(),
        blends: Vec::new(),
        counts: [0; 2],
        problems: Vec::new(),
        map_outputs: Vec::new(),
    };
    let mut sources = expander.scope(&checked.root, &[], None, false);
    let layers = expander.layers(&sources);
    let Expander { nodes, problems, inside, map_outputs, .. } = expander;
    if let Some(problem) = checked.problems.iter().find(|problem| problem.issue == Issue::WorldSize) {
        sources.fill(Err(Arc::new(problem.clone())));
    }
    Network { checked, nodes, problems, layers, sources, inside, map_outputs }
}

/// A node's kind, function and generic type, and its wires and constants in words.
type Identity = (String, usize, Option<Type>, String);

/// What a node is made from. `None` among the inputs asks for the port's fallback.
#[derive(Clone)]
struct Recipe {
    definition: Arc<Definition>,
    generic: Option<Type>,
    given: Vec<Option<Source>>,
}

struct Expander<'a> {
    checked: &'a Checked,
    path: &'a str,
    inside: Option<Inside>,
    nodes: Vec<Arc<Node>>,
    costs: Costs,
    /// Nodes without values, by what they compute. A node with one is never merged, or a change of
    /// value could change the shader.
    alike: HashMap<Identity, usize>,
    blends: Vec<Recipe>,
    /// Nodes and groups so far. Empty groups can multiply too.
    counts: [usize; 2],
    problems: Vec<Problem>,
    map_outputs: Vec<MapOutput>,
}

/// Where in the project a node is being made.
struct Place {
    name: String,
    owner: Arc<str>,
    /// Zero for the project's node itself, whose ports are that node's ports.
    depth: usize,
}

impl Place {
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
    /// The values in a library's group are fixed.
    fn scope(&mut self, scope: &Scope, inputs: &[Source], around: Option<&Place>, is_fixed: bool) -> Vec<Sources> {
        let mut made: Vec<Sources> = vec![Ok(Vec::new()); scope.nodes.len()];
        // Errors go in first: a node on a cycle is fed by nodes that come after it.
        for (slot, error) in
            made.iter_mut().zip(&scope.nodes).filter_map(|(slot, node)| Some((slot, node.error.clone()?)))
        {
            *slot = Err(error);
        }
        for &index in &scope.order {
            let node = &scope.nodes[index];
            let (Ok(_), Some(definition)) = (&made[index], &node.definition) else { continue };
            if node.muted {
                let through = node.through().map(|input| follow(&node.feeds[input], &made, inputs, is_fixed));
                made[index] = through.transpose().map(|through| muted(node, definition, through.flatten()));
                continue;
            }
            let place = Place::of_node(node, around);
            let source = |(input, feed): (usize, &Feed)| match feed {
                Feed::Value(value) if !is_fixed && node.exposed.contains(&input) => {
                    let (node, input) = (place.name.clone(), definition.inputs[input].clone());
                    Ok(Some(Source::Exposed(value.clone(), Exposure { node, input, value: value.clone() }.into())))
                }
                _ => follow(feed, &made, inputs, is_fixed),
            };
            let given: Result<_, _> = node.feeds.iter().enumerate().map(source).collect();
            let (definition, generic) = (definition.clone(), node.generic);
            made[index] = given.and_then(|given| self.instance(&Recipe { definition, generic, given }, &place));
        }
        let is_map_output = |node: &CheckedNode| node.definition.as_ref().is_some_and(|it| it.kind == MAP_OUTPUT);
        for (node, inputs) in scope.nodes.iter().zip(&made).filter(|(node, _)| !node.muted && is_map_output(node)) {
            let Place { name, owner, .. } = Place::of_node(node, around);
            self.map_outputs.push(MapOutput { name, owner, generic: node.generic, inputs: inputs.clone() });
        }
        made
    }

    fn instance(&mut self, recipe: &Recipe, place: &Place) -> Sources {
        let definition = &recipe.definition;
        let count = &mut self.counts[usize::from(definition.is_group())];
        *count += 1;
        if *count > MAX_NODES {
            return Err(self.report(Problem::of_project(Part::Whole, Issue::TooManyNodes)));
        }
        if place.depth > MAX_DEPTH {
            return Err(self.report_at(place, None, Issue::TooDeep));
        }
        let inputs = self.inputs(recipe, place)?;
        if place.name == self.path {
            let (definition, generic) = (definition.clone(), recipe.generic);
            self.inside = Some(Inside { definition, generic, inputs: inputs.clone(), made: Vec::new() });
        }
        let mut outputs =
            self.shortcut(definition, &inputs, place).unwrap_or_else(|| self.body(recipe, inputs, place))?;
        if definition.made_outputs().len() < definition.outputs.len() {
            outputs.truncate(definition.made_outputs().len());
            outputs.push(Source::Blend(self.blends.len()));
            self.blends.push(recipe.clone());
        }
        Ok(outputs)
    }

    fn inputs(&mut self, Recipe { definition, generic, given }: &Recipe, place: &Place) -> Sources {
        let mut inputs = Vec::new();
        for (index, (input, source)) in definition.inputs.iter().zip(given).enumerate() {
            let ty = input.ty.given(*generic);
            let source = match source {
                Some(Source::Port(_)) if !definition.takes_wire(input) => {
                    return Err(self.report_at(place, Some(&input.name), Issue::TakesNoWire));
                }
                // A group's absent input leaves the inner port as if nothing were wired to it.
                Some(Source::Nothing) if ty.has_value() && input.fallback.is_none() => left_alone(input, ty),
                None | Some(Source::Nothing) => self.fallback(definition, index, &inputs, place)?,
                Some(source) => source.arriving_at(input, ty),
            };
            inputs.push(source);
        }
        Ok(inputs)
    }

    fn fallback(
        &mut self,
        of: &Definition,
        port: usize,
        earlier: &[Source],
        place: &Place,
    ) -> Result<Source, Arc<Problem>> {
        let input = &of.inputs[port];
        let kind = input.fallback.as_ref().and_then(|kind| self.checked.kinds.get(kind));
        let Some(definition) = kind.and_then(|kind| kind.lookup.0.clone()) else { return Ok(Source::Nothing) };
        let given = definition.inputs.iter().map(|taker| {
            let handed = of.input(&taker.name).and_then(|index| earlier.get(index)).cloned();
            handed.or_else(|| taker.fallback.is_none().then(|| left_alone(taker, taker.ty)))
        });
        let recipe = Recipe { given: given.collect(), definition, generic: None };
        Ok(self.instance(&recipe, &place.within(&input.name))?.swap_remove(0))
    }

    /// The node's outputs, if its shortcut applies.
    fn shortcut(&mut self, definition: &Definition, inputs: &[Source], place: &Place) -> Option<Sources> {
        let shortcut = definition.shortcut.as_ref()?;
        let source = &inputs[definition.input(shortcut.input())?];
        let passed = || Ok(inputs[..definition.outputs.len()].to_vec());
        match shortcut {
            Shortcut::Pass(_) => Some(passed()),
            Shortcut::Without(_) => (*source == Source::Nothing).then(passed),
            Shortcut::Flat(_) => source.port().is_none_or(|port| !self.costs.is_volume(port)).then(passed),
            Shortcut::Open(_) => {
                let members = definition.outputs.iter().map(|output| stack::member(&self.nodes, source, &output.name));
                members.collect::<Option<_>>().map(Ok)
            }
            Shortcut::Apply(_) => {
                let Source::Blend(index) = *source else { return None };
                let mut recipe = self.blends[index].clone();
                for (name, _) in BLEND_INPUTS {
                    recipe.given[recipe.definition.input(name)?] = Some(inputs[definition.input(name)?].clone());
                }
                Some(self.instance(&recipe, &Place { name: place.name.clone(), ..place.within("") }))
            }
        }
    }

    fn body(&mut self, Recipe { definition, generic, .. }: &Recipe, inputs: Vec<Source>, place: &Place) -> Sources {
        match (&definition.body, self.checked.kinds.get(&definition.kind).and_then(|kind| kind.scope.as_ref())) {
            (Body::Code(code), _) => {
                let node = |eval| {
                    let (name, owner, inputs) = (place.name.clone(), place.owner.clone(), inputs.clone());
                    let (definition, generic) = (definition.clone(), *generic);
                    Node { name, owner, definition, eval, generic, inputs, cached: Vec::new() }
                };
                let nodes =
                    (0..code.evals.len()).map(|eval| self.add(node(eval), place)).collect::<Result<Vec<_>, _>>()?;
                Ok((0..definition.made_outputs().len())
                    .map(|output| Source::Port(Port { node: nodes[output % nodes.len()], output }))
                    .collect())
            }
            (Body::Group(_, file), Some(scope)) => {
                let made = self.scope(scope, &inputs, Some(place), file.is_some());
                if let Some(inside) = self.inside.as_mut().filter(|_| place.name == self.path) {
                    inside.made.clone_from(&made);
                }
                let source = |feed: &Feed| Ok(follow(feed, &made, &inputs, false)?.unwrap_or(Source::Nothing));
                if !definition.outputs.is_empty() {
                    return scope.outputs.iter().map(|feed| source(&feed.clone()?)).collect();
                }
                let stand_in = |name: &str| {
                    let gives = |&node: &usize| file.is_some() && !made[node].as_ref().is_ok_and(Vec::is_empty);
                    scope.find(name).filter(gives).map(|node| Feed::Wire { node, output: 0 })
                };
                let ports = definition.inputs.iter().enumerate();
                ports.map(|(index, input)| source(&stand_in(&input.name).unwrap_or(Feed::GroupInput(index)))).collect()
            }
            _ => Ok(inputs),
        }
    }

    /// Adds the nodes that give each layer's final weight: its mask, less what later layers cover. A
    /// layer that feeds several stacks counts in that of the output.
    fn layers(&mut self, made: &[Sources]) -> Vec<(String, Wire)> {
        let Some(Ok(share)) = self.checked.library.get(stack::SHARE) else { return Vec::new() };
        let ends = self.checked.outputs().chain(self.checked.order().iter().rev().copied());
        let (mut layers, mut seen) = (Vec::new(), HashSet::new());
        for top in ends.flat_map(|node| made[node].iter().flatten()) {
            let mut open = Source::Constant(Literal::Numbers(Type::Float, [1.0, 0.0, 0.0]));
            for (name, mask) in stack::layers(&self.nodes, top, &mut seen) {
                let recipe = Recipe { definition: share.clone(), generic: None, given: Vec::new() };
                let shares = self.body(&recipe, vec![mask, open], &Place::of(&name));
                let Ok([visible, left]) = shares.as_deref() else { break };
                open = left.clone();
                layers.push((name, Wire { source: visible.clone(), ty: Type::Float }));
            }
        }
        layers
    }

    /// Returns the node's index, or that of its twin.
    fn add(&mut self, mut node: Node, place: &Place) -> Result<usize, Arc<Problem>> {
        let has_values = node.inputs.iter().any(|source| matches!(source, Source::Value(_) | Source::Exposed(..)));
        let identity = (!has_values)
            .then(|| (node.definition.kind.clone(), node.eval, node.generic, format!("{:?}", node.inputs)));
        if let Some(&twin) = identity.as_ref().and_then(|identity| self.alike.get(identity)) {
            return Ok(twin);
        }
        let warnings = self.costs.admit(&mut node, &self.nodes).map_err(|issue| self.report_at(place, None, issue))?;
        for (input, issue) in warnings {
            self.report_at(place, Some(&node.definition.inputs[input].name), issue);
        }
        self.alike.extend(identity.map(|identity| (identity, self.nodes.len())));
        self.nodes.push(Arc::new(node));
        Ok(self.nodes.len() - 1)
    }

    fn report_at(&mut self, place: &Place, port: Option<&str>, issue: Issue) -> Arc<Problem> {
        let part = port.map_or(Part::Whole, |port| Part::Link(port.into()));
        self.report(match issue {
            _ if place.depth == 0 => Problem::at(&place.owner, part, issue),
            Issue::TakesNoWire => Problem::at(
                &place.owner,
                Part::Whole,
                Issue::Inside("it".into(), Problem::at(&place.name, part, issue).into()),
            ),
            _ => Problem::at(&place.owner, Part::Whole, issue),
        })
    }

    fn report(&mut self, problem: Problem) -> Arc<Problem> {
        if self.problems.last() != Some(&problem) {
            self.problems.push(problem.clone());
        }
        Arc::new(problem)
    }
}

/// A muted node's outputs. Those after the first, such as its masks, are zero. Without anything to pass through,
/// it is as if its readers were not wired.
fn muted(node: &CheckedNode, definition: &Definition, through: Option<Source>) -> Vec<Source> {
    let zero = |ty: Type| ty.components().map_or(Source::Nothing, |_| Source::Constant(Literal::Numbers(ty, [0.0; 3])));
    let rest = definition.outputs.iter().skip(1).map(|output| zero(node.resolve(output.ty)));
    std::iter::once(through.unwrap_or(Source::Nothing)).chain(rest).collect()
}

pub(super) fn left_alone(input: &Input, ty: Type) -> Source {
    let default = Definition::default_of(input).filter(|_| !input.optional);
    default
        .and_then(|value| Literal::read(input, ty, &value).ok())
        .map_or(Source::Nothing, |literal| Source::of(literal, true))
}

fn follow(feed: &Feed, made: &[Sources], inputs: &[Source], is_fixed: bool) -> Result<Option<Source>, Arc<Problem>> {
    Ok(Some(match feed {
        Feed::Wire { node, output } => made[*node].as_ref().map_err(Arc::clone)?[*output].clone(),
        Feed::GroupInput(index) => inputs[*index].clone(),
        Feed::Value(literal) => Source::of(literal.clone(), is_fixed),
        Feed::Nothing => Source::Nothing,
        Feed::Fallback => return Ok(None),
    }))
}
