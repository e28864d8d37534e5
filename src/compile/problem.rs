//! The compiler's errors and warnings, with the messages that the artist reads, and the limits on a graph's size.

use std::fmt;
use std::sync::Arc;

use crate::document::{DocumentPart, Type, World};
use crate::library::ValueError;
use crate::wgsl::SourceError;

pub const MAX_NODES: usize = 50_000;
pub const MAX_GROUP_DEPTH: usize = 32;
/// Filling a cache asks for the caches inside it, so this bounds the evaluator's recursion. Time grows with its cube.
pub const MAX_CACHE_DEPTH: u32 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The project is wrong here.
    Error,
    /// The project works, but perhaps not as meant.
    Warning,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Issue {
    #[error("it has no `kind`")]
    NoKind,
    #[error("unknown kind {0:?}{1}")]
    UnknownKind(String, String),
    #[error("{0} is a piece of the built-in nodes, and not for use in a project")]
    InternalKind(String),
    #[error("{kind} has no input named {port:?}{hint}")]
    UnknownInput { kind: String, port: String, hint: String },
    #[error("{node:?} has no output named {port:?}{hint}")]
    UnknownOutput { node: String, port: String, hint: String },
    #[error("{0:?} has no outputs to link to")]
    NoOutputs(String),
    #[error("unknown field `{0}`{1}")]
    UnknownField(String, String),
    #[error("dangling link: there is no node named {0:?}{1}")]
    Dangling(String, String),
    #[error("duplicate name: another node is called {0:?}, so this one is kept as {1:?}")]
    Duplicate(String, String),
    #[error("it is on a cycle, where a node would need its own result: {0}")]
    Cycle(Arc<str>),
    #[error(
        "type mismatch: {from} is a {found}, but this input takes {}{}",
        accepted_types(*.expected),
        conversion_advice(*.found, *.expected)
    )]
    Mismatch { from: String, found: Type, expected: Type },
    #[error("type mismatch: this is a {found}, but {other:?} is a {settled}; they must agree, or one must be a Float")]
    Disagreement { found: Type, other: String, settled: Type },
    #[error("this input takes a value, not a wire")]
    TakesNoWire,
    #[error("the group offers {0:?}, which is not one of this input's options")]
    ExtraOption(String),
    #[error(transparent)]
    Value(#[from] ValueError),
    #[error("the world's size must be from {} to {} m each way", World::SIZE_LIMITS[0], World::SIZE_LIMITS[1])]
    WorldSize,
    /// The camera or bookmark, and what is wrong with it.
    #[error("{0} is ignored, because {1}")]
    Camera(String, String),
    #[error("{0}")]
    Definition(SourceError),
    /// Custom code that runs here, but not everywhere.
    #[error("{0}")]
    Unportable(SourceError),
    #[error("{0}")]
    GroupPort(String),
    #[error("in a group, the name \"input\" stands for the group's inputs; rename this node")]
    ReservedName,
    #[error("{0} contains itself")]
    Recursion(String),
    #[error("inside {0}: {1}")]
    Inside(String, Box<Problem>),
    #[error("groups are nested deeper than the limit of {MAX_GROUP_DEPTH}")]
    TooDeep,
    #[error("with its groups opened out, the graph has more than the limit of 50,000 nodes")]
    TooManyNodes,
    #[error("more than the limit of {MAX_CACHE_DEPTH} cached inputs are nested here; put a raster node in the chain")]
    TooManyCaches,
    #[error(
        "this input is evaluated about {0} times a sample, and a 3D field or a material cannot be cached; \
         expect it to be slow"
    )]
    Costly(u32),
    #[error(
        "its inputs would be evaluated over {0} times a sample, and a 3D field or a material cannot be cached; \
         nest fewer resampling nodes"
    )]
    TooCostly(u32),
    #[error("only one output is shown, and that is {0:?}")]
    SecondOutput(String),
    #[error("it is not used, because {0:?} is wired and brings its own")]
    Overridden(&'static str),
    #[error(
        "{0:?} cannot be exposed: that takes an input with a number, a vector, a colour or a switch, \
         which no grid is made from"
    )]
    CannotExpose(String),
    #[error("no file is chosen yet")]
    NoFile,
    /// Found while running, such as a file that cannot be read.
    #[error("{0}")]
    Failed(String),
    /// A warning that is found while running.
    #[error("{0}")]
    Warning(String),
}

