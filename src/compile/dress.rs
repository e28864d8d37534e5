//! Other ways to see a network than through its output, made by adding a few nodes to a copy of it.

use std::collections::HashSet;
use std::sync::Arc;

use super::expand::left_alone;
use super::network::{Node, Port, Source};
use super::{CompileError, Elements, Issue, Network, Picture, Subject, Wire, stack};
use crate::document::Type;
use crate::library::{Body, Literal};

/// The colours of a number from its lowest to its highest, as `(at, r, g, b)`. They grow steadily lighter, so
/// that they read without colour vision too.
pub const LEGEND: [[f32; 4]; 5] = [
    [0.0, 0.012, 0.014, 0.06],
    [0.25, 0.022, 0.09, 0.24],
    [0.5, 0.04, 0.29, 0.28],
    [0.75, 0.5, 0.5, 0.13],
    [1.0, 0.95, 0.88, 0.7],
];

const CLAY: [f32; 3] = [0.27, 0.245, 0.22];

/// The linear colour that stands for a layer, by its place in its stack from the ground up.
pub fn layer_color(index: usize) -> [f32; 3] {
    const COLORS: [[f32; 3]; 9] = [
        [0.3, 0.28, 0.27],
        [0.85, 0.55, 0.08],
        [0.04, 0.4, 0.25],
        [0.2, 0.5, 0.9],
        [0.8, 0.14, 0.08],
        [0.5, 0.2, 0.65],
        [0.55, 0.75, 0.15],
        [0.9, 0.4, 0.5],
        [0.03, 0.1, 0.45],
    ];
    COLORS[index % COLORS.len()]
}

/// What the terrain wears.
pub enum Dress {
    Clay,
    /// Each layer in its own [colour](layer_color).
    Layers,
    /// This layer alone, on clay.
    Solo(String),
    /// A wire as colours, with numbers spread over this range; or a material as it is.
    Draped(Wire, [f32; 2]),
    /// A height in clay, or a surface as it is, in place of the terrain.
    AsLand(Wire),
}

impl Network {
    /// The picture in other clothes. Without an output that works, the ground is level under the default light.
    pub fn dressed(&mut self, dress: &Dress) -> Result<Picture, CompileError> {
        let picture = match (Picture::of(self), dress) {
            (Err(_), Dress::Draped(..) | Dress::AsLand(_)) => Picture {
                subject: self.terrain(&Source::Nothing, None)?,
                lighting: Wire { source: self.append("lighting/principled", None, &[])?, ty: Type::Lighting },
                sun: Wire { source: self.append("lighting/sun", None, &[])?, ty: Type::Sun },
                sky: Wire { source: self.append("sky/atmosphere", None, &[])?, ty: Type::Sky },
                film: Wire { source: self.append("lighting/film", None, &[])?, ty: Type::Film },
                elements: Elements::NONE,
                planet: None,
            },
            // Water, clouds and trees would hide what is to be seen.
            (picture, _) => Picture { elements: Elements::NONE, ..picture? },
        };
        let ground = match &picture.subject {
            Subject::Terrain { surface, .. } => surface.source.clone(),
            Subject::Swatch { .. } => Source::Nothing,
        };
        let clay = self.plain(color(CLAY))?;
        let material = match dress {
            Dress::Clay => clay,
            Dress::Layers => self.keyed(&ground)?,
            Dress::Solo(name) => self.solo(&ground, name, clay)?,
            Dress::Draped(wire, range) => self.draped(&ground, wire, *range)?,
            Dress::AsLand(wire) => {
                let subject = match wire.ty {
                    Type::Surface => Subject::Terrain { shape: self.shape_of(wire), surface: wire.clone() },
                    _ => self.terrain(&wire.source, Some(clay))?,
                };
                return Ok(Picture { subject, ..picture });
            }
        };
        let subject = match picture.subject {
            Subject::Swatch { period, .. } => {
                Subject::Swatch { material: Wire { source: material, ty: Type::Material }, period }
            }
            Subject::Terrain { shape, .. } => {
                let given = [("shape", self.member(&ground, "shape")?), ("material", material)];
                Subject::Terrain {
                    shape,
                    surface: Wire { source: self.append("part/surface", None, &given)?, ty: Type::Surface },
                }
            }
        };
        Ok(Picture { subject, ..picture })
    }

    /// The material of a Surface. Any other wire is itself.
    pub fn material_of(&mut self, wire: &Wire) -> Result<Wire, CompileError> {
        match wire.ty {
            Type::Surface => Ok(Wire { source: self.member(&wire.source, "material")?, ty: Type::Material }),
            _ => Ok(wire.clone()),
        }
    }

