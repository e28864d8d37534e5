//! A thread that does a real-time frame's slow work: mesh blocks, tiles, placements and horizon maps.
//!
//! Jobs leave their results in shared caches, where later frames find them. A frame asks again for whatever it still
//! lacks, so only the newest job of each kind is kept, and any job may be dropped.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crate::eval::EvalError;
use crate::gpu::GpuError;
use crate::task::Task;

pub type Job<C> = Box<dyn FnOnce(&mut C, &Task) -> Result<(), EvalError> + Send>;

struct Queue<C> {
    waiting: VecDeque<(&'static str, Job<C>)>,
    /// The task of the job that is running.
    running: Option<Task>,
    /// Only a device's failure is kept. The next exact frame meets any other error itself, and reports it.
    failure: Option<GpuError>,
    is_closed: bool,
}

struct SharedQueue<C> {
    queue: Mutex<Queue<C>>,
    changed: Condvar,
}

impl<C> SharedQueue<C> {
    fn lock(&self) -> MutexGuard<'_, Queue<C>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn serve(&self, mut context: C) {
        loop {
            let has_nothing = |queue: &mut Queue<C>| queue.waiting.is_empty() && !queue.is_closed;
            let mut queue = self.changed.wait_while(self.lock(), has_nothing).unwrap_or_else(PoisonError::into_inner);
            let Some((_, job)) = queue.waiting.pop_front() else { return };
            let task = queue.running.insert(Task::default()).clone();
            drop(queue);
            // wgpu panics on some calls once its device is lost.
            let outcome = catch_unwind(AssertUnwindSafe(|| job(&mut context, &task)))
                .unwrap_or_else(|_| Err(GpuError::Device("the streaming thread failed".into()).into()));
            let mut queue = self.lock();
            queue.running = None;
            if let Err(EvalError::Gpu(failure @ GpuError::Device(_))) = outcome {
                queue.failure = Some(failure);
            }
            self.changed.notify_all();
        }
    }
}

pub struct Streamer<C> {
    shared: Arc<SharedQueue<C>>,
    thread: Option<JoinHandle<()>>,
}

impl<C: Send + 'static> Streamer<C> {
    /// Every job is given this context.
    pub fn new(context: C) -> Self {
        let queue = Queue { waiting: VecDeque::new(), running: None, failure: None, is_closed: false };
        let shared = Arc::new(SharedQueue { queue: Mutex::new(queue), changed: Condvar::new() });
        let served = shared.clone();
        Self { shared, thread: Some(std::thread::spawn(move || served.serve(context))) }
    }
}

impl<C> Streamer<C> {
    /// The job takes the place of any waiting one of its kind.
    pub fn request(&self, kind: &'static str, job: Job<C>) {
        let mut queue = self.shared.lock();
        match queue.waiting.iter_mut().find(|(waiting, _)| *waiting == kind) {
            Some((_, waiting)) => *waiting = job,
            None => queue.waiting.push_back((kind, job)),
        }
        self.shared.changed.notify_all();
    }

    /// Waits for no longer than this for every job to be done, and tells whether they are.
    pub fn wait_until_idle(&self, longest: Duration) -> bool {
        let is_busy = |queue: &mut Queue<C>| queue.running.is_some() || !queue.waiting.is_empty();
        let waited = self.shared.changed.wait_timeout_while(self.shared.lock(), longest, is_busy);
        !waited.unwrap_or_else(PoisonError::into_inner).1.timed_out()
    }

    /// Drops the waiting jobs, and stops the running one at the end of its slice.
    pub fn cancel(&self) {
        let mut queue = self.shared.lock();
        queue.waiting.clear();
        queue.running.iter().for_each(|task| task.cancel_at(Instant::now()));
        drop(self.shared.changed.wait_while(queue, |queue| queue.running.is_some()));
    }

    pub fn take_failure(&self) -> Option<GpuError> {
        self.shared.lock().failure.take()
    }
}

impl<C> Drop for Streamer<C> {
    /// A driver may crash if the program ends while another thread is inside it.
    fn drop(&mut self) {
        self.cancel();
        self.shared.lock().is_closed = true;
        self.shared.changed.notify_all();
        self.thread.take().map(JoinHandle::join);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{Sender, channel};

    use super::*;

    #[test]
    fn only_the_newest_job_of_a_kind_runs_and_kinds_keep_their_order() {
        let (sender, results) = channel();
        let streamer: Streamer<Sender<u32>> = Streamer::new(sender);
        let (release, gate) = channel::<()>();
        streamer.request("gate", Box::new(move |_, _| Ok(_ = gate.recv())));
        for (kind, number) in [("a", 1), ("b", 2), ("a", 3)] {
            streamer.request(kind, Box::new(move |sender, _| Ok(_ = sender.send(number))));
        }
        assert!(!streamer.wait_until_idle(Duration::ZERO));
        drop(release);
        assert!(streamer.wait_until_idle(Duration::MAX));
        assert_eq!(Vec::from_iter(results.try_iter()), [3, 2]);
    }
}
