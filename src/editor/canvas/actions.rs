//! Runs each `GraphCommand` on the canvas, and adds the node that was chosen in the add menu. The changes themselves
//! are made by `edits`; this file supplies positions and keeps the result in view.

use eframe::egui::{self, Pos2, Vec2, vec2};

use super::add_menu::{AddMenu, AddMenuEntry, AddTarget};
use super::card::{CardShape, HEADER, PinSide, WIDTH};
use super::inline_edit::{InlineEdit, InlineEditTarget};
use super::placement::GAP;
use super::wire_drag::WireEnd;
use super::{Canvas, auto_layout, placement};
use crate::document::{Document, Node, free_name};
use crate::editor::commands::{EditorCommand, FileCommand, GraphCommand};
use crate::editor::edits::{EditError, EditResult, clipboard, ensure_editable, groups, layers, nodes};
use crate::editor::file_picker::PathPurpose;
use crate::editor::session::{NodePort, OpenGraph, Session};
use crate::editor::state::EditorState;
use crate::library::Role;

impl Canvas {
    pub fn command(&mut self, ctx: &egui::Context, state: &mut EditorState, command: GraphCommand) -> EditResult {
        let layout = self.layout(state);
        let pointer = ctx.pointer_hover_pos().filter(|&at| self.rect.contains(at));
        let on_screen = pointer.unwrap_or(self.rect.center() - vec2(WIDTH, HEADER) / 2.0);
        let here = self.to_screen(&layout).inverse() * on_screen;
        let session = &mut state.session;
        let shows_code = session.group().is_some_and(|group| group.code.is_some());
        match command {
            GraphCommand::Leave => {
                let mut parent = session.open_graph().path.clone();
                parent.pop();
                session.enter_path(&parent);
            }
            GraphCommand::GoTo(group, name) => self.go_to(state, group, &name),
            GraphCommand::AddLayer => self.add_layer(state)?,
            _ if shows_code => return Err(EditError::HoldsCode),
            GraphCommand::Add => {
                ensure_editable(session)?;
                let wire = pointer.and_then(|_| self.wire_at(&layout, here));
                self.menu = Some(AddMenu::new(on_screen, wire.map_or(AddTarget::Unconnected, AddTarget::Wire), state));
            }
            GraphCommand::AddFile(role, path) => {
                let name = nodes::add(session, Node { at: Some(here.round().into()), ..Node::new(role.kind()) })?;
                let purpose = if role == Role::Heightmap { PathPurpose::Import } else { PathPurpose::Texture };
                state.commands.push(EditorCommand::File(FileCommand::UsePath(purpose(name, "path".into()), path)));
                self.resolve_overlaps(state)?;
            }
            GraphCommand::SelectAll => session.selection = layout.cards.iter().map(|card| card.name.clone()).collect(),
            GraphCommand::SelectNone => session.selection.clear(),
            GraphCommand::Copy | GraphCommand::Cut => {
                ctx.copy_text(clipboard::copy(session)?);
                if command == GraphCommand::Cut {
                    return nodes::delete(session, true);
                }
                state.show_message("Copied as text, which any Orogen window can paste");
            }
            GraphCommand::Paste => ctx.send_viewport_cmd(egui::ViewportCommand::RequestPaste),
            GraphCommand::PasteText(text) => {
                clipboard::paste(session, clipboard::parse(&text)?, here.into())?;
                self.resolve_overlaps(state)?;
            }
            GraphCommand::Duplicate => {
                nodes::duplicate(session)?;
                self.resolve_overlaps(state)?;
            }
            GraphCommand::Delete | GraphCommand::Dissolve => nodes::delete(session, command == GraphCommand::Dissolve)?,
            GraphCommand::Mute => nodes::toggle_mute(session)?,
            GraphCommand::Lock => nodes::toggle_lock(session)?,
            GraphCommand::Rename => {
                ensure_editable(session)?;
                let card = session
                    .selected()
                    .and_then(|name| layout.find(name))
                    .filter(|card| card.shape != CardShape::GroupInterface);
                let card = card.ok_or(EditError::NeedsOneNode)?;
                self.text_edit = Some(match &card.shape {
                    CardShape::Note(text) => InlineEdit::new(InlineEditTarget::Note, &card.name, text),
                    _ => InlineEdit::new(InlineEditTarget::Node, &card.name, &card.name),
                });
            }
            GraphCommand::Frame => {
                self.text_edit = Some(
                    nodes::add_frame(session).map(|title| InlineEdit::new(InlineEditTarget::Frame, &title, &title))?,
                )
            }
            GraphCommand::Unframe => nodes::set_frame(session, None)?,
            GraphCommand::Group => groups::group_selection(session)?,
            GraphCommand::Ungroup => {
                groups::ungroup(session)?;
                self.auto_layout(state, true)?;
                self.resolve_overlaps(state)?;
            }
            GraphCommand::Enter => {
                let path: Vec<String> =
                    session.open_graph().path.iter().cloned().chain(session.selected().map(String::from)).collect();
                let kind =
                    session.selected().and_then(|name| session.open_graph().graph.get(name)).map(|node| &node.kind);
                kind.and_then(|kind| session.open_graph().inside(session.document(), kind))
                    .ok_or(EditError::NeedsOneGroup)?;
                session.enter_path(&path);
            }
            GraphCommand::AutoLayout => {
                let only_selection = session.selection.len() > 1;
                self.auto_layout(state, only_selection)?;
                if !only_selection {
                    self.view = None;
                }
            }
            GraphCommand::ShowAll => self.view = None,
            GraphCommand::ShowSelected => {
                self.view = placement::bounds_of_selection(&layout, session).map(|bounds| self.view_fitting(bounds))
            }
            GraphCommand::Preview(output) => {
                let open_graph = session.open_graph();
                let view_options = &mut state.view_options;
                let Some(card) = session.selected().and_then(|name| layout.find(name)) else {
                    return view_options.wire.take().map(drop).ok_or(EditError::NeedsOneNode);
                };
                let present = view_options
                    .wire
                    .as_ref()
                    .filter(|wire| wire.node == card.name && wire.path.within == open_graph.path);
                let after = present
                    .and_then(|wire| card.outputs.iter().position(|pin| pin.name == wire.port))
                    .map_or(0, |index| index + 1);
                let mut outputs = card.outputs.iter().enumerate().skip(output.unwrap_or(after));
                match outputs.find(|(_, pin)| OpenGraph::can_preview(pin.ty)) {
                    Some((index, pin)) => {
                        view_options.preview(open_graph, &card.name, &pin.name, card.is_height && index == 0)?
                    }
                    None if present.is_some() || card.outputs.is_empty() => view_options.wire = None,
                    None => return Err(EditError::NodeHasNoPicture),
                }
            }
        }
        Ok(())
    }

