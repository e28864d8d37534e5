//! Lets the artist drag the sun: on a dial of the sky as seen from above, or anywhere with Ctrl held.

use eframe::egui::{self, Align2, FontId, Rect, Sense, Stroke, Vec2, WidgetInfo, WidgetType, vec2};

use crate::editor::edits::layers;
use crate::editor::state::EditorState;
use crate::editor::theme;

const RADIUS: f32 = 27.0;
const LOWEST: f64 = -2.0;

/// Shows the dial, turned so that the camera's heading points up.
pub fn dial(ui: &egui::Ui, viewport: Rect, state: &mut EditorState) {
    let (Some([mut azimuth, mut elevation]), Some(camera)) = (layers::sun_angles(&state.session), state.session.camera)
    else {
        return;
    };
    let centre = viewport.right_top() + vec2(-RADIUS - 14.0, RADIUS + 14.0);
    let response =
        ui.interact(Rect::from_center_size(centre, Vec2::splat(2.0 * RADIUS + 12.0)), ui.id().with("sun"), Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, "Sun dial"));
    if let Some(offset) = response.interact_pointer_pos().filter(|_| response.dragged()).map(|pointer| pointer - centre)
    {
        azimuth = f64::from(offset.x.atan2(-offset.y).to_degrees() + camera.heading).round().rem_euclid(360.0);
        elevation = f64::from(90.0 * (1.0 - offset.length() / RADIUS)).max(2.0).round();
        layers::set_sun_angles(&mut state.session, [azimuth, elevation]);
    }
    let towards = |compass: f32| Vec2::angled((compass - camera.heading - 90.0).to_radians());
    let painter = ui.painter_at(viewport);
    painter.circle_filled(centre, RADIUS + 7.0, theme::BACKDROP.gamma_multiply(0.7));
    for ring in [1.0, 0.5] {
        painter.circle_stroke(centre, RADIUS * ring, Stroke::new(1.0, theme::DIM.gamma_multiply(0.6 * ring)));
    }
    painter.text(
        centre + towards(0.0) * (RADIUS - 7.0),
        Align2::CENTER_CENTER,
        "N",
        FontId::proportional(10.0),
        theme::TEXT,
    );
    let sun = centre + towards(azimuth as f32) * RADIUS * (1.0 - elevation.clamp(0.0, 90.0) as f32 / 90.0);
    painter.line_segment([centre, sun], Stroke::new(1.0, theme::ACCENT.gamma_multiply(0.5)));
    painter.circle_filled(sun, if response.hovered() || response.dragged() { 6.5 } else { 5.0 }, theme::ACCENT);
    response.on_hover_text(format!("The sun: {azimuth:.0}° from north, {elevation:.0}° up. Drag it."));
}

pub fn drag(state: &mut EditorState, by: Vec2) {
    if let Some([azimuth, elevation]) = layers::sun_angles(&state.session).filter(|_| by != Vec2::ZERO) {
        let across = 0.4 * f64::from(by.x);
        let up = -0.2 * f64::from(by.y);
        layers::set_sun_angles(
            &mut state.session,
            [(azimuth + across).rem_euclid(360.0), (elevation + up).clamp(LOWEST, 90.0)],
        );
    }
}
