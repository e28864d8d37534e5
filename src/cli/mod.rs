//! The command line: a thin front end over [`Project`] and [`Engine`].
//!
//! Results go to stdout; progress and errors go to stderr. The exit code is 0 on success, 1 for bad
//! input or a failed job, and 2 for bad usage.

mod arguments;
mod interrupt;
mod listing;
mod real_world;
mod reference;
mod terminal;

use std::io::IsTerminal;
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::document::Language;
use crate::engine::Dressed;
use crate::eval::{DiskCache, Products};
use crate::export::{Module, Report};
use crate::gpu::{self};
use crate::library::Library;
use crate::project::library_folder;
use crate::raster::import::{self, Encoding};
use crate::raster::{Format, Remark};
use crate::{Diagnostic, Engine, Error, Project, Severity, Shot, files, logging, starter};
use arguments::{AdapterChoice, Arguments, Changes, Command, Evaluation, Source};
use terminal::print;

/// Runs the `orogen` program on this process's arguments.
pub fn main() -> ExitCode {
    let Arguments { command, project, paused, changes, evaluation } = Arguments::parse();
    let outcome = match command {
        Some(command) => run(command),
        None => edit(project.as_deref(), paused, &changes, &evaluation).map(|()| ExitCode::SUCCESS),
    };
    interrupt::end_if_pressed();
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::FAILURE
    })
}

