//! Draws and drags the handles of a node's centre, radius, size, heading and height.

use eframe::egui::{self, Align2, Stroke, vec2};
use glam::{Vec2, Vec3};

use super::knob::{KNOB_SPACING, KnobDrag, KnobShape, knob};
use super::projection::{Projection, raised};
use crate::document::{Handle, label_of};
use crate::editor::handles::{NodeHandles, NumberInput};
use crate::editor::state::EditorState;
use crate::editor::theme;

const LINE: Stroke = Stroke { width: 1.3, color: theme::ACCENT };
/// The length on the screen of a heading's arrow.
const ARROW_LENGTH: f32 = 80.0;

pub struct NumberDrag {
    /// As it was when the drag began.
    input: NumberInput,
    frame: NodeFrame,
    drag: KnobDrag,
}

/// Where a node lies, and how it is turned.
#[derive(Clone, Copy)]
struct NodeFrame {
    centre: Vec2,
    turn: Vec2,
}

pub fn ui(
    ui: &egui::Ui,
    state: &mut EditorState,
    projection: &Projection,
    handles: &NodeHandles,
    active: &mut Option<NumberDrag>,
) {
    let direction = handles.value(Handle::Direction).unwrap_or_default().x;
    let frame = NodeFrame { centre: handles.centre(), turn: Vec2::from_angle(direction.to_radians()) };
    for input in &handles.numbers {
        let Some((point, shape)) = draw(ui, state, projection, input, frame) else { continue };
        let lift = if input.handle == Handle::Height { KNOB_SPACING } else { 0.0 };
        let Some(at) = projection.to_screen(point).map(|at| at - vec2(0.0, lift)) else { continue };
        let name = label_of(&input.port.name, &input.port.label);
        let Some(response) = knob(ui, projection, at, shape, &name) else { continue };
        if let Some(drag) = KnobDrag::begin(&response, projection, point) {
            *active = Some(NumberDrag { input: input.clone(), frame, drag });
        }
        if response.hovered() || response.dragged() {
            let numbers =
                input.value.iter().flat_map(|value| value.to_array()).take(input.port.ty.components().unwrap_or(1));
            let numbers =
                Vec::from_iter(numbers.map(|number| format!("{number}{}", theme::unit_suffix(&input.port.unit))));
            projection.label(ui, at + vec2(16.0, 0.0), Align2::LEFT_CENTER, format!("{name}  {}", numbers.join(", ")));
        }
    }
    match active.as_ref().and_then(|own| Some((own, own.drag.travel(ui)?))) {
        Some((own, travel)) => {
            if let Some((value, grain)) = own.value_after(travel) {
                own.input.write(&mut state.session, value, grain);
            }
        }
        None => *active = None,
    }
}

/// Draws what the input stands for. Returns where its knob goes.
fn draw(
    ui: &egui::Ui,
    state: &EditorState,
    projection: &Projection,
    input: &NumberInput,
    NodeFrame { centre, turn }: NodeFrame,
) -> Option<(Vec3, KnobShape)> {
    let middle = projection.on_ground(centre);
    match input.handle {
        Handle::Centre => Some((middle, KnobShape::Dot)),
        Handle::Radius => {
            let radius = input.value?.x;
            projection.drape_circle(ui, centre, radius, LINE);
            // The knob goes to a part of the circle that is on the screen, and off the line of a heading.
            let around = (0..16u8).map(|step| Vec2::from_angle((22.5 * f32::from(step) + 45.0).to_radians()));
            let mut points = around.map(|way| projection.on_ground(centre + turn.rotate(way) * radius));
            let is_shown =
                |&point: &Vec3| projection.to_screen(point).is_some_and(|at| projection.rect.shrink(40.0).contains(at));
            points.find(is_shown).map(|point| (point, KnobShape::Square))
        }
        Handle::Size => {
            let size = size_or_world(input.value?, state.session.document().world.extent().into());
            projection.drape_rectangle(ui, centre, size, turn, LINE);
            Some((projection.on_ground(centre + turn.rotate(0.5 * size)), KnobShape::Square))
        }
        Handle::Heading | Handle::Direction => {
            let way = Vec2::from_angle((input.value?.x - zero_angle(input.handle)).to_radians());
            let tip = middle + raised(way, 0.0) * ARROW_LENGTH * projection.scale_at(middle);
            projection.line(ui, [middle, tip].into_iter(), LINE);
            Some((tip, KnobShape::Diamond))
        }
        Handle::Height => {
            let fitted = || Some(state.fitted_line(&input.node)?.stations[0].level);
            let top = raised(centre, input.value.map(|value| value.x).or_else(fitted).unwrap_or(middle.y));
            projection.line(ui, [middle, top].into_iter(), LINE);
            Some((top, KnobShape::UpAndDown))
        }
        Handle::Width | Handle::Path(_) | Handle::Outline(_) => None,
    }
}

/// A size of 0 spans the world.
pub fn size_or_world(size: Vec2, world: Vec2) -> Vec2 {
    Vec2::select(size.cmpgt(Vec2::ZERO), size, world)
}

/// The value that it has when it points east.
fn zero_angle(handle: Handle) -> f32 {
    if handle == Handle::Heading { 90.0 } else { 0.0 }
}

impl NumberDrag {
    /// The input's new value, and the grain to round it to.
    fn value_after(&self, travel: egui::Vec2) -> Option<(Vec2, f32)> {
        let NodeFrame { centre, turn } = self.frame;
        let grain = self.drag.grain();
        if self.input.handle == Handle::Height {
            return Some((Vec2::splat(self.drag.start.y + self.drag.rise(travel)), 0.5 * grain));
        }
        let offset = self.drag.level_place(travel)? - centre;
        Some(match self.input.handle {
            Handle::Centre => (centre + offset, grain),
            Handle::Radius => (Vec2::splat(offset.length().max(grain)), grain),
            Handle::Size => ((2.0 * (turn * Vec2::new(1.0, -1.0)).rotate(offset).abs()).max(Vec2::splat(grain)), grain),
            handle => {
                let lowest = self.input.port.range.map_or(0.0, |[low, _]| low as f32);
                let angle = offset.to_angle().to_degrees() + zero_angle(handle);
                (Vec2::splat((angle - lowest).rem_euclid(360.0) + lowest), 1.0)
            }
        })
    }
}
