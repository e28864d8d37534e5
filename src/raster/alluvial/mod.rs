//! Rivers that shape their own valley floors: meandering ones with point bars and oxbow lakes, and braided ones.
//!
//! Each river is a line that starts on the valley's drainage path. It is moved or split as a line, and only then drawn
//! into the heightmap, so its bends do not depend on the grid.

// From the ground up. A module uses only those in the paragraphs above its own.

mod valleys;

mod braids;
mod channels;
mod migration;

mod rivers;

#[cfg(test)]
mod tests;

pub use rivers::AlluvialRivers;