fn run(command: Command) -> Result<ExitCode, Error> {
    logging::to_terminal(terminal::print_warning);
    match command {
        Command::Check { source, json } => return check(&source, json),
        Command::New { from, output, force, changes } => new(from.as_deref(), &output, force, &changes)?,
        Command::Compile { source, lang, output } => {
            let shader = work_on(&source, |project| {
                output.iter().try_for_each(|path| project.inputs().check(path))?;
                Ok(Module::of(&project.network())?.in_language(lang)?)
            })?;
            match output {
                Some(path) => files::write_bytes(&path, &shader)?,
                None if lang == Language::Spirv && std::io::stdout().is_terminal() => {
                    misused("compile", "SPIR-V is not text; name a file with -o")
                }
                None => print(&shader)?,
            }
        }
        Command::Export { source, output, lang, saved, evaluation } => tell(work_on(&source, |project| {
            let language = lang.or(project.document.export.shader.filter(|_| saved)).unwrap_or_default();
            engine(&evaluation)?.export_shader(project, language, &output.unwrap_or_else(|| project.export_folder()))
        })?)?,
        Command::Render { source, output, size, bookmark, quality, tolerance, channel, time, evaluation } => {
            let shot = Shot { size, bookmark, quality, tolerance, channel, time };
            work_on(&source, |project| {
                project.inputs().check(&output)?;
                let mut engine = engine(&evaluation)?;
                match Format::of_floats(&output) {
                    Format::Exr => engine.shoot_linear(project, &shot)?.save(&output),
                    _ => engine.shoot(project, &shot)?.save(&output),
                }
            })?
        }
        Command::Bake { source, node, size, output, evaluation, set } => {
            let as_file =
                output.as_ref().map(|path| arguments::ending_in(&["tif", "tiff", "exr"])(&path.to_string_lossy()));
            match (node.zip(size), as_file) {
                (Some((node, size)), Some(Ok(file))) => {
                    work_on(&source, |project| engine(&evaluation)?.bake_to(project, &node, size, &file))?
                }
                (Some(_), Some(Err(reason))) => misused("bake", &format!("with --node, {reason}")),
                (None, Some(Ok(_))) => misused("bake", "name a wire with --node, or a folder for the map set"),
                _ => tell(work_on(&source, |project| {
                    let settings = set.settings(size, &project.document.export);
                    if set.tile.is_some() && settings.tiles.is_none() {
                        misused("bake", "--tile needs --tiles");
                    }
                    engine(&evaluation)?.bake_maps(
                        project,
                        &settings,
                        set.tile,
                        &output.unwrap_or_else(|| project.export_folder()),
                    )
                })?)?,
            }
        }
        Command::Fit(fit) => fit.run()?,
        Command::Dress { source, look, output, force, evaluation } => {
            terminal::make_way(&output, force)?;
            work_on(&source, |terrain| dress(terrain, &Project::open(&look)?, &output, &evaluation))?;
            terminal::wrote(&output);
        }
        Command::Classify(classify) if classify.height.len() > 1 && classify.height.len() != classify.image.len() => {
            misused("classify", "give one --height for all the images, or one for each")
        }
        Command::Classify(classify) => classify.run()?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "orogen", &mut script);
            print(&script)?
        }
        Command::Gpu { json, adapter } => {
            adapter.apply()?;
            let adapters = gpu::adapters()?;
            print(&if json { listing::json(&adapters) } else { listing::adapters(&adapters) })?
        }
        Command::Info { raster, json } => info(&raster, json)?,
        Command::Nodes { json, markdown, libraries } => {
            let folders: Result<Vec<_>, _> = libraries.library.iter().map(|folder| library_folder(folder)).collect();
            let library = Library::with_folders(&folders?);
            library.faults().iter().for_each(|fault| eprintln!("{}", Diagnostic::of_fault(fault)));
            print(&match (json, markdown) {
                (true, _) => listing::nodes_json(&library),
                (_, true) => reference::markdown(&library),
                _ => listing::nodes(&library),
            })?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

#[cfg(feature = "editor")]
fn edit(path: Option<&Path>, paused: bool, changes: &Changes, evaluation: &Evaluation) -> Result<(), Error> {
    crate::editor::run(terminal::print_warning, || {
        evaluation.adapter.apply()?;
        let mut project = path.map_or_else(|| Ok(starter::example(0)), Project::open)?;
        let on_disk = project.document.clone();
        changes.apply(&mut project)?;
        Ok(crate::editor::Launch { project, on_disk, greet: path.is_none(), paused, cache: evaluation.disk()? })
    })
}

#[cfg(not(feature = "editor"))]
fn edit(_: Option<&Path>, _: bool, _: &Changes, _: &Evaluation) -> Result<(), Error> {
    Err(Error::refused("this build has no editor; `orogen --help` lists what it can do"))
}

impl Changes {
    fn apply(&self, project: &mut Project) -> Result<(), Error> {
        self.libraries.library.iter().try_for_each(|folder| project.add_library(folder))?;
        self.set.iter().try_for_each(|assignment| project.set(assignment))
    }
}

impl AdapterChoice {
    fn apply(&self) -> Result<(), Error> {
        Ok(self.gpu.as_deref().filter(|name| !name.is_empty()).map_or(Ok(()), gpu::choose_adapter)?)
    }
}

impl Evaluation {
    fn disk(&self) -> Result<Option<DiskCache>, Error> {
        Ok(match &self.cache {
            _ if self.no_cache => None,
            Some(folder) => Some(DiskCache::at(folder)?),
            None => DiskCache::of_user(),
        })
    }
}

/// Ends the program as for any other bad usage.
fn misused(command: &str, reason: &str) -> ! {
    let mut all = Arguments::command();
    all.build();
    all.find_subcommand(command).cloned().unwrap_or(all).error(clap::error::ErrorKind::ArgumentConflict, reason).exit()
}

fn tell(report: Report) -> Result<(), Error> {
    report.warnings.iter().for_each(|warning| terminal::print_warning(warning));
    eprintln!("{}", report.summary());
    print(&report.to_string())
}

fn open(source: &Source) -> Result<Project, Error> {
    let mut project = Project::open(&source.project)?;
    source.changes.apply(&mut project)?;
    Ok(project)
}

/// Does a job, and reports the project's problems whether or not they stood in its way.
fn work_on<T>(source: &Source, job: impl FnOnce(&Project) -> Result<T, Error>) -> Result<T, Error> {
    let project = open(source)?;
    let problems = project.problems(false);
    // Which of two nodes of one name a link means cannot be known, so nothing is built on a guess.
    let result =
        project.duplicates().first().map_or_else(|| job(&project), |problem| Err(Error::refused(problem.to_string())));
    for mut problem in problems {
        if result.is_ok() {
            problem.severity = Severity::Warning;
        }
        eprintln!("{problem}");
    }
    result
}

fn check(source: &Source, json: bool) -> Result<ExitCode, Error> {
    let problems = match open(source) {
        Ok(project) => project.check(),
        Err(error) if json => vec![Diagnostic::of_error(&error)],
        Err(error) => return Err(error),
    };
    print(&if json {
        listing::json(&problems)
    } else {
        problems.iter().map(|problem| format!("{problem}\n")).collect()
    })?;
    let errors = problems.iter().filter(|problem| problem.severity == Severity::Error).count();
    eprintln!("{}: {}", source.project.display(), listing::tally(errors, problems.len() - errors));
    Ok(if errors == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn new(from: Option<&Path>, output: &Path, force: bool, changes: &Changes) -> Result<(), Error> {
    terminal::make_way(output, force)?;
    let (mut project, remarks) = from.map_or_else(|| Ok((starter::example(0), Vec::new())), starter::around)?;
    changes.apply(&mut project)?;
    project.save(output)?;
    from.into_iter().for_each(|file| remark_on(file, &remarks));
    terminal::wrote(output);
    Ok(())
}

fn dress(terrain: &Project, look: &Project, output: &Path, evaluation: &Evaluation) -> Result<(), Error> {
    let mut inputs = look.inputs();
    terrain.path.iter().for_each(|own_file| inputs.allow(own_file));
    inputs.extend(terrain.inputs_besides_itself());
    inputs.check(output)?;
    let Dressed { mut project, nodes, mut warnings } = engine(evaluation)?.dressed(terrain, look)?;
    let own_nodes = terrain.nodes_to_take_to(output);
    project.save(output)?;
    for nodes in own_nodes.iter().chain(&nodes) {
        warnings.extend(project.receive_nodes(nodes)?);
    }
    warnings.iter().for_each(|warning| terminal::print_warning(warning));
    Ok(())
}

fn info(raster: &Path, json: bool) -> Result<(), Error> {
    let elevation = import::read(raster, &Default::default()).or_else(|_| {
        let mut picture =
            import::read(raster, &import::Options { encoding: Some(Encoding::Brightness), ..Default::default() })?;
        picture.remarks.push(Remark::Guess("it is a colour picture, so the figures are of its brightness".into()));
        Ok::<_, Error>(picture)
    })?;
    remark_on(raster, &elevation.remarks);
    if elevation.is_coarse {
        remark_on(
            raster,
            &[Remark::Warning("it has only 256 levels (8 bits), which as heights show as terraces".into())],
        );
    }
    let summary = elevation.summary();
    print(&if json { listing::json(&summary) } else { listing::summary(&summary) })
}

fn remark_on(file: &Path, remarks: &[Remark]) {
    for remark in remarks {
        match remark {
            Remark::Guess(guess) => eprintln!("{}: guess: {guess}", file.display()),
            Remark::Warning(warning) => eprintln!("{}: warning: {warning}", file.display()),
        }
    }
}

fn engine(evaluation: &Evaluation) -> Result<Engine, Error> {
    evaluation.adapter.apply()?;
    Engine::sharing(Products::new(evaluation.disk()?), terminal::task())
}
