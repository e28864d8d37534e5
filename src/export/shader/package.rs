//! Writes the shader with all that it needs: its textures, a manifest of its bindings, and a page that draws it.
//!
//! The bindings and the layout of the uniforms are read from naga's module, so the manifest agrees with the shader.

use std::collections::{BTreeSet, HashSet};
use std::path::Path;

use serde_json::{Value, json};

use super::exported_shader::ExportedShader;
use super::ktx::KtxFile;
use super::textures::{TEXTURE_BINDINGS, TexturesByBinding, bake_textures};
use crate::compile::{ExposedParameter, OptionalElements, Plan, SceneWires, Step};
use crate::document::{Camera, ShaderLanguage, Type};
use crate::export::error::ExportError;
use crate::export::job::ExportJob;
use crate::export::manifest::{self, widen_as_decimal};
use crate::export::report::{ExportReport, omitted_elements_warning};
use crate::export::viewer_page;
use crate::files;
use crate::library::Literal;
use crate::render::{Channel, Renderer, Scene, ViewerSettings};

/// Fails if a file that the export may write is one of the job's inputs.
pub fn check_shader_files(job: ExportJob<'_>, language: ShaderLanguage, folder: &Path) -> Result<(), ExportError> {
    let output = manifest::open_folder(job, folder);
    output.check([ShaderLanguage::Wgsl.backend().file, language.backend().file, manifest::FILE, viewer_page::FILE])?;
    Ok(output.check(TEXTURE_BINDINGS.map(texture_file))?)
}

/// The WGSL is always written, since the page draws with it. `camera` is where the page starts.
pub fn export_shader(
    renderer: &mut Renderer,
    job: ExportJob<'_>,
    language: ShaderLanguage,
    camera: Option<Camera>,
    folder: &Path,
) -> Result<ExportReport, ExportError> {
    check_shader_files(job, language, folder)?;
    let picture = SceneWires::of(job.network)?;
    let shader = ExportedShader::compile(job.network)?;
    let mut report = ExportReport { folder: folder.into(), ..ExportReport::default() };
    report.warnings.extend(baked_parameter_warnings(job, &shader, &picture));
    report.warnings.extend(omitted_elements_warning(&picture, false));
    let viewer = viewer_settings(renderer, job, picture, camera)?;
    let textures = bake_textures(renderer.evaluator(), job, &shader, viewer.period, &mut report.warnings)?;

    let wgsl_file = ShaderLanguage::Wgsl.backend().file;
    let mut contents = vec![(wgsl_file.to_owned(), shader.in_language(ShaderLanguage::Wgsl)?)];
    let bindings = describe_bindings(&shader, &textures, &mut contents);
    let backend = language.backend();
    let translation = (language != ShaderLanguage::Wgsl).then(|| shader.in_language(language)).transpose()?;
    let manifest_part = json!({
        "file": wgsl_file,
        "prefix": shader.standalone.prefix,
        "period_m": viewer.period.map(widen_as_decimal),
        "bindings": bindings,
        "translation": translation.as_ref().map(|_| json!({
            "file": backend.file,
            "language": backend.title,
            "entry_point": backend.entry_point,
        })),
        "notes": report.warnings,
    });
    job.task.progress("Writing", 0.0)?;
    let mut output = manifest::open_folder(job, folder);
    let folder = &output.path.clone();
    let manifest = manifest::with_part(job, folder, "shader", manifest_part);
    // The page embeds a copy of each file so far, and of the manifest.
    contents.push((manifest::FILE.into(), manifest::text(&manifest).into()));
    let page = viewer_page::html(&viewer, &contents);
    contents.pop();
    contents.extend(translation.map(|bytes| (backend.file.into(), bytes)));
    contents.push((viewer_page::FILE.into(), page.into()));
    let names = Vec::from_iter(contents.iter().map(|(name, _)| name.clone()));
    let write_all = || contents.iter().try_for_each(|(name, bytes)| files::write_bytes(&folder.join(name), bytes));
    output.write(&names, write_all)?;
    manifest::write(output, manifest)?;
    files::remove_abandoned_writes(folder);
    Ok(ExportReport { files: names.len() + 1, ..report })
}

fn texture_file(binding: &str) -> String {
    format!("{binding}.ktx2")
}

