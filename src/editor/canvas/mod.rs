//! The graph canvas: nodes as cards, and the gestures that move, select and wire them.
//!
//! Cards are laid out from the document, never measured from widgets, so only those in view cost
//! anything, and text is set at its true size at every zoom.

mod add_menu;
mod arrange;
mod card;
mod paint;
mod wiring;

use std::collections::BTreeSet;
use std::sync::Arc;

use eframe::egui::emath::TSTransform;
use eframe::egui::{self, PointerButton, Pos2, Rect, Response, Sense, Vec2, WidgetInfo, WidgetType};

pub use arrange::arrange;
pub use card::Cards;

use super::session::Session;
use super::{problems, theme};
use crate::compile::{Network, Problem};
use crate::document::{Node, Part};
use add_menu::{AddMenu, Choice};
use card::{Card, Side};
use paint::Brush;
use wiring::{End, Wiring};

pub const HINT: &str = "Tab or right-click adds a node  ·  Drag from a pin to wire  ·  Right-drag or middle-drag to pan  ·  Scroll to zoom  ·  Home shows it all";

const ZOOM_LIMITS: [f32; 2] = [0.05, 2.5];
/// Any smaller, and pins are too small to aim at.
const PINS_FROM_ZOOM: f32 = 0.3;

#[derive(Default)]
enum Gesture {
    #[default]
    None,
    /// The selection has been dragged this far. The document changes when it is dropped.
    Move(Vec2),
    /// A box from this point of the graph, which adds to this selection.
    Select(Pos2, BTreeSet<String>),
    Wire(Box<Wiring>),
}

#[derive(Default)]
pub struct Canvas {
    /// From the graph to the panel's corner. `None` fits the whole graph in.
    view: Option<TSTransform>,
    rect: Option<Rect>,
    cards: Option<(Arc<Network>, Arc<Cards>)>,
    gesture: Gesture,
    menu: Option<AddMenu>,
    refusal: Option<String>,
}

impl Canvas {
    pub fn show_all(&mut self) {
        self.view = None;
    }

    /// Selects a node, and brings it to the middle.
    pub fn go_to(&mut self, name: &str, session: &mut Session) {
        let cards = self.cards(session);
        if let (Some(card), Some(rect)) = (cards.find(name), self.rect) {
            let zoom = self.transform(rect, &cards).scaling.max(0.8);
            self.view = Some(TSTransform::new(rect.size() / 2.0 - card.rect.center().to_vec2() * zoom, zoom));
            session.selection = [name.into()].into();
        }
    }

    /// Opens the add menu at the pointer, or in the middle if that is elsewhere.
    pub fn offer_nodes(&mut self, ctx: &egui::Context) {
        self.menu = self.rect.map(|rect| {
            AddMenu::new(ctx.pointer_hover_pos().filter(|&at| rect.contains(at)).unwrap_or(rect.center()), None)
        });
    }

    /// Why the last wire was refused, once.
    pub fn take_refusal(&mut self) -> Option<String> {
        self.refusal.take()
    }

