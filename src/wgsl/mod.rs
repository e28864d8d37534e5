//! WGSL files as lists of declarations, and the linker that joins them into a shader.
//!
//! WGSL has neither imports nor generics. Here a file's declarations are found by their tokens, so
//! that only those in use are emitted, private names cannot collide, and placeholders can be bound.
//! Lines are never added or removed within a declaration, so an error's line maps back to its file.

// From the ground up. A module uses only those in the paragraphs above its own.

mod names;
mod placeholders;
mod tokens;

mod shader;

mod lint;
mod module;

mod scope;

mod link;

#[cfg(test)]
pub mod struct_layout;

pub use link::{Linker, MAIN};
pub use lint::lint;
pub use module::{Declaration, WgslFile};
pub use names::{identifier, is_plain_name};
pub use placeholders::PlaceholderBindings;
pub use scope::SharedScope;
pub use shader::{LineSource, Shader, SourceError};
pub use tokens::{TokenKind, tokens};
