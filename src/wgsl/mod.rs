//! WGSL files as lists of declarations, and the linker that joins them into a shader.
//!
//! WGSL has neither imports nor generics. Here a file's declarations are found by their tokens, so
//! that only those in use are emitted, private names cannot collide, and placeholders can be bound.
//! Lines are never added or removed within a declaration, which is how an error finds its way home.

mod bindings;
mod link;
mod lint;
mod module;
mod names;
mod shader;
mod tokens;

pub use bindings::Bindings;
pub use link::{Linker, MAIN, Scope};
pub use lint::lint;
pub use module::{Item, Module};
pub use names::{identifier, is_plain_name};
pub use shader::{Fault, Shader, Source};
pub use tokens::{Kind as TokenKind, tokens};
