//! Checks one graph: the project's own, or the inside of a group.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::{Issue, Problem, Severity};
use crate::document::{GROUP_INPUTS, Graph, Input, Node, Part, Type, Value};
use crate::library::{Definition, Literal};
use crate::text::suggestion;

/// Looking for the nearest name is slow, and nobody reads past this many problems.
const MAX_SUGGESTIONS: usize = 100;
const NODE_FIELDS: [&str; 7] = ["kind", "at", "frame", "muted", "values", "links", "exposed"];

/// What an input receives.
#[derive(Clone, Debug, PartialEq)]
pub enum Feed {
    Wire {
        node: usize,
        output: usize,
    },
    GroupInput(usize),
    Value(Literal),
    /// A node of the port's fallback kind.
    Fallback,
    /// An absent input, the plain default of a type that has no values, or what stands in for a broken link.
    Nothing,
}

impl Feed {
    /// The node that it comes from.
    pub fn node(&self) -> Option<usize> {
        match self {
            Self::Wire { node, .. } => Some(*node),
            _ => None,
        }
    }
}

#[derive(Debug)]
pub struct CheckedNode {
    pub name: String,
    /// `None` when the kind is unknown or unreadable.
    pub definition: Option<Arc<Definition>>,
    /// What its generic ports turned out to be. `None` also when a broken input hides that.
    pub generic: Option<Type>,
    pub muted: bool,
    /// One for each of the definition's inputs.
    pub feeds: Vec<Feed>,
    /// The inputs whose values an exported shader takes as uniforms.
    pub exposed: Vec<usize>,
    /// Its first error. A node that is only downstream of one has none.
    pub error: Option<Arc<Problem>>,
}

impl CheckedNode {
    /// A port's declared type, with the generic filled in where it is known.
    pub fn resolve(&self, declared: Type) -> Type {
        declared.given(self.generic)
    }

    /// The input that becomes its first output when it is muted or dissolved: the one with that output's name and
    /// type, or else the first wired one of that type.
    pub fn through(&self) -> Option<usize> {
        let definition = self.definition.as_ref()?;
        let output = definition.outputs.first()?;
        let mut alike =
            (0..self.feeds.len()).filter(|&input| self.resolve(definition.inputs[input].ty) == self.resolve(output.ty));
        let namesake = alike.clone().find(|&input| definition.inputs[input].name == output.name);
        namesake.or_else(|| alike.find(|&input| matches!(self.feeds[input], Feed::Wire { .. } | Feed::GroupInput(_))))
    }
}

#[derive(Debug, Default)]
pub struct Scope {
    /// In order of name.
    pub nodes: Vec<CheckedNode>,
    /// Each node after those that feed it.
    pub order: Vec<usize>,
    /// What each of a group's outputs gives.
    pub outputs: Vec<Result<Feed, Arc<Problem>>>,
    pub problems: Vec<Problem>,
}

/// A node's definition as far as it is known, and what is wrong with it.
pub type Lookup = (Option<Arc<Definition>>, Option<Issue>);

impl Scope {
    pub fn find(&self, name: &str) -> Option<usize> {
        self.nodes.binary_search_by(|node| node.name.as_str().cmp(name)).ok()
    }

    /// In a group, the first error that one of its outputs depends on.
    pub fn first_error(&self) -> Option<&Arc<Problem>> {
        let mut errors: Vec<Option<&Arc<Problem>>> = self.nodes.iter().map(|node| node.error.as_ref()).collect();
        for &index in &self.order {
            errors[index] =
                errors[index].or_else(|| self.nodes[index].feeds.iter().find_map(|feed| errors[feed.node()?]));
        }
        self.outputs.iter().find_map(|output| output.as_ref().map_or_else(Some, |feed| errors[feed.node()?]))
    }

    /// `group` is the definition whose inside this graph is.
    pub fn check(graph: &Graph, group: Option<&Definition>, mut lookup: impl FnMut(&str) -> Lookup) -> Self {
        let mut checker = Checker { graph, group, scope: Self::default(), empty: HashSet::new() };
        let mut kinds: HashMap<&str, Lookup> = HashMap::new();
        for (index, (name, node)) in graph.iter().enumerate() {
            let (definition, issue) = kinds.entry(&node.kind).or_insert_with(|| lookup(&node.kind)).clone();
            checker.scope.nodes.push(CheckedNode {
                name: name.into(),
                definition,
                generic: None,
                muted: node.muted,
                feeds: Vec::new(),
                exposed: Vec::new(),
                error: None,
            });
            issue.into_iter().for_each(|issue| checker.report(index, Part::Field("kind".into()), issue));
        }
        checker.sort();
        let written: Vec<&Node> = graph.iter().map(|(_, node)| node).collect();
        for index in checker.scope.order.clone() {
            checker.node(index, written[index]);
        }
        checker.group_outputs();
        checker.scope
    }
}

