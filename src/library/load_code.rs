//! Parses a node's WGSL, matches its functions' parameters to the node's ports by name, and validates it with naga.

use super::host::host_scope;
use super::sources::LibraryFile;
use super::wgsl_types::canonical_type;
use super::{Definition, NodeCode, NodeFunction, NodeParameter, NodeVariant, RESOLUTION, RasterOperation, wgsl_type};
use crate::document::{InputPort, OutputPort, Type};
use crate::text::suggestion;
use crate::wgsl::{Declaration, Linker, MAIN, SharedScope, SourceError, WgslFile, lint};

/// Parses a file that may hold nothing but functions, types and constants.
pub fn parse_pure(text: &LibraryFile) -> Result<WgslFile, SourceError> {
    let mut module = WgslFile::parse(&text.file, text.content.clone())?;
    module.is_custom = !text.built_in;
    match module.items().iter().find(|item| item.keyword == "var") {
        Some(item) => Err(SourceError::new(
            &text.file,
            Some(item.line),
            "nodes are pure functions: a `var` cannot stand outside one",
        )),
        None => Ok(module),
    }
}

/// The code of a raster node that has no WGSL file: each output samples the layer of its own name, over the world.
/// It is `None` unless every output is a Float with such a layer.
pub(super) fn layer_sampling_code(definition: &Definition) -> Option<String> {
    let layers = definition.operation?.layers();
    let function = |OutputPort { name, ty, .. }: &OutputPort| {
        let function = if definition.outputs.len() == 1 { MAIN.into() } else { format!("{MAIN}_{name}") };
        // The underscore keeps the parameter's name clear of WGSL's reserved words.
        let header = format!("fn {function}(s: Sample, {name}_: Raster, world_size: vec2f) -> f32");
        let code = format!("{header} {{\n    return raster_over({name}_, s, world_size);\n}}\n");
        (*ty == Type::Float && layers.contains(name)).then_some(code)
    };
    definition.outputs.iter().map(function).collect()
}

impl NodeCode {
    pub(super) fn parse(definition: &Definition, text: &LibraryFile) -> Result<Self, SourceError> {
        let module = parse_pure(text)?;
        // With `returns` as `None`, the function may return any type.
        let function = |name: &str, returns: Option<&str>, places_taps: bool| {
            let item = module.item(name).filter(|item| item.keyword == "fn");
            let item =
                item.ok_or_else(|| SourceError::new(&text.file, None, format!("it needs a function named `{name}`")))?;
            let here = |message| SourceError::new(&text.file, Some(item.line), message);
            match returns {
                Some(expected) if canonical_type(&item.returns) != expected => {
                    Err(here(format!("`{name}` must return {expected}")))
                }
                _ => Ok(NodeFunction {
                    name: name.into(),
                    parameters: parameters(definition, item, places_taps).map_err(here)?,
                    returns: item.returns.clone(),
                }),
            }
        };
        let each =
            |output: &OutputPort| function(&format!("{MAIN}_{}", output.name), Some(wgsl_type(output.ty)), false);
        let (evals, members) = match (definition.computed_outputs(), module.item(MAIN)) {
            ([only], _) => (vec![function(MAIN, Some(wgsl_type(only.ty)), false)?], Vec::new()),
            (outputs, None) => (outputs.iter().map(each).collect::<Result<_, _>>()?, Vec::new()),
            (_, Some(main)) => {
                let members = output_members(definition, &module, main)
                    .map_err(|message| SourceError::new(&text.file, Some(main.line), message))?;
                (vec![function(MAIN, None, false)?], members)
            }
        };
        let mut variants = Vec::new();
        for (eval, plain) in evals.iter().enumerate().filter(|_| definition.operation.is_some() || text.built_in) {
            for (input, port) in definition.inputs.iter().enumerate().filter(|(_, port)| port.optional) {
                let name = format!("{}_with_{}", plain.name, port.name);
                if module.item(&name).is_some() {
                    let function = function(&name, Some(&canonical_type(&plain.returns)), false)?;
                    variants.push(NodeVariant { eval, input, function });
                }
            }
        }
        let placer = |input: &InputPort| {
            (input.taps > 0).then(|| function(&format!("{}_at", input.name), Some("Sample"), true)).transpose()
        };
        let taps = definition.inputs.iter().map(placer).collect::<Result<_, _>>()?;
        let counter = |input: &InputPort| {
            let name = format!("{}_count", input.name);
            (input.taps > 1 && module.item(&name).is_some()).then(|| function(&name, Some("i32"), true)).transpose()
        };
        let counts = definition.inputs.iter().map(counter).collect::<Result<_, _>>()?;
        let choices = definition.inputs.iter().enumerate().filter(|(_, input)| input.ty == Type::Choice);
        let named = choices.map(|(index, input)| (index, input.name.replace('_', "").to_uppercase()));
        let placeholders = named.filter(|(_, placeholder)| module.has_placeholder(placeholder)).collect();
        Ok(Self { module, evals, variants, members, taps, counts, placeholders })
    }

