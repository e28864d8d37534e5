//! Decides, for one pass, which nodes get a function of their own and which are written in line.
//!
//! A resampled input is evaluated in a sampling context of its own. With one tap and no other use it
//! is written in line; otherwise it is a function. A subgraph that several functions need is a
//! function too, provided that it is *sealed*: nothing else reads the nodes inside it. Calling an
//! unsealed one would evaluate those nodes twice, and a chain of them exponentially often.

use std::collections::HashMap;

use super::Network;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// Written wherever it is used.
    Inline,
    /// Called by every user.
    Function,
    /// Called by those who tap it, and written in line for the rest.
    FunctionWhenTapped,
}

/// The body that a node is written in.
#[derive(Clone, Copy, Default, PartialEq)]
enum Home {
    #[default]
    None,
    Entry(usize),
    /// That of the function or the context whose result is this node.
    Node(usize),
    Several,
}

impl Home {
    fn and(self, other: Home) -> Home {
        if self == Home::None || self == other { other } else { Home::Several }
    }
}

#[derive(Clone, Default)]
struct Uses {
    pointwise: Home,
    /// How many inputs tap it, and whether any of them rules out writing it in line.
    tapped: usize,
    needs_function: bool,
}

/// The nodes behind `roots`, each after its inputs, with their forms. The order follows the ports,
/// so it does not depend on names. A root of `None` is an entry that needs no node.
pub fn forms(network: &Network, roots: &[Option<usize>]) -> Vec<(usize, Form)> {
    let order = post_order(roots.iter().flatten().copied(), |node| {
        network.nodes[node].same_pass_inputs().map(|(_, port, _)| port.node).collect()
    });
    let sealed = sealed(network, &order, roots);
    let mut uses: HashMap<usize, Uses> = HashMap::new();
    for (entry, root) in roots.iter().enumerate().filter_map(|(entry, root)| Some((entry, (*root)?))) {
        let root = uses.entry(root).or_default();
        root.pointwise = root.pointwise.and(Home::Entry(entry));
    }
    let mut forms = Vec::new();
    for &node in order.iter().rev() {
        let Uses { pointwise, tapped, needs_function } = uses.remove(&node).unwrap_or_default();
        let is_leaf = network.nodes[node].same_pass_inputs().next().is_none();
        let (form, home) = match (tapped, pointwise) {
            (1, Home::None) if !needs_function => (Form::Inline, Home::Node(node)),
            (1.., Home::None) => (Form::Function, Home::Node(node)),
            (1.., _) if sealed[&node] => (Form::Function, Home::Node(node)),
            (1.., _) => (Form::FunctionWhenTapped, Home::Several),
            (0, Home::Several) if sealed[&node] && !is_leaf => (Form::Function, Home::Node(node)),
            (0, home) => (Form::Inline, home),
        };
        forms.push((node, form));
        for (_, port, taps) in network.nodes[node].same_pass_inputs() {
            let source = uses.entry(port.node).or_default();
            if taps == 0 {
                source.pointwise = source.pointwise.and(home);
            } else {
                source.tapped += 1;
                source.needs_function |= taps > 1 || home == Home::Several;
            }
        }
    }
    forms.reverse();
    forms
}

/// Depth first, without recursion.
fn post_order(roots: impl Iterator<Item = usize>, inputs: impl Fn(usize) -> Vec<usize>) -> Vec<usize> {
    let (mut order, mut seen) = (Vec::new(), std::collections::HashSet::new());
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
        network.nodes[node].same_pass_inputs().filter(|&(.., taps)| taps == 0).map(|(_, port, _)| port.node).collect()
    };
    let order = post_order(nodes.iter().rev().copied(), inputs);
    let place: HashMap<usize, usize> = order.iter().enumerate().map(|(place, &node)| (node, place)).collect();
    // For each node, the places of its first and last readers. An entry reads after everything.
    let mut readers = vec![(usize::MAX, 0); order.len()];
    let wires =
        order.iter().enumerate().flat_map(|(reader, &node)| inputs(node).into_iter().map(move |input| (input, reader)));
    for (input, reader) in wires.chain(roots.iter().flatten().map(|&root| (root, usize::MAX))) {
        let (first, last) = &mut readers[place[&input]];
        (*first, *last) = (reader.min(*first), reader.max(*last));
    }
    // For each node, the earliest place in its subgraph, and the latest reader of a node behind it.
    let mut spans: Vec<(usize, usize)> = Vec::new();
    for (at, &node) in order.iter().enumerate() {
        let behind = inputs(node).into_iter().map(|input| place[&input]);
        spans.push(behind.fold((at, at), |(start, end), input| {
            (start.min(spans[input].0), end.max(spans[input].1).max(readers[input].1))
        }));
    }
    // A stranger inside the run is a node that nothing in the run leads to. It shows as a node whose
    // first reader lies beyond the run, so the run must begin after the last such node.
    let mut waiting: Vec<usize> = Vec::new();
    let mut sealed = HashMap::new();
    for (at, &node) in order.iter().enumerate() {
        while waiting.pop_if(|earlier| readers[*earlier].0 <= at).is_some() {}
        let (start, end) = spans[at];
        sealed.insert(node, end == at && waiting.last().is_none_or(|&stranger| stranger < start));
        waiting.push(at);
    }
    sealed
}
