//! Reads the selected node's inputs that have a place on the land, as its definition declares them, and writes them
//! back. The viewport draws them as handles, and the inspector as numbers.

use glam::Vec2;

use super::edits::values::{round_to_grain, set_input};
use super::session::Session;
use crate::document::{Handle, InputPort, LineStyle, Type, Value, shortest_decimal};
use crate::library::{Definition, Literal, MAX_POINTS, points_value};
use crate::raster::layout::{Curve, PathPoint};

/// A point of one of an input's paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PointIndex {
    pub path: usize,
    pub point: usize,
}

/// What a click on the land does to the path that is being drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Drawing {
    /// Replaces the line or, among several, starts another.
    Begin,
    /// Adds a point to the end of this path.
    Extend(usize),
}

/// How the artist is editing a path. None of it is part of the project.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PathEditing {
    /// The node and the input that the rest belongs to.
    pub input: (String, String),
    pub selected: Option<PointIndex>,
    pub drawing: Option<Drawing>,
}

/// An input that is one number, or two.
#[derive(Clone)]
pub struct NumberInput {
    pub node: String,
    pub port: InputPort,
    pub handle: Handle,
    /// `None` if it is optional and absent.
    pub value: Option<Vec2>,
}

/// An input of Points or Paths.
#[derive(Clone)]
pub struct PathInput {
    pub node: String,
    pub port: InputPort,
    pub paths: Vec<Vec<PathPoint>>,
    pub is_closed: bool,
    pub style: LineStyle,
    /// The width of the points that have none, if the node has widths at all.
    pub width: Option<f32>,
    /// Whether it is still the node's default, which nobody has drawn.
    pub is_default: bool,
}

#[derive(Default)]
pub struct NodeHandles {
    pub numbers: Vec<NumberInput>,
    pub paths: Vec<PathInput>,
}

impl NodeHandles {
    /// Those of the selected node. A wired input has none.
    pub fn of_selected(session: &Session) -> Self {
        session
            .selected()
            .filter(|_| !session.open_graph().is_read_only())
            .map(|name| Self::of(session, name))
            .unwrap_or_default()
    }

    pub fn of(session: &Session, name: &str) -> Self {
        let mut handles = Self::default();
        let open_graph = session.open_graph();
        let (Some(node), Some(definition)) =
            (open_graph.graph.get(name), open_graph.node(name).and_then(|checked| checked.definition.as_ref()))
        else {
            return handles;
        };
        let mut is_centre_wired = false;
        for port in &definition.inputs {
            let is_path = matches!(port.ty, Type::Points | Type::Paths);
            let Some(handle) = port.handle.or(is_path.then_some(Handle::Path(LineStyle::Straight))) else { continue };
            if node.links.contains_key(&port.name) {
                is_centre_wired |= handle == Handle::Centre;
                continue;
            }
            let given = node.values.get(&port.name);
            let value = given.cloned().or_else(|| Definition::default_of(port));
            let paths = match value.and_then(|value| Literal::read(port, port.ty, &value).ok()) {
                Some(Literal::Points(points)) => vec![points.to_vec()],
                Some(Literal::Paths(paths)) => paths.to_vec(),
                Some(Literal::Numbers(_, [x, y, _])) => {
                    let value = (given.is_some() || !port.optional).then_some(Vec2::new(x, y));
                    handles.numbers.push(NumberInput { node: name.into(), port: port.clone(), handle, value });
                    continue;
                }
                _ => continue,
            };
            let (Handle::Path(style) | Handle::Outline(style)) = handle else { continue };
            handles.paths.push(PathInput {
                node: name.into(),
                port: port.clone(),
                paths,
                is_closed: matches!(handle, Handle::Outline(_)),
                style,
                width: None,
                is_default: given.is_none(),
            });
        }
        let width = handles.value(Handle::Width).map(|width| width.x);
        handles.paths.iter_mut().for_each(|path| path.width = width);
        // The others are placed around the centre, and a region that is switched off has no place at all.
        let is_off = |input: &NumberInput| input.handle == Handle::Size && input.value.is_none();
        if is_centre_wired || handles.numbers.iter().any(is_off) {
            handles.numbers.clear();
        }
        handles
    }

    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty() && self.paths.is_empty()
    }

    pub fn value(&self, handle: Handle) -> Option<Vec2> {
        self.numbers.iter().find(|input| input.handle == handle)?.value
    }

    /// The place that the node's other handles lie around.
    pub fn centre(&self) -> Vec2 {
        let middle = || Some(middle_of(self.paths.first()?.paths.first()?));
        self.value(Handle::Centre).or_else(middle).unwrap_or_default()
    }

    /// The path input that is being edited, which is the first unless the artist has touched another.
    pub fn active_path(&self, editing: &PathEditing) -> Option<&PathInput> {
        self.paths.iter().find(|input| input.is_named(&editing.input)).or(self.paths.first())
    }
}

