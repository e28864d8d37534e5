//! The command line: a thin front end over [`crate::Project`] and [`crate::Engine`], parsed with clap.
//!
//! Results go to stdout; progress and errors go to stderr. The exit code is 0 on success, 1 for bad input or a failed
//! job, and 2 for bad usage.

// From the ground up. A module uses only those in the paragraphs above its own.

mod interrupt;
mod listing;
mod node_reference;

mod profile;
mod terminal;

mod real_world;

mod arguments;

mod setup;

mod commands;

use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

use crate::Error;
use arguments::{CommandLine, EvaluationArguments, ProjectOverrides};

/// Runs the `orogen` program on this process's arguments.
pub fn main() -> ExitCode {
    let CommandLine { command, project, paused, overrides, evaluation } = CommandLine::parse();
    let outcome = match command {
        Some(command) => commands::run(command),
        None => open_editor(project.as_deref(), paused, &overrides, &evaluation).map(|()| ExitCode::SUCCESS),
    };
    interrupt::exit_if_interrupted();
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::FAILURE
    })
}

#[cfg(feature = "editor")]
fn open_editor(
    path: Option<&Path>,
    paused: bool,
    overrides: &ProjectOverrides,
    evaluation: &EvaluationArguments,
) -> Result<(), Error> {
    crate::editor::run(terminal::print_warning, || {
        evaluation.adapter.apply()?;
        let mut project = path.map_or_else(|| Ok(crate::starter::example(0)), crate::Project::open)?;
        let on_disk = project.document.clone();
        overrides.apply(&mut project)?;
        Ok(crate::editor::Launch { project, on_disk, greet: path.is_none(), paused, cache: evaluation.disk_cache()? })
    })
}

#[cfg(not(feature = "editor"))]
fn open_editor(_: Option<&Path>, _: bool, _: &ProjectOverrides, _: &EvaluationArguments) -> Result<(), Error> {
    Err(Error::refused("this build has no editor; `orogen --help` lists what it can do"))
}
