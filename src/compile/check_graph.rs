//! Checks one graph, which is the project's own or the inside of a group.
//!
//! Nodes are sorted topologically by Kosaraju's algorithm, which also finds the cycles. Links and values are then
//! resolved in that order, and each generic node's type is inferred from its inputs.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::checked::{CheckedGraph, CheckedNode, KindLookup, ResolvedInput};
use super::{Issue, Problem, Severity};
use crate::document::{DocumentPart, GROUP_INPUTS, Graph, InputPort, Node, Type, Value};
use crate::library::{Definition, Literal};
use crate::text::suggestion;

/// Looking for the nearest name is slow, and nobody reads past this many problems.
const MAX_SUGGESTIONS: usize = 100;
const NODE_FIELDS: [&str; 8] = ["kind", "at", "frame", "muted", "locked", "values", "links", "exposed"];

/// `group` is the definition whose inside this graph is.
pub fn check_graph(
    graph: &Graph,
    group: Option<&Definition>,
    mut lookup: impl FnMut(&str) -> KindLookup,
) -> CheckedGraph {
    let mut checker = GraphChecker { graph, group, checked: CheckedGraph::default(), empty_reroutes: HashSet::new() };
    let mut kinds: HashMap<&str, KindLookup> = HashMap::new();
    for (index, (name, node)) in graph.iter().enumerate() {
        let KindLookup { definition, issue } = kinds.entry(&node.kind).or_insert_with(|| lookup(&node.kind)).clone();
        checker.checked.nodes.push(CheckedNode {
            name: name.into(),
            definition,
            generic: None,
            muted: node.muted,
            locked: node.locked,
            inputs: Vec::new(),
            exposed: Vec::new(),
            error: None,
        });
        if let Some(issue) = issue {
            checker.report(index, DocumentPart::Field("kind".into()), issue);
        }
    }
    checker.sort();
    let written: Vec<&Node> = graph.iter().map(|(_, node)| node).collect();
    for index in checker.checked.order.clone() {
        checker.check_node(index, written[index]);
    }
    checker.check_group_outputs();
    checker.checked
}

struct GraphChecker<'a> {
    graph: &'a Graph,
    group: Option<&'a Definition>,
    checked: CheckedGraph,
    /// The reroutes that nothing enters. To be wired to one is to be unwired.
    empty_reroutes: HashSet<usize>,
}

/// The far end of a link. The type is unknown where that end is broken, which is reported there.
struct LinkSource {
    feed: ResolvedInput,
    ty: Option<Type>,
}