fn accepted_types(expected: Type) -> String {
    match expected {
        Type::Number => "a Float, Vec2, Vec3 or Color".into(),
        Type::Field => "a Float, Vec2, Vec3, Color or Material".into(),
        ty => format!("a {ty}"),
    }
}

fn conversion_advice(found: Type, expected: Type) -> &'static str {
    match (found, expected) {
        (Type::Vec2, Type::Float) => "; pick a component with vector/split2",
        (Type::Vec3, Type::Float) => "; pick a component with vector/split3",
        (Type::Color, Type::Float) => "; pick a channel with color/split",
        (Type::Float | Type::Color, Type::Material) => "; make one with material/pbr",
        (Type::Float | Type::Material, Type::Surface) => "; start one with surface/ground",
        (Type::Surface, Type::Float | Type::Material | Type::Field) => "; take it apart with surface/split",
        (Type::Material, Type::Float | Type::Color) => "; take it apart with material/split",
        (Type::Material, Type::Blend) => "; wire a blend node's Blend output here",
        _ => "",
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    /// The project's group that holds the node, if one does.
    pub group: Option<String>,
    pub node: Option<String>,
    pub part: DocumentPart,
    pub issue: Issue,
}

impl Problem {
    pub fn at(node: &str, part: DocumentPart, issue: Issue) -> Self {
        Self { group: None, node: Some(node.into()), part, issue }
    }

    pub fn of_project(part: DocumentPart, issue: Issue) -> Self {
        Self { group: None, node: None, part, issue }
    }

    pub fn severity(&self) -> Severity {
        match self.issue {
            Issue::UnknownField(..)
            | Issue::Camera(..)
            | Issue::Unportable(_)
            | Issue::CannotExpose(_)
            | Issue::Warning(_)
            | Issue::Costly(_)
            | Issue::SecondOutput(_)
            | Issue::Overridden(_) => Severity::Warning,
            _ => Severity::Error,
        }
    }

    /// What comes before a message, such as `node "hills", port "seed": `.
    pub fn describe_place(group: Option<&str>, node: Option<&str>, port: Option<&str>) -> String {
        let places = [("group", group), ("node", node), ("port", port)];
        let places: Vec<String> =
            places.iter().filter_map(|(what, name)| Some(format!("{what} {:?}", (*name)?))).collect();
        if places.is_empty() { String::new() } else { places.join(", ") + ": " }
    }

    /// Whether it is about this node of the project's own graph.
    pub fn is_on(&self, node: &str) -> bool {
        self.group.is_none() && self.node.as_deref() == Some(node)
    }

    /// Whether it already reports this fault in the library.
    pub fn reports(&self, fault: &SourceError) -> bool {
        matches!(&self.issue, Issue::Definition(known) if known == fault)
    }

    pub fn port(&self) -> Option<&str> {
        match &self.part {
            DocumentPart::Value(port) | DocumentPart::Link(port) => Some(port),
            DocumentPart::Whole | DocumentPart::Field(_) => None,
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", Self::describe_place(self.group.as_deref(), self.node.as_deref(), self.port()), self.issue)
    }
}

/// Why a wire cannot be compiled.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum CompileError {
    /// The first of the problems that it depends on.
    #[error("{0}")]
    Broken(Arc<Problem>),
    #[error("there is no node named {0:?}{1}")]
    NoSuchNode(String, String),
    #[error("{0}")]
    NoSuchOutput(Issue),
    #[error("{0:?} has no value, because nothing is wired to it")]
    Unwired(String),
    #[error("{0:?} is a Blend, which is a way to combine two materials and has no values of its own")]
    Blend(String),
    #[error("nothing is shown without an output: add an output/terrain node and wire a height into it")]
    NoOutput,
}
