//! Declares the command line's subcommands and flags for clap. The doc comments here are the text of `--help`.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use super::real_world::{ClassifyArguments, FitArguments};
use crate::document::{
    ExportSettings, ExportTarget, HeightFormat, InstanceListFormat, MapKind, MeshFormat, NormalConvention,
    ShaderLanguage,
};
use crate::landcover::transfer::LookPart;
use crate::{Channel, Preset};

/// A node-graph editor for terrain and its materials.
///
/// Without a command it opens the editor: on PROJECT, or else on a built-in example.
#[derive(Parser)]
#[command(name = "orogen", version, args_conflicts_with_subcommands = true)]
#[command(after_help = "Examples:\n  orogen\n  orogen new -o valley.ron\n  orogen render valley.ron -o valley.png\n\n\
        Each command has more: orogen bake --help")]
pub struct CommandLine {
    #[command(subcommand)]
    pub command: Option<CliCommand>,
    /// The project to edit
    pub project: Option<PathBuf>,
    /// Open the editor with evaluation paused
    #[arg(long)]
    pub paused: bool,
    #[command(flatten)]
    pub overrides: ProjectOverrides,
    #[command(flatten)]
    pub evaluation: EvaluationArguments,
}

#[derive(Args)]
pub struct ProjectOverrides {
    /// Give an input a value, as in --set hills.seed=7 (repeatable)
    #[arg(long, value_name = "NODE.INPUT=VALUE", value_parser = parse_assignment)]
    pub set: Vec<String>,
    /// Give every node that is not locked another seed; 0 is the project as saved
    #[arg(long, value_name = "N", default_value = "0", hide_default_value = true)]
    pub seed: u32,
    #[command(flatten)]
    pub libraries: LibraryArguments,
}

#[derive(Args)]
pub struct LibraryArguments {
    /// Also load the node definitions in this folder (repeatable)
    #[arg(long, value_name = "DIR")]
    pub library: Vec<PathBuf>,
}

#[derive(Args)]
pub struct ProjectArguments {
    /// The project file
    pub project: PathBuf,
    #[command(flatten)]
    pub overrides: ProjectOverrides,
}

#[derive(Args)]
pub struct AdapterChoice {
    /// Use the GPU whose name has these words in it; `orogen gpu` lists them
    #[arg(long, value_name = "NAME", env = "OROGEN_GPU")]
    pub gpu: Option<String>,
}

/// The flags of every command that evaluates a graph.
#[derive(Args)]
#[command(about = None, long_about = None)]
pub struct EvaluationArguments {
    #[command(flatten)]
    pub adapter: AdapterChoice,
    /// Keep the results of erosion and the like in this folder, in place of the system's
    #[arg(long, value_name = "DIR", env = "OROGEN_CACHE")]
    pub cache: Option<PathBuf>,
    /// Neither read nor keep such results
    #[arg(long)]
    pub no_cache: bool,
}

#[derive(Args)]
#[group(id = "map_set", multiple = true)]
#[command(next_help_heading = "The map set")]
pub struct MapSetArguments {
    /// Start from the settings that the editor's Export dialog saved in the project
    #[arg(long)]
    pub saved: bool,
    /// The formats, orientation and maps that an engine wants [default: plain]
    #[arg(long, value_enum)]
    preset: Option<ExportTarget>,
    /// Cut the world into tiles, each --size large, that share their edges; finished ones are skipped
    #[arg(long, value_name = "CxR", value_parser = parse_size)]
    tiles: Option<[u32; 2]>,
    /// Make only this tile, counted from 0,0 in the north-west
    #[arg(long, value_name = "X,Y", value_parser = parse_pair::<u32>)]
    pub tile: Option<[u32; 2]>,
    /// These maps, in place of the preset's; none, to make only a mesh
    #[arg(long, value_enum, value_name = "MAP,...", value_delimiter = ',', num_args = 0..=1)]
    maps: Option<Vec<MapKind>>,
    #[arg(long, value_enum, value_name = "FORMAT", help = "In place of the preset's")]
    height_format: Option<HeightFormat>,
    /// The heights in metres at the ends of 16 bits [default: those of the land]
    #[arg(long, value_name = "LOW,HIGH", value_parser = parse_pair::<f64>, allow_hyphen_values = true)]
    range: Option<[f64; 2]>,
    #[arg(long, value_enum, value_name = "CONVENTION", help = "In place of the preset's")]
    normals: Option<NormalConvention>,
    /// Also make a mesh
    #[arg(long, value_enum, value_name = "FORMAT")]
    mesh: Option<MeshFormat>,
    /// How far the mesh may lie above or below any sample [default: about an eighth of a cell]
    #[arg(long, value_name = "METRES")]
    mesh_error: Option<f64>,
    /// Also list where each tree and rock stands
    #[arg(long, value_enum, value_name = "FORMAT")]
    placements: Option<InstanceListFormat>,
}

