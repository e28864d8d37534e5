//! Routes `tracing` events: Orogen's warnings go to the terminal, and in the editor everything also goes to a file.
//!
//! `OROGEN_LOG` takes a filter such as `debug` or `orogen=debug,wgpu=warn`. The command line then prints what passes
//! it, and the editor writes that to its file.

use std::fmt;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use tracing::field::Field;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::{Targets, filter_fn};
use tracing_subscriber::layer::{Context, Layer};
use tracing_subscriber::prelude::*;
use tracing_subscriber::registry::LookupSpan;

const FILTER_VARIABLE: &str = "OROGEN_LOG";
/// Each run of the editor has a file of its own, so that a restart keeps the log of a crash.
const MAX_LOG_FILES: usize = 10;

/// Sets up logging for a command. `print_warning` is given the text of each warning.
pub fn to_terminal(print_warning: fn(&str)) {
    let details =
        requested_filter().map(|filter| tracing_subscriber::fmt::layer().with_writer(io::stderr).with_filter(filter));
    // A program that calls `command_line` may have a subscriber of its own, which then stays.
    tracing_subscriber::registry().with(warning_layer(print_warning)).with(details).try_init().ok();
}

/// Sets up logging for the editor, which also goes to a new file in `folder`, panics included. Returns that file.
pub fn to_file(folder: &Path, print_warning: fn(&str)) -> Option<PathBuf> {
    let Ok((path, file)) = create_file(folder) else {
        to_terminal(print_warning);
        return None;
    };
    let usual = || Targets::new().with_default(Level::WARN).with_target("orogen", Level::INFO);
    let details = tracing_subscriber::fmt::layer().with_writer(Arc::new(file));
    let details = details.with_filter(requested_filter().unwrap_or_else(usual));
    tracing_subscriber::registry().with(warning_layer(print_warning)).with(details).try_init().ok();
    let earlier_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        tracing::error!("{panic}\n{}", std::backtrace::Backtrace::force_capture());
        earlier_hook(panic);
    }));
    tracing::info!("Orogen {} on {} {}", env!("CARGO_PKG_VERSION"), std::env::consts::OS, std::env::consts::ARCH);
    Some(path)
}

fn requested_filter() -> Option<Targets> {
    let text = std::env::var(FILTER_VARIABLE).ok().filter(|text| !text.is_empty())?;
    text.parse().inspect_err(|error| eprintln!("warning: {FILTER_VARIABLE} is ignored: {error}")).ok()
}

/// Creates this run's log, and removes the oldest logs so that at most [`MAX_LOG_FILES`] remain.
fn create_file(folder: &Path) -> io::Result<(PathBuf, File)> {
    fs::create_dir_all(folder)?;
    let mut earlier = Vec::from_iter(folder.read_dir()?.flatten().map(|entry| entry.path()));
    earlier.retain(|path| path.extension().is_some_and(|extension| extension == "log"));
    earlier.sort();
    for path in earlier.iter().rev().skip(MAX_LOG_FILES - 1) {
        fs::remove_file(path).ok();
    }
    let seconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
    let path = folder.join(format!("{seconds}-{}.log", std::process::id()));
    File::create(&path).map(|file| (path, file))
}

fn warning_layer<S: Subscriber + for<'a> LookupSpan<'a>>(print: fn(&str)) -> impl Layer<S> {
    let is_own_warning = filter_fn(|event| *event.level() == Level::WARN && event.target().starts_with("orogen"));
    MessagePrinter(print).with_filter(is_own_warning.with_max_level_hint(Level::WARN))
}

/// Prints an event's message alone.
struct MessagePrinter(fn(&str));

impl<S: Subscriber> Layer<S> for MessagePrinter {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        event.record(&mut |field: &Field, value: &dyn fmt::Debug| {
            if field.name() == "message" {
                self.0(&format!("{value:?}"));
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_newest_logs_are_kept() {
        let folder = tempfile::tempdir().unwrap();
        let names = (10..30).map(|run| format!("10000000{run}-1.log")).chain(["notes.txt".into()]);
        for name in names {
            fs::write(folder.path().join(name), "").unwrap();
        }
        let (newest, _) = create_file(folder.path()).unwrap();
        assert_eq!(folder.path().read_dir().unwrap().count(), MAX_LOG_FILES + 1);
        assert!(
            newest.exists() && ["1000000029-1.log", "notes.txt"].iter().all(|name| folder.path().join(name).exists())
        );
    }
}
