//! A node's WGSL, matched to its ports.
//!
//! `eval` gives all the outputs, or else `eval_<output>` gives each. For each tapped input,
//! `<input>_at` gives the sample of each tap, and `<input>_count`, if there is one, how many are needed. All ask for what they need by the names of their
//! parameters, in any order.

use std::sync::LazyLock;

use super::sources::Text;
use super::{Definition, Operation, bind_type, wgsl_type};
use crate::document::{Input, Output, Type};
use crate::text::suggestion;
use crate::wgsl::{Bindings, Fault, Item, Linker, MAIN, Module, Scope, lint};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Parameter {
    Sample,
    Shading,
    /// Which tap is asked for, from 0.
    Tap,
    WorldSize,
    Input(usize),
    /// A grid from the node's raster operation.
    Layer(usize),
    /// The texture set from the node's operation.
    Scan,
}

#[derive(Debug)]
pub struct Function {
    pub name: String,
    pub parameters: Vec<Parameter>,
    pub returns: String,
}

#[derive(Debug)]
pub struct Code {
    pub module: Module,
    /// One for all the outputs, or one for each.
    pub evals: Vec<Function>,
    /// When one function gives several outputs, the member of its struct for each.
    pub members: Vec<String>,
    /// For each tapped input, the function that places its taps.
    pub taps: Vec<Option<Function>>,
    /// For each tapped input, the function that says how many of its taps are needed, if not all.
    pub counts: Vec<Option<Function>>,
    /// The Choice inputs that are placeholders in this code, and those placeholders.
    placeholders: Vec<(usize, String)>,
}

/// Parses a file that may hold nothing but functions, types and constants.
pub fn parse_pure(text: &Text) -> Result<Module, Fault> {
    let mut module = Module::parse(&text.file, text.content.clone())?;
    module.is_custom = !text.built_in;
    match module.items().iter().find(|item| item.keyword == "var") {
        Some(item) => {
            Err(Fault::new(&text.file, Some(item.line), "nodes are pure functions: a `var` cannot stand outside one"))
        }
        None => Ok(module),
    }
}

/// What a host needs for scanned sets. It also defines `SCAN_GROUP` and `SCAN_BINDING`, the first that they take.
pub const SCANS: (&str, &str) = ("scans.wgsl", include_str!("scans.wgsl"));
/// What a host needs for grids.
pub const SPLINE: (&str, &str) = ("spline.wgsl", include_str!("spline.wgsl"));

pub fn host_scope() -> &'static Scope {
    static HOST: LazyLock<Scope> = LazyLock::new(|| Scope::of(&[("host.wgsl", include_str!("host.wgsl")), SCANS]));
    &HOST
}

impl Code {
    pub(super) fn parse(definition: &Definition, text: &Text) -> Result<Self, Fault> {
        let module = parse_pure(text)?;
        // Without a type to return, a function is taken at its word.
        let function = |name: &str, returns: Option<&str>, places_taps: bool| {
            let item = module.item(name).filter(|item| item.keyword == "fn");
            let item =
                item.ok_or_else(|| Fault::new(&text.file, None, format!("it needs a function named `{name}`")))?;
            let here = |message| Fault::new(&text.file, Some(item.line), message);
            match returns {
                Some(expected) if plain(&item.returns) != expected => {
                    Err(here(format!("`{name}` must return {expected}")))
                }
                _ => Ok(Function {
                    name: name.into(),
                    parameters: parameters(definition, item, places_taps).map_err(here)?,
                    returns: item.returns.clone(),
                }),
            }
        };
        let each = |output: &Output| function(&format!("{MAIN}_{}", output.name), Some(wgsl_type(output.ty)), false);
        let (evals, members) = match (definition.made_outputs(), module.item(MAIN)) {
            ([only], _) => (vec![function(MAIN, Some(wgsl_type(only.ty)), false)?], Vec::new()),
            (outputs, None) => (outputs.iter().map(each).collect::<Result<_, _>>()?, Vec::new()),
            (_, Some(main)) => {
                let members = members(definition, &module, main)
                    .map_err(|message| Fault::new(&text.file, Some(main.line), message))?;
                (vec![function(MAIN, None, false)?], members)
            }
        };
        let placer = |input: &Input| {
            (input.taps > 0).then(|| function(&format!("{}_at", input.name), Some("Sample"), true)).transpose()
        };
        let taps = definition.inputs.iter().map(placer).collect::<Result<_, _>>()?;
        let counter = |input: &Input| {
            let name = format!("{}_count", input.name);
            (input.taps > 1 && module.item(&name).is_some()).then(|| function(&name, Some("i32"), true)).transpose()
        };
        let counts = definition.inputs.iter().map(counter).collect::<Result<_, _>>()?;
        let choices = definition.inputs.iter().enumerate().filter(|(_, input)| input.ty == Type::Choice);
        let named = choices.map(|(index, input)| (index, input.name.replace('_', "").to_uppercase()));
        let placeholders = named.filter(|(_, placeholder)| module.has_placeholder(placeholder)).collect();
        Ok(Self { module, evals, members, taps, counts, placeholders })
    }

