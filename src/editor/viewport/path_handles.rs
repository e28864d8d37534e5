//! Draws a node's paths and outlines on the land, and lets the artist add, drag, insert and delete their points.

use eframe::egui::{self, Align2, Color32, PointerButton, Pos2, Response, Stroke, vec2};
use glam::{Vec2, Vec3, Vec3Swizzles};

use super::knob::{KNOB_SPACING, KnobDrag, KnobShape, knob};
use super::projection::{Projection, raised};
use crate::editor::edits::values::round_to_grain;
use crate::editor::handles::{Drawing, PathInput, PointIndex};
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::raster::layout::PathPoint;

const LINE: Stroke = Stroke { width: 1.8, color: theme::ACCENT };
const FAINT: Stroke = Stroke { width: 1.0, color: Color32::from_rgba_premultiplied(150, 150, 150, 150) };
/// Of points that are closer than this on the screen, only the first has a knob.
const CROWDED: f32 = 8.0;

#[derive(Clone, Copy)]
enum DraggedPart {
    Place,
    Height,
    Width,
    /// The place of the whole path.
    All,
}

pub struct PointDrag {
    /// As it was when the drag began, but with any point that the drag inserted.
    input: PathInput,
    at: PointIndex,
    part: DraggedPart,
    drag: KnobDrag,
}

pub struct PathHandles<'a> {
    pub ui: &'a egui::Ui,
    pub state: &'a mut EditorState,
    pub projection: &'a Projection,
    pub active: &'a mut Option<PointDrag>,
}

fn rounded(metres: f32, grain: f32) -> f32 {
    round_to_grain(metres.into(), grain.into()) as f32
}

