//! The manual's pages and pictures. All of `docs/` is embedded in the program, so it needs no files and no network.
//!
//! Paths are relative to `docs/`, with `/` between their parts. The tutorial and the index are found by file name,
//! so pages can move between folders.

use std::sync::LazyLock;

use eframe::egui;
use eframe::egui::load::{Bytes, BytesLoadResult, BytesLoader, BytesPoll, LoadError};
use include_dir::{Dir, include_dir};

use super::markdown::{self, MarkdownBlock};

static DOCS: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/docs");

pub static MANUAL: LazyLock<Manual> = LazyLock::new(|| {
    let mut files = Vec::new();
    collect_markdown(&DOCS, &mut files);
    Manual::new(files)
});

const INDEX: &str = "README.md";
const TUTORIAL: &str = "tutorial.md";
const PICTURE_SCHEME: &str = "manual://";

pub struct Manual {
    /// In reading order: the index, the pages that it links to, and then the rest. Each folder stays together.
    pub pages: Vec<ManualPage>,
}

pub struct ManualPage {
    pub path: String,
    /// The page's first heading, or else its path.
    pub title: String,
    pub blocks: Vec<MarkdownBlock>,
}

#[derive(Debug, PartialEq)]
pub enum LinkTarget {
    /// A block of a page, both by index.
    Page {
        page: usize,
        block: usize,
    },
    Web,
    /// A file that is no page of the manual, such as source code.
    OtherFile,
}

impl Manual {
    /// Takes each page's path and text.
    fn new(mut files: Vec<(String, &str)>) -> Self {
        files.sort();
        let named = |name| files.iter().filter(move |(path, _)| split_path(path).1 == name);
        let guide_folder = named(TUTORIAL).next().map_or("", |(path, _)| split_path(path).0).to_owned();
        let mut order = Vec::new();
        if let Some((path, text)) = named(INDEX).min_by_key(|(path, _)| split_path(path).0 != guide_folder) {
            order.push(path.clone());
            let linked = markdown::link_destinations(text).map(|link| split_anchor(link).0);
            order.extend(linked.filter_map(|link| join(split_path(path).0, link)));
        }
        files.sort_by_cached_key(|(path, _)| {
            let folder = split_path(path).0;
            let rank = order.iter().position(|linked| linked == path).unwrap_or(usize::MAX);
            (folder != guide_folder, folder.to_owned(), rank)
        });
        Self { pages: files.into_iter().map(|(path, text)| ManualPage::new(path, text)).collect() }
    }

    /// The tutorial's index among the pages, or the first page's if there is no tutorial.
    pub fn tutorial(&self) -> usize {
        self.pages.iter().position(|page| split_path(&page.path).1 == TUTORIAL).unwrap_or(0)
    }

    /// Finds where a link on the page `from` leads. An unknown anchor leads to the top of its page.
    pub fn resolve(&self, from: usize, link: &str) -> LinkTarget {
        if link.contains("://") || link.starts_with("mailto:") {
            return LinkTarget::Web;
        }
        let (file, anchor) = split_anchor(link);
        let find = |path: String| {
            let folder_index = format!("{path}/{INDEX}");
            self.pages.iter().position(|page| page.path == path || page.path == folder_index)
        };
        let page = if file.is_empty() { Some(from) } else { join(self.pages[from].folder(), file).and_then(find) };
        let Some(page) = page else { return LinkTarget::OtherFile };
        let has_anchor =
            |block: &MarkdownBlock| matches!(block, MarkdownBlock::Text { anchor: Some(own), .. } if own == anchor);
        LinkTarget::Page { page, block: self.pages[page].blocks.iter().position(has_anchor).unwrap_or(0) }
    }
}

impl ManualPage {
    fn new(path: String, text: &str) -> Self {
        let title = text.lines().find_map(markdown::heading_title).unwrap_or(&path).replace('`', "");
        Self { path, title, blocks: markdown::split_into_blocks(text) }
    }

    pub fn folder(&self) -> &str {
        split_path(&self.path).0
    }

    /// What to put before a picture's relative path to make an address for [`PictureLoader`].
    pub fn picture_prefix(&self) -> String {
        format!("{PICTURE_SCHEME}{}/", self.folder())
    }
}