    /// The bindings for a node whose generic ports have this type, given the option chosen at each input.
    pub fn bindings<'a>(&self, generic: Option<Type>, chosen: impl Fn(usize) -> &'a str) -> Bindings {
        let mut bindings = generic.map(bind_type).unwrap_or_default();
        self.placeholders.iter().for_each(|(input, placeholder)| bindings.bind(placeholder, chosen(*input)));
        bindings
    }

    /// Has naga validate the whole file, with each type that `T` can take and each option of a placeholder.
    /// Gives a warning if the code runs here but not everywhere.
    pub(super) fn validate(&self, definition: &Definition, common: &Scope) -> Result<Option<Fault>, Fault> {
        let options = |input: usize| &definition.inputs[input].options;
        let types = definition.generic().map_or(&[][..], Type::candidates);
        let variants = self.placeholders.iter().map(|&(input, _)| options(input).len()).chain([types.len(), 1]).max();
        let called = self.evals.iter().chain(self.taps.iter().chain(&self.counts).flatten());
        let mut warning = None;
        for variant in 0..variants.unwrap_or(1) {
            let ty = types.get(variant % types.len().max(1)).copied();
            let bindings = self.bindings(ty, |input| &options(input)[variant % options(input).len()]);
            let lint_of = |names: Vec<&String>| {
                let mut linker = Linker::new(&[common, host_scope()]);
                names.into_iter().for_each(|name| _ = linker.private(&definition.kind, &self.module, name, &bindings));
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
            found.error.map_or(Ok(()), Err)?;
            warning = warning.or(found.warning);
        }
        Ok(warning)
    }
}

fn parameters(definition: &Definition, function: &Item, places_taps: bool) -> Result<Vec<Parameter>, String> {
    let layers = definition.operation.map_or(&[][..], |operation| operation.layers());
    let bind = |(name, declared): &(String, String)| {
        let declared = plain(declared);
        let name = unreserved(name);
        let (parameter, expected) = match (declared.as_str(), definition.input(name)) {
            ("Sample", _) => return Ok(Parameter::Sample),
            ("Scan", _) if definition.operation == Some(Operation::Scan) => return Ok(Parameter::Scan),
            ("Shading", _) if definition.outputs.iter().all(|output| output.ty == Type::Lighting) && !places_taps => {
                return Ok(Parameter::Shading);
            }
            ("Shading", _) => return Err("only the `eval` of a node that gives Lighting can take a Shading".into()),
            (_, Some(index)) => (Parameter::Input(index), input_type(definition, index, places_taps)?),
            _ if name == "tap" && places_taps => (Parameter::Tap, "i32".into()),
            _ if name == "world_size" => (Parameter::WorldSize, "vec2f".into()),
            _ => match layers.iter().position(|&layer| layer == name) {
                Some(layer) => (Parameter::Layer(layer), "Raster".into()),
                None => {
                    let hint = suggestion(name, definition.inputs.iter().map(|input| input.name.as_str()));
                    return Err(format!("the parameter `{name}` is not one of the node's inputs{hint}"));
                }
            },
        };
        // Whether such an input is an array depends on a choice, so its type is an alias with a placeholder.
        let varies = matches!(parameter, Parameter::Input(index) if definition.inputs[index].tapped_with.is_some());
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
    if input.ty == Type::File || definition.operation.is_some_and(|operation| operation.is_setting(&input.name)) {
        return Err(format!("`{}` goes to a raster operation, and WGSL cannot read it", input.name));
    }
    if matches!(input.ty, Type::Strokes | Type::Text) {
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

fn members(definition: &Definition, module: &Module, main: &Item) -> Result<Vec<String>, String> {
    let fields = module.item(&main.returns).map_or(&[][..], |item| &item.fields);
    let member = |name: &str, ty| {
        let found = fields.iter().find(|(member, declared)| unreserved(member) == name && plain(declared) == ty);
        found
            .map(|(member, _)| member.clone())
            .ok_or_else(|| format!("`{MAIN}` must return a struct of this file with the member `{name}: {ty}`"))
    };
    definition.made_outputs().iter().map(|output| member(&output.name, wgsl_type(output.ty))).collect()
}

/// The inputs that this code's `eval` asks for, and the type that it returns, as far as it can be read.
pub fn signature(code: &str) -> Option<(Vec<(String, Type)>, Type)> {
    let module = Module::parse("", code.into()).ok()?;
    let main = module.item(MAIN).filter(|item| item.keyword == "fn")?;
    let type_of = |declared: &str| {
        use Type::*;
        [Float, Vec2, Color, Material, Surface, Sun, Sky, Film, Water, Clouds, Scatter, Marcher, Int, Bool, Curve]
            .into_iter()
            .find(|&ty| wgsl_type(ty) == plain(declared))
    };
    let inputs = main.fields.iter().filter(|(name, _)| name != "world_size");
    let inputs = inputs.filter_map(|(name, declared)| Some((unreserved(name).into(), type_of(declared)?)));
    let is_lighting = main.fields.iter().any(|(_, declared)| declared == "Shading");
    Some((
        inputs.collect(),
        if is_lighting { Type::Lighting } else { type_of(&main.returns).filter(|ty| ty.is_wire())? },
    ))
}

/// A port named after a word that WGSL reserves is written with an underscore after it.
fn unreserved(name: &str) -> &str {
    name.strip_suffix('_').unwrap_or(name)
}

/// One spelling for each type.
pub(super) fn plain(ty: &str) -> String {
    ty.replace("vec2<f32>", "vec2f").replace("vec3<f32>", "vec3f")
}
