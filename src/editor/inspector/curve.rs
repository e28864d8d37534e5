//! Shows the editor for a curve, which is a cubic Hermite spline through points that can be dragged.

use eframe::egui::emath::RectTransform;
use eframe::egui::{self, Pos2, Rect, Sense, Stroke, pos2, vec2};

use super::histogram;
use crate::document::{Value, shortest_decimal};
use crate::editor::theme;

/// Points keep this far apart, and so keep their order.
const LEAST_GAP: f32 = 0.001;

/// Rows are `(x, y, slope, 0)`, sorted by x. `histogram` holds sorted values to plot behind the curve, and the values
/// that lie at x = 0 and x = 1.
pub fn ui(ui: &mut egui::Ui, rows: &[[f32; 4]], histogram: Option<(&[f32], [f32; 2])>) -> Option<Value> {
    let before: Vec<Pos2> = rows.iter().map(|row| pos2(row[0], row[1])).collect();
    let mut points = before.clone();
    let (area, response) = ui.allocate_exact_size(
        vec2(ui.available_width(), if histogram.is_some() { 120.0 } else { 160.0 }),
        Sense::click_and_drag(),
    );
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Other, true, "Curve editor"));
    let response = response.on_hover_text("Drag a point to move it. Click to add one, and right-click to remove one.");
    // It shows the unit square, and any point beyond it. Up is up, so the plot is turned over.
    let bounds = Rect::from_points(&points).union(Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)));
    let plot = area.shrink(7.0);
    let to_screen = RectTransform::from_to(bounds, Rect::from_min_max(plot.left_bottom(), plot.right_top()));
    let place = |screen: Pos2| (bounds.clamp(to_screen.inverse() * screen) * 1e3).round() / 1e3;
    let near = |screen: Pos2| before.iter().position(|&point| (to_screen * point).distance(screen) < 9.0);

    let memory = ui.id().with("point");
    if let Some(press) = ui
        .input(|input| {
            input.pointer.press_origin().or(input.pointer.interact_pos()).filter(|_| input.pointer.primary_pressed())
        })
        .filter(|_| response.hovered())
    {
        let held = near(press).unwrap_or_else(|| {
            let index = points.partition_point(|point| point.x < place(press).x);
            points.insert(index, place(press));
            index
        });
        ui.data_mut(|data| data.insert_temp(memory, held));
    }
    let held = ui.data(|data| data.get_temp::<usize>(memory)).filter(|&held| held < points.len());
    if let (Some(held), Some(pointer)) =
        (held, response.interact_pointer_pos().filter(|_| response.dragged_by(egui::PointerButton::Primary)))
    {
        let left = held.checked_sub(1).map_or(f32::MIN, |last| points[last].x + LEAST_GAP);
        let right = points.get(held + 1).map_or(f32::MAX, |next| next.x - LEAST_GAP);
        points[held] = pos2(place(pointer).x.max(left).min(right), place(pointer).y);
    }
    if let Some(index) =
        response.interact_pointer_pos().and_then(near).filter(|_| response.secondary_clicked() && points.len() > 2)
    {
        points.remove(index);
    }

    let painter = ui.painter_at(area);
    painter.rect_filled(area, 3.0, theme::BACKDROP);
    for quarter in [0.0, 0.25, 0.5, 0.75, 1.0] {
        painter.line_segment(
            [to_screen * pos2(quarter, 0.0), to_screen * pos2(quarter, 1.0)],
            Stroke::new(1.0, theme::CARD),
        );
        painter.line_segment(
            [to_screen * pos2(0.0, quarter), to_screen * pos2(1.0, quarter)],
            Stroke::new(1.0, theme::CARD),
        );
    }
    if let Some((values, span)) = histogram {
        let unit = Rect::from_two_pos(to_screen * Pos2::ZERO, to_screen * pos2(1.0, 1.0));
        histogram::bars(&painter, unit, values, span, |_| theme::CONTROL);
    }
    let stroke = Stroke::new(1.5, theme::TEXT);
    for pair in rows.windows(2) {
        // A cubic with given slopes at its ends has its control points a third of the way along them.
        let from = pos2(pair[0][0], pair[0][1]);
        let to = pos2(pair[1][0], pair[1][1]);
        let third = (pair[1][0] - pair[0][0]) / 3.0;
        let controls = [from, from + vec2(1.0, pair[0][2]) * third, to - vec2(1.0, pair[1][2]) * third, to];
        painter.add(egui::epaint::CubicBezierShape::from_points_stroke(
            controls.map(|point| to_screen * point),
            false,
            egui::Color32::TRANSPARENT,
            stroke,
        ));
    }
    for (end, edge) in [(before[0], bounds.left()), (before[before.len() - 1], bounds.right())] {
        painter.line_segment([to_screen * end, to_screen * pos2(edge, end.y)], stroke);
    }
    for &point in &points {
        painter.circle_filled(to_screen * point, 4.0, theme::ACCENT);
    }
    (points != before).then(|| {
        Value::List(points.iter().map(|point| Value::tuple([point.x, point.y].map(shortest_decimal))).collect())
    })
}
