//! Exports the shader with all that it needs: its textures, a manifest of its bindings, and a page that draws it.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;
use std::sync::Arc;

use serde_json::{Value, json};

use super::grids::{self, Stack};
use super::job::{ExportError, Job, Report, left_out, refuse};
use super::ktx::{Texels, Texture};
use super::languages::{ENTRY_POINT, Module};
use super::manifest::{self, short};
use super::page;
use crate::compile::{Elements, Exposure, Picture, Plan, Step};
use crate::document::{Camera, Language, Type};
use crate::eval::{Evaluator, Resource, ScanArrays};
use crate::files;
use crate::library::Literal;
use crate::raster::Scan;
use crate::render::{Channel, Renderer, Scene};

/// The bindings that may have a texture.
const GRIDS: &str = "terrain_grids";
const SCANS: [&str; 3] = ["scan_colors", "scan_data", "scan_table"];

fn texture_file(binding: &str) -> String {
    format!("{binding}.ktx2")
}

/// Fails if a file that the export may write is one of the job's inputs.
pub fn check_shader_files(job: Job<'_>, language: Language, folder: &Path) -> Result<(), ExportError> {
    let output = manifest::open_folder(job, folder);
    output.check([Language::Wgsl.file(), language.file(), manifest::FILE, page::FILE])?;
    Ok(output.check(SCANS.into_iter().chain([GRIDS]).map(texture_file))?)
}

/// The WGSL is always written, since the page draws with it. `camera` is where the page starts.
pub fn export_shader(
    renderer: &mut Renderer,
    job: Job<'_>,
    language: Language,
    camera: Option<Camera>,
    folder: &Path,
) -> Result<Report, ExportError> {
    check_shader_files(job, language, folder)?;
    let (picture, module) = (Picture::of(job.network)?, Module::of(job.network)?);
    let mut report =
        Report { folder: folder.into(), warnings: idle_parameters(job, &module, &picture), ..Report::default() };
    report.warnings.extend(left_out(&picture, false));
    // The page lays a planet out flat, where its own camera means nothing and a low one may see only the sea bed.
    let distance = 0.6 * job.network.checked.world.extent()[0];
    let overview = Camera { target: [0.0; 3], heading: 0.0, pitch: 45.0, distance };
    let camera = if picture.planet.is_some() { Some(overview) } else { camera };
    let picture = Picture { elements: Elements::NONE, planet: None, ..picture };
    let scene = Scene::new(&mut renderer.evaluator, job.network, picture, Channel::Lit, job.folder, job.task)?;
    let outlook = renderer.outlook(scene, camera, job.task)?;
    let textures = textures(&mut renderer.evaluator, job, &module, outlook.period, &mut report.warnings)?;

    let mut written = vec![(Language::Wgsl.file().to_owned(), module.in_language(Language::Wgsl)?)];
    let mut bindings = Vec::new();
    for (_, global) in module.parsed.global_variables.iter() {
        let (Some(name), Some(at)) = (&global.name, global.binding) else { continue };
        let mut binding =
            match (textures.iter().find(|(known, _)| known == name), &module.parsed.types[global.ty].inner) {
                (Some((_, texture)), _) => {
                    let (file, (bytes, mut description)) = (texture_file(name), texture.encoded());
                    description["file"] = file.clone().into();
                    written.push((file, bytes));
                    description
                }
                (_, naga::TypeInner::Struct { members, span }) => {
                    let members = members.iter().zip(&module.standalone.inputs.parameters);
                    let members = members.map(|(member, (name, exposure))| parameter(name, exposure, member.offset));
                    json!({"kind": "uniform", "size": span.next_multiple_of(16), "members": Vec::from_iter(members)})
                }
                _ => json!({"kind": "sampler", "filter": "linear", "address_mode": "repeat"}),
            };
        (binding["name"], binding["group"], binding["binding"]) =
            (name.clone().into(), at.group.into(), at.binding.into());
        bindings.push(binding);
    }
    bindings.sort_by_key(|binding| binding["binding"].as_u64());
    let translation = (language != Language::Wgsl).then(|| module.in_language(language)).transpose()?;
    let description = json!({
        "file": Language::Wgsl.file(),
        "prefix": module.standalone.prefix,
        "period_m": outlook.period.map(short),
        "bindings": bindings,
        "translation": translation.as_ref().map(|_| json!({
            "file": language.file(),
            "language": language.title(),
            "entry_point": if language == Language::Glsl { "main" } else { ENTRY_POINT },
        })),
        "notes": report.warnings,
    });
    job.task.progress("Writing", 0.0)?;
    let mut output = manifest::open_folder(job, folder);
    let folder = &output.path.clone();
    let manifest = manifest::with_part(job, folder, "shader", description);
    // The page has a copy of each file so far, and of the manifest.
    written.push((manifest::FILE.into(), manifest::text(&manifest).into()));
    let page = page::html(&outlook, &written);
    written.pop();
    written.extend(translation.map(|bytes| (language.file().into(), bytes)));
    written.push((page::FILE.into(), page.into()));
    let names = Vec::from_iter(written.iter().map(|(name, _)| name.clone()));
    output
        .write(&names, || written.iter().try_for_each(|(name, bytes)| files::write_bytes(&folder.join(name), bytes)))?;
    manifest::write(output, manifest)?;
    files::sweep(folder);
    Ok(Report { files: names.len() + 1, ..report })
}

