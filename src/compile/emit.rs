//! Writes a [`Program`] as WGSL, and links in the nodes' functions that it calls.
//!
//! The evaluator's shaders and exported shaders share the emitter, and differ in what their slots stand for.

use super::node::NetworkNode;
use super::pack_values::UNIFORM_ROWS;
use super::program::{FunctionKind, Instruction, Op, Operand, ProgramFunction, TapPlacement};
use super::{Program, Slot};
use crate::document::Type;
use crate::library::{Library, Literal, bind_type, type_word, wgsl_type};
use crate::wgsl::{LineSource, Linker, Shader, SharedScope};

/// The function that a live shader's kernel calls.
const FIELD: &str = "field";

/// A shader for the evaluator: the program's one entry as `field`, under the `main` of `kernel`.
///
/// Its text holds no value and no node's name, so that neither an edit of one nor a renaming builds a
/// pipeline or throws a result away. In `kernel`, `T` is the type of the entry.
pub fn emit_live(program: &Program, ty: Type, library: &Library, kernel: &[&SharedScope]) -> Shader {
    let scopes: Vec<&SharedScope> = std::iter::once(library.common()).chain(kernel.iter().copied()).collect();
    let mut linker = Linker::new(&scopes);
    linker.shared_with("main", &bind_type(ty));
    linker.names.reserve(FIELD);
    let slot = |(index, slot): (usize, &Slot)| {
        let row = if index < UNIFORM_ROWS {
            format!("{}({}[{index}])", linker.shared("opaque"), linker.shared("values"))
        } else {
            format!("{}({index})", linker.shared("far_value"))
        };
        format!("{}({row})", linker.shared(loader(slot)))
    };
    let slots = program.slots.iter().enumerate().map(slot).collect();
    Emitter::new(program, linker, slots, |node| node.definition.short_name()).finish(&[FIELD.into()])
}

/// The function of the live host that makes this kind of slot from its row.
fn loader(slot: &Slot) -> &'static str {
    match slot {
        Slot::Value(Literal::Numbers(Type::Float, _)) => "as_float",
        Slot::Value(Literal::Numbers(Type::Vec2, _)) | Slot::WorldSize => "as_vec2",
        Slot::Value(Literal::Numbers(..)) => "as_vec3",
        Slot::Value(Literal::Bool(_)) => "as_bool",
        Slot::Value(Literal::Table(_) | Literal::Points(_)) | Slot::Line { .. } => "as_table",
        Slot::Value(_) | Slot::Scan(_) => "as_int",
        Slot::Layer { .. } | Slot::Cache(..) => "as_raster",
    }
}

/// The shortest text that reads back as the same float, and never as an integer.
fn float(number: f32) -> String {
    format!("{number:?}")
}

pub(super) fn vector(ty: &str, numbers: &[f32]) -> String {
    format!("{ty}({})", numbers.iter().map(|&number| float(number)).collect::<Vec<_>>().join(", "))
}

pub(super) fn constant(literal: &Literal) -> String {
    match literal {
        Literal::Numbers(Type::Float, numbers) => float(numbers[0]),
        Literal::Numbers(ty, numbers) => vector(wgsl_type(*ty), &numbers[..ty.components().unwrap_or(3)]),
        Literal::Int(whole) => whole.to_string(),
        Literal::Bool(flag) => flag.to_string(),
        _ => unreachable!("choices and tables are written in their own ways, and no code can ask for the rest"),
    }
}

pub(super) struct Emitter<'a> {
    program: &'a Program,
    linker: Linker<'a>,
    /// The expression for each slot.
    slots: Vec<String>,
    name_of: fn(&NetworkNode) -> &str,
    functions: Vec<String>,
    locals: Vec<String>,
    /// What [`Operand::Tap`] and [`Operand::Tapped`] stand for in the instruction being written.
    tap: &'static str,
    tapped: String,
    code: Shader,
}

impl<'a> Emitter<'a> {
    pub fn new(
        program: &'a Program,
        mut linker: Linker<'a>,
        slots: Vec<String>,
        name_of: fn(&NetworkNode) -> &str,
    ) -> Self {
        for name in ["s", "shading", "tap"] {
            linker.names.reserve(name);
        }
        Self {
            program,
            linker,
            slots,
            name_of,
            functions: Vec::new(),
            locals: Vec::new(),
            tap: "0",
            tapped: String::new(),
            code: Shader::default(),
        }
    }

    /// The entries' names must be reserved already.
    pub fn finish(mut self, entries: &[String]) -> Shader {
        let mut entries = entries.iter();
        for function in &self.program.functions {
            let name = match &function.kind {
                FunctionKind::Entry(_) => entries.next().cloned().unwrap_or_default(),
                FunctionKind::Shared(node) => self.linker.names.global(&format!("{}_at", (self.name_of)(node))),
            };
            self.function(&name, function);
            self.functions.push(name);
        }
        let mut shader = self.linker.finish();
        shader.append(self.code);
        shader
    }

    fn function(&mut self, name: &str, function: &'a ProgramFunction) {
        self.linker.names.begin_function();
        self.locals.clear();
        let returns = match &function.kind {
            FunctionKind::Entry(ty) => self.type_name(*ty),
            FunctionKind::Shared(node) if node.code().members.is_empty() => self.type_name(node.output_type(node.eval)),
            FunctionKind::Shared(node) => self.private(node, &node.function().returns),
        };
        let shading =
            if is_lighting(function) { format!(", shading: {}", self.linker.shared("Shading")) } else { String::new() };
        if !self.functions.is_empty() {
            self.code.push("", LineSource::Generated);
        }
        let header = format!("fn {name}(s: {}{shading}) -> {returns} {{", self.linker.shared("Sample"));
        self.code.push(&header, LineSource::Generated);
        for (index, instruction) in function.body.iter().enumerate() {
            let is_result = matches!(function.result, Operand::Local(result) if result == index);
            let text = self.instruction(instruction, is_result);
            self.code.push(&text, LineSource::Node(instruction.node.owner.clone()));
        }
        if !matches!(function.result, Operand::Local(_)) {
            let result = self.operand(&function.result);
            self.code.push(&format!("    return {result};"), LineSource::Generated);
        }
        self.code.push("}", LineSource::Generated);
    }

