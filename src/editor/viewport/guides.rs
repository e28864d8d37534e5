//! Draws the aids to judging size: the world's outline, a scale bar, a measuring line and a figure of human height.

use eframe::egui::{self, Align2, Color32, PointerButton, Response, Shape, Stroke, WidgetInfo, WidgetType, vec2};
use glam::{Vec2, Vec3, Vec3Swizzles};

use super::knob::{KnobDrag, KnobShape, knob};
use super::overlay;
use super::projection::{Lens, Projection};
use crate::editor::state::EditorState;
use crate::editor::theme;

const FIGURE_HEIGHT: f32 = 1.8;
const WHITE: Stroke = Stroke { width: 1.3, color: Color32::WHITE };

#[derive(Default)]
pub struct Guides {
    /// The two ends of the measuring line.
    measured: Option<[Vec3; 2]>,
    figure: Option<Vec2>,
    figure_drag: Option<KnobDrag>,
}

impl Guides {
    /// With `is_laying_out`, the outline and the scale bar are shown even if the artist has not asked for them.
    pub fn ui(
        &mut self,
        ui: &mut egui::Ui,
        land: &Response,
        state: &EditorState,
        projection: &Projection,
        is_laying_out: bool,
    ) {
        let options = &state.view_options;
        if options.shows_outline || is_laying_out {
            let world = state.session.document().world.extent().into();
            projection.drape_rectangle(
                ui,
                Vec2::ZERO,
                world,
                Vec2::X,
                Stroke::new(1.0, Color32::from_white_alpha(150)),
            );
        }
        if options.shows_scale_bar || is_laying_out {
            scale_bar(ui, projection);
        }
        if options.shows_figure {
            self.figure(ui, projection);
        } else {
            self.figure = None;
        }
        if options.is_measuring {
            self.measure(ui, land, projection);
        } else {
            self.measured = None;
        }
    }

    fn measure(&mut self, ui: &mut egui::Ui, land: &Response, projection: &Projection) {
        if land.dragged_by(PointerButton::Primary) {
            let ends = ui.input(|input| [input.pointer.press_origin(), input.pointer.interact_pos()]);
            let [from, to] = ends.map(|end| projection.ground_under(end?));
            self.measured = from.zip(to).map(Into::into).or(self.measured);
        }
        let Some([from, to]) = self.measured else { return };
        projection.drape_sides(ui, &[from.xz(), to.xz()], Stroke::new(1.0, Color32::from_white_alpha(120)));
        projection.line(ui, [from, to].into_iter(), WHITE);
        for end in [from, to].into_iter().filter_map(|end| projection.to_screen(end)) {
            ui.painter_at(projection.rect).circle_filled(end, 3.0, Color32::WHITE);
        }
        let run = from.xz().distance(to.xz());
        let rise = to.y - from.y;
        let [across, up] = [run, rise.abs()].map(|metres| theme::format_quantity(metres, run, "m"));
        let way = if rise < 0.0 { "down" } else { "up" };
        let slope = rise.abs() / run.max(1e-9);
        let text = format!("{across} across, {up} {way}, {:.1}° or {:.0}%", slope.atan().to_degrees(), 100.0 * slope);
        overlay::corner(ui, projection.rect, Align2::LEFT_BOTTOM, |ui| ui.label(text));
    }

    /// It starts on the ground in the middle of the picture, or as near below that as there is any.
    fn figure(&mut self, ui: &egui::Ui, projection: &Projection) {
        let rect = projection.rect;
        let mut down_the_middle =
            (0..10u8).map(|step| rect.center().lerp(rect.center_bottom(), f32::from(step) / 10.0));
        self.figure = self.figure.or_else(|| down_the_middle.find_map(|at| projection.ground_under(at)).map(Vec3::xz));
        match self.figure_drag.as_ref().and_then(|drag| Some((drag, drag.travel(ui)?))) {
            Some((drag, travel)) => self.figure = drag.ground_place(travel).or(self.figure),
            None => self.figure_drag = None,
        }
        let Some(feet) = self.figure.map(|place| projection.on_ground(place)) else { return };
        let Some(base) = projection.to_screen(feet) else { return };
        let top = projection.to_screen(feet + Vec3::Y * FIGURE_HEIGHT).unwrap_or(base);
        let across = FIGURE_HEIGHT / projection.scale_at(feet);
        // In units of its height, to the right and up. From above it is only a dot.
        let at = |[right, up]: [f32; 2]| base + vec2(right * across, 0.0) + (top - base) * up;
        let painter = ui.painter_at(rect);
        let limbs = [
            ([0.0, 0.81], [0.0, 0.48], 0.2),
            ([-0.05, 0.5], [-0.07, 0.0], 0.085),
            ([0.05, 0.5], [0.07, 0.0], 0.085),
            ([-0.11, 0.81], [-0.16, 0.44], 0.055),
            ([0.11, 0.81], [0.16, 0.44], 0.055),
            ([0.0, 0.8], [0.0, 0.9], 0.06),
        ];
        for (from, to, width) in limbs {
            painter.add(Shape::line_segment([at(from), at(to)], Stroke::new(width * across, theme::ERROR)));
        }
        painter.circle_filled(at([0.0, 0.935]), 0.065 * across, theme::ERROR);
        if across < 12.0 {
            painter.circle_stroke(base.lerp(top, 0.5), 10.0, WHITE);
        }
        let below = base + vec2(0.0, 20.0);
        if let Some(response) = knob(ui, projection, below, KnobShape::Dot, "Figure") {
            projection.label(ui, below + vec2(14.0, 0.0), Align2::LEFT_CENTER, format!("{FIGURE_HEIGHT} m"));
            self.figure_drag = KnobDrag::begin(&response, projection, feet).or(self.figure_drag.take());
        }
    }
}

/// In 3D it holds for the ground in the middle of the picture.
fn scale_bar(ui: &egui::Ui, projection: &Projection) {
    let Some(middle) = projection.ground_under(projection.rect.center()) else { return };
    let scale = projection.scale_at(middle);
    let length = theme::round_step(60.0 * scale);
    let end = projection.rect.center_bottom() + vec2(0.5 * length / scale, -14.0);
    let start = end - vec2(length / scale, 0.0);
    let ticked = vec![start - vec2(0.0, 5.0), start, end, end - vec2(0.0, 5.0)];
    for stroke in [Stroke::new(3.2, Color32::from_black_alpha(140)), WHITE] {
        ui.painter_at(projection.rect).line(ticked.clone(), stroke);
    }
    let amount = if length < 1000.0 {
        theme::format_quantity(length, 100.0 * length, "m")
    } else {
        format!("{} km", length / 1000.0)
    };
    let text =
        format!("{amount}{}", if matches!(projection.lens, Lens::Perspective(_)) { " at the centre" } else { "" });
    let bar = ui.interact(egui::Rect::from_two_pos(ticked[0], end), ui.id().with("scale bar"), egui::Sense::hover());
    bar.widget_info(|| WidgetInfo::labeled(WidgetType::Label, true, format!("Scale {text}")));
    projection.label(ui, start.lerp(end, 0.5) - vec2(0.0, 9.0), Align2::CENTER_BOTTOM, text.clone());
}
