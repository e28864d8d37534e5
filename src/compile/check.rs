//! Checks a whole project: its settings, its graph, and each group that it uses or defines.

use std::collections::HashMap;
use std::sync::Arc;

use super::check_graph::check_graph;
use super::checked::{CheckedKind, CheckedProject, KindLookup};
use super::problem::MAX_GROUP_DEPTH;
use super::{Issue, Problem};
use crate::document::{Document, DocumentPart, GROUP_PREFIX, Type, World};
use crate::library::{Definition, DefinitionBody, INTERNAL_PREFIX, Library, PortError};
use crate::text::suggestion;
use crate::wgsl::SourceError;

const PROJECT_FIELDS: [&str; 9] =
    ["version", "world", "seed", "camera", "bookmarks", "export", "nodes", "groups", "snapshots"];

/// Finds every problem that shows without running the graph. It reads no files and needs no GPU.
pub fn check(document: &Document, library: &Arc<Library>) -> CheckedProject {
    let mut kinds = KindResolver {
        document,
        library,
        known: HashMap::new(),
        open: Vec::new(),
        problems: setting_problems(document),
    };
    let mut root = check_graph(&document.graph, None, |kind| kinds.lookup_for_project(kind));
    for name in document.groups.keys() {
        kinds.lookup(&format!("{GROUP_PREFIX}{name}"));
    }
    let mut problems = kinds.problems;
    problems.append(&mut root.problems);
    let mut checked = CheckedProject {
        library: library.clone(),
        world: document.world,
        seed: document.seed,
        problems,
        root,
        kinds: kinds.known,
    };
    checked.problems.extend(output_warnings(&checked));
    checked
}

/// The problems outside the graph: in the world's size, the cameras and unknown fields.
fn setting_problems(document: &Document) -> Vec<Problem> {
    let mut problems = Vec::new();
    let mut report = |field: &str, issue| problems.push(Problem::of_project(DocumentPart::Field(field.into()), issue));
    let [low, high] = World::SIZE_LIMITS;
    if !document.world.size.iter().all(|size| (low..=high).contains(size)) {
        report("world", Issue::WorldSize);
    }
    if let Some(flaw) = document.camera.and_then(|camera| camera.flaw()) {
        report("camera", Issue::Camera("the camera".into(), flaw));
    }
    for (name, camera) in &document.bookmarks {
        if let Some(flaw) = camera.flaw() {
            report("bookmarks", Issue::Camera(format!("the bookmark {name:?}"), flaw));
        }
    }
    for field in document.unknown.keys() {
        report(field, Issue::UnknownField(field.clone(), suggestion(field, PROJECT_FIELDS)));
    }
    problems
}

fn output_warnings(checked: &CheckedProject) -> Vec<Problem> {
    let mut outputs = checked.outputs().map(|index| &checked.nodes()[index]);
    let Some(shown) = outputs.next() else { return Vec::new() };
    let wired = |port: &str| {
        let input = shown.definition.as_ref().and_then(|definition| definition.input(port));
        input.is_some_and(|input| shown.inputs[input].node().is_some())
    };
    let overridden = ["height", "material"].into_iter().filter(|port| wired("surface") && wired(port));
    let overridden =
        overridden.map(|port| Problem::at(&shown.name, DocumentPart::Link(port.into()), Issue::Overridden("surface")));
    overridden
        .chain(
            outputs.map(|extra| Problem::at(&extra.name, DocumentPart::Whole, Issue::SecondOutput(shown.name.clone()))),
        )
        .collect()
}

/// Looks kinds up, and checks the inside of each group once, however often it is used.
struct KindResolver<'a> {
    document: &'a Document,
    library: &'a Library,
    known: HashMap<String, CheckedKind>,
    /// The kinds whose insides are being checked, outermost first.
    open: Vec<String>,
    problems: Vec<Problem>,
}

