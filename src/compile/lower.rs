//! Lowers the nodes of one pass to a [`Program`], by a depth-first walk with an explicit stack.
//!
//! Results are memoised by node and sampling context, so a function evaluates each node once at each sample.

use std::collections::HashMap;
use std::sync::Arc;

use super::inlining::{Inlining, decide_inlining};
use super::node::{InputSource, NetworkNode, NetworkPort, WiredInput};
use super::program::{FunctionKind, Instruction, Op, Operand, ProgramFunction, TapPlacement};
use super::{Network, Program, Slot, Wire};
use crate::document::Type;
use crate::library::{Literal, NodeParameter};

/// Gives the program one entry for each wire.
pub fn lower(network: &Network, entries: &[Wire]) -> Program {
    let roots: Vec<Option<usize>> = entries.iter().map(|wire| wire.source.port().map(|port| port.node)).collect();
    let order = decide_inlining(network, &roots);
    let mut lowerer = Lowerer {
        network,
        inlinings: order.iter().copied().collect(),
        program: Program { functions: Vec::new(), slots: Vec::new(), exposed: Default::default() },
        function_of: HashMap::new(),
        slot_of: HashMap::new(),
        body: Vec::new(),
        memo: HashMap::new(),
    };
    for &(node, _) in order.iter().filter(|(_, inlining)| *inlining != Inlining::Inline) {
        let result = lowerer.node(node);
        lowerer.function_of.insert(node, lowerer.program.functions.len());
        lowerer.finish(FunctionKind::Shared(network.nodes[node].clone()), result);
    }
    for (index, wire) in entries.iter().enumerate() {
        let result = match &wire.source {
            InputSource::Port(port) => {
                let outputs = lowerer.node(port.node);
                lowerer.output(*port, outputs, wire.ty)
            }
            InputSource::Value(literal) | InputSource::Exposed(literal, _) => {
                lowerer.value(SlotKey::Entry(index), literal.coerced_to(&Default::default(), wire.ty), &wire.source)
            }
            InputSource::Constant(literal) => Operand::Constant(literal.coerced_to(&Default::default(), wire.ty)),
            InputSource::Blend(_) | InputSource::Nothing => Operand::Nothing(wire.ty),
        };
        lowerer.finish(FunctionKind::Entry(wire.ty), result);
    }
    lowerer.program
}

/// A sampling context: the function's own sample, or the one that this instruction makes.
type SampleContext = Option<usize>;

#[derive(PartialEq, Eq, Hash)]
enum SlotKey {
    Entry(usize),
    Input(usize, usize),
    Layer(usize, usize),
    Line(usize, usize),
    Scan(usize),
    Cache(NetworkPort),
    WorldSize,
}

/// The work left on a node, kept on a stack of our own because chains can be very long.
enum VisitState {
    /// Ask for its pointwise inputs.
    Inputs,
    /// Place the taps that are written in line, and ask for those inputs in their new contexts.
    Contexts,
    /// Evaluate it, given the context of each such input.
    Eval(HashMap<usize, SampleContext>),
}

struct Lowerer<'a> {
    network: &'a Network,
    inlinings: HashMap<usize, Inlining>,
    program: Program,
    function_of: HashMap<usize, usize>,
    slot_of: HashMap<SlotKey, usize>,
    /// The function being written.
    body: Vec<Instruction>,
    memo: HashMap<(usize, SampleContext), usize>,
}

