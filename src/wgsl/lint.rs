//! Finds valid WGSL that a node cannot use, by walking naga's intermediate representation.
//!
//! A node's code runs in compute shaders here, and in a fragment shader once it is exported. Validation without an
//! entry point checks neither stage.

use naga::{Block, Expression, Handle, Span, Statement, Type};

use super::{Shader, SourceError};

/// Drivers unroll the accesses to a local array, and past this size they run out of time or memory.
const MAX_LOCAL_BYTES: u32 = 64 << 10;
/// The most that WebGPU promises for a function's variables.
const PORTABLE_LOCAL_BYTES: u32 = 8 << 10;

const DERIVATIVE: &str = "derivatives such as `dpdx` and `fwidth` need a fragment shader, and nodes run in compute \
    shaders; use `s.footprint` for the size of a sample, or taps for a slope";
const DISCARD: &str = "`discard` needs a fragment shader, and nodes run in compute shaders; give a mask instead";
const BARRIER: &str = "a barrier needs a compute shader, so this node cannot be exported as GLSL, HLSL, MSL or \
    SPIR-V, nor drawn by the exported page";

#[derive(Debug, Default)]
pub struct Lint {
    /// The first thing that cannot run.
    pub error: Option<SourceError>,
    /// The first thing that runs here, but not everywhere.
    pub warning: Option<SourceError>,
}

/// `module` is what the shader's validation gave.
pub fn lint(shader: &Shader, module: &naga::Module) -> Lint {
    let mut linter = Linter { shader, module, found: Lint::default() };
    for (_, function) in module.functions.iter() {
        for (handle, local) in function.local_variables.iter() {
            linter.size(local.ty, function.local_variables.get_span(handle));
        }
        for (handle, expression) in function.expressions.iter() {
            let span = function.expressions.get_span(handle);
            match expression {
                Expression::Derivative { .. } => linter.error(span, DERIVATIVE),
                Expression::ZeroValue(ty) | Expression::Compose { ty, .. } => linter.size(*ty, span),
                _ => {}
            }
        }
        linter.statements(&function.body);
    }
    linter.found
}

struct Linter<'a> {
    shader: &'a Shader,
    module: &'a naga::Module,
    found: Lint,
}

impl Linter<'_> {
    fn statements(&mut self, body: &Block) {
        let mut blocks = vec![body];
        while let Some(block) = blocks.pop() {
            for (statement, span) in block.span_iter() {
                match statement {
                    Statement::Kill => self.error(*span, DISCARD),
                    Statement::ControlBarrier(_) | Statement::MemoryBarrier(_) => self.warning(*span, BARRIER),
                    Statement::Block(inner) => blocks.push(inner),
                    Statement::If { accept, reject, .. } => blocks.extend([accept, reject]),
                    Statement::Loop { body, continuing, .. } => blocks.extend([body, continuing]),
                    Statement::Switch { cases, .. } => blocks.extend(cases.iter().map(|case| &case.body)),
                    _ => {}
                }
            }
        }
    }

    fn size(&mut self, ty: Handle<Type>, span: Span) {
        let bytes = self.module.types[ty].inner.try_size(self.module.to_ctx()).unwrap_or(u32::MAX);
        let over = |limit: u32| {
            format!("this array takes {} KiB for every sample, over the {} KiB", bytes.div_ceil(1024), limit >> 10)
        };
        if bytes > MAX_LOCAL_BYTES {
            self.error(span, &format!("{} that a driver can compile", over(MAX_LOCAL_BYTES)));
        } else if bytes > PORTABLE_LOCAL_BYTES {
            self.warning(
                span,
                &format!("{} that browsers allow, and compiles very slowly", over(PORTABLE_LOCAL_BYTES)),
            );
        }
    }

    fn error(&mut self, span: Span, message: &str) {
        self.found.error = self.found.error.take().or_else(|| Some(self.fault(span, message)));
    }

    fn warning(&mut self, span: Span, message: &str) {
        self.found.warning = self.found.warning.take().or_else(|| Some(self.fault(span, message)));
    }

    fn fault(&self, span: Span, message: &str) -> SourceError {
        self.shader.blame(span.to_range().map(|range| range.start), message.into()).0
    }
}
