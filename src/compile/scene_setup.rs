//! Connects the parts of a scene to one another before it is rendered: scatters to the ground, and terrain to a planet.
//!
//! It does so by appending a few built-in nodes to a copy of the network.

use std::collections::HashMap;
use std::sync::Arc;

use super::node::{InputSource, NetworkNode, NetworkPort};
use super::{CompileError, Network, SceneSubject, SceneWires, Wire};
use crate::document::Type;
use crate::library::Role;

impl Network {
    /// Sets the forest and the rocks on the ground, and lays the forest's canopy over it.
    pub fn place_scatters(
        &mut self,
        SceneWires { subject, elements, .. }: &mut SceneWires,
    ) -> Result<(), CompileError> {
        let SceneSubject::Terrain { surface, .. } = subject else { return Ok(()) };
        for scatter in elements.forest.iter_mut().chain(&mut elements.rocks) {
            let shore = match &elements.water {
                Some(water) => self.append(Role::ShoreHeight, None, &[("water", water.source.clone())])?,
                None => InputSource::Nothing,
            };
            let shape = self.member(&surface.source, "shape")?;
            let given = [("scatter", scatter.source.clone()), ("shape", shape), ("shore", shore)];
            scatter.source = self.append(Role::ScatterPlacement, None, &given)?;
        }
        if let Some(forest) = &elements.forest {
            let given = [("surface", surface.source.clone()), ("forest", forest.source.clone())];
            surface.source = self.append(Role::Canopy, None, &given)?;
        }
        Ok(())
    }

    /// A ray marcher with the default settings.
    pub fn default_marcher(&mut self) -> Result<Wire, CompileError> {
        Ok(Wire { source: self.append(Role::DefaultMarcher, None, &[])?, ty: Type::Marcher })
    }

    /// Makes a planet's terrain into six charts of the sphere that agree where they overlap. The blended height takes
    /// the place of the plain one throughout the graph, so that each material suits the ground that it lies on.
    pub fn wrap_planet(&mut self, SceneWires { subject, planet, .. }: &mut SceneWires) -> Result<(), CompileError> {
        let (SceneSubject::Terrain { shape, surface }, Some(planet)) = (subject, planet) else { return Ok(()) };
        let flat = self.member(&surface.source, "base")?;
        let count = self.nodes.len();
        let [radius, sharpness] = [&planet.radius, &planet.sharpness].map(|wire| wire.source.clone());
        let round = self.append(
            Role::PlanetWrap,
            None,
            &[("height", flat.clone()), ("radius", radius), ("sharpness", sharpness)],
        )?;
        let mut copies = HashMap::new();
        let replaced = |source: &InputSource, copies: &HashMap<usize, usize>| match source.port() {
            Some(_) if *source == flat => round.clone(),
            Some(port) => {
                InputSource::Port(NetworkPort { node: *copies.get(&port.node).unwrap_or(&port.node), ..port })
            }
            None => source.clone(),
        };
        for index in 0..count {
            let node = &self.nodes[index];
            let inputs: Vec<InputSource> = node.inputs.iter().map(|input| replaced(input, &copies)).collect();
            if inputs != node.inputs {
                copies.insert(index, self.nodes.len());
                self.nodes.push(Arc::new(NetworkNode { inputs, ..NetworkNode::clone(node) }));
            }
        }
        surface.source = replaced(&surface.source, &copies);
        *shape = Wire { source: round, ty: Type::Float };
        Ok(())
    }
}
