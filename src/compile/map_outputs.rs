//! Finds the wires that enter Map output nodes, which are baked with the exported maps, and gives each a unique name.

use std::collections::HashMap;
use std::sync::Arc;

use super::network::ExpandedMapOutput;
use super::node::InputSource;
use super::{CompileError, Issue, Network, Problem, Wire};
use crate::document::{DocumentPart, Type};
use crate::library::Literal;

pub struct MapOutputWire {
    pub name: String,
    pub wire: Wire,
    /// The option chosen for the file.
    pub format: Arc<str>,
    /// The values of black and of white, in a format of whole numbers.
    pub range: [f32; 2],
}

impl MapOutputWire {
    /// The Map outputs of the project's own graph in order of name, and then those within groups.
    pub fn all(network: &Network) -> Result<Vec<Self>, CompileError> {
        let mut outputs = Vec::from_iter(&network.map_outputs);
        outputs.sort_by_key(|output| (output.name != *output.owner, &output.name));
        // Within a group a Map output is known by its own name, unless another has that too.
        let own_name = |output: &'_ ExpandedMapOutput| output.name.rsplit('/').next().unwrap_or_default().to_owned();
        let mut uses: HashMap<String, usize> = HashMap::new();
        for output in &outputs {
            *uses.entry(own_name(output)).or_default() += 1;
        }
        let name_of = |output: &ExpandedMapOutput| match own_name(output) {
            own if output.name != *output.owner && uses[&own] == 1 => own,
            _ => output.name.clone(),
        };
        outputs.iter().map(|output| Self::of(output, name_of(output))).collect()
    }

    fn of(output: &ExpandedMapOutput, name: String) -> Result<Self, CompileError> {
        let inputs = output.inputs.as_ref().map_err(|problem| CompileError::Broken(problem.clone()))?;
        match (&inputs[..], inputs.last().and_then(InputSource::literal)) {
            (
                [value, InputSource::Constant(Literal::Choice(format)), _],
                Some(&Literal::Numbers(_, [black, white, _])),
            ) => {
                let wire = Wire { source: value.clone(), ty: output.generic.unwrap_or(Type::Float) };
                Ok(Self { name, wire, format: format.clone(), range: [black, white] })
            }
            _ => {
                let problem = Problem::at(&output.name, DocumentPart::Link("range".into()), Issue::TakesNoWire);
                Err(CompileError::Broken(problem.into()))
            }
        }
    }
}
