//! The handle through which long work is cancelled and reports its progress.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

type Listener = dyn Fn(&str, f32) + Send + Sync;

#[derive(Clone, Default)]
pub struct Task {
    deadline: Arc<OnceLock<Instant>>,
    listener: Option<Arc<Listener>>,
}

impl Task {
    /// The listener is told what is being done, and how much of it is, from 0 to 1.
    pub fn reporting_to(listener: impl Fn(&str, f32) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Arc::new(listener)), ..Self::default() }
    }

    /// The same task, for a part of the work whose own progress would only confuse.
    pub fn quiet(&self) -> Self {
        Self { listener: None, ..self.clone() }
    }

    /// Work that is not done by then is given up. Only the first call counts.
    pub fn cancel_at(&self, deadline: Instant) {
        self.deadline.get_or_init(|| deadline);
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
