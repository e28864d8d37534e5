//! The window's panels, which can be moved and resized.

use eframe::egui::{self, Color32, Stroke, Visuals};
use egui_tiles::{Behavior, Linear, LinearDir, SimplificationOptions, TabState, TileId, Tiles, Tree, UiResponse};

use super::canvas::{self, Canvas};
use super::inspector::{self, Inspector};
use super::picker::Purpose;
use super::preview::Preview;
use super::session::Session;
use super::viewport::{self, Viewport};
use super::{problems, theme};
use crate::compile::Problem;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pane {
    Viewport,
    Graph,
    Inspector,
    Problems,
}

pub fn layout() -> Tree<Pane> {
    let mut tiles = Tiles::default();
    let mut column = |panes: [Pane; 2], share| {
        let children = panes.map(|pane| tiles.insert_pane(pane));
        tiles.insert_container(Linear::new_binary(LinearDir::Vertical, children, share))
    };
    let columns = [column([Pane::Viewport, Pane::Graph], 0.56), column([Pane::Inspector, Pane::Problems], 0.84)];
    let root = tiles.insert_container(Linear::new_binary(LinearDir::Horizontal, columns, 0.76));
    Tree::new("panes", root, tiles)
}

/// What the panels show and keep.
pub struct Panes {
    pub session: Session,
    pub preview: Preview,
    pub viewport: Viewport,
    pub canvas: Canvas,
    pub inspector: Inspector,
    pub problems: Vec<Problem>,
    /// Set while drawing a frame: the panel under the pointer, and a file that the inspector wants.
    pub hovered: Option<Pane>,
    pub wanted: Option<Purpose>,
}

impl Pane {
    /// What the pointer can do there.
    pub fn hint(self) -> &'static str {
        match self {
            Self::Viewport => viewport::HINT,
            Self::Graph => canvas::HINT,
            Self::Inspector => inspector::HINT,
            Self::Problems => "Click a problem to go to its node",
        }
    }
}

impl Behavior<Pane> for Panes {
    fn pane_ui(&mut self, ui: &mut egui::Ui, _: TileId, pane: &mut Pane) -> UiResponse {
        if ui.rect_contains_pointer(ui.max_rect()) {
            self.hovered = Some(*pane);
        }
        ui.painter().rect_filled(ui.max_rect(), 0.0, theme::PANEL);
        let padded = egui::Frame::new().inner_margin(egui::Margin { left: 10, right: 2, top: 8, bottom: 4 });
        match pane {
            Pane::Viewport => self.viewport.ui(ui, &mut self.session, &mut self.preview),
            Pane::Graph => self.canvas.ui(ui, &mut self.session, &self.problems),
            Pane::Inspector => {
                self.wanted = padded
                    .show(ui, |ui| self.inspector.ui(ui, &mut self.session, &self.problems, &self.preview.remarks))
                    .inner
            }
            Pane::Problems => {
                if let Some(node) =
                    padded.show(ui, |ui| problems::ui(ui, &self.problems, &self.session.project().library)).inner
                {
                    self.canvas.go_to(&node, &mut self.session);
                }
            }
        }
        UiResponse::None
    }

    fn tab_title_for_pane(&mut self, pane: &Pane) -> egui::WidgetText {
        match (pane, self.problems.len()) {
            (Pane::Problems, count @ 1..) => format!("Problems ({count})").into(),
            _ => format!("{pane:?}").into(),
        }
    }

    fn simplification_options(&self) -> SimplificationOptions {
        SimplificationOptions { all_panes_must_have_tabs: true, ..Default::default() }
    }

    fn gap_width(&self, _: &egui::Style) -> f32 {
        3.0
    }

    fn min_size(&self) -> f32 {
        80.0
    }

    fn tab_bar_height(&self, _: &egui::Style) -> f32 {
        22.0
    }

    fn tab_bar_color(&self, _: &Visuals) -> Color32 {
        theme::PANEL
    }

    fn tab_bg_color(&self, _: &Visuals, _: &Tiles<Pane>, _: TileId, state: &TabState) -> Color32 {
        if state.active { theme::CARD } else { Color32::TRANSPARENT }
    }

    fn tab_outline_stroke(&self, _: &Visuals, _: &Tiles<Pane>, _: TileId, _: &TabState) -> Stroke {
        Stroke::NONE
    }

    fn tab_text_color(&self, _: &Visuals, _: &Tiles<Pane>, _: TileId, state: &TabState) -> Color32 {
        if state.active { theme::TEXT } else { theme::DIM }
    }
}
