//! Appends built-in nodes to a network that is already expanded, for previews and for the renderer's own needs.

use std::sync::Arc;

use super::node::{InputSource, NetworkNode, NetworkPort};
use super::{CompileError, Issue, Network, layer_stack};
use crate::document::Type;
use crate::library::{DefinitionBody, Role};

impl Network {
    /// One of the wires that make up a Surface.
    pub(super) fn member(&mut self, surface: &InputSource, name: &str) -> Result<InputSource, CompileError> {
        match layer_stack::member(&self.nodes, surface, name) {
            Some(member) => Ok(member),
            None => self.append_output(Role::SurfaceUnbundle, None, &[("surface", surface.clone())], Some(name)),
        }
    }

    /// Adds the node with this role, and returns its first output. Inputs that are not given keep their defaults.
    pub(super) fn append(
        &mut self,
        role: Role,
        generic: Option<Type>,
        given: &[(&str, InputSource)],
    ) -> Result<InputSource, CompileError> {
        self.append_output(role, generic, given, None)
    }

    /// It fails if a user's library has replaced the node by one without code, or without this output.
    fn append_output(
        &mut self,
        role: Role,
        generic: Option<Type>,
        given: &[(&str, InputSource)],
        output: Option<&str>,
    ) -> Result<InputSource, CompileError> {
        let kind = role.kind();
        let replaced = || CompileError::NoSuchOutput(Issue::Failed(format!("this view needs the built-in {kind}")));
        let definition = self.checked.library.get(kind).and_then(Result::ok).ok_or_else(replaced)?.clone();
        let DefinitionBody::Code(code) = &definition.body else { return Err(replaced()) };
        let output = definition.output(output).ok_or_else(replaced)?;
        let inputs = definition.inputs.iter().map(|input| {
            let ty = input.ty.given(generic);
            match given.iter().find(|(name, _)| *name == input.name).map(|(_, source)| source) {
                None | Some(InputSource::Nothing) => InputSource::default_for(input, ty),
                Some(source) => source.coerced_to(input, ty),
            }
        });
        self.nodes.push(Arc::new(NetworkNode {
            name: definition.short_name().into(),
            owner: "the preview".into(),
            eval: output % code.evals.len(),
            generic,
            inputs: inputs.collect(),
            cached: vec![false; definition.inputs.len()],
            definition: definition.clone(),
        }));
        Ok(InputSource::Port(NetworkPort { node: self.nodes.len() - 1, output }))
    }
}
