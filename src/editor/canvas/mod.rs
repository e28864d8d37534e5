//! The graph canvas: nodes as cards, and the gestures that move, select and wire them.
//!
//! Cards are laid out from the document, never measured from widgets, so only those in view cost
//! anything, and text is set at its true size at every zoom.

mod actions;
mod add_menu;
mod arrange;
mod card;
mod gesture;
mod layout;
mod naming;
mod navigation;
mod paint;
mod placing;
mod touch;
mod wiring;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use eframe::egui::emath::TSTransform;
use eframe::egui::{self, Pos2, Rect, RichText, Sense, Vec2, WidgetInfo, WidgetType};

pub use arrange::arrange;
pub use layout::Cards;

use super::desk::Desk;
use super::session::{Port, Sheet};
use super::work::Spot;
use super::{problems, theme, wgsl};
use crate::compile::Problem;
use crate::document::Part;
use crate::text::sentence;
use add_menu::AddMenu;
use card::{Card, FRAME_MARGIN, FRAME_TITLE};
use gesture::Gesture;
use layout::Frame;
use naming::Naming;
use paint::{Pen, State};

/// Any smaller, and a thumbnail is not worth drawing.
const THUMBNAILS_FROM_ZOOM: f32 = 0.25;

pub fn hint(desk: &Desk) -> &'static str {
    match desk.session.group() {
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
    sheet: Arc<Sheet>,
    has_thumbnails: bool,
    cards: Arc<Cards>,
}

pub struct Canvas {
    /// From the graph to the panel's corner. `None` fits the whole graph in.
    view: Option<TSTransform>,
    /// The path of the graph that `view` belongs to.
    path: Vec<String>,
    /// The views of the other graphs that have been visited, by path.
    views: HashMap<Vec<String>, TSTransform>,
    /// The selection is to be brought into view.
    reveal: bool,
    rect: Rect,
    cards: Option<CachedLayout>,
    gesture: Gesture,
    menu: Option<AddMenu>,
    naming: Option<Naming>,
}

impl Default for Canvas {
    fn default() -> Self {
        Self {
            view: None,
            path: Vec::new(),
            views: HashMap::new(),
            reveal: false,
            rect: Rect::from_min_size(Pos2::ZERO, Vec2::splat(400.0)),
            cards: None,
            gesture: Gesture::None,
            menu: None,
            naming: None,
        }
    }
}

