//! Shows a command's progress bar and warnings on stderr, and prints its result to stdout.

use std::io::{ErrorKind, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle, WeakProgressBar};

use crate::Error;
use crate::task::Task;

/// The bar on show, which a warning must not be printed across.
static BAR: Mutex<Option<WeakProgressBar>> = Mutex::new(None);

pub fn print_warning(warning: &str) {
    let bar = BAR.lock().unwrap_or_else(PoisonError::into_inner).as_ref().and_then(WeakProgressBar::upgrade);
    bar.unwrap_or_else(ProgressBar::hidden).suspend(|| eprintln!("warning: {warning}"));
}

/// Makes a task that Ctrl-C cancels, and that shows its progress if stderr is a terminal.
pub fn task() -> Task {
    let style = ProgressStyle::with_template("{msg:24} {wide_bar} {percent:>3}%")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(1000).with_style(style).with_finish(ProgressFinish::AndClear);
    *BAR.lock().unwrap_or_else(PoisonError::into_inner) = Some(bar.downgrade());
    let task = Task::reporting_to(move |doing, done| {
        bar.set_message(doing.to_owned());
        bar.set_position((done * 1000.0) as u64);
    });
    super::interrupt::cancel_on_interrupt(task.quiet());
    task
}

/// Writes to stdout. A pipe that its reader has closed, as `head` does, is no failure.
pub fn print(text: &impl AsRef<[u8]>) -> Result<(), Error> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(text.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::refused(format!("cannot write the result: {error}")))
        }
        _ => Ok(()),
    }
}

/// Fails if the project exists, unless `--force` was given.
pub fn check_overwrite(project: &Path, force: bool) -> Result<(), Error> {
    if project.metadata().is_ok_and(|file| file.len() > 0) && !force {
        return Err(Error::refused(format!(
            "{} already exists; choose another name, or add --force to replace it",
            project.display()
        )));
    }
    Ok(())
}

pub fn print_project_written(project: &Path) {
    eprintln!("Wrote {0}. Open it with: orogen {0}", project.display());
}
