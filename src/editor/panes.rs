//! Docks the window's panels with `egui_tiles`, so that they can be moved and resized. The layout is saved in the
//! artist's files, so the variants of [`Pane`] must keep their names.

use eframe::egui::{self, Color32, Stroke, Visuals};
use egui_tiles::{
    Behavior, Container, Linear, LinearDir, SimplificationOptions, TabState, Tile, TileId, Tiles, Tree, UiResponse,
};
use serde::{Deserialize, Serialize};

use super::canvas::{self, Canvas};
use super::code_view::ShaderPanel;
use super::inspector::{self, Inspector};
use super::layer_list::{self, LayerList};
use super::state::EditorState;
use super::viewport::{self, Viewport};
use super::{problems, theme};

const INSPECTOR_WIDTH: f32 = 310.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
pub enum Pane {
    Viewport,
    Graph,
    Wgsl,
    Inspector,
    Layers,
    Problems,
}

pub fn default_layout() -> Tree<Pane> {
    let mut tiles = Tiles::default();
    let mut column = |rows: [&[Pane]; 2], share| {
        let children = rows.map(|panes| {
            let tabs = panes.iter().map(|&pane| tiles.insert_pane(pane)).collect();
            tiles.insert_tab_tile(tabs)
        });
        tiles.insert_container(Linear::new_binary(LinearDir::Vertical, children, share))
    };
    let columns = [
        column([&[Pane::Viewport], &[Pane::Graph, Pane::Wgsl]], 0.52),
        column([&[Pane::Inspector], &[Pane::Layers, Pane::Problems]], 0.8),
    ];
    let root = tiles.insert_container(Linear::new_binary(LinearDir::Horizontal, columns, 0.77));
    Tree::new("panes", root, tiles)
}

/// Parses a saved layout. Returns `None` unless it has each panel exactly once, and visible.
pub fn parse_layout(text: &str) -> Option<Tree<Pane>> {
    let tree: Tree<Pane> = ron::from_str(text).ok()?;
    let panes = |tree: &Tree<Pane>| {
        let mut panes = Vec::new();
        let mut waiting = Vec::from_iter(tree.root);
        for _ in 0..tree.tiles.len() {
            match waiting.pop().filter(|&tile| tree.is_visible(tile)).and_then(|tile| tree.tiles.get(tile)) {
                Some(Tile::Pane(pane)) => panes.push(*pane),
                Some(Tile::Container(container)) => waiting.extend(container.children()),
                None => {}
            }
        }
        panes.sort();
        waiting.is_empty().then_some(panes)
    };
    (panes(&tree) == panes(&default_layout())).then_some(tree)
}

/// Widens the inspector's column if its labels would be cut short, as in a small window or at a large scale.
pub fn widen_inspector(tree: &mut Tree<Pane>, window_width: f32) -> Option<()> {
    let least = (INSPECTOR_WIDTH / window_width).min(0.42);
    let mut column = tree.tiles.find_pane(&Pane::Inspector)?;
    loop {
        let parent = tree.tiles.parent_of(column)?;
        if let Tile::Container(Container::Linear(row @ Linear { dir: LinearDir::Horizontal, .. })) =
            tree.tiles.get_mut(parent)?
        {
            let others: f32 = row.children.iter().filter(|&&tile| tile != column).map(|&tile| row.shares[tile]).sum();
            row.shares[column] = row.shares[column].max(others * least / (1.0 - least));
            return Some(());
        }
        column = parent;
    }
}

/// The private state of each panel.
#[derive(Default)]
pub struct Panels {
    pub viewport: Viewport,
    pub canvas: Canvas,
    shader_panel: ShaderPanel,
    inspector: Inspector,
    layers: LayerList,
}

/// Draws the panels for `egui_tiles` during one frame, and records what happened.
pub struct PaneBehavior<'a> {
    pub panels: &'a mut Panels,
    pub state: &'a mut EditorState,
    pub hovered: Option<Pane>,
    pub was_rearranged: bool,
}

impl Pane {
    /// The status line's hint for when the pointer is over this panel.
    pub fn hint(self, panels: &Panels, state: &EditorState) -> &'static str {
        match self {
            Self::Viewport => viewport::hint(&panels.viewport, state),
            Self::Graph => canvas::hint(state),
            Self::Wgsl => "The shader as it is exported. The selected nodes' lines are marked",
            Self::Inspector => inspector::HINT,
            Self::Layers => layer_list::HINT,
            Self::Problems => "Click a problem to go to its node",
        }
    }
}

impl Behavior<Pane> for PaneBehavior<'_> {
    fn pane_ui(&mut self, ui: &mut egui::Ui, _: TileId, pane: &mut Pane) -> UiResponse {
        if ui.rect_contains_pointer(ui.max_rect()) {
            self.hovered = Some(*pane);
        }
        if matches!(pane, Pane::Inspector | Pane::Layers | Pane::Problems) {
            ui.painter().rect_filled(ui.max_rect(), 0.0, theme::PANEL);
        }
        let padded = egui::Frame::new().inner_margin(egui::Margin { left: 10, right: 2, top: 8, bottom: 4 });
        let panels = &mut *self.panels;
        let state = &mut *self.state;
        match pane {
            Pane::Viewport => panels.viewport.ui(ui, state),
            Pane::Graph => panels.canvas.ui(ui, state),
            Pane::Wgsl => panels.shader_panel.ui(ui, state),
            Pane::Inspector => padded.show(ui, |ui| panels.inspector.ui(ui, state)).inner,
            Pane::Layers => padded.show(ui, |ui| panels.layers.ui(ui, state)).inner,
            Pane::Problems => padded.show(ui, |ui| problems::ui(ui, state)).inner,
        }
        UiResponse::None
    }

    fn tab_title_for_pane(&mut self, pane: &Pane) -> egui::WidgetText {
        let worst = self.state.problems.iter().map(|problem| problem.severity()).min();
        match (pane, worst) {
            (Pane::Problems, Some(worst)) => egui::RichText::new(format!("Problems ({})", self.state.problems.len()))
                .color(theme::severity_color(worst))
                .into(),
            (Pane::Wgsl, _) => "WGSL".into(),
            _ => format!("{pane:?}").into(),
        }
    }

    fn on_edit(&mut self, _: egui_tiles::EditAction) {
        self.was_rearranged = true;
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
