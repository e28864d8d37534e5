//! Writes placements as comma-separated values, with a header row.

use std::io::{self, Write};

use super::{NUMBER_COLUMNS, PlacementListWriter, numbers};
use crate::eval::Instance;

pub const WRITER: PlacementListWriter = PlacementListWriter { title: "CSV", file: "placements.csv", write };

fn write(file: &mut dyn Write, instances: &[Instance]) -> io::Result<()> {
    writeln!(file, "form,{}", NUMBER_COLUMNS.join(","))?;
    for instance in instances {
        write!(file, "{}", instance.form_name())?;
        for number in numbers(instance) {
            write!(file, ",{number:.3}")?;
        }
        writeln!(file)?;
    }
    Ok(())
}