impl KindResolver<'_> {
    fn lookup_for_project(&mut self, kind: &str) -> KindLookup {
        if kind.starts_with(INTERNAL_PREFIX) {
            KindLookup::failed(Issue::InternalKind(kind.into()))
        } else {
            self.lookup(kind)
        }
    }

    fn lookup(&mut self, kind: &str) -> KindLookup {
        if let Some(known) = self.known.get(kind) {
            return known.lookup.clone();
        }
        if self.open.iter().any(|open| open == kind) {
            return KindLookup::failed(Issue::Recursion(kind.into()));
        }
        // Only a bound on the recursion: `check_kind` enforces the limit, and this leaves room for fallbacks.
        if self.open.len() > 2 * MAX_GROUP_DEPTH {
            return KindLookup::failed(Issue::TooDeep);
        }
        let found = match self.definition(kind) {
            Ok(definition) => self.check_kind(definition),
            Err(issue) => CheckedKind { lookup: KindLookup::failed(issue), ..CheckedKind::default() },
        };
        self.known.entry(kind.into()).or_insert(found).lookup.clone()
    }

    fn definition(&mut self, kind: &str) -> Result<Arc<Definition>, Issue> {
        if let Some((name, group)) =
            kind.strip_prefix(GROUP_PREFIX).and_then(|name| self.document.groups.get_key_value(name))
        {
            return self.library.of_group(name, group).map_err(|PortError { port, message }| {
                let problem = Problem::of_project(DocumentPart::Value(port), Issue::GroupPort(message));
                self.problems.push(Problem { group: Some(name.clone()), ..problem.clone() });
                Issue::Inside(kind.into(), problem.into())
            });
        }
        match self.library.get(kind) {
            Some(entry) => entry.cloned().map_err(|fault| Issue::Definition(fault.clone())),
            None if kind.is_empty() => Err(Issue::NoKind),
            None if self.known.len() > 1000 => Err(Issue::UnknownKind(kind.into(), String::new())),
            None => {
                let groups: Vec<String> =
                    self.document.groups.keys().map(|name| format!("{GROUP_PREFIX}{name}")).collect();
                let kinds = self.library.definitions().map(|definition| &definition.kind).chain(&groups);
                Err(Issue::UnknownKind(kind.into(), suggestion(kind, kinds.map(String::as_str))))
            }
        }
    }

    /// Checks what lies inside a kind: a group's nodes, and the fallbacks of its ports.
    fn check_kind(&mut self, definition: Arc<Definition>) -> CheckedKind {
        self.open.push(definition.kind.clone());
        let mut issue = definition.fault().cloned().map(Issue::Definition);
        for input in &definition.inputs {
            let Some(kind) = &input.fallback else { continue };
            let KindLookup { definition: fallback, issue: flaw } = self.lookup(kind);
            let flaw = flaw.filter(|flaw| !matches!(flaw, Issue::Unportable(_)));
            let flaw = flaw.or_else(|| fallback_mismatch(&definition, &input.name, fallback.as_deref()?));
            let flaw = flaw.map(|flaw| Problem::of_project(DocumentPart::Value(input.name.clone()), flaw));
            issue = issue.or(flaw.map(|flaw| Issue::Inside(definition.kind.clone(), flaw.into())));
        }
        let mut graph_inside = None;
        let mut depth = 0;
        let mut inner_warning = None;
        if let DefinitionBody::Group(graph, file) = &definition.body {
            let inside = check_graph(graph, Some(&definition), |kind| {
                let lookup = if file.is_some() { self.lookup(kind) } else { self.lookup_for_project(kind) };
                depth = depth.max(self.known.get(kind).map_or(0, |known| known.depth));
                lookup
            });
            depth += 1;
            let too_deep =
                depth > MAX_GROUP_DEPTH || inside.problems.iter().any(|problem| problem.issue == Issue::TooDeep);
            let error = inside.first_error();
            // A project's own group reports the warnings of its nodes itself, below.
            let is_unportable = |problem: &&Problem| file.is_some() && matches!(problem.issue, Issue::Unportable(_));
            inner_warning = inside.problems.iter().find(is_unportable).map(|problem| problem.issue.clone());
            issue = issue.or(too_deep.then_some(Issue::TooDeep)).or(error.map(|error| match file {
                Some((file, origin)) => {
                    let line = origin.position(None, error.node.as_deref(), &error.part).map(|position| position.line);
                    Issue::Definition(SourceError::new(file, line, error.to_string()))
                }
                None => Issue::Inside(definition.kind.clone(), Problem::clone(error).into()),
            }));
            if let Some(name) = definition.kind.strip_prefix(GROUP_PREFIX).filter(|_| file.is_none()) {
                // What is only passed up from a group further in is reported there.
                let own = inside
                    .problems
                    .iter()
                    .filter(|problem| !matches!(problem.issue, Issue::Inside(..) | Issue::TooDeep));
                self.problems.extend(own.map(|problem| Problem { group: Some(name.into()), ..problem.clone() }));
            }
            graph_inside = Some(inside);
        }
        self.open.pop();
        let issue = issue.or(inner_warning).or_else(|| definition.warning.clone().map(Issue::Unportable));
        CheckedKind { lookup: KindLookup { definition: Some(definition), issue }, graph: graph_inside, depth }
    }
}

/// Why `fallback` cannot stand in at a port: it must give the port's type, and take those that it is handed.
fn fallback_mismatch(definition: &Definition, port: &str, fallback: &Definition) -> Option<Issue> {
    let position = definition.input(port)?;
    let expected = definition.inputs[position].ty;
    let mismatch = |from: &str, found, expected| Issue::Mismatch { from: from.into(), found, expected };
    let Some(output) = fallback.outputs.first() else { return Some(Issue::NoOutputs(fallback.kind.clone())) };
    if fallback.generic().is_some() || expected.is_generic() || !output.ty.fits(expected) {
        return Some(mismatch(&fallback.kind, output.ty, expected));
    }
    definition.inputs[..position].iter().find_map(|handed| {
        let taker = &fallback.inputs[fallback.input(&handed.name)?];
        (handed.ty != taker.ty || handed.ty == Type::Choice).then(|| mismatch(&handed.name, handed.ty, taker.ty))
    })
}
