//! Provides [`Task`], the handle through which long work reports its progress and its warnings, and is cancelled.
//!
//! Cancellation is cooperative: the work stops at its next call to [`Task::progress`]. Clones of a task share their
//! deadline and their warnings.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Instant;

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

type ProgressListener = dyn Fn(&str, f32) + Send + Sync;

#[derive(Clone, Default)]
pub struct Task {
    deadline: Arc<OnceLock<Instant>>,
    listener: Option<Arc<ProgressListener>>,
    warnings: Arc<Mutex<Vec<String>>>,
}

impl Task {
    /// The listener is given the name of the current step, and the share of it that is done, from 0 to 1.
    pub fn reporting_to(listener: impl Fn(&str, f32) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..Self::default() }
    }

    /// Gives the same task without its listener, for a part of the work whose own progress would only confuse.
    pub fn quiet(&self) -> Self {
        Self { listener: None, ..self.clone() }
    }

    /// Work that is not done by then is given up. Only the first call counts.
    pub fn cancel_at(&self, deadline: Instant) {
        self.deadline.get_or_init(|| deadline);
    }

    /// Logs a warning at once, so that it is seen even if the work then fails. A repeated one is passed over.
    pub fn warn(&self, warning: String) {
        let mut warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        if !warnings.contains(&warning) {
            tracing::warn!("{warning}");
            warnings.push(warning);
        }
    }

    /// Gives all the warnings so far.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Long work calls this between slices, and stops if it fails.
    pub fn progress(&self, doing: &str, done: f32) -> Result<(), Cancelled> {
        if self.deadline.get().is_some_and(|&deadline| deadline <= Instant::now()) {
            return Err(Cancelled);
        }
        if let Some(listener) = &self.listener {
            listener(doing, done);
        }
        Ok(())
    }
}
