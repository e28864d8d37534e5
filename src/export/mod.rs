//! Writes what leaves Orogen: maps and meshes for engines, lists of trees and rocks, and shaders with their textures.
//!
//! Each variant of a format is one file, and one row in the table of its folder's `mod.rs`:
//!
//! | the name, in `document::export` | its file is in |
//! |---|---|
//! | `Target` | `presets/` |
//! | `MeshFormat` | `mesh/formats/` |
//! | `ListFormat` | `placements/` |
//! | `Language` | `shader/languages/` |

// From the ground up. A module uses only those in the paragraphs above its own.

mod error;
mod job;
mod mesh;
mod report;
mod viewer_page;

mod georeference;
mod manifest;
mod placements;
mod presets;

mod settings;

mod maps;
mod shader;

pub use error::ExportError;
pub use job::ExportJob;
pub use maps::{bake_maps, bake_wire, wire_to_bake};
pub use report::ExportReport;
pub use settings::MapSetSettings;
pub use shader::{ExportedShader, check_shader_files, export_shader};