impl GraphChecker<'_> {
    fn report(&mut self, node: usize, part: DocumentPart, issue: Issue) {
        let node = &mut self.checked.nodes[node];
        let problem = Problem::at(&node.name, part, issue);
        if problem.severity() == Severity::Error {
            node.error.get_or_insert_with(|| Arc::new(problem.clone()));
        }
        self.checked.problems.push(problem);
    }

    fn suggest<'n>(&self, wrong: &str, names: impl IntoIterator<Item = &'n str> + Clone) -> String {
        if self.checked.problems.len() < MAX_SUGGESTIONS { suggestion(wrong, names) } else { String::new() }
    }

    /// Orders the nodes, and reports those on cycles.
    fn sort(&mut self) {
        let mut wires = DiGraph::<(), &str>::new();
        for _ in &self.checked.nodes {
            wires.add_node(());
        }
        for (consumer, (_, node)) in self.graph.iter().enumerate() {
            for (input, link) in &node.links {
                if let Some(source) = self.checked.find(self.graph.link(link).node) {
                    wires.add_edge(NodeIndex::new(consumer), NodeIndex::new(source), input);
                }
            }
        }
        for mut component in kosaraju_scc(&wires) {
            self.checked.order.extend(component.iter().map(|node| node.index()));
            if component.len() == 1 && !wires.contains_edge(component[0], component[0]) {
                continue;
            }
            let names = component.iter().take(20).map(|node| format!("{:?}", self.checked.nodes[node.index()].name));
            let more = (component.len() > 20).then(|| format!("and {} more", component.len() - 20));
            let names: Arc<str> = names.chain(more).collect::<Vec<_>>().join(", ").into();
            component.sort();
            for &node in &component {
                let closing = wires.edges(node).find(|edge| component.binary_search(&edge.target()).is_ok());
                let part = closing.map_or(DocumentPart::Whole, |edge| DocumentPart::Link((*edge.weight()).into()));
                self.report(node.index(), part, Issue::Cycle(names.clone()));
            }
        }
    }

    fn check_node(&mut self, index: usize, node: &Node) {
        if self.group.is_some() && self.checked.nodes[index].name == GROUP_INPUTS {
            self.report(index, DocumentPart::Whole, Issue::ReservedName);
        }
        for field in node.unknown.keys() {
            self.report(
                index,
                DocumentPart::Field(field.clone()),
                Issue::UnknownField(field.clone(), self.suggest(field, NODE_FIELDS)),
            );
        }
        let mut ends = HashMap::new();
        for (port, link) in &node.links {
            let end = self.resolve_link(link).unwrap_or_else(|issue| {
                self.report(index, DocumentPart::Link(port.clone()), issue);
                LinkSource { feed: ResolvedInput::Nothing, ty: None }
            });
            ends.insert(port.as_str(), end);
        }
        let Some(definition) = self.checked.nodes[index].definition.clone() else { return };

        let given = node.values.keys().map(|port| (port, DocumentPart::Value(port.clone())));
        for (port, part) in given.chain(node.links.keys().map(|port| (port, DocumentPart::Link(port.clone())))) {
            if definition.input(port).is_none() {
                let hint = self.suggest(port, definition.inputs.iter().map(|input| input.name.as_str()));
                self.report(
                    index,
                    part,
                    Issue::UnknownInput { kind: definition.kind.clone(), port: port.clone(), hint },
                );
            }
        }
        for input in &definition.inputs {
            if let Some(end) = ends.get_mut(input.name.as_str())
                && let Err(issue) = self.check_link(&definition, input, end, &node.links[&input.name])
            {
                end.ty = None;
                self.report(index, DocumentPart::Link(input.name.clone()), issue);
            }
        }
        let is_empty = |end: &LinkSource| end.feed.node().is_some_and(|node| self.empty_reroutes.contains(&node));
        let carrying: HashMap<&str, Option<Type>> =
            ends.iter().filter(|(_, end)| !is_empty(end)).map(|(&port, end)| (port, end.ty)).collect();
        if definition.generic() == Some(Type::Any) && carrying.is_empty() {
            self.empty_reroutes.insert(index);
        }
        let generic = self.infer_generic(index, &definition, node, &carrying);
        self.checked.nodes[index].generic = generic;
        for input in &definition.inputs {
            let wire = ends.remove(input.name.as_str());
            // A value behind a wire is checked too, since it comes back when the wire is pulled.
            let own =
                self.unwired_input(index, input, node.values.get(&input.name), generic.filter(|_| wire.is_none()));
            self.checked.nodes[index].inputs.push(wire.map_or(own, |end| end.feed));
        }
        for port in &node.exposed {
            match definition.input(port).filter(|&input| definition.can_expose(&definition.inputs[input])) {
                Some(input) => self.checked.nodes[index].exposed.push(input),
                None => self.report(index, DocumentPart::Field("exposed".into()), Issue::CannotExpose(port.clone())),
            }
        }
    }

    fn resolve_link(&self, link: &str) -> Result<LinkSource, Issue> {
        let link = self.graph.link(link);
        let unknown = |names: Vec<&str>| match link.port {
            Some(port) if !names.is_empty() => {
                Issue::UnknownOutput { node: link.node.into(), port: port.into(), hint: self.suggest(port, names) }
            }
            _ => Issue::NoOutputs(link.node.into()),
        };
        if let Some(group) = self.group.filter(|_| link.node == GROUP_INPUTS) {
            let index = group.inputs.iter().position(|input| link.port.is_none_or(|port| port == input.name));
            let index = index.ok_or_else(|| unknown(group.inputs.iter().map(|input| input.name.as_str()).collect()))?;
            return Ok(LinkSource { feed: ResolvedInput::GroupInput(index), ty: Some(group.inputs[index].ty) });
        }
        let node = self
            .checked
            .find(link.node)
            .ok_or_else(|| Issue::Dangling(link.node.into(), self.suggest(link.node, self.graph.names())))?;
        let source = &self.checked.nodes[node];
        let Some(definition) = &source.definition else {
            return Ok(LinkSource { feed: ResolvedInput::Wire { node, output: 0 }, ty: None });
        };
        let output = definition
            .output(link.port)
            .ok_or_else(|| unknown(definition.outputs.iter().map(|output| output.name.as_str()).collect()))?;
        let ty = source.resolve(definition.outputs[output].ty);
        Ok(LinkSource { feed: ResolvedInput::Wire { node, output }, ty: (!ty.is_generic()).then_some(ty) })
    }

    fn check_link(
        &self,
        definition: &Definition,
        input: &InputPort,
        end: &LinkSource,
        link: &str,
    ) -> Result<(), Issue> {
        if matches!(end.feed, ResolvedInput::Wire { .. }) && !definition.takes_wire(input) {
            return Err(Issue::TakesNoWire);
        }
        if let Some(found) = end.ty.filter(|found| !found.fits(input.ty)) {
            return Err(Issue::Mismatch { from: format!("{link:?}"), found, expected: input.ty });
        }
        if let (ResolvedInput::GroupInput(outer), Some(group), Type::Choice) = (&end.feed, self.group, input.ty)
            && let Some(extra) = group.inputs[*outer].options.iter().find(|option| !input.options.contains(option))
        {
            return Err(Issue::ExtraOption(extra.clone()));
        }
        Ok(())
    }

    /// The widest type among the generic inputs. Wires take precedence over values, because three numbers could
    /// be a Vec3 or a Color.
    fn infer_generic(
        &mut self,
        index: usize,
        definition: &Definition,
        node: &Node,
        ends: &HashMap<&str, Option<Type>>,
    ) -> Option<Type> {
        let unwired_type = (definition.generic()? != Type::Any).then_some(Type::Float);
        let ports = || definition.inputs.iter().filter(|input| input.ty.is_generic()).map(|input| input.name.as_str());
        let wires = ports().filter_map(|port| Some((port, *ends.get(port)?, DocumentPart::Link(port.into()))));
        let unwired = ports().filter(|&port| !node.links.contains_key(port));
        let values = unwired.filter_map(|port| {
            Some((port, Some(apparent_type(node.values.get(port)?)), DocumentPart::Value(port.into())))
        });
        let mut settled = None;
        let mut settled_by = "";
        let mut known = true;
        for (port, found, part) in wires.chain(values) {
            match (found, settled) {
                (None, _) => known = false,
                (Some(found), Some(ty)) if found.fits(ty) => {}
                (Some(Type::Vec3), Some(Type::Color)) if matches!(part, DocumentPart::Value(_)) => {}
                (Some(found), Some(ty)) if !ty.fits(found) => {
                    self.report(index, part, Issue::Disagreement { found, other: settled_by.into(), settled: ty });
                    known = false;
                }
                _ => {
                    settled = found;
                    settled_by = port;
                }
            }
        }
        settled.or(unwired_type).filter(|_| known)
    }

    /// What an input has without a wire.
    fn unwired_input(
        &mut self,
        index: usize,
        input: &InputPort,
        given: Option<&Value>,
        generic: Option<Type>,
    ) -> ResolvedInput {
        if given.is_none() && input.fallback.is_some() {
            return ResolvedInput::Fallback;
        }
        if given.is_none() && input.optional {
            return ResolvedInput::Nothing;
        }
        let default = given.is_none().then(|| Definition::default_of(input)).flatten();
        let Some(value) = given.or(default.as_ref()) else { return ResolvedInput::Nothing };
        let ty = if input.ty.is_generic() { generic.unwrap_or_else(|| apparent_type(value)) } else { input.ty };
        match Literal::read(input, ty, value) {
            Ok(literal) => ResolvedInput::Value(literal),
            Err(_) if given.is_none() => ResolvedInput::Nothing,
            Err(error) => {
                self.report(index, DocumentPart::Value(input.name.clone()), error.into());
                ResolvedInput::Nothing
            }
        }
    }

    fn check_group_outputs(&mut self) {
        for output in self.group.map_or(&[][..], Definition::computed_outputs) {
            if output.link.is_empty() {
                self.checked.outputs.push(Ok(ResolvedInput::Nothing));
                continue;
            }
            let feed = self.resolve_link(&output.link).and_then(|end| match end.ty {
                Some(found) if !found.fits(output.ty) => {
                    Err(Issue::Mismatch { from: format!("{:?}", output.link), found, expected: output.ty })
                }
                _ => Ok(end.feed),
            });
            let feed =
                feed.map_err(|issue| Arc::new(Problem::of_project(DocumentPart::Link(output.name.clone()), issue)));
            self.checked.problems.extend(feed.as_ref().err().map(|problem| Problem::clone(problem)));
            self.checked.outputs.push(feed);
        }
    }
}

/// The type that a value's syntax alone suggests.
fn apparent_type(value: &Value) -> Type {
    match value.items().map(<[Value]>::len) {
        Some(2) => Type::Vec2,
        Some(_) => Type::Vec3,
        None if value.text().is_some_and(|text| text.starts_with('#')) => Type::Color,
        None => Type::Float,
    }
}
