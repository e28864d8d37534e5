//! The node graph editor. It draws nodes as cards, and handles the gestures that move, select and wire them. The
//! modules `actions`, `interaction` and `navigation` add further methods to [`Canvas`].
//!
//! Cards are laid out from the document, never measured from widgets, so only those in view cost anything, and text is
//! set at its true size at every zoom.

mod actions;
mod add_menu;
mod auto_layout;
mod card;
mod gesture;
mod inline_edit;
mod interaction;
mod layout;
mod navigation;
mod paint;
mod placement;
mod search;
mod wire_drag;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use eframe::egui::emath::TSTransform;
use eframe::egui::{self, Pos2, Rect, RichText, Sense, Vec2, WidgetInfo, WidgetType};

pub use auto_layout::place_unplaced;
pub use layout::CanvasLayout;

use super::session::{NodePort, OpenGraph};
use super::state::EditorState;
use super::workers::WirePath;
use super::{code_view, problems, theme};
use crate::compile::Problem;
use crate::document::DocumentPart;
use crate::text::capitalize;
use add_menu::AddMenu;
use card::{Card, FRAME_MARGIN, FRAME_TITLE};
use gesture::Gesture;
use inline_edit::InlineEdit;
use layout::NodeFrame;
use paint::{CanvasPainter, CardStatus};

/// Below this zoom, thumbnails are too small to be worth drawing.
const THUMBNAILS_FROM_ZOOM: f32 = 0.25;

pub fn hint(state: &EditorState) -> &'static str {
    match state.session.group() {
        Some(group) if group.code.is_some() => {
            "Each parameter of eval is an input  ·  The terrain follows as you type  ·  Esc, twice, goes back"
        }
        Some(_) => "Wire to New… to add a port  ·  Right-click a value in the inspector to expose it  ·  Esc goes back",
        None => {
            "Tab or right-click adds a node  ·  Double-click previews one  ·  Right-drag to pan  ·  Scroll to zoom  ·  \
            Home shows it all  ·  F1 lists the shortcuts"
        }
    }
}

/// The cards, with what they were laid out from.
struct CachedLayout {
    open_graph: Arc<OpenGraph>,
    has_thumbnails: bool,
    layout: Arc<CanvasLayout>,
}

pub struct Canvas {
    /// The transform from graph coordinates to the panel's. `None` fits the whole graph in.
    view: Option<TSTransform>,
    /// The path of the graph that `view` belongs to.
    path: Vec<String>,
    /// The views of the other graphs that have been visited, by path.
    views: HashMap<Vec<String>, TSTransform>,
    /// The selection is to be brought into view.
    reveal_selection: bool,
    rect: Rect,
    layout: Option<CachedLayout>,
    gesture: Gesture,
    menu: Option<AddMenu>,
    text_edit: Option<InlineEdit>,
}

impl Default for Canvas {
    fn default() -> Self {
        Self {
            view: None,
            path: Vec::new(),
            views: HashMap::new(),
            reveal_selection: false,
            rect: Rect::from_min_size(Pos2::ZERO, Vec2::splat(400.0)),
            layout: None,
            gesture: Gesture::None,
            menu: None,
            text_edit: None,
        }
    }
}

