//! Carries out each subcommand. `fit` and `classify` are in `real_world.rs`.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::CommandFactory;

use super::arguments::{
    CliCommand, CommandLine, EvaluationArguments, MapSetArguments, ProjectArguments, ProjectOverrides, ending_in,
};
use super::terminal::{self, print};
use super::{listing, node_reference, profile};
use crate::document::ShaderLanguage;
use crate::engine::DressedProject;
use crate::export::{ExportReport, ExportedShader};
use crate::landcover::transfer::LookPart;
use crate::library::Library;
use crate::project::library_folder;
use crate::raster::import::{self, HeightEncoding};
use crate::raster::{RasterFormat, RasterNote};
use crate::{Diagnostic, Error, Project, Severity, Shot, files, gpu, logging, starter};

pub fn run(command: CliCommand) -> Result<ExitCode, Error> {
    logging::to_terminal(terminal::print_warning);
    match command {
        CliCommand::Check { source, json } => return check(&source, json),
        CliCommand::New { from, output, force, overrides } => new(from.as_deref(), &output, force, &overrides)?,
        CliCommand::Compile { source, lang, output } => compile(&source, lang, output.as_deref())?,
        CliCommand::Export { source, output, lang, saved, evaluation } => print_report(source.run(|project| {
            let language = lang.or(project.document.export.shader.filter(|_| saved)).unwrap_or_default();
            let folder = output.unwrap_or_else(|| project.export_folder());
            evaluation.engine()?.export_shader(project, language, &folder)
        })?)?,
        CliCommand::Render { source, output, size, bookmark, quality, tolerance, channel, time, evaluation } => {
            let shot = Shot { size, bookmark, quality, tolerance, channel, time };
            source.run(|project| render(project, &shot, &output, &evaluation))?
        }
        CliCommand::Vary { source, count, output, size, bookmark, quality, evaluation } => {
            let shot = Shot { bookmark, quality, ..Shot::new(size) };
            source.run(|project| {
                project.inputs().check(&output)?;
                evaluation.engine()?.vary(project, &shot, source.overrides.seed, count)?.save(&output)
            })?
        }
        CliCommand::Profile { source, size, frames, bookmark, quality, json, evaluation } => {
            let shot = Shot { bookmark, quality, ..Shot::new(size) };
            let report = source.run(|project| evaluation.engine()?.profile(project, &shot, frames as usize))?;
            print(&if json { profile::json(&report) } else { profile::table(&report) })?
        }
        CliCommand::Bake { source, node, size, output, evaluation, map_set } => {
            bake(&source, node, size, output, &evaluation, &map_set)?
        }
        CliCommand::Fit(fit) => fit.run()?,
        CliCommand::Dress { source, look, bring, output, force, evaluation } => {
            terminal::check_overwrite(&output, force)?;
            source.run(|terrain| {
                let (look, parts) = open_look(&look)?;
                dress(terrain, &look, bring.as_deref().unwrap_or(parts), &output, &evaluation)
            })?;
            terminal::print_project_written(&output);
        }
        CliCommand::Classify(classify) => {
            if classify.height.len() > 1 && classify.height.len() != classify.image.len() {
                exit_with_usage_error("classify", "give one --height for all the images, or one for each");
            }
            classify.run()?
        }
        CliCommand::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut CommandLine::command(), "orogen", &mut script);
            print(&script)?
        }
        CliCommand::Gpu { json, adapter } => {
            adapter.apply()?;
            let adapters = gpu::adapters()?;
            print(&if json { listing::json(&adapters) } else { listing::adapters(&adapters) })?
        }
        CliCommand::Info { raster, json } => info(&raster, json)?,
        CliCommand::Nodes { json, markdown, libraries } => nodes(&libraries.library, json, markdown)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn check(source: &ProjectArguments, json: bool) -> Result<ExitCode, Error> {
    let problems = match source.open() {
        Ok(project) => project.check(),
        Err(error) if json => vec![Diagnostic::of_error(&error)],
        Err(error) => return Err(error),
    };
    let text =
        if json { listing::json(&problems) } else { problems.iter().map(|problem| format!("{problem}\n")).collect() };
    print(&text)?;
    let errors = problems.iter().filter(|problem| problem.severity == Severity::Error).count();
    eprintln!("{}: {}", source.project.display(), listing::problem_counts(errors, problems.len() - errors));
    Ok(if errors == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn new(elevation: Option<&Path>, output: &Path, force: bool, overrides: &ProjectOverrides) -> Result<(), Error> {
    terminal::check_overwrite(output, force)?;
    let (mut project, remarks) =
        elevation.map_or_else(|| Ok((starter::example(0), Vec::new())), starter::from_elevation_file)?;
    overrides.apply(&mut project)?;
    project.save(output)?;
    if let Some(file) = elevation {
        print_remarks(file, &remarks);
    }
    terminal::print_project_written(output);
    Ok(())
}

fn compile(source: &ProjectArguments, language: ShaderLanguage, output: Option<&Path>) -> Result<(), Error> {
    let shader = source.run(|project| {
        if let Some(path) = output {
            project.inputs().check(path)?;
        }
        Ok(ExportedShader::compile(&project.network())?.in_language(language)?)
    })?;
    match output {
        Some(path) => Ok(files::write_bytes(path, &shader)?),
        None if language.backend().is_binary && std::io::stdout().is_terminal() => {
            exit_with_usage_error("compile", &format!("{} is not text; name a file with -o", language.title()))
        }
        None => print(&shader),
    }
}

fn render(project: &Project, shot: &Shot, output: &Path, evaluation: &EvaluationArguments) -> Result<(), Error> {
    project.inputs().check(output)?;
    let mut engine = evaluation.engine()?;
    match RasterFormat::for_floats(output) {
        RasterFormat::Exr => engine.shoot_linear(project, shot)?.save(output),
        _ => engine.shoot(project, shot)?.save(output),
    }
}

/// With a node and a file, it bakes that one wire. With neither, it bakes the map set.
fn bake(
    source: &ProjectArguments,
    node: Option<String>,
    size: Option<[u32; 2]>,
    output: Option<PathBuf>,
    evaluation: &EvaluationArguments,
    map_set: &MapSetArguments,
) -> Result<(), Error> {
    let as_file = output.as_ref().map(|path| ending_in(&["tif", "tiff", "exr"])(&path.to_string_lossy()));
    match (node.zip(size), as_file) {
        (Some((node, size)), Some(Ok(file))) => {
            source.run(|project| evaluation.engine()?.bake_to_file(project, &node, size, &file))
        }
        (Some(_), Some(Err(reason))) => exit_with_usage_error("bake", &format!("with --node, {reason}")),
        (None, Some(Ok(_))) => exit_with_usage_error("bake", "name a wire with --node, or a folder for the map set"),
        _ => print_report(source.run(|project| {
            let settings = map_set.settings(size, &project.document.export);
            if map_set.tile.is_some() && settings.tiles.is_none() {
                exit_with_usage_error("bake", "--tile needs --tiles");
            }
            let folder = output.unwrap_or_else(|| project.export_folder());
            evaluation.engine()?.bake_maps(project, &settings, map_set.tile, &folder)
        })?),
    }
}

/// Opens a file or else an example, with the parts that it brings by default.
fn open_look(look: &Path) -> Result<(Project, &'static [LookPart]), Error> {
    let names = starter::EXAMPLES.map(|example| example.name);
    match names.iter().position(|name| look == Path::new(name)) {
        Some(index) if !look.is_file() => Ok((starter::example(index), &LookPart::ALL)),
        None if look.extension().is_none() && !look.exists() => Err(Error::refused(format!(
            "there is no file or example named {}; the examples are {}",
            look.display(),
            names.join(", ")
        ))),
        _ => Ok((Project::open(look)?, &[])),
    }
}

fn dress(
    terrain: &Project,
    look: &Project,
    parts: &[LookPart],
    output: &Path,
    evaluation: &EvaluationArguments,
) -> Result<(), Error> {
    let mut inputs = look.inputs();
    if let Some(own_file) = &terrain.path {
        inputs.allow(own_file);
    }
    inputs.extend(terrain.inputs_besides_itself());
    inputs.check(output)?;
    let DressedProject { mut project, look_nodes: nodes, mut warnings } =
        evaluation.engine()?.dress(terrain, look, parts)?;
    let terrain_nodes = terrain.custom_nodes_to_copy(output);
    project.save(output)?;
    for nodes in terrain_nodes.iter().chain(&nodes) {
        warnings.extend(project.copy_custom_nodes(nodes)?);
    }
    for warning in &warnings {
        terminal::print_warning(warning);
    }
    Ok(())
}

fn info(raster: &Path, json: bool) -> Result<(), Error> {
    let elevation = import::read(raster, &Default::default()).or_else(|_| {
        let options = import::ElevationOptions { encoding: Some(HeightEncoding::Brightness), ..Default::default() };
        let mut picture = import::read(raster, &options)?;
        picture.notes.push(RasterNote::Guess("it is a colour picture, so the figures are of its brightness".into()));
        Ok::<_, Error>(picture)
    })?;
    print_remarks(raster, &elevation.notes);
    if elevation.is_8_bit {
        let warning = "it has only 256 levels (8 bits), which as heights show as terraces";
        print_remarks(raster, &[RasterNote::Warning(warning.into())]);
    }
    let summary = elevation.summary();
    print(&if json { listing::json(&summary) } else { listing::elevation_summary(&summary) })
}

fn nodes(folders: &[PathBuf], json: bool, markdown: bool) -> Result<(), Error> {
    let folders: Result<Vec<_>, _> = folders.iter().map(|folder| library_folder(folder)).collect();
    let library = Library::with_folders(&folders?);
    for fault in library.faults() {
        eprintln!("{}", Diagnostic::of_fault(fault));
    }
    print(&match (json, markdown) {
        (true, _) => listing::nodes_json(&library),
        (_, true) => node_reference::markdown(&library),
        _ => listing::nodes(&library),
    })
}

/// Ends the program as clap does for bad usage, with the usage of this subcommand.
fn exit_with_usage_error(subcommand: &str, reason: &str) -> ! {
    let mut program = CommandLine::command();
    program.build();
    let mut command = program.find_subcommand(subcommand).cloned().unwrap_or(program);
    command.error(clap::error::ErrorKind::ArgumentConflict, reason).exit()
}

fn print_report(report: ExportReport) -> Result<(), Error> {
    for warning in &report.warnings {
        terminal::print_warning(warning);
    }
    eprintln!("{}", report.summary());
    print(&report.to_string())
}

fn print_remarks(file: &Path, remarks: &[RasterNote]) {
    for remark in remarks {
        match remark {
            RasterNote::Guess(guess) => eprintln!("{}: guess: {guess}", file.display()),
            RasterNote::Warning(warning) => eprintln!("{}: warning: {warning}", file.display()),
        }
    }
}