/// Measures the light and the camera with which the page draws the ground.
fn viewer_settings(
    renderer: &mut Renderer,
    job: ExportJob<'_>,
    picture: SceneWires,
    camera: Option<Camera>,
) -> Result<ViewerSettings, ExportError> {
    // The page lays a planet out flat, where its own camera means nothing and a low one may see only the sea bed.
    let distance = 0.6 * job.network.checked.world.extent()[0];
    let overview = Camera { target: [0.0; 3], heading: 0.0, pitch: 45.0, distance };
    let camera = if picture.planet.is_some() { Some(overview) } else { camera };
    let ground = SceneWires { elements: OptionalElements::NONE, planet: None, ..picture };
    let scene = Scene::new(renderer.evaluator(), job.network, ground, Channel::Lit, job.project_folder, job.task)?;
    Ok(renderer.viewer_settings(scene, camera, job.task)?)
}

/// Gives the manifest's entry for each binding, and adds the name and bytes of each texture's file to `contents`.
fn describe_bindings(
    shader: &ExportedShader,
    textures: &TexturesByBinding,
    contents: &mut Vec<(String, Vec<u8>)>,
) -> Vec<Value> {
    let mut entries = Vec::new();
    for (_, global) in shader.module.global_variables.iter() {
        let (Some(name), Some(binding)) = (&global.name, global.binding) else { continue };
        let mut entry = if let Some(texture) = textures.get(name.as_str()) {
            let KtxFile { bytes, mut description } = texture.encode();
            description["file"] = texture_file(name).into();
            contents.push((texture_file(name), bytes));
            description
        } else if let naga::TypeInner::Struct { members, span } = &shader.module.types[global.ty].inner {
            let members = members.iter().zip(&shader.standalone.inputs.parameters);
            let members = members.map(|(member, (name, exposure))| describe_uniform(name, exposure, member.offset));
            json!({"kind": "uniform", "size": span.next_multiple_of(16), "members": Vec::from_iter(members)})
        } else {
            json!({"kind": "sampler", "filter": "linear", "address_mode": "repeat"})
        };
        entry["name"] = name.clone().into();
        entry["group"] = binding.group.into();
        entry["binding"] = binding.binding.into();
        entries.push(entry);
    }
    entries.sort_by_key(|entry| entry["binding"].as_u64());
    entries
}

fn describe_uniform(name: &str, exposure: &ExposedParameter, offset: u32) -> Value {
    let ExposedParameter { node, input, value } = exposure;
    let numbers: Vec<f64> = match *value {
        Literal::Numbers(ty, numbers) => {
            numbers[..ty.components().unwrap_or(1)].iter().copied().map(widen_as_decimal).collect()
        }
        Literal::Int(whole) => vec![whole.into()],
        _ => vec![(*value == Literal::Bool(true)).into()],
    };
    let has_unit_range = matches!(value, Literal::Bool(_) | Literal::Numbers(Type::Color, _));
    json!({
        "name": name,
        "node": node,
        "input": input.name,
        "type": exposure.wgsl_type(),
        "offset": offset,
        "value": numbers,
        "unit": input.unit,
        "range": input.range.or(has_unit_range.then_some([0.0, 1.0])),
        "limits": input.limits,
    })
}

/// Warns of each exposed value that is baked into a texture, where a change to its uniform has no effect.
fn baked_parameter_warnings(job: ExportJob<'_>, shader: &ExportedShader, picture: &SceneWires) -> Vec<String> {
    let [shape, surface] = picture.subject.wires();
    let Plan { steps, results } =
        Plan::new(job.network, &[shape, surface, picture.lighting.clone(), picture.sun.clone()]);
    let label = |exposure: &ExposedParameter| format!("{}.{}", exposure.node, exposure.input.name);
    let uniforms: HashSet<String> =
        shader.standalone.inputs.parameters.iter().map(|(_, exposure)| label(exposure)).collect();
    let baked = steps.iter().filter(|(id, _)| !results.contains(id)).filter_map(|(_, step)| match step {
        Step::Field(program, _) => Some(program.exposed.values().map(|exposure| label(exposure))),
        Step::Raster(_) => None,
    });
    let warning = |value: String| match uniforms.contains(&value) {
        true => format!("{value} also goes into a texture, which will not follow its uniform"),
        false => format!("{value} goes only into a texture, so it has no uniform"),
    };
    BTreeSet::from_iter(baked.flatten()).into_iter().map(warning).collect()
}