impl Canvas {
    pub fn ui(&mut self, ui: &mut egui::Ui, state: &mut EditorState) {
        breadcrumbs(ui, state);
        if state.session.group().is_some_and(|group| group.code.is_some()) {
            return code_view::code_editor(ui, state);
        }
        let (rect, background) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
        background.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, "Canvas"));
        ui.set_clip_rect(rect);
        self.rect = rect;
        let layout = self.layout(state);
        self.navigate(ui, &layout, state);
        let painter = CanvasPainter { painter: ui.painter(), to_screen: self.to_screen(&layout) };
        painter.backdrop(rect);
        self.draw(ui, &painter, &layout, state);

        let outcome = self
            .interact_with_background(ui, &background, &layout, state)
            .and(self.continue_gesture(ui, &painter, &layout, state));
        state.report_edit(outcome);
        if let Some(choice) = self.menu.as_mut().and_then(|menu| menu.ui(ui.ctx()))
            && let (Some(AddMenu { at, target, .. }), Some(entry)) = (self.menu.take(), choice)
        {
            let outcome = self.add(state, painter.to_screen.inverse() * at, target, entry);
            state.report_edit(outcome);
        }
        let layout = self.layout(state);
        if let Some(outcome) = self
            .text_edit
            .as_mut()
            .and_then(|naming| naming.ui(ui.ctx(), painter.to_screen, &layout, &mut state.session))
        {
            self.text_edit = None;
            state.report_edit(outcome);
        }
    }

    /// Draws frames, wires and cards, and handles pointer input on them.
    fn draw(&mut self, ui: &egui::Ui, painter: &CanvasPainter<'_>, layout: &CanvasLayout, state: &mut EditorState) {
        let open_graph = state.session.open_graph().clone();
        let all_problems = std::mem::take(&mut state.problems);
        let mut problems: HashMap<&str, Vec<&Problem>> = HashMap::new();
        for (card, problem) in all_problems.iter().filter_map(|problem| Some((open_graph.card_of(problem)?, problem))) {
            problems.entry(card).or_default().push(problem);
        }
        let problems_of = |card: &Card| problems.get(&*card.name).map_or(&[][..], Vec::as_slice);
        let is_selected: Vec<bool> =
            layout.cards.iter().map(|card| state.session.selection.contains(&card.name)).collect();
        let (moved, target) =
            if let Gesture::Move(by, wire) = &self.gesture { (*by, wire.clone()) } else { (Vec2::ZERO, None) };
        let offset = |card: usize| {
            if is_selected[card] && layout.cards[card].shape != card::CardShape::GroupInterface {
                moved
            } else {
                Vec2::ZERO
            }
        };
        let to_screen = painter.to_screen;
        let in_view = (painter.to_screen.inverse() * self.rect).expand(20.0);

        let joined = placement::frame_under(layout, &state.session, moved).filter(|_| moved != Vec2::ZERO);
        for (index, frame) in layout.frames.iter().enumerate() {
            let rect =
                NodeFrame::around(frame.members.iter().map(|&card| layout.cards[card].rect.translate(offset(card))));
            let Some(rect) = rect.filter(|rect| rect.intersects(in_view)) else { continue };
            painter.frame(rect, &frame.title, index, joined.is_some_and(|joined| joined.title == frame.title));
            self.interact_with_frame(
                ui,
                frame,
                to_screen * rect.with_max_y(rect.top() + FRAME_TITLE + FRAME_MARGIN),
                layout,
                state,
            );
        }

        let pointer = ui.ctx().pointer_latest_pos().map(|at| to_screen.inverse() * at);
        let (opened, lifted) = match (&mut self.gesture, pointer) {
            (Gesture::Wire(drag), Some(pointer)) => (
                drag.update_target(pointer, 12.0 / to_screen.scaling, layout, &state.session),
                drag.detached().cloned(),
            ),
            _ => (None, None),
        };
        for wire in &layout.wires {
            let to = &layout.cards[wire.to.card];
            let [start, end] = layout.ends(wire);
            let input = &to.inputs[wire.to.pin].name;
            let enters =
                |port: &Option<NodePort>| port.as_ref().is_some_and(|port| port.node == to.name && port.name == *input);
            let color = match problems_of(to)
                .iter()
                .any(|problem| matches!(&problem.part, DocumentPart::Link(port) if port == input))
            {
                _ if enters(&lifted) => continue,
                _ if enters(&target) => theme::ACCENT,
                true => theme::ERROR,
                false => theme::pin_style(layout.cards[wire.from.card].outputs[wire.from.pin].ty).0,
            };
            painter.wire(
                [start + offset(wire.from.card), end + offset(wire.to.card)],
                color,
                is_selected[wire.from.card] || is_selected[wire.to.card] || enters(&target),
            );
        }

        // Selected cards lie on top, and so does one that has opened out to take a wire.
        let mut shown: Vec<usize> = (0..layout.cards.len())
            .filter(|&card| in_view.intersects(layout.cards[card].rect.translate(offset(card))))
            .collect();
        shown.sort_by_key(|&card| is_selected[card]);
        let shown = shown.into_iter().map(|card| (&layout.cards[card], offset(card), is_selected[card]));
        let network = state.session.network().clone();
        let cached: HashSet<&str> = network.cache_readers().filter(|_| open_graph.path.is_empty()).collect();
        for (card, by, is_selected) in shown.chain(opened.iter().map(|card| (card, Vec2::ZERO, false))) {
            let previewed = state
                .view_options
                .wire
                .as_ref()
                .filter(|wire| wire.node == card.name && wire.path.within == open_graph.path);
            let wire_path = || WirePath { within: open_graph.path.clone(), link: card.name.clone() };
            let wants_thumbnail = card.has_thumbnail && to_screen.scaling >= THUMBNAILS_FROM_ZOOM;
            let status = CardStatus {
                is_selected,
                previewed: previewed.and_then(|wire| card.outputs.iter().position(|pin| pin.name == wire.port)),
                is_computing: open_graph.path.is_empty()
                    && state.computing_nodes.iter().any(|node| **node == *card.name),
                is_cached: cached.contains(&*card.name),
                worst_severity: problems_of(card).iter().map(|problem| problem.severity()).min(),
                thumbnail: wants_thumbnail.then(|| state.queries.thumbnail(wire_path(), card.is_height)).flatten(),
            };
            painter.card(card, by, &status);
            let response = self.interact_with_card(
                ui,
                card,
                TSTransform::from_translation(by * to_screen.scaling) * to_screen,
                layout,
                state,
            );
            let is_on_thumbnail =
                status.thumbnail.is_some() && pointer.is_some_and(|at| card.thumbnail_rect().contains(at));
            if is_on_thumbnail || status.worst_severity.is_some() {
                response.on_hover_ui(|ui| card_tooltip(ui, &status, problems_of(card)));
            }
        }
        if layout.wires.is_empty() && layout.cards.len() < 2 {
            painter.callout(
                self.rect.center_bottom(),
                "Press Tab, or right-click, to add a node. Try \"mountain\".",
                theme::DIM,
            );
        }
        state.problems = all_problems;
    }

    fn layout(&mut self, state: &EditorState) -> Arc<CanvasLayout> {
        let open_graph = state.session.open_graph();
        let thumbnails = state.preferences.thumbnails;
        if open_graph.path != self.path {
            self.views.extend(self.view.map(|view| (self.path.clone(), view)));
            self.view = self.views.remove(&open_graph.path);
            self.path = open_graph.path.clone();
        }
        self.layout
            .take_if(|cached| !Arc::ptr_eq(&cached.open_graph, open_graph) || cached.has_thumbnails != thumbnails);
        let make = || {
            let mut layout = CanvasLayout::new(open_graph, thumbnails);
            // The library's groups say nothing of where their nodes lie.
            if open_graph.is_read_only() && open_graph.graph.iter().all(|(_, node)| node.at.is_none()) {
                let mut placed = OpenGraph::clone(open_graph);
                auto_layout::apply_positions(
                    &mut placed.graph,
                    &auto_layout::layout_positions(&layout, |_| true, Pos2::ZERO),
                );
                layout = CanvasLayout::new(&placed, thumbnails);
            }
            CachedLayout { open_graph: open_graph.clone(), has_thumbnails: thumbnails, layout: Arc::new(layout) }
        };
        self.layout.get_or_insert_with(make).layout.clone()
    }
}

