//! Plots a path's heights against its length, over the ground. Dragging a point up or down gives it a height.

use eframe::egui::emath::RectTransform;
use eframe::egui::{
    self, Align2, Color32, FontId, Mesh, Pos2, Rect, Sense, Stroke, WidgetInfo, WidgetType, pos2, vec2,
};

use crate::editor::edits::values::round_to_grain;
use crate::editor::handles::{PathInput, PointIndex};
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::raster::layout::PathPoint;

const HEIGHT: f32 = 110.0;

/// Each position is a distance along the path and a height.
struct Profile {
    ground: Vec<Pos2>,
    /// The line as the node has fitted it, or else straight between the points that have heights.
    line: Vec<Pos2>,
    points: Vec<Pos2>,
}

impl Profile {
    fn of(state: &EditorState, input: &PathInput, path: usize) -> Self {
        let drawn = &input.paths[path];
        let place_points = |knots: &[usize], otherwise: &[Pos2]| {
            let place = |(&knot, point): (&usize, &PathPoint)| {
                pos2(otherwise[knot].x, point.height.unwrap_or(otherwise[knot].y))
            };
            Vec::from_iter(knots.iter().zip(drawn).map(place))
        };
        if let Some(fitted) = state.fitted_line(&input.node).filter(|line| line.knots.len() == drawn.len()) {
            let along = fitted.along();
            let line = Vec::from_iter(along.iter().zip(&fitted.stations).map(|(&at, station)| pos2(at, station.level)));
            let ground = along.iter().zip(&fitted.stations).map(|(&at, station)| pos2(at, station.ground)).collect();
            return Self { ground, points: place_points(&fitted.knots, &line), line };
        }
        let curve = input.curve(path);
        let on_ground = |(at, &place)| pos2(at, state.ground.at(place));
        let ground = Vec::from_iter(curve.along().into_iter().zip(&curve.places).map(on_ground));
        let points = place_points(&curve.knots, &ground);
        let line = points.iter().zip(drawn).filter(|(_, point)| point.height.is_some()).map(|(&at, _)| at).collect();
        Self { ground, line, points }
    }

    /// What the plot spans, with the highest at its top.
    fn bounds(&self) -> Rect {
        let all = Rect::from_points(&[&self.ground[..], &self.line, &self.points].concat());
        let margin = (0.15 * all.height()).max(0.004 * all.width()).max(0.01);
        Rect { min: pos2(0.0, all.max.y + margin), max: pos2(all.max.x.max(1e-3), all.min.y - margin) }
    }

    fn steepest_degrees(&self) -> f32 {
        let slope = |pair: &[Pos2]| (pair[1].y - pair[0].y).abs().atan2(pair[1].x - pair[0].x).to_degrees();
        self.line.windows(2).map(slope).fold(0.0, f32::max)
    }
}

pub fn ui(ui: &mut egui::Ui, state: &mut EditorState, input: &PathInput, path: usize) {
    let profile = Profile::of(state, input, path);
    let (area, plot) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT), Sense::hover());
    plot.on_hover_text("The heights along the line. Drag a point to give it a height, and right-click it to free it.");
    // The axes hold still during a drag, or the point would run away from the pointer.
    let memory = ui.id().with("profile bounds");
    let held = ui.data(|data| data.get_temp::<Rect>(memory)).filter(|_| ui.input(|input| input.pointer.any_down()));
    let bounds = held.unwrap_or_else(|| profile.bounds());
    ui.data_mut(|data| data.insert_temp(memory, bounds));
    let to_screen = RectTransform::from_to(bounds, area.shrink2(vec2(8.0, 2.0)));

    let painter = ui.painter_at(area);
    painter.rect_filled(area, 3.0, theme::BACKDROP);
    let mut ground = Mesh::default();
    for (index, top) in (0..).zip(profile.ground.iter().map(|&at| to_screen * at)) {
        ground.colored_vertex(top, theme::CONTROL);
        ground.colored_vertex(pos2(top.x, area.bottom().max(top.y)), theme::CONTROL);
        if index > 0 {
            ground.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
            ground.add_triangle(2 * index - 1, 2 * index, 2 * index + 1);
        }
    }
    painter.add(ground);
    painter.line(profile.line.iter().map(|&at| to_screen * at).collect(), Stroke::new(1.5, theme::ACCENT));
    let quantity = |metres: f32| theme::format_quantity(metres, bounds.min.y - bounds.max.y, "m");
    let length = theme::format_quantity(bounds.max.x, bounds.max.x, "m");
    for (anchor, text) in [
        (Align2::LEFT_TOP, quantity(bounds.min.y)),
        (Align2::LEFT_BOTTOM, quantity(bounds.max.y)),
        (Align2::RIGHT_BOTTOM, format!("{length} long, {:.1}° at most", profile.steepest_degrees())),
    ] {
        painter.text(anchor.pos_in_rect(&area.shrink(3.0)), anchor, text, FontId::proportional(10.5), theme::DIM);
    }

    for (index, (&position, &point)) in profile.points.iter().zip(&input.paths[path]).enumerate() {
        let at = PointIndex { path, point: index };
        let centre = area.clamp(to_screen * position);
        let id = ui.id().with(("profile point", index));
        let response = ui.interact(Rect::from_center_size(centre, vec2(14.0, 16.0)), id, Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, format!("Profile point {}", index + 1)));
        if response.is_pointer_button_down_on() || response.clicked() {
            state.path_editing.turn_to(Some(input));
            state.path_editing.selected = Some(at);
        }
        if response.secondary_clicked() {
            input.set_point(&mut state.session, at, PathPoint { height: None, ..point });
        } else if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
            let height =
                round_to_grain((to_screen.inverse() * pointer).y.into(), (1.0 / to_screen.scale().y.abs()).into());
            input.set_point(&mut state.session, at, PathPoint { height: Some(height as f32), ..point });
        }
        let is_selected = state.path_editing.selected == Some(at) && input.is_named(&state.path_editing.input);
        let color = if is_selected || response.hovered() { Color32::WHITE } else { theme::ACCENT };
        painter.circle(
            centre,
            4.0,
            if point.height.is_some() { color } else { theme::BACKDROP },
            Stroke::new(1.3, color),
        );
    }
}
