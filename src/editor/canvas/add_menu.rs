//! Shows the searchable menu of nodes to add. When a wire is waiting, only nodes that can take it are listed.

use std::sync::Arc;

use eframe::egui::{self, Key, Modifiers, Pos2, RichText};

use super::card::PinSide;
use super::search;
use super::wire_drag::WireEnd;
use crate::document::{Document, InputPort};
use crate::editor::edits::{code, wires};
use crate::editor::session::NodePort;
use crate::editor::state::EditorState;
use crate::editor::theme;
use crate::library::{Definition, Role};

const LIST_HEIGHT: f32 = 250.0;
const HELP_HEIGHT: f32 = 76.0;

/// The kinds that artists use most. They lead the list, and win a tie in a search.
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
pub struct AddMenuEntry {
    pub definition: Arc<Definition>,
    family: String,
    /// For a group that the project does not have yet: one use of it, with the group.
    pub excerpt: Option<Arc<Document>>,
}

/// What the new node is for.
#[derive(Clone)]
pub enum AddTarget {
    Unconnected,
    /// It is connected to the fixed end of a wire that was dropped on empty canvas.
    LooseWire(WireEnd),
    /// It is the material of a new layer, which is then named after it.
    Layer(WireEnd),
    /// It is inserted into the wire that enters this input. A node that does not fit there is only added.
    Wire(NodePort),
}

pub struct AddMenu {
    /// The menu's position on the screen.
    pub at: Pos2,
    pub target: AddTarget,
    entries: Vec<AddMenuEntry>,
    query: String,
    highlighted: usize,
    is_new: bool,
}

impl AddMenu {
    pub fn new(at: Pos2, target: AddTarget, state: &EditorState) -> Self {
        let session = &state.session;
        let library = &state.session.project().library;
        let known = |definition: Arc<Definition>| AddMenuEntry {
            family: definition.family().into(),
            definition,
            excerpt: None,
        };
        let groups =
            session.document().groups.iter().filter(|(name, _)| session.open_graph().group.as_ref() != Some(name));
        let groups = groups.filter_map(|(name, group)| library.of_group(name, group).ok());
        let excerpts = state
            .user_library
            .iter()
            .map(|excerpt| ("mine", excerpt.clone()))
            .chain([("new", Arc::new(code::template()))]);
        let excerpts = excerpts.filter_map(|(family, excerpt)| {
            let (name, group) = excerpt.groups.get_key_value(excerpt.graph.iter().next()?.1.group()?)?;
            Some(AddMenuEntry {
                definition: library.of_group(name, group).ok()?,
                family: family.into(),
                excerpt: Some(excerpt.clone()),
            })
        });
        let mut entries: Vec<AddMenuEntry> =
            groups.map(known).chain(excerpts).chain(library.definitions().cloned().map(known)).collect();
        let cost = |entry: &AddMenuEntry| match &target {
            AddTarget::Unconnected => Some(0),
            AddTarget::LooseWire(end) | AddTarget::Layer(end) => end.best_port(&entry.definition).map(|(cost, _)| cost),
            AddTarget::Wire(input) => {
                Some(wires::splice_ports(session.open_graph(), &entry.definition, input).is_none().into())
            }
        };
        entries.retain(|entry| cost(entry).is_some());
        // A wire that has no source yet wants a node that needs none.
        let wants_source =
            matches!(&target, AddTarget::LooseWire(end) | AddTarget::Layer(end) if end.side == PinSide::Input);
        let is_filter = |entry: &AddMenuEntry| {
            let is_needed =
                |input: &InputPort| input.ty.is_generic() || !input.ty.has_value() && input.fallback.is_none();
            entry.definition.inputs.iter().any(is_needed)
        };
        entries.sort_by_key(|entry| {
            (
                entry.definition.role == Some(Role::Reroute),
                cost(entry),
                wants_source && is_filter(entry),
                favourite_rank(entry),
            )
        });
        Self { at, target, entries, query: String::new(), highlighted: 0, is_new: true }
    }

    /// Returns `None` while the menu is open, and then the chosen entry, or `Some(None)` if it was dismissed.
    pub fn ui(&mut self, ctx: &egui::Context) -> Option<Option<AddMenuEntry>> {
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
                let help = found.get(self.highlighted).map_or("No node matches.", |entry| &entry.definition.help);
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
    fn list(&mut self, ui: &mut egui::Ui, found: &[AddMenuEntry], follow: bool) -> bool {
        let mut clicked = false;
        let height = LIST_HEIGHT.min(ui.ctx().content_rect().height() - 200.0);
        egui::ScrollArea::vertical().min_scrolled_height(height).max_height(height).auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            for (index, AddMenuEntry { definition, family, .. }) in found.iter().enumerate() {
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

    fn matches(&self) -> Vec<AddMenuEntry> {
        let rank = |entry: &AddMenuEntry| search::rank(&self.query, &entry.definition, &entry.family);
        let mut found = Vec::from_iter(self.entries.iter().filter_map(|entry| Some((rank(entry)?, entry))));
        if !self.query.trim().is_empty() {
            found.sort_by_key(|(rank, entry)| (*rank, favourite_rank(entry), entry.definition.title.len()));
        }
        // A word that is only in a node's help, or nearly its name, counts if nothing is a better match.
        let has_sure_match = found.first().is_some_and(|(rank, _)| !rank.is_guess);
        found.retain(|(rank, _)| !(has_sure_match && rank.is_guess));
        found.into_iter().map(|(_, entry)| entry.clone()).collect()
    }
}

fn favourite_rank(entry: &AddMenuEntry) -> usize {
    FAVOURITES.iter().position(|kind| *kind == entry.definition.kind).unwrap_or(FAVOURITES.len())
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