/// Inside a group, shows a button for each enclosing graph.
fn breadcrumbs(ui: &mut egui::Ui, state: &mut EditorState) {
    let open_graph = state.session.open_graph().clone();
    if open_graph.path.is_empty() {
        return;
    }
    egui::Panel::top("breadcrumbs")
        .frame(egui::Frame::new().fill(theme::CARD).inner_margin(egui::vec2(6.0, 3.0)))
        .show(ui, |ui| {
            ui.horizontal(|ui| {
                for (depth, name) in ["Project"]
                    .into_iter()
                    .chain(open_graph.path.iter().map(String::as_str))
                    .take(open_graph.path.len())
                    .enumerate()
                {
                    if ui.button(name).clicked() {
                        state.session.enter_path(&open_graph.path[..depth]);
                    }
                    ui.weak("›");
                }
                ui.strong(open_graph.path.last().map_or("", String::as_str));
                let uses = open_graph.group.as_ref().map_or(0, |group| state.session.document().uses_of(group).count());
                let remark = match uses {
                    0 => {
                        "This group belongs to the library. Ungroup it outside to get nodes that you can change.".into()
                    }
                    1 => String::new(),
                    _ => format!("A change here affects all {uses} uses of this group."),
                };
                ui.add(egui::Label::new(RichText::new(remark).small().weak()).truncate());
            })
        });
}

/// Shows a card's problems and cost in its tooltip.
fn card_tooltip(ui: &mut egui::Ui, status: &CardStatus, problems: &[&Problem]) {
    for problem in problems {
        problems::node_problem_label(ui, problem);
    }
    match &status.thumbnail {
        Some(Ok(thumbnail)) => {
            ui.weak(format!(
                "Cost ×{}: the node functions and octaves that one sample runs, upstream ones included.",
                thumbnail.cost
            ));
            if thumbnail.compute_time.is_some() {
                ui.weak("Its grid is cached, and is computed again only when something before it changes.");
            }
        }
        Some(Err(reason)) if problems.is_empty() => {
            ui.weak(capitalize(&reason.to_string()));
        }
        _ => {}
    }
}
