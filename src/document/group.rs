//! Defines groups, which are a project's own kinds of node.

use super::{GROUP_OUTPUTS, Graph, InputPort, Node, OutputPort};

/// A node of kind `group/<name>` is an instance of the project's group `<name>`.
pub const GROUP_PREFIX: &str = "group/";

/// A subgraph with ports. Inside it, `input.<port>` is a link to one of the group's inputs.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Group {
    pub comments: Vec<String>,
    pub title: String,
    pub help: String,
    pub inputs: Vec<InputPort>,
    pub outputs: Vec<OutputPort>,
    pub graph: Graph,
    /// WGSL that stands behind the ports instead of the graph.
    pub code: Option<String>,
}

impl Group {
    /// Its graph with the outputs as one more node, so that an edit of the graph keeps their links whole too.
    pub fn opened(graph: &Graph, outputs: &[OutputPort]) -> Graph {
        let linked = outputs.iter().filter(|output| !output.link.is_empty());
        let links = linked.map(|output| (output.name.clone(), output.link.clone())).collect();
        let mut graph = graph.clone();
        graph.add(GROUP_OUTPUTS, Node { links, ..Node::default() });
        graph
    }
}

impl Node {
    /// The name of the project's group that it is a use of.
    pub fn group(&self) -> Option<&str> {
        self.kind.strip_prefix(GROUP_PREFIX)
    }
}