impl MapSetArguments {
    /// Gives the settings that the flags ask for. With `--saved`, the project's own fill in the rest.
    pub fn settings(&self, size: Option<[u32; 2]>, saved: &ExportSettings) -> ExportSettings {
        let base = if self.saved { saved.clone() } else { ExportSettings::default() };
        ExportSettings {
            preset: self.preset.unwrap_or(base.preset),
            size: size.or(base.size),
            tiles: self.tiles.or(base.tiles),
            maps: self.maps.as_ref().map(|maps| maps.iter().copied().collect()).or(base.maps),
            height_format: self.height_format.or(base.height_format),
            range: self.range.or(base.range),
            normals: self.normals.or(base.normals),
            mesh: self.mesh.or(base.mesh),
            mesh_error: self.mesh_error.or(base.mesh_error),
            placements: self.placements.or(base.placements),
            ..base
        }
    }
}

#[derive(Subcommand)]
pub enum CliCommand {
    /// Write a project to start from
    #[command(after_help = "Examples:\n  orogen new -o valley.ron\n  orogen new --from N46E007.hgt.zip -o alps.ron")]
    New {
        /// Build it around this elevation file
        #[arg(long, value_name = "RASTER")]
        from: Option<PathBuf>,
        /// The project to write
        #[arg(short, long, value_name = "PROJECT")]
        output: PathBuf,
        /// Replace the project if it exists
        #[arg(long)]
        force: bool,
        #[command(flatten)]
        overrides: ProjectOverrides,
    },
    /// List every problem in a project
    #[command(after_help = "Example:\n  orogen check valley.ron --json")]
    Check {
        #[command(flatten)]
        source: ProjectArguments,
        /// Print a JSON list
        #[arg(long)]
        json: bool,
    },
    /// Print a project's shader
    #[command(after_help = "Example:\n  orogen compile valley.ron --lang glsl -o valley.glsl")]
    Compile {
        #[command(flatten)]
        source: ProjectArguments,
        /// The shading language
        #[arg(long, value_enum, default_value = "wgsl")]
        lang: ShaderLanguage,
        /// Write it to this file instead
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Write a project's shader with its textures, a manifest, and a web page that draws it
    #[command(after_help = "Example:\n  orogen export valley.ron -o shader")]
    Export {
        #[command(flatten)]
        source: ProjectArguments,
        /// The folder to write
        #[arg(short, long, value_name = "DIR", required_unless_present = "saved")]
        output: Option<PathBuf>,
        /// A shading language besides WGSL
        #[arg(long, value_enum)]
        lang: Option<ShaderLanguage>,
        /// Take the folder and the language that the editor's Export dialog saved in the project
        #[arg(long)]
        saved: bool,
        #[command(flatten)]
        evaluation: EvaluationArguments,
    },
    /// Draw the viewport's picture, fully refined
    #[command(after_help = "Example:\n  orogen render valley.ron --size 1920x1080 --set sun.elevation=8 -o dawn.png")]
    Render {
        #[command(flatten)]
        source: ProjectArguments,
        #[arg(short, long, value_name = "FILE.png", value_parser = ending_in(&["png", "exr"]))]
        #[arg(help = "The picture to write: a PNG, or an EXR of the light before the film's curve")]
        output: PathBuf,
        /// In pixels
        #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = parse_size)]
        size: [u32; 2],
        /// Look from this bookmark instead of the project's camera
        #[arg(long, value_name = "NAME")]
        bookmark: Option<String>,
        /// By default, the one that suits the GPU
        #[arg(long, value_enum)]
        quality: Option<Preset>,
        /// How far the mesh may stray from the true ground, in place of the quality's own
        #[arg(long, value_name = "PIXELS", value_parser = parse_tolerance)]
        tolerance: Option<f32>,
        /// What to show of each pixel
        #[arg(long, value_enum, default_value = "lit")]
        channel: Channel,
        /// The moment, for waves and clouds
        #[arg(long, value_name = "SECONDS", default_value = "0", allow_negative_numbers = true)]
        time: f64,
        #[command(flatten)]
        evaluation: EvaluationArguments,
    },
    /// Draw the project with several seeds, as one labelled sheet
    #[command(after_help = "Examples:\n  orogen vary valley.ron --count 9 -o sheet.png\n  \
            orogen render valley.ron --seed 4 -o chosen.png")]
    Vary {
        #[command(flatten)]
        source: ProjectArguments,
        /// How many seeds, counting up from --seed
        #[arg(long, value_name = "N", default_value = "9", value_parser = clap::value_parser!(u32).range(1..=1024))]
        count: u32,
        /// The sheet to write
        #[arg(short, long, value_name = "FILE.png", value_parser = ending_in(&["png"]))]
        output: PathBuf,
        /// Of one picture, in pixels
        #[arg(long, value_name = "WxH", default_value = "480x270", value_parser = parse_size)]
        size: [u32; 2],
        /// Look from this bookmark instead of the project's camera
        #[arg(long, value_name = "NAME")]
        bookmark: Option<String>,
        /// By default, the one that suits the GPU
        #[arg(long, value_enum)]
        quality: Option<Preset>,
        #[command(flatten)]
        evaluation: EvaluationArguments,
    },
    /// Measure the viewport's frames while its camera orbits
    #[command(
        after_help = "Examples:\n  orogen profile valley.ron\n  orogen profile valley.ron --size 1920x1080 --json"
    )]
    Profile {
        #[command(flatten)]
        source: ProjectArguments,
        /// In pixels, at most 8192 each way
        #[arg(long, value_name = "WxH", default_value = "480x270", value_parser = parse_viewport_size)]
        size: [u32; 2],
        /// How many frames to measure, after the warm-up
        #[arg(long, value_name = "N", default_value = "60", value_parser = clap::value_parser!(u32).range(1..))]
        frames: u32,
        /// Orbit from this bookmark instead of the project's camera
        #[arg(long, value_name = "NAME")]
        bookmark: Option<String>,
        /// By default, the one that suits the GPU
        #[arg(long, value_enum)]
        quality: Option<Preset>,
        /// Print the figures as JSON
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        evaluation: EvaluationArguments,
    },
    /// Write the maps and the mesh for an engine, or any one wire as floats
    #[command(after_help = "Examples:\n  orogen bake valley.ron --preset unity --size 1025 -o maps\n  \
            orogen bake valley.ron --node eroded.flow --size 2048 -o flow.tif")]
    Bake {
        #[command(flatten)]
        source: ProjectArguments,
        /// Only this node's wire, in its own units; name the output if it is not the first
        #[arg(long, value_name = "NAME[.PORT]", conflicts_with = "map_set")]
        node: Option<String>,
        /// In samples; the first and last lie on the world's edges
        #[arg(long, value_name = "N|WxH", value_parser = parse_size, required_unless_present = "saved")]
        size: Option<[u32; 2]>,
        /// The folder to write or, with --node, a .tif or .exr file
        #[arg(short, long, value_name = "DIR|FILE", required_unless_present = "saved")]
        output: Option<PathBuf>,
        #[command(flatten)]
        evaluation: EvaluationArguments,
        #[command(flatten)]
        map_set: MapSetArguments,
    },
    /// Fit layers to a satellite image, for a look that can dress any terrain
    #[command(after_help = "Example:\n  orogen fit --height dem.tif --image rgb.tif --exclude towns.png -o look.ron")]
    Fit(FitArguments),
    /// Give a terrain the look of another project, fitted to its own heights and slopes
    #[command(after_help = "Examples:\n  orogen dress valley.ron --look sunset-coast -o dressed.ron\n  \
            orogen dress valley.ron --look look.ron --bring sun,sky -o dressed.ron")]
    Dress {
        #[command(flatten)]
        source: ProjectArguments,
        /// The project whose layers are taken, or the name of a built-in example, such as alpine
        #[arg(long, value_name = "PROJECT|NAME")]
        look: PathBuf,
        /// What to take besides the layers; none, for the layers alone [default: all of an example, none of a file]
        #[arg(long, value_enum, value_name = "PART,...", value_delimiter = ',', num_args = 0..=1)]
        bring: Option<Vec<LookPart>>,
        /// The project to write
        #[arg(short, long, value_name = "PROJECT")]
        output: PathBuf,
        /// Replace it if it exists
        #[arg(long)]
        force: bool,
        #[command(flatten)]
        evaluation: EvaluationArguments,
    },
    /// Sort a satellite image into land cover, from examples or with a saved model
    #[command(after_help = "Examples:\n  \
            orogen classify --height dem.tif --image rgb.tif --labels examples.geojson -o cover\n  \
            orogen classify --model cover/model.json --height dem.tif --image east.tif west.tif -o more")]
    Classify(ClassifyArguments),
    /// Print the script that completes Orogen's commands in a shell
    #[command(after_help = "Example:\n  orogen completions bash > ~/.local/share/bash-completion/completions/orogen")]
    Completions { shell: clap_complete::Shell },
    /// List the GPUs, and mark the one in use
    #[command(after_help = "Example:\n  orogen gpu --json")]
    Gpu {
        /// Print a JSON list
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        adapter: AdapterChoice,
    },
    /// Describe an elevation file
    #[command(after_help = "Example:\n  orogen info dem.tif --json")]
    Info {
        /// Any file that a Heightmap node reads, or a folder of map tiles
        raster: PathBuf,
        /// Print a JSON object
        #[arg(long)]
        json: bool,
    },
    /// List the kinds of node, with their ports and help
    #[command(after_help = "Example:\n  orogen nodes --library my-nodes")]
    Nodes {
        /// Print a JSON list
        #[arg(long)]
        json: bool,
        /// Print a page of Markdown
        #[arg(long, conflicts_with = "json")]
        markdown: bool,
        #[command(flatten)]
        libraries: LibraryArguments,
    },
}

