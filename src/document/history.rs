//! Implements undo and redo with snapshots of the whole document. No edit needs an inverse, so none can be
//! undone wrongly.

use std::collections::VecDeque;
use std::sync::Arc;

use super::Document;

const MAX_STEPS: usize = 1000;

#[derive(Debug)]
pub struct UndoHistory {
    past: VecDeque<Arc<Document>>,
    present: Arc<Document>,
    future: Vec<Arc<Document>>,
    /// Whether the next edit joins the last step, as the later frames of a drag do.
    step_open: bool,
}

impl UndoHistory {
    pub fn new(document: Document) -> Self {
        Self { past: VecDeque::new(), present: Arc::new(document), future: Vec::new(), step_open: false }
    }

    pub fn present(&self) -> &Arc<Document> {
        &self.present
    }

    /// Applies an edit. Edits make one step until [`Self::close_step`]; one that changes nothing makes none.
    pub fn edit<R>(&mut self, change: impl FnOnce(&mut Document) -> R) -> R {
        let mut edited = Document::clone(&self.present);
        let result = change(&mut edited);
        if edited != *self.present {
            let before = std::mem::replace(&mut self.present, Arc::new(edited));
            if !std::mem::replace(&mut self.step_open, true) {
                self.past.push_back(before);
            }
            if self.past.len() > MAX_STEPS {
                self.past.pop_front();
            }
            self.future.clear();
        }
        result
    }

    /// A step that ends where it began, as a drag may, is dropped.
    pub fn close_step(&mut self) {
        if std::mem::take(&mut self.step_open) {
            self.past.pop_back_if(|before| *before == self.present);
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self) {
        self.close_step();
        if let Some(earlier) = self.past.pop_back() {
            self.future.push(std::mem::replace(&mut self.present, earlier));
        }
    }

    pub fn redo(&mut self) {
        self.close_step();
        if let Some(later) = self.future.pop() {
            self.past.push_back(std::mem::replace(&mut self.present, later));
        }
    }

    /// Rewrites every snapshot alike, for a change that is no edit, such as a move to another folder.
    pub fn rewrite(&mut self, change: impl Fn(&mut Document)) {
        for snapshot in self.past.iter_mut().chain([&mut self.present]).chain(&mut self.future) {
            change(Arc::make_mut(snapshot));
        }
    }
}
