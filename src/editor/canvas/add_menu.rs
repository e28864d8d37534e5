//! The searchable list of nodes to add.

use std::sync::Arc;

use eframe::egui::{self, Key, Modifiers, Pos2, RichText};

use super::wiring::End;
use crate::editor::session::Session;
use crate::editor::theme;
use crate::library::Definition;

const LIST_HEIGHT: f32 = 250.0;

pub enum Choice {
    Node(Arc<Definition>),
    Nothing,
}

pub struct AddMenu {
    /// On the screen.
    pub at: Pos2,
    /// The loose wire that the node is for.
    pub end: Option<End>,
    query: String,
    highlighted: usize,
    is_new: bool,
}

impl AddMenu {
    pub fn new(at: Pos2, end: Option<End>) -> Self {
        Self { at, end, query: String::new(), highlighted: 0, is_new: true }
    }

    /// Gives the outcome, once there is one.
    pub fn ui(&mut self, ctx: &egui::Context, session: &Session) -> Option<Choice> {
        let pressed = |key| ctx.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let (up, down, enter, escape) =
            (pressed(Key::ArrowUp), pressed(Key::ArrowDown), pressed(Key::Enter), pressed(Key::Escape));
        let area = egui::Area::new(egui::Id::new("add menu"))
            .order(egui::Order::Foreground)
            .fixed_pos(self.at)
            .constrain_to(ctx.content_rect().shrink(28.0));
        let shown = area.show(ctx, |ui| {
            egui::Frame::popup(ui.style()).inner_margin(8.0).show(ui, |ui| {
                ui.set_width(300.0);
                let search = ui.add(
                    egui::TextEdit::singleline(&mut self.query)
                        .hint_text("Search for a node")
                        .desired_width(f32::INFINITY),
                );
                search.request_focus();
                let found = self.matches(session);
                let stepped = (self.highlighted + usize::from(down)).saturating_sub(usize::from(up));
                self.highlighted = if search.changed() { 0 } else { stepped.min(found.len().saturating_sub(1)) };
                let clicked = self.list(ui, &found, up || down || search.changed());
                ui.separator();
                ui.allocate_ui(egui::vec2(300.0, 64.0), |ui| {
                    ui.set_min_height(64.0);
                    ui.label(
                        RichText::new(
                            found.get(self.highlighted).map_or("No node matches.", |definition| &definition.help),
                        )
                        .small()
                        .weak(),
                    );
                });
                found.get(self.highlighted).filter(|_| enter || clicked).cloned()
            })
        });
        let pressed_outside = ctx.input(|input| {
            input.pointer.any_pressed()
                && input.pointer.interact_pos().is_some_and(|at| !shown.response.rect.contains(at))
        });
        let dismissed = escape || pressed_outside && !self.is_new;
        self.is_new = false;
        shown.inner.inner.map(Choice::Node).or(dismissed.then_some(Choice::Nothing))
    }

    /// Returns whether the highlighted row was clicked.
    fn list(&mut self, ui: &mut egui::Ui, found: &[Arc<Definition>], follow: bool) -> bool {
        let mut clicked = false;
        egui::ScrollArea::vertical().min_scrolled_height(LIST_HEIGHT).max_height(LIST_HEIGHT).auto_shrink(false).show(
            ui,
            |ui| {
                ui.spacing_mut().item_spacing.y = 1.0;
                for (index, definition) in found.iter().enumerate() {
                    let family = RichText::new(definition.family())
                        .small()
                        .color(theme::family_color(definition.family()).lerp_to_gamma(theme::TEXT, 0.55));
                    let row = egui::Button::selectable(index == self.highlighted, &definition.title).right_text(family);
                    let row = ui.add(row.min_size(egui::vec2(ui.available_width() - 10.0, 0.0)));
                    if row.clicked() || row.hovered() && ui.input(|input| input.pointer.delta() != egui::Vec2::ZERO) {
                        self.highlighted = index;
                    }
                    if follow && index == self.highlighted {
                        row.scroll_to_me(None);
                    }
                    clicked |= row.clicked();
                }
            },
        );
        clicked
    }

    fn matches(&self, session: &Session) -> Vec<Arc<Definition>> {
        let groups = session
            .document()
            .groups
            .iter()
            .filter_map(|(name, group)| Definition::of_group(name, group).ok().map(Arc::new));
        let all = session.project().library.definitions().cloned().chain(groups);
        let fitting = all.filter(|definition| self.end.as_ref().is_none_or(|end| end.best_port(definition).is_some()));
        let query = self.query.to_lowercase();
        let mut found: Vec<_> =
            fitting.filter_map(|definition| Some((distance(&query, &definition)?, definition))).collect();
        found.sort_by_key(|(distance, definition)| {
            (*distance, if query.is_empty() { 0 } else { definition.title.len() })
        });
        found.into_iter().map(|(_, definition)| definition).collect()
    }
}

/// How far a node is from what was typed: its name counts most, then its help, then a slip of the fingers.
fn distance(query: &str, definition: &Definition) -> Option<u32> {
    let (title, help) = (definition.title.to_lowercase(), definition.help.to_lowercase());
    let names = || title.split(' ').chain(definition.kind.split(['/', '_']));
    let of_word = |word: &str| {
        let tests = [
            title.starts_with(word) || definition.kind == word,
            names().any(|name| name.starts_with(word)),
            title.contains(word) || definition.kind.contains(word),
            help.split(|letter: char| !letter.is_alphanumeric()).any(|known| known.starts_with(word)),
            word.len() > 3 && names().any(|name| strsim::damerau_levenshtein(word, name) <= 1),
        ];
        (0..).zip(tests).find(|&(_, passed)| passed).map(|(rank, _)| rank)
    };
    query.split_whitespace().map(of_word).sum()
}
