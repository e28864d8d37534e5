//! Builds the node graph of a generated project, with each node laid out in a column of a frame on the canvas, and its
//! numbers rounded as a person would type them.

use glam::Vec3;

use super::cover_type::CoverType;
use super::study_area::StudyArea;
use crate::document::{Document, EdgeMode, Graph, Node, Value, World};

/// The distance on the canvas from one column of nodes to the next.
const COLUMN_WIDTH: f32 = 164.0;

#[derive(Default)]
pub struct ProjectBuilder(Graph);

/// Where a node goes on the canvas.
#[derive(Clone, Copy)]
pub struct CanvasSlot<'a> {
    frame: &'a str,
    column: usize,
    y: f32,
}

pub fn slot(frame: &str, column: usize, y: f32) -> CanvasSlot<'_> {
    CanvasSlot { frame, column, y }
}

/// Rounds to four significant figures, as a person might type it.
pub fn rounded(number: f32) -> f64 {
    format!("{number:.3e}").parse().unwrap_or(0.0)
}

pub fn number(number: f32) -> Value {
    Value::Float(rounded(number))
}

pub fn numbers(numbers: impl IntoIterator<Item = f32>) -> Value {
    Value::tuple(numbers.into_iter().map(rounded))
}

pub fn color(linear: Vec3) -> Value {
    Value::tuple(linear.to_array().map(|share| (f64::from(share.clamp(0.0, 1.0)) * 1e4).round() / 1e4))
}

impl ProjectBuilder {
    /// Adds a node. Returns its name, which is another if the one asked for was taken.
    pub fn add(
        &mut self,
        name: &str,
        kind: &str,
        CanvasSlot { frame, column, y }: CanvasSlot<'_>,
        values: &[(&str, Value)],
        links: &[(&str, &str)],
    ) -> String {
        let node = Node {
            at: Some([COLUMN_WIDTH * column as f32, y]),
            frame: Some(frame.into()),
            values: values.iter().map(|(input, value)| (input.to_string(), value.clone())).collect(),
            links: links.iter().map(|(input, link)| (input.to_string(), link.to_string())).collect(),
            ..Node::new(kind)
        };
        self.0.add(name, node)
    }

    /// Adds the material that a cover has up close.
    pub fn add_detail_material(&mut self, cover: CoverType, slot: CanvasSlot<'_>) -> String {
        let (kind, values) = match cover {
            CoverType::Rock => ("material/cliff", vec![("size", number(12.0))]),
            CoverType::Soil => ("material/soil", Vec::new()),
            CoverType::Grass => ("material/grass", Vec::new()),
            CoverType::Forest => ("material/forest", Vec::new()),
            CoverType::Water => {
                ("material/pbr", vec![("albedo", color(Vec3::new(0.008, 0.02, 0.028))), ("roughness", number(0.15))])
            }
            CoverType::Snow => ("material/snow", Vec::new()),
        };
        self.add(&format!("{}_detail", cover.name()), kind, slot, &values, &[])
    }

    /// Adds a sky that is clear enough for the far side of the area to keep its colours.
    pub fn add_clear_sky(&mut self, area: &StudyArea, slot: CanvasSlot<'_>) -> String {
        let scale = (9000.0 / area.extent()[0].max(area.extent()[1])).min(1.0);
        self.add("air", "sky/atmosphere", slot, &[("distance_scale", number((100.0 * scale).ceil() / 100.0))], &[])
    }

    pub fn finish(self, area: &StudyArea, comment: &str) -> Document {
        let [least, most] = World::SIZE_LIMITS;
        let size = area.extent().map(|metres| ((f64::from(metres) * 10.0).round() / 10.0).clamp(least, most));
        Document {
            comments: vec![format!("// {comment}")],
            world: World { size, beyond: EdgeMode::Mirror },
            graph: self.0,
            ..Document::default()
        }
    }
}
