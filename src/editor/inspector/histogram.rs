//! Plots a histogram of the values that a constraint meets on the terrain, behind the range that it allows.

use eframe::egui::emath::smart_aim::best_in_range_f64;
use eframe::egui::{
    self, Align2, Color32, FontId, Painter, Rect, Sense, Stroke, Ui, WidgetInfo, WidgetType, pos2, vec2,
};

use crate::document::InputPort;
use crate::editor::theme;

const BARS: usize = 56;
const HEIGHT: f32 = 58.0;

/// Draws how many of the sorted `values` fall in each slice of `span`. `color` is given the value in a slice's middle.
pub fn bars(painter: &Painter, rect: Rect, values: &[f32], span: [f32; 2], color: impl Fn(f32) -> Color32) {
    let edge = |bar: f32| egui::lerp(span[0]..=span[1], bar / BARS as f32);
    let below = |bar: usize| values.partition_point(|&value| value < edge(bar as f32));
    let counts: Vec<usize> = (0..BARS).map(|bar| below(bar + 1).abs_diff(below(bar))).collect();
    let most = counts.iter().copied().max().unwrap_or(0).max(1);
    for (bar, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
        // By the root of the count, so that a sea of one value does not flatten all the rest.
        let height = (rect.height() * (count as f32 / most as f32).sqrt()).max(1.0);
        let [left, right] = [bar, bar + 1].map(|edge| egui::lerp(rect.x_range(), edge as f32 / BARS as f32));
        painter.rect_filled(
            Rect::from_min_max(pos2(left, rect.bottom() - height), pos2(right - 1.0, rect.bottom())),
            0.0,
            color(edge(bar as f32 + 0.5)),
        );
    }
}

/// A range whose ends can be dragged. One that runs backwards wraps around, as compass directions do.
pub fn range(ui: &mut Ui, port: &InputPort, values: Option<&[f32]>, ends: [f64; 2], softness: f32) -> Option<[f64; 2]> {
    let (area, response) = ui.allocate_exact_size(vec2(ui.available_width(), HEIGHT + 14.0), Sense::DRAG);
    let plot = area.with_max_y(area.top() + HEIGHT);
    let painter = ui.painter_at(area.expand(1.0));
    painter.rect_filled(plot, 3.0, theme::BACKDROP);
    let values = values.filter(|values| !values.is_empty())?;
    let plot = plot.shrink2(vec2(5.0, 0.0));
    let low = values[0];
    let high = values[values.len() - 1];
    let margin = if high > low { 0.03 * (high - low) } else { 1.0 };
    let span = [low - margin, high + margin];
    let x_of = |value: f64| egui::remap_clamp(value as f32, span[0]..=span[1], plot.x_range());
    let value_at = |x: f32| f64::from(egui::remap_clamp(x, plot.x_range(), span[0]..=span[1]));

    let mut moved = ends;
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged_by(egui::PointerButton::Primary))
    {
        if response.drag_started() {
            let [first, second] = ends.map(|end| pointer.x - x_of(end));
            ui.data_mut(|data| {
                data.insert_temp(response.id, usize::from(second.abs() < first.abs() || first == second && first > 0.0))
            });
        }
        let [least, most] = port.limits.unwrap_or([f64::MIN, f64::MAX]);
        let held: usize = ui.data(|data| data.get_temp(response.id)).unwrap_or(0);
        moved[held] = best_in_range_f64(value_at(pointer.x - 1.0), value_at(pointer.x + 1.0)).clamp(least, most);
    }

    let step = |end: f64, value: f32| {
        let is_open = port.limits.is_some_and(|[least, most]| end <= least || end >= most);
        let t = (0.5 + (value - end as f32) / softness.max(1e-9)).clamp(0.0, 1.0);
        if is_open { f32::from(port.limits.is_some_and(|[least, _]| end <= least)) } else { t * t * (3.0 - 2.0 * t) }
    };
    let wraps = moved[0] > moved[1] && port.limits == Some([0.0, 360.0]);
    let allowed =
        |value: f32| if wraps { f32::max } else { f32::min }(step(moved[0], value), 1.0 - step(moved[1], value));
    let fill = ui.visuals().selection.bg_fill.lerp_to_gamma(Color32::WHITE, 0.15);
    bars(&painter, plot.with_min_y(plot.top() + 8.0), values, span, |value| {
        theme::CONTROL.lerp_to_gamma(fill, allowed(value))
    });
    let outline = (0..=plot.width() as u16).map(|x| plot.left() + f32::from(x));
    let outline =
        outline.map(|x| pos2(x, egui::lerp(plot.bottom() - 1.0..=plot.top() + 4.0, allowed(value_at(x) as f32))));
    painter.line(outline.collect(), Stroke::new(1.0, theme::TEXT));
    for x in moved.map(x_of) {
        painter.vline(x, plot.y_range(), Stroke::new(1.0, theme::ACCENT));
        painter.rect_filled(Rect::from_center_size(pos2(x, plot.center().y), vec2(6.0, 16.0)), 2.0, theme::ACCENT);
    }
    let share = 100.0 * values.iter().map(|&value| allowed(value)).sum::<f32>() / values.len() as f32;
    let summary = format!("{share:.0}% of the world");
    let [low, high] = [low, high].map(|end| theme::format_quantity(end, span[1] - span[0], &port.unit));
    let labels = [(Align2::LEFT_BOTTOM, &low), (Align2::RIGHT_BOTTOM, &high), (Align2::CENTER_BOTTOM, &summary)];
    for (anchor, text) in labels.into_iter().take(if area.width() > 200.0 { 3 } else { 2 }) {
        painter.text(anchor.pos_in_rect(&area), anchor, text, FontId::proportional(11.0), theme::DIM);
    }
    response.widget_info(|| {
        WidgetInfo::labeled(
            WidgetType::Other,
            true,
            format!("Histogram of {} from {low} to {high}: {summary}", port.name),
        )
    });
    response.on_hover_cursor(egui::CursorIcon::ResizeHorizontal);
    (moved != ends).then_some(moved)
}