    /// A material's colour under a low light, which shows its relief.
    pub fn lit(&mut self, material: &Wire) -> Result<Wire, CompileError> {
        Ok(Wire {
            source: self.append("part/swatch", None, &[("material", material.source.clone())])?,
            ty: Type::Color,
        })
    }

    fn terrain(&mut self, height: &Source, material: Option<Source>) -> Result<Subject, CompileError> {
        let height = if *height == Source::Nothing {
            Source::Constant(Literal::Numbers(Type::Float, [0.0; 3]))
        } else {
            height.clone()
        };
        let shape = self.append("part/shape", None, &[("height", height.clone())])?;
        let given = [("shape", shape), ("height", height.clone()), ("material", material.unwrap_or(Source::Nothing))];
        let surface = Wire { source: self.append("part/surface", None, &given)?, ty: Type::Surface };
        Ok(Subject::Terrain { shape: Wire { source: height, ty: Type::Float }, surface })
    }

    fn plain(&mut self, albedo: Source) -> Result<Source, CompileError> {
        self.append("material/pbr", None, &[("albedo", albedo)])
    }

    fn keyed(&mut self, ground: &Source) -> Result<Source, CompileError> {
        let mut so_far = color(layer_color(0));
        for (index, (_, mask)) in stack::layers(&self.nodes, ground, &mut HashSet::new()).into_iter().rev().enumerate()
        {
            let given = [("a", so_far), ("b", color(layer_color(index))), ("amount", mask)];
            so_far = self.append("math/mix", Some(Type::Color), &given)?;
        }
        self.plain(so_far)
    }

    fn solo(&mut self, ground: &Source, name: &str, clay: Source) -> Result<Source, CompileError> {
        let layer = self.wire(name).map_or_else(|_| ground.clone(), |wire| wire.source);
        let mask = stack::member(&self.nodes, &layer, "mask").unwrap_or(Source::Nothing);
        let given = [("base", clay), ("top", self.member(&layer, "material")?), ("weight", mask)];
        self.append("part/solo", None, &given)
    }

    fn draped(&mut self, ground: &Source, wire: &Wire, [low, high]: [f32; 2]) -> Result<Source, CompileError> {
        let Wire { source, ty } = self.material_of(wire)?;
        if ty == Type::Material {
            let given = [("source", source), ("height", self.member(ground, "height")?)];
            return self.append("warp/drape", Some(ty), &given);
        }
        let range = Source::Value(Literal::Numbers(Type::Vec2, [low, high, 0.0]));
        let given = [("value", source), ("range", range), ("ramp", Source::Value(Literal::Table(LEGEND.into())))];
        let shown = self.append("part/legend", Some(ty), &given)?;
        self.plain(shown)
    }

    /// One of the wires that make up a Surface.
    pub(super) fn member(&mut self, surface: &Source, name: &str) -> Result<Source, CompileError> {
        match stack::member(&self.nodes, surface, name) {
            Some(member) => Ok(member),
            None => self.append_output("part/open", None, &[("surface", surface.clone())], Some(name)),
        }
    }

    pub(super) fn append(
        &mut self,
        kind: &str,
        generic: Option<Type>,
        given: &[(&str, Source)],
    ) -> Result<Source, CompileError> {
        self.append_output(kind, generic, given, None)
    }

    /// Adds a node of a kind with code. Inputs that are not given keep their defaults.
    fn append_output(
        &mut self,
        kind: &str,
        generic: Option<Type>,
        given: &[(&str, Source)],
        output: Option<&str>,
    ) -> Result<Source, CompileError> {
        let replaced = || CompileError::NoSuchOutput(Issue::Failed(format!("this view needs the built-in {kind}")));
        let definition = self.checked.library.get(kind).and_then(Result::ok).ok_or_else(replaced)?.clone();
        let (Body::Code(code), Some(output)) = (&definition.body, definition.output(output)) else {
            return Err(replaced());
        };
        let inputs = definition.inputs.iter().map(|input| {
            let ty = input.ty.given(generic);
            match given.iter().find(|(name, _)| *name == input.name).map(|(_, source)| source) {
                None | Some(Source::Nothing) => left_alone(input, ty),
                Some(source) => source.arriving_at(input, ty),
            }
        });
        self.nodes.push(Arc::new(Node {
            name: definition.short_name().into(),
            owner: "the preview".into(),
            eval: output % code.evals.len(),
            generic,
            inputs: inputs.collect(),
            cached: vec![false; definition.inputs.len()],
            definition: definition.clone(),
        }));
        Ok(Source::Port(Port { node: self.nodes.len() - 1, output }))
    }
}

fn color(linear: [f32; 3]) -> Source {
    Source::Value(Literal::Numbers(Type::Color, linear))
}