    pub fn ui(&mut self, ui: &mut egui::Ui, session: &mut Session, problems: &[Problem]) {
        let (rect, background) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
        background.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, "Canvas"));
        ui.set_clip_rect(rect);
        self.rect = Some(rect);
        let cards = self.cards(session);
        let to_screen = self.navigate(ui, rect, &cards);
        let pointer = ui.ctx().pointer_latest_pos().map(|at| to_screen.inverse() * at);

        // Selected cards lie on top, and so does one that has opened out to take a wire.
        let moved = if let Gesture::Move(by) = self.gesture { by } else { Vec2::ZERO };
        let opened = match &mut self.gesture {
            Gesture::Wire(wiring) => {
                pointer.and_then(|pointer| wiring.aim(pointer, 12.0 / to_screen.scaling, &cards, session))
            }
            _ => None,
        };
        let offset = |card: &Card| if session.selection.contains(&card.name) { moved } else { Vec2::ZERO };
        let in_view = (to_screen.inverse() * rect).expand(20.0);
        let mut shown: Vec<(&Card, Vec2)> = cards
            .all
            .iter()
            .map(|card| (card, offset(card)))
            .filter(|(card, by)| in_view.intersects(card.rect.translate(*by)))
            .collect();
        shown.sort_by_key(|(card, _)| session.selection.contains(&card.name));
        shown.extend(opened.iter().map(|card| (card, Vec2::ZERO)));

        let brush = Brush { painter: ui.painter(), to_screen };
        brush.backdrop(rect);
        let lifted = if let Gesture::Wire(wiring) = &self.gesture { wiring.lifted() } else { None };
        for wire in &cards.wires {
            let (from, to) = (&cards.all[wire.from.0], &cards.all[wire.to.0]);
            if lifted != Some((&to.name, &to.inputs[wire.to.1].name)) {
                let ends = [
                    from.pin_at(Side::Output, wire.from.1) + offset(from),
                    to.pin_at(Side::Input, wire.to.1) + offset(to),
                ];
                let is_wrong = problems_of(problems, to)
                    .any(|problem| problem.part == Part::Link(to.inputs[wire.to.1].name.clone()));
                let color = if is_wrong { theme::ERROR } else { theme::pin_style(from.outputs[wire.from.1].ty).0 };
                brush.wire(ends, color, session.selection.contains(&from.name) || session.selection.contains(&to.name));
            }
        }
        for &(card, by) in &shown {
            brush.card(
                card,
                by,
                session.selection.contains(&card.name),
                problems_of(problems, card).map(Problem::severity).min(),
            );
        }
        if cards.all.is_empty() {
            brush.remark(rect.center(), "Press Tab to add a node", theme::DIM);
        }

        for (card, by) in shown {
            self.touch_card(
                ui,
                card,
                TSTransform::from_translation(by * to_screen.scaling) * to_screen,
                &cards,
                session,
                problems,
            );
        }
        self.touch_background(ui, &background, to_screen, session);
        self.continue_gesture(ui, &brush, pointer, &cards, session);
        self.add_menu(ui, to_screen, session);
    }

    fn cards(&mut self, session: &Session) -> Arc<Cards> {
        self.cards.take_if(|(network, _)| !Arc::ptr_eq(network, session.network()));
        let make =
            || (session.network().clone(), Arc::new(Cards::new(&session.document().graph, &session.network().checked)));
        self.cards.get_or_insert_with(make).1.clone()
    }

    /// From the graph to the panel's corner.
    fn transform(&self, rect: Rect, cards: &Cards) -> TSTransform {
        self.view.unwrap_or_else(|| {
            let bounds = cards.all.iter().map(|card| card.rect).reduce(Rect::union).unwrap_or(Rect::ZERO).expand(16.0);
            let zoom = (rect.size() / bounds.size()).min_elem().clamp(ZOOM_LIMITS[0], 1.0);
            TSTransform::new(rect.size() / 2.0 - bounds.center().to_vec2() * zoom, zoom)
        })
    }

    /// Pans and zooms, and returns the transform from the graph to the screen.
    fn navigate(&mut self, ui: &egui::Ui, rect: Rect, cards: &Cards) -> TSTransform {
        let mut view = self.transform(rect, cards);
        let hovered = ui.rect_contains_pointer(rect);
        ui.input(|input| {
            let pointer = &input.pointer;
            if pointer.press_origin().is_some_and(|origin| rect.contains(origin))
                && (pointer.middle_down() || pointer.secondary_down())
            {
                view.translation += pointer.delta();
            }
            if let Some(at) = pointer.hover_pos().filter(|_| hovered) {
                let zoom = (view.scaling * input.zoom_delta() * (input.smooth_scroll_delta.y * 0.003).exp())
                    .clamp(ZOOM_LIMITS[0], ZOOM_LIMITS[1]);
                let anchor = at - rect.min;
                view = TSTransform::new(anchor + (view.translation - anchor) * (zoom / view.scaling), zoom);
                view.translation.x += input.smooth_scroll_delta.x;
                // The graph follows the panel's size only until it is first touched.
                self.view = Some(view);
            }
        });
        self.view = self.view.map(|_| view);
        TSTransform::from_translation(rect.min.to_vec2()) * view
    }

    fn touch_card(
        &mut self,
        ui: &egui::Ui,
        card: &Card,
        to_screen: TSTransform,
        cards: &Cards,
        session: &mut Session,
        problems: &[Problem],
    ) {
        let id = ui.id().with((&card.name, card.is_opened));
        let response = ui.interact(to_screen * card.rect, id, Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, format!("Node {}", card.name)));
        let adding = ui.input(|input| input.modifiers.shift || input.modifiers.command);
        let dragging = response.drag_started_by(PointerButton::Primary);
        if response.clicked() || dragging && !session.selection.contains(&card.name) {
            session.selection.retain(|_| adding);
            if !session.selection.remove(&card.name) {
                session.selection.insert(card.name.clone());
            }
        }
        if dragging {
            self.gesture = Gesture::Move(Vec2::ZERO);
        }
        if problems_of(problems, card).next().is_some() {
            response.on_hover_ui(|ui| problems_of(problems, card).for_each(|problem| problems::on_node(ui, problem)));
        }
        for (side, index, pin) in card.pins().filter(|_| to_screen.scaling >= PINS_FROM_ZOOM) {
            let area = to_screen * Rect::from_center_size(card.pin_at(side, index), egui::vec2(22.0, card::ROW));
            let response = ui.interact(area, id.with((side, index)), Sense::DRAG);
            response.widget_info(|| {
                WidgetInfo::labeled(WidgetType::Other, true, format!("{side:?} {}.{}", card.name, pin.name))
            });
            if response.drag_started_by(PointerButton::Primary) {
                self.gesture = Gesture::Wire(Wiring::from_pin(card, side, index, cards).into());
            }
            response.on_hover_text(format!("{} ({})\n{}", pin.label, pin.ty, pin.help).trim_end());
        }
    }

    fn touch_background(
        &mut self,
        ui: &egui::Ui,
        background: &Response,
        to_screen: TSTransform,
        session: &mut Session,
    ) {
        let (adding, origin) =
            ui.input(|input| (input.modifiers.shift || input.modifiers.command, input.pointer.press_origin()));
        if background.clicked() && !adding {
            session.selection.clear();
        }
        if let Some(origin) = origin.filter(|_| background.drag_started_by(PointerButton::Primary)) {
            self.gesture = Gesture::Select(
                to_screen.inverse() * origin,
                if adding { session.selection.clone() } else { BTreeSet::new() },
            );
        }
        if background.secondary_clicked() || background.double_clicked() {
            self.offer_nodes(ui.ctx());
        }
    }

    fn continue_gesture(
        &mut self,
        ui: &egui::Ui,
        brush: &Brush<'_>,
        pointer: Option<Pos2>,
        cards: &Cards,
        session: &mut Session,
    ) {
        let (held, origin, escaped) = ui.input(|input| {
            (input.pointer.primary_down(), input.pointer.press_origin(), input.key_pressed(egui::Key::Escape))
        });
        match (&mut self.gesture, pointer) {
            _ if escaped => self.gesture = Gesture::None,
            (Gesture::Move(by), Some(pointer)) => {
                *by = origin.map_or(*by, |origin| pointer - brush.to_screen.inverse() * origin)
            }
            (Gesture::Select(corner, kept), Some(pointer)) => {
                let area = Rect::from_two_pos(*corner, pointer);
                brush.marquee(area);
                session.selection = cards
                    .all
                    .iter()
                    .filter(|card| card.rect.intersects(area))
                    .map(|card| card.name.clone())
                    .chain(kept.clone())
                    .collect();
            }
            (Gesture::Wire(wiring), Some(pointer)) => wiring.paint(brush, pointer),
            _ => {}
        }
        if held {
            return;
        }
        match std::mem::take(&mut self.gesture) {
            Gesture::Move(by) => {
                let selection = session.selection.clone();
                session.edit(|document| {
                    for card in selection.iter().filter_map(|name| cards.find(name)) {
                        document
                            .graph
                            .get_mut(&card.name)
                            .into_iter()
                            .for_each(|node| node.at = Some((card.rect.min + by).round().into()));
                    }
                });
            }
            Gesture::Wire(wiring) => match wiring.release(session) {
                Ok(loose) => {
                    self.menu = loose
                        .zip(pointer.map(|at| brush.to_screen * at))
                        .filter(|(_, at)| ui.clip_rect().contains(*at))
                        .map(|(end, at)| AddMenu::new(at, Some(end)))
                }
                Err(reason) => self.refusal = Some(reason),
            },
            Gesture::None | Gesture::Select(..) => {}
        }
    }

    fn add_menu(&mut self, ui: &egui::Ui, to_screen: TSTransform, session: &mut Session) {
        let Some(choice) = self.menu.as_mut().and_then(|menu| menu.ui(ui.ctx(), session)) else { return };
        let (Some(AddMenu { at, end, .. }), Choice::Node(definition)) = (self.menu.take(), choice) else { return };
        let leftwards = end.as_ref().is_some_and(|end| end.side == Side::Input);
        let at = to_screen.inverse() * at - egui::vec2(if leftwards { card::WIDTH } else { 0.0 }, card::HEADER);
        let name = session.edit(|document| {
            document
                .graph
                .add(definition.short_name(), Node { at: Some(at.round().into()), ..Node::new(&definition.kind) })
        });
        if let Some((end, port)) = end.and_then(|end| Some((end.clone(), end.best_port(&definition)?))) {
            self.refusal = wiring::connect(
                session,
                &end,
                &End { node: name.clone(), port, side: end.side.opposite(), ..end.clone() },
            )
            .err();
        }
        session.selection = [name].into();
    }
}

fn problems_of<'a>(problems: &'a [Problem], card: &'a Card) -> impl Iterator<Item = &'a Problem> {
    problems.iter().filter(|problem| problem.is_on(&card.name))
}
