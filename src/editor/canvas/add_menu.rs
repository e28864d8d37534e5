//! The searchable list of nodes to add.

use std::sync::Arc;

use eframe::egui::{self, Key, Modifiers, Pos2, RichText};

use super::card::Side;
use super::wiring::End;
use crate::document::{Document, Input};
use crate::editor::desk::Desk;
use crate::editor::edits::{code, wires};
use crate::editor::session::Port;
use crate::editor::theme;
use crate::library::{Definition, Role};

const LIST_HEIGHT: f32 = 250.0;
const HELP_HEIGHT: f32 = 76.0;

/// What artists reach for first. They lead the list, and win a tie.
const FAVOURITES: [&str; 12] = [
    "erosion/hydraulic",
    "surface/layer",
    "surface/ground",
    "landform/mountain",
    "noise/fbm",
    "warp/domain",
    "math/add",
    "math/multiply",
    "material/pbr",
    "color/ramp",
    "lighting/sun",
    "lighting/principled",
];

#[derive(Clone)]
pub struct Offer {
    pub definition: Arc<Definition>,
    family: String,
    /// For a group that the project does not have yet: one use of it, with the group.
    pub excerpt: Option<Arc<Document>>,
}

/// What the new node is for.
#[derive(Clone)]
pub enum Aim {
    Anything,
    /// The end of a loose wire.
    End(End),
    /// The material of a new layer, which is then named after it.
    Layer(End),
    /// The wire that enters this input. A node that cannot sit on it is only added.
    Wire(Port),
}

pub struct AddMenu {
    /// On the screen.
    pub at: Pos2,
    pub aim: Aim,
    offers: Vec<Offer>,
    query: String,
    highlighted: usize,
    is_new: bool,
}

impl AddMenu {
    pub fn new(at: Pos2, aim: Aim, desk: &Desk) -> Self {
        let session = &desk.session;
        let library = &desk.session.project().library;
        let known =
            |definition: Arc<Definition>| Offer { family: definition.family().into(), definition, excerpt: None };
        let groups = session.document().groups.iter().filter(|(name, _)| session.sheet().group.as_ref() != Some(name));
        let groups = groups.filter_map(|(name, group)| library.of_group(name, group).ok());
        let excerpts =
            desk.shelf.iter().map(|excerpt| ("mine", excerpt.clone())).chain([("new", Arc::new(code::starter()))]);
        let excerpts = excerpts.filter_map(|(family, excerpt)| {
            let (name, group) = excerpt.groups.get_key_value(excerpt.graph.iter().next()?.1.group()?)?;
            Some(Offer {
                definition: library.of_group(name, group).ok()?,
                family: family.into(),
                excerpt: Some(excerpt.clone()),
            })
        });
        let mut offers: Vec<Offer> =
            groups.map(known).chain(excerpts).chain(library.definitions().cloned().map(known)).collect();
        let misfit = |offer: &Offer| match &aim {
            Aim::Anything => Some(0),
            Aim::End(end) | Aim::Layer(end) => end.best_port(&offer.definition).map(|(misfit, _)| misfit),
            Aim::Wire(input) => Some(wires::splice(session.sheet(), &offer.definition, input).is_none().into()),
        };
        offers.retain(|offer| misfit(offer).is_some());
        // A wire that has no source yet wants a node that needs none.
        let wants_source = matches!(&aim, Aim::End(end) | Aim::Layer(end) if end.side == Side::Input);
        let is_filter = |offer: &Offer| {
            let is_needed = |input: &Input| input.ty.is_generic() || !input.ty.has_value() && input.fallback.is_none();
            offer.definition.inputs.iter().any(is_needed)
        };
        offers.sort_by_key(|offer| {
            (
                offer.definition.role == Some(Role::Reroute),
                misfit(offer),
                wants_source && is_filter(offer),
                favour(offer),
            )
        });
        Self { at, aim, offers, query: String::new(), highlighted: 0, is_new: true }
    }

