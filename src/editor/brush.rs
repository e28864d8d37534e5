//! Holds the brush's settings, and encodes its strokes as values of a paint node. Strokes are stored as vector paths in
//! metres, so they do not depend on any resolution.

use glam::Vec3;

use super::edits::values::round_to_grain;
use super::session::Session;
use crate::document::{Type, Value, World};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum BrushTool {
    Raise,
    Lower,
    Flatten,
    Smooth,
    Roughen,
    Ramp,
    Paint,
    Remove,
    Erase,
}

impl BrushTool {
    pub fn help(self) -> &'static str {
        match self {
            Self::Raise => "Adds height. Hold Ctrl to lower.",
            Self::Lower => "Takes height away. Hold Ctrl to raise.",
            Self::Flatten => {
                "Levels the ground to its height where the stroke starts, or to one that you type. Ctrl-click picks one."
            }
            Self::Smooth => "Evens out bumps that are smaller than the brush.",
            Self::Roughen => "Adds bumps that are smaller than the brush.",
            Self::Ramp => "Makes an even slope, from the ground where a drag starts to the ground where it ends.",
            Self::Paint => "Takes the mask towards 1. Hold Ctrl to remove.",
            Self::Remove => "Takes the mask towards 0. Hold Ctrl to paint.",
            Self::Erase => "Takes earlier strokes away, back to what is wired in.",
        }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Raise => Self::Lower,
            Self::Lower => Self::Raise,
            Self::Paint => Self::Remove,
            Self::Remove => Self::Paint,
            other => other,
        }
    }
}

pub struct Brush {
    pub is_on: bool,
    pub tool: BrushTool,
    /// The radius and `height`, which is what one stroke adds, are in metres.
    pub radius: f64,
    pub height: f64,
    /// What flattening levels the ground to. Without one, it is the ground where each stroke starts.
    pub level: Option<f64>,
    pub hardness: f64,
    pub opacity: f64,
}

/// The selected node, if it can be painted on.
pub struct PaintTarget {
    pub node: String,
    port: String,
    pub tools: &'static [BrushTool],
}

impl PaintTarget {
    pub fn of(session: &Session) -> Option<Self> {
        let open_graph = session.open_graph();
        let name = session.selected()?;
        let definition = open_graph.node(name)?.definition.as_ref().filter(|_| !open_graph.is_read_only())?;
        let port = definition.inputs.iter().find(|input| input.ty == Type::Strokes)?;
        let tools: &[BrushTool] = match definition.outputs.first()?.unit.as_str() {
            "m" => &[
                BrushTool::Raise,
                BrushTool::Lower,
                BrushTool::Flatten,
                BrushTool::Smooth,
                BrushTool::Roughen,
                BrushTool::Ramp,
                BrushTool::Erase,
            ],
            _ => &[BrushTool::Paint, BrushTool::Remove, BrushTool::Erase],
        };
        (!open_graph.graph.get(name)?.links.contains_key(&port.name)).then(|| Self {
            node: name.into(),
            port: port.name.clone(),
            tools,
        })
    }

    /// Adds a stroke, or with `continues` replaces the last one.
    pub fn write_stroke(&self, session: &mut Session, stroke: Value, continues: bool) {
        session.edit_graph(|graph| {
            let Some(node) = graph.get_mut(&self.node) else { return };
            let mut strokes = match node.values.remove(&self.port) {
                Some(Value::List(strokes) | Value::Tuple(strokes)) => strokes,
                _ => Vec::new(),
            };
            strokes.pop_if(|_| continues);
            strokes.push(stroke);
            node.values.insert(self.port.clone(), Value::List(strokes));
        });
    }
}

impl Brush {
    pub fn for_world(world: World) -> Self {
        let side = world.size[0].max(world.size[1]);
        let [radius, height] = [side / 16.0, side / 50.0].map(|metres| round_to_grain(metres, metres / 30.0));
        Self { is_on: false, tool: BrushTool::Raise, radius, height, level: None, hardness: 0.0, opacity: 1.0 }
    }

    /// Encodes a stroke as a project stores it. Its path lies on the ground as that was when it began.
    pub fn stroke(&self, tool: BrushTool, path: &[Vec3]) -> Value {
        let grain = self.radius / 30.0;
        let [first, last] = [path[0], path[path.len() - 1]].map(|spot| round_to_grain(spot.y.into(), grain / 100.0));
        let (name, value) = match tool {
            BrushTool::Raise => ("add", Value::Float(self.height)),
            BrushTool::Lower => ("add", Value::Float(-self.height)),
            BrushTool::Flatten => ("set", Value::Float(self.level.unwrap_or(first))),
            BrushTool::Smooth => ("smooth", Value::Float(round_to_grain(self.radius / 4.0, grain))),
            BrushTool::Roughen => ("roughen", Value::Float(round_to_grain(self.radius / 20.0, grain / 10.0))),
            BrushTool::Ramp => ("ramp", Value::tuple([first, last])),
            BrushTool::Paint => ("set", Value::Float(1.0)),
            BrushTool::Remove => ("set", Value::Float(0.0)),
            BrushTool::Erase => ("erase", Value::Float(0.0)),
        };
        let place = |spot: &Vec3| Value::tuple([spot.x, spot.z].map(|metres| round_to_grain(metres.into(), grain)));
        let opacity = if name == "add" { 1.0 } else { self.opacity };
        let numbers = [round_to_grain(self.radius, grain), self.hardness, opacity].map(Value::Float);
        let path = Value::List(path.iter().map(place).collect());
        Value::Tuple([Value::Text(name.into()), value].into_iter().chain(numbers).chain([path]).collect())
    }
}
