//! Typing on the canvas itself: a node's name, a frame's title, or a note.

use eframe::egui::emath::TSTransform;
use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::{self, Key};

use super::card::{NOTE_WIDTH, WIDTH};
use super::layout::Cards;
use crate::document::Value;
use crate::editor::edits::{EditResult, nodes, unlocked};
use crate::editor::session::Session;

#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    Node,
    Frame,
    Note,
}

pub struct Naming {
    subject: Subject,
    /// The node's name or the frame's title.
    of: String,
    text: String,
    has_had_focus: bool,
}

impl Naming {
    pub fn new(subject: Subject, of: &str, text: &str) -> Self {
        Self { subject, of: of.into(), text: text.into(), has_had_focus: false }
    }

    /// Gives the outcome, once the field has been left. Escape changes nothing, except in a note.
    pub fn ui(
        &mut self,
        ctx: &egui::Context,
        to_screen: TSTransform,
        cards: &Cards,
        session: &mut Session,
    ) -> Option<EditResult> {
        let rect = match self.subject {
            Subject::Frame => {
                cards.frames.iter().find(|frame| frame.title == self.of).map(|frame| cards.rect_of(frame))
            }
            _ => cards.find(&self.of).map(|card| card.rect),
        };
        let Some(rect) = rect else { return Some(Ok(())) };
        let area =
            egui::Area::new(egui::Id::new("naming")).order(egui::Order::Foreground).fixed_pos(to_screen * rect.min);
        let field = area.show(ctx, |ui| {
            let length = self.text.chars().count();
            let field = match self.subject {
                Subject::Note => {
                    egui::TextEdit::multiline(&mut self.text).desired_width(NOTE_WIDTH * to_screen.scaling.max(1.0))
                }
                _ => egui::TextEdit::singleline(&mut self.text).desired_width(WIDTH * to_screen.scaling.max(1.0)),
            };
            let mut shown = field.show(ui);
            if !self.has_had_focus && !shown.response.has_focus() {
                let start = if self.subject == Subject::Note { length } else { 0 };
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
        (!field.inner).then(|| match self.subject {
            Subject::Note => unlocked(session).map(|()| {
                session.edit_graph(|graph| {
                    graph.set_value(&self.of, "text", (!text.is_empty()).then(|| Value::Text(text.into())))
                })
            }),
            _ if text == self.of || ctx.input(|input| input.key_pressed(Key::Escape)) => Ok(()),
            Subject::Node => nodes::rename(session, &self.of, text),
            Subject::Frame => nodes::retitle_frame(session, &self.of, text),
        })
    }
}
