//! Writes placements as a JSON array, with one object on each line.

use std::io::{self, Write};

use super::{NUMBER_COLUMNS, PlacementListWriter, numbers};
use crate::eval::Instance;

pub const WRITER: PlacementListWriter = PlacementListWriter { title: "JSON", file: "placements.json", write };

fn write(file: &mut dyn Write, instances: &[Instance]) -> io::Result<()> {
    writeln!(file, "[")?;
    for (index, instance) in instances.iter().enumerate() {
        write!(file, r#"{{"form":"{}""#, instance.form_name())?;
        for (column, number) in NUMBER_COLUMNS.iter().zip(numbers(instance)) {
            write!(file, r#","{column}":{number:.3}"#)?;
        }
        let separator = if index + 1 < instances.len() { "," } else { "" };
        writeln!(file, "}}{separator}")?;
    }
    writeln!(file, "]")
}
