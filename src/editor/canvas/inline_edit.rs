//! Shows a text field on the canvas, for editing a node's name, a frame's title or a note.

use eframe::egui::emath::TSTransform;
use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::{self, Key};

use super::card::{NOTE_WIDTH, WIDTH};
use super::layout::CanvasLayout;
use crate::document::Value;
use crate::editor::edits::{EditResult, ensure_editable, nodes};
use crate::editor::session::Session;

#[derive(Clone, Copy, PartialEq)]
pub enum InlineEditTarget {
    Node,
    Frame,
    Note,
}

pub struct InlineEdit {
    target: InlineEditTarget,
    /// The node's name or the frame's title.
    name: String,
    text: String,
    has_had_focus: bool,
}

impl InlineEdit {
    pub fn new(subject: InlineEditTarget, of: &str, text: &str) -> Self {
        Self { target: subject, name: of.into(), text: text.into(), has_had_focus: false }
    }

    /// Returns the result of the edit once the field has lost the focus. Escape changes nothing, except in a note.
    pub fn ui(
        &mut self,
        ctx: &egui::Context,
        to_screen: TSTransform,
        layout: &CanvasLayout,
        session: &mut Session,
    ) -> Option<EditResult> {
        let rect = match self.target {
            InlineEditTarget::Frame => {
                layout.frames.iter().find(|frame| frame.title == self.name).map(|frame| layout.rect_of(frame))
            }
            _ => layout.find(&self.name).map(|card| card.rect),
        };
        let Some(rect) = rect else { return Some(Ok(())) };
        let area =
            egui::Area::new(egui::Id::new("naming")).order(egui::Order::Foreground).fixed_pos(to_screen * rect.min);
        let field = area.show(ctx, |ui| {
            let length = self.text.chars().count();
            let field = match self.target {
                InlineEditTarget::Note => {
                    egui::TextEdit::multiline(&mut self.text).desired_width(NOTE_WIDTH * to_screen.scaling.max(1.0))
                }
                _ => egui::TextEdit::singleline(&mut self.text).desired_width(WIDTH * to_screen.scaling.max(1.0)),
            };
            let mut shown = field.show(ui);
            if !self.has_had_focus && !shown.response.has_focus() {
                let start = if self.target == InlineEditTarget::Note { length } else { 0 };
                shown.state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(start), CCursor::new(length))));
                shown.state.store(ctx, shown.response.id);
                shown.response.request_focus();
                ctx.request_repaint();
                return true;
            }
            self.has_had_focus = true;
            shown.response.has_focus()
        });
        let text = self.text.trim();
        (!field.inner).then(|| match self.target {
            InlineEditTarget::Note => ensure_editable(session).map(|()| {
                session.edit_graph(|graph| {
                    graph.set_value(&self.name, "text", (!text.is_empty()).then(|| Value::Text(text.into())))
                })
            }),
            _ if text == self.name || ctx.input(|input| input.key_pressed(Key::Escape)) => Ok(()),
            InlineEditTarget::Node => nodes::rename(session, &self.name, text),
            InlineEditTarget::Frame => nodes::retitle_frame(session, &self.name, text),
        })
    }
}