    /// Gives the outcome, once there is one: an offer, or `None` if it was dismissed.
    pub fn ui(&mut self, ctx: &egui::Context) -> Option<Option<Offer>> {
        let pressed = |key| ctx.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let up = pressed(Key::ArrowUp);
        let down = pressed(Key::ArrowDown);
        let enter = pressed(Key::Enter);
        let escape = pressed(Key::Escape);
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
                let found = self.matches();
                let stepped = (self.highlighted + usize::from(down)).saturating_sub(usize::from(up));
                self.highlighted = if search.changed() { 0 } else { stepped.min(found.len().saturating_sub(1)) };
                let clicked = self.list(ui, &found, up || down || search.changed());
                ui.separator();
                let help = found.get(self.highlighted).map_or("No node matches.", |offer| &offer.definition.help);
                let (rect, _) = ui.allocate_exact_size(egui::vec2(300.0, HELP_HEIGHT), egui::Sense::hover());
                let mut job = egui::text::LayoutJob::simple(
                    help.replace("\n\n", " "),
                    egui::FontId::proportional(12.0),
                    theme::DIM,
                    rect.width(),
                );
                job.wrap.max_rows = 5;
                ui.painter().galley(rect.min, ui.painter().layout_job(job), theme::DIM);
                found.get(self.highlighted).filter(|_| enter || clicked).cloned()
            })
        });
        let pressed_outside = ctx.input(|input| {
            input.pointer.any_pressed()
                && input.pointer.interact_pos().is_some_and(|at| !shown.response.rect.contains(at))
        });
        let dismissed = escape || pressed_outside && !self.is_new;
        self.is_new = false;
        shown.inner.inner.map(Some).or(dismissed.then_some(None))
    }

    /// Returns whether the highlighted row was clicked.
    fn list(&mut self, ui: &mut egui::Ui, found: &[Offer], follow: bool) -> bool {
        let mut clicked = false;
        let height = LIST_HEIGHT.min(ui.ctx().content_rect().height() - 200.0);
        egui::ScrollArea::vertical().min_scrolled_height(height).max_height(height).auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            for (index, Offer { definition, family, .. }) in found.iter().enumerate() {
                let family =
                    RichText::new(family).small().color(theme::family_color(family).lerp_to_gamma(theme::TEXT, 0.55));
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
        });
        clicked
    }

    fn matches(&self) -> Vec<Offer> {
        let query = self.query.to_lowercase();
        let mut found: Vec<_> =
            self.offers.iter().filter_map(|offer| Some((distance(&query, offer)?, offer))).collect();
        if !query.trim().is_empty() {
            found.sort_by_key(|(distance, offer)| (*distance, favour(offer), offer.definition.title.len()));
        }
        found.into_iter().map(|(_, offer)| offer.clone()).collect()
    }
}

fn favour(offer: &Offer) -> usize {
    FAVOURITES.iter().position(|kind| *kind == offer.definition.kind).unwrap_or(FAVOURITES.len())
}

/// How far a node is from what was typed. Its name counts most; then its letters in order, its help, and a slip of
/// the fingers.
fn distance(query: &str, Offer { definition, family, .. }: &Offer) -> Option<u32> {
    let title = definition.title.to_lowercase();
    let help = definition.help.to_lowercase();
    let names = || title.split(' ').chain(definition.kind.split(['/', '_'])).chain([family.as_str()]);
    let of_word = |word: &str| {
        let mut letters = title.chars();
        let tests = [
            title == word || definition.kind == word,
            title.split(' ').chain([definition.short_name()]).any(|name| name.starts_with(word)),
            names().any(|name| name.starts_with(word)),
            title.contains(word) || definition.kind.contains(word),
            title.chars().next() == word.chars().next()
                && word.chars().all(|letter| letters.any(|known| known == letter)),
            help.split(|letter: char| !letter.is_alphanumeric()).any(|known| known.starts_with(word)),
            word.len() > 3 && names().any(|name| strsim::damerau_levenshtein(word, name) <= 1),
        ];
        (0..).zip(tests).find(|&(_, passed)| passed).map(|(rank, _)| rank)
    };
    query.split_whitespace().map(of_word).sum()
}

#[cfg(test)]
mod tests {
    use super::FAVOURITES;

    #[test]
    fn every_favourite_is_a_built_in_node() {
        let library = crate::library::Library::with_folders(&[]);
        for kind in FAVOURITES {
            assert!(matches!(library.get(kind), Some(Ok(_))), "{kind}");
        }
    }
}
