//! Names a wire at any depth of nested groups, and finds it in a compiled network.

use crate::compile::{self, CompileError, Network, Wire};

/// A wire anywhere in a project.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct WirePath {
    /// The path to the node that it lies within. It is empty in the project's own graph.
    pub within: Vec<String>,
    pub link: String,
}

impl WirePath {
    /// The wire, and a copy of the network that holds it.
    pub(super) fn find(&self, network: &Network) -> Result<(Network, Wire), CompileError> {
        if self.within.is_empty() {
            return Ok((network.clone(), network.wire(&self.link)?));
        }
        let network = compile::expand_into(network.checked.clone(), &self.within.join("/"));
        network.inner_wire(&self.link).map(|wire| (network, wire))
    }
}
