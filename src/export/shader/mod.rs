//! Exports the graph as a standalone shader, in WGSL or another shading language, with the textures that it reads.

// From the ground up. A module uses only those in the paragraphs above its own.

mod ktx;
mod languages;

mod exported_shader;
mod grid_texture;

mod textures;

mod package;

pub use exported_shader::ExportedShader;
pub use package::{check_shader_files, export_shader};
