//! Reads and writes users' files without losing any.
//!
//! Every write is atomic. A job that writes first asks its [`ProtectedInputs`] whether it would replace a file that it
//! reads, and one that fills a folder goes through an [`OutputFolder`], which backs up what Orogen did not write.

mod atomic;
mod error;
mod inputs;
mod names;
mod output_folder;
mod paths;
mod text;

pub use atomic::{remove_abandoned_writes, write_atomically, write_bytes, write_text};
pub use error::FileError;
pub use inputs::ProtectedInputs;
pub use names::{is_device_name, portable_name};
pub use output_folder::{OutputFolder, WrittenFiles, content_hash};
pub use paths::{canonical_folder, folder_of, resolve, stored_reference};
pub use text::{DecodedText, decode, read_decoded, read_text};
