//! The wires that the artist has marked to be baked with the map set.

use std::sync::Arc;

use super::network::Source;
use super::{CheckedNode, CompileError, Issue, Network, Problem, Wire};
use crate::document::{Part, Type};
use crate::library::Literal;

const KIND: &str = "output/map";

pub struct Marked {
    pub name: String,
    pub wire: Wire,
    /// The option chosen for the file.
    pub format: Arc<str>,
    /// The values of black and of white, in a format of whole numbers.
    pub range: [f32; 2],
}

impl Marked {
    /// In order of name.
    pub fn all(network: &Network) -> Result<Vec<Self>, CompileError> {
        let is_one = |node: &CheckedNode| !node.muted && node.definition.as_ref().is_some_and(|it| it.kind == KIND);
        let marked = |(index, node): (usize, &CheckedNode)| {
            let sources = network.sources[index].as_ref().map_err(|problem| CompileError::Broken(problem.clone()))?;
            match (&sources[..], sources.last().and_then(Source::literal)) {
                (
                    [value, Source::Constant(Literal::Choice(format)), _],
                    Some(&Literal::Numbers(_, [black, white, _])),
                ) => {
                    let wire = Wire { source: value.clone(), ty: node.generic.unwrap_or(Type::Float) };
                    Ok(Self { name: node.name.clone(), wire, format: format.clone(), range: [black, white] })
                }
                _ => Err(CompileError::Broken(
                    Problem::at(&node.name, Part::Link("range".into()), Issue::TakesNoWire).into(),
                )),
            }
        };
        network.checked.nodes().iter().enumerate().filter(|(_, node)| is_one(node)).map(marked).collect()
    }
}
