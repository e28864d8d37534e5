//! Carries out the graph's commands, and adds what the add menu gives.

use eframe::egui::{self, Pos2, Vec2, vec2};

use super::add_menu::{AddMenu, Aim, Offer};
use super::card::{HEADER, Shape, Side, WIDTH};
use super::naming::{Naming, Subject};
use super::placing::GAP;
use super::wiring::End;
use super::{Canvas, arrange, placing};
use crate::document::{Document, Node, free_name};
use crate::editor::commands::{Command, File, Graph};
use crate::editor::desk::Desk;
use crate::editor::edits::{EditError, EditResult, clipboard, groups, layers, nodes, unlocked};
use crate::editor::session::{Port, Session, Sheet};
use crate::editor::storage::picker::Purpose;
use crate::library::Role;

impl Canvas {
    pub fn command(&mut self, ctx: &egui::Context, desk: &mut Desk, command: Graph) -> EditResult {
        let cards = self.cards(desk);
        let pointer = ctx.pointer_hover_pos().filter(|&at| self.rect.contains(at));
        let on_screen = pointer.unwrap_or(self.rect.center() - vec2(WIDTH, HEADER) / 2.0);
        let here = self.to_screen(&cards).inverse() * on_screen;
        let session = &mut desk.session;
        let shows_code = session.group().is_some_and(|group| group.code.is_some());
        match command {
            Graph::Leave => {
                let mut parent = session.sheet().path.clone();
                parent.pop();
                session.open(&parent);
            }
            Graph::GoTo(group, name) => self.go_to(desk, group, &name),
            Graph::AddLayer => self.add_layer(desk)?,
            _ if shows_code => return Err(EditError::HoldsCode),
            Graph::Add => {
                unlocked(session)?;
                let wire = pointer.and_then(|_| self.wire_at(&cards, here));
                self.menu = Some(AddMenu::new(on_screen, wire.map_or(Aim::Anything, Aim::Wire), desk));
            }
            Graph::AddFile(role, path) => {
                let name = nodes::add(session, Node { at: Some(here.round().into()), ..Node::new(role.kind()) })?;
                let purpose = if role == Role::TextureSet { Purpose::Texture } else { Purpose::Import };
                desk.commands.push(Command::File(File::Use(purpose(name, "path".into()), path)));
                self.settle(desk)?;
            }
            Graph::SelectAll => session.selection = cards.all.iter().map(|card| card.name.clone()).collect(),
            Graph::SelectNone => session.selection.clear(),
            Graph::Copy | Graph::Cut => {
                ctx.copy_text(clipboard::copy(session)?);
                if command == Graph::Cut {
                    return nodes::delete(session, true);
                }
                desk.tell("Copied as text, which any Orogen window can paste");
            }
            Graph::Paste => ctx.send_viewport_cmd(egui::ViewportCommand::RequestPaste),
            Graph::PasteText(text) => {
                clipboard::paste(session, clipboard::parse(&text)?, here.into())?;
                self.settle(desk)?;
            }
            Graph::Duplicate => {
                nodes::duplicate(session)?;
                self.settle(desk)?;
            }
            Graph::Delete | Graph::Dissolve => nodes::delete(session, command == Graph::Dissolve)?,
            Graph::Mute => nodes::toggle_mute(session)?,
            Graph::Rename => {
                unlocked(session)?;
                let card =
                    session.selected().and_then(|name| cards.find(name)).filter(|card| card.shape != Shape::Border);
                let card = card.ok_or(EditError::NeedsOneNode)?;
                self.naming = Some(match &card.shape {
                    Shape::Note(text) => Naming::new(Subject::Note, &card.name, text),
                    _ => Naming::new(Subject::Node, &card.name, &card.name),
                });
            }
            Graph::Frame => {
                self.naming = Some(nodes::frame(session).map(|title| Naming::new(Subject::Frame, &title, &title))?)
            }
            Graph::Unframe => nodes::set_frame(session, None)?,
            Graph::Group => groups::make(session)?,
            Graph::Ungroup => {
                groups::dissolve(session)?;
                self.tidy(desk, true)?;
                self.settle(desk)?;
            }
            Graph::Enter => {
                let path: Vec<String> =
                    session.sheet().path.iter().cloned().chain(session.selected().map(String::from)).collect();
                let kind = session.selected().and_then(|name| session.sheet().graph.get(name)).map(|node| &node.kind);
                kind.and_then(|kind| session.sheet().inside(session.document(), kind))
                    .ok_or(EditError::NeedsOneGroup)?;
                session.open(&path);
            }
            Graph::Tidy => {
                let only_selection = session.selection.len() > 1;
                self.tidy(desk, only_selection)?;
                if !only_selection {
                    self.view = None;
                }
            }
            Graph::ShowAll => self.view = None,
            Graph::ShowSelected => {
                self.view = placing::bounds_of_selection(&cards, session).map(|bounds| self.fitting(bounds))
            }
            Graph::Preview(output) => {
                let sheet = session.sheet();
                let showing = &mut desk.showing;
                let Some(card) = session.selected().and_then(|name| cards.find(name)) else {
                    return showing.wire.take().map(drop).ok_or(EditError::NeedsOneNode);
                };
                let present =
                    showing.wire.as_ref().filter(|wire| wire.node == card.name && wire.spot.within == sheet.path);
                let after = present
                    .and_then(|wire| card.outputs.iter().position(|pin| pin.name == wire.port))
                    .map_or(0, |index| index + 1);
                let mut outputs = card.outputs.iter().enumerate().skip(output.unwrap_or(after));
                match outputs.find(|(_, pin)| Sheet::can_show(pin.ty)) {
                    Some((index, pin)) => {
                        showing.preview(sheet, &card.name, &pin.name, card.is_height && index == 0)?
                    }
                    None if present.is_some() || card.outputs.is_empty() => showing.wire = None,
                    None => return Err(EditError::NodeHasNoPicture),
                }
            }
        }
        Ok(())
    }

