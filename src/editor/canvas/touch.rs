//! What the pointer does to frames, cards, pins and the canvas behind them.

use std::collections::BTreeSet;

use eframe::egui::emath::TSTransform;
use eframe::egui::{self, PointerButton, Rect, Response, Sense, Vec2, WidgetInfo, WidgetType, vec2};

use super::add_menu::{AddMenu, Aim};
use super::card::{self, Card, Shape, Side};
use super::gesture::Gesture;
use super::layout::{Cards, Frame};
use super::naming::{Naming, Subject};
use super::paint::Pen;
use super::wiring::Wiring;
use super::{Canvas, placing};
use crate::document::{Link, Node};
use crate::editor::commands::{self, Command, Graph};
use crate::editor::desk::Desk;
use crate::editor::edits::{EditResult, nodes, unlocked};
use crate::editor::session::{Port, Sheet};
use crate::library::Role;

/// Any smaller, and pins are too small to aim at.
const PINS_FROM_ZOOM: f32 = 0.3;

fn named(response: Response, name: impl Fn() -> String) -> Response {
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, name()));
    response
}

fn is_adding(ui: &egui::Ui) -> bool {
    ui.input(|input| input.modifiers.shift || input.modifiers.command)
}

impl Canvas {
    /// `title` is the frame's title bar, on the screen.
    pub(super) fn touch_frame(&mut self, ui: &egui::Ui, frame: &Frame, title: Rect, cards: &Cards, desk: &mut Desk) {
        let response =
            named(ui.interact(title, ui.id().with(("frame", &frame.title)), Sense::CLICK | Sense::DRAG), || {
                format!("Frame {}", frame.title)
            });
        let dragging = response.drag_started_by(PointerButton::Primary);
        if response.clicked() || dragging {
            if !is_adding(ui) {
                desk.session.selection.clear();
            }
            desk.session.selection.extend(frame.members.iter().map(|&card| cards.all[card].name.clone()));
        }
        if dragging {
            self.gesture = Gesture::Move(Vec2::ZERO, None);
        }
        if response.double_clicked() {
            self.naming = Some(Naming::new(Subject::Frame, &frame.title, &frame.title));
        }
    }

    pub(super) fn touch_card(
        &mut self,
        ui: &egui::Ui,
        card: &Card,
        to_screen: TSTransform,
        cards: &Cards,
        desk: &mut Desk,
    ) -> Response {
        let id = ui.id().with((&card.name, card.is_opened));
        let response = named(ui.interact(to_screen * card.rect, id, Sense::CLICK | Sense::DRAG), || {
            format!("Node {}", card.name.trim())
        });
        let selection = &mut desk.session.selection;
        let previews = response.clicked() && ui.input(|input| input.modifiers.shift && input.modifiers.command);
        let grabs = response.drag_started_by(PointerButton::Primary);
        if previews || response.double_clicked() {
            *selection = [card.name.clone()].into();
        } else if response.clicked() || (grabs || response.secondary_clicked()) && !selection.contains(&card.name) {
            if !is_adding(ui) {
                selection.clear();
            }
            if !selection.remove(&card.name) {
                selection.insert(card.name.clone());
            }
        }
        if grabs {
            self.gesture = Gesture::Move(Vec2::ZERO, None);
        }
        let is_own_group = || desk.session.sheet().graph.get(&card.name).is_some_and(|node| node.group().is_some());
        let command = match card.shape {
            _ if previews => Some(Graph::Preview(None)),
            _ if !response.double_clicked() => None,
            Shape::Note(_) => Some(Graph::Rename),
            Shape::Node if is_own_group() => Some(Graph::Enter),
            _ => Some(Graph::Preview(None)),
        };
        desk.commands.extend(command.map(Command::Graph));
        response.context_menu(|ui| card_menu(ui, card, desk));

        for (side, index, pin) in card.pins().filter(|_| to_screen.scaling >= PINS_FROM_ZOOM) {
            let area = match (&card.shape, side) {
                // The dot itself is for moving it.
                (Shape::Dot, Side::Input) => card.rect.translate(vec2(-card::DOT, 0.0)),
                (Shape::Dot, Side::Output) => card.rect.translate(vec2(card::DOT, 0.0)),
                _ => Rect::from_center_size(card.pin_at(side, index), vec2(22.0, card::ROW)),
            };
            let response = ui.interact(to_screen * area, id.with((side, index)), Sense::DRAG);
            let response = named(response, || format!("{side:?} {}.{}", card.name.trim(), pin.name));
            if response.drag_started_by(PointerButton::Primary) {
                self.gesture = Gesture::Wire(Wiring::from_pin(card, side, index, cards).into());
            }
            response.on_hover_ui(|ui| {
                let sheet = desk.session.sheet();
                let help = match side {
                    _ if pin.name == Port::NEW => Some("Wire it to a node, to give the group another port.".into()),
                    Side::Input => sheet.input(&Port::new(&card.name, &pin.name)).map(|input| input.help),
                    Side::Output => {
                        sheet.output(Link { node: &card.name, port: Some(&pin.name) }).map(|output| output.help)
                    }
                };
                ui.label(format!("{} ({})\n{}", pin.label, pin.ty, help.unwrap_or_default()).trim_end());
            });
        }
        response
    }

