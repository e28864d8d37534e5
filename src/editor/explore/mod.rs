//! The Explore window, for trying things by their pictures: variations of the project's seed, presets for the selected
//! node, looks and snapshots.

mod gallery;
mod name_field;

mod looks;
mod presets;
mod snapshots;
mod variations;

use eframe::egui;

use super::commands::ExploreTab;
use super::state::EditorState;
use super::theme;
use super::user_data::UserData;

pub struct ExploreWindow {
    /// `None` while it is closed.
    tab: Option<ExploreTab>,
    pub gallery: gallery::Gallery,
    variations: variations::Variations,
    presets: presets::Presets,
    pub looks: looks::Looks,
    snapshots: snapshots::Snapshots,
}

impl ExploreWindow {
    pub fn new(user_data: UserData) -> Self {
        Self {
            tab: None,
            gallery: Default::default(),
            variations: Default::default(),
            presets: presets::Presets::new(user_data),
            looks: Default::default(),
            snapshots: Default::default(),
        }
    }

    pub fn open(&mut self, tab: ExploreTab) {
        self.tab = Some(tab);
        self.gallery = Default::default();
    }

    pub fn close(&mut self) {
        self.tab = None;
        self.gallery = Default::default();
    }

    pub fn ui(&mut self, ctx: &egui::Context, state: &mut EditorState) {
        self.looks.receive(ctx, state);
        let Some(mut tab) = self.tab else { return };
        let mut is_open = true;
        // It starts over the graph, so that the viewport shows what a click does.
        let corner = ctx.content_rect().left_bottom() + egui::vec2(12.0, -36.0);
        let window = egui::Window::new("Explore").frame(theme::dialog_frame(ctx)).collapsible(false).open(&mut is_open);
        window.pivot(egui::Align2::LEFT_BOTTOM).default_pos(corner).default_size([880.0, 424.0]).show(ctx, |ui| {
            ui.horizontal(|ui| {
                for each in ExploreTab::ALL {
                    ui.selectable_value(&mut tab, each, format!("{each:?}"));
                }
            });
            ui.separator();
            match tab {
                ExploreTab::Variations => self.variations.ui(ui, state, &mut self.gallery),
                ExploreTab::Presets => self.presets.ui(ui, state, &mut self.gallery),
                ExploreTab::Looks => self.looks.ui(ui, state),
                ExploreTab::Snapshots => self.snapshots.ui(ui, state, &mut self.gallery),
            }
        });
        if !is_open {
            self.close();
        } else if self.tab != Some(tab) {
            self.open(tab);
        }
    }
}
