//! Handles pointer input on frames, cards, pins and the background. A drag starts a `Gesture`; a move or a wire changes
//! the document only when the button is released.

use std::collections::BTreeSet;

use eframe::egui::emath::TSTransform;
use eframe::egui::{self, PointerButton, Rect, Response, Sense, Vec2, WidgetInfo, WidgetType, vec2};

use super::add_menu::{AddMenu, AddTarget};
use super::card::{self, Card, CardShape, PinSide};
use super::gesture::Gesture;
use super::inline_edit::{InlineEdit, InlineEditTarget};
use super::layout::{CanvasLayout, NodeFrame};
use super::paint::CanvasPainter;
use super::wire_drag::WireDrag;
use super::{Canvas, placement};
use crate::document::{Link, Node};
use crate::editor::commands::{self, EditorCommand, GraphCommand};
use crate::editor::edits::{EditResult, ensure_editable, nodes};
use crate::editor::session::{NodePort, OpenGraph};
use crate::editor::state::EditorState;
use crate::library::Role;

/// Below this zoom, pins are too small to aim at and ignore the pointer.
const PINS_FROM_ZOOM: f32 = 0.3;

fn with_label(response: Response, name: impl Fn() -> String) -> Response {
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, name()));
    response
}

fn extends_selection(ui: &egui::Ui) -> bool {
    ui.input(|input| input.modifiers.shift || input.modifiers.command)
}

impl Canvas {
    /// `title` is the frame's title bar, on the screen.
    pub(super) fn interact_with_frame(
        &mut self,
        ui: &egui::Ui,
        frame: &NodeFrame,
        title: Rect,
        layout: &CanvasLayout,
        state: &mut EditorState,
    ) {
        let response =
            with_label(ui.interact(title, ui.id().with(("frame", &frame.title)), Sense::CLICK | Sense::DRAG), || {
                format!("Frame {}", frame.title)
            });
        let dragging = response.drag_started_by(PointerButton::Primary);
        if response.clicked() || dragging {
            if !extends_selection(ui) {
                state.session.selection.clear();
            }
            state.session.selection.extend(frame.members.iter().map(|&card| layout.cards[card].name.clone()));
        }
        if dragging {
            self.gesture = Gesture::Move(Vec2::ZERO, None);
        }
        if response.double_clicked() {
            self.text_edit = Some(InlineEdit::new(InlineEditTarget::Frame, &frame.title, &frame.title));
        }
    }

    pub(super) fn interact_with_card(
        &mut self,
        ui: &egui::Ui,
        card: &Card,
        to_screen: TSTransform,
        layout: &CanvasLayout,
        state: &mut EditorState,
    ) -> Response {
        let id = ui.id().with((&card.name, card.is_expanded));
        let response = with_label(ui.interact(to_screen * card.rect, id, Sense::CLICK | Sense::DRAG), || {
            format!("Node {}", card.name.trim())
        });
        let selection = &mut state.session.selection;
        let previews = response.clicked() && ui.input(|input| input.modifiers.shift && input.modifiers.command);
        let grabs = response.drag_started_by(PointerButton::Primary);
        if previews || response.double_clicked() {
            *selection = [card.name.clone()].into();
        } else if response.clicked() || (grabs || response.secondary_clicked()) && !selection.contains(&card.name) {
            if !extends_selection(ui) {
                selection.clear();
            }
            if !selection.remove(&card.name) {
                selection.insert(card.name.clone());
            }
        }
        if grabs {
            self.gesture = Gesture::Move(Vec2::ZERO, None);
        }
        let is_own_group =
            || state.session.open_graph().graph.get(&card.name).is_some_and(|node| node.group().is_some());
        let command = match card.shape {
            _ if previews => Some(GraphCommand::Preview(None)),
            _ if !response.double_clicked() => None,
            CardShape::Note(_) => Some(GraphCommand::Rename),
            CardShape::Node if is_own_group() => Some(GraphCommand::Enter),
            _ => Some(GraphCommand::Preview(None)),
        };
        state.commands.extend(command.map(EditorCommand::Graph));
        response.context_menu(|ui| card_menu(ui, card, state));

        for (side, index, pin) in card.pins().filter(|_| to_screen.scaling >= PINS_FROM_ZOOM) {
            let area = match (&card.shape, side) {
                // The dot itself is for moving it.
                (CardShape::Reroute, PinSide::Input) => card.rect.translate(vec2(-card::REROUTE_SIZE, 0.0)),
                (CardShape::Reroute, PinSide::Output) => card.rect.translate(vec2(card::REROUTE_SIZE, 0.0)),
                _ => Rect::from_center_size(card.pin_at(side, index), vec2(22.0, card::ROW)),
            };
            let response = ui.interact(to_screen * area, id.with((side, index)), Sense::DRAG);
            let response = with_label(response, || format!("{side:?} {}.{}", card.name.trim(), pin.name));
            if response.drag_started_by(PointerButton::Primary) {
                self.gesture = Gesture::Wire(WireDrag::from_pin(card, side, index, layout).into());
            }
            response.on_hover_ui(|ui| {
                let open_graph = state.session.open_graph();
                let help = match side {
                    _ if pin.name == NodePort::NEW => Some("Wire it to a node, to give the group another port.".into()),
                    PinSide::Input => open_graph.input(&NodePort::new(&card.name, &pin.name)).map(|input| input.help),
                    PinSide::Output => {
                        open_graph.output(Link { node: &card.name, port: Some(&pin.name) }).map(|output| output.help)
                    }
                };
                ui.label(format!("{} ({})\n{}", pin.label, pin.ty, help.unwrap_or_default()).trim_end());
            });
        }
        response
    }