    pub(super) fn touch_background(
        &mut self,
        ui: &egui::Ui,
        background: &Response,
        cards: &Cards,
        desk: &mut Desk,
    ) -> EditResult {
        let to_graph = self.to_screen(cards).inverse();
        if background.clicked() && !is_adding(ui) {
            desk.session.selection.clear();
        }
        let origin = ui.input(|input| input.pointer.press_origin());
        if let Some(origin) = origin.filter(|_| background.drag_started_by(PointerButton::Primary)) {
            self.gesture = Gesture::Select(
                to_graph * origin,
                if is_adding(ui) { desk.session.selection.clone() } else { BTreeSet::new() },
            );
        }
        let twice = background.interact_pointer_pos().filter(|_| background.double_clicked()).map(|at| to_graph * at);
        if let Some((at, input)) = twice.and_then(|at| Some((at, self.wire_at(cards, at)?))) {
            let corner = (at - Vec2::splat(card::DOT / 2.0)).round();
            nodes::add(&mut desk.session, Node { at: Some(corner.into()), ..Node::new(Role::Reroute.kind()) })?;
            return placing::insert(&self.cards(desk), &mut desk.session, Vec2::ZERO, &input);
        }
        if background.secondary_clicked() || twice.is_some() {
            desk.commands.push(Command::Graph(Graph::Add));
        }
        Ok(())
    }

    pub(super) fn continue_gesture(
        &mut self,
        ui: &egui::Ui,
        pen: &Pen<'_>,
        cards: &Cards,
        desk: &mut Desk,
    ) -> EditResult {
        let held = ui.input(|input| input.pointer.primary_down());
        let origin = ui.input(|input| input.pointer.press_origin());
        let escaped = ui.input(|input| input.key_pressed(egui::Key::Escape));
        let on_screen = ui.ctx().pointer_latest_pos();
        let session = &mut desk.session;
        match (&mut self.gesture, on_screen.map(|at| pen.to_screen.inverse() * at)) {
            _ if escaped => self.gesture = Gesture::None,
            (Gesture::Move(by, wire), Some(pointer)) => {
                *by = origin.map_or(*by, |origin| pointer - pen.to_screen.inverse() * origin);
                *wire = placing::wire_under(cards, session, *by, pointer)
                    .filter(|_| !ui.input(|input| input.modifiers.alt));
            }
            (Gesture::Select(corner, kept), Some(pointer)) => {
                let area = Rect::from_two_pos(*corner, pointer);
                pen.marquee(area);
                let within = cards.all.iter().filter(|card| card.rect.intersects(area));
                session.selection = within.map(|card| card.name.clone()).chain(kept.clone()).collect();
            }
            (Gesture::Wire(wiring), Some(pointer)) => wiring.paint(pen, pointer),
            _ => {}
        }
        if held {
            return Ok(());
        }
        match std::mem::take(&mut self.gesture) {
            Gesture::Move(by, wire) => {
                unlocked(session)?;
                placing::shift(cards, session, by);
                placing::join_frame(cards, session, by)?;
                wire.map_or(Ok(()), |input| placing::insert(cards, session, by, &input))
            }
            Gesture::Wire(wiring) => {
                unlocked(session)?;
                let loose = wiring.release(session)?.zip(on_screen).filter(|(_, at)| self.rect.contains(*at));
                self.menu = loose.map(|(end, at)| AddMenu::new(at, Aim::End(end), desk));
                Ok(())
            }
            Gesture::None | Gesture::Select(..) => Ok(()),
        }
    }
}

fn card_menu(ui: &mut egui::Ui, card: &Card, desk: &mut Desk) {
    let sheet = desk.session.sheet().clone();
    let is_one = desk.session.selected().is_some();
    for (index, pin) in card.outputs.iter().enumerate().filter(|(_, pin)| is_one && Sheet::can_show(pin.ty)) {
        let clicked = ui.button(format!("Preview {}", pin.label.to_lowercase())).clicked();
        if clicked {
            desk.commands.push(Command::Graph(Graph::Preview(Some(index))));
        }
    }
    let node = sheet.graph.get(&card.name);
    let is_group = is_one && node.is_some_and(|node| sheet.inside(desk.session.document(), &node.kind).is_some());
    let offered = [
        (Graph::Enter, is_group),
        (Graph::Rename, is_one),
        (Graph::Mute, true),
        (Graph::Duplicate, true),
        (Graph::Copy, true),
        (Graph::Frame, true),
        (Graph::Unframe, node.is_some_and(|node| node.frame.is_some())),
        (Graph::Group, true),
        (Graph::Ungroup, is_group),
        (Graph::Dissolve, true),
        (Graph::Delete, true),
    ];
    for (command, _) in offered.into_iter().filter(|(_, applies)| *applies) {
        commands::item(ui, &mut desk.commands, Command::Graph(command), true);
    }
}
