//! Opens groups and fallbacks out into a [`Network`]. Broken nodes, and all that they feed, stay out of it.

use std::collections::HashMap;
use std::sync::Arc;

use super::cost::Costs;
use super::network::{Node, Port, Source, Sources};
use super::problem::MAX_NODES;
use super::scope::{Feed, Scope};
use super::{Checked, Issue, Network, Problem};
use crate::document::{Part, Type};
use crate::library::{Body, Definition, Literal};

pub fn expand(checked: Arc<Checked>) -> Network {
    let mut expander = Expander {
        checked: &checked,
        nodes: Vec::new(),
        costs: Costs::default(),
        alike: HashMap::new(),
        counts: [0; 2],
        problems: Vec::new(),
    };
    let mut sources = expander.scope(&checked.root, &[], None);
    let Expander { nodes, problems, .. } = expander;
    if let Some(problem) = checked.problems.iter().find(|problem| problem.issue == Issue::WorldSize) {
        sources.fill(Err(Arc::new(problem.clone())));
    }
    Network { checked, nodes, problems, sources }
}

/// A node's kind, function, generic type and wires.
type Identity = (String, usize, Option<Type>, Vec<Port>);

struct Expander<'a> {
    checked: &'a Checked,
    nodes: Vec<Arc<Node>>,
    costs: Costs,
    /// Nodes without values, by what they compute. A node with one is never merged, or a change of
    /// value could change the shader.
    alike: HashMap<Identity, usize>,
    /// Nodes and groups so far. Empty groups can multiply too.
    counts: [usize; 2],
    problems: Vec<Problem>,
}

/// Where in the project a node is being made.
struct Place {
    name: String,
    owner: Arc<str>,
    /// It is the project's node itself, so its ports are that node's ports.
    outermost: bool,
}

impl Place {
    fn within(&self, name: &str) -> Self {
        Self { name: format!("{}/{name}", self.name), owner: self.owner.clone(), outermost: false }
    }
}

impl Expander<'_> {
    fn scope(&mut self, scope: &Scope, inputs: &[Source], around: Option<&Place>) -> Vec<Sources> {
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
            let place = match around {
                Some(around) => around.within(&node.name),
                None => Place { name: node.name.clone(), owner: node.name.as_str().into(), outermost: true },
            };
            let given: Result<Vec<_>, _> = node.feeds.iter().map(|feed| follow(feed, &made, inputs)).collect();
            made[index] = given.and_then(|given| self.instance(definition, node.generic, given, &place));
        }
        made
    }

    /// `None` among the given inputs asks for the port's fallback.
    fn instance(
        &mut self,
        definition: &Arc<Definition>,
        generic: Option<Type>,
        given: Vec<Option<Source>>,
        place: &Place,
    ) -> Sources {
        let count = &mut self.counts[usize::from(definition.is_group())];
        *count += 1;
        if *count > MAX_NODES {
            return Err(self.report(Problem::of_project(Part::Whole, Issue::TooManyNodes)));
        }
        let mut inputs = Vec::new();
        for (index, (input, source)) in definition.inputs.iter().zip(given).enumerate() {
            let ty = input.ty.given(generic);
            let source = match source {
                Some(Source::Value(literal)) => Source::Value(literal.arriving_at(input, ty)),
                Some(Source::Port(_)) if !definition.takes_wire(input) => {
                    return Err(self.report_at(place, Some(&input.name), Issue::TakesNoWire));
                }
                Some(source) => source,
                None => self.fallback(definition, index, &inputs, place)?,
            };
            inputs.push(source);
        }
        match (&definition.body, &self.checked.kinds[&definition.kind].scope) {
            (Body::Code(code), _) => {
                let node = |eval| {
                    let (name, owner, inputs) = (place.name.clone(), place.owner.clone(), inputs.clone());
                    Node { name, owner, definition: definition.clone(), eval, generic, inputs, cached: Vec::new() }
                };
                let nodes =
                    (0..code.evals.len()).map(|eval| self.add(node(eval), place)).collect::<Result<Vec<_>, _>>()?;
                Ok((0..definition.outputs.len())
                    .map(|output| Source::Port(Port { node: nodes[output % nodes.len()], output }))
                    .collect())
            }
            (_, Some(scope)) if !definition.outputs.is_empty() => {
                let made = self.scope(scope, &inputs, Some(place));
                let output =
                    |feed: &Result<Feed, _>| Ok(follow(&feed.clone()?, &made, &inputs)?.unwrap_or(Source::Nothing));
                scope.outputs.iter().map(output).collect()
            }
            _ => Ok(inputs),
        }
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
        let Some(definition) = kind.and_then(|kind| kind.lookup.0.as_ref()) else { return Ok(Source::Nothing) };
        let given = definition.inputs.iter().map(|taker| {
            let handed = of.input(&taker.name).and_then(|index| earlier.get(index)).cloned();
            let default = Definition::default_of(taker).and_then(|value| Literal::read(taker, taker.ty, &value).ok());
            handed.or_else(|| taker.fallback.is_none().then(|| default.map_or(Source::Nothing, Source::Value)))
        });
        Ok(self.instance(definition, None, given.collect(), &place.within(&input.name))?.swap_remove(0))
    }

    /// Returns the node's index, or that of its twin.
    fn add(&mut self, mut node: Node, place: &Place) -> Result<usize, Arc<Problem>> {
        let wires: Option<Vec<Port>> = node.inputs.iter().map(Source::port).collect();
        let identity = wires.map(|wires| (node.definition.kind.clone(), node.eval, node.generic, wires));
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
            _ if place.outermost => Problem::at(&place.owner, part, issue),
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

fn follow(feed: &Feed, made: &[Sources], inputs: &[Source]) -> Result<Option<Source>, Arc<Problem>> {
    Ok(Some(match feed {
        Feed::Wire { node, output } => made[*node].as_ref().map_err(Arc::clone)?[*output].clone(),
        Feed::GroupInput(index) => inputs[*index].clone(),
        Feed::Value(literal) => Source::Value(literal.clone()),
        Feed::Nothing => Source::Nothing,
        Feed::Fallback => return Ok(None),
    }))
}
