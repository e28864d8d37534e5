//! Shows WGSL with syntax highlighting: the generated shader in its panel, and the editor for a custom node's code.

use eframe::egui::text::LayoutJob;
use eframe::egui::{self, Align2, Color32, FontId, Rect, RichText, Sense, TextFormat, TextStyle, pos2, vec2};

use super::edits::code;
use super::state::EditorState;
use super::theme;
use crate::document::GROUP_PREFIX;
use crate::text::capitalize;
use crate::wgsl::{SourceError, TokenKind, tokens};

const GUTTER: f32 = 46.0;
const KEYWORDS: [&str; 16] = [
    "fn", "let", "var", "const", "struct", "alias", "return", "if", "else", "for", "loop", "while", "break",
    "continue", "true", "false",
];

fn highlighted(text: &str, font: &FontId) -> LayoutJob {
    let mut job = LayoutJob::default();
    let mut done = 0;
    for token in tokens(text) {
        let word = &text[token.range.clone()];
        let is_type = word.starts_with(char::is_uppercase)
            || word.starts_with("vec")
            || ["f32", "i32", "u32", "bool", "array"].contains(&word);
        let color = match token.kind {
            TokenKind::Comment => Color32::from_rgb(122, 132, 142),
            TokenKind::Number => Color32::from_rgb(222, 176, 120),
            TokenKind::Name if KEYWORDS.contains(&word) => Color32::from_rgb(196, 152, 232),
            TokenKind::Name if is_type => Color32::from_rgb(116, 196, 190),
            TokenKind::Name if text[token.range.end..].starts_with('(') => Color32::from_rgb(132, 180, 240),
            _ => theme::TEXT,
        };
        job.append(&text[done..token.range.end], 0.0, TextFormat::simple(font.clone(), color));
        done = token.range.end;
    }
    job.append(&text[done..], 0.0, TextFormat::simple(font.clone(), theme::TEXT));
    job
}

fn line_number(ui: &egui::Ui, row: Rect, index: usize, color: Color32) {
    ui.painter().text(
        pos2(row.left() + GUTTER - 10.0, row.center().y),
        Align2::RIGHT_CENTER,
        index + 1,
        FontId::monospace(11.0),
        color,
    );
}

/// The panel of generated code.
#[derive(Default)]
pub struct ShaderPanel {
    /// The lines that were marked in the last frame.
    marked: Vec<usize>,
}

impl ShaderPanel {
    pub fn ui(&mut self, ui: &mut egui::Ui, state: &mut EditorState) {
        let listing = match state.queries.listing() {
            Some(Ok(listing)) => listing,
            Some(Err(reason)) => {
                ui.centered_and_justified(|ui| ui.colored_label(theme::ERROR, capitalize(&reason.to_string())));
                return;
            }
            None => return,
        };
        let open_graph = state.session.open_graph();
        let selection = &state.session.selection;
        let mut marked: Vec<usize> = selection
            .iter()
            .filter_map(|name| listing.by_node.get(open_graph.top_level_owner(name)))
            .flatten()
            .copied()
            .collect();
        marked.sort_unstable();
        marked.dedup();
        egui::Frame::new().fill(theme::PANEL).inner_margin(vec2(10.0, 3.0)).show(ui, |ui| {
            let summary = match marked.len() {
                0 if !selection.is_empty() => "The selection adds none.".into(),
                0 => "Select a node to see its own.".into(),
                count => format!("{count} are for the selection."),
            };
            let (_, copied) = egui::Sides::new().show(
                ui,
                |ui| ui.label(RichText::new(format!("{} lines. {summary}", listing.lines.len())).small().weak()),
                |ui| ui.small_button("Copy all").clicked(),
            );
            if copied {
                ui.ctx().copy_text(listing.lines.join("\n") + "\n");
            }
        });

        let font = TextStyle::Monospace.resolve(ui.style());
        let height = 16.0;
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut area = egui::ScrollArea::both().auto_shrink(false);
        if let Some(&first) = marked.first().filter(|_| marked != self.marked) {
            area = area.vertical_scroll_offset((first as f32 - 4.0).max(0.0) * height);
        }
        area.show_rows(ui, height, listing.lines.len(), |ui, rows| {
            for index in rows {
                let galley = ui.painter().layout_job(highlighted(&listing.lines[index], &font));
                let (row, _) = ui.allocate_exact_size(
                    vec2(ui.clip_rect().width().max(GUTTER + galley.size().x + 12.0), height),
                    Sense::hover(),
                );
                let is_marked = marked.binary_search(&index).is_ok();
                if is_marked {
                    ui.painter().rect_filled(row, 0.0, theme::ACCENT.gamma_multiply(0.14));
                }
                line_number(
                    ui,
                    row,
                    index,
                    if is_marked { theme::ACCENT } else { theme::CONTROL.lerp_to_gamma(theme::DIM, 0.4) },
                );
                ui.painter().galley(row.min + vec2(GUTTER, 1.0), galley, theme::TEXT);
            }
        });
        self.marked = marked;
    }
}

