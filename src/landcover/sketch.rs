//! A graph being written out, with each node on a grid of the canvas.

use glam::Vec3;

use super::color::Cover;
use super::place::Place;
use crate::document::{Beyond, Document, Graph, Node, Value, World};

/// From one card to the next.
const PITCH: f32 = 164.0;

#[derive(Default)]
pub struct Sketch(Graph);

/// To four significant figures, as a person might type it.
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

impl Sketch {
    /// Returns its name, which is another if that was taken.
    pub fn add(
        &mut self,
        name: &str,
        kind: &str,
        (frame, column, y): (&str, usize, f32),
        values: &[(&str, Value)],
        links: &[(&str, &str)],
    ) -> String {
        let node = Node {
            at: Some([PITCH * column as f32, y]),
            frame: Some(frame.into()),
            values: values.iter().map(|(input, value)| (input.to_string(), value.clone())).collect(),
            links: links.iter().map(|(input, link)| (input.to_string(), link.to_string())).collect(),
            ..Node::new(kind)
        };
        self.0.add(name, node)
    }

    /// The material that a cover has up close.
    pub fn detail(&mut self, cover: Cover, spot: (&str, usize, f32)) -> String {
        let (kind, values) = match cover {
            Cover::Rock => ("material/cliff", vec![("size", number(12.0))]),
            Cover::Soil => ("material/soil", Vec::new()),
            Cover::Grass => ("material/grass", Vec::new()),
            Cover::Forest => ("material/forest", Vec::new()),
            Cover::Water => {
                ("material/pbr", vec![("albedo", color(Vec3::new(0.008, 0.02, 0.028))), ("roughness", number(0.15))])
            }
            Cover::Snow => ("material/snow", Vec::new()),
        };
        self.add(&format!("{}_detail", cover.name()), kind, spot, &values, &[])
    }

    /// A sky under which the far side of the place keeps its colours.
    pub fn clear_air(&mut self, place: &Place, spot: (&str, usize, f32)) -> String {
        let scale = (9000.0 / place.extent()[0].max(place.extent()[1])).min(1.0);
        self.add("air", "sky/atmosphere", spot, &[("distance_scale", number((100.0 * scale).ceil() / 100.0))], &[])
    }

    pub fn finish(self, place: &Place, comment: &str) -> Document {
        let [least, most] = World::SIZE_LIMITS;
        let size = place.extent().map(|metres| ((f64::from(metres) * 10.0).round() / 10.0).clamp(least, most));
        Document {
            comments: vec![format!("// {comment}")],
            world: World { size, beyond: Beyond::Mirror },
            graph: self.0,
            ..Document::default()
        }
    }
}