impl Lowerer<'_> {
    fn finish(&mut self, kind: FunctionKind, result: Operand) {
        self.memo.clear();
        self.program.functions.push(ProgramFunction { kind, body: std::mem::take(&mut self.body), result });
    }

    /// Writes the instructions for a node at the function's own sample, and returns its outputs.
    fn node(&mut self, root: usize) -> Operand {
        let mut stack = vec![(root, None, VisitState::Inputs)];
        while let Some((index, context, stage)) = stack.pop() {
            let node = &self.network.nodes[index];
            match stage {
                VisitState::Inputs if self.memo.contains_key(&(index, context)) => {}
                VisitState::Inputs
                    if self.inlinings[&index] == Inlining::Function && self.function_of.contains_key(&index) =>
                {
                    let local = self.push(node, Op::Call(self.function_of[&index], sample(context)));
                    self.memo.insert((index, context), local);
                }
                VisitState::Inputs => {
                    stack.push((index, context, VisitState::Contexts));
                    let pointwise = node.same_pass_inputs().filter(|input| input.taps == 0);
                    stack.extend(pointwise.rev().map(|input| (input.port.node, context, VisitState::Inputs)));
                }
                VisitState::Contexts => {
                    let mut contexts = HashMap::new();
                    let mut asked = Vec::new();
                    for WiredInput { index: input, port, .. } in node.same_pass_inputs().filter(|it| it.taps > 0) {
                        if self.inlinings[&port.node] == Inlining::Inline {
                            let placement = self.placement(index, input, context);
                            let tapped = Some(self.push(node, Op::Place(placement)));
                            contexts.insert(input, tapped);
                            asked.push((port.node, tapped, VisitState::Inputs));
                        }
                    }
                    stack.push((index, context, VisitState::Eval(contexts)));
                    stack.extend(asked.into_iter().rev());
                }
                VisitState::Eval(contexts) => {
                    let arguments = self.arguments(index, &node.function().parameters, context, &contexts);
                    let local = self.push(node, Op::Eval(arguments));
                    self.memo.insert((index, context), local);
                }
            }
        }
        Operand::Local(self.memo[&(root, None)])
    }

    fn push(&mut self, node: &Arc<NetworkNode>, op: Op) -> usize {
        self.body.push(Instruction { node: node.clone(), op });
        self.body.len() - 1
    }

    fn placement(&mut self, node: usize, input: usize, context: SampleContext) -> TapPlacement {
        let parameters =
            self.network.nodes[node].code().taps[input].as_ref().map_or(&[][..], |placer| &placer.parameters);
        TapPlacement { input, arguments: self.arguments(node, parameters, context, &HashMap::new()) }
    }

    fn arguments(
        &mut self,
        node: usize,
        parameters: &[NodeParameter],
        context: SampleContext,
        inline: &HashMap<usize, SampleContext>,
    ) -> Vec<Operand> {
        let argument = |parameter: &NodeParameter| match *parameter {
            NodeParameter::Sample => sample(context),
            NodeParameter::Shading => Operand::Shading,
            NodeParameter::Tap => Operand::Tap,
            NodeParameter::WorldSize => self.slot(SlotKey::WorldSize, Slot::WorldSize),
            NodeParameter::Layer(layer) => self.slot(SlotKey::Layer(node, layer), Slot::Layer { node, layer }),
            NodeParameter::Line(line) => self.slot(SlotKey::Line(node, line), Slot::Line { node, line }),
            NodeParameter::Scan => self.slot(SlotKey::Scan(node), Slot::Scan(node)),
            NodeParameter::Input(input) => self.input(node, input, context, inline.get(&input).copied()),
        };
        parameters.iter().map(argument).collect()
    }

    /// `inline` is the context in which a tapped input has been written in line, if it has.
    fn input(&mut self, index: usize, input: usize, context: SampleContext, inline: Option<SampleContext>) -> Operand {
        let node = &self.network.nodes[index];
        let declared = &node.definition.inputs[input];
        let ty = node.input_type(input);
        let taps = node.taps(input);
        let everywhere = |same| if taps > 1 { Operand::Repeated(Box::new(same), taps) } else { same };
        let port = match &node.inputs[input] {
            InputSource::Port(port) => *port,
            InputSource::Blend(_) | InputSource::Nothing => return everywhere(Operand::Nothing(ty)),
            InputSource::Constant(Literal::Choice(word)) => {
                return Operand::Choice(
                    declared.options.iter().position(|option| **option == **word).unwrap_or(0),
                    word.clone(),
                );
            }
            InputSource::Constant(literal) => return everywhere(Operand::Constant(literal.clone())),
            source @ (InputSource::Value(literal) | InputSource::Exposed(literal, _)) => {
                return everywhere(self.value(SlotKey::Input(index, input), literal.clone(), source));
            }
        };
        let at = match (taps, inline) {
            (0, _) => sample(context),
            (1, None) => {
                let placement = self.placement(index, input, context);
                Operand::Local(self.push(node, Op::Place(placement)))
            }
            _ => Operand::Tapped,
        };
        let value = if node.cached[input] {
            let slot = self.slot_index(SlotKey::Cache(port), Slot::Cache(port, self.network.type_of(port)));
            widened(Operand::Cached(slot, Box::new(at)), self.network.type_of(port), ty)
        } else if taps == 0 || inline.is_some() {
            self.output(port, Operand::Local(self.memo[&(port.node, inline.unwrap_or(context))]), ty)
        } else {
            self.output(port, Operand::Call(self.function_of[&port.node], Box::new(at)), ty)
        };
        let value = match declared.limits.filter(|_| ty.components().is_some()) {
            Some(limits) => Operand::Limited(Box::new(value), ty, limits.map(|limit| limit as f32)),
            None => value,
        };
        if taps < 2 {
            return value;
        }
        let placement = self.placement(index, input, context);
        let counter = node.code().counts[input].as_ref().map_or(&[][..], |counter| &counter.parameters);
        let count = self.arguments(index, counter, context, &HashMap::new());
        Operand::Local(self.push(node, Op::Taps(placement, value, count)))
    }

    /// One of a node's outputs, as the type that is wanted.
    fn output(&self, port: NetworkPort, outputs: Operand, wanted: Type) -> Operand {
        let one = match self.network.nodes[port.node].code().members.get(port.output) {
            Some(member) => Operand::Member(Box::new(outputs), member.clone()),
            None => outputs,
        };
        widened(one, self.network.type_of(port), wanted)
    }

    fn value(&mut self, key: SlotKey, literal: Literal, source: &InputSource) -> Operand {
        let slot = self.slot_index(key, Slot::Value(literal));
        if let InputSource::Exposed(_, exposure) = source {
            self.program.exposed.insert(slot, exposure.clone());
        }
        Operand::Slot(slot)
    }

    fn slot(&mut self, key: SlotKey, slot: Slot) -> Operand {
        Operand::Slot(self.slot_index(key, slot))
    }

    fn slot_index(&mut self, key: SlotKey, slot: Slot) -> usize {
        *self.slot_of.entry(key).or_insert_with(|| {
            self.program.slots.push(slot);
            self.program.slots.len() - 1
        })
    }
}

fn sample(context: SampleContext) -> Operand {
    context.map_or(Operand::Sample, Operand::Local)
}

fn widened(value: Operand, from: Type, to: Type) -> Operand {
    if from == to { value } else { Operand::Widened(Box::new(value), to) }
}
