//! Draws one page of the manual with virtual scrolling: only the blocks in view are parsed and laid out.
//!
//! A block that has never been in view has a guessed height. When a block above the top edge turns out taller or
//! shorter, the scroll offset is corrected by the difference (scroll anchoring), so the text being read stays still.

use eframe::egui::{self, Rect, Ui, UiBuilder, vec2};
use egui_commonmark::{CommonMarkCache, CommonMarkViewer};

use super::contents::ManualPage;
use super::markdown::{MarkdownBlock, TableCell};
use crate::editor::theme;

const GUESSED_ROW_HEIGHT: f32 = 30.0;
const GUESSED_TEXT_HEIGHT: f32 = 150.0;
const CELL_PADDING: f32 = 4.0;
const SCROLL_BAR_ROOM: f32 = 14.0;

/// A page's scroll position, and what is known of its blocks' heights.
pub struct PageView {
    page: &'static ManualPage,
    heights: Vec<f32>,
    offset: f32,
}

impl PageView {
    /// Starts with this block at the top.
    pub fn new(page: &'static ManualPage, first_block: usize) -> Self {
        let heights = Vec::from_iter(page.blocks.iter().map(|block| match block {
            MarkdownBlock::Text { .. } => GUESSED_TEXT_HEIGHT,
            MarkdownBlock::TableRow { .. } => GUESSED_ROW_HEIGHT,
        }));
        Self { page, offset: heights[..first_block].iter().sum(), heights }
    }

    pub fn ui(&mut self, ui: &mut Ui, cache: &mut CommonMarkCache) {
        let area = egui::ScrollArea::vertical().id_salt(&self.page.path).auto_shrink(false);
        let shown =
            area.vertical_scroll_offset(self.offset).show_viewport(ui, |ui, in_view| self.blocks(ui, in_view, cache));
        self.offset = shown.state.offset.y + shown.inner;
        if shown.inner != 0.0 {
            ui.ctx().request_repaint();
        }
    }

    /// Returns the correction to the scroll offset.
    fn blocks(&mut self, ui: &mut Ui, in_view: Rect, cache: &mut CommonMarkCache) -> f32 {
        let origin = ui.cursor().min;
        let width = ui.available_width() - SCROLL_BAR_ROOM;
        let mut top = 0.0;
        let mut correction = 0.0;
        for (index, (block, height)) in self.page.blocks.iter().zip(&mut self.heights).enumerate() {
            if top + *height > in_view.top() + 1.0 && top < in_view.bottom() {
                let rect = Rect::from_min_size(origin + vec2(0.0, top), vec2(width, *height));
                let mut ui = ui.new_child(UiBuilder::new().id(ui.id().with(index)).max_rect(rect));
                match block {
                    MarkdownBlock::Text { markdown, .. } => {
                        show_markdown(&mut ui, self.page, cache, markdown);
                        ui.add_space(6.0);
                    }
                    MarkdownBlock::TableRow { cells, is_header } => {
                        show_table_row(&mut ui, self.page, cache, cells, *is_header);
                    }
                }
                let measured = ui.min_rect().height().round();
                if top < in_view.top() - 1.0 {
                    correction += measured - *height;
                }
                *height = measured;
            }
            top += *height;
        }
        ui.allocate_space(vec2(width, top));
        correction
    }
}

fn show_markdown(ui: &mut Ui, page: &ManualPage, cache: &mut CommonMarkCache, markdown: &str) {
    // HTML, such as a comment, would otherwise be shown as text.
    let viewer = CommonMarkViewer::new().render_html_fn(Some(&|_, _| {}));
    viewer.default_implicit_uri_scheme(page.picture_prefix()).show(ui, cache, markdown);
}

fn show_table_row(ui: &mut Ui, page: &ManualPage, cache: &mut CommonMarkCache, cells: &[TableCell], is_header: bool) {
    let row = ui.max_rect();
    if is_header {
        ui.visuals_mut().override_text_color = Some(theme::DIM);
    }
    let mut left = row.left();
    let mut bottom = row.top();
    for (column, cell) in cells.iter().enumerate() {
        let right = left + cell.width * row.width();
        let rect = Rect::from_x_y_ranges(left..=right, row.y_range()).shrink(CELL_PADDING);
        let mut cell_ui = ui.new_child(UiBuilder::new().id_salt(column).max_rect(rect));
        show_markdown(&mut cell_ui, page, cache, &cell.markdown);
        bottom = bottom.max(cell_ui.min_rect().bottom() + CELL_PADDING);
        left = right;
    }
    ui.painter().hline(row.x_range(), bottom, (1.0, theme::CONTROL));
    ui.expand_to_include_y(bottom);
}
