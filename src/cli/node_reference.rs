//! Generates the manual's reference page of nodes, in Markdown, from their definitions: `orogen nodes --markdown`.

use crate::document::{InputPort, OutputPort, Type, label_of};
use crate::library::{Definition, Library};

const HEADER: &str = "\
# Nodes

This page is generated from the library by `orogen nodes --markdown`. A value's range is that of its slider.
";

pub fn markdown(library: &Library) -> String {
    let definitions: Vec<&Definition> = library.definitions().map(AsRef::as_ref).collect();
    let families: Vec<&[&Definition]> = definitions.chunk_by(|a, b| a.family() == b.family()).collect();
    let index = families.iter().map(|family| {
        let links: Vec<String> =
            family.iter().map(|node| format!("[{}](#{})", escape(&node.title), anchor(node))).collect();
        format!("| {} | {} |\n", escape(family[0].family()), links.join(", "))
    });
    let sections = families.iter().map(|family| {
        format!(
            "\n## {}\n{}",
            escape(&label_of(family[0].family(), "")),
            family.iter().copied().map(node_section).collect::<String>()
        )
    });
    format!("{HEADER}\n| family | nodes |\n|---|---|\n{}", index.chain(sections).collect::<String>())
}

/// Gives the anchor that Markdown viewers derive from the node's heading.
fn anchor(definition: &Definition) -> String {
    definition.kind.to_lowercase().chars().filter(|&letter| letter.is_alphanumeric() || letter == '_').collect()
}

fn node_section(definition: &Definition) -> String {
    let Definition { kind, title, help, inputs, outputs, .. } = definition;
    let rows: String = inputs.iter().map(input_row).chain(outputs.iter().map(output_row)).collect();
    let help: Vec<String> = help.split("\n\n").map(escape).collect();
    format!(
        "\n### {}\n\n**{}.** {}\n\n| port | type | default | notes |\n|---|---|---|---|\n{rows}",
        escape(kind),
        escape(title),
        help.join("\n\n")
    )
}

fn input_row(input: &InputPort) -> String {
    let default = match (&input.fallback, Definition::default_of(input)) {
        (Some(kind), _) => kind.clone(),
        (_, Some(value)) if !input.optional => format!("{value} {}", input.unit),
        _ => String::new(),
    };
    let range = input.range.map(|[low, high]| format!("{low} to {high}."));
    let options = (input.ty == Type::Choice).then(|| format!("{}.", input.options.join(", ")));
    let notes: Vec<String> = range.into_iter().chain(options).chain([input.help.clone()]).collect();
    format!("| `{}` | {} | {} | {} |\n", input.name, input.ty, escape(&default), escape(&notes.join(" ")))
}

fn output_row(output: &OutputPort) -> String {
    let unit = if output.unit.is_empty() { String::new() } else { format!("In {}. ", output.unit) };
    format!("| → `{}` | {} | | {} |\n", output.name, output.ty, escape(&(unit + &output.help)))
}

/// Joins the text into one line, and escapes whatever Markdown or HTML would act on.
fn escape(text: &str) -> String {
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let mut escaped = String::new();
    for letter in line.chars() {
        if "\\`*[]<>|&#".contains(letter) {
            escaped.push('\\');
        }
        escaped.push(letter);
    }
    escaped
}
