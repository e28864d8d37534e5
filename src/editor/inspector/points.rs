//! Shows the editor for a polyline, on a map of the world with north up.

use eframe::egui::emath::RectTransform;
use eframe::egui::{self, Pos2, Rect, Sense, Stroke, Vec2, pos2};

use crate::document::{Value, World, shortest_decimal};
use crate::editor::theme;

/// Rows are `(east, south, 0, 0)`, in the order of the line.
pub fn ui(ui: &mut egui::Ui, rows: &[[f32; 4]], world: World) -> Option<Value> {
    let before: Vec<Pos2> = rows.iter().map(|row| pos2(row[0], row[1])).collect();
    let mut points = before.clone();
    let side = ui.available_width().min(280.0);
    let (area, response) = ui.allocate_exact_size(Vec2::splat(side), Sense::click_and_drag());
    let response = response.on_hover_text("Drag a point to move it. Click to add one, and right-click to remove one.");
    let land = Rect::from_center_size(Pos2::ZERO, world.extent().into());
    let shown = Rect::from_points(&points).union(land);
    let shown = Rect::from_center_size(shown.center(), Vec2::splat(shown.size().max_elem()));
    let to_screen = RectTransform::from_to(shown, area.shrink(7.0));
    // Round numbers, a few to a pixel.
    let per_metre = 10f32.powf((3.0 - shown.width().log10()).ceil());
    let place = |screen: Pos2| (shown.clamp(to_screen.inverse() * screen) * per_metre).round() / per_metre;
    let near = |screen: Pos2| before.iter().position(|&point| (to_screen * point).distance(screen) < 9.0);

    let memory = ui.id().with("point");
    let press = ui.input(|input| {
        input.pointer.press_origin().or(input.pointer.interact_pos()).filter(|_| input.pointer.primary_pressed())
    });
    if let Some(press) = press.filter(|_| response.hovered()) {
        let held = near(press).unwrap_or_else(|| {
            let index = cheapest_insertion(&points, place(press));
            points.insert(index, place(press));
            index
        });
        ui.data_mut(|data| data.insert_temp(memory, held));
    }
    let held = ui.data(|data| data.get_temp::<usize>(memory)).and_then(|held| points.get_mut(held));
    match (held, response.interact_pointer_pos()) {
        (Some(held), Some(pointer)) if response.dragged_by(egui::PointerButton::Primary) => *held = place(pointer),
        (_, Some(pointer)) if response.secondary_clicked() && before.len() > 2 => {
            if let Some(index) = near(pointer) {
                points.remove(index);
            }
        }
        _ => {}
    }

    let painter = ui.painter_at(area);
    painter.rect_filled(area, 3.0, theme::BACKDROP);
    painter.rect_filled(to_screen.transform_rect(land), 0.0, theme::CARD);
    painter.line(points.iter().map(|&point| to_screen * point).collect(), Stroke::new(1.5, theme::TEXT));
    for &point in &points {
        painter.circle_filled(to_screen * point, 4.0, theme::ACCENT);
    }
    (points != before).then(|| {
        Value::List(points.iter().map(|point| Value::tuple([point.x, point.y].map(shortest_decimal))).collect())
    })
}

/// Where in the line a new point lengthens it least: between two others, or at either end.
fn cheapest_insertion(points: &[Pos2], new: Pos2) -> usize {
    let detour = |index: usize| match (index.checked_sub(1).map(|last| points[last]), points.get(index)) {
        (Some(from), Some(&to)) => from.distance(new) + new.distance(to) - from.distance(to),
        (Some(end), None) | (None, Some(&end)) => end.distance(new),
        (None, None) => 0.0,
    };
    (0..=points.len()).min_by(|&a, &b| detour(a).total_cmp(&detour(b))).unwrap_or(0)
}