impl PathHandles<'_> {
    /// `land` is the response of the picture itself, on which new points are clicked.
    pub fn show(&mut self, inputs: &[PathInput], land: &Response) {
        for input in inputs {
            let is_active = input.is_named(&self.state.path_editing.input);
            let drawing = self.state.path_editing.drawing.filter(|_| is_active);
            let is_replaced = drawing == Some(Drawing::Begin) && (input.is_default || !input.holds_several());
            for path in (0..input.paths.len()).filter(|_| !is_replaced) {
                self.line_and_insertions(input, path, drawing.is_none());
                self.points(input, path);
            }
            if let Some(at) = self.state.path_editing.selected.filter(|_| is_active && !is_replaced) {
                self.height_and_width(input, at);
            }
            if let Some(drawing) = drawing {
                self.draw(input, drawing, land);
            }
        }
        match self.active.as_ref().and_then(|own| Some((own, own.drag.travel(self.ui)?))) {
            Some((own, travel)) => _ = own.apply(self.state, travel),
            None => *self.active = None,
        }
    }

    fn position_of(&self, input: &PathInput, point: PathPoint) -> Vec3 {
        let height = point.height.filter(|_| input.has_heights());
        height.map_or_else(|| self.projection.on_ground(point.place), |height| raised(point.place, height))
    }

    fn knob(&self, input: &PathInput, at: Pos2, shape: KnobShape, what: &str, index: PointIndex) -> Option<Response> {
        let curve = if input.holds_several() { format!(" of curve {}", index.path + 1) } else { String::new() };
        let name = format!("{} {what} {}{curve}", input.port.name, index.point + 1);
        knob(self.ui, self.projection, at, shape, &name)
    }

    fn select(&mut self, input: &PathInput, at: PointIndex) {
        self.state.path_editing.turn_to(Some(input));
        self.state.path_editing.selected = Some(at);
    }

    fn begin(&mut self, response: &Response, input: &PathInput, at: PointIndex, part: DraggedPart, start: Vec3) {
        if let Some(drag) = KnobDrag::begin(response, self.projection, start) {
            self.select(input, at);
            *self.active = Some(PointDrag { input: input.clone(), at, part, drag });
        }
    }

    /// Draws the line, with a small knob in the middle of each span. Where the node has fitted it to the land, that
    /// line is the heavier.
    fn line_and_insertions(&mut self, input: &PathInput, path: usize, can_insert: bool) {
        let curve = input.curve(path);
        let fitted = self.state.fitted_line(&input.node).filter(|line| line.knots.len() == curve.knots.len());
        if let Some(line) = &fitted {
            let stations = line.stations.iter().map(|station| raised(station.place, station.level));
            self.projection.line(self.ui, stations, LINE);
        }
        self.projection.drape(self.ui, curve.places.iter().copied(), if fitted.is_some() { FAINT } else { LINE });
        let on_screen = |index: usize| self.projection.to_screen(self.projection.on_ground(curve.places[index]));
        let spans = Vec::from_iter(curve.knots.windows(2).map(|ends| {
            let middle = curve.places[(ends[0] + ends[1]) / 2].midpoint(curve.places[(ends[0] + ends[1]).div_ceil(2)]);
            let length = on_screen(ends[0]).zip(on_screen(ends[1])).map_or(f32::MAX, |(from, to)| from.distance(to));
            (length > 1.6 * KNOB_SPACING).then_some(middle)
        }));
        for (span, middle) in spans.into_iter().enumerate().filter_map(|(span, middle)| Some((span, middle?))) {
            let start = self.projection.on_ground(middle);
            let at = PointIndex { path, point: span + 1 };
            let shown = self.projection.to_screen(start).filter(|_| can_insert);
            let Some(response) =
                shown.and_then(|on_screen| self.knob(input, on_screen, KnobShape::SmallDot, "before", at))
            else {
                continue;
            };
            if response.clicked() || response.drag_started_by(PointerButton::Primary) {
                let mut longer = input.clone();
                let grain = self.projection.scale_at(start);
                let points = &input.paths[path];
                let widths = [span, (span + 1) % points.len()].map(|index| points[index].width);
                // Between two points of their own widths, the node's width would pinch the line.
                let either = |width: Option<f32>| width.or(input.width).unwrap_or(1.0);
                let width = widths[0].or(widths[1]).map(|_| either(widths[0]).midpoint(either(widths[1])));
                let place = middle.map(|metres| rounded(metres, grain));
                longer.paths[path].insert(at.point, PathPoint { place, height: None, width });
                input.edit(&mut self.state.session, |paths| paths.clone_from(&longer.paths));
                self.select(input, at);
                self.begin(&response, &longer, at, DraggedPart::Place, start);
            }
        }
    }

    fn points(&mut self, input: &PathInput, path: usize) {
        let mut last_shown: Option<Pos2> = None;
        for (index, &point) in input.paths[path].iter().enumerate() {
            let at = PointIndex { path, point: index };
            let editing = &self.state.path_editing;
            let is_selected = editing.selected == Some(at) && input.is_named(&editing.input);
            let position = self.position_of(input, point);
            let Some(on_screen) = self.projection.to_screen(position) else { continue };
            if !is_selected && last_shown.is_some_and(|last| last.distance(on_screen) < CROWDED) {
                continue;
            }
            last_shown = Some(on_screen);
            self.projection.line(self.ui, [position, self.projection.on_ground(point.place)].into_iter(), FAINT);
            let shape = match index {
                _ if is_selected => KnobShape::SelectedDot,
                0 if !input.is_closed => KnobShape::Square,
                _ => KnobShape::Dot,
            };
            let Some(response) = self.knob(input, on_screen, shape, "point", at) else { continue };
            if let Some(height) = point.height.filter(|_| input.has_heights()) {
                self.projection.label(self.ui, on_screen + vec2(0.0, 13.0), Align2::CENTER_TOP, format!("{height} m"));
            }
            if response.secondary_clicked() {
                input.remove_point(&mut self.state.session, at);
                self.state.path_editing.selected = None;
            } else if response.clicked() {
                self.select(input, at);
            }
            let moves_all = self.ui.input(|input| input.modifiers.shift);
            self.begin(&response, input, at, if moves_all { DraggedPart::All } else { DraggedPart::Place }, position);
        }
    }

    /// The two further knobs of the selected point. Right-clicking one takes the point's own value away.
    fn height_and_width(&mut self, input: &PathInput, at: PointIndex) {
        let Some(point) = input.get(at) else { return };
        let position = self.position_of(input, point);
        let Some(centre) = self.projection.to_screen(position) else { return };
        let above = centre - vec2(0.0, KNOB_SPACING);
        if let Some(response) =
            input.has_heights().then(|| self.knob(input, above, KnobShape::UpAndDown, "height", at)).flatten()
        {
            if response.secondary_clicked() {
                input.set_point(&mut self.state.session, at, PathPoint { height: None, ..point });
            }
            self.begin(&response, input, at, DraggedPart::Height, position);
        }
        let Some(width) = input.width.map(|width| point.width.unwrap_or(width)) else { return };
        let points = &input.paths[at.path];
        let ahead = points[(at.point + 1).min(points.len() - 1)].place - points[at.point.saturating_sub(1)].place;
        let aside = raised(ahead.try_normalize().unwrap_or(Vec2::NEG_Y).perp(), 0.0);
        self.projection.line(self.ui, [-0.5, 0.5].map(|half| position + aside * half * width).into_iter(), LINE);
        // The knob goes on the side that is lower on the screen, away from the height's.
        let reach = (0.5 * width).max(1.3 * KNOB_SPACING * self.projection.scale_at(position));
        let ends = [reach, -reach].map(|reach| position + aside * reach);
        let shown = ends.into_iter().filter_map(|end| Some((end, self.projection.to_screen(end)?)));
        let Some((end, on_screen)) = shown.max_by(|a, b| a.1.y.total_cmp(&b.1.y)) else { return };
        let Some(response) = self.knob(input, on_screen, KnobShape::Diamond, "width", at) else { return };
        if response.hovered() || response.dragged() {
            self.projection.label(
                self.ui,
                on_screen + vec2(16.0, 0.0),
                Align2::LEFT_CENTER,
                format!("Width  {width} m"),
            );
        }
        if response.secondary_clicked() {
            input.set_point(&mut self.state.session, at, PathPoint { width: None, ..point });
        }
        self.begin(&response, input, at, DraggedPart::Width, end);
    }

    fn draw(&mut self, input: &PathInput, drawing: Drawing, land: &Response) {
        if land.secondary_clicked() {
            self.state.path_editing.drawing = None;
        }
        let Some(pointer) = land.hover_pos() else { return };
        self.ui.ctx().set_cursor_icon(egui::CursorIcon::Crosshair);
        // Past the edge of a cut block there is no ground, and a line may still run out there.
        let under = self.projection.ground_under(pointer).or_else(|| self.projection.level_under(pointer, 0.0));
        let Some(spot) = under else { return };
        let path = if let Drawing::Extend(path) = drawing { input.paths.get(path) } else { None };
        if let Some(last) = path.and_then(|points| points.last()) {
            self.projection.drape_sides(self.ui, &[last.place, spot.xz()], FAINT);
        }
        if land.clicked() {
            let grain = self.projection.scale_at(spot);
            // A sketch is its heights, so each of its curves starts with one.
            let height = (input.holds_several() && path.is_none()).then(|| rounded(spot.y, grain));
            let point = PathPoint { place: spot.xz().map(|metres| rounded(metres, grain)), height, width: None };
            self.state.path_editing.draw_point(&mut self.state.session, input, point);
        }
    }
}

