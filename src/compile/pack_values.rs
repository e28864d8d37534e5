//! Packs a program's slots into rows of four words, which the evaluator's shader reads from a buffer.

use super::{Program, Slot};
use crate::document::World;
use crate::library::Literal;

/// How many rows a shader reads from its uniform buffer. The evaluator's `values.wgsl` says why so few.
pub const UNIFORM_ROWS: usize = 128;

/// One row for each slot, then the rows of the ramps and curves. `handle` gives the row of a raster
/// layer, a scan or a cache, which only the evaluator knows.
pub fn pack_values(program: &Program, world: World, mut handle: impl FnMut(&Slot) -> [u32; 4]) -> Vec<[u32; 4]> {
    let mut tables: Vec<[u32; 4]> = Vec::new();
    let row = |slot: &Slot| match slot {
        Slot::Value(Literal::Numbers(_, [x, y, z])) => [x.to_bits(), y.to_bits(), z.to_bits(), 0],
        Slot::Value(Literal::Int(whole)) => [whole.cast_unsigned(), 0, 0, 0],
        Slot::Value(Literal::Bool(flag)) => [u32::from(*flag), 0, 0, 0],
        Slot::Value(Literal::Table(rows)) => {
            let first = program.slots.len() + tables.len();
            tables.extend(rows.iter().map(|row| row.map(f32::to_bits)));
            [first as u32, rows.len() as u32, 0, 0]
        }
        Slot::Value(_) => unreachable!("choices are code, and no code can ask for the rest"),
        Slot::WorldSize => [world.extent()[0].to_bits(), world.extent()[1].to_bits(), 0, 0],
        Slot::Layer { .. } | Slot::Scan(_) | Slot::Cache(..) => handle(slot),
    };
    let mut rows: Vec<[u32; 4]> = program.slots.iter().map(row).collect();
    rows.append(&mut tables);
    rows
}
