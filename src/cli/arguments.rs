//! The command line's grammar.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::{Channel, Preset};

/// A node-graph editor for terrain and its materials.
///
/// Without a command it opens the editor: on PROJECT, or else on a built-in example.
#[derive(Parser)]
#[command(name = "orogen", version, args_conflicts_with_subcommands = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    /// The project to edit
    pub project: Option<PathBuf>,
    /// Open the editor with evaluation paused
    #[arg(long)]
    pub paused: bool,
    #[command(flatten)]
    pub changes: Changes,
}

#[derive(Args)]
pub struct Changes {
    /// Give an input a value, as in --set hills.seed=7 (repeatable)
    #[arg(long, value_name = "NODE.INPUT=VALUE", value_parser = assignment)]
    pub set: Vec<String>,
    #[command(flatten)]
    pub libraries: Libraries,
}

#[derive(Args)]
pub struct Libraries {
    /// Also load the node definitions in this folder (repeatable)
    #[arg(long, value_name = "DIR")]
    pub library: Vec<PathBuf>,
}

#[derive(Args)]
pub struct Source {
    /// The project file
    pub project: PathBuf,
    #[command(flatten)]
    pub changes: Changes,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Language {
    Wgsl,
}

#[derive(Subcommand)]
pub enum Command {
    /// Write a project to start from
    New {
        /// Build it around this elevation file (GeoTIFF or PNG)
        #[arg(long, value_name = "RASTER")]
        from: Option<PathBuf>,
        /// The project to write
        #[arg(short, long, value_name = "PROJECT")]
        output: PathBuf,
        /// Replace the project if it exists
        #[arg(long)]
        force: bool,
        #[command(flatten)]
        changes: Changes,
    },
    /// List every problem in a project
    Check {
        #[command(flatten)]
        source: Source,
        /// Print a JSON list
        #[arg(long)]
        json: bool,
    },
    /// Print a project's shader
    Compile {
        #[command(flatten)]
        source: Source,
        /// The shading language
        #[arg(long, value_enum, default_value = "wgsl")]
        lang: Language,
        /// Write it to this file instead
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Draw the viewport's picture, fully refined
    Render {
        #[command(flatten)]
        source: Source,
        #[arg(short, long, value_name = "FILE.png", value_parser = ending_in(&["png", "exr"]))]
        #[arg(help = "The picture to write: a PNG, or an EXR of the light before the film's curve")]
        output: PathBuf,
        /// In pixels
        #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = size)]
        size: [u32; 2],
        /// Look from this bookmark instead of the project's camera
        #[arg(long, value_name = "NAME")]
        bookmark: Option<String>,
        /// By default, the one that suits the GPU
        #[arg(long, value_enum)]
        quality: Option<Preset>,
        /// How far the mesh may stray from the true ground, in place of the quality's own
        #[arg(long, value_name = "PIXELS", value_parser = tolerance)]
        tolerance: Option<f32>,
        /// What to show of each pixel
        #[arg(long, value_enum, default_value = "lit")]
        channel: Channel,
    },
    /// Write any wire as a float32 TIFF, in its own units
    Bake {
        #[command(flatten)]
        source: Source,
        /// The node, and its output if that is not the first
        #[arg(long, value_name = "NAME[.PORT]")]
        node: String,
        /// In samples; the first and last lie on the world's edges
        #[arg(long, value_name = "N|WxH", value_parser = size)]
        size: [u32; 2],
        #[arg(short, long, value_name = "FILE.tif", value_parser = ending_in(&["tif", "tiff", "exr"]), help = "The map to write")]
        output: PathBuf,
    },
    /// Describe an elevation file
    Info {
        /// A GeoTIFF or PNG file
        raster: PathBuf,
        /// Print a JSON object
        #[arg(long)]
        json: bool,
    },
    /// List the kinds of node, with their ports and help
    Nodes {
        /// Print a JSON list
        #[arg(long)]
        json: bool,
        /// Print a page of Markdown
        #[arg(long, conflicts_with = "json")]
        markdown: bool,
        #[command(flatten)]
        libraries: Libraries,
    },
}

fn assignment(text: &str) -> Result<String, &'static str> {
    let has_target = text.rsplit_once('=').is_some_and(|(target, _)| target.contains('.'));
    if has_target { Ok(text.into()) } else { Err("write it as NODE.INPUT=VALUE, such as hills.seed=7") }
}

fn size(text: &str) -> Result<[u32; 2], &'static str> {
    let (width, height) = text.split_once(['x', 'X', '×']).unwrap_or((text, text));
    match [width, height].map(|count| count.trim().parse()) {
        [Ok(width @ 1..), Ok(height @ 1..)] => Ok([width, height]),
        _ => Err("write it as 1024 or 1280x720"),
    }
}

fn tolerance(text: &str) -> Result<f32, String> {
    let [least, most] = Preset::TOLERANCE_LIMITS;
    text.parse()
        .ok()
        .filter(|pixels| (least..=most).contains(pixels))
        .ok_or(format!("it must be from {least} to {most}"))
}

/// A file's content should be what its name promises.
fn ending_in(extensions: &'static [&str]) -> impl Fn(&str) -> Result<PathBuf, String> + Clone {
    move |text| {
        let path = PathBuf::from(text);
        let fits =
            path.extension().is_some_and(|found| extensions.iter().any(|wanted| found.eq_ignore_ascii_case(wanted)));
        if fits { Ok(path) } else { Err(format!("the name must end in .{}", extensions.join(" or ."))) }
    }
}