fn parameter(name: &str, exposure: &Exposure, offset: u32) -> Value {
    let Exposure { node, input, value } = exposure;
    let numbers: Vec<f64> = match *value {
        Literal::Numbers(ty, numbers) => numbers[..ty.components().unwrap_or(1)].iter().copied().map(short).collect(),
        Literal::Int(whole) => vec![whole.into()],
        _ => vec![(*value == Literal::Bool(true)).into()],
    };
    let (is_switch, is_colour) = (matches!(value, Literal::Bool(_)), matches!(value, Literal::Numbers(Type::Color, _)));
    json!({
        "name": name,
        "node": node,
        "input": input.name,
        "type": exposure.wgsl_type(),
        "offset": offset,
        "value": numbers,
        "unit": input.unit,
        "range": input.range.or((is_switch || is_colour).then_some([0.0, 1.0])),
        "limits": input.limits,
    })
}

/// Warnings of exposed values that go into a texture, which cannot follow them.
fn idle_parameters(job: Job<'_>, module: &Module, picture: &Picture) -> Vec<String> {
    let [shape, surface] = picture.subject.wires();
    let Plan { steps, results } =
        Plan::new(job.network, &[shape, surface, picture.lighting.clone(), picture.sun.clone()]);
    let label = |exposure: &Exposure| format!("{}.{}", exposure.node, exposure.input.name);
    let live: HashSet<String> =
        module.standalone.inputs.parameters.iter().map(|(_, exposure)| label(exposure)).collect();
    let baked = steps.iter().filter(|(id, _)| !results.contains(id)).filter_map(|(_, step)| match step {
        Step::Field(program, _) => Some(program.exposed.values().map(|exposure| label(exposure))),
        Step::Raster(_) => None,
    });
    let warning = |value: String| match live.contains(&value) {
        true => format!("{value} also goes into a texture, which will not follow its uniform"),
        false => format!("{value} goes only into a texture, so it has no uniform"),
    };
    BTreeSet::from_iter(baked.flatten()).into_iter().map(warning).collect()
}

/// By the names of their bindings.
fn textures(
    evaluator: &mut Evaluator,
    job: Job<'_>,
    module: &Module,
    period: Option<f32>,
    warnings: &mut Vec<String>,
) -> Result<Vec<(&'static str, Texture)>, ExportError> {
    let inputs = &module.standalone.inputs;
    let slots: Vec<_> = inputs.grids.iter().map(|(_, slot)| slot).chain(&inputs.scans).cloned().collect();
    let (mut stacks, mut caches, mut scans) = (Vec::new(), Vec::new(), Vec::new());
    for resource in evaluator.resources(job.network, &slots, job.folder, job.task)? {
        caches.push(matches!(resource, Resource::Cache(_)));
        match resource {
            Resource::Layer(pyramid) => stacks.push(Stack::of_layer(pyramid)),
            Resource::Cache(field) => stacks.push(Stack::of_cache(field, period)),
            Resource::Scan(scan) => scans.push(scan),
        }
    }
    let mut textures = if scans.is_empty() { Vec::new() } else { scan_textures(&scans)?.into() };
    if !stacks.is_empty() {
        let Some(texture) = grids::texture(&mut stacks, evaluator, job.task)? else {
            return refuse("the shader reads more grids than fit in one texture");
        };
        textures.push((GRIDS, texture));
    }
    for (((node, _), stack), is_cache) in inputs.grids.iter().zip(&stacks).zip(caches) {
        let finest = 2f32.powi(*stack.levels.start());
        warnings.extend(match is_cache {
            true => Some(format!(
                "{node:?} is read so often that it is a texture over the world, with no detail finer than {finest} m"
            )),
            false => (finest > 1.0)
                .then(|| format!("a grid of {node:?} is {finest} times coarser, so that all fit in one texture")),
        });
    }
    Ok(textures)
}

fn scan_textures(scans: &[Arc<Scan>]) -> Result<[(&'static str, Texture); 3], ExportError> {
    let arrays = ScanArrays::of(scans)?;
    let side = 1usize << (arrays.levels - 1);
    let array = |format, squares: &[usize]| {
        let level = |level: usize| {
            let (mut texels, length) = (Vec::new(), 4 * (side >> level).pow(2));
            for (set, &square) in (0..scans.len()).flat_map(|set| squares.iter().map(move |square| (set, square))) {
                match arrays.squares(set, level) {
                    Some(all) => texels.extend_from_slice(all[square].as_flattened()),
                    None => texels.resize(texels.len() + length, 0),
                }
            }
            texels
        };
        let layers = Some((scans.len() * squares.len()) as u32);
        Texture { format, size: [side as u32; 2], layers, levels: (0..arrays.levels).map(level).collect() }
    };
    let levels = vec![bytemuck::cast_slice(&arrays.table()).to_vec()];
    let table = Texture { format: Texels::FourFloats, size: [scans.len() as u32, 1], layers: None, levels };
    let [colors, data, rows] = SCANS;
    Ok([(colors, array(Texels::SrgbBytes, &[0])), (data, array(Texels::Bytes, &[1, 2])), (rows, table)])
}