    /// Puts a layer on top of the others, and asks for its material.
    fn add_layer(&mut self, state: &mut EditorState) -> EditResult {
        state.session.enter_path(&[]);
        layers::add(&mut state.session, WIDTH + GAP)?;
        let layout = self.layout(state);
        let card = state.session.selected().and_then(|name| layout.find(name));
        let found = card.and_then(|card| Some((card, card.inputs.iter().position(|pin| pin.name == "material")?)));
        if let Some((card, pin)) = found {
            let below = card.rect.left_bottom() + vec2(-GAP, 2.0 * GAP);
            let bounds = layout.bounds().union(egui::Rect::from_center_size(below, Vec2::splat(WIDTH)));
            self.view = Some(self.view_fitting(bounds.with_max_x(bounds.right() + GAP)));
            self.menu = Some(AddMenu::new(
                self.to_screen(&layout) * below,
                AddTarget::Layer(WireEnd::of(card, PinSide::Input, pin)),
                state,
            ));
        }
        Ok(())
    }

    fn auto_layout(&mut self, state: &mut EditorState, only_selection: bool) -> EditResult {
        ensure_editable(&state.session)?;
        let layout = self.layout(state);
        let session = &mut state.session;
        let corner = placement::bounds_of_selection(&layout, session)
            .filter(|_| only_selection)
            .map_or(Pos2::ZERO, |bounds| bounds.min);
        let places =
            auto_layout::layout_positions(&layout, |name| !only_selection || session.selection.contains(name), corner);
        session.edit_graph(|graph| auto_layout::apply_positions(graph, &places));
        Ok(())
    }

    /// Moves new nodes off any that they lie on, and into the frame that they are then in.
    fn resolve_overlaps(&mut self, state: &mut EditorState) -> EditResult {
        let layout = self.layout(state);
        let by = placement::offset_to_clear(&layout, &state.session);
        placement::move_selection(&layout, &mut state.session, by);
        self.reveal_selection = true;
        placement::join_frame(&layout, &mut state.session, by)
    }

    /// Selects a node of the project's own graph or of one of its groups, and brings it into view.
    fn go_to(&mut self, state: &mut EditorState, group: Option<String>, name: &str) {
        let session = &mut state.session;
        session.enter_path(&group.and_then(|group| path_to(session, &group)).unwrap_or_default());
        session.selection = session.open_graph().contains(name).then(|| name.into()).into_iter().collect();
        self.reveal_selection = true;
    }

    pub(super) fn add(
        &mut self,
        state: &mut EditorState,
        at: Pos2,
        target: AddTarget,
        AddMenuEntry { definition, excerpt, .. }: AddMenuEntry,
    ) -> EditResult {
        // What lands under the pointer: the pin that takes the loose wire, or else the header.
        let grab_offset = match &target {
            AddTarget::LooseWire(end) | AddTarget::Layer(end) => {
                vec2(if end.side == PinSide::Input { WIDTH } else { 0.0 }, HEADER + 10.0)
            }
            _ => vec2(WIDTH / 4.0, HEADER / 2.0),
        };
        let at = (at - grab_offset).round();
        match excerpt {
            Some(excerpt) => clipboard::paste(&mut state.session, Document::clone(&excerpt), at.into())?,
            None => {
                nodes::add(&mut state.session, Node { at: Some(at.into()), ..Node::new(&definition.kind) })?;
            }
        }
        let name = state.session.selected().unwrap_or_default().to_owned();
        let wired = match &target {
            AddTarget::LooseWire(end) | AddTarget::Layer(end) => end
                .best_port(&definition)
                .map_or(Ok(()), |(_, port)| end.connect(&mut state.session, &NodePort::new(&name, port))),
            AddTarget::Wire(input) => placement::insert(&self.layout(state), &mut state.session, Vec2::ZERO, input),
            AddTarget::Unconnected => Ok(()),
        };
        if definition.role == Some(Role::Note) {
            self.text_edit = Some(InlineEdit::new(InlineEditTarget::Note, &name, ""));
        }
        self.resolve_overlaps(state).and(wired)?;
        let AddTarget::Layer(WireEnd { port: NodePort { node: layer, .. }, .. }) = target else { return Ok(()) };
        state.session.selection = [layer.clone()].into();
        let named = free_name(&format!("{name}_layer"), |name| state.session.open_graph().contains(name));
        nodes::rename(&mut state.session, &layer, &named)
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
