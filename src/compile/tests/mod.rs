//! Tests of the compiler as a whole, from a project's text to its problems and its WGSL.

mod checking;
mod generating;
mod properties;