    fn instruction(&mut self, Instruction { node, op }: &'a Instruction, is_result: bool) -> String {
        let own = (self.name_of)(node);
        let port = |placement: &TapPlacement| &node.definition.inputs[placement.input];
        let (wanted, value) = match op {
            Op::Eval(arguments) => {
                (own.into(), format!("{}({})", self.private(node, &node.function().name), self.list(arguments)))
            }
            Op::Call(function, sample) => (own.into(), self.call(*function, sample)),
            Op::Place(placement) => (format!("{own}_sample"), self.placement(node, placement, "0")),
            Op::Taps(placement, value, _) => {
                self.tapped = self.placement(node, placement, "tap");
                (format!("{own}_{}", port(placement).name), self.operand(value))
            }
        };
        if is_result {
            return format!("    return {value};");
        }
        let local = self.linker.names.local(&wanted);
        self.locals.push(local.clone());
        let Op::Taps(placement, _, counted_from) = op else { return format!("    let {local} = {value};") };
        // A loop, so that a driver that inlines everything still compiles the input only once.
        let ty = self.type_name(node.input_type(placement.input));
        let taps = port(placement).taps;
        let count = match &node.code().counts[placement.input] {
            Some(counter) => format!("min({}({}), {taps})", self.private(node, &counter.name), self.list(counted_from)),
            None => taps.to_string(),
        };
        let lines = [
            format!("    var {local}: array<{ty}, {taps}>;"),
            format!("    for (var tap = 0; tap < {count}; tap++) {{"),
            format!("        {local}[tap] = {value};"),
            "    }".into(),
        ];
        lines.join("\n")
    }

    fn placement(&mut self, node: &'a NetworkNode, placement: &TapPlacement, tap: &'static str) -> String {
        self.tap = tap;
        let function = node.code().taps[placement.input].as_ref().map_or("", |placer| &placer.name);
        let sample = format!("{}({})", self.private(node, function), self.list(&placement.arguments));
        if node.definition.inputs[placement.input].ground {
            format!("{}({sample})", self.linker.shared("on_ground"))
        } else {
            sample
        }
    }

    fn call(&mut self, function: usize, sample: &Operand) -> String {
        let shading = if is_lighting(&self.program.functions[function]) { ", shading" } else { "" };
        let sample = self.operand(sample);
        format!("{}({sample}{shading})", self.functions[function])
    }

    fn list(&mut self, operands: &[Operand]) -> String {
        operands.iter().map(|operand| self.operand(operand)).collect::<Vec<_>>().join(", ")
    }

    fn operand(&mut self, operand: &Operand) -> String {
        match operand {
            Operand::Sample => "s".into(),
            Operand::Shading => "shading".into(),
            Operand::Tap => self.tap.into(),
            Operand::Tapped => self.tapped.clone(),
            Operand::Local(index) => self.locals[*index].clone(),
            Operand::Slot(index) => self.slots[*index].clone(),
            Operand::Choice(index, word) => {
                let harmless: String = word.chars().filter(|&c| c.is_ascii_alphanumeric() || c == ' ').collect();
                format!("{index} /* {harmless} */")
            }
            Operand::Constant(literal) => constant(literal),
            Operand::Nothing(ty) if ty.has_value() || *ty == Type::Lighting => format!("{}()", wgsl_type(*ty)),
            Operand::Nothing(ty) => format!("{}()", self.linker.shared(&format!("plain_{}", type_word(*ty)))),
            Operand::Call(function, sample) => self.call(*function, sample),
            Operand::Cached(slot, sample) => {
                let components =
                    if let Slot::Cache(_, ty) = &self.program.slots[*slot] { ty.components() } else { None };
                let sample = self.operand(sample);
                let reader =
                    self.linker.shared(["cached_float", "cached_vec2", "cached_vec3"][components.unwrap_or(1) - 1]);
                format!("{reader}({}, {sample})", self.slots[*slot])
            }
            Operand::Member(of, member) => format!("{}.{member}", self.operand(of)),
            Operand::Widened(value, ty) => format!("{}({})", wgsl_type(*ty), self.operand(value)),
            Operand::Limited(value, ty, limits) => {
                let [low, high] = limits.map(|limit| {
                    if *ty == Type::Float { float(limit) } else { format!("{}({})", wgsl_type(*ty), float(limit)) }
                });
                format!("clamp({}, {low}, {high})", self.operand(value))
            }
            Operand::Repeated(value, count) => {
                format!("array({})", vec![self.operand(value); *count as usize].join(", "))
            }
        }
    }

    fn private(&mut self, node: &'a NetworkNode, name: &str) -> String {
        let bindings = node.code().bindings(node.generic, |input| node.chosen(input));
        self.linker.private(&node.definition.kind, &node.code().module, name, &bindings)
    }

    fn type_name(&mut self, ty: Type) -> String {
        self.linker.shared(wgsl_type(ty))
    }
}

/// Lighting alone depends on the view, which its functions are handed as a second parameter.
fn is_lighting(function: &ProgramFunction) -> bool {
    match &function.kind {
        FunctionKind::Entry(ty) => *ty == Type::Lighting,
        FunctionKind::Shared(node) => node.output_type(node.eval) == Type::Lighting,
    }
}