fn parse_assignment(text: &str) -> Result<String, &'static str> {
    let has_target = text.rsplit_once('=').is_some_and(|(target, _)| target.contains('.'));
    if has_target { Ok(text.into()) } else { Err("write it as NODE.INPUT=VALUE, such as hills.seed=7") }
}

fn parse_size(text: &str) -> Result<[u32; 2], &'static str> {
    let (width, height) = text.split_once(['x', 'X', '×']).unwrap_or((text, text));
    match [width, height].map(|count| count.trim().parse()) {
        [Ok(width @ 1..), Ok(height @ 1..)] => Ok([width, height]),
        _ => Err("write it as 1024 or 1280x720"),
    }
}

fn parse_pair<T: std::str::FromStr>(text: &str) -> Result<[T; 2], &'static str> {
    let both = text.split_once(',').and_then(|(a, b)| Some([a.trim().parse().ok()?, b.trim().parse().ok()?]));
    both.ok_or("write it as two numbers with a comma between them")
}

/// A viewport is one texture.
fn parse_viewport_size(text: &str) -> Result<[u32; 2], String> {
    let most = wgpu::Limits::default().max_texture_dimension_2d;
    let size = parse_size(text)?;
    if size.iter().all(|&side| side <= most) { Ok(size) } else { Err(format!("a viewport is at most {most} each way")) }
}

fn parse_tolerance(text: &str) -> Result<f32, String> {
    let [least, most] = Preset::TOLERANCE_LIMITS;
    text.parse()
        .ok()
        .filter(|pixels| (least..=most).contains(pixels))
        .ok_or(format!("it must be from {least} to {most}"))
}

/// Makes a parser for paths with one of these extensions, so that a file's content is what its name promises.
pub fn ending_in(extensions: &'static [&str]) -> impl Fn(&str) -> Result<PathBuf, String> + Clone {
    move |text| {
        let path = PathBuf::from(text);
        let fits =
            path.extension().is_some_and(|found| extensions.iter().any(|wanted| found.eq_ignore_ascii_case(wanted)));
        if fits { Ok(path) } else { Err(format!("the name must end in .{}", extensions.join(" or ."))) }
    }
}