/// Edits the open group's code. Each change goes into the project as it is typed.
pub fn code_editor(ui: &mut egui::Ui, state: &mut EditorState) {
    let session = &state.session;
    let Some((name, mut text)) =
        session.open_graph().group.clone().zip(session.group().and_then(|group| group.code.clone()))
    else {
        return;
    };
    let definition = session.network().checked.definition(&format!("{GROUP_PREFIX}{name}"));
    let fault: Option<SourceError> = definition.and_then(|definition| definition.fault().cloned());
    egui::Panel::bottom("verdict").show(ui, |ui| match (&fault, definition) {
        (Some(SourceError { line: Some(line), message, .. }), _) => {
            ui.colored_label(theme::ERROR, format!("Line {line}: {message}"))
        }
        (Some(SourceError { message, .. }), _) => ui.colored_label(theme::ERROR, capitalize(message)),
        (None, None) => ui.colored_label(theme::ERROR, "One of its ports is wrong: see the inspector."),
        (None, Some(_)) => ui.colored_label(theme::GOOD, "It compiles."),
    });
    let font = TextStyle::Monospace.resolve(ui.style());
    let mut layouter =
        |ui: &egui::Ui, text: &dyn egui::TextBuffer, _| ui.painter().layout_job(highlighted(text.as_str(), &font));
    let room = ui.available_size();
    let edited = egui::ScrollArea::both().auto_shrink(false).show(ui, |ui| {
        let left = ui.cursor().left();
        let margin = egui::Margin { left: GUTTER as i8, right: 8, top: 6, bottom: 6 };
        let field = egui::TextEdit::multiline(&mut text).code_editor().frame(egui::Frame::new().inner_margin(margin));
        let shown = field
            .id(egui::Id::new("code"))
            .layouter(&mut layouter)
            .desired_width(f32::INFINITY)
            .min_size(room - vec2(0.0, 2.0))
            .show(ui);
        for (index, line) in shown.galley.rows.iter().enumerate() {
            let line = line.rect().translate(shown.galley_pos.to_vec2());
            let row = Rect::from_x_y_ranges(left..=ui.clip_rect().right(), line.y_range());
            let fault = fault.as_ref().filter(|fault| fault.line == Some(index + 1));
            line_number(
                ui,
                row,
                index,
                if fault.is_some() { theme::ERROR } else { theme::CONTROL.lerp_to_gamma(theme::DIM, 0.4) },
            );
            if let Some(fault) = fault {
                ui.painter().rect_filled(row, 0.0, theme::ERROR.gamma_multiply(0.14));
                ui.painter().text(
                    line.right_center() + vec2(24.0, 0.0),
                    Align2::LEFT_CENTER,
                    &fault.message,
                    FontId::proportional(12.5),
                    theme::ERROR,
                );
            }
        }
        state.is_editing_text |= shown.response.has_focus();
        shown.response.changed()
    });
    if edited.inner {
        code::set_code(&mut state.session, text);
    }
}