impl Canvas {
    pub fn ui(&mut self, ui: &mut egui::Ui, desk: &mut Desk) {
        breadcrumbs(ui, desk);
        if desk.session.group().is_some_and(|group| group.code.is_some()) {
            return wgsl::editor(ui, desk);
        }
        let (rect, background) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
        background.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, "Canvas"));
        ui.set_clip_rect(rect);
        self.rect = rect;
        let cards = self.cards(desk);
        self.navigate(ui, &cards, desk);
        let pen = Pen { painter: ui.painter(), to_screen: self.to_screen(&cards) };
        pen.backdrop(rect);
        self.draw(ui, &pen, &cards, desk);

        let outcome =
            self.touch_background(ui, &background, &cards, desk).and(self.continue_gesture(ui, &pen, &cards, desk));
        desk.report(outcome);
        if let Some(choice) = self.menu.as_mut().and_then(|menu| menu.ui(ui.ctx()))
            && let (Some(AddMenu { at, aim, .. }), Some(offer)) = (self.menu.take(), choice)
        {
            let outcome = self.add(desk, pen.to_screen.inverse() * at, aim, offer);
            desk.report(outcome);
        }
        let cards = self.cards(desk);
        if let Some(outcome) =
            self.naming.as_mut().and_then(|naming| naming.ui(ui.ctx(), pen.to_screen, &cards, &mut desk.session))
        {
            self.naming = None;
            desk.report(outcome);
        }
    }

    /// Draws frames, wires and cards, and lets the pointer touch them.
    fn draw(&mut self, ui: &egui::Ui, pen: &Pen<'_>, cards: &Cards, desk: &mut Desk) {
        let sheet = desk.session.sheet().clone();
        let all_problems = std::mem::take(&mut desk.problems);
        let mut problems: HashMap<&str, Vec<&Problem>> = HashMap::new();
        for (card, problem) in all_problems.iter().filter_map(|problem| Some((sheet.card_of(problem)?, problem))) {
            problems.entry(card).or_default().push(problem);
        }
        let problems_of = |card: &Card| problems.get(&*card.name).map_or(&[][..], Vec::as_slice);
        let is_selected: Vec<bool> = cards.all.iter().map(|card| desk.session.selection.contains(&card.name)).collect();
        let (moved, target) =
            if let Gesture::Move(by, wire) = &self.gesture { (*by, wire.clone()) } else { (Vec2::ZERO, None) };
        let offset = |card: usize| {
            if is_selected[card] && cards.all[card].shape != card::Shape::Border { moved } else { Vec2::ZERO }
        };
        let to_screen = pen.to_screen;
        let in_view = (pen.to_screen.inverse() * self.rect).expand(20.0);

        let joined = placing::frame_under(cards, &desk.session, moved).filter(|_| moved != Vec2::ZERO);
        for (index, frame) in cards.frames.iter().enumerate() {
            let rect = Frame::around(frame.members.iter().map(|&card| cards.all[card].rect.translate(offset(card))));
            let Some(rect) = rect.filter(|rect| rect.intersects(in_view)) else { continue };
            pen.frame(rect, &frame.title, index, joined.is_some_and(|joined| joined.title == frame.title));
            self.touch_frame(
                ui,
                frame,
                to_screen * rect.with_max_y(rect.top() + FRAME_TITLE + FRAME_MARGIN),
                cards,
                desk,
            );
        }

        let pointer = ui.ctx().pointer_latest_pos().map(|at| to_screen.inverse() * at);
        let (opened, lifted) = match (&mut self.gesture, pointer) {
            (Gesture::Wire(wiring), Some(pointer)) => {
                (wiring.aim(pointer, 12.0 / to_screen.scaling, cards, &desk.session), wiring.lifted().cloned())
            }
            _ => (None, None),
        };
        for wire in &cards.wires {
            let to = &cards.all[wire.to.card];
            let [start, end] = cards.ends(wire);
            let input = &to.inputs[wire.to.pin].name;
            let enters =
                |port: &Option<Port>| port.as_ref().is_some_and(|port| port.node == to.name && port.name == *input);
            let color = match problems_of(to)
                .iter()
                .any(|problem| matches!(&problem.part, Part::Link(port) if port == input))
            {
                _ if enters(&lifted) => continue,
                _ if enters(&target) => theme::ACCENT,
                true => theme::ERROR,
                false => theme::pin_style(cards.all[wire.from.card].outputs[wire.from.pin].ty).0,
            };
            pen.wire(
                [start + offset(wire.from.card), end + offset(wire.to.card)],
                color,
                is_selected[wire.from.card] || is_selected[wire.to.card] || enters(&target),
            );
        }

        // Selected cards lie on top, and so does one that has opened out to take a wire.
        let mut shown: Vec<usize> = (0..cards.all.len())
            .filter(|&card| in_view.intersects(cards.all[card].rect.translate(offset(card))))
            .collect();
        shown.sort_by_key(|&card| is_selected[card]);
        let shown = shown.into_iter().map(|card| (&cards.all[card], offset(card), is_selected[card]));
        let network = desk.session.network().clone();
        let cached: HashSet<&str> = network.cache_readers().filter(|_| sheet.path.is_empty()).collect();
        for (card, by, is_selected) in shown.chain(opened.iter().map(|card| (card, Vec2::ZERO, false))) {
            let previewed =
                desk.showing.wire.as_ref().filter(|wire| wire.node == card.name && wire.spot.within == sheet.path);
            let spot = || Spot { within: sheet.path.clone(), link: card.name.clone() };
            let wants_thumbnail = card.has_thumbnail && to_screen.scaling >= THUMBNAILS_FROM_ZOOM;
            let state = State {
                is_selected,
                previewed: previewed.and_then(|wire| card.outputs.iter().position(|pin| pin.name == wire.port)),
                is_computing: sheet.path.is_empty() && desk.running.iter().any(|node| **node == *card.name),
                is_cached: cached.contains(&*card.name),
                worst: problems_of(card).iter().map(|problem| problem.severity()).min(),
                thumbnail: wants_thumbnail.then(|| desk.probes.thumbnail(spot(), card.is_height)).flatten(),
            };
            pen.card(card, by, &state);
            let response = self.touch_card(
                ui,
                card,
                TSTransform::from_translation(by * to_screen.scaling) * to_screen,
                cards,
                desk,
            );
            let is_on_thumbnail =
                state.thumbnail.is_some() && pointer.is_some_and(|at| card.thumbnail_rect().contains(at));
            if is_on_thumbnail || state.worst.is_some() {
                response.on_hover_ui(|ui| explain(ui, &state, problems_of(card)));
            }
        }
        if cards.wires.is_empty() && cards.all.len() < 2 {
            pen.remark(
                self.rect.center_bottom(),
                "Press Tab, or right-click, to add a node. Try \"mountain\".",
                theme::DIM,
            );
        }
        desk.problems = all_problems;
    }

    fn cards(&mut self, desk: &Desk) -> Arc<Cards> {
        let sheet = desk.session.sheet();
        let thumbnails = desk.preferences.thumbnails;
        if sheet.path != self.path {
            self.views.extend(self.view.map(|view| (self.path.clone(), view)));
            self.view = self.views.remove(&sheet.path);
            self.path = sheet.path.clone();
        }
        self.cards.take_if(|cached| !Arc::ptr_eq(&cached.sheet, sheet) || cached.has_thumbnails != thumbnails);
        let make = || {
            let mut cards = Cards::new(sheet, thumbnails);
            // The library's groups say nothing of where their nodes lie.
            if sheet.is_locked() && sheet.graph.iter().all(|(_, node)| node.at.is_none()) {
                let mut placed = Sheet::clone(sheet);
                arrange::put(&mut placed.graph, &arrange::places(&cards, |_| true, Pos2::ZERO));
                cards = Cards::new(&placed, thumbnails);
            }
            CachedLayout { sheet: sheet.clone(), has_thumbnails: thumbnails, cards: Arc::new(cards) }
        };
        self.cards.get_or_insert_with(make).cards.clone()
    }
}

