//! Fits the parts of a picture to one another, by adding a few nodes to a copy of the network.

use std::collections::HashMap;
use std::sync::Arc;

use super::network::{Node, Port, Source};
use super::{CompileError, Network, Picture, Subject, Wire};
use crate::document::Type;
use crate::library::{Literal, Operation};

/// A raster finer than the first is worth seeing at the second while it is worked out.
const RESOLUTIONS: [i32; 2] = [256, 96];

/// Whether a first picture should do with a coarser grid.
pub fn is_slow(operation: Operation, resolution: i32) -> bool {
    !operation.fields().is_empty() && resolution > RESOLUTIONS[0]
}

impl Network {
    /// The same with coarse grids in place of slow ones. Its shaders are the same too.
    pub fn coarsened(&self) -> Self {
        let mut coarse = self.clone();
        for node in &mut coarse.nodes {
            if let Some((operation, input)) = node.definition.operation.zip(node.definition.input("resolution"))
                && matches!(node.inputs[input].literal(), Some(&Literal::Int(resolution)) if is_slow(operation, resolution))
            {
                Arc::make_mut(node).inputs[input] = Source::Value(Literal::Int(RESOLUTIONS[1]));
            }
        }
        coarse
    }

    /// Sets the forest and the rocks on the ground, and lays the forest's canopy over it.
    pub fn plant(&mut self, Picture { subject, elements, .. }: &mut Picture) -> Result<(), CompileError> {
        let Subject::Terrain { surface, .. } = subject else { return Ok(()) };
        for scatter in elements.forest.iter_mut().chain(&mut elements.rocks) {
            let shore = match &elements.water {
                Some(water) => self.append("part/shore", None, &[("water", water.source.clone())])?,
                None => Source::Nothing,
            };
            let shape = self.member(&surface.source, "shape")?;
            let given = [("scatter", scatter.source.clone()), ("shape", shape), ("shore", shore)];
            scatter.source = self.append("part/standing", None, &given)?;
        }
        if let Some(forest) = &elements.forest {
            let given = [("surface", surface.source.clone()), ("forest", forest.source.clone())];
            surface.source = self.append("part/canopy", None, &given)?;
        }
        Ok(())
    }

    /// A ray marcher with the default settings.
    pub fn plain_marcher(&mut self) -> Result<Wire, CompileError> {
        Ok(Wire { source: self.append("scene/marcher", None, &[])?, ty: Type::Marcher })
    }

    /// Makes a planet's terrain into six charts of the sphere that agree where they overlap. The blended height takes
    /// the place of the plain one throughout the graph, so that each material suits the ground that it lies on.
    pub fn wrap(&mut self, Picture { subject, planet, .. }: &mut Picture) -> Result<(), CompileError> {
        let (Subject::Terrain { shape, surface }, Some(planet)) = (subject, planet) else { return Ok(()) };
        let (flat, count) = (self.member(&surface.source, "base")?, self.nodes.len());
        let [radius, sharpness] = [&planet.radius, &planet.sharpness].map(|wire| wire.source.clone());
        let round = self.append(
            "part/wrapped",
            None,
            &[("height", flat.clone()), ("radius", radius), ("sharpness", sharpness)],
        )?;
        let mut copies = HashMap::new();
        let replaced = |source: &Source, copies: &HashMap<usize, usize>| match source.port() {
            Some(_) if *source == flat => round.clone(),
            Some(port) => Source::Port(Port { node: *copies.get(&port.node).unwrap_or(&port.node), ..port }),
            None => source.clone(),
        };
        for index in 0..count {
            let node = &self.nodes[index];
            let inputs: Vec<Source> = node.inputs.iter().map(|input| replaced(input, &copies)).collect();
            if inputs != node.inputs {
                copies.insert(index, self.nodes.len());
                self.nodes.push(Arc::new(Node { inputs, ..Node::clone(node) }));
            }
        }
        surface.source = replaced(&surface.source, &copies);
        *shape = Wire { source: round, ty: Type::Float };
        Ok(())
    }
}
