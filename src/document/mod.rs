//! Holds a project as plain data, reads and writes its RON file, and provides edits and undo.
//!
//! Nothing here knows what a node means, so kinds, ports, values and fields that this version has
//! never heard of pass through a load and a save untouched. Judging them is the checker's job.

// From the ground up. A module uses only those in the paragraphs above its own.

mod camera;
mod comments;
mod export_settings;
mod source_map;
mod unique_names;
mod value;
mod world;

mod graph;
mod ports;

mod group;
mod syntax;

mod contents;

mod group_edits;
mod history;
mod read;

mod excerpt;
mod write;

#[cfg(test)]
mod tests;

pub use camera::Camera;
pub use contents::{Document, FORMAT_VERSION};
pub use export_settings::{
    ExportSettings, ExportTarget, HeightFormat, InstanceListFormat, MapKind, MeshFormat, NormalConvention,
    ShaderLanguage,
};
pub use graph::{GROUP_INPUTS, GROUP_OUTPUTS, Graph, Link, Node, RenameError};
pub use group::{GROUP_PREFIX, Group};
pub use history::UndoHistory;
pub use ports::{Handle, InputPort, LineStyle, OutputPort, Type, YDependence, label_of};
pub use read::{ReadError, parse, parse_graph, parse_ron};
pub use source_map::{DocumentPart, DuplicateName, SourceMap, TextPosition};
pub use syntax::{NodeSyntax, OrderedEntries};
pub use unique_names::{free_name, free_title};
pub use value::{UnknownFields, Value, shortest_decimal};
pub use world::{EdgeMode, World};
