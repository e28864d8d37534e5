//! Handles Ctrl-C (SIGINT): it cancels the work, so that what is half written is cleared away, and then ends the
//! program.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::thread::sleep;
use std::time::{Duration, Instant};

use signal_hook::consts::SIGINT;

use crate::task::Task;

/// Some work, such as a driver's compile, cannot be cancelled. It is waited for no longer than this.
const GRACE_PERIOD: Duration = Duration::from_secs(2);

static IS_INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

pub fn cancel_on_interrupt(task: Task) {
    // If this fails, Ctrl-C ends the program at once, which spoils no file either.
    signal_hook::flag::register(SIGINT, IS_INTERRUPTED.clone()).ok();
    std::thread::spawn(move || {
        while !IS_INTERRUPTED.load(Ordering::Relaxed) {
            sleep(Duration::from_millis(50));
        }
        task.cancel_at(Instant::now());
        sleep(GRACE_PERIOD);
        exit_if_interrupted();
    });
}

/// Ends the program by raising the signal again, since only that also stops a loop in the calling shell.
pub fn exit_if_interrupted() {
    if IS_INTERRUPTED.load(Ordering::Relaxed) {
        eprintln!("error: interrupted; the files that were finished are whole, and the others are as they were");
        signal_hook::low_level::emulate_default_handler(SIGINT).ok();
    }
}