    pub(super) fn interact_with_background(
        &mut self,
        ui: &egui::Ui,
        background: &Response,
        layout: &CanvasLayout,
        state: &mut EditorState,
    ) -> EditResult {
        let to_graph = self.to_screen(layout).inverse();
        if background.clicked() && !extends_selection(ui) {
            state.session.selection.clear();
        }
        let origin = ui.input(|input| input.pointer.press_origin());
        if let Some(origin) = origin.filter(|_| background.drag_started_by(PointerButton::Primary)) {
            self.gesture = Gesture::Select(
                to_graph * origin,
                if extends_selection(ui) { state.session.selection.clone() } else { BTreeSet::new() },
            );
        }
        let twice = background.interact_pointer_pos().filter(|_| background.double_clicked()).map(|at| to_graph * at);
        if let Some((at, input)) = twice.and_then(|at| Some((at, self.wire_at(layout, at)?))) {
            let corner = (at - Vec2::splat(card::REROUTE_SIZE / 2.0)).round();
            nodes::add(&mut state.session, Node { at: Some(corner.into()), ..Node::new(Role::Reroute.kind()) })?;
            return placement::insert(&self.layout(state), &mut state.session, Vec2::ZERO, &input);
        }
        if background.secondary_clicked() || twice.is_some() {
            state.commands.push(EditorCommand::Graph(GraphCommand::Add));
        }
        Ok(())
    }

    pub(super) fn continue_gesture(
        &mut self,
        ui: &egui::Ui,
        painter: &CanvasPainter<'_>,
        layout: &CanvasLayout,
        state: &mut EditorState,
    ) -> EditResult {
        let held = ui.input(|input| input.pointer.primary_down());
        let origin = ui.input(|input| input.pointer.press_origin());
        let escaped = ui.input(|input| input.key_pressed(egui::Key::Escape));
        let on_screen = ui.ctx().pointer_latest_pos();
        let session = &mut state.session;
        match (&mut self.gesture, on_screen.map(|at| painter.to_screen.inverse() * at)) {
            _ if escaped => self.gesture = Gesture::None,
            (Gesture::Move(by, wire), Some(pointer)) => {
                *by = origin.map_or(*by, |origin| pointer - painter.to_screen.inverse() * origin);
                *wire = placement::wire_under(layout, session, *by, pointer)
                    .filter(|_| !ui.input(|input| input.modifiers.alt));
            }
            (Gesture::Select(corner, kept), Some(pointer)) => {
                let area = Rect::from_two_pos(*corner, pointer);
                painter.marquee(area);
                let within = layout.cards.iter().filter(|card| card.rect.intersects(area));
                session.selection = within.map(|card| card.name.clone()).chain(kept.clone()).collect();
            }
            (Gesture::Wire(drag), Some(pointer)) => drag.paint(painter, pointer),
            _ => {}
        }
        if held {
            return Ok(());
        }
        match std::mem::take(&mut self.gesture) {
            Gesture::Move(by, wire) => {
                ensure_editable(session)?;
                placement::move_selection(layout, session, by);
                placement::join_frame(layout, session, by)?;
                wire.map_or(Ok(()), |input| placement::insert(layout, session, by, &input))
            }
            Gesture::Wire(drag) => {
                ensure_editable(session)?;
                let loose = drag.release(session)?.zip(on_screen).filter(|(_, at)| self.rect.contains(*at));
                self.menu = loose.map(|(end, at)| AddMenu::new(at, AddTarget::LooseWire(end), state));
                Ok(())
            }
            Gesture::None | Gesture::Select(..) => Ok(()),
        }
    }
}

fn card_menu(ui: &mut egui::Ui, card: &Card, state: &mut EditorState) {
    let open_graph = state.session.open_graph().clone();
    let is_one = state.session.selected().is_some();
    for (index, pin) in card.outputs.iter().enumerate().filter(|(_, pin)| is_one && OpenGraph::can_preview(pin.ty)) {
        let clicked = ui.button(format!("Preview {}", pin.label.to_lowercase())).clicked();
        if clicked {
            state.commands.push(EditorCommand::Graph(GraphCommand::Preview(Some(index))));
        }
    }
    let node = open_graph.graph.get(&card.name);
    let is_group = is_one && node.is_some_and(|node| open_graph.inside(state.session.document(), &node.kind).is_some());
    let offered = [
        (GraphCommand::Enter, is_group),
        (GraphCommand::Rename, is_one),
        (GraphCommand::Mute, true),
        (GraphCommand::Duplicate, true),
        (GraphCommand::Copy, true),
        (GraphCommand::Frame, true),
        (GraphCommand::Unframe, node.is_some_and(|node| node.frame.is_some())),
        (GraphCommand::Group, true),
        (GraphCommand::Ungroup, is_group),
        (GraphCommand::Dissolve, true),
        (GraphCommand::Delete, true),
    ];
    for (command, _) in offered.into_iter().filter(|(_, applies)| *applies) {
        commands::menu_item(ui, &mut state.commands, EditorCommand::Graph(command), true);
    }
}