struct Checker<'a> {
    graph: &'a Graph,
    group: Option<&'a Definition>,
    scope: Scope,
    /// The reroutes that nothing enters. To be wired to one is to be unwired.
    empty: HashSet<usize>,
}

/// The far end of a link. The type is unknown where that end is broken, which is reported there.
struct End {
    feed: Feed,
    ty: Option<Type>,
}

impl Checker<'_> {
    fn report(&mut self, node: usize, part: Part, issue: Issue) {
        let node = &mut self.scope.nodes[node];
        let problem = Problem::at(&node.name, part, issue);
        if problem.severity() == Severity::Error {
            node.error.get_or_insert_with(|| Arc::new(problem.clone()));
        }
        self.scope.problems.push(problem);
    }

    fn suggest<'n>(&self, wrong: &str, names: impl IntoIterator<Item = &'n str> + Clone) -> String {
        if self.scope.problems.len() < MAX_SUGGESTIONS { suggestion(wrong, names) } else { String::new() }
    }

    /// Orders the nodes, and reports those on cycles.
    fn sort(&mut self) {
        let mut wires = DiGraph::<(), &str>::new();
        self.scope.nodes.iter().for_each(|_| _ = wires.add_node(()));
        for (consumer, (_, node)) in self.graph.iter().enumerate() {
            for (input, link) in &node.links {
                if let Some(source) = self.scope.find(self.graph.link(link).node) {
                    wires.add_edge(NodeIndex::new(consumer), NodeIndex::new(source), input);
                }
            }
        }
        for mut component in kosaraju_scc(&wires) {
            self.scope.order.extend(component.iter().map(|node| node.index()));
            if component.len() == 1 && !wires.contains_edge(component[0], component[0]) {
                continue;
            }
            let names = component.iter().take(20).map(|node| format!("{:?}", self.scope.nodes[node.index()].name));
            let more = (component.len() > 20).then(|| format!("and {} more", component.len() - 20));
            let names: Arc<str> = names.chain(more).collect::<Vec<_>>().join(", ").into();
            component.sort();
            for &node in &component {
                let closing = wires.edges(node).find(|edge| component.binary_search(&edge.target()).is_ok());
                let part = closing.map_or(Part::Whole, |edge| Part::Link((*edge.weight()).into()));
                self.report(node.index(), part, Issue::Cycle(names.clone()));
            }
        }
    }

    fn node(&mut self, index: usize, node: &Node) {
        if self.group.is_some() && self.scope.nodes[index].name == GROUP_INPUTS {
            self.report(index, Part::Whole, Issue::ReservedName);
        }
        for field in node.unknown.keys() {
            self.report(
                index,
                Part::Field(field.clone()),
                Issue::UnknownField(field.clone(), self.suggest(field, NODE_FIELDS)),
            );
        }
        let mut ends = HashMap::new();
        for (port, link) in &node.links {
            let end = self.follow(link).unwrap_or_else(|issue| {
                self.report(index, Part::Link(port.clone()), issue);
                End { feed: Feed::Nothing, ty: None }
            });
            ends.insert(port.as_str(), end);
        }
        let Some(definition) = self.scope.nodes[index].definition.clone() else { return };

        let given = node.values.keys().map(|port| (port, Part::Value(port.clone())));
        for (port, part) in given.chain(node.links.keys().map(|port| (port, Part::Link(port.clone())))) {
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
                && let Err(issue) = self.admit(&definition, input, end, &node.links[&input.name])
            {
                end.ty = None;
                self.report(index, Part::Link(input.name.clone()), issue);
            }
        }
        let is_empty = |end: &End| end.feed.node().is_some_and(|node| self.empty.contains(&node));
        let carrying: HashMap<&str, Option<Type>> =
            ends.iter().filter(|(_, end)| !is_empty(end)).map(|(&port, end)| (port, end.ty)).collect();
        if definition.generic() == Some(Type::Any) && carrying.is_empty() {
            self.empty.insert(index);
        }
        let generic = self.infer(index, &definition, node, &carrying);
        self.scope.nodes[index].generic = generic;
        for input in &definition.inputs {
            let wire = ends.remove(input.name.as_str());
            // A value behind a wire is checked too, since it comes back when the wire is pulled.
            let own = self.own_feed(index, input, node.values.get(&input.name), generic.filter(|_| wire.is_none()));
            self.scope.nodes[index].feeds.push(wire.map_or(own, |end| end.feed));
        }
        for port in &node.exposed {
            match definition.input(port).filter(|&input| definition.can_expose(&definition.inputs[input])) {
                Some(input) => self.scope.nodes[index].exposed.push(input),
                None => self.report(index, Part::Field("exposed".into()), Issue::CannotExpose(port.clone())),
            }
        }
    }

    fn follow(&self, link: &str) -> Result<End, Issue> {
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
            return Ok(End { feed: Feed::GroupInput(index), ty: Some(group.inputs[index].ty) });
        }
        let node = self
            .scope
            .find(link.node)
            .ok_or_else(|| Issue::Dangling(link.node.into(), self.suggest(link.node, self.graph.names())))?;
        let source = &self.scope.nodes[node];
        let Some(definition) = &source.definition else {
            return Ok(End { feed: Feed::Wire { node, output: 0 }, ty: None });
        };
        let output = definition
            .output(link.port)
            .ok_or_else(|| unknown(definition.outputs.iter().map(|output| output.name.as_str()).collect()))?;
        let ty = source.resolve(definition.outputs[output].ty);
        Ok(End { feed: Feed::Wire { node, output }, ty: (!ty.is_generic()).then_some(ty) })
    }

    fn admit(&self, definition: &Definition, input: &Input, end: &End, link: &str) -> Result<(), Issue> {
        if matches!(end.feed, Feed::Wire { .. }) && !definition.takes_wire(input) {
            return Err(Issue::TakesNoWire);
        }
        if let Some(found) = end.ty.filter(|found| !found.fits(input.ty)) {
            return Err(Issue::Mismatch { from: format!("{link:?}"), found, expected: input.ty });
        }
        if let (Feed::GroupInput(outer), Some(group), Type::Choice) = (&end.feed, self.group, input.ty)
            && let Some(extra) = group.inputs[*outer].options.iter().find(|option| !input.options.contains(option))
        {
            return Err(Issue::ExtraOption(extra.clone()));
        }
        Ok(())
    }

    /// The widest type among the generic inputs. Wires speak first, because three numbers could
    /// be a Vec3 or a Color.
    fn infer(
        &mut self,
        index: usize,
        definition: &Definition,
        node: &Node,
        ends: &HashMap<&str, Option<Type>>,
    ) -> Option<Type> {
        let unwired_type = (definition.generic()? != Type::Any).then_some(Type::Float);
        let ports = || definition.inputs.iter().filter(|input| input.ty.is_generic()).map(|input| input.name.as_str());
        let wires = ports().filter_map(|port| Some((port, *ends.get(port)?, Part::Link(port.into()))));
        let unwired = ports().filter(|&port| !node.links.contains_key(port));
        let values =
            unwired.filter_map(|port| Some((port, Some(shape_of(node.values.get(port)?)), Part::Value(port.into()))));
        let (mut settled, mut by, mut known) = (None, "", true);
        for (port, found, part) in wires.chain(values) {
            match (found, settled) {
                (None, _) => known = false,
                (Some(found), Some(ty)) if found.fits(ty) => {}
                (Some(Type::Vec3), Some(Type::Color)) if matches!(part, Part::Value(_)) => {}
                (Some(found), Some(ty)) if !ty.fits(found) => {
                    self.report(index, part, Issue::Disagreement { found, other: by.into(), settled: ty });
                    known = false;
                }
                _ => (settled, by) = (found, port),
            }
        }
        settled.or(unwired_type).filter(|_| known)
    }

    /// What an input has without a wire.
    fn own_feed(&mut self, index: usize, input: &Input, given: Option<&Value>, generic: Option<Type>) -> Feed {
        if given.is_none() && input.fallback.is_some() {
            return Feed::Fallback;
        }
        if given.is_none() && input.optional {
            return Feed::Nothing;
        }
        let default = given.is_none().then(|| Definition::default_of(input)).flatten();
        let Some(value) = given.or(default.as_ref()) else { return Feed::Nothing };
        let ty = if input.ty.is_generic() { generic.unwrap_or_else(|| shape_of(value)) } else { input.ty };
        match Literal::read(input, ty, value) {
            Ok(literal) => Feed::Value(literal),
            Err(_) if given.is_none() => Feed::Nothing,
            Err(error) => {
                self.report(index, Part::Value(input.name.clone()), error.into());
                Feed::Nothing
            }
        }
    }

    fn group_outputs(&mut self) {
        for output in self.group.map_or(&[][..], Definition::made_outputs) {
            if output.link.is_empty() {
                self.scope.outputs.push(Ok(Feed::Nothing));
                continue;
            }
            let feed = self.follow(&output.link).and_then(|end| match end.ty {
                Some(found) if !found.fits(output.ty) => {
                    Err(Issue::Mismatch { from: format!("{:?}", output.link), found, expected: output.ty })
                }
                _ => Ok(end.feed),
            });
            let feed = feed.map_err(|issue| Arc::new(Problem::of_project(Part::Link(output.name.clone()), issue)));
            self.scope.problems.extend(feed.as_ref().err().map(|problem| Problem::clone(problem)));
            self.scope.outputs.push(feed);
        }
    }
}

/// The type that a value has by its looks alone.
fn shape_of(value: &Value) -> Type {
    match value.items().map(<[Value]>::len) {
        Some(2) => Type::Vec2,
        Some(_) => Type::Vec3,
        None if value.text().is_some_and(|text| text.starts_with('#')) => Type::Color,
        None => Type::Float,
    }
}
