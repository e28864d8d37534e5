//! Lays the pictures of Reference image nodes over the land, as translucent meshes that follow the ground.

use eframe::egui::epaint::Vertex;
use eframe::egui::{self, Color32, Mesh, pos2};
use glam::Vec2;

use super::number_handles::size_or_world;
use super::overlay;
use super::projection::{Lens, Projection};
use crate::compile::{CheckedNode, ResolvedInput};
use crate::editor::state::EditorState;
use crate::library::{Literal, Role};
use crate::text::capitalize;

/// The quads along each side of a picture in 3D.
const DIVISIONS: u32 = 64;

fn value<'a>(node: &'a CheckedNode, input: &str) -> Option<&'a Literal> {
    match node.inputs.get(node.definition.as_ref()?.input(input)?)? {
        ResolvedInput::Value(literal) => Some(literal),
        _ => None,
    }
}

pub fn draw(ui: &egui::Ui, state: &mut EditorState, projection: &Projection) {
    let checked = state.session.network().checked.clone();
    for node in checked.nodes().iter().filter(|node| node.role() == Some(Role::ReferenceImage) && !node.muted) {
        let Some(Literal::File(stored)) = value(node, "path") else { continue };
        let texture = match (!stored.is_empty()).then(|| state.queries.picture(stored)).flatten() {
            Some(Ok(texture)) => texture,
            Some(Err(reason)) => {
                overlay::failure(ui, projection.rect, capitalize(&reason.to_string()));
                continue;
            }
            None => continue,
        };
        let numbers = |input: &str| match value(node, input) {
            Some(&Literal::Numbers(_, [x, y, _])) => Vec2::new(x, y),
            _ => Vec2::ZERO,
        };
        let size = size_or_world(numbers("size"), checked.world.extent().into());
        let turn = Vec2::from_angle(numbers("direction").x.to_radians());
        let color = Color32::WHITE.gamma_multiply(numbers("opacity").x);
        let divisions = if matches!(projection.lens, Lens::Map(_)) { 1 } else { DIVISIONS };
        let side = divisions + 1;
        let share = |index: u32| Vec2::new((index % side) as f32, (index / side) as f32) / divisions as f32;
        let place = |index: u32| numbers("centre") + turn.rotate((share(index) - 0.5) * size);
        let points =
            Vec::from_iter((0..side * side).map(|index| projection.to_screen(projection.on_ground(place(index)))));
        let mut mesh = Mesh::with_texture(texture.id());
        for (index, point) in (0..).zip(&points) {
            mesh.vertices.push(Vertex {
                pos: point.unwrap_or_default(),
                uv: pos2(share(index).x, share(index).y),
                color,
            });
        }
        let corners = (0..side * divisions).filter(|index| index % side < divisions);
        for triangle in corners.flat_map(|at| [[at, at + 1, at + side], [at + 1, at + side + 1, at + side]]) {
            // There is no depth buffer here, so slopes that face away are left out, which hides most of what is hidden.
            if let [Some(a), Some(b), Some(c)] = triangle.map(|index| points[index as usize])
                && (b - a).x * (c - a).y > (b - a).y * (c - a).x
            {
                mesh.indices.extend(triangle);
            }
        }
        ui.painter_at(projection.rect).add(mesh);
    }
}