/// Inside a group, the way back out.
fn breadcrumbs(ui: &mut egui::Ui, desk: &mut Desk) {
    let sheet = desk.session.sheet().clone();
    if sheet.path.is_empty() {
        return;
    }
    egui::Panel::top("breadcrumbs")
        .frame(egui::Frame::new().fill(theme::CARD).inner_margin(egui::vec2(6.0, 3.0)))
        .show(ui, |ui| {
            ui.horizontal(|ui| {
                for (depth, name) in ["Project"]
                    .into_iter()
                    .chain(sheet.path.iter().map(String::as_str))
                    .take(sheet.path.len())
                    .enumerate()
                {
                    if ui.button(name).clicked() {
                        desk.session.open(&sheet.path[..depth]);
                    }
                    ui.weak("›");
                }
                ui.strong(sheet.path.last().map_or("", String::as_str));
                let uses = sheet.group.as_ref().map_or(0, |group| desk.session.document().uses_of(group).count());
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

/// What resting on a card tells of it.
fn explain(ui: &mut egui::Ui, state: &State, problems: &[&Problem]) {
    for problem in problems {
        problems::on_node(ui, problem);
    }
    match &state.thumbnail {
        Some(Ok(thumbnail)) => {
            ui.weak(format!(
                "Cost ×{}: the node functions and octaves that one sample runs, upstream ones included.",
                thumbnail.cost
            ));
            if thumbnail.took.is_some() {
                ui.weak("Its grid is cached, and is computed again only when something before it changes.");
            }
        }
        Some(Err(reason)) if problems.is_empty() => {
            ui.weak(sentence(&reason.to_string()));
        }
        _ => {}
    }
}
