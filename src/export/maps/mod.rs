//! Bakes raster maps: a whole map set for an engine, optionally in tiles, or a single wire.
//!
//! Maps are sampled and written a band of rows at a time, so memory does not grow with their size. Each sample has its
//! place on one lattice over the whole world, so tiles agree to the last bit, whichever process makes them.

// From the ground up. A module uses only those in the paragraphs above its own.

mod row_band;
mod tile_stamp;

mod height_range;
mod map_file;

mod streaming_writer;

mod baker;

mod description;

mod map_set;
mod single_wire;

pub use map_set::bake_maps;
pub use single_wire::{bake_wire, wire_to_bake};
