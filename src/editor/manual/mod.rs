//! The window that shows the embedded manual: a list of pages, the open page, and a history for Back.
//!
//! It is not modal, so the artist can follow the tutorial while editing.

mod contents;
mod markdown;
mod page_view;

use std::sync::Arc;

use eframe::egui::{self, OutputCommand, RichText, TextStyle, Ui};
use egui_commonmark::CommonMarkCache;

pub use contents::MANUAL;

use super::theme;
use contents::{LinkTarget, PictureLoader};
use page_view::PageView;

#[derive(Default)]
pub struct ManualWindow {
    is_open: bool,
    /// The last entry is the open page. Each of the others keeps its scroll position for Back.
    history: Vec<PageVisit>,
    hides_page_list: bool,
    /// Says what became of the last link that was clicked, if it led out of the manual.
    link_message: Option<String>,
    cache: CommonMarkCache,
}

struct PageVisit {
    /// An index into the manual's pages.
    page: usize,
    view: PageView,
}

impl ManualWindow {
    pub fn open_tutorial(&mut self) {
        self.open_page(MANUAL.tutorial());
    }

    /// Opens the guide's index, which is the first page.
    pub fn open_guide(&mut self) {
        self.open_page(0);
    }

    /// A page that is already open keeps its scroll position.
    fn open_page(&mut self, page: usize) {
        self.is_open = true;
        if self.current_page() != Some(page) {
            self.go_to(page, 0);
        }
    }

    pub fn current_page(&self) -> Option<usize> {
        self.history.last().map(|visit| visit.page)
    }

    fn go_to(&mut self, page: usize, block: usize) {
        self.history.push(PageVisit { page, view: PageView::new(&MANUAL.pages[page], block) });
        self.link_message = None;
    }

    pub fn ui(&mut self, ctx: &egui::Context) {
        if !self.is_open {
            return;
        }
        if !ctx.is_loader_installed(PictureLoader::ID) {
            ctx.add_bytes_loader(Arc::new(PictureLoader));
        }
        let mut is_open = true;
        // It starts over the viewport's corner, because the tutorial's steps use the graph and the inspector.
        let window = egui::Window::new("Manual").default_pos([8.0, 52.0]).default_size([680.0, 410.0]);
        window.min_size([340.0, 200.0]).open(&mut is_open).show(ctx, |ui| {
            self.toolbar(ui);
            ui.separator();
            if !self.hides_page_list {
                let panel = egui::Panel::left("manual pages").frame(egui::Frame::NONE).default_size(160.0);
                panel.show(ui, |ui| self.page_list(ui));
            }
            let frame = egui::Frame::NONE.inner_margin(egui::Margin { left: 10, ..Default::default() });
            egui::CentralPanel::default().frame(frame).show(ui, |ui| self.page(ui));
        });
        self.is_open = is_open;
    }

    fn toolbar(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            if ui.add_enabled(self.history.len() > 1, egui::Button::new("Back")).clicked() {
                self.history.pop();
                self.link_message = None;
            }
            if ui.selectable_label(!self.hides_page_list, "Pages").clicked() {
                self.hides_page_list = !self.hides_page_list;
            }
            if let Some(message) = &self.link_message {
                ui.add(egui::Label::new(RichText::new(message).small().color(theme::ACCENT)).truncate());
            }
        });
    }

    fn page_list(&mut self, ui: &mut Ui) {
        egui::ScrollArea::vertical().id_salt("page list").auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            for (index, page) in MANUAL.pages.iter().enumerate() {
                if index > 0 && page.folder() != MANUAL.pages[index - 1].folder() {
                    ui.add_space(8.0);
                    ui.weak(crate::document::label_of(page.folder(), ""));
                }
                let button = egui::Button::selectable(self.current_page() == Some(index), &page.title);
                if ui.add(button.truncate()).clicked() {
                    self.open_page(index);
                }
            }
        });
    }

    fn page(&mut self, ui: &mut Ui) {
        let Some(visit) = self.history.last_mut() else { return };
        let style = ui.style_mut();
        style.url_in_tooltip = true;
        style.text_styles.insert(TextStyle::Heading, egui::FontId::proportional(22.0));
        visit.view.ui(ui, &mut self.cache);

        let from = visit.page;
        if let Some(link) = take_clicked_link(ui.ctx()) {
            self.follow_link(ui.ctx(), from, link);
        }
    }

    fn follow_link(&mut self, ctx: &egui::Context, from: usize, link: String) {
        match MANUAL.resolve(from, &link) {
            LinkTarget::Page { page, block } => self.go_to(page, block),
            // eframe is built without its `links` feature, so it cannot start a browser.
            LinkTarget::Web => {
                self.link_message = Some(format!("Copied for your browser: {link}"));
                ctx.copy_text(link);
            }
            LinkTarget::OtherFile => {
                let path = link.trim_start_matches("../");
                self.link_message = Some(format!("{path} is in Orogen's source code, and is no page of the manual"));
            }
        }
        ctx.request_repaint();
    }
}

/// A clicked link asks the system to open its address. This takes that request out of the frame's output.
fn take_clicked_link(ctx: &egui::Context) -> Option<String> {
    let mut clicked = None;
    ctx.output_mut(|output| {
        output.commands.retain(|command| {
            let OutputCommand::OpenUrl(request) = command else { return true };
            clicked = Some(request.url.clone());
            false
        });
    });
    clicked
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_out_of_the_manual_keeps_the_page_and_says_where_it_leads() {
        let ctx = egui::Context::default();
        let mut window = ManualWindow::default();
        window.open_guide();
        window.follow_link(&ctx, 0, "../../src/lib.rs".into());
        assert!(window.link_message.as_ref().unwrap().starts_with("src/lib.rs is in"));
        window.follow_link(&ctx, 0, "https://example.org/".into());
        assert_eq!(
            ctx.output(|output| output.commands.clone()),
            [OutputCommand::CopyText("https://example.org/".into())]
        );
        assert_eq!(window.history.len(), 1);
    }
}