    /// Puts a layer on top of the others, and asks for its material.
    fn add_layer(&mut self, desk: &mut Desk) -> EditResult {
        desk.session.open(&[]);
        layers::add(&mut desk.session, WIDTH + GAP)?;
        let cards = self.cards(desk);
        let card = desk.session.selected().and_then(|name| cards.find(name));
        let found = card.and_then(|card| Some((card, card.inputs.iter().position(|pin| pin.name == "material")?)));
        if let Some((card, pin)) = found {
            let below = card.rect.left_bottom() + vec2(-GAP, 2.0 * GAP);
            let bounds = cards.bounds().union(egui::Rect::from_center_size(below, Vec2::splat(WIDTH)));
            self.view = Some(self.fitting(bounds.with_max_x(bounds.right() + GAP)));
            self.menu =
                Some(AddMenu::new(self.to_screen(&cards) * below, Aim::Layer(End::of(card, Side::Input, pin)), desk));
        }
        Ok(())
    }

    fn tidy(&mut self, desk: &mut Desk, only_selection: bool) -> EditResult {
        unlocked(&desk.session)?;
        let cards = self.cards(desk);
        let session = &mut desk.session;
        let corner = placing::bounds_of_selection(&cards, session)
            .filter(|_| only_selection)
            .map_or(Pos2::ZERO, |bounds| bounds.min);
        let places = arrange::places(&cards, |name| !only_selection || session.selection.contains(name), corner);
        session.edit_graph(|graph| arrange::put(graph, &places));
        Ok(())
    }

    /// Moves new nodes off any that they lie on, and into the frame that they are then in.
    fn settle(&mut self, desk: &mut Desk) -> EditResult {
        let cards = self.cards(desk);
        let by = placing::clearing(&cards, &desk.session);
        placing::shift(&cards, &mut desk.session, by);
        self.reveal = true;
        placing::join_frame(&cards, &mut desk.session, by)
    }

    /// Selects a node of the project's own graph or of one of its groups, and brings it into view.
    fn go_to(&mut self, desk: &mut Desk, group: Option<String>, name: &str) {
        let session = &mut desk.session;
        session.open(&group.and_then(|group| path_to(session, &group)).unwrap_or_default());
        session.selection = session.sheet().has(name).then(|| name.into()).into_iter().collect();
        self.reveal = true;
    }

    pub(super) fn add(
        &mut self,
        desk: &mut Desk,
        at: Pos2,
        aim: Aim,
        Offer { definition, excerpt, .. }: Offer,
    ) -> EditResult {
        // What lands under the pointer: the pin that takes the loose wire, or else the header.
        let grip = match &aim {
            Aim::End(end) | Aim::Layer(end) => vec2(if end.side == Side::Input { WIDTH } else { 0.0 }, HEADER + 10.0),
            _ => vec2(WIDTH / 4.0, HEADER / 2.0),
        };
        let at = (at - grip).round();
        match excerpt {
            Some(excerpt) => clipboard::paste(&mut desk.session, Document::clone(&excerpt), at.into())?,
            None => {
                nodes::add(&mut desk.session, Node { at: Some(at.into()), ..Node::new(&definition.kind) })?;
            }
        }
        let name = desk.session.selected().unwrap_or_default().to_owned();
        let wired = match &aim {
            Aim::End(end) | Aim::Layer(end) => end
                .best_port(&definition)
                .map_or(Ok(()), |(_, port)| end.connect(&mut desk.session, &Port::new(&name, port))),
            Aim::Wire(input) => placing::insert(&self.cards(desk), &mut desk.session, Vec2::ZERO, input),
            Aim::Anything => Ok(()),
        };
        if definition.role == Some(Role::Note) {
            self.naming = Some(Naming::new(Subject::Note, &name, ""));
        }
        self.settle(desk).and(wired)?;
        let Aim::Layer(End { port: Port { node: layer, .. }, .. }) = aim else { return Ok(()) };
        desk.session.selection = [layer.clone()].into();
        let named = free_name(&format!("{name}_layer"), |name| desk.session.sheet().has(name));
        nodes::rename(&mut desk.session, &layer, &named)
    }
}

/// The shortest path of nodes that leads into a group.
fn path_to(session: &Session, group: &str) -> Option<Vec<String>> {
    let document = session.document();
    let mut waiting = std::collections::VecDeque::from([(&document.graph, Vec::new())]);
    let mut seen = std::collections::HashSet::new();
    while let Some((graph, path)) = waiting.pop_front() {
        for (name, used) in
            graph.iter().filter_map(|(name, node)| Some((name, node.group()?))).filter(|(_, used)| seen.insert(*used))
        {
            let path = [&path[..], &[name.to_owned()]].concat();
            if used == group {
                return Some(path);
            }
            waiting.extend(document.groups.get(used).map(|inner| (&inner.graph, path)));
        }
    }
    None
}
