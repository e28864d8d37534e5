//! Previews that override the project's material or terrain: clay, layer colours, one layer, or a wire in false colour.
//!
//! Each is made by appending a few built-in nodes to a copy of the network.

use std::collections::HashSet;

use super::node::InputSource;
use super::{CompileError, Network, OptionalElements, SceneSubject, SceneWires, Wire, layer_stack};
use crate::document::Type;
use crate::library::{Literal, Role};

/// The colours of a number from its lowest to its highest, as `(at, r, g, b)`. They grow steadily lighter, so
/// that they read without colour vision too.
pub const LEGEND_RAMP: [[f32; 4]; 5] = [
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

/// What a preview shows in place of the project's own material or terrain.
pub enum PreviewOverride {
    Clay,
    /// Each layer in its own [colour](layer_color).
    LayerColors,
    /// This layer alone, on clay.
    Solo(String),
    /// A wire as colours, with numbers spread over this range; or a material as it is.
    Draped(Wire, [f32; 2]),
    /// A height in clay, or a surface as it is, in place of the terrain.
    AsTerrain(Wire),
}

impl Network {
    /// The scene with an override. Without an output that works, the ground is level under the default light.
    pub fn preview_scene(&mut self, preview: &PreviewOverride) -> Result<SceneWires, CompileError> {
        let scene = match (SceneWires::of(self), preview) {
            (Err(_), PreviewOverride::Draped(..) | PreviewOverride::AsTerrain(_)) => SceneWires {
                subject: self.bare_terrain(&InputSource::Nothing, None)?,
                lighting: Wire { source: self.append(Role::DefaultLighting, None, &[])?, ty: Type::Lighting },
                sun: Wire { source: self.append(Role::Sun, None, &[])?, ty: Type::Sun },
                sky: Wire { source: self.append(Role::DefaultSky, None, &[])?, ty: Type::Sky },
                film: Wire { source: self.append(Role::DefaultFilm, None, &[])?, ty: Type::Film },
                elements: OptionalElements::NONE,
                planet: None,
            },
            // Water, clouds and trees would hide what is to be seen.
            (scene, _) => SceneWires { elements: OptionalElements::NONE, ..scene? },
        };
        let ground = match &scene.subject {
            SceneSubject::Terrain { surface, .. } => surface.source.clone(),
            SceneSubject::Swatch { .. } => InputSource::Nothing,
        };
        let clay = self.solid_material(color(CLAY))?;
        let material = match preview {
            PreviewOverride::Clay => clay,
            PreviewOverride::LayerColors => self.layer_color_material(&ground)?,
            PreviewOverride::Solo(name) => self.solo_material(&ground, name, clay)?,
            PreviewOverride::Draped(wire, range) => self.draped_material(&ground, wire, *range)?,
            PreviewOverride::AsTerrain(wire) => {
                let subject = match wire.ty {
                    Type::Surface => SceneSubject::Terrain { shape: self.shape_of(wire), surface: wire.clone() },
                    _ => self.bare_terrain(&wire.source, Some(clay))?,
                };
                return Ok(SceneWires { subject, ..scene });
            }
        };
        let subject = match scene.subject {
            SceneSubject::Swatch { period, .. } => {
                SceneSubject::Swatch { material: Wire { source: material, ty: Type::Material }, period }
            }
            SceneSubject::Terrain { shape, .. } => {
                let given = [("shape", self.member(&ground, "shape")?), ("material", material)];
                SceneSubject::Terrain {
                    shape,
                    surface: Wire { source: self.append(Role::SurfaceBundle, None, &given)?, ty: Type::Surface },
                }
            }
        };
        Ok(SceneWires { subject, ..scene })
    }

    /// The material of a Surface. Any other wire is itself.
    pub fn material_of(&mut self, wire: &Wire) -> Result<Wire, CompileError> {
        match wire.ty {
            Type::Surface => Ok(Wire { source: self.member(&wire.source, "material")?, ty: Type::Material }),
            _ => Ok(wire.clone()),
        }
    }

    /// A material's colour under a low light, which shows its relief.
    pub fn lit_swatch(&mut self, material: &Wire) -> Result<Wire, CompileError> {
        Ok(Wire {
            source: self.append(Role::LitSwatch, None, &[("material", material.source.clone())])?,
            ty: Type::Color,
        })
    }

    fn bare_terrain(
        &mut self,
        height: &InputSource,
        material: Option<InputSource>,
    ) -> Result<SceneSubject, CompileError> {
        let height = if *height == InputSource::Nothing {
            InputSource::Constant(Literal::Numbers(Type::Float, [0.0; 3]))
        } else {
            height.clone()
        };
        let shape = self.append(Role::SurfaceShape, None, &[("height", height.clone())])?;
        let given =
            [("shape", shape), ("height", height.clone()), ("material", material.unwrap_or(InputSource::Nothing))];
        let surface = Wire { source: self.append(Role::SurfaceBundle, None, &given)?, ty: Type::Surface };
        Ok(SceneSubject::Terrain { shape: Wire { source: height, ty: Type::Float }, surface })
    }

    fn solid_material(&mut self, albedo: InputSource) -> Result<InputSource, CompileError> {
        self.append(Role::DefaultMaterial, None, &[("albedo", albedo)])
    }

    fn layer_color_material(&mut self, ground: &InputSource) -> Result<InputSource, CompileError> {
        let mut so_far = color(layer_color(0));
        for (index, layer) in
            layer_stack::layers(&self.nodes, ground, &mut HashSet::new()).into_iter().rev().enumerate()
        {
            let given = [("a", so_far), ("b", color(layer_color(index))), ("amount", layer.mask)];
            so_far = self.append(Role::Mix, Some(Type::Color), &given)?;
        }
        self.solid_material(so_far)
    }

    fn solo_material(
        &mut self,
        ground: &InputSource,
        name: &str,
        clay: InputSource,
    ) -> Result<InputSource, CompileError> {
        let layer = self.wire(name).map_or_else(|_| ground.clone(), |wire| wire.source);
        let mask = layer_stack::member(&self.nodes, &layer, "mask").unwrap_or(InputSource::Nothing);
        let given = [("base", clay), ("top", self.member(&layer, "material")?), ("weight", mask)];
        self.append(Role::SoloLayer, None, &given)
    }

    fn draped_material(
        &mut self,
        ground: &InputSource,
        wire: &Wire,
        [low, high]: [f32; 2],
    ) -> Result<InputSource, CompileError> {
        let Wire { source, ty } = self.material_of(wire)?;
        if ty == Type::Material {
            let given = [("source", source), ("height", self.member(ground, "height")?)];
            return self.append(Role::Drape, Some(ty), &given);
        }
        let range = InputSource::Value(Literal::Numbers(Type::Vec2, [low, high, 0.0]));
        let given =
            [("value", source), ("range", range), ("ramp", InputSource::Value(Literal::Table(LEGEND_RAMP.into())))];
        let shown = self.append(Role::LegendColors, Some(ty), &given)?;
        self.solid_material(shown)
    }
}

fn color(linear: [f32; 3]) -> InputSource {
    InputSource::Value(Literal::Numbers(Type::Color, linear))
}
