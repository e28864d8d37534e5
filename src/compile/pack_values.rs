//! Packs a program's slots into rows of four words, which the evaluator's shader reads from a buffer.

use super::{Program, Slot};
use crate::document::World;
use crate::library::Literal;
use crate::raster::layout::LineTable;

/// How many rows a shader reads from its uniform buffer. The evaluator's `values.wgsl` says why so few.
pub const UNIFORM_ROWS: usize = 128;

/// What the evaluator has for a slot that is no value.
pub enum SlotData {
    /// The row of a raster layer, a scan or a cache.
    Handle([u32; 4]),
    Line(LineTable),
}

/// One row for each slot, then the rows of the ramps, curves and lines.
pub fn pack_values(program: &Program, world: World, mut data_of: impl FnMut(&Slot) -> SlotData) -> Vec<[u32; 4]> {
    let mut tables: Vec<[u32; 4]> = Vec::new();
    let mut append = |table: LineTable| {
        let first = program.slots.len() + tables.len();
        tables.extend(table.rows.iter().map(|row| row.map(f32::to_bits)));
        [first as u32, table.count as u32, 0, 0]
    };
    let row = |slot: &Slot| match slot {
        Slot::Value(Literal::Numbers(_, [x, y, z])) => [x.to_bits(), y.to_bits(), z.to_bits(), 0],
        Slot::Value(Literal::Int(whole)) => [whole.cast_unsigned(), 0, 0, 0],
        Slot::Value(Literal::Bool(flag)) => [u32::from(*flag), 0, 0, 0],
        Slot::Value(literal) => append(literal.table().expect("choices are code, and no code can ask for the rest")),
        Slot::WorldSize => [world.extent()[0].to_bits(), world.extent()[1].to_bits(), 0, 0],
        Slot::Layer { .. } | Slot::Line { .. } | Slot::Scan(_) | Slot::Cache(..) => match data_of(slot) {
            SlotData::Handle(row) => row,
            SlotData::Line(table) => append(table),
        },
    };
    let mut rows: Vec<[u32; 4]> = program.slots.iter().map(row).collect();
    rows.append(&mut tables);
    rows
}