fn collect_markdown(folder: &'static Dir<'static>, found: &mut Vec<(String, &'static str)>) {
    for file in folder.files().filter(|file| file.path().extension().is_some_and(|extension| extension == "md")) {
        let path = file.path().to_string_lossy().replace('\\', "/");
        found.extend(file.contents_utf8().map(|text| (path, text)));
    }
    for inner in folder.dirs() {
        collect_markdown(inner, found);
    }
}

/// Returns the folder and the file name.
fn split_path(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

/// Returns the file and the anchor. Either may be empty.
fn split_anchor(link: &str) -> (&str, &str) {
    link.split_once('#').unwrap_or((link, ""))
}

/// Follows a relative path from a folder. Returns `None` if it leaves `docs/`.
fn join(folder: &str, relative: &str) -> Option<String> {
    let mut parts = Vec::new();
    for part in folder.split('/').chain(relative.split('/')) {
        match part {
            "" | "." => {}
            ".." => {
                parts.pop()?;
            }
            name => parts.push(name),
        }
    }
    Some(parts.join("/"))
}

/// Gives egui the embedded pictures, by their `manual://` addresses.
pub struct PictureLoader;

impl PictureLoader {
    pub const ID: &str = egui::generate_loader_id!(PictureLoader);
}

impl BytesLoader for PictureLoader {
    fn id(&self) -> &str {
        Self::ID
    }

    fn load(&self, _: &egui::Context, uri: &str) -> BytesLoadResult {
        let path = uri.strip_prefix(PICTURE_SCHEME).ok_or(LoadError::NotSupported)?;
        let file = join("", path).and_then(|path| DOCS.get_file(path));
        let file = file.ok_or_else(|| LoadError::Loading(format!("the manual has no picture {path}")))?;
        Ok(BytesPoll::Ready { size: None, bytes: Bytes::Static(file.contents()), mime: None })
    }

    fn forget(&self, _: &str) {}

    fn forget_all(&self) {}

    fn byte_size(&self) -> usize {
        0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn manual(files: &[(&str, &'static str)]) -> Manual {
        Manual::new(files.iter().map(|&(path, text)| (path.into(), text)).collect())
    }

    fn nested() -> Manual {
        manual(&[
            ("engineering/README.md", "# Inside"),
            ("guide/README.md", "# Guide\n[a](tutorial.md) [b](../engineering/README.md) [c](nodes.md#blend)"),
            ("guide/extra.md", "No heading."),
            ("guide/nodes.md", "# Nodes\n## Blend"),
            ("guide/tutorial.md", "# Tutorial"),
        ])
    }

    #[test]
    fn pages_follow_the_order_of_the_index_s_links() {
        let manual = nested();
        let titles = Vec::from_iter(manual.pages.iter().map(|page| &*page.title));
        assert_eq!(titles, ["Guide", "Tutorial", "Nodes", "guide/extra.md", "Inside"]);
        assert_eq!(manual.tutorial(), 1);
    }

    #[test]
    fn without_an_index_or_a_tutorial_the_first_page_stands_in() {
        let manual = manual(&[("b.md", "# B"), ("a.md", "# A")]);
        assert_eq!(manual.pages[manual.tutorial()].title, "A");
    }

    #[test]
    fn links_are_relative_to_their_page() {
        let manual = nested();
        assert_eq!(manual.resolve(4, "../guide/nodes.md#blend"), LinkTarget::Page { page: 2, block: 1 });
        assert_eq!(manual.resolve(2, "#blend"), LinkTarget::Page { page: 2, block: 1 });
        assert_eq!(manual.resolve(1, "./nodes.md#gone"), LinkTarget::Page { page: 2, block: 0 });
        assert_eq!(manual.resolve(1, "../engineering/"), LinkTarget::Page { page: 4, block: 0 });
        assert_eq!(manual.resolve(1, "../../guide/nodes.md"), LinkTarget::OtherFile);
        assert_eq!(manual.resolve(1, "https://example.org/nodes.md"), LinkTarget::Web);
    }

    #[test]
    fn every_picture_of_every_page_is_embedded_and_can_be_decoded() {
        let ctx = egui::Context::default();
        let mut count = 0;
        for page in &MANUAL.pages {
            let text = DOCS.get_file(&page.path).unwrap().contents_utf8().unwrap();
            for link in text.split("![").skip(1).filter_map(|rest| markdown::link_destinations(rest).next()) {
                let loaded = PictureLoader.load(&ctx, &format!("{}{link}", page.picture_prefix()));
                let Ok(BytesPoll::Ready { bytes, .. }) = loaded else { panic!("{}: {link}", page.path) };
                assert!(image::load_from_memory(&bytes).is_ok(), "{}: {link}", page.path);
                count += 1;
            }
        }
        assert!(count > 0);
    }
}