impl PointDrag {
    fn apply(&self, state: &mut EditorState, travel: egui::Vec2) -> Option<()> {
        let Self { input, at, part, drag } = self;
        let grain = drag.grain();
        let before = input.get(*at)?;
        let slid = || if before.height.is_some() { drag.level_place(travel) } else { drag.ground_place(travel) };
        let place = |place: Vec2| place.map(|metres| rounded(metres, grain));
        let after = match part {
            DraggedPart::Place => PathPoint { place: place(slid()?), ..before },
            DraggedPart::Height => {
                PathPoint { height: Some(rounded(drag.start.y + drag.rise(travel), 0.5 * grain)), ..before }
            }
            DraggedPart::Width => {
                let stretch = drag.level_place(travel)?.distance(before.place) / drag.start.xz().distance(before.place);
                let width = before.width.or(input.width)? * stretch.max(0.02);
                PathPoint { width: Some(rounded(width, 0.05 * width)), ..before }
            }
            DraggedPart::All => {
                let by = place(slid()? - before.place);
                let moved =
                    |point: &mut PathPoint| point.place = (point.place + by).map(|it| rounded(it, 1e-3 * grain));
                input.edit(&mut state.session, |paths| paths[at.path].iter_mut().for_each(moved));
                return Some(());
            }
        };
        input.set_point(&mut state.session, *at, after);
        Some(())
    }
}
