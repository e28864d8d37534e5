//! Decides, for one pass, which nodes get a function of their own and which are written in line.
//!
//! A resampled input is evaluated in a sampling context of its own. With one tap and no other use it
//! is written in line; otherwise it is a function. A subgraph that several functions need is a
//! function too, provided that it is *sealed*: nothing else reads the nodes inside it. Calling an
//! unsealed one would evaluate those nodes twice, and a chain of them exponentially often.

use std::collections::HashMap;

use super::Network;
use super::node::WiredInput;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Inlining {
    /// Written wherever it is used.
    Inline,
    /// Called by every user.
    Function,
    /// Called by those who tap it, and written in line for the rest.
    FunctionWhenTapped,
}

/// The body that a node is written in.
#[derive(Clone, Copy, Default, PartialEq)]
enum EnclosingBody {
    #[default]
    None,
    Entry(usize),
    /// The body of the function or the context whose result is this node.
    Node(usize),
    Several,
}

impl EnclosingBody {
    fn and(self, other: EnclosingBody) -> EnclosingBody {
        if self == EnclosingBody::None || self == other { other } else { EnclosingBody::Several }
    }
}

#[derive(Clone, Default)]
struct NodeUses {
    pointwise: EnclosingBody,
    /// How many inputs tap it, and whether any of them rules out writing it in line.
    tapped: usize,
    needs_function: bool,
}

/// The nodes behind `roots`, each after its inputs, and how each is written. The order follows the
/// ports, so it does not depend on names. A root of `None` is an entry that needs no node.
pub fn decide_inlining(network: &Network, roots: &[Option<usize>]) -> Vec<(usize, Inlining)> {
    let order = post_order(roots.iter().flatten().copied(), |node| {
        network.nodes[node].same_pass_inputs().map(|input| input.port.node).collect()
    });
    let sealed = sealed(network, &order, roots);
    let mut uses: HashMap<usize, NodeUses> = HashMap::new();
    for (entry, root) in roots.iter().enumerate().filter_map(|(entry, root)| Some((entry, (*root)?))) {
        let root = uses.entry(root).or_default();
        root.pointwise = root.pointwise.and(EnclosingBody::Entry(entry));
    }
    let mut inlinings = Vec::new();
    for &node in order.iter().rev() {
        let NodeUses { pointwise, tapped, needs_function } = uses.remove(&node).unwrap_or_default();
        let is_leaf = network.nodes[node].same_pass_inputs().next().is_none();
        let (inlining, body) = match (tapped, pointwise) {
            (1, EnclosingBody::None) if !needs_function => (Inlining::Inline, EnclosingBody::Node(node)),
            (1.., EnclosingBody::None) => (Inlining::Function, EnclosingBody::Node(node)),
            (1.., _) if sealed[&node] => (Inlining::Function, EnclosingBody::Node(node)),
            (1.., _) => (Inlining::FunctionWhenTapped, EnclosingBody::Several),
            (0, EnclosingBody::Several) if sealed[&node] && !is_leaf => (Inlining::Function, EnclosingBody::Node(node)),
            (0, body) => (Inlining::Inline, body),
        };
        inlinings.push((node, inlining));
        for WiredInput { port, taps, .. } in network.nodes[node].same_pass_inputs() {
            let source = uses.entry(port.node).or_default();
            if taps == 0 {
                source.pointwise = source.pointwise.and(body);
            } else {
                source.tapped += 1;
                source.needs_function |= taps > 1 || body == EnclosingBody::Several;
            }
        }
    }
    inlinings.reverse();
    inlinings
}

/// Depth first, without recursion.
fn post_order(roots: impl Iterator<Item = usize>, inputs: impl Fn(usize) -> Vec<usize>) -> Vec<usize> {
    let mut order = Vec::new();
    let mut seen = std::collections::HashSet::new();
    let mut stack: Vec<(usize, bool)> = roots.map(|root| (root, false)).collect();
    stack.reverse();
    while let Some((node, inputs_done)) = stack.pop() {
        if inputs_done {
            order.push(node);
        } else if seen.insert(node) {
            stack.push((node, true));
            stack.extend(inputs(node).into_iter().rev().map(|input| (input, false)));
        }
    }
    order
}

/// A node is sealed when every pointwise wire that leaves a node behind it ends behind it or in it.
///
/// Such a node's subgraph is visited in one unbroken run of a depth-first order, ending at the node.
/// So it is enough to know how many nodes that run would hold, and the latest reader of any of them.
fn sealed(network: &Network, nodes: &[usize], roots: &[Option<usize>]) -> HashMap<usize, bool> {
    let inputs = |node: usize| -> Vec<usize> {
        network.nodes[node].same_pass_inputs().filter(|input| input.taps == 0).map(|input| input.port.node).collect()
    };
    let order = post_order(nodes.iter().rev().copied(), inputs);
    let place: HashMap<usize, usize> = order.iter().enumerate().map(|(place, &node)| (node, place)).collect();
    // For each node, the places of its first and last readers. An entry reads after everything.
    let mut readers = vec![(usize::MAX, 0); order.len()];
    let wires =
        order.iter().enumerate().flat_map(|(reader, &node)| inputs(node).into_iter().map(move |input| (input, reader)));
    for (input, reader) in wires.chain(roots.iter().flatten().map(|&root| (root, usize::MAX))) {
        let (first, last) = &mut readers[place[&input]];
        *first = reader.min(*first);
        *last = reader.max(*last);
    }
    // For each node, the earliest place in its subgraph, and the latest reader of a node behind it.
    let mut spans: Vec<(usize, usize)> = Vec::new();
    for (at, &node) in order.iter().enumerate() {
        let behind = inputs(node).into_iter().map(|input| place[&input]);
        spans.push(behind.fold((at, at), |(start, end), input| {
            (start.min(spans[input].0), end.max(spans[input].1).max(readers[input].1))
        }));
    }
    // The run must hold no unrelated node, which nothing in the run leads to. That shows as a node whose
    // first reader lies beyond the run, so the run must begin after the last such node.
    let mut waiting: Vec<usize> = Vec::new();
    let mut sealed = HashMap::new();
    for (at, &node) in order.iter().enumerate() {
        while waiting.pop_if(|earlier| readers[*earlier].0 <= at).is_some() {}
        let (start, end) = spans[at];
        sealed.insert(node, end == at && waiting.last().is_none_or(|&unrelated| unrelated < start));
        waiting.push(at);
    }
    sealed
}
