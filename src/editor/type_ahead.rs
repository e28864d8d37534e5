//! Keeps keys that are typed ahead for the field that is about to take the focus.
//!
//! egui hands a whole frame's events to whatever had the focus before that frame, and a new field needs a few frames
//! to get it. So an event that may move the focus is the last keyboard event of its frame, and later keys wait in a
//! queue until the focus has settled. Events always keep their order.

use std::collections::{HashSet, VecDeque};

use eframe::egui::{self, Event, Key, RawInput};

/// A command runs in one frame, its popup is measured in the next, and its field asks for the focus in the third.
const FRAMES_TO_SETTLE: u8 = 4;

pub struct TypeAhead {
    /// Whether a key is a shortcut, given whether text is being typed.
    is_shortcut: fn(Key, egui::Modifiers, bool) -> bool,
    queue: VecDeque<Event>,
    /// The number of frames until keys may pass again.
    frames_left: u8,
    /// The keys that are held. A press of one of these is an auto-repeat, which must not pile up in the queue.
    keys_down: HashSet<Key>,
}

/// Makes keys wait for a few more frames, for a field that appears later than usual.
pub fn hold_keys(ctx: &egui::Context) {
    ctx.with_plugin(|plugin: &mut TypeAhead| plugin.frames_left = FRAMES_TO_SETTLE);
}

fn is_typed(event: &Event) -> bool {
    matches!(
        event,
        Event::Key { pressed: true, .. } | Event::Text(_) | Event::Ime(_) | Event::Paste(_) | Event::Copy | Event::Cut
    )
}

impl TypeAhead {
    pub fn new(is_shortcut: fn(Key, egui::Modifiers, bool) -> bool) -> Self {
        Self { is_shortcut, queue: VecDeque::new(), frames_left: 0, keys_down: HashSet::new() }
    }

    /// How many frames later keys must wait for this event to take effect.
    fn frames_needed(&self, event: &Event, is_typing: bool) -> u8 {
        match *event {
            Event::PointerButton { .. } => FRAMES_TO_SETTLE,
            Event::Key { key, pressed: true, modifiers, .. } if !self.keys_down.contains(&key) => match key {
                Key::Enter | Key::Tab | Key::Escape => FRAMES_TO_SETTLE,
                _ if (self.is_shortcut)(key, modifiers, is_typing) => FRAMES_TO_SETTLE,
                // A list under a search box counts one step a frame, and forgets it if the text changes too.
                Key::ArrowUp | Key::ArrowDown => 1,
                _ => 0,
            },
            _ => 0,
        }
    }

    /// Takes the events of one frame from the queue.
    fn next_frame(&mut self, is_typing: bool) -> Vec<Event> {
        self.frames_left = self.frames_left.saturating_sub(1);
        let mut events: Vec<Event> = Vec::new();
        while let Some(event) = self.queue.front() {
            let frames_needed = self.frames_needed(event, is_typing);
            // A key's own letter stays with it, so that a shortcut can swallow it.
            let is_letter_of_last_key =
                matches!((events.last(), event), (Some(Event::Key { pressed: true, .. }), Event::Text(_)));
            let is_early = self.frames_left > 0 && is_typed(event) && !is_letter_of_last_key;
            if is_early || frames_needed > 0 && events.iter().any(is_typed) {
                break;
            }
            match *event {
                Event::Key { key, pressed: true, .. } => {
                    self.keys_down.insert(key);
                }
                Event::Key { key, pressed: false, .. } => {
                    self.keys_down.remove(&key);
                }
                Event::WindowFocused(false) => self.keys_down.clear(),
                _ => {}
            }
            self.frames_left = self.frames_left.max(frames_needed);
            events.extend(self.queue.pop_front());
        }
        events
    }
}

impl egui::Plugin for TypeAhead {
    fn debug_name(&self) -> &'static str {
        "type-ahead"
    }

    fn input_hook(&mut self, ctx: &egui::Context, input: &mut RawInput) {
        self.queue.extend(input.events.drain(..));
        input.events = self.next_frame(ctx.egui_wants_keyboard_input());
    }

    fn on_end_pass(&mut self, ui: &mut egui::Ui) {
        if self.frames_left > 0 || !self.queue.is_empty() {
            ui.ctx().request_repaint();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn key(key: Key, pressed: bool) -> Event {
        Event::Key { key, physical_key: None, pressed, repeat: false, modifiers: egui::Modifiers::NONE }
    }

    #[test]
    fn a_held_key_never_piles_up() {
        let mut type_ahead = TypeAhead::new(|_, _, _| true);
        for _ in 0..=FRAMES_TO_SETTLE {
            type_ahead.queue.extend([key(Key::A, true), key(Key::A, true)]);
            type_ahead.next_frame(false);
        }
        assert!(type_ahead.queue.is_empty());
    }

    #[test]
    fn every_event_passes_once_and_in_order() {
        let mut random = fastrand::Rng::with_seed(1);
        let keys = [Key::A, Key::M, Key::Tab, Key::Enter, Key::ArrowDown];
        let events = Vec::from_iter((0..300).map(|index| match random.u8(..3) {
            0 => Event::Text(index.to_string()),
            _ => key(keys[random.usize(..keys.len())], random.bool()),
        }));
        let mut type_ahead = TypeAhead::new(|key, _, is_typing| key == Key::A && !is_typing);
        type_ahead.queue.extend(events.clone());
        let frames = usize::from(FRAMES_TO_SETTLE) * events.len();
        assert_eq!(Vec::from_iter((0..frames).flat_map(|_| type_ahead.next_frame(random.bool()))), events);
    }
}