fn middle_of(points: &[PathPoint]) -> Vec2 {
    points.iter().map(|point| point.place).sum::<Vec2>() / points.len().max(1) as f32
}

impl NumberInput {
    /// `grain` is the least change that a drag can make, to which the value is rounded.
    pub fn write(&self, session: &mut Session, value: Vec2, grain: f32) {
        let [low, high] = self.port.limits.unwrap_or([-1e9, 1e9]);
        let [x, y] = value.to_array().map(|it| round_to_grain(shortest_decimal(it), grain.into()).clamp(low, high));
        if x.is_finite() && y.is_finite() {
            let value = if self.port.ty == Type::Vec2 { Value::tuple([x, y]) } else { Value::Float(x) };
            set_input(session, &self.node, &self.port, self.port.ty, Some(value));
        }
    }
}

impl PathInput {
    pub fn name(&self) -> (String, String) {
        (self.node.clone(), self.port.name.clone())
    }

    pub fn is_named(&self, (node, port): &(String, String)) -> bool {
        self.node == *node && self.port.name == *port
    }

    /// Whether it holds any number of paths, which is how a sketch's do.
    pub fn holds_several(&self) -> bool {
        self.port.ty == Type::Paths
    }

    /// An outline lies at its node's own level.
    pub fn has_heights(&self) -> bool {
        !self.is_closed
    }

    pub fn get(&self, at: PointIndex) -> Option<PathPoint> {
        self.paths.get(at.path)?.get(at.point).copied()
    }

    /// The line through one path's points, as the node draws it.
    pub fn curve(&self, path: usize) -> Curve {
        let points = &self.paths[path];
        let length: f32 = points.windows(2).map(|pair| pair[0].place.distance(pair[1].place)).sum();
        match self.style {
            LineStyle::Smooth => Curve::through(points, self.is_closed, length / 200.0),
            LineStyle::Straight => Curve::straight(points, self.is_closed, length / 200.0),
        }
    }

    /// Changes the paths. A change that would leave none of a node's one line, or too many points, is not made.
    pub fn edit(&self, session: &mut Session, change: impl FnOnce(&mut Vec<Vec<PathPoint>>)) {
        let mut paths = self.paths.clone();
        change(&mut paths);
        paths.retain(|points| !points.is_empty());
        let value = match &paths[..] {
            _ if paths.iter().map(Vec::len).sum::<usize>() > MAX_POINTS => return,
            _ if self.holds_several() => Value::List(paths.iter().map(|points| points_value(points)).collect()),
            [points] => points_value(points),
            _ => return,
        };
        if Literal::read(&self.port, self.port.ty, &value).is_ok() {
            set_input(session, &self.node, &self.port, self.port.ty, Some(value));
        }
    }

    pub fn set_point(&self, session: &mut Session, at: PointIndex, point: PathPoint) {
        if self.get(at).is_some() {
            self.edit(session, |paths| paths[at.path][at.point] = point);
        }
    }

    pub fn remove_point(&self, session: &mut Session, at: PointIndex) {
        if self.get(at).is_some() {
            self.edit(session, |paths| _ = paths[at.path].remove(at.point));
        }
    }
}

impl PathEditing {
    /// Turns to an input. What was selected in another is forgotten.
    pub fn turn_to(&mut self, input: Option<&PathInput>) {
        if !input.is_some_and(|input| input.is_named(&self.input)) {
            *self = Self { input: input.map(PathInput::name).unwrap_or_default(), ..Self::default() };
        }
        self.selected.take_if(|at| input.and_then(|input| input.get(*at)).is_none());
    }

    /// Starts to draw, or stops. A line that has been drawn already is continued.
    pub fn toggle_drawing(&mut self, input: &PathInput) {
        self.turn_to(Some(input));
        let first = if input.is_default || input.holds_several() { Drawing::Begin } else { Drawing::Extend(0) };
        self.drawing = self.drawing.is_none().then_some(first);
    }

    /// Adds a point to what is being drawn, and selects it.
    pub fn draw_point(&mut self, session: &mut Session, input: &PathInput, point: PathPoint) {
        let Some(drawing) = self.drawing else { return };
        let mut at = PointIndex { path: 0, point: 0 };
        input.edit(session, |paths| match drawing {
            Drawing::Extend(path) if path < paths.len() => {
                at = PointIndex { path, point: paths[path].len() };
                paths[path].push(point);
            }
            _ => {
                paths.retain(|_| input.holds_several() && !input.is_default);
                at.path = paths.len();
                paths.push(vec![point]);
            }
        });
        self.selected = Some(at);
        self.drawing = Some(Drawing::Extend(at.path));
    }
}