    /// Has naga validate the whole file, with each type that `T` can take and each option of a placeholder.
    /// Gives a warning if the code runs here but not everywhere.
    pub(super) fn validate(
        &self,
        definition: &Definition,
        common: &SharedScope,
    ) -> Result<Option<SourceError>, SourceError> {
        let options = |input: usize| &definition.inputs[input].options;
        let types = definition.generic().map_or(&[][..], Type::candidates);
        let variants = self.placeholders.iter().map(|&(input, _)| options(input).len()).chain([types.len(), 1]).max();
        let evals = self.evals.iter().chain(self.variants.iter().map(|variant| &variant.function));
        let called = evals.chain(self.taps.iter().chain(&self.counts).flatten());
        let mut warning = None;
        for variant in 0..variants.unwrap_or(1) {
            let ty = types.get(variant % types.len().max(1)).copied();
            let bindings = self.bindings(ty, |input| &options(input)[variant % options(input).len()]);
            let lint_of = |names: Vec<&String>| {
                let mut linker = Linker::new(&[common, host_scope()]);
                for name in names {
                    linker.private(&definition.kind, &self.module, name, &bindings);
                }
                let shader = linker.finish();
                shader.validate().map(|module| lint(&shader, &module)).map_err(|(mut fault, _)| {
                    if let Some(ty) = ty.filter(|_| variant > 0) {
                        fault.message += &format!(" (when T is {})", wgsl_type(ty));
                    }
                    fault
                })
            };
            let mut found = lint_of(self.module.items().iter().map(|item| &item.name).collect())?;
            // What the node never calls does no harm.
            if found.error.is_some() || found.warning.is_some() {
                found = lint_of(called.clone().map(|function| &function.name).collect())?;
            }
            if let Some(error) = found.error {
                return Err(error);
            }
            warning = warning.or(found.warning);
        }
        Ok(warning)
    }
}

fn parameters(
    definition: &Definition,
    function: &Declaration,
    places_taps: bool,
) -> Result<Vec<NodeParameter>, String> {
    let layers = definition.operation.map_or(&[][..], |operation| operation.layers());
    let lines = definition.operation.map_or(&[][..], |operation| operation.lines());
    let bind = |(name, declared): &(String, String)| {
        let declared = canonical_type(declared);
        let name = port_name(name);
        let layer = layers.iter().position(|layer| layer == name);
        if let Some(line) = lines.iter().position(|line| line == name).filter(|_| declared == "Table") {
            return Ok(NodeParameter::Line(line));
        }
        // A layer may share its name with an input, and the type then tells them apart.
        let input = definition.input(name).filter(|_| layer.is_none() || declared != "Raster");
        let (parameter, expected) = match (declared.as_str(), input) {
            ("Sample", _) => return Ok(NodeParameter::Sample),
            ("Scan", _) if definition.operation.is_some_and(RasterOperation::gives_texture_set) => {
                return Ok(NodeParameter::Scan);
            }
            ("Shading", _) if definition.outputs.iter().all(|output| output.ty == Type::Lighting) && !places_taps => {
                return Ok(NodeParameter::Shading);
            }
            ("Shading", _) => return Err("only the `eval` of a node that gives Lighting can take a Shading".into()),
            (_, Some(index)) => (NodeParameter::Input(index), input_type(definition, index, places_taps)?),
            _ if name == "tap" && places_taps => (NodeParameter::Tap, "i32".into()),
            _ if name == "world_size" => (NodeParameter::WorldSize, "vec2f".into()),
            _ => match layer {
                Some(layer) => (NodeParameter::Layer(layer), "Raster".into()),
                None => {
                    let hint = suggestion(name, definition.inputs.iter().map(|input| input.name.as_str()));
                    return Err(format!("the parameter `{name}` is not one of the node's inputs{hint}"));
                }
            },
        };
        // Whether such an input is an array depends on a choice, so its type is an alias with a placeholder.
        let varies = matches!(parameter, NodeParameter::Input(index) if definition.inputs[index].tapped_with.is_some());
        if declared == expected || varies {
            Ok(parameter)
        } else {
            Err(format!("the parameter `{name}` must be of type {expected}"))
        }
    };
    function.fields.iter().map(bind).collect()
}

