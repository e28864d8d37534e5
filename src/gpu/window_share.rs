//! Lets a window reconfigure its surface while other threads use its device.
//!
//! wgpu refuses to configure a surface, as on a resize, if another thread submits work while it waits for the queue to
//! empty. The window then pauses the other threads' submits for one frame, and tries again.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A pause ends by itself, since a window that is hidden or closing draws no next frame.
const LONGEST_PAUSE: Duration = Duration::from_millis(500);

#[derive(Default)]
pub struct WindowShare {
    has_failed: AtomicBool,
    paused_until: Mutex<Option<Instant>>,
}

impl WindowShare {
    /// Call it once in each of the window's frames. If it returns true, the surface must be configured again, and
    /// nothing else is submitted until the next call.
    pub fn pause_if_failed(&self) -> bool {
        let has_failed = self.has_failed.swap(false, Ordering::Relaxed);
        *self.lock() = has_failed.then(|| Instant::now() + LONGEST_PAUSE);
        has_failed
    }

    pub(super) fn note_failure(&self) {
        self.has_failed.store(true, Ordering::Relaxed);
    }

    /// Waits out any pause. None can begin until the guard is dropped.
    pub(super) fn admit(&self) -> MutexGuard<'_, Option<Instant>> {
        loop {
            let paused_until = self.lock();
            if paused_until.is_none_or(|end| end <= Instant::now()) {
                return paused_until;
            }
            drop(paused_until);
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    fn lock(&self) -> MutexGuard<'_, Option<Instant>> {
        self.paused_until.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
