//! Formats the results of `check`, `info`, `nodes` and `gpu`, as text for people and as JSON for scripts.

use serde::Serialize;
use serde_json::json;

use crate::document::{InputPort, OutputPort, Type, Value, label_of};
use crate::gpu::AdapterDescription;
use crate::library::{Definition, Library};
use crate::raster::import::ElevationSummary;

pub fn json(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).unwrap_or_default() + "\n"
}

pub fn problem_counts(errors: usize, warnings: usize) -> String {
    let count = |count: usize, what: &str| format!("{count} {what}{}", if count == 1 { "" } else { "s" });
    if errors + warnings == 0 {
        "no problems".into()
    } else {
        format!("{}, {}", count(errors, "error"), count(warnings, "warning"))
    }
}

pub fn elevation_summary(summary: &ElevationSummary) -> String {
    let number = |number: Option<f64>| number.map_or("none".into(), |number| (number as f32).to_string());
    let cell_size =
        summary.cell_size_m.map_or("not in the file".into(), |[x, z]| format!("{} x {}", x as f32, z as f32));
    let rows = [
        ("width", summary.width.to_string()),
        ("height", summary.height.to_string()),
        ("cell_size_m", cell_size),
        ("void_cells", summary.void_cells.to_string()),
        ("min", number(summary.min)),
        ("max", number(summary.max)),
        ("mean", number(summary.mean)),
    ];
    rows.iter().map(|(name, value)| format!("{name:12} {value}\n")).collect()
}

pub fn nodes(library: &Library) -> String {
    let node = |definition: &Definition| {
        let inputs = definition.inputs.iter().map(|input| {
            let default = Definition::default_of(input)
                .filter(|_| input.fallback.is_none() && !input.optional)
                .map(|value| format!(" = {value}"));
            let options = (input.ty == Type::Choice).then(|| format!("({})", input.options.join(", ")));
            format!(
                "  in   {}: {}{} {}",
                input.name,
                input.ty,
                default.unwrap_or_default(),
                options.as_ref().unwrap_or(&input.unit)
            )
        });
        let outputs =
            definition.outputs.iter().map(|output| format!("  out  {}: {} {}", output.name, output.ty, output.unit));
        let ports: String = inputs.chain(outputs).map(|line| format!("{}\n", line.trim_end())).collect();
        format!("{}  {}\n  {}\n{ports}", definition.kind, definition.title, definition.help.replace("\n\n", "\n  "))
    };
    library.definitions().map(|definition| node(definition)).collect::<Vec<_>>().join("\n")
}

pub fn nodes_json(library: &Library) -> String {
    let node = |definition: &Definition| {
        let input = |input: &InputPort| {
            json!({
                "name": input.name,
                "label": label_of(&input.name, &input.label),
                "type": input.ty,
                "takes_wire": definition.takes_wire(input),
                "pin": input.pin,
                "handle": input.handle,
                "default": Definition::default_of(input).filter(|_| input.fallback.is_none()).as_ref().map(value_json),
                "optional": input.optional,
                "fallback": input.fallback,
                "unit": input.unit,
                "range": input.range,
                "limits": input.limits,
                "options": input.options,
                "help": input.help,
            })
        };
        let output = |output: &OutputPort| {
            json!({
                "name": output.name,
                "label": label_of(&output.name, &output.label),
                "type": output.ty,
                "unit": output.unit,
                "help": output.help,
            })
        };
        json!({
            "kind": definition.kind,
            "title": definition.title,
            "class": definition.class(),
            "help": definition.help,
            "keywords": definition.keywords,
            "inputs": definition.inputs.iter().map(input).collect::<Vec<_>>(),
            "outputs": definition.outputs.iter().map(output).collect::<Vec<_>>(),
        })
    };
    json(&library.definitions().map(|definition| node(definition)).collect::<Vec<_>>())
}

fn value_json(value: &Value) -> serde_json::Value {
    match value {
        Value::Bool(flag) => json!(flag),
        Value::Int(whole) => json!(whole),
        Value::Float(number) => json!(number),
        Value::Text(text) | Value::Other(text) => json!(text),
        Value::Tuple(items) | Value::List(items) => items.iter().map(value_json).collect(),
    }
}

/// Gives one line for each adapter, with a star before the one in use.
pub fn adapters(adapters: &[AdapterDescription]) -> String {
    let line = |adapter: &AdapterDescription| {
        let mark = if adapter.in_use { '*' } else { ' ' };
        format!("{mark} {}: {}, driver {}\n", adapter.label(), adapter.kind, adapter.driver)
    };
    adapters.iter().map(line).collect()
}
