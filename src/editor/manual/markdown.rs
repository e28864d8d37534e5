//! Splits a Markdown page into blocks that can be laid out one at a time, and names its headings as GitHub does.
//!
//! Only ATX headings (`## Title`), fenced code, and tables whose rows start with `|` are recognised here. All other
//! syntax stays in the text, for `egui_commonmark` to parse.

use std::collections::HashMap;

/// For its share of a table's width, a column counts as no narrower and no wider than this many characters.
const COLUMN_LETTERS: [usize; 2] = [6, 50];

#[derive(Debug, PartialEq)]
pub enum MarkdownBlock {
    /// A run of Markdown. It has an anchor if it starts with a heading.
    Text { anchor: Option<String>, markdown: String },
    /// Tables are taken apart because `egui_commonmark` does not wrap the text in their cells.
    TableRow { cells: Vec<TableCell>, is_header: bool },
}

#[derive(Debug, PartialEq)]
pub struct TableCell {
    pub markdown: String,
    /// The share of the table's width that the cell's column takes.
    pub width: f32,
}

pub fn split_into_blocks(page: &str) -> Vec<MarkdownBlock> {
    let mut blocks = Vec::new();
    let mut anchor_counts: HashMap<String, usize> = HashMap::new();
    let mut is_in_code = false;
    let mut lines = page.lines().peekable();
    while let Some(line) = lines.next() {
        is_in_code ^= line.trim_start().starts_with("```");
        if !is_in_code && line.starts_with('|') && lines.next_if(|next| is_table_rule(next)).is_some() {
            let body = std::iter::from_fn(|| lines.next_if(|next| next.starts_with('|')));
            blocks.extend(table_rows([line].into_iter().chain(body)));
        } else if !is_in_code && let Some(title) = heading_title(line) {
            let slug = slug(title);
            let count = anchor_counts.entry(slug.clone()).or_default();
            let anchor = if *count == 0 { slug } else { format!("{slug}-{count}") };
            *count += 1;
            blocks.push(MarkdownBlock::Text { anchor: Some(anchor), markdown: line.into() });
        } else if let Some(MarkdownBlock::Text { markdown, .. }) = blocks.last_mut() {
            markdown.push('\n');
            markdown.push_str(line);
        } else if !line.trim().is_empty() {
            blocks.push(MarkdownBlock::Text { anchor: None, markdown: line.into() });
        }
    }
    blocks
}

pub fn heading_title(line: &str) -> Option<&str> {
    line.strip_prefix('#')?.trim_start_matches('#').strip_prefix(' ').map(str::trim)
}

/// The destinations of a page's inline links and pictures, in order.
pub fn link_destinations(page: &str) -> impl Iterator<Item = &str> {
    page.split("](").skip(1).filter_map(|rest| rest.split([')', ' ']).next())
}

fn slug(title: &str) -> String {
    let is_kept = |letter: &char| letter.is_alphanumeric() || matches!(letter, '-' | '_');
    title.to_lowercase().replace(' ', "-").chars().filter(is_kept).collect()
}

fn is_table_rule(line: &str) -> bool {
    line.contains('-') && line.chars().all(|letter| "|-: ".contains(letter))
}

fn table_rows<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<MarkdownBlock> {
    let rows = Vec::from_iter(lines.map(split_cells));
    let letters_in_column = |column: usize| {
        let longest = rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max();
        longest.unwrap_or(0).clamp(COLUMN_LETTERS[0], COLUMN_LETTERS[1]) as f32
    };
    // The square root keeps a column of short names readable beside one of whole sentences.
    let weights = Vec::from_iter((0..rows[0].len()).map(|column| letters_in_column(column).sqrt()));
    let total: f32 = weights.iter().sum();
    let to_block = |(index, row): (usize, Vec<String>)| {
        let cells = row.into_iter().zip(&weights);
        let cells = cells.map(|(markdown, weight)| TableCell { markdown, width: weight / total });
        MarkdownBlock::TableRow { cells: cells.collect(), is_header: index == 0 }
    };
    rows.into_iter().enumerate().map(to_block).collect()
}

fn split_cells(row: &str) -> Vec<String> {
    const ESCAPED_BAR: &str = "\0";
    let row = row.trim().replace("\\|", ESCAPED_BAR);
    let row = row.strip_prefix('|').unwrap_or(&row);
    let row = row.strip_suffix('|').unwrap_or(row);
    let to_markdown = |cell: &str| {
        let cell = cell.trim().replace(ESCAPED_BAR, "|");
        // Each cell is parsed as a page of its own. A zero-width space keeps `1.` or `-` from starting a list.
        let could_start_block = cell.starts_with(|letter: char| letter.is_ascii_digit() || "-+#>".contains(letter));
        if could_start_block { format!("\u{200b}{cell}") } else { cell }
    };
    row.split('|').map(to_markdown).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_get_github_s_anchors_and_code_is_left_whole() {
        let blocks = split_into_blocks("# 1. Raise it\r\n```sh\n# a comment\n```\n## `blend/map`\n## blend/map\n");
        let anchors = blocks.iter().map(|block| match block {
            MarkdownBlock::Text { anchor, .. } => anchor.as_deref().unwrap(),
            MarkdownBlock::TableRow { .. } => panic!("there is no table"),
        });
        assert_eq!(Vec::from_iter(anchors), ["1-raise-it", "blendmap", "blendmap-1"]);
    }

    #[test]
    fn a_table_becomes_rows_whose_cells_fill_its_width() {
        let blocks = split_into_blocks("| flag | use |\n|---|:-:|\n| `a\\|b` | |\n\nAfter.");
        let [_, MarkdownBlock::TableRow { cells, is_header: false }, MarkdownBlock::Text { .. }] = &blocks[..] else {
            panic!("{blocks:?}")
        };
        assert_eq!(Vec::from_iter(cells.iter().map(|cell| &*cell.markdown)), ["`a|b`", ""]);
        assert!((cells[0].width + cells[1].width - 1.0).abs() < 1e-6);
    }
}