fn input_type(definition: &Definition, index: usize, places_taps: bool) -> Result<String, String> {
    let input = &definition.inputs[index];
    let is_setting = definition.operation.is_some_and(|operation| operation.is_setting(&input.name));
    // A draft has another resolution, and must have the same shader.
    if input.ty == Type::File || is_setting && input.name == RESOLUTION {
        return Err(format!("`{}` goes to a raster operation, and WGSL cannot read it", input.name));
    }
    if matches!(input.ty, Type::Paths | Type::Strokes | Type::Text) {
        return Err(format!("`{}` is {}, which WGSL cannot read", input.name, input.ty));
    }
    if input.ty == Type::Blend {
        return Err(format!("`{}` is a Blend, and WGSL cannot read it: use blend/apply in a group", input.name));
    }
    match input.taps {
        1.. if places_taps => Err(format!("`{}` is tapped, so it is not known yet when taps are placed", input.name)),
        0 | 1 => Ok(wgsl_type(input.ty).into()),
        taps => Ok(format!("array<{},{taps}>", wgsl_type(input.ty))),
    }
}

/// For each output, the member that holds it in the struct that `eval` returns.
fn output_members(definition: &Definition, module: &WgslFile, main: &Declaration) -> Result<Vec<String>, String> {
    let fields = module.item(&main.returns).map_or(&[][..], |item| &item.fields);
    let member = |name: &str, ty| {
        let found =
            fields.iter().find(|(member, declared)| port_name(member) == name && canonical_type(declared) == ty);
        found
            .map(|(member, _)| member.clone())
            .ok_or_else(|| format!("`{MAIN}` must return a struct of this file with the member `{name}: {ty}`"))
    };
    definition.computed_outputs().iter().map(|output| member(&output.name, wgsl_type(output.ty))).collect()
}

/// The inputs that this code's `eval` asks for, and the type that it returns. Parameters of other types are skipped.
pub fn eval_signature(code: &str) -> Option<(Vec<(String, Type)>, Type)> {
    let module = WgslFile::parse("", code.into()).ok()?;
    let main = module.item(MAIN).filter(|item| item.keyword == "fn")?;
    let type_of = |declared: &str| {
        use Type::*;
        [Float, Vec2, Color, Material, Surface, Sun, Sky, Film, Water, Clouds, Scatter, Marcher, Int, Bool, Curve]
            .into_iter()
            .find(|&ty| wgsl_type(ty) == canonical_type(declared))
    };
    let inputs = main.fields.iter().filter(|(name, _)| name != "world_size");
    let inputs = inputs.filter_map(|(name, declared)| Some((port_name(name).into(), type_of(declared)?)));
    let is_lighting = main.fields.iter().any(|(_, declared)| declared == "Shading");
    Some((
        inputs.collect(),
        if is_lighting { Type::Lighting } else { type_of(&main.returns).filter(|ty| ty.is_wire())? },
    ))
}

/// A port named after a word that WGSL reserves is written with an underscore after it.
fn port_name(name: &str) -> &str {
    name.strip_suffix('_').unwrap_or(name)
}
